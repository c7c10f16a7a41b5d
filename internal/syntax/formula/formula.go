// Package formula reads existential Presburger formulas, such as
// "exists k. x = 2k and y < 3". Tokens go in, with a function that says what
// each name means, and an *ir.Formula comes out.
package formula

import (
	"slices"

	"github.com/zpump/zpump/internal/base/slab"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// Dialect is a way to write formulas. All share their terms and comparisons,
// and differ in quantifiers and in how connectives group.
type Dialect uint8

// The dialects.
const (
	ZP    Dialect = iota // keywords such as and, mod and exists; and binds tighter than or
	Catra                // && and || group to the right; no quantifier
	PCO                  // && and || do not mix; ==> and (E)(k)(FORMULA)
)

// Parser reads formulas from a scanner. The caller sets the exported fields.
type Parser struct {
	*scan.Scanner
	Dialect  Dialect
	Accept   *ir.Acceptance // gets the names of quantified variables
	Counters int            // the number of the first quantified variable
	// Resolve returns the meaning of a name that no quantifier binds, or nil.
	Resolve func(name string) num.Vec[ir.Variable]
	// Call, if set, reads the argument of a function such as count(a), from the "("
	// to the ")", and returns its meaning. It returns nil, and reads nothing, for any other name.
	Call    func(name scan.Token) num.Vec[ir.Variable]
	Known   []string // the names that Resolve knows, for suggestions
	Unknown string   // says what a name is not, if Resolve does not know it

	scope        map[string][]ir.Variable // the innermost binding is last
	quantifierAt int                      // where the latest quantifier stands
	depth, size  int

	// The sums being read lie one after the other in terms, each from its start to the next one's.
	terms []num.Term[ir.Variable]
	nodes slab.Slab[ir.Formula]
	kept  slab.Slab[num.Term[ir.Variable]]
}

// value is a formula or, if that is nil, a sum. An opening parenthesis does not tell which will follow.
type value struct {
	formula  *ir.Formula
	start    int // of the sum's terms
	constant num.Int
}

// IsKeyword reports whether the formulas of .zp reserve this name.
func IsKeyword(t *scan.Token) bool {
	return slices.ContainsFunc([]string{"and", "or", "not", "mod", "exists", "true", "false", "linear"}, t.Is)
}

// isWord reports whether the current token is a keyword that only .zp has.
func (f *Parser) isWord(keyword string) bool { return f.Dialect == ZP && f.Tok.Is(keyword) }

// CountPart counts one more part of a formula against the limit on size.
func (f *Parser) CountPart() {
	f.size++
	f.Grow(f.Tok.At, f.size, "parts of formulas")
}

func (f *Parser) node(n ir.Formula) *ir.Formula {
	f.CountPart()
	return &f.nodes.Keep([]ir.Formula{n})[0]
}

// Join returns the formula with this connective over args.
func (f *Parser) Join(op ir.Connective, args ...*ir.Formula) *ir.Formula {
	if len(args) == 1 && op != ir.Not {
		return args[0]
	}
	return f.node(ir.Formula{Op: op, Args: args})
}

// Formula reads a whole formula.
func (f *Parser) Formula() *ir.Formula { return f.asFormula(f.connected()) }

// Term reads a sum that is compared with nothing.
func (f *Parser) Term() ir.Linear {
	at := f.Tok.At
	return f.take(f.asSum(at, f.sum()))
}

// take removes the last sum from those being read, and returns it.
func (f *Parser) take(sum value) ir.Linear {
	term := ir.Linear{Terms: f.kept.Keep(num.Collect(f.terms[sum.start:])), Const: sum.constant}
	f.terms = f.terms[:sum.start]
	return term
}

func (f *Parser) asFormula(v value) *ir.Formula {
	if v.formula == nil {
		f.Expected("a comparison such as = or <")
	}
	return v.formula
}

func (f *Parser) asSum(at int, v value) value {
	if v.formula != nil {
		f.Fail(at, "expected a number or a sum, found a formula")
	}
	return v
}

func (f *Parser) descend() {
	f.depth++
	f.Nest(f.Tok.At, f.depth)
}

// connective returns the current token as scan.And or scan.Or, if it is one in any spelling.
func (f *Parser) connective() (scan.Kind, bool) {
	switch {
	case f.Tok.Kind == scan.And || f.isWord("and"):
		return scan.And, true
	case f.Tok.Kind == scan.Or || f.isWord("or"):
		return scan.Or, true
	}
	return 0, false
}

// connected reads operands with connectives between them.
func (f *Parser) connected() value {
	bound := len(f.Accept.Bound)
	v := f.negation()
	if f.Tok.Kind == scan.Implies && f.Dialect == PCO {
		premise := f.negate(f.asFormula(v), bound)
		f.Next()
		return value{formula: f.Join(ir.Or, premise, f.asFormula(f.negation()))}
	}
	if _, ok := f.connective(); !ok {
		return v
	}
	if f.Dialect != ZP {
		return value{formula: f.toTheRight(f.asFormula(v))}
	}
	alternatives := []*ir.Formula{f.Join(ir.And, f.run(scan.And, f.asFormula(v))...)}
	for kind, _ := f.connective(); kind == scan.Or; kind, _ = f.connective() {
		f.Next()
		alternatives = append(alternatives, f.Join(ir.And, f.run(scan.And, f.asFormula(f.negation()))...))
	}
	return value{formula: f.Join(ir.Or, alternatives...)}
}

// run reads operands for as long as the same connective joins them to first.
func (f *Parser) run(kind scan.Kind, first *ir.Formula) []*ir.Formula {
	args := []*ir.Formula{first}
	for next, _ := f.connective(); next == kind; next, _ = f.connective() {
		f.Next()
		args = append(args, f.asFormula(f.negation()))
	}
	return args
}

// toTheRight groups as Catra does: a && b || c is a && (b || c). A .pco file may not mix the two.
func (f *Parser) toTheRight(first *ir.Formula) *ir.Formula {
	kind, _ := f.connective()
	args := f.run(kind, first)
	if _, mixed := f.connective(); mixed {
		if f.Dialect == PCO {
			f.Fail(f.Tok.At, "&& and || are mixed here; add parentheses")
		}
		if kind == scan.And {
			f.Warn(f.Tok.At, "as in Catra, a && b || c means a && (b || c); add parentheses")
		}
		f.descend()
		args[len(args)-1] = f.toTheRight(args[len(args)-1])
		f.depth--
	}
	if kind == scan.And {
		return f.Join(ir.And, args...)
	}
	return f.Join(ir.Or, args...)
}

// negate negates a formula before which there were so many quantified variables.
func (f *Parser) negate(inner *ir.Formula, bound int) *ir.Formula {
	if len(f.Accept.Bound) > bound {
		f.Fail(f.quantifierAt, "a quantifier cannot stand under a negation: only existential formulas are supported")
	}
	return f.Join(ir.Not, inner)
}

// negation reads a negation, a quantified formula, a truth value or a comparison.
func (f *Parser) negation() value {
	var result *ir.Formula
	switch {
	case f.Tok.Kind == '!' || f.isWord("not"):
		bound := len(f.Accept.Bound)
		f.descend()
		f.Next()
		result = f.negate(f.asFormula(f.negation()), bound)
		f.depth--
	case f.Dialect == ZP && (f.Tok.Kind == scan.Exists || f.Tok.Is("exists")), f.Dialect == PCO && f.atPCOQuantifier():
		result = f.quantified()
	case f.isTruth("true"):
		f.Next()
		result = f.Join(ir.And)
	case f.isTruth("false"):
		f.Next()
		result = f.Join(ir.Or)
	default:
		return f.comparison()
	}
	return value{formula: result}
}

// isTruth reports whether the current token is this truth value. Only .zp reserves the two words.
func (f *Parser) isTruth(word string) bool {
	if !f.Tok.Is(word) {
		return false
	}
	next := f.Peek().Kind
	return f.Dialect == ZP || !isRelation(next) && next != '+' && next != '-' && next != '*'
}

func (f *Parser) atPCOQuantifier() bool {
	ahead := *f.Scanner
	return ahead.Skip('(') && (ahead.Tok.Is("E") || ahead.Tok.Kind == scan.Exists) &&
		ahead.Skip(ahead.Tok.Kind) && ahead.Skip(')') && ahead.Tok.Kind == '('
}

// quantified reads "exists k, m. FORMULA" or "(E)(k, m)(FORMULA)".
func (f *Parser) quantified() *ir.Formula {
	f.descend()
	f.quantifierAt = f.Tok.At
	f.Next()
	if f.Dialect == PCO {
		f.Next()
		f.Expect(')')
		f.Expect('(')
	}
	if f.scope == nil {
		f.scope = map[string][]ir.Variable{}
	}
	first := len(f.Accept.Bound)
	for more := true; more; more = f.Skip(',') {
		t := f.Name("the name of a variable")
		if t.IsNumber() || f.Dialect == ZP && IsKeyword(&t) {
			f.Fail(t.At, "%s cannot be the name of a variable", source.Show(t.Text))
		}
		f.Grow(t.At, len(f.Accept.Bound)+1, "quantified variables")
		f.scope[t.Text] = append(f.scope[t.Text], ir.Variable(f.Counters+len(f.Accept.Bound)))
		f.Accept.Bound = append(f.Accept.Bound, t.Text)
	}
	own := f.Accept.Bound[first:]
	var body *ir.Formula
	if f.Dialect == PCO {
		f.Expect(')')
		body = f.asFormula(f.negation())
	} else {
		f.Expect('.')
		body = f.Formula()
	}
	for _, name := range own {
		f.scope[name] = f.scope[name][:len(f.scope[name])-1]
	}
	f.depth--
	return body
}

func isRelation(kind scan.Kind) bool {
	return kind == '=' || kind == scan.NotEqual || kind == '<' || kind == scan.LessEqual || kind == '>' || kind == scan.GreaterEqual
}

// comparison reads a sum and what it is compared with, if anything. "a < b < c" is two comparisons.
func (f *Parser) comparison() value {
	at := f.Tok.At
	left := f.sum()
	if f.isWord("mod") {
		return value{formula: f.congruence(f.asSum(at, left))}
	}
	if !isRelation(f.Tok.Kind) {
		return left
	}
	f.asSum(at, left)
	var result []*ir.Formula
	for {
		relation := f.Tok.Kind
		f.Next()
		at = f.Tok.At
		right := f.asSum(at, f.sum())
		if f.isWord("mod") {
			f.Fail(f.Tok.At, "mod must stand on the left, as in x mod 3 = 1")
		}
		if !isRelation(f.Tok.Kind) {
			return value{formula: f.Join(ir.And, append(result, f.compare(left, relation, right))...)}
		}
		middle := slices.Clone(f.terms[right.start:])
		result = append(result, f.compare(left, relation, right))
		f.terms, left.constant = append(f.terms, middle...), right.constant
	}
}

// compare turns the last two sums into an atom.
func (f *Parser) compare(left value, relation scan.Kind, right value) *ir.Formula {
	minusOne := num.Of(-1)
	left.constant = left.constant.Add(f.scale(right, minusOne).constant)
	if relation == '>' || relation == scan.GreaterEqual {
		left = f.scale(left, minusOne)
	}
	if relation == '<' || relation == '>' {
		left.constant = left.constant.Add(num.One)
	}
	if relation == '=' || relation == scan.NotEqual {
		return f.atom(ir.Formula{Op: ir.Equal}, left, relation)
	}
	return f.atom(ir.Formula{Op: ir.AtMost}, left, relation)
}

// atom completes n with the last sum as its term, and negates it for scan.NotEqual.
func (f *Parser) atom(n ir.Formula, sum value, relation scan.Kind) *ir.Formula {
	n.Term = f.take(sum)
	if relation == scan.NotEqual {
		return f.Join(ir.Not, f.node(n))
	}
	return f.node(n)
}

// congruence reads "mod M = R" or "mod M != R" after a sum.
func (f *Parser) congruence(left value) *ir.Formula {
	f.Next()
	at := f.Tok.At
	modulus := f.Integer()
	if modulus.Sign() <= 0 {
		f.Fail(at, "the modulus must be positive")
	}
	relation := f.Tok.Kind
	if relation != '=' && relation != scan.NotEqual {
		f.Expected("= or != after the modulus")
	}
	f.Next()
	at = f.Tok.At
	remainder := f.Integer()
	if remainder.Sign() < 0 || !remainder.Less(modulus) {
		f.Warn(at, "no remainder has this value: remainders run from 0 to one less than the modulus")
		if f.terms = f.terms[:left.start]; relation == scan.NotEqual {
			return f.Join(ir.And)
		}
		return f.Join(ir.Or)
	}
	left.constant = left.constant.Sub(remainder)
	return f.atom(ir.Formula{Op: ir.Divisible, Modulus: modulus}, left, relation)
}
