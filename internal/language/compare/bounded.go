package compare

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/compare/sentence"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/language/semilinear"
	"github.com/zpump/zpump/ir"
)

// byBounded decides the inclusion of a bounded language, as Ginsburg and Spanier do.
// Within w1* … wn* words are vectors, and the vectors of each side are a semilinear set.
func (c *inclusion) byBounded(ctx context.Context) (finding, error) {
	dfa, err := c.inner.flat(ctx)
	if dfa == nil {
		return finding{}, err
	}
	inner, innerErr := flat.Multiply(ctx, c.inner.grammar, dfa)
	outer, outerErr := flat.Multiply(ctx, c.outer.grammar, dfa)
	if err := errors.Join(innerErr, outerErr); err != nil {
		return finding{}, err
	}
	return missingVector(ctx, inner, outer, dfa.Marks)
}

// byGrowth finds a word of the inner side outside the w1* … wn* of a bounded outer side. An unbounded one has such a word.
func (c *inclusion) byGrowth(ctx context.Context) (finding, error) {
	dfa, err := c.outer.flat(ctx)
	if dfa == nil {
		return finding{}, err
	}
	outside, err := flat.Multiply(ctx, c.inner.grammar, dfa.Complement())
	if err != nil {
		return finding{}, err
	}
	f, err := shortestWord(ctx, outside.Grammar)
	if f.verdict != No {
		return finding{}, err
	}
	return finding{verdict: No, word: f.word}, nil
}

// missingVector decides an inclusion, given that the outer side has a word exactly if it has the word's vector.
func missingVector(ctx context.Context, inner, outer *flat.Product, marks int) (finding, error) {
	gap, err := semilinear.Missing(ctx, inner, outer, marks)
	if err != nil {
		return finding{}, err
	}
	if gap == nil {
		return finding{verdict: Yes}, nil
	}
	tree, err := parsetree.New(ctx, inner.Grammar, gap.Derivation)
	if err != nil {
		return finding{}, err
	}
	return finding{verdict: No, word: tree.Word(), shortest: gap.Shortest}, nil
}

// shortestWord decides an inclusion, given a trimmed grammar of the words that contradict it.
func shortestWord(ctx context.Context, g *ir.Grammar) (finding, error) {
	if len(g.Productions) == 0 {
		return finding{verdict: Yes}, nil
	}
	if g.Counters > 0 {
		nothing := &flat.Product{Grammar: &ir.Grammar{CFG: ir.CFG{Nonterminals: 1}}}
		return missingVector(ctx, &flat.Product{Grammar: g, Vectors: make([]flat.Vector, len(g.Productions))}, nothing, 0)
	}
	maker, best := sentence.New(&g.CFG), make([]bool, len(g.Productions))
	for x := range ir.Nonterminal(g.Nonterminals) {
		best[maker.Best(x)] = true
	}
	words := make([]slp.Word, g.Nonterminals)
	_, order := g.Productive(best)
	for _, x := range order {
		for _, s := range g.Productions[maker.Best(x)].Body {
			if s.IsLetter() {
				words[x] = slp.Concat(words[x], slp.Of(s.Letter()))
			} else {
				words[x] = slp.Concat(words[x], words[s])
			}
		}
	}
	return finding{verdict: No, word: words[g.Start], shortest: maker.Length([]ir.Symbol{g.Start.Symbol()}) < sentence.Endless}, nil
}
