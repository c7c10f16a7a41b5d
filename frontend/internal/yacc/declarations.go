package yacc

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/lazy"
)

// declarations is what the directives say of the grammar and its parser, besides what they say of one symbol.
type declarations struct {
	tokens        []*symbol // the names after %token
	namesEnd      bool      // a token has the number 0
	starts        []use
	levels        int      // of precedence
	noDefaultPrec bool     // a rule does not take the precedence of its last token
	lrType        string   // the construction of the tables, or "" for LALR(1)
	glr           bool     // the parser follows each side of a conflict
	otherCode     []string // all that is outside the rules
}

// readDeclarations reads up to the first "%%", and moves past it.
func (r *reader) readDeclarations() {
	for !r.Skip("%%") {
		switch {
		case r.Skip(";"):
		case r.Sees("%{"):
			r.readOtherCode()
		case r.Sees("%"):
			r.readDeclaration()
		default:
			r.Expected(`a declaration, or "%%" before the rules`)
		}
	}
}

func (r *reader) readOtherCode() {
	r.otherCode = append(r.otherCode, r.readCode().text)
	r.Grow(r.Pos, len(r.otherCode), "blocks of code")
}

// synonyms has Bison's names for the directives of older yaccs.
var synonyms = map[string]string{"term": "token", "0": "token", "<": "left", ">": "right", "binary": "nonassoc", "2": "nonassoc"}

// directive moves past a percent sign and the word or mark after it, and returns that.
func (r *reader) directive() string {
	r.Pos++
	word := r.PeekWord("-")
	switch {
	case word != "":
	case r.Sees("?") || r.Sees("<") || r.Sees(">"):
		word = r.Text[r.Pos : r.Pos+1]
	default:
		r.Expected(`a directive after "%"`)
	}
	r.Skip(word)
	word = strings.ReplaceAll(strings.ToLower(word), "_", "-")
	if synonym, ok := synonyms[word]; ok {
		return synonym
	}
	return word
}

// readDeclaration reads a directive with its arguments.
func (r *reader) readDeclaration() {
	switch directive := r.directive(); directive {
	case "token":
		r.readTokens(precedence{})
	case "left", "right", "nonassoc", "precedence":
		r.levels++
		r.readTokens(precedence{r.levels, directive})
	case "nterm":
		for r.skipToSymbol() {
			r.readSymbol().isNonterminal = true
		}
	case "start":
		for r.skipToSymbol() {
			r.starts = append(r.starts, r.readSymbol())
			r.Grow(r.Pos, len(r.starts), "start symbols")
		}
	default:
		from := r.Pos
		for r.skipToSymbol() {
			r.readSymbol()
		}
		r.noteSetting(directive, r.Text[from:max(from, r.Last)])
	}
}

var lrType = lazy.MustCompile(`(?s)^lr\.type\b(.*)`)

// noteSetting keeps what a directive with these arguments says of the parser's tables.
func (r *reader) noteSetting(directive, arguments string) {
	switch directive {
	case "default-prec", "no-default-prec":
		r.noDefaultPrec = directive != "default-prec"
	case "glr-parser", "nondeterministic-parser":
		r.glr = true
	case "skeleton":
		r.glr = r.glr || strings.Contains(arguments, "glr")
	case "define":
		if match := lrType.FindStringSubmatch(arguments); match != nil {
			if r.lrType = strings.Trim(match[1], "\"{} \t\n"); r.lrType == "lalr" {
				r.lrType = ""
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
			r.readTag()
		case r.Sees("{"):
			r.readOtherCode()
		case !r.Skip("="):
			return true
		}
	}
}

// readTag reads a type in angle brackets, which may hold others and "->".
func (r *reader) readTag() string {
	if !r.Sees("<") {
		r.Expected("a name in angle brackets")
	}
	at, depth := r.Pos, 0
	for i := at; i < len(r.Text); i++ {
		if r.Text[i] == '<' {
			depth++
			r.Nest(i, depth)
		} else if r.Text[i] == '>' && r.Text[i-1] != '-' {
			if depth--; depth == 0 {
				r.MoveTo(i + 1)
				return r.Text[at : i+1]
			}
		}
	}
	r.Fail(at, `this "<" has no closing ">"`)
	return ""
}

var number = lazy.MustCompile(`^-?(?:[0-9]+|0[xX][[:xdigit:]]+)$`)

// readTokens reads the list after %token, or after the directive that gives precedence p. Only after
// %token is a string an alias, and only there does a name become a letter unless a rule uses it.
func (r *reader) readTokens(p precedence) {
	var last *symbol // the token that a number or an alias would belong to
	for r.skipToSymbol() {
		translated := r.Skip("_(")
		s := r.readSymbol().symbol
		if translated {
			r.Expect(")")
		}
		switch {
		case s.name[0] <= '9' && number.MatchString(s.name):
			if last != nil && strings.Trim(s.name, "-0xX") == "" {
				last.isEnd, r.namesEnd = true, true
			}
			continue
		case !s.isString():
			if last = s; s.isName() && p.level == 0 {
				r.tokens = append(r.tokens, s)
				r.Grow(r.Pos, len(r.tokens), "tokens")
			}
			s.isToken = true
		case last != nil && p.level == 0:
			last.takeAlias(s)
			fallthrough
		default:
			last = nil
		}
		if p.level > 0 {
			s.meant().precedence = p
		}
	}
}

// takeAlias lets a string stand for the token, unless either is taken. Bison's own tokens have their aliases.
func (s *symbol) takeAlias(alias *symbol) {
	if alias.standsFor != nil || s.hasAlias || s.isError() || s.name == "YYUNDEF" {
		return
	}
	if alias.standsFor, s.hasAlias = s, true; alias.precedence.level > 0 {
		s.precedence = alias.precedence
	}
}

// otherStart returns the first start symbol that differs from the very first, if there is one.
func (d *declarations) otherStart() (use, bool) {
	if i := slices.IndexFunc(d.starts, func(u use) bool { return u.symbol != d.starts[0].symbol }); i >= 0 {
		return d.starts[i], true
	}
	return use{}, false
}
