package parsetree

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// grammarOf lowers nothing: it gives each production of a model the step that fires it.
func grammarOf(m *ir.Model) *ir.Grammar {
	g := &ir.Grammar{CFG: ir.CFG{Alphabet: m.Alphabet, Nonterminals: len(m.Nonterminals), Start: m.Start},
		Counters: len(m.Counters), Source: &ir.Source{Model: m}}
	for id, p := range m.Productions {
		g.Productions, g.Effects = append(g.Productions, p.Production), append(g.Effects, p.Effect)
		g.Source.Steps = append(g.Source.Steps, []ir.Step{{Rule: ir.RuleID(id)}})
	}
	return g
}

func plainModel(letters, nonterminals int) *ir.Model {
	m := &ir.Model{Kind: ir.KindCFG, Nonterminals: make([]string, nonterminals)}
	for a := range letters {
		m.Alphabet = append(m.Alphabet, ir.Class{Name: string(rune('a' + a))})
	}
	return m
}

func produce(m *ir.Model, head int, body ...ir.Symbol) {
	m.Productions = append(m.Productions, ir.SourceProduction{Production: ir.Production{Head: ir.Nonterminal(head), Body: body}})
}

// randomGrammar returns a grammar in which production x ends a derivation from nonterminal x.
// If it is signed, each production starts with a letter of its own.
func randomGrammar(rnd *rand.Rand, signed bool) *ir.Grammar {
	n := 1 + rnd.IntN(5)
	size := n + 1 + rnd.IntN(3*n)
	m := plainModel(size, n)
	for id := range size {
		head := id
		var body []ir.Symbol
		if signed {
			body = append(body, ir.Letter(id).Symbol())
		}
		for range rnd.IntN(4) {
			if id >= n && rnd.IntN(3) > 0 {
				body = append(body, ir.Symbol(rnd.IntN(n)))
			} else {
				body = append(body, ir.Letter(rnd.IntN(2)).Symbol())
			}
		}
		if id >= n {
			head = rnd.IntN(n)
		}
		produce(m, head, body...)
	}
	return grammarOf(m)
}

// randomCounts returns the counts of a random derivation from x, and of a flow: that
// derivation less the one that ends x at once, if it has that production.
func randomCounts(rnd *rand.Rand, g *ir.Grammar, x ir.Nonterminal) (tree, flow ir.Counts) {
	uses, byHead := make([]num.Int, len(g.Productions)), g.ByHead()
	for todo, steps := []ir.Nonterminal{x}, rnd.IntN(25); len(todo) > 0; steps-- {
		id := ir.ProductionID(todo[0])
		if choices := byHead.Of(todo[0]); steps > 0 {
			id = choices[max(rnd.IntN(len(choices)), rnd.IntN(len(choices)))]
		}
		uses[id], todo = uses[id].Add(num.One), todo[1:]
		for _, child := range g.Productions[id].Children() {
			todo = append(todo, child)
		}
	}
	if tree = num.Sparse[ir.ProductionID](uses); !uses[x].IsZero() {
		flow = tree.Add(num.Unit(ir.ProductionID(x), num.Of(-1)))
	}
	return tree, flow
}

// randomWitness returns a complete derivation and a flow inside its nonterminals.
func randomWitness(rnd *rand.Rand, g *ir.Grammar) (x, f ir.Counts) {
	x, _ = randomCounts(rnd, g, g.Start)
	outside := func(t num.Term[ir.ProductionID]) bool {
		return !slices.ContainsFunc(x, func(u num.Term[ir.ProductionID]) bool {
			return g.Productions[u.At].Head == g.Productions[t.At].Head
		})
	}
	for range 3 {
		if _, flow := randomCounts(rnd, g, ir.Nonterminal(rnd.IntN(g.Nonterminals))); !slices.ContainsFunc(flow, outside) {
			f = f.Add(flow)
		}
	}
	return x, f
}

func mustDerive(t testing.TB, g *ir.Grammar, x ir.Counts) *Derivation {
	t.Helper()
	d, err := New(t.Context(), g, x)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func checkRun(t *testing.T, g *ir.Grammar, x ir.Counts) {
	t.Helper()
	run, ok := mustDerive(t, g, x).Run(1 << 22)
	if !ok {
		t.Fatalf("%v with %v: no run", g.Productions, x)
	}
	if _, err := g.Source.Model.Replay(run); err != nil {
		t.Fatalf("%v with %v: %v", g.Productions, x, err)
	}
	uses := make([]num.Int, len(g.Productions))
	for _, id := range run.Rules {
		uses[id] = uses[id].Add(num.One)
	}
	if got := num.Sparse[ir.ProductionID](uses); !got.Equal(x) {
		t.Fatalf("%v: the run uses %v, want %v", g.Productions, got, x)
	}
}

func checkLength(t *testing.T, g *ir.Grammar, x ir.Counts) {
	t.Helper()
	var want num.Int
	for _, term := range x {
		p := g.Productions[term.At]
		want = want.Add(term.Coef.Mul(num.Of(len(p.Body) - p.Arity())))
	}
	if got := mustDerive(t, g, x).Word().Len(); !got.Equal(want) {
		t.Fatalf("the word has %v letters, want %v", got, want)
	}
}

func TestRunHasExactlyTheCounts(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		g := randomGrammar(rnd, false)
		x, f := randomWitness(rnd, g)
		checkRun(t, g, x.Add(f.Scale(num.Of(rnd.IntN(4)))))
	}
}

