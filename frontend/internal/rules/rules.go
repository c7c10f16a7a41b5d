// Package rules is what the readers of grammars share. A dialect cuts each rule's
// body into tokens; Grammar.Add parses them to expressions; Grammar.Build turns
// the expressions into plain productions.
//
// An option, a repeat or a group becomes a helper nonterminal. A helper has the name
// of its rule and the text of its alternative, so evidence never shows one:
//
//	list : ID (',' ID)* ;    list → ID H    H → ε | , ID H
package rules

import (
	"fmt"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// Grammar is the rules of a file, in the order of their first definitions.
type Grammar struct {
	Rules []*Rule
	// Start is the Name that the file declares to be the start. If nil, the first rule is.
	Start *Expr
	// Tokens are letters of the alphabet, whether or not a rule has them.
	Tokens []string

	byName map[string]*Rule
}

// Rule is a nonterminal with all its alternatives.
type Rule struct {
	Name         string
	In           *source.Source // the file that all its places refer to
	At           int
	Alternatives []Alternative

	id ir.Nonterminal
}

// Alternative is one of the bodies that the outermost bars of a rule separate.
type Alternative struct {
	At   int
	Text string // as written, without actions, labels and comments
	Body *Expr
}

// Find returns the rule of this name, or nil.
func (g *Grammar) Find(name string) *Rule { return g.byName[name] }

// Define returns the rule of this name. If it is new, it has no alternatives, and this place.
func (g *Grammar) Define(in *source.Source, at int, name string) *Rule {
	r := g.byName[name]
	if r == nil {
		if g.byName == nil {
			g.byName = map[string]*Rule{}
		}
		r = &Rule{Name: name, In: in, At: at, id: ir.Nonterminal(len(g.Rules))}
		g.Rules, g.byName[name] = append(g.Rules, r), r
		in.Grow(at, len(g.Rules), "rules")
	}
	return r
}

// Atoms calls visit for each expression of the rule that has no parts. visit may replace it.
func (r *Rule) Atoms(visit func(*Expr)) {
	for _, a := range r.Alternatives {
		a.Body.atoms(visit)
	}
}

// Atoms calls visit as Rule.Atoms does, for every rule.
func (g *Grammar) Atoms(visit func(*Rule, *Expr)) {
	for _, r := range g.Rules {
		r.Atoms(func(e *Expr) { visit(r, e) })
	}
}

// Uses returns the number of rules that from uses, directly or not. It is one of them.
func (g *Grammar) Uses(from *Rule) (n int) {
	for _, reached := range graph.Reach(g.uses(), from.id) {
		if reached {
			n++
		}
	}
	return n
}

// uses lists the rules that each rule names.
func (g *Grammar) uses() graph.Lists[ir.Nonterminal, ir.Nonterminal] {
	var pairs [][2]ir.Nonterminal
	g.Atoms(func(user *Rule, e *Expr) {
		if e.Kind != Name {
			return
		}
		if used := g.byName[e.Name]; used != nil {
			pairs = append(pairs, [2]ir.Nonterminal{user.id, used.id})
		}
	})
	return graph.Group(len(g.Rules), func(add func(user, used ir.Nonterminal)) {
		for _, pair := range pairs {
			add(pair[0], pair[1])
		}
	})
}

// Build makes the grammar the builder's model. A name with no rule, and a Refused
// expression, is an error only if the start reaches it.
func (g *Grammar) Build(b *build.Builder) {
	uses := g.uses()
	b.Outline = build.Outline{Places: make([]int, len(g.Rules)), Uses: &uses}
	for _, r := range g.Rules {
		b.Nonterminals.Of(r.Name)
		if b.Outline.Places[r.id] = r.At; r.In != b.Source || len(r.Alternatives) == 0 {
			b.Outline.Places[r.id] = source.Nowhere
		}
	}
	start := g.start(b)
	g.nameLiterals()
	b.Model.Kind, b.Model.Start = ir.KindCFG, start.id
	expand(b, g, graph.Reach(uses, start.id))
	if !b.Labels.Closed {
		for _, name := range g.Tokens {
			b.Letter(source.Nowhere, name)
		}
	}
}

func (g *Grammar) start(b *build.Builder) *Rule {
	switch {
	case len(g.Rules) == 0:
		b.Fail(source.Nowhere, "the grammar has no rules")
	case b.Options.Start != "":
		return g.Rules[b.StartNamed(source.Nowhere, b.Options.Start)]
	case g.Start != nil:
		return g.Rules[b.StartNamed(g.Start.At, g.Start.Name)]
	}
	return g.Rules[0]
}

// nameLiterals turns each Literal into a letter. It keeps its quotes only where
// another token would have the same name: 'ID' beside ID, or '+' beside "+".
func (g *Grammar) nameLiterals() {
	spellings := map[string]string{} // of each name, or "" if it has several
	note := func(name, spelling string) {
		if other, ok := spellings[name]; ok && other != spelling {
			spelling = ""
		}
		spellings[name] = spelling
	}
	for _, name := range g.Tokens {
		note(name, name)
	}
	var literals []*Expr
	g.Atoms(func(_ *Rule, e *Expr) {
		switch e.Kind {
		case Letter:
			note(e.Name, e.Name)
		case Literal:
			note(e.Name[1:len(e.Name)-1], e.Name)
			literals = append(literals, e)
		}
	})
	for _, e := range literals {
		if bare := e.Name[1 : len(e.Name)-1]; spellings[bare] != "" {
			e.Name = bare
		}
		e.Kind = Letter
	}
}

// Undefined returns what stands for a name with no rule.
func Undefined(at int, name, hint string) *Expr {
	return &Expr{Kind: Refused, At: at, Name: fmt.Sprintf("there is no rule %s%s", source.Show(name), hint)}
}
