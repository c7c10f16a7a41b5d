package rules

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/syntax/source"
)

// Cursor walks over the input of a parser generator, which has C's comments and code in braces.
// Between two calls it stands at the start of a token or at the end of the text.
type Cursor struct {
	*source.Source
	Pos  int
	Last int // where the token before Pos ends

	blankEnd func(text string, at int) int
}

// NewCursor returns a cursor at the first token of s. blankEnd may be nil. It returns the end
// of what the dialect too takes for a blank at a place, or that place if there is none.
func NewCursor(s *source.Source, blankEnd func(text string, at int) int) *Cursor {
	c := &Cursor{Source: s, blankEnd: blankEnd}
	c.countSymbols()
	c.MoveTo(0)
	return c
}

// countSymbols ends the reading of a text with too many names, literals and actions, or too many operators, before
// they take memory. Like Survey, it leaves a limit below the default to the exact counts of the reader.
func (c *Cursor) countSymbols() {
	most := max(c.Limits.Size, work.Defaults.Size)
	if len(c.Text) <= most {
		return
	}
	symbols, operators, depth, inName := 0, 0, 0, false
	for i := 0; i < len(c.Text); {
		b, n, wasInName := c.Text[i], 1, inName
		inName = b >= utf8.RuneSelf || InWord(rune(b))
		starts := inName && !wasInName
		switch b {
		case '"', '\'':
			n, _ = quoteLength(c.Text[i:])
			starts = true
		case '/':
			if n = commentLength(c.Text[i:]); n < 0 {
				return
			}
			n = max(n, 1)
		case '|', '(', '?', '*', '+', '~':
			if depth == 0 {
				operators++
			}
		case '{':
			depth++
		case '}':
			depth, starts = max(depth-1, 0), true
		}
		if starts && depth == 0 {
			symbols++
		}
		if max(symbols, operators) > most {
			c.Exceed(i, most, "symbols in the grammar", "max-size")
		}
		i += n
	}
}

// MoveTo ends the current token at end, and moves past the blanks and comments after it.
func (c *Cursor) MoveTo(end int) {
	c.Check(c.Pos, c.Meter.Tick())
	for c.Pos, c.Last = end, end; c.Pos < len(c.Text); {
		if r, size := utf8.DecodeRuneInString(c.Text[c.Pos:]); r <= ' ' || r >= utf8.RuneSelf && unicode.In(r, unicode.Z, unicode.Cf) {
			c.Pos += size
			continue
		}
		after := c.CommentEnd(c.Pos)
		if after == c.Pos && c.blankEnd != nil {
			after = c.blankEnd(c.Text, c.Pos)
		}
		if after == c.Pos {
			return
		}
		c.Pos = after
	}
}

// CommentEnd returns where the comment that starts at at ends, or at if none starts there.
func (c *Cursor) CommentEnd(at int) int {
	n := commentLength(c.Text[at:])
	if n < 0 {
		c.Fail(at, `this comment has no closing "*/"`)
	}
	return at + n
}

// commentLength returns the length of the comment with which s starts: 0 if there is none, and -1 if it is not closed.
func commentLength(s string) int {
	switch {
	case strings.HasPrefix(s, "//"):
		line, _, _ := strings.Cut(s, "\n")
		return len(line)
	case strings.HasPrefix(s, "/*"):
		if n := strings.Index(s[2:], "*/"); n >= 0 {
			return n + len("/**/")
		}
		return -1
	}
	return 0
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
		if !InWord(r) && !strings.ContainsRune(extra, r) {
			return rest[:i]
		}
	}
	return rest
}

// InWord reports whether r may be part of a name.
func InWord(r rune) bool {
	if r < utf8.RuneSelf {
		return r == '_' || '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
	}
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// Word is PeekWord, and moves past the word.
func (c *Cursor) Word(extra string) string {
	word := c.PeekWord(extra)
	if word == "" {
		return ""
	}
	if len(word) > c.Limits.Digits && '0' <= word[0] && word[0] <= '9' {
		c.Exceed(c.Pos, c.Limits.Digits, "digits in a number", "max-digits")
	}
	c.MoveTo(c.Pos + len(word))
	return word
}

// Quoted moves past the string that starts here, and returns it with its quotes and escapes.
func (c *Cursor) Quoted() string {
	at := c.Pos
	n, closed := quoteLength(c.Text[at:])
	if !closed {
		c.Fail(at, "this string has no closing quote")
	}
	c.MoveTo(at + n)
	return c.Text[at : at+n]
}

// quoteLength returns the length of the string with which s starts, or of its line if that does not close it.
func quoteLength(s string) (n int, closed bool) {
	for n = 1; n < len(s) && s[n] != '\n'; n++ {
		switch s[n] {
		case s[0]:
			return n + 1, true
		case '\\':
			n++
		}
	}
	return min(n, len(s)), false
}

// escapes matches those of C and of ANTLR. Its groups are the digits of a code, hexadecimal or octal.
var escapes = lazy.MustCompile(`\\(?:u\{([[:xdigit:]]{1,6})\}|u([[:xdigit:]]{4})|U([[:xdigit:]]{8})|x0*([[:xdigit:]]{1,6})|([0-7]{1,3})|.)`)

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
