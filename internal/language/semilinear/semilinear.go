// Package semilinear decides whether one semilinear set lies in another. In go two
// Z-grammars whose productions also add to a vector; out comes a derivation of the first
// whose vector no derivation of the second has, or the fact that there is none.
//
// It takes a vector of the first set and finds it in the second. Around that derivation it projects
// the second grammar's equations to a piece: a conjunction of bounds and congruences that lies in the
// second set. It then looks for a vector outside the piece. There are finitely many pieces, so this ends.
package semilinear

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Gap is a derivation of the inner grammar whose vector the outer set lacks.
type Gap struct {
	Derivation ir.Counts
	// Shortest says that no other such derivation writes fewer letters.
	Shortest bool
}

const (
	// questionSize is what one question to the search counts towards the size limit.
	questionSize = 100
	// spareQuestions is how many questions may go into shortening a gap, beyond as many as it took to find one.
	spareQuestions = 200
)

// Missing returns a gap, or nil if there is none. The vectors have coordinates below marks, and the grammars guess nothing.
func Missing(ctx context.Context, inner, outer *flat.Product, marks int) (*Gap, error) {
	c := &covering{inner: newSet(inner, marks), outer: newSet(outer, marks), size: work.NewTotal(ctx, "steps in comparing two sets of counts")}
	best, err := c.gapIn(ctx, nil)
	if best == nil {
		return nil, err
	}
	// Lengths below least have no gap. Doubling keeps the first questions small, where gaps mostly are.
	least, limit := num.Int{}, 2*c.questions+spareQuestions
	for length := c.inner.length; least.Less(best.values[length]) && c.questions < limit; {
		most := num.Min(least.Add(best.values[length]).Div(num.Of(2)), least.Add(least).Add(num.Of(16)))
		shorter, err := c.gapIn(ctx, []*ir.Formula{atom(ir.AtMost, length, most)})
		switch {
		case err != nil:
			return &Gap{Derivation: best.derivation}, nil //nolint:nilerr // the gap stands
		case shorter != nil:
			best = shorter
		default:
			least = most.Add(num.One)
		}
	}
	return &Gap{best.derivation, !least.Less(best.values[c.inner.length])}, nil
}

// covering is the work of Missing.
type covering struct {
	inner, outer *set
	pieces       [][]*ir.Formula
	size         *work.Total
	questions    int
}

func (c *covering) ask(ctx context.Context, s *set, formulas []*ir.Formula) (*point, error) {
	if c.questions++; !c.size.Grow(questionSize) {
		return nil, c.size.Err()
	}
	return s.find(ctx, formulas)
}

// gapIn returns a point of the inner set that satisfies some formulas and is not in the outer set, or nil.
func (c *covering) gapIn(ctx context.Context, region []*ir.Formula) (*point, error) {
	p, err := c.ask(ctx, c.inner, region)
	if p == nil {
		return nil, err
	}
	return c.gapAround(ctx, p, region, nil)
}

// gapAround is gapIn for a region that has the point p, and all of whose points satisfy the known atoms.
// It cuts what p's piece leaves of the region by the first atom that fails, so that every question is a conjunction.
func (c *covering) gapAround(ctx context.Context, p *point, region, known []*ir.Formula) (*point, error) {
	piece, found, err := c.pieceFor(ctx, p)
	if err != nil {
		return nil, err
	}
	if !found {
		return p, nil
	}
	for _, atom := range piece {
		if slices.ContainsFunc(known, func(f *ir.Formula) bool { return implies(f, atom) }) {
			continue
		}
		outside := append(slices.Clip(region), &ir.Formula{Op: ir.Not, Args: []*ir.Formula{atom}})
		q, err := c.ask(ctx, c.inner, outside)
		if q != nil {
			region = append(slices.Clip(region), atom) // otherwise it says nothing new
			q, err = c.gapAround(ctx, q, outside, known)
		}
		if q != nil || err != nil {
			return q, err
		}
		known = append(slices.Clip(known), atom)
	}
	return nil, nil
}

// pieceFor returns a piece that has the vector of p, unless the outer set lacks it.
func (c *covering) pieceFor(ctx context.Context, p *point) (piece []*ir.Formula, found bool, err error) {
	for _, piece := range c.pieces {
		if !slices.ContainsFunc(piece, func(atom *ir.Formula) bool { return !holds(atom, p.values) }) {
			return piece, true, nil
		}
	}
	var equal []*ir.Formula
	for x := range c.inner.length {
		equal = append(equal, atom(ir.Equal, x, p.values[x]))
	}
	twin, err := c.ask(ctx, c.outer, equal)
	if twin == nil {
		return nil, false, err
	}
	if piece, err = c.outer.around(ctx, twin); err != nil {
		return nil, false, err
	}
	c.pieces = append(c.pieces, piece)
	return piece, true, nil
}

func holds(atom *ir.Formula, values []num.Int) bool {
	n := atom.Term.Terms.Dot(values).Add(atom.Term.Const)
	if atom.Op == ir.Divisible {
		n = n.Mod(atom.Modulus)
	}
	return n.IsZero() || atom.Op == ir.AtMost && n.Sign() < 0
}

// same reports whether a formula is the given atom.
func same(f, atom *ir.Formula) bool {
	return f.Op == atom.Op && f.Term.Terms.Equal(atom.Term.Terms) && f.Term.Const.Equal(atom.Term.Const) && f.Modulus.Equal(atom.Modulus)
}

// implies reports whether one atom is another, or a stronger bound on the same terms.
func implies(f, atom *ir.Formula) bool {
	return same(f, atom) || f.Op == ir.AtMost && atom.Op == ir.AtMost && f.Term.Terms.Equal(atom.Term.Terms) && atom.Term.Const.Less(f.Term.Const)
}
