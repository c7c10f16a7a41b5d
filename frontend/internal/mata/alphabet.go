package mata

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// libraryEpsilon is how libmata writes a silent move: as its largest symbol.
const libraryEpsilon = "4294967295"

// silent stands for the letter of a transition that reads none.
const silent ir.Letter = -1

// scheme says which symbols are letters.
type scheme uint8

const (
	occurring scheme = iota // those on transitions
	listed                  // those after the key, and as in libmata those on transitions too
	numbers                 // all natural numbers
	ascii                   // the characters up to U+007F
	utf                     // all characters
)

// alphabetKeys has every key about letters that is honoured. The others are refused.
var alphabetKeys = []struct {
	key    string
	scheme scheme
}{
	{"%Alphabet-auto", occurring}, {"%Alphabet-marked", occurring}, {"%Alphabet-markers", occurring},
	{"%Alphabet", listed}, {"%Alphabet-enum", listed},
	{"%Alphabet-numbers", numbers}, {"%Alphabet-ascii", ascii}, {"%Alphabet-utf", utf},
}

// alphabet is what the keys say about symbols.
type alphabet struct {
	scheme   scheme
	key      string       // that set the scheme
	listed   []scan.Token // the letters after such keys
	epsilons []scan.Token // the symbols after %Epsilon
	silent   map[string]bool
}

// characters returns the letters of a scheme of characters, or nil.
func (s scheme) characters() charset.Set {
	switch s {
	case ascii:
		return charset.Span(0, unicode.MaxASCII)
	case utf:
		return charset.Scalars()
	}
	return nil
}

// readAlphabetKey reads a key about letters or silent symbols, and reports whether it is one.
func (m *reader) readAlphabetKey(key *scan.Token, values []scan.Token) bool {
	a := &m.alphabet
	m.Grow(key.At, len(a.listed)+len(a.epsilons)+len(values), "letters")
	if isKey(key, "%Epsilon") {
		m.Warn(key.At, "%%Epsilon is read as Mata's specification says; libmata ignores it and keeps the symbol as a letter")
		a.epsilons = append(a.epsilons, m.symbols(values)...)
		return true
	}
	known := []string{"%Epsilon"}
	for _, k := range alphabetKeys {
		if isKey(key, k.key) {
			m.setScheme(key, k.scheme, values)
			return true
		}
		known = append(known, k.key)
	}
	lower, hint := strings.ToLower(key.Text), source.Suggest(key.Text, known)
	if hint != "" || strings.Contains(lower, "alphabet") || strings.Contains(lower, "epsilon") {
		m.Fail(key.At, "the key %s is not supported, and it may change the letters%s", source.Show(key.Text), hint)
	}
	return false
}

func (m *reader) setScheme(key *scan.Token, s scheme, values []scan.Token) {
	a := &m.alphabet
	switch {
	case s != listed && len(values) > 0:
		m.Fail(values[0].At, "%s takes no list; %%Alphabet-enum does", key.Text)
	case s == occurring:
	case a.scheme != occurring && a.scheme != s:
		m.Fail(key.At, "%s and %s name different alphabets", a.key, key.Text)
	default:
		a.scheme, a.key, a.listed = s, key.Text, append(a.listed, m.symbols(values)...)
	}
}

// symbols returns the names in a list or a disjunction.
func (m *reader) symbols(values []scan.Token) (names []scan.Token) {
	for _, t := range values {
		switch t.Kind {
		case scan.Name:
			names = append(names, t)
		case '&', '!':
			m.Fail(t.At, `this formula is not supported; a set of symbols is "a b" or "a | b"`)
		}
	}
	return names
}

// name returns the name of the letter that a symbol stands for.
func (m *reader) name(t *scan.Token) string {
	if t.Text[0] == '\\' && !t.Quoted && slices.Contains([]string{allStates, noStates, `\min`, `\max`}, t.Text) {
		m.Fail(t.At, "%s is not supported as a symbol; a letter of that name needs double quotes", t.Text)
	}
	if m.alphabet.scheme == numbers && scan.LeadingDigits(t.Text) == len(t.Text) {
		return t.Text[min(len(t.Text)-len(strings.TrimLeft(t.Text, "0")), len(t.Text)-1):]
	}
	return t.Text
}

// declareAlphabet follows the keys, once all are read. A silent symbol is
// no letter: as one that no word has, it would deny factor universality.
func (m *reader) declareAlphabet() {
	a := &m.alphabet
	a.silent = map[string]bool{libraryEpsilon: true}
	for i := range a.epsilons {
		a.silent[m.name(&a.epsilons[i])] = true
	}
	for i := range a.listed {
		if name := m.name(&a.listed[i]); !a.silent[name] {
			m.Letter(a.listed[i].At, name)
		}
	}
}

// letter returns the letter that a transition with this symbol reads, or silent.
func (m *reader) letter(t *scan.Token) ir.Letter {
	a, name := &m.alphabet, m.name(t)
	if a.silent[name] {
		return silent
	}
	switch a.scheme {
	case listed:
		if !m.Labels.Knows(name) {
			m.Warn(t.At, "the symbol %s is not in %s; as in libmata, it is a letter all the same", source.Show(name), a.key)
		}
	case numbers:
		if scan.LeadingDigits(name) < len(name) {
			m.Fail(t.At, "the symbol %s is not a number, as %s demands", source.Show(name), a.key)
		}
	case ascii, utf:
		if r, ok := text.CharOf(name); !ok || !a.scheme.characters().Has(r) {
			m.Fail(t.At, "the symbol %s is not one character of %s", source.Show(name), a.key)
		}
	}
	return m.Letter(t.At, name)
}

// addUnusedLetters completes a predefined alphabet, unless the user gave one.
// The numbers on no transition all behave alike, so the least stands for them.
func (m *reader) addUnusedLetters() {
	a := &m.alphabet
	switch {
	case m.Labels.Closed:
	case a.scheme == numbers:
		n := 0
		for m.Labels.Knows(strconv.Itoa(n)) || a.silent[strconv.Itoa(n)] {
			n++
		}
		m.Letter(source.Nowhere, strconv.Itoa(n))
	case a.scheme.characters() != nil:
		var epsilons []ir.Range
		for name := range a.silent {
			if r, ok := text.CharOf(name); ok {
				epsilons = append(epsilons, ir.Range{Lo: r, Hi: r})
			}
		}
		if letters := a.scheme.characters().Intersect(charset.Union(epsilons).Complement()); letters != nil {
			m.Labels.Class(letters)
		}
	}
}
