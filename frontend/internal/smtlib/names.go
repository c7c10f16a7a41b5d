package smtlib

import (
	"slices"

	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
)

// definition is what a global name stands for.
type definition struct {
	name       *sexpr
	sort       sort
	parameters []sexpr // each a name and a sort
	body       *sexpr  // nil for a variable, a named term, and a RegLan constant that no assertion defines
	value      *value  // once it is known, if there are no parameters
	expanding  bool
	early      bool // it has had the warning that it is used before its declaration
}

// binding is what a local name stands for. It is seen only in its own frame, and not in the definitions that are called from there.
type binding struct {
	value
	frame int
}

// declared returns the definition that a name has at a place, or nil. Its own body does not see a definition.
func (r *reader) declared(name string, at int) *definition {
	if d := r.globals[name]; d != nil && d.name.at < at && !d.expanding {
		return d
	}
	return nil
}

func (r *reader) declare(name *sexpr, parameters []sexpr, sortName, body *sexpr) {
	switch {
	case name.kind != symbol:
		r.Fail(name.at, "expected a name")
	case r.globals[name.text] != nil:
		r.Fail(name.at, "%s is declared twice", source.Show(name.text))
	}
	d := &definition{name: name, sort: r.sort(sortName), parameters: parameters, body: body}
	if r.globals[name.text] = d; body != nil {
		r.findNames(d, body)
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

// givenNames returns the names that a term (! TERM :named NAME …) gives.
func givenNames(s *sexpr) (names []*sexpr) {
	for i := 3; i < len(s.items) && s.applies("!"); i++ {
		if key := &s.items[i-1]; key.kind == otherAtom && key.text == ":named" && s.items[i].kind == symbol {
			names = append(names, &s.items[i])
		}
	}
	return names
}

// findNames notes the names that are given within the body of d, which is evaluated only when it is needed.
func (r *reader) findNames(d *definition, s *sexpr) {
	for _, name := range givenNames(s) {
		r.namers[name.text] = d
	}
	for i := range s.items {
		r.findNames(d, &s.items[i])
	}
}

// evalNamed evaluates a term (! TERM …), and defines the names that it gives.
func (r *reader) evalNamed(s *sexpr) value {
	v := r.eval(&s.items[1])
	r.spend(s.at, len(s.items)/termsPerStep)
	for _, name := range givenNames(s) {
		if d := r.globals[name.text]; d == nil {
			r.globals[name.text] = &definition{name: name, sort: v.sort, value: new(v)}
		} else if d.name != name {
			r.Warn(name.at, "%s is declared twice, which solvers refuse; it does not name this term", source.Show(name.text))
		}
	}
	return v
}

// takeDefinition takes an assertion (= R TERM) as the definition of R, if that is a RegLan constant without one. It returns R, or nil.
func (r *reader) takeDefinition(term *sexpr) *sexpr {
	if !term.applies("=") || len(term.items) != 3 || r.declared("=", term.at) != nil {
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

// expand returns the value of a global name.
func (r *reader) expand(d *definition, c *call) value {
	r.arity(c, len(d.parameters), len(d.parameters))
	switch {
	case d.value != nil:
		return *d.value
	case d.body == nil:
		r.Fail(c.at, "an unknown regular expression is not supported; define %s by an assertion (= %s TERM) of its own", source.Show(c.name), source.Show(c.name))
	case d.expanding:
		r.Fail(c.at, "%s is defined in terms of itself", source.Show(c.name))
	}
	for i, arg := range c.args {
		r.as(r.sort(&d.parameters[i].items[1]), arg)
	}
	outer := r.frame
	r.depth++
	r.Nest(c.at, r.depth)
	r.frame, d.expanding = r.depth, true
	v := r.as(d.sort, r.evalWith(d.parameters, c.args, d.body))
	r.depth--
	if r.frame, d.expanding = outer, false; len(d.parameters) == 0 {
		d.value = new(v)
	}
	return v
}

// sortAlias is a name from define-sort. It stands for a sort or, if result is negative, for its argument ^result.
type sortAlias struct{ arity, result int }

func (r *reader) defineSort(name, parameters, body *sexpr) {
	_, taken := r.sorts[name.text]
	switch {
	case name.kind != symbol || parameters.kind != list:
		r.Fail(name.at, "expected a name and a list of parameters")
	case taken || slices.ContainsFunc(sortNames[:], name.is):
		r.Fail(name.at, "the sort %s is declared twice", source.Show(name.text))
	}
	numbers := map[string]int{}
	for i, parameter := range parameters.items {
		numbers[parameter.text] = i
	}
	r.sorts[name.text] = sortAlias{len(parameters.items), r.resolveSort(body, numbers)}
}

func (r *reader) sort(s *sexpr) sort { return sort(r.resolveSort(s, nil)) }

// resolveSort returns what s stands for, as sortAlias.result does.
func (r *reader) resolveSort(s *sexpr, parameters map[string]int) int {
	name, args := s, []sexpr(nil)
	if len(s.items) > 1 {
		name, args = &s.items[0], s.items[1:]
	}
	alias, defined := r.sorts[name.text]
	switch i, bound := parameters[s.text]; {
	case name.kind != symbol:
	case bound && args == nil:
		return ^i
	case defined && alias.arity == len(args) && alias.result < 0:
		return r.resolveSort(&args[^alias.result], parameters)
	case defined && alias.arity == len(args):
		return alias.result
	case name.is("RegEx") && len(args) == 1 && r.resolveSort(&args[0], parameters) == int(stringSort):
		return int(regexSort)
	}
	i := slices.IndexFunc(sortNames[:], s.is)
	if i < 0 {
		r.Fail(s.at, "this sort is not supported; the sorts are String, RegLan, Int and Bool")
	}
	return i
}
