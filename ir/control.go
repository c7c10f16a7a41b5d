package ir

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/num"
)

const (
	noRule RuleID = -1

	noPop  StackSymbol = -1
	bottom StackSymbol = -2 // what is on top of an empty stack; popping it ends the run
)

// control is a machine's automaton with its rules in a simple form. Its states
// are the model's, then exit, then those inside rules.
type control struct {
	model       *Model
	start, exit State
	inside      []RuleID // by state after exit
	pieces      []piece
	counters    []*boundedCounter
	hasStack    bool
}

// piece is a rule or part of one. It pops at most one symbol and then pushes,
// and never increments a counter after decrementing it.
type piece struct {
	from, to State
	rule     RuleID // in a rule's first piece, which reads its word; else noRule
	pop      StackSymbol
	push     []StackSymbol // the top last
	touches  []touch
	effect   Effect // on the model's counters
	reverses bool   // it increments a counter that the piece before it has decremented
}

// touch is what a piece does to one of control.counters.
type touch struct {
	counter int
	ops     []OpKind
}

func (t touch) updates() bool { return slices.Contains(t.ops, Inc) || slices.Contains(t.ops, Dec) }

func (op Op) onStack() bool { return op.Kind == Push || op.Kind == Pop }

func newControl(m *Model) *control {
	a := m.Automata[0]
	c := &control{model: m, start: a.Start, exit: State(len(a.States))}
	c.pieces = make([]piece, 0, len(m.Rules)+len(a.Final))
	index := c.findCounters()
	for id := range m.Rules {
		c.addRule(RuleID(id), index)
	}
	for _, q := range a.Final {
		c.pieces = append(c.pieces, piece{from: q, to: c.exit, rule: noRule, pop: bottom})
	}
	return c
}

// findCounters lists the reversal-bounded counters, and returns each one's place in the list.
func (c *control) findCounters() []int {
	m := c.model
	uses := make([][Push]bool, len(m.Counters))
	for _, r := range m.Rules {
		for _, op := range r.Ops {
			if op.onStack() {
				c.hasStack = true
			} else {
				uses[op.Counter][op.Kind] = true
			}
		}
	}
	index := make([]int, len(m.Counters))
	for i, has := range uses {
		if !slices.Contains(has[:], true) {
			continue
		}
		counter := &boundedCounter{name: m.Counters[i], tested: has[Zero] || has[NonZero], zeroTested: has[Zero]}
		reversals := min(m.Reversals, maxReversals)
		if has[Inc] && has[Dec] {
			counter.rises, counter.falls = reversals/2+1, (reversals+1)/2
		} else if has[Inc] {
			counter.rises = 1
		}
		if m.Accept == nil {
			counter.rises = counter.falls // it has to come back to 0
		}
		index[i], c.counters = len(c.counters), append(c.counters, counter)
	}
	return index
}

// maxReversals keeps modes within their type. It changes no result, since
// either route takes more memory than there is before it gets that far.
const maxReversals = 1 << 30

// addRule cuts a rule into pieces. The stack and the counters do not affect
// each other, so the operations on each are spread over the pieces on their own.
func (c *control) addRule(id RuleID, index []int) {
	r := &c.model.Rules[id]
	var pops, pushes []StackSymbol
	for _, op := range r.Ops {
		switch top := len(pushes) - 1; {
		case op.Kind == Push:
			pushes = append(pushes, op.Symbol)
		case op.Kind != Pop:
		case top < 0:
			pops = append(pops, op.Symbol)
		case pushes[top] == op.Symbol:
			pushes = pushes[:top]
		default:
			return // the rule can never fire
		}
	}
	touches := splitAtReversals(r.Ops, index)
	from, n := r.From, max(len(pops), len(touches), 1)
	for i := range n {
		p := piece{from: from, to: r.To, rule: noRule, pop: noPop}
		if i == 0 {
			p.rule, p.effect = id, r.Effect.Add(c.visibleEffect(r.Ops))
		}
		if i < len(pops) {
			p.pop = pops[i]
		}
		if i < len(touches) {
			p.touches, p.reverses = touches[i], i > 0
		}
		if i < n-1 {
			p.to = c.stateInside(id)
		} else {
			p.push = pushes
		}
		from, c.pieces = p.to, append(c.pieces, p)
	}
}

// splitAtReversals groups ops by counter, and starts a new list at each increment that follows a decrement.
func splitAtReversals(ops []Op, index []int) [][]touch {
	type progress struct {
		list, at int
		falling  bool
	}
	var lists [][]touch
	seen := map[Counter]progress{}
	for _, op := range ops {
		if op.onStack() {
			continue
		}
		p, started := seen[op.Counter]
		if op.Kind == Inc && p.falling {
			p, started = progress{list: p.list + 1}, false
		}
		if !started {
			if p.list == len(lists) {
				lists = append(lists, nil)
			}
			p.at, lists[p.list] = len(lists[p.list]), append(lists[p.list], touch{counter: index[op.Counter]})
		}
		t := &lists[p.list][p.at]
		t.ops, p.falling = append(t.ops, op.Kind), p.falling || op.Kind == Dec
		seen[op.Counter] = p
	}
	return lists
}

// visibleEffect returns what ops add to the counters, if an acceptance condition looks at that.
func (c *control) visibleEffect(ops []Op) Effect {
	if c.model.Accept == nil {
		return nil
	}
	var terms Effect
	for _, op := range ops {
		switch op.Kind {
		case Inc:
			terms = append(terms, num.Term[Counter]{At: op.Counter, Coef: num.One})
		case Dec:
			terms = append(terms, num.Term[Counter]{At: op.Counter, Coef: num.One.Neg()})
		}
	}
	return num.Collect(terms)
}

func (c *control) states() int { return int(c.exit) + 1 + len(c.inside) }

// byState lists the pieces from each state, in the order of what they pop.
func (c *control) byState() graph.Lists[State, pieceID] {
	order := make([]pieceID, len(c.pieces))
	for id := range order {
		order[id] = pieceID(id)
	}
	slices.SortStableFunc(order, func(a, b pieceID) int { return cmp.Compare(c.pieces[a].pop, c.pieces[b].pop) })
	return graph.Group(c.states(), func(add func(State, pieceID)) {
		for _, id := range order {
			add(c.pieces[id].from, id)
		}
	})
}

func (c *control) stateInside(id RuleID) State {
	c.inside = append(c.inside, id)
	return State(c.states() - 1)
}

// ruleAt returns the rule that p is part of.
func (c *control) ruleAt(p *piece) RuleID {
	if p.rule != noRule {
		return p.rule
	}
	return c.inside[p.from-c.exit-1]
}

func (c *control) stateName(q State) string {
	names := c.model.Automata[0].States
	switch {
	case q < c.exit:
		return names[q]
	case q == c.exit:
		return "end"
	}
	r := c.model.Rules[c.inside[q-c.exit-1]]
	return fmt.Sprintf("%s to %s", names[r.From], names[r.To])
}
