// Package degree finds how fast a bounded language grows. In goes a Z-grammar; out comes the d
// for which it has Θ(n^d) words of at most n letters, and a family of words with d parameters.
//
// A word of a bounded language is a bounded number of periodic stretches, its blocks, with a
// bounded number of letters between them. So it is given by the lengths of its blocks, up to a
// constant number of choices. The degree is the largest rank of those lengths over the flows
// inside one derivation. Counting pumps would not do: a* a* has two pumps, one block and degree 1.
package degree

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/search/lp"
	"github.com/zpump/zpump/ir"
)

// Result is a degree and its evidence.
type Result struct {
	Degree int
	// Family has Degree parameters, and distinct values give distinct words once they are large.
	// It is nil for degree 0, and if the search was cut short.
	Family *Family
}

// Of returns the degree of g, which must be trimmed. For a language that is not bounded, the
// error is flat.ErrUnbounded. With any other error, the result is a lower bound.
func Of(ctx context.Context, g *ir.Grammar) (Result, error) {
	s := new(search)
	if err := s.inParts(ctx, g); err != nil || s.best == 0 {
		return Result{Degree: s.best}, err
	}
	// The degree is settled, so it stands even if its family passes a limit.
	family, _ := s.witness.family(ctx, s.best)
	return Result{s.best, family}, nil
}

// search is the highest rank so far, and where it was found.
type search struct {
	best    int
	witness witness
}

// inParts searches parts of g that together have all derivations, and in each of which the cancelable
// pumps commute. In g itself they need not, since no derivation may reach all the loops that cancel them.
func (s *search) inParts(ctx context.Context, g *ir.Grammar) (err error) {
	if g.Guesses != nil {
		if g, err = ir.Lower(ctx, g.Model(), ir.Automatic); err != nil {
			return err
		}
	}
	e, err := newExplorer(ctx, g)
	if err != nil {
		return err
	}
	commute := func(cone *lp.Cone) (bool, error) {
		periods, err := cone.Periods(ctx)
		return err == nil && !slices.Contains(periods.Commutes, false), err
	}
	switch all, err := commute(e.cone); {
	case err != nil:
		return err
	case all:
		return s.inPart(ctx, g, e.cone)
	}
	for {
		x, err := e.derivation(ctx)
		if x == nil {
			return err
		}
		near, err := e.around(ctx, x)
		if err != nil {
			return err
		}
		switch bounded, err := commute(near.cone); {
		case err != nil:
			return err
		case !bounded:
			return flat.ErrUnbounded
		}
		if near, err = e.exclude(ctx, near, commute); err != nil {
			return err
		}
		if err := s.inPart(ctx, e.part(near), near.cone); err != nil {
			return err
		}
	}
}

// firstSlots is how many slots are told apart at first. It doubles while some word has more.
const firstSlots = 8

// inPart searches a grammar whose cancelable pumps, which are those of cone, commute.
func (s *search) inPart(ctx context.Context, g *ir.Grammar, cone *lp.Cone) error {
	signed, err := newSigned(ctx, g, cone)
	if err != nil {
		return err
	}
	for slots := firstSlots; ; slots *= 2 {
		b, err := signed.blocks(ctx, slots, true)
		if err != nil {
			return err
		}
		if crowded := b.opening(slots + 1); slices.Contains(crowded, true) {
			x, err := b.derivation(ctx, crowded)
			if err != nil {
				return err
			}
			if x != nil {
				if _, err := s.offer(ctx, b, x); err != nil {
					return err
				}
				continue
			}
			if b, err = signed.blocks(ctx, slots, false); err != nil {
				return err
			}
		}
		return s.inBlocks(ctx, b)
	}
}

// inBlocks raises the best rank until no derivation of b can have a higher one.
func (s *search) inBlocks(ctx context.Context, b *blocks) error {
	most, err := b.mostRank(ctx, b.cone)
	for err == nil && s.best < most {
		// A rank needs as many slots, so asking for many halves the gap where each slot counts.
		slots := most - (most-s.best-1)/2
		var x ir.Counts
		var near region
		if x, err = b.derivation(ctx, b.opening(slots)); x == nil {
			most = slots - 1
		} else if near, err = s.offer(ctx, b, x); err == nil && s.best < most {
			_, err = b.exclude(ctx, near, func(cone *lp.Cone) (bool, error) {
				rank, err := b.mostRank(ctx, cone)
				return rank <= s.best, err
			})
		}
	}
	return err
}

// offer keeps a derivation if the flows that it can take have a higher rank than any before.
func (s *search) offer(ctx context.Context, b *blocks, x ir.Counts) (region, error) {
	near, err := b.around(ctx, x)
	if err != nil {
		return near, err
	}
	rank, err := b.byBlock.rank(ctx, b.g, near.cone)
	if err == nil && rank > s.best {
		s.best, s.witness = rank, witness{b, x, near.cone}
	}
	return near, err
}
