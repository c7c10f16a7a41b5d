package regular

import (
	"cmp"
	"math"
	"slices"

	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
)

// move says that after a character of the label, what is left to match may be to.
type move struct {
	label label
	to    Expr
}

// derivatives is the part of a table that remembers moves.
type derivatives struct {
	known   [][]move // by expression, if that has no look-behind; nil until they are asked for
	inPast  map[state][]move
	history history

	listed   int // operands of all the Ands and Ors
	stored   int // moves
	effort   int // steps so far
	deadline int // of effort; see within
	depth    int // of the calls of derive
}

// nodesPerLevel is how many levels of an expression count as one against the limit on nesting.
const nodesPerLevel = 32

func newDerivatives() derivatives {
	return derivatives{inPast: map[state][]move{}, deadline: math.MaxInt}
}

// overBudget is the panic that within recovers.
type overBudget struct{}

func (t *Table) spend(steps int) {
	if t.effort += steps; t.effort > t.deadline {
		panic(overBudget{})
	}
	t.source.Check(source.Nowhere, t.source.Meter.Tick())
}

// within runs work, unless it takes more than so many steps. The table keeps what it has learnt in either case.
func (t *Table) within(steps int, work func()) (done bool) {
	t.deadline = t.effort + steps
	defer func() {
		t.deadline = math.MaxInt
		if r := recover(); r != nil && r != (overBudget{}) {
			panic(r)
		}
	}()
	work()
	return true
}

// moves returns the partial derivatives of e after some past, with one move for each target.
func (t *Table) moves(e Expr, p past) []move {
	if t.nodes[e].behind {
		moves, ok := t.inPast[state{e, p}]
		if !ok {
			moves = t.tidy(t.derive(e, p))
			t.inPast[state{e, p}] = moves
		}
		return moves
	}
	if int(e) >= len(t.known) {
		t.known = source.Reserve(t.source, source.Nowhere, t.known, cap(t.nodes)-len(t.known))[:cap(t.nodes)]
	}
	if t.known[e] == nil {
		moves := t.tidy(t.derive(e, p))
		t.known[e] = moves
	}
	return t.known[e]
}

func (t *Table) derive(e Expr, p past) (moves []move) {
	// Definitions can nest an expression far deeper than its text is, and the stack has an end.
	t.depth++
	defer func() { t.depth-- }()
	t.source.Nest(source.Nowhere, t.depth/nodesPerLevel)
	switch n := t.nodes[e]; n.op {
	case opChars:
		moves = []move{{label(n.lo), Empty}}
	case opConcat:
		for guard := All; guard != None && e != Empty; {
			var first Expr
			first, e = t.split(e)
			moves = t.appendFollowed(moves, guard, t.moves(first, p), e, p)
			guard = t.both(guard, t.skip(first, p))
		}
	case opRepeat:
		lo := int(n.lo)
		moves = t.appendFollowed(nil, All, t.moves(n.a, p), t.Repeat(n.a, max(lo-1, 0), fewer(n.hi, 1)), p)
		if guard := t.skip(n.a, p); guard != None && lo > 1 { // the rounds that are due may be empty ones, here
			moves = t.appendFollowed(moves, guard, t.moves(n.a, p), t.Repeat(n.a, 0, fewer(n.hi, 2)), p)
		}
	case opOr:
		for _, arg := range n.args {
			moves = append(moves, t.moves(arg, p)...)
		}
	case opAnd:
		moves = t.appendJoint(nil, n.args, everyChar, make([]Expr, 0, len(n.args)), p)
	case opNot:
		t.determinise(func(l label, targets []Expr) { moves = append(moves, move{l, t.Not(targets[0])}) }, t.moves(n.a, p))
	}
	return moves
}

// fewer returns the upper count of a repeat after some rounds.
func fewer(hi, rounds int32) int {
	if hi == Unbounded {
		return Unbounded
	}
	return int(hi - rounds)
}

// appendFollowed appends the moves with rest after their targets, for the words that match guard too.
func (t *Table) appendFollowed(out []move, guard Expr, moves []move, rest Expr, p past) []move {
	t.spend(len(moves))
	for _, m := range moves {
		to := t.concat(m.to, rest)
		if guard == All {
			out = append(out, move{m.label, to})
			continue
		}
		for _, g := range t.moves(guard, p) {
			if l := t.labels.meet(m.label, g.label); l != noChar {
				t.spend(1)
				out = append(out, move{l, t.concat(t.Ahead(g.to), to)})
			}
		}
	}
	t.source.Grow(source.Nowhere, len(out), "transitions")
	return out
}

