// Package antlr reads the parser rules of an ANTLR 4 grammar as a grammar whose letters
// are tokens. It also reads the files that the grammar imports, and its lexer, of whose
// rules it needs only the names and the literals that they stand for.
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
	grammar rules.Grammar

	opened   map[string]bool   // the grammars that were asked for, by name
	tokens   map[string]bool   // those that a lexer rule or a list defines
	withheld map[string]bool   // true for a fragment or a token that the lexer hides, and false if a command gives its type
	aliases  map[string]string // the token that a literal stands for, by its spelling
	missing  []string          // the files that were not found
	ignored  bool              // the warning on precedence and predicates is given
}

// Read reads a combined grammar or a parser grammar.
func Read(b *build.Builder) {
	r := &reader{Builder: b, opened: map[string]bool{}, tokens: map[string]bool{}, withheld: map[string]bool{}, aliases: map[string]string{}}
	f := r.readFile(b.Source, false, 0)
	if f.kind == "lexer" {
		b.Fail(f.header, "a lexer grammar has no parser rules; open the parser grammar that uses it")
	}
	if len(r.grammar.Rules) == 0 {
		b.Fail(source.Nowhere, "the grammar has no parser rules, whose names start with a small letter")
	}
	r.resolve(f.kind == "parser" && f.vocabulary == "")
	r.warnWithheld()
	if b.Options.Start == "" {
		r.chooseStart()
	}
	r.grammar.Build(b)
}

// readFile reads one file, and then those that it names. A rule of the first hides one of
// the same name in the others. Of a vocabulary only the tokens count.
func (r *reader) readFile(s *source.Source, isVocabulary bool, depth int) *file {
	s.Nest(source.Nowhere, depth)
	f := &file{Cursor: rules.NewCursor(s), reader: r, isVocabulary: isVocabulary}
	f.read()
	for _, name := range f.imports {
		r.readGrammar(name, isVocabulary, depth+1)
	}
	if f.vocabulary != "" && (depth == 0 || isVocabulary) { // ANTLR ignores the options of an imported grammar
		r.readGrammar(f.vocabulary, true, depth+1)
	}
	return f
}

// readGrammar reads the file of the named grammar, unless it has been read.
func (r *reader) readGrammar(name string, isVocabulary bool, depth int) {
	if r.opened[name] {
		return
	}
	r.opened[name] = true
	s, err := r.Options.Beside(name + ".g4")
	if errors.Is(err, fs.ErrNotExist) {
		r.missing = append(r.missing, source.Show(name+".g4"))
		return
	}
	if err != nil {
		r.Fail(source.Nowhere, "%v", err)
	}
	r.readFile(s, isVocabulary, depth)
}

// defineToken notes a token, unless an earlier file has. literal is the one literal
// that it matches, or "". It is visible if the lexer can hand it to the parser.
func (r *reader) defineToken(name, literal string, visible bool) {
	if r.tokens[name] || name == "EOF" {
		return
	}
	r.tokens[name] = true
	if visible {
		r.grammar.Tokens = append(r.grammar.Tokens, name)
	} else {
		r.withhold(name)
	}
	if _, taken := r.aliases[literal]; literal != "" && !taken {
		r.aliases[literal] = name
	}
}

// withhold notes that a lexer rule hands the parser no token of its name.
func (r *reader) withhold(name string) {
	if _, known := r.withheld[name]; !known {
		r.withheld[name] = true
	}
}

// warnWithheld warns of the first token that a parser rule asks for, and that the lexer never gives.
func (r *reader) warnWithheld() {
	visible := map[string]bool{}
	for _, name := range r.grammar.Tokens {
		visible[name] = true
	}
	warned := false
	r.grammar.Atoms(func(rule *rules.Rule, e *rules.Expr) {
		if !warned && e.Kind == rules.Letter && r.withheld[e.Name] && !visible[e.Name] && rule.In == r.Source {
			warned = true
			r.Warn(e.At, "%s is read as a letter, though the lexer keeps it from the parser, which may so accept fewer words", source.Show(e.Name))
		}
	})
}

// resolve puts tokens in place of their literals, and says what a missing file means.
// A parser grammar with no lexer is likely a part, which may use the rules of the grammar that imports it.
func (r *reader) resolve(isPart bool) {
	absent := ""
	if len(r.missing) > 0 {
		absent = strings.Join(r.missing, ", ") + " must be in the grammar's folder"
	}
	guessed := false
	r.grammar.Atoms(func(_ *rules.Rule, e *rules.Expr) {
		switch name, isAlias := r.aliases[e.Name]; {
		case e.Kind == rules.Literal && isAlias:
			e.Kind, e.Name = rules.Letter, name
		case e.Kind == rules.Literal || e.Kind == rules.AnyToken:
			guessed = true
		case e.Kind == rules.Name && absent != "" && r.grammar.Find(e.Name) == nil:
			*e = *rules.Undefined(e.At, e.Name, "; "+absent)
		case e.Kind == rules.Name && isPart && r.grammar.Find(e.Name) == nil:
			*e = *rules.Undefined(e.At, e.Name, "; if another grammar imports this one, open that")
		}
	})
	if guessed && absent != "" {
		r.Warn(source.Nowhere, `%s; without it, a literal is a token of its own, and "." is any token that the parser rules have`, absent)
	}
}

// chooseStart picks the start, which ANTLR leaves to the caller of the parser. By custom it is a
// rule with EOF that no other uses: the first rule if it is one, or else the one that uses the most rules.
func (r *reader) chooseStart() {
	g := &r.grammar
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
		return
	}
	start := ending[0]
	if start != g.Rules[0] {
		const most = 32 // candidates, since each costs a pass over the grammar
		start = slices.MaxFunc(ending[:min(len(ending), most)], func(a, b *rules.Rule) int { return g.Uses(a) - g.Uses(b) })
	}
	g.Start = &rules.Expr{Kind: rules.Name, At: source.Nowhere, Name: start.Name}
	if start.In == r.Source {
		g.Start.At = start.At
	}
	if start != g.Rules[0] {
		r.Warn(g.Start.At, "the start is %s, which has EOF and is used by no other rule; --start picks another", source.Show(start.Name))
	}
}
