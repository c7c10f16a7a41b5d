package bnf

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/source"
)

// atom returns the expression of body[i], which is no operator.
func (r *reader) atom(body []lexeme, i int) *rules.Expr {
	l := &body[i]
	alone := (i == 0 || strings.ContainsRune("|([{", rune(body[i-1].operator))) &&
		(i+1 == len(body) || strings.ContainsRune("|)]}", rune(body[i+1].operator)))
	switch l.kind {
	case class:
		r.checkClass(l)
		return &rules.Expr{Kind: rules.Class, At: l.at, Chars: l.chars}
	case special:
		if r.Text[l.at] != '?' {
			return &rules.Expr{Kind: rules.Refused, At: l.at, Name: "this comment is all that its rule has, so it describes words to people; put a rule or ε in its place, or its marks in quotes if they are letters"}
		}
		return &rules.Expr{Kind: rules.Refused, At: l.at, Name: "the special sequence " + source.Show(r.Text[l.at:l.end]) + " describes words to people; put a rule in its place"}
	case quoted:
		return r.quotedString(l)
	case angle:
		if !r.heads[l.text] && isEmptyWord(ruleName(l.text)) {
			return &rules.Expr{At: l.at}
		}
	case mark:
		r.checkMark(l, alone)
		r.checkInfix(body, i)
		r.checkAside(body, i)
	case word:
		r.checkProse(body, i)
		r.checkIndex(l)
		if parts := r.partsOf(l); parts != nil {
			e := &rules.Expr{At: l.at}
			for _, s := range parts {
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
	case c == '\\' && (len(l.text) > 1 || strings.HasPrefix(r.Text[l.end:], "e") && r.style.short):
		r.Fail(l.at, `of LaTeX's commands only the arrows, \mid, \epsilon and \lambda are read; write the symbol itself`)
	case !unicode.IsPrint(c):
		r.Fail(l.at, "the character %U is not printable; it may come from a terminal or a font of symbols", c)
	case r.style.strict && l.is("%/") && r.style.iso:
		r.Fail(l.at, "%s is no operator of EBNF; if the file is ABNF, choose --from abnf", source.Show(l.text))
	case r.style.strict:
		r.Fail(l.at, "%s is no operator of EBNF here; a letter needs quotes, as the others have", source.Show(l.text))
	case len(r.style.strings) > 0 && l.is(`.\`):
		r.note(l.at, "%s is read as a letter, though others have quotes", source.Show(l.text))
	case len(r.style.strings) > 0 && r.punctuation == "" && l.is("()*+?,;-"):
		r.note(l.at, "%s is read as a letter, though others have quotes; --notation ebnf makes it an operator", source.Show(l.text))
	}
}

// checkInfix warns of a mark that is written as if it were an operator of mathematics: a^2, a·S, or something else for the bar.
func (r *reader) checkInfix(body []lexeme, i int) {
	l := &body[i]
	if i == 0 || i+1 == len(body) || body[i-1].kind != word || body[i+1].kind != word {
		return
	}
	isRun := func(w *lexeme) bool {
		c := r.style.compounds[w.text]
		return c != nil && !c.wordy && r.style.short
	}
	switch attached := body[i-1].end == l.at; {
	case attached && (l.is("^") || l.text == "·" || l.text == "⋅" || l.is(".") && r.style.short):
		r.note(l.at, "%s is read as a letter; there are no powers, and a sequence needs no sign", source.Show(l.text))
	case attached && l.is(",") && !r.heads[body[i-1].text] && !r.heads[body[i+1].text] && l.end < body[i+1].at:
		r.note(l.at, `this comma is read as a letter; "|" separates alternatives`)
	case (l.is(`/\+,;`) || l.text == "∪") && (isRun(&body[i-1]) || isRun(&body[i+1])):
		r.note(l.at, `%s is read as a letter; "|" separates alternatives`, source.Show(l.text))
	}
}

// checkAside warns of a remark that is no comment: "a b   (base case)", which stands well apart, or "a b ; the base case".
func (r *reader) checkAside(body []lexeme, i int) {
	l := &body[i]
	if !l.is("(;%") || l.first || i == 0 || i+1 == len(body) || body[i-1].operator == '|' || l.at == body[i-1].end {
		return
	}
	isProse := func(l *lexeme) bool { return l.kind == word && !r.heads[l.text] && prose.MatchString(l.text) }
	if l.is("(") {
		if l.at > body[i-1].end+1 && isProse(&body[i+1]) {
			r.note(l.at, `these parentheses and their words are read as letters; a comment starts with "#"`)
		}
		return
	}
	words := 0
	for i++; i < len(body) && body[i].kind == word && !body[i].first; i++ {
		if isProse(&body[i]) {
			words++
		}
	}
	if words > 1 && (i == len(body) || body[i].first) {
		r.note(l.at, `%s and the words after it are read as letters; a comment starts with "#"`, source.Show(l.text))
	}
}

// description matches the start of an alternative that describes its words to people.
var description = lazy.MustCompile(`^(?i:one of\b|(?:any|all) (?:[\w-]+ ){0,3}(?:letter|digit|char|character|symbol|string|number|integer|identifier|sequence)s?\b)`)

// checkProse warns of a description such as "any letter", whose words become symbols.
func (r *reader) checkProse(body []lexeme, i int) {
	l := &body[i]
	if len(l.text) != 3 || r.heads[l.text] || i > 0 && body[i-1].kind != mark {
		return
	}
	if said := description.FindString(r.Text[l.at:min(len(r.Text), l.at+longestName)]); said != "" {
		r.note(l.at, "%s is read as symbols, word by word; if it describes them, list them in its place", source.Show(said))
	}
}

// spellsStrings reports whether a string is its characters, as the W3C has it, and not one letter, as ISO and NLTK have.
func (r *reader) spellsStrings() bool {
	return r.symbols == compact || r.symbols == "" && (r.style.classes || r.punctuation == w3c)
}

func (r *reader) quotedString(l *lexeme) *rules.Expr {
	s := &r.style
	_, isChar := text.CharOf(l.text)
	switch {
	case r.spellsStrings() || l.text == "":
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
	case r.declared[name]:
	case isEmptyWord(name):
		if !alone {
			r.note(at, `%s adds nothing to the rest of this alternative; "|" separates alternatives`, name)
		}
		return &rules.Expr{At: at}
	case alone && (name == "∅" || name == "Ø"):
		r.note(at, "%s is read as no word at all; the empty word is ε", name)
		return &rules.Expr{Kind: rules.Choice, At: at}
	case alone && s.short && (slices.Contains([]string{"^", "$", "_", "@", "&", "!", "~", "φ", "ϕ", "null", "nil", "NULL"}, name) || name == "e" && !s.letters["d"]):
		r.note(at, "%s is read as a letter; the empty word is ε or eps", source.Show(name))
	case strings.ContainsAny(name, "⁰¹²³⁴⁵⁶⁷⁸⁹ⁿᵐᵏⁱʲ"):
		r.note(at, "%s is read as one letter; there are no powers", source.Show(name))
	case s.short && s.capitals && unicode.IsUpper(first) && isShort(name):
		r.noteName(at, name, "%s has no rule, so it derives nothing; in quotes it is a letter%s")
		return &rules.Expr{Kind: rules.Name, At: at, Name: r.grammar.Define(r.Source, at, name).Name}
	case len(name) > 3 && r.heads["<"+name+">"] && r.head != "<"+name+">":
		r.note(at, "%s is read as a letter; the rule of that name has angle brackets", source.Show(name))
	case s.nltk && r.symbols != compact && !s.glued && (s.capitals && unicode.IsUpper(first) || !s.capitals && unicode.IsLower(first)):
		r.noteName(at, name, "%s has no rule, and is read as a letter, though in NLTK it derives nothing%s")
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
