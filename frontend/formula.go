package frontend

import (
	"slices"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/ir"
)

// formulas reads the Presburger formulas of .zp, .par and .pco. The three share
// their terms and comparisons, and differ in quantifiers and in how connectives group.
type formulas struct {
	*scanner
	accept   *ir.Acceptance
	counters int // the number of the first quantified variable
	// resolve returns the meaning of a name that no quantifier binds, or nil.
	resolve func(name string) num.Vec[ir.Variable]
	known   []string // the names that resolve knows, for suggestions
	unknown string   // says what a name is not, if resolve does not know it

	scope        map[string][]ir.Variable // the innermost binding is last
	quantifierAt int                      // where the latest quantifier stands
	depth, size  int

	// The sums being read lie one after the other in terms, each from its start to the next one's.
	terms []num.Term[ir.Variable]
	nodes slab[ir.Formula]
	kept  slab[num.Term[ir.Variable]]
}

// value is a formula or, if that is nil, a sum. An opening parenthesis does not tell which will follow.
type value struct {
	formula  *ir.Formula
	start    int // of the sum's terms
	constant num.Int
}

func isFormulaKeyword(t *token) bool {
	return slices.ContainsFunc([]string{"and", "or", "not", "mod", "exists", "true", "false", "linear"}, t.is)
}

// isWord reports whether the current token is a keyword that only .zp has.
func (f *formulas) isWord(keyword string) bool { return f.format == ZP && f.tok.is(keyword) }

func (f *formulas) node(n ir.Formula) *ir.Formula {
	f.size++
	f.grow(f.tok.at, f.size, "parts of formulas")
	return &f.nodes.keep([]ir.Formula{n})[0]
}

func (f *formulas) join(op ir.Connective, args ...*ir.Formula) *ir.Formula {
	if len(args) == 1 && op != ir.Not {
		return args[0]
	}
	return f.node(ir.Formula{Op: op, Args: args})
}

// formula reads a whole formula.
func (f *formulas) formula() *ir.Formula { return f.asFormula(f.connected()) }

func (f *formulas) asFormula(v value) *ir.Formula {
	if v.formula == nil {
		f.expected("a comparison such as = or <")
	}
	return v.formula
}

func (f *formulas) asSum(at int, v value) value {
	if v.formula != nil {
		f.fail(at, "expected a number or a sum, found a formula")
	}
	return v
}

func (f *formulas) descend() {
	f.depth++
	f.nest(f.tok.at, f.depth)
}

// connective returns the current token as andToken or orToken, if it is one in any spelling.
func (f *formulas) connective() (tokenKind, bool) {
	switch {
	case f.tok.kind == andToken || f.isWord("and"):
		return andToken, true
	case f.tok.kind == orToken || f.isWord("or"):
		return orToken, true
	}
	return 0, false
}

// connected reads operands with connectives between them.
func (f *formulas) connected() value {
	bound := len(f.accept.Bound)
	v := f.negation()
	if f.tok.kind == implies && f.format == PCO {
		premise := f.negate(f.asFormula(v), bound)
		f.next()
		return value{formula: f.join(ir.Or, premise, f.asFormula(f.negation()))}
	}
	if _, ok := f.connective(); !ok {
		return v
	}
	if f.format != ZP {
		return value{formula: f.toTheRight(f.asFormula(v))}
	}
	alternatives := []*ir.Formula{f.join(ir.And, f.run(andToken, f.asFormula(v))...)}
	for kind, _ := f.connective(); kind == orToken; kind, _ = f.connective() {
		f.next()
		alternatives = append(alternatives, f.join(ir.And, f.run(andToken, f.asFormula(f.negation()))...))
	}
	return value{formula: f.join(ir.Or, alternatives...)}
}

// run reads operands for as long as the same connective joins them to first.
func (f *formulas) run(kind tokenKind, first *ir.Formula) []*ir.Formula {
	args := []*ir.Formula{first}
	for next, _ := f.connective(); next == kind; next, _ = f.connective() {
		f.next()
		args = append(args, f.asFormula(f.negation()))
	}
	return args
}

// toTheRight groups as Catra does: a && b || c is a && (b || c). A .pco file may not mix the two.
func (f *formulas) toTheRight(first *ir.Formula) *ir.Formula {
	kind, _ := f.connective()
	args := f.run(kind, first)
	if _, mixed := f.connective(); mixed {
		if f.format == PCO {
			f.fail(f.tok.at, "&& and || are mixed here; add parentheses")
		}
		if kind == andToken {
			f.warn(f.tok.at, "as in Catra, a && b || c means a && (b || c); add parentheses")
		}
		f.descend()
		args[len(args)-1] = f.toTheRight(args[len(args)-1])
		f.depth--
	}
	if kind == andToken {
		return f.join(ir.And, args...)
	}
	return f.join(ir.Or, args...)
}

// negate negates a formula before which there were so many quantified variables.
func (f *formulas) negate(inner *ir.Formula, bound int) *ir.Formula {
	if len(f.accept.Bound) > bound {
		f.fail(f.quantifierAt, "a quantifier cannot stand under a negation: only existential formulas are supported")
	}
	return f.join(ir.Not, inner)
}

