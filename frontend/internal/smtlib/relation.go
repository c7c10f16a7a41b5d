package smtlib

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// part says how one string lies in another: whether more may come before it, and after it.
type part struct{ before, after bool }

var whole, prefix, suffix, factor = part{}, part{after: true}, part{before: true}, part{before: true, after: true}

// relation is an atom that says of two variables that one is a part of the other.
type relation struct {
	part
	x, y *stringVariable
	name string // of the function
	at   int
}

// relate says that one string is such a part of another.
func (r *reader) relate(c *call, p part, inner, outer value) *formula {
	x, y := r.variable(inner), r.variable(outer)
	r.spend(c.at, (len(inner.word)+len(outer.word))/charsPerStep)
	switch {
	case x == nil && y == nil:
		return constant(p.holds(inner.word, outer.word))
	case x == nil:
		return member(y, p.around(r.t, inner.word))
	case y == nil:
		return member(x, p.within(r.t, outer.word))
	case x == y:
		return constant(true)
	}
	return &formula{op: ir.Equal, relation: &relation{p, x, y, c.name, c.at}, size: 1}
}

func (p part) holds(inner, outer []rune) bool {
	switch spare := len(outer) - len(inner); {
	case spare < 0:
		return false
	case p == factor:
		return strings.Contains(searchable(outer), searchable(inner))
	case p == suffix:
		outer = outer[spare:]
	case p == prefix:
		outer = outer[:len(inner)]
	}
	return slices.Equal(inner, outer)
}

// searchable encodes a word as UTF-8, with its characters moved past the surrogates, which have no encoding.
func searchable(word []rune) string {
	var out strings.Builder
	for _, c := range word {
		out.WriteRune(c + 0x10000)
	}
	return out.String()
}

// around matches the words of which the given one is such a part.
func (p part) around(t *regular.Table, word []rune) regular.Expr {
	e := t.Word(word)
	if p.after {
		e = t.Concat(e, regular.All)
	}
	if p.before {
		e = t.Concat(regular.All, e)
	}
	return e
}

// within matches such parts of a word. Those that start at each place share their ends.
func (p part) within(t *regular.Table, word []rune) regular.Expr {
	e, starts := regular.Empty, []regular.Expr{regular.Empty}
	for i := range slices.Backward(word) {
		if e = t.Concat(t.Word(word[i:i+1]), e); p.after {
			e = t.Or(regular.Empty, e)
		}
		starts = append(starts, e)
	}
	if p.before {
		return t.Or(starts...)
	}
	return e
}

// first returns the earliest variable that x is known to be equal to, which may be x.
func (x *stringVariable) first() *stringVariable {
	for ; x.same != nil; x = x.same {
		if x.same.same != nil {
			x.same = x.same.same
		}
	}
	return x
}

// unify merges the variables that f asserts to be equal, and returns f over those that are left. Any
// other relation between two variables is refused, since no intersection of automata has its solutions.
func (r *reader) unify(f *formula) *formula {
	for mergeEquals(f) { // which may turn another equation into a conjunct
		r.spend(source.Nowhere, f.size)
		f = r.rename(f)
	}
	r.refuseRelations(f)
	return f
}

func mergeEquals(f *formula) (merged bool) {
	for _, g := range conjunctsOf(nil, f) {
		if g.relation == nil || g.relation.part != whole || g.negated {
			continue
		}
		if x, y := g.relation.x.first(), g.relation.y.first(); x.index < y.index {
			y.same, merged = x, true
		} else if y.index < x.index {
			x.same, merged = y, true
		}
	}
	return merged
}

// rename puts the first of equal variables in place of the others.
func (r *reader) rename(f *formula) *formula {
	switch {
	case f.membership:
		return member(f.about.first(), f.language)
	case f.relation != nil && f.relation.x.first() == f.relation.y.first():
		return constant(!f.negated)
	case f.relation != nil:
		return f
	case f.op == ir.And || f.op == ir.Or:
		args := make([]*formula, len(f.args))
		for i, arg := range f.args {
			args[i] = r.rename(arg)
		}
		return r.connect(f.op, args)
	}
	terms := slices.Clone(f.sum.Terms)
	for i, t := range terms {
		if t.At < 0 {
			terms[i].At = ^ir.Variable(r.strings[^t.At].first().index)
		}
	}
	g := r.atom(f.op, ir.Linear{Terms: num.Collect(terms), Const: f.sum.Const})
	if f.negated {
		return r.not(g)
	}
	return g
}

func (r *reader) refuseRelations(f *formula) {
	for _, arg := range f.args {
		r.refuseRelations(arg)
	}
	e := f.relation
	if e == nil {
		return
	}
	name, x, y := source.Show(e.name), source.Show(e.x.name), source.Show(e.y.name)
	if e.part != whole {
		r.Fail(e.at, "%s of the two variables %s and %s is not supported; one argument must be a constant", name, x, y)
	}
	r.Fail(e.at, "%s of the string variables %s and %s is not supported here: they may be asserted to be equal, but not to differ, nor under a condition", name, x, y)
}
