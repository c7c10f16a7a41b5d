package notation

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// ErrForeignLetter is the error for a letter that the alphabet lacks.
var ErrForeignLetter = errors.New("not in the alphabet")

// Text is a word as it was typed.
type Text struct {
	text    string
	index   *charset.Index
	aliases map[string]string
}

// New returns a text that is to be read over a model's letters.
func New(m *ir.Model, typed string) Text {
	return Text{typed, charset.NewIndex(m.Alphabet), m.Original().Remarks.Aliases}
}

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
	return blank && t.TwoWays() && !t.isMarked(ctx) && !t.IsLone(ctx)
}

// IsLone reports whether the text is how zpump prints the empty word, or a word of one letter that needs quotes.
func (t Text) IsLone(ctx context.Context) bool {
	return t.text == text.Word(nil) || t.text != "" && quotedLetter.FindString(t.text) == t.text && t.IsPrinted(ctx)
}

// Letters writes the word out, in the reading that IsLiteral chooses. Where ε is a letter, it stands for that.
func (t Text) Letters(ctx context.Context) ([]ir.Letter, error) {
	word, err := t.Literal()
	if !t.IsLiteral(ctx) && (err != nil || t.text != text.Word(nil)) {
		word, err = t.Spaced(ctx)
	}
	if err != nil {
		return nil, err
	}
	letters, err := word.Spell(ctx)
	return Numbers(letters), err
}

// IsMalformed reports whether Spaced fails on the text's quotes, parentheses or carets.
func (t Text) IsMalformed(ctx context.Context) bool {
	_, err := t.Spaced(ctx)
	return err != nil && !exceeded(err) && !errors.Is(err, ErrForeignLetter)
}

// JoinsAndParts reports whether the text has blanks between some letters and none between others, as "12 34" has.
func (t Text) JoinsAndParts(ctx context.Context) bool {
	return strings.ContainsFunc(t.text, unicode.IsSpace) && !strings.Contains(t.text, "^") && !t.IsPrinted(ctx)
}

// IsPrinted reports whether the text is written as zpump writes words: each letter on its own, and in quotes only where it needs them.
func (t Text) IsPrinted(ctx context.Context) bool {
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
	return marks >= 2 && t.IsPrinted(ctx)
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
	if t.text == text.Word(nil) {
		return nil, nil
	}
	if t.isMarked(ctx) || t.IsLone(ctx) {
		return t.parse(ctx, printed)
	}
	word, err := t.parse(ctx, plain)
	if err == nil || !strings.ContainsAny(t.text, "^=") && !lengthNote.MatchString(t.text) {
		return word, err
	}
	return t.parse(ctx, loose)
}

// Powers is Spaced, but takes a caret for a power wherever it can be one.
func (t Text) Powers(ctx context.Context) (Word, error) {
	if strings.Contains(t.text, "^") && !t.isMarked(ctx) && !t.IsLone(ctx) {
		if word, err := t.parse(ctx, loose); err == nil || exceeded(err) {
			return word, err
		}
	}
	return t.Spaced(ctx)
}

// named returns the letter of this name or, failing that, the token that the model's file also spells so, with or without quotes.
func (t Text) named(name string) (Letter, bool) {
	for _, name := range []string{name, t.aliases[name], t.aliases[`"`+name+`"`], t.aliases["'"+name+"'"]} {
		if a, ok := t.index.Letter(name); ok {
			return Letter{a, name}, true
		}
	}
	return Letter{}, false
}

func foreign(name string) error {
	return fmt.Errorf("the letter %s is %w", source.Show(name), ErrForeignLetter)
}
