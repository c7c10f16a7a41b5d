// Package yacc reads the input of yacc and Bison as a grammar whose letters are tokens.
// Code is skipped, and alternatives with "error" are left out. Where the generated parser
// may differ from the rules, by a conflict or by code that decides, the model's remarks say so.
package yacc

import (
	"slices"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
)

// nameMarks are what a name may have besides letters, digits and underscores.
const nameMarks = ".-"

type reader struct {
	*rules.Cursor
	declarations
	grammar      rules.Grammar
	alternatives []alternative // in the order of the file
	size         int           // the symbols and actions in them

	symbols    map[string]*symbol // by each spelling
	characters map[string]*symbol // by value
	lonely     [2]int             // for each kind of quote, the end of the last line of code that did not close one
	guessed    bool               // a name was taken for a token, with a warning
}

// alternative is one production as the file has it.
type alternative struct {
	head    *rules.Rule
	at      int    // of the colon or bar before it
	body    []use  // a mid-rule action has no symbol
	actions []code // those mid-rule actions, and then the last one if the alternative ends with one
	prec    *symbol
	dprec   string // a GLR parser chooses by this
	merge   string // and by this
}

// recovers reports whether the parser takes the alternative only after an error.
func (a *alternative) recovers() bool {
	return slices.ContainsFunc(a.body, func(u use) bool { return u.symbol != nil && u.isError() })
}

// Read reads a yacc or Bison file.
func Read(b *build.Builder) {
	r := &reader{Cursor: rules.NewCursor(b.Source, blankEnd), symbols: map[string]*symbol{}, characters: map[string]*symbol{}}
	if !r.ruleAhead() { // books print the rules alone
		r.readDeclarations()
	}
	r.readRules()
	r.otherCode = append(r.otherCode, r.Text[r.Pos:])
	r.resolve()
	if other, ok := r.otherStart(); ok && b.Options.Start == "" {
		r.Warn(other.at, "of several start symbols the first is taken; --start picks another")
	}
	r.grammar.Build(b)
	for spelling, s := range r.symbols {
		if !s.isName() && !r.isEndOfInput(s.meant()) {
			rules.AddAlias(b, spelling, s.meant().letter())
		}
	}
	newParser(r, b).remark()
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
		r.alternatives = append(r.alternatives, r.readAlternative(rule, colon))
		r.Grow(colon, len(r.alternatives), "productions")
		for r.Skip(";") { // a bar may still follow
		}
		if colon = r.Pos; !r.Skip("|") {
			return
		}
	}
}

func (r *reader) skipLabel() {
	if r.Skip("[") {
		r.Word(nameMarks)
		r.Expect("]")
	}
}

func (r *reader) readAlternative(head *rules.Rule, at int) alternative {
	a := alternative{head: head, at: at}
	pending := false // the last element is an action, which is a mid-rule action if another follows
	element := func(isAction bool) {
		if pending {
			a.body = append(a.body, use{})
		}
		pending = isAction
		r.size++
		r.Grow(r.Pos, r.size, "symbols in the grammar")
	}
	for !r.Done() && !r.Sees("|") && !r.Sees(";") && !r.Sees("%%") && !r.ruleAhead() {
		switch at := r.Pos; {
		case r.Skip("="): // before an action, in the oldest yacc
		case r.Sees("{"):
			element(true)
			a.actions = append(a.actions, r.readCode())
		case r.Skip("%?"):
			if element(true); !r.Sees("{") {
				r.Expected(`"{" after "%?"`)
			}
			a.actions = append(a.actions, code{at, r.readCode().text, "%?"})
		case r.Sees("<"):
			r.readTag()
		case r.Sees("%"):
			if !r.readAnnotation(&a) {
				return a
			}
		default:
			element(false)
			a.body = append(a.body, r.readSymbol())
		}
		r.skipLabel()
	}
	return a
}

// readAnnotation reads a directive that belongs in an alternative, if one comes next.
func (r *reader) readAnnotation(a *alternative) bool {
	before := *r.Cursor
	switch r.directive() {
	case "empty":
	case "prec":
		a.prec = r.readSymbol().symbol
		a.prec.inPrec = true
	case "expect", "expect-rr":
		r.Word("")
	case "dprec":
		a.dprec = r.Word("")
	case "merge":
		a.merge = r.readTag()
	default:
		*r.Cursor = before
		return false
	}
	return true
}

// resolve tells tokens from rules, now that all declarations are known, and gives the rules their bodies.
func (r *reader) resolve() {
	g := &r.grammar
	for _, rule := range g.Rules {
		if s := r.symbols[rule.Name]; s != nil && s.isToken {
			r.Fail(rule.At, "%s is declared as a token, and a token has no rules", source.Show(rule.Name))
		} else if s != nil && s.isError() {
			r.Fail(rule.At, "%s is yacc's own token for recovery, and a token has no rules", source.Show(rule.Name))
		}
	}
	for _, s := range r.tokens {
		if !r.isEndOfInput(s) && !s.isError() {
			g.Tokens = append(g.Tokens, s.name)
		}
	}
	var body []rules.Token
	for _, a := range r.alternatives {
		if a.recovers() {
			continue
		}
		body = source.Reserve(r.Source, a.at, body[:0], len(a.body))
		for _, u := range a.body {
			if u.symbol != nil {
				body = append(body, rules.Token{At: u.at, End: u.end, Expr: r.expr(u)})
			}
		}
		a.head.Add(a.at, body)
	}
	g.Unescape()
	if len(r.starts) > 0 {
		g.Start = &rules.Expr{Kind: rules.Name, At: r.starts[0].at, Name: r.starts[0].name}
	}
}
