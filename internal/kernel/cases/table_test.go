package cases

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// trees lists a cost and a value for every tree of each nonterminal within the budget, by cost.
func trees(c *Case) [][]Entry {
	g, table := c.Grammar, make([][]Entry, c.Grammar.Nonterminals)
	for grown := true; grown; {
		grown = false
		for id, p := range g.Productions {
			sums := []Entry{{c.Cost[id], g.Effects[id].Get(0)}}
			for _, x := range p.Children() {
				var longer []Entry
				for _, sum := range sums {
					for _, child := range table[x] {
						longer = append(longer, sum.Plus(child))
					}
				}
				sums = longer
			}
			for _, sum := range sums {
				if !c.Budget.Less(sum[0]) && !slices.ContainsFunc(table[p.Head], func(e Entry) bool { return slices.EqualFunc(e, sum, num.Int.Equal) }) {
					table[p.Head], grown = append(table[p.Head], sum), true
				}
			}
		}
	}
	for _, entries := range table {
		slices.SortFunc(entries, func(a, b Entry) int { return a[0].Cmp(b[0]) })
	}
	return table
}

// The table of all trees is closed. So it refutes a case with no derivation, and no part of it refutes one that has one.
func TestTablesRefuteOnlyCasesWithNoDerivation(t *testing.T) {
	rnd, verdicts := rand.New(rand.NewPCG(8, 8)), map[bool]int{}
	rows := []Row{{Combination: Combination{Counters: num.Unit(ir.Counter(0), num.One)}}}
	zero := func(e Entry) bool { return e[1].IsZero() }
	for range 200 {
		c := &Case{Grammar: &ir.Grammar{CFG: ir.CFG{Nonterminals: 3}, Counters: 1}, Budget: num.Of(6)}
		for i := range 9 {
			p := ir.Production{Head: ir.Nonterminal(i % 3)}
			for range i / 3 {
				p.Body = append(p.Body, ir.Symbol(rnd.IntN(3)))
			}
			c.Grammar.Productions, c.Cost = append(c.Grammar.Productions, p), append(c.Cost, num.Of(1+rnd.IntN(3)))
			c.Grammar.Effects = append(c.Grammar.Effects, num.Unit(ir.Counter(0), num.Of(rnd.IntN(13)-6)))
		}
		table := trees(c)
		derives := slices.ContainsFunc(table[0], zero)
		verdicts[derives]++
		for round := 0; round == 0 || derives && round < 10; round++ {
			if err := c.Tabulate(t.Context(), rows, table); (err != nil) != derives {
				t.Fatalf("got %v for %+v with the table %v", err, c.Grammar, table)
			}
			x := rnd.IntN(2) * rnd.IntN(3)
			table[x] = slices.DeleteFunc(table[x], func(e Entry) bool { return zero(e) || rnd.IntN(8) == 0 })
		}
	}
	if min(verdicts[false], verdicts[true]) < 30 {
		t.Errorf("the cases are one-sided: %v", verdicts)
	}
}
