package frontend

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
	"unicode"
	"unicode/utf16"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func parse(t testing.TB, src string, o Options) *ir.Model {
	t.Helper()
	m, _, err := Parse(t.Context(), "m", []byte(src), o)
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, src)
	}
	return m
}

func written(t testing.TB, m *ir.Model) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, m); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// language lists the words of m up to a length, sorted, each with its letters' names run together and "ε" for none.
func language(t *testing.T, m *ir.Model, maxLength int) string {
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

type sample struct {
	path, text string
	format     Format
}

func samples(t testing.TB) (all []sample) {
	t.Helper()
	paths, _ := filepath.Glob("testdata/*.*")
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		format, _ := FormatOf(path)
		all = append(all, sample{path, string(data), format})
	}
	if len(all) == 0 {
		t.Fatal("no samples")
	}
	return all
}

// message is a text and the start of what must be said about it: "line:column: cause".
type message struct{ src, want string }

func brief(d Diagnostic) string { return fmt.Sprintf("%d:%d: %s", d.Line, d.Column, d.Message) }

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

func testErrors(t *testing.T, o Options, cases []message) {
	t.Helper()
	for _, c := range cases {
		_, _, err := Parse(t.Context(), "m", []byte(c.src), o)
		if d, ok := errors.AsType[*Diagnostic](err); !ok || !matches(brief(*d), c.want) {
			t.Errorf("%q:\ngot  %v\nwant %s", c.src, err, c.want)
		}
	}
}

func testWarnings(t *testing.T, o Options, cases []message) {
	t.Helper()
	for _, c := range cases {
		_, warnings, err := Parse(t.Context(), "m", []byte(c.src), o)
		if err != nil || len(warnings) != 1 || !matches(brief(warnings[0]), c.want) {
			t.Errorf("%q:\ngot  %v, %v\nwant %s", c.src, warnings, err, c.want)
		}
	}
}

func TestSamples(t *testing.T) {
	for _, s := range samples(t) {
		m, warnings, err := Parse(t.Context(), s.path, []byte(s.text), Options{})
		if err != nil || warnings != nil {
			t.Fatal(warnings, err)
		}
		got, golden := written(t, m), filepath.Join("testdata", "golden", filepath.Base(s.path)+".zp")
		if *update {
			if err := os.WriteFile(golden, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile(golden); err != nil || got != string(want) {
			t.Errorf("%s is not %s (%v):\n%s", s.path, golden, err, got)
		}
		// A grammar's classes become productions, so each reading splits one more character off them.
		if again := written(t, parse(t, got, Options{})); again != got && s.path != filepath.Join("testdata", "grammar.zp") {
			t.Errorf("%s changes on a round trip:\n%s", s.path, again)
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
		except []Format // where the change alters letters
	}{
		{"byte-order mark", func(s string) string { return "\uFEFF" + s }, nil},
		{"UTF-16 LE", func(s string) string { return utf16Bytes("\uFEFF"+s, false) }, nil},
		{"UTF-16 BE with no mark", func(s string) string { return utf16Bytes(s, true) }, nil},
		{"Windows-1252", func(s string) string { s, _ = charmap.Windows1252.NewEncoder().String(s); return s }, nil},
		{"CRLF", replace("\n", "\r\n"), nil},
		{"CR", replace("\n", "\r"), nil},
		{"no last line end", strings.TrimSpace, nil},
		{"trailing blanks", replace("\n", " \t\n"), []Format{Regex}},
		{"tabs", replace(" -", "\t-", " q", "\tq", " id", "\tid"), nil},
		{"non-breaking spaces", replace(" ", "\u00A0"), nil},
		{"zero-width spaces", replace("q", "\u200Bq"), nil},
		{"decomposed accents", norm.NFD.String, []Format{JFLAP, Regex}},
		{"symbols", replace("-->", "⟶", "->", "→", "<=", "≤", ">=", "≥", "!=", "≠", "-", "−", "*", "·",
			" and ", " ∧ ", "&&", "∧", "||", "∨", "not ", "¬", "exists ", "∃", "eps", "ε"), []Format{JFLAP, Regex}},
		{"autocorrect", replace("--", "—", `"no entry"`, "“no entry”", `"a b"`, "“a b”", `"go"`, "“go”"), nil},
		{"upper case", upper("kind,rbca,parikh,alphabet,counter,reversals,start,final,accepting,accept,linear,inc,dec,zero,eps, and ,not,mod," +
			"exists,group,automaton, int,synchronised,constraint,[any],pds,inits,init ,%Initial,%Final,explicit,transition,>fa<,>pda<"), nil},
	}
	for _, s := range samples(t) {
		want := written(t, parse(t, s.text, Options{Format: s.format}))
		for _, v := range variants {
			if slices.Contains(v.except, s.format) {
				continue
			}
			if got := written(t, parse(t, v.change(s.text), Options{Format: s.format})); got != want {
				t.Errorf("%s with %s:\n%s", s.path, v.name, got)
			}
		}
	}
}

func TestEncodingMessages(t *testing.T) {
	testErrors(t, Options{}, []message{
		{"kind nfa\nstart é\nfinal \xe9", "3:7: the file mixes UTF-8 with another encoding"},
		{"PK\x03\x04\x00\x00\x08\x00", "1:5: this is not a text file"},
	})
	testWarnings(t, Options{}, []message{{"kind nfa\nstart \xe9\nfinal \xe9", "2:7: the file is not in UTF-8"}})
}

func TestDiagnosticText(t *testing.T) {
	_, _, err := Parse(t.Context(), "a.zp", []byte("kind nfa\nalphabet a b\n状態 ->\tq : ab\n"), Options{})
	want := "a.zp:3:11: the letter \"ab\" is not in the alphabet; did you mean \"a b\"?\n" +
		"    状態 -> q : ab\n" +
		"                ^"
	if err == nil || err.Error() != want {
		t.Errorf("got:\n%v\nwant:\n%s", err, want)
	}
}

func hasControl(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) })
}

