package smtlib

import (
	"maps"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

type sort uint8

const (
	boolSort sort = iota
	intSort
	stringSort
	regexSort
)

var sortNames = [...]string{"Bool", "Int", "String", "RegLan"}

// value is the meaning of a term. Its sort says which fields count.
type value struct {
	sort     sort
	at       int
	truth    *formula
	sum      ir.Linear // over unknowns
	variable *stringVariable
	word     []rune // a string that is no variable
	// joined says that a string is a concatenation with the variable in it. Only its length is known, which is the sum.
	joined  bool
	expr    [2]regular.Expr // in each of reader.tables
	factors int             // of an expression that is a concatenation
}

func truthValue(f *formula) value  { return value{sort: boolSort, truth: f} }
func intValue(sum ir.Linear) value { return value{sort: intSort, sum: sum} }

// call is a function with its evaluated arguments.
type call struct {
	name    string
	at      int
	indices []sexpr // as the 2 and 5 in (_ re.loop 2 5)
	args    []value
}

func (r *reader) formula(s *sexpr) *formula { return r.as(boolSort, r.eval(s)).truth }

// as returns v, which must be of a sort.
func (r *reader) as(wanted sort, v value) value {
	if v.sort != wanted {
		r.Fail(v.at, "expected a term of sort %s, found one of sort %s", sortNames[wanted], sortNames[v.sort])
	}
	return v
}

// takes checks that c has from least to most arguments, all of one sort. A negative most is no bound.
func (r *reader) takes(c *call, wanted sort, least, most int) {
	r.arity(c, least, most)
	for _, arg := range c.args {
		r.as(wanted, arg)
	}
}

func (r *reader) arity(c *call, least, most int) {
	if n := len(c.args); n < least || most >= 0 && n > most {
		r.Fail(c.at, "%s has the wrong number of arguments", source.Show(c.name))
	}
}

func (r *reader) eval(s *sexpr) (v value) {
	r.spend(s.at, 1)
	switch {
	case s.kind == numeral:
		v = intValue(ir.Linear{Const: r.numeral(s.at, s.text)})
	case s.kind == stringLiteral:
		v = value{sort: stringSort, word: r.literal(s)}
	case s.kind == symbol:
		v = r.apply(&call{name: s.text, at: s.at})
	case s.kind == otherAtom || len(s.items) == 0:
		r.Fail(s.at, "expected a term of sort String, RegLan, Int or Bool")
	default:
		r.depth++
		r.Nest(s.at, r.depth)
		v = r.evalList(s)
		r.depth--
	}
	v.at = s.at
	return v
}

func (r *reader) evalList(s *sexpr) value {
	head, args := &s.items[0], s.items[1:]
	if head.applies("as") && len(head.items) == 3 {
		head = &head.items[1]
	}
	c := call{name: head.text, at: head.at}
	switch {
	case r.Text[head.at] == '|' && r.globals[c.name] != nil: // between bars, no word is reserved
	case head.is("let"):
		r.expect(s, 2, "(let ((NAME TERM) …) TERM)")
		bindings := r.pairs(&args[0], "(NAME TERM)")
		values := source.Reserve[value](r.Source, s.at, nil, len(bindings))
		for i := range bindings {
			values = append(values, r.eval(&bindings[i].items[1]))
		}
		return r.evalWith(bindings, values, &args[1])
	case head.is("!") && len(args) > 0:
		return r.evalNamed(s)
	case head.is("as") && len(args) > 0:
		return r.eval(&args[0])
	case head.is("forall"), head.is("exists"), head.is("match"):
		r.Fail(head.at, "%s is not supported", source.Show(head.text))
	case head.is("_") && len(args) > 1:
		c.name, c.indices, args = args[0].text, args[1:], nil
	case head.applies("_") && len(head.items) > 2:
		c.name, c.indices = head.items[1].text, head.items[2:]
	case head.kind != symbol:
		r.Fail(head.at, "expected the name of a function")
	}
	if isOtherStringFunction(c.name) && r.globals[c.name] == nil { // before an argument can be refused in its place
		r.Fail(c.at, "the string function %s is not supported", source.Show(c.name))
	}
	first := len(r.stack)
	r.Grow(s.at, r.steps+len(args), "parts of terms")
	r.stack = source.Reserve(r.Source, s.at, r.stack, len(args))
	for i := range args {
		v := r.eval(&args[i])
		r.stack = append(r.stack, v)
	}
	c.args = slices.Clip(r.stack[first:])
	defer func() { r.stack = r.stack[:first] }()
	return r.apply(&c)
}

// evalWith evaluates a term with the first item of each pair bound to a value.
func (r *reader) evalWith(pairs []sexpr, values []value, term *sexpr) value {
	for i, pair := range pairs {
		r.locals[pair.items[0].text] = append(r.locals[pair.items[0].text], binding{values[i], r.frame})
	}
	v := r.eval(term)
	for _, pair := range pairs {
		bound := r.locals[pair.items[0].text]
		r.locals[pair.items[0].text] = bound[:len(bound)-1]
	}
	return v
}

// apply returns the value of a call. A name of the script hides a function of a theory from its declaration on,
// where it has the right number of arguments.
func (r *reader) apply(c *call) value {
	if c.indices != nil {
		if !slices.Contains([]string{"re.loop", "re.^", "char", "divisible"}, c.name) {
			r.Fail(c.at, "%s with indices is not supported", source.Show(c.name))
		}
	} else if bound := r.locals[c.name]; len(bound) > 0 && len(c.args) == 0 && bound[len(bound)-1].frame == r.frame {
		return bound[len(bound)-1].value
	} else if d := r.declared(c.name, c.at); d != nil && len(d.parameters) == len(c.args) {
		return r.expand(d, c)
	}
	if v, ok := r.applyTheory(c); ok {
		return v
	}
	if namer := r.namers[c.name]; namer != nil && len(namer.parameters) == 0 && !namer.expanding {
		r.expand(namer, &call{name: namer.name.text, at: c.at})
	}
	d := r.globals[c.name]
	if d == nil || c.indices != nil {
		r.Fail(c.at, "%s is not declared, and is no supported function%s", source.Show(c.name), source.Suggest(c.name, slices.Sorted(maps.Keys(r.globals))))
	}
	if c.at < d.name.at && !d.early {
		d.early = true
		r.Warn(c.at, "%s is used before its declaration, which solvers refuse", source.Show(c.name))
	}
	return r.expand(d, c)
}

func (r *reader) applyTheory(c *call) (value, bool) {
	if name, ok := oldSpellings[c.name]; ok {
		c.name = name
	}
	for _, theory := range [...]func(*reader, *call) (value, bool){(*reader).applyRegex, (*reader).applyString, (*reader).applyCore, (*reader).applyInt} {
		if v, ok := theory(r, c); ok {
			return v, true
		}
	}
	digits, negative := strings.CutPrefix(c.name, "-") // as Z3 allows
	if !negative || len(c.args) > 0 || strings.Trim(digits, "0123456789") != "" {
		return value{}, false
	}
	return intValue(ir.Linear{Const: r.numeral(c.at, digits).Neg()}), true
}

// applyCore has the connectives, and the functions that take any sort.
func (r *reader) applyCore(c *call) (value, bool) {
	truths := func(least, most int) (list []*formula) {
		r.takes(c, boolSort, least, most)
		for _, arg := range c.args {
			list = append(list, arg.truth)
		}
		return list
	}
	var f *formula
	switch c.name {
	case "true", "false":
		truths(0, 0)
		f = constant(c.name == "true")
	case "not":
		f = r.not(truths(1, 1)[0])
	case "and":
		f = r.and(truths(0, -1)...)
	case "or":
		f = r.or(truths(0, -1)...)
	case "=>":
		either := truths(2, -1)
		for i, premise := range either[:len(either)-1] {
			either[i] = r.not(premise)
		}
		f = r.or(either...)
	case "xor":
		f = constant(false)
		for _, g := range truths(1, -1) {
			f = r.choose(g, r.not(f), f)
		}
	case "=", "distinct":
		f = r.compareAll(c)
	case "ite":
		return r.ite(c), true
	default:
		return value{}, false
	}
	return truthValue(f), true
}

// compareAll says that all arguments are equal, or that no two are.
func (r *reader) compareAll(c *call) *formula {
	r.arity(c, 2, -1)
	r.takes(c, c.args[0].sort, 2, -1)
	if c.name == "distinct" {
		r.Grow(c.at, len(c.args)*(len(c.args)-1)/2, "parts of formulas")
	}
	var all []*formula
	for i, b := range c.args[1:] {
		if c.name == "=" {
			all = append(all, r.equal(c, c.args[i], b))
			continue
		}
		for _, a := range c.args[:i+1] {
			if same := r.equal(c, a, b); !same.is(false) {
				all = append(all, r.not(same))
			}
			r.Grow(c.at, partCost*len(all), "parts of formulas")
		}
	}
	return r.and(all...)
}

func (r *reader) equal(c *call, a, b value) *formula {
	switch a.sort {
	case boolSort:
		return r.choose(a.truth, b.truth, r.not(b.truth))
	case intSort:
		return r.atom(ir.Equal, r.weigh(c.at, minus(a.sum, b.sum)))
	case regexSort:
		return constant(r.sameLanguage(a, b))
	}
	return r.relate(c, whole, a, b)
}

func (r *reader) ite(c *call) value {
	r.arity(c, 3, 3)
	condition, yes := r.as(boolSort, c.args[0]).truth, c.args[1]
	no := r.as(yes.sort, c.args[2])
	switch {
	case condition.is(true):
		return yes
	case condition.is(false):
		return no
	case yes.sort == boolSort:
		return truthValue(r.choose(condition, yes.truth, no.truth))
	case yes.sort != intSort:
		r.Fail(c.at, `"ite" between terms of sort %s is not supported`, sortNames[yes.sort])
	}
	return intValue(r.chooseSum(c, condition, yes.sum, no.sum))
}
