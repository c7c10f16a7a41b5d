// Package testmodel has what tests need to judge any stage: random small models,
// and a simulator that follows the definitions and shares no code with the lowering.
package testmodel

import (
	"fmt"
	"math/rand/v2"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Kinds lists every kind of model.
var Kinds = []ir.Kind{
	ir.KindNFA, ir.KindPDA, ir.KindRBCA, ir.KindPRBCA, ir.KindZVASS,
	ir.KindParikh, ir.KindCFG, ir.KindZGrammar, ir.KindIntersection,
}

// Random returns a small model over the letters a and b. Some machines have
// rules with OneOf, and some with reversal-bounded counters have Accept.
func Random(source rand.Source, kind ir.Kind) *ir.Model {
	g := generator{rand.New(source), &ir.Model{Kind: kind, Alphabet: ir.Alphabet{{Name: "a"}, {Name: "b"}}, Reversals: 1}}
	m := g.m
	if kind != ir.KindNFA && kind != ir.KindPDA && kind != ir.KindCFG {
		m.Counters = []string{"x", "y"}[:1+g.IntN(2)]
	}
	if kind == ir.KindPDA || kind == ir.KindPRBCA {
		m.Stack = []string{"A", "B"}[:1+g.IntN(2)]
	}
	if g.bounded() {
		m.Reversals = []int{0, 1, 1, 1, 2, 2, 3, 3, 4, 5}[g.IntN(10)]
	}
	switch {
	case kind.IsGrammar():
		g.grammar()
	case kind == ir.KindIntersection:
		for i := range 1 + g.IntN(2) {
			first := len(m.Automata)
			for range 1 + g.IntN(2) {
				g.automaton(fmt.Sprint("A", len(m.Automata)))
			}
			m.Groups = append(m.Groups, ir.Group{Name: fmt.Sprint("w", i), First: first, End: len(m.Automata)})
		}
	default:
		g.automaton("")
	}
	if kind == ir.KindParikh || kind == ir.KindIntersection || g.bounded() && g.oneIn(3) {
		g.acceptance()
	}
	return m
}

// Accepting returns m with a new acceptance condition.
func Accepting(source rand.Source, m *ir.Model) *ir.Model {
	out := *m
	generator{rand.New(source), &out}.acceptance()
	return &out
}

type generator struct {
	*rand.Rand
	m *ir.Model
}

func (g generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g generator) between(lo, hi int) num.Int { return num.Of(lo + g.IntN(hi-lo+1)) }

func (g generator) bounded() bool { return g.m.Kind == ir.KindRBCA || g.m.Kind == ir.KindPRBCA }

func (g generator) letter() ir.Letter { return ir.Letter(g.IntN(2)) }

func numbered(prefix string, n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint(prefix, i)
	}
	return names
}

// vector has entries from lo to hi, many of them 0.
func vector[K num.Index](g generator, size, lo, hi int) num.Vec[K] {
	dense := make([]num.Int, size)
	for i := range dense {
		if !g.oneIn(3) {
			dense[i] = g.between(lo, hi)
		}
	}
	return num.Sparse[K](dense)
}

func (g generator) effect() ir.Effect {
	switch {
	case g.bounded():
		return nil
	case g.m.Kind == ir.KindParikh:
		return vector[ir.Counter](g, len(g.m.Counters), 0, 2)
	}
	return vector[ir.Counter](g, len(g.m.Counters), -2, 2)
}

func (g generator) grammar() {
	m := g.m
	n := 1 + g.IntN(3)
	m.Nonterminals = numbered("N", n)
	for i := range n + 1 + g.IntN(4) {
		p := ir.SourceProduction{Effect: g.effect(), Line: i + 1}
		p.Head = ir.Nonterminal(i % n)
		for range g.IntN(4) {
			if g.IntN(5) < 2 {
				p.Body = append(p.Body, ir.Nonterminal(g.IntN(n)).Symbol())
			} else {
				p.Body = append(p.Body, g.letter().Symbol())
			}
		}
		m.Productions = append(m.Productions, p)
	}
}

