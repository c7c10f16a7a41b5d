package testmodel

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// The caps of the simulator.
const (
	maxValue          = 24
	maxStack          = 10
	maxConfigurations = 20_000
)

// Words returns words of m with at most maxLen letters, shortest first and then
// in the order of the alphabet. It tries all runs within some caps. If complete
// is false it has met a cap, and may have missed words.
func Words(m *ir.Model, maxLen int) (words [][]ir.Letter, complete bool) {
	s := simulate(m, maxLen, false)
	for i, c := range s.queue {
		if s.ends[i] && s.satisfied(c.values) {
			words = append(words, c.word)
		}
	}
	slices.SortFunc(words, func(u, v []ir.Letter) int { return cmp.Or(len(u)-len(v), slices.Compare(u, v)) })
	return slices.CompactFunc(words, slices.Equal), s.complete
}

// simulate visits the configurations. If traced, it tells more of them apart, and keeps the steps between them.
func simulate(m *ir.Model, maxLen int, traced bool) *simulator {
	s := &simulator{m: m, maxLen: maxLen, complete: true, seen: map[string]int{}}
	start := configuration{values: make([]num.Int, len(m.Counters)), turns: make([]int32, len(m.Counters))}
	if traced {
		start.rounds, s.before = make([]int32, 2*len(m.Counters)), map[int][]int{}
	}
	switch {
	case m.Kind.IsGrammar():
		start.stack = []int32{int32(m.Start)}
	case m.Kind == ir.KindIntersection:
		start.states = s.startsOf(0)
	default:
		start.states = []ir.State{m.Automata[0].Start}
	}
	s.visit(start)
	for i := 0; i < len(s.queue); i++ {
		var ends bool
		switch c := s.queue[i]; {
		case m.Kind.IsGrammar():
			ends = s.derive(c)
		case m.Kind == ir.KindIntersection:
			ends = s.stepGroup(c)
		default:
			ends = s.step(c)
		}
		s.ends = append(s.ends, ends)
	}
	return s
}

type configuration struct {
	word   []ir.Letter // read so far
	group  int
	states []ir.State
	stack  []int32 // stack symbols, or the grammar symbols still to derive; the top last
	values []num.Int
	turns  []int32 // reversals so far, so even while a counter rises
	rounds []int32 // if traced: Configuration.Rises, and then Configuration.Falls
}

func (c configuration) clone() configuration {
	return configuration{slices.Clone(c.word), c.group, slices.Clone(c.states), slices.Clone(c.stack), slices.Clone(c.values), slices.Clone(c.turns), slices.Clone(c.rounds)}
}

func appendList[T ~int32](key []byte, list []T) []byte {
	key = binary.AppendUvarint(key, uint64(len(list)))
	for _, n := range list {
		key = binary.AppendVarint(key, int64(n))
	}
	return key
}

type simulator struct {
	m        *ir.Model
	maxLen   int
	complete bool
	seen     map[string]int // the places in queue
	queue    []configuration
	ends     []bool        // for those that have been left: whether a run may stop there, whatever the counters hold
	before   map[int][]int // if traced: the configurations that lead to each
}

func (s *simulator) visit(c configuration) {
	length := len(c.word)
	for _, symbol := range c.stack {
		if ir.Symbol(symbol).IsLetter() {
			length++
		}
	}
	key := appendList(appendList(appendList(appendList([]byte{byte(c.group)}, c.word), c.states), c.stack), c.turns)
	key = appendList(key, c.rounds)
	large := false
	for _, n := range c.values {
		key, large = append(n.Append(key), ' '), large || num.Of(maxValue).Less(n.Abs())
	}
	at, seen := s.seen[string(key)]
	switch {
	case length > s.maxLen:
		return
	case seen:
	case large || len(c.stack) > maxStack || len(s.queue) == maxConfigurations:
		s.complete = false
		return
	default:
		at = len(s.queue)
		s.seen[string(key)], s.queue = at, append(s.queue, c)
	}
	if s.before != nil {
		s.before[at] = append(s.before[at], len(s.ends))
	}
}

