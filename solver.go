package zpump

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/intersect"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// solver is the work on one model that its questions share.
type solver struct {
	*Model
	engine sat.Engine
	route  ir.Route

	grammar       *ir.Grammar // lowered when first needed
	large         bool        // lowerIfSmall has failed
	lowerErr      error
	prover        *prover.Prover
	deciders      map[Question]*prover.Decider
	facts         []*fact
	dumpedReduced bool
}

// fact is a settled question, with exactly one kind of evidence.
type fact struct {
	asked
	has bool // whether the language has the property

	from         *fact
	outcome      *prover.Outcome
	intersection *intersect.Outcome
	view         *ir.View // what the outcome speaks of, if not the whole model

	run        *ir.Run // for non-emptiness, if it is short
	expression string  // w1* … wn*, once it has been built
	drat       string  // refutes the emitted instance, if the outcome's steps leave cases to one
}

// source returns the fact that f rests on in the end.
func (f *fact) source() *fact {
	for f.from != nil {
		f = f.from
	}
	return f
}

func (f *fact) unchecked() bool {
	f = f.source()
	return f.outcome != nil && f.outcome.Unchecked || f.intersection != nil && f.intersection.Unchecked
}

var errUndecidable = errors.New("factor universality is undecidable with a stack, and no shortcut settles this model")

func (m *Model) newSolver(engine sat.Engine, route ir.Route) *solver {
	return &solver{Model: m, engine: engine, route: route, deciders: map[Question]*prover.Decider{}}
}

// settle finds out whether the language has q's property. If hurried, it returns prover.ErrDeferred rather than search.
func (s *solver) settle(ctx context.Context, q asked, hurried bool) (*fact, error) {
	if f := s.recall(q); f != nil {
		return f, nil
	}
	// Some questions are better answered by way of another.
	alphabet, via := s.source.Alphabet, q.Property
	switch {
	case q.Property == proof.Universal && len(alphabet) == 1:
		via = proof.Infinite
	case q.Property != proof.Nonempty && (!q.goal.ByPumps(alphabet) || s.source.Kind == ir.KindIntersection):
		via = proof.Nonempty
	}
	if via != q.Property {
		if _, err := s.settle(ctx, about(via), hurried); err != nil {
			return nil, err
		}
		if f := s.recall(q); f != nil {
			return f, nil
		}
	}
	f, err := s.prove(ctx, q, hurried)
	if err != nil {
		return nil, err
	}
	if q.Property == proof.Universal && f.has && f.outcome != nil && !f.outcome.Grammar.RightLinear() {
		// The example only shows that an automaton around the language reads every word.
		if _, err := s.settle(ctx, about(proof.Unbounded), hurried); err != nil {
			return nil, err
		}
		if f := s.recall(q); f != nil {
			return f, nil
		}
		return nil, errUndecidable
	}
	s.facts = append(s.facts, f)
	return f, nil
}

// recall returns the fact for q if it is known, or follows from one that is.
func (s *solver) recall(q asked) *fact {
	for _, f := range s.facts {
		if f.Name == q.Name && slices.Equal(f.goal.Word, q.goal.Word) {
			return f
		}
	}
	for _, f := range s.facts {
		if f.has && proof.Implies(f.Property, q.Property, s.source.Alphabet) || !f.has && proof.Implies(q.Property, f.Property, s.source.Alphabet) {
			implied := &fact{asked: q, has: f.has, from: f}
			s.facts = append(s.facts, implied)
			return implied
		}
	}
	return nil
}

// certificate writes out the facts, each after those that it follows from.
func (s *solver) certificate() ([]byte, error) {
	var claims []proof.Claim
	var route ir.Route
	if s.grammar != nil {
		route = s.grammar.Source.Route
	}
	for _, f := range s.facts {
		claim := proof.Claim{Question: f.Name, Word: f.goal.Word, Verdict: f.Verdict(f.has)}
		switch {
		case f.unchecked():
			continue
		case f.from != nil:
			claim.From = f.from.Name
		case f.intersection != nil && f.intersection.Family != nil:
			claim.Pumping = f.intersection.Family.Pumping
		case f.run != nil:
			claim.Run = f.run
		case f.intersection != nil:
			claim.Intersection = f.intersection.Proof
		case f.has:
			claim.Example, claim.View = f.outcome.Example, f.view
		default:
			claim.Refutation, claim.View = &proof.Refutation{Steps: f.outcome.Steps, DRAT: f.drat}, f.view
		}
		claims = append(claims, claim)
	}
	return proof.Marshal(route, claims)
}
