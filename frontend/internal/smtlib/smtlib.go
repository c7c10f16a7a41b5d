// Package smtlib reads SMT-LIB scripts whose assertions are Boolean combinations of regular
// membership, equalities between regular expressions, and linear constraints on lengths.
//
// The model is an intersection with a group for each string variable, and it has a word exactly if
// the assertions are satisfiable. What speaks of one variable alone becomes one expression of
// package regular, and what has no variable is decided here. The rest becomes the acceptance condition.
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

type reader struct {
	*build.Builder
	t        *regular.Table
	universe charset.Set

	globals  map[string]*definition
	locals   map[string][]value // by let and by parameters; the innermost binding is last
	strings  []*stringVariable
	numbers  []string   // the names of the natural unknowns
	asserted []*formula // also the definitions of the unknowns that the reader adds
	stack    []value    // the arguments of the calls that are being evaluated
	depth    int
	steps    int
	doubted  bool // a literal has had the warning that solvers read it differently
}

// definition is what a global name stands for.
type definition struct {
	name       *sexpr
	sort       sort
	parameters []sexpr // each a name and a sort
	body       *sexpr  // nil for a variable, and for a RegLan constant that no assertion defines
	value      *value  // once it is known, if there are no parameters
	expanding  bool
}

// Read reads the script in the builder's text.
func Read(b *build.Builder) {
	r := &reader{Builder: b, universe: b.Universe(charset.Span(0, maxChar)), globals: map[string]*definition{}, locals: map[string][]value{}}
	if r.universe == nil {
		b.Fail(source.Nowhere, "the given alphabet has no character of SMT-LIB, which ends at U+2FFFF")
	}
	r.t = regular.NewTable(b.Source, r.universe)
	assertions := r.readCommands(parse(b.Source))
	defined := make([]*sexpr, len(assertions))
	for i, term := range assertions {
		defined[i] = r.takeDefinition(term)
	}
	for i, term := range assertions {
		if defined[i] != nil {
			r.eval(defined[i]) // the assertion holds, unless the definition is circular
			continue
		}
		f := r.formula(term)
		r.asserted = append(r.asserted, f)
	}
	r.writeModel()
}

// readCommands records the declarations, and returns the asserted terms, with conjunctions taken apart.
func (r *reader) readCommands(commands []sexpr) (assertions []*sexpr) {
	checked := false
	for i := range commands {
		c := &commands[i]
		if len(c.items) == 0 || c.items[0].kind != symbol {
			r.Fail(c.at, "expected a command such as (assert …)")
		}
		switch name, args := c.items[0].text, c.items[1:]; name {
		case "set-logic", "set-info", "set-option", "get-model", "get-value", "get-info", "get-option", "get-proof", "get-unsat-core", "get-assignment", "echo":
		case "exit":
			return assertions
		case "check-sat":
			checked = true
		case "assert":
			if r.expect(c, 1, "(assert TERM)"); checked {
				r.Fail(c.at, "an assertion after check-sat is not supported; put each problem in a file of its own")
			}
			assertions = appendConjuncts(assertions, &args[0])
		case "declare-const":
			r.expect(c, 2, "(declare-const NAME SORT)")
			r.declare(&args[0], nil, &args[1], nil)
		case "declare-fun":
			if r.expect(c, 3, "(declare-fun NAME () SORT)"); args[1].kind != list || len(args[1].items) > 0 {
				r.Fail(args[1].at, "a declared function with arguments is not supported")
			}
			r.declare(&args[0], nil, &args[2], nil)
		case "define-const":
			r.expect(c, 3, "(define-const NAME SORT TERM)")
			r.declare(&args[0], nil, &args[1], &args[2])
		case "define-fun":
			r.expect(c, 4, "(define-fun NAME (PARAMETERS) SORT TERM)")
			r.declare(&args[0], r.pairs(&args[1], "(NAME SORT)"), &args[2], &args[3])
		default:
			r.Fail(c.items[0].at, "the command %s is not supported", source.Show(name))
		}
	}
	return assertions
}

func appendConjuncts(terms []*sexpr, term *sexpr) []*sexpr {
	if !term.applies("and") {
		return append(terms, term)
	}
	for i := 1; i < len(term.items); i++ {
		terms = append(terms, &term.items[i])
	}
	return terms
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

func (r *reader) declare(name *sexpr, parameters []sexpr, sortName, body *sexpr) {
	switch {
	case name.kind != symbol || name.text == "":
		r.Fail(name.at, "expected a name")
	case r.globals[name.text] != nil:
		r.Fail(name.at, "%s is declared twice", source.Show(name.text))
	}
	d := &definition{name: name, sort: r.sort(sortName), parameters: parameters, body: body}
	if r.globals[name.text] = d; body != nil {
		return
	}
	switch d.sort {
	case stringSort:
		x := &stringVariable{name: name.text, at: name.at, index: len(r.strings), language: regular.All}
		d.value, r.strings = &value{sort: stringSort, variable: x}, append(r.strings, x)
	case intSort:
		d.value = &value{sort: intSort, sum: r.integer(name.text+"+", name.text+"-")}
	case boolSort:
		d.value = new(truthValue(r.isPositive(r.natural(name.text + "?"))))
	}
}

func (r *reader) sort(s *sexpr) sort {
	if s.applies("RegEx") && len(s.items) == 2 && s.items[1].is("String") {
		return regexSort
	}
	i := slices.IndexFunc(sortNames[:], s.is)
	if i < 0 {
		r.Fail(s.at, "this sort is not supported; the sorts are String, RegLan, Int and Bool")
	}
	return sort(i)
}

// takeDefinition takes an assertion (= R TERM) as the definition of R, if that is a RegLan constant without one. It returns R, or nil.
func (r *reader) takeDefinition(term *sexpr) *sexpr {
	if !term.applies("=") || len(term.items) != 3 {
		return nil
	}
	for side := range 2 {
		name, body := &term.items[1+side], &term.items[2-side]
		if d := r.globals[name.text]; name.kind == symbol && d != nil && d.sort == regexSort && d.body == nil && !body.is(name.text) {
			d.body = body
			return name
		}
	}
	return nil
}