func TestHugeCounts(t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	for range 1000 {
		g := randomGrammar(rnd, false)
		x, f := randomWitness(rnd, g)
		x = x.Add(f.Scale(num.Pow2(80)))
		checkLength(t, g, x)
		if _, ok := mustDerive(t, g, x).Run(1000); ok && len(f) > 0 {
			t.Fatal("a run of 2^80 rules was written out")
		}
	}
}

func onceEach(n int) ir.Counts {
	return num.Sparse[ir.ProductionID](slices.Repeat([]num.Int{num.One}, n))
}

// The pump of X holds the only other P, which must not get the tree that X hangs on.
func TestTreeDoesNotEndUpInItsOwnPump(t *testing.T) {
	const p, x, y = 0, 1, 2
	for _, order := range [][2]ir.Symbol{{x, y}, {y, x}} {
		m := plainModel(2, 3)
		produce(m, p, order[0])
		produce(m, p, order[1])
		produce(m, x, x, p)
		produce(m, x, ir.Letter(0).Symbol())
		produce(m, y, ir.Letter(1).Symbol())
		checkRun(t, grammarOf(m), onceEach(5))
	}
}

func chain(n int) *ir.Grammar {
	m := plainModel(2, n)
	for x := range n - 1 {
		produce(m, x, ir.Letter(x%2).Symbol(), ir.Symbol(x+1))
	}
	produce(m, n-1)
	return grammarOf(m)
}

func TestLongChain(t *testing.T) { checkRun(t, chain(100_000), onceEach(100_000)) }

// doubling is S → X1 | ε, Xi → Xi+1 Xi+1, Xn → S a, with S → X1 used the given number of times.
func doubling(n int, times num.Int) (*ir.Grammar, ir.Counts) {
	m := plainModel(1, n+1)
	produce(m, 0, 1)
	uses := []num.Int{times}
	for x := 1; x < n; x++ {
		produce(m, x, ir.Symbol(x+1), ir.Symbol(x+1))
		uses = append(uses, times.Mul(num.Pow2(x-1)))
	}
	produce(m, n, 0, ir.Letter(0).Symbol())
	produce(m, 0)
	leaves := times.Mul(num.Pow2(n - 1))
	return grammarOf(m), num.Sparse[ir.ProductionID](append(uses, leaves, leaves.Sub(times).Add(num.One)))
}

func TestDoublingInsideACycle(t *testing.T) {
	for _, times := range []num.Int{num.One, num.Of(5), num.Pow2(70)} {
		g, x := doubling(60, times)
		checkLength(t, g, x)
	}
	g, x := doubling(12, num.Of(3))
	checkRun(t, g, x)
}

// tangle returns a large, strongly connected grammar and counts that use most of it.
func tangle(rnd *rand.Rand, n, arity int) (*ir.Grammar, ir.Counts) {
	m := plainModel(2, n)
	var uses []num.Int
	add := func(times num.Int, head int, body ...ir.Symbol) {
		produce(m, head, body...)
		uses = append(uses, times)
	}
	for x := range n - 1 {
		add(num.One, x, ir.Symbol(x+1))
	}
	add(num.One, n-1)
	for range n {
		times, cycle := num.Of(1+rnd.Int64N(1<<50)), []int{rnd.IntN(n), rnd.IntN(n), rnd.IntN(n)}
		for i, x := range cycle {
			body := []ir.Symbol{ir.Letter(rnd.IntN(2)).Symbol(), ir.Symbol(cycle[(i+1)%3])}
			for range arity - 1 {
				side := rnd.IntN(n)
				body = append(body, ir.Symbol(side))
				add(times, side, ir.Letter(0).Symbol())
			}
			add(times, x, body...)
		}
	}
	return grammarOf(m), num.Sparse[ir.ProductionID](uses)
}

func TestLargeComponents(t *testing.T) {
	for arity := 1; arity <= 3; arity++ {
		g, x := tangle(rand.New(rand.NewPCG(3, 3)), 1000, arity)
		checkLength(t, g, x)
	}
}

func TestBadCountsAreErrors(t *testing.T) {
	m := plainModel(1, 2)
	produce(m, 0)
	produce(m, 0, 1)
	produce(m, 1, ir.Letter(0).Symbol(), 1)
	for _, c := range []struct {
		uses [3]int
		want error
	}{
		{[3]int{0, 0, 0}, errUnbalanced}, {[3]int{2, 0, 0}, errUnbalanced}, {[3]int{-1, 0, 0}, errUnbalanced},
		{[3]int{0, 1, 1}, errUnbalanced}, {[3]int{1, 0, 1}, ErrUnreachable},
	} {
		x := num.Sparse[ir.ProductionID]([]num.Int{num.Of(c.uses[0]), num.Of(c.uses[1]), num.Of(c.uses[2])})
		if _, err := New(t.Context(), grammarOf(m), x); !errors.Is(err, c.want) {
			t.Errorf("%v: got %v, want %v", c.uses, err, c.want)
		}
	}
}

func TestLimitAndCancellation(t *testing.T) {
	g, x := tangle(rand.New(rand.NewPCG(4, 4)), 500, 1)
	_, err := New(work.WithLimits(t.Context(), work.Limits{Size: 10}), g, x)
	if _, ok := errors.AsType[*work.Exceeded](err); !ok {
		t.Errorf("under a small limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(ctx, g, x); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func BenchmarkNew(b *testing.B) {
	run := func(name string, g *ir.Grammar, x ir.Counts) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				mustDerive(b, g, x)
			}
		})
	}
	run("chain", chain(500_000), onceEach(500_000))
	for arity := 1; arity <= 2; arity++ {
		g, x := tangle(rand.New(rand.NewPCG(5, 5)), 30_000/(arity*arity), arity)
		run("tangle-"+strconv.Itoa(arity), g, x)
	}
}
