package slice

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

func newTable[V comparable](ctx context.Context, g Grammar[V]) (*table[V], error) {
	t := &table[V]{Grammar: g, diagram: NewDiagram(ctx, g.Alphabet), size: work.NewTotal(ctx, "slices of nonterminals"), place: map[V]int{}}
	shortest, err := Shortest(work.NewMeter(ctx), g.CFG)
	if err != nil {
		return nil, err
	}
	for _, n := range shortest {
		t.newRow(row[V]{shortest: n})
	}
	t.binarise()
	t.measureSurroundings()
	t.orderRows()
	return t, cmp.Or(t.size.Err(), t.diagram.Err())
}

func (t *table[V]) newRow(r row[V]) rowID {
	t.size.Grow(1)
	r.around = Never
	t.rows = append(t.rows, r)
	return rowID(len(t.rows) - 1)
}

// binarise makes the rules. Bodies share their tails, and productions
// that differ only in their first letter become one rule.
func (t *table[V]) binarise() {
	constants, tails := map[Node]rowID{}, map[[2]rowID]rowID{}
	constant := func(words Node, length int) rowID {
		if _, ok := constants[words]; !ok {
			constants[words] = t.newRow(row[V]{cells: []cell[V]{{length, []part[V]{{words: words}}}}, shortest: length})
		}
		return constants[words]
	}
	oneOf := func(letters ...ir.Letter) rowID {
		slices.Sort(letters)
		var edges []Edge
		for _, a := range slices.Compact(letters) {
			edges = append(edges, Edge{a, a, Unit})
		}
		return constant(t.diagram.Node(edges), 1)
	}
	nothing := constant(Unit, 0)
	rowOf := func(body []ir.Symbol) rowID {
		tail := nothing
		for _, s := range slices.Backward(body) {
			first := rowID(s)
			if s.IsLetter() {
				first = oneOf(s.Letter())
			}
			if tail == nothing {
				tail = first
				continue
			}
			pair := [2]rowID{first, tail}
			if _, ok := tails[pair]; !ok {
				tails[pair] = t.newRow(row[V]{rules: []rule[V]{{left: first, right: tail}}, shortest: min(t.rows[first].shortest+t.rows[tail].shortest, Never)})
			}
			tail = tails[pair]
		}
		return tail
	}
	byHead := t.ByHead()
	for x := range ir.Nonterminal(t.Nonterminals) {
		var rules []rule[V]
		letters := map[rule[V]][]ir.Letter{} // by rule whose left is yet to be made
		for _, id := range byHead.Of(x) {
			if !t.size.Grow(0) {
				return
			}
			body := t.Productions[id].Body
			first, rest := body[:min(1, len(body))], body[min(1, len(body)):]
			r := rule[V]{left: -1, right: rowOf(rest), value: t.Values[id]}
			if len(first) == 0 || !first[0].IsLetter() {
				r.left = rowOf(first)
			} else if letters[r] = append(letters[r], first[0].Letter()); len(letters[r]) > 1 {
				continue
			}
			rules = append(rules, r)
		}
		for i, r := range rules {
			if r.left < 0 {
				rules[i].left = oneOf(letters[r]...)
			}
		}
		t.rows[x].rules = rules
	}
}

// sides calls visit with each row that r's rules use, and the fewest letters around it there.
func (t *table[V]) sides(r *row[V], visit func(side rowID, around int)) {
	for _, rule := range r.rules {
		visit(rule.left, r.around+t.rows[rule.right].shortest)
		visit(rule.right, r.around+t.rows[rule.left].shortest)
	}
}

// measureSurroundings sets each row's around, by Dijkstra's algorithm.
func (t *table[V]) measureSurroundings() {
	offers := newOffers()
	for offers.Push(offer{t.Start, 0}); offers.Len() > 0 && t.size.Grow(0); {
		o := offers.Pop()
		if r := &t.rows[o.to]; o.length < r.around {
			r.around = o.length
			t.sides(r, func(side rowID, around int) {
				if around < t.rows[side].around {
					offers.Push(offer{ir.Nonterminal(side), around})
				}
			})
		}
	}
}

// orderRows makes the stages. A row needs the newest cell of a side only where that has its fewest letters around it.
func (t *table[V]) orderRows() {
	needs := graph.Group(len(t.rows), func(add func(rowID, rowID)) {
		for id := range t.rows {
			t.sides(&t.rows[id], func(side rowID, around int) {
				if around == t.rows[side].around {
					add(rowID(id), side)
				}
			})
		}
	})
	stage, count := graph.Components(needs)
	t.stages = graph.Group(count, func(add func(graph.Component, rowID)) {
		for id, s := range stage {
			add(s, rowID(id))
		}
	})
	t.cyclic = make([]bool, count)
	for id, s := range stage {
		t.cyclic[s] = len(t.stages.Of(s)) > 1 || slices.Contains(needs.Of(rowID(id)), rowID(id))
	}
}
