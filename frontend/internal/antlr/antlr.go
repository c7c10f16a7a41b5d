// Package antlr reads the parser rules of an ANTLR 4 grammar as a grammar whose letters
// are tokens. It also reads the files that the grammar imports, and its lexer, of whose
// rules the model has only the names. Predicates and the lexer go to the model's remarks.
package antlr

import (
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
)

// reader gathers a grammar from its files.
type reader struct {
	*build.Builder
	vocabulary
	units    []*unit         // the grammar, its tokenVocab, the tokenVocab of that, and so on
	opened   map[string]bool // the grammars that were asked for, by name
	missing  []string        // the files that were not found
	size     int             // the symbols and names in all files
	spanning *bool           // whether a string in code may span lines, once that matters

	literals   map[string]*rules.Expr // a use of each spelling in the parser rules
	lexerWords map[string]bool        // the names in the lexer's code, once they are needed
}

// unit is a grammar with those that it imports. A rule hides one of the same name in a later file.
type unit struct {
	files       []*file
	grammar     rules.Grammar
	parserRules []parserRule // beside those of grammar
	lexerRules  []*lexerRule
	lexerRule   map[string]*lexerRule
	implicit    []string // the literals in its parser rules for which ANTLR adds lexer rules
}

type parserRule struct {
	span
	predicate int // the place of the first, or Nowhere
}

// root returns the file that imports the others. ANTLR heeds only its options.
func (u *unit) root() *file { return u.files[0] }

func (r *reader) grammar() *rules.Grammar { return &r.units[0].grammar }

// Read reads a combined grammar or a parser grammar.
func Read(b *build.Builder) {
	r := newReader(b)
	r.readUnit(b.Source, 0)
	g, root := r.grammar(), r.units[0].root()
	if root.kind == "lexer" {
		b.Fail(root.header, "a lexer grammar has no parser rules; open the parser grammar that uses it")
	}
	if len(g.Rules) == 0 {
		b.Fail(source.Nowhere, "the grammar has no parser rules, whose names start with a small letter")
	}
	if r.gatherTokens(); root.kind == "" {
		r.units[0].implicit = r.implicitLiterals(r.units[0])
	}
	r.warnOfUndefined()
	r.resolve(root.kind == "parser" && root.vocabulary() == "")
	var rival *rules.Rule
	if b.Options.Start == "" {
		rival = r.chooseStart()
	}
	if g.Build(b); rival != nil { // which needs no second warning
		b.Outline.Places[slices.Index(g.Rules, rival)] = source.Nowhere
	}
	for _, spelling := range r.units[0].implicit { // one that stands only after "~" is a token too
		if !b.Labels.Closed {
			b.Letter(source.Nowhere, r.letterOf(spelling))
		}
	}
	r.remark()
}

func newReader(b *build.Builder) *reader {
	return &reader{
		Builder: b, opened: map[string]bool{}, literals: map[string]*rules.Expr{},
		vocabulary: vocabulary{tokens: map[string]*token{}, aliases: map[string]string{}, shared: map[string]string{}},
	}
}

// readUnit reads a grammar, its imports, and then its vocabulary.
func (r *reader) readUnit(s *source.Source, depth int) {
	u := &unit{lexerRule: map[string]*lexerRule{}}
	r.units = append(r.units, u)
	r.readFile(u, s, depth)
	if s := r.open(u.root().vocabulary()); s != nil {
		r.readUnit(s, depth+1)
	}
}

// readFile reads one file of a unit, and then those that it imports.
func (r *reader) readFile(u *unit, s *source.Source, depth int) {
	s.Nest(source.Nowhere, depth)
	f := &file{Cursor: rules.NewCursor(s, nil), reader: r, unit: u, options: map[string]string{}}
	u.files = append(u.files, f)
	f.read()
	for _, name := range f.imports {
		if s := r.open(name); s != nil {
			r.readFile(u, s, depth+1)
		}
	}
}

