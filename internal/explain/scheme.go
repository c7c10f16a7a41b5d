package explain

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/direct"
	"github.com/zpump/zpump/ir"
)

// scheme adds the evidence of a run with loops: a word, or the pumps and the family of words that they give.
func (e *Explainer) scheme(ctx context.Context, x *Explanation, f *search.Finding) (err error) {
	o := f.Source().Machine
	for _, b := range o.Scheme.Blocks {
		for _, p := range b {
			if !p.Times[0].IsZero() {
				x.RunRules = append(x.RunRules, p.Rules...)
			}
			if p.Times.Grows() && f.Property != proof.Nonempty {
				x.PumpRules = append(x.PumpRules, p.Rules...)
			}
		}
	}
	x.RunRules, x.PumpRules = slices.Compact(slices.Sorted(slices.Values(x.RunRules))), slices.Compact(slices.Sorted(slices.Values(x.PumpRules)))
	if f.Property == proof.Nonempty || o.Pumps < 0 {
		if run := o.Run(maxReplayRun); run != nil {
			return e.tellRun(x, *run)
		}
		x.Word = new(o.Word())
		return nil
	}
	first, second := o.Pumps, o.Partner
	if second >= 0 && second < first {
		first, second = second, first
	}
	at := ""
	for i, p := range o.Scheme.Blocks[first] {
		pump, rules := Pump{Left: slp.Of(p.Word...)}, p.Rules
		if second >= 0 {
			other := o.Scheme.Blocks[second][i]
			pump.Right, rules = slp.Of(other.Word...), slices.Concat(rules, other.Rules)
		}
		pump.At, pump.Lines = e.model.Automata[0].States[e.model.Rules[rules[0]].From], e.linesOf(rules)
		x.Pumps, at = append(x.Pumps, pump), pump.At
	}
	x.reason = showingPumps{f.Property, e.pumpsMeant(), at}
	if f.Property == proof.Infinite || f.Property == proof.Frequent || f.Property == proof.Unbounded && len(x.Pumps) == 2 {
		x.Family, err = parsetree.FamilyOf(ctx, e.model.Alphabet, repeatsOf(o, second, f.Property == proof.Unbounded))
	}
	return err
}

// repeatsOf returns the words of a scheme. With choose, two loops of one block stand in either order. The block at closing has them in the opposite one.
func repeatsOf(o *direct.Outcome, closing int, choose bool) (repeats []parsetree.Repeat) {
	for i, b := range o.Scheme.Blocks {
		if b = slices.Clone(b); i == closing {
			slices.Reverse(b)
		}
		if choose && len(b) == 2 {
			repeats = append(repeats, parsetree.Repeat{Word: wordOf(b[0], b[1]), Other: new(wordOf(b[1], b[0])), Slope: b[0].Times[1]})
			continue
		}
		for _, p := range b {
			repeats = append(repeats, parsetree.Repeat{Word: wordOf(p), Times: p.Times[0], Slope: p.Times[1]})
		}
	}
	return repeats
}

func wordOf(paths ...machine.Path) slp.Word {
	var letters []ir.Letter
	for _, p := range paths {
		letters = append(letters, p.Word...)
	}
	return slp.Of(letters...)
}
