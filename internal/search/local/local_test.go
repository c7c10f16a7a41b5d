package local

import (
	"math/rand/v2"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

// planted returns a trimmed grammar in which a random tree has the effect zero, thanks to the start's only production.
func planted(rnd *rand.Rand, counters, longest int) *ir.Grammar {
	const inner, choices = 3, 5
	g := &ir.Grammar{Counters: counters, CFG: ir.CFG{Start: inner}}
	for i := range inner * choices {
		body := make([]ir.Symbol, min(i%choices, 1+rnd.IntN(2)))
		for j := range body {
			body[j] = ir.Symbol(rnd.IntN(inner))
		}
		testgrammar.Add(&g.CFG, ir.Nonterminal(i/choices), body...)
		g.Effects = append(g.Effects, num.Unit(ir.Counter(rnd.IntN(counters)), num.Of(rnd.IntN(2*longest+1)-longest)))
	}
	var total ir.Effect
	for open, size := []ir.Symbol{0}, 0; len(open) > 0; open, size = open[1:], size+1 {
		id := choices * int(open[0])
		if size < 12 {
			id += 1 + rnd.IntN(choices-1)
		}
		open, total = append(open, g.Productions[id].Body...), total.Add(g.Effects[id])
	}
	testgrammar.Add(&g.CFG, inner, 0)
	g.Effects = append(g.Effects, total.Scale(num.Of(-1)))
	return g.Select(g.Useful(nil))
}

func TestFindsPlantedDerivations(t *testing.T) {
	const grammars = 150
	rnd, found := rand.New(rand.NewPCG(1, 1)), 0
	for i := range grammars {
		g := planted(rnd, 1+i%3, []int{1, 3, 20}[i/3%3])
		s := New(g)
		var counts ir.Counts
		for turn := 0; turn < 100 && counts == nil; turn++ {
			counts = s.Run(30_000)
		}
		if counts == nil {
			continue
		}
		found++
		if err := (&cases.Witness{Derivation: counts}).Check(g); err != nil {
			t.Fatalf("grammar %d: %v", i, err)
		}
	}
	if found < grammars*8/10 {
		t.Errorf("found %d of %d", found, grammars)
	}
}

func withEffects(text string, effects ...int) *ir.Grammar {
	g := &ir.Grammar{CFG: *testgrammar.Parse(text), Counters: 1}
	for _, n := range effects {
		g.Effects = append(g.Effects, num.Unit(ir.Counter(0), num.Of(n)))
	}
	return g
}

func TestFindsNothingWhereEveryEffectIsOdd(t *testing.T) {
	if counts := New(withEffects("S:A A:AA A:aA A:", 1, 2, -6, 4)).Run(3_000_000); counts != nil {
		t.Errorf("got %v", counts)
	}
}

func TestDeclinesWhatItCannotSearch(t *testing.T) {
	guarded, deep := withEffects("S:", 0), &ir.Grammar{Effects: make([]ir.Effect, 41)}
	guarded.Guesses, guarded.Guards = &cnf.Formula{Vars: 1}, [][]cnf.Lit{{1}}
	for x := range ir.Nonterminal(40) {
		testgrammar.Add(&deep.CFG, x, (x + 1).Symbol(), (x + 1).Symbol())
	}
	testgrammar.Add(&deep.CFG, 40)
	for name, g := range map[string]*ir.Grammar{"guards": guarded, "a long step": withEffects("S:aS S:", -1, largestStep+1), "a huge tree": deep} {
		if New(g) != nil {
			t.Errorf("it accepts %s", name)
		}
	}
}
