package antlr

import (
	"strings"

	"github.com/zpump/zpump/frontend/internal/rules"
)

// lexerRule is a rule whose name starts with a capital.
type lexerRule struct {
	span       // from after its name
	name       string
	mode       string
	isFragment bool
	literal    string    // the spelling that stands for this token in parser rules, or ""
	gives      []outcome // of its alternatives
	code       []string  // its actions and predicates
}

// outcome is the token that a match gives, or "", and its channel, or "" for the one that parsers read by default.
type outcome struct{ token, channel string }

// readLexerRule reads a lexer rule after its name.
func (f *file) readLexerRule(name string, isFragment bool) {
	rule := &lexerRule{span: span{file: f, at: f.Pos}, name: name, mode: f.mode, isFragment: isFragment}
	hasOptions := f.skipPrequel() != rule.at
	f.readLexerBody(rule)
	if rule.end = f.Last; isFragment || hasOptions {
		rule.literal = ""
	}
	if u := f.unit; u.lexerRule[name] == nil {
		u.lexerRule[name], u.lexerRules = rule, append(u.lexerRules, rule)
		if !isFragment {
			f.reader.define(name)
		}
	}
}

// aliasShapes are the bodies that make a rule the token of its literal. ANTLR matches just these: a literal (L),
// alone or with one action or predicate (A), or with commands that have an argument (C) or none (c).
var aliasShapes = map[string]bool{"L": true, "LA": true, "Lc": true, "LC": true, "Lcc": true, "LcC": true, "LCc": true}

// readLexerBody reads a lexer rule up to its semicolon.
func (f *file) readLexerBody(rule *lexerRule) {
	var shape []byte
	given := outcome{token: rule.name} // by the current alternative
	endAlternative := func() {
		if given.token != "" && !rule.isFragment {
			rule.gives = append(rule.gives, given)
		}
		given = outcome{token: rule.name}
	}
	for depth := 0; !f.Skip(";"); f.count() {
		element := byte('?')
		switch {
		case f.Sees("'"):
			element, rule.literal = 'L', f.Quoted()
		case f.Sees("{"):
			element, rule.code = 'A', append(rule.code, f.readCode('{'))
			f.Skip("?")
		case f.Skip("->"):
			shape = f.readCommands(&given, shape)
			continue
		case f.Sees("["):
			f.readCharSet()
		case f.Sees("<"):
			f.skipElementOptions()
		case f.Word(nameMarks) != "":
		case f.Skip("("):
			depth++
			f.Nest(f.Last, depth)
			f.skipAfter(rules.Token{Mark: '('})
		case f.Skip(")"):
			depth--
		case f.Skip("|"):
			if depth == 0 {
				endAlternative()
			}
		case f.Done() || !strings.Contains("?*+.~=", f.Text[f.Pos:f.Pos+1]):
			f.Expected(`";" at the end of the lexer rule`)
		default:
			f.MoveTo(f.Pos + 1)
		}
		shape = append(shape, element)
	}
	if endAlternative(); !aliasShapes[string(shape)] {
		rule.literal = ""
	}
}

// readCommands reads what follows "->", and appends its shape. A later command overrides an earlier one of its kind.
func (f *file) readCommands(given *outcome, shape []byte) []byte {
	for more := true; more; more = f.Skip(",") {
		command, argument, element := f.name("a lexer command"), "", byte('c')
		if f.Skip("(") {
			argument, element = f.name("the argument of the command"), 'C'
			f.Expect(")")
		}
		switch shape = append(shape, element); command {
		case "skip", "more":
			given.token = ""
		case "type":
			given.token = argument
		case "channel":
			if given.channel = strings.TrimLeft(argument, "0"); argument == "DEFAULT_TOKEN_CHANNEL" {
				given.channel = ""
			}
		}
		f.count()
	}
	return shape
}
