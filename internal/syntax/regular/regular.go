// Package regular has regular expressions over ranges of characters, with intersection, complement,
// counted repeats and look-around. Expressions go in through the methods of a [Table], and automata come out.
//
//	t := regular.NewTable(s, charset.Span('a', 'z'))
//	nfa := t.Automaton(t.And(t.Repeat(regular.Any, 2, 8), t.Not(t.Word([]rune("no")))))
//
// The states are Antimirov's partial derivatives, so only a complement or a look-behind is
// determinised, and only as far as it is reached. Limits end the reading of the table's source.
package regular

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
)

// Expr is an expression of a Table. Expressions that simplify to the same form are equal.
type Expr int32

// The expressions that every table has.
const (
	None  Expr = iota // no word
	Empty             // the empty word
	Any               // any one character
	All               // every word
)

// Unbounded is the upper count of a repeat that has none.
const Unbounded = math.MaxInt32

type operator uint8

const (
	opEmpty  operator = iota
	opChars           // a character of the label in lo
	opConcat          // a, which is no concatenation, then b
	opRepeat          // a, from lo to hi times
	opOr              // one of args; None has no args
	opAnd             // all of args
	opNot             // not a
	opAhead           // the empty word, where the rest of the word is in a
	opBehind          // the empty word, where the word so far is in Table.behinds[lo]
)

// shape identifies a node that has no args.
type shape struct {
	a, b   Expr
	lo, hi int32
	op     operator
}

type node struct {
	shape
	// written is the characters on the longest way through it, with its repeats written out. It stops at Unbounded.
	written int32
	args    []Expr // sorted

	// No word is shorter than least or longer than most. Both stop at Unbounded.
	least, most int32
	// tail is the longest proper suffix of a concatenation that starts with All, or None. It contains the whole.
	tail     Expr
	nullable bool // matches the empty word at the end of a word; of no use if behind is set
	// Whether it has a look-ahead or a look-behind anywhere, and whether it has one that is not below an And or a Not.
	ahead, behind, looks bool
}

// plain reports whether a match does not depend on what surrounds it.
func (n *node) plain() bool { return !n.looks && !n.behind }

// Table holds expressions over some characters, and their derivatives as far as they are known.
type Table struct {
	source *source.Source
	labels labels
	nodes  []node
	shapes map[shape]Expr
	lists  map[string]Expr // the nodes with args
	key    []byte

	behinds []Expr
	derivatives
}

// NewTable returns a table whose words are made of the given characters, of which there may be none.
func NewTable(s *source.Source, universe charset.Set) *Table {
	t := &Table{source: s, labels: newLabels(universe), shapes: map[shape]Expr{}, lists: map[string]Expr{}, derivatives: newDerivatives()}
	t.add(node{shape: shape{op: opOr}, least: Unbounded})
	t.intern(shape{op: opEmpty})
	t.intern(shape{op: opChars, lo: int32(everyChar)})
	t.intern(shape{op: opRepeat, a: Any, hi: Unbounded})
	return t
}

func (t *Table) add(n node) Expr {
	t.source.Grow(source.Nowhere, len(t.nodes), "parts of regular expressions")
	if len(t.nodes) == cap(t.nodes) { // append would grow by quarters, and on small inputs fresh memory is most of the cost
		t.nodes = source.Reserve(t.source, source.Nowhere, t.nodes, max(len(t.nodes), 64))
	}
	t.nodes = append(t.nodes, n)
	return Expr(len(t.nodes) - 1)
}

func saturate(n int64) int32 { return int32(min(n, Unbounded)) }

func (t *Table) intern(s shape) Expr {
	if e, ok := t.shapes[s]; ok {
		return e
	}
	a, b := &t.nodes[s.a], &t.nodes[s.b] // None, where there is no operand
	n := node{shape: s, written: saturate(int64(a.written) + int64(b.written)), looks: a.looks || b.looks, ahead: a.ahead || b.ahead, behind: a.behind || b.behind}
	switch s.op {
	case opEmpty:
		n.nullable = true
	case opChars:
		n.least, n.most, n.written = 1, 1, 1
	case opConcat:
		n.least, n.most = saturate(int64(a.least)+int64(b.least)), saturate(int64(a.most)+int64(b.most))
		if n.nullable, n.tail = a.nullable && b.nullable, b.tail; t.startsWithAll(s.b) {
			n.tail = s.b
		}
	case opRepeat:
		n.least, n.most = saturate(int64(a.least)*int64(s.lo)), saturate(int64(a.most)*int64(s.hi))
		n.nullable = s.lo == 0 || a.nullable
		rounds := s.hi
		if rounds == Unbounded {
			rounds = max(s.lo, 1)
		}
		n.written = saturate(int64(a.written) * int64(rounds))
	case opNot:
		if n.most, n.nullable, n.looks = Unbounded, !a.nullable, false; a.nullable && !a.behind {
			n.least = 1
		}
	case opAhead:
		n.nullable, n.looks, n.ahead = a.nullable, true, true
	case opBehind:
		n.looks, n.behind, n.written = true, true, t.nodes[t.behinds[s.lo]].written
	}
	e := t.add(n)
	t.shapes[s] = e
	return e
}

func (t *Table) startsWithAll(e Expr) bool {
	return e == All || t.nodes[e].op == opConcat && t.nodes[e].a == All
}

// internList is intern for an Or or an And of two or more sorted operands. It copies them.
func (t *Table) internList(op operator, args []Expr) Expr {
	t.key = appendKey(append(t.key[:0], byte(op)), args)
	if e, ok := t.lists[string(t.key)]; ok {
		return e
	}
	first := &t.nodes[args[0]]
	n := node{shape: shape{op: op}, args: slices.Clone(args), least: first.least, most: first.most, nullable: first.nullable}
	for _, arg := range args {
		a := &t.nodes[arg]
		n.written = max(n.written, a.written)
		if n.ahead, n.behind = n.ahead || a.ahead, n.behind || a.behind; op == opOr {
			n.least, n.most, n.nullable, n.looks = min(n.least, a.least), max(n.most, a.most), n.nullable || a.nullable, n.looks || a.looks
		} else {
			n.least, n.most, n.nullable = max(n.least, a.least), min(n.most, a.most), n.nullable && a.nullable
		}
	}
	t.listed += len(args)
	t.source.Grow(source.Nowhere, t.listed/16, "parts of regular expressions")
	e := t.add(n)
	t.lists[string(t.key)] = e
	return e
}

func appendKey(key []byte, list []Expr) []byte {
	for _, e := range list {
		key = binary.LittleEndian.AppendUint32(key, uint32(e))
	}
	return key
}
