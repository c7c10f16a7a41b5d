package zpump

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/factors"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/bounding"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/solvers/antichain"
	"github.com/zpump/zpump/ir"
)

// explainRefutation adds the evidence that the language lacks f's property.
func (s *solver) explainRefutation(ctx context.Context, a *Answer, f *fact) {
	source := f.source()
	switch {
	case f.from != nil:
		a.Reason = "the language is " + string(about(source.Property).text)
		if source.Property == proof.Universal {
			a.Reason = "the language is not factor-universal"
		}
	case f.intersection != nil:
		a.Reason = f.intersection.Reason
	default:
		a.Reason = s.refutationReason(f)
	}
	if source.Property == proof.Nonempty {
		if f.Property == proof.Universal {
			missing := s.word(slp.Word{})
			a.Missing = &missing
		}
		return
	}
	if source.intersection != nil {
		if missing := source.intersection.Missing; f.Property == proof.Universal && !missing.IsEmpty() {
			word := s.word(missing)
			a.Missing = &word
		}
		return
	}
	if len(source.outcome.Grammar.Productions) > maxCovered {
		return
	}
	if f.Property == proof.Unbounded {
		if source.expression == "" {
			source.expression = s.expression(ctx, source)
		}
		a.Expression = source.expression
	}
	if f.Property == proof.Universal {
		missing, found := shortMissing(ctx, source.outcome.Grammar)
		if !found && source.Property != proof.Unbounded && source.outcome.Grammar.RightLinear() {
			var rest []proof.Leaf
			rest, found = s.rest(ctx, source)
			missing = longMissing(rest)
		}
		if found {
			word := s.word(missing)
			a.Missing = &word
		}
	}
}

func (s *solver) refutationReason(f *fact) string {
	g, steps, run := f.outcome.Grammar, f.outcome.Steps, "run"
	if s.source.Kind.IsGrammar() {
		run = "derivation"
	}
	if f.Property != proof.Nonempty {
		pumps := "the pumps whose effect an accepting " + run + " can cancel"
		if len(steps) == 1 && steps[0].Rule == proof.Pumps {
			pumps = "the pumps"
		}
		switch f.Property {
		case proof.Infinite:
			return "none of " + pumps + " writes a letter"
		case proof.Unbounded:
			return pumps + " commute wherever they meet"
		case proof.Frequent:
			return "none of " + pumps + " writes that letter"
		case proof.Universal:
			return pumps + " leave out some factor"
		case proof.Powers:
			return pumps + " leave out some power"
		}
		return "it fails for what " + pumps + " write"
	}
	every := "every " + run + " that reaches a final state"
	if s.source.Kind.IsGrammar() {
		every = "every derivation of a word"
	}
	switch first := steps[0]; {
	case first.Rule == proof.Void && s.source.Kind.IsGrammar():
		return "the start symbol derives no word"
	case first.Rule == proof.Void:
		return "no run ends in an accepting configuration, whatever the counters hold"
	case first.Rule == proof.Divide:
		row := first.Rows[0]
		value := row.Reduce(row.Total(g).Neg())
		if row.Modulus.IsZero() {
			return fmt.Sprintf("%s ends with %s = %v, not 0", every, linear(g, row.Counters), value)
		}
		return fmt.Sprintf("%s ends with %s ≡ %v (mod %v), not 0", every, linear(g, row.Counters), value, row.Modulus)
	case len(steps) == 2 && first.Rule == proof.Weigh && len(first.Weights.Counters) > 0 && steps[1].Rule == proof.Void:
		unit := first.Weights.Counters.Content()
		least := num.Max(first.Weights.Total(g).Neg().CeilDiv(unit), num.One)
		return fmt.Sprintf("%s ends with %s ≥ %v, not 0", every, linear(g, first.Weights.Counters.Div(unit)), least)
	}
	splits := 0
	for _, step := range steps {
		if step.Rule == proof.Split {
			splits++
		}
	}
	reason := "no counts of the rules bring all counters to their target"
	if splits > 0 {
		reason += fmt.Sprintf(", in any of %d cases of which cycles are visited", splits+1)
	}
	return reason
}

// linear writes a linear form over the grammar's counters.
func linear(g *ir.Grammar, form ir.Effect) string {
	const maxTerms = 12
	var b strings.Builder
	for i, t := range form {
		switch {
		case i == maxTerms:
			return fmt.Sprintf("%s + … (%d terms)", &b, len(form))
		case i > 0 && t.Coef.Sign() > 0:
			b.WriteString(" + ")
		case i > 0:
			b.WriteString(" - ")
		case t.Coef.Sign() < 0:
			b.WriteString("-")
		}
		if size := t.Coef.Abs(); !size.Equal(num.One) {
			fmt.Fprintf(&b, "%v*", size)
		}
		if name := g.Source.Counters[t.At]; strings.Contains(name, " ") {
			b.WriteString("(" + name + ")")
		} else {
			b.WriteString(name)
		}
	}
	return b.String()
}

