package regular

import (
	"math"
	"slices"

	"github.com/zpump/zpump/ir"
)

// Budgets, in steps of some 50 ns. They are constants, so that a limit never changes which automata come out.
const (
	// emptinessBudget is spent on a product in which no word has turned up. If it has none, nothing is simpler than the product.
	emptinessBudget = 4_000_000
	// firstBudget starts the rounds in which the ways to build automata take turns.
	firstBudget = 20_000
)

// Factors returns automata that together accept just the words of e. If e is an intersection,
// and multiplying it out takes more than so many steps, there may be one for each operand.
func (t *Table) Factors(e Expr, steps int) []*NFA {
	whole := t.explore(e)
	operands := t.conjuncts(e)
	if len(operands) > 1 && (t.within(steps, whole.finish) || t.within(emptinessBudget, whole.findWord) && whole.done()) {
		return []*NFA{whole.automaton()}
	}
	// A complement may be huge alone and small beside another operand, so the product stays in the race.
	factors, forward, backward := make([]*NFA, len(operands)), make([]*explorer, len(operands)), make([]*explorer, len(operands))
	for budget := firstBudget; ; budget *= 2 {
		for i, operand := range operands {
			if forward[i] == nil {
				forward[i] = t.explore(operand)
			}
			switch n := t.nodes[operand]; {
			case factors[i] != nil:
			case t.within(budget, forward[i].finish):
				factors[i] = forward[i].automaton()
			case n.op == opNot && !n.ahead && !n.behind:
				// "The tenth letter from the end is not a" has 2^10 states from the left, and 11 from the right.
				if backward[i] == nil {
					backward[i] = t.explore(t.reverse(operand, map[Expr]Expr{}))
				}
				if t.within(budget, backward[i].finish) {
					factors[i] = backward[i].reversed()
				}
			}
		}
		if !slices.Contains(factors, nil) {
			return factors
		}
		if len(operands) > 1 && t.within(budget, whole.finish) {
			return []*NFA{whole.automaton()}
		}
	}
}

// conjuncts returns at least one expression, and e is their intersection. Look-arounds at the start count.
func (t *Table) conjuncts(e Expr) []Expr {
	var guards []Expr
	for first, rest := t.split(e); t.nodes[first].looks && t.nodes[first].most == 0; first, rest = t.split(e) {
		guards, e = append(guards, t.skip(first, 0)), rest
	}
	e = t.And(append(guards, e)...)
	if n := t.nodes[e]; n.op == opAnd {
		return n.args
	}
	return []Expr{e}
}

// reverse returns the expression of e's words read from the right. It has no look-around.
func (t *Table) reverse(e Expr, done map[Expr]Expr) Expr {
	r, ok := done[e]
	if ok {
		return r
	}
	n := t.nodes[e]
	args := slices.Clone(n.args)
	for i, arg := range args {
		args[i] = t.reverse(arg, done)
	}
	switch r = e; n.op {
	case opConcat:
		r = Empty
		for rest := e; rest != Empty; {
			var first Expr
			first, rest = t.split(rest)
			r = t.concat(t.reverse(first, done), r)
		}
	case opRepeat:
		r = t.Repeat(t.reverse(n.a, done), int(n.lo), int(n.hi))
	case opNot:
		r = t.Not(t.reverse(n.a, done))
	case opOr:
		r = t.Or(args...)
	case opAnd:
		r = t.And(args...)
	}
	done[e] = r
	return r
}

// reversed returns an automaton that reads the words of a finished exploration from the right.
func (x *explorer) reversed() *NFA {
	start, final := ir.State(len(x.states)), []ir.State{0}
	var edges []Edge
	for _, e := range x.edges {
		edges = append(edges, Edge{e.To, e.From, e.Label})
		if _, ok := slices.BinarySearch(x.final, e.To); ok {
			edges = append(edges, Edge{start, e.From, e.Label})
		}
	}
	if slices.Contains(x.final, 0) {
		final = append(final, start)
	}
	return x.trim(len(x.states)+1, start, final, edges)
}

// Uncount takes the counts off each repeat that e is, or is an intersection with, if it would need more than so many
// states and its rounds all have one length. The words of e are those of the result that have from least to most characters.
func (t *Table) Uncount(e Expr, states int64) (rest Expr, least, most int64) {
	operands := slices.Clone(t.conjuncts(e))
	most = math.MaxInt64
	for i, operand := range operands {
		n := t.nodes[operand]
		round := t.nodes[n.a]
		if n.op != opRepeat || !round.plain() || round.least != round.most || round.most == Unbounded {
			continue
		}
		lo, hi := int64(n.lo)*int64(round.most), int64(n.hi)*int64(round.most)
		if n.hi == Unbounded {
			hi = math.MaxInt64
		}
		if lo > states || hi > states && n.hi != Unbounded {
			operands[i], least, most = t.Repeat(n.a, 0, Unbounded), max(least, lo), min(most, hi)
		}
	}
	return t.And(operands...), least, most
}
