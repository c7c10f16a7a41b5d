package machine

import (
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Fact says that no accepting run has a configuration of a cube in a state or, with a sum, one that breaks that.
type Fact struct {
	State ir.State
	Cube  Cube
	Sum   *Sum
	// Rank orders the facts. A box sees those up to its horizon.
	Rank int
}

// Facts is a set of facts, indexed for a Box.
type Facts struct {
	m       *Machine
	states  []stateFacts
	entries []entry // from 1
	sums    []indexedSum
	weighed map[Quantity][]weight // the positive weights of natural numbers in the sums that are inequalities
}

type stateFacts struct {
	all    []*Fact
	void   []*Fact    // whose cubes have no bound
	raised []Quantity // whose least value a fact on them alone may raise
	heads  []int32    // by quantity, two lists of entries: the facts on it alone, and the others on it
}

type entry struct {
	fact *Fact
	next int32
}

type indexedSum struct {
	*Fact
	others num.Vec[Quantity] // the terms that are not in Facts.weighed
}

type weight struct {
	sum int
	by  num.Int
}

// NewFacts returns an empty set.
func (m *Machine) NewFacts() *Facts {
	return &Facts{m: m, states: make([]stateFacts, m.States), entries: make([]entry, 1), weighed: map[Quantity][]weight{}}
}

// Add adds a fact, which it keeps.
func (s *Facts) Add(f *Fact) {
	if f.Sum != nil {
		s.addSum(f)
		return
	}
	at := &s.states[f.State]
	if at.all = append(at.all, f); len(f.Cube) == 0 {
		at.void = append(at.void, f)
	} else if at.heads == nil {
		at.heads = make([]int32, 2*s.m.Bounded)
	}
	if len(f.Cube) == 1 && f.Cube[0].Least == 0 {
		at.raised = append(at.raised, f.Cube[0].Quantity)
	}
	for _, b := range f.Cube {
		head := &at.heads[2*int(b.Quantity)+min(len(f.Cube)-1, 1)]
		s.entries, *head = append(s.entries, entry{f, *head}), int32(len(s.entries))
	}
}

func (s *Facts) addSum(f *Fact) {
	sum := indexedSum{Fact: f}
	for _, t := range f.Sum.Weights {
		if f.Sum.Modulus.IsZero() && t.Coef.Sign() > 0 && int(t.At) < s.m.Bounded && s.m.Domain[t.At].Least == 0 {
			s.weighed[t.At] = append(s.weighed[t.At], weight{len(s.sums), t.Coef})
		} else {
			sum.others = append(sum.others, t)
		}
	}
	s.sums = append(s.sums, sum)
}

// At returns the facts with a cube in a state, in the order in which they came.
func (s *Facts) At(state ir.State) []*Fact { return s.states[state].all }

// Box is a cube in a state, which it narrows by facts as unit propagation does.
// With more facts it finds no less, so a proof can leave out those that were not Used.
// A method that reports false has shown that no accepting run has a configuration in it.
type Box struct {
	// Layers are the facts that it uses. Their horizons may change between two uses.
	Layers []Layer
	// Used, if set, hears of the facts that each refutation has needed.
	Used func(*Fact)
	// Work counts the facts and bounds that it has looked at.
	Work int

	m      *Machine
	meter  *work.Meter // if set, b stops narrowing once that has an error
	err    error
	state  ir.State
	ranges []Range
	stamps []uint32 // a range is valid if this is stamp
	queued []uint32 // likewise, for being in the queue
	stamp  uint32
	known  []Quantity // with a valid range
	queue  []Quantity // that have been narrowed, each time
	trail  []inference
	totals []num.Int // by sum
}

// Layer is the facts of a set up to a rank.
type Layer struct {
	*Facts
	Horizon int
}

// inference says that a fact has narrowed a quantity.
type inference struct {
	quantity Quantity
	fact     *Fact
}

// NewBox returns a box that uses some facts.
func (m *Machine) NewBox(layers ...Layer) *Box {
	return &Box{Layers: layers, m: m, ranges: make([]Range, m.Bounded), stamps: make([]uint32, m.Bounded), queued: make([]uint32, m.Bounded)}
}

// Admits makes b a cube in a state, and narrows it.
func (b *Box) Admits(state ir.State, c Cube) bool {
	return b.Enter(state) && b.Narrow(c...) && b.Propagate()
}

// Crosses makes b the configurations from which a move leads into a cube in a direction, and narrows it.
func (b *Box) Crosses(d Direction, move *Move, c Cube) bool {
	if from, _ := move.Span(d); move.Never || !b.Enter(from) {
		return false
	}
	for i := range move.Touches {
		if t := &move.Touches[i]; !b.Narrow(Bound{t.Quantity, t.Guard(d)}) {
			return false
		}
	}
	for _, bound := range c {
		q := bound.Quantity
		if t := move.Touch(q); t == nil && !b.Narrow(bound) {
			return false
		} else if t != nil && (!b.Narrow(Bound{q, t.Across(d.Opposite(), bound.Range)}) || !b.narrow(q, t.Across(d.Opposite(), bound.Meet(t.Across(d, b.Get(q)))))) {
			return false
		}
	}
	return b.Propagate()
}

// Allows reports whether an accepting run may fire a move, as far as the facts on its two sides tell.
func (b *Box) Allows(move *Move) bool {
	return b.Crosses(Forward, move, nil) && b.Crosses(Backward, move, nil)
}

// Enter makes b all configurations in a state.
func (b *Box) Enter(state ir.State) bool {
	if b.stamp++; b.stamp == 0 {
		clear(b.stamps)
		clear(b.queued)
		b.stamp = 1
	}
	b.state, b.known, b.queue, b.trail, b.Work = state, b.known[:0], b.queue[:0], b.trail[:0], b.Work+4
	for _, l := range b.Layers {
		for _, f := range l.states[state].void {
			if f.Rank <= l.Horizon {
				return b.refute(f)
			}
		}
	}
	return true
}

// Get returns the range of a quantity, which may be empty.
func (b *Box) Get(q Quantity) Range {
	if int(q) >= b.m.Bounded {
		return b.m.Domain[q]
	}
	if b.stamps[q] != b.stamp {
		b.stamps[q], b.ranges[q], b.known = b.stamp, b.m.Domain[q], append(b.known, q)
		b.applySingles(q)
	}
	return b.ranges[q]
}

// applySingles narrows a range by the facts on it alone, until none changes it.
func (b *Box) applySingles(q Quantity) {
	for changed := true; changed && !b.stopped(); {
		changed = false
		for _, l := range b.Layers {
			for at := l.head(b.state, 2*int(q)); at != 0 && !b.ranges[q].Empty(); at = l.entries[at].next {
				f, r := l.entries[at].fact, b.ranges[q]
				if b.Work++; f.Rank > l.Horizon || r.Meet(f.Cube[0].Range).Empty() {
					continue
				}
				if r = r.without(f.Cube[0].Range); r != b.ranges[q] {
					b.ranges[q], b.trail, changed = r, append(b.trail, inference{q, f}), true
				}
			}
		}
	}
}

// stopped reports whether the time is up. To narrow less is safe.
func (b *Box) stopped() bool {
	if b.meter != nil && b.err == nil {
		b.err = b.meter.Tick()
	}
	return b.err != nil
}

func (s *Facts) head(state ir.State, list int) int32 {
	if heads := s.states[state].heads; heads != nil {
		return heads[list]
	}
	return 0
}

// Narrow adds bounds.
func (b *Box) Narrow(bounds ...Bound) bool {
	return !slices.ContainsFunc(bounds, func(bound Bound) bool {
		return b.Used != nil && b.excludes(bound) || !b.narrow(bound.Quantity, bound.Range)
	})
}

// excludes reports whether one fact alone refutes a bound, and then tells Used of no other.
func (b *Box) excludes(bound Bound) bool {
	r := bound.Meet(b.m.Domain[bound.Quantity])
	for _, l := range b.Layers {
		for at := l.head(b.state, 2*int(bound.Quantity)); at != 0 && !r.Empty(); at = l.entries[at].next {
			if f := l.entries[at].fact; f.Rank <= l.Horizon && r.Within(f.Cube[0].Range) {
				b.Used(f)
				return true
			}
		}
	}
	return r.Empty()
}

func (b *Box) narrow(q Quantity, r Range) bool {
	before := b.Get(q)
	b.queued[q] = b.stamp
	if b.ranges[q], b.queue, b.Work = before.Meet(r), append(b.queue, q), b.Work+2; b.ranges[q] != before {
		b.applySingles(q)
	}
	return !b.ranges[q].Empty() || b.refute(nil, q)
}

// Propagate narrows b by the facts on the quantities that have changed, and then tries the sums.
func (b *Box) Propagate() bool {
	for i := 0; i < len(b.queue) && !b.stopped(); i++ {
		for _, l := range b.Layers {
			for at := l.head(b.state, 2*int(b.queue[i])+1); at != 0; at = l.entries[at].next {
				if f := l.entries[at].fact; f.Rank <= l.Horizon && !b.apply(f) {
					return false
				}
			}
		}
	}
	return !slices.ContainsFunc(b.Layers, b.breaksSum)
}

// apply takes a fact's last bound out of b, if b is within all its others.
func (b *Box) apply(f *Fact) bool {
	open := -1
	for i, bound := range f.Cube {
		if b.Work++; !b.Get(bound.Quantity).Within(bound.Range) {
			if open >= 0 {
				return true
			}
			open = i
		}
	}
	if open < 0 {
		return b.refute(f)
	}
	q, r := f.Cube[open].Quantity, b.ranges[f.Cube[open].Quantity]
	if !r.Meet(f.Cube[open].Range).Empty() {
		r = r.without(f.Cube[open].Range)
	}
	if r == b.ranges[q] && b.queued[q] == b.stamp { // otherwise a fact on q alone could hide what follows from this one
		return true
	}
	b.trail = append(b.trail, inference{q, f})
	return b.narrow(q, r)
}

func (b *Box) breaksSum(l Layer) bool {
	if len(l.sums) == 0 {
		return false
	}
	for _, q := range l.states[b.state].raised {
		b.Get(q)
	}
	b.totals = append(b.totals[:0], make([]num.Int, len(l.sums))...)
	for _, q := range b.known {
		if least := b.ranges[q].Least; least > 0 {
			for _, w := range l.weighed[q] {
				b.totals[w.sum], b.Work = b.totals[w.sum].Add(w.by.Mul(num.Of(least))), b.Work+1
			}
		}
	}
	for i, s := range l.sums {
		if b.Work++; s.Rank <= l.Horizon && s.Sum.brokenBy(b, b.totals[i], s.others) {
			return !b.refute(s.Fact)
		}
	}
	return false
}

// refute returns false. It tells Used of the fact that b breaks, if there is one, and of those that have narrowed its quantities, or some others.
func (b *Box) refute(f *Fact, others ...Quantity) bool {
	if b.Used == nil {
		return false
	}
	needed := map[Quantity]bool{}
	use := func(f *Fact) {
		b.Used(f)
		for _, bound := range f.Cube {
			needed[bound.Quantity] = true
		}
	}
	for _, q := range others {
		needed[q] = true
	}
	if f != nil {
		use(f)
	}
	for _, step := range slices.Backward(b.trail) {
		if needed[step.quantity] || f != nil && f.Sum != nil && !f.Sum.Weights.Get(step.quantity).IsZero() {
			use(step.fact)
		}
	}
	return false
}

// useAll tells Used of every fact that has narrowed b.
func (b *Box) useAll() { b.refute(nil, b.queue...) }
