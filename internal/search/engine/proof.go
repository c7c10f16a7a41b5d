package engine

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
)

// step is a clause in a proof. With weights it is a contradiction, and says that not all its bounds hold.
// Otherwise it says that one does, and is given or follows from its uses and facts by unit propagation.
// The methods do nothing to nil, which stands for every step while no proof is kept.
type step struct {
	bounds  []bound
	weights []int64
	uses    []*step
	facts   []bound // hold at the root
	lemma   int     // of a given clause: its number among the theory's from 1, or ofSystem
	needed  bool
}

const ofSystem = -1

type proof struct {
	logging bool
	logged  int     // bounds and references in all steps
	derived []*step // the learnt clauses, in order
	final   *step   // the empty clause
	lemmas  int     // that the theory has added
	core    []*step // what neededSteps has found
}

func (p *step) weigh(b bound, weight int64) {
	if p != nil {
		p.bounds, p.weights = append(p.bounds, b), append(p.weights, weight)
	}
}

func (p *step) use(other *step) {
	if p != nil {
		p.uses = append(p.uses, other)
	}
}

func (p *step) assume(fact bound) {
	if p != nil {
		p.facts = append(p.facts, fact)
	}
}

// Core returns, after Solve has refuted the system with Prove set, which of the theory's lemmas that took.
func (s *Solver) Core() []bool {
	core := make([]bool, s.lemmas)
	for _, p := range s.neededSteps() {
		if p.lemma > 0 {
			core[p.lemma-1] = true
		}
	}
	return core
}

// neededSteps lists the steps that the empty clause rests on. Only now are the facts at the root explained.
func (s *Solver) neededSteps() []*step {
	if s.core != nil {
		return s.core
	}
	explained := make([]bool, len(s.trail))
	reach := func(p *step) {
		if !p.needed {
			p.needed, s.core = true, append(s.core, p)
		}
	}
	reach(s.final)
	var facts []bound
	for i := 0; i < len(s.core); i++ {
		for _, p := range s.core[i].uses {
			reach(p)
		}
		for facts = append(facts, s.core[i].facts...); len(facts) > 0; {
			e := s.cause(facts[len(facts)-1])
			if facts = facts[:len(facts)-1]; e != noEvent && !explained[e] {
				var p *step
				facts, p = s.explain(facts, e, s.trail[e].bound)
				explained[e] = true
				reach(p)
			}
		}
	}
	return s.core
}

// Refutation returns, after Solve has refuted the system with Prove set, the refutation of the system and the lemmas of Core.
func (s *Solver) Refutation() (*linear.Refutation, error) {
	w, seen := &writer{Solver: s, renamed: map[cnf.Var]cnf.Var{}}, map[string]bool{}
	r := &w.Refutation
	var used []bound // as upper bounds
	var key []byte
	for _, p := range s.neededSteps() {
		for _, b := range p.bounds {
			if b.side&1 == 0 {
				b = b.not()
			}
			used = append(used, b)
		}
		if len(p.weights) == 0 {
			continue
		}
		c := w.contradiction(p.bounds, p.weights)
		if key = cnf.AppendClause(key[:0], c.Literals); !seen[string(key)] {
			seen[string(key)], r.Contradictions = true, append(r.Contradictions, c)
		}
	}
	r.Contradictions = append(r.Contradictions, w.ladders(used)...)
	var text []byte
	for _, p := range append(s.derived, s.final) {
		if p.needed {
			text = cnf.AppendClause(text, w.literalsOf(p.bounds))
		}
	}
	r.DRAT = string(text)
	return r, s.system.Err()
}

// writer numbers the atoms that the system did not start with as the refutation meets them.
type writer struct {
	*Solver
	linear.Refutation
	renamed map[cnf.Var]cnf.Var
}

func (w *writer) literalsOf(bounds []bound) []cnf.Lit {
	lits := make([]cnf.Lit, len(bounds))
	for i, b := range bounds {
		l := w.literalOf(b)
		v := l.Var()
		if int(v) > w.base && w.renamed[v] == 0 {
			atom, _ := w.system.Inequality(v.Lit())
			w.Atoms = append(w.Atoms, atom)
			w.renamed[v] = cnf.Var(w.base + len(w.Atoms))
		}
		if lits[i] = cmp.Or(w.renamed[v], v).Lit(); l < 0 {
			lits[i] = lits[i].Not()
		}
	}
	return lits
}

func (w *writer) contradiction(bounds []bound, weights []int64) linear.Contradiction {
	c := linear.Contradiction{Literals: w.literalsOf(bounds), Weights: make([]num.Int, len(weights))}
	for i, w := range weights {
		c.Weights[i] = num.Of(w)
	}
	return c
}

// ladders returns what the engine takes for granted about some upper bounds:
// each implies the next weaker one on its variable, and none makes a natural number negative.
func (w *writer) ladders(bounds []bound) []linear.Contradiction {
	slices.SortFunc(bounds, func(a, b bound) int { return cmp.Or(cmp.Compare(a.side, b.side), cmp.Compare(b.least, a.least)) })
	bounds = slices.Compact(bounds)
	var steps []linear.Contradiction
	for i, b := range bounds {
		if w.goesWithoutSaying(b.not()) {
			steps = append(steps, w.contradiction([]bound{b}, []int64{1}))
		} else if i+1 < len(bounds) && bounds[i+1].side == b.side {
			steps = append(steps, w.contradiction([]bound{b, bounds[i+1].not()}, []int64{1, 1}))
		}
	}
	return steps
}
