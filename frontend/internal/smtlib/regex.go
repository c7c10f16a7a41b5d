package smtlib

import (
	"slices"

	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
)

// matches says that a string matches an expression.
func (r *reader) matches(c *call, s, e value) *formula {
	if x := r.variable(s); x != nil {
		return member(x, e.expr[0])
	}
	r.spend(c.at, len(s.word)/charsPerStep)
	table := 0
	if slices.ContainsFunc(s.word, func(c rune) bool { return !r.universe.Has(c) }) {
		table = 1
	}
	return constant(r.tables[table].Matches(e.expr[table], s.word))
}

// sameLanguage reports whether two expressions match the same words, in the given alphabet and outside it.
func (r *reader) sameLanguage(a, b value) bool {
	for i, t := range r.tables {
		if a, b := a.expr[i], b.expr[i]; !t.IsEmpty(t.Or(t.And(a, t.Not(b)), t.And(b, t.Not(a)))) {
			return false
		}
	}
	return true
}

func (r *reader) applyRegex(c *call) (v value, ok bool) {
	if v.sort = regexSort; c.name == "re.++" || c.name == "str.to_re" {
		for _, arg := range c.args {
			v.factors += max(1, arg.factors, len(arg.word))
		}
		r.Grow(c.at, v.factors, "parts of regular expressions") // before the table has taken memory for them
	}
	for table := range r.tables {
		v.expr[table], ok = r.expression(c, table)
	}
	return v, ok
}

// expression returns the value of a call in one of the tables, if that is a regular expression.
func (r *reader) expression(c *call, table int) (regular.Expr, bool) {
	t, e := r.tables[table], regular.None
	operands := func(least, most int) []regular.Expr {
		r.takes(c, regexSort, least, most)
		list := make([]regular.Expr, len(c.args))
		for i, arg := range c.args {
			list[i] = arg.expr[table]
		}
		return list
	}
	switch c.name {
	case "re.none":
		operands(0, 0)
	case "re.all":
		operands(0, 0)
		e = regular.All
	case "re.allchar":
		operands(0, 0)
		e = regular.Any
	case "str.to_re":
		r.arity(c, 1, 1)
		r.spend(c.at, len(c.args[0].word)/charsPerStep)
		e = t.Word(r.word(c, c.args[0]))
	case "re.range":
		r.arity(c, 2, 2)
		if lo, hi := r.word(c, c.args[0]), r.word(c, c.args[1]); len(lo) == 1 && len(hi) == 1 && lo[0] <= hi[0] {
			e = t.Chars(charset.Span(lo[0], hi[0]))
		}
	case "re.++":
		e = t.Concat(operands(1, -1)...)
	case "re.union":
		e = t.Or(operands(1, -1)...)
	case "re.inter":
		e = t.And(operands(1, -1)...)
	case "re.comp":
		e = t.Not(operands(1, 1)[0])
	case "re.diff":
		all := operands(2, -1)
		for i := 1; i < len(all); i++ {
			all[i] = t.Not(all[i])
		}
		e = t.And(all...)
	case "re.*":
		e = t.Repeat(operands(1, 1)[0], 0, regular.Unbounded)
	case "re.+":
		e = t.Repeat(operands(1, 1)[0], 1, regular.Unbounded)
	case "re.opt":
		e = t.Repeat(operands(1, 1)[0], 0, 1)
	case "re.loop", "re.^":
		e = r.loop(c, table)
	default:
		return e, false
	}
	return e, true
}

// loop reads a counted repeat. Its counts are indices or, in the old spelling, further arguments.
func (r *reader) loop(c *call, table int) regular.Expr {
	r.arity(c, 1, 3)
	given := c.args[1:]
	for i := range c.indices {
		given = append(given, r.eval(&c.indices[i]))
	}
	var counts []int
	for _, v := range given {
		n, fits := r.constant(c, v).Int64()
		if v.sum.Const.Sign() < 0 {
			r.Fail(v.at, "the count of a repeat cannot be negative")
		} else if !fits || n >= regular.Unbounded {
			r.Exceed(v.at, regular.Unbounded-1, "rounds of a repeat", "")
		}
		counts = append(counts, int(n))
	}
	switch {
	case len(counts) == 1 && c.name == "re.^":
		counts = append(counts, counts[0])
	case len(counts) == 1:
		counts = append(counts, regular.Unbounded)
	case len(counts) != 2 || c.name == "re.^":
		r.Fail(c.at, "%s has the wrong number of counts", source.Show(c.name))
	}
	return r.tables[table].Repeat(r.as(regexSort, c.args[0]).expr[table], counts[0], counts[1])
}
