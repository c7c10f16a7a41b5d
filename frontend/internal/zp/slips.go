package zp

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
)

// This file warns where a text is valid, but textbooks and other grammar
// notations would read it otherwise. Most of that shows only once all names are known.

// maxSuspects bounds the classes and the comments that are kept for a second look.
const maxSuspects = 10_000

// class is a class of characters in a rule.
type class struct {
	at     int
	inside string // as written between the brackets
	chars  charset.Set
}

// noteClass keeps a class for warnClass, unless it has a range or an escape, which show that a class is meant.
func (z *reader) noteClass(at int, chars charset.Set) {
	rest := z.Text[at+1:]
	if end := strings.IndexAny(rest, `]-\+`); rest[end] == ']' && len(z.classes) < maxSuspects {
		z.classes = append(z.classes, class{at, rest[:end], chars})
	}
}

// noteComment keeps the comment for warnComment, if one ends the statement that starts at this place, and comes next.
func (z *reader) noteComment(statement int) {
	if z.atLineEnd() && z.sc.Comment > statement && len(z.comments) < maxSuspects {
		z.comments = append(z.comments, z.sc.Comment)
	}
}

func (z *reader) warnSlips() {
	for _, c := range z.classes {
		z.warnClass(c)
	}
	for _, at := range z.comments {
		z.warnComment(at)
	}
	textbook := !slices.ContainsFunc(z.firstUse, func(t scan.Token) bool { return !t.Quoted && !isTextbookWord(t.Text) })
	for i := range z.firstUse {
		z.Check(z.firstUse[i].At, z.Meter.Tick())
		z.warnLetter(&z.firstUse[i], textbook)
	}
}

// separated matches single letters with commas or bars between them.
var separated = regexp.MustCompile(`^ *\w( *[,|] *\w)+ *$`)

// warnClass warns of brackets that were probably meant as letters, or as an optional part.
func (z *reader) warnClass(c class) {
	fields := strings.Fields(c.inside)
	isName := func(field string) bool {
		if utf8.RuneCountInString(field) > 1 {
			return z.isSymbol(strings.Trim(field, `"`)) || hasRepeat(field)
		}
		return z.Nonterminals.Has(field) && !z.Labels.Closed // with an alphabet, [S] is the way to write the letter S
	}
	padded := strings.HasPrefix(c.inside, " ") && strings.HasSuffix(c.inside, " ")
	switch written := source.Show("[" + c.inside + "]"); {
	case separated.MatchString(c.inside):
		z.Warn(c.at, "%s is a class, and the marks between its letters are members too; separate them by blanks", written)
	case padded || slices.ContainsFunc(fields, isName):
		z.Warn(c.at, `%s is a class: one character of %s; brackets as letters need double quotes, and an optional part is a choice with eps`, written, c.chars)
	}
}

// hasRepeat reports whether a letter of the script occurs twice in s, as it would in a word and not in a class.
func hasRepeat(s string) bool {
	seen := map[rune]bool{}
	return strings.ContainsFunc(s, func(r rune) bool {
		repeated := seen[r]
		seen[r] = unicode.IsLetter(r)
		return repeated
	})
}

// warnComment warns of a "#" that was probably meant as a letter: nothing but symbols follows it.
func (z *reader) warnComment(at int) {
	comment := z.Text[at+1 : z.LineEnd(at)]
	rest, _, _ := strings.Cut(comment, "/")
	for _, field := range strings.FieldsFunc(rest, func(r rune) bool { return strings.ContainsRune(" \t|#,", r) }) {
		r, single := text.CharOf(field)
		if !z.isSymbol(field) && (!single || !unicode.IsLetter(r)) && (!text.IsEmptyWord(field) || !strings.Contains(rest, "|")) {
			return
		}
	}
	z.Warn(at, `# starts a comment; as a letter it needs double quotes`)
}

// isTextbookWord reports whether name is made of the letters that textbooks use in examples.
func isTextbookWord(name string) bool {
	return strings.Trim(name, "abcd01") == "" || strings.Trim(name, "xyz") == ""
}

// warnLetter looks for a slip in a letter that no alphabet declares. With textbook, all such letters are textbook words.
func (z *reader) warnLetter(t *scan.Token, textbook bool) {
	first, size := utf8.DecodeRuneInString(t.Text)
	grammar, hint := z.Model.Kind.IsGrammar(), ""
	if t.Quoted || z.Muted() || t.IsNumber() && (!grammar || !textbook) {
		return
	}
	if size < len(t.Text) {
		// A name such as a1 is an indexed letter.
		run := strings.Trim(t.Text, string(first)) == "" || textbook && (t.IsNumber() || !strings.ContainsAny(t.Text, "01"))
		hint = build.SuggestSplit(t.Text, func(part string) bool { return z.isSymbol(part) || run && utf8.RuneCountInString(part) == 1 })
	}
	switch {
	case t.Is("epsilon") || t.Is("lambda"):
		hint = "; the empty word is eps"
	case hint != "" || !grammar:
	case strings.ContainsFunc(t.Text, func(r rune) bool { return unicode.IsUpper(r) && z.Nonterminals.Has(string(r)) }):
		hint = "; symbols are separated by blanks"
	case unicode.IsUpper(first):
		hint = ", because it has no production" + source.Suggest(t.Text, z.Nonterminals.List)
	}
	if hint != "" {
		z.Warn(t.At, "%s is read as one letter%s", source.Show(t.Text), hint)
	}
}
