package cdcl

import "github.com/zpump/zpump/internal/base/cnf"

// order is a heap of variables by their activity in recent conflicts (VSIDS).
// It holds every unassigned variable. Ties go to the lower number, which in a
// circuit puts inputs before gates.
type order struct {
	heap     []cnf.Var
	index    []int32 // by variable: its place in the heap, or -1
	activity []float64
	step     float64
}

func newOrder() order { return order{step: 1} }

func (o *order) grow(n int) {
	first := len(o.index)
	o.index, o.activity = extend(o.index, n), extend(o.activity, n)
	for v := max(first, 1); v < first+n; v++ {
		o.index[v] = int32(len(o.heap))
		o.heap = append(o.heap, cnf.Var(v))
	}
}

func (o *order) before(u, v cnf.Var) bool {
	return o.activity[u] > o.activity[v] || o.activity[u] == o.activity[v] && u < v
}

func (o *order) place(v cnf.Var, i int32) { o.heap[i], o.index[v] = v, i }

func (o *order) raise(v cnf.Var, i int32) {
	for i > 0 && o.before(v, o.heap[(i-1)/2]) {
		o.place(o.heap[(i-1)/2], i)
		i = (i - 1) / 2
	}
	o.place(v, i)
}

func (o *order) push(v cnf.Var) {
	if o.index[v] < 0 {
		o.heap = append(o.heap, v)
		o.raise(v, int32(len(o.heap)-1))
	}
}

// pop removes the first variable.
func (o *order) pop() {
	n := int32(len(o.heap) - 1)
	first, last := o.heap[0], o.heap[n]
	i := int32(0)
	for child := int32(1); child < n; child = 2*i + 1 {
		if child+1 < n && o.before(o.heap[child+1], o.heap[child]) {
			child++
		}
		o.place(o.heap[child], i)
		i = child
	}
	o.raise(last, i)
	o.heap, o.index[first] = o.heap[:n], -1
}

func (o *order) bump(v cnf.Var) {
	o.activity[v] += o.step
	if i := o.index[v]; i > 0 {
		o.raise(v, i)
	}
}

// decay makes later bumps count for more.
func (o *order) decay(stable bool) {
	if stable {
		o.step /= 0.95
	} else {
		o.step /= 0.92
	}
	if o.step > 1e150 {
		for v := range o.activity {
			o.activity[v] /= o.step
		}
		o.step = 1
	}
}

// phases holds the values that decisions give. They start false.
type phases struct {
	saved      []bool  // by variable: its last value
	target     []Truth // by variable: its value on the longest recent trail without a conflict
	targetSize int
}

func (p *phases) grow(n int) { p.saved, p.target = extend(p.saved, n), extend(p.target, n) }

// aim takes a trail without a conflict as the target, if it is the longest.
func (p *phases) aim(trail []lit) {
	if len(trail) <= p.targetSize {
		return
	}
	p.targetSize = len(trail)
	for _, l := range trail {
		p.target[l.variable()] = True - 2*Truth(l&1)
	}
}

func (p *phases) forgetTarget() {
	clear(p.target)
	p.targetSize = 0
}

// Prefer makes the next decision on l's variable choose l, unless the search assigns it first.
func (s *Solver) Prefer(l cnf.Lit) {
	s.reserve(int(l.Var()))
	s.phases.saved[l.Var()], s.phases.target[l.Var()] = l > 0, Unassigned
}

// nextVar returns the most active unassigned variable. There must be one.
func (s *Solver) nextVar() cnf.Var {
	for s.values[toLit(s.order.heap[0].Lit())] != Unassigned {
		s.order.pop()
	}
	return s.order.heap[0]
}

// choose returns the literal to decide.
func (s *Solver) choose() lit {
	v := s.nextVar()
	phase := Unassigned
	if s.Theory != nil {
		phase = s.Theory.Phase(v)
	}
	if phase == Unassigned && s.schedule.stable {
		phase = s.phases.target[v]
	}
	if phase == True || phase == Unassigned && s.phases.saved[v] {
		return toLit(v.Lit())
	}
	return toLit(v.Lit()).not()
}

// decide opens a level with l. If l already holds, the level stays empty.
func (s *Solver) decide(l lit) {
	s.levels = append(s.levels, len(s.trail))
	if s.values[l] == Unassigned {
		s.assign(l, noRef)
	}
}
