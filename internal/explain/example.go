package explain

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// How much is spelled out.
const (
	maxShownRun  = 1000    // rules of a run in an answer
	maxReplayRun = 100_000 // rules of a run in a certificate
)

// The sizes past which evidence is not built, since it would take more time and memory than the verdict.
const (
	maxDerived = 100_000 // distinct productions of a derivation, for its word or family
	maxCovered = 400_000 // productions of a grammar, for an expression or a missing factor
)

// example adds the evidence that the language has f's property.
func (e *Explainer) example(ctx context.Context, x *Explanation, f *search.Finding) error {
	source := f.Source()
	if source.Intersection != nil && source.Intersection.Family != nil {
		family := source.Intersection.Family
		x.reason, x.Family = sharedLoops{}, family.Text
		for _, pump := range family.Pumps {
			x.Pumps = append(x.Pumps, Pump{At: family.At, Left: pump})
		}
		return nil
	}
	if source.Machine != nil {
		return e.scheme(ctx, x, f)
	}
	if source.Intersection != nil {
		return e.tellRun(x, *source.Run)
	}
	g, example := source.Outcome.Grammar, source.Outcome.Example
	x.RunRules, x.PumpRules = rulesOf(g, example.Derivation), rulesOf(g, example.Flow)
	if found := source.Outcome.Pumps; f.Property != proof.Nonempty && len(example.Flow) > 0 {
		if f.IsPredicate() {
			found = pumpsOf(g, example)
		}
		at, uses := example.At, example.Flow
		if len(found) > 0 { // the flow may have no other
			at, uses = found[0].At, found[0].Uses
		}
		x.Pumps, x.reason = e.tellPumps(g, found), showingPumps{f.Property, e.pumpsMeant(), e.place(g, at, uses)}
	}
	if f.From == nil {
		if err := dumpExample(ctx, source); err != nil {
			return err
		}
	}
	if len(example.Derivation) > maxDerived {
		if x.reason == nil {
			x.reason = hugeRun{}
		}
		return nil
	}
	switch found := source.Outcome.Pumps; {
	case f.Property == proof.Nonempty || len(example.Flow) == 0:
		return e.word(ctx, x, source, f.Property == proof.Nonempty)
	case f.Property == proof.Unbounded && len(found) == 2:
		return e.exponential(ctx, x, found[0], found[1], newShrinker(ctx, g, example.Witness))
	case f.Property == proof.Infinite || f.Property == proof.Frequent:
		return e.growing(ctx, x, f, newShrinker(ctx, g, example.Witness))
	}
	return nil
}

// word adds the word of an example, with its run if that is short. With anyWord, a shorter word will do as well.
func (e *Explainer) word(ctx context.Context, x *Explanation, f *search.Finding, anyWord bool) error {
	g, counts := f.Outcome.Grammar, f.Outcome.Example.Derivation
	if anyWord {
		counts = newShrinker(ctx, g, f.Outcome.Example.Witness).word()
	}
	derivation, err := parsetree.New(ctx, g, counts)
	if err != nil {
		return err
	}
	x.Word, x.RunRules, x.PumpRules = new(derivation.Word()), rulesOf(g, counts), nil
	if run, short := derivation.Run(maxReplayRun); short {
		if err = e.tellRun(x, run); err == nil && f.Property == proof.Nonempty {
			f.Run = &run
		}
	}
	return err
}

// tellRun replays a run on the model, and adds it to x.
func (e *Explainer) tellRun(x *Explanation, run ir.Run) error {
	m := e.model
	last, err := m.Replay(run)
	if err != nil {
		return fmt.Errorf("%w: %w", errBadRun, err)
	}
	word := slp.Of(run.Word...)
	x.Word, x.RunRules = &word, slices.Compact(slices.Sorted(slices.Values(run.Rules)))
	for _, id := range run.Rules {
		if len(run.Rules) > maxShownRun {
			break
		}
		if line := lineOf(m, id); line > 0 {
			x.Run = append(x.Run, Step{line, frontend.RuleText(m, id)})
		}
	}
	if m.Accept != nil {
		for c, name := range m.Counters {
			if e.shows(ir.Counter(c)) {
				x.Counters = append(x.Counters, CounterValue{name, last[c]})
			}
		}
		// A reader writes a free integer R as the difference of the naturals "R+" and "R-".
		for i, bound := range m.Accept.Bound {
			if name, ok := strings.CutSuffix(bound, "-"); ok && i > 0 && m.Accept.Bound[i-1] == name+"+" {
				x.Counters = append(x.Counters, CounterValue{name, run.Bound[i-1].Sub(run.Bound[i])})
			}
		}
	}
	rest := run.Word
	for _, group := range m.Groups {
		first, length := m.Automata[group.First], 0
		for _, id := range run.Rules {
			if first.First <= id && id < first.End {
				length++
			}
		}
		x.Groups, rest = append(x.Groups, GroupWord{group.Name, slp.Of(rest[:length]...)}), rest[length:]
	}
	return nil
}

// rulesOf lists the model's rules that some productions fire.
func rulesOf(g *ir.Grammar, counts ir.Counts) []ir.RuleID {
	var rules []ir.RuleID
	for _, t := range counts {
		for _, step := range g.Source.Steps[t.At] {
			rules = append(rules, step.Rule)
		}
	}
	slices.Sort(rules)
	return slices.Compact(rules)
}

// dumpExample prints the stages "witness" and "decoded".
func dumpExample(ctx context.Context, f *search.Finding) error {
	g, example := f.Outcome.Grammar, f.Outcome.Example
	if w := work.Observe(ctx).Dump("witness"); w != nil {
		model := &ir.Model{Kind: ir.KindZGrammar, Alphabet: g.Alphabet, Counters: g.Source.Counters}
		for x := range ir.Nonterminal(g.Nonterminals) {
			model.Nonterminals = append(model.Nonterminals, g.Source.Name(x))
		}
		text := fmt.Appendf(nil, "# %s: uses in the derivation, uses in the flow, production\n", f.Name)
		for i, t := range example.Derivation.Add(example.Flow) {
			model.Productions = append(model.Productions, ir.SourceProduction{Production: g.Productions[t.At], Effect: g.Effects[t.At]})
			text = fmt.Appendf(text, "%v\t%v\t%s\n", example.Derivation.Get(t.At), example.Flow.Get(t.At), frontend.RuleText(model, ir.RuleID(i)))
		}
		if _, err := w.Write(text); err != nil {
			return err
		}
	}
	if f.Outcome.Language != nil {
		if w := work.Observe(ctx).Dump("decoded"); w != nil {
			return frontend.Write(w, f.Outcome.Language().Model(nil))
		}
	}
	return nil
}
