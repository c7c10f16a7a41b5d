// Package regex reads one regular expression, as an NFA of the words that it
// matches whole.
package regex

import (
	"errors"
	"path/filepath"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// neighbour is all that ^, $ and \b see of the character on one side of a position.
type neighbour uint8

const (
	noChar neighbour = iota // the start or the end of the word
	newline
	wordChar
	otherChar
	neighbours // their number

	anyNeighbour = 1<<neighbours - 1 // the set of all
)

func (n neighbour) example() rune { return [...]rune{-1, '\n', 'a', ' '}[n] }

func (n neighbour) chars() charset.Set {
	word := charset.Set{{Lo: '0', Hi: '9'}, {Lo: 'A', Hi: 'Z'}, {Lo: '_', Hi: '_'}, {Lo: 'a', Hi: 'z'}}
	switch n {
	case newline:
		return charset.Span('\n', '\n')
	case wordChar:
		return word
	}
	return append(charset.Span('\n', '\n'), word...).Complement()
}

// position is a state of the automaton: an instruction, and what assertions know or demand around it.
type position struct {
	pc     uint32
	before neighbour
	after  uint8 // the set of neighbours that may come next
}

// reader turns the program that regexp/syntax compiles into an NFA for whole-word matches.
type reader struct {
	*build.Builder
	prog     *syntax.Prog
	asserts  bool // the program has assertions, so positions must remember the character before
	numbers  map[position]ir.State
	todo     []position  // by state
	warned   bool        // of a character outside the given alphabet
	universe charset.Set // what a class can match at most
}

// Read reads the pattern in the builder's text.
func Read(b *build.Builder) {
	r := &reader{Builder: b, prog: compile(b), numbers: map[position]ir.State{}}
	b.Model.Kind = ir.KindNFA
	r.asserts = slices.ContainsFunc(r.prog.Inst, func(i syntax.Inst) bool { return i.Op == syntax.InstEmptyWidth })
	r.universe = charset.Span(0xD800, 0xDFFF).Complement() // no string holds a surrogate
	if b.Labels.Closed {
		for label, name := range b.Labels.Names.List {
			if b.Labels.CharsOf(ir.Letter(label)) == nil {
				b.Fail(source.Nowhere, "the letters of a regular expression are characters, and %s in the given alphabet is not one", source.Show(name))
			}
		}
		r.universe = r.universe.Intersect(b.Labels.DeclaredChars())
	}
	b.Automaton.Start = r.stateAt(position{pc: uint32(r.prog.Start), after: anyNeighbour})
	for q := 0; q < len(r.todo); q++ {
		r.expand(ir.State(q), r.todo[q])
	}
	b.EndAutomaton()
}

func compile(b *build.Builder) *syntax.Prog {
	pattern := strings.TrimRight(b.Text, "\n")
	if pattern != b.Text && !strings.EqualFold(filepath.Ext(b.File), ".regex") {
		b.Warn(len(pattern), `the line end is not part of the pattern; write \n to match one`)
	}
	if at := strings.IndexByte(pattern, '\n'); at >= 0 {
		b.Fail(at, `a pattern has one line; write \n to match a line end`)
	}
	// regexp/syntax cannot be cancelled, and takes some hundred bytes for each byte of a pattern.
	b.Grow(source.Nowhere, 64*len(pattern), "parts of a regular expression")
	re, err := syntax.Parse(pattern, syntax.Perl)
	if bad, ok := errors.AsType[*syntax.Error](err); ok {
		b.Fail(max(0, strings.Index(pattern, bad.Expr)), "%s: %s", bad.Code, source.Show(bad.Expr))
	}
	b.Check(source.Nowhere, err)
	b.Grow(source.Nowhere, 8*expandedSize(re), "parts of a regular expression")
	prog, err := syntax.Compile(re.Simplify())
	b.Check(source.Nowhere, err)
	return prog
}

// expandedSize counts the parts of re with its repeats written out. The parser has bounded both that and the depth.
func expandedSize(re *syntax.Regexp) int {
	size := 1
	if re.Op == syntax.OpLiteral {
		size = len(re.Rune)
	}
	for _, sub := range re.Sub {
		size += expandedSize(sub)
	}
	if re.Op == syntax.OpRepeat {
		size *= max(re.Min, re.Max, 1)
	}
	return size
}

func (r *reader) stateAt(p position) ir.State {
	for inst := &r.prog.Inst[p.pc]; inst.Op == syntax.InstNop || inst.Op == syntax.InstCapture; inst = &r.prog.Inst[p.pc] {
		p.pc = inst.Out
	}
	q, ok := r.numbers[p]
	if !ok {
		q = r.States.Of("q" + strconv.Itoa(len(r.todo)))
		r.numbers[p], r.todo = q, append(r.todo, p)
	}
	return q
}

// expand adds the rules that leave q.
func (r *reader) expand(q ir.State, p position) {
	silent := func(pc uint32, after uint8) {
		r.AddRule(source.Nowhere, ir.Rule{From: q, To: r.stateAt(position{pc, p.before, after}), Line: 1})
	}
	switch inst := &r.prog.Inst[p.pc]; inst.Op {
	case syntax.InstFail:
	case syntax.InstMatch:
		if p.after&(1<<noChar) != 0 {
			r.Automaton.Final = append(r.Automaton.Final, q)
		}
	case syntax.InstAlt, syntax.InstAltMatch:
		silent(inst.Out, p.after)
		silent(inst.Arg, p.after)
	case syntax.InstEmptyWidth:
		after := p.after
		for n := range neighbours {
			if !inst.MatchEmptyWidth(p.before.example(), n.example()) {
				after &^= 1 << n
			}
		}
		if after != 0 {
			silent(inst.Out, after)
		}
	default:
		r.read(q, p, inst)
	}
}

// read adds the rules for an instruction that matches one character.
func (r *reader) read(q ir.State, p position, inst *syntax.Inst) {
	step := func(c charset.Set, n neighbour) {
		if c != nil {
			to := r.stateAt(position{inst.Out, n, anyNeighbour})
			r.AddRule(source.Nowhere, ir.Rule{From: q, To: to, Word: []ir.Letter{r.Labels.Class(c)}, Line: 1})
		}
	}
	written := instChars(inst)
	c := written.Intersect(r.universe)
	if c == nil && len(written) > 0 && r.Labels.Closed && !r.warned {
		r.warned = true
		r.Warn(source.Nowhere, "the pattern has %s, which is not in the given alphabet", source.Show(text.Char(written.Plainest())))
	}
	if !r.asserts {
		step(c, noChar)
		return
	}
	if c != nil {
		r.Labels.Class(c) // the alphabet has these characters even where assertions rule them out
	}
	for n := newline; n < neighbours; n++ {
		if p.after&(1<<n) != 0 {
			step(c.Intersect(n.chars()), n)
		}
	}
}

func instChars(inst *syntax.Inst) charset.Set {
	var ranges []ir.Range
	if len(inst.Rune) != 1 {
		for pair := range slices.Chunk(inst.Rune, 2) {
			ranges = append(ranges, ir.Range{Lo: pair[0], Hi: pair[1]})
		}
		return charset.Union(ranges)
	}
	first := inst.Rune[0]
	ranges = charset.Span(first, first)
	if syntax.Flags(inst.Arg)&syntax.FoldCase != 0 {
		for c := unicode.SimpleFold(first); c != first; c = unicode.SimpleFold(c) {
			ranges = append(ranges, ir.Range{Lo: c, Hi: c})
		}
	}
	return charset.Union(ranges)
}
