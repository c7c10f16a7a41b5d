// Package gbnf reads the grammars with which llama.cpp constrains a model's output. Their letters are characters.
package gbnf

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

const (
	root  = "root" // the start of every grammar
	arrow = "::="
)

type reader struct {
	*source.Source
	pos      int
	depth    int  // of the parentheses that are open
	symbols  int  // in all rules so far
	counting bool // nothing is kept
}

// Read reads a list of GBNF rules.
func Read(b *build.Builder) {
	if len(b.Text) > b.Limits.Size {
		(&reader{Source: b.Source, counting: true}).countSymbols()
	}
	r, g := &reader{Source: b.Source}, &rules.Grammar{}
	for r.skipBlanks(true); r.pos < len(r.Text); r.skipBlanks(true) {
		at := r.pos
		name := r.readName()
		if r.skipBlanks(false); name == "" || !r.skip(arrow) {
			r.Fail(at, `expected a rule, which starts with a name and "::="; a rule goes on in the next line only within parentheses or after a bar`)
		}
		rule := g.Define(r.Source, at, name)
		if rule.At != at && !r.Muted() {
			r.Warn(at, "as in llama.cpp, this rule replaces the one for %s on line %d", source.Show(name), r.Diagnose(rule.At, "").Line)
		}
		rule.At, rule.Alternatives = at, nil
		r.readBody(rule)
	}
	if len(g.Rules) > 0 && g.Find(root) == nil && b.Options.Start == "" {
		r.Fail(g.Rules[0].At, `there is no rule "root", with which GBNF starts; --start picks another`)
	}
	g.Start = &rules.Expr{Kind: rules.Name, Name: root}
	g.Build(b)
}

// countSymbols refuses a text that has too many, before any takes memory.
func (r *reader) countSymbols() {
	for r.skipBlanks(true); r.pos < len(r.Text); r.skipBlanks(true) {
		if t := (rules.Token{At: r.pos}); !r.skip(arrow) {
			r.readToken(&t)
			r.symbols += rules.RepeatSize(t.Min, t.Max)
		}
	}
}

func (r *reader) skip(mark string) bool {
	found := strings.HasPrefix(r.Text[r.pos:], mark)
	if found {
		r.pos += len(mark)
	}
	return found
}

// readWhile returns the characters that come next and are wanted, and moves past them.
func (r *reader) readWhile(wanted func(rune) bool) string {
	at := r.pos
	r.pos = len(r.Text) - len(strings.TrimLeftFunc(r.Text[at:], wanted))
	return r.Text[at:r.pos]
}

// skipBlanks moves past blanks and comments, and with lines past line ends too.
func (r *reader) skipBlanks(lines bool) {
	for {
		r.readWhile(func(c rune) bool { return unicode.IsSpace(c) && (lines || c != '\n') })
		if !r.skip("#") {
			return
		}
		r.pos = r.LineEnd(r.pos)
	}
}

func (r *reader) readName() string {
	return r.readWhile(func(c rune) bool { return c == '-' || c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) })
}

// readBody reads up to a line end that is not in parentheses, after the arrow or beside a bar.
func (r *reader) readBody(rule *rules.Rule) {
	at := r.pos - len(arrow)
	var body []rules.Token
	for r.skipBlanks(true); r.pos < len(r.Text) && (r.Text[r.pos] != '\n' || r.barStartsLine()); {
		if strings.HasPrefix(r.Text[r.pos:], arrow) {
			r.failAtNextRule(at, body)
		}
		t := rules.Token{At: r.pos}
		r.readToken(&t)
		t.End = r.pos
		body = append(body, t)
		r.skipBlanks(r.depth > 0 || t.Mark == '|')
	}
	rule.Add(at, body)
}

// barStartsLine moves to the next line that is not blank, and reports whether it starts with a bar.
// llama.cpp refuses such a line, but it has one meaning only.
func (r *reader) barStartsLine() bool {
	r.skipBlanks(true)
	return strings.HasPrefix(r.Text[r.pos:], "|")
}

// failAtNextRule says why the rule with its arrow at at, and this body so far, has run into another.
func (r *reader) failAtNextRule(at int, body []rules.Token) {
	if n := len(body); r.depth > 0 {
		r.Fail(at, `this rule has a "(" with no closing ")"`)
	} else if n == 1 || n > 1 && body[n-2].Mark == '|' {
		r.Fail(body[n-1].At, `the rule before this one goes on here, since it ends in "::=" or a bar; the empty word is ""`)
	}
	r.Fail(r.pos, "a rule starts a line, with one name before the arrow")
}

