package frontend

import (
	"errors"

	"github.com/zpump/zpump/internal/syntax/source"
)

// Diagnostic is an error or a warning about a place in a file. Its fields are:
//
//	File    string
//	Line    int    // from 1; 0 if it is about the whole file
//	Column  int    // in characters, from 1
//	Message string // the cause, on one line that is safe for a terminal
//	Excerpt string // the line and, below it, a caret; empty if Line is 0
//	Warning bool
type Diagnostic source.Diagnostic

// Error returns "file:line:column: message", and the excerpt on further lines.
func (d Diagnostic) Error() string { return source.Diagnostic(d).Error() }

// Unwrap returns the limit that was exceeded, if that is the cause.
func (d Diagnostic) Unwrap() error { return source.Diagnostic(d).Unwrap() }

// publish, when deferred, gives a reader's error the type that callers can name.
func publish(err *error) {
	if d, ok := errors.AsType[*source.Diagnostic](*err); ok {
		*err = (*Diagnostic)(d)
	}
}
