package bnf

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/source"
)

// shortKeywords are the tokens of textbooks that do not otherwise look like words.
var shortKeywords = strings.Fields("id if fi do od of or in to op no is as on by int str")

// compound is a word that may be several symbols.
type compound struct {
	parts []string // if it is
	glued bool     // one of them is a head
	wordy bool     // see isWordy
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
			s.letters[l.text] = true
		}
		s.blanks = s.blanks || i > 0 && body[i-1].end < body[i].at && body[i-1].operator != '|' && body[i].operator != '|'
	})
	s.compounds = map[string]*compound{}
	r.each(func(body []lexeme, i int) {
		if l := &body[i]; l.kind == word && !r.isOneSymbol(l.text) && s.compounds[l.text] == nil {
			c := &compound{parts: r.split(l.text)}
			c.glued = slices.ContainsFunc(c.parts, func(part string) bool { return r.heads[part] })
			c.wordy = r.isWordy(l.text, c)
			s.compounds[l.text], s.wordy, s.glued = c, s.wordy || c.wordy, s.glued || c.glued && !c.wordy
		}
	})
	const longestLeftSide = 3
	if s.glued && !s.short && s.longest <= longestLeftSide && !s.wordy && r.symbols == "" && len(s.strings) == 0 {
		r.Fail(longHead.at, "this rule has several symbols before its arrow, so the grammar is not context-free; if %s is one name, choose --notation compact or spaced", source.Show(longHead.text))
	}
}

func (r *reader) isOneSymbol(w string) bool {
	return r.heads[w] || isEmptyWord(w) || symbolLength(w) == len(w)
}

// symbolLength returns the bytes in the first character of w with its primes and subscripts.
func symbolLength(w string) int {
	_, n := utf8.DecodeRuneInString(w)
	for n < len(w) {
		c, size := utf8.DecodeRuneInString(w[n:])
		if c == '_' && n+1 < len(w) {
			_, size = utf8.DecodeRuneInString(w[n+1:])
			size++
		} else if c != '\'' && !unicode.In(c, unicode.M, unicode.Lm, unicode.No) {
			break
		}
		n += size
	}
	return n
}

