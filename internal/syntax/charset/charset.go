// Package charset has sets of characters, kept as sorted ranges, and an index
// that finds the letter of an alphabet that a name or a character belongs to.
package charset

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"
	"unicode"

	"github.com/zpump/zpump/ir"
)

// Set is a set of characters: sorted ranges that neither overlap nor touch.
type Set []ir.Range

// Span returns the characters from lo to hi, both included.
func Span(lo, hi rune) Set { return Set{{Lo: lo, Hi: hi}} }

// Scalars returns the characters that a text can hold: all but the surrogates.
func Scalars() Set { return Span(0xD800, 0xDFFF).Complement() }

// Union returns the characters in any of the ranges. It reuses their storage.
func Union(ranges []ir.Range) Set {
	slices.SortFunc(ranges, func(a, b ir.Range) int { return cmp.Compare(a.Lo, b.Lo) })
	out := ranges[:0]
	for _, r := range ranges {
		if last := len(out) - 1; last >= 0 && r.Lo <= out[last].Hi+1 {
			out[last].Hi = max(out[last].Hi, r.Hi)
		} else {
			out = append(out, r)
		}
	}
	return out
}

// from returns the ranges of c that reach r or lie above it.
func (c Set) from(r rune) Set {
	return c[sort.Search(len(c), func(i int) bool { return c[i].Hi >= r }):]
}

// Has reports whether r is in c.
func (c Set) Has(r rune) bool {
	rest := c.from(r)
	return len(rest) > 0 && rest[0].Lo <= r
}

// Intersect returns the characters in both sets, or nil.
func (c Set) Intersect(d Set) Set {
	var out Set
	for _, r := range c {
		for _, s := range d.from(r.Lo) {
			if s.Lo > r.Hi {
				break
			}
			out = append(out, ir.Range{Lo: max(r.Lo, s.Lo), Hi: min(r.Hi, s.Hi)})
		}
	}
	return out
}

// Complement returns the code points, surrogates included, that are not in c.
func (c Set) Complement() Set {
	var out Set
	next := rune(0)
	for _, r := range c {
		if r.Lo > next {
			out = append(out, ir.Range{Lo: next, Hi: r.Lo - 1})
		}
		next = r.Hi + 1
	}
	if next <= unicode.MaxRune {
		out = append(out, ir.Range{Lo: next, Hi: unicode.MaxRune})
	}
	return out
}

// Single reports whether c has exactly one character.
func (c Set) Single() bool { return len(c) == 1 && c[0].Lo == c[0].Hi }

// Plainest returns the member of c, which is not empty, that reads best in a witness.
func (c Set) Plainest() rune {
	// The last two ranges leave out the surrogates, and the first of them the control characters.
	for _, liked := range [...][2]rune{{'a', 'z'}, {'A', 'Z'}, {'0', '9'}, {'!', '~'}, {' ', ' '}, {0xA1, 0xD7FF}, {0xE000, unicode.MaxRune}} {
		for _, r := range c.from(liked[0]) {
			if r.Lo > liked[1] {
				break
			}
			for x := max(r.Lo, liked[0]); x <= min(r.Hi, liked[1]); x++ {
				if unicode.IsPrint(x) && !unicode.IsMark(x) {
					return x
				}
			}
		}
	}
	return c[0].Lo
}

// String returns c as a class of the .zp language.
func (c Set) String() string {
	spell := func(r rune) string {
		if r > ' ' && r <= '~' && !strings.ContainsRune(`[]\-^"#`, r) {
			return string(r)
		}
		return fmt.Sprintf("U+%04X", r)
	}
	items := make([]string, len(c))
	for i, r := range c {
		if items[i] = spell(r.Lo); r.Hi > r.Lo {
			items[i] += "-" + spell(r.Hi)
		}
	}
	return "[" + strings.Join(items, " ") + "]"
}
