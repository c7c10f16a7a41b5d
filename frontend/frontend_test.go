package frontend_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/syntax/source"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func TestSamples(t *testing.T) {
	for _, s := range readtest.Samples(t, "testdata") {
		m, warnings, err := frontend.Parse(t.Context(), s.Path, []byte(s.Text), frontend.Options{})
		if err != nil || warnings != nil {
			t.Fatal(warnings, err)
		}
		got, golden := readtest.Written(t, m), filepath.Join("testdata", "golden", filepath.Base(s.Path)+".zp")
		if *update {
			if err := os.WriteFile(golden, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile(golden); err != nil || got != string(want) {
			t.Errorf("%s is not %s (%v):\n%s", s.Path, golden, err, got)
		}
		// A grammar's classes become productions, so each reading splits one more character off them.
		if again := readtest.Written(t, readtest.Parse(t, got, frontend.Options{})); again != got && s.Path != filepath.Join("testdata", "grammar.zp") {
			t.Errorf("%s changes on a round trip:\n%s", s.Path, again)
		}
	}
}

func utf16Bytes(s string, bigEndian bool) string {
	var out []byte
	for _, u := range utf16.Encode([]rune(s)) {
		if bigEndian {
			u = u<<8 | u>>8
		}
		out = append(out, byte(u), byte(u>>8))
	}
	return string(out)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	upper := func(words string) func(string) string {
		var pairs []string
		for word := range strings.SplitSeq(words, ",") {
			pairs = append(pairs, word, strings.ToUpper(word))
		}
		return replace(pairs...)
	}
	variants := []struct {
		name   string
		change func(string) string
		except []frontend.Format // where the change alters letters
	}{
		{"byte-order mark", func(s string) string { return "\uFEFF" + s }, nil},
		{"UTF-16 LE", func(s string) string { return utf16Bytes("\uFEFF"+s, false) }, nil},
		{"UTF-16 BE with no mark", func(s string) string { return utf16Bytes(s, true) }, nil},
		{"Windows-1252", func(s string) string { s, _ = charmap.Windows1252.NewEncoder().String(s); return s }, nil},
		{"CRLF", replace("\n", "\r\n"), nil},
		{"CR", replace("\n", "\r"), nil},
		{"no last line end", strings.TrimSpace, nil},
		{"trailing blanks", replace("\n", " \t\n"), []frontend.Format{frontend.Regex}},
		{"tabs", replace(" -", "\t-", " q", "\tq", " id", "\tid"), nil},
		{"non-breaking spaces", replace(" ", "\u00A0"), nil},
		{"zero-width spaces", replace("q", "\u200Bq"), nil},
		{"decomposed accents", norm.NFD.String, []frontend.Format{frontend.JFLAP, frontend.Regex}},
		{"symbols", replace("-->", "⟶", "->", "→", "<=", "≤", ">=", "≥", "!=", "≠", "-", "−", "*", "·",
			" and ", " ∧ ", "&&", "∧", "||", "∨", "not ", "¬", "exists ", "∃", "eps", "ε"), []frontend.Format{frontend.JFLAP, frontend.Regex}},
		{"autocorrect", replace("--", "—", `"no entry"`, "“no entry”", `"a b"`, "“a b”", `"go"`, "“go”"), nil},
		{"upper case", upper("kind,rbca,parikh,alphabet,counter,reversals,start,final,accepting,accept,linear,inc,dec,zero,eps, and ,not,mod," +
			"exists,group,automaton, int,synchronised,constraint,[any],pds,inits,init ,%Initial,%Final,explicit,transition,>fa<,>pda<"), nil},
	}
	for _, s := range readtest.Samples(t, "testdata") {
		want := readtest.Written(t, readtest.Parse(t, s.Text, frontend.Options{Format: s.Format}))
		for _, v := range variants {
			if slices.Contains(v.except, s.Format) {
				continue
			}
			if got := readtest.Written(t, readtest.Parse(t, v.change(s.Text), frontend.Options{Format: s.Format})); got != want {
				t.Errorf("%s with %s:\n%s", s.Path, v.name, got)
			}
		}
	}
}

func TestEncodingMessages(t *testing.T) {
	readtest.Errors(t, frontend.Options{}, []readtest.Message{
		{"kind nfa\nstart é\nfinal \xe9", "3:7: the file mixes UTF-8 with another encoding"},
		{"PK\x03\x04\x00\x00\x08\x00", "1:5: this is not a text file"},
	})
	readtest.Warnings(t, frontend.Options{}, []readtest.Message{{"kind nfa\nstart \xe9\nfinal \xe9", "2:7: the file is not in UTF-8"}})
}

func TestDiagnosticText(t *testing.T) {
	_, _, err := frontend.Parse(t.Context(), "a.zp", []byte("kind nfa\nalphabet a b\n状態 ->\tq : ab\n"), frontend.Options{})
	want := "a.zp:3:11: the letter \"ab\" is not in the alphabet; did you mean \"a b\"?\n" +
		"    状態 -> q : ab\n" +
		"                ^"
	if err == nil || err.Error() != want {
		t.Errorf("got:\n%v\nwant:\n%s", err, want)
	}
}

func TestMessagesAreSafeAndShort(t *testing.T) {
	name := "\"\x1b[2J\u202E" + strings.Repeat("x", 10_000) + "\""
	_, _, err := frontend.Parse(t.Context(), "\x1b]0;a", []byte("kind nfa\nalphabet a\np -> p : "+name), frontend.Options{})
	if err == nil || readtest.HasControl(err.Error()) || len(err.Error()) > 400 {
		t.Errorf("%q", err)
	}
	m := readtest.Parse(t, "kind nfa\nstart p\np -> "+name+" : "+name, frontend.Options{})
	if readtest.HasControl(frontend.RuleText(m, 0)) {
		t.Errorf("%q", frontend.RuleText(m, 0))
	}
}

func TestWarningsAreCapped(t *testing.T) {
	src := "kind cfg\nalphabet a\nstart S\n"
	for i := range 100 {
		src += fmt.Sprintf("S -> X%d\n", i)
	}
	if _, warnings, _ := frontend.Parse(t.Context(), "m", []byte(src), frontend.Options{}); len(warnings) != source.MaxWarnings+1 {
		t.Errorf("%d warnings", len(warnings))
	}
}

func TestLimits(t *testing.T) {
	ctx := work.WithLimits(t.Context(), work.Limits{FileBytes: 5000, Nesting: 10, Digits: 20, Reversals: 5, Size: 100})
	const parikh = "kind parikh\ncounters x\nstart p\nfinal p\n"
	for _, c := range []struct {
		format    frontend.Format
		src, flag string
	}{
		{frontend.ZP, strings.Repeat("\n", 5001), "max-file-bytes"},
		{frontend.ZP, parikh + "accept " + strings.Repeat("(", 11), "max-nesting"},
		{frontend.ZP, parikh + "accept " + strings.Repeat("not ", 11), "max-nesting"},
		{frontend.ZP, parikh + "accept " + strings.Repeat("exists k. ", 11), "max-nesting"},
		{frontend.ZP, parikh + "p -> p / x+" + strings.Repeat("9", 21), "max-digits"},
		{frontend.ZP, parikh + "accept x = 1" + strings.Repeat("*99999", 10), "max-digits"},
		{frontend.ZP, "kind rbca\nreversals 6", "max-reversals"},
		{frontend.ZP, "kind rbca\nreversals 18446744073709551617", "max-reversals"},
		{frontend.ZP, parikh + strings.Repeat("p -> p\n", 101), "max-size"},
		{frontend.Catra, "constraint " + strings.Repeat("true && true || ", 11) + "true;", "max-nesting"},
		{frontend.PCO, "pds { p a -- x --> p [" + strings.Repeat("!", 12), "max-nesting"},
		{frontend.JFLAP, strings.Repeat("<a>", 11), "max-nesting"},
		{frontend.Mata, "@NFA-explicit\n" + strings.Repeat("q a q\n", 101), "max-size"},
		{frontend.Regex, "a{999}", "max-size"},
	} {
		_, _, err := frontend.Parse(ctx, "m", []byte(c.src), frontend.Options{Format: c.format})
		if limit, ok := errors.AsType[*work.Exceeded](err); !ok || limit.Flag != c.flag {
			t.Errorf("%.60q: got %v, want the limit %s", c.src, err, c.flag)
		}
	}
}

func chain(states int, label string) []byte {
	src := fmt.Appendf(nil, "kind zvass\nalphabet a b\ncounters c0 c1 c2 c3\nstart q0\nfinal q%d\n", states)
	for q := range states {
		src = fmt.Appendf(src, "q%d -> q%d%s\n", q, q+1, label)
	}
	return src
}

func TestLongChain(t *testing.T) {
	m := readtest.Parse(t, string(chain(500_000, "")), frontend.Options{})
	if len(m.Rules) != 500_000 || len(m.Automata[0].States) != 500_001 || m.Rules[499_999].Line != 500_005 {
		t.Errorf("%d rules, %d states", len(m.Rules), len(m.Automata[0].States))
	}
}

// expiring is a context that ends after some looks at it.
type expiring struct {
	context.Context
	looks int
}

func (c *expiring) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellation(t *testing.T) {
	if _, _, err := frontend.Parse(&expiring{t.Context(), 3}, "m", chain(1000, ""), frontend.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]frontend.Format{"a/b.zp": frontend.ZP, "B.JFF": frontend.JFLAP, "c.jflap": frontend.JFLAP, "d.par": frontend.Catra, "zp": "", "e.txt": ""} {
		if got, ok := frontend.FormatOf(path); got != want || ok != (want != "") {
			t.Errorf("%s: got %q", path, got)
		}
	}
}

func BenchmarkParseZP(b *testing.B) {
	src := chain(30_000, " : a / c0+3, c1-2, c3+14")
	for i := range 90_000 {
		src = fmt.Appendf(src, "q%d -> q%d : b / c0-3, c1+%d, c2+1, c3-11\n", i*7919%30_000, i*104_729%29_999, i%9)
	}
	b.SetBytes(int64(len(src)))
	b.ReportAllocs()
	for b.Loop() {
		if _, _, err := frontend.Parse(b.Context(), "m", src, frontend.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
