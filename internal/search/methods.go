package search

import (
	"context"
	"errors"
	"fmt"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/intersect"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/whole"
	"github.com/zpump/zpump/ir"
)

// attempt is a question on its way through the methods.
type attempt struct {
	Question
	// quick allows only polynomial time. A method that needs more returns prover.ErrDeferred.
	quick bool
}

// method is one way to settle a question.
type method struct {
	applies func(context.Context, attempt) bool
	settle  func(context.Context, attempt) (*Finding, error)
	// incomplete says that the method may give up with an error, and then leaves the question to the next.
	incomplete bool
}

// methods lists the ways to settle a question that earlier findings leave open.
// The first that applies gets it, and the last applies to all.
func (s *Searcher) methods() []method {
	return []method{
		{applies: s.wholeIsAsked, settle: s.byWholeReduction},
		{applies: s.isPlainIntersection, settle: s.byWalk, incomplete: true},
		{applies: s.productIsLarge, settle: s.byTimeline, incomplete: true},
		{applies: s.modesAreMany, settle: s.byViews, incomplete: true},
		{applies: always, settle: s.byGrammar},
	}
}

func always(context.Context, attempt) bool { return true }

// before returns the property to settle ahead of q's, since its answer may imply q's.
func (s *Searcher) before(q Question) (proof.Property, bool) {
	switch alphabet := s.model.Alphabet; {
	case q.Property == proof.Universal && len(alphabet) == 1:
		return proof.Infinite, true
	case q.Property != proof.Nonempty && (!q.Goal().ByPumps(alphabet) || s.model.Kind == ir.KindIntersection):
		return proof.Nonempty, true
	}
	return 0, false
}

// settle tries what is known, then what the property before implies, and then the methods.
func (s *Searcher) settle(ctx context.Context, a attempt) (*Finding, error) {
	if f := s.Known(a.Question); f != nil {
		return f, nil
	}
	if property, ok := s.before(a.Question); ok {
		if f, err := s.byWayOf(ctx, property, a); f != nil || err != nil {
			return f, err
		}
	}
	f, err := s.byMethods(ctx, a)
	if err != nil {
		return nil, err
	}
	if a.Property == proof.Universal && f.Has && f.Outcome != nil && !f.Outcome.Grammar.RightLinear() {
		// The example only shows that an automaton around the language reads every word.
		if f, err := s.byWayOf(ctx, proof.Unbounded, a); f != nil || err != nil {
			return f, err
		}
		return nil, ErrUndecidable
	}
	s.Add(f)
	return f, nil
}

// byWayOf settles another property, and returns what follows for a, which may be nothing.
func (s *Searcher) byWayOf(ctx context.Context, property proof.Property, a attempt) (*Finding, error) {
	if _, err := s.settle(ctx, attempt{About(property), a.quick}); err != nil {
		return nil, err
	}
	return s.Known(a.Question), nil
}

func (s *Searcher) byMethods(ctx context.Context, a attempt) (f *Finding, err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var gaveUp error
	for _, m := range s.methods() {
		if !m.applies(ctx, a) {
			continue
		}
		if f, err = m.settle(ctx, a); err == nil || !m.incomplete || a.quick && errors.Is(err, prover.ErrDeferred) {
			break
		}
		gaveUp = err
	}
	// If the grammar is out of reach, say why the way round it failed too, unless that is a second report of a limit.
	if limit, ok := errors.AsType[*work.Exceeded](gaveUp); err != nil && errors.Is(err, s.lowerErr) && (!ok || limit.Flag == "") && ctx.Err() == nil {
		err = errors.Join(gaveUp, err)
	}
	return f, err
}

func (s *Searcher) wholeIsAsked(context.Context, attempt) bool { return s.Whole }

// byWholeReduction leaves all of the question to the SAT solver.
func (s *Searcher) byWholeReduction(ctx context.Context, a attempt) (*Finding, error) {
	if a.quick {
		return nil, prover.ErrDeferred
	}
	g, err := s.Grammar(ctx)
	if err != nil {
		return nil, err
	}
	outcome, drat, err := whole.Solve(ctx, g, a.Goal(), s.SAT)
	if err != nil {
		return nil, err
	}
	f := OnGrammar(a.Question, outcome)
	f.DRAT = drat
	return f, nil
}

// An intersection's product and a machine's modes are simply built up to a constant size, plus so much for each rule.
const (
	smallProduct      = 2000
	productPerRule    = 8
	largeIntersection = 10_000 // rules
	smallModes        = 2000
	modesPerRule      = 100
)

// productIsLarge holds for an intersection that is better not multiplied out.
// The timeline suits many small automata, and the product suits a large one that it hardly grows.
func (s *Searcher) productIsLarge(ctx context.Context, a attempt) bool {
	if s.grammar != nil || s.model.Kind != ir.KindIntersection {
		return false
	}
	rules := len(s.model.Rules)
	return a.Property == proof.Nonempty && rules <= largeIntersection || !s.lowerIfSmall(ctx, smallProduct+productPerRule*rules)
}

// byTimeline works on an intersection's automata, without their product.
func (s *Searcher) byTimeline(ctx context.Context, a attempt) (*Finding, error) {
	var outcome intersect.Outcome
	var err error
	if a.Property == proof.Nonempty {
		outcome, err = intersect.Solve(ctx, s.model, s.SAT)
	} else {
		outcome, err = intersect.Pump(ctx, s.model, a.Goal(), s.SAT)
	}
	if err != nil {
		return nil, err
	}
	return OnIntersection(a.Question, outcome), nil
}

// modesAreMany holds for a machine whose reversal-bounded counters have too many combinations of phases.
func (s *Searcher) modesAreMany(ctx context.Context, _ attempt) bool {
	return s.grammar == nil && s.model.Kind != ir.KindIntersection && s.Route == ir.Automatic &&
		len(s.model.BoundedCounters()) > 1 && !s.lowerIfSmall(ctx, smallModes+modesPerRule*len(s.model.Rules))
}

// byViews works on parts of a machine, each of which tracks only some counters or modes.
func (s *Searcher) byViews(ctx context.Context, a attempt) (*Finding, error) {
	if a.quick {
		return nil, prover.ErrDeferred
	}
	outcome, view, err := prover.ByViews(ctx, s.model, s.SAT, s.decider(a.Question))
	if err != nil {
		return nil, err
	}
	f := OnGrammar(a.Question, outcome)
	f.View = &view
	return f, nil
}

// byGrammar works on the model's Z-grammar.
func (s *Searcher) byGrammar(ctx context.Context, a attempt) (*Finding, error) {
	if _, err := s.Grammar(ctx); err != nil {
		return nil, err
	}
	prove := s.prover.Prove
	if a.quick {
		prove = s.prover.Try
	}
	outcome, err := prove(ctx, s.decider(a.Question))
	if reduced := s.prover.Reduced(); reduced != nil && !s.dumpedReduced {
		s.dumpedReduced = true
		err = errors.Join(err, dump(ctx, "reduced", reduced.Model))
	}
	if err != nil {
		return nil, err
	}
	return OnGrammar(a.Question, outcome), nil
}

// decider returns the same decider for each attempt at q, since the prover files its reports under it.
func (s *Searcher) decider(q Question) *prover.Decider {
	key := fmt.Sprint(q.Name, q.Word)
	if s.deciders[key] == nil {
		s.deciders[key] = prover.For(q.Goal())
	}
	return s.deciders[key]
}
