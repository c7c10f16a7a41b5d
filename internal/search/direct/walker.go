package direct

import (
	"math"
	"slices"

	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// path is some rules with a word that they read.
type path struct {
	*machine.Move
	rules []ir.RuleID
	word  []ir.Letter
	// repeats says that it is a cycle that can fire many times in one go: it is steady, and leaves the stack as it is.
	repeats bool
}

func (s *solver) newPath(rules []ir.RuleID, word []ir.Letter) *path {
	p := &path{Move: &s.m.Moves[rules[0]], rules: rules, word: word}
	if len(rules) > 1 {
		p.Move = new(s.m.Compose(rules...))
	}
	p.repeats = p.From == p.To && p.Steady() && machine.Undoes(p.Pops, p.Pushes)
	return p
}

// pathOf returns the path of some rules, each with the first word that it reads.
func (s *solver) pathOf(rules ...ir.RuleID) *path {
	if len(rules) == 1 && s.paths[rules[0]] != nil {
		return s.paths[rules[0]]
	}
	var word []ir.Letter
	for _, id := range rules {
		r := &s.m.Model.Rules[id]
		word = append(append(word, r.Word...), r.OneOf[:min(len(r.OneOf), 1)]...)
	}
	p := s.newPath(slices.Clone(rules), word)
	if len(rules) == 1 {
		s.paths[rules[0]] = p
	}
	return p
}

// cyclesAt returns steady cycles at a state: for each rule that leaves it, a shortest one if that is short.
func (s *solver) cyclesAt(state ir.State) []*path {
	if s.cycles == nil {
		s.cycles = make([][]*path, s.m.States)
		s.steady = make([][]ir.RuleID, s.m.States)
		rules, _ := s.m.OnCycles(slices.DeleteFunc(slices.Clone(s.live), func(id ir.RuleID) bool { return !s.m.Moves[id].Steady() }))
		for _, id := range rules {
			s.steady[s.m.Moves[id].From] = append(s.steady[s.m.Moves[id].From], id)
		}
	}
	if s.cycles[state] == nil {
		s.cycles[state] = []*path{}
		for _, id := range s.steady[state] {
			if rules := s.wayBack(id); rules != nil && s.pathOf(rules...).Steady() {
				s.cycles[state] = append(s.cycles[state], s.pathOf(rules...))
			}
		}
	}
	return s.cycles[state]
}

// wayBack returns a shortest cycle of steady rules that starts with a rule, or nil if that is far to seek.
func (s *solver) wayBack(first ir.RuleID) []ir.RuleID {
	type visit struct {
		rule   ir.RuleID
		before int
	}
	visits, seen := []visit{{first, -1}}, map[ir.State]bool{}
	for i := 0; i < min(len(visits), effort.CycleSearch); i++ {
		at := s.m.Moves[visits[i].rule].To
		if s.unpaid += 8; at == s.m.Moves[first].From {
			var rules []ir.RuleID
			for ; i >= 0; i = visits[i].before {
				rules = append(rules, visits[i].rule)
			}
			slices.Reverse(rules)
			return rules
		}
		for _, id := range s.steady[at] {
			if to := s.m.Moves[id].To; to != at && !seen[to] {
				seen[to], visits = true, append(visits, visit{id, i})
			}
		}
	}
	return nil
}

// node is a configuration, as the path that leads to it from another.
type node struct {
	parent *node
	depth  int
	path   *path
	times  num.Int

	state      ir.State
	stack      *cell
	hash, mode uint64   // of the quantities, and of their phases alone
	changes    []change // while the walker is here or below, what they were before; otherwise what they become
}

type change struct {
	quantity machine.Quantity
	reading
}

// reading is the value of a quantity, and how often it has reversed. A counter is falling after an odd number.
type reading struct {
	turns int32
	value num.Int
}

// cell is a stack. nil is the empty one.
type cell struct {
	symbol ir.StackSymbol
	below  *cell
	hash   uint64
}

// way lists the nodes from the root to n.
func (n *node) way() []*node {
	nodes := make([]*node, n.depth+1)
	for ; n != nil; n = n.parent {
		nodes[n.depth] = n
	}
	return nodes
}

// key identifies the configuration, but for collisions. A search that goes by it can miss runs, and proves nothing.
func (n *node) key() uint64 {
	if n.stack == nil {
		return mix(n.hash, uint64(n.state))
	}
	return mix(n.hash^n.stack.hash, uint64(n.state))
}

func mix(a, b uint64) uint64 {
	x := (a+0x9e3779b97f4a7c15)*0xbf58476d1ce4e5b9 ^ b*0x94d049bb133111eb
	return (x ^ x>>31) * 0xd6e8feb86659fd93
}

func (c change) hash() uint64 {
	return mix(mix(uint64(c.quantity), uint64(c.turns)), math.Float64bits(c.value.Float())>>11^math.Float64bits(c.value.Float()))
}

func (c change) phase() uint64 {
	return change{c.quantity, reading{c.turns, num.Of(c.value.Sign())}}.hash()
}

// walker moves through a tree of configurations, and holds the quantities of one.
type walker struct {
	m        *machine.Machine
	at       *node
	readings []reading
}

func (s *solver) newWalker() *walker {
	return &walker{m: s.m, at: &node{state: s.start()}, readings: make([]reading, s.m.Bounded)}
}

func (w *walker) swap(n *node) {
	for i := range n.changes {
		c := &n.changes[i]
		c.reading, w.readings[c.quantity] = w.readings[c.quantity], c.reading
	}
}

// goTo moves to a node, and returns how far that was.
func (w *walker) goTo(n *node) (distance int) {
	var down []*node
	for to := n; to != w.at; distance++ {
		if to.depth > w.at.depth {
			down, to = append(down, to), to.parent
		} else {
			w.swap(w.at)
			w.at = w.at.parent
		}
	}
	for _, next := range slices.Backward(down) {
		w.swap(next)
	}
	w.at = n
	return distance
}

// turnsAfter returns the reversals of a counter after a touch.
func (w *walker) turnsAfter(t *machine.Touch) int {
	turns := int(w.readings[t.Quantity].turns)
	if t.First != 0 && (t.First < 0) != (turns%2 == 1) {
		turns++
	}
	return turns + t.Turns
}

// enables reports whether a move can fire.
func (w *walker) enables(move *machine.Move) bool {
	if move.From != w.at.state || move.Never {
		return false
	}
	for i := range move.Touches {
		if t := &move.Touches[i]; !t.Needs.Has(w.readings[t.Quantity].value) || w.turnsAfter(t) > w.m.Model.Reversals {
			return false
		}
	}
	stack := w.at.stack
	for _, symbol := range move.Pops {
		if stack == nil || stack.symbol != symbol {
			return false
		}
		stack = stack.below
	}
	return true
}

// most returns how often an enabled path can fire in one go, or false if there is no limit.
func (w *walker) most(p *path) (times num.Int, limited bool) {
	if !p.repeats {
		return num.One, true
	}
	for i := range p.Touches {
		if t := &p.Touches[i]; t.First < 0 {
			n := w.readings[t.Quantity].value.Sub(num.Of(t.Needs.Least)).Div(t.Change.Neg()).Add(num.One)
			if !limited || n.Less(times) {
				times, limited = n, true
			}
		}
	}
	return times, limited
}

// fire moves to a new node. The path must be able to fire so often.
func (w *walker) fire(p *path, times num.Int) *node {
	n := &node{parent: w.at, depth: w.at.depth + 1, path: p, times: times, state: p.To, stack: w.at.stack, hash: w.at.hash, mode: w.at.mode}
	for i := range p.Touches {
		if t := &p.Touches[i]; t.First != 0 || !t.Change.IsZero() {
			old := change{t.Quantity, w.readings[t.Quantity]}
			c := change{t.Quantity, reading{int32(w.turnsAfter(t)), old.value.Add(t.Change.Mul(times))}}
			n.changes, n.hash = append(n.changes, c), n.hash+c.hash()-old.hash()
			n.mode += c.phase() - old.phase()
		}
	}
	for range p.Pops {
		n.stack = n.stack.below
	}
	for _, symbol := range p.Pushes {
		c := &cell{symbol: symbol, below: n.stack, hash: mix(0, uint64(symbol))}
		if n.stack != nil {
			c.hash = mix(n.stack.hash, uint64(symbol))
		}
		n.stack = c
	}
	w.swap(n)
	w.at = n
	return n
}

// stays reports whether a cycle can fire on the counters without a change of phase, if their values are large enough.
func (w *walker) stays(p *path) bool {
	return !slices.ContainsFunc(p.Touches, func(t machine.Touch) bool {
		return t.Needs.Phased() && (w.turnsAfter(&t) > int(w.readings[t.Quantity].turns) || (t.Stays&machine.Resting != 0) != w.readings[t.Quantity].value.IsZero())
	})
}