func (r *reader) readToken(t *rules.Token) {
	r.count()
	switch c := r.Text[r.pos]; c {
	case '(':
		r.depth++
		r.Nest(t.At, r.depth)
		t.Mark, r.pos = '(', r.pos+1
	case ')':
		r.depth--
		fallthrough
	case '|', '*', '+', '?':
		t.Mark, r.pos = rules.Mark(c), r.pos+1
	case '{':
		r.readRepeat(t)
	case '"':
		t.Expr = r.readString()
	case '[':
		t.Expr = r.readClass()
	case '.':
		t.Expr, r.pos = &rules.Expr{Kind: rules.Class, At: t.At, Chars: charset.Scalars()}, r.pos+1
	case '<', '!':
		r.Fail(t.At, "a token such as <think>, <[1000]> or !<[1000]> belongs to a model's vocabulary, and is not read; write its text as a string")
	default:
		name := r.readName()
		if name == "" {
			r.Fail(t.At, "expected a name, a string in double quotes, a class, a dot or a group")
		}
		t.Expr = &rules.Expr{Kind: rules.Name, At: t.At, Name: name}
	}
}

// count notes one more symbol.
func (r *reader) count() {
	r.symbols++
	r.Grow(r.pos, r.symbols, "symbols in rules")
}

// readRepeat reads "{3}", "{1,}" or "{1,5}".
func (r *reader) readRepeat(t *rules.Token) {
	digits := func() string {
		r.skipBlanks(r.depth > 0)
		defer r.skipBlanks(r.depth > 0)
		return r.readWhile(func(c rune) bool { return '0' <= c && c <= '9' })
	}
	r.pos++
	least := digits()
	most := least
	if r.skip(",") {
		most = digits()
	}
	if least == "" || !r.skip("}") {
		r.Fail(t.At, "expected a repeat such as {3}, {1,} or {0,5}")
	}
	t.Mark, t.Min, t.Max = rules.Counted, rules.Bound(r.Source, t.At, least), rules.Unbounded
	if most != "" {
		t.Max = rules.Bound(r.Source, t.At, most)
	}
}

func (r *reader) readString() *rules.Expr {
	e := &rules.Expr{At: r.pos}
	for r.pos++; !r.skip(`"`); {
		if c := r.readChar(e.At, "string has no closing quote"); !r.counting {
			e.Parts = append(e.Parts, &rules.Expr{Kind: rules.Class, At: e.At, Chars: charset.Span(c, c)})
		}
	}
	return e
}

func (r *reader) readClass() *rules.Expr {
	const unclosed = `class has no closing "]"`
	at := r.pos
	r.pos++
	negated := r.skip("^")
	var ranges []ir.Range
	for !r.skip("]") {
		from := r.pos
		lo := r.readChar(at, unclosed)
		hi := lo
		if !strings.HasPrefix(r.Text[r.pos:], "-]") && r.skip("-") {
			hi = r.readChar(at, unclosed)
		}
		if hi < lo {
			r.Fail(from, "this range runs backwards; a dash stands for itself at the end of a class")
		}
		ranges = append(ranges, ir.Range{Lo: lo, Hi: hi})
	}
	if ranges == nil {
		r.Fail(at, `this class has no characters; a bracket in a class is \], and any character is a dot`)
	}
	chars := charset.Union(ranges)
	if negated {
		chars = chars.Complement()
	}
	return &rules.Expr{Kind: rules.Class, At: at, Chars: chars.Intersect(charset.Scalars())}
}

// readChar reads a character or an escape in the string or class that opens at open.
func (r *reader) readChar(open int, unclosed string) rune {
	r.count()
	at, rest := r.pos, r.Text[r.pos:]
	if rest == "" || rest == `\` {
		r.Fail(open, "this %s", unclosed)
	}
	if c, size := utf8.DecodeRuneInString(rest); c != '\\' {
		r.pos += size
		return c
	}
	if i := strings.IndexByte(`tnr\"[]-`, rest[1]); i >= 0 {
		r.pos += 2
		return rune("\t\n\r\\\"[]-"[i])
	}
	i := strings.IndexByte("xuU", rest[1])
	if i < 0 {
		r.Fail(at, `GBNF has no such escape; it has \t \n \r \\ \" \[ \] \- and \x, \u and \U with a number`)
	}
	digits := 2 << i
	code, err := strconv.ParseUint(rest[2:min(2+digits, len(rest))], 16, 32)
	if err != nil || len(rest) < 2+digits || code > unicode.MaxRune {
		r.Fail(at, `expected %d hexadecimal digits after %s, for a character up to U+10FFFF`, digits, rest[:2])
	}
	r.pos += 2 + digits
	return rune(code)
}
