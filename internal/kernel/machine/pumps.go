package machine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Pumps shows that the cycles which accepting runs can repeat lack a property.
//
// A run changes a phase boundedly often. In between it stays in one mode, which is a phase for each counter,
// and walks through the components of the rules that are steady in that mode. A product or
// union has the property only if a part does, so it is enough that no such component has it.
type Pumps struct {
	Rankings []Ranking `json:"rankings,omitempty"`
	Cases    []Case    `json:"cases,omitempty"`
	// Missing is, for factor universality, a word that no component reads.
	Missing []ir.Letter `json:"missing,omitempty"`
}

// Ranking is a weighted sum of quantities, plus a level for each state, that is bounded from above at acceptance and that
// no remaining rule lowers. All other rules fire boundedly often, and therefore so do those that raise it.
type Ranking struct {
	Weights num.Vec[Quantity] `json:"weights"`
	Levels  num.Vec[ir.State] `json:"levels,omitempty"`
}

// Case deals with the components that have a rule. The cases after it go on without that rule.
type Case struct {
	Rule   ir.RuleID `json:"with"`
	Within []Case    `json:"within,omitempty"`
}

// Lacks returns an error unless the pumps of a right-linear grammar lack a property.
type Lacks func(*ir.CFG) error

// Cycles is rules that may be on the cycles of one mode, and the phases that this mode is known to have.
type Cycles struct {
	Rules []ir.RuleID // in order
	Mode  Cube
}

