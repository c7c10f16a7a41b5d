package engine

import (
	"math"
	"slices"
)

// term is coef·side, with a positive coef.
type term struct {
	side side
	coef int64
}

func signed(v variable, coef int64) term {
	if coef < 0 {
		return term{v.side().opposite(), -coef}
	}
	return term{v.side(), coef}
}

// rowID is an index into Solver.rows.
type rowID int32

// row says that its terms sum to 0. It is an identity: it holds by the meaning of the variables alone,
// and only bounds constrain anything. So any sum of rows is one too, and a proof need not mention them.
//
// The first term is the row's owner: the variable that it defines.
type row struct {
	terms []term
	role  role
	reach uint64 // no other term can vary by more
}

// role says which searches a row serves. A set of roles is their sum.
type role uint8

const (
	definition  role = 1 << iota // of a form of the system
	equation                     // the same, where the rows of the lattice say as much
	lattice                      // gives an unknown in the coordinates of the lattice
	preparation                  // only bounds those coordinates at the root
)

// inequalityID is twice a row's number for "its terms sum to at most 0", and one more for their opposites.
type inequalityID int32

const noInequality inequalityID = -1

func (h inequalityID) row() rowID { return rowID(h >> 1) }

// flip turns a side of the row into that of the inequality, by exclusive or.
func (h inequalityID) flip() side { return side(h & 1) }

// inequality is how far an inequality is from failing.
type inequality struct {
	slack  wide  // minus the sum of the terms' least values, without the open ones
	open   int32 // terms with no least value
	ample  int64 // so much slack implies no bound
	which  int32 // the exclusive or of their positions
	queued bool
}

type occurrence struct {
	inequality inequalityID // the one in which the variable is not negated
	position   int32
	coef       int64
}

// tally counts how often rows have tightened a variable in one wave of propagation.
type tally struct{ wave, count int32 }

type rows struct {
	rows         []row
	inequalities []inequality
	occurrences  [][]occurrence // by variable, in the rows that propagate
	propagating  role
	queue        []inequalityID
	served       int     // queue up to here is done
	young        []rowID // were added after a decision, so what they imply is lost with it
	tightenings  []tally // by variable
	wave         int32
}

// addRow fails if the coefficients are too large.
func (s *Solver) addRow(terms []term, r role) bool {
	var total int64
	for _, t := range terms {
		if total += t.coef; t.coef >= largest || total >= largest {
			return false
		}
	}
	id := rowID(len(s.rows.rows))
	s.rows.rows, s.inequalities = append(s.rows.rows, row{terms: terms, role: r}), append(s.inequalities, inequality{}, inequality{})
	if r&s.propagating != 0 {
		s.connect(id)
		if s.level() > 0 {
			s.young = append(s.young, id)
		}
	}
	return true
}

// connect makes a row propagate.
func (s *Solver) connect(id rowID) {
	r := &s.rows.rows[id]
	r.reach = math.MaxUint64
	for h := inequalityID(2 * id); h.row() == id; h++ {
		q := inequality{ample: math.MaxInt64}
		for i, t := range r.terms {
			if least := s.least[t.side^h.flip()]; least == unbounded {
				q.open, q.which = q.open+1, q.which^int32(i)
			} else {
				q.slack = q.slack.plus(-t.coef, least)
			}
		}
		s.inequalities[h] = q
		s.enqueue(h)
	}
	for i, t := range r.terms {
		v := t.side.variable()
		s.occurrences[v] = append(s.occurrences[v], occurrence{inequalityID(2*id) | inequalityID(t.side&1), int32(i), t.coef})
	}
	s.work += 4 * len(r.terms)
}

// use lets only the rows with some roles propagate. There must be no decision.
func (s *Solver) use(roles role) {
	if s.propagating == roles {
		return
	}
	s.propagating, s.queue, s.served = roles, s.queue[:0], 0
	for v := range s.occurrences {
		s.occurrences[v] = s.occurrences[v][:0]
	}
	for id, r := range s.rows.rows {
		if r.role&roles != 0 {
			s.connect(rowID(id))
		}
	}
}

// measureReach narrows each row's reach to the bounds at the root.
func (s *Solver) measureReach() {
	for id := range s.rows.rows {
		r := &s.rows.rows[id]
		r.reach = 0
		for _, t := range r.terms[1:] {
			if s.root[t.side] == unbounded || s.root[t.side.opposite()] == unbounded {
				r.reach = math.MaxUint64
				break
			}
			r.reach = max(r.reach, product(t.coef, -s.root[t.side]-s.root[t.side.opposite()]))
		}
		if s.work += len(r.terms); s.constant(r.terms[0].side.variable()) {
			ample := int64(min(r.reach, math.MaxInt64))
			s.inequalities[2*id].ample, s.inequalities[2*id+1].ample = ample, ample
		}
	}
}

