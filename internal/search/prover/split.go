package prover

import (
	"errors"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/pumps"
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
	return &node{given: avoiding, face: r.face}, &node{given: using, face: r.face, free: r.cone.Structure, linear: r.linear, fresh: true}, err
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

// towards chooses the split for a candidate that reaches no component with a finding: whether one is entered.
func (r *reduced) towards(whole report) (cases.Set, error) {
	var components []int
	for _, found := range whole.findings {
		components = append(components, found.Component)
	}
	return nonEmpty(entering(r.Grammar, members(r.cone.Structure, components...)))
}

// sourceRule returns the first rule of the model that a production fires, or -1.
func sourceRule(g *ir.Grammar, id ir.ProductionID) ir.RuleID {
	if g.Source == nil || len(g.Source.Steps[g.Original(id)]) == 0 {
		return -1
	}
	return g.Source.Steps[g.Original(id)][0].Rule
}
