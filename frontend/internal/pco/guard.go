package pco

import (
	"slices"

	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// guard is a guard of a .pco rule with its negations pushed to the tests.
type guard struct {
	parts []*guard // nil for a test
	all   bool     // all parts must hold, not just one

	counter string
	test    ir.OpKind // Zero or NonZero
}

// A guard is spelled out as alternatives of tests if it has at most so many of each.
const maxWays, maxTests = 16, 64

// readGuard reads operands with && or || between them.
func (p *reader) readGuard(negated bool, depth int) *guard {
	first := p.readGuardOperand(negated, depth)
	connective := p.sc.Tok.Kind
	if connective != scan.And && connective != scan.Or {
		return first
	}
	g := &guard{parts: []*guard{first}, all: (connective == scan.And) != negated}
	for p.sc.Skip(connective) {
		g.parts = append(g.parts, p.readGuardOperand(negated, depth))
	}
	if p.sc.Tok.Kind == scan.And || p.sc.Tok.Kind == scan.Or {
		p.Fail(p.sc.Tok.At, "&& and || are mixed here; add parentheses")
	}
	return g
}

func (p *reader) readGuardOperand(negated bool, depth int) *guard {
	at := p.sc.Tok.At
	p.guards++
	p.Grow(at, p.guards, "parts of guards")
	p.Nest(at, depth)
	if p.sc.Skip('!') {
		return p.readGuardOperand(!negated, depth+1)
	}
	if p.sc.Skip('(') {
		g := p.readGuard(negated, depth+1)
		p.sc.Expect(')')
		return g
	}
	g := &guard{counter: p.sc.Name("a counter").Text, test: ir.NonZero}
	if (p.sc.Tok.Kind == '=') != negated {
		g.test = ir.Zero
	}
	if !p.sc.Skip('=') && !p.sc.Skip('>') || !p.sc.Tok.IsNumber() || !p.sc.Natural().IsZero() {
		p.Fail(at, `a guard can only test "counter == 0" or "counter > 0"`)
	}
	return g
}

// ways returns lists of tests such that g holds exactly if one list passes, unless that takes too many.
func (p *reader) ways(g *guard) (ways [][]ir.Op, few bool) {
	p.Check(source.Nowhere, p.Meter.Tick())
	if g.parts == nil {
		if c, ok := p.Counters.Find(g.counter); ok {
			return [][]ir.Op{{{Kind: g.test, Counter: c}}}, true
		}
		if g.test == ir.Zero { // a counter that no rule updates is always 0
			return [][]ir.Op{nil}, true
		}
		return nil, true
	}
	if g.all {
		ways = [][]ir.Op{nil}
	}
	for _, part := range g.parts {
		more, few := p.ways(part)
		if !few {
			return nil, false
		}
		if g.all {
			ways = bothWays(ways, more)
		} else {
			ways = append(ways, more...)
		}
		if len(ways) > maxWays || slices.ContainsFunc(ways, func(tests []ir.Op) bool { return len(tests) > maxTests }) {
			return nil, false
		}
	}
	return ways, true
}

// bothWays returns the ways to pass one of left and one of right, without those that contradict themselves.
func bothWays(left, right [][]ir.Op) (ways [][]ir.Op) {
	for _, first := range left {
	pairs:
		for _, second := range right {
			tests := slices.Clone(first)
			for _, test := range second {
				i := slices.IndexFunc(first, func(op ir.Op) bool { return op.Counter == test.Counter })
				if i < 0 {
					tests = append(tests, test)
				} else if first[i] != test {
					continue pairs
				}
			}
			ways = append(ways, tests)
		}
	}
	return ways
}

// network adds silent rules, through new states, that lead from one state to the other exactly if g holds.
func (p *reader) network(at int, g *guard, from, to ir.State) {
	if g.parts == nil {
		ways, _ := p.ways(g)
		for _, tests := range ways {
			p.AddRule(at, ir.Rule{From: from, To: to, Ops: tests})
		}
	}
	for i, part := range g.parts {
		if g.all && i < len(g.parts)-1 {
			middle := p.States.Fresh("guard")
			p.network(at, part, from, middle)
			from = middle
		} else {
			p.network(at, part, from, to)
		}
	}
}
