// Package presburger has systems of linear constraints over bounded naturals
// and Booleans, and turns them into clauses or SMT-LIB text.
//
// Arithmetic is exact: no circuit wraps around. The clauses depend on nothing
// but the calls that built the system, so a checker can rebuild them.
package presburger

import (
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/num"
)

// Var is a variable over the naturals.
type Var int32

// The constants, in systems and in their clauses alike.
const (
	top    cnf.Lit = 1
	bottom cnf.Lit = -1
)

// System is a conjunction of constraints. It keeps the slices that it is
// given, clauses apart, and never changes them.
type System struct {
	logic  cnf.Formula // its variables are the Booleans
	names  []string    // by Boolean; "" for the literals of Positive
	nats   []natural
	rows   []row
	graphs []rootedGraph
}

type natural struct {
	name     string
	max      num.Int
	implied  bool    // max is only a small-model bound
	positive cnf.Lit // 0 until asked for
}

type relation uint8

const (
	equal relation = iota
	atMost
	congruent
)

// row says: if when holds, then terms stand in the relation to rhs.
type row struct {
	when         cnf.Lit
	relation     relation
	terms        num.Vec[Var]
	rhs, modulus num.Int
}

// New returns the system with no constraints.
func New() *System {
	return &System{logic: cnf.Formula{Vars: 1}, names: []string{"", "true"}}
}

// True returns the literal that always holds.
func (s *System) True() cnf.Lit { return top }

// Bool returns a fresh Boolean as a positive literal. Solvers try true first.
// Names need not be distinct; they only appear in comments.
func (s *System) Bool(name string) cnf.Lit {
	s.names = append(s.names, name)
	return s.logic.NewVar().Lit()
}

// Clause says that one of the literals holds.
func (s *System) Clause(lits ...cnf.Lit) { s.logic.Add(lits...) }

// Nat returns a fresh variable that ranges from 0 to max.
func (s *System) Nat(name string, max num.Int) Var {
	s.nats = append(s.nats, natural{name: name, max: max})
	return Var(len(s.nats) - 1)
}

// SmallNat is Nat for a small-model bound. The caller vouches that the system
// is satisfiable within all such bounds if it is satisfiable without them.
// Blast applies them, and WriteSMTLIB leaves them out.
func (s *System) SmallNat(name string, max num.Int) Var {
	v := s.Nat(name, max)
	s.nats[v].implied = true
	return v
}

// Positive returns the literal that says v > 0. It is a negative literal, so
// that a solver that tries true first tries v = 0 first.
func (s *System) Positive(v Var) cnf.Lit {
	if s.nats[v].positive == 0 {
		s.nats[v].positive = s.Bool("").Not()
	}
	return s.nats[v].positive
}

// Equal says that terms = rhs if when holds.
func (s *System) Equal(when cnf.Lit, terms num.Vec[Var], rhs num.Int) {
	s.rows = append(s.rows, row{when: when, relation: equal, terms: terms, rhs: rhs})
}

// AtMost says that terms ≤ rhs if when holds.
func (s *System) AtMost(when cnf.Lit, terms num.Vec[Var], rhs num.Int) {
	s.rows = append(s.rows, row{when: when, relation: atMost, terms: terms, rhs: rhs})
}

// Congruent says that terms - rhs is a multiple of modulus if when holds. The modulus must be positive.
func (s *System) Congruent(when cnf.Lit, terms num.Vec[Var], rhs, modulus num.Int) {
	s.rows = append(s.rows, row{when, congruent, terms, rhs, modulus})
}

// Edge is an edge that is there if On holds. Its ends index the nodes given to Rooted.
type Edge struct {
	From, To int32
	On       cnf.Lit
}

// Rooted says that every true node other than the root is reached from the
// root along edges that are on and join true nodes.
func (s *System) Rooted(nodes []cnf.Lit, root int32, edges []Edge) {
	s.graphs = append(s.graphs, rootedGraph{nodes, root, edges})
}
