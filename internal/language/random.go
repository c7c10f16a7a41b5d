package language

import (
	"context"
	"encoding/binary"
	"iter"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/ir"
)

// Random yields words of lo to hi letters without end, each drawn uniformly among the
// distinct ones, or nothing if there are none. They depend only on the words of m, its
// alphabet and the seed. An error is the last thing it yields.
func Random(ctx context.Context, m *ir.Model, lo, hi int, seed uint64) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		u, err := fillUrn(ctx, Slices(ctx, m, lo, hi))
		var key [32]byte
		binary.LittleEndian.PutUint64(key[:], seed)
		for source := rand.NewChaCha8(key); err == nil; err = ctx.Err() {
			if len(u.slices) == 0 || !yield(u.draw(source), nil) {
				return
			}
		}
		yield(nil, err)
	}
}

// urn numbers the words of some slices, one slice after another.
type urn struct {
	slices []slice.Slice // none empty
	before []*big.Int    // by slice, and one more for the total
}

func fillUrn(ctx context.Context, all iter.Seq2[slice.Slice, error]) (urn, error) {
	u := urn{before: []*big.Int{new(big.Int)}}
	for s, err := range all {
		if err != nil {
			return u, err
		}
		if s.IsEmpty() {
			continue
		}
		n, err := s.Count(ctx)
		if err != nil {
			return u, err
		}
		u.slices, u.before = append(u.slices, s), append(u.before, n.Add(n, u.before[len(u.slices)]))
	}
	return u, nil
}

func (u urn) draw(source *rand.ChaCha8) []string {
	rank := below(source, u.before[len(u.slices)])
	i, first := slices.BinarySearchFunc(u.before, rank, (*big.Int).Cmp)
	if !first {
		i--
	}
	return u.slices[i].At(rank.Sub(rank, u.before[i]))
}

// below draws a number uniformly from 0 to below n, which is positive.
func below(source *rand.ChaCha8, n *big.Int) *big.Int {
	bytes, drawn := make([]byte, (n.BitLen()+7)/8), new(big.Int)
	for {
		_, _ = source.Read(bytes) // never fails
		bytes[0] >>= 8*len(bytes) - n.BitLen()
		if drawn.SetBytes(bytes).Cmp(n) < 0 {
			return drawn
		}
	}
}
