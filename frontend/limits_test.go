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
