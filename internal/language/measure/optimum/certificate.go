package optimum

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/zpump/zpump/cert"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// The format's name and version.
const (
	fileFormat  = "zpump-measures"
	fileVersion = 1
)

// The values that are no numbers.
const (
	Infinite = "infinite" // the gain has no upper bound
	None     = "none"     // the language is empty
)

// Claim is the least or greatest value of a term, with certificates for package cert.
type Claim struct {
	Question string `json:"question"`
	Value    string `json:"value"` // an integer, Infinite or None
	// Reached shows that Reaching has a word at the value, or that Endless meets its goal.
	Reached json.RawMessage `json:"reached,omitempty"`
	// Beyond shows that Reaching has no word past the value or, for None, that the model has none.
	Beyond json.RawMessage `json:"beyond,omitempty"`
}

type file struct {
	Format  string  `json:"format"`
	Version int     `json:"version"`
	Claims  []Claim `json:"claims"`
}

// Marshal returns the text of a certificate with the given claims.
func Marshal(claims []Claim) ([]byte, error) {
	text, err := json.Marshal(file{fileFormat, fileVersion, append([]Claim{}, claims...)})
	return append(text, '\n'), err
}

func newDecoder(text []byte) *json.Decoder {
	return json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(text, []byte("\uFEFF"))))
}

// IsCertificate reports whether a text says that it is in this package's format.
func IsCertificate(text []byte) bool {
	var head struct {
		Format string `json:"format"`
	}
	return bytes.Contains(text, []byte(fileFormat)) && newDecoder(text).Decode(&head) == nil && head.Format == fileFormat
}

// Verify is cert.Verify for a certificate in this package's format.
func Verify(ctx context.Context, m *ir.Model, certificate []byte) ([]cert.Claim, error) {
	if err := work.NewMeter(ctx).Grow(bytes.Count(certificate, []byte("{")), "fields in a certificate"); err != nil {
		return nil, err
	}
	var f file
	decoder := newDecoder(certificate)
	decoder.DisallowUnknownFields()
	switch err := decoder.Decode(&f); {
	case f.Format != fileFormat:
		return nil, errors.New("not a certificate of measures")
	case f.Version != fileVersion:
		return nil, fmt.Errorf("the certificate has format version %d, and this release reads version %d", f.Version, fileVersion)
	case err != nil:
		return nil, fmt.Errorf("not a well-formed certificate: %w", err)
	case len(f.Claims) == 0:
		return nil, errors.New("the certificate makes no claim")
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("not a well-formed certificate: there is text after its end")
	}
	proved := make([]cert.Claim, len(f.Claims))
	for i, c := range f.Claims {
		claim, err := c.check(ctx, m)
		if err != nil {
			return nil, fmt.Errorf("claim %d (%.40q is %.20q): %w", i+1, c.Question, c.Value, err)
		}
		proved[i] = cert.Claim{Question: c.Question, Verdict: c.Value, Method: claim.Method, Trusts: append([]string{"restrictions"}, claim.Trusts...)}
	}
	return proved, nil
}

// check returns how the claim was proved, and what that trusts.
func (c Claim) check(ctx context.Context, m *ir.Model) (cert.Claim, error) {
	o, err := ParseObjective(ctx, c.Question, m.Alphabet)
	if err != nil {
		return cert.Claim{}, err
	}
	if (c.Reached == nil) != (c.Value == None) || (c.Beyond == nil) != (c.Value == Infinite) {
		return cert.Claim{}, errors.New("the evidence does not fit this kind of value")
	}
	switch c.Value {
	case None:
		shown, err := shows(ctx, m, c.Beyond, proof.Goal{Property: proof.Nonempty}, false)
		return cert.Claim{Method: "no word: " + shown.Method, Trusts: shown.Trusts}, err
	case Infinite:
		endless, goal, err := o.Endless(ctx, m)
		if err != nil {
			return cert.Claim{}, err
		}
		shown, err := shows(ctx, endless, c.Reached, goal, true)
		return cert.Claim{Method: "no bound: " + shown.Method, Trusts: shown.Trusts}, err
	}
	var value num.Int
	if err := value.UnmarshalJSON([]byte(c.Value)); err != nil || value.String() != c.Value {
		return cert.Claim{}, errors.New("the value is not an integer")
	}
	reached, err := o.reaches(ctx, m, o.Signed(value), c.Reached, true)
	if err != nil {
		return cert.Claim{}, fmt.Errorf("that a word has this value: %w", err)
	}
	beyond, err := o.reaches(ctx, m, o.Signed(value).Add(num.One), c.Beyond, false)
	if err != nil {
		return cert.Claim{}, fmt.Errorf("that no word is better: %w", err)
	}
	trusts := slices.Compact(slices.Sorted(slices.Values(slices.Concat(reached.Trusts, beyond.Trusts))))
	return cert.Claim{Method: "a word: " + reached.Method + "; none better: " + beyond.Method, Trusts: trusts}, nil
}

// reaches checks a certificate that some word has at least a gain, or that none has.
func (o Objective) reaches(ctx context.Context, m *ir.Model, gain num.Int, certificate []byte, has bool) (cert.Claim, error) {
	reaching, err := o.Reaching(ctx, m, gain)
	if err != nil {
		return cert.Claim{}, err
	}
	return shows(ctx, reaching, certificate, proof.Goal{Property: proof.Nonempty}, has)
}

// shows checks a certificate that a model meets a goal, or that it does not.
func shows(ctx context.Context, m *ir.Model, certificate []byte, goal proof.Goal, has bool) (cert.Claim, error) {
	claims, err := cert.Verify(ctx, m, certificate)
	if err != nil {
		return cert.Claim{}, err
	}
	q := QuestionOn(goal.Property)
	for _, c := range claims {
		if c.Question == q.Name && c.Verdict == q.Verdict(has) && slices.Equal(c.Word, goal.Word) {
			return c, nil
		}
	}
	return cert.Claim{}, fmt.Errorf("the evidence does not claim that %s is %s", q.Name, q.Verdict(has))
}

// QuestionOn returns the question by which a certificate speaks of a property.
func QuestionOn(p proof.Property) proof.Question {
	return proof.Questions[slices.IndexFunc(proof.Questions, func(q proof.Question) bool { return q.Property == p })]
}