// derive visits what follows a sentential form, and reports whether it is a word.
func (s *simulator) derive(c configuration) bool {
	top := len(c.stack) - 1
	if top < 0 {
		return true
	}
	symbol := ir.Symbol(c.stack[top])
	c.stack = c.stack[:top]
	if symbol.IsLetter() {
		c.word = append(slices.Clip(c.word), symbol.Letter())
		s.visit(c)
		return false
	}
	for _, p := range s.m.Productions {
		if p.Head == symbol.Nonterminal() {
			next := c.clone()
			for _, x := range slices.Backward(p.Body) {
				next.stack = append(next.stack, int32(x))
			}
			p.Effect.AddTo(next.values, num.One)
			s.visit(next)
		}
	}
	return false
}

// step visits what follows a machine's configuration, and reports whether it may stop there.
func (s *simulator) step(c configuration) bool {
	for _, r := range s.m.Rules {
		if r.From != c.states[0] {
			continue
		}
		next := c.clone()
		if slices.ContainsFunc(r.Ops, func(op ir.Op) bool { return !s.apply(&next, op) }) {
			continue
		}
		next.states[0] = r.To
		next.countRounds(r.Ops)
		r.Effect.AddTo(next.values, num.One)
		if len(r.OneOf) == 0 {
			next.word = slices.Concat(c.word, r.Word)
			s.visit(next)
		}
		for _, a := range r.OneOf {
			next.word = append(slices.Clip(c.word), a)
			s.visit(next)
		}
	}
	return len(c.stack) == 0 && slices.Contains(s.m.Automata[0].Final, c.states[0])
}

func (s *simulator) apply(c *configuration, op ir.Op) bool {
	switch op.Kind {
	case ir.Push:
		c.stack = append(c.stack, int32(op.Symbol))
		return true
	case ir.Pop:
		top := len(c.stack) - 1
		if top < 0 || c.stack[top] != int32(op.Symbol) {
			return false
		}
		c.stack = c.stack[:top]
		return true
	case ir.Zero, ir.NonZero:
		return c.values[op.Counter].IsZero() == (op.Kind == ir.Zero)
	}
	change, parity := 1, int32(0)
	if op.Kind == ir.Dec {
		change, parity = -1, 1
	}
	if c.turns[op.Counter]%2 != parity {
		c.turns[op.Counter]++
	}
	c.values[op.Counter] = c.values[op.Counter].Add(num.Of(change))
	return c.values[op.Counter].Sign() >= 0 && int(c.turns[op.Counter]) <= s.m.Reversals
}

func (s *simulator) automataOf(group int) []ir.Automaton {
	if group == len(s.m.Groups) {
		return nil
	}
	return s.m.Automata[s.m.Groups[group].First:s.m.Groups[group].End]
}

func (s *simulator) startsOf(group int) (states []ir.State) {
	for _, a := range s.automataOf(group) {
		states = append(states, a.Start)
	}
	return states
}

// stepGroup is step for an intersection.
func (s *simulator) stepGroup(c configuration) bool {
	if c.group == len(s.m.Groups) {
		return true
	}
	automata := s.automataOf(c.group)
	var move func(next configuration, i int, letter ir.Letter)
	move = func(next configuration, i int, letter ir.Letter) {
		if i == len(automata) {
			next.word = append(next.word, letter)
			s.visit(next)
			return
		}
		for _, r := range s.m.Rules[automata[i].First:automata[i].End] {
			if r.From == c.states[i] && (slices.Contains(r.Word, letter) || slices.Contains(r.OneOf, letter)) {
				moved := next.clone()
				moved.states[i] = r.To
				r.Effect.AddTo(moved.values, num.One)
				move(moved, i+1, letter)
			}
		}
	}
	for letter := range s.m.Alphabet {
		move(c, 0, ir.Letter(letter))
	}
	for i, a := range automata {
		if !slices.Contains(a.Final, c.states[i]) {
			return false
		}
	}
	next := c.clone()
	next.group, next.states = c.group+1, s.startsOf(c.group+1)
	s.visit(next)
	return false
}