func TestMessagesAreSafeAndShort(t *testing.T) {
	name := "\"\x1b[2J\u202E" + strings.Repeat("x", 10_000) + "\""
	_, _, err := Parse(t.Context(), "\x1b]0;a", []byte("kind nfa\nalphabet a\np -> p : "+name), Options{})
	if err == nil || hasControl(err.Error()) || len(err.Error()) > 400 {
		t.Errorf("%q", err)
	}
	m := parse(t, "kind nfa\nstart p\np -> "+name+" : "+name, Options{})
	if hasControl(RuleText(m, 0)) {
		t.Errorf("%q", RuleText(m, 0))
	}
}

func TestWarningsAreCapped(t *testing.T) {
	src := "kind cfg\nalphabet a\nstart S\n"
	for i := range 100 {
		src += fmt.Sprintf("S -> X%d\n", i)
	}
	if _, warnings, _ := Parse(t.Context(), "m", []byte(src), Options{}); len(warnings) != maxWarnings+1 {
		t.Errorf("%d warnings", len(warnings))
	}
}

func TestLimits(t *testing.T) {
	ctx := work.WithLimits(t.Context(), work.Limits{FileBytes: 5000, Nesting: 10, Digits: 20, Reversals: 5, Size: 100})
	const parikh = "kind parikh\ncounters x\nstart p\nfinal p\n"
	for _, c := range []struct {
		format    Format
		src, flag string
	}{
		{ZP, strings.Repeat("\n", 5001), "max-file-bytes"},
		{ZP, parikh + "accept " + strings.Repeat("(", 11), "max-nesting"},
		{ZP, parikh + "accept " + strings.Repeat("not ", 11), "max-nesting"},
		{ZP, parikh + "accept " + strings.Repeat("exists k. ", 11), "max-nesting"},
		{ZP, parikh + "p -> p / x+" + strings.Repeat("9", 21), "max-digits"},
		{ZP, parikh + "accept x = 1" + strings.Repeat("*99999", 10), "max-digits"},
		{ZP, "kind rbca\nreversals 6", "max-reversals"},
		{ZP, "kind rbca\nreversals 18446744073709551617", "max-reversals"},
		{ZP, parikh + strings.Repeat("p -> p\n", 101), "max-size"},
		{Catra, "constraint " + strings.Repeat("true && true || ", 11) + "true;", "max-nesting"},
		{PCO, "pds { p a -- x --> p [" + strings.Repeat("!", 12), "max-nesting"},
		{JFLAP, strings.Repeat("<a>", 11), "max-nesting"},
		{Mata, "@NFA-explicit\n" + strings.Repeat("q a q\n", 101), "max-size"},
		{Regex, "a{999}", "max-size"},
	} {
		_, _, err := Parse(ctx, "m", []byte(c.src), Options{Format: c.format})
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
	m := parse(t, string(chain(500_000, "")), Options{})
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
	if _, _, err := Parse(&expiring{t.Context(), 3}, "m", chain(1000, ""), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]Format{"a/b.zp": ZP, "B.JFF": JFLAP, "c.jflap": JFLAP, "d.par": Catra, "zp": "", "e.txt": ""} {
		if got, ok := FormatOf(path); got != want || ok != (want != "") {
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
		if _, _, err := Parse(b.Context(), "m", src, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
