package restrict

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// filter is the automaton of a product, indexed for stepping.
type filter struct {
	ir.Automaton
	rules   []ir.Rule // with their effects on the product's counters
	final   []bool
	leaving graph.Lists[ir.State, ir.RuleID]
	moves   [][]move // by state, sorted by letter; made on demand
	size    *work.Total
}

// move says that a rule can read a letter.
type move struct {
	letter ir.Letter
	rule   ir.RuleID
}

// passage is where the filter gets by reading something, and with what effect.
type passage struct {
	to     ir.State
	effect ir.Effect
}

// newFilter indexes an automaton whose counters are numbered from first in the product.
func newFilter(automaton *ir.Model, first ir.Counter, size *work.Total) *filter {
	a := automaton.Automata[0]
	f := &filter{Automaton: a, rules: slices.Clone(automaton.Rules), size: size}
	f.final, f.moves = marks(len(a.States), a.Final), make([][]move, len(a.States))
	f.leaving = rulesLeaving(automaton, a)
	for i, r := range f.rules {
		f.rules[i].Effect = slices.Clone(r.Effect)
		for j := range r.Effect {
			f.rules[i].Effect[j].At += first
		}
	}
	return f
}

func marks(states int, marked []ir.State) []bool {
	is := make([]bool, states)
	for _, q := range marked {
		is[q] = true
	}
	return is
}

func rulesLeaving(m *ir.Model, a ir.Automaton) graph.Lists[ir.State, ir.RuleID] {
	return graph.Group(len(a.States), func(add func(ir.State, ir.RuleID)) {
		for id := a.First; id < a.End; id++ {
			add(m.Rules[id].From, id)
		}
	})
}

// reading returns the moves from q that read a.
func (f *filter) reading(q ir.State, a ir.Letter) []move {
	if f.moves[q] == nil {
		for _, id := range f.leaving.Of(q) {
			for _, letter := range lettersOf(&f.rules[id]) {
				f.moves[q] = append(f.moves[q], move{letter, id})
			}
		}
		slices.SortStableFunc(f.moves[q], func(x, y move) int { return cmp.Compare(x.letter, y.letter) })
	}
	moves := f.moves[q]
	first, _ := slices.BinarySearchFunc(moves, a, func(x move, a ir.Letter) int { return cmp.Compare(x.letter, a) })
	end := first
	for end < len(moves) && moves[end].letter == a {
		end++
	}
	return moves[first:end]
}

// read returns the distinct passages from q on a word.
func (f *filter) read(q ir.State, word []ir.Letter) []passage {
	passages := []passage{{to: q}}
	for _, a := range word {
		var next []passage
		for _, p := range passages {
			for _, m := range f.reading(p.to, a) {
				next = append(next, passage{f.rules[m.rule].To, p.effect.Add(f.rules[m.rule].Effect)})
			}
		}
		slices.SortFunc(next, func(x, y passage) int {
			return cmp.Or(cmp.Compare(x.to, y.to), cmp.Compare(x.effect.Key(), y.effect.Key()))
		})
		passages = slices.CompactFunc(next, func(x, y passage) bool { return x.to == y.to && x.effect.Equal(y.effect) })
		if !f.size.Grow(len(passages) / 32) {
			return nil
		}
	}
	return passages
}
