package cert

import (
	"slices"

	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/proof"
)

// trusts names the parts of the checker that a claim's own evidence has needed, besides the reader of the model.
func trusts(claim proof.Claim, property proof.Property) []string {
	var parts []string
	add := func(needed bool, names ...string) {
		for _, name := range names {
			if needed && !slices.Contains(parts, name) {
				parts = append(parts, name)
			}
		}
	}
	onGrammar := claim.Example != nil || claim.Refutation != nil
	add(claim.From != "", "implications")
	add(claim.Run != nil || claim.Pumping != nil, "replay")
	add(claim.Intersection != nil || claim.Pumping != nil, "timeline")
	add(claim.Intersection != nil, "linear", "drat")
	add(onGrammar, "lowering", "cases")
	add(claim.Example != nil && property != proof.Nonempty, "pumps")
	add(claim.Scheme != nil || claim.Invariant != nil, "machine")
	add(claim.Scheme != nil && property != proof.Nonempty || claim.Invariant != nil && claim.Invariant.Pumps != nil, "pumps")
	add(claim.Invariant != nil && slices.ContainsFunc(claim.Invariant.Lemmas, func(l machine.Lemma) bool { return l.Count != nil }), "linear", "drat")
	if claim.Refutation != nil {
		for _, step := range claim.Refutation.Steps {
			add(step.Rule == proof.Pumps || step.Rejected != nil || step.Rule == proof.Full && property != proof.Nonempty, "pumps")
			add(step.Rule == proof.Count, "parikh", "linear", "drat")
			add(step.Rule == proof.Unsat || step.Rule == proof.Relaxed || step.Rule == proof.Full, "bit-blaster", "drat")
		}
	}
	return parts
}
