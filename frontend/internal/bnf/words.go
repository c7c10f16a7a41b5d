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
	})
	r.each(func(body []lexeme, i int) {
		switch l := &body[i]; {
		case l.kind != word || r.isOneSymbol(l.text):
		case r.isWordy(l.text):
			s.wordy = true
		case r.isGlued(l.text):
			s.glued = true
		}
	})
	const longestLeftSide = 3
	if s.glued && !s.short && s.longest <= longestLeftSide && r.symbols == "" && len(s.strings) == 0 {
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

// isGlued reports whether a word has a head in it.
func (r *reader) isGlued(w string) bool {
	return slices.ContainsFunc(r.split(w), func(s string) bool { return r.heads[s] })
}

// isWordy reports whether w looks like a word of a human or programming language. It has a vowel, three
// different letters and no lone capital inside, and not only the letters that exercises use: "abc", "xyz".
func (r *reader) isWordy(w string) bool {
	known := func(s string) bool { return r.heads[s] || r.style.letters[s] }
	parts := r.split(w)
	if !slices.ContainsFunc(parts, func(s string) bool { return !known(s) }) {
		return false
	}
	lower := strings.ToLower(w)
	if slices.Contains(shortKeywords, lower) {
		return true
	}
	_, first := utf8.DecodeRuneInString(w)
	if tail := w[first:]; tail != strings.ToLower(tail) && w != strings.ToUpper(w) {
		return false
	}
	unusual := slices.ContainsFunc(parts, func(s string) bool {
		return !known(s) && !strings.Contains("abcdexyzABCDXYZ0123456789", s)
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
		r.checkMark(l)
	case word:
		if !r.isOneSymbol(l.text) && r.shouldSplit(l) {
			e := &rules.Expr{At: l.at}
			for _, s := range r.split(l.text) {
				e.Parts = append(e.Parts, r.symbol(l.at, s, false))
			}
			return e
		}
	}
	return r.symbol(l.at, l.text, alone)
}

// checkMark looks at punctuation that is about to become a letter.
func (r *reader) checkMark(l *lexeme) {
	c, _ := utf8.DecodeRuneInString(l.text)
	switch {
	case isEmptyWord(l.text):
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
func (r *reader) shouldSplit(l *lexeme) bool {
	if r.symbols != "" {
		return r.symbols == compact
	}
	s := &r.style
	wordy, glued := r.isWordy(l.text), r.isGlued(l.text)
	split := s.short && !wordy && (glued || s.glued || !s.wordy) && (glued || len(s.strings) == 0)
	switch {
	case split && !s.glued:
		r.note(l.at, "%s is read as %s; --notation spaced makes it one letter", source.Show(l.text), source.Show(strings.Join(r.split(l.text), " ")))
	case split && glued && r.splitsTwoWays(l.text):
		r.note(l.at, "%s is read as %s, with the longest names; put blanks between symbols for another reading", source.Show(l.text), source.Show(strings.Join(r.split(l.text), " ")))
	case !split && (s.short && (s.glued || !wordy) || glued && !wordy):
		r.note(l.at, "%s is read as one letter; --notation compact makes it %s", source.Show(l.text), source.Show(strings.Join(r.split(l.text), " ")))
	}
	return split
}

// splitsTwoWays reports whether a word has a head that is also a head and a letter, as "0S1" beside S, S1 and 1.
func (r *reader) splitsTwoWays(w string) bool {
	return slices.ContainsFunc(r.split(w), func(s string) bool {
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
		return &rules.Expr{Kind: rules.Choice, At: at}
	case first == '<' && len(name) > 2 && name[len(name)-1] == '>',
		text.StartsName(first) && !isShort(name) && name != strings.ToUpper(name) && (len(s.strings) > 0 || s.capitals && unicode.IsUpper(first) || r.isTypo(name)),
		s.capitals && unicode.IsUpper(first) && len(s.strings) > 0:
		r.noteName(at, name, "%s has no rule, and is read as a letter%s")
	}
	return &rules.Expr{Kind: rules.Letter, At: at, Name: name}
}

// noteName warns once about each name with no rule. The format takes the name and a hint.
func (r *reader) noteName(at int, name, format string) {
	if !r.noted[name] && !r.Muted() {
		r.noted[name] = true
		r.Warn(at, format, source.Show(name), source.Suggest(name, r.style.names))
	}
}

// isTypo reports whether a name with no rule is close to a head. Large grammars are not typed, and too slow to search.
func (r *reader) isTypo(name string) bool {
	const mostRules = 200
	return len(name) > 3 && len(r.definitions) <= mostRules && source.Suggest(name, r.style.names) != ""
}
