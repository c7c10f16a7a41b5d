// Package direct settles questions about a machine on its own rules, with no lowering and no product of its counters'
// phases. In go a machine and a test of pumps; out comes a machine.Scheme or a machine.Proof, or it gives up.
//
// A fixpoint first finds facts on single counters. Emptiness is then one query: is there an accepting run?
// For the other questions, pumps.go looks for cycles that have the property in one mode, and queries whether
// an accepting run visits that mode. The methods in query.go take turns at a query, and share the facts that they prove.
package direct

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// Property is one that pumps decide.
type Property struct {
	// Test returns the components of a right-linear grammar that have it. For factor
	// universality it also returns a word that none of the others reads.
	Test func(context.Context, *pumps.Structure) (found []pumps.Finding, missing []ir.Letter, err error)
	// ShownBy reports whether the loops of a scheme are evidence for it.
	ShownBy func(context.Context, *ir.CFG) (bool, error)
}

// ErrGaveUp says that the methods have ended without an answer.
var ErrGaveUp = errors.New("no invariant and no run on the machine's own rules settles the question")

// solver is the work on one question.
type solver struct {
	m           *machine.Machine
	methods     []method
	facts       *machine.Facts
	lemmas      []lemma
	live        []ir.RuleID // that the facts allow, in order
	box         *machine.Box
	method      string // the last to succeed
	refutations int    // of queries
	sharpened   bool   // the single facts have been found in both directions

	pairs  *pairs        // made when first needed
	paths  []*path       // by rule; made when first needed
	cycles [][]*path     // by state; made when first needed
	steady [][]ir.RuleID // by state, the rules that those are made of
	unpaid int           // work that has not been turned into steps
}

// lemma is some facts with their index as rank. They are inductive in a direction, or one sum, or what a count excludes.
type lemma struct {
	facts     []*machine.Fact
	direction machine.Direction
	count     *machine.Count
}

// Solve decides whether the language has a property or, if that is nil, a word.
func Solve(ctx context.Context, m *machine.Machine, p *Property) (*Outcome, error) {
	work.Observe(ctx).Stage("invariants")
	s := newSolver(m, methods())
	if err := s.singles(ctx, machine.Forward); err != nil {
		return nil, err
	}
	return s.decide(ctx, p)
}

func newSolver(m *machine.Machine, methods []method) *solver {
	s := &solver{m: m, methods: methods, facts: m.NewFacts(), paths: make([]*path, len(m.Moves)), method: "single facts"}
	s.box = s.newBox()
	for id := range m.Moves {
		if !m.Moves[id].Never {
			s.live = append(s.live, ir.RuleID(id))
		}
	}
	return s
}

func (s *solver) decide(ctx context.Context, p *Property) (*Outcome, error) {
	if p != nil {
		return s.pumpsFirst(ctx, p)
	}
	q := &query{solver: s, state: s.start()}
	switch err := q.settle(ctx); {
	case q.found != nil:
		return q.found, nil
	case err != nil:
		return nil, err
	}
	return s.concludeEmpty(ctx)
}

// concludeEmpty returns the proof that there is no word, once the facts leave no room for a run.
func (s *solver) concludeEmpty(ctx context.Context) (*Outcome, error) {
	return s.conclude(ctx, nil, nil, func(b *machine.Box) error {
		if b.Accepts() {
			return errors.New("it leaves room for a run")
		}
		return nil
	})
}

func (s *solver) start() ir.State { return s.m.Ends(machine.Forward).States[0] }

// newBox returns a box that sees all facts, also later ones. The solver's own must not be relied on across a pause.
func (s *solver) newBox(more ...machine.Layer) *machine.Box {
	return s.m.NewBox(append([]machine.Layer{{Facts: s.facts, Horizon: math.MaxInt}}, more...)...)
}

// learn adds a lemma, which must have been proved by those before it.
func (s *solver) learn(l lemma) {
	for _, f := range l.facts {
		f.Rank = len(s.lemmas)
		s.facts.Add(f)
	}
	s.lemmas = append(s.lemmas, l)
}

func (s *solver) isLive(id ir.RuleID) bool {
	_, found := slices.BinarySearch(s.live, id)
	return found
}

// dropDead drops the rules that the facts do not allow, and reports whether there were any.
func (s *solver) dropDead() bool {
	before := len(s.live)
	s.live = slices.DeleteFunc(slices.Clone(s.live), func(id ir.RuleID) bool { return !s.box.Allows(&s.m.Moves[id]) })
	return len(s.live) < before
}

// pay turns some work, and that of the boxes, into steps. The caller may be paused.
func (s *solver) pay(ctx context.Context, units int, boxes ...*machine.Box) error {
	s.unpaid, s.box.Work = s.unpaid+units+s.box.Work, 0
	for _, b := range boxes {
		s.unpaid, b.Work = s.unpaid+b.Work, 0
	}
	steps := s.unpaid / effort.BoundsPerStep
	s.unpaid %= effort.BoundsPerStep
	return work.Spend(ctx, work.Steps(steps))
}

// minimal returns a part of some items that is still enough, as all of them are. It has no needless item unless that takes more tests than allowed.
func minimal[T any](items []T, tests int, enough func([]T) bool) []T {
	for size := (len(items) + 1) / 2; size > 0; size /= 2 {
		for end := len(items); end > 0 && tests > 0; end, tests = end-size, tests-1 {
			if rest := slices.Concat(items[:max(end-size, 0)], items[end:]); enough(rest) {
				items = rest
			}
		}
	}
	return items
}