func (s *Solver) enqueue(h inequalityID) {
	if q := &s.inequalities[h]; !q.queued && (q.open == 1 || q.open == 0 && (q.slack.high != 0 || q.slack.low < uint64(q.ample))) {
		q.queued, s.queue = true, append(s.queue, h)
	}
}

// requeue empties the queue after backtracking, but for the young rows.
func (s *Solver) requeue() {
	for _, h := range s.queue[s.served:] {
		s.inequalities[h].queued = false
	}
	s.queue, s.served = s.queue[:0], 0
	for _, id := range s.young {
		s.enqueue(inequalityID(2 * id))
		s.enqueue(inequalityID(2*id + 1))
	}
	if s.level() == 0 {
		s.young = s.young[:0]
	}
}

// shift updates the inequalities after a side's least value has changed, either way.
func (s *Solver) shift(of side, from, to int64) {
	v := of.variable()
	list := s.occurrences[v]
	s.work += 6 + 3*len(list)
	if !s.isTouched[v] {
		s.isTouched[v], s.touched = true, append(s.touched, v)
	}
	for _, o := range list {
		h := o.inequality ^ inequalityID(of&1)
		switch q := &s.inequalities[h]; {
		case from == unbounded:
			q.slack, q.open, q.which = q.slack.plus(-o.coef, to), q.open-1, q.which^o.position
		case to == unbounded:
			q.slack, q.open, q.which = q.slack.plus(o.coef, from), q.open+1, q.which^o.position
		default:
			q.slack = q.slack.plus(o.coef, from-to)
		}
		if from < to {
			s.enqueue(h)
		}
	}
}

// propagate draws the consequences of the bounds through the clauses and rows. If they clash, it sets the conflict and returns false.
func (s *Solver) propagate() bool {
	s.wave++
	for {
		if c := s.propagateClauses(); c != nil {
			s.failClause(c)
			return false
		}
		if s.served == len(s.queue) {
			s.queue, s.served = s.queue[:0], 0
			return true
		}
		h := s.queue[s.served]
		if s.served++; s.served > 1<<12 && s.served > len(s.queue)/2 {
			s.queue, s.served = slices.Delete(s.queue, 0, s.served), 0
		}
		if !s.propagateInequality(h) {
			s.fail(s.rows.rows[h.row()].terms, h.flip())
			return false
		}
	}
}

// propagateInequality lowers the upper bounds of the terms as far as the slack demands. It returns false if there is none.
func (s *Solver) propagateInequality(h inequalityID) bool {
	q, r := &s.inequalities[h], &s.rows.rows[h.row()]
	q.queued = false
	if s.work += 6; q.open == 1 {
		t := r.terms[q.which]
		s.tighten(bound{(t.side ^ h.flip()).opposite(), -q.slack.over(t.coef)}, h)
		return true
	}
	slack, terms := q.slack, r.terms
	if slack.negative() {
		return false
	}
	if r.reach < math.MaxUint64 && (r.reach == 0 || slack.exceeds(r.reach-1)) {
		terms = terms[:1]
	}
	s.work += 2 * len(terms)
	for _, t := range terms {
		of := t.side ^ h.flip()
		least, negated := s.least[of], s.least[of.opposite()]
		if negated == unbounded || slack.plus(t.coef, least+negated).negative() {
			s.tighten(bound{of.opposite(), -least - slack.over(t.coef)}, h)
		}
	}
	return true
}

// heed has the rows assign b as soon as they imply it.
func (s *Solver) heed(b bound) { s.useful[b.side] = min(s.useful[b.side], b.least) }

// tighten assigns a bound that an inequality implies, if that is worth it. Rows can raise
// each other's bounds by 1 for ever, so after a few times a step must halve the interval.
func (s *Solver) tighten(b bound, reason inequalityID) {
	const patience = 8
	if b.least >= largest {
		s.overflowed = true
	}
	if abs(b.least) >= largest || s.holds(b) || b.least < s.useful[b.side] && s.level() > 0 {
		return
	}
	t := &s.tightenings[b.side.variable()]
	if t.wave != s.wave {
		*t = tally{wave: s.wave}
	}
	least, negated := s.least[b.side], s.least[b.side.opposite()]
	if t.count++; t.count <= patience || least == unbounded || negated != unbounded && b.least-least >= -negated-b.least {
		s.assign(b, nil, reason)
	}
}
