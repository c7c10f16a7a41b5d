package frontend

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// ErrForeignLetter is ParseWord's error for a word with a letter that is not in the alphabet.
var ErrForeignLetter = errors.New("not in the alphabet")

// ParseWord reads a word over the alphabet. Letters are separated by blanks and
// may be quoted as in a .zp file; letters of one character need no blanks between
// them. If all letters are characters and the blank is one of them, the text
// is taken literally. No letters, or eps where that spells no word, is the empty word.
func ParseWord(alphabet ir.Alphabet, word string) (letters []ir.Letter, err error) {
	defer catch(&err)
	s := newSpeller(alphabet)
	if _, blank := s.letter(" "); blank && s.onlyChars {
		return s.spell(nil, word)
	}
	for rest := word; ; {
		if rest = strings.TrimLeftFunc(rest, unicode.IsSpace); rest == "" {
			return letters, nil
		}
		field := rest
		if end := strings.IndexFunc(rest, unicode.IsSpace); end >= 0 {
			field = rest[:end]
		}
		longer, err := s.spell(letters, field)
		if err != nil && field[0] == '"' {
			sc := newScanner(&source{name: "the word", text: rest, meter: work.NewMeter(context.Background())}, ZP)
			a, ok := s.letter(sc.tok.text)
			if !ok {
				return nil, foreign(sc.tok.text)
			}
			longer, field = append(letters, a), rest[:sc.pos]
		} else if err != nil {
			return nil, err
		}
		letters, rest = longer, rest[len(field):]
	}
}

func foreign(name string) error {
	return fmt.Errorf("the letter %s is %w", show(name), ErrForeignLetter)
}

// speller finds the letters of an alphabet by name.
type speller struct {
	named     map[string]ir.Letter
	ranges    chars
	letters   map[rune]ir.Letter // by the start of a range
	onlyChars bool
}

func newSpeller(alphabet ir.Alphabet) *speller {
	s := &speller{named: map[string]ir.Letter{}, letters: map[rune]ir.Letter{}, onlyChars: true}
	for a, c := range alphabet {
		s.named[c.Name], s.onlyChars = ir.Letter(a), s.onlyChars && classChars(c) != nil
		for _, r := range c.Ranges {
			s.ranges, s.letters[r.Lo] = append(s.ranges, r), ir.Letter(a)
		}
	}
	slices.SortFunc(s.ranges, func(a, b ir.Range) int { return int(a.Lo - b.Lo) })
	return s
}

func (s *speller) letter(name string) (ir.Letter, bool) {
	if r, ok := text.CharOf(name); ok && s.ranges.has(r) {
		return s.letters[s.ranges.from(r)[0].Lo], true
	}
	a, ok := s.named[name]
	return a, ok
}

// spell appends the letter of this name or, failing that, those of its characters.
func (s *speller) spell(word []ir.Letter, field string) ([]ir.Letter, error) {
	if a, ok := s.letter(field); ok {
		return append(word, a), nil
	}
	start := len(word)
	for _, r := range field {
		a, ok := s.letter(string(r))
		switch {
		case ok:
			word = append(word, a)
		case text.IsEmptyWord(field):
			return word[:start], nil
		case s.onlyChars:
			return nil, foreign(string(r))
		default:
			return nil, foreign(field)
		}
	}
	return word, nil
}
