package language

import (
	"math/big"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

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

// sweep yields the number of words of each length up to maxLength, and ends early if no state is left.
// It counts the paths through the automaton, all lengths in one pass, and needs only one layer at a time.
func (a *automaton) sweep(maxLength int, yield func(*big.Int) bool) error {
	if a.start == a.dead {
		return nil
	}
	c := &counter{automaton: a, layer: []tally{{a.start, big.NewInt(1)}}, crowd: smallCrowd}
	for length := 0; len(c.layer) > 0 || c.cut; length++ {
		words, err := c.words()
		if err != nil || !yield(words) || length == maxLength {
			return err
		}
		if err := c.extend(maxLength - length - 1); err != nil {
			return err
		}
	}
	return nil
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
			h, err := c.consult(t.followedBy(0, endless))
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
