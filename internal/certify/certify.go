// Package certify writes certificates. In go the findings of a search; out comes the
// text that package cert checks. A mistake here can only make the checker refuse it.
package certify

import (
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// Findings returns the certificate for those findings that do not rest on an outside solver's word.
// Each must come after those that it follows from. route is the lowering that their evidence speaks of.
func Findings(route ir.Route, findings []*search.Finding) ([]byte, error) {
	var claims []proof.Claim
	for _, f := range findings {
		if !f.Unchecked() {
			claims = append(claims, claimOf(f))
		}
	}
	return proof.Marshal(route, claims)
}

// claimOf picks the evidence that is simplest to check.
func claimOf(f *search.Finding) proof.Claim {
	claim := proof.Claim{Question: f.Name, Word: f.Word, Verdict: f.Answer()}
	switch {
	case f.From != nil:
		claim.From = f.From.Name
	case f.Intersection != nil && f.Intersection.Family != nil:
		claim.Pumping = f.Intersection.Family.Pumping
	case f.Run != nil:
		claim.Run = f.Run
	case f.Machine != nil:
		claim.Scheme, claim.Invariant = f.Machine.Scheme, f.Machine.Proof
	case f.Intersection != nil:
		claim.Intersection = f.Intersection.Proof
	case f.Has:
		claim.Example, claim.View = f.Outcome.Example, f.View
	default:
		claim.Refutation, claim.View = &proof.Refutation{Steps: f.Outcome.Steps, DRAT: f.DRAT}, f.View
	}
	return claim
}
