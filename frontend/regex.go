package frontend

import (
	"errors"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/text"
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

func (n neighbour) chars() chars {
	word := chars{{Lo: '0', Hi: '9'}, {Lo: 'A', Hi: 'Z'}, {Lo: '_', Hi: '_'}, {Lo: 'a', Hi: 'z'}}
	switch n {
	case newline:
		return span('\n', '\n')
	case wordChar:
		return word
	}
	return append(span('\n', '\n'), word...).complement()
}

// position is a state of the automaton: an instruction, and what assertions know or demand around it.
type position struct {
	pc     uint32
	before neighbour
	after  uint8 // the set of neighbours that may come next
}

// regexReader turns the program that regexp/syntax compiles into an NFA for whole-word matches.
type regexReader struct {
	*builder
	prog     *syntax.Prog
	asserts  bool // the program has assertions, so positions must remember the character before
	numbers  map[position]ir.State
	todo     []position // by state
	warned   bool       // of a character outside the given alphabet
	universe chars      // what a class can match at most
}

func readRegex(b *builder) {
	r := &regexReader{builder: b, prog: b.compileRegex(), numbers: map[position]ir.State{}}
	b.model.Kind = ir.KindNFA
	r.asserts = slices.ContainsFunc(r.prog.Inst, func(i syntax.Inst) bool { return i.Op == syntax.InstEmptyWidth })
	r.universe = span(0xD800, 0xDFFF).complement() // no string holds a surrogate
	if b.labels.closed {
		for label, name := range b.labels.names.list {
			if b.labels.charsOf(ir.Letter(label)) == nil {
				b.fail(nowhere, "the letters of a regular expression are characters, and %s in the given alphabet is not one", show(name))
			}
		}
		r.universe = r.universe.intersect(b.labels.declaredChars())
	}
	b.automaton.Start = r.stateAt(position{pc: uint32(r.prog.Start), after: anyNeighbour})
	for q := 0; q < len(r.todo); q++ {
		r.expand(ir.State(q), r.todo[q])
	}
	b.endAutomaton()
}

func (b *builder) compileRegex() *syntax.Prog {
	pattern := strings.TrimRight(b.text, "\n")
	if format, _ := FormatOf(b.name); pattern != b.text && format != Regex {
		b.warn(len(pattern), `the line end is not part of the pattern; write \n to match one`)
	}
	if at := strings.IndexByte(pattern, '\n'); at >= 0 {
		b.fail(at, `a pattern has one line; write \n to match a line end`)
	}
	// regexp/syntax cannot be cancelled, and takes some hundred bytes for each byte of a pattern.
	b.grow(nowhere, 64*len(pattern), "parts of a regular expression")
	re, err := syntax.Parse(pattern, syntax.Perl)
	if bad, ok := errors.AsType[*syntax.Error](err); ok {
		b.fail(max(0, strings.Index(pattern, bad.Expr)), "%s: %s", bad.Code, show(bad.Expr))
	}
	b.check(nowhere, err)
	b.grow(nowhere, 8*expandedSize(re), "parts of a regular expression")
	prog, err := syntax.Compile(re.Simplify())
	b.check(nowhere, err)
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

func (r *regexReader) stateAt(p position) ir.State {
	for inst := &r.prog.Inst[p.pc]; inst.Op == syntax.InstNop || inst.Op == syntax.InstCapture; inst = &r.prog.Inst[p.pc] {
		p.pc = inst.Out
	}
	q, ok := r.numbers[p]
	if !ok {
		q = r.states.of("q" + strconv.Itoa(len(r.todo)))
		r.numbers[p], r.todo = q, append(r.todo, p)
	}
	return q
}

// expand adds the rules that leave q.
func (r *regexReader) expand(q ir.State, p position) {
	silent := func(pc uint32, after uint8) {
		r.addRule(nowhere, ir.Rule{From: q, To: r.stateAt(position{pc, p.before, after}), Line: 1})
	}
	switch inst := &r.prog.Inst[p.pc]; inst.Op {
	case syntax.InstFail:
	case syntax.InstMatch:
		if p.after&(1<<noChar) != 0 {
			r.automaton.Final = append(r.automaton.Final, q)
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
func (r *regexReader) read(q ir.State, p position, inst *syntax.Inst) {
	step := func(c chars, n neighbour) {
		if c != nil {
			to := r.stateAt(position{inst.Out, n, anyNeighbour})
			r.addRule(nowhere, ir.Rule{From: q, To: to, Word: []ir.Letter{r.labels.class(c)}, Line: 1})
		}
	}
	written := instChars(inst)
	c := written.intersect(r.universe)
	if c == nil && len(written) > 0 && r.labels.closed && !r.warned {
		r.warned = true
		r.warn(nowhere, "the pattern has %s, which is not in the given alphabet", show(text.Char(written.plainest())))
	}
	if !r.asserts {
		step(c, noChar)
		return
	}
	if c != nil {
		r.labels.class(c) // the alphabet has these characters even where assertions rule them out
	}
	for n := newline; n < neighbours; n++ {
		if p.after&(1<<n) != 0 {
			step(c.intersect(n.chars()), n)
		}
	}
}

func instChars(inst *syntax.Inst) chars {
	var ranges []ir.Range
	if len(inst.Rune) != 1 {
		for pair := range slices.Chunk(inst.Rune, 2) {
			ranges = append(ranges, ir.Range{Lo: pair[0], Hi: pair[1]})
		}
		return union(ranges)
	}
	first := inst.Rune[0]
	ranges = span(first, first)
	if syntax.Flags(inst.Arg)&syntax.FoldCase != 0 {
		for c := unicode.SimpleFold(first); c != first; c = unicode.SimpleFold(c) {
			ranges = append(ranges, ir.Range{Lo: c, Hi: c})
		}
	}
	return union(ranges)
}
