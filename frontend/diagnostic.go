package frontend

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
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

// source is the text being read, and what is said about it. Places in it are byte offsets.
type source struct {
	name     string
	text     string
	legacy   bool // the encoding was guessed
	limits   work.Limits
	meter    *work.Meter
	warnings []Diagnostic
}

const (
	nowhere     = -1 // the place of a message about the whole file
	maxWarnings = 20
)

// fail ends the reading with an error.
func (s *source) fail(at int, format string, args ...any) {
	d := s.diagnose(at, fmt.Sprintf(format, args...))
	panic(abort{&d})
}

// warn notes a likely slip.
func (s *source) warn(at int, format string, args ...any) {
	if s.muted() {
		return
	}
	if len(s.warnings) == maxWarnings {
		at, format, args = nowhere, "further warnings are not shown", nil
	}
	d := s.diagnose(at, fmt.Sprintf(format, args...))
	d.Warning = true
	s.warnings = append(s.warnings, d)
}

// muted reports whether warnings are now dropped, so that it is no use looking for slips.
func (s *source) muted() bool { return len(s.warnings) > maxWarnings }

// check ends the reading if err, which is the context's error or an exceeded limit, is not nil.
func (s *source) check(at int, err error) {
	if err == nil {
		return
	}
	if _, ok := errors.AsType[*work.Exceeded](err); ok {
		d := s.diagnose(at, err.Error())
		d.cause = err
		err = &d
	}
	panic(abort{err})
}

// exceed ends the reading at a limit.
func (s *source) exceed(at, limit int, what, flag string) {
	s.check(at, &work.Exceeded{What: what, Limit: limit, Flag: flag})
}

// grow ends the reading if n of what are too many, or the context has ended.
func (s *source) grow(at, n int, what string) {
	if err := s.meter.Grow(n, what); err != nil {
		s.check(at, err)
	}
}

// nest ends the reading if depth is beyond the limit.
func (s *source) nest(at, depth int) {
	if depth > s.limits.Nesting {
		s.exceed(at, s.limits.Nesting, "levels of nesting", "max-nesting")
	}
}

func (s *source) diagnose(at int, message string) Diagnostic {
	d := Diagnostic{File: s.name, Message: text.Printable(message)}
	if at == nowhere {
		return d
	}
	before := s.text[strings.LastIndexByte(s.text[:at], '\n')+1 : at]
	after, _, _ := strings.Cut(s.text[at:], "\n")
	d.Line = 1 + strings.Count(s.text[:at], "\n")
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
