package text

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for data, want := range map[string]string{
		"":                                     "",
		"\xef\xbb\xbfé\r\nb\rc\r\r\n\x1a":      "é\nb\nc\n",
		"\xff\xfea\x00\x35\xd8\x00\xdf":        "a𝜀",
		"\xfe\xff\x00a\x21\x92":                "a→",
		"a\x00b\x00\r\x00\n\x00":               "ab\n",
		"\x00a\x00b":                           "ab",
		"\xff\xfe\x00\x00a\x00\x00\x00":        "a",
		"\x00\x00\xfe\xff\x00\x01\xd7\x00":     "𝜀",
		"caf\xe9 \x93x\x94 \x96\xa0\x80":       "café “x” –\u00A0€",
		"\uFFFD is a character like any other": "\uFFFD is a character like any other",
	} {
		if got, err := Decode(t.Context(), []byte(data)); got != want || err != nil {
			t.Errorf("%q: got %q, %v", data, got, err)
		}
	}
	for data, before := range map[string]string{
		"é\r\n\xe9":                       "é\n",
		"a\x81":                           "a",
		"\xff\xfea\x00b":                  "a",
		"\xff\xfea\x00\x00\xd8b\x00":      "a",
		"\x7fELF\x02\x01\x00\x00\x00\x00": "\x7fELF\x02\x01",
	} {
		_, err := Decode(t.Context(), []byte(data))
		if bad, ok := errors.AsType[*EncodingError](err); !ok || bad.Before != before {
			t.Errorf("%q: got %#v", data, err)
		}
	}
	if !IsLegacy([]byte("\xe9")) || IsLegacy([]byte("é")) || IsLegacy([]byte("\xff\xfea\x00")) {
		t.Error("IsLegacy is wrong")
	}
}

func TestPlain(t *testing.T) {
	if got, _ := Plain(t.Context(), "long enough\u00A0b\u3000e\u0301\u200B\u2028→"); got != "long enough b é\n→" {
		t.Errorf("got %q", got)
	}
}

func TestPlainComposesAcrossChunks(t *testing.T) {
	for pad := chunkSize - 9; pad <= chunkSize; pad++ {
		before := strings.Repeat("x", pad)
		if got, err := Plain(t.Context(), before+"e\u200B\u0302\u0323\u3000"); got != before+"\u1EC7 " || err != nil {
			t.Errorf("after %d bytes: got %+q, %v", pad, strings.TrimLeft(got, "x"), err)
		}
	}
}

func TestCancellationIsNoEncodingError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, unit := range []string{"a\x00", "\xe9 ", "\r\n"} {
		if _, err := Decode(ctx, []byte(strings.Repeat(unit, 1000))); !errors.Is(err, context.Canceled) {
			t.Errorf("%q: got %v", unit, err)
		}
	}
	if _, err := Plain(ctx, "é"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestName(t *testing.T) {
	for name, want := range map[string]string{
		"q_0": "q_0", "状態": "状態", "S'": "S'", "97": "97",
		"": `""`, "Eps": `"Eps"`, "λ": `"λ"`, "a b": `"a b"`, `"\`: `"\"\\"`,
		"\x1b[0m\n": `"\u{1B}[0m\n"`, "\u202E": `"\u{202E}"`, "e\u0301": `"e\u{301}"`,
	} {
		if got := Name(name); got != want {
			t.Errorf("%q: got %s, want %s", name, got, want)
		}
	}
}

func TestCharOfInvertsChar(t *testing.T) {
	for r := range rune(0x11000) {
		if got, ok := CharOf(Char(r)); got != r || !ok {
			t.Fatalf("%U: got %U, %v", r, got, ok)
		}
	}
	for _, name := range []string{"", "ab", "U+0041", "U+d800", "\xff"} {
		if _, ok := CharOf(name); ok {
			t.Errorf("%q is taken for a character", name)
		}
	}
}

func TestNearest(t *testing.T) {
	known := []string{"final", "start", "counters", "x", "c1", "c2"}
	for word, want := range map[string]string{
		"fianl": "final", "SATRT": "start", "countr": "counters", "X": "x", "c3": "c1",
		"y": "", "stat": "start", "alphabet": "", "": "", strings.Repeat("x", 100): "",
	} {
		if got, ok := Nearest(word, known); got != want || ok != (want != "") {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}

func TestSplit(t *testing.T) {
	known := func(part string) bool { return slices.Contains([]string{"a", "é", "ab", "bc"}, part) }
	for word, want := range map[string]string{"aéa": "a é a", "abc": "a bc", "ab": "", "abd": "", "": ""} {
		if got := strings.Join(Split(word, known), " "); got != want {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}
