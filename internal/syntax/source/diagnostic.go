package source

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/zpump/zpump/internal/base/text"
)

// Diagnostic is an error or a warning about a place in a file.
type Diagnostic struct {
	File    string
	Line    int    // from 1; 0 if it is about the whole file
	Column  int    // in characters, from 1
	Message string // the cause, on one line that is safe for a terminal
	Excerpt string // the line and, below it, a caret; empty if Line is 0
	Warning bool

	cause error
}

// Error returns "file:line:column: message", and the excerpt on further lines.
func (d Diagnostic) Error() string {
	out := text.Printable(d.File)
	if d.Line > 0 {
		out += fmt.Sprintf(":%d:%d", d.Line, d.Column)
	}
	if d.Warning {
		out += ": warning"
	}
	out += ": " + d.Message
	if d.Excerpt != "" {
		out += "\n" + d.Excerpt
	}
	return out
}

// Unwrap returns the limit that was exceeded, if that is the cause.
func (d Diagnostic) Unwrap() error { return d.cause }

// Diagnose returns a message with the line, column and excerpt of a place.
func (s *Source) Diagnose(at int, message string) Diagnostic {
	d := Diagnostic{File: s.File, Message: text.Printable(message)}
	if at == Nowhere {
		return d
	}
	before := s.Text[strings.LastIndexByte(s.Text[:at], '\n')+1 : at]
	after, _, _ := strings.Cut(s.Text[at:], "\n")
	d.Line = 1 + strings.Count(s.Text[:at], "\n")
	d.Column = 1 + utf8.RuneCountInString(before)
	d.Excerpt = excerpt(before, after)
	return d
}

// excerpt shows a line, cut short if it is long, with a caret under the start of after.
func excerpt(before, after string) string {
	const side = 72 // bytes shown on each side of the caret
	if len(before) > side {
		before = "…" + strings.ToValidUTF8(before[len(before)-side:], "")
	}
	if len(after) > side {
		after = strings.ToValidUTF8(after[:side], "") + "…"
	}
	before = text.Printable(strings.ReplaceAll(before, "\t", " "))
	after = text.Printable(strings.ReplaceAll(after, "\t", " "))
	cells := 0
	for _, r := range before {
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			cells += 2
		} else if !unicode.Is(unicode.Mn, r) {
			cells++
		}
	}
	return "    " + before + after + "\n    " + strings.Repeat(" ", cells) + "^"
}

// Show returns a name from the file for a message: quoted, escaped and of bounded length.
func Show(name string) string {
	const longest = 60
	if len(name) > longest {
		name = strings.ToValidUTF8(name[:longest], "") + "…"
	}
	return text.Quote(name)
}

// Suggest returns the end of a message that proposes the nearest known word, or "".
func Suggest(word string, known []string) string {
	const most = 100_000 // comparing is slow, and a hint must not delay the error
	if near, ok := text.Nearest(word, known[:min(len(known), most)]); ok {
		return fmt.Sprintf("; did you mean %s?", Show(near))
	}
	return ""
}
