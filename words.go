package zpump

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/ir"
)

// Accepts reports whether a word is in the model's language. Letters are separated
// by blanks, which may be left out between letters of one character. A word with a
// letter that is not in the alphabet is not accepted.
//
// If all letters are characters and the blank is one of them, the text is taken literally,
// unless it is two or more characters as the command lists them, one of them in quotes.
func (m *Model) Accepts(ctx context.Context, word string) (bool, error) {
	letters, err := m.parseWord(word)
	if errors.Is(err, frontend.ErrForeignLetter) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	return language.Accepts(ctx, m.source, letters)
}

func (m *Model) parseWord(word string) ([]ir.Letter, error) {
	characters := listedCharacters(word)
	if characters == nil {
		return frontend.ParseWord(m.source.Alphabet, word)
	}
	var letters []ir.Letter
	for _, c := range characters {
		one, err := frontend.ParseWord(m.source.Alphabet, c)
		if err == nil && len(one) == 0 { // white space that is not taken literally
			one, err = frontend.ParseWord(m.source.Alphabet, text.Quote(c))
		}
		if err != nil {
			return nil, err
		}
		letters = append(letters, one...)
	}
	return letters, nil
}

var listedLetter = regexp.MustCompile(`"(?:[^"\\]|\\.)+"|[^ ]+`)

// listedCharacters undoes text.Word for two or more characters of which some need quotes. For any other text it returns nil.
func listedCharacters(word string) (names []string) {
	for _, field := range listedLetter.FindAllString(word, -1) {
		var code rune
		name := field
		if _, err := fmt.Sscanf(field, `"\u{%x}"`, &code); err == nil {
			name = text.Char(code)
		} else if inside, err := strconv.Unquote(field); err == nil {
			name = inside
		} else if len(field) > 1 && field[0] == '"' {
			return nil
		}
		if _, ok := text.CharOf(name); !ok {
			return nil
		}
		names = append(names, name)
	}
	if len(names) < 2 || !strings.Contains(word, `"`) || text.Word(names) != word {
		return nil
	}
	return names
}

// Words yields each word of up to maxLength letters once, shortest first and then
// in the order of the alphabet. It finds them as they are asked for, and ends when
// a finite language is used up. An error is the last thing it yields.
func (m *Model) Words(ctx context.Context, maxLength int) iter.Seq2[[]string, error] {
	return language.Words(ctx, m.source, 0, maxLength)
}

// Count yields the number of distinct words of 0, 1, 2… letters, up to maxLength.
// It ends early when a finite language is used up, so for an empty one it may
// yield nothing. An error is the last thing it yields.
func (m *Model) Count(ctx context.Context, maxLength int) iter.Seq2[*big.Int, error] {
	return language.Count(ctx, m.source, maxLength)
}
