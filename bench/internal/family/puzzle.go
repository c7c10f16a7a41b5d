package family

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/search/sat"
)

// puzzle makes a model in which any word can follow a solution. choose writes the
// states q0 to qn, where a solution is chosen, and returns the effect that tests it.
func puzzle(family string, n, counters int, solvable bool, choose func(*writer) (test string)) Model {
	variant, shape := "unsat", Empty
	if solvable {
		variant, shape = "sat", Unbounded
	}
	return Model{fmt.Sprintf("%s-%s-%d", family, variant, n), shape, func(w *writer) {
		w.begin("zvass", counters, "q0")
		w.line("final done")
		w.line("q%d -> done / %s\ndone -> done : a\ndone -> done : b", n, choose(w))
	}}
}

// SubsetSum has n numbers of so many bits. The target is the first from a third of their
// total on that is, or is not, a sum. Finding it takes n·2^bits bits of memory.
func SubsetSum(n, bits int, solvable bool) Model {
	return puzzle("subset-sum", n, 1, solvable, func(w *writer) string {
		sums, shifted, total := big.NewInt(1), new(big.Int), 0
		for i := range n {
			item := w.between(1<<(bits-1), 1<<bits-1)
			w.line("q%d -> q%d : a / c0+%d\nq%[1]d -> q%[2]d : b", i, i+1, item)
			sums.Or(sums, shifted.Lsh(sums, uint(item)))
			total += item
		}
		target := total / 3
		for (sums.Bit(target) == 1) != solvable {
			target++
		}
		return fmt.Sprintf("c0-%d", target)
	})
}

// CNF is random 3-SAT with n variables, at the threshold of 4.26 clauses a variable.
// Each clause is a counter, and choosing a literal opens loops that pay for its clauses.
func CNF(n int, solvable bool) Model {
	clauses := n * 426 / 100
	return puzzle("cnf", n, clauses, solvable, func(w *writer) string {
		formula := slices.Collect(w.formula(n, clauses, solvable).Clauses())
		for i := range n {
			choose := func(l cnf.Lit, state, letter string) {
				w.line("q%d -> %s : %s\n%[2]s -> q%[4]d", i, state, letter, i+1)
				for counter, clause := range formula {
					if slices.Contains(clause, l) {
						w.line("%s -> %[1]s / c%d+1", state, counter)
					}
				}
			}
			choose(cnf.Lit(i+1), fmt.Sprint("t", i), "a")
			choose(cnf.Lit(i+1).Not(), fmt.Sprint("f", i), "b")
		}
		return each(clauses, "c%d-1", ", ")
	})
}

// formula draws formulas until the built-in solver finds one satisfiable, or not, as asked.
func (w *writer) formula(variables, clauses int, satisfiable bool) *cnf.Formula {
	for {
		f := &cnf.Formula{Vars: variables}
		for range clauses {
			var clause []cnf.Lit
			for _, v := range w.distinct(3, 1, variables) {
				clause = append(clause, cnf.Lit(w.sign()*v))
			}
			f.Add(clause...)
		}
		var outcome sat.Outcome
		if outcome, w.err = (sat.Setup{}).Solve(w.ctx, f); w.err != nil || (outcome.Model != nil) == satisfiable {
			return f
		}
	}
}
