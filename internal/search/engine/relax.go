package engine

import (
	"math"

	"github.com/zpump/zpump/internal/solvers/simplex"
)

// relaxation is some of the rows over the reals. Its columns are the engine's variables.
type relaxation struct {
	program simplex.Program
	roles   role
	rows    []rowID    // by row of the program
	seen    int        // the engine's rows up to here have been looked at
	columns []variable // those in its rows
	has     []bool     // by variable: it is one of columns
	// origin is taken from each variable, so that the program's numbers are small even if the engine's are not.
	origin []int64
	solved bool // the engine's point is the program's
}

// guidance is what the relaxation and the engine tell each other.
type guidance struct {
	touched   []variable // their bounds have changed since the relaxation heard of them
	isTouched []bool
	// fraction is what the relaxation's solution has more than the point: at most a half either way.
	fraction   []float64
	fractional []variable // where that is not 0
	weights    []simplex.Weight
}

// outcome is what the relaxation has to say about the present bounds.
type outcome uint8

const (
	guided     outcome = iota // the point and the fractions are its solution
	refuted                   // it has set a conflict
	unfinished                // it needs more work
	useless                   // floating point has led to nothing exact
)

const (
	// integrality is how far from an integer a value may be, and count as one.
	integrality = 1e-6
	// coarse is the magnitude from which floating point cannot tell that.
	coarse = 1 << 22
)

// relax solves r under the present bounds, until the work reaches limit.
func (s *Solver) relax(r *relaxation, limit int) outcome {
	if s.inform(r); r.solved {
		return guided
	}
	for recentred := 0; ; recentred++ {
		before, pivots := r.program.Work(), r.program.Pivots
		status, culprit := r.program.Solve(before + limit - s.work)
		s.work, s.pivots = s.work+r.program.Work()-before, s.pivots+r.program.Pivots-pivots
		switch {
		case status == simplex.Unfinished:
			return unfinished
		case status == simplex.Infeasible && s.refute(r, culprit):
			return refuted
		case status == simplex.Feasible && s.read(r):
			return guided
		case status == simplex.Singular || recentred == 2 || !s.recentre(r):
			return useless
		}
	}
}

// inform gives r the rows and bounds that it lacks.
func (s *Solver) inform(r *relaxation) {
	if r.seen < len(s.rows.rows) {
		r.program.Grow(len(s.point))
		r.origin, r.has = extend(r.origin, len(s.point)), extend(r.has, len(s.point))
	}
	for ; r.seen < len(s.rows.rows); r.seen++ {
		if s.rows.rows[r.seen].role&r.roles != 0 {
			s.include(r, rowID(r.seen))
		}
	}
	for _, v := range s.touched {
		if s.isTouched[v] = false; int(v) < len(r.has) && r.has[v] {
			s.setBounds(r, v)
		}
	}
	s.touched = s.touched[:0]
}

// include adds a row to the program, without its constants.
func (s *Solver) include(r *relaxation, id rowID) {
	source := s.rows.rows[id].terms
	terms := make([]simplex.Term, 0, len(source))
	for i, t := range source {
		v := t.side.variable()
		if s.constant(v) && !r.has[v] {
			if r.origin[v] = s.root[v.side()]; i > 0 {
				continue
			}
		}
		terms = append(terms, simplex.Term{Column: simplex.Column(v), Coef: float64(t.side.sign() * t.coef)})
		if !r.has[v] {
			r.has[v], r.columns = true, append(r.columns, v)
			s.setBounds(r, v)
			s.setCost(r, v)
		}
	}
	r.program.AddRow(terms)
	r.rows, r.solved = append(r.rows, id), false
	s.setTotal(r, simplex.Row(len(r.rows)-1))
}

func (s *Solver) setTotal(r *relaxation, row simplex.Row) {
	var total wide
	for _, t := range s.rows.rows[r.rows[row]].terms {
		total = total.plus(-t.side.sign()*t.coef, r.origin[t.side.variable()])
	}
	r.program.SetTotal(row, total.float())
}

func (s *Solver) setBounds(r *relaxation, v variable) {
	lo, hi := s.interval(v)
	low, high := math.Inf(-1), math.Inf(1)
	if lo != unbounded {
		low = float64(lo - r.origin[v])
	}
	if hi != -unbounded {
		high = float64(hi - r.origin[v])
	}
	r.program.SetBounds(simplex.Column(v), low, high)
	r.solved = false
}

// setCost gives an unknown its cost with some noise, which breaks ties, and leads each restart to other solutions.
func (s *Solver) setCost(r *relaxation, v variable) {
	cost := 0.0
	if int(v) < s.system.Unknowns {
		if cost = 1; s.Cost != nil {
			cost = s.Cost[v]
		}
		cost += s.noise * s.random.Float64()
	}
	r.program.SetCost(simplex.Column(v), cost)
}

// read sets the point and the fractions from the program's solution, unless that is too coarse.
func (s *Solver) read(r *relaxation) bool {
	s.dropFractions()
	for _, v := range r.columns {
		value := r.program.Value(simplex.Column(v))
		if !(math.Abs(value) < coarse) {
			return false
		}
		nearest := math.RoundToEven(value)
		lo, hi := s.interval(v)
		s.point[v] = min(max(r.origin[v]+int64(nearest), lo, 1-largest), hi, largest-1)
		if rest := value - nearest; math.Abs(rest) > integrality && lo < hi && (rest > 0 && s.point[v] < hi || rest < 0 && s.point[v] > lo) {
			s.fraction[v], s.fractional = rest, append(s.fractional, v)
		}
	}
	s.work, r.solved = s.work+2*len(r.columns), true
	return true
}

func (s *Solver) dropFractions() {
	for _, v := range s.fractional {
		s.fraction[v] = 0
	}
	s.fractional = s.fractional[:0]
}

// recentre moves the origin to the program's point, and reports whether that was far.
func (s *Solver) recentre(r *relaxation) (far bool) {
	for _, v := range r.columns {
		step := math.Round(r.program.Value(simplex.Column(v)))
		if math.Abs(step+float64(r.origin[v])) < largest/2 {
			r.origin[v], far = r.origin[v]+int64(step), far || math.Abs(step) >= 1<<10
			r.program.Translate(simplex.Column(v), step)
			s.setBounds(r, v)
		}
	}
	for row := range r.rows {
		s.setTotal(r, simplex.Row(row))
	}
	return far
}
