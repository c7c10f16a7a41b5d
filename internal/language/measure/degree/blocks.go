package degree

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// slot numbers the places of a word where pumps may write, from 1. A sign opens
// the next slot unless the word is already in its phase. The number 0 is no slot.
type slot int32

// stretch is a periodic stretch that is being read: the slot that began it, and its phase.
type stretch struct {
	slot  slot
	phase phase
}

// cutter is the flat.Reader that cuts a signed word into blocks.
//
// A block goes on as long as its period does, even through the signs of other roots: the
// pumps of those may go unused. Then the block of the latest slot takes over, if it is still unbroken.
type cutter struct {
	*signed
	ctx context.Context
	err error
	// slots is the last slot. With overflow, a word that needs more opens one that has no phase.
	slots    slot
	overflow bool

	states []cut
	index  map[cut]flat.State
	steps  []step // by mark
	marks  map[move]flat.Mark
}

// cut is a state of the cutter.
type cut struct{ latest, block stretch }

type move struct {
	from flat.State
	by   ir.Letter
}

// step is an edge of the cutter.
type step struct {
	to     flat.State
	length num.Int
	opens  bool // a slot
}

func (c *cutter) End(flat.State) (flat.Mark, bool) { return flat.NoMark, true }

func (c *cutter) Read(from flat.State, a ir.Letter) (flat.State, flat.Mark, bool) {
	mark, known := c.marks[move{from, a}]
	if !known {
		at := c.states[from]
		next, err := c.follow(at, c.letters[a])
		if c.err = cmp.Or(c.err, err); c.err != nil || next.latest.slot > c.slots && !c.overflow {
			return 0, flat.NoMark, false
		}
		to, known := c.index[next]
		if !known {
			to = flat.State(len(c.states))
			c.index[next], c.states = to, append(c.states, next)
		}
		mark = flat.Mark(len(c.steps))
		c.marks[move{from, a}], c.steps = mark, append(c.steps, step{to, c.letters[a].word.Len(), next.latest.slot > at.latest.slot})
	}
	return c.steps[mark].to, mark, true
}

func (c *cutter) follow(at cut, l letter) (cut, error) {
	var err, blockErr error
	var same bool
	if l.sign == noPhase {
		at.latest.phase, err = c.after(c.ctx, at.latest.phase, l.word)
		at.block.phase, blockErr = c.after(c.ctx, at.block.phase, l.word)
	} else if same, err = c.same(c.ctx, at.latest.phase, l.sign); !same {
		at.latest = stretch{at.latest.slot + 1, l.sign}
	}
	switch {
	case at.latest.slot > c.slots:
		at = cut{latest: stretch{slot: c.slots + 1}}
	case at.block.phase == noPhase && at.latest.phase == noPhase:
		at.block = stretch{}
	case at.block.phase == noPhase:
		at.block = at.latest
	}
	return at, cmp.Or(err, blockErr)
}

// opened returns the last slot that has been opened so far.
func (c *cutter) opened() int {
	return int(slices.MaxFunc(c.states, func(p, q cut) int { return cmp.Compare(p.latest.slot, q.latest.slot) }).latest.slot)
}

// blocks is a signed grammar times the cutter. Each production knows to which slots and blocks it adds letters.
type blocks struct {
	*explorer
	cutter          *cutter
	product         *flat.Product
	bySlot, byBlock lengths
}

// lengths has, by production, the letters that it adds to each stretch. A stretch has the number of its first slot.
type lengths []num.Vec[slot]

func (s *signed) blocks(ctx context.Context, slots int, overflow bool) (*blocks, error) {
	c := &cutter{
		signed: s, ctx: ctx, slots: slot(slots), overflow: overflow,
		states: []cut{{}}, index: map[cut]flat.State{{}: 0}, marks: map[move]flat.Mark{},
	}
	product, err := flat.Multiply(ctx, s.g, c)
	if err = cmp.Or(c.err, err); err != nil {
		return nil, err
	}
	b := &blocks{cutter: c, product: product}
	for _, vector := range product.Vectors {
		b.bySlot = append(b.bySlot, c.lengths(vector, func(at cut) slot { return at.latest.slot }))
		byBlock := c.lengths(vector, func(at cut) slot { return at.block.slot })
		b.byBlock = append(b.byBlock, slices.DeleteFunc(byBlock, func(t num.Term[slot]) bool { return t.At == 0 }))
	}
	b.explorer, err = newExplorer(ctx, product.Grammar)
	return b, err
}

// lengths sums the letters of some steps by the stretch that they are read in.
func (c *cutter) lengths(vector flat.Vector, of func(cut) slot) (sum num.Vec[slot]) {
	for _, t := range vector {
		s := c.steps[t.At]
		sum = append(sum, num.Term[slot]{At: of(c.states[s.to]), Coef: s.length.Mul(t.Coef)})
	}
	return num.Collect(sum)
}

// opening is the need for a word with at least n slots.
func (b *blocks) opening(n int) need {
	marks := make([]bool, len(b.product.Vectors))
	for id, vector := range b.product.Vectors {
		marks[id] = slices.ContainsFunc(vector, func(t num.Term[flat.Mark]) bool {
			s := b.cutter.steps[t.At]
			return s.opens && b.cutter.states[s.to].latest.slot == slot(n)
		})
	}
	return using(marks)
}
