// Package yacc reads the input of yacc and Bison as a grammar whose letters are tokens.
// Code and the directives about it are skipped, and alternatives with "error" are left out.
package yacc

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
)

// nameMarks are what a name may have besides letters, digits and underscores.
const nameMarks = ".-"

type reader struct {
	*rules.Cursor
	grammar rules.Grammar

	tokens  map[string]bool   // the declared names
	aliases map[string]string // the token that a string stands for, by its spelling
	end     string            // the token with the number 0, which is the end of the input
	starts  []*rules.Expr
	ignored int // the first place of precedence or a predicate, or nowhere
}

// Read reads a yacc or Bison file.
func Read(b *build.Builder) {
	r := &reader{Cursor: rules.NewCursor(b.Source), tokens: map[string]bool{}, aliases: map[string]string{}, ignored: source.Nowhere}
	if !r.ruleAhead() { // books print the rules alone
		r.readDeclarations()
	}
	r.readRules()
	if r.ignored != source.Nowhere {
		r.Warn(r.ignored, "%s", rules.Ignored)
	}
	r.resolve()
	if len(r.starts) > 0 {
		r.grammar.Start = r.starts[0]
	}
	if len(r.starts) > 1 && b.Options.Start == "" {
		r.Warn(r.starts[1].At, "of several start symbols the first is taken; --start picks another")
	}
	r.grammar.Build(b)
}

func (r *reader) noteIgnored(at int) {
	if r.ignored == source.Nowhere {
		r.ignored = at
	}
}

// ruleAhead reports whether "name :" or "name[label] :" comes next.
func (r *reader) ruleAhead() bool {
	ahead := *r.Cursor
	if ahead.Word(nameMarks) == "" {
		return false
	}
	if ahead.Skip("[") {
		ahead.Word(nameMarks)
		ahead.Skip("]")
	}
	return ahead.Sees(":")
}

// readRules reads up to the second "%%". Declarations may stand between rules.
func (r *reader) readRules() {
	for !r.Done() && !r.Sees("%%") {
		switch {
		case r.Skip(";"):
		case r.Sees("%"):
			r.readDeclaration()
		default:
			r.readRule()
		}
	}
}

func (r *reader) readRule() {
	at := r.Pos
	name := r.Word(nameMarks)
	if name == "" {
		r.Expected("the name of a rule")
	}
	r.skipLabel()
	colon := r.Pos
	r.Expect(":")
	rule := r.grammar.Define(r.Source, at, name)
	for {
		if body, recovers := r.readAlternative(); !recovers {
			rule.Add(colon, body)
		}
		for r.Skip(";") { // a bar may still follow
		}
		if colon = r.Pos; !r.Skip("|") {
			return
		}
	}
}

func (r *reader) skipLabel() {
	if r.Sees("[") {
		r.SkipCode("[", "]")
	}
}

// readAlternative returns the symbols of an alternative, and whether "error" is among them.
func (r *reader) readAlternative() (body []rules.Token, recovers bool) {
	for !r.Done() && !r.Sees("|") && !r.Sees(";") && !r.Sees("%%") && !r.ruleAhead() {
		switch at := r.Pos; {
		case r.Skip("="): // before an action, in the oldest yacc
		case r.Sees("{"):
			r.SkipCode("{", "}")
		case r.Sees("<"):
			r.skipTag()
		case r.Sees("%"):
			if !r.readAnnotation() {
				return body, recovers
			}
		default:
			e := r.symbol()
			recovers = recovers || e.Kind == rules.Name && (e.Name == "error" || e.Name == "YYerror")
			body = append(body, rules.Token{At: at, End: r.Last, Expr: e})
			r.Grow(at, len(body), "symbols in a rule")
		}
		r.skipLabel()
	}
	return body, recovers
}

// readAnnotation moves past a directive that belongs in an alternative, if one comes next.
func (r *reader) readAnnotation() bool {
	before := *r.Cursor
	switch r.directive() {
	case "empty":
	case "prec":
		r.noteIgnored(before.Pos)
		r.symbol()
	case "dprec", "expect", "expect-rr":
		r.Word("")
	case "merge":
		r.skipTag()
	case "?":
		r.noteIgnored(before.Pos)
	default:
		*r.Cursor = before
		return false
	}
	return true
}

// symbol reads a name, a character or a string.
func (r *reader) symbol() *rules.Expr {
	if r.Sees("'") || r.Sees(`"`) {
		return r.Literal()
	}
	if r.Sees("#") {
		r.Fail(r.Pos, "this line is for a preprocessor, not for yacc; open the file that the build makes from this one")
	}
	e := &rules.Expr{Kind: rules.Name, At: r.Pos}
	if e.Name = r.Word(nameMarks); e.Name == "" {
		r.Expected("a name, a character in quotes or an action")
	}
	return e
}

// resolve tells tokens from rules, now that all declarations are known.
func (r *reader) resolve() {
	g := &r.grammar
	for _, rule := range g.Rules {
		if r.tokens[rule.Name] {
			r.Fail(rule.At, "%s is declared as a token, and a token has no rules", source.Show(rule.Name))
		}
	}
	g.Tokens = slices.DeleteFunc(g.Tokens, func(name string) bool { return name == r.end || name == "error" })
	warned := false
	g.Atoms(func(_ *rules.Rule, e *rules.Expr) {
		if name, ok := r.aliases[e.Name]; ok && e.Kind == rules.Literal {
			e.Name = name
			if name[0] != '\'' {
				e.Kind = rules.Name
			}
		}
		switch {
		case e.Kind != rules.Name || g.Find(e.Name) != nil:
		case e.Name == r.end || e.Name == "YYEOF":
			e.Kind = rules.EndOfInput
		case r.tokens[e.Name] || e.Name == "YYUNDEF":
			e.Kind = rules.Letter
		case e.Name == strings.ToUpper(e.Name):
			if e.Kind = rules.Letter; !warned {
				warned = true
				r.Warn(e.At, "%s has no rule and no %%token; it is read as a token, like every such name in capitals", source.Show(e.Name))
			}
		}
	})
}
