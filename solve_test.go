package zpump

import (
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

func TestKnownAnswersWithCertificates(t *testing.T) {
	for _, name := range []string{"automatic", "segments", "cdcl", "gophersat"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			options := Options{Certify: true}
			if name == "segments" {
				options.Route = ir.Segments
			} else if name != "automatic" {
				var err error
				if options.Backend, err = backends.Open(name); err != nil {
					t.Fatal(err)
				}
			}
			for _, c := range knownCases(t) {
				m := mustParse(t, c.Model)
				result := mustSolve(t, m, options)
				for _, a := range result.Answers {
					if want := c.want(a.Question); want != "" && a.Verdict != want {
						t.Errorf("%s: %s is %s (%s), want %s", c.Name, a.Question, a.Verdict, a.Reason, want)
					}
				}
				checkCertificate(t, c.Name, m, result)
			}
		})
	}
}

// Alone, a question cannot lean on the answers to the others.
func TestEachQuestionAlone(t *testing.T) {
	for _, c := range knownCases(t) {
		m := mustParse(t, c.Model)
		for _, q := range []Question{Finite, Growth, FactorUniversal} {
			if want := c.want(q); want != "" {
				result := mustSolve(t, m, Options{Questions: []Question{q}, Certify: true})
				if a := result.Answers[0]; a.Verdict != want {
					t.Errorf("%s: %s is %s (%s), want %s", c.Name, q, a.Verdict, a.Reason, want)
				}
				checkCertificate(t, c.Name, m, result)
			}
		}
	}
}

func TestRandomModelsAgainstTheSimulator(t *testing.T) {
	rnd := rand.New(rand.NewPCG(5, 5))
	kinds := []ir.Kind{ir.KindNFA, ir.KindPDA, ir.KindRBCA, ir.KindPRBCA, ir.KindZVASS, ir.KindParikh, ir.KindCFG, ir.KindZGrammar, ir.KindIntersection}
	for i := range 60 * len(kinds) {
		m := &Model{source: testmodel.Random(rnd, kinds[i%len(kinds)])}
		result := mustSolve(t, m, Options{Certify: true})
		checkCertificate(t, string(m.Kind()), m, result)
		words, complete := testmodel.Words(m.source, 4)
		first := result.Answer(Empty)
		if first.Verdict == Yes && len(words) > 0 || first.Verdict == No && complete && len(words) == 0 && first.Word.Letters != nil && len(first.Word.Letters) <= 4 {
			t.Fatalf("model %d: empty is %s, but the simulator finds %v", i, first.Verdict, words)
		}
		if missing := result.Answer(FactorUniversal).Missing; missing != nil && missing.Letters != nil {
			for _, word := range words {
				text := " "
				for _, a := range word {
					text += m.source.Alphabet[a].Name + " "
				}
				if strings.Contains(text, " "+strings.Join(append(missing.Letters, ""), " ")) {
					t.Fatalf("model %d: %q has the missing factor %s", i, text, missing.Text)
				}
			}
		}
	}
}

func TestSolveIsReproducible(t *testing.T) {
	for _, c := range knownCases(t)[:80] {
		m := mustParse(t, c.Model)
		if !reflect.DeepEqual(mustSolve(t, m, Options{Certify: true}), mustSolve(t, m, Options{Certify: true})) {
			t.Errorf("%s: two runs differ", c.Name)
		}
	}
}

func TestLimitsAndCancellationGiveUnknown(t *testing.T) {
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	stopped := 0
	for _, c := range knownCases(t) {
		m := mustParse(t, c.Model)
		for _, ctx := range []context.Context{canceled, WithLimits(t.Context(), Limits{Size: 3}), WithLimits(t.Context(), Limits{Size: 30})} {
			result, err := m.Solve(ctx, Options{})
			if err != nil {
				t.Fatal(err)
			}
			for _, a := range result.Answers {
				if a.Verdict == Unknown && a.Reason != "" {
					stopped++
				} else if want := c.want(a.Question); ctx == canceled || want != "" && a.Verdict != want {
					t.Errorf("%s: %s is %s under a limit, want %s or unknown", c.Name, a.Question, a.Verdict, want)
				}
			}
		}
	}
	if stopped <= 5*len(knownCases(t)) {
		t.Error("the size limits stopped nothing")
	}
}

func TestShortcutsForFactorUniversalityWithAStack(t *testing.T) {
	for model, want := range map[string]Verdict{
		"S -> a S b | eps":                 No,
		"S -> a S a | eps":                 Yes, // one letter
		"S -> a S | b S | eps":             Yes, // right-linear after all
		"S -> S S | a b | a a b":           No,
		"S -> a S a | b S b | a | b | eps": Undecidable,
	} {
		m := mustParse(t, "kind cfg\nstart S\n"+model)
		result := mustSolve(t, m, Options{Questions: []Question{Empty, FactorUniversal}, Certify: true})
		if got := result.Answers[1].Verdict; got != want {
			t.Errorf("%s: %s, want %s", model, got, want)
		}
		checkCertificate(t, model, m, result)
	}
}

func TestAnswersKeepTheOrderAsked(t *testing.T) {
	asked := []Question{Growth, "all-powers=a", Empty}
	var got []Question
	for _, a := range mustSolve(t, mustParse(t, knownCases(t)[0].Model), Options{Questions: asked}).Answers {
		got = append(got, a.Question)
	}
	if !slices.Equal(got, asked) {
		t.Errorf("got %v, want %v", got, asked)
	}
}

// crowd has counters that rise and fall in any order, so their modes multiply. all is a test that none is zero.
func crowd(counters int, rules ...string) string {
	var names, tests []string
	text := ""
	for i := range counters {
		c := fmt.Sprint("c", i)
		names, tests = append(names, c), append(tests, "nz "+c)
		text += fmt.Sprintf("q -> q : b / zero %s, inc %[1]s\nq -> q : a / nz %[1]s, inc %[1]s\nq -> q : a / dec %[1]s\n", c)
	}
	text += strings.ReplaceAll(strings.Join(rules, "\n"), "all", strings.Join(tests, ", "))
	return "kind rbca\nreversals 3\nstart q\nfinal f\ncounters " + strings.Join(names, " ") + "\n" + text
}

func TestMachinesWithManyCounters(t *testing.T) {
	for _, c := range []struct {
		model string
		want  []Verdict
	}{
		{crowd(10, "q -> f"), []Verdict{No, No, Yes}},
		{crowd(10, "q -> f", "q -> q : b / all"), []Verdict{No, No, No}},
		{crowd(10, "q -> f", "q -> q : b / all, zero c7"), []Verdict{No, No, Yes}},
		{crowd(10, "q -> p / nz c8", "p -> f / zero c8"), []Verdict{Yes, Yes, Yes}},
		{crowd(10, "q -> f / all", "f -> f / dec c0"), []Verdict{Yes, Yes, Yes}},
	} {
		m := mustParse(t, c.model)
		result := mustSolve(t, m, Options{Questions: []Question{Empty, Finite, Bounded}, Certify: true})
		for i, a := range result.Answers {
			if a.Verdict != c.want[i] {
				t.Errorf("%s\n%s is %s (%s), want %s", c.model, a.Question, a.Verdict, a.Reason, c.want[i])
			}
		}
		checkCertificate(t, c.model, m, result)
	}
}
