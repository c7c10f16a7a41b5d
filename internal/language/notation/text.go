package notation

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// Text is a word as it was typed. Its readings fail with frontend.ErrForeignLetter if they meet a letter that the alphabet lacks.
type Text struct {
	text  string
	index *charset.Index
}

// New returns a text that is to be read over an alphabet.
func New(alphabet ir.Alphabet, typed string) Text { return Text{typed, charset.NewIndex(alphabet)} }

func (t Text) String() string { return t.text }

// TwoWays reports whether the text can be meant in both ways, since all letters are characters.
func (t Text) TwoWays() bool { return t.index.OnlyChars }

// IsLiteral reports whether the text is literal unless the user says otherwise. That is so if the
// blank is a letter, unless the text has the quotes or powers by which zpump's own words are known.
func (t Text) IsLiteral(ctx context.Context) bool {
	_, blank := t.index.Letter(" ")
	if _, err := t.Literal(); err != nil && text.IsEmptyWord(t.text) {
		return false
	}
	return blank && t.TwoWays() && !t.isMarked(ctx)
}

// IsMalformed reports whether Spaced fails on the text's quotes, parentheses or carets.
func (t Text) IsMalformed(ctx context.Context) bool {
	_, err := t.Spaced(ctx)
	return err != nil && !exceeded(err) && !errors.Is(err, frontend.ErrForeignLetter)
}

// JoinsAndParts reports whether the text has blanks between some letters and none between others, as "12 34" has.
func (t Text) JoinsAndParts(ctx context.Context) bool {
	return strings.ContainsFunc(t.text, unicode.IsSpace) && !strings.Contains(t.text, "^") && !t.isPrinted(ctx)
}

// isPrinted reports whether the text is written as zpump writes words: each letter on its own, and in quotes only where it needs them.
func (t Text) isPrinted(ctx context.Context) bool {
	_, err := t.parse(ctx, printed)
	return err == nil || exceeded(err)
}

// isMarked reports whether the text is printed, and has two of blanks, quotes and powers. One alone is common in literal texts.
func (t Text) isMarked(ctx context.Context) bool {
	marks := 0
	for _, mark := range []string{" ", `"`, "^"} {
		if strings.Contains(quotedLetter.ReplaceAllString(t.text, `"`), mark) {
			marks++
		}
	}
	return marks >= 2 && t.isPrinted(ctx)
}

var quotedLetter = regexp.MustCompile(`"(?:[^"\\]|\\.)+"`)

func exceeded(err error) bool {
	_, ok := errors.AsType[*work.Exceeded](err)
	return ok
}

// Literal takes each character as a letter.
func (t Text) Literal() (Word, error) {
	var letters []Letter
	for _, c := range t.text {
		a, ok := t.index.Letter(string(c))
		if !ok {
			return nil, foreign(string(c))
		}
		letters = append(letters, Letter{a, string(c)})
	}
	if letters == nil {
		return nil, nil
	}
	return Word{{letters, num.One}}, nil
}

// Spaced takes blanks to separate letters, and reads quotes, powers and named parts.
// A text that is a word without powers, since its parentheses and carets are letters, is that word.
func (t Text) Spaced(ctx context.Context) (Word, error) {
	if t.isMarked(ctx) {
		return t.parse(ctx, printed)
	}
	word, err := t.parse(ctx, plain)
	if err == nil || !strings.ContainsAny(t.text, "^=") && !lengthNote.MatchString(t.text) {
		return word, err
	}
	return t.parse(ctx, loose)
}

func foreign(name string) error {
	return fmt.Errorf("the letter %s is %w", source.Show(name), frontend.ErrForeignLetter)
}
