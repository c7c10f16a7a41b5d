package slice

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// Grammar is a context-free grammar whose productions have values in a commutative
// monoid, such as effects on counters. The zero V is neutral. A word is in the language
// if the values in one of its derivations have a sum that is accepted.
type Grammar[V comparable] struct {
	*ir.CFG
	Values  []V // by production
	Plus    func(a, b V) (sum V, fits bool)
	Accepts func(sum V) (bool, error)
	// Viable is false only for a sum that no part of an accepted derivation has.
	Viable func(sum V) bool
}

// ErrValues says that a sum does not fit, or that cycles which write nothing keep making new sums.
var ErrValues = errors.New("the values of a slice cannot be listed")

// maxLength bounds the depth to which union and concat recurse.
const maxLength = 1 << 20

// Slices yields the slices for the lengths from lo to hi. It builds those of each
// nonterminal and value from the shorter ones, by union and concatenation.
func (g Grammar[V]) Slices(ctx context.Context, lo, hi int, yield func(Slice) bool) error {
	t, err := newTable(ctx, g)
	if err != nil {
		return err
	}
	for length := 0; length <= hi; length++ {
		if max(length, lo) > maxLength {
			return &work.Exceeded{What: "letters in a word", Limit: maxLength}
		}
		if err := t.extend(length); err != nil {
			return err
		}
		if length < lo {
			continue
		}
		if s, err := t.accepted(length); err != nil || !yield(s) {
			return err
		}
	}
	return nil
}

// rowID is a row of a table: a nonterminal, with its own number, or what binarisation adds.
type rowID int32

// row has the slices of a nonterminal, of the tail of a body, or of a set of letters.
type row[V comparable] struct {
	rules    []rule[V]
	cells    []cell[V] // by rising length, and none empty
	shortest int       // no cell is shorter
	around   int       // the fewest letters around it in a word of the start
}

// rule says that a row has the words of left followed by those of right, with one more value.
type rule[V comparable] struct {
	left, right rowID
	value       V
}

// cell has a row's words of one length, apart by the value of their derivations.
type cell[V comparable] struct {
	length int
	parts  []part[V]
}

type part[V comparable] struct {
	value V
	words Node
}

func (r *row[V]) at(length int) []part[V] {
	i, ok := slices.BinarySearchFunc(r.cells, length, func(c cell[V], n int) int { return c.length - n })
	if !ok {
		return nil
	}
	return r.cells[i].parts
}

// table is the dynamic program. When it has the words of the start up to some length,
// each row has what fits into those, which for most rows of a large grammar is far less.
type table[V comparable] struct {
	Grammar[V]
	diagram *Diagram
	size    *work.Total
	rows    []row[V]
	// stages orders the rows so that each comes after those whose newest cell it needs.
	// Rows that need each other's, through rules that add no letter, share a stage.
	stages graph.Lists[graph.Component, rowID]
	cyclic []bool // by stage

	// The cell that is being filled.
	place   map[V]int
	values  []V
	pending [][]Node
}

// extend adds the cells that words of the given length need.
func (t *table[V]) extend(length int) error {
	for stage := range graph.Component(t.stages.Len()) {
		members := t.stages.Of(stage)
		for round, changed := 0, true; changed; round++ {
			// Without values, a word needs no more rounds than there are rows.
			if round > 2*len(members)+2 {
				return ErrValues
			}
			changed = false
			for _, id := range members {
				grown, err := t.fill(&t.rows[id], length-t.rows[id].around, round > 0)
				if err != nil {
					return err
				}
				changed = changed || grown && t.cyclic[stage]
			}
		}
	}
	return nil
}

// fill makes the cell of r for a length, and reports whether it has grown.
// Done again, it looks only at the splits of the length that have an empty side.
func (t *table[V]) fill(r *row[V], length int, again bool) (grown bool, err error) {
	if !t.size.Grow(0) || length < r.shortest || len(r.rules) == 0 {
		return false, t.size.Err()
	}
	old := r.at(length)
	for _, p := range old {
		t.add(p.value, p.words)
	}
	for _, rule := range r.rules {
		if err := t.apply(rule, length, again); err != nil {
			return false, err
		}
	}
	parts := make([]part[V], len(t.values))
	for i, v := range t.values {
		parts[i] = part[V]{v, t.diagram.unionAll(t.pending[i])}
		delete(t.place, v)
	}
	t.values = t.values[:0]
	t.size.Grow(len(parts) - len(old))
	if old != nil {
		r.cells = r.cells[:len(r.cells)-1]
	}
	if len(parts) > 0 {
		r.cells = append(r.cells, cell[V]{length, parts})
	}
	return !slices.Equal(old, parts), t.diagram.Err()
}

// apply adds the words that a rule makes, for each split of the length.
func (t *table[V]) apply(r rule[V], length int, again bool) error {
	left, right := &t.rows[r.left], &t.rows[r.right]
	if again {
		if err := t.join(left.at(0), right.at(length), r.value); err != nil {
			return err
		}
		return t.join(left.at(length), right.at(0), r.value)
	}
	sparser := left
	if len(right.cells) < len(left.cells) {
		sparser = right
	}
	for _, c := range sparser.cells {
		split := c.length
		if sparser == right {
			split = length - c.length
		}
		if err := t.join(left.at(split), right.at(length-split), r.value); err != nil || c.length >= length {
			return err
		}
	}
	return nil
}

// join adds each part of left followed by each part of right.
func (t *table[V]) join(left, right []part[V], value V) error {
	t.size.Grow(0)
	for _, a := range left {
		first, firstFits := t.Plus(a.value, value)
		for _, b := range right {
			sum, fits := t.Plus(first, b.value)
			if !fits || !firstFits {
				return ErrValues
			}
			if t.Viable(sum) {
				t.add(sum, t.diagram.concat(a.words, b.words))
			}
			if !t.size.Grow(0) || t.diagram.Err() != nil {
				return cmp.Or(t.size.Err(), t.diagram.Err())
			}
		}
	}
	return t.size.Err()
}

// add notes words for the cell that is being filled.
func (t *table[V]) add(v V, words Node) {
	i, ok := t.place[v]
	if !ok {
		i, t.values = len(t.values), append(t.values, v)
		if t.place[v] = i; i == len(t.pending) {
			t.pending = append(t.pending, nil)
			t.size.Grow(1)
		}
		t.pending[i] = t.pending[i][:0]
	}
	if t.pending[i] = append(t.pending[i], words); len(t.pending[i]) == maxPending {
		t.pending[i] = append(t.pending[i][:0], t.diagram.unionAll(t.pending[i]))
	}
}

// maxPending is the most nodes of one value that wait for their union.
const maxPending = 64

// accepted returns the start's words of a length whose values are accepted.
func (t *table[V]) accepted(length int) (Slice, error) {
	var words []Node
	for _, p := range t.rows[t.Start].at(length) {
		if ok, err := t.Accepts(p.value); err != nil {
			return Slice{}, err
		} else if ok {
			words = append(words, p.words)
		}
	}
	return t.diagram.Slice(t.diagram.unionAll(words), length), t.diagram.Err()
}
