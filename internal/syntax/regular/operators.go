package regular

import (
	"slices"

	"github.com/zpump/zpump/internal/syntax/charset"
)

// Chars matches one character of the set.
func (t *Table) Chars(set charset.Set) Expr {
	return t.chars(t.labels.of(set.Intersect(t.labels.sets[everyChar])))
}

func (t *Table) chars(l label) Expr {
	if l == noChar {
		return None
	}
	return t.intern(shape{op: opChars, lo: int32(l)})
}

// Word matches these characters in a row.
func (t *Table) Word(word []rune) Expr {
	e := Empty
	for _, r := range slices.Backward(word) {
		e = t.concat(t.Chars(charset.Span(r, r)), e)
	}
	return e
}

// Concat matches the parts in a row.
func (t *Table) Concat(parts ...Expr) Expr {
	e := Empty
	for _, part := range slices.Backward(parts) {
		e = t.concat(part, e)
	}
	return e
}

// split returns the first factor of e, and the rest.
func (t *Table) split(e Expr) (first, rest Expr) {
	if n := &t.nodes[e]; n.op == opConcat {
		return n.a, n.b
	}
	return e, Empty
}

func (t *Table) concat(a, b Expr) Expr {
	switch {
	case a == None || b == None:
		return None
	case a == Empty:
		return b
	case b == Empty:
		return a
	case t.nodes[a].op == opConcat:
		var factors []Expr
		for a != Empty {
			var first Expr
			first, a = t.split(a)
			factors = append(factors, first)
		}
		t.spend(len(factors) / 8)
		return t.Concat(append(factors, b)...)
	}
	second, rest := t.split(b)
	switch x, y := &t.nodes[a], &t.nodes[second]; {
	case a == All && y.plain() && y.nullable:
		return t.concat(All, rest)
	case second == All && x.plain() && x.nullable:
		return b
	case x.op == opAhead && y.op == opAhead:
		return t.concat(t.Ahead(t.And(x.a, y.a)), rest)
	}
	return t.intern(shape{op: opConcat, a: a, b: b})
}

// Repeat matches e from lo to hi times. Both are at most Unbounded, and only hi may be that.
func (t *Table) Repeat(e Expr, lo, hi int) Expr {
	n := &t.nodes[e]
	switch {
	case lo > hi || e == None && lo > 0:
		return None
	case hi == 0 || e == None || e == Empty:
		return Empty
	case n.op == opRepeat && n.lo == 0 && n.hi == Unbounded, hi == 1 && (lo == 1 || n.plain() && n.nullable):
		return e
	case n.op == opRepeat && n.lo <= 1 && lo <= 1 && hi == Unbounded:
		return t.Repeat(n.a, lo*int(n.lo), hi)
	case n.plain() && n.nullable:
		lo = 0
	}
	return t.intern(shape{op: opRepeat, a: e, lo: int32(lo), hi: int32(hi)})
}

// Or matches what any of the operands matches.
func (t *Table) Or(operands ...Expr) Expr {
	var room [16]Expr
	var sets []label
	args := room[:0]
	for _, e := range operands {
		if n := &t.nodes[e]; n.op == opOr {
			args = append(args, n.args...)
		} else {
			args = append(args, e)
		}
	}
	args = slices.DeleteFunc(args, func(e Expr) bool {
		if t.nodes[e].op == opChars {
			sets = append(sets, label(t.nodes[e].lo))
		}
		return t.nodes[e].op == opChars
	})
	if sets != nil {
		args = append(args, t.chars(t.labels.join(sets)))
	}
	if args = sorted(args); has(args, All) || t.hasOpposites(args) {
		return All
	}
	kept := make([]Expr, 0, 16)
	for _, e := range args {
		if !has(args, t.nodes[e].tail) {
			kept = append(kept, e)
		}
	}
	return t.list(opOr, kept, None)
}

// And matches what all of the operands match. An operand with a look-around must reach the end of the word.
func (t *Table) And(operands ...Expr) Expr {
	var room [16]Expr
	args, least, most := room[:0], int32(0), int32(Unbounded)
	for _, e := range operands {
		e = t.atEnd(e)
		n := &t.nodes[e]
		if least, most = max(least, n.least), min(most, n.most); least > most {
			return None
		}
		if n.op == opAnd {
			args = append(args, n.args...)
		} else if e != All {
			args = append(args, e)
		}
	}
	if args = sorted(args); t.hasOpposites(args) {
		return None
	}
	e := t.list(opAnd, args, All)
	if n := &t.nodes[e]; most == 0 && !n.behind {
		return truth(n.nullable, Empty)
	}
	return e
}

// Not matches what e does not. If e has a look-around, it must reach the end of the word.
func (t *Table) Not(e Expr) Expr {
	e = t.atEnd(e)
	switch n := t.nodes[e]; {
	case e == None:
		return All
	case e == All:
		return None
	case n.op == opNot:
		return n.a
	case n.op == opAnd: // then no product is determinised
		either := make([]Expr, len(n.args))
		for i, arg := range n.args {
			either[i] = t.Not(arg)
		}
		return t.Or(either...)
	}
	return t.intern(shape{op: opNot, a: e})
}

// Ahead matches the empty word where all the rest of the word matches e.
func (t *Table) Ahead(e Expr) Expr {
	if e = t.atEnd(e); e == None || e == All {
		return truth(e == All, Empty)
	}
	return t.intern(shape{op: opAhead, a: e})
}

// Behind matches the empty word where all of the word so far matches e. Call it before anything is asked of the table.
func (t *Table) Behind(e Expr) Expr {
	i := slices.Index(t.behinds, e)
	if i < 0 {
		i, t.behinds = len(t.behinds), append(t.behinds, e)
	}
	return t.intern(shape{op: opBehind, lo: int32(i)})
}

// atEnd simplifies an expression that reaches the end of the word: there, a look-ahead in front is an intersection.
func (t *Table) atEnd(e Expr) Expr {
	if !t.nodes[e].looks {
		return e
	}
	if first, rest := t.split(e); t.nodes[first].op == opAhead {
		return t.And(t.nodes[first].a, rest)
	}
	return e
}

// truth returns e if a condition holds, and otherwise None.
func truth(holds bool, e Expr) Expr {
	if holds {
		return e
	}
	return None
}

func sorted(list []Expr) []Expr {
	slices.Sort(list)
	return slices.Compact(list)
}

func has(sorted []Expr, e Expr) bool {
	_, ok := slices.BinarySearch(sorted, e)
	return ok
}

func (t *Table) hasOpposites(args []Expr) bool {
	return slices.ContainsFunc(args, func(e Expr) bool { return t.nodes[e].op == opNot && has(args, t.nodes[e].a) })
}

func (t *Table) list(op operator, args []Expr, neutral Expr) Expr {
	switch len(args) {
	case 0:
		return neutral
	case 1:
		return args[0]
	}
	return t.internList(op, args)
}
