package prover

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/lp"
	"github.com/zpump/zpump/ir"
)

// The search ends because every split is on a non-empty set that the candidate
// cannot use: one side loses productions, and the other rules the candidate out.

// nonEmpty guards that argument, since an empty set would pass for a closed case.
func nonEmpty(set cases.Set) (cases.Set, error) {
	if len(set) == 0 {
		return nil, errors.New("internal error: no way to split the case")
	}
	return set, nil
}

// split returns the nodes for the derivations that use no production of set, and for those that use one.
func (r *reduced) split(set cases.Set) (without, with *node, err error) {
	avoiding, using, err := r.Split(set)
	return &node{given: avoiding, face: r.face}, &node{given: using, face: r.face, free: r.cone.Structure, algebra: r.algebra, fresh: true}, err
}

// entering returns the productions that lead into a set of nonterminals from outside it.
func entering(g *ir.Grammar, inside []bool) cases.Set {
	var set cases.Set
	for id, p := range g.Productions {
		for _, x := range p.Children() {
			if inside[x] && !inside[p.Head] {
				set = append(set, ir.ProductionID(id))
				break
			}
		}
	}
	return set
}

// members marks the nonterminals of some components.
func members(s *pumps.Structure, components ...int) []bool {
	inside := make([]bool, s.Grammar.Nonterminals)
	for _, k := range components {
		for _, x := range s.Components[k].Members {
			inside[x] = true
		}
	}
	return inside
}

// around chooses the split for a candidate that needs the lacking productions to be lifted:
// whether one of their components is entered, or whether one that the guess forbids is used.
func (r *reduced) around(c *candidate, lacking cases.Set) (cases.Set, error) {
	g, last := r.Grammar, len(r.cone.Components)
	for _, id := range lacking {
		if x := g.Productions[id].Head; !c.reached[x] && r.cone.Of[x] >= 0 {
			last = min(last, int(r.cone.Of[x]))
		}
	}
	if g.Guards == nil && last < len(r.cone.Components) {
		return nonEmpty(entering(g, members(r.cone.Structure, last)))
	}
	// The same rule of the model occurs once for each guess, and any copy would serve as well.
	var set cases.Set
	for id, cancelable := range r.cone.Pumping {
		if id := ir.ProductionID(id); cancelable && !c.available[id] && sourceRule(g, id) == sourceRule(g, lacking[0]) {
			set = append(set, id)
		}
	}
	return nonEmpty(set)
}

// decideWithin returns the flows of effect zero over some of the cancelable productions, and the report on their pumps.
func (s *search) decideWithin(ctx context.Context, r *reduced, marked []bool) (*lp.Cone, report, error) {
	cone, err := lp.Cancelable(ctx, r.Grammar, pumps.Analyze(&r.Grammar.CFG, marked))
	if err != nil {
		return nil, report{}, err
	}
	within, err := s.decide(ctx, cone.Structure)
	return cone, within, err
}

// lacking returns productions that a candidate cannot use, and without which no flow has the property.
// The candidate's own flows must lack it. To make the set small, it offers them more and more of the
// others: a component at a time or, where guesses forbid them, a rule of the model at a time.
func (s *search) lacking(ctx context.Context, r *reduced, c *candidate) (cases.Set, error) {
	g, offered := r.Grammar, r.usable(c)
	group := func(id ir.ProductionID) int {
		if g.Guards != nil {
			return int(sourceRule(g, id))
		}
		return int(r.cone.Of[g.Productions[id].Head])
	}
	withheld := func() cases.Set {
		return slices.DeleteFunc(cases.Marked(r.cone.Pumping), func(id ir.ProductionID) bool { return offered[id] })
	}
	queue := []cases.Set{withheld()}
	slices.SortStableFunc(queue[0], func(a, b ir.ProductionID) int { return group(a) - group(b) })
	allowed := min(effort.MostTests, max(0, effort.MoreTests*(s.lacks-effort.UntestedSplits)))
	s.lacks++
	for tests := 0; len(queue) > 0 && len(queue[0]) > 0 && tests <= allowed; tests, queue = tests+1, queue[1:] {
		some, more := queue[0], slices.Clone(offered)
		for _, id := range some {
			more[id] = true
		}
		if tests > 0 { // all together are known to have the property
			if _, with, err := s.decideWithin(ctx, r, more); err != nil {
				return nil, err
			} else if len(with.findings) == 0 {
				offered = more
				continue
			}
		}
		if low, high := group(some[0]), group(some[len(some)-1]); low < high {
			half := slices.IndexFunc(some, func(id ir.ProductionID) bool { return group(id) > low+(high-low)/2 })
			queue = append(queue, some[:half], some[half:])
		}
	}
	if g.Guards != nil {
		return nonEmpty(withheld())
	}
	heads := make([]bool, g.Nonterminals)
	for _, id := range withheld() {
		heads[g.Productions[id].Head] = true
	}
	return nonEmpty(entering(g, heads))
}

// sourceRule returns the first rule of the model that a production fires, or -1.
func sourceRule(g *ir.Grammar, id ir.ProductionID) ir.RuleID {
	if g.Source == nil || len(g.Source.Steps[g.Original(id)]) == 0 {
		return -1
	}
	return g.Source.Steps[g.Original(id)][0].Rule
}
