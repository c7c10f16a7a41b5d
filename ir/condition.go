package ir

import (
	"slices"

	"github.com/zpump/zpump/internal/num"
)

// conjunction is an acceptance condition in negation normal form. It holds if
// each choice has a branch that holds, and some numbers of turns through the
// loops bring all its tests to zero.
type conjunction struct {
	tests   []test
	loops   []testLoop
	choices [][]*conjunction
}

// test is a term plus a constant.
type test struct {
	term   termID
	offset Int
}

type (
	termID int32 // an index into condition.terms
	testID int32 // an index into conjunction.tests
)

type testLoop struct {
	adds  num.Vec[testID]
	bound int // the entry of Run.Bound that counts its turns, or -1
}

// condition turns an Acceptance into conjunctions.
type condition struct {
	b     *builder
	signs []directions // of the counters, under the machine's productions
	terms []num.Vec[Variable]
	index map[string]termID
}

// branches returns the alternatives of an acceptance condition, but for those that plainly fail.
func (n *condition) branches(a *Acceptance) []*conjunction {
	var branches []*conjunction
	for _, f := range a.Formulas {
		if c := new(conjunction); n.require(c, f, true) {
			branches = append(branches, c)
		}
	}
	bound := len(a.Bound)
	for _, set := range a.Sets {
		if !n.b.grow(len(n.b.model.Counters) / 4) {
			break
		}
		c := new(conjunction)
		for i := range Counter(len(n.b.model.Counters)) {
			c.test(n.intern(n.moving(num.Unit(Variable(i), num.One))), set.Base.Get(i).Neg())
		}
		for _, period := range set.Periods {
			adds := make(num.Vec[testID], len(period))
			for i, t := range period {
				adds[i] = num.Term[testID]{At: testID(t.At), Coef: t.Coef.Neg()}
			}
			c.loops, bound = append(c.loops, testLoop{adds, bound}), bound+1
		}
		branches = append(branches, c)
	}
	return branches
}

// require adds to c that f has the given truth value. It returns false if that is plainly impossible.
func (n *condition) require(c *conjunction, f *Formula, value bool) bool {
	switch {
	case !n.b.grow(0):
		return false
	case f.Op == Not:
		return n.require(c, f.Args[0], !value)
	case f.Op != And && f.Op != Or:
		return n.requireAtom(c, f, value)
	case (f.Op == And) == value:
		return !slices.ContainsFunc(f.Args, func(arg *Formula) bool { return !n.require(c, arg, value) })
	}
	var branches []*conjunction
	for _, arg := range f.Args {
		branch := new(conjunction)
		switch {
		case !n.require(branch, arg, value):
		case branch.tests == nil && branch.choices == nil:
			return true
		case branch.tests == nil && len(branch.choices) == 1:
			branches = append(branches, branch.choices[0]...)
		default:
			branches = append(branches, branch)
		}
	}
	c.choices = append(c.choices, branches)
	return branches != nil
}

func (n *condition) requireAtom(c *conjunction, f *Formula, value bool) bool {
	terms, offset, sign := n.moving(f.Term.Terms), f.Term.Const, num.One
	if len(terms) == 0 {
		return f.atomHolds(offset) == value
	}
	if terms[0].Coef.Sign() < 0 { // so that a term and its negation share a counter
		sign = sign.Neg()
		terms, offset = terms.Scale(sign), offset.Neg()
	}
	// The atom now speaks of sign·(term + offset).
	term, two := n.intern(terms), num.Of(2)
	beyond := func(c *conjunction, side Int) *conjunction { // side·(term + offset) ≥ 1
		c.test(term, offset.Sub(side), side.Neg())
		return c
	}
	switch {
	case f.Op == Equal && value:
		c.test(term, offset)
	case f.Op == Equal:
		c.choices = append(c.choices, []*conjunction{beyond(new(conjunction), sign), beyond(new(conjunction), sign.Neg())})
	case f.Op == AtMost && value:
		c.test(term, offset, sign)
	case f.Op == AtMost:
		beyond(c, sign)
	case value:
		c.test(term, offset, f.Modulus, f.Modulus.Neg())
	case f.Modulus.Less(two):
		return false
	default: // adding 1, and up to Modulus-2 more, gives a multiple
		multiple := c.test(term, offset.Add(num.One), f.Modulus, f.Modulus.Neg())
		if two.Less(f.Modulus) {
			spare := c.test(n.intern(nil), two.Sub(f.Modulus), num.One)
			c.loops = append(c.loops, testLoop{num.Unit(multiple, num.One).Add(num.Unit(spare, num.One)), -1})
		}
	}
	return true
}

// test adds a test, with a loop for each of the steps.
func (c *conjunction) test(term termID, offset Int, steps ...Int) testID {
	id := testID(len(c.tests))
	c.tests = append(c.tests, test{term, offset})
	for _, step := range steps {
		c.loops = append(c.loops, testLoop{num.Unit(id, step), -1})
	}
	return id
}

// directionsOf says where a variable can go from 0.
func (n *condition) directionsOf(v Variable) directions {
	if int(v) < len(n.b.model.Counters) {
		return n.signs[v]
	}
	return directions{up: true}
}

// moving returns terms without the counters that stay at 0.
func (n *condition) moving(terms num.Vec[Variable]) num.Vec[Variable] {
	return slices.DeleteFunc(slices.Clone(terms), func(t num.Term[Variable]) bool { return !n.directionsOf(t.At).moves() })
}

func (n *condition) intern(terms num.Vec[Variable]) termID {
	key := terms.Key()
	id, ok := n.index[key]
	if !ok {
		id = termID(len(n.terms))
		n.index[key], n.terms = id, append(n.terms, terms)
	}
	return id
}
