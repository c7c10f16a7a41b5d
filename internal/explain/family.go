package explain

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// growing adds a pump that writes f's letter, or any letter, and a family of words in which it is repeated.
func (e *Explainer) growing(ctx context.Context, x *Explanation, f *search.Finding, s *shrinker) error {
	counts := func(a ir.Letter) bool { return f.Property != proof.Frequent || a == f.Word[0] }
	derivation, flow := s.writing(counts)
	if s.balancer != nil {
		if found := pumps.Analyze(&s.g.CFG, cases.Support(s.g, flow)).Writing(counts); len(found) > 0 {
			x.Pumps = e.tellPumps(s.g, found[len(found)-1].Pumps())
		}
	}
	return tellFamily(ctx, x, s.g, derivation, flow, func(tree *parsetree.Derivation) (string, error) {
		return tree.Family(ctx, flow, func(word []ir.Letter) bool {
			if !isTiny(f.Source()) {
				return false
			}
			ctx, cancel := memberEffort.Start(unobserved(ctx))
			defer cancel()
			accepted, err := language.Accepts(ctx, e.model, word)
			return accepted && err == nil
		})
	})
}

// exponential adds a family of 2^n words, made from two pumps that do not commute.
func (e *Explainer) exponential(ctx context.Context, x *Explanation, p, q pumps.Pump, s *shrinker) error {
	p, q = parsetree.Interchangeable(s.g, p, q)
	derivation, flow := s.canceling(&p)
	err := tellFamily(ctx, x, s.g, derivation, flow, func(tree *parsetree.Derivation) (string, error) {
		return tree.Exponential(ctx, flow, p, q)
	})
	x.PumpRules = rulesOf(s.g, flow.Add(q.Uses))
	return err
}

// tellFamily adds the text of the family that starts from a derivation or,
// if that leaves out a place where the flow has a pump, from one copy of the flow later.
func tellFamily(ctx context.Context, x *Explanation, g *ir.Grammar, derivation, flow ir.Counts, text func(*parsetree.Derivation) (string, error)) (err error) {
	x.RunRules, x.PumpRules = rulesOf(g, derivation), rulesOf(g, flow)
	for _, start := range []ir.Counts{derivation, derivation.Add(flow)} {
		var tree *parsetree.Derivation
		if tree, err = parsetree.New(ctx, g, start); err == nil {
			x.Family, err = text(tree)
		}
		if !errors.Is(err, parsetree.ErrUnreachable) {
			break
		}
	}
	return err
}

// tellPumps puts pumps in the model's terms.
func (e *Explainer) tellPumps(g *ir.Grammar, list []pumps.Pump) (told []Pump) {
	for _, p := range list {
		told = append(told, Pump{At: e.place(g, p.At, p.Uses), Left: p.Left, Right: p.Right, Lines: e.linesOf(rulesOf(g, p.Uses))})
	}
	return told
}

// linesOf returns the lines of the model's file that have some rules, in order.
func (e *Explainer) linesOf(rules []ir.RuleID) (lines []int) {
	for _, id := range rules {
		if line := writtenLine(e.model, id); line > 0 {
			lines = append(lines, line)
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

// place names the model's own state or nonterminal at a nonterminal of g that some counts rewrite.
// The lowering's name for it would also have the counters' modes, a part of the stack and the state of a pattern.
func (e *Explainer) place(g *ir.Grammar, at ir.Nonterminal, counts ir.Counts) string {
	if !e.model.Kind.IsGrammar() {
		rewritten := map[ir.Nonterminal]ir.ProductionID{}
		for _, t := range counts {
			rewritten[g.Productions[t.At].Head] = t.At
		}
		// Go down the left edge of the tree to the first rule that fires.
		for x := at; ; {
			id, ok := rewritten[x]
			if !ok {
				break
			}
			delete(rewritten, x)
			if steps := g.Source.Steps[id]; len(steps) > 0 && steps[0].At == 0 {
				return e.before(steps)
			}
			for _, x = range g.Productions[id].Children() {
				break
			}
		}
	}
	return g.Source.Name(at)
}

// before names the state in which a production's steps begin or, in an intersection, the group and each automaton's state.
func (v *vocabulary) before(steps []ir.Step) string {
	m := v.model
	if v.own.Remarks.Pattern { // whose states the user has never seen
		return "a repeat"
	}
	if m.Kind != ir.KindIntersection {
		return m.Automata[0].States[m.Rules[steps[0].Rule].From]
	}
	group := m.Groups[slices.IndexFunc(m.Groups, func(g ir.Group) bool { return steps[0].Rule < m.Automata[g.End-1].End })]
	if v.script {
		return variable(group)
	}
	var states []string
	for i, step := range steps {
		if !v.restricted() || m.Origin.Rules[step.Rule] != ir.NoRule {
			states = append(states, m.Automata[group.First+i].States[m.Rules[step.Rule].From])
		}
	}
	return strings.TrimSpace(group.Name + " (" + strings.Join(states, ", ") + ")")
}

// lineOf returns the line of a rule in the model's file, or 0 if the reader added the rule.
func lineOf(m *ir.Model, id ir.RuleID) int {
	if m.Kind.IsGrammar() {
		return m.Productions[id].Line
	}
	return m.Rules[id].Line
}
