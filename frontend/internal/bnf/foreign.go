package bnf

import (
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/source"
)

// This file refuses the notations that look like EBNF and mean something else.

const (
	lark = "Lark, whose grammars are not read, since its lexer and directives decide what parses"
	peg  = "parsing expression grammars, which are not read, since their choices are ordered"
)

var foreignExtensions = map[string]string{".lark": lark, ".peg": peg, ".pegjs": peg, ".peggy": peg, ".pest": peg}

var (
	larkDirective = lazy.MustCompile(`^%(?:import|ignore|declare|override|extend)[ \t]`)
	// larkRule matches a head with a prefix, a priority or parameters, or a body that is a regular expression.
	larkRule   = lazy.MustCompile(`^(?:(?:[?!]+\w+(?:\.-?\d+)?|\w+\{[\w, ]+\})[ \t]*:[^:=]|[A-Za-z_]\w*\.-?\d+[ \t]*:[ \t]*["/]|\w+[ \t]*:[ \t]*` + larkRegexp + `[ \t]*(?:\n|$))`)
	larkString = lazy.MustCompile(`^` + larkRegexp)
	// pegRule matches a head with pegen's type or flag or with PEG.js's title, or pest's modifier before a body.
	pegRule = lazy.MustCompile(`^[a-z_]\w*(?:\[[A-Za-z][\w.*\[\], ]*\](?: *\(memo\))?| *\(memo\)):|^\w+(?:[ \t]+"[^"\n]+"\s*=\s|[ \t]*=[ \t]*[_@$!]\{)`)
)

const larkRegexp = `/[^\s*/](?:.*\S)?/[imslux]*`

// foreignName returns the notation that the extension of the file stands for, or "".
func foreignName(s *source.Source) string {
	return foreignExtensions[strings.ToLower(filepath.Ext(s.File))]
}

// foreignLine returns the notation of the line that a text starts with, or "". The weakest arrow of the file is given.
func foreignLine(text string, weakest rank) string {
	switch line := strings.TrimLeft(text[:min(len(text), longestName)], " \t"); {
	case weakest == colon && (larkDirective.MatchString(line) || larkRule.MatchString(line)):
		return lark
	case weakest >= equals && pegRule.MatchString(line):
		return peg
	}
	return ""
}

// refuseForeignLines looks at the name of the file and at whole lines, which might else pass for titles or comments.
func (y *layout) refuseForeignLines() {
	if y.punctuation != "" {
		return
	}
	if name := foreignName(y.Source); name != "" && !y.isEBNFFile && len(y.lexemes) > 0 {
		y.Fail(y.lexemes[0].at, "the name of this file is that of %s; if it is plain EBNF, choose --from ebnf", name)
	}
	at := 0
	for line := range strings.Lines(y.Text) {
		y.Check(at, y.Meter.Tick())
		if name := foreignLine(y.Text[at:], y.weakest); name != "" && !y.inComment(at) {
			y.Fail(at, "this line is in the notation of %s", name)
		}
		at += len(line)
	}
}

// refuseForeignMarks looks at the punctuation in the bodies. In a file that has no quotes, any one mark may be a letter.
func (r *reader) refuseForeignMarks() {
	if r.punctuation != "" {
		return
	}
	rank := r.definitions[0].arrow.rank
	lacksBraces := func(d definition) bool { return d.ended || !d.endsWith("}") || !d.body[0].is("{") }
	if rank == equals && len(r.definitions) > 1 && !r.isEBNFFile && !slices.ContainsFunc(r.definitions, lacksBraces) {
		r.Fail(r.definitions[0].body[0].at, "braces around every body are pest's notation for %s; if they are repeats, choose --notation ebnf", peg)
	}
	if len(r.style.strings) == 0 && !r.style.classes {
		return
	}
	for k := range r.definitions {
		d := &r.definitions[k]
		r.Check(d.head.at, r.Meter.Tick())
		for i := range d.body {
			l := &d.body[i]
			if l.kind != mark && l.kind != quoted {
				continue
			}
			if name, sure := r.foreignMark(d, i); sure {
				r.Fail(l.at, "this is an operator of %s; a letter needs quotes, as others have", name)
			} else if name != "" && r.style.quotesMarks {
				r.note(l.at, "%s is read as a letter, and not as an operator of %s", source.Show(l.text), name)
			}
		}
	}
	if rank == colon && strings.EqualFold(filepath.Ext(r.File), ".gram") {
		r.note(r.definitions[0].arrow.at, "alternatives are read as unordered; if the file is for pegen, whose choices are ordered, its parser may accept fewer words")
	}
}

// foreignMark returns the notation in which d.body[i] is an operator, or "", and whether it hardly can be a letter.
func (r *reader) foreignMark(d *definition, i int) (name string, sure bool) {
	body, arrow := d.body, d.arrow.rank
	none := lexeme{kind: mark, text: "|", at: -1, end: -1}
	at := func(i int) *lexeme {
		if i < 0 || i >= len(body) {
			return &none
		}
		return &body[i]
	}
	before, l, after := at(i-1), at(i), at(i+1)
	follows := before.kind != mark || before.is(")]*+?")
	leads := after.kind != mark || after.is("([")
	joinsBefore, joinsAfter := before.end == l.at, l.end == after.at
	tool := arrow >= equals // the tools have "=" or ":", and books have arrows
	switch {
	case l.is("&!") && joinsAfter && (!joinsBefore || before.is("(|/&")):
		isWhole := before.is("|/") && at(i+2).is("|/")
		if after.kind == quoted || after.kind == class || after.is(".") || tool && after.is("([") && r.style.quotesMarks {
			return peg, tool || !isWhole
		}
		// As a predicate it would not be a whole alternative, test its own rule, or follow a sign such as "+".
		if after.kind == word && !isWhole && after.text != d.head.text && (follows || before.is("|/([")) {
			return peg, tool || r.style.bar == "/" && slices.ContainsFunc(body[i:min(len(body), i+longestName)], func(l lexeme) bool { return l.is("/") })
		}
	case !tool:
	case l.is("&!") && !follows && after.kind == quoted && !at(i+2).is("|/"):
		return peg, true
	case l.is("~") && follows && after.kind != mark && unicode.IsDigit(rune(r.Text[after.at])) && arrow == colon,
		l.kind == quoted && joinsAfter && after.kind == word && after.text == "i" && !r.heads["i"] && arrow == colon,
		l.text == "->" && l.kind == mark && after.kind == word && !r.heads[after.text] && at(i+2).is("|") && arrow == colon && (r.style.quotesMarks || r.heads["start"]),
		l.is("/") && !joinsBefore && arrow == colon && larkString.MatchString(r.Text[l.at:min(len(r.Text), l.at+longestName)]):
		return lark, true
	case l.is("~") && follows && leads:
		return peg, before.kind == quoted || after.kind == quoted || body[0].is("{")
	case l.is(".") && before.kind == quoted && joinsBefore && joinsAfter && leads && arrow == colon, // ','.item+
		l.is(":=") && before.kind == word && !r.heads[before.text] && joinsBefore && joinsAfter && (after.kind == quoted || r.heads[after.text] || after.kind == class): // a label
		return peg, r.style.quotesMarks || after.kind != word || body[len(body)-1].is("}")
	}
	return "", false
}
