package simplex

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// mirror is a program with small whole numbers, and a copy of them for the oracles.
type mirror struct {
	Program
	rnd    *rand.Rand
	matrix [][]Term
	total  []float64
	lo, hi []float64
}

func (m *mirror) addColumn() {
	m.lo, m.hi = append(m.lo, 0), append(m.hi, 0)
	m.Grow(len(m.lo))
	m.drawBounds(len(m.lo) - 1)
	m.SetCost(Column(len(m.lo)-1), float64(m.rnd.IntN(7)-2))
}

func (m *mirror) drawBounds(j int) {
	m.lo[j] = float64(m.rnd.IntN(9) - 6)
	m.hi[j] = m.lo[j] + float64(m.rnd.IntN(12))
	if m.rnd.IntN(4) == 0 {
		m.lo[j] = math.Inf(-1)
	}
	if m.rnd.IntN(3) == 0 {
		m.hi[j] = math.Inf(1)
	}
	m.SetBounds(Column(j), m.lo[j], m.hi[j])
}

func (m *mirror) addRow() {
	m.addColumn()
	owner := len(m.lo) - 1
	terms := []Term{{Column(owner), -1}}
	for _, j := range m.rnd.Perm(owner)[:1+m.rnd.IntN(min(owner, 4))] {
		terms = append(terms, Term{Column(j), float64((1 + m.rnd.IntN(3)) * (1 - 2*m.rnd.IntN(2)))})
	}
	m.matrix, m.total = append(m.matrix, terms), append(m.total, 0)
	m.AddRow(terms)
}

// solves reports whether the point keeps to the bounds and the rows.
func (m *mirror) solves() bool {
	const slack = 1e-5
	for j := range m.lo {
		if x := m.Value(Column(j)); !(m.lo[j]-slack <= x && x <= m.hi[j]+slack) {
			return false
		}
	}
	for i, terms := range m.matrix {
		sum := -m.total[i]
		for _, t := range terms {
			sum += t.Coef * m.Value(t.Column)
		}
		if !(math.Abs(sum) < slack) {
			return false
		}
	}
	return true
}

// fraction returns the simplest fraction that is very near x.
func fraction(x float64) *big.Rat {
	p, q, p0, q0 := math.Floor(x), 1.0, 1.0, 0.0
	for rest := x; math.Abs(x-p/q) > 1e-11*(1+math.Abs(x)); {
		rest = 1 / (rest - math.Floor(rest))
		p, q, p0, q0 = math.Floor(rest)*p+p0, math.Floor(rest)*q+q0, p, q
	}
	return big.NewRat(int64(p), int64(q))
}

// refutes reports whether, in exact arithmetic, the rows under some weights cannot hold within the bounds.
func (m *mirror) refutes(weights []Weight) bool {
	coefs, total := make([]big.Rat, len(m.lo)), new(big.Rat)
	add := func(to, a *big.Rat, b float64) { to.Add(to, new(big.Rat).Mul(a, new(big.Rat).SetFloat64(b))) }
	for _, w := range weights {
		factor := fraction(w.Factor)
		add(total, factor, m.total[w.Row])
		for _, t := range m.matrix[w.Row] {
			add(&coefs[t.Column], factor, t.Coef)
		}
	}
	beyond := func(sign int) bool {
		nearest := new(big.Rat)
		for j := range coefs {
			bound := map[int]float64{1: m.lo[j], -1: m.hi[j]}[sign*coefs[j].Sign()]
			if math.IsInf(bound, 0) {
				return false
			}
			add(nearest, &coefs[j], bound)
		}
		return nearest.Cmp(total) == sign
	}
	return beyond(1) || beyond(-1)
}

func TestAnswersHaveEvidenceWhileTheProgramChanges(t *testing.T) {
	seen := map[Status]int{}
	for seed := range uint64(200) {
		m := &mirror{rnd: rand.New(rand.NewPCG(seed, 0))}
		for range 2 + m.rnd.IntN(5) {
			m.addColumn()
		}
		m.addRow()
		for round := range 60 {
			switch row := m.rnd.IntN(len(m.matrix)); m.rnd.IntN(10) {
			case 0:
				m.addRow()
			case 1:
				m.total[row] = float64(m.rnd.IntN(9) - 4)
				m.SetTotal(Row(row), m.total[row])
			case 2:
				m.SetCost(Column(m.rnd.IntN(len(m.lo))), float64(m.rnd.IntN(7)-2))
			default:
				m.drawBounds(m.rnd.IntN(len(m.lo)))
			}
			status, culprit := Unfinished, Column(-1)
			for calls := 0; status == Unfinished && calls < 1000; calls++ {
				status, culprit = m.Solve(m.Work() + 100)
				seen[status]++
			}
			holds := status == Feasible && m.solves() || status == Infeasible && m.refutes(m.Combination(nil, culprit))
			if !holds {
				t.Fatalf("seed %d, round %d: nothing bears out status %d", seed, round, status)
			}
		}
	}
	if min(seen[Feasible], seen[Infeasible], seen[Unfinished]) < 500 {
		t.Errorf("the programs are one-sided: %v", seen)
	}
}

func TestFindsTheCheapestPoint(t *testing.T) {
	for cheap := range Column(2) {
		var p Program
		p.Grow(3)
		p.AddRow([]Term{{2, -1}, {0, 1}, {1, 1}})
		p.SetBounds(2, 5, 9)
		for j := range Column(2) {
			p.SetBounds(j, 0, 4)
			p.SetCost(j, math.Inf(1))
		}
		p.SetCost(cheap, 1)
		if status, _ := p.Solve(1 << 20); status != Feasible || p.Value(cheap) != 4 || p.Value(1-cheap) != 1 {
			t.Errorf("column %d is cheap, but got status %d at %v, %v", cheap, status, p.Value(0), p.Value(1))
		}
	}
}
