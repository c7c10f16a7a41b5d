package pattern

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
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

	hasWordChar bool // some letter is a character with which a name may start
}

// LettersOf numbers the names in an alphabet.
func LettersOf(alphabet ir.Alphabet) *Letters {
	l := &Letters{numbers: map[string]rune{}}
	for _, letter := range alphabet {
		if r, isChar := text.CharOf(letter.Name); charset.Of(letter) == nil {
			l.longest = max(l.longest, len(letter.Name))
		} else if !isChar || text.StartsName(r) {
			l.hasWordChar = true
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

// List reads the inside of brackets as a list of letters, such as "day night", if it is one with a longer name in it and
// makes no sense as a class of characters. Otherwise it returns nil and, if a list may have been meant, a warning.
func (l *Letters) List(inside string) (letters []ir.Class, warning string) {
	const asClass = "this is read as a class of single characters; "
	isList, named := true, false
	for field := range strings.FieldsFuncSeq(inside, func(r rune) bool { return r == ' ' || r == ',' || r == '|' }) {
		name := strings.Trim(field, `"`)
		first, _ := utf8.DecodeRuneInString(field)
		switch r, isChar := text.CharOf(field); {
		case l.hasName(name) && (name != field || !strings.ContainsFunc(name, l.has)):
			letters, named = append(letters, ir.Class{Name: name}), true
		case isChar:
			letters, isList = append(letters, ir.Class{Name: field}), isList && l.has(r)
		case slices.ContainsFunc(strings.Split(field, "-"), l.hasName):
			return nil, asClass + `for letters with longer names, list them all in double quotes, as in ["10" "11"]`
		case l.HasNames() && text.StartsName(first) && !strings.Contains(field, "-") && !l.spells(field):
			return nil, asClass + "there is no letter " + source.Show(field) + source.Suggest(field, l.names)
		default:
			isList = false
		}
	}
	switch {
	case !named:
		return nil, ""
	case !isList:
		return nil, asClass + "a list of letters with longer names has only letters of the model"
	}
	return letters, ""
}
