package explain

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/lp"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/ir"
)

// degree returns the growth degree of a language that f shows to be finite or bounded, if two bounds
// from the evidence at hand meet. Otherwise it returns nil: package measure takes many times as long as the verdict.
//
// From below: any flow among the nonterminals of an example can be added to its derivation, and words with different
// letter counts differ. From above: a word is given by the exponents of the expression's stars. If the stars'
// letter counts are independent, it is given by its own letter counts, which only flows of free productions make grow.
func (e *Explainer) degree(ctx context.Context, f *search.Finding) *int {
	if f.Property != proof.Unbounded {
		return new(0)
	}
	c := e.covers[f]
	if c == nil || !c.whole {
		return nil
	}
	most := len(c.stars)
	var counts []num.Vec[coordinate]
	for _, star := range c.stars {
		var letters num.Vec[coordinate]
		for _, a := range star {
			letters = append(letters, num.Term[coordinate]{At: coordinate(a), Coef: num.One})
		}
		counts = append(counts, num.Collect(letters))
	}
	if rank(counts, 0) == len(counts) {
		most = 0
		for _, leaf := range c.leaves {
			most = max(most, letterRank(leaf.Case.Grammar, leaf.Case.Free()))
		}
	}
	ctx, cancel := degreeEffort.Start(unobserved(ctx))
	defer cancel()
	infinite := e.infinite(ctx, f.Outcome.Grammar, f.View == nil)
	if infinite == nil || len(infinite.Grammar.Productions) > maxSmall {
		return nil
	}
	g, w := infinite.Grammar, infinite.Example.Witness
	cone, err := lp.Cancelable(ctx, g, pumps.Analyze(&g.CFG, within(g, allowedBy(g, w), w.Derivation)))
	if err != nil || letterRank(g, cone.Pumping) != most {
		return nil
	}
	return &most
}

// infinite returns an example that the language is infinite, or nil. If the search has
// none and g has exactly the language, it looks for one.
func (e *Explainer) infinite(ctx context.Context, g *ir.Grammar, exact bool) *prover.Outcome {
	known := e.searcher.Findings()
	if i := slices.IndexFunc(known, func(f *search.Finding) bool { return f.Property == proof.Infinite && f.Has && f.Outcome != nil }); i >= 0 {
		return known[i].Outcome
	}
	if !exact {
		return nil
	}
	outcome, err := search.Derive(ctx, g, proof.Goal{Property: proof.Infinite})
	if err != nil || outcome.Example == nil {
		return nil
	}
	return outcome
}

// letterRank returns the dimension of the letter counts of the flows over the marked productions, with counts of any sign.
func letterRank(g *ir.Grammar, marked []bool) int {
	firstLetter := coordinate(g.Nonterminals + g.Counters)
	var columns []num.Vec[coordinate]
	for _, id := range cases.Marked(marked) {
		column := changeOf(g, id)
		for _, x := range g.Productions[id].Body {
			if x.IsLetter() {
				column = append(column, num.Term[coordinate]{At: firstLetter + coordinate(x.Letter()), Coef: num.One})
			}
		}
		columns = append(columns, num.Collect(column))
	}
	return rank(columns, firstLetter)
}

// rank returns the dimension of those combinations of the vectors that are 0 before a coordinate.
func rank(vectors []num.Vec[coordinate], from coordinate) (n int) {
	pivots := map[coordinate]num.Vec[coordinate]{}
	for _, v := range vectors {
		for len(v) > 0 && pivots[v[0].At] != nil {
			pivot := pivots[v[0].At]
			if v = num.Combine(pivot[0].Coef, v, v[0].Coef.Neg(), pivot); len(v) > 0 {
				v = v.Div(v.Content())
			}
		}
		if len(v) > 0 {
			if pivots[v[0].At] = v; v[0].At >= from {
				n++
			}
		}
	}
	return n
}
