package antlr

import (
	"errors"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/syntax/source"
)

// readCode reads an action in braces or arguments in square brackets, which must come next.
// Strings may hold any bracket. Only an action has comments, and escapes outside its strings.
func (f *file) readCode(open byte) string {
	at, closer := f.Pos, open+2 // in ASCII
	if !f.Sees(string(open)) {
		f.Expected(source.Show(string(open)))
	}
	for i, depth := at, 0; i < len(f.Text); i++ {
		f.Check(i, f.Meter.Tick())
		switch b := f.Text[i]; {
		case b == open:
			depth++
			f.Nest(i, depth)
		case b == closer:
			if depth--; depth == 0 {
				f.MoveTo(i + 1)
				return f.Text[at : i+1]
			}
		case b == '"' || b == '\'':
			i = f.partner(i)
		case b == '\\' && open == '{':
			i++
		case b == '/' && open == '{':
			i = max(i, f.CommentEnd(i)-1)
		}
	}
	f.Fail(at, "this %s has no closing %s", source.Show(string(open)), source.Show(string(closer)))
	return ""
}

// partner returns the place of the quote that closes the one at at. If there is none, it returns
// the end of the text or, where strings end with their line, at itself.
func (f *file) partner(at int) int {
	quote := f.Text[at]
	if at < f.lonely[quote%2] {
		return at
	}
	for i := at + 1; i < len(f.Text); i++ {
		switch b := f.Text[i]; {
		case b == quote:
			return i
		case b == '\\':
			i++
		case b == '\n' && !f.reader.stringsSpanLines():
			f.lonely[quote%2] = i
			return at
		}
	}
	if f.reader.stringsSpanLines() {
		return len(f.Text)
	}
	f.lonely[quote%2] = len(f.Text)
	return at
}

// stringsSpanLines reports whether the files can be read as ANTLR does, for which a string in code may span lines.
// If not, a quote with no partner on its line is no string: it is a lifetime in Rust, or an apostrophe in a comment of Python.
func (r *reader) stringsSpanLines() bool {
	if r.spanning == nil {
		trial := newReader(r.Builder)
		trial.spanning = new(true)
		err := func() (err error) {
			defer source.Catch(&err)
			trial.readUnit(r.Source, 0)
			return nil
		}()
		_, isLimit := errors.AsType[*work.Exceeded](err)
		r.spanning = new(err == nil || isLimit)
	}
	return *r.spanning
}

// readCharSet reads a set of characters in a lexer rule.
func (f *file) readCharSet() string {
	at := f.Pos
	for i := at; i < len(f.Text) && f.Text[i] != '\n'; i++ {
		switch f.Text[i] {
		case ']':
			f.MoveTo(i + 1)
			return f.Text[at : i+1]
		case '\\':
			i++
		}
	}
	f.Fail(at, `this set has no closing "]"`)
	return ""
}

// readValue reads the value of an option.
func (f *file) readValue() string {
	switch {
	case f.Sees("'"):
		quoted := f.Quoted()
		return quoted[1 : len(quoted)-1]
	case f.Sees("{"):
		return f.readCode('{')
	}
	at := f.Pos
	for f.Word(nameMarks) != "" && f.Skip(".") {
	}
	return f.Text[at:max(at, f.Last)]
}

// skipElementOptions moves past "<assoc = right>" and the like.
func (f *file) skipElementOptions() {
	for f.Expect("<"); !f.Skip(">"); f.Skip(",") {
		if f.PeekWord(nameMarks) == "" {
			f.Expected(`an option or ">"`)
		}
		if f.readValue(); f.Skip("=") {
			f.readValue()
		}
	}
}
