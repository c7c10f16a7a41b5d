package bnf

import (
	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
)

// doubtOperators warns where marks.go has taken a mark for an operator or a letter, and the other would make sense too.
func (r *reader) doubtOperators(d *definition) {
	s, body := &r.style, d.body
	r.Check(d.head.at, r.Meter.Tick())
	if len(body) > 1 && body[0].operator == '|' && body[0].first && !d.arrow.first && !d.ended && r.commentAfter(d, &d.arrow) == nil {
		r.note(body[0].at, "the alternative before this bar is read as the empty word; write ε for that, or leave the bar out")
	}
	var comma *lexeme
	adjacent := false // two operands have no comma between them
	open := 0         // the latest "("
	for i := 1; i < len(body); i++ {
		before, l := &body[i-1], &body[i]
		follows := before.operator == rules.Atom && before.kind != mark || before.is(")]}")
		leads := i+1 < len(body) && (body[i+1].kind != mark || body[i+1].is("([{"))
		isLetter, isSpaced := l.operator == rules.Atom, before.end < l.at
		adjacent = adjacent || follows && (l.kind != mark || l.is("("))
		switch {
		case l.is("("):
			open = i
		case before.operator == '[' && s.plainClasses && i+1 < len(body) && isMember(l) && (isMember(&body[i+1]) || body[i+1].is(",") || l.kind == class && body[i+1].is("]")):
			r.note(before.at, "these brackets are read as an option, though others hold a class; a class has no quotes")
		case l.is("-") && isLetter && s.iso && follows && leads:
			r.note(l.at, `"-" is read as a letter; it is ISO's exception only in a file that has its letters in quotes`)
		case l.operator == ',' && comma == nil:
			comma = l
		case l.is(")") && isLetter && s.stated && r.punctuation == "" && body[open].is("(") && isRow(body[open+1:i]):
			r.note(body[open].at, "these parentheses are read as letters, since they group nothing that needs it; --notation ebnf makes them a group")
		case l.operator == '-' && i+1 < len(body) && r.isRange(before, &body[i+1]) && (i == 1 || body[i-2].operator != '-'):
			r.note(l.at, `this is read as a difference, which takes nothing away; a range has ".."`)
		case !l.is("*+?") || !follows || !leads || !isSpaced:
		case isLetter && r.punctuation == "" && (s.stated || before.is(")") && body[open].is("(") && isRow(body[open+1:i-1])):
			r.note(l.at, "%s is read as a letter, since a blank is before it and a symbol after; --notation ebnf makes it an operator", source.Show(l.text))
		case isLetter:
		case l.is("*") && l.end == body[i+1].at && d.arrow.rank == equals:
			r.note(l.at, `"*" is read as repeating what is before it; --from abnf makes it repeat what follows`)
		case len(s.strings) == 0 && before.kind != mark:
			r.note(l.at, "%s is read as an operator, though a symbol follows; in quotes it is a letter", source.Show(l.text))
		}
	}
	if comma != nil && adjacent && !s.strict && !s.strings[","] {
		r.note(comma.at, "this comma is read as ISO's sign for a sequence, though other symbols have none between them; in quotes it is a letter")
	}
}

// isMember reports whether a lexeme is one character in quotes, or a range of such.
func isMember(l *lexeme) bool {
	_, single := character(l)
	return l.kind == quoted && single || l.kind == class && l.text == ""
}
