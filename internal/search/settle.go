package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/ir"
)

// SettleAll calls done once with the index of each question, as soon as it has a finding or an error.
//
// The questions take turns, so a hard one does not starve the easy ones. Weaker properties
// go first and, after the first round, get more, since a refutation of one settles the stronger ones.
func (s *Searcher) SettleAll(ctx context.Context, questions []Question, done func(i int, f *Finding, err error)) {
	order := make([]int, len(questions))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(questions[i].Property, questions[j].Property) })
	var players []*turns.Player
	for place, i := range order {
		q, p := questions[i], &turns.Player{}
		p.Play = func(turn context.Context) bool {
			f, err := s.Settle(turn, q)
			if err != nil && s.source(q) != nil { // it was stopped for that
				f, err = s.Known(q), nil
			}
			done(i, f, err)
			return false
		}
		p.Share = func() int {
			switch {
			case p.Spent > 0 && s.source(q) != nil:
				return turns.Stop
			case p.Spent == 0, slices.ContainsFunc(players[:place], func(earlier *turns.Player) bool { return !earlier.Ended }):
				return effort.Reserve
			}
			return effort.Favored
		}
		players = append(players, p)
	}
	turns.Take(ctx, effort.QuestionTurn, players...)
}

// Settle finds out whether the language has q's property. It tries what is known,
// then what the property before implies, and then the plan.
func (s *Searcher) Settle(ctx context.Context, q Question) (*Finding, error) {
	if f := s.Known(q); f != nil {
		return f, nil
	}
	if property, ok := s.before(q); ok {
		if f, err := s.byWayOf(ctx, property, q); f != nil || err != nil {
			return f, err
		}
	}
	shared := s.inquiry(q)
	if err := shared.Acquire(ctx); err != nil {
		return nil, err
	}
	defer shared.Release()
	if f := s.Known(q); f != nil {
		return f, nil
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	f, err := (&attempt{Searcher: s, Question: q, decider: shared.decider}).run(ctx)
	if err != nil {
		return nil, err
	}
	if q.Property == proof.Universal && f.Has && f.Outcome != nil && !f.Outcome.Grammar.RightLinear() {
		// The example only shows that an automaton around the language reads every word.
		if f, err := s.byWayOf(ctx, proof.Unbounded, q); f != nil || err != nil {
			return f, err
		}
		return nil, ErrUndecidable
	}
	s.Add(f)
	return f, nil
}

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

// byWayOf settles another property, and returns what follows for q, which may be nothing.
func (s *Searcher) byWayOf(ctx context.Context, property proof.Property, q Question) (*Finding, error) {
	if _, err := s.Settle(ctx, About(property)); err != nil {
		return nil, err
	}
	return s.Known(q), nil
}

// inquiry is what the questions on one goal share. Only one of them works on it at a time.
type inquiry struct {
	turns.Lock
	decider *prover.Decider // the prover files its reports under it
}

func (s *Searcher) inquiry(q Question) *inquiry {
	key := fmt.Sprint(q.Goal())
	if s.inquiries[key] == nil {
		s.inquiries[key] = &inquiry{decider: prover.For(q.Goal())}
	}
	return s.inquiries[key]
}
