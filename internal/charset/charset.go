// Package charset has sets of characters, kept as ranges, and the partition that several sets induce.
package charset

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/ir"
)

// Set is a set of characters: sorted ranges that neither overlap nor touch. The empty set is nil.
type Set []ir.Range

// Span returns the characters from lo to hi.
func Span(lo, hi rune) Set { return Set{{Lo: lo, Hi: hi}} }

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

// Of returns the characters of a class, or nil if it is a letter with a longer name.
func Of(c ir.Class) Set {
	if r, ok := text.CharOf(c.Name); ok && c.Ranges == nil {
		return Span(r, r)
	}
	return c.Ranges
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

// Intersect returns the characters in both c and d.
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

// Minus returns the characters in c and not in d.
func (c Set) Minus(d Set) Set {
	var out Set
	for _, r := range c {
		for _, s := range d.from(r.Lo) {
			if s.Lo > r.Hi {
				break
			}
			if s.Lo > r.Lo {
				out = append(out, ir.Range{Lo: r.Lo, Hi: s.Lo - 1})
			}
			r.Lo = s.Hi + 1
		}
		if r.Lo <= r.Hi {
			out = append(out, r)
		}
	}
	return out
}

// Complement returns the code points that are not in c.
func (c Set) Complement() Set { return Span(0, unicode.MaxRune).Minus(c) }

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

// Letters returns the letters that stand for c, which is not empty, in a model whose
// rules do not tell its characters apart: one of them, and the rest if there are more.
func (c Set) Letters() []ir.Class {
	first := c.Plainest()
	letters := []ir.Class{{Name: text.Char(first)}}
	rest := c.Minus(Span(first, first))
	if rest == nil {
		return letters
	}
	class := ir.Class{Name: text.Char(rest.Plainest())}
	if !rest.Single() {
		class.Ranges = rest
	}
	return append(letters, class)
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