// open returns the file of the named grammar, or nil if it has been read or is missing.
func (r *reader) open(name string) *source.Source {
	if name == "" || r.opened[name] {
		return nil
	}
	r.opened[name] = true
	s, err := r.Options.Beside(name + ".g4")
	if errors.Is(err, fs.ErrNotExist) {
		r.missing = append(r.missing, source.Show(name+".g4"))
	} else if err != nil {
		r.Fail(source.Nowhere, "%v", err)
	}
	return s
}

// warn gives a warning about a place in any of the files.
func (r *reader) warn(in *source.Source, at int, format string, args ...any) {
	in.Warnings = r.Warnings
	in.Warn(at, format, args...)
	r.Warnings = in.Warnings
}

// resolve puts tokens in place of their literals, and says what a missing file means.
// A parser grammar with no lexer is likely a part, which may use the rules of the grammar that imports it.
func (r *reader) resolve(isPart bool) {
	absent := ""
	if len(r.missing) > 0 {
		absent = strings.Join(r.missing, ", ") + " must be in the grammar's folder"
	}
	g, guessed := r.grammar(), false
	g.Atoms(func(_ *rules.Rule, e *rules.Expr) {
		switch name, isAlias := r.aliases[e.Name]; {
		case e.Kind == rules.Literal && isAlias:
			e.Kind, e.Name = rules.Letter, name
		case e.Kind == rules.Literal:
			guessed, r.literals[e.Name] = true, e
		case e.Kind == rules.AnyToken:
			guessed = true
		case e.Kind == rules.Name && absent != "" && g.Find(e.Name) == nil:
			*e = *rules.Undefined(e.At, e.Name, "; "+absent)
		case e.Kind == rules.Name && isPart && g.Find(e.Name) == nil:
			*e = *rules.Undefined(e.At, e.Name, "; if another grammar imports this one, open that")
		}
	})
	if g.Unescape(); guessed && absent != "" {
		r.Warn(source.Nowhere, `%s; without it, a literal is a token of its own, and "." is any token that the parser rules have`, absent)
	}
}

// chooseStart picks the start, which ANTLR leaves to the caller of the parser. By custom it is a
// rule with EOF that no other uses: the first rule if it is one, or else the one that uses the most rules.
// It returns another such rule, if the warning names one.
func (r *reader) chooseStart() (rival *rules.Rule) {
	g := r.grammar()
	used := map[string]bool{}
	var ending []*rules.Rule
	g.Atoms(func(rule *rules.Rule, e *rules.Expr) {
		if e.Kind == rules.Name && e.Name != rule.Name {
			used[e.Name] = true
		} else if e.Kind == rules.EndOfInput && (ending == nil || ending[len(ending)-1] != rule) {
			ending = append(ending, rule)
		}
	})
	ending = slices.DeleteFunc(ending, func(rule *rules.Rule) bool { return used[rule.Name] })
	if len(ending) == 0 {
		return nil
	}
	start := ending[0]
	if start != g.Rules[0] {
		const most = 32 // candidates, since each costs a pass over the grammar
		start = slices.MaxFunc(ending[:min(len(ending), most)], func(a, b *rules.Rule) int { return g.Uses(a) - g.Uses(b) })
	}
	g.Start = &rules.Expr{Kind: rules.Name, At: source.Nowhere, Name: start.Name}
	switch ending = slices.DeleteFunc(ending, func(rule *rules.Rule) bool { return rule == start }); {
	case len(ending) > 0:
		rival = ending[0]
		r.warn(rival.In, rival.At, "the start is %s, but %s too has EOF and is used by no other rule; --start picks another", source.Show(start.Name), source.Show(rival.Name))
	case start != g.Rules[0]:
		r.warn(start.In, start.At, "the start is %s, which has EOF and is used by no other rule; --start picks another", source.Show(start.Name))
	}
	return rival
}
