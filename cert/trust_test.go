package cert_test

import (
	"strings"
	"testing"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/backends"
)

// No sum of 6, 10 and 15 is 29. Only a named backend's refutation of that needs the bit-blaster.
func TestClaimsSayWhatTheyTrust(t *testing.T) {
	m := subject{Model: "kind zvass\ncounters x\nstart p\nfinal f\np -> p : a / x+6\np -> p : a / x+10\np -> p : a / x+15\np -> f / x-29\n"}.model(t)
	cdcl, err := backends.Open("cdcl")
	if err != nil {
		t.Fatal(err)
	}
	for want, backend := range map[string]backends.Backend{
		"lowering, cases, parikh, linear, drat": nil,
		"lowering, cases, bit-blaster, drat":    cdcl,
	} {
		result, err := m.Solve(t.Context(), zpump.Options{Questions: []zpump.Question{zpump.Empty}, Backend: backend, Certify: true})
		if err != nil {
			t.Fatal(err)
		}
		claims, err := m.Verify(t.Context(), result.Certificate)
		var got []string
		for _, claim := range claims {
			got = append(got, claim.Trusts)
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
}
