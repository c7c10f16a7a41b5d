package bnf

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/syntax/source"
)

// shortKeywords are the tokens of textbooks that do not otherwise look like words.
var shortKeywords = strings.Fields("id if fi do od of or in to op no is as on by int str")

// compound is a word that may be several symbols.
type compound struct {
	parts []string // if it is
	glued bool     // one of them is a head
	wordy bool     // see isWordy

	decided, split bool // by shouldSplit
}

// chooseSplitting gathers what tells "aSb", which is three symbols, from "else", which is one.
func (r *reader) chooseSplitting() {
	s := &r.style
	s.short, s.capitals, s.letters = true, true, map[string]bool{}
	var longHead *lexeme
	for i, d := range r.definitions {
		first, _ := utf8.DecodeRuneInString(d.head.text)
		s.capitals, s.longest = s.capitals && unicode.IsUpper(first), max(s.longest, len(d.head.text))
		s.names = append(s.names, d.head.text)
		if d.head.kind == word && !isShort(d.head.text) && s.short {
			s.short, longHead = false, &r.definitions[i].head
		}
	}
	r.each(func(body []lexeme, i int) {
		if l := &body[i]; l.kind == word && utf8.RuneCountInString(l.text) == 1 {
			s.letters[l.text], s.digits = true, s.digits || isDigit(l.text)
		}
		s.blanks = s.blanks || i > 0 && body[i-1].end < body[i].at && body[i-1].operator != '|' && body[i].operator != '|'
	})
	headBytes := s.longest
	r.findCompounds()
	const longestLeftSide = 3
	if s.glued && !s.short && headBytes <= longestLeftSide && !s.wordy && r.symbols == "" && len(s.strings) == 0 {
		r.Fail(longHead.at, "this rule has several symbols before its arrow, so the grammar is not context-free; if %s is one name, choose --notation compact or spaced", source.Show(longHead.text))
	}
}

// findCompounds cuts up each word that may be several symbols. A word that is one letter on its own is one in "idS" too.
func (r *reader) findCompounds() {
	s := &r.style
	s.compounds, s.beforeDigit = map[string]*compound{}, map[string]bool{}
	r.each(func(body []lexeme, i int) {
		if l := &body[i]; l.kind == word && !r.isOneSymbol(l.text) && s.compounds[l.text] == nil {
			c := &compound{parts: r.split(l.text, nil)}
			c.glued = slices.ContainsFunc(c.parts, func(part string) bool { return r.heads[part] })
			c.wordy = r.isWordy(l.text, c)
			s.compounds[l.text], s.wordy, s.glued = c, s.wordy || c.wordy, s.glued || c.glued && !c.wordy
		}
	})
	tokens := maps.Clone(r.declared)
	for w, c := range s.compounds {
		if c.wordy && !c.glued && r.symbols != compact {
			tokens[w] = true
		}
	}
	for w := range tokens {
		s.longest = max(s.longest, len(w))
	}
	for w, c := range s.compounds {
		if r.Check(source.Nowhere, r.Meter.Tick()); !c.wordy {
			c.parts = r.split(w, tokens)
			for i, part := range c.parts {
				if s.digits = s.digits || isDigit(part); isDigit(part) && i > 0 {
					s.beforeDigit[c.parts[i-1]] = true
				}
			}
		}
	}
}

func (r *reader) isOneSymbol(w string) bool {
	return r.heads[w] || r.declared[w] || isEmptyWord(w) || symbolLength(w) == len(w)
}

// symbolLength returns the bytes in the first character of w with its primes and subscripts.
func symbolLength(w string) int {
	_, n := utf8.DecodeRuneInString(w)
	for n < len(w) {
		c, size := utf8.DecodeRuneInString(w[n:])
		if c == '_' && n+1 < len(w) {
			_, size = utf8.DecodeRuneInString(w[n+1:])
			if size++; w[n+1] == '{' {
				size = max(size, strings.IndexByte(w[n:], '}')+1)
			}
		} else if c != '\'' && !unicode.In(c, unicode.M, unicode.Lm, unicode.No) {
			break
		}
		n += size
	}
	return n
}

// split cuts a word into the longest heads and tokens, and single characters.
func (r *reader) split(w string, tokens map[string]bool) (symbols []string) {
	for w != "" {
		n := symbolLength(w)
		for end := min(len(w), r.style.longest, longestName); end > n; end-- {
			if (r.heads[w[:end]] || tokens[w[:end]]) && !strings.HasPrefix(w[end:], "'") {
				n = end
			}
		}
		symbols, w = append(symbols, w[:n]), w[n:]
		r.Grow(source.Nowhere, len(symbols), "symbols in a rule")
	}
	return symbols
}

// isWordy reports whether w looks like a word of a human or programming language. It has a vowel, three
// different letters and no lone capital inside, and not only the letters that exercises use: "abc", "xyz".
func (r *reader) isWordy(w string, c *compound) bool {
	parts := c.parts
	if !slices.ContainsFunc(parts, func(s string) bool { return !r.isKnown(s) }) {
		return false
	}
	lower := strings.ToLower(w)
	if slices.Contains(shortKeywords, lower) { // but not "aS"
		return w == lower || w == strings.ToUpper(w) && !c.glued
	}
	_, first := utf8.DecodeRuneInString(w)
	if tail := w[first:]; tail != strings.ToLower(tail) && w != strings.ToUpper(w) {
		return false
	}
	return slices.ContainsFunc(parts, r.isUnusual) && strings.ContainsAny(lower, "aeiouy") && len(slices.Compact(slices.Sorted(slices.Values([]rune(lower))))) >= 3
}

