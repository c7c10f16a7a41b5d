package frontend

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// fuzz checks that any text gives a safe diagnostic, or a well-formed model that survives a round trip.
func fuzz(f *testing.F, format Format, seeds ...string) {
	for _, s := range samples(f) {
		if s.format == format {
			seeds = append(seeds, s.text)
		}
	}
	for _, seed := range seeds {
		f.Add([]byte(seed), false)
		f.Add([]byte(seed), true)
	}
	f.Fuzz(func(t *testing.T, data []byte, options bool) {
		o := Options{Format: format}
		if options {
			o.EmptyStack, o.Alphabet = true, []string{"[a-z]", "0"}
		}
		m, warnings, err := Parse(work.WithLimits(t.Context(), work.Limits{Size: 20_000, Nesting: 100, Digits: 100}), "m", data, o)
		if d, ok := errors.AsType[*Diagnostic](err); ok {
			warnings = append(warnings, *d)
		} else if err != nil {
			t.Fatalf("not a diagnostic: %v", err)
		}
		for _, d := range warnings {
			if hasControl(d.Error()) || strings.Contains(d.Message, "\n") {
				t.Fatalf("unsafe message %q", d.Error())
			}
		}
		if err != nil {
			return
		}
		checkModel(t, m)
		back := parse(t, written(t, m), Options{})
		checkModel(t, back)
		if back.Kind != m.Kind || len(back.Rules) != len(m.Rules) || alphabetSize(back) != alphabetSize(m) {
			t.Fatalf("%s\nbecame\n%s", written(t, m), written(t, back))
		}
	})
}

func alphabetSize(m *ir.Model) (size int) {
	for _, c := range m.Alphabet {
		size += c.Size()
	}
	return size
}

// checkModel checks the invariants that Write, which uses every index, does not.
func checkModel(t *testing.T, m *ir.Model) {
	speller := newSpeller(m.Alphabet)
	for a, c := range m.Alphabet {
		if got, _ := speller.letter(c.Name); got != ir.Letter(a) {
			t.Fatalf("the name %q is not that of one letter: %v", c.Name, m.Alphabet)
		}
	}
	for id, r := range m.Rules {
		oneLetter := len(r.Word) == 1 || len(r.OneOf) > 0
		if !r.Effect.Valid(len(m.Counters)) || !slices.IsSorted(r.OneOf) || r.OneOf != nil && r.Word != nil ||
			m.Kind == ir.KindIntersection && !oneLetter || hasControl(RuleText(m, ir.RuleID(id))) {
			t.Fatalf("malformed rule %+v", r)
		}
	}
}

func FuzzZP(f *testing.F) {
	fuzz(f, ZP, "kind prbca\ncounters x n\nstart \"\\u{1b}\"\nfinal\np → p : [U+0-U+FFFF \\]] ε / push A, inc x, n−1\naccept ∃k. 0 ≤ 2k < -(n)")
}
func FuzzJFLAP(f *testing.F) { fuzz(f, JFLAP, jff("pda", "0 1 a Z XZ"), jffGrammar("S>aS")) }
func FuzzCatra(f *testing.F) { fuzz(f, Catra, "constraint !true||0=1;/**/") }
func FuzzPCO(f *testing.F) {
	fuzz(f, PCO, pco("p s -- a --> p [((c > 0) || !(d == 0))] +(c d);", 1, "((a > 0) ==> true)"))
}
func FuzzMata(f *testing.F) {
	fuzz(f, Mata, "@NFA-explicit\n%Epsilon e\n%Alphabet-enum a\n%Final \\true\nq e r")
}
func FuzzRegex(f *testing.F) { fuzz(f, Regex, `(?m)^a*|\pL[^\n]$`) }