// split cuts a word into the longest heads and single characters.
func (r *reader) split(w string) (symbols []string) {
	for w != "" {
		n := symbolLength(w)
		for end := min(len(w), r.style.longest); end > n; end-- {
			if r.heads[w[:end]] && !strings.HasPrefix(w[end:], "'") {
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
	unusual := slices.ContainsFunc(parts, func(s string) bool {
		return !r.isKnown(s) && !strings.Contains("abcdexyzABCDXYZ0123456789", s)
	})
	return unusual && strings.ContainsAny(lower, "aeiouy") && len(slices.Compact(slices.Sorted(slices.Values([]rune(lower))))) >= 3
}

// atom returns the expression of body[i], which is no operator.
func (r *reader) atom(body []lexeme, i int) *rules.Expr {
	l := &body[i]
	alone := (i == 0 || strings.ContainsRune("|([{", rune(body[i-1].operator))) &&
		(i+1 == len(body) || strings.ContainsRune("|)]}", rune(body[i+1].operator)))
	switch l.kind {
	case class:
		if r.definitions[0].arrow.rank != bnfArrow && len(r.style.strings) == 0 && r.punctuation == "" && l.text != "" {
			r.note(l.at, "%s is read as a class of characters; --notation textbook makes its brackets letters", source.Show(l.text))
		}
		return &rules.Expr{Kind: rules.Class, At: l.at, Chars: l.chars}
	case special:
		return &rules.Expr{Kind: rules.Refused, At: l.at, Name: "the special sequence " + source.Show(r.Text[l.at:l.end]) + " describes words to people; put a rule in its place"}
	case quoted:
		return r.quotedString(l)
	case angle:
		if !r.heads[l.text] && isEmptyWord(ruleName(l.text)) {
			return &rules.Expr{At: l.at}
		}
	case mark:
		r.checkMark(l, alone)
	case word:
		if c := r.style.compounds[l.text]; c != nil && r.shouldSplit(l, c) {
			e := &rules.Expr{At: l.at}
			for _, s := range c.parts {
				e.Parts = append(e.Parts, r.symbol(l.at, s, false))
			}
			return e
		}
	}
	return r.symbol(l.at, l.text, alone)
}

// checkMark looks at punctuation that is about to become a letter.
func (r *reader) checkMark(l *lexeme, alone bool) {
	c, _ := utf8.DecodeRuneInString(l.text)
	switch {
	case isEmptyWord(l.text):
	case closers[c] != "" && alone && !r.style.strict:
	case closers[c] != "":
		r.Fail(l.at, "this string has no closing quote")
	case c == '\\' && len(l.text) > 1:
		r.Fail(l.at, `of LaTeX's commands only the arrows, \mid, \epsilon and \lambda are read; write the symbol itself`)
	case !unicode.IsPrint(c):
		r.Fail(l.at, "the character %U is not printable; it may come from a font of symbols", c)
	case r.style.strict && l.is("%/") && r.style.iso:
		r.Fail(l.at, "%s is no operator of EBNF; if the file is ABNF, choose --from abnf", source.Show(l.text))
	case r.style.strict:
		r.Fail(l.at, "%s is no operator of EBNF here; a letter needs quotes, as the others have", source.Show(l.text))
	case len(r.style.strings) > 0 && r.punctuation == "" && l.is("()*+?,;-"):
		r.note(l.at, "%s is read as a letter, though others have quotes; --notation ebnf makes it an operator", source.Show(l.text))
	}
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
	switch apart := source.Show(strings.Join(parts, " ")); {
	case split && !(s.glued && s.short):
		r.note(l.at, "%s is read as %s; --notation spaced makes it one letter", source.Show(l.text), apart)
	case split && r.splitsTwoWays(l.text, parts):
		r.note(l.at, "%s is read as %s, with the longest names; put blanks between symbols for another reading", source.Show(l.text), apart)
	case !split && s.short && (s.glued || glued || !wordy || s.capitals && !s.blanks), !split && glued && !wordy && s.capitals:
		r.note(l.at, "%s is read as one letter; --notation compact makes it %s", source.Show(l.text), apart)
	}
	return split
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

// splitsTwoWays reports whether a word has a head that is also a head and a letter, as "0S1" beside S, S1 and 1.
func (r *reader) splitsTwoWays(w string, parts []string) bool {
	return slices.ContainsFunc(parts, func(s string) bool {
		last := len(s) - 1
		return last > 0 && r.heads[s[:last]] && unicode.IsDigit(rune(s[last])) &&
			(r.style.letters[s[last:]] || strings.ContainsAny(strings.ReplaceAll(w, s, ""), "0123456789"))
	})
}

// quotedString returns a string as one letter, as ISO and NLTK have it, or as characters, as the W3C has.
func (r *reader) quotedString(l *lexeme) *rules.Expr {
	s := &r.style
	_, isChar := text.CharOf(l.text)
	switch {
	case r.symbols == compact || r.symbols == "" && (s.classes || r.punctuation == w3c) || l.text == "":
		r.Grow(l.at, len(l.text), "symbols in a rule")
		return rules.Spell(l.at, l.text)
	case r.symbols != "":
	case text.IsEmptyWord(l.text) || strings.EqualFold(l.text, "epsilon"):
		r.note(l.at, "in quotes, %s is a letter; the empty word has none", l.text)
	case !isChar && (!strings.ContainsFunc(l.text, func(c rune) bool { return !s.strings[string(c)] }) || strings.Trim(l.text, "abcxyz01") == ""):
		r.note(l.at, "the string %s is read as one letter; --notation compact makes a letter of each character", source.Show(l.text))
	}
	return &rules.Expr{Kind: rules.Letter, At: l.at, Name: l.text}
}

// symbol returns one symbol without quotes. It is alone if it is a whole alternative.
func (r *reader) symbol(at int, name string, alone bool) *rules.Expr {
	s := &r.style
	first, _ := utf8.DecodeRuneInString(name)
	switch {
	case r.heads[name]:
		return &rules.Expr{Kind: rules.Name, At: at, Name: ruleName(name)}
	case isDoubtfulEmptyWord(name) && !alone:
		r.note(at, "%s is read as a letter, since it is only a part of the alternative; ε is the empty word anywhere", source.Show(name))
	case isEmptyWord(name):
		return &rules.Expr{At: at}
	case alone && (name == "∅" || name == "Ø"):
		r.note(at, "%s is read as no word at all; the empty word is ε", name)
		return &rules.Expr{Kind: rules.Choice, At: at}
	case alone && s.short && (slices.Contains([]string{"^", "$", "_", "@", "&", "!", "null", "nil", "NULL"}, name) || name == "e" && !s.letters["d"]):
		r.note(at, "%s is read as a letter; the empty word is ε or eps", source.Show(name))
	case s.short && s.capitals && unicode.IsUpper(first) && isShort(name):
		r.noteName(at, name, "%s has no rule, so it derives nothing; in quotes it is a letter%s")
		return &rules.Expr{Kind: rules.Name, At: at, Name: r.grammar.Define(r.Source, at, name).Name}
	case first == '<' && len(name) > 2 && name[len(name)-1] == '>',
		text.StartsName(first) && !isShort(name) && name != strings.ToUpper(name) && (len(s.strings) > 0 || s.capitals && unicode.IsUpper(first) || r.isTypo(name)),
		s.capitals && unicode.IsUpper(first) && isShort(name) && len(s.strings) > 0:
		r.noteName(at, name, "%s has no rule, and is read as a letter%s")
	}
	return &rules.Expr{Kind: rules.Letter, At: at, Name: name}
}

// noteName warns once about each name with no rule. The format takes the name and a hint.
func (r *reader) noteName(at int, name, format string) {
	if !r.noted[name] && !r.Muted() && at != r.lastNote {
		r.noted[name] = true
		r.Warn(at, format, source.Show(name), source.Suggest(name, r.style.names))
	}
}

// isTypo reports whether a name with no rule is close to a head. Large grammars are not typed, and too slow to search.
func (r *reader) isTypo(name string) bool {
	const mostRules = 200
	return len(name) > 3 && len(r.definitions) <= mostRules && source.Suggest(name, r.style.names) != ""
}
