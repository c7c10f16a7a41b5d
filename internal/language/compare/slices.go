package compare

import (
	"cmp"
	"context"
	"iter"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/language/slice"
)

// How far slices are compared, unless the effort or the user says otherwise.
const (
	shortSlices = 8
	longSlices  = 64
)

// byShortSlices looks among the shortest words, where most differences are.
func (c *inclusion) byShortSlices(ctx context.Context, effort int) (finding, error) {
	return c.slicesUpTo(ctx, min(cmp.Or(c.maxLength, shortSlices), shortSlices), effort)
}

// byLongSlices goes on as far as the effort lasts, or as the user asks.
func (c *inclusion) byLongSlices(ctx context.Context, effort int) (finding, error) {
	if c.maxLength > 0 {
		return c.slicesUpTo(ctx, c.maxLength, 0)
	}
	return c.slicesUpTo(ctx, longSlices, effort)
}

// slicesUpTo compares the slices that have not been compared yet. An effort of 0 is unlimited.
func (c *inclusion) slicesUpTo(ctx context.Context, most, effort int) (finding, error) {
	if c.scan == nil || c.scan.most != most || c.scan.effort != effort {
		c.scan.close()
		c.scan = newScan(ctx, c.sides, most, effort)
	}
	for length := c.AgreeUpTo + 1; length <= min(most, c.wanted()); length++ {
		both, err := c.scan.at(length)
		if err != nil && effort > 0 {
			return finding{}, ctx.Err()
		} else if err != nil {
			return finding{}, err
		}
		if c.scan.ended(c.direction, length) {
			c.AgreeUpTo = most
			break
		}
		word, found, err := both[c.direction].Missing(ctx, both[1-c.direction])
		if err != nil {
			return finding{}, err
		}
		if found {
			return finding{verdict: No, word: slp.Of(word...), shortest: true}, nil
		}
		c.AgreeUpTo = length
	}
	return finding{}, nil
}

// scan builds the slices of both sides in step, as far as either direction asks.
type scan struct {
	most, effort int // most is the greatest length
	next         [2]func() (slice.Slice, error, bool)
	stop         [2]func()
	built        [2][]slice.Slice // by side and length
	done         [2]bool
	err          error
}

func newScan(ctx context.Context, sides [2]*side, most, effort int) *scan {
	s := &scan{most: most, effort: effort}
	for i, side := range sides {
		all := language.Slices(ctx, side.model, 0, most)
		if effort > 0 {
			all = language.SlicesWithin(ctx, side.model, most, work.Steps(effort))
		}
		s.next[i], s.stop[i] = iter.Pull2(all)
	}
	return s
}

// at returns each side's slice of a length.
func (s *scan) at(length int) (both [2]slice.Slice, err error) {
	for i := range both {
		for len(s.built[i]) <= length && !s.done[i] && s.err == nil {
			next, err, more := s.next[i]()
			if s.done[i], s.err = !more, err; more && err == nil {
				s.built[i] = append(s.built[i], next)
			}
		}
		if length < len(s.built[i]) {
			both[i] = s.built[i][length]
		} else if !s.done[i] {
			return both, s.err
		}
	}
	return both, nil
}

// ended reports whether a side has no word from a length on, up to the greatest.
func (s *scan) ended(side, length int) bool { return s.done[side] && length >= len(s.built[side]) }

func (s *scan) close() {
	if s != nil {
		s.stop[0]()
		s.stop[1]()
	}
}
