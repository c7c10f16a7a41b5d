package pattern

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/ir"
)

// firstName is the number that stands for the first letter with a longer name.
const firstName = unicode.MaxRune + 1

// Everything has all characters, and the numbers of all names.
var Everything = charset.Span(0, math.MaxInt32-1)

// Letters is the alphabet of the model that a pattern is about. In expressions, a letter with a longer
// name is a number beyond Unicode. A name that a pattern has and the alphabet lacks gets one too.
type Letters struct {
	// Set has the alphabet's characters, and the numbers of its names.
	Set     charset.Set
	names   []string // by number
	numbers map[string]rune
	longest int // bytes in a name of the alphabet; 0 if all its letters are characters
}

// LettersOf numbers the names in an alphabet.
func LettersOf(alphabet ir.Alphabet) *Letters {
	l := &Letters{numbers: map[string]rune{}}
	for _, letter := range alphabet {
		if charset.Of(letter) == nil {
			l.longest = max(l.longest, len(letter.Name))
		}
		l.Set = append(l.Set, l.Of(letter)...)
	}
	l.Set = charset.Union(l.Set)
	return l
}

// Of returns the characters of a letter, or the number of its name.
func (l *Letters) Of(letter ir.Class) charset.Set {
	if chars := charset.Of(letter); chars != nil {
		return chars
	}
	r, ok := l.numbers[letter.Name]
	if !ok {
		r, l.names = firstName+rune(len(l.names)), append(l.names, letter.Name)
		l.numbers[letter.Name] = r
	}
	return charset.Span(r, r)
}

// Names returns the names whose numbers are in a set.
func (l *Letters) Names(set charset.Set) (names []string) {
	for _, r := range set {
		for number := max(r.Lo, firstName); number <= r.Hi; number++ {
			names = append(names, l.names[number-firstName])
		}
	}
	return names
}

// HasNames reports whether some letter is no character. Then a pattern may spell out names,
// "." and negated classes range over the alphabet, and blanks only separate.
func (l *Letters) HasNames() bool { return l != nil && l.longest > 0 }

// has reports whether the alphabet is known and has this character.
func (l *Letters) has(r rune) bool { return l != nil && l.Set.Has(r) }

// lacks reports whether the alphabet is known and lacks this character.
func (l *Letters) lacks(r rune) bool { return l != nil && !l.Set.Has(r) }

func (l *Letters) hasName(name string) bool {
	r, ok := l.numbers[name]
	return ok && l.Set.Has(r)
}

// spells reports whether each character of word is a letter.
func (l *Letters) spells(word string) bool { return !strings.ContainsFunc(word, l.lacks) }

// nameAt finds a letter at the start of rest, and returns the size of its spelling or 0. That is any letter in double
// quotes, or the longest name that starts like a word or with a bracket, and ends where a word does.
// With foreign, a word that the alphabet's characters cannot spell is a name too, so that a repeat applies to all of it.
func (l *Letters) nameAt(rest string, foreign bool) (name string, size int) {
	if !l.HasNames() {
		return "", 0
	}
	if rest[0] == '"' {
		name, _, closed := strings.Cut(rest[1:], `"`)
		if _, isChar := text.CharOf(name); closed && (isChar || l.hasName(name)) {
			return name, len(name) + len(`""`)
		}
	}
	if first, _ := utf8.DecodeRuneInString(rest); !text.StartsName(first) && first != '[' {
		return "", 0
	}
	for end := min(len(rest), l.longest); end > 0; end-- {
		if next, _ := utf8.DecodeRuneInString(rest[end:]); l.hasName(rest[:end]) && (rest[0] == '[' || !text.ContinuesName(next)) {
			return rest[:end], end
		}
	}
	if word := rest[:len(rest)-len(strings.TrimLeftFunc(rest, text.ContinuesName))]; foreign && !l.spells(word) {
		return word, len(word)
	}
	return "", 0
}

// List reads the inside of brackets as a list of letters, such as "day night", if it is one with a longer name in it.
// isClass says that it makes sense as a class too, since a character of such a name is a letter.
func (l *Letters) List(inside string) (letters []ir.Class, isClass bool) {
	named := false
	for name := range strings.FieldsFuncSeq(inside, func(r rune) bool { return r == ' ' || r == ',' || r == '|' }) {
		if unquoted := strings.Trim(name, `"`); l.hasName(unquoted) {
			name, named, isClass = unquoted, true, isClass || strings.ContainsFunc(unquoted, l.has) && unquoted == name
		} else if r, ok := text.CharOf(name); !ok || !l.has(r) {
			return nil, false
		}
		letters = append(letters, ir.Class{Name: name})
	}
	if !named {
		return nil, false
	}
	return letters, isClass
}