// isUnusual reports whether a symbol stands alone nowhere, and is no letter that exercises use.
func (r *reader) isUnusual(s string) bool {
	return !r.isKnown(s) && !isEmptyWord(s) && !strings.Contains("abcdexyzABCDXYZ0123456789", s)
}

// partsOf returns the symbols of a word that is several, or nil.
func (r *reader) partsOf(l *lexeme) []string {
	c := r.style.compounds[l.text]
	if c != nil && !c.decided {
		c.decided, c.split = true, r.shouldSplit(l, c)
	}
	if c == nil || !c.split {
		return nil
	}
	return c.parts
}

// shouldSplit reports whether a word that is no head is several symbols.
func (r *reader) shouldSplit(l *lexeme, c *compound) bool {
	if r.symbols != "" {
		return r.symbols == compact
	}
	s := &r.style
	parts, wordy, glued := c.parts, c.wordy, c.glued
	split := !wordy && (glued || s.glued || !s.wordy) && (glued || len(s.strings) == 0)
	if !s.short {
		split = split && glued && s.capitals && !r.hasStrangeRun(parts)
	}
	if !split && !s.short && !glued {
		return false
	}
	read := "one letter"
	apart := source.Show(strings.Join(parts, " "))
	if split {
		read = apart
	}
	switch empty := r.emptyWordIn(l.text); {
	case empty != "":
		r.note(l.at, "%s is read as %s; %s is the empty word only with blanks around it", source.Show(l.text), read, empty)
	case split && (!s.glued || !s.short):
		r.note(l.at, "%s is read as %s; --notation spaced makes it one letter", source.Show(l.text), apart)
	case split && slices.ContainsFunc(parts, r.isHeadAndDigit):
		r.note(l.at, "%s is read as %s, with the longest names; put blanks between symbols for another reading", source.Show(l.text), apart)
	case !split && s.short && (s.glued || glued || !wordy || s.capitals && !s.blanks), !split && glued && !wordy && s.capitals:
		r.note(l.at, "%s is read as one letter; --notation compact makes it %s", source.Show(l.text), apart)
	case !split && glued && len(s.strings) == 0 && !strings.Contains(l.text, "_") && r.isRunTogether(parts):
		r.note(l.at, "%s is read as one letter; the names of rules in it need blanks around them", source.Show(l.text))
	}
	return split
}

// emptyWordIn returns the name of the empty word that w has among other symbols, as "epsS" has, or "".
func (r *reader) emptyWordIn(w string) string {
	for _, name := range [...]string{"epsilon", "eps", "lambda"} {
		before, after, found := strings.Cut(w, name)
		if found && !slices.ContainsFunc(r.split(before+after, nil), r.isUnusual) {
			return name
		}
	}
	return ""
}

// isRunTogether reports whether a word is made of symbols that also stand alone, or has the long names of two rules.
func (r *reader) isRunTogether(parts []string) bool {
	names, strangers := 0, 0
	for _, part := range parts {
		if r.heads[part] && len(part) > 2 {
			names++
		} else if !r.isKnown(part) && r.style.compounds[part] == nil {
			strangers++
		}
	}
	return strangers == 0 || names > 1
}

// hasStrangeRun reports whether two parts in a row are neither heads nor letters elsewhere, as in "ifStmt".
func (r *reader) hasStrangeRun(parts []string) bool {
	for i := 1; i < len(parts); i++ {
		if !r.isKnown(parts[i-1]) && !r.isKnown(parts[i]) {
			return true
		}
	}
	return false
}

func (r *reader) isKnown(symbol string) bool { return r.heads[symbol] || r.style.letters[symbol] }

// isHeadAndDigit reports whether a symbol is a head that may also be a head and a letter, as S1 beside S where digits are letters.
func (r *reader) isHeadAndDigit(s string) bool {
	last := len(s) - 1
	return r.style.digits && last > 0 && r.heads[s] && r.heads[s[:last]] && isDigit(s[last:])
}

func isDigit(s string) bool { return len(s) == 1 && '0' <= s[0] && s[0] <= '9' }

// checkIndex warns of a word that is a head, and may be a head and a digit: the start, or one whose like is read so.
func (r *reader) checkIndex(l *lexeme) {
	s := &r.style
	if r.symbols != "" || !s.short || len(s.strings) > 0 || s.blanks && !s.glued || !r.isHeadAndDigit(l.text) {
		return
	}
	if last := len(l.text) - 1; l.text == r.definitions[0].head.text || s.beforeDigit[l.text[:last]] {
		r.note(l.at, "%s is read as the nonterminal of that name, and not as %s; for that, put a blank between them",
			source.Show(l.text), source.Show(l.text[:last]+" "+l.text[last:]))
	}
}
