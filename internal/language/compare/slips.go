package compare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/ir"
)

// mostSlips bounds the warnings for one pair, and mostStrays the letters that are looked at for them.
const mostSlips, mostStrays = 5, 200

// fewLetters is the size of an alphabet so small that "e" is unlikely to be one more letter.
const fewLetters = 3

// Slips words the differences between two alphabets that look like typing errors in the second. The first is called by name.
func Slips(name string, first, second ir.Alphabet) (warnings []string) {
	inFirst := membership(first)
	missing, extra := strays(first, membership(second)), strays(second, inFirst)
	for _, letter := range extra {
		if meant := meantBy(letter, first, missing, inFirst); meant != "" && len(warnings) < mostSlips {
			warnings = append(warnings, fmt.Sprintf("%s has no letter %s; did you mean %s?", name, text.Quote(letter), meant))
		}
	}
	if warnings == nil && len(first) > 0 && len(missing) == len(first) && len(second) > 0 && len(extra) == len(second) {
		warnings = append(warnings, fmt.Sprintf("no letter is shared with %s, which has %s where this has %s", name, text.Quote(missing[0]), text.Quote(extra[0])))
	}
	return warnings
}

// meantBy returns what a letter that the alphabet lacks may stand for, or "". Its missing letters are those that the other side lacks.
func meantBy(letter string, alphabet ir.Alphabet, missing []string, has func(string) bool) string {
	for _, own := range missing {
		if lookAlikes.Replace(strings.ToLower(own)) == lookAlikes.Replace(strings.ToLower(letter)) {
			return text.Quote(own)
		}
	}
	if near, ok := text.Nearest(letter, missing); ok && len([]rune(letter)) > 2 {
		return text.Quote(near)
	}
	if slices.Contains([]string{"e", "eps", "epsilon", "lambda", "empty", "ε", "ϵ", "λ"}, strings.ToLower(letter)) && len(alphabet) <= fewLetters {
		return "the empty word"
	}
	if parts := text.Split(letter, has); parts != nil && len(parts) == len([]rune(letter)) {
		return text.Quote(strings.Join(parts, " "))
	}
	return ""
}

// lookAlikes maps digits, and Cyrillic and Greek letters, to the Latin letters that they resemble.
var lookAlikes = strings.NewReplacer("0", "o", "1", "l", "а", "a", "с", "c", "е", "e", "о", "o", "р", "p", "х", "x", "у", "y", "ο", "o")

// membership returns a test for the names of an alphabet's letters.
func membership(alphabet ir.Alphabet) func(name string) bool {
	index := charset.NewIndex(alphabet)
	return func(name string) bool {
		_, ok := index.Letter(name)
		return ok
	}
}

// strays returns the first letters of an alphabet that fail a test.
func strays(alphabet ir.Alphabet, known func(string) bool) (names []string) {
	for _, c := range alphabet {
		if len(names) < mostStrays && !known(c.Name) {
			names = append(names, c.Name)
		}
	}
	return names
}
