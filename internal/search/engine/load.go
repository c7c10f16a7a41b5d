package engine

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
)

// translation ties the engine's variables to the system. They are made when a clause first needs them.
type translation struct {
	system   *linear.System
	base     int        // the variables of its clauses, before the search has added any
	sums     []sum      // by form
	booleans []variable // by variable of its clauses: the engine's plus 1, or 0
	truths   map[variable]cnf.Lit
}

// sum is the variable of a form, and the latest row that defines it. Its role is 0 until there is one.
type sum struct {
	variable variable
	row      rowID
	role     role
}

// load takes in the unknowns and the clauses of the system.
func (s *Solver) load() {
	s.base = s.system.CNF.Vars
	lo := int64(unbounded)
	if s.system.Naturals {
		lo = 0
	}
	s.reserve()
	for range s.system.Unknowns {
		s.newVariable(linear.NoForm, lo, -unbounded)
	}
	for lits := range s.system.CNF.Clauses() {
		s.add(lits, ofSystem)
	}
}

// reserve makes room at once for what load adds. On large and easy systems, growing slices would take most of the time.
func (s *Solver) reserve() {
	sums, uses := 0, make([]int32, s.system.Unknowns)
	for _, form := range s.system.Forms {
		if len(form) > 1 {
			sums++
			for _, t := range form {
				uses[t.At]++
			}
		}
	}
	n, terms := s.system.Unknowns+sums+sums/8+16, 0
	s.least, s.root, s.useful, s.latest, s.watches = make([]int64, 0, 2*n), make([]int64, 0, 2*n), make([]int64, 0, 2*n), make([]eventID, 0, 2*n), make([][]watch, 0, 2*n)
	s.point, s.forms, s.fraction, s.tightenings = make([]int64, 0, n), make([]linear.FormID, 0, n), make([]float64, 0, n), make([]tally, 0, n)
	s.rows.rows, s.inequalities = make([]row, 0, n-s.system.Unknowns), make([]inequality, 0, 2*(n-s.system.Unknowns))
	s.trail = make([]event, 0, n+s.system.CNF.Len())
	for _, count := range uses {
		terms += int(count)
	}
	block := make([]occurrence, terms)
	s.occurrences = make([][]occurrence, len(uses), n)
	for x, count := range uses {
		s.occurrences[x], block = block[:0:count], block[count:]
	}
}

// add queues a clause of the system or the theory.
func (s *Solver) add(lits []cnf.Lit, lemma int) {
	if len(lits) == 1 && len(s.levels) == 0 && !s.logging { // most are, and then no one will ask for the reason
		if b := s.boundOf(lits[0]); !s.fails(b) {
			if s.heed(b.not()); !s.holds(b) {
				s.assign(b, nil, noInequality)
			}
			return
		}
	}
	c := &clause{bounds: make([]bound, len(lits))}
	for i, l := range lits {
		c.bounds[i] = s.boundOf(l)
		s.heed(c.bounds[i].not())
	}
	if s.logging {
		c.step = &step{bounds: slices.Clone(c.bounds), lemma: lemma}
	}
	if len(c.bounds) > 1 { // the weakest bound on a side speaks for all
		slices.SortFunc(c.bounds, func(a, b bound) int { return cmp.Or(cmp.Compare(a.side, b.side), cmp.Compare(a.least, b.least)) })
		c.bounds = slices.CompactFunc(c.bounds, func(a, b bound) bool { return a.side == b.side })
	}
	if s.logging && len(c.bounds) < len(lits) { // the checker's unit propagation needs the shorter clause too
		c.step = &step{bounds: slices.Clone(c.bounds), uses: []*step{c.step}}
		s.derived = append(s.derived, c.step)
	}
	s.pending = append(s.pending, c)
}

func (s *Solver) boundOf(l cnf.Lit) bound {
	var b bound
	if atom := s.system.Atoms[l.Var()]; atom.Form != linear.NoForm {
		b = s.sum(atom.Form, definition).atMost(s.narrow(atom.Limit))
	} else {
		if s.booleans = extend(s.booleans, len(s.system.Atoms)); s.booleans[l.Var()] == 0 {
			v := s.newVariable(linear.NoForm, 0, 1)
			s.booleans[l.Var()], s.truths[v] = v+1, l.Var().Lit()
		}
		b = (s.booleans[l.Var()] - 1).atLeast(1)
	}
	if l < 0 {
		return b.not()
	}
	return b
}

// narrow returns n as a machine word. If it is too large, it stops the search.
func (s *Solver) narrow(n num.Int) int64 {
	small, fits := n.Int64()
	if !fits || abs(small) >= largest-1 {
		s.err = ErrTooLarge
		return 1
	}
	return small
}

// sum returns the variable for a form. A new one gets a row with the given role.
func (s *Solver) sum(form linear.FormID, r role) variable {
	terms := s.system.Forms[form]
	if len(terms) == 1 {
		return variable(terms[0].At)
	}
	s.sums = extend(s.sums, len(s.system.Forms))
	known := &s.sums[form]
	switch {
	case known.role == 0:
		known.variable = s.newVariable(form, unbounded, -unbounded)
	case known.role == preparation && r == definition:
		r = equation
	default:
		return known.variable
	}
	row := append(make([]term, 0, 1+len(terms)), signed(known.variable, -1))
	for _, t := range terms {
		row = append(row, signed(variable(t.At), s.narrow(t.Coef)))
	}
	if known.role, known.row = r, rowID(len(s.rows.rows)); !s.addRow(row, r) {
		s.err = ErrTooLarge
	}
	return known.variable
}

// meaning returns an unknown or a sum as a form in the unknowns.
func (s *Solver) meaning(v variable) num.Vec[linear.Unknown] {
	if s.forms[v] == linear.NoForm {
		return num.Unit(linear.Unknown(v), num.One)
	}
	return s.system.Forms[s.forms[v]]
}

// literalOf undoes boundOf. It adds the atom to the system if that lacks it.
func (s *Solver) literalOf(b bound) cnf.Lit {
	if b.side&1 == 0 {
		return s.literalOf(b.not()).Not()
	}
	v := b.side.variable()
	if l, isBoolean := s.truths[v]; isBoolean {
		return l.Not()
	}
	form := s.forms[v]
	if form == linear.NoForm {
		form = s.system.FormOf(linear.Unknown(v))
	}
	return s.system.Literal(linear.Atom{Form: form, Limit: num.Of(-b.least)})
}

// Holds reports whether a literal of the system is true in the solution at hand.
func (s *Solver) Holds(l cnf.Lit) bool {
	var holds bool
	if atom, v := s.system.Atoms[l.Var()], int(l.Var()); atom.Form != linear.NoForm {
		holds = !atom.Limit.Less(s.system.Forms[atom.Form].Dot(s.values))
	} else {
		holds = v < len(s.booleans) && s.booleans[v] != 0 && s.point[s.booleans[v]-1] == 1
	}
	return holds == (l > 0)
}
