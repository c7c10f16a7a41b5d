package slice

import (
	"context"
	"iter"
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Trees numbers the derivation trees of a grammar's words, by length. Unlike slices, that takes polynomial
// time for any grammar, but a word may have many trees. The grammar is first put into a form that
// has no empty word and no cycle of unit rules, so each word has finitely many.
type Trees struct {
	diagram  *Diagram
	symbols  []symbol // each after those that are its units
	start    graph.Component
	nullable bool // the start derives the empty word, which has one tree
}

// symbol stands for the rows that derive each other, without their empty word.
type symbol struct {
	letters Node // if not Empty, it derives just these
	units   []graph.Component
	pairs   [][2]graph.Component
	trees   []num.Int // by length

	unitOf  []graph.Component
	rightOf []use
}

// use is a pair of head, seen from its right side.
type use struct{ head, left graph.Component }

// NewTrees counts the trees of g for the lengths up to hi.
func NewTrees(ctx context.Context, g *ir.CFG, hi int) (*Trees, error) {
	table, err := newTable(ctx, Grammar[struct{}]{CFG: g, Values: make([]struct{}, len(g.Productions))})
	if err != nil {
		return nil, err
	}
	t := treesOf(table)
	meter, size := work.NewMeter(ctx), 0
	for length := 0; length <= hi; length++ {
		for c := range t.symbols {
			s := &t.symbols[c]
			var sum num.Int
			if length == 1 {
				for _, e := range t.diagram.edgesOf(s.letters) {
					sum = sum.Add(t.diagram.wordsThrough(e))
				}
			}
			for w := range t.ways(s, length) {
				if sum = sum.Add(t.count(w)); meter.Tick() != nil {
					return nil, ctx.Err()
				}
			}
			s.trees, size = append(s.trees, sum), size+1+sum.BitLen()/bitsPerNode
			if err := meter.Grow(size, "numbers of derivations"); err != nil {
				return nil, err
			}
		}
	}
	return t, nil
}

func treesOf(t *table[struct{}]) *Trees {
	units := graph.Group(len(t.rows), func(add func(rowID, rowID)) {
		for id, r := range t.rows {
			for _, rule := range r.rules {
				if t.rows[rule.right].shortest == 0 {
					add(rowID(id), rule.left)
				}
				if t.rows[rule.left].shortest == 0 {
					add(rowID(id), rule.right)
				}
			}
		}
	})
	of, count := graph.Components(units)
	symbols := make([]symbol, count)
	for id, r := range t.rows {
		s := &symbols[of[id]]
		if letters := r.at(1); letters != nil {
			s.letters = letters[0].words
		}
		for _, unit := range units.Of(rowID(id)) {
			if of[unit] != of[id] {
				s.units = append(s.units, of[unit])
			}
		}
		for _, rule := range r.rules {
			if t.rows[rule.left].at(0) == nil && t.rows[rule.right].at(0) == nil {
				s.pairs = append(s.pairs, [2]graph.Component{of[rule.left], of[rule.right]})
			}
		}
	}
	for c := range symbols {
		s := &symbols[c]
		slices.Sort(s.units)
		slices.SortFunc(s.pairs, func(a, b [2]graph.Component) int { return slices.Compare(a[:], b[:]) })
		s.units, s.pairs = slices.Compact(s.units), slices.Compact(s.pairs)
		for _, unit := range s.units {
			symbols[unit].unitOf = append(symbols[unit].unitOf, graph.Component(c))
		}
		for _, pair := range s.pairs {
			symbols[pair[1]].rightOf = append(symbols[pair[1]].rightOf, use{graph.Component(c), pair[0]})
		}
	}
	return &Trees{t.diagram, symbols, of[t.Start], t.rows[t.Start].shortest == 0}
}

// span is a symbol that derives so many letters.
type span struct {
	symbol graph.Component
	length int
}

// way is the children of a node in a tree. For a unit rule, the second has no letters.
type way [2]span

// ways yields the ways in which s may derive so many letters.
func (t *Trees) ways(s *symbol, length int) iter.Seq[way] {
	return func(yield func(way) bool) {
		for _, unit := range s.units {
			if length > 0 && !yield(way{{unit, length}}) {
				return
			}
		}
		for _, pair := range s.pairs {
			first, last := 1, length-1
			if t.symbols[pair[0]].letters != Empty {
				last = min(last, 1)
			} else if t.symbols[pair[1]].letters != Empty {
				first = max(first, last)
			}
			for split := first; split <= last; split++ {
				if !yield(way{{pair[0], split}, {pair[1], length - split}}) {
					return
				}
			}
		}
	}
}

func (t *Trees) of(s span) num.Int {
	if s.length == 0 {
		return num.One
	}
	return t.symbols[s.symbol].trees[s.length]
}

func (t *Trees) count(w way) num.Int { return t.of(w[0]).Mul(t.of(w[1])) }

// Count returns the number of trees for the words of one length.
func (t *Trees) Count(length int) *big.Int {
	if length == 0 && !t.nullable {
		return new(big.Int)
	}
	return new(big.Int).Set(t.of(span{t.start, length}).Big())
}

// At returns the word of a tree, and its letters' names. Each rank from 0 to below Count stands for another tree.
func (t *Trees) At(length int, rank *big.Int) (word []ir.Letter, names []string) {
	type node struct {
		span
		rank num.Int
	}
	names = make([]string, 0, length)
	for todo := []node{{span{t.start, length}, num.FromBig(rank)}}; len(todo) > 0; {
		n := todo[len(todo)-1]
		s := &t.symbols[n.symbol]
		if todo = todo[:len(todo)-1]; n.length == 1 && s.letters != Empty {
			letter, name, _, _ := t.diagram.firstOf(s.letters, n.rank)
			word, names = append(word, letter), append(names, name)
		}
		for w := range t.ways(s, n.length) {
			if trees := t.count(w); !n.rank.Less(trees) {
				n.rank = n.rank.Sub(trees)
				continue
			}
			todo = append(todo, node{w[1], n.rank.Mod(t.of(w[1]))}, node{w[0], n.rank.Div(t.of(w[1]))})
			break
		}
	}
	return word, names
}

// Ambiguity returns the number of trees of a word of the grammar.
// It is the algorithm of Cocke, Younger and Kasami, over those parts of the word that some symbol derives.
func (t *Trees) Ambiguity(ctx context.Context, word []ir.Letter) (*big.Int, error) {
	type match struct {
		start int
		trees num.Int
	}
	meter, size, whole := work.NewMeter(ctx), 0, num.One
	ending := make([]map[graph.Component][]match, len(word)+1) // by the end of the part
	// found has the trees of the parts that end at the current position, by their start and their symbol.
	found := make([]map[graph.Component]num.Int, len(word))
	for end := 1; end <= len(word); end++ {
		ending[end] = map[graph.Component][]match{}
		add := func(start int, c graph.Component, trees num.Int) {
			if found[start] == nil {
				found[start] = map[graph.Component]num.Int{}
			}
			found[start][c] = found[start][c].Add(trees)
		}
		for c, s := range t.symbols {
			if t.diagram.after(s.letters, word[end-1]) != Empty {
				add(end-1, graph.Component(c), num.One)
			}
		}
		for start := end - 1; start >= 0; start-- {
			for c := graph.Component(0); len(found[start]) > 0; c++ {
				if err := meter.Grow(size, "parts of a word"); err != nil {
					return nil, err
				}
				trees, ok := found[start][c]
				if !ok {
					continue
				}
				delete(found[start], c)
				if ending[end][c], size = append(ending[end][c], match{start, trees}), size+1; c == t.start && start == 0 {
					whole = trees
				}
				for _, above := range t.symbols[c].unitOf {
					add(start, above, trees)
				}
				for _, use := range t.symbols[c].rightOf {
					for _, left := range ending[start][use.left] {
						if add(left.start, use.head, left.trees.Mul(trees)); meter.Tick() != nil {
							return nil, ctx.Err()
						}
					}
				}
			}
		}
	}
	return whole.Big(), nil
}
