// Package smtlib reads SMT-LIB scripts whose assertions are Boolean combinations of regular
// constraints on strings, equalities between regular expressions, and linear constraints on lengths.
//
// The model is an intersection with a group for each string variable, and it has a word exactly if
// the assertions are satisfiable. What speaks of one variable alone becomes one expression of
// package regular, and what has no variable is decided here. The rest becomes the acceptance condition.
// Variables that are asserted to be equal share one group.
package smtlib

import (
	"slices"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
)

// maxChar is the last character of the theory of strings.
const maxChar = 0x2FFFF

// So much of a large value counts as one step of evaluation.
const (
	charsPerStep = 16
	termsPerStep = 8
	bitsPerStep  = 512
)

type reader struct {
	*build.Builder
	universe charset.Set      // the characters of the variables
	t        *regular.Table   // over the universe
	tables   []*regular.Table // t and, if an alphabet narrows that, one over all characters for what has no variable

	globals map[string]*definition
	namers  map[string]*definition // for a name that :named gives within a definition, that definition
	sorts   map[string]sortAlias
	locals  map[string][]binding // by let and by parameters; the innermost binding is last

	strings  []*stringVariable
	numbers  []string   // the names of the natural unknowns
	asserted []*formula // also the definitions of the unknowns that the reader adds
	defining int        // the size of those definitions

	stack   []value // the arguments of the calls that are being evaluated
	depth   int
	frame   int // the depth at which the body of the innermost definition starts, or 0
	steps   int
	doubted [doubts]bool // which warnings on literals have been given
}

// Read reads the script in the builder's text.
func Read(b *build.Builder) {
	all := charset.Span(0, maxChar)
	r := &reader{
		Builder: b, universe: b.Universe(all),
		globals: map[string]*definition{}, namers: map[string]*definition{}, sorts: map[string]sortAlias{}, locals: map[string][]binding{},
	}
	if r.universe == nil {
		b.Fail(source.Nowhere, "the given alphabet has no character of SMT-LIB, which ends at U+2FFFF")
	}
	r.t = regular.NewTable(b.Source, r.universe)
	if r.tables = []*regular.Table{r.t}; !slices.Equal(r.universe, all) {
		r.tables = append(r.tables, regular.NewTable(b.Source, all))
	}
	assertions := r.readCommands(r.inForce(parse(b.Source)))
	defined := make([]*sexpr, len(assertions))
	for i, term := range assertions {
		defined[i] = r.takeDefinition(term)
	}
	for _, term := range assertions {
		if term.applies("!") && len(term.items) > 1 && r.globals["!"] == nil {
			r.takeDefinition(&term.items[1]) // it is still evaluated, for the name that it gives
		}
	}
	for i, term := range assertions {
		if defined[i] != nil {
			r.eval(defined[i]) // the assertion holds, unless the definition is circular
			continue
		}
		f := r.formula(term)
		r.asserted = append(r.asserted, f)
	}
	r.globals, r.namers, r.stack = nil, nil, nil // the memory of the terms is free for the automata
	r.writeModel()
}

// spend counts steps of evaluation against the limit on size. Definitions can make them far more than the text has terms.
func (r *reader) spend(at, steps int) {
	r.steps += steps
	r.Grow(at, r.steps, "parts of terms")
}

// expect fails unless a list has so many items after its first.
func (r *reader) expect(s *sexpr, args int, form string) {
	if len(s.items) != 1+args {
		r.Fail(s.at, "expected %s", form)
	}
}

// pairs returns the items of a list, each of which must be a list of a symbol and one more item.
func (r *reader) pairs(s *sexpr, form string) []sexpr {
	if s.kind != list {
		r.Fail(s.at, "expected a list of %s", form)
	}
	for _, pair := range s.items {
		if len(pair.items) != 2 || pair.items[0].kind != symbol {
			r.Fail(pair.at, "expected %s", form)
		}
	}
	return s.items
}
