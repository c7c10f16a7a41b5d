// Package parsetree turns the production counts of a complete derivation into the
// derivation itself, compressed: its word, its run, and the families of words
// that pumping it gives. Counts may be of any size, and the work depends only
// on the productions that are used.
package parsetree

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Derivation is a derivation tree, kept as a trunk that visits every used
// nonterminal and the pumps that are wrapped around one visit of each.
type Derivation struct {
	grammar *ir.Grammar
	counts  ir.Counts
	order   []ir.Nonterminal // the used nonterminals, each after a parent
	trunk   *piece
	pumps   map[ir.Nonterminal][]pump // outermost first
	factors []factor                  // the whole tree, from left to right
}

// factor is a piece that is repeated times + slope·n times.
type factor struct {
	text         *piece
	times, slope num.Int
	choice       *choice // if not nil, it stands for the piece
}

// choice is either of two words.
type choice struct {
	u, v   slp.Word
	mirror bool // it is bound to the choice before it
}

// pump is the two sides of a derivation A ⇒+ u A v, each repeated equally often.
type pump struct{ left, right factor }

// New arranges a derivation that uses each production of g as often as x says.
// x must satisfy the flow equations, and reach from the start every nonterminal that it uses.
func New(ctx context.Context, g *ir.Grammar, x ir.Counts) (*Derivation, error) {
	e, err := newElimination(ctx, g, x, []ir.Nonterminal{g.Start})
	if err != nil {
		return nil, err
	}
	root := e.addTagged(g.Start)
	if err := e.run(); err != nil {
		return nil, err
	}
	d := &Derivation{grammar: g, counts: x, order: e.order(), trunk: root.first.text(nil), pumps: e.pumps()}
	d.factors = d.flatten(nil)
	return d, nil
}

// flatten lists the tree's factors from left to right. The pumps in changed
// replace those that the derivation has at the same nonterminal.
func (d *Derivation) flatten(changed map[ir.Nonterminal][]pump) []factor {
	var out []factor
	once := func(text *piece) factor { return factor{text: text, times: num.One} }
	for todo := []factor{once(d.trunk)}; len(todo) > 0; {
		f := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch p := f.text; {
		case p == nil && f.choice == nil:
		case p == nil || !p.tagged:
			out = append(out, f)
		case p.left != nil:
			todo = append(todo, once(p.right), once(p.left))
		default:
			around, ok := changed[p.at]
			if !ok {
				around = d.pumps[p.at]
			}
			for i := range around {
				if p.closes {
					todo = append(todo, around[i].right)
				} else {
					todo = append(todo, around[len(around)-1-i].left)
				}
			}
		}
	}
	return out
}

// Word returns the word that is derived.
func (d *Derivation) Word() slp.Word {
	words := make([]slp.Word, len(d.factors))
	for i, f := range d.factors {
		words[i] = f.text.word.Power(f.times)
	}
	return slp.Concat(words...)
}

// Run returns the model's run, unless it has more than maxRules rules or the grammar has no source.
func (d *Derivation) Run(maxRules int) (ir.Run, bool) {
	if d.grammar.Source == nil {
		return ir.Run{}, false
	}
	var total num.Int
	for _, f := range d.factors {
		total = total.Add(num.Of(f.text.rules).Mul(f.times))
	}
	if num.Of(min(maxRules, manyRules-1)).Less(total) {
		return ir.Run{}, false
	}
	word, ok := d.Word().Letters(maxRunLetters)
	if !ok {
		return ir.Run{}, false
	}
	rules := ruleList{seen: map[*piece]int{}}
	for _, f := range d.factors {
		if f.text.rules > 0 {
			times, _ := f.times.Int64()
			for range times {
				rules.add(f.text)
			}
		}
	}
	if m := d.grammar.Source.Model; m.Kind == ir.KindIntersection {
		// The product moves all automata of a group at once; a run lists them in turn.
		owner := func(id ir.RuleID) int {
			i, _ := slices.BinarySearchFunc(m.Automata, id+1, func(a ir.Automaton, end ir.RuleID) int { return cmp.Compare(a.End, end) })
			return i
		}
		slices.SortStableFunc(rules.ids, func(a, b ir.RuleID) int { return owner(a) - owner(b) })
	}
	return ir.Run{Rules: rules.ids, Word: word, Bound: d.grammar.BoundValues(d.counts)}, true
}

// maxRunLetters keeps a few rules with very long words from filling the memory.
const maxRunLetters = 1 << 24
