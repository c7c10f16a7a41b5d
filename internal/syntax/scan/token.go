package scan

import (
	"strings"
)

// Kind is a mark of punctuation, as its ASCII character, or one of the constants below.
type Kind byte

// The kinds of token that are not one ASCII mark.
const (
	EndOfFile    Kind = 0
	EndOfLine    Kind = '\n'
	Name         Kind = 0x80 + iota // also a number
	Arrow                           // ->
	Implies                         // ==>
	NotEqual                        // !=
	LessEqual                       // <=
	GreaterEqual                    // >=
	And                             // &&
	Or                              // ||
	Exists                          // ∃
	Stray                           // a character that no format uses
)

// Token is a name, a number or a mark. It has four words and three fields, so that the compiler keeps it in registers.
type Token struct {
	Text string // as written; for a name in quotes, its value
	At   int
	tokenInfo
}

type tokenInfo struct {
	Line   int32
	Kind   Kind
	Quoted bool
}

// Is reports whether t is the keyword, in any case.
func (t *Token) Is(keyword string) bool {
	return t.Kind == Name && !t.Quoted && len(t.Text) == len(keyword) && strings.EqualFold(t.Text, keyword)
}

// IsNumber reports whether t is digits alone, without quotes.
func (t *Token) IsNumber() bool {
	return t.Kind == Name && !t.Quoted && LeadingDigits(t.Text) == len(t.Text)
}

// LeadingDigits returns the number of digits that s starts with.
func LeadingDigits(s string) int {
	n := 0
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return n
}

// Typographic returns the token for a character pasted from a paper or put in by a word processor.
func Typographic(r rune) Kind {
	switch r {
	case '→', '⟶', '➔', '➝', '➞':
		return Arrow
	case '⇒', '⟹':
		return Implies
	case '−', '‐', '‑', '‒', '–', '—':
		return '-'
	case '≤', '⩽', '≦':
		return LessEqual
	case '≥', '⩾', '≧':
		return GreaterEqual
	case '≠':
		return NotEqual
	case '×', '·', '⋅', '∗':
		return '*'
	case '∧':
		return And
	case '∨':
		return Or
	case '¬':
		return '!'
	case '∃':
		return Exists
	case '∣':
		return '|'
	case '“', '”', '„':
		return '"'
	case '：', '，', '；', '（', '）', '＋', '－', '／', '｜', '＝':
		return Kind(r - '：' + ':')
	}
	return Stray
}
