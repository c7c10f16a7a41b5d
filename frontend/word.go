package frontend

import (
	"context"

	"github.com/zpump/zpump/internal/syntax/notation"
	"github.com/zpump/zpump/ir"
)

// ErrForeignLetter is ParseWord's error for a word with a letter that is not in the alphabet.
var ErrForeignLetter = notation.ErrForeignLetter

// ParseWord reads a word over the alphabet, as zpump prints words: `(send ack)^2 "+" close`. Letters of one
// character need no blanks between them. If all letters are characters and the blank is one of them, a text
// that is not plainly printed so is taken literally. No letters, or eps where that spells no word, is the empty word.
func ParseWord(alphabet ir.Alphabet, word string) (letters []ir.Letter, err error) {
	defer publish(&err)
	return notation.New(&ir.Model{Alphabet: alphabet}, word).Letters(context.Background())
}
