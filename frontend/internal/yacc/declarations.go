package yacc

import (
	"strconv"
	"strings"

	"github.com/zpump/zpump/frontend/internal/rules"
)

// readDeclarations reads up to the first "%%", and moves past it.
func (r *reader) readDeclarations() {
	for !r.Skip("%%") {
		switch {
		case r.Skip(";"):
		case r.Sees("%{"):
			r.SkipCode("%{", "%}")
		case r.Sees("%"):
			r.readDeclaration()
		default:
			r.Expected(`a declaration, or "%%" before the rules`)
		}
	}
}

// directive moves past a percent sign and the word or mark after it, and returns that.
func (r *reader) directive() string {
	r.Pos++
	for _, mark := range [...]string{"?", "<", ">"} {
		if r.Skip(mark) {
			return mark
		}
	}
	word := r.Word("-")
	if word == "" {
		r.Expected(`a directive after "%"`)
	}
	return strings.ReplaceAll(strings.ToLower(word), "_", "-")
}

// readDeclaration reads a directive with its arguments.
func (r *reader) readDeclaration() {
	at := r.Pos
	switch r.directive() {
	case "token", "term", "0":
		r.readTokens(true)
	case "left", "right", "nonassoc", "precedence", "binary", "<", ">", "2":
		r.noteIgnored(at)
		r.readTokens(false)
	case "start":
		for r.skipToSymbol() {
			r.starts = append(r.starts, r.symbol())
		}
	default:
		for r.skipToSymbol() {
			if r.Sees(`"`) { // it may be empty, which no symbol is
				r.Quoted()
			} else {
				r.symbol()
			}
		}
	}
}

// skipToSymbol moves past tags, code and separators, and reports whether the declaration goes on.
func (r *reader) skipToSymbol() bool {
	for {
		switch {
		case r.Done() || r.Sees("%") || r.Sees(";") || r.ruleAhead():
			return false
		case r.Sees("<"):
			r.skipTag()
		case r.Sees("{"):
			r.SkipCode("{", "}")
		case !r.Skip(",") && !r.Skip("="):
			return true
		}
	}
}

// skipTag moves past a type in angle brackets, which may hold others and "->".
func (r *reader) skipTag() {
	if !r.Sees("<") {
		r.Expected("a name in angle brackets")
	}
	depth := 0
	for i := r.Pos; i < len(r.Text); i++ {
		if r.Text[i] == '<' {
			depth++
		} else if r.Text[i] == '>' && r.Text[i-1] != '-' {
			if depth--; depth == 0 {
				r.MoveTo(i + 1)
				return
			}
		}
	}
	r.Fail(r.Pos, `this "<" has no closing ">"`)
}

// readTokens reads the list after %token or a precedence. Only after %token is a string
// an alias, and only there does a name become a letter unless a rule uses it.
func (r *reader) readTokens(isToken bool) {
	last := "" // the token that a number or an alias would belong to
	for r.skipToSymbol() {
		translated := r.Skip("_(")
		e := r.symbol()
		if translated {
			r.Expect(")")
		}
		switch number, err := strconv.ParseInt(e.Name, 0, 64); {
		case err == nil:
			if number == 0 {
				r.end = last
			}
		case e.Name[0] == '"':
			if isToken && last != "" {
				r.aliases[e.Name] = last
			}
			last = ""
		default:
			if last = e.Name; e.Kind == rules.Name {
				r.tokens[last] = true
				r.Grow(e.At, len(r.tokens), "tokens")
				if isToken {
					r.grammar.Tokens = append(r.grammar.Tokens, last)
				}
			}
		}
	}
}
