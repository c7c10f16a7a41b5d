package machine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Scheme is a run with loops. It stands for accepting runs for every n ≥ 0.
type Scheme struct {
	Blocks []Block `json:"blocks"`
	// Bound has the values of ir.Run.Bound.
	Bound []Affine `json:"bound,omitempty"`
}

// Block is one path that fires once, or cycles at one state that fire in any order, each so many times.
//
// Cycles may only push. A later block then has a cycle, or an empty path, for each of them, which
// pops what that has pushed. They fire in the opposite order, and the stack below is out of reach in between.
type Block []Path

// Path is rules, the word that they read, and how often they fire.
type Path struct {
	Rules []ir.RuleID `json:"rules"`
	Word  []ir.Letter `json:"word,omitempty"`
	Times Affine      `json:"times"`
}

// Affine is the first number, plus n times the second.
type Affine [2]num.Int

// Once is the times of a path that is no loop.
var Once = Affine{num.One}

// Grows reports whether a depends on n.
func (a Affine) Grows() bool { return !a[1].IsZero() }

func (a Affine) equal(b Affine) bool { return a[0].Equal(b[0]) && a[1].Equal(b[1]) }

// plus returns a + k·b.
func (a Affine) plus(k num.Int, b Affine) Affine {
	return Affine{a[0].Add(k.Mul(b[0])), a[1].Add(k.Mul(b[1]))}
}

// within reports whether a has the values of a range for every n.
func (a Affine) within(r Range) bool {
	return r.Has(a[0]) && (r.Least == -Infinity || a[1].Sign() >= 0) && (r.Most == Infinity || a[1].Sign() <= 0)
}

var naturals = Range{AnyPhase, 0, Infinity}

// Plain reports whether the block is one path that fires once.
func (b Block) Plain() bool { return len(b) == 1 && b[0].Times.equal(Once) }

// replay is a configuration for every n.
type replay struct {
	m      *Machine
	state  ir.State
	values []Affine // by quantity
	turns  []int    // by quantity; a counter is falling after an odd number
	stack  []frame
}

// frame is a symbol on the stack, or all that a block of cycles has pushed.
type frame struct {
	symbol ir.StackSymbol
	block  Block
	moves  []Move
}

// Check returns an error unless all runs of the scheme are accepting. Its time does not depend on how often the loops fire.
func (s *Scheme) Check(ctx context.Context, m *Machine) error {
	r := replay{m: m, state: m.ends[Forward].States[0], values: make([]Affine, m.Bounded), turns: make([]int, m.Bounded)}
	size := work.NewTotal(ctx, "operations in a run with loops")
	for i, b := range s.Blocks {
		moves, err := r.summarize(b, size)
		switch {
		case err != nil:
		case b.Plain():
			err = r.fire(&moves[0])
		default:
			err = errors.Join(r.loop(b, moves), r.loopStack(b, moves))
		}
		if err != nil {
			return fmt.Errorf("block %d: %w", i+1, err)
		}
	}
	formula, unknowns := timeline.Restate(m.Model, size)
	switch _, final := slices.BinarySearch(m.ends[Backward].States, r.state); {
	case size.Err() != nil:
		return size.Err()
	case !final:
		return errors.New("the run does not end in a final state")
	case len(r.stack) > 0:
		return errors.New("the stack is not empty at the end")
	case len(s.Bound) > unknowns || slices.ContainsFunc(s.Bound, func(a Affine) bool { return !a.within(naturals) }):
		return fmt.Errorf("the acceptance condition takes %d natural numbers", unknowns)
	case !always(formula, true, slices.Concat(r.values[:len(m.Model.Counters)], s.Bound, make([]Affine, unknowns))):
		return errors.New("the counters' last values do not satisfy the acceptance condition")
	}
	return nil
}

