package text

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// StartsName reports whether a name without quotes may start with r.
func StartsName(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsNumber(r) }

// ContinuesName reports whether r may follow the first character of a name without quotes.
func ContinuesName(r rune) bool {
	return StartsName(r) || r == '\'' || r >= utf8.RuneSelf && (unicode.IsMark(r) || r == '′' || r == '\u200C' || r == '\u200D')
}

// IsEmptyWord reports whether name, without quotes, stands for the empty word.
func IsEmptyWord(name string) bool {
	switch name {
	case "ε", "ϵ", "𝜀", "𝜖", "λ", "𝜆":
		return true
	}
	return len(name) == 3 && strings.EqualFold(name, "eps")
}

// Name returns name as a .zp file spells it: bare if possible, otherwise as by Quote.
func Name(name string) string {
	for i, r := range name {
		if !ContinuesName(r) || i == 0 && !StartsName(r) || !unicode.IsPrint(r) {
			return Quote(name)
		}
	}
	if name == "" || IsEmptyWord(name) || !norm.NFC.IsNormalString(name) {
		return Quote(name)
	}
	return name
}

// Quote returns name in double quotes, with escapes for all that a terminal or Plain would change.
func Quote(name string) string {
	inner := strings.ReplaceAll(strings.ReplaceAll(name, `\`, `\\`), `"`, `\"`)
	// An accent could also combine with the end of an escape before it.
	return `"` + escape(inner, !norm.NFC.IsNormalString(name) || !norm.NFC.IsNormalString(Printable(inner))) + `"`
}

// Printable returns s with escapes in place of control and invisible characters.
func Printable(s string) string { return escape(s, false) }

func escape(s string, onlyASCII bool) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) { // a rule's text may be most of a large file
		return s
	}
	var out strings.Builder
	for _, r := range s {
		switch {
		case r == '\n':
			out.WriteString(`\n`)
		case r == '\t':
			out.WriteString(`\t`)
		case r == '\r':
			out.WriteString(`\r`)
		case !unicode.IsPrint(r) || onlyASCII && r >= utf8.RuneSelf:
			fmt.Fprintf(&out, `\u{%X}`, r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Char returns the name of the letter that is the character r. That is r
// itself, except for a surrogate, which UTF-8 cannot hold: "U+D800".
func Char(r rune) string {
	if utf16.IsSurrogate(r) {
		return fmt.Sprintf("U+%04X", r)
	}
	return string(r)
}

// CharOf is the inverse of Char. It reports whether name is the name of a character.
func CharOf(name string) (rune, bool) {
	if hex, ok := strings.CutPrefix(name, "U+"); ok {
		n, err := strconv.ParseUint(hex, 16, 16)
		return rune(n), err == nil && Char(rune(n)) == name
	}
	r, _ := utf8.DecodeRuneInString(name)
	return r, string(r) == name
}
