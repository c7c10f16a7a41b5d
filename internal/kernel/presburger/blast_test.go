package presburger

import (
	"context"
	"errors"
	"math/big"
	"math/rand"
	"reflect"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/solvers/cdcl"
)

// holds evaluates a system by the definitions of its constraints.
func holds(s *System, values []num.Int, a cnf.Assignment) bool {
	for v, n := range s.nats {
		if values[v].Sign() < 0 || n.max.Less(values[v]) || n.positive != 0 && a.Holds(n.positive) == values[v].IsZero() {
			return false
		}
	}
	for _, r := range s.rows {
		excess := r.terms.Dot(values).Sub(r.rhs)
		if r.relation == congruent {
			excess = excess.Mod(r.modulus)
		}
		if a.Holds(r.when) && (excess.Sign() > 0 || excess.Sign() < 0 && r.relation == equal) {
			return false
		}
	}
	for _, r := range s.graphs {
		reached := map[int32]bool{r.root: true}
		for range r.nodes {
			for _, e := range r.edges {
				reached[e.To] = reached[e.To] || reached[e.From] && a.Holds(e.On) && a.Holds(r.nodes[e.From])
			}
		}
		for v, l := range r.nodes {
			if a.Holds(l) && !reached[int32(v)] {
				return false
			}
		}
	}
	return a.Holds(top) && s.logic.Violated(a) < 0
}

// probe asks a system's clauses about single points.
type probe struct {
	*Circuit
	t      *testing.T
	system *System
	solver *cdcl.Solver
}

// raw, as a width, stands for BlastRaw.
const raw = -1