// summarize returns the move of each path of a block.
func (r *replay) summarize(b Block, size *work.Total) ([]Move, error) {
	moves := make([]Move, len(b))
	for i, p := range b {
		word := p.Word
		for _, id := range p.Rules {
			if !r.m.hasRule(id) {
				return nil, fmt.Errorf("there is no rule %d", id)
			}
			rule := &r.m.Model.Rules[id]
			n := max(len(rule.Word), min(len(rule.OneOf), 1))
			if n > len(word) || !slices.Equal(rule.Word, word[:n]) && (len(rule.OneOf) == 0 || !slices.Contains(rule.OneOf, word[0])) {
				return nil, fmt.Errorf("%s does not read the word's next letters", r.m.describe(id))
			}
			if word = word[n:]; !size.Grow((len(rule.Ops) + len(rule.Effect)) * (1 + (p.Times[0].BitLen()+p.Times[1].BitLen())/linear.BlockBits)) {
				return nil, size.Err()
			}
		}
		if moves[i] = (Move{From: r.state, To: r.state}); len(p.Rules) > 0 {
			moves[i] = r.m.Compose(p.Rules...)
		}
		if len(word) > 0 || moves[i].Never || moves[i].From != r.state || !p.Times.within(naturals) {
			return nil, fmt.Errorf("path %d cannot fire there, or not with that word", i+1)
		}
	}
	return moves, nil
}

func (r *replay) blocked(q Quantity) error {
	if int(q) < len(r.m.Model.Counters) {
		return fmt.Errorf("counter %q does not allow it", r.m.Model.Counters[q])
	}
	return errStack
}

var errStack = errors.New("the stack does not allow it")

// turn counts the reversals of a touch.
func (r *replay) turn(t *Touch) error {
	turns := &r.turns[t.Quantity]
	if t.First != 0 && (t.First < 0) != (*turns%2 == 1) {
		*turns++
	}
	if *turns += t.Turns; *turns > r.m.Model.Reversals {
		return fmt.Errorf("counter %q reverses more than %d times", r.m.Model.Counters[t.Quantity], r.m.Model.Reversals)
	}
	return nil
}

func (r *replay) fire(move *Move) error {
	for i := range move.Touches {
		t := &move.Touches[i]
		if !r.values[t.Quantity].within(t.Needs) {
			return r.blocked(t.Quantity)
		}
		if err := r.turn(t); err != nil {
			return err
		}
		r.values[t.Quantity] = r.values[t.Quantity].plus(t.Change, Once)
	}
	if !r.hasOnTop(move.Pops) {
		return errStack
	}
	r.state, r.stack = move.To, r.stack[:len(r.stack)-len(move.Pops)]
	for _, symbol := range move.Pushes {
		r.stack = append(r.stack, frame{symbol: symbol})
	}
	return nil
}

func (r *replay) hasOnTop(symbols []ir.StackSymbol) bool {
	for i, symbol := range symbols {
		if at := len(r.stack) - 1 - i; at < 0 || r.stack[at].block != nil || r.stack[at].symbol != symbol {
			return false
		}
	}
	return true
}

