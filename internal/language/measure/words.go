package measure

import (
	"cmp"
	"context"
	"errors"

	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/language/measure/optimum"
	"github.com/zpump/zpump/internal/language/semilinear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Words returns the number of distinct words. A class counts as its characters.
func (m *Measurer) Words(ctx context.Context) Result {
	switch infinite, err := m.has(ctx, proof.Infinite); {
	case err != nil:
		return unknown(ctx, err)
	case infinite:
		return Result{Kind: Infinite}
	}
	switch some, err := m.has(ctx, proof.Nonempty); {
	case err != nil:
		return unknown(ctx, err)
	case !some:
		return exact(num.Int{})
	}
	total, err := firstOf(ctx, m.ways(ctx)...)
	if err == nil {
		return exact(total)
	}
	r := unknown(ctx, err)
	r.AtLeast = new(num.Max(m.counted, num.One))
	return r
}

// counting is a way to count a finite language that has a word. None suits all of them.
type counting func(context.Context) (num.Int, error)

// manyLetters is the length past which slices are the less likely way.
const manyLetters = 2000

// ways lists the ways to count, the likeliest first.
func (m *Measurer) ways(ctx context.Context) []counting {
	brief, end := m.brief().Start(ctx)
	defer end()
	if long := m.Optimum(brief, optimum.Longest()).Word; long != nil && num.Of(manyLetters).Less(long.Len()) {
		return []counting{m.countByParts, m.countByVectors, m.countByLengths}
	}
	return []counting{m.countByParts, m.countByLengths, m.countByVectors}
}

// firstTurn is what each way of counting gets at first. The likeliest mostly ends within it.
const firstTurn work.Steps = 1000

// firstOf returns the number from whichever way has it first.
func firstOf(ctx context.Context, ways ...counting) (total num.Int, failure error) {
	players, found := make([]*turns.Player, len(ways)), false
	for i, way := range ways {
		players[i] = &turns.Player{Play: func(ctx context.Context) bool {
			switch n, err := way(ctx); {
			case found:
			case err == nil:
				total, failure, found = n, nil, true
			case !errors.Is(err, errAmbiguous):
				failure = cmp.Or(failure, err)
			}
			return found
		}}
	}
	turns.Take(ctx, firstTurn, players...)
	return total, failure
}

// countByParts suits a grammar without counters whose words are few, or plainly have one derivation.
func (m *Measurer) countByParts(ctx context.Context) (num.Int, error) {
	if model := m.searcher.Model(); len(model.Counters) > 0 || model.Kind == ir.KindIntersection {
		return num.Int{}, errAmbiguous
	}
	g, err := m.searcher.Grammar(ctx)
	if err != nil {
		return num.Int{}, err
	}
	if g.Counters > 0 { // of an acceptance condition on quantified variables alone
		return num.Int{}, errAmbiguous
	}
	return byParts(ctx, &g.CFG)
}

// countByLengths adds up the slices. It suits any number of words, if they are short.
func (m *Measurer) countByLengths(ctx context.Context) (total num.Int, err error) {
	longest, limit := m.Optimum(ctx, optimum.Longest()), work.LimitsOf(ctx).Size
	if longest.Kind != Exact {
		return total, longest.Err
	}
	if num.Of(limit).Less(longest.Number) {
		return total, &work.Exceeded{What: "letters in a word", Limit: limit, Flag: "max-size"}
	}
	maxLength, _ := longest.Number.Int64()
	for count, err := range language.Count(ctx, m.searcher.Model(), int(maxLength)) {
		if err != nil {
			return total, err
		}
		total = total.Add(num.FromBig(count))
		m.counted = num.Max(m.counted, total)
	}
	return total, nil
}

// countByVectors suits words of any length that lie in a short w1* … wn*.
// Each vector gets a coordinate for each class of several characters, and counts as many words as these give.
func (m *Measurer) countByVectors(ctx context.Context) (num.Int, error) {
	g, err := m.searcher.Grammar(ctx)
	if err == nil && g.Guesses != nil {
		g, err = ir.Lower(ctx, g.Model(), ir.Automatic)
	}
	if err != nil {
		return num.Int{}, err
	}
	dfa, err := flat.Around(ctx, g)
	if err != nil {
		return num.Int{}, err
	}
	product, err := flat.Multiply(ctx, g, dfa)
	if err != nil {
		return num.Int{}, err
	}
	choices, marks := make([]num.Int, dfa.Marks), map[int]flat.Mark{} // by the size of a class
	for id, p := range product.Grammar.Productions {
		for _, x := range p.Body {
			if !x.IsLetter() || g.Alphabet[x.Letter()].Size() == 1 {
				continue
			}
			size := g.Alphabet[x.Letter()].Size()
			if _, known := marks[size]; !known {
				marks[size], choices = flat.Mark(len(choices)), append(choices, num.Of(size))
			}
			product.Vectors[id] = product.Vectors[id].Add(num.Unit(marks[size], num.One))
		}
	}
	return semilinear.Count(ctx, product, choices)
}
