package explain

import (
	"slices"

	"github.com/zpump/zpump/ir"
)

// AsWritten returns a model as its file has it: with no restriction, and without what a reader has added, such as the helpers
// for options, repeats and classes. The result is for showing: a body only lists the rules that its alternative uses.
// shownAs returns, for a rule or production of m, the one of the result that it belongs to, or ir.NoRule.
func AsWritten(m *ir.Model) (written *ir.Model, shownAs func(ir.RuleID) ir.RuleID) {
	written = m.Original()
	var shown []ir.RuleID // nil if nothing was added
	if written.Remarks.Drawn != nil {
		written, shown = asDrawn(written)
	} else if slices.ContainsFunc(written.Productions, func(p ir.SourceProduction) bool { return p.Text != "" }) {
		written, shown = withoutHelpers(written)
	}
	return written, func(id ir.RuleID) ir.RuleID {
		if m.Origin != nil {
			id = m.Origin.Rules[id]
		}
		if id != ir.NoRule && shown != nil {
			id = shown[id]
		}
		return id
	}
}

func asDrawn(m *ir.Model) (drawn *ir.Model, shownAs []ir.RuleID) {
	drawn = &ir.Model{Kind: m.Kind, Alphabet: m.Alphabet, Stack: m.Stack, Automata: []ir.Automaton{*m.Remarks.Drawn}}
	shownAs = slices.Repeat([]ir.RuleID{ir.NoRule}, len(m.Rules))
	for id, r := range m.Rules {
		if r.Line > 0 {
			shownAs[id], drawn.Rules = ir.RuleID(len(drawn.Rules)), append(drawn.Rules, r)
		}
	}
	drawn.Automata[0].End = ir.RuleID(len(drawn.Rules))
	return drawn, shownAs
}

func withoutHelpers(m *ir.Model) (written *ir.Model, shownAs []ir.RuleID) {
	written = &ir.Model{Kind: m.Kind, Alphabet: m.Alphabet}
	ruleOf := rulesByName(m, written)
	written.Start = ruleOf[m.Start]
	byText := map[string]ir.RuleID{}
	for _, p := range m.Productions {
		id, ok := byText[p.Text]
		if p.Text == "" {
			shownAs = append(shownAs, ir.NoRule)
			continue
		}
		if !ok {
			id = ir.RuleID(len(written.Productions))
			byText[p.Text] = id
			written.Productions = append(written.Productions, ir.SourceProduction{Production: ir.Production{Head: ruleOf[p.Head]}, Text: p.Text})
		}
		shownAs = append(shownAs, id)
		shown := &written.Productions[id]
		shown.Line = max(shown.Line, p.Line)
		for _, x := range p.Children() {
			// A rule comes before its helpers, and has their name. A use of one of those is no use of the rule.
			if rule := ruleOf[x]; rule != noRule && (rule != shown.Head || x == rule) {
				shown.Body = append(shown.Body, rule.Symbol())
			}
		}
	}
	return written, shownAs
}

const noRule ir.Nonterminal = -1

// rulesByName gives written a nonterminal for each name in m, and returns that of each of m's.
// A helper that serves all rules has productions with no Text, and gets noRule.
func rulesByName(m, written *ir.Model) []ir.Nonterminal {
	ruleOf := make([]ir.Nonterminal, len(m.Nonterminals))
	for _, p := range m.Productions {
		if p.Text == "" {
			ruleOf[p.Head] = noRule
		}
	}
	byName := map[string]ir.Nonterminal{}
	for x, name := range m.Nonterminals {
		if ruleOf[x] == noRule {
			continue
		}
		if _, ok := byName[name]; !ok {
			byName[name], written.Nonterminals = ir.Nonterminal(len(written.Nonterminals)), append(written.Nonterminals, name)
		}
		ruleOf[x] = byName[name]
	}
	return ruleOf
}

// writtenLine is lineOf, but gives a helper's production the line of the alternative that it is part of.
func writtenLine(m *ir.Model, id ir.RuleID) int {
	if m.Origin != nil && m.Origin.Rules[id] != ir.NoRule {
		m, id = m.Origin.Model, m.Origin.Rules[id]
	}
	if !m.Kind.IsGrammar() || m.Productions[id].Text == "" {
		return lineOf(m, id)
	}
	for i := range m.Productions { // the alternative's own production nearly always comes next
		if p := &m.Productions[(int(id)+i)%len(m.Productions)]; p.Line > 0 && p.Text == m.Productions[id].Text {
			return p.Line
		}
	}
	return 0
}
