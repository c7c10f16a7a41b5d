package direct_test

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/direct"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

var (
	machines = flag.Int("machines", 600, "how many random machines the methods are tried on")
	seed     = flag.Uint64("seed", 18, "of those machines")
)

var goals = []proof.Goal{
	{Property: proof.Nonempty}, {Property: proof.Infinite}, {Property: proof.Unbounded}, {Property: proof.Universal},
	{Property: proof.Frequent, Word: []ir.Letter{0}}, {Property: proof.Powers, Word: []ir.Letter{0, 1}},
}

func propertyOf(goal proof.Goal) *direct.Property {
	if goal.Property == proof.Nonempty {
		return nil
	}
	return &direct.Property{Test: prover.For(goal).Test, ShownBy: goal.InLoops}
}

// exactly answers by the product of all modes, if that is small.
func exactly(t *testing.T, m *ir.Model, goal proof.Goal) (has, known bool) {
	ctx, end := work.Budget{Steps: 3000, Size: 20_000}.Start(t.Context())
	defer end()
	q := proof.Questions[slices.IndexFunc(proof.Questions, func(q proof.Question) bool { return q.Property == goal.Property })]
	f, err := search.New(m, search.Options{Route: ir.Modes}).Settle(ctx, search.Question{Question: q, Word: goal.Word})
	return err == nil && f.Has, err == nil
}

func textOf(m *ir.Model) string {
	var b strings.Builder
	if err := frontend.Write(&b, m); err != nil {
		return err.Error()
	}
	return b.String()
}

// check reads an outcome's evidence back from its text, and checks it on a model.
func check(ctx context.Context, o *direct.Outcome, m *ir.Model, goal proof.Goal) error {
	text, err := json.Marshal(proof.Claim{Scheme: o.Scheme, Invariant: o.Proof})
	var claim proof.Claim
	summary, summaryErr := machine.New(ctx, m)
	if err = errors.Join(err, json.Unmarshal(text, &claim), summaryErr); err != nil {
		return err
	}
	if claim.Scheme != nil {
		return goal.CheckScheme(ctx, summary, claim.Scheme)
	}
	return goal.CheckInvariant(ctx, summary, claim.Invariant)
}

// replay spells out a scheme for some n, with its loops in a random order, and runs that on the model.
func replay(rnd *rand.Rand, m *ir.Model, s *machine.Scheme, n int) error {
	value := func(a machine.Affine) num.Int { return a[0].Add(a[1].Mul(num.Of(n))) }
	var run ir.Run
	var opened [][]int // the orders of the blocks that have pushed
	for _, b := range s.Blocks {
		var order []int
		pushes := 0
		for i, p := range b {
			times, _ := value(p.Times).Int64()
			order = append(order, slices.Repeat([]int{i}, int(times))...)
			for _, id := range p.Rules {
				for _, op := range m.Rules[id].Ops {
					pushes += map[ir.OpKind]int{ir.Push: 1, ir.Pop: -1}[op.Kind]
				}
			}
		}
		rnd.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		if !b.Plain() && pushes > 0 {
			opened = append(opened, order)
		} else if !b.Plain() && pushes < 0 {
			order, opened = opened[len(opened)-1], opened[:len(opened)-1]
			slices.Reverse(order)
		}
		for _, i := range order {
			run.Rules, run.Word = append(run.Rules, b[i].Rules...), append(run.Word, b[i].Word...)
		}
	}
	for _, a := range s.Bound {
		run.Bound = append(run.Bound, value(a))
	}
	_, err := m.Replay(run)
	return err
}

// twin returns a machine that differs from m in one place.
func twin(rnd *rand.Rand, m *ir.Model) *ir.Model {
	out := *m
	out.Rules, out.Automata = slices.Clone(m.Rules), slices.Clone(m.Automata)
	r := &out.Rules[rnd.IntN(len(out.Rules))]
	r.Ops = slices.Clone(r.Ops)
	switch i, states := rnd.IntN(len(r.Ops)+1), len(m.Automata[0].States); rnd.IntN(8) {
	case 0:
		out.Reversals = max(0, m.Reversals+1-2*rnd.IntN(2))
	case 1:
		r.To = ir.State(rnd.IntN(states))
	case 2:
		r.Word, r.OneOf = []ir.Letter{ir.Letter(rnd.IntN(2))}, nil
	case 3:
		out.Automata[0].Final = []ir.State{ir.State(rnd.IntN(states))}
	case 4, 5:
		r.Ops = slices.Delete(r.Ops, i, min(i+1, len(r.Ops)))
	default:
		if i < len(r.Ops) && r.Ops[i].Kind < ir.Push {
			r.Ops[i].Kind = ir.OpKind(rnd.IntN(int(ir.Push)))
		}
	}
	return &out
}

