package bnf

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/source"
)

const (
	startName   = `(<[^<>]+>|[\pL\pN_']+)`
	startPhrase = `(?i:start(?:ing)?|initial) (?i:symbol|variable|non-?terminal)`
)

// startMentions match the ways in which a title names the start. Each has the name in its first group.
var startMentions = []*lazy.Regexp{
	lazy.MustCompile(startName + ` (?:is|as) (?:the )?` + startPhrase),
	lazy.MustCompile(`(?:` + startPhrase + `(?: is | ?[:=] ?| )|(?i:start)[:=])` + startName),
	lazy.MustCompile(`= ?[(⟨].*,.*, ?` + startName + ` ?, ?[PR] ?[)⟩]`), // G = (V, T, S, P)
	lazy.MustCompile(`= ?[(⟨].*,.*,.*, ?` + startName + ` ?[)⟩]`),       // G = (V, Σ, R, S)
}

// startInTitles returns the rule that a line above the rules calls the start, or nil if none does or it is the first.
func (y *layout) startInTitles() *rules.Expr {
	for _, title := range y.titles {
		y.Check(y.lexemes[title].at, y.Meter.Tick())
		for _, mention := range startMentions {
			m := mention.FindStringSubmatch(y.line(title))
			switch {
			case m == nil:
				continue
			case m[1] == y.definitions[0].head.text:
				return nil
			case y.heads[m[1]]:
				at := y.lexemes[title].at
				y.note(at, "the start is %s, as this line says, and not the first rule; --start picks another", source.Show(m[1]))
				return &rules.Expr{Kind: rules.Name, At: at, Name: ruleName(m[1])}
			}
			break // the line has been understood, and a later pattern would misread it
		}
	}
	return nil
}

// doubtStart warns if the first rule is taken for the start though a rule with a usual name for that uses it.
// The warning of unused rules is silent where the two use each other.
func (r *reader) doubtStart() {
	g := &r.grammar
	first := g.Rules[0]
	isUsual := func(rule *rules.Rule) bool {
		return slices.Contains([]string{"root", "start", "program"}, strings.ToLower(rule.Name))
	}
	usual := g.Find("S")
	if usual == nil || !isShort(first.Name) || strings.HasPrefix(first.Name, "S") {
		i := slices.IndexFunc(g.Rules, isUsual)
		if i <= 0 {
			return
		}
		usual = g.Rules[i]
	}
	if g.Uses(first) == len(g.Rules) && g.Uses(usual) == len(g.Rules) {
		r.note(usual.At, "the start is the first rule, %s, and not %s; --start picks another", source.Show(first.Name), source.Show(usual.Name))
	}
}
