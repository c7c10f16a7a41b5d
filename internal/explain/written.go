package explain

import (
	"slices"

	"github.com/zpump/zpump/ir"
)

// AsWritten returns a grammar as its file has it, without the helpers that a reader added for options,
// repeats and classes. The result is for showing: a body only lists the rules that its alternative uses.
// shownAs has, for each production of m, the one of the result that it belongs to, or ir.NoRule.
// A model whose productions have no Text is returned as it is, and shownAs is nil.
func AsWritten(m *ir.Model) (written *ir.Model, shownAs []ir.RuleID) {
	if m.Origin != nil {
		if written, shownAs = AsWritten(m.Origin.Model); shownAs == nil {
			return m, nil
		}
		restricted := slices.Clone(m.Origin.Rules)
		for id, original := range restricted {
			if original != ir.NoRule {
				restricted[id] = shownAs[original]
			}
		}
		return written, restricted
	}
	if !slices.ContainsFunc(m.Productions, func(p ir.SourceProduction) bool { return p.Text != "" }) {
		return m, nil
	}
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
