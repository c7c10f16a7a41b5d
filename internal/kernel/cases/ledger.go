package cases

import (
	"context"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
)

// blockBits is how many bits of a number count as one thing towards the size limit.
const blockBits = 256

// ledger meters the numbers that a step stores. One long weight in a short
// certificate can give every production a cost of that length.
type ledger struct {
	ctx    context.Context
	meter  *work.Meter
	blocks int
}

func newLedger(ctx context.Context) ledger { return ledger{ctx: ctx, meter: work.NewMeter(ctx)} }

// add counts n, and polls the context: at once after a long number, which may have been slow to compute.
func (l *ledger) add(n num.Int) error {
	blocks := n.BitLen() / blockBits
	l.blocks += blocks
	if err := l.meter.Grow(l.blocks, "blocks of 256 bits in costs"); err != nil || blocks == 0 {
		return err
	}
	return l.ctx.Err()
}

// Size measures the memory that c may hold, in things that count towards the size limit.
func (c *Case) Size() int {
	size := len(c.Grammar.Productions) + c.Budget.BitLen()/blockBits
	for _, need := range c.Needs {
		size += 1 + len(need)/16
	}
	for _, cost := range c.Cost {
		size += cost.BitLen() / blockBits
	}
	return size
}
