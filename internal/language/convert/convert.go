// Package convert turns a model into one of another kind or form, with the same
// language and alphabet. All but the trivial conversions go through a Z-grammar.
package convert

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// Options says what to convert to.
type Options struct {
	// Kind is the kind of the result. If empty, it is the model's own, or the
	// nearest that the other options apply to.
	Kind ir.Kind
	// Polynomial removes reversal-bounded counters by the paper's construction, whatever its size.
	Polynomial bool
	// Semilinear gives a Parikh automaton linear sets, and no formulas.
	Semilinear bool
	// Unary keeps all updates within -1, 0 and 1.
	Unary bool
	// Chomsky gives a grammar in Chomsky normal form.
	Chomsky bool
}

// features is what models of a kind may have.
type features struct{ stack, counters bool }

var kinds = map[ir.Kind]features{
	ir.KindNFA:          {},
	ir.KindPDA:          {stack: true},
	ir.KindCFG:          {stack: true},
	ir.KindRBCA:         {counters: true},
	ir.KindZVASS:        {counters: true},
	ir.KindParikh:       {counters: true},
	ir.KindIntersection: {counters: true},
	ir.KindPRBCA:        {stack: true, counters: true},
	ir.KindZGrammar:     {stack: true, counters: true},
}

func isBounded(k ir.Kind) bool { return k == ir.KindRBCA || k == ir.KindPRBCA }

// To returns a model of m's language as the options ask. It may share storage with m.
func To(ctx context.Context, m *ir.Model, o Options) (*ir.Model, error) {
	if o.Kind == "" {
		o.Kind = o.nearestKind(m.Kind)
	}
	target, known := kinds[o.Kind]
	switch {
	case !known:
		return nil, fmt.Errorf("unknown kind %q", o.Kind)
	case o.Chomsky && !o.Kind.IsGrammar():
		return nil, fmt.Errorf("only kinds cfg and zgrammar have a Chomsky normal form, not %s", o.Kind)
	case o.Semilinear && o.Kind != ir.KindParikh:
		return nil, fmt.Errorf("only kind parikh has semilinear acceptance, not %s", o.Kind)
	case o.Polynomial && !isBounded(m.Kind):
		return nil, fmt.Errorf("the polynomial construction starts from kind rbca or prbca, not %s", m.Kind)
	case o.metBy(m):
		same := *m
		same.Kind = o.Kind
		return &same, nil
	}
	z, err := integerForm(ctx, m, o.Polynomial)
	switch {
	case err != nil:
		return nil, err
	case z.Kind.IsGrammar() && !target.stack:
		return nil, fmt.Errorf("cannot convert this %s to kind %s, which has no stack; try zgrammar or prbca", m.Kind, o.Kind)
	case len(z.Counters) > 0 && !target.counters:
		return nil, fmt.Errorf("cannot convert this %s to kind %s, which has no counters; try %s", m.Kind, o.Kind, z.Kind)
	}
	return o.build(newGrammar(work.NewMeter(ctx), z))
}

func (o Options) nearestKind(k ir.Kind) ir.Kind {
	switch has := kinds[k]; {
	case o.Chomsky && !has.counters:
		return ir.KindCFG
	case o.Chomsky, o.Polynomial && has.stack:
		return ir.KindZGrammar
	case o.Semilinear:
		return ir.KindParikh
	case o.Polynomial, o.Unary && k == ir.KindIntersection:
		return ir.KindZVASS
	}
	return k
}

// metBy reports whether m is already what o asks for, but for the name of its kind.
func (o Options) metBy(m *ir.Model) bool {
	if o.Polynomial || o.Chomsky || o.Unary && !updatesWithin(m, 1) ||
		o.Semilinear && (m.Accept == nil || len(m.Accept.Formulas) > 0) {
		return false
	}
	wider := map[ir.Kind][]ir.Kind{
		ir.KindNFA:  {ir.KindPDA, ir.KindRBCA, ir.KindPRBCA, ir.KindZVASS},
		ir.KindPDA:  {ir.KindPRBCA},
		ir.KindRBCA: {ir.KindPRBCA},
		ir.KindCFG:  {ir.KindZGrammar},
	}
	return o.Kind == m.Kind || slices.Contains(wider[m.Kind], o.Kind)
}

// integerForm returns a zvass or a zgrammar of m's language.
func integerForm(ctx context.Context, m *ir.Model, polynomial bool) (*ir.Model, error) {
	if polynomial {
		return byGuessing(ctx, m)
	}
	g, err := ir.Lower(ctx, m, ir.Automatic)
	if err != nil {
		return nil, err
	}
	z := g.Model()
	if !isBounded(m.Kind) || g.Source.Route == ir.Segments {
		return z, nil
	}
	// Automatic prefers modes even where segments are somewhat smaller.
	g, err = ir.Lower(work.WithSize(ctx, size(z)+1), m, ir.Segments)
	if _, larger := errors.AsType[*work.Exceeded](err); larger {
		return z, nil
	} else if err != nil {
		return nil, err
	}
	if other := g.Model(); size(other) < size(z) {
		return other, nil
	}
	return z, nil
}

func size(m *ir.Model) int { return len(m.Rules) + len(m.Productions) }

// build turns a Z-grammar into the model that o asks for.
func (o Options) build(g *grammar) (*ir.Model, error) {
	if o.Unary {
		g.splitIntoDigits(2)
	} else if isBounded(o.Kind) {
		g.splitIntoDigits(10)
	}
	if o.Chomsky {
		g = g.chomsky(o.Unary)
	}
	if g.err != nil {
		return nil, g.err
	}
	m := g.Model
	if !o.Kind.IsGrammar() {
		m = g.machine()
	}
	m.Kind = o.Kind
	switch o.Kind {
	case ir.KindRBCA, ir.KindPRBCA:
		return m, boundReversals(g.meter, m)
	case ir.KindParikh:
		return m, countUpwards(g.meter, m, o.Semilinear)
	case ir.KindIntersection:
		if slices.ContainsFunc(m.Rules, func(r ir.Rule) bool { return len(r.Word) != 1 }) {
			return nil, errors.New("cannot convert this model to kind intersection, in which every rule reads exactly one letter; try parikh")
		}
		m.Groups, m.Accept = []ir.Group{{End: 1}}, &ir.Acceptance{Sets: []ir.LinearSet{{}}}
	}
	return m, nil
}
