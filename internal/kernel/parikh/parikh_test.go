package parikh

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

const (
	mostProductions = 9
	mostSteps       = 7
	guessedBits     = 2
)

// usage is how often a derivation uses each production.
type usage [mostProductions]int

// randomCase has two counters. Counter 0 is a budget, which the start's production grants and others spend; that gives the costs.
func randomCase(t *testing.T, rnd *rand.Rand) *cases.Case {
	const inner = 4
	g, widest := &ir.Grammar{CFG: ir.CFG{Start: inner}, Counters: 2}, 1+rnd.IntN(2)
	add := func(head ir.Nonterminal, spent int, body ...ir.Symbol) {
		testgrammar.Add(&g.CFG, head, body...)
		g.Effects = append(g.Effects, num.Sparse[ir.Counter]([]num.Int{num.Of(spent), num.Of(rnd.IntN(2) * (rnd.IntN(3) - 1))}))
	}
	add(inner, -rnd.IntN(4), 0)
	for i := range mostProductions - 1 {
		body := make([]ir.Symbol, min(widest, rnd.IntN(3)))
		for j := range body {
			body[j] = ir.Symbol(rnd.IntN(inner))
		}
		add(ir.Nonterminal(i%inner), rnd.IntN(2), body...)
	}
	if rnd.IntN(3) == 0 {
		g.Guesses = &cnf.Formula{Vars: guessedBits}
		g.Guesses.Add(-1, 2)
		for range g.Productions {
			g.Guards = append(g.Guards, [][]cnf.Lit{nil, nil, nil, {1}, {-2}, {-1, 2}}[rnd.IntN(6)])
		}
	}
	c := cases.All(g.Select(g.Useful(nil)))
	if c.Void() || rnd.IntN(4) == 0 {
		return c
	}
	budget := c.Grammar.Effects[0].Get(0).Neg()
	c, err := c.Weigh(t.Context(), cases.Weights{Combination: cases.Combination{
		Counters: num.Unit(ir.Counter(0), num.One), Potentials: num.Unit(c.Grammar.Start, budget.Neg()),
	}})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// derivations tries all short leftmost derivations, and returns those with the effect zero.
func derivations(g *ir.Grammar) map[usage]bool {
	found := map[usage]bool{}
	var derive func(open []ir.Symbol, used usage, effect ir.Effect, steps int)
	derive = func(open []ir.Symbol, used usage, effect ir.Effect, steps int) {
		if len(open) == 0 && len(effect) == 0 {
			found[used] = true
		}
		for id, p := range g.Productions {
			if len(open) > 0 && len(open) <= steps && p.Head.Symbol() == open[0] {
				more := used
				more[id]++
				derive(slices.Concat(p.Body, open[1:]), more, effect.Add(g.Effects[id]), steps-1)
			}
		}
	}
	derive([]ir.Symbol{g.Start.Symbol()}, usage{}, nil, mostSteps)
	return found
}

// randomScope has at most one row, which has a modulus or not.
func randomScope(rnd *rand.Rand, c *cases.Case) Scope {
	scope := Scope{Relaxed: c.Cost != nil && rnd.IntN(2) == 0}
	if rnd.IntN(2) == 0 {
		scope.Rows = []cases.Row{{Modulus: num.Of(rnd.IntN(7) - 3), Combination: cases.Combination{
			Counters:   num.Unit(ir.Counter(rnd.IntN(2)), num.Of(rnd.IntN(5)-2)),
			Potentials: num.Unit(ir.Nonterminal(rnd.IntN(c.Grammar.Nonterminals)), num.Of(rnd.IntN(5)-2)),
		}}}
	}
	return scope
}

// truth returns the truth values that a derivation and a guess give to s's variables, under a quotient for the row that suits its clauses if any does.
func truth(s *System, used usage, guess cnf.Assignment) cnf.Assignment {
	holds := make(cnf.Assignment, len(s.Atoms))
	holds[linear.True] = true
	for v := 1; v < len(s.Guess); v++ {
		holds[s.Guess[v]] = guess[v]
	}
	for quotient := 0; quotient <= mostSteps; quotient++ {
		values := slices.Repeat([]num.Int{num.Of(quotient)}, s.Unknowns)
		for id, x := range s.Count {
			if x != Uncounted {
				values[x] = num.Of(used[id])
			}
		}
		for v := range holds {
			if sum, ok := s.Inequality(cnf.Lit(v)); ok {
				holds[v] = sum.Value(values).Sign() <= 0
			}
		}
		if s.CNF.Violated(holds) < 0 {
			break
		}
	}
	return holds
}

// subset returns the numbers of the bits that are set.
func subset[T ~int32](bits int) (set []T) {
	for i := T(0); bits>>i > 0; i++ {
		if bits>>i&1 == 1 {
			set = append(set, i)
		}
	}
	return set
}

func addAllIslands(t *testing.T, s *System) {
	for bits := range 1 << s.g.Nonterminals {
		island := subset[ir.Nonterminal](bits)
		if clause, err := s.Connect(island); (err != nil) != slices.Contains(island, s.g.Start) {
			t.Fatalf("island %v: got %v", island, err)
		} else if err == nil {
			s.CNF.Add(clause...)
		}
	}
}

// guesses lists the admissible guesses that allow a derivation.
func guesses(g *ir.Grammar, used usage) (list []cnf.Assignment) {
	if g.Guesses == nil {
		return []cnf.Assignment{nil}
	}
	for bits := range 1 << guessedBits {
		guess := cnf.Assignment{false, bits&1 != 0, bits&2 != 0}
		allowed := g.Guesses.Violated(guess) < 0
		for id := range ir.ProductionID(len(g.Productions)) {
			allowed = allowed && (used[id] == 0 || cases.Allowed(g, guess, id))
		}
		if allowed {
			list = append(list, guess)
		}
	}
	return list
}

func TestEveryDerivationSatisfiesTheSystemAndItsLemmas(t *testing.T) {
	rnd, checked := rand.New(rand.NewPCG(1, 1)), map[bool]int{}
	for round := range 6000 {
		c := randomCase(t, rnd)
		scope := randomScope(rnd, c)
		s, err := Build(t.Context(), c, scope)
		if err != nil && scope.Relaxed && scope.Rows != nil {
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		addAllIslands(t, s)
		needs := map[cnf.Lit][]cases.Set{}
		for range 8 {
			all := 1 << len(c.Grammar.Productions)
			need := subset[ir.ProductionID](rnd.IntN(all) & rnd.IntN(all))
			needs[s.Uses(need)] = append(needs[s.Uses(need)], need)
		}
		for used := range derivations(c.Grammar) {
			for _, guess := range guesses(c.Grammar, used) {
				holds := truth(s, used, guess)
				if checked[scope.Relaxed]++; s.CNF.Violated(holds) >= 0 {
					t.Fatalf("round %d: the derivation %v breaks clause %d", round, used, s.CNF.Violated(holds))
				}
				for l, sets := range needs {
					if !holds.Holds(l) && slices.ContainsFunc(slices.Concat(sets...), func(id ir.ProductionID) bool { return used[id] > 0 }) {
						t.Fatalf("round %d: the derivation %v breaks the literal of one of %v", round, used, sets)
					}
				}
			}
		}
	}
	if min(checked[false], checked[true]) < 500 {
		t.Errorf("too few derivations, by whether the scope is relaxed: %v", checked)
	}
}
