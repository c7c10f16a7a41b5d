package compare

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/compare/chart"
	"github.com/zpump/zpump/internal/language/compare/induction"
	"github.com/zpump/zpump/internal/language/compare/sentence"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// byMatching looks for an induction that sets nonterminal against nonterminal.
func (c *inclusion) byMatching(ctx context.Context, effort int) (finding, error) {
	inner, outer := c.plainGrammars()
	o := induction.Match(inner, outer, stepsOf(ctx, effort))
	if c.leads = o.Leads; o.Proved {
		return finding{verdict: Yes}, nil
	}
	return finding{}, nil
}

// byInduction looks for an induction with claims about longer forms.
func (c *inclusion) byInduction(ctx context.Context, effort int) (finding, error) {
	inner, outer := c.plainGrammars()
	if induction.Prove(inner, outer, stepsOf(ctx, effort)).Proved {
		return finding{verdict: Yes}, nil
	}
	return finding{}, nil
}

// plainGrammars returns grammars without counters, such that an inclusion between them implies that between the sides.
//
// Each production with an effect on the outer side's counters writes it as a new letter. If the outer grammar can
// write the same letters as an inner derivation, it has the same effects, and so these sum to zero as well.
func (c *inclusion) plainGrammars() (inner, outer *ir.CFG) {
	alphabet, letters := slices.Clip(c.outer.grammar.Alphabet), map[string]ir.Letter{}
	spell := func(g *ir.Grammar, rename []ir.Counter) *ir.CFG {
		plain := g.CFG
		plain.Productions = slices.Clone(g.Productions)
		for id, effect := range g.Effects {
			var renamed ir.Effect
			for to, from := range rename {
				renamed = append(renamed, num.Unit(ir.Counter(to), effect.Get(from))...)
			}
			if len(renamed) == 0 {
				continue
			}
			key := renamed.Key()
			if _, ok := letters[key]; !ok {
				letters[key], alphabet = ir.Letter(len(alphabet)), append(alphabet, ir.Class{Name: key})
			}
			plain.Productions[id].Body = append(slices.Clip(plain.Productions[id].Body), letters[key].Symbol())
		}
		return &plain
	}
	names := c.outer.grammar.Source.Counters
	inner, outer = spell(c.inner.grammar, partners(names, c.inner.grammar.Source.Counters)), spell(c.outer.grammar, partners(names, nil))
	inner.Alphabet, outer.Alphabet = alphabet, alphabet
	return inner, outer
}

// partners pairs each of some counters with one of the others: by name if names tell, and else by position.
func partners(names, others []string) []ir.Counter {
	byName, byPosition := make([]ir.Counter, len(names)), make([]ir.Counter, len(names))
	for i, name := range names {
		byName[i], byPosition[i] = ir.Counter(slices.Index(others, name)), ir.Counter(i)
	}
	if slices.Contains(byName, -1) || len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		return byPosition
	}
	return byName
}

const (
	// longestSentence is the most letters in a sentence that is tested.
	longestSentence = 200
	// shorterSentences is how many more are made after one has told the sides apart, in search of a shorter one.
	shorterSentences = 5000
	// sentenceSteps is what making a sentence costs for each symbol of its form, and questionSteps what testing it with counters does.
	sentenceSteps, questionSteps = 30, 50_000
)

// bySentences parses sentences that cover the inner grammar with the outer one. It ignores the outer side's counters.
func (c *inclusion) bySentences(ctx context.Context, effort int) (found finding, err error) {
	inner, outer := c.inner.grammar, c.outer.grammar
	if len(inner.Productions) == 0 {
		return finding{}, nil
	}
	steps := stepsOf(ctx, effort)
	maker, parser := sentence.New(&inner.CFG), chart.New(&outer.CFG, steps)
	most, spare := longestSentence, shorterSentences
	for form := range maker.Cover(c.leads) {
		if found.verdict == No {
			spare--
		}
		if spare == 0 || !steps.Grow(sentenceSteps*(1+len(form))) {
			break
		}
		symbols, short := maker.Shortest(form, most)
		if !short || parser.Derives(outer.Start, symbols) || steps.Err() != nil {
			continue
		}
		word := make([]ir.Letter, len(symbols))
		for i, s := range symbols {
			word[i] = s.Letter()
		}
		if inner.Counters > 0 {
			steps.Grow(questionSteps)
			if has, err := c.inner.accepts(ctx, word); !has || err != nil {
				continue
			}
		}
		found, most = finding{verdict: No, word: slp.Of(word...)}, len(word)-1
	}
	return found, nil
}