// appendJoint appends the moves that the operands can make together within l, after others have moved to targets.
func (t *Table) appendJoint(out []move, operands []Expr, l label, targets []Expr, p past) []move {
	if t.spend(1); len(operands) == 0 {
		t.source.Grow(source.Nowhere, len(out), "transitions")
		return append(out, move{l, t.And(targets...)})
	}
	for _, m := range t.moves(operands[0], p) {
		if shared := t.labels.meet(l, m.label); shared != noChar {
			out = t.appendJoint(out, operands[1:], shared, append(targets, m.to), p)
		}
	}
	return out
}

// determinise visits labels that partition all characters, each with the union of its targets in each list of moves.
func (t *Table) determinise(visit func(l label, targets []Expr), lists ...[]move) {
	distinct := []label{everyChar}
	for _, moves := range lists {
		for _, m := range moves {
			distinct = append(distinct, m.label)
		}
	}
	slices.Sort(distinct)
	distinct = slices.Compact(distinct)
	sets := make([]charset.Set, len(distinct))
	for i, l := range distinct {
		sets[i] = t.labels.sets[l]
	}
	partition, err := charset.Split(t.source.Meter, sets)
	t.source.Check(source.Nowhere, err)
	reached := make([][]Expr, len(partition.Blocks)*len(lists))
	for i, moves := range lists {
		for _, m := range moves {
			at, _ := slices.BinarySearch(distinct, m.label)
			t.spend(len(partition.Of[at]))
			for _, block := range partition.Of[at] {
				cell := &reached[int(block)*len(lists)+i]
				*cell = append(*cell, m.to)
			}
		}
	}
	for block, set := range partition.Blocks {
		targets := make([]Expr, len(lists))
		for i := range lists {
			targets[i] = t.Or(reached[block*len(lists)+i]...)
		}
		visit(t.labels.of(set), targets)
	}
}

// tidy merges the moves that have the same target, and drops a character from a move
// if it also leads to a target that plainly contains this one. The result is not nil.
func (t *Table) tidy(moves []move) []move {
	slices.SortFunc(moves, func(a, b move) int { return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.label, b.label)) })
	merged := make([]move, 0, len(moves))
	var run []label
	for i, m := range moves {
		if run = append(run, m.label); i+1 < len(moves) && moves[i+1].to == m.to {
			continue
		}
		m.label, run = t.labels.join(slices.Compact(run)), run[:0]
		for _, wider := range [...]Expr{All, t.nodes[m.to].tail} { // older than m.to, so merged already
			if at, ok := slices.BinarySearchFunc(merged, wider, func(m move, e Expr) int { return cmp.Compare(m.to, e) }); ok {
				m.label = t.labels.minus(m.label, merged[at].label)
			}
		}
		if m.to != None && m.label != noChar {
			merged = append(merged, m)
		}
	}
	t.spend(1 + len(moves))
	t.stored += len(merged)
	t.source.Grow(source.Nowhere, t.stored/2, "transitions")
	return merged
}

// both is And with a quick way for the usual operands.
func (t *Table) both(a, b Expr) Expr {
	if a == All {
		return b
	}
	return t.And(a, b)
}

// skip returns what the rest of the word must match for e to match the empty word here.
func (t *Table) skip(e Expr, p past) Expr {
	n := t.nodes[e]
	switch {
	case n.least > 0:
		return None
	case !n.looks:
		return truth(t.accepts(e, p), All)
	case n.op == opAhead:
		return n.a
	case n.op == opBehind:
		return t.skip(t.pending(p)[n.lo], p)
	case n.op == opRepeat && n.lo == 0:
		return All
	case n.op == opRepeat:
		return t.skip(n.a, p)
	case n.op == opOr:
		either := make([]Expr, len(n.args))
		for i, arg := range n.args {
			either[i] = t.skip(arg, p)
		}
		return t.Or(either...)
	}
	guard := All
	for e != Empty && guard != None {
		var first Expr
		first, e = t.split(e)
		t.spend(1)
		guard = t.both(guard, t.skip(first, p))
	}
	return guard
}

// accepts reports whether e matches the empty word at the end of a word.
func (t *Table) accepts(e Expr, p past) bool {
	n := &t.nodes[e]
	if !n.behind || n.least > 0 {
		return n.nullable && n.least == 0
	}
	t.spend(1)
	switch n.op {
	case opBehind:
		return t.accepts(t.pending(p)[n.lo], p)
	case opNot:
		return !t.accepts(n.a, p)
	case opOr, opAnd:
		wanted := n.op == opOr
		return slices.ContainsFunc(n.args, func(arg Expr) bool { return t.accepts(arg, p) == wanted }) == wanted
	case opConcat:
		for first := Empty; t.accepts(first, p); first, e = t.split(e) {
			if e == Empty {
				return true
			}
		}
		return false
	}
	return n.op == opRepeat && n.lo == 0 || t.accepts(n.a, p)
}
