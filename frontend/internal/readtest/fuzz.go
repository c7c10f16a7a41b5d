package readtest

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/ir"
)

// Sample is a file in one of the formats.
type Sample struct {
	Path, Text string
	Format     frontend.Format
}

// Samples returns the files in a folder, which must have some.
func Samples(t testing.TB, folder string) (all []Sample) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(folder, "*.*"))
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		format, _ := frontend.FormatOf(path)
		all = append(all, Sample{path, string(data), format})
	}
	if len(all) == 0 {
		t.Fatal("no samples")
	}
	return all
}

// Fuzz checks that any text gives a safe diagnostic, or a well-formed model that survives a round trip.
// The samples of package frontend are seeds too.
func Fuzz(f *testing.F, format frontend.Format, seeds ...string) {
	for _, s := range Samples(f, "../../testdata") {
		if s.Format == format {
			seeds = append(seeds, s.Text)
		}
	}
	for _, seed := range seeds {
		f.Add([]byte(seed), false)
		f.Add([]byte(seed), true)
	}
	f.Fuzz(func(t *testing.T, data []byte, options bool) {
		o := frontend.Options{Format: format}
		if options {
			o.EmptyStack, o.Alphabet = true, []string{"[a-z]", "0"}
		}
		m, warnings, err := frontend.Parse(work.WithLimits(t.Context(), work.Limits{Size: 20_000, Nesting: 100, Digits: 100}), "m", data, o)
		if d, ok := errors.AsType[*frontend.Diagnostic](err); ok {
			warnings = append(warnings, *d)
		} else if err != nil {
			t.Fatalf("not a diagnostic: %v", err)
		}
		for _, d := range warnings {
			if HasControl(d.Error()) || strings.Contains(d.Message, "\n") {
				t.Fatalf("unsafe message %q", d.Error())
			}
		}
		if err != nil {
			return
		}
		checkModel(t, m)
		back := Parse(t, Written(t, m), frontend.Options{})
		checkModel(t, back)
		if back.Kind != m.Kind || len(back.Rules) != len(m.Rules) || AlphabetSize(back) != AlphabetSize(m) {
			t.Fatalf("%s\nbecame\n%s", Written(t, m), Written(t, back))
		}
	})
}

// checkModel checks the invariants that Write, which uses every index, does not.
func checkModel(t *testing.T, m *ir.Model) {
	index := charset.NewIndex(m.Alphabet)
	for a, c := range m.Alphabet {
		if got, _ := index.Letter(c.Name); got != ir.Letter(a) {
			t.Fatalf("the name %q is not that of one letter: %v", c.Name, m.Alphabet)
		}
	}
	for id, r := range m.Rules {
		oneLetter := len(r.Word) == 1 || len(r.OneOf) > 0
		if !r.Effect.Valid(len(m.Counters)) || !slices.IsSorted(r.OneOf) || r.OneOf != nil && r.Word != nil ||
			m.Kind == ir.KindIntersection && !oneLetter || HasControl(frontend.RuleText(m, ir.RuleID(id))) {
			t.Fatalf("malformed rule %+v", r)
		}
	}
}
