// Package readtest has what the tests of all readers share: it parses a text,
// and compares the language or the messages with what is wanted.
package readtest

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// Parse returns the model in src, which must have no error.
func Parse(t testing.TB, src string, o frontend.Options) *ir.Model {
	t.Helper()
	m, _, err := frontend.Parse(t.Context(), "m", []byte(src), o)
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, src)
	}
	return m
}

// Written returns m as a .zp file.
func Written(t testing.TB, m *ir.Model) string {
	t.Helper()
	var out strings.Builder
	if err := frontend.Write(&out, m); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// Language lists the words of m up to a length, sorted, each with its letters' names run together and "ε" for none.
func Language(t *testing.T, m *ir.Model, maxLength int) string {
	t.Helper()
	words, _ := testmodel.Words(m, maxLength)
	var list []string
	for _, word := range words {
		spelled := ""
		for _, a := range word {
			spelled += m.Alphabet[a].Name
		}
		if len(word) == 0 {
			spelled = "ε"
		}
		list = append(list, spelled)
	}
	slices.Sort(list)
	return strings.Join(list, " ")
}

// Message is a text and the start of what must be said about it: "line:column: cause".
type Message [2]string

func brief(d frontend.Diagnostic) string {
	return fmt.Sprintf("%d:%d: %s", d.Line, d.Column, d.Message)
}

// matches reports whether got starts with want, in which "…" stands for any text.
func matches(got, want string) bool {
	parts := strings.Split(want, "…")
	got, ok := strings.CutPrefix(got, parts[0])
	for _, part := range parts[1:] {
		if ok {
			_, got, ok = strings.Cut(got, part)
		}
	}
	return ok
}

// Errors checks that each text is refused with its message.
func Errors(t *testing.T, o frontend.Options, cases []Message) {
	t.Helper()
	for _, c := range cases {
		_, _, err := frontend.Parse(t.Context(), "m", []byte(c[0]), o)
		if d, ok := errors.AsType[*frontend.Diagnostic](err); !ok || !matches(brief(*d), c[1]) {
			t.Errorf("%q:\ngot  %v\nwant %s", c[0], err, c[1])
		}
	}
}

// Warnings checks that each text is read, with its message as the only warning.
func Warnings(t *testing.T, o frontend.Options, cases []Message) {
	t.Helper()
	for _, c := range cases {
		_, warnings, err := frontend.Parse(t.Context(), "m", []byte(c[0]), o)
		if err != nil || len(warnings) != 1 || !matches(brief(warnings[0]), c[1]) {
			t.Errorf("%q:\ngot  %v, %v\nwant %s", c[0], warnings, err, c[1])
		}
	}
}

// HasControl reports whether s has a character that is not safe for a terminal.
func HasControl(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) })
}

// AlphabetSize counts the letters of m, a class for as many as it has characters.
func AlphabetSize(m *ir.Model) (size int) {
	for _, c := range m.Alphabet {
		size += c.Size()
	}
	return size
}

// holds evaluates f at the values of its variables.
func holds(f *ir.Formula, values ...int) bool {
	sum := f.Term.Const
	for _, t := range f.Term.Terms {
		sum = sum.Add(t.Coef.Mul(num.Of(values[t.At])))
	}
	switch f.Op {
	case ir.And:
		return !slices.ContainsFunc(f.Args, func(g *ir.Formula) bool { return !holds(g, values...) })
	case ir.Or:
		return slices.ContainsFunc(f.Args, func(g *ir.Formula) bool { return holds(g, values...) })
	case ir.Not:
		return !holds(f.Args[0], values...)
	case ir.Equal:
		return sum.IsZero()
	case ir.AtMost:
		return sum.Sign() <= 0
	}
	return sum.Mod(f.Modulus).IsZero()
}

// Formula compares the one formula of m, and of m after a round trip, with a function of its three variables.
func Formula(t *testing.T, m *ir.Model, want func(x, y, z int) bool) {
	t.Helper()
	for _, m := range []*ir.Model{m, Parse(t, Written(t, m), frontend.Options{})} {
		for i := range 9 * 9 * 9 {
			if x, y, z := i%9-4, i/9%9-4, i/81-4; holds(m.Accept.Formulas[0], x, y, z) != want(x, y, z) {
				t.Errorf("wrong at %d, %d, %d:\n%s", x, y, z, Written(t, m))
				return
			}
		}
	}
}
