package explain

import (
	"context"
	"fmt"
	"strings"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// why gives the reason that the language lacks f's property.
func (e *Explainer) why(f *search.Finding) string {
	switch source := f.Source(); {
	case f.From != nil && source.Property == proof.Universal:
		return "the language is not factor-universal"
	case f.From != nil:
		return "the language is " + search.About(source.Property).Name
	case f.Intersection != nil:
		return f.Intersection.Reason
	case f.Machine != nil:
		return e.invariantReason(f) + reversalNote(e.model)
	}
	return e.refutationReason(f) + reversalNote(e.model)
}

// refutation adds the evidence that the language lacks f's property.
func (e *Explainer) refutation(ctx context.Context, x *Explanation, f *search.Finding) {
	source := f.Source()
	if source.Machine != nil {
		x.Invariant = invariant(source.Machine)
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
	if source.Machine != nil || len(source.Outcome.Grammar.Productions) > maxCovered {
		return
	}
	switch f.Property {
	case proof.Infinite:
		x.Size = e.size(ctx, source)
		e.sized = x.Size != nil
	case proof.Unbounded:
		x.Expression = e.expression(ctx, source)
	case proof.Universal:
		if missing, found := e.missing(ctx, source); found {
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
		return lackOfPumps(f.Property, pumps)
	}
	counter := func(c ir.Counter) string {
		if name := g.Source.Counters[c]; strings.Contains(name, " ") {
			return "(" + name + ")"
		}
		return g.Source.Counters[c]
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
			return fmt.Sprintf("%s ends with %s = %v, not 0", every, linear(row.Counters, counter), value)
		}
		return fmt.Sprintf("%s ends with %s ≡ %v (mod %v), not 0", every, linear(row.Counters, counter), value, row.Modulus)
	case len(steps) == 2 && first.Rule == proof.Weigh && len(first.Weights.Counters) > 0 && steps[1].Rule == proof.Void:
		unit := first.Weights.Counters.Content()
		least := num.Max(first.Weights.Total(g).Neg().CeilDiv(unit), num.One)
		return fmt.Sprintf("%s ends with %s ≥ %v, not 0", every, linear(first.Weights.Counters.Div(unit), counter), least)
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

// linear writes a linear form.
func linear[K num.Index](form num.Vec[K], name func(K) string) string {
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
		b.WriteString(name(t.At))
	}
	return b.String()
}
