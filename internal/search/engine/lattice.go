package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/solvers/lll"
)

// mostCoordinates bounds the unknowns of a reformulation, whose matrices are dense.
const mostCoordinates = 400

// reformulate writes the unknowns in a reduced basis of the equations' integer solutions, after Aardal, Hurkens and Lenstra.
// Branching on its coordinates ends in a few steps where branching on unknowns with large or dense coefficients takes millions.
// It reports whether it has, which it does once a turn is long enough to pay for it.
func (s *Solver) reformulate(ctx context.Context) bool {
	equations, unknowns, place := s.equations()
	n := len(unknowns)
	if s.hopeless || len(equations) == 0 || n > mostCoordinates || n*n*n > s.turnLength {
		return false
	}
	matrix, scale := make([][]int64, len(equations)), make([]float64, n)
	for i, id := range equations {
		matrix[i] = make([]int64, n)
		for _, t := range s.rows.rows[id].terms {
			if v := t.side.variable(); !s.constant(v) {
				matrix[i][place[v]] = t.side.sign() * t.coef
			}
		}
	}
	for i, v := range unknowns {
		lo, hi := s.interval(v)
		scale[i] = 1 / min(float64(hi)-float64(lo), 1<<20)
	}
	basis, ok := lll.Solve(ctx, matrix, scale)
	s.work += n * n * n
	s.hopeless = !ok || !s.adopt(basis, equations, unknowns, matrix)
	return !s.hopeless
}

// equations returns the rows whose owner is constant, those with small coefficients first, and numbers their other unknowns.
func (s *Solver) equations() (ids []rowID, unknowns []variable, place map[variable]int) {
	place = map[variable]int{}
	weight := make([]int64, len(s.rows.rows))
	for id, r := range s.rows.rows {
		if r.role != definition || !s.constant(r.terms[0].side.variable()) || len(unknowns) > mostCoordinates {
			continue
		}
		for _, t := range r.terms {
			if v := t.side.variable(); !s.constant(v) {
				if _, known := place[v]; !known {
					place[v], unknowns = len(unknowns), append(unknowns, v)
				}
				weight[id] += t.coef
			}
		}
		if weight[id] > 0 {
			ids = append(ids, rowID(id))
		}
	}
	slices.SortStableFunc(ids, func(a, b rowID) int { return cmp.Compare(weight[a], weight[b]) })
	return ids, unknowns, place
}

// adopt adds a variable for each coordinate of a basis, and the rows that tie these to the unknowns and to the equations.
func (s *Solver) adopt(basis lll.Basis, equations []rowID, unknowns []variable, matrix [][]int64) bool {
	coordinates := make([]term, len(basis.Vectors))
	for j, inverse := range basis.Inverse {
		var terms []num.Term[linear.Unknown]
		for i, n := range inverse {
			terms = append(terms, num.Unit(linear.Unknown(unknowns[i]), num.Of(n))...)
		}
		form, sign := s.system.Form(num.Collect(terms))
		v := s.sum(form, preparation)
		coordinates[j] = signed(v, int64(sign.Sign()))
		s.heed(v.atLeast(unbounded))
		s.heed(v.atMost(-unbounded))
	}
	inBasis := func(row []num.Term[variable], coef func(vector []int64) num.Int) []num.Term[variable] {
		for j, c := range coordinates {
			row = append(row, num.Unit(c.side.variable(), coef(basis.Vectors[j]).Mul(num.Of(c.side.sign())))...)
		}
		return row
	}
	for k, id := range equations {
		var constants []num.Term[variable]
		for _, t := range s.rows.rows[id].terms {
			if v := t.side.variable(); s.constant(v) {
				constants = append(constants, num.Unit(v, num.Of(t.side.sign()*t.coef))...)
			}
		}
		if !s.addIdentity(nil, inBasis(constants, func(vector []int64) num.Int { return dot(matrix[k], vector) }), preparation) {
			return false
		}
	}
	for i, x := range unknowns {
		isCoordinate := slices.ContainsFunc(coordinates, func(c term) bool { return c.side.variable() == x })
		if !isCoordinate && !s.addIdentity([]term{signed(x, -1)}, inBasis(nil, func(vector []int64) num.Int { return num.Of(vector[i]) }), lattice) {
			return false
		}
	}
	for _, id := range equations {
		s.rows.rows[id].role = equation
	}
	for j, c := range coordinates {
		v := c.side.variable()
		if form := s.forms[v]; form != linear.NoForm && s.sums[form].role == definition { // its row would depend on the lattice's
			s.rows.rows[s.sums[form].row].role = equation
		}
		if j >= basis.Rank {
			s.coordinates = append(s.coordinates, v)
		}
	}
	s.use(definition | equation | lattice | preparation)
	return true
}

func dot(a, b []int64) (sum num.Int) {
	for i, n := range a {
		if n != 0 {
			sum = sum.Add(num.Of(n).Mul(num.Of(b[i])))
		}
	}
	return sum
}

// addIdentity adds the row of an owner, if there is one, and some terms. It fails if they are too large.
func (s *Solver) addIdentity(row []term, terms []num.Term[variable], r role) bool {
	for _, t := range num.Collect(terms) {
		coef, fits := t.Coef.Int64()
		if !fits {
			return false
		}
		row = append(row, signed(t.At, coef))
	}
	return len(row) == 0 || s.addRow(row, r)
}
