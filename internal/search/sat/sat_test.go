package sat

import (
	"context"
	"errors"
	"maps"
	"strings"
	"testing"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/cnf/cnftest"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/drat"
)

// impostor claims the built-in solver's name, which must earn it no trust.
type impostor func(backends.Problem) backends.Answer

func (impostor) Name() string { return "cdcl" }

func (i impostor) Solve(_ context.Context, p backends.Problem) (backends.Answer, error) {
	return i(p), nil
}

func says(a backends.Answer) impostor { return func(backends.Problem) backends.Answer { return a } }

func TestWhatIsBelieved(t *testing.T) {
	yes, no := cnftest.Of([]cnf.Lit{1, 2}, []cnf.Lit{-2, -3}), cnftest.Pigeons(4)
	gophersat, err := backends.Open("gophersat")
	if err != nil {
		t.Fatal(err)
	}
	bare, bogus := says(backends.Answer{}), says(backends.Answer{Proof: []byte("0\n")})
	vandal := impostor(func(p backends.Problem) backends.Answer {
		p.Clauses[0][0] = -1
		return backends.Answer{Satisfiable: true}
	})
	for _, c := range []struct {
		name   string
		engine Setup
		f      *cnf.Formula
		want   string
	}{
		{"built-in model", Setup{}, yes, "model"},
		{"no variables", Setup{}, &cnf.Formula{}, "model"},
		{"built-in refutation", Setup{Trust: true}, no, "refuted"},
		{"built-in proof", Setup{Prove: true}, no, "proof"},
		{"empty clause", Setup{Prove: true}, cnftest.Of(nil), "proof"},
		{"outside refutation", Setup{Backend: gophersat}, no, "refuted"},
		{"outside proof", Setup{Backend: gophersat, Prove: true}, no, "proof"},
		{"short model", Setup{Backend: says(backends.Answer{Satisfiable: true, Model: []bool{false, true}})}, yes, "model"},
		{"wrong model", Setup{Backend: says(backends.Answer{Satisfiable: true}), Trust: true}, yes, "backend cdcl: the solver's model makes clause 1 false"},
		{"changed clauses", Setup{Backend: vandal}, yes, "backend cdcl: the solver's model makes clause 1 false"},
		{"bare truth", Setup{Backend: bare}, no, "refuted"},
		{"bare truth, proved", Setup{Backend: bare, Prove: true, Trust: true, Conflicts: 1}, no, "proof"},
		{"bare lie", Setup{Backend: bare}, yes, "backend cdcl: it called a satisfiable formula unsatisfiable"},
		{"trusted", Setup{Backend: bare, Trust: true}, no, "unchecked"},
		{"wrong proof", Setup{Backend: bogus, Trust: true}, no, "backend cdcl: the solver's proof does not check: proof line 1"},
		{"panic", Setup{Backend: impostor(func(backends.Problem) backends.Answer { panic("oops") })}, no, "backend cdcl: the solver crashed: oops"},
	} {
		got := "refuted"
		switch o, err := c.engine.Solve(t.Context(), c.f); {
		case err != nil:
			got = err.Error()
		case o.Model != nil && len(o.Model) == c.f.Vars+1 && c.f.Violated(o.Model) < 0:
			got = "model"
		case o.Unchecked:
			got = "unchecked"
		case o.Proof != "" && drat.Check(t.Context(), c.f, []byte(o.Proof)) == nil:
			got = "proof"
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

type counter struct {
	work.Observer
	totals map[string]int
}

func (c counter) Count(name string, n int) { c.totals[name] += n }

func TestBudgetAndStatistics(t *testing.T) {
	builtin, err := backends.Open("cdcl")
	if err != nil {
		t.Fatal(err)
	}
	f, c := cnftest.Pigeons(12), counter{totals: map[string]int{}}
	if _, err := (Setup{Backend: builtin, Conflicts: 100}).Solve(work.WithObserver(t.Context(), c), f); !errors.Is(err, ErrGaveUp) {
		t.Errorf("got %v", err)
	}
	if want := map[string]int{"SAT calls": 1, BackendCalls: 1, "variables": f.Vars, "clauses": f.Len(), "conflicts": 100}; !maps.Equal(c.totals, want) {
		t.Errorf("got %v, want %v", c.totals, want)
	}
}
