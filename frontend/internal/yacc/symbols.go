package yacc

import (
	"strings"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
)

// symbol is a name, a character or a string. A character is known by its value, and a string by its spelling.
type symbol struct {
	name string // as it is first spelled

	isToken       bool    // a declaration makes the name a token
	isNonterminal bool    // %nterm declares it
	inPrec        bool    // it stands after %prec, which makes it a token too
	isEnd         bool    // its number is 0, so it is the end of the input
	standsFor     *symbol // the token of which this string is the alias
	hasAlias      bool
	precedence    precedence

	first *rules.Expr // its first use in the grammar, which in the end has the name of its letter
}

// precedence is that of a token. Later declarations have higher levels, and 0 is none.
type precedence struct {
	level         int
	associativity string // the directive: "left", "right", "nonassoc" or "precedence"
}

// use is a symbol at a place.
type use struct {
	*symbol
	at, end int
}

func (s *symbol) isName() bool   { return s.name[0] != '\'' && !s.isString() }
func (s *symbol) isString() bool { return s.name[0] == '"' }
func (s *symbol) isError() bool  { return s.name == "error" || s.name == "YYerror" }

// meant returns the token that an alias stands for, and any other symbol itself.
func (s *symbol) meant() *symbol {
	if s.standsFor != nil {
		return s.standsFor
	}
	return s
}

// letter returns the name of a token's letter, once the model is built.
func (s *symbol) letter() string {
	if s.first != nil {
		return s.first.Name
	}
	return s.name
}

// readSymbol reads a name, a character or a string.
func (r *reader) readSymbol() use {
	at, spelling := r.Pos, ""
	switch {
	case r.Sees("'") || r.Sees(`"`):
		spelling = r.Quoted()
	case r.Sees("#"):
		r.Fail(at, "this line is for a preprocessor, not for yacc; open the file that the build makes from this one")
	default:
		if spelling = r.Word(nameMarks); spelling == "" {
			r.Expected("a name, a character in quotes or an action")
		}
	}
	s := r.symbols[spelling]
	if s == nil {
		s = r.newSymbol(spelling)
		r.symbols[spelling] = s
		r.Grow(at, len(r.symbols), "symbols")
	}
	return use{s, at, r.Last}
}

// newSymbol returns the symbol of a spelling that is new.
func (r *reader) newSymbol(spelling string) *symbol {
	if spelling[0] != '\'' {
		return &symbol{name: spelling}
	}
	value := rules.Unescape(spelling)
	if r.characters[value] == nil {
		r.characters[value] = &symbol{name: spelling, isEnd: value == "'\x00'"}
	}
	return r.characters[value]
}

// isEndOfInput reports whether a symbol that has no rule is the end of the input.
// YYEOF is an ordinary name where it is declared beside another token with the number 0.
func (r *reader) isEndOfInput(s *symbol) bool {
	return s.isEnd || s.name == "YYEOF" && (!s.isToken || !r.namesEnd)
}

// expr returns what a symbol in a rule derives, now that all declarations are known.
func (r *reader) expr(u use) *rules.Expr {
	s := u.meant()
	e := &rules.Expr{Kind: rules.Letter, At: u.at, Name: s.name}
	switch {
	case r.grammar.Find(s.name) != nil:
		e.Kind = rules.Name
	case r.isEndOfInput(s):
		e.Kind = rules.EndOfInput
	case !s.isName():
		e = rules.NewLiteral(r.Source, u.at, s.name)
	case s.isToken || s.inPrec || s.name == "YYUNDEF":
	case s.isNonterminal:
		if e.Kind = rules.Choice; s.first == nil {
			r.Warn(u.at, "%s has no rule, so it derives nothing", source.Show(s.name))
		}
	case s.name != strings.ToUpper(s.name):
		e.Kind = rules.Name
	case !r.guessed:
		r.guessed = true
		r.Warn(u.at, "%s has no rule and no %%token; it is read as a token, like every such name in capitals", source.Show(s.name))
	}
	if s.first == nil {
		s.first = e
	}
	return e
}