// Check returns nil only if p shows, with the facts of b, that the language lacks a property.
func (p *Pumps) Check(ctx context.Context, b *Box, lacks Lacks) error {
	c := b.Steady(b.m.AllCycles())
	for i, r := range p.Rankings {
		var err error
		if c, err = r.Apply(b.m, c); err != nil {
			return fmt.Errorf("ranking %d: %w", i+1, err)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return b.checkCases(ctx, c, p.Cases, 0, lacks)
}

// checkCases checks the cases of c. The cases around it hold so many rules and bounds.
func (b *Box) checkCases(ctx context.Context, c Cycles, cases []Case, held int, lacks Lacks) error {
	held += len(c.Rules) + len(c.Mode)
	for _, k := range cases {
		if err := errors.Join(ctx.Err(), work.NewMeter(ctx).Grow(held, "rules in nested cases")); err != nil {
			return err
		}
		if !b.m.hasRule(k.Rule) {
			return fmt.Errorf("there is no rule %d", k.Rule)
		}
		if err := b.checkCases(ctx, b.With(c, k.Rule), k.Within, held, lacks); err != nil {
			return err
		}
		c = c.Without(k.Rule)
	}
	if err := ctx.Err(); err != nil || len(c.Rules) == 0 {
		return err
	}
	g, _ := b.m.Grammar(c.Rules)
	return lacks(g)
}

// AllCycles returns the steady rules that are on a cycle of such rules.
func (m *Machine) AllCycles() Cycles {
	var rules []ir.RuleID
	for id := range m.Moves {
		if m.Moves[id].Steady() {
			rules = append(rules, ir.RuleID(id))
		}
	}
	rules, _ = m.OnCycles(rules)
	return Cycles{Rules: rules}
}

// OnCycles drops those of some rules that are on no cycle of them. It reuses their storage, and returns the states' components too.
func (m *Machine) OnCycles(rules []ir.RuleID) ([]ir.RuleID, []graph.Component) {
	of, _ := m.Components(rules)
	return slices.DeleteFunc(rules, func(id ir.RuleID) bool { return of[m.Moves[id].From] != of[m.Moves[id].To] }), of
}

// Stays makes b the configurations of a mode in which a rule fires and changes no phase, and narrows it.
func (b *Box) Stays(mode Cube, id ir.RuleID) bool {
	move := &b.m.Moves[id]
	if !b.Enter(move.From) {
		return false
	}
	for _, t := range move.Touches {
		if !b.Narrow(Bound{t.Quantity, t.Staying()}) {
			return false
		}
	}
	return b.Narrow(mode...) && b.Propagate()
}

// Steady returns c without the rules that the facts do not allow in its mode.
func (b *Box) Steady(c Cycles) Cycles {
	c.Rules, _ = b.m.OnCycles(slices.DeleteFunc(slices.Clone(c.Rules), func(id ir.RuleID) bool { return !b.Stays(c.Mode, id) }))
	return c
}

// With returns the part of c that may be in one component with a rule.
func (b *Box) With(c Cycles, id ir.RuleID) Cycles {
	if _, found := slices.BinarySearch(c.Rules, id); !found || !b.Stays(c.Mode, id) {
		return Cycles{}
	}
	b.useAll()
	var mode []Bound
	for _, q := range b.queue {
		if r := b.ranges[q]; r.Phased() {
			mode = append(mode, Bound{q, Range{r.Phases, 0, Infinity}})
		}
	}
	var possible bool
	if c.Mode, possible = b.m.Cube(mode); !possible {
		return Cycles{}
	}
	c = b.Steady(c)
	if _, found := slices.BinarySearch(c.Rules, id); !found {
		return Cycles{}
	}
	of, _ := b.m.Components(c.Rules)
	c.Rules = slices.DeleteFunc(c.Rules, func(other ir.RuleID) bool { return of[b.m.Moves[other].From] != of[b.m.Moves[id].From] })
	return c
}

// Without returns c without a rule.
func (c Cycles) Without(id ir.RuleID) Cycles {
	c.Rules = slices.DeleteFunc(slices.Clone(c.Rules), func(other ir.RuleID) bool { return other == id })
	return c
}

// Apply returns c without the rules that raise the ranking. All rules outside c must fire boundedly often.
func (r *Ranking) Apply(m *Machine, c Cycles) (Cycles, error) {
	if !r.Weights.Valid(m.Bounded) || !r.Levels.Valid(m.States) {
		return c, errors.New("it does not fit the model")
	}
	for _, t := range r.Weights {
		if last := m.AtAcceptance(t.At); t.Coef.Sign() > 0 && last.Most == Infinity || t.Coef.Sign() < 0 && last.Least == -Infinity {
			return c, errors.New("it has no bound at acceptance")
		}
	}
	weights := make([]num.Int, len(m.Domain))
	r.Weights.AddTo(weights, num.One)
	var level []ir.RuleID
	for _, id := range c.Rules {
		move := &m.Moves[id]
		switch move.Effect.Dot(weights).Add(r.Levels.Get(move.To)).Sub(r.Levels.Get(move.From)).Sign() {
		case -1:
			return c, fmt.Errorf("%s lowers it", m.describe(id))
		case 0:
			level = append(level, id)
		}
	}
	c.Rules, _ = m.OnCycles(level)
	return c, nil
}

// AtAcceptance returns a range with all values that a quantity has at the end of a run.
func (m *Machine) AtAcceptance(q Quantity) Range {
	all := Range{0, Infinity, -Infinity}
	for _, c := range m.ends[Backward].Cubes {
		all = all.Hull(c.Get(q).Meet(m.Domain[q]))
	}
	return all
}

// Grammar returns a right-linear grammar that reads what some rules do, and the rule of each production.
func (m *Machine) Grammar(rules []ir.RuleID) (g *ir.CFG, ruleOf []ir.RuleID) {
	g = &ir.CFG{Alphabet: m.Model.Alphabet}
	renamed := map[ir.State]ir.Nonterminal{}
	rename := func(q ir.State) ir.Nonterminal {
		if _, known := renamed[q]; !known {
			renamed[q] = ir.Nonterminal(g.Nonterminals)
			g.Nonterminals++
		}
		return renamed[q]
	}
	for _, id := range rules {
		r := &m.Model.Rules[id]
		for i := range max(len(r.OneOf), 1) {
			word := r.Word
			if len(r.OneOf) > 0 {
				word = r.OneOf[i : i+1]
			}
			g.Productions, ruleOf = append(g.Productions, production(rename(r.From), word, rename(r.To))), append(ruleOf, id)
		}
	}
	return g, ruleOf
}

// production returns head → word next.
func production(head ir.Nonterminal, word []ir.Letter, next ir.Nonterminal) ir.Production {
	body := make([]ir.Symbol, len(word), len(word)+1)
	for i, a := range word {
		body[i] = a.Symbol()
	}
	return ir.Production{Head: head, Body: append(body, next.Symbol())}
}
