package explain

import (
	"context"
	"fmt"
	"strings"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/factors"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/bounding"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/solvers/antichain"
	"github.com/zpump/zpump/ir"
)

// refutation adds the evidence that the language lacks f's property.
func (e *Explainer) refutation(ctx context.Context, x *Explanation, f *search.Finding) {
	source := f.Source()
	switch {
	case f.From != nil:
		x.Reason = "the language is " + search.About(source.Property).Name
		if source.Property == proof.Universal {
			x.Reason = "the language is not factor-universal"
		}
	case f.Intersection != nil:
		x.Reason = f.Intersection.Reason
	default:
		x.Reason = e.refutationReason(f) + reversalNote(e.model)
	}
	if source.Property == proof.Nonempty {
		if f.Property == proof.Universal {
			x.Missing = &slp.Word{}
		}
		return
	}
	if source.Intersection != nil {
		if missing := source.Intersection.Missing; f.Property == proof.Universal && !missing.IsEmpty() {
			x.Missing = &missing
		}
		return
	}
	if len(source.Outcome.Grammar.Productions) > maxCovered {
		return
	}
	if f.Property == proof.Unbounded {
		if e.expressions[source] == "" {
			e.expressions[source] = e.expression(ctx, source)
		}
		x.Expression = e.expressions[source]
	}
	if f.Property == proof.Universal {
		missing, found := shortMissing(ctx, source.Outcome.Grammar)
		if !found && source.Property != proof.Unbounded && source.Outcome.Grammar.RightLinear() {
			var rest []proof.Leaf
			rest, found = e.searcher.Cases(ctx, source)
			missing = longMissing(rest)
		}
		if found {
			x.Missing = &missing
		}
	}
}

func (e *Explainer) refutationReason(f *search.Finding) string {
	g, steps, run := f.Outcome.Grammar, f.Outcome.Steps, "run"
	if e.model.Kind.IsGrammar() {
		run = "derivation"
	}
	if f.Property != proof.Nonempty {
		pumps := "the pumps whose effect an accepting " + run + " can cancel"
		if !e.hasCounters() || len(steps) == 1 && steps[0].Rule == proof.Pumps {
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
	if e.model.Kind.IsGrammar() {
		every = "every derivation of a word"
	}
	switch first := steps[0]; {
	case (first.Rule == proof.Void || !e.hasCounters()) && e.model.Kind.IsGrammar():
		return "the start symbol derives no word"
	case !e.hasCounters(), first.Rule == proof.Void && len(e.model.BoundedCounters()) > 0: // their tests block runs, too
		return "no run ends in an accepting configuration"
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

// expression returns w1* … wn* for a language that f shows to be finite or bounded, or "" if that is too much work.
func (e *Explainer) expression(ctx context.Context, f *search.Finding) string {
	rest, found := e.searcher.Cases(ctx, f)
	if !found {
		return ""
	}
	expression, err := bounding.OfCases(ctx, rest)
	if err != nil {
		return ""
	}
	return expression.Format(e.model.Alphabet) + standIns(f.Outcome.Grammar)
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
				ranges := make([]string, len(class.Ranges))
				for i, r := range class.Ranges {
					if ranges[i] = text.Name(text.Char(r.Lo)); r.Lo != r.Hi {
						ranges[i] += "-" + text.Name(text.Char(r.Hi))
					}
				}
				clauses = append(clauses, fmt.Sprintf("; each %s is any of [%s]", text.Name(class.Name), strings.Join(ranges, " ")))
			}
		}
	}
	return strings.Join(clauses, "")
}

// shortMissing makes a brief attempt at a factor that is missing even if counters and stack are ignored.
func shortMissing(ctx context.Context, g *ir.Grammar) (slp.Word, bool) {
	missing, found := antichain.Glance(ctx, factors.Around(&g.CFG))
	return slp.Of(missing...), found
}

// longMissing builds a missing factor for right-linear cases from factors that their free pumps miss.
//
// A run takes a bounded number of steps that are not on a free cycle. Each copy of the
// pumps' missing factor must overlap such a step, and a step of k letters overlaps at most k+1 copies.
func longMissing(rest []proof.Leaf) slp.Word {
	var parts []slp.Word
	for _, open := range rest {
		g := open.Case.Grammar
		_, costly := bounding.Rare(open.Case)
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
