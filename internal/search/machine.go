package search

import (
	"context"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/search/direct"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// hasModes holds for a machine with reversal-bounded counters, unless the user has chosen a route for them.
func (a *attempt) hasModes(ctx context.Context) bool {
	return a.bounded > 0 && a.Route == ir.Automatic && a.wholeIsNotAsked(ctx)
}

// rulesMayDo holds where the methods on a machine's own rules may run. A backend that the user names gets every instance.
func (a *attempt) rulesMayDo(ctx context.Context) bool {
	return a.SAT.Backend == nil && !a.Lowered && a.hasModes(ctx)
}

// modesAreFew reports whether the product of the control and the modes is small, or may still turn out so.
func (a *attempt) modesAreFew() bool {
	size := effort.SmallModes
	if a.bounded <= effort.FewBounded {
		size += effort.ModesPerRule * len(a.model.Rules)
	}
	if a.grammar != nil {
		return len(a.grammar.Productions) <= size
	}
	return a.running(lowering) && a.players[lowering].Spent < effort.Lowering(size)
}

// rulesShare lets a small product of few counters go first, since it gives more evidence: an expression, a size or a degree.
func (a *attempt) rulesShare() int {
	switch {
	case !a.modesAreFew() || a.grammar == nil && a.bounded > effort.FewBounded:
		return effort.Favored
	case a.players[counting].Spent+a.players[splitting].Spent < effort.ProductLead:
		return 0
	}
	return effort.Reserve
}

// productShare is that of a method that builds products of modes. It lets the rules take some steps first, and so many for each of its own.
func (a *attempt) productShare(name string, lead, each work.Steps) int {
	if a.running(rules) && a.players[rules].Spent < lead+each*a.players[name].Spent {
		return 0
	}
	return effort.Reserve
}

// byRules works on a machine's own rules.
func (a *attempt) byRules(ctx context.Context) (*Finding, error) {
	work.Observe(ctx).Stage("summarize")
	m, err := machine.New(ctx, a.model)
	if err != nil {
		return nil, err
	}
	outcome, err := direct.Solve(ctx, m, a.property())
	if err != nil {
		return nil, err
	}
	f := &Finding{Question: a.Question, Has: outcome.Scheme != nil, Machine: outcome}
	if f.Has && a.decider == nil {
		f.Run = outcome.Run(effort.SpelledRun)
	}
	return f, nil
}

// property returns what the pumps are tested for, or nil for non-emptiness.
func (a *attempt) property() *direct.Property {
	switch {
	case a.decider == nil:
		return nil
	case a.Property != custom:
		return &direct.Property{Test: a.decider.Test, ShownBy: a.Goal().InLoops}
	}
	return &direct.Property{Test: a.decider.Test, ShownBy: func(ctx context.Context, loops *ir.CFG) (bool, error) {
		found, _, err := a.decider.Test(ctx, pumps.Analyze(loops, nil))
		return len(found) > 0, err
	}}
}
