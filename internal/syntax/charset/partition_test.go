package charset

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

const top = 24

func randomSet(r *rand.Rand) Set {
	var ranges []ir.Range
	for range r.IntN(4) {
		lo := r.Int32N(top - 5)
		ranges = append(ranges, ir.Range{Lo: lo, Hi: lo + r.Int32N(5)})
	}
	return Union(ranges)
}

func TestOperationsAgreeWithMembership(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		c, d := randomSet(r), randomSet(r)
		for x := range rune(top) {
			in, other := c.Has(x), d.Has(x)
			if c.Intersect(d).Has(x) != (in && other) || c.Minus(d).Has(x) != (in && !other) ||
				c.Complement().Has(x) == in || Union(slices.Concat(c, d)).Has(x) != (in || other) {
				t.Fatalf("%v and %v at %d", c, d, x)
			}
		}
	}
}

func TestSplitSeparatesExactlyWhatSomeSetDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		sets := []Set{randomSet(r), randomSet(r), randomSet(r), Span(0, top)}
		p, err := Split(work.NewMeter(t.Context()), sets)
		if err != nil {
			t.Fatal(err)
		}
		blockOf := func(x rune) Block { return Block(slices.IndexFunc(p.Blocks, func(b Set) bool { return b.Has(x) })) }
		for x := range rune(top) {
			for i, c := range sets {
				if slices.Contains(p.Of[i], blockOf(x)) != c.Has(x) {
					t.Fatalf("%v: the blocks of %v are wrong about %d", sets, c, x)
				}
			}
			for y := range x {
				if apart := slices.ContainsFunc(sets, func(c Set) bool { return c.Has(x) != c.Has(y) }); apart == (blockOf(x) == blockOf(y)) {
					t.Fatalf("%v: %d and %d", sets, x, y)
				}
			}
		}
	}
}
