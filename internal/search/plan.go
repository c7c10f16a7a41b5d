package search

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/prover"
)

// attempt is a question on its way through the plan.
type attempt struct {
	*Searcher
	Question
	decider *prover.Decider // nil for non-emptiness

	players map[string]*turns.Player // by method
	cases   prover.Progress
}

// method is one way to settle a question. It ends with a finding, or gives up with or without an error.
type method struct {
	name    string
	applies func(*attempt, context.Context) bool
	// share returns the length of its next turn, as turns.Player.Share does.
	share  func(*attempt) int
	settle func(*attempt, context.Context) (*Finding, error)
}

// The names of the methods that others wait for.
const (
	walking   = "walk"
	timeline  = "timeline"
	rules     = "rules"
	views     = "views"
	lowering  = "lowering"
	splitting = "cases"
	counting  = "counting"
)

// plan lists the methods in the order of their turns. docs/architecture.md describes each.
// The last is complete, so every search ends if it is given the time.
func plan() []method {
	return []method{
		{"whole", (*attempt).wholeIsAsked, favored, (*attempt).byWholeReduction},
		{walking, (*attempt).isPlainIntersection, favored, (*attempt).byWalk},
		{timeline, (*attempt).productIsLarge, (*attempt).timelineShare, (*attempt).byTimeline},
		{rules, (*attempt).rulesMayDo, (*attempt).rulesShare, (*attempt).byRules},
		{views, (*attempt).viewsMayHelp, (*attempt).viewsShare, (*attempt).byViews},
		{lowering, (*attempt).lacksGrammar, (*attempt).loweringShare, (*attempt).byLowering},
		{counting, (*attempt).engineMayRun, (*attempt).countingShare, (*attempt).byCounting},
		{splitting, (*attempt).wholeIsNotAsked, (*attempt).casesShare, (*attempt).byCases},
	}
}

func favored(*attempt) int { return effort.Favored }

// running reports whether a method applies and has not ended.
func (a *attempt) running(name string) bool { return a.players[name] != nil && !a.players[name].Ended }

// run gives turns to the methods that apply, until one has a finding.
func (a *attempt) run(ctx context.Context) (found *Finding, err error) {
	var players []*turns.Player
	gaveUp := make([]error, len(plan()))
	a.players = map[string]*turns.Player{}
	for i, m := range plan() {
		if !m.applies(a, ctx) {
			continue
		}
		a.players[m.name] = &turns.Player{Name: m.name, Share: func() int { return m.share(a) }, Play: func(ctx context.Context) bool {
			f, err := m.settle(a, ctx)
			if f != nil && found == nil {
				found = f
				a.credit(ctx, m.name, f)
			}
			gaveUp[i] = err
			return f != nil
		}}
		players = append(players, a.players[m.name])
	}
	if turns.Take(ctx, effort.MethodTurn, players...); found != nil {
		return found, nil
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return nil, a.failure(slices.DeleteFunc(gaveUp, func(err error) bool { return err == nil }))
}

// credit tells the observer which method has answered a question about a model.
func (a *attempt) credit(ctx context.Context, name string, f *Finding) {
	if f.Machine != nil {
		name = f.Machine.Method
	}
	if a.model != nil {
		work.Observe(ctx).Count("answered by "+name, 1)
	}
}

// failure says why all methods have given up: for the last one's reason and, if the grammar is out
// of reach, also why the way round it failed, unless that is a second report of a limit.
func (a *attempt) failure(gaveUp []error) error {
	last := gaveUp[len(gaveUp)-1]
	if a.lowerErr == nil {
		return last
	}
	for _, err := range gaveUp {
		if limit, ok := errors.AsType[*work.Exceeded](err); !errors.Is(err, a.lowerErr) && (!ok || limit.Flag == "") {
			return errors.Join(err, a.lowerErr)
		}
	}
	return a.lowerErr
}
