package rules

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/source"
)

// Cursor walks over the input of a parser generator, which has C's comments and code in braces.
// Between two calls it stands at the start of a token or at the end of the text.
type Cursor struct {
	*source.Source
	Pos  int
	Last int // where the token before Pos ends
}

// NewCursor returns a cursor at the first token of s.
func NewCursor(s *source.Source) *Cursor {
	c := &Cursor{Source: s}
	c.MoveTo(0)
	return c
}

// MoveTo ends the current token at end, and moves past the blanks and comments after it.
func (c *Cursor) MoveTo(end int) {
	c.Check(c.Pos, c.Meter.Tick())
	for c.Pos, c.Last = end, end; c.Pos < len(c.Text); {
		if r, size := utf8.DecodeRuneInString(c.Text[c.Pos:]); r <= ' ' || r >= utf8.RuneSelf && unicode.In(r, unicode.Z, unicode.Cf) {
			c.Pos += size
		} else if after := c.commentEnd(c.Pos); after > c.Pos {
			c.Pos = after
		} else {
			return
		}
	}
}

// commentEnd returns where the comment that starts at at ends, or at if none starts there.
func (c *Cursor) commentEnd(at int) int {
	switch rest := c.Text[at:]; {
	case strings.HasPrefix(rest, "//"):
		return c.LineEnd(at)
	case strings.HasPrefix(rest, "/*"):
		n := strings.Index(rest[2:], "*/")
		if n < 0 {
			c.Fail(at, `this comment has no closing "*/"`)
		}
		return at + n + len("/**/")
	}
	return at
}

// Done reports whether the text has ended.
func (c *Cursor) Done() bool { return c.Pos == len(c.Text) }

// Sees reports whether the text goes on with prefix.
func (c *Cursor) Sees(prefix string) bool { return strings.HasPrefix(c.Text[c.Pos:], prefix) }

// Skip moves past mark if it comes next.
func (c *Cursor) Skip(mark string) bool {
	found := c.Sees(mark)
	if found {
		c.MoveTo(c.Pos + len(mark))
	}
	return found
}

// Expect moves past mark, which must come next.
func (c *Cursor) Expect(mark string) {
	if !c.Skip(mark) {
		c.Expected(source.Show(mark))
	}
}

// Expected fails at the current token.
func (c *Cursor) Expected(what string) {
	if c.Done() {
		c.Fail(c.Last, "expected %s, found the end of the file", what)
	}
	found := c.PeekWord("")
	if found == "" {
		r, _ := utf8.DecodeRuneInString(c.Text[c.Pos:])
		found = string(r)
	}
	c.Fail(c.Pos, "expected %s, found %s", what, source.Show(found))
}

// PeekWord returns the letters, digits, underscores and characters of extra that come next.
func (c *Cursor) PeekWord(extra string) string {
	rest := c.Text[c.Pos:]
	for i, r := range rest {
		if r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) && !strings.ContainsRune(extra, r) {
			return rest[:i]
		}
	}
	return rest
}

// Word is PeekWord, and moves past the word.
func (c *Cursor) Word(extra string) string {
	word := c.PeekWord(extra)
	if word != "" {
		c.MoveTo(c.Pos + len(word))
	}
	return word
}

// Quoted moves past the string that starts here, and returns what is between its quotes, escapes and all.
func (c *Cursor) Quoted() string {
	at, end := c.Pos, c.quoteEnd(c.Pos)
	if end < 0 {
		c.Fail(at, "this string has no closing quote")
	}
	c.MoveTo(end)
	return c.Text[at+1 : end-1]
}

// Literal moves past the string that starts here, and returns it as a token.
func (c *Cursor) Literal() *Expr {
	at, quote := c.Pos, c.Text[c.Pos:c.Pos+1]
	value := Unescape(c.Quoted())
	if value == "" {
		c.Fail(at, "a token cannot be empty; for the empty word, leave the alternative empty")
	}
	return &Expr{Kind: Literal, At: at, Name: quote + value + quote}
}

// escapes matches those of C and of ANTLR. Its groups are the digits of a code, hexadecimal or octal.
var escapes = lazy.MustCompile(`\\(?:u\{([[:xdigit:]]{1,6})\}|u([[:xdigit:]]{4})|U([[:xdigit:]]{8})|x([[:xdigit:]]{1,6})|([0-7]{1,3})|.)`)

// Unescape replaces the escapes in s. A backslash before any other character stands for that character.
func Unescape(s string) string {
	if !strings.Contains(s, `\`) {
		return s
	}
	return escapes.ReplaceAllStringFunc(s, func(escape string) string {
		groups := escapes.FindStringSubmatch(escape)
		if code, err := strconv.ParseInt(strings.Join(groups[1:5], ""), 16, 32); err == nil {
			return string(rune(code))
		}
		if code, err := strconv.ParseInt(groups[5], 8, 32); err == nil {
			return string(rune(code))
		}
		if i := strings.IndexByte("abfnrtv", escape[1]); i >= 0 {
			return "\a\b\f\n\r\t\v"[i : i+1]
		}
		return escape[1:]
	})
}

// quoteEnd returns the place after the quote that closes the one at at, or -1 if its line has none.
func (c *Cursor) quoteEnd(at int) int {
	for i := at + 1; i < len(c.Text) && c.Text[i] != '\n'; i++ {
		switch c.Text[i] {
		case c.Text[at]:
			return i + 1
		case '\\':
			i++
		}
	}
	return -1
}

// SkipCode moves past the code that opens here with open and ends with the matching closer.
// Strings and comments in it may hold either. A quote with no partner on its line is
// no string: it is a lifetime in Rust, or an apostrophe in a comment of Python.
func (c *Cursor) SkipCode(open, closer string) {
	depth := 0
	for i := c.Pos; i < len(c.Text); {
		c.Check(i, c.Meter.Tick())
		switch rest := c.Text[i:]; {
		case strings.HasPrefix(rest, open):
			depth, i = depth+1, i+len(open)
		case strings.HasPrefix(rest, closer):
			if depth, i = depth-1, i+len(closer); depth == 0 {
				c.MoveTo(i)
				return
			}
		case rest[0] == '"' || rest[0] == '\'' || rest[0] == '`':
			i = max(i+1, c.quoteEnd(i))
		case rest[0] == '\\':
			i += 2
		default:
			i = max(i+1, c.commentEnd(i))
		}
	}
	c.Fail(c.Pos, "this %s has no closing %s", source.Show(open), source.Show(closer))
}

// Ignored is the warning for the input of a parser generator that has precedence or predicates.
const Ignored = "precedence and predicates are ignored, so the parser may accept fewer words than the grammar has"
