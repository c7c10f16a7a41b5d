package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/internal/host/progress"
	"github.com/zpump/zpump/ir"
)

// fileLine is the JSON object that solve and decode print for each file.
type fileLine struct {
	File     string           `json:"file"`
	Kind     ir.Kind          `json:"kind,omitempty"`
	Accept   zpump.Acceptance `json:"accept,omitempty"`
	Seconds  float64          `json:"seconds"`
	Answers  answerObject     `json:"answers,omitempty"`
	Backend  *backendUse      `json:"backend,omitempty"`
	Caveats  []zpump.Caveat   `json:"caveats,omitempty"`
	Warnings []string         `json:"warnings,omitempty"`
	Stats    *progress.Stats  `json:"stats,omitempty"`
	Error    string           `json:"error,omitempty"`
}

// backendUse says how often the backend of --backend was called.
type backendUse struct {
	Name  string `json:"name"`
	Calls int    `json:"calls"`
}

// answerObject is a JSON object keyed by question, in the order of the questions.
type answerObject []zpump.Answer

func (answers answerObject) MarshalJSON() ([]byte, error) {
	object := []byte{'{'}
	for i, a := range answers {
		if i > 0 {
			object = append(object, ',')
		}
		object = fmt.Appendf(object, "%s:%s", marshal(a.Question), marshal(a))
	}
	return append(object, '}'), nil
}

func (s *session) line(o outcome) fileLine {
	line := fileLine{File: o.file, Accept: o.acceptance(), Seconds: math.Round(o.elapsed.Seconds()*1e6) / 1e6}
	if o.model != nil {
		line.Kind, line.Caveats, line.Warnings = o.model.Kind(), o.caveats(), o.model.Warnings()
	}
	if o.result != nil {
		line.Answers = o.result.Answers
	}
	if s.backend != "" {
		line.Backend = &backendUse{s.backend, o.backendCalls()}
	}
	if s.stats {
		line.Stats = o.recorder.Stats()
	}
	if o.err != nil {
		line.Error = o.err.Error()
	}
	return line
}

func (s *session) printJSON(v any) { fmt.Fprintf(s.stdout, "%s\n", marshal(v)) }

// writeArray writes items as a JSON array, or nothing if they end in an error.
func writeArray[T any](w io.Writer, items iter.Seq2[T, error]) error {
	// In pieces, since one slice that doubles could outrun the memory guard.
	var pieces [][]byte
	piece, separator := []byte("["), ""
	for item, err := range items {
		if err != nil {
			return err
		}
		if len(piece) > 1<<20 {
			pieces, piece = append(pieces, piece), nil
		}
		piece, separator = append(append(piece, separator...), marshal(item)...), ","
	}
	for _, piece := range append(pieces, append(piece, "]\n"...)) {
		if _, err := w.Write(piece); err != nil {
			return err
		}
	}
	return nil
}

// marshal returns v as one line of JSON with only printable characters. Package
// json alone would let the controls from U+007F to U+009F through to a terminal.
func marshal(v any) []byte {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(v); err != nil {
		panic(err) // every type that is printed has a JSON form
	}
	out := make([]byte, 0, b.Len())
	for _, r := range string(bytes.TrimSuffix(b.Bytes(), []byte("\n"))) {
		if unicode.IsPrint(r) {
			out = utf8.AppendRune(out, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			out = fmt.Appendf(out, `\u%04x`, unit)
		}
	}
	return out
}
