package frontend

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/zpump/zpump/frontend/internal/zp"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// ErrForeignLetter is ParseWord's error for a word with a letter that is not in the alphabet.
var ErrForeignLetter = errors.New("not in the alphabet")

// ParseWord reads a word over the alphabet. Letters are separated by blanks and
// may be quoted as in a .zp file; letters of one character need no blanks between
// them. If all letters are characters and the blank is one of them, the text
// is taken literally. No letters, or eps where that spells no word, is the empty word.
func ParseWord(alphabet ir.Alphabet, word string) (letters []ir.Letter, err error) {
	defer publish(&err)
	defer source.Catch(&err)
	s := charset.NewIndex(alphabet)
	if _, blank := s.Letter(" "); blank && s.OnlyChars {
		return spell(s, nil, word)
	}
	for rest := word; ; {
		if rest = strings.TrimLeftFunc(rest, unicode.IsSpace); rest == "" {
			return letters, nil
		}
		field := rest
		if end := strings.IndexFunc(rest, unicode.IsSpace); end >= 0 {
			field = rest[:end]
		}
		longer, err := spell(s, letters, field)
		if err != nil && field[0] == '"' {
			sc := scan.New(source.New(context.Background(), "the word", rest), zp.Style)
			a, ok := s.Letter(sc.Tok.Text)
			if !ok {
				return nil, foreign(sc.Tok.Text)
			}
			longer, field = append(letters, a), rest[:sc.Pos]
		} else if err != nil {
			return nil, err
		}
		letters, rest = longer, rest[len(field):]
	}
}

func foreign(name string) error {
	return fmt.Errorf("the letter %s is %w", source.Show(name), ErrForeignLetter)
}

// spell appends the letter of this name or, failing that, those of its characters.
func spell(s *charset.Index, word []ir.Letter, field string) ([]ir.Letter, error) {
	if a, ok := s.Letter(field); ok {
		return append(word, a), nil
	}
	start := len(word)
	for _, r := range field {
		a, ok := s.Letter(string(r))
		switch {
		case ok:
			word = append(word, a)
		case text.IsEmptyWord(field):
			return word[:start], nil
		case s.OnlyChars:
			return nil, foreign(string(r))
		default:
			return nil, foreign(field)
		}
	}
	return word, nil
}