func newProbe(t *testing.T, s *System, width int) probe {
	t.Helper()
	c, err := s.Blast(t.Context(), width)
	if width == raw {
		c, err = s.BlastRaw(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	p := probe{c, t, s, cdcl.New()}
	if err := p.solver.Load(t.Context(), c.CNF); err != nil {
		t.Fatal(err)
	}
	return p
}

// solve also checks that a model gives a solution.
func (p probe) solve(assumptions ...cnf.Lit) bool {
	p.t.Helper()
	ok, err := p.solver.Solve(p.t.Context(), assumptions...)
	if err != nil {
		p.t.Fatal(err)
	}
	if ok {
		values, model := make([]num.Int, len(p.numbers)), p.solver.Model()
		for v := range values {
			values[v] = p.Value(model, Var(v))
		}
		if !holds(p.system, values, model) {
			p.t.Fatalf("the model's values %v are no solution", values)
		}
	}
	return ok
}

func (p probe) admits(values []num.Int, a cnf.Assignment) bool {
	p.t.Helper()
	var point []cnf.Lit
	for b := 1; b < len(a); b++ {
		point = append(point, flipped(cnf.Lit(b), !a[b]))
	}
	for v, n := range p.numbers {
		excess := values[v].Sub(n.least)
		if excess.Sign() < 0 || excess.BitLen() > len(n.excess) {
			return false
		}
		for i, l := range n.excess {
			point = append(point, flipped(l, !excess.Bit(i)))
		}
	}
	return p.solve(point...)
}

// booleans returns random Booleans, except that those of Positive fit the values.
func booleans(rnd *rand.Rand, s *System, values []num.Int) cnf.Assignment {
	a := make(cnf.Assignment, len(s.names))
	for b := range a {
		a[b] = b == 1 || rnd.Intn(3) > 0
	}
	for v, n := range s.nats {
		if n.positive != 0 {
			a[n.positive.Var()] = values[v].IsZero()
		}
	}
	return a
}

func eachPoint(s *System, visit func(values []num.Int)) {
	values := make([]num.Int, len(s.nats))
	for {
		visit(values)
		v := 0
		for ; v < len(values) && values[v].Equal(s.nats[v].max); v++ {
			values[v] = num.Int{}
		}
		if v == len(values) {
			return
		}
		values[v] = values[v].Add(num.One)
	}
}

func addRow(rnd *rand.Rand, s *System, when cnf.Lit, terms num.Vec[Var], rhs, modulus num.Int) {
	switch rnd.Intn(4) {
	case 0:
		s.AtMost(when, terms, rhs)
	case 1:
		s.Congruent(when, terms, rhs, modulus)
	default:
		s.Equal(when, terms, rhs)
	}
}

// randomSystem has a few hundred points, and rows that nearly hold at one of them.
func randomSystem(rnd *rand.Rand) *System {
	s := New()
	lits := []cnf.Lit{top, top, top, top, s.Bool("p"), s.Bool("q").Not()}
	widest, largest := []int{1, 2, 5, 12}[rnd.Intn(4)], []int{1, 1, 3, 40, 5000}[rnd.Intn(5)]
	var planted []num.Int
	for points := 1; points < 100 && len(planted) < 10; {
		most := max(rnd.Intn(widest+1), rnd.Intn(widest+1))
		v := s.Nat("x", num.Of(most))
		planted, points = append(planted, num.Of(rnd.Intn(most+1))), points*(most+1)
		if rnd.Intn(2) == 0 {
			lits = append(lits, flipped(s.Positive(v), rnd.Intn(2) == 0))
		}
	}
	for range 1 + rnd.Intn(4) {
		var terms num.Vec[Var]
		for _, v := range rnd.Perm(len(planted))[:min(len(planted), []int{1, 2, 2, 3, 10}[rnd.Intn(5)])] {
			terms = terms.Add(num.Unit(Var(v), negated(num.Of(1+rnd.Intn(largest)), rnd.Intn(2) == 0)))
		}
		rhs := terms.Dot(planted).Add(num.Of(rnd.Intn(12) / 11))
		addRow(rnd, s, lits[rnd.Intn(len(lits))], terms, rhs, num.Of(1+rnd.Intn(4*largest)))
	}
	for range rnd.Intn(3) {
		s.Clause(lits[rnd.Intn(len(lits))].Not(), lits[4+rnd.Intn(len(lits)-4)])
	}
	return s
}

// symbols returns a point as an SMT solver's model.
func symbols(values []num.Int, a cnf.Assignment) map[string]num.Int {
	model := map[string]num.Int{}
	for v, value := range values {
		model[smtNatural(Var(v))] = value
	}
	for b, value := range a {
		if value {
			model[smtLiteral(cnf.Lit(b))] = num.One
		}
	}
	return model
}

func TestModelsAreExactlyTheSolutions(t *testing.T) {
	solutions := 0
	for seed := range int64(3000) {
		rnd := rand.New(rand.NewSource(seed))
		s := randomSystem(rnd)
		width := rnd.Intn(4)
		full, narrow := newProbe(t, s, []int{0, 0, raw}[seed%3]), newProbe(t, s, width)
		if narrow.solve(); !full.Exact || width > 0 && narrow.Width > width {
			t.Fatalf("seed %d: exact %v, and %d bits at width %d", seed, full.Exact, narrow.Width, width)
		}
		eachPoint(s, func(values []num.Int) {
			a := booleans(rnd, s, values)
			want := holds(s, values, a)
			if full.admits(values, a) != want {
				t.Fatalf("seed %d: at %v the system is %v and its clauses are not", seed, values, want)
			}
			if _, _, err := s.Solution(symbols(values, a)); (err == nil) != want {
				t.Fatalf("seed %d: at %v the system is %v, but Solution says %v", seed, values, want, err)
			}
			if want {
				solutions++
				small := !slices.ContainsFunc(values, func(n num.Int) bool { return n.BitLen() > width })
				if (narrow.Exact || small) && !narrow.admits(values, a) {
					t.Fatalf("seed %d: width %d loses %v", seed, width, values)
				}
			}
		})
	}
	if solutions < 10_000 {
		t.Errorf("only %d solutions were tried", solutions)
	}
}

// agreeNear compares a system with its clauses at a point and at its neighbours.
func agreeNear(t *testing.T, rnd *rand.Rand, s *System, point []num.Int) {
	t.Helper()
	p := newProbe(t, s, 0)
	for try := range 12 {
		values := slices.Clone(point)
		for range try % 3 {
			v := rnd.Intn(len(values))
			values[v] = values[v].Add(num.Pow2(rnd.Intn(1 + s.nats[v].max.BitLen()))).Mod(s.nats[v].max.Add(num.One))
		}
		a := booleans(rnd, s, values)
		if want := holds(s, values, a); p.admits(values, a) != want {
			t.Fatalf("at %v the row %v is %v and its clauses are not", values, s.rows, want)
		}
	}
}

func TestLargeNumbers(t *testing.T) {
	rnd := rand.New(rand.NewSource(1))
	below := func(n num.Int) num.Int { return num.FromBig(new(big.Int).Rand(rnd, n.Big())) }
	for range 300 {
		s := New()
		var point, coefs []num.Int
		widest, largest := []int{1, 3, 70}[rnd.Intn(3)], []int{8, 30, 58, 62, 70}[rnd.Intn(5)]
		for range 2 + rnd.Intn(1+16/widest) {
			most := below(num.Pow2(1 + rnd.Intn(widest))).Add(num.One)
			s.Nat("x", most)
			point = append(point, below(most.Add(num.One)))
			coefs = append(coefs, negated(below(num.Pow2(largest-rnd.Intn(6))), rnd.Intn(2) == 0))
		}
		terms := num.Sparse[Var](coefs)
		addRow(rnd, s, []cnf.Lit{top, s.Bool("when")}[rnd.Intn(2)], terms, terms.Dot(point), below(num.Pow2(rnd.Intn(70))).Add(num.One))
		agreeNear(t, rnd, s, point)
	}
}

func TestLongCounts(t *testing.T) {
	rnd := rand.New(rand.NewSource(2))
	for range 600 {
		s := New()
		var point, coefs []num.Int
		ones, negatives := rnd.Float64(), rnd.Float64()*float64(rnd.Intn(2))
		for range 5 + rnd.Intn(40) {
			s.Nat("x", num.One)
			point, coefs = append(point, num.Of(int(rnd.Float64()+ones))), append(coefs, negated(num.One, rnd.Float64() < negatives))
		}
		terms := num.Sparse[Var](coefs)
		addRow(rnd, s, s.Bool("when"), terms, terms.Dot(point), num.Of(2+rnd.Intn(5)))
		agreeNear(t, rnd, s, point)
	}
}

func TestDigitsSumToTheNumber(t *testing.T) {
	for n := -3000; n <= 3000; n++ {
		var sum num.Int
		for _, d := range digits(num.Of(n)) {
			sum = sum.Add(negated(num.Pow2(d.shift), d.negative))
		}
		if !sum.Equal(num.Of(n)) {
			t.Fatalf("the digits of %d sum to %v", n, sum)
		}
	}
	if got := len(digits(num.Pow2(80).Sub(num.One))); got != 2 {
		t.Errorf("2^80 - 1 has %d digits", got)
	}
}

// randomGraph has a ring, so that its components are large, and a Boolean for each edge.
func randomGraph(rnd *rand.Rand, n int32) *System {
	s := New()
	nodes := make([]cnf.Lit, n)
	var edges []Edge
	for v := range n {
		nodes[v] = []cnf.Lit{top, s.Bool("node")}[min(1, rnd.Intn(4))]
		edges = append(edges, Edge{v, (v + 1) % n, s.Bool("ring")})
		for range rnd.Intn(6) {
			edges = append(edges, Edge{rnd.Int31n(n), v, s.Bool("edge")})
		}
	}
	s.Rooted(nodes, rnd.Int31n(n), edges)
	return s
}

func TestRooted(t *testing.T) {
	rnd := rand.New(rand.NewSource(3))
	seen := map[bool]int{}
	for range 150 {
		n := 1 + rnd.Int31n(2*maxOrdered)
		s := randomGraph(rnd, n)
		p := newProbe(t, s, 0)
		p.solve()
		for range 20 {
			a := booleans(rnd, s, nil)
			want := holds(s, nil, a)
			if seen[want]++; p.admits(nil, a) != want {
				t.Fatalf("under %v the graph %v is rooted: %v, but its clauses differ", a, s.graphs, want)
			}
		}
	}
	if min(seen[true], seen[false]) < 200 {
		t.Errorf("verdicts: %v", seen)
	}
}

// A ring that can only be walked in full needs every level.
func TestRootedRing(t *testing.T) {
	for n := int32(2); n < 36; n++ {
		s := New()
		edges := []Edge{{n, 0, s.Bool("entry")}}
		for v := range n {
			edges = append(edges, Edge{v, (v + 1) % n, top})
		}
		s.Rooted(slices.Repeat([]cnf.Lit{top}, int(n)+1), n, edges)
		if p := newProbe(t, s, 0); !p.solve() || p.solve(edges[0].On.Not()) {
			t.Errorf("a ring of %d must be rooted exactly if it is entered", n)
		}
	}
}

// subsetSum asks for a third of the sum of some 22-bit numbers.
func subsetSum(items int) *System {
	rnd, s := rand.New(rand.NewSource(4)), New()
	var terms num.Vec[Var]
	var sum int
	for range items {
		weight := 1<<21 + rnd.Intn(1<<21)
		terms, sum = terms.Add(num.Unit(s.Nat("item", num.One), num.Of(weight))), sum+weight
	}
	s.Equal(top, terms, num.Of(sum/3))
	return s
}

// diamonds is a unit flow through n choices of two paths with two edges each.
func diamonds(n int) *System {
	s := New()
	edge := func() num.Vec[Var] {
		v := s.Nat("edge", num.Of(1000))
		s.Positive(v)
		return num.Unit(v, num.One)
	}
	minus := num.Of(-1)
	var in num.Vec[Var]
	for source := num.One; n > 0; n, source = n-1, (num.Int{}) {
		a, b, c, d := edge(), edge(), edge(), edge()
		s.Equal(top, a.Add(b).Add(in.Scale(minus)), source)
		s.Equal(top, a.Add(c.Scale(minus)), num.Int{})
		s.Equal(top, b.Add(d.Scale(minus)), num.Int{})
		in = c.Add(d)
	}
	return s
}

func TestEncodingsAreSmall(t *testing.T) {
	if p := newProbe(t, subsetSum(22), 0); p.CNF.Len() > 400 {
		t.Errorf("a subset sum has %d clauses", p.CNF.Len())
	}
	s := diamonds(100)
	if p := newProbe(t, s, 1); !p.Exact || p.CNF.Vars != s.logic.Vars || p.CNF.Len() > 601 || !p.solve() {
		t.Errorf("100 choices: exact %v, %d variables, %d clauses", p.Exact, p.CNF.Vars, p.CNF.Len())
	}
}

func TestBlastLeavesTheSystemAlone(t *testing.T) {
	for seed := range int64(100) {
		s := randomSystem(rand.New(rand.NewSource(seed)))
		first := newProbe(t, s, 0)
		newProbe(t, s, 1)
		if !reflect.DeepEqual(first.CNF, newProbe(t, s, 0).CNF) {
			t.Fatalf("seed %d: the clauses changed", seed)
		}
	}
}

func TestBlastStops(t *testing.T) {
	s, huge := New(), num.Pow2(300_000).Div(num.Of(3))
	x, y := s.Nat("x", huge), s.Nat("y", huge)
	s.Equal(s.Bool("when"), num.Unit(x, huge).Add(num.Unit(y, num.Of(-1))), num.One)
	var exceeded *work.Exceeded
	if _, err := s.Blast(work.WithLimits(t.Context(), work.Limits{Size: 10_000}), 0); !errors.As(err, &exceeded) {
		t.Errorf("past the size limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Blast(ctx, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func BenchmarkBlast(b *testing.B) {
	for _, c := range []struct {
		name   string
		system *System
	}{{"subset-sum-22", subsetSum(22)}, {"flow-5000", diamonds(1250)}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if _, err := c.system.Blast(b.Context(), 0); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