// negation reads a negation, a quantified formula, a truth value or a comparison.
func (f *formulas) negation() value {
	var result *ir.Formula
	switch {
	case f.tok.kind == '!' || f.isWord("not"):
		bound := len(f.accept.Bound)
		f.descend()
		f.next()
		result = f.negate(f.asFormula(f.negation()), bound)
		f.depth--
	case f.format == ZP && (f.tok.kind == existsToken || f.tok.is("exists")), f.format == PCO && f.atPCOQuantifier():
		result = f.quantified()
	case f.isTruth("true"):
		f.next()
		result = f.join(ir.And)
	case f.isTruth("false"):
		f.next()
		result = f.join(ir.Or)
	default:
		return f.comparison()
	}
	return value{formula: result}
}

// isTruth reports whether the current token is this truth value. Only .zp reserves the two words.
func (f *formulas) isTruth(word string) bool {
	if !f.tok.is(word) {
		return false
	}
	next := f.peek().kind
	return f.format == ZP || !isRelation(next) && next != '+' && next != '-' && next != '*'
}

func (f *formulas) atPCOQuantifier() bool {
	ahead := *f.scanner
	return ahead.skip('(') && (ahead.tok.is("E") || ahead.tok.kind == existsToken) &&
		ahead.skip(ahead.tok.kind) && ahead.skip(')') && ahead.tok.kind == '('
}

// quantified reads "exists k, m. FORMULA" or "(E)(k, m)(FORMULA)".
func (f *formulas) quantified() *ir.Formula {
	f.descend()
	f.quantifierAt = f.tok.at
	f.next()
	if f.format == PCO {
		f.next()
		f.expect(')')
		f.expect('(')
	}
	if f.scope == nil {
		f.scope = map[string][]ir.Variable{}
	}
	first := len(f.accept.Bound)
	for more := true; more; more = f.skip(',') {
		t := f.name("the name of a variable")
		if t.isNumber() || f.format == ZP && isFormulaKeyword(&t) {
			f.fail(t.at, "%s cannot be the name of a variable", show(t.text))
		}
		f.grow(t.at, len(f.accept.Bound)+1, "quantified variables")
		f.scope[t.text] = append(f.scope[t.text], ir.Variable(f.counters+len(f.accept.Bound)))
		f.accept.Bound = append(f.accept.Bound, t.text)
	}
	own := f.accept.Bound[first:]
	var body *ir.Formula
	if f.format == PCO {
		f.expect(')')
		body = f.asFormula(f.negation())
	} else {
		f.expect('.')
		body = f.formula()
	}
	for _, name := range own {
		f.scope[name] = f.scope[name][:len(f.scope[name])-1]
	}
	f.depth--
	return body
}

func isRelation(kind tokenKind) bool {
	return kind == '=' || kind == notEqual || kind == '<' || kind == lessEqual || kind == '>' || kind == greaterEqual
}

// comparison reads a sum and what it is compared with, if anything. "a < b < c" is two comparisons.
func (f *formulas) comparison() value {
	at := f.tok.at
	left := f.sum()
	if f.isWord("mod") {
		return value{formula: f.congruence(f.asSum(at, left))}
	}
	if !isRelation(f.tok.kind) {
		return left
	}
	f.asSum(at, left)
	var result []*ir.Formula
	for {
		relation := f.tok.kind
		f.next()
		at = f.tok.at
		right := f.asSum(at, f.sum())
		if f.isWord("mod") {
			f.fail(f.tok.at, "mod must stand on the left, as in x mod 3 = 1")
		}
		if !isRelation(f.tok.kind) {
			return value{formula: f.join(ir.And, append(result, f.compare(left, relation, right))...)}
		}
		middle := slices.Clone(f.terms[right.start:])
		result = append(result, f.compare(left, relation, right))
		f.terms, left.constant = append(f.terms, middle...), right.constant
	}
}

// compare turns the last two sums into an atom.
func (f *formulas) compare(left value, relation tokenKind, right value) *ir.Formula {
	minusOne := num.Of(-1)
	left.constant = left.constant.Add(f.scale(right, minusOne).constant)
	if relation == '>' || relation == greaterEqual {
		left = f.scale(left, minusOne)
	}
	if relation == '<' || relation == '>' {
		left.constant = left.constant.Add(num.One)
	}
	if relation == '=' || relation == notEqual {
		return f.atom(ir.Formula{Op: ir.Equal}, left, relation)
	}
	return f.atom(ir.Formula{Op: ir.AtMost}, left, relation)
}

// atom completes n with the last sum as its term, and negates it for notEqual.
func (f *formulas) atom(n ir.Formula, sum value, relation tokenKind) *ir.Formula {
	n.Term = ir.Linear{Terms: f.kept.keep(num.Collect(f.terms[sum.start:])), Const: sum.constant}
	f.terms = f.terms[:sum.start]
	if relation == notEqual {
		return f.join(ir.Not, f.node(n))
	}
	return f.node(n)
}

// congruence reads "mod M = R" or "mod M != R" after a sum.
func (f *formulas) congruence(left value) *ir.Formula {
	f.next()
	at := f.tok.at
	modulus := f.integer()
	if modulus.Sign() <= 0 {
		f.fail(at, "the modulus must be positive")
	}
	relation := f.tok.kind
	if relation != '=' && relation != notEqual {
		f.expected("= or != after the modulus")
	}
	f.next()
	at = f.tok.at
	remainder := f.integer()
	if remainder.Sign() < 0 || !remainder.Less(modulus) {
		f.warn(at, "no remainder has this value: remainders run from 0 to one less than the modulus")
		if f.terms = f.terms[:left.start]; relation == notEqual {
			return f.join(ir.And)
		}
		return f.join(ir.Or)
	}
	left.constant = left.constant.Sub(remainder)
	return f.atom(ir.Formula{Op: ir.Divisible, Modulus: modulus}, left, relation)
}
