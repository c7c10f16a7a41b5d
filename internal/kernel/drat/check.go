// Package drat checks clausal proofs of unsatisfiability, in text or binary DRAT.
// It is part of the trusted checker and shares no code with any solver.
//
// A forward pass adds and deletes clauses unchecked until unit propagation finds
// a conflict. A backward pass then undoes each step, and checks only the lemmas
// that the conflict, or a lemma already checked, depends on.
package drat

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
)

// Check returns nil only if proof shows that f is unsatisfiable.
//
// The final empty clause may be left out, so the empty proof refutes a formula
// that unit propagation refutes. A deletion is ignored if its clause is absent or
// is the reason for a unit. That is sound, as every check sees the clause that stayed.
func Check(ctx context.Context, f *cnf.Formula, proof []byte) error {
	_, err := check(ctx, f, proof)
	return err
}

// event is a step of the proof that changed the set of clauses.
type event struct {
	line     int
	clause   id
	trail    int32 // the length of the trail before it
	pivot    lit   // a lemma's first literal
	deletion bool
}

type checker struct {
	*database
	ctx     context.Context // polled before each check of a lemma
	meter   *work.Meter     // polled in the cheap steps
	events  []event
	usesRAT bool
}

func check(ctx context.Context, f *cnf.Formula, proof []byte) (*checker, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	c := &checker{database: newDatabase(f), ctx: ctx, meter: work.NewMeter(ctx)}
	if err := c.forward(f, proof); err != nil {
		return nil, err
	}
	return c, c.backward()
}

// forward runs the proof up to the first conflict, and marks what that needs.
func (c *checker) forward(f *cnf.Formula, proof []byte) error {
	conflict := none
	for clause := range f.Clauses() {
		if err := c.meter.Tick(); err != nil {
			return err
		}
		if conflict == none {
			conflict = c.add(c.translate(clause))
		}
	}
	err := read(proof, func(s step) error {
		if conflict != none {
			return c.meter.Tick() // the rest only has to be well-formed
		}
		if err := c.meter.Grow(max(len(c.events), len(c.renamed)+len(s.lits)), "steps or new variables in a proof"); err != nil {
			return err
		}
		lits := c.translate(s.lits)
		switch {
		case s.deletion:
			if deleted := c.delete(lits); deleted != none {
				c.events = append(c.events, event{clause: deleted, deletion: true})
			}
		case len(lits) == 0:
			return atLine(s.line, errors.New("the empty clause does not follow by unit propagation"))
		case len(c.arena)+len(lits) > maxWords:
			return &work.Exceeded{What: "literals in a proof", Limit: maxWords}
		default:
			c.events = append(c.events, event{line: s.line, clause: id(len(c.arena)), trail: int32(len(c.trail)), pivot: lits[0]})
			conflict = c.add(lits)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if conflict == none {
		return errors.New("the proof ends without a contradiction")
	}
	c.need(conflict)
	return nil
}

// backward checks each needed lemma against the clauses that were there before it.
func (c *checker) backward() error {
	for _, e := range slices.Backward(c.events) {
		if err := c.meter.Tick(); err != nil {
			return err
		}
		if e.deletion {
			c.attach(e.clause)
			continue
		}
		c.detach(e.clause)
		c.undo(int(e.trail))
		if c.is(e.clause, needed) {
			if err := c.checkLemma(e); err != nil {
				return err
			}
		}
	}
	return nil
}

// implied reports whether making all of lits false leads to a conflict by unit
// propagation (RUP), and if so marks the clauses used.
func (c *checker) implied(lits []lit) bool {
	defer c.undo(len(c.trail))
	for _, l := range lits {
		switch c.values[l] {
		case isTrue:
			c.needReason(l)
			return true
		case unassigned:
			c.assign(l.not(), none)
		}
	}
	conflict := c.propagate()
	if conflict != none {
		c.need(conflict)
	}
	return conflict != none
}

// checkLemma checks that a lemma is implied, or else is a RAT: implied once joined
// with the rest of any clause that holds the negation of its pivot. Then flipping
// the pivot mends any model that the lemma excludes.
func (c *checker) checkLemma(e event) error {
	if err := c.ctx.Err(); err != nil || c.implied(c.lits(e.clause)) {
		return err
	}
	c.usesRAT = true
	for other := first; other < e.clause; other = c.next(other) {
		if !c.is(other, live) || !slices.Contains(c.lits(other), e.pivot.not()) {
			continue
		}
		if err := c.ctx.Err(); err != nil {
			return err
		}
		rest := slices.DeleteFunc(slices.Clone(c.lits(other)), func(l lit) bool { return l == e.pivot.not() })
		if !c.implied(append(rest, c.lits(e.clause)...)) {
			return atLine(e.line, errors.New("the clause follows neither by unit propagation nor as a RAT on its first literal"))
		}
	}
	return nil
}
