package simplex

import "math"

const (
	dualTolerance  = 1e-9
	pivotTolerance = 1e-9
	// perturbation is the size of the random cost that a column gets when a step would otherwise gain nothing.
	perturbation = 1e-6
)

// Status is how a search has ended.
type Status uint8

// The ways to end.
const (
	Feasible   Status = iota
	Infeasible        // a basic column cannot reach its bounds
	Unfinished        // the work is used up; another call goes on
	Singular          // the rows' first columns are dependent, so there is no basis to start from
)

// pivoting is the scratch space of one pivot.
type pivoting struct {
	inverse    vector // by row: the leaving column's row of the inverse
	tableau    vector // by column: inverse times the matrix
	direction  vector // by place: the entering column in terms of the basis
	overlap    vector // by place: the inverse's other rows times this one
	candidates []entry
}

// Solve pivots until the point is within all bounds, or Work has passed limit.
// With Infeasible it returns the column whose Combination shows that.
func (p *Program) Solve(limit int) (Status, Column) {
	for {
		if (p.stale || p.factors.worn()) && !p.refresh() {
			return Singular, -1
		}
		p.follow()
		leaving := p.mostViolated()
		if leaving < 0 {
			return Feasible, -1
		}
		if p.Work() > limit {
			return Unfinished, -1
		}
		c := &p.columns[leaving]
		target := min(max(c.value, c.lo), c.hi)
		p.invertRow(c.place)
		p.tabulate()
		entering := p.ratioTest(c.value - target)
		if entering < 0 {
			return Infeasible, leaving
		}
		p.pivot(leaving, entering, target)
	}
}

// mostViolated returns the basic column with the steepest edge in the dual, or -1 if all are within bounds.
func (p *Program) mostViolated() Column {
	best, steepest, kept := Column(-1), 0.0, p.suspects[:0]
	for _, j := range p.suspects {
		c := &p.columns[j]
		excess := max(c.lo-c.value, c.value-c.hi)
		if c.suspect = excess > Tolerance; !c.suspect {
			continue
		}
		if kept = append(kept, j); best < 0 || excess*excess > steepest*c.weight {
			best, steepest = j, excess*excess/c.weight
		}
	}
	p.suspects, p.factors.work = kept, p.factors.work+8+len(p.suspects)
	return best
}

func (p *Program) invertRow(place int32) {
	p.inverse.clear()
	p.inverse.add(place, 1)
	p.factors.solveTransposed(&p.inverse, place)
}

// tabulate sets the tableau's row from the inverse's.
func (p *Program) tabulate() {
	p.tableau.clear()
	value, index := p.tableau.value, p.tableau.index
	for _, row := range p.inverse.index {
		y := p.inverse.value[row]
		for _, t := range p.rows[row] {
			old := value[t.Column]
			if old == 0 {
				index = append(index, int32(t.Column))
			}
			value[t.Column] = old + y*t.Coef + math.SmallestNonzeroFloat64*(1<<60) // stays listed once
		}
		p.factors.work += len(p.rows[row])
	}
	p.tableau.index, p.factors.work = index, p.factors.work+3*len(index)
}

// ratioTest returns the column that enters for one that lies excess beyond its bound, or -1 if none can help.
// Columns whose whole range is too little to help are passed over, and move to their other bound.
// Among near ties it takes the largest pivot, after Harris.
func (p *Program) ratioTest(excess float64) Column {
	sign, candidates := math.Copysign(1, excess), p.candidates[:0]
	for _, j := range p.tableau.index {
		rate := sign * p.tableau.value[j]
		if math.Abs(rate) <= pivotTolerance {
			continue
		}
		if c := &p.columns[j]; c.place == nonbasic && (rate > 0 && c.value < c.hi || rate < 0 && c.value > c.lo) {
			candidates = append(candidates, entry{j, rate})
		}
	}
	p.candidates = candidates
	const mostRounds = 8 // each takes a pass over the candidates
	for passed, left, round := 0, math.Abs(excess), 1; passed < len(candidates); round++ {
		reach := math.Inf(1)
		for _, e := range candidates[passed:] {
			reach = min(reach, (max(0, p.columns[e.at].reduced*math.Copysign(1, e.value))+dualTolerance)/math.Abs(e.value))
		}
		best, end := entry{}, passed
		for i := passed; i < len(candidates); i++ {
			if e, c := candidates[i], &p.columns[candidates[i].at]; !(c.reduced/e.value > reach) { // also after an overflow, so that each round takes one
				if left -= e.value * (c.far(e.value) - c.value); math.Abs(e.value) > math.Abs(best.value) {
					best = e
				}
				candidates[i], candidates[end], end = candidates[end], e, end+1
			}
		}
		if p.factors.work += 2 * (len(candidates) - passed); left <= Tolerance || round == mostRounds {
			for _, e := range candidates[:passed] {
				p.move(Column(e.at), p.columns[e.at].far(e.value))
			}
			return Column(best.at)
		}
		passed = end
	}
	return -1
}

// far returns the bound in a direction.
func (c *column) far(direction float64) float64 {
	if direction > 0 {
		return c.hi
	}
	return c.lo
}

// pivot puts the leaving column at target, and the entering one in its place.
func (p *Program) pivot(leaving, entering Column, target float64) {
	out, in := &p.columns[leaving], &p.columns[entering]
	place, sign := out.place, math.Copysign(1, out.value-target)
	p.follow()
	p.direction.clear()
	for _, e := range p.entries[entering] {
		p.direction.add(e.at, e.value)
	}
	p.factors.solve(&p.direction, true)
	pivot, inRow := p.direction.value[place], p.tableau.value[entering]
	if p.stale = math.Abs(pivot-inRow) > 1e-7*math.Abs(inRow); p.stale && p.factors.fill > 0 {
		return // the updates have lost too much precision
	} else if p.stale {
		pivot = inRow
	}

	if in.reduced*sign*math.Copysign(1, pivot) <= dualTolerance {
		reduced := math.Copysign(dualTolerance*float64(p.random.Uint64()>>11)/(1<<53), sign*pivot)
		in.cost, in.reduced = in.cost+reduced-in.reduced, reduced
	}
	dualStep := in.reduced / pivot
	for _, j := range p.tableau.index {
		if c := &p.columns[j]; c.place == nonbasic {
			c.reduced -= dualStep * p.tableau.value[j]
		}
	}
	p.reweigh(in, pivot)
	length := (out.value - target) / pivot
	p.step(&p.direction, length)
	in.value, in.reduced, in.place = in.value+length, 0, place
	out.value, out.reduced, out.place = target, -dualStep, nonbasic
	if math.Abs(dualStep) <= dualTolerance {
		nudge := -sign * perturbation * (1 + float64(p.random.Uint64()>>11)/(1<<53))
		out.cost, out.reduced = out.cost+nudge, out.reduced+nudge
	}
	p.basis[place] = entering
	p.watch(entering)
	p.factors.replace(place, pivot)
	p.Pivots++
}

// reweigh updates the lengths of the inverse's rows, after Forrest and Goldfarb.
func (p *Program) reweigh(entering *column, pivot float64) {
	p.overlap.clear()
	own := 0.0
	for _, at := range p.inverse.index {
		y := p.inverse.value[at]
		p.overlap.add(at, y)
		own += y * y
	}
	p.factors.solve(&p.overlap, false)
	for _, at := range p.direction.index {
		c, ratio := &p.columns[p.basis[at]], p.direction.value[at]/pivot
		c.weight = max(1e-4, c.weight+ratio*(ratio*own-2*p.overlap.value[at]))
	}
	entering.weight = max(1e-4, own/(pivot*pivot))
}
