package language

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// methods are the ways to set up a language, each of which must give the same answers.
var methods = []struct {
	name   string
	models int
	length int
	adjust func(*Language)
}{
	{"sets", 24, 4, func(*Language) {}},
	{"small sets", 8, 3, func(l *Language) { l.reader.budget = 6 }},
	{"questions", 10, 3, func(l *Language) { l.reader.budget = 0 }},
	{"no product", 25, 3, func(l *Language) { l.reader = nil }},
}

func TestAgainstSimulator(t *testing.T) {
	for _, method := range methods {
		for _, kind := range testmodel.Kinds {
			if method.name == "no product" && kind != ir.KindIntersection {
				continue
			}
			t.Run(method.name+"/"+string(kind), func(t *testing.T) {
				rnd := rand.New(rand.NewPCG(1, uint64(len(method.name))))
				for range method.models {
					m := testmodel.Random(rnd, kind)
					l := mustOpen(t, m)
					if l.reader != nil {
						method.adjust(l)
					}
					compareWithSimulator(t, l, method.length)
				}
			})
		}
	}
}

func TestGuessesAgainstSimulator(t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	for i := range 30 {
		l := mustOpen(t, testmodel.Random(rnd, []ir.Kind{ir.KindRBCA, ir.KindPRBCA}[i%2]))
		g, err := ir.Lower(t.Context(), l.model, ir.Segments)
		if err == nil {
			l.reader, err = newReader(l.job, g)
		}
		if err != nil {
			t.Fatal(err)
		}
		compareWithSimulator(t, l, 3)
	}
}

func TestLockstepAgainstSimulator(t *testing.T) {
	rnd := rand.New(rand.NewPCG(7, 7))
	for range 25 {
		l := mustOpen(t, testmodel.Intersection(rnd))
		l.reader = nil
		compareWithSimulator(t, l, 3)
	}
}

func TestSilentCyclesAgainstSimulator(t *testing.T) {
	rnd := rand.New(rand.NewPCG(4, 4))
	for range 40 {
		m := testmodel.Random(rnd, ir.KindZVASS)
		for i := range m.Rules {
			if r := &m.Rules[i]; rnd.IntN(2) == 0 {
				r.Word, r.OneOf = nil, nil
			}
		}
		compareWithSimulator(t, mustOpen(t, m), 3)
	}
}

func mustOpen(t testing.TB, m *ir.Model) *Language {
	t.Helper()
	l, err := Open(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// allWords lists the words over some letters in the order that Words promises.
func allWords(letters, maxLength int) [][]ir.Letter {
	words := [][]ir.Letter{nil}
	for i := 0; i < len(words) && len(words[i]) < maxLength; i++ {
		for a := range ir.Letter(letters) {
			words = append(words, append(slices.Clone(words[i]), a))
		}
	}
	return words
}

// compareWithSimulator holds Accepts and Run against the simulator, and each method for words, slices and counts against those.
// If the simulator met its caps, it may have missed words, so the product has the last say on those.
func compareWithSimulator(t *testing.T, l *Language, maxLength int) {
	t.Helper()
	fail := func(format string, args ...any) {
		t.Helper()
		var model strings.Builder
		_ = frontend.Write(&model, l.model)
		t.Fatalf("%s in\n%s", fmt.Sprintf(format, args...), &model)
	}
	simulated, complete := testmodel.Words(l.model, maxLength)
	var wantWords []string
	wantCounts := make([]int64, maxLength+1)
	for _, word := range allWords(len(l.model.Alphabet), maxLength) {
		got, err := l.Accepts(l.ctx, word)
		want := slices.ContainsFunc(simulated, func(w []ir.Letter) bool { return slices.Equal(w, word) })
		if err == nil && !complete && !want {
			want, err = l.has(l.ctx, pattern{prefix: word})
		}
		if err != nil || got != want {
			fail("accepts(%v) = %v, %v", word, got, err)
		}
		// Run replays what it finds.
		if run, err := l.Run(l.ctx, word); err != nil || (run != nil) != want {
			fail("run on %v = %v, %v", word, run, err)
		}
		if got {
			var names []string
			for _, a := range word {
				names = append(names, l.model.Alphabet[a].Name)
			}
			wantWords = append(wantWords, strings.Join(names, " "))
			wantCounts[len(word)]++
		}
	}
	for name, words := range results(l, listing(0, maxLength), fail) {
		if got := spelled(words); !slices.Equal(got, wantWords) {
			fail("words %s = %q; want %q", name, got, wantWords)
		}
	}
	for name, all := range results(l, slicing(0, maxLength), fail) {
		var words [][]string
		for length, s := range all {
			if _, err := s.List(l.ctx, collect(&words)); err != nil || s.Length != length {
				fail("slice %d %s has length %d: %v", length, name, s.Length, err)
			}
		}
		if got := spelled(words); !slices.Equal(got, wantWords) {
			fail("slices %s = %q; want %q", name, got, wantWords)
		}
	}
	counts := results(l, counting(maxLength), fail)
	var final []*big.Int
	if err := l.count(maxLength, collect(&final)); err != nil {
		fail("count: %v", err)
	}
	counts["in the end"] = final
	for name, numbers := range counts {
		got := make([]int64, maxLength+1)
		for length, n := range numbers {
			got[length] = n.Int64()
		}
		if !slices.Equal(got, wantCounts) {
			fail("counts %s = %v; want %v", name, got, wantCounts)
		}
	}
}

func collect[T any](to *[]T) func(T) bool {
	return func(item T) bool {
		*to = append(*to, item)
		return true
	}
}

func spelled(words [][]string) (out []string) {
	for _, word := range words {
		out = append(out, strings.Join(word, " "))
	}
	return out
}

// results returns what each method makes of a task on its own, since a race would hide the slower one.
func results[T any](l *Language, t task[T], fail func(string, ...any)) map[string][]T {
	impatient := t
	impatient.fromAutomaton = func(a *automaton, yield func(T) bool) error {
		a.patience = 1
		return t.fromAutomaton(a, yield)
	}
	all := map[string]method[T]{"by sets": t.bySets(l), "with many hints": impatient.bySets(l), "by questions": t.byQuestions(l)}
	if l.reader != nil {
		delete(all, "by questions")
		all["from the bottom up"] = t.bottomUp(l)
	}
	out := map[string][]T{}
	for name, method := range all {
		ctx := l.ctx
		if name == "from the bottom up" {
			ctx = work.WithLimits(ctx, work.Limits{Size: 2000})
		}
		var items []T
		switch err := method(ctx, collect(&items)); {
		case err == nil:
			out[name] = items
		case ctx == l.ctx || !exceeded(err) && !errors.Is(err, slice.ErrValues):
			fail("%s: %v", name, err)
		}
	}
	return out
}
