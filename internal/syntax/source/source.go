// Package source holds a text that is being read, and what is said about it.
// Bytes go in; decoded text, warnings and at most one error come out.
//
// A reader reports its first error with Fail, which does not return, and its
// caller defers Catch to get that error. Places are byte offsets into the text.
//
// A reader keeps to the limits by these calls, each made before the memory is taken:
//
//   - Grow, for each item that it appends to a list that the text can make long. It also stops the reading
//     while there is still memory for the list's next growth. A count that is known ahead goes to Grow at once:
//     the characters of a string before it is spelled out, or the rounds of a repeat before it is expanded.
//   - Reserve, in place of make or slices.Grow, for a list whose length comes from the text.
//   - Nest, before each recursion, and Decimal for each number.
//
// Before any reader starts, Open has checked the bytes, and Survey has refused a text that is far too long.
package source

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
)

// Source is the text being read, and what is said about it. Places in it are byte offsets.
type Source struct {
	File     string
	Text     string
	Legacy   bool // the encoding was guessed
	Limits   work.Limits
	Meter    *work.Meter
	Warnings []Diagnostic
}

// Nowhere is the place of a message about the whole file.
const Nowhere = -1

// MaxWarnings is the number of warnings that are kept. One more says that there are others.
const MaxWarnings = 20

// New returns a source under the limits of ctx. Messages call it by this name.
func New(ctx context.Context, name, text string) *Source {
	return &Source{File: name, Text: text, Limits: work.LimitsOf(ctx), Meter: work.NewMeter(ctx)}
}

// Aside returns another text that is read along with s, under the same limits. Its warnings are its own.
func (s *Source) Aside(name, text string) *Source {
	return &Source{File: name, Text: text, Limits: s.Limits, Meter: s.Meter}
}

// Fail ends the reading with an error.
func (s *Source) Fail(at int, format string, args ...any) {
	d := s.Diagnose(at, fmt.Sprintf(format, args...))
	panic(abort{&d})
}

// Warn notes a likely slip.
func (s *Source) Warn(at int, format string, args ...any) {
	if s.Muted() {
		return
	}
	if len(s.Warnings) == MaxWarnings {
		at, format, args = Nowhere, "further warnings are not shown", nil
	}
	d := s.Diagnose(at, fmt.Sprintf(format, args...))
	d.Warning = true
	s.Warnings = append(s.Warnings, d)
}

// Muted reports whether warnings are now dropped, so that it is no use looking for slips.
func (s *Source) Muted() bool { return len(s.Warnings) > MaxWarnings }

// Check ends the reading if err, which is the context's error or an exceeded limit, is not nil.
func (s *Source) Check(at int, err error) {
	if err == nil {
		return
	}
	if _, ok := errors.AsType[*work.Exceeded](err); ok {
		d := s.Diagnose(at, err.Error())
		d.cause = err
		err = &d
	}
	panic(abort{err})
}

// Open decodes the bytes of the named file. Like every step of reading, it runs under a deferred Catch.
func Open(ctx context.Context, name string, data []byte) *Source {
	s := New(ctx, name, "")
	s.Check(Nowhere, ctx.Err())
	if len(data) > s.Limits.FileBytes {
		s.Exceed(Nowhere, s.Limits.FileBytes, "bytes in the file", "max-file-bytes")
	}
	s.roomToDecode(data)
	var err error
	s.Text, err = text.Decode(ctx, data)
	if bad, ok := errors.AsType[*text.EncodingError](err); ok {
		s.Text = bad.Before
		s.Fail(len(s.Text), "%s", bad.Cause)
	}
	s.Check(Nowhere, err)
	if s.Legacy = text.IsLegacy(data); s.Legacy {
		s.Warn(text.FirstNonASCII(s.Text), "the file is not in UTF-8 and was read as Windows-1252")
	}
	return s
}

// abort carries a reader's first error up to Catch, which spares every parsing function an error result.
type abort struct{ err error }

// Catch, when deferred, turns an abort into an error.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case abort:
		*err = r.err
	default:
		panic(r)
	}
}

// LineEnd returns the place of the next line end, or the end of the text.
func (s *Source) LineEnd(at int) int {
	if n := strings.IndexByte(s.Text[at:], '\n'); n >= 0 {
		return at + n
	}
	return len(s.Text)
}

// Decimal returns the value of a string of digits.
func (s *Source) Decimal(at int, digits string) num.Int {
	if len(digits) > s.Limits.Digits {
		s.Exceed(at, s.Limits.Digits, "digits in a number", "max-digits")
	}
	if len(digits) > 18 {
		n, _ := num.Parse(digits)
		return n
	}
	var n int64
	for i := range len(digits) {
		n = 10*n + int64(digits[i]-'0')
	}
	return num.Of(n)
}