// Each method, alone, must agree with the product wherever it answers, and its evidence must pass
// the check. That evidence must fail on each twin of the machine for which the answer is another.
func TestEachMethodAgreesWithTheProduct(t *testing.T) {
	type result struct {
		method         string
		withStack, has bool
	}
	rnd, methods := rand.New(rand.NewPCG(*seed, 1)), append(direct.Methods(), "single facts")
	answers, refused := map[result]int{}, 0
	for i := range *machines {
		m, goal := testmodel.Machine(rnd, i%3 == 0), goals[max(0, rnd.IntN(len(goals)+2)-2)]
		want, known := exactly(t, m, goal)
		summary, err := machine.New(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		var opposites []*ir.Model
		for range 6 {
			other := twin(rnd, m)
			if has, sure := exactly(t, other, goal); known && sure && has != want {
				opposites = append(opposites, other)
			}
		}
		for _, method := range append(methods, direct.All) {
			fail := func(what string, err error) {
				t.Fatalf("machine %d, %v by %s: %s (%v)\n%s", i, goal, method, what, err, textOf(m))
			}
			ctx, end := work.Budget{Steps: 60}.Start(t.Context())
			o, err := direct.SolveBy(ctx, summary, propertyOf(goal), method)
			if end(); err != nil {
				if !errors.Is(err, direct.ErrGaveUp) && !work.Spent(ctx) {
					fail("it fails", err)
				}
				continue
			}
			has := o.Scheme != nil
			if answers[result{o.Method, m.Stack != nil, has}]++; known && has != want {
				fail("the product disagrees", nil)
			}
			if err := check(t.Context(), o, m, goal); err != nil {
				text, _ := json.Marshal(o.Proof)
				fail("the evidence does not check: "+string(text), err)
			}
			for n := 0; has && n < 3; n++ {
				if err := replay(rnd, m, o.Scheme, n); err != nil {
					fail("a run of the scheme is not accepted", err)
				}
			}
			for _, other := range opposites {
				if refused++; check(t.Context(), o, other, goal) == nil {
					fail("the evidence also passes for\n"+textOf(other), nil)
				}
			}
		}
	}
	t.Logf("%d false claims were refused. The answers: %v", refused, answers)
	for _, method := range methods {
		for _, withStack := range []bool{false, true} {
			if answers[result{method, withStack, false}]+answers[result{method, withStack, true}] < 3 {
				t.Errorf("%s has hardly answered (with a stack: %v)", method, withStack)
			}
		}
	}
}

// A fact on one counter in one state must not hide from the check what the search has inferred about the mode.
func TestMoreFactsLoseNoCase(t *testing.T) {
	const text = `kind rbca; counters c0 c1 z; start q0; final q0 q1; accept linear [0, 0, 0]
q0 -> q1 / nz c1, zero c1; q1 -> q0 : b / inc c0, z-2; q1 -> q0 : a / nz c0, inc c0, inc c0, z+1
q1 -> q0 : b / dec c0, inc c1, zero c1, z-2; q1 -> q0 : a; q0 -> q1 / nz c0, dec c1, dec c1; q0 -> q1 : b / dec c1, z-1
q1 -> q1 / dec c0, nz c0, dec c1, dec c0, inc c0, z+1; q1 -> q1 / nz c1, inc c1, dec c0, z+1; q0 -> q0 / inc c1, inc c1, inc c1, nz c0, z+1`
	m, _, err := frontend.Parse(t.Context(), "model.zp", []byte(strings.ReplaceAll(text, ";", "\n")), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	summary, err := machine.New(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	if o, err := direct.SolveBy(t.Context(), summary, propertyOf(goals[1]), "counting rules"); err != nil || o.Proof == nil {
		t.Errorf("got %+v, %v", o, err)
	}
}

func TestNamesAndOrderChangeNoAnswer(t *testing.T) {
	rnd, both := rand.New(rand.NewPCG(*seed, 2)), 0
	solve := func(m *ir.Model, goal proof.Goal) *direct.Outcome {
		ctx, end := work.Budget{Steps: 300}.Start(t.Context())
		defer end()
		summary, err := machine.New(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		o, _ := direct.Solve(ctx, summary, propertyOf(goal))
		return o
	}
	for i := range *machines {
		m, goal := testmodel.Machine(rnd, i%3 == 0), goals[i%3]
		if a, b := solve(m, goal), solve(testmodel.Shuffled(rnd, m), goal); a != nil && b != nil {
			if both++; (a.Scheme == nil) != (b.Scheme == nil) {
				t.Fatalf("machine %d, %v: the answer changes\n%s", i, goal, textOf(m))
			}
		}
	}
	if t.Logf("%d of %d were answered in both orders", both, *machines); 10*both < 8**machines {
		t.Error("that is too few")
	}
}
