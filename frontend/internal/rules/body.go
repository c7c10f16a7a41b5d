package rules

import (
	"math/bits"
	"strings"

	"github.com/zpump/zpump/internal/syntax/source"
)

// Mark is an operator of rule bodies. One with no constant here is its usual character:
//
//	|        between alternatives
//	,        between the parts of a sequence, which need none
//	( )      a group        [ ]  an option        { }  any number of times
//	? * +    after an operand: an option, any number of times, at least once
//	-        between two sets of letters: their difference
//	~        before a set of tokens: any other token
type Mark byte

// The marks that have no character.
const (
	Atom    Mark = iota // no operator, but the token's Expr
	Times               // before an operand, which it repeats from the token's Min to Max times
	Counted             // the same after an operand
)

// Token is an operator or an atom of a rule's body. It is Text[At:End] of the rule's file.
type Token struct {
	Mark     Mark
	At, End  int
	Expr     *Expr
	Min, Max int
}

// Add parses a body and adds its alternatives to the rule. at is the place of the
// arrow or colon, which stands for a first alternative that is empty.
func (r *Rule) Add(at int, body []Token) {
	p := parser{Source: r.In, rest: body, last: at}
	for more := true; more; more = p.skip('|') {
		before := p.rest
		a := Alternative{Body: p.sequence(0)}
		a.At, a.Text = a.Body.At, p.spelling(before[:len(before)-len(p.rest)])
		if len(before) > len(p.rest) {
			a.At = before[0].At
		}
		r.Alternatives = append(r.Alternatives, a)
	}
	if len(p.rest) > 0 {
		p.Fail(p.rest[0].At, "this %s closes nothing", p.show(p.rest[0]))
	}
}

// parser reads one body by recursive descent. Its depths bound the height of the expression.
type parser struct {
	*source.Source
	rest []Token
	last int // the place of the token before rest
}

func (p *parser) next() Token {
	t := p.rest[0]
	p.rest, p.last = p.rest[1:], t.At
	p.Check(t.At, p.Meter.Tick())
	return t
}

func (p *parser) sees(marks string) bool {
	return len(p.rest) > 0 && strings.IndexByte(marks, byte(p.rest[0].Mark)) >= 0
}

func (p *parser) skip(mark Mark) bool {
	found := len(p.rest) > 0 && p.rest[0].Mark == mark
	if found {
		p.next()
	}
	return found
}

func (p *parser) atEnd() bool { return len(p.rest) == 0 || p.sees("|)]}") }

func (p *parser) show(t Token) string { return source.Show(p.Text[t.At:t.End]) }

// spelling returns tokens as the file has them, with a blank for whatever lies between two.
func (p *parser) spelling(tokens []Token) string {
	if len(tokens) == 0 {
		return "ε"
	}
	var out strings.Builder
	for i, t := range tokens {
		if i > 0 && t.At > tokens[i-1].End && tokens[i-1].Mark != '(' && t.Mark != ')' {
			out.WriteByte(' ')
		}
		out.WriteString(p.Text[t.At:t.End])
	}
	return out.String()
}

func (p *parser) sequence(depth int) *Expr {
	e := &Expr{At: p.last}
	for !p.atEnd() {
		if !p.skip(',') {
			e.Parts = append(e.Parts, p.difference(depth))
		}
	}
	return e.unwrapped()
}

func (p *parser) difference(depth int) *Expr {
	e := p.factor(depth)
	for ; p.skip('-'); depth++ {
		switch {
		case !p.atEnd() && !p.sees(","):
			e = &Expr{Kind: Except, At: p.last, Parts: []*Expr{e, nil}}
			e.Parts[1] = p.factor(depth + 1)
		case e.Kind == Repeat && e.Max == Unbounded: // ISO's {x}-, which takes the empty word away
			e.Min, e.NonEmpty = max(e.Min, 1), true
		default:
			p.Fail(p.last, `expected what to leave out after "-"`)
		}
	}
	return e
}

// factor reads an operand with the operators before and after it.
func (p *parser) factor(depth int) *Expr {
	p.Nest(p.last, depth)
	if p.atEnd() {
		p.Fail(p.last, "this operator has nothing after it")
	}
	if p.rest[0].Mark == Times {
		t := p.next()
		return p.counted(t, p.factor(depth+1))
	}
	e := p.operand(depth)
	for p.sees("?*+" + string(Counted)) {
		t := p.next()
		if t.Mark == Counted {
			depth++
			p.Nest(t.At, depth)
			e = p.counted(t, e)
			continue
		}
		least, most := 0, Unbounded
		switch t.Mark {
		case '?':
			most = 1
		case '+':
			least = 1
		}
		e = repeat(t.At, e, least, most)
	}
	return e
}

func (p *parser) counted(t Token, e *Expr) *Expr {
	if t.Max != Unbounded && t.Max < t.Min {
		p.Fail(t.At, "this repeat asks for at least %d and at most %d", t.Min, t.Max)
	}
	return &Expr{Kind: Repeat, At: t.At, Min: t.Min, Max: t.Max, Parts: []*Expr{e}}
}

// repeat is for bounds of 0, 1 and Unbounded. Two such repeats are one: (x+)? is x*.
func repeat(at int, e *Expr, least, most int) *Expr {
	if e.Kind != Repeat || e.NonEmpty || e.Min > 1 || e.Max != 1 && e.Max != Unbounded {
		return &Expr{Kind: Repeat, At: at, Min: least, Max: most, Parts: []*Expr{e}}
	}
	e.Min, e.Max = min(e.Min, least), min(e.Max, most)
	return e
}

func (p *parser) operand(depth int) *Expr {
	p.Nest(p.last, depth)
	switch t := p.next(); t.Mark {
	case Atom:
		return t.Expr
	case '(':
		return p.group(t, ')', depth)
	case '[':
		return repeat(t.At, p.group(t, ']', depth), 0, 1)
	case '{':
		return repeat(t.At, p.group(t, '}', depth), 0, Unbounded)
	case '~':
		if p.atEnd() {
			p.Fail(t.At, "this operator has nothing after it")
		}
		return &Expr{Kind: Except, At: t.At, Parts: []*Expr{{Kind: AnyToken, At: t.At}, p.operand(depth + 1)}}
	default:
		p.Fail(t.At, "the operator %s has nothing before it", p.show(t))
		return nil
	}
}

func (p *parser) group(open Token, closer Mark, depth int) *Expr {
	e := &Expr{Kind: Choice, At: open.At}
	for more := true; more; more = p.skip('|') {
		e.Parts = append(e.Parts, p.sequence(depth+1))
	}
	if !p.skip(closer) {
		p.Fail(open.At, "this %s has no closing %s", p.show(open), source.Show(string(rune(closer))))
	}
	return e.unwrapped()
}

// Bound returns the bound of a repeat that has these digits, or 0 if there are none.
func Bound(s *source.Source, at int, digits string) int {
	n, fits := s.Decimal(at, digits).Int64()
	if !fits || n > int64(s.Limits.Size) {
		s.Exceed(at, s.Limits.Size, "repetitions", "max-size")
	}
	return int(n)
}

// RepeatSize returns a number of symbols that the productions of a repeat with these bounds have at least.
func RepeatSize(least, most int) int {
	const unrolled = 4 // bits of the counts that need no doubling
	return 2 * max(0, bits.Len(uint(max(least, most)))-unrolled)
}
