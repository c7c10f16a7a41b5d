package convert

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// parse reads a model whose lines may be separated by semicolons.
func parse(t *testing.T, text string) *ir.Model {
	t.Helper()
	m, _, err := frontend.Parse(t.Context(), "test.zp", []byte(strings.ReplaceAll(text, ";", "\n")), frontend.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return m
}

func textOf(m *ir.Model) string {
	var text bytes.Buffer
	_ = frontend.Write(&text, m)
	return text.String()
}

// converted returns the result as a user gets it: written to a file and read back.
func converted(t *testing.T, m *ir.Model, o Options) *ir.Model {
	t.Helper()
	before := textOf(m)
	out, err := To(t.Context(), m, o)
	if err != nil {
		t.Fatalf("%+v: %v\n%s", o, err, before)
	}
	out = parse(t, textOf(out))
	if textOf(m) != before || o.Kind != "" && out.Kind != o.Kind || !reflect.DeepEqual(out.Alphabet, m.Alphabet) {
		t.Fatalf("%+v changes its input, or gives the wrong kind or alphabet\n%s\n%s", o, before, textOf(out))
	}
	return out
}

func exactWords(t *testing.T, m *ir.Model, maxLen int) (words []string) {
	t.Helper()
	for word, err := range language.Words(t.Context(), m, 0, maxLen) {
		if err != nil {
			t.Fatalf("%v\n%s", err, textOf(m))
		}
		words = append(words, strings.Join(word, ""))
	}
	return words
}

// sameWords holds out against the simulator on m or, where that meets a cap, against m's exact words.
func sameWords(t *testing.T, m, out *ir.Model, maxLen int) (count int) {
	t.Helper()
	var want []string
	simulated, complete := testmodel.Words(m, maxLen)
	for _, word := range simulated {
		text := ""
		for _, a := range word {
			text += m.Alphabet[a].Name
		}
		want = append(want, text)
	}
	if !complete {
		want = exactWords(t, m, maxLen)
	}
	if got := exactWords(t, out, maxLen); !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q\n%s\n%s", got, want, textOf(m), textOf(out))
	}
	return len(want)
}

func TestEveryConversionKeepsTheLanguage(t *testing.T) {
	for _, from := range testmodel.Kinds {
		t.Run(string(from), func(t *testing.T) {
			rnd, words := rand.New(rand.NewPCG(1, 2)), 0
			for _, to := range testmodel.Kinds {
				has, may := kinds[from], kinds[to]
				for range 6 {
					m, o := testmodel.Random(rnd, from), Options{Kind: to, Semilinear: to == ir.KindParikh && rnd.IntN(2) == 0}
					if has.stack && !may.stack || has.counters && !may.counters || to == ir.KindIntersection {
						if _, err := To(t.Context(), m, o); err != nil && strings.Contains(err.Error(), "cannot convert") {
							continue
						}
					}
					out := converted(t, m, o)
					if o.Semilinear && len(out.Accept.Sets) == 0 {
						t.Fatalf("no linear set\n%s", textOf(out))
					}
					words += sameWords(t, m, out, 3)
				}
			}
			if words < 10 {
				t.Errorf("only %d words in all models", words)
			}
		})
	}
}

func TestUnary(t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 4))
	for i := range 60 {
		m := testmodel.Random(rnd, []ir.Kind{ir.KindZVASS, ir.KindZGrammar, ir.KindParikh}[i%3])
		out := converted(t, m, Options{Unary: true})
		if out.Kind != m.Kind || !updatesWithin(out, 1) {
			t.Fatalf("not a unary %s\n%s", m.Kind, textOf(out))
		}
		sameWords(t, m, out, 2)
	}
}

func TestLargeUpdatesTakeLittleRoom(t *testing.T) {
	m := parse(t, `kind zvass; alphabet a b; counters x; start p; final q;
		p -> p : a / x+9223372036854775808; p -> q : b / x-18446744073709551616; p -> q : b b / x-9223372036854775807`)
	for _, o := range []Options{{Unary: true}, {Kind: ir.KindRBCA}} {
		out := converted(t, m, o)
		if got := exactWords(t, out, 3); !slices.Equal(got, []string{"aab"}) || len(textOf(out)) > 30_000 {
			t.Errorf("%+v: words %q, from %d bytes", o, got, len(textOf(out)))
		}
	}
}

