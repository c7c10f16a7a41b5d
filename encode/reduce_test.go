package encode

import (
	"context"
	"errors"
	"fmt"
	"math/rand"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/solvers/cdcl"
	"github.com/zpump/zpump/ir"
)

// grammarOf reads productions such as "A aBb 1 -2": a head, a body or ".", and an effect. A starts.
func grammarOf(productions ...string) *ir.Grammar {
	g := &ir.Grammar{CFG: ir.CFG{Alphabet: make(ir.Alphabet, 3), Nonterminals: 1}}
	for _, text := range productions {
		fields := strings.Fields(text)
		var symbols []ir.Symbol
		for _, r := range fields[0] + strings.Trim(fields[1], ".") {
			if r >= 'a' {
				symbols = append(symbols, ir.Letter(r-'a').Symbol())
			} else {
				symbols, g.Nonterminals = append(symbols, ir.Nonterminal(r-'A').Symbol()), max(g.Nonterminals, int(r-'A')+1)
			}
		}
		effect := make([]num.Int, len(fields)-2)
		for c := range effect {
			effect[c], _ = num.Parse(fields[2+c])
		}
		g.Productions = append(g.Productions, ir.Production{Head: symbols[0].Nonterminal(), Body: symbols[1:]})
		g.Effects, g.Counters = append(g.Effects, num.Sparse[ir.Counter](effect)), max(g.Counters, len(effect))
	}
	return g
}

// randomProductions are right-linear half of the time. Their effects are at most largest.
func randomProductions(rnd *rand.Rand, n, counters, largest int) []string {
	names, linear := "ABC"[:1+rnd.Intn(3)], rnd.Intn(2) == 0
	pick := func(from string) string { return string(from[rnd.Intn(len(from))]) }
	out := make([]string, n)
	for i := range out {
		body := "."
		for range rnd.Intn(3) {
			if linear {
				body += pick("aabbc")
			} else {
				body += pick("aab" + names)
			}
		}
		if i > 0 && rnd.Intn(5) > 0 {
			body += pick(names)
		}
		if !linear && rnd.Intn(3) == 0 {
			body += pick("ab")
		}
		out[i] = pick(names) + " " + body
		for range counters {
			out[i] += fmt.Sprint(" ", rnd.Intn(2*largest+1)-largest)
		}
	}
	return out
}

// randomSpec uses each feature of a Spec now and then.
func randomSpec(rnd *rand.Rand, productions []string) Spec {
	g := grammarOf(productions...)
	spec := Spec{Grammar: g, Goal: Goal(rnd.Intn(4))}
	marks := func() []bool {
		marks := make([]bool, len(productions))
		for id := range marks {
			marks[id] = rnd.Intn(3) > 0
		}
		return marks
	}
	if rnd.Intn(4) == 0 {
		spec.Needs = append(spec.Needs, cases.Marked(marks()))
	}
	if rnd.Intn(4) == 0 {
		spec.Cancelable = marks()
		for range rnd.Intn(2) * len(productions) {
			spec.Max = append(spec.Max, num.Of(rnd.Intn(4)))
		}
	}
	for range rnd.Intn(3) {
		spec.Rejected = append(spec.Rejected, cases.Marked(marks()))
	}
	if rnd.Intn(4) == 0 {
		g.Guesses = &cnf.Formula{}
		g.Guesses.Add(-1, -2)
		for range productions {
			g.Guards = append(g.Guards, [][]cnf.Lit{nil, nil, {1}, {2}, {-1}, {1, -2}}[rnd.Intn(6)])
		}
	}
	return spec
}