// loop fires cycles on the counters. Each reversal-bounded one must move one way only, and then
// has what a cycle needs all the time if it does when that cycle goes first, and when it goes last.
func (r *replay) loop(b Block, moves []Move) error {
	way := map[Quantity]int{}
	for i := range moves {
		for _, t := range moves[i].Touches {
			if t.Turns > 0 || t.First*way[t.Quantity] < 0 {
				return fmt.Errorf("the loops move counter %q both ways", r.m.Model.Counters[t.Quantity])
			} else if t.First != 0 {
				way[t.Quantity] = t.First
			}
		}
	}
	each := func(do func(t *Touch, times Affine) error) error {
		for i := range moves {
			for j := range moves[i].Touches {
				if t := &moves[i].Touches[j]; int(t.Quantity) < len(r.m.Model.Counters) {
					if err := do(t, b[i].Times); err != nil {
						return err
					}
				}
			}
		}
		return nil
	}
	needs := func(t *Touch, value Affine) error {
		if !value.within(t.Needs) || way[t.Quantity] != 0 && t.Needs.Most < Infinity {
			return r.blocked(t.Quantity)
		}
		return nil
	}
	first := each(func(t *Touch, _ Affine) error {
		if way[t.Quantity] < 0 {
			return nil
		}
		return needs(t, r.values[t.Quantity])
	})
	all := each(func(t *Touch, times Affine) error {
		r.values[t.Quantity] = r.values[t.Quantity].plus(t.Change, times)
		return r.turn(t)
	})
	last := each(func(t *Touch, _ Affine) error {
		if way[t.Quantity] >= 0 {
			return nil
		}
		return needs(t, r.values[t.Quantity].plus(t.Change.Neg(), Once))
	})
	if slices.ContainsFunc(moves, func(move Move) bool { return move.To != r.state }) {
		return errors.New("a loop is no cycle")
	}
	return cmp.Or(first, all, last)
}

// loopStack fires cycles on the stack. They all leave it as it is, or only push, or pop what an earlier block has pushed.
func (r *replay) loopStack(b Block, moves []Move) error {
	changes := func(move Move) bool { return !Undoes(move.Pops, move.Pushes) || !r.hasOnTop(move.Pops) }
	top := len(r.stack) - 1
	switch {
	case !slices.ContainsFunc(moves, changes):
		return nil
	case !slices.ContainsFunc(moves, func(move Move) bool { return len(move.Pops) > 0 }):
		r.stack = append(r.stack, frame{block: b, moves: moves})
		return nil
	case top < 0 || len(r.stack[top].block) != len(b):
		return errStack
	}
	for i, opener := range r.stack[top].moves {
		if len(moves[i].Pushes) > 0 || !Undoes(moves[i].Pops, opener.Pushes) || !b[i].Times.equal(r.stack[top].block[i].Times) {
			return errStack
		}
	}
	r.stack = r.stack[:top]
	return nil
}

// always reports whether a formula is sure to have a truth value for every n.
func always(f *ir.Formula, holds bool, values []Affine) bool {
	has := func(arg *ir.Formula) bool { return always(arg, holds, values) }
	switch {
	case f.Op == ir.Not:
		return always(f.Args[0], !holds, values)
	case f.Op == ir.Or && holds, f.Op == ir.And && !holds:
		return slices.ContainsFunc(f.Args, has)
	case f.Op == ir.Or, f.Op == ir.And:
		return !slices.ContainsFunc(f.Args, func(arg *ir.Formula) bool { return !has(arg) })
	}
	a := Affine{f.Term.Const}
	for _, t := range f.Term.Terms {
		a = a.plus(t.Coef, values[t.At])
	}
	positive, negative := a.within(Range{AnyPhase, 1, Infinity}), a.within(Range{AnyPhase, -Infinity, -1})
	switch {
	case f.Op == ir.Divisible:
		return a[1].Mod(f.Modulus).IsZero() && a[0].Mod(f.Modulus).IsZero() == holds
	case f.Op == ir.Equal && holds:
		return a.equal(Affine{})
	case holds:
		return a.within(Range{AnyPhase, -Infinity, 0})
	}
	return positive || negative && f.Op == ir.Equal
}

// Loops returns a grammar with a nonterminal for each block, and a loop there for each of its paths that fires more often as n grows.
// Every word that the loops of one nonterminal write is a factor of an accepted word.
func (s *Scheme) Loops(alphabet ir.Alphabet) *ir.CFG {
	g := &ir.CFG{Alphabet: alphabet, Nonterminals: len(s.Blocks)}
	for i, b := range s.Blocks {
		for _, p := range b {
			if p.Times.Grows() {
				g.Productions = append(g.Productions, production(ir.Nonterminal(i), p.Word, ir.Nonterminal(i)))
			}
		}
	}
	return g
}