// chomskyForm reports whether m has the strict form, and whether it has the one with A → ε.
func chomskyForm(m *ir.Model) (strict, weak bool) {
	strict, weak = true, true
	for _, p := range m.Productions {
		weak = weak && (len(p.Body) == 2 && p.Arity() == 2 || len(p.Body) < 2 && p.Arity() == 0)
		strict = strict && !slices.Contains(p.Body, m.Start.Symbol()) && (len(p.Body) > 0 || p.Head == m.Start && p.Effect == nil)
	}
	return strict && weak, weak
}

func TestChomsky(t *testing.T) {
	rnd, folded := rand.New(rand.NewPCG(5, 6)), 0
	for i := range 160 {
		m := testmodel.Random(rnd, []ir.Kind{ir.KindCFG, ir.KindZGrammar, ir.KindPDA, ir.KindZVASS}[i%4])
		o := Options{Chomsky: true, Unary: i%5 == 0}
		out := converted(t, m, o)
		strict, weak := chomskyForm(out)
		if !weak || !strict && len(m.Counters) == 0 || o.Unary && !updatesWithin(out, 1) {
			t.Fatalf("%+v gives the wrong form\n%s\n%s", o, textOf(m), textOf(out))
		}
		if strict && len(m.Counters) > 0 {
			folded++
		}
		sameWords(t, m, out, 3)
	}
	if folded < 20 {
		t.Errorf("only %d Z-grammars have the strict form", folded)
	}
}

func TestChomskyAndTheEmptyWord(t *testing.T) {
	for _, c := range []struct {
		productions string
		strict      bool
		words       []string
	}{
		{"S -> a S E / x+1 | eps; E -> eps / x-1 | b", true, []string{"", "a", "aa"}},
		{"S -> a S / x-1 | eps / x+1", true, []string{"a"}},
		{"S -> a S / x-1 | E; E -> E E / x+2 | eps", false, []string{"", "aa"}},
	} {
		out := converted(t, parse(t, "kind zgrammar; alphabet a b; counters x; start S;"+c.productions), Options{Chomsky: true})
		strict, weak := chomskyForm(out)
		if got := exactWords(t, out, 2); strict != c.strict || !weak || !slices.Equal(got, c.words) {
			t.Errorf("%s: words %q from\n%s", c.productions, got, textOf(out))
		}
	}
}

func TestRefusals(t *testing.T) {
	counting := parse(t, "kind zgrammar; counters x; start S; S -> a S b / x+1 | eps / x-1")
	for want, o := range map[string]Options{
		"no stack":     {Kind: ir.KindZVASS},
		"no counters":  {Kind: ir.KindCFG},
		"unknown kind": {Kind: "dfa"},
		"Chomsky":      {Kind: ir.KindPRBCA, Chomsky: true},
		"semilinear":   {Kind: ir.KindZGrammar, Semilinear: true},
		"polynomial":   {Polynomial: true},
	} {
		if _, err := To(t.Context(), counting, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", o, err, want)
		}
	}
}

func TestLimitsGiveErrorsAndNeverAnotherModel(t *testing.T) {
	rnd, exceeded := rand.New(rand.NewPCG(7, 8)), 0
	for i := range 400 {
		m := testmodel.Random(rnd, []ir.Kind{ir.KindZGrammar, ir.KindZVASS, ir.KindParikh}[i%3])
		o := []Options{{Chomsky: true}, {Kind: ir.KindPRBCA}, {Unary: true}, {Chomsky: true, Unary: true}}[i%4]
		got, err := To(work.WithLimits(t.Context(), work.Limits{Size: 1 + rnd.IntN(60)}), m, o)
		if _, ok := errors.AsType[*work.Exceeded](err); ok {
			exceeded++
		} else if want, _ := To(t.Context(), m, o); err != nil || textOf(got) != textOf(want) {
			t.Fatalf("%+v under a limit: %v\n%s", o, err, textOf(m))
		}
	}
	if exceeded == 0 {
		t.Error("no limit was reached")
	}
}
