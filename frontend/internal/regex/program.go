package regex

import (
	"regexp/syntax"
	"slices"
	"strconv"

	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/pattern"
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

// program turns what regexp/syntax compiles into an NFA for whole-word matches, with a state for each instruction.
// Stored certificates and instances depend on the numbering of these states.
type program struct {
	*reader
	prog    *syntax.Prog
	asserts bool // the program has assertions, so positions must remember the character before
	numbers map[position]ir.State
	todo    []position // by state
}

// readProgram reads a pattern that regexp/syntax has parsed.
func (r *reader) readProgram(re *syntax.Regexp) {
	r.Grow(source.Nowhere, expandedSize(re), "parts of a regular expression")
	prog, err := syntax.Compile(re.Simplify())
	r.Check(source.Nowhere, err)
	p := &program{reader: r, prog: prog, numbers: map[position]ir.State{}}
	p.asserts = slices.ContainsFunc(prog.Inst, func(i syntax.Inst) bool { return i.Op == syntax.InstEmptyWidth })
	r.Model.Kind, r.Automaton.Start = ir.KindNFA, p.stateAt(position{pc: uint32(prog.Start), after: anyNeighbour})
	for q := 0; q < len(p.todo); q++ {
		p.expand(ir.State(q), p.todo[q])
	}
	r.EndAutomaton()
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

func (r *program) stateAt(p position) ir.State {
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
func (r *program) expand(q ir.State, p position) {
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
func (r *program) read(q ir.State, p position, inst *syntax.Inst) {
	step := func(c charset.Set, n neighbour) {
		if c != nil {
			to := r.stateAt(position{inst.Out, n, anyNeighbour})
			r.AddRule(source.Nowhere, ir.Rule{From: q, To: to, Word: []ir.Letter{r.Labels.Class(c)}, Line: 1})
		}
	}
	c := r.inAlphabet(pattern.Chars(inst.Rune, syntax.Flags(inst.Arg)))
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
