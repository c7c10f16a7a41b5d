package measure

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// errAmbiguous says that byParts cannot tell which derivations share a word.
var errAmbiguous = errors.New("the words are too many to list, and may have several derivations")

// Bounds on the work of byParts.
const (
	mostListed    = 1 << 12 // words of one part
	mostCountBits = 1 << 26 // in a number of words
)

// part is a finite language that has a word.
type part struct {
	count             num.Int
	shortest, longest num.Int
	first             []ir.Letter // sorted: the letters that a word may start with
	words             []listed    // all of them, or nil if they are too many
}

// byParts counts the words of a finite language from the bottom up, whatever their lengths. The grammar
// has no counters. Numbers multiply where a word can be cut in only one place, and add up where lengths or
// first letters tell the alternatives apart. Elsewhere the words are listed, compressed, and compared.
func byParts(ctx context.Context, g *ir.CFG) (num.Int, error) {
	// The nonterminals of a component have one language: a cycle that wrote a letter would make it infinite.
	component, count := graph.Components(g.Successors(nil))
	members := graph.Group(count, func(add func(graph.Component, ir.ProductionID)) {
		for id, p := range g.Productions {
			if !slices.ContainsFunc(p.Body, func(x ir.Symbol) bool { return !x.IsLetter() && component[x] == component[p.Head] }) {
				add(component[p.Head], ir.ProductionID(id))
			}
		}
	})
	c, parts := &composer{ctx, g.Alphabet, work.NewTotal(ctx, "words in the parts of a grammar")}, make([]part, count)
	for k := range parts {
		var alternatives []part
		for _, id := range members.Of(graph.Component(k)) {
			body := c.empty()
			for _, x := range g.Productions[id].Body {
				var err error
				if x.IsLetter() {
					body, err = c.concat(body, c.letter(x.Letter()))
				} else {
					body, err = c.concat(body, parts[component[x]])
				}
				if err != nil {
					return num.Int{}, err
				}
			}
			alternatives = append(alternatives, body)
		}
		var err error
		if parts[k], err = c.union(alternatives); err != nil {
			return num.Int{}, err
		}
	}
	return parts[component[g.Start]].count, nil
}

// composer combines parts.
type composer struct {
	ctx      context.Context
	alphabet ir.Alphabet
	size     *work.Total
}

func (c *composer) empty() part {
	return part{count: num.One, words: []listed{{scale: 1, count: num.One}}}
}

func (c *composer) letter(a ir.Letter) part {
	count := num.Of(c.alphabet[a].Size())
	return part{count, num.One, num.One, []ir.Letter{a}, []listed{{slp.Of(a), uint64(a) + 1, hashBase, count}}}
}

func (c *composer) concat(p, q part) (part, error) {
	if p.count.BitLen()+q.count.BitLen() > mostCountBits {
		return part{}, &work.Exceeded{What: "bits in the number of words", Limit: mostCountBits}
	}
	r := part{count: p.count.Mul(q.count), shortest: p.shortest.Add(q.shortest), longest: p.longest.Add(q.longest), first: p.first}
	if p.shortest.IsZero() {
		r.first = slices.Compact(slices.Sorted(slices.Values(slices.Concat(p.first, q.first))))
	}
	// Two cuts of one word lie as far apart in p as in q.
	oneCut := p.shortest.Equal(p.longest) || q.shortest.Equal(q.longest)
	if pairs := len(p.words) * len(q.words); pairs <= mostListed || !oneCut && pairs <= mostListed*mostListed/16 {
		for _, u := range p.words {
			for _, v := range q.words {
				r.words = append(r.words, u.then(v))
			}
		}
	}
	return c.distinct(r, oneCut)
}

func (c *composer) union(parts []part) (r part, err error) {
	slices.SortStableFunc(parts, func(p, q part) int { return p.shortest.Cmp(q.shortest) })
	byLength, all, firsts := true, true, 0
	for i, p := range parts {
		if i == 0 {
			r.shortest = p.shortest
		}
		byLength, all = byLength && (i == 0 || r.longest.Less(p.shortest)), all && p.words != nil
		r.count, r.longest, firsts = r.count.Add(p.count), num.Max(r.longest, p.longest), firsts+len(p.first)
		r.first, r.words = append(r.first, p.first...), append(r.words, p.words...)
	}
	if slices.Sort(r.first); !all {
		r.words = nil
	}
	r.first = slices.Compact(r.first)
	byFirst := len(r.first) == firsts && (len(parts) < 2 || !parts[1].shortest.IsZero())
	return c.distinct(r, byLength || byFirst)
}

// distinct corrects a part whose count and list may have a word twice, unless it is sure that they do not.
func (c *composer) distinct(r part, sure bool) (part, error) {
	if !c.size.Grow(1 + len(r.words) + len(r.first)/64 + r.count.BitLen()/2048) {
		return part{}, c.size.Err()
	}
	if !sure {
		if r.words == nil {
			return part{}, errAmbiguous
		}
		var err error
		if r.words, err = dropRepeats(c.ctx, r.words); err != nil {
			return part{}, err
		}
		r.count = num.Int{}
		for _, w := range r.words {
			r.count = r.count.Add(w.count)
		}
	}
	if len(r.words) > mostListed {
		r.words = nil
	}
	return r, nil
}

// listed is a word with its fingerprint, which only spares the comparison of words that differ.
type listed struct {
	slp.Word
	hash, scale uint64  // its letters as digits to hashBase, and hashBase to its length
	count       num.Int // of the user's words that it stands for, since a letter may be a class
}

const (
	hashModulus = 1<<61 - 1
	hashBase    = 0x1b873593cc9e2d51
)

func (u listed) then(v listed) listed {
	times := func(a, b uint64) uint64 {
		high, low := bits.Mul64(a, b)
		return bits.Rem64(high, low, hashModulus)
	}
	return listed{slp.Concat(u.Word, v.Word), (times(u.hash, v.scale) + v.hash) % hashModulus, times(u.scale, v.scale), u.count.Mul(v.count)}
}

func dropRepeats(ctx context.Context, words []listed) (kept []listed, err error) {
	alike := map[uint64][]slp.Word{}
	for _, w := range words {
		repeated := false
		for i := 0; i < len(alike[w.hash]) && !repeated; i++ {
			if repeated, err = slp.Equal(ctx, w.Word, alike[w.hash][i]); err != nil {
				return nil, err
			}
		}
		if !repeated {
			alike[w.hash], kept = append(alike[w.hash], w.Word), append(kept, w)
		}
	}
	return kept, nil
}