// automaton adds one whose first rules lead through all states to a final one.
func (g generator) automaton(name string) {
	m := g.m
	n := 1 + g.IntN(3)
	a := ir.Automaton{Name: name, States: numbered("q", n), First: ir.RuleID(len(m.Rules))}
	for q := range n {
		if q == n-1 || g.oneIn(3) {
			a.Final = append(a.Final, ir.State(q))
		}
	}
	for i := range n + 1 + g.IntN(5) {
		r := ir.Rule{From: ir.State(i), To: ir.State(i + 1), Effect: g.effect(), Ops: g.ops(), Line: len(m.Rules) + 1}
		if i >= n-1 {
			r.From, r.To = ir.State(g.IntN(n)), ir.State(g.IntN(n))
		}
		switch shape := g.IntN(10); {
		case shape == 0:
			r.OneOf = []ir.Letter{0, 1}
		case shape > 3 || m.Kind == ir.KindIntersection:
			r.Word = []ir.Letter{g.letter()}
		case shape == 3:
			r.Word = []ir.Letter{g.letter(), g.letter()}
		}
		m.Rules = append(m.Rules, r)
	}
	a.End = ir.RuleID(len(m.Rules))
	m.Automata = append(m.Automata, a)
}

func (g generator) ops() []ir.Op {
	var kinds []ir.OpKind
	if g.bounded() {
		kinds = append(kinds, ir.Inc, ir.Inc, ir.Inc, ir.Dec, ir.Dec, ir.Dec, ir.Zero, ir.NonZero)
	}
	if g.m.Stack != nil {
		kinds = append(kinds, ir.Push, ir.Push, ir.Pop, ir.Pop)
	}
	if kinds == nil {
		return nil
	}
	var ops []ir.Op
	for range []int{0, 1, 1, 1, 1, 2, 2, 3}[g.IntN(8)] {
		op := ir.Op{Kind: kinds[g.IntN(len(kinds))]}
		if op.Kind == ir.Push || op.Kind == ir.Pop {
			op.Symbol = ir.StackSymbol(g.IntN(len(g.m.Stack)))
		} else {
			op.Counter = ir.Counter(g.IntN(len(g.m.Counters)))
		}
		ops = append(ops, op)
	}
	return ops
}

func (g generator) acceptance() {
	m := g.m
	a := new(ir.Acceptance)
	m.Accept = a
	for range 1 + g.IntN(2) {
		switch g.IntN(5) {
		case 0:
			set := ir.LinearSet{Base: vector[ir.Counter](g, len(m.Counters), 0, 2)}
			for range g.IntN(3) {
				set.Periods = append(set.Periods, vector[ir.Counter](g, len(m.Counters), 0, 3))
			}
			a.Sets = append(a.Sets, set)
		case 1:
			if a.Bound == nil {
				a.Bound = []string{"k"}
				a.Formulas = append(a.Formulas, g.formula(2, len(m.Counters)+1))
				break
			}
			fallthrough
		default:
			a.Formulas = append(a.Formulas, g.formula(2, len(m.Counters)))
		}
	}
}

func (g generator) formula(depth, variables int) *ir.Formula {
	if depth > 0 && g.oneIn(2) {
		return &ir.Formula{Op: []ir.Connective{ir.And, ir.Or}[g.IntN(2)], Args: []*ir.Formula{
			g.formula(depth-1, variables), g.formula(depth-1, variables),
		}}
	}
	if depth >= 0 && g.oneIn(3) {
		return &ir.Formula{Op: ir.Not, Args: []*ir.Formula{g.formula(depth-1, variables)}}
	}
	f := &ir.Formula{Op: []ir.Connective{ir.Equal, ir.AtMost, ir.Divisible}[g.IntN(3)]}
	f.Term = ir.Linear{Terms: vector[ir.Variable](g, variables, -2, 2), Const: g.between(-3, 3)}
	if f.Op == ir.Divisible {
		f.Modulus = g.between(1, 4)
	}
	return f
}
