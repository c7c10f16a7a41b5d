package explain

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// DerivationStep is a transition of a run, or a node of a derivation tree. The root package's Derivation documents the fields.
type DerivationStep struct {
	Line    int
	Rule    string
	Depth   int
	Derives string
	After   string
}

// shownEnd is how many letters are shown at each end of a long part of a word, and how many symbols at the top of a stack.
const shownEnd = 6

// Derivation tells an accepting run of m step by step or, for a grammar, as a tree in preorder. It leaves out
// the rules that a reader has added. names spells the word; if it is nil, each letter goes by its name in the alphabet.
func Derivation(m *ir.Model, run ir.Run, names []string) []DerivationStep {
	if !m.Kind.IsGrammar() {
		return transitions(m, run)
	}
	if names == nil {
		for _, a := range run.Word {
			names = append(names, m.Alphabet[a].Name)
		}
	}
	return tree(m, run, names)
}

func tree(m *ir.Model, run ir.Run, names []string) []DerivationStep {
	type node struct {
		rest  []ir.Symbol
		step  int // its index in steps, or -1 if it is left out
		start int // in the word
		below int // the depth of its children
	}
	var steps []DerivationStep
	rules, at := run.Rules, 0
	for open := []node{{rest: []ir.Symbol{m.Start.Symbol()}, step: -1}}; len(open) > 0; {
		top := &open[len(open)-1]
		if len(top.rest) == 0 {
			if open = open[:len(open)-1]; top.step >= 0 {
				steps[top.step].Derives = excerpt(names[top.start:at])
			}
			continue
		}
		symbol := top.rest[0]
		if top.rest = top.rest[1:]; symbol.IsLetter() {
			at++
			continue
		}
		p := m.Productions[rules[0]]
		child := node{p.Body, -1, at, top.below}
		if p.Line > 0 {
			child.step, child.below = len(steps), top.below+1
			steps = append(steps, DerivationStep{Line: p.Line, Rule: frontend.RuleText(m, rules[0]), Depth: top.below})
		}
		open, rules = append(open, child), rules[1:]
	}
	return steps
}

func excerpt(names []string) string {
	if len(names) <= 2*shownEnd+1 {
		return text.Word(names)
	}
	return text.Word(names[:shownEnd]) + " … " + text.Word(names[len(names)-shownEnd:])
}

func transitions(m *ir.Model, run ir.Run) (steps []DerivationStep) {
	c := configuration{model: m, values: make([]num.Int, len(m.Counters))}
	for _, id := range run.Rules {
		rule := &m.Rules[id]
		if after := c.fire(rule); rule.Line > 0 {
			steps = append(steps, DerivationStep{Line: rule.Line, Rule: frontend.RuleText(m, id), After: after})
		}
	}
	return steps
}

// configuration has a machine's counters and stack.
type configuration struct {
	model  *ir.Model
	values []num.Int
	stack  []string
}

// fire applies a rule, and describes what it has changed.
func (c *configuration) fire(rule *ir.Rule) string {
	effect, stacked := slices.Clone(rule.Effect), false
	for _, op := range rule.Ops {
		switch op.Kind {
		case ir.Inc:
			effect = append(effect, num.Term[ir.Counter]{At: op.Counter, Coef: num.One})
		case ir.Dec:
			effect = append(effect, num.Term[ir.Counter]{At: op.Counter, Coef: num.One.Neg()})
		case ir.Push:
			c.stack, stacked = append(c.stack, text.Name(c.model.Stack[op.Symbol])), true
		case ir.Pop:
			c.stack, stacked = c.stack[:len(c.stack)-1], true
		case ir.Zero, ir.NonZero:
		}
	}
	var changes []string
	for _, t := range num.Collect(effect) {
		c.values[t.At] = c.values[t.At].Add(t.Coef)
		changes = append(changes, text.Name(c.model.Counters[t.At])+" = "+c.values[t.At].String())
	}
	switch hidden := len(c.stack) - shownEnd; {
	case !stacked:
	case len(c.stack) == 0:
		changes = append(changes, "stack empty")
	case hidden > 0:
		changes = append(changes, "stack … "+strings.Join(c.stack[hidden:], " "))
	default:
		changes = append(changes, "stack "+strings.Join(c.stack, " "))
	}
	return strings.Join(changes, ", ")
}
