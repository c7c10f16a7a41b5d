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
	"math"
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
func Of(ctx context.Context, g *ir.Grammar) (Result, error) { return upTo(ctx, g, math.MaxInt) }

// upTo is Of for a degree that is known to be at most so high.
func upTo(ctx context.Context, g *ir.Grammar, most int) (Result, error) {
	s := &ranking{most: most}
	if err := s.inParts(ctx, g); err != nil || s.best == 0 {
		return Result{Degree: s.best}, err
	}
	// The degree is settled, so it stands even if its family passes a limit.
	family, _ := s.witness.family(ctx, s.best)
	return Result{s.best, family}, nil
}

// ranking is the highest rank so far, and where it was found.
type ranking struct {
	best    int
	most    int // no rank is higher
	witness witness
}

// inParts searches parts of g that together have all derivations, and in each of which the cancelable
// pumps commute. In g itself they need not, since no derivation may reach all the loops that cancel them.
func (s *ranking) inParts(ctx context.Context, g *ir.Grammar) (err error) {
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

// The slots that are told apart at first are two for each pump component, within these bounds. They double while some word has more.
const fewSlots, manySlots = 8, 64

// inPart searches a grammar whose cancelable pumps, which are those of cone, commute.
func (s *ranking) inPart(ctx context.Context, g *ir.Grammar, cone *lp.Cone) error {
	signed, err := newSigned(ctx, g, cone)
	if err != nil {
		return err
	}
	for slots := min(max(2*len(cone.Components), fewSlots), manySlots); ; slots *= 2 {
		b, err := signed.blocks(ctx, slots, true)
		if err != nil {
			return err
		}
		if crowded := b.opening(slots + 1); crowded.scores != nil {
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
func (s *ranking) inBlocks(ctx context.Context, b *blocks) error {
	most, err := b.mostRank(ctx, b.cone)
	if most = min(most, s.most); err != nil || s.best >= most {
		return err
	}
	entries, err := b.entries(ctx)
	// A rank needs as many slots and as high a score. Derivations with a score far
	// above that are asked for first, since counters that tie slots together make the rank less.
	for score := b.cutter.opened(); err == nil && s.best < most; {
		rank := most - (most-s.best-1)/2
		var x ir.Counts
		switch x, err = b.derivation(ctx, b.opening(rank), need{entries, max(score, rank)}); {
		case x != nil:
			err = s.learn(ctx, b, x, most)
		case score > rank:
			score = (score + rank) / 2
		default:
			most = rank - 1
		}
	}
	return err
}

// learn offers a derivation and, unless that reaches the most rank there is, rules out all that are like it.
func (s *ranking) learn(ctx context.Context, b *blocks, x ir.Counts, most int) error {
	near, err := s.offer(ctx, b, x)
	if err != nil || s.best >= most {
		return err
	}
	_, err = b.exclude(ctx, near, func(cone *lp.Cone) (bool, error) {
		rank, err := b.mostRank(ctx, cone)
		return rank <= s.best, err
	})
	return err
}

// offer keeps a derivation if the flows that it can take have a higher rank than any before.
func (s *ranking) offer(ctx context.Context, b *blocks, x ir.Counts) (region, error) {
	near, err := b.around(ctx, x)
	if err != nil {
		return near, err
	}
	rank, err := b.byBlock.rank(ctx, b.g, near.cone.Structure)
	if err == nil && rank > s.best {
		s.best, s.witness = rank, witness{b, x, near.cone}
	}
	return near, err
}
