// Package text turns files as people save them into clean strings, and names
// from those files into strings that are safe to show.
package text

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/zpump/zpump/internal/base/work"
)

// EncodingError says why a file is not text in any encoding that Decode knows.
type EncodingError struct {
	Before string // the decoded text up to the fault
	Cause  string
}

func (e *EncodingError) Error() string { return e.Cause }

const byteOrderMark = "\uFEFF"

// Decode returns data as UTF-8 with no byte-order mark and "\n" for every line
// end. It reads UTF-8, UTF-16 with or without a mark, UTF-32 with one, and
// takes anything else as Windows-1252. Its errors are *EncodingError, unless ctx ended.
func Decode(ctx context.Context, data []byte) (string, error) {
	var s, fault string
	meter := work.NewMeter(ctx) // the steps below stop short once it fails
	switch order, width := wideEncoding(data); {
	case width > 0:
		s, fault = decodeWide(meter, data, order, width)
	case utf8.Valid(data):
		s = string(data)
	default:
		s, fault = decodeLegacy(meter, data)
	}
	if i := strings.IndexByte(s, 0); i >= 0 {
		s, fault = s[:i], "this is not a text file: it has a zero byte"
	}
	s = strings.TrimSuffix(strings.TrimLeft(s, byteOrderMark), "\x1a") // DOS ends files with Ctrl-Z
	if strings.IndexByte(s, '\r') >= 0 {
		s = unifyLineEnds(meter, s)
	}
	if err := ctx.Err(); err != nil {
		return "", err
	}
	if fault != "" {
		return "", &EncodingError{Before: s, Cause: fault}
	}
	return s, nil
}

// unifyLineEnds replaces "\r\r\n", "\r\n" and "\r" by "\n".
func unifyLineEnds(meter *work.Meter, s string) string {
	var out strings.Builder
	out.Grow(len(s))
	for meter.Tick() == nil {
		line, rest, found := strings.Cut(s, "\r")
		if out.WriteString(line); !found {
			break
		}
		out.WriteByte('\n')
		if s, found = strings.CutPrefix(rest, "\r\n"); !found {
			s = strings.TrimPrefix(rest, "\n")
		}
	}
	return out.String()
}

// IsLegacy reports whether Decode has to guess that data is in Windows-1252.
func IsLegacy(data []byte) bool {
	_, width := wideEncoding(data)
	return width == 0 && !utf8.Valid(data)
}

// wideEncoding recognises UTF-16 and UTF-32. The width is in bytes, and 0 for neither.
func wideEncoding(data []byte) (order binary.ByteOrder, width int) {
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE, 0, 0}):
		return binary.LittleEndian, 4
	case bytes.HasPrefix(data, []byte{0, 0, 0xFE, 0xFF}):
		return binary.BigEndian, 4
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}):
		return binary.LittleEndian, 2
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}):
		return binary.BigEndian, 2
	}
	// Every format's keywords are ASCII, so unmarked UTF-16 has many zero bytes, on one side.
	head := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/8 && zeros[1] > 8*zeros[0]:
		return binary.LittleEndian, 2
	case zeros[0] > len(head)/8 && zeros[0] > 8*zeros[1]:
		return binary.BigEndian, 2
	}
	return nil, 0
}

func decodeWide(meter *work.Meter, data []byte, order binary.ByteOrder, width int) (s, fault string) {
	var out strings.Builder
	out.Grow(len(data) / width)
	for len(data) >= width && meter.Tick() == nil {
		r := rune(order.Uint16(data))
		if width == 4 {
			r = rune(order.Uint32(data))
		} else if utf16.IsSurrogate(r) && len(data) >= 4 {
			if pair := utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); pair != utf8.RuneError {
				r, data = pair, data[2:]
			}
		}
		if !utf8.ValidRune(r) {
			break
		}
		out.WriteRune(r)
		data = data[width:]
	}
	if len(data) > 0 {
		fault = fmt.Sprintf("the file starts as UTF-%d but is damaged or cut off here", 8*width)
	}
	return out.String(), fault
}

// decodeLegacy reads invalid UTF-8 as Windows-1252, unless part of it is plainly UTF-8.
func decodeLegacy(meter *work.Meter, data []byte) (s, fault string) {
	firstBad, bad, good := -1, 0, 0
	for i := 0; i < len(data); {
		if meter.Tick() != nil {
			return "", ""
		}
		r, size := utf8.DecodeRune(data[i:])
		if size > 1 {
			good++
		} else if r == utf8.RuneError {
			if bad++; bad == 1 {
				firstBad = i
			}
		}
		i += size
	}
	// A capital with an accent before a non-breaking space is valid UTF-8 by chance, but such pairs are rare.
	if 8*good > bad || bytes.HasPrefix(data, []byte(byteOrderMark)) {
		return string(data[:firstBad]), fmt.Sprintf(
			"the file mixes UTF-8 with another encoding (byte 0x%02X); save it as UTF-8", data[firstBad])
	}
	var out strings.Builder
	out.Grow(len(data))
	for _, b := range data {
		if meter.Tick() != nil {
			break
		}
		r := charmap.Windows1252.DecodeByte(b)
		if r == utf8.RuneError {
			return out.String(), fmt.Sprintf("byte 0x%02X is neither UTF-8 nor Windows-1252; save the file as UTF-8", b)
		}
		out.WriteRune(r)
	}
	return out.String(), ""
}

// Plain removes the differences that a reader cannot see: every kind of blank
// becomes a space, invisible marks go, and accents are composed (NFC).
func Plain(ctx context.Context, s string) (string, error) {
	if FirstNonASCII(s) < 0 {
		return s, nil
	}
	var out strings.Builder
	out.Grow(len(s))
	composer := norm.NFC.Writer(&out) // it holds back a character that the next chunk may add an accent to
	for s != "" {
		end := min(len(s), chunkSize)
		for end < len(s) && !utf8.RuneStart(s[end]) {
			end++
		}
		_, err := io.WriteString(composer, strings.Map(plainRune, s[:end]))
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return "", err
		}
		s = s[end:]
	}
	err := composer.Close()
	return out.String(), err
}

// chunkSize is how many bytes Plain handles between two looks at its context.
const chunkSize = 1 << 16

// plainRune returns what stands for r in plain text, or -1 for nothing.
func plainRune(r rune) rune {
	switch r {
	case '\u00AD', '\u200B', '\u200E', '\u200F', '\u2060', '\uFEFF':
		return -1
	case '\u0085', '\u2028', '\u2029':
		return '\n'
	}
	if r >= utf8.RuneSelf && unicode.IsSpace(r) {
		return ' '
	}
	return r
}

// FirstNonASCII returns the offset of the first byte of s above 127, or -1.
func FirstNonASCII(s string) int {
	i := 0
	for ; i+8 <= len(s); i += 8 {
		if w := s[i : i+8]; w[0]|w[1]|w[2]|w[3]|w[4]|w[5]|w[6]|w[7] >= utf8.RuneSelf {
			break
		}
	}
	for ; i < len(s); i++ {
		if s[i] >= utf8.RuneSelf {
			return i
		}
	}
	return -1
}
