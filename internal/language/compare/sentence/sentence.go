// Package sentence makes test words from a plain grammar: the shortest and
// random words of a sentential form, and sentences that cover the productions.
// Nothing in here is trusted: a word only counts once it has been tested.
package sentence

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/ir"
)

// Endless is the cap on lengths, and the length of a nonterminal without words.
const Endless = math.MaxInt32

// Maker expands the forms of one grammar, in which every production derives a word.
// Its random choices are the same in every run. It serves one goroutine.
type Maker struct {
	g      *ir.CFG
	byHead graph.Lists[ir.Nonterminal, ir.ProductionID]
	best   []ir.ProductionID // by nonterminal: what its shortest word starts from
	length []int             // of that word
	random *rand.Rand
}

// New finds the shortest words by Knuth's form of Dijkstra's algorithm.
func New(g *ir.CFG) *Maker {
	m := &Maker{
		g: g, byHead: g.ByHead(), random: rand.New(rand.NewPCG(1, 2)),
		best:   slices.Repeat([]ir.ProductionID{ir.NoProduction}, g.Nonterminals),
		length: slices.Repeat([]int{Endless}, g.Nonterminals),
	}
	offers, missing, uses := newOffers[ir.ProductionID](), make([]int, len(g.Productions)), g.ByChild()
	for id, p := range g.Productions {
		if missing[id] = p.Arity(); missing[id] == 0 {
			offers.Push(offer[ir.ProductionID]{ir.ProductionID(id), len(p.Body)})
		}
	}
	for offers.Len() > 0 {
		o := offers.Pop()
		x := g.Productions[o.what].Head
		if m.best[x] != ir.NoProduction {
			continue
		}
		m.best[x], m.length[x] = o.what, o.length
		for _, id := range uses.Of(x) {
			if missing[id]--; missing[id] == 0 {
				offers.Push(offer[ir.ProductionID]{id, m.Length(g.Productions[id].Body)})
			}
		}
	}
	return m
}

type offer[T any] struct {
	what   T
	length int
}

func newOffers[T any]() *graph.Heap[offer[T]] {
	return &graph.Heap[offer[T]]{Less: func(a, b *offer[T]) bool { return a.length < b.length }}
}

// Length returns the length of a form's shortest word, capped at Endless.
func (m *Maker) Length(form []ir.Symbol) int {
	var n int64
	for _, s := range form {
		if s.IsLetter() {
			n++
		} else {
			n += int64(m.length[s])
		}
	}
	return int(min(n, Endless))
}

// Best returns the production that a shortest word of x starts from, or ir.NoProduction.
func (m *Maker) Best(x ir.Nonterminal) ir.ProductionID { return m.best[x] }

// Choices lists the productions of x.
func (m *Maker) Choices(x ir.Nonterminal) []ir.ProductionID { return m.byHead.Of(x) }

// Unfold returns form with the body of a production in place of the symbol at one position.
func (m *Maker) Unfold(form []ir.Symbol, at int, id ir.ProductionID) []ir.Symbol {
	return slices.Concat(form[:at], m.g.Productions[id].Body, form[at+1:])
}

// Shortest returns a shortest word of a form, unless that has more than most letters.
func (m *Maker) Shortest(form []ir.Symbol, most int) (word []ir.Symbol, ok bool) {
	if m.Length(form) > most {
		return nil, false
	}
	for todo := reversed(nil, form); len(todo) > 0; {
		s := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; s.IsLetter() {
			word = append(word, s)
		} else if m.length[s] > 0 {
			todo = reversed(todo, m.g.Productions[m.best[s]].Body)
		}
	}
	return word, true
}

func reversed(stack, form []ir.Symbol) []ir.Symbol {
	for _, s := range slices.Backward(form) {
		stack = append(stack, s)
	}
	return stack
}

// Wander returns what a form derives in up to so many random steps.
func (m *Maker) Wander(form []ir.Symbol, steps int) []ir.Symbol {
	for range steps {
		at, seen := 0, 0
		for i := range (ir.Production{Body: form}).Children() {
			if seen++; m.random.IntN(seen) == 0 {
				at = i
			}
		}
		if seen == 0 || len(m.Choices(form[at].Nonterminal())) == 0 {
			break
		}
		form = m.Unfold(form, at, pick(m.random, m.Choices(form[at].Nonterminal())))
	}
	return form
}

func pick[T any](random *rand.Rand, list []T) T { return list[random.IntN(len(list))] }
