// Package restrict turns a model of any kind into one that keeps only some of its words:
// those whose letter counts satisfy a formula ([Where]), those that fit regular expressions
// ([Matching]), or those that a finite automaton accepts ([Product]).
//
//	short, err := restrict.Where(ctx, m, restrict.Length().AtMost(num.Of(40)))
//
// The result has the same user's alphabet, though perhaps in finer classes. It repeats the names
// and lines of the original, and its Origin says which of the original's rules each rule fires.
// The original's counters come first.
//
// A certificate about a restricted model is checked against what this package builds, so
// the package is trusted, and its numbering is part of the certificate format.
package restrict

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Product returns a model of the words of m that the automaton accepts.
//
// The automaton has m's letters, and one Automaton whose rules have no Ops and read exactly one letter.
// It may be nondeterministic, and may have counters and an acceptance condition. Its counters follow m's in the result.
// If it tells the two letters of a class apart (see ir.Class), [Refine] m first.
func Product(ctx context.Context, m, automaton *ir.Model) (*ir.Model, error) {
	b := newBuilder(ctx, m, m.Alphabet)
	b.out.Counters = slices.Concat(m.Counters, automaton.Counters)
	f := newFilter(automaton, ir.Counter(len(m.Counters)), b.size)
	var links *ir.Formula
	switch {
	case m.Kind.IsGrammar():
		b.multiplyGrammar(f)
	case m.Kind == ir.KindIntersection:
		links = b.multiplyGroups(f)
	default:
		b.multiplyAutomaton(m.Automata[0], f)
	}
	if automaton.Accept != nil || len(automaton.Counters) > 0 || links != nil {
		b.out.Accept = conjoin(len(b.out.Counters), links, m, automaton)
		b.out.Kind = kindWithConditions(b.out)
	}
	return b.finish()
}

// builder collects a model that is made from another.
type builder struct {
	m, out *ir.Model
	size   *work.Total
}

func newBuilder(ctx context.Context, m *ir.Model, alphabet ir.Alphabet) *builder {
	out := &ir.Model{
		Kind: m.Kind, Alphabet: alphabet, Counters: m.Counters, Stack: m.Stack, Reversals: m.Reversals, Accept: m.Accept,
		Origin: &ir.Origin{Model: m.Original()},
	}
	return &builder{m: m, out: out, size: work.NewTotal(ctx, "rules in the restricted model")}
}

// noteOrigin records that the next rule or production fires this one of b.m.
func (b *builder) noteOrigin(id ir.RuleID) {
	if id != ir.NoRule && b.m.Origin != nil {
		id = b.m.Origin.Rules[id]
	}
	b.out.Origin.Rules = append(b.out.Origin.Rules, id)
}

func (b *builder) addRule(origin ir.RuleID, r ir.Rule) {
	if len(r.OneOf) == 1 {
		r.Word, r.OneOf = r.OneOf, nil
	}
	b.size.Grow(1 + (len(r.Word)+len(r.OneOf))/32)
	b.noteOrigin(origin)
	b.out.Rules = append(b.out.Rules, r)
}

func (b *builder) addProduction(origin ir.RuleID, p ir.SourceProduction) {
	b.size.Grow(1 + len(p.Body)/32)
	b.noteOrigin(origin)
	b.out.Productions = append(b.out.Productions, p)
}

// addAutomaton adds a, whose rules are those added since the automaton before it.
func (b *builder) addAutomaton(a ir.Automaton) {
	a.First, a.End = 0, ir.RuleID(len(b.out.Rules))
	if n := len(b.out.Automata); n > 0 {
		a.First = b.out.Automata[n-1].End
	}
	b.out.Automata = append(b.out.Automata, a)
}

func (b *builder) finish() (*ir.Model, error) {
	if err := b.size.Err(); err != nil {
		return nil, err
	}
	return b.out, nil
}

// kindWithConditions returns the kind nearest to m's that allows its effects and an acceptance condition.
func kindWithConditions(m *ir.Model) ir.Kind {
	lowers := func(r ir.Rule) bool {
		return slices.ContainsFunc(r.Effect, func(t num.Term[ir.Counter]) bool { return t.Coef.Sign() < 0 })
	}
	switch m.Kind {
	case ir.KindCFG:
		return ir.KindZGrammar
	case ir.KindPDA:
		return ir.KindPRBCA
	case ir.KindNFA, ir.KindZVASS, ir.KindParikh:
		if slices.ContainsFunc(m.Rules, lowers) {
			return ir.KindRBCA
		}
		return ir.KindParikh
	}
	return m.Kind
}