// meets reports whether a witness is what the spec asks for.
func meets(t *testing.T, spec Spec, w cases.Witness) bool {
	g := spec.Grammar
	if w.Check(g) != nil {
		return false
	}
	for _, need := range spec.Needs {
		if !slices.ContainsFunc(w.Derivation, func(u num.Term[ir.ProductionID]) bool { return slices.Contains(need, u.At) }) {
			return false
		}
	}
	for id := range g.Productions {
		if p := ir.ProductionID(id); !spec.cancelable(id) && (!w.Flow.Get(p).IsZero() || spec.Max != nil && spec.Max[id].Less(w.Derivation.Get(p))) {
			return false
		}
	}
	structure := pumps.Analyze(&g.CFG, cases.Support(g, w.Flow))
	switch spec.Goal {
	case Nonempty:
		return true
	case Unbounded:
		found, err := structure.Noncommuting(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		return len(found) > 0
	case Outside:
		for _, set := range spec.Rejected {
			if !slices.ContainsFunc(w.Flow, func(u num.Term[ir.ProductionID]) bool { return !slices.Contains(set, u.At) }) {
				return false
			}
		}
	}
	return len(structure.Writing(nil)) > 0
}

// bruteForce looks for a witness with counts up to 3.
func bruteForce(t *testing.T, spec Spec) bool {
	g := spec.Grammar
	derivations, flows := []ir.Counts{}, map[string]ir.Counts{} // one flow for each support
	dense := make([]num.Int, len(g.Productions))
	for code := range 1 << (2 * len(dense)) {
		for id := range dense {
			dense[id] = num.Of(code >> (2 * id) & 3)
		}
		counts := num.Sparse[ir.ProductionID](dense)
		switch open := num.Sparse[ir.Nonterminal](cases.Surplus(g, counts)); {
		case len(g.EffectOf(counts)) > 0:
		case len(open) == 0:
			flows[fmt.Sprint(cases.Support(g, counts))] = counts
		case open.Equal(num.Unit(g.Start, num.Of(-1))):
			derivations = append(derivations, counts)
		}
	}
	guesses := [][]cnf.Var{nil}
	if g.Guesses != nil {
		guesses = append(guesses, []cnf.Var{1}, []cnf.Var{2})
	}
	for _, x := range derivations {
		for _, f := range flows {
			for _, guess := range guesses {
				if meets(t, spec, cases.Witness{Derivation: x, Flow: f, Guess: guess}) {
					return true
				}
			}
		}
	}
	return false
}

// solveReduction blasts at full width, and checks the witness if there is one.
// The budget is in conflicts.
func solveReduction(t *testing.T, spec Spec, budget int) (satisfiable, decided bool) {
	t.Helper()
	s := presburger.New()
	when := s.Bool("when")
	r, err := Reduce(t.Context(), s, when, spec)
	if err != nil {
		t.Fatal(err)
	}
	solve := func() (*presburger.Circuit, cdcl.Result, error) {
		c, err := s.Blast(t.Context(), 0)
		if err != nil {
			t.Fatal(err)
		}
		result, err := cdcl.Decide(t.Context(), c.CNF, cdcl.Options{Budget: budget})
		return c, result, err
	}
	if _, result, err := solve(); err == nil && result.Model == nil {
		t.Fatal("the constraints cannot be switched off")
	}
	s.Clause(when)
	c, result, err := solve()
	if result.Model == nil {
		return false, err == nil
	}
	var w cases.Witness
	w.Derivation, w.Flow = r.Decode(c, result.Model)
	for v, set := range r.Guess(result.Model) {
		if set {
			w.Guess = append(w.Guess, cnf.Var(v))
		}
	}
	if !meets(t, spec, w) {
		t.Fatalf("%+v is no witness for goal %d in %v", w, spec.Goal, spec.Grammar.Productions)
	}
	return true, true
}

func TestReduceAgainstBruteForce(t *testing.T) {
	var found, refuted [4]int
	for seed := range int64(1200) {
		rnd := rand.New(rand.NewSource(seed))
		productions := randomProductions(rnd, 3+rnd.Intn(3), rnd.Intn(2), 1)
		spec := randomSpec(rnd, productions)
		switch satisfiable, decided := solveReduction(t, spec, 500); {
		case satisfiable:
			found[spec.Goal]++
		case decided:
			if refuted[spec.Goal]++; bruteForce(t, spec) {
				t.Fatalf("seed %d: goal %d can be reached in %q, but the clauses are unsatisfiable", seed, spec.Goal, productions)
			}
		}
	}
	if min(slices.Min(found[:]), slices.Min(refuted[:])) < 20 {
		t.Errorf("by goal, %v were satisfiable and %v were not", found, refuted)
	}
}

// Without counters, a trimmed grammar is unbounded exactly if its pumps do not commute.
func TestMarkedWordsAgreeWithTheDecider(t *testing.T) {
	seen := map[bool]int{}
	for seed := range int64(400) {
		rnd := rand.New(rand.NewSource(seed))
		productions := randomProductions(rnd, 3+rnd.Intn(4), 0, 0)
		g := grammarOf(productions...)
		found, err := pumps.Analyze(&g.CFG, g.Useful(nil)).Noncommuting(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if got, decided := solveReduction(t, Spec{Grammar: g, Goal: Unbounded}, 500); decided {
			if seen[got]++; got != (len(found) > 0) {
				t.Fatalf("%q: the clauses say %v", productions, got)
			}
		}
	}
	if min(seen[true], seen[false]) < 50 {
		t.Errorf("verdicts: %v", seen)
	}
}

func TestReduceExamples(t *testing.T) {
	doubling := []string{"B CC", "C DD", "D EE", "E FF", "F GG"}
	for _, c := range []struct {
		name        string
		productions []string
		goal        Goal
		want        bool
	}{
		{"no productions", nil, Nonempty, false},
		{"a cycle that the run cannot take", []string{"A . -1 0", "A B 0 1", "B B 1 0", "B ."}, Nonempty, false},
		{"a pump that the run cannot reach", []string{"A .", "A B 1", "B aB", "B ."}, Infinite, false},
		{"a silent pump", []string{"A a", "A A"}, Infinite, false},
		{"counts that multiply along the counters", []string{"A . 1 0 0", "A A -1 7 0", "A A 0 -1 7", "A A 0 0 -1"}, Nonempty, true},
		{"a large constant", []string{"A . 100000000000000000000000", "A A -1"}, Nonempty, true},
		{"a flow with large counts", []string{"A .", "A aA 101", "A A -103"}, Infinite, true},
		{"counts that double", append([]string{"A B", "G a 1", "A A -1"}, doubling...), Nonempty, true},
		{"a flow that doubles", append([]string{"A .", "A BA", "G a 1", "A A -1"}, doubling...), Infinite, true},
		{"words that differ late", append([]string{"A .", "A BA", "A BbA", "G a"}, doubling...), Unbounded, true},
		{"left and right differ", []string{"A .", "A aAb", "A aaAb"}, Unbounded, false},
		{"only the right words differ", []string{"A .", "A aAb", "A aAa"}, Unbounded, true},
		{"different letters beside the pump", []string{"A AB", "A .", "B a", "A C", "C b", "C c"}, Unbounded, false},
		{"different letters in a side tree", []string{"A AB", "A .", "B a", "B b"}, Unbounded, true},
		{"rotations of one word", []string{"A .", "A abA", "A aB", "B baB", "B bA"}, Unbounded, false},
		{"pumps at different nonterminals", []string{"A aA", "A B 1", "B A 1", "B bB", "B . -1"}, Unbounded, false},
		{"pumps away from the start", []string{"A B 1", "B A 1", "B aB", "B bB", "B . -1"}, Unbounded, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got, decided := solveReduction(t, Spec{Grammar: grammarOf(c.productions...), Goal: c.goal}, 200_000); !decided || got != c.want {
				t.Errorf("satisfiable: %v, decided: %v", got, decided)
			}
		})
	}
}

func TestReduceStops(t *testing.T) {
	s, spec := presburger.New(), Spec{Grammar: grammarOf("A .", "A "+strings.Repeat("aAb", 200)), Goal: Unbounded}
	var exceeded *work.Exceeded
	if _, err := Reduce(work.WithLimits(t.Context(), work.Limits{Size: 1000}), s, s.True(), spec); !errors.As(err, &exceeded) {
		t.Errorf("past the size limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Reduce(ctx, s, s.True(), spec); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestManyRejectedSetsStopAtTheSizeLimit(t *testing.T) {
	spec, s := Spec{Grammar: grammarOf("A aA", "A bA", "A ."), Goal: Outside, Rejected: make([][]ir.ProductionID, 1000)}, presburger.New()
	var exceeded *work.Exceeded
	if _, err := Reduce(work.WithLimits(t.Context(), work.Limits{Size: 1000}), s, s.True(), spec); !errors.As(err, &exceeded) {
		t.Errorf("got %v, want a limit", err)
	}
}
