package language

import (
	"cmp"
	"context"
	"encoding/binary"
	"iter"
	"math/big"
	"math/rand/v2"
	"sort"

	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/ir"
)

// Random yields words of lo to hi letters without end, each drawn uniformly among the distinct ones, or
// nothing if there are none. The same call gives the same words. An error is the last thing it yields.
func Random(ctx context.Context, m *ir.Model, lo, hi int, seed uint64) iter.Seq2[[]string, error] {
	return explore(ctx, m, func(l *Language, yield func([]string) bool) error {
		if err := l.checkSpellable(lo, hi); err != nil {
			return err
		}
		lo, hi := max(lo, 0), l.spellable(hi)
		if lo > hi {
			return nil
		}
		var draw sampler
		err := race(ctx, l.samplers(lo, hi), func(s sampler) bool {
			draw = s
			return false
		})
		for source, more := newSource(seed), draw != nil; more && err == nil; {
			var word []string
			word, err = draw(ctx, source)
			more = err == nil && yield(word)
		}
		return err
	})
}

func newSource(seed uint64) *rand.ChaCha8 {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	return rand.NewChaCha8(key)
}

// sampler draws a word.
type sampler func(context.Context, *rand.ChaCha8) ([]string, error)

// samplers returns methods that each yield one sampler, or none if there is no word of lo to hi letters.
func (l *Language) samplers(lo, hi int) (methods []method[sampler]) {
	for _, m := range slicing(lo, hi).methods(l) {
		methods = append(methods, bySlices(m))
	}
	if l.reader != nil {
		methods = append(methods, l.byTrees(lo, hi))
	}
	return methods
}

// bySlices picks among the words of all the slices that a method yields.
func bySlices(build method[slice.Slice]) method[sampler] {
	return func(ctx context.Context, yield func(sampler) bool) error {
		var all []slice.Slice
		err := build(ctx, func(s slice.Slice) bool {
			if !s.IsEmpty() {
				all = append(all, s)
			}
			return true
		})
		if err != nil || all == nil {
			return err
		}
		var words urn
		for _, s := range all {
			n, err := s.Count(ctx)
			if err != nil {
				return err
			}
			words.add(n)
		}
		yield(func(ctx context.Context, source *rand.ChaCha8) ([]string, error) {
			i, rank := words.draw(source)
			return all[i].At(rank), ctx.Err()
		})
		return nil
	}
}

// trialWords is how many words trees must give before they count as a sampler, since they may throw away almost all.
const trialWords = 4

// byTrees draws a derivation tree of the grammar without its counters. It keeps the tree's word if the
// language has it, and then with a chance of one in the number of its trees. So all words are equally likely.
func (l *Language) byTrees(lo, hi int) method[sampler] {
	return func(ctx context.Context, yield func(sampler) bool) error {
		trees, err := slice.NewTrees(ctx, &l.reader.grammar.CFG, hi)
		if err != nil {
			return err
		}
		var all urn
		for length := lo; length <= hi; length++ {
			all.add(trees.Count(length))
		}
		if all.total().Sign() == 0 {
			return nil
		}
		draw := func(ctx context.Context, source *rand.ChaCha8) ([]string, error) {
			for {
				i, rank := all.draw(source)
				word, names := trees.At(lo+i, rank)
				if ok, err := l.keeps(ctx, trees, word, source); ok || err != nil {
					return names, err
				}
			}
		}
		for source, i := newSource(0), 0; i < trialWords; i++ {
			if _, err := draw(ctx, source); err != nil {
				return err
			}
		}
		yield(draw)
		return nil
	}
}

func (l *Language) keeps(ctx context.Context, trees *slice.Trees, word []ir.Letter, source *rand.ChaCha8) (bool, error) {
	if !l.plain() {
		if ok, err := l.Accepts(ctx, word); !ok || err != nil {
			return false, cmp.Or(err, ctx.Err())
		}
	}
	n, err := trees.Ambiguity(ctx, word)
	return err == nil && below(source, n).Sign() == 0, cmp.Or(err, ctx.Err())
}

// urn numbers the members of some sets, one set after another. It has the total up to each set's end.
type urn []*big.Int

func (u urn) total() *big.Int {
	if len(u) == 0 {
		return new(big.Int)
	}
	return u[len(u)-1]
}

func (u *urn) add(members *big.Int) { *u = append(*u, new(big.Int).Add(u.total(), members)) }

// draw picks a member uniformly, and returns its set and its rank there.
func (u urn) draw(source *rand.ChaCha8) (set int, rank *big.Int) {
	rank = below(source, u.total())
	set = sort.Search(len(u), func(i int) bool { return u[i].Cmp(rank) > 0 })
	return set, rank.Sub(rank, u[:set].total())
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
