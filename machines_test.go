package zpump

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/decide"
	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/testkit/testmodel"
)

// lockTrees returns a machine with two chains of locks whose first ones exclude each other. It writes b only while two given locks are held.
func lockTrees(locks, first, second int) string {
	text := "kind rbca\nreversals 3\nstart q\nfinal end\nq -> end : a\nopen -> open : a\nopen -> open : b\nopen -> end\n"
	for c := range locks {
		take := fmt.Sprint("nz c", c-2)
		if c < 2 {
			take = fmt.Sprint("zero c", 1-c)
		}
		text += fmt.Sprintf("counters c%d\nq -> q : a / %s, inc c%[1]d\nq -> q : a / zero c%[3]d, dec c%[1]d\nend -> end / dec c%[1]d\n", c, take, c+2)
	}
	return text + fmt.Sprintf("counters c%d c%d\nq -> open / nz c%d, nz c%d\n", locks, locks+1, first, second)
}

func TestManyCountersInAnyOrder(t *testing.T) {
	for text, want := range map[string]Verdict{lockTrees(30, 29, 28): Yes, lockTrees(30, 29, 27): No} {
		for seed := range uint64(3) {
			var shuffled strings.Builder
			if err := frontend.Write(&shuffled, testmodel.Shuffled(rand.NewPCG(seed, 1), mustParse(t, text).source)); err != nil {
				t.Fatal(err)
			}
			m := mustParse(t, shuffled.String())
			result := mustSolve(t, m, Options{Certify: true})
			if a := result.Answer(Bounded); a.Verdict != want || (want == Yes) != (a.Invariant != nil) || (want == No) != (a.Family != "") {
				t.Errorf("seed %d: got %+v, want %s", seed, a, want)
			}
			checkCertificate(t, "locks", m, result)
			if strings.Contains(string(result.Certificate), `"route"`) || strings.Contains(string(result.Certificate), `"view"`) {
				t.Errorf("seed %d: the certificate needs a lowering", seed)
			}
		}
	}
}

func TestInvariantIsInTheModelsNames(t *testing.T) {
	got := mustSolve(t, mustParse(t, lockTrees(12, 3, 0)), Options{Questions: []Question{Bounded}}).Answers[0].Invariant
	slices.Sort(got)
	if want := []string{"at q: never c0 ≥ 1 and c1 ≥ 1", "at q: never c1 = 0 and c3 ≥ 1", "never at open"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestPredicatesOnManyCounters(t *testing.T) {
	unbounded := Predicate{Name: "unbounded", CFG: func(ctx context.Context, g *decide.CFG) (bool, error) {
		bounded, err := decide.Bounded(ctx, g)
		return !bounded, err
	}}
	for text, want := range map[string]Verdict{lockTrees(30, 29, 28): No, lockTrees(30, 29, 27): Yes} {
		if got := mustSolve(t, mustParse(t, text), Options{Predicates: []Predicate{unbounded}}).Answers[0]; got.Verdict != want {
			t.Errorf("got %+v, want %s", got, want)
		}
	}
}

// The loops at u have the property, but no run reaches them. There are too many to find a smallest set of them that has it.
func TestManyLoopsOutOfReach(t *testing.T) {
	for letters := 30; letters < 40; letters++ {
		text := "kind rbca\nstart s\nfinal f\ns -> f\n"
		for c := range 12 {
			text += fmt.Sprintf("counters c%d\ns -> s / inc c%[1]d, inc c%[1]d\nf -> f / dec c%[1]d\ns -> v / dec c%[1]d, dec c%[1]d, dec c%[1]d, zero c%[1]d\n", c)
		}
		text += "v -> f\nv -> u\n"
		for a := range letters {
			text += fmt.Sprintf("u -> u : l%d\n", a)
		}
		for a := range letters + 1 {
			text += fmt.Sprintf("u -> v : l%d l%d\n", a%letters, a/letters)
		}
		if got := mustSolve(t, mustParse(t, text), Options{Questions: []Question{FactorUniversal}}).Answers[0]; got.Verdict != No {
			t.Errorf("%d letters: got %+v", letters, got)
		}
	}
}
