package explain

import (
	"context"
	"fmt"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/bounding"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

const (
	fewStars   = 4  // an expression with no more is left as it is
	maxRepeats = 12 // how often a block such as (a* b*)^20 is written out to be shortened
)

// cover is what was found on the way to the expression of a bounded language.
type cover struct {
	leaves []proof.Leaf  // cases that have all derivations
	stars  [][]ir.Letter // the expression's starred words
	whole  bool          // stars lists them all
}

// expression returns w1* … wn* for a language that f shows to be finite or bounded, or "" if that is too much work.
func (e *Explainer) expression(ctx context.Context, f *search.Finding) string {
	leaves, found := e.searcher.Cases(ctx, f)
	if !found {
		return ""
	}
	expression, err := bounding.OfCases(ctx, leaves)
	if err != nil {
		return ""
	}
	g := f.Outcome.Grammar
	printed := expression.Format(g.Alphabet)
	if len(g.Productions) > maxSmall || e.sized { // a size says more, and is shown instead
		return printed + standIns(g)
	}
	p, whole := patternOf(expression)
	if s := e.sampleOf(f); s != nil && p != nil && (!whole || len(p) > fewStars) {
		if shorter, ok := s.shorten(ctx, p); ok {
			p, whole, printed = shorter, true, shorter.format(g.Alphabet)
		}
	}
	c := &cover{leaves: leaves, whole: whole}
	for _, x := range p {
		if x.starred {
			c.stars = append(c.stars, x.word)
		}
	}
	e.covers[f] = c
	return printed + standIns(g)
}

// patternOf writes out an expression, or returns nil if a word in it is long. Unless whole, it has cut a block short.
func patternOf(expression bounding.Expression) (p pattern, whole bool) {
	stars, whole := expression.Stars(maxRepeats)
	for _, star := range stars {
		word, short := star.Letters(maxPlaces)
		if !short {
			return nil, false
		}
		p = append(p, part{word, true})
	}
	return p, whole
}

// shorten looks for a pattern that matches all words of the grammar, and is p with some parts left out and some stars taken off.
func (s *sample) shorten(ctx context.Context, p pattern) (pattern, bool) {
	ctx, cancel := expressionEffort.Start(unobserved(ctx))
	defer cancel()
	for ctx.Err() == nil {
		guess, ok := p.fit(s.words)
		if !ok {
			break
		}
		if covers, err := s.avoids(ctx, newMismatch(guess)); covers || err != nil {
			return guess, covers
		}
	}
	return nil, false
}

// standIns returns the clause that explains those of g's letters that stand for several characters, or "".
func standIns(g *ir.Grammar) string {
	var clauses []string
	told := make([]bool, len(g.Alphabet))
	for _, p := range g.Productions {
		for _, x := range p.Body {
			if !x.IsLetter() || told[x.Letter()] {
				continue
			}
			told[x.Letter()] = true
			if class := g.Alphabet[x.Letter()]; class.Size() > 1 {
				ranges := make([]string, len(class.Ranges))
				for i, r := range class.Ranges {
					if ranges[i] = text.Name(text.Char(r.Lo)); r.Lo != r.Hi {
						ranges[i] += "-" + text.Name(text.Char(r.Hi))
					}
				}
				clauses = append(clauses, fmt.Sprintf("; each %s is any of [%s]", text.Name(class.Name), strings.Join(ranges, " ")))
			}
		}
	}
	return strings.Join(clauses, "")
}
