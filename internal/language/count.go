package language

import (
	"context"
	"iter"
	"math/big"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// Count yields the number of words of each length from 0 to maxLength. It ends
// early once it is sure that no word is left. That is after the longest word, or
// at once for an empty language, unless the proof is hard: then zeros come first.
// An error is the last thing it yields.
func Count(ctx context.Context, m *ir.Model, maxLength int) iter.Seq2[*big.Int, error] {
	return explore(ctx, m, func(a *automaton, yield func(*big.Int) bool) error { return a.count(maxLength, yield) })
}

// explore makes an iterator of a walk through the automaton of m.
func explore[T any](ctx context.Context, m *ir.Model, walk func(*automaton, func(T) bool) error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		l, err := open(ctx, m)
		var a *automaton
		if err == nil {
			a, err = newAutomaton(l)
		}
		if err == nil {
			err = walk(a, func(item T) bool { return yield(item, nil) })
		}
		if err != nil {
			var none T
			yield(none, err)
		}
	}
}

// tally is how many prefixes of one length lead to a state.
type tally struct {
	*state
	prefixes *big.Int
}

// counter goes through the layers of the automaton: the states for each length in turn.
type counter struct {
	*automaton
	layer []tally
	cut   bool // some state was dropped only because its words are too long
	crowd int  // the size of a layer that is worth weeding
}

// smallCrowd is the size up to which a layer is never weeded.
const smallCrowd = 32

func (a *automaton) count(maxLength int, yield func(*big.Int) bool) error {
	if a.start == a.dead {
		return nil
	}
	c := &counter{automaton: a, layer: []tally{{a.start, big.NewInt(1)}}, crowd: smallCrowd}
	// Zeros are held back until it is known whether a word comes after them.
	told, gap := 0, longGap
	for length := 0; length <= maxLength; length++ {
		if length > 0 {
			if err := c.extend(maxLength - length); err != nil {
				return err
			}
		}
		words, err := c.words()
		switch {
		case err != nil:
			return err
		case words.Sign() > 0:
			gap = longGap
		case length-told < gap && length < maxLength && !c.spent():
			continue
		default:
			if over, err := c.over(length); over || err != nil {
				return err
			}
			gap = min(2*gap, maxGap)
		}
		for ; told < length; told++ {
			if !yield(new(big.Int)) {
				return nil
			}
		}
		if told++; !yield(words) || length == maxLength {
			break
		}
	}
	return nil
}

// maxGap is the most zeros that are held back.
const maxGap = 1 << 16

func (c *counter) spent() bool { return len(c.layer) == 0 && !c.cut }

// over reports whether it is sure that no word is longer than length, which has none.
func (c *counter) over(length int) (bool, error) {
	if c.spent() || c.plain() {
		return c.spent(), nil
	}
	h, err := c.consult(c.start, length, endless)
	return h == none, err
}

func (c *counter) words() (*big.Int, error) {
	sum := new(big.Int)
	for _, t := range c.layer {
		if ok, err := c.accepts(t.state); err != nil {
			return nil, err
		} else if ok {
			sum.Add(sum, t.prefixes)
		}
	}
	return sum, c.ctx.Err()
}

// extend moves on by one letter, after which room more may follow.
func (c *counter) extend(room int) error {
	c.tidy(work.LimitsOf(c.ctx))
	var next []tally
	place, size := make(map[*state]int, len(c.layer)), 0
	var product, factor big.Int
	for _, t := range c.layer {
		for letter, class := range c.model.Alphabet {
			s, err := c.after(t.state, ir.Letter(letter))
			if err != nil {
				return err
			}
			i, ok := place[s]
			if !ok {
				if ok, err = c.promising(s, room); err != nil {
					return err
				} else if !ok {
					c.cut = c.cut || s != c.dead
					continue
				}
				i, next, size = len(next), append(next, tally{s, new(big.Int)}), size+s.size()
				place[s] = i
				if err := c.meter.Grow(size, "configurations for the prefixes of one length"); err != nil {
					return err
				}
			}
			more := t.prefixes
			if n := class.Size(); n > 1 {
				more = product.Mul(more, factor.SetInt64(int64(n)))
			}
			next[i].prefixes.Add(next[i].prefixes, more)
		}
	}
	if c.layer = next; len(next) > c.crowd && room > 0 && !c.plain() {
		return c.weed()
	}
	return nil
}

// promising reports whether s may have a continuation of at most room letters.
// Opaque states never merge, so for them it is worth an exact answer.
func (c *counter) promising(s *state, room int) (bool, error) {
	switch {
	case s == c.dead || s.fewest > room:
		return false, nil
	case s.set != nil || room == 0:
		return true, nil
	}
	return c.continues(s, 0, room)
}

// weed drops states that the counters keep from ever leading to a word. The test
// is costly, so it goes on only while a good part of those tested are dropped.
func (c *counter) weed() error {
	kept, credit := c.layer[:0], 2
	for _, t := range c.layer {
		if t.set != nil && credit > 0 {
			h, err := c.consult(t.state, 0, endless)
			if err != nil {
				return err
			}
			if h == none {
				credit += 2
				continue
			}
			credit--
		}
		kept = append(kept, t)
	}
	c.layer, c.crowd = kept, max(smallCrowd, 3*len(kept))
	return nil
}
