// Package frontend reads models from text, in the .zp language and in each
// imported format, and writes them as .zp.
package frontend

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// Format is a file format.
type Format string

// The formats that Parse reads.
const (
	ZP    Format = "zp"    // the model language
	JFLAP Format = "jff"   // JFLAP's automata, pushdown automata and grammars
	Catra Format = "par"   // Catra's intersections of Parikh automata
	PCO   Format = "pco"   // Hague and Lin's pushdown systems with counters
	Mata  Format = "mata"  // Mata's explicit NFAs
	Regex Format = "regex" // one regular expression, in Go's syntax
)

// FormatOf returns the format that the extension of path stands for.
func FormatOf(path string) (Format, bool) {
	switch f := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))); f {
	case ZP, JFLAP, Catra, PCO, Mata, Regex:
		return f, true
	case "jflap": // JFLAP 8, which the JFLAP reader refuses by name
		return JFLAP, true
	}
	return "", false
}

// Options says what a file itself does not.
type Options struct {
	// Format is the file's format. If empty, it comes from the file's name, and failing that is ZP.
	Format Format
	// EmptyStack makes a JFLAP pushdown automaton accept by empty stack instead of by final state.
	EmptyStack bool
	// Alphabet declares the letters, as an alphabet line of a .zp file does.
	// An entry is a letter's name or a class of characters such as "[a-z]".
	Alphabet []string
}

// Parse reads the model in data, which came from the named file, and returns it
// with warnings about likely slips. An error is a *Diagnostic, unless ctx ended.
func Parse(ctx context.Context, name string, data []byte, o Options) (m *ir.Model, warnings []Diagnostic, err error) {
	s := &source{name: name, limits: work.LimitsOf(ctx), meter: work.NewMeter(ctx)}
	defer catch(&err)
	s.check(nowhere, ctx.Err())
	if len(data) > s.limits.FileBytes {
		s.exceed(nowhere, s.limits.FileBytes, "bytes in the file", "max-file-bytes")
	}
	if o.Format == "" {
		o.Format, _ = FormatOf(name)
	}
	s.decode(ctx, data)
	if o.Format != JFLAP && o.Format != Regex { // in those two, every character is a letter
		s.text, err = text.Plain(ctx, s.text)
		s.check(nowhere, err)
	}
	b := newBuilder(s, o.Alphabet)
	switch o.Format {
	case ZP, "":
		readZP(b)
	case JFLAP:
		readJFLAP(b, o.EmptyStack)
	case Catra:
		readCatra(b)
	case PCO:
		readPCO(b)
	case Mata:
		readMata(b)
	case Regex:
		readRegex(b)
	default:
		s.fail(nowhere, "unknown format %s; the formats are zp, jff, par, pco, mata and regex", show(string(o.Format)))
	}
	m = b.finish()
	return m, s.warnings, nil
}

// decode sets the source's text from the file's bytes.
func (s *source) decode(ctx context.Context, data []byte) {
	var err error
	s.text, err = text.Decode(ctx, data)
	if bad, ok := errors.AsType[*text.EncodingError](err); ok {
		s.text = bad.Before
		s.fail(len(s.text), "%s", bad.Cause)
	}
	s.check(nowhere, err)
	if s.legacy = text.IsLegacy(data); s.legacy {
		s.warn(text.FirstNonASCII(s.text), "the file is not in UTF-8 and was read as Windows-1252")
	}
}

// abort carries a reader's first error up to catch, which spares every parsing function an error result.
type abort struct{ err error }

// catch, when deferred, turns an abort into an error.
func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case abort:
		*err = r.err
	default:
		panic(r)
	}
}

// show returns a name from the file for a message: quoted, escaped and of bounded length.
func show(name string) string {
	const longest = 60
	if len(name) > longest {
		name = strings.ToValidUTF8(name[:longest], "") + "…"
	}
	return text.Quote(name)
}

// suggest returns the end of a message that proposes the nearest known word, or "".
func suggest(word string, known []string) string {
	const most = 100_000 // comparing is slow, and a hint must not delay the error
	if near, ok := text.Nearest(word, known[:min(len(known), most)]); ok {
		return fmt.Sprintf("; did you mean %s?", show(near))
	}
	return ""
}
