package smtlib

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// oldSpellings has the names that solvers used before the theory of strings was standard.
var oldSpellings = map[string]string{
	"str.in.re": "str.in_re", "str.in-re": "str.in_re", "str.to.re": "str.to_re", "str.to-re": "str.to_re",
	"re.nostr": "re.none", "re.empty": "re.none", "re.complement": "re.comp", "re.difference": "re.diff", "re.intersect": "re.inter",
}

// oldEscapes has what those solvers read for a backslash and one character.
var oldEscapes = map[byte]rune{'n': '\n', 'r': '\r', 't': '\t', 'v': '\v', 'f': '\f', '\\': '\\'}

func isOtherStringFunction(name string) bool {
	if strings.HasPrefix(name, "str.") {
		return name != "str.++" && name != "str.to_re" && name != "str.in_re" && name != "str.len" && oldSpellings[name] == ""
	}
	return strings.HasPrefix(name, "seq.") || strings.HasPrefix(name, "int.to")
}

// literal returns the characters of a string literal.
func (r *reader) literal(s *sexpr) []rune {
	word := make([]rune, 0, len(s.text))
	for rest := s.text; rest != ""; {
		c, size := utf8.DecodeRuneInString(rest)
		switch {
		case c == '"':
			size = 2
		case c > maxChar:
			r.Fail(s.at, "the characters of SMT-LIB end at U+2FFFF")
		case c == '\\':
			c, size = escape(rest)
		}
		if !r.doubted {
			r.doubted = r.warnOfOtherReading(s.at, rest)
		}
		word, rest = append(word, c), rest[size:]
	}
	return word
}

// warnOfOtherReading warns if solvers differ on the character that the rest of a literal starts with, and reports whether it did.
func (r *reader) warnOfOtherReading(at int, rest string) bool {
	switch c, _ := utf8.DecodeRuneInString(rest); {
	case c >= utf8.RuneSelf:
		r.Warn(at, `%s is read as one character, though Z3 reads its bytes; SMT-LIB 2.6 writes it \u{%x}`, source.Show(string(c)), c)
	case c != '\\' || len(rest) < 2:
		return false
	case len(rest) >= 4 && rest[1] == 'x' && isHex(rest[2:4]):
		r.Warn(at, `%s is four characters in SMT-LIB 2.6, though older solvers read one; that is written \u{%s}`, rest[:4], rest[2:4])
	case oldEscapes[rest[1]] != 0:
		r.Warn(at, `%s is two characters in SMT-LIB 2.6, though older solvers read one; that is written \u{%x}`, rest[:2], oldEscapes[rest[1]])
	default:
		return false
	}
	return true
}

func isHex(s string) bool { return s != "" && strings.Trim(s, "0123456789abcdefABCDEF") == "" }

// escape reads \uXXXX or \u{X…} at the start of s. Any other backslash is itself.
func escape(s string) (c rune, size int) {
	hex, size := s[min(len(s), 2):min(len(s), 6)], 6
	if inner, braced := strings.CutPrefix(s, `\u{`); braced {
		var closed bool
		if hex, _, closed = strings.Cut(inner[:min(len(inner), 6)], "}"); !closed {
			return '\\', 1
		}
		size = len(hex) + len(`\u{}`)
	}
	n, err := strconv.ParseUint(hex, 16, 32)
	if !strings.HasPrefix(s, `\u`) || size > len(s) || err != nil || n > maxChar {
		return '\\', 1
	}
	return rune(n), size
}

// word returns the characters of a string that c needs to be a constant.
func (r *reader) word(c *call, v value) []rune {
	if r.as(stringSort, v).variable != nil {
		r.Fail(c.at, "%s of the variable %s is not supported: it makes a word equation", source.Show(c.name), source.Show(v.variable.name))
	}
	return v.word
}

func (r *reader) applyString(c *call) (value, bool) {
	switch c.name {
	case "str.++":
		var word []rune
		for _, arg := range c.args {
			word = append(word, r.word(c, arg)...)
			r.Grow(c.at, len(word), "characters in a string")
		}
		r.steps += len(word) / 16
		return value{sort: stringSort, word: word}, true
	case "char":
		if len(c.indices) != 1 || len(c.args) > 0 {
			return value{}, false
		}
		hex, ok := strings.CutPrefix(c.indices[0].text, "#x")
		n, err := strconv.ParseUint(hex, 16, 32)
		if !ok || err != nil || n > maxChar {
			r.Fail(c.indices[0].at, "expected a character from #x0 to #x2FFFF")
		}
		return value{sort: stringSort, word: []rune{rune(n)}}, true
	case "str.len":
		if r.takes(c, stringSort, 1, 1); c.args[0].variable != nil {
			return intValue(c.args[0].variable.length()), true
		}
		return intValue(ir.Linear{Const: num.Of(len(c.args[0].word))}), true
	case "str.in_re":
		r.arity(c, 2, 2)
		return truthValue(r.member(r.as(stringSort, c.args[0]), r.as(regexSort, c.args[1]).expr)), true
	}
	return value{}, false
}

func (r *reader) applyRegex(c *call) (value, bool) {
	t, e := r.t, regular.None
	operands := func(least, most int) []regular.Expr {
		r.takes(c, regexSort, least, most)
		list := make([]regular.Expr, len(c.args))
		for i, arg := range c.args {
			list[i] = arg.expr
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
		e = t.Word(r.word(c, c.args[0]))
		r.steps += len(c.args[0].word) / 16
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
		e = r.loop(c)
	default:
		return value{}, false
	}
	return regexValue(e), true
}

// loop reads a counted repeat. Its counts are indices or, in the old spelling, further arguments.
func (r *reader) loop(c *call) regular.Expr {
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
	return r.t.Repeat(r.as(regexSort, c.args[0]).expr, counts[0], counts[1])
}
