package simplex

import (
	"context"
	"errors"
	"math/rand"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/work"
)

type asserted struct {
	v     Var
	side  Side
	limit num.Int
	mark  int
}

// trial is a tableau beside a plain record of what it has been told.
type trial struct {
	*Tableau
	unknowns int
	forms    []num.Vec[Var] // by variable, over the unknowns
	bounds   []asserted     // the reason of each is its index plus 1
}

// checkConflict adds up the conflict's inequalities, and expects 0 ≤ a negative number.
func (r *trial) checkConflict(t *testing.T, c Conflict) {
	t.Helper()
	var terms num.Vec[Var]
	var limit num.Int
	for _, entry := range c {
		b, weight := r.bounds[entry.At-1], entry.Coef
		if weight.Sign() <= 0 {
			t.Fatalf("weight %v", weight)
		}
		if b.side == Lower {
			weight = weight.Neg()
		}
		terms, limit = terms.Add(r.forms[b.v].Scale(weight)), limit.Add(b.limit.Mul(weight))
	}
	if len(terms) > 0 || limit.Sign() >= 0 {
		t.Fatalf("the conflict sums to %v <= %v", terms, limit)
	}
}

// checkSolution evaluates every form from the unknowns, over one denominator.
func (r *trial) checkSolution(t *testing.T) {
	t.Helper()
	common := num.One
	for v := range r.forms {
		_, den := r.Value(Var(v))
		common = num.LCM(common, den)
	}
	values := make([]num.Int, len(r.forms))
	for v, form := range r.forms {
		value, den := r.Value(Var(v))
		if values[v] = value.Mul(common.Div(den)); !form.Dot(values).Equal(values[v]) {
			t.Fatalf("variable %d differs from its form", v)
		}
	}
	for _, b := range r.bounds {
		if order := values[b.v].Cmp(b.limit.Mul(common)); b.side == Lower && order < 0 || b.side == Upper && order > 0 {
			t.Fatalf("the solution breaks %+v", b)
		}
	}
	for x := range r.unknowns {
		if !values[x].Mod(common).IsZero() && r.Split(Var(x), len(r.bounds)%2 == 0).Dot(values).Mod(common).IsZero() {
			t.Fatalf("the split for %d has an integer value", x)
		}
	}
}

// Each answer comes with its own proof: a solution or a Farkas sum.
func TestEveryAnswerIsJustified(t *testing.T) {
	conflicts, solutions := 0, 0
	for seed := range int64(400) {
		rnd := rand.New(rand.NewSource(seed))
		number := func(size int) num.Int {
			n := num.Of(rnd.Intn(2*size+1) - size)
			if seed%8 == 0 && rnd.Intn(3) == 0 {
				return n.Mul(num.Pow2(61)).Add(num.One)
			}
			return n
		}
		r := &trial{unknowns: 1 + rnd.Intn(6)}
		r.Tableau = New(work.NewMeter(context.Background()), r.unknowns)
		for x := range Var(r.unknowns) {
			r.forms = append(r.forms, num.Unit(x, num.One))
		}
		for range 80 {
			if rnd.Intn(6) == 0 {
				var form num.Vec[Var]
				for range 3 {
					form = form.Add(num.Unit(Var(rnd.Intn(r.unknowns)), number(3)))
				}
				r.Define(form)
				r.forms = append(r.forms, form)
			}
			b := asserted{Var(rnd.Intn(len(r.forms))), Side(rnd.Intn(2)), number(9), r.Mark()}
			r.bounds = append(r.bounds, b)
			conflict := r.Assert(b.v, b.side, b.limit, cnf.Lit(len(r.bounds)))
			if conflict == nil {
				var err error
				if conflict, err = r.Check(); err != nil {
					t.Fatal(err)
				}
			}
			if conflict == nil {
				r.checkSolution(t)
				solutions++
				continue
			}
			r.checkConflict(t, conflict)
			conflicts++
			keep := rnd.Intn(len(r.bounds))
			r.Retract(r.bounds[keep].mark)
			r.bounds = r.bounds[:keep]
		}
	}
	if conflicts < 1000 || solutions < 1000 {
		t.Fatalf("only %d conflicts and %d solutions", conflicts, solutions)
	}
}

func TestFillInIsLimited(t *testing.T) {
	const n = 100
	tableau := New(work.NewMeter(work.WithLimits(context.Background(), work.Limits{Size: 3 * n})), n)
	for x := range Var(n - 1) {
		step := tableau.Define(num.Vec[Var]{{At: x, Coef: num.Of(-1)}, {At: x + 1, Coef: num.One}})
		tableau.Assert(step, Lower, num.One, 1)
	}
	var exceeded *work.Exceeded
	if _, err := tableau.Check(); !errors.As(err, &exceeded) {
		t.Fatalf("got %v, want a limit", err)
	}
}
