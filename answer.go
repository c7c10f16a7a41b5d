package zpump

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/ir"
)

// How much is spelled out.
const (
	maxLetters   = 1000    // of a word
	maxShownRun  = 1000    // rules of a run in an answer
	maxReplayRun = 100_000 // rules of a run in a certificate
)

// The sizes past which evidence is not built, since it would take more time and memory than the verdict.
const (
	maxDerived = 100_000 // distinct productions of a derivation, for its word or family
	maxCovered = 400_000 // productions of a grammar, for an expression or a missing factor
)

// answer tells a fact, or why there is none. Evidence that would pass a limit is left out, and the verdict stands.
func (s *solver) answer(ctx context.Context, q asked, f *fact, err error) Answer {
	a := Answer{Question: q.text, Verdict: Unknown}
	switch {
	case errors.Is(err, errUndecidable):
		a.Verdict, a.Reason = Undecidable, err.Error()
	case err != nil && ctx.Err() != nil:
		a.Reason = context.Cause(ctx).Error()
	case err != nil:
		a.Reason = strings.ReplaceAll(err.Error(), "\n", "; ")
	default:
		work.Observe(ctx).Stage("explain")
		a.Verdict, a.Unchecked = Verdict(q.Verdict(f.has)), f.unchecked()
		if !f.has {
			s.explainRefutation(ctx, &a, f)
		} else if err := s.explainExample(ctx, &a, f); errors.Is(err, errBadRun) {
			s.facts = slices.DeleteFunc(s.facts, func(g *fact) bool { return g.source() == f.source() })
			return s.answer(ctx, q, nil, err)
		}
	}
	return a
}

var errBadRun = errors.New("internal error: the model does not accept the run that was found")

// explainExample adds the evidence that the language has f's property.
func (s *solver) explainExample(ctx context.Context, a *Answer, f *fact) error {
	source := f.source()
	if source.intersection != nil && source.intersection.Family != nil {
		family := source.intersection.Family
		a.Reason, a.Family = "a run has loops that all automata of a group can repeat together", family.Text
		for _, pump := range family.Pumps {
			a.Pumps = append(a.Pumps, Pump{family.At, s.word(pump), s.word(slp.Word{})})
		}
		return nil
	}
	if source.intersection != nil {
		return s.tellRun(a, *source.run)
	}
	g, example := source.outcome.Grammar, source.outcome.Example
	a.runRules, a.pumpRules = rulesOf(g, example.Derivation), rulesOf(g, example.Flow)
	for _, pump := range source.outcome.Pumps {
		a.Pumps = append(a.Pumps, Pump{g.Source.Name(pump.At), s.word(pump.Left), s.word(pump.Right)})
	}
	if len(example.Flow) > 0 {
		a.Reason = exampleReason(f)
	}
	if f.from == nil {
		if err := dumpExample(ctx, source); err != nil {
			return err
		}
	}
	if len(example.Derivation) > maxDerived {
		a.Reason = cmp.Or(a.Reason, "a word is accepted, by too many different rules to show it")
		return nil
	}
	derivation, err := parsetree.New(ctx, g, example.Derivation)
	switch {
	case err != nil:
	case f.Property == proof.Nonempty || len(example.Flow) == 0:
		word := s.word(derivation.Word())
		a.Word = &word
		if run, short := derivation.Run(maxReplayRun); short {
			if err = s.tellRun(a, run); err == nil && source.Property == proof.Nonempty {
				source.run = &run
			}
		}
	case f.Property == proof.Unbounded && len(source.outcome.Pumps) == 2:
		a.Family, err = derivation.Exponential(ctx, example.Flow, source.outcome.Pumps[0], source.outcome.Pumps[1])
	case f.Property == proof.Infinite || f.Property == proof.Frequent:
		a.Family, err = derivation.Family(ctx, example.Flow)
	}
	return err
}

func exampleReason(f *fact) string {
	outcome := f.source().outcome
	at := outcome.Grammar.Source.Name(outcome.Example.At)
	switch f.Property {
	case proof.Nonempty:
		return ""
	case proof.Infinite:
		return "a pump writes letters, and its effect on the counters can be canceled"
	case proof.Unbounded:
		return "two pumps do not commute, and their effect on the counters can be canceled"
	case proof.Frequent:
		return "a pump writes that letter, and its effect on the counters can be canceled"
	case proof.Universal:
		return "every word is a factor of what the cancelable pumps at " + at + " write"
	case proof.Powers:
		return "every power is a factor of what the cancelable pumps at " + at + " write"
	}
	return "it holds for what the cancelable pumps at " + at + " write"
}

// tellRun replays a run on the model, and adds it to a.
func (s *solver) tellRun(a *Answer, run ir.Run) error {
	m := s.source
	last, err := m.Replay(run)
	if err != nil {
		return fmt.Errorf("%w: %w", errBadRun, err)
	}
	word := s.word(slp.Of(run.Word...))
	a.Word, a.runRules = &word, slices.Compact(slices.Sorted(slices.Values(run.Rules)))
	for _, id := range run.Rules {
		if len(run.Rules) > maxShownRun {
			break
		}
		step := Step{Rule: frontend.RuleText(m, id)}
		if m.Kind.IsGrammar() {
			step.Line = m.Productions[id].Line
		} else {
			step.Line = m.Rules[id].Line
		}
		if step.Line > 0 { // the others were added by the reader
			a.Run = append(a.Run, step)
		}
	}
	if m.Accept != nil {
		for c, name := range m.Counters {
			a.Counters = append(a.Counters, CounterValue{name, last[c]})
		}
		// A reader writes a free integer R as the difference of the naturals "R+" and "R-".
		for i, bound := range m.Accept.Bound {
			if name, ok := strings.CutSuffix(bound, "-"); ok && i > 0 && m.Accept.Bound[i-1] == name+"+" {
				a.Counters = append(a.Counters, CounterValue{name, run.Bound[i-1].Sub(run.Bound[i])})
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
		a.Groups, rest = append(a.Groups, GroupWord{group.Name, s.word(slp.Of(rest[:length]...))}), rest[length:]
	}
	return nil
}

func (s *solver) word(w slp.Word) Word {
	alphabet := s.source.Alphabet
	word := Word{Text: w.Format(alphabet), Length: w.Len()}
	if letters, short := w.Letters(maxLetters); short {
		word.Letters = make([]string, len(letters))
		for i, a := range letters {
			word.Letters[i] = alphabet[a].Name
		}
	}
	return word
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
func dumpExample(ctx context.Context, f *fact) error {
	g, example := f.outcome.Grammar, f.outcome.Example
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
	if f.outcome.Language == nil {
		return nil
	}
	return dump(ctx, "decoded", func() *ir.Model { return f.outcome.Language().Model(nil) })
}
