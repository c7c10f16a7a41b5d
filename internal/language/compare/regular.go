package compare

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/ir"
)

// byRegular decides the inclusion in a finite automaton, or in a plain grammar without self-embedding.
func (c *inclusion) byRegular(ctx context.Context) (finding, error) {
	if c.outer.grammar.Counters > 0 {
		return finding{}, nil
	}
	outer, err := automatonOf(ctx, c.outer.grammar)
	if outer == nil || err != nil {
		return finding{}, err
	}
	sets := newSubsets(ctx, outer)
	if c.inner.grammar.Counters == 0 {
		if inner, err := automatonOf(ctx, c.inner.grammar); inner != nil && err == nil {
			return byAntichains(ctx, inner, sets)
		}
	}
	outside, err := flat.Multiply(ctx, c.inner.grammar, rejecter{sets})
	if err = cmp.Or(sets.failure(), err); err != nil {
		return finding{}, err
	}
	return shortestWord(ctx, outside.Grammar)
}

// rejecter is a flat.Reader of the words that an automaton without counters lacks.
type rejecter struct{ *subsets }

func (r rejecter) Read(from flat.State, a ir.Letter) (flat.State, flat.Mark, bool) {
	return r.read(from, a).to, flat.NoMark, r.failure() == nil
}

func (r rejecter) End(at flat.State) (flat.Mark, bool) { return flat.NoMark, len(r.endings(at)) == 0 }

// place is where a word leads in two automata.
type place struct {
	inner ir.State
	outer flat.State
}

// visit is a word, by its last step.
type visit struct {
	place
	before *visit
	letter ir.Letter
}

// byAntichains searches breadth-first for a word that one automaton accepts and another rejects. It drops
// a word if an earlier one leads to the same state of the first, and to no other states of the second.
func byAntichains(ctx context.Context, inner *automaton, outer *subsets) (finding, error) {
	size, seen := work.NewTotal(ctx, "pairs of a state and a subset"), make([][]flat.State, len(inner.edges))
	for layer := []*visit{{letter: silent}}; len(layer) > 0; {
		var next []*visit
		queued := map[place]bool{}
		for i := 0; i < len(layer); i++ {
			v := layer[i]
			if size.Grow(1 + (len(seen[v.inner])+len(inner.edges[v.inner]))/64); size.Err() != nil || outer.failure() != nil {
				return finding{}, cmp.Or(size.Err(), outer.failure())
			}
			if slices.ContainsFunc(seen[v.inner], func(old flat.State) bool { return outer.within(old, v.outer) }) {
				continue
			}
			seen[v.inner] = append(seen[v.inner], v.outer)
			if v.inner == endState && len(outer.endings(v.outer)) == 0 {
				return finding{verdict: No, word: v.word(), shortest: true}, nil
			}
			for _, e := range inner.edges[v.inner] {
				if e.letter == silent {
					layer = append(layer, &visit{place{e.to, v.outer}, v, silent})
				} else if to := (place{e.to, outer.read(v.outer, e.letter).to}); !queued[to] {
					queued[to], next = true, append(next, &visit{to, v, e.letter})
				}
			}
		}
		layer = next
	}
	return finding{verdict: Yes}, nil
}

func (v *visit) word() slp.Word {
	var letters []ir.Letter
	for ; v != nil; v = v.before {
		if v.letter != silent {
			letters = append(letters, v.letter)
		}
	}
	slices.Reverse(letters)
	return slp.Of(letters...)
}

// within reports whether all the automaton's states in one set are in another.
func (s *subsets) within(small, large flat.State) bool {
	rest := s.sets[large].threads
	for _, t := range s.sets[small].threads {
		for len(rest) > 0 && rest[0].at < t.at {
			rest = rest[1:]
		}
		if len(rest) == 0 || rest[0].at != t.at {
			return false
		}
	}
	return true
}