// rare marks the productions of c that have a cost, and bounds how often a derivation uses them in all.
func rare(c *cases.Case) (marks []bool, total num.Int) {
	marks = c.Free()
	for id, free := range marks {
		if marks[id] = !free; !free {
			total = num.Max(total, c.Budget.Div(c.Cost[id]))
		}
	}
	return marks, total
}

// rest returns cases that hold all derivations, and whose free pumps lack f's property.
// A refutation that speaks of flows does not name them, and is then done again by cases alone.
func (s *solver) rest(ctx context.Context, f *fact) ([]proof.Leaf, bool) {
	if !slices.ContainsFunc(f.outcome.Steps, func(step proof.Step) bool { return step.Rule == proof.Full || step.Rejected != nil }) {
		return f.outcome.Rest, true
	}
	outcome, err := prover.New(f.outcome.Grammar, s.engine).Cases(ctx, prover.For(f.goal))
	if err != nil || outcome.Example != nil {
		return nil, false
	}
	return outcome.Rest, true
}

// expression returns w1* … wn* for a language that f shows to be finite or bounded, or "" if that is too much work.
func (s *solver) expression(ctx context.Context, f *fact) string {
	rest, found := s.rest(ctx, f)
	if !found {
		return ""
	}
	parts := make([]bounding.Expression, len(rest))
	for i, open := range rest {
		marks, total := rare(open.Case)
		var err error
		if parts[i], err = bounding.Of(ctx, &open.Case.Grammar.CFG, marks, total); err != nil {
			return ""
		}
	}
	return bounding.Union(parts...).Format(s.source.Alphabet) + standIns(f.outcome.Grammar)
}

// standIns returns the clause that explains those of g's letters that stand for several characters, or "".
func standIns(g *ir.Grammar) string {
	var clauses []string
	told := make([]bool, len(g.Alphabet))
	for _, p := range g.Productions {
		for _, x := range p.Body {
			if !x.IsLetter() || told[x.Letter()] {
				continue
			}
			told[x.Letter()] = true
			if class := g.Alphabet[x.Letter()]; class.Size() > 1 {
				ranges := each(class.Ranges, func(r ir.Range) string {
					if r.Lo == r.Hi {
						return text.Name(text.Char(r.Lo))
					}
					return text.Name(text.Char(r.Lo)) + "-" + text.Name(text.Char(r.Hi))
				})
				clauses = append(clauses, fmt.Sprintf("; each %s is any of [%s]", text.Name(class.Name), strings.Join(ranges, " ")))
			}
		}
	}
	return strings.Join(clauses, "")
}

// shortMissing makes a brief attempt at a factor that is missing even if counters and stack are ignored.
func shortMissing(ctx context.Context, g *ir.Grammar) (slp.Word, bool) {
	const subsets = 2000
	missing, closed, err := antichain.Search(work.WithLimits(ctx, work.Limits{Size: subsets}), factors.Around(&g.CFG))
	return slp.Of(missing...), err == nil && closed == nil
}

// longMissing builds a missing factor for right-linear cases from factors that their free pumps miss.
//
// A run takes a bounded number of steps that are not on a free cycle. Each copy of the
// pumps' missing factor must overlap such a step, and a step of k letters overlaps at most k+1 copies.
func longMissing(rest []proof.Leaf) slp.Word {
	var parts []slp.Word
	for _, open := range rest {
		g := open.Case.Grammar
		_, costly := rare(open.Case)
		free := open.Case.Free()
		// Between two steps that cost, no free step off the free cycles comes twice.
		between := len(cases.Marked(free)) - len(cases.Marked(pumps.Analyze(&g.CFG, free).Pumping))
		steps := costly.Add(costly.Add(num.One).Mul(num.Of(between)))
		longest := 0
		for _, p := range g.Productions {
			longest = max(longest, len(p.Body)-p.Arity())
		}
		missing := open.Step.Missing
		if len(missing) == 0 { // the free pumps write nothing
			missing = []ir.Letter{0}
		}
		parts = append(parts, slp.Of(missing...).Power(steps.Mul(num.Of(longest+1)).Add(num.One)))
	}
	return slp.Concat(parts...)
}
