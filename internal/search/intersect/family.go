package intersect

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/ir"
)

// Family is words of an intersection, for every n, that have some property.
type Family struct {
	Pumping *timeline.Pumping
	Text    string     // such as "a (b c)^n d {a | b}^2n"
	At      string     // where the loop is that shows the property
	Pumps   []slp.Word // a word of that loop, or for proof.Unbounded two that do not commute
}

// describe words a pumping for people.
func describe(m *ir.Model, goal proof.Goal, trace *timeline.Trace, p *timeline.Pumping) (*Family, error) {
	offsets := make([]int, len(m.Groups)+1)
	for g, group := range m.Groups {
		offsets[g+1] = offsets[g] + len(trace.Moves[group.First])
	}
	begin := func(loop timeline.Loop) int { return offsets[loop.Group] + loop.Begin }
	wordOf := func(loop timeline.Loop) []ir.Letter { return p.Run.Word[begin(loop):][:loop.End-loop.Begin] }
	first := p.Loops[0]
	_, letters, err := trace.Follow(first)
	if err != nil {
		return nil, err
	}
	f := &Family{
		Pumping: p, Pumps: spellings(m, goal, wordOf(first), letters),
		At: fmt.Sprintf("position %d of %s", first.Begin, text.Name(m.Groups[first.Group].Name)),
	}

	// The words, with a piece of text before each, and one after the last.
	var words []slp.Word
	around, done := []string{""}, 0
	add := func(before, after string, word slp.Word) {
		around[len(words)] += before
		words, around = append(words, word), append(around, after)
	}
	constant := func(end int) {
		if done < end {
			add(" ", "", slp.Of(p.Run.Word[done:end]...))
		}
		done = end
	}
	for _, loop := range slices.SortedStableFunc(slices.Values(p.Loops), func(a, b timeline.Loop) int {
		return cmp.Or(a.Group-b.Group, a.Begin-b.Begin)
	}) {
		constant(begin(loop))
		choices, exponent := []slp.Word{slp.Of(wordOf(loop)...)}, "^n"
		if loop == first {
			choices = f.Pumps
		}
		if loop.Times > 1 {
			exponent = fmt.Sprintf("^%dn", loop.Times)
		}
		switch {
		case len(choices) == 2:
			add(" {", "", choices[0])
			add(" | ", "}"+exponent, choices[1])
		case loop.End-loop.Begin == 1:
			add(" ", exponent, choices[0])
		default:
			add(" (", ")"+exponent, choices[0])
		}
	}
	constant(len(p.Run.Word))
	texts, definitions := slp.FormatAll(m.Alphabet, words...)
	for i := range texts {
		around[i] += texts[i]
	}
	f.Text = strings.TrimPrefix(strings.Join(around, ""), " ") + slp.Where(definitions)
	return f, nil
}

// spellings returns the words of a loop that best show the goal's property, given the run's word and the letters allowed.
func spellings(m *ir.Model, goal proof.Goal, word []ir.Letter, letters []*big.Int) []slp.Word {
	with := func(i int, a ir.Letter) slp.Word {
		other := slices.Clone(word)
		other[i] = a
		return slp.Of(other...)
	}
	for i, set := range letters {
		switch {
		case goal.Property == proof.Frequent && set.Bit(int(goal.Word[0])) == 1:
			return []slp.Word{with(i, goal.Word[0])}
		case goal.Property == proof.Unbounded && size(set) > 1:
			others := new(big.Int).SetBit(set, int(word[i]), 0)
			return []slp.Word{slp.Of(word...), with(i, plainest(others, plainLetters(m.Alphabet)))}
		}
	}
	return []slp.Word{slp.Of(word...)}
}
