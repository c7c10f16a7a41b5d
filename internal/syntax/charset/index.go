package charset

import (
	"slices"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/ir"
)

// Index finds the letters of an alphabet by name.
type Index struct {
	named     map[string]ir.Letter
	ranges    Set
	letters   map[rune]ir.Letter // by the start of a range
	OnlyChars bool               // no letter has a longer name
}

// NewIndex indexes an alphabet.
func NewIndex(alphabet ir.Alphabet) *Index {
	s := &Index{named: map[string]ir.Letter{}, letters: map[rune]ir.Letter{}, OnlyChars: true}
	for a, c := range alphabet {
		s.named[c.Name], s.OnlyChars = ir.Letter(a), s.OnlyChars && Of(c) != nil
		for _, r := range c.Ranges {
			s.ranges, s.letters[r.Lo] = append(s.ranges, r), ir.Letter(a)
		}
	}
	slices.SortFunc(s.ranges, func(a, b ir.Range) int { return int(a.Lo - b.Lo) })
	return s
}

// Letter returns the letter of this name, or the one whose class has this character.
func (s *Index) Letter(name string) (ir.Letter, bool) {
	if r, ok := text.CharOf(name); ok && s.ranges.Has(r) {
		return s.letters[s.ranges.from(r)[0].Lo], true
	}
	a, ok := s.named[name]
	return a, ok
}

// Of returns the characters of a class, or nil if it is a letter with a longer name.
func Of(c ir.Class) Set {
	if r, ok := text.CharOf(c.Name); ok && c.Ranges == nil {
		return Span(r, r)
	}
	return c.Ranges
}
