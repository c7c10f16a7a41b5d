package frontend_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
)

func limitOf(err error) work.Exceeded {
	if limit, ok := errors.AsType[*work.Exceeded](err); ok {
		return *limit
	}
	return work.Exceeded{}
}

// TestEveryReaderNamesTheLimit gives each reader ten times a limit. § stands for what is repeated.
func TestEveryReaderNamesTheLimit(t *testing.T) {
	limits := work.Limits{FileBytes: 100_000, Nesting: 5, Digits: 20, Reversals: 5, Size: 1000}
	times := map[string]int{"max-file-bytes": limits.FileBytes, "max-nesting": limits.Nesting, "max-digits": limits.Digits, "max-size": limits.Size, "max-reversals": 1}
	const (
		parikh = "kind parikh\ncounters x\nstart p\nfinal p\n"
		catra  = "counter int x; automaton A { init p; accepting p; "
		pco    = "pds { p a -- x --> p; } inits { p a } final { p } reversals "
		smt    = "(declare-const x String)(assert "
	)
	for _, c := range []struct{ extension, flag, src, open, closer string }{
		{"zp", "max-size", parikh + "§", "p -> p\n", ""},
		{"zp", "max-size", "kind cfg\nstart S\nS -> a§", "|a", ""},
		{"zp", "max-size", parikh + "accept 1 = x§", "+x", ""},
		{"zp", "max-nesting", parikh + "accept §x = 1§", "(", ")"},
		{"zp", "max-digits", parikh + "accept x = §", "9", ""},
		{"zp", "max-reversals", "kind rbca\nreversals 50", "", ""},
		{"par", "max-size", catra + "§};", "p->p[1];", ""},
		{"par", "max-nesting", catra + "}; constraint §x = 1§;", "(", ")"},
		{"par", "max-digits", catra + "p -> p [1] { x += § }; };", "9", ""},
		{"pco", "max-size", "pds { §}", "p a-x->p;", ""},
		{"pco", "max-nesting", pco + "{ 1 } constraint { §x = 1§ }", "(", ")"},
		{"pco", "max-digits", pco + "{ 1 } constraint { x = § }", "9", ""},
		{"pco", "max-reversals", pco + "{ 50 }", "", ""},
		{"mata", "max-size", "@NFA\n§", "p a p\n", ""},
		{"jff", "max-size", "<structure>§</structure>", "<a/>", ""},
		{"jff", "max-size", "<structure§/>", ` a=""`, ""},
		{"jff", "max-nesting", "§§", "<a>", "</a>"},
		{"jff", "max-nesting", "<structure><type>re</type><expression>§a§</expression></structure>", "(", ")"},
		{"regex", "max-size", "(a{100}){100}", "", ""},
		{"regex", "max-nesting", "§a§", "(?=", ")"},
		{"re", "max-size", "(a^100)^100", "", ""},
		{"re", "max-nesting", "§a§", "(", ")"},
		{"smt2", "max-size", smt + "(and§))", " true", ""},
		{"smt2", "max-size", smt + `(str.in_re x (re.++ (str.to_re "b") ((_ re.loop 0 10000) (str.to_re "a")))))`, "", ""},
		{"smt2", "max-nesting", smt + "§true§)", "(not ", ")"},
		{"smt2", "max-digits", smt + "(= 1 §))", "9", ""},
		{"cfg", "max-size", "S -> a§", " | a", ""},
		{"bnf", "max-size", "§", "<s>::=a\n", ""},
		{"ebnf", "max-nesting", `s = §"a"§;`, "[", "]"},
		{"gbnf", "max-size", `root ::= "a"§`, `|"a"`, ""},
		{"gbnf", "max-nesting", `root ::= §"a"§`, "(", ")"},
		{"abnf", "max-size", "s = s§\n", " / s", ""},
		{"abnf", "max-nesting", "s = §s§\n", "(", ")"},
		{"abnf", "max-digits", "s = §s\n", "9", ""},
		{"y", "max-size", "%%\ns : §;", "| s ", ""},
		{"g4", "max-size", "grammar m; s : §;", "| s ", ""},
		{"g4", "max-nesting", "grammar m; s : §A§;", "(", ")"},
		{"zp", "max-file-bytes", "§", " ", ""},
	} {
		src := c.src
		for _, part := range []string{c.open, c.closer} {
			src = strings.Replace(src, "§", strings.Repeat(part, 10*times[c.flag]), 1)
		}
		_, _, err := frontend.Parse(work.WithLimits(t.Context(), limits), "m."+c.extension, []byte(src), frontend.Options{})
		if limitOf(err).Flag != c.flag {
			t.Errorf("%s %q: got %.200v, want the limit %s", c.extension, c.src, err, c.flag)
		}
	}
}

func TestFarTooLongTextIsNotParsed(t *testing.T) {
	for what, src := range map[string]string{
		"lines, statements and alternatives":  strings.Repeat("|", 8_000_001),
		"words in a statement":                strings.Repeat("a ", 16_000_001),
		"marks of punctuation in a statement": strings.Repeat("(", 16_000_001),
		"bytes in a word":                     strings.Repeat("a", 16_000_001),
	} {
		_, _, err := frontend.Parse(t.Context(), "m.y", []byte(src), frontend.Options{})
		if limit := limitOf(err); limit.What != what || limit.Flag != "max-size" {
			t.Errorf("got %v, want too many %s", err, what)
		}
	}
}

func TestLongCommentsAreNoStatements(t *testing.T) {
	bars := strings.Repeat("|", 8_000_001)
	for name, src := range map[string]string{
		"m.mata": "@NFA\n%Initial p\n%Final p\n#" + bars,
		"m.par":  "automaton A { init p; accepting p; }; /*" + bars + "*/",
		"m.smt2": "(assert true)\n;" + bars,
	} {
		if _, _, err := frontend.Parse(t.Context(), name, []byte(src), frontend.Options{}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// full is a memory in which lists grow fast, and that has no room for a large block.
type full struct{ taken int }

func (*full) Room(int) error { return &work.Exceeded{What: "MB of memory", Flag: "max-memory"} }

func (f *full) Taken() int {
	f.taken += 1 << 30
	return f.taken
}

func TestReadingStopsBeforeMemoryEnds(t *testing.T) {
	ctx := work.WithMemory(t.Context(), new(full))
	for n, flag := range map[int]string{1000: "", 100_000: "max-memory"} {
		src := "automaton A { init p; accepting p; " + strings.Repeat("p -> p [1];", n) + "};"
		if _, _, err := frontend.Parse(ctx, "m.par", []byte(src), frontend.Options{}); limitOf(err).Flag != flag || (err == nil) != (flag == "") {
			t.Errorf("%d transitions: got %v", n, err)
		}
	}
}

func TestRepeatsAreSizedBeforeTheyAreWrittenOut(t *testing.T) {
	ctx := work.WithLimits(t.Context(), work.Limits{Size: 4000})
	for pattern, refused := range map[string]bool{
		`((a{1000}){1000}){1000}`:       true,
		`^(b(a|cd){0,1000}){1000}$`:     true,
		`(?=(a{1000}){1000})a*`:         true,
		`(?=a{0,3}$)(a{0,1000}b){0,40}`: false,
		`(a{40}){40}`:                   false,
	} {
		_, _, err := frontend.Parse(ctx, "m.regex", []byte(pattern), frontend.Options{})
		if (err != nil) != refused || refused && !strings.HasSuffix(limitOf(err).What, "written out") {
			t.Errorf("%s: got %v", pattern, err)
		}
	}
}
