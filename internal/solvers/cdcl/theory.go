package cdcl

import "github.com/zpump/zpump/internal/base/cnf"

// Theory gives literals a meaning outside the clauses, as in DPLL(T). It follows
// the solver's trail, and objects to an assignment by adding clauses.
type Theory interface {
	// Assign says that l has become true. Calls come in the trail's order, just
	// before Check, and cover every variable.
	Assign(l cnf.Lit)
	// Backtrack says that only the first n of the assigned literals still hold.
	Backtrack(n int)
	// Check is called whenever propagation ends without a conflict; complete says
	// that every variable has a value. It may call the solver's Add, Lemma, NewVar,
	// Prefer and Value. A new clause may be false, unit or neither: the solver
	// backjumps as needed, propagates, and calls Check again. A complete Check that
	// adds no clause and no variable accepts the assignment, which then stays in
	// place until the solver is next changed. An error ends Solve with that error.
	Check(complete bool) error
	// Phase returns the value that a decision on v should give it, or Unassigned
	// to leave that to the solver.
	Phase(v cnf.Var) Truth
}

// Lemma is Add for a clause that the solver may forget, because the theory would find it again.
func (s *Solver) Lemma(clause ...cnf.Lit) { s.add(clause, true) }

// lemmas is the state of the exchange with the theory.
type lemmas struct {
	told     int  // the theory has seen trail[:told]
	checking bool // Theory.Check is running
	queue    []lemma
	next     int // queue[:next] has been inserted
	lits     []lit
}

// lemma is a clause that waits for Theory.Check to return.
type lemma struct {
	start, end  int // in lemmas.lits
	forgettable bool
}

func (q *lemmas) pending() bool { return q.next < len(q.queue) }

func (q *lemmas) push(lits []lit, forgettable bool) {
	q.queue = append(q.queue, lemma{len(q.lits), len(q.lits) + len(lits), forgettable})
	q.lits = append(q.lits, lits...)
}

func (q *lemmas) pop() (lits []lit, forgettable bool) {
	l := q.queue[q.next]
	q.next++
	return q.lits[l.start:l.end], l.forgettable
}

// consult shows the theory the new assignments and queues its clauses. None may be pending.
func (s *Solver) consult() error {
	if s.Theory == nil {
		return nil
	}
	q := &s.lemmas
	q.queue, q.next, q.lits = q.queue[:0], 0, q.lits[:0]
	for ; q.told < len(s.trail); q.told++ {
		s.Theory.Assign(s.trail[q.told].external())
	}
	s.effort += pollEffort // a theory's time is unknown
	q.checking = true
	defer func() { q.checking = false }()
	return s.Theory.Check(len(s.trail) == s.Vars())
}
