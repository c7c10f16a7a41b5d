package zpump

import (
	"context"
	"strings"

	"github.com/zpump/zpump/cert"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/measure/optimum"
)

// Claim is a verdict that a certificate proves.
type Claim struct {
	Question Question `json:"question"`
	Verdict  Verdict  `json:"verdict"`
	Method   string   `json:"method"` // how it was checked, for people
	// Trusts names the parts of the checker that the check has needed, between commas.
	Trusts string `json:"trusts,omitempty"`
}

// Verify checks a certificate from Solve or Measure against the model, with no search. It returns the
// claims only if all of them hold; otherwise the error names the step that fails.
func (m *Model) Verify(ctx context.Context, certificate []byte) ([]Claim, error) {
	work.Observe(ctx).Stage("verify")
	verify := cert.Verify
	if optimum.IsCertificate(certificate) {
		verify = optimum.Verify
	}
	proved, err := verify(ctx, m.source, certificate)
	if err != nil {
		return nil, err
	}
	claims := make([]Claim, len(proved))
	for i, claim := range proved {
		question := claim.Question
		if len(claim.Word) > 0 {
			var names []string
			for _, a := range claim.Word {
				names = append(names, text.Name(m.source.Alphabet[a].Name))
			}
			question += "=" + strings.Join(names, " ")
		}
		claims[i] = Claim{Question(question), Verdict(claim.Verdict), claim.Method, strings.Join(claim.Trusts, ", ")}
	}
	return claims, nil
}
