package bnf

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/source"
)

// joinNames makes one lexeme of each name and range in a body, now that the heads are known.
func (y *layout) joinNames() {
	angles, long := false, false
	prefixes := map[string]bool{} // of the heads, up to a blank, hyphen or dot
	for name := range y.heads {
		angles, long = angles || name[0] == '<', long || name[0] != '<' && !isShort(name)
		for i, c := range name {
			if name[0] != '<' && strings.ContainsRune(" -.", c) {
				prefixes[name[:i]] = true
			}
		}
	}
	for i := range y.definitions {
		d := &y.definitions[i]
		y.Check(d.head.at, y.Meter.Tick())
		body, inPlace := d.body[:0], true
		for rest := d.body; len(rest) > 0; {
			l, n := rest[0], 1
			switch {
			case l.kind == word:
				l, n = y.longestHead(rest, prefixes, long)
			case l.kind == angle && !y.isName(&l, angles):
				if y.heads[ruleName(l.text)] && y.Text[l.at:l.end] == l.text {
					y.note(l.at, "the brackets of %s are read as letters, since its rule has none", source.Show(l.text))
				}
				if inPlace { // the parts would overwrite what follows
					body, inPlace = slices.Clip(body), false
				}
				parts := y.openAngle(l)
				body, rest = append(source.Reserve(y.Source, l.at, body, len(parts)), parts...), rest[1:]
				y.Grow(l.at, len(body), "symbols in a rule")
				continue
			}
			body, rest = append(body, l), rest[n:]
		}
		d.body = y.joinDashes(y.joinRanges(body))
	}
}

// longestHead returns the longest head that the lexemes start with, and their number. Failing that,
// it returns the first word. Among long names, hyphens join it to others: "end-of-line".
func (y *layout) longestHead(l []lexeme, prefixes map[string]bool, long bool) (best lexeme, taken int) {
	best, taken = l[0], 1
	hyphenated := long && !y.heads[best.text] && (len(l) < 3 || !y.isRange(&l[0], &l[2]))
	for name, next := best, 1; ; {
		n := nameStep(l[next-1:])
		const longest = 32 // lexemes in a name
		if hyphenated = hyphenated && n == 2 && l[next].is("-"); n == 0 || next > longest || !hyphenated && !prefixes[name.text] {
			return best, taken
		}
		name.text, name.end, next = name.text+glue(l[next-1:next+n]), l[next+n-1].end, next+n
		if y.heads[name.text] || hyphenated && !y.heads[l[next-1].text] {
			best, taken = name, next
		}
	}
}

// isName reports whether angle brackets hold a name. They are letters in "S -> <S>S" and in "E < x > E".
// A name that only its rule writes without them becomes a word.
func (y *layout) isName(l *lexeme, angles bool) bool {
	name := ruleName(l.text)
	switch {
	case y.heads[l.text] || isEmptyWord(name):
		return true
	case y.heads[name] && !isShort(name):
		l.kind, l.text = word, name
		return true
	}
	_, size := utf8.DecodeRuneInString(y.Text[l.at:])
	return y.Text[l.at+size] != ' ' && (angles || y.quotes)
}

// openAngle returns the words and marks of what looked like a name in angle brackets.
func (y *layout) openAngle(l lexeme) (parts []lexeme) {
	for i, c := range y.Text[l.at:l.end] {
		part := lexeme{kind: mark, at: l.at + i, end: l.at + i + utf8.RuneLen(c), text: primes.Replace(string(c))}
		n := len(parts)
		switch {
		case c <= ' ':
		case n > 0 && parts[n-1].kind == word && parts[n-1].end == part.at && text.ContinuesName(c):
			parts[n-1].text, parts[n-1].end = parts[n-1].text+part.text, part.end
		case text.StartsName(c):
			part.kind = word
			fallthrough
		default:
			parts = append(parts, part)
		}
	}
	return parts
}

// isShort reports whether name is one character with primes or an index: S, S', A1, X_a, A_{pq}.
func isShort(name string) bool {
	_, size := utf8.DecodeRuneInString(name)
	index, _, _ := strings.Cut(name[size:], "_")
	return !strings.ContainsFunc(index, func(c rune) bool { return c != '\'' && !unicode.IsNumber(c) && !unicode.In(c, unicode.M, unicode.Lm) }) &&
		(len(name)-len(index) <= size+len("_abc") || strings.Contains(name, "_{") && symbolLength(name) == len(name))
}

// isEmptyWord reports whether a word or mark is a usual spelling of the empty word, or one that looks the same.
func isEmptyWord(s string) bool {
	return text.IsEmptyWord(s) || isDoubtfulEmptyWord(s) || strings.EqualFold(s, "epsilon") ||
		slices.Contains([]string{"ɛ", "є", "Є", "Ɛ", "ℇ", "𝛆", "𝛜", "𝜺", "𝝐"}, s)
}

// isDoubtfulEmptyWord reports whether s is the empty word as a whole alternative, and a letter within one: λ x . E.
func isDoubtfulEmptyWord(s string) bool {
	return slices.Contains([]string{"λ", "𝜆", "Λ", "∈", "∊", "€"}, s) || strings.EqualFold(s, "lambda") || strings.EqualFold(s, "empty")
}
