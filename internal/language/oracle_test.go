package language

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// methods are the ways to set up a language, each of which must give the same answers.
var methods = []struct {
	name   string
	models int
	length int
	adjust func(*language)
}{
	{"sets", 40, 4, func(*language) {}},
	{"small sets", 8, 3, func(l *language) { l.reader.budget = 6 }},
	{"questions", 10, 3, func(l *language) { l.reader.budget = 0 }},
	{"no product", 25, 3, func(l *language) { l.reader = nil }},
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
					l := mustOpen(t, t.Context(), m)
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
		l := mustOpen(t, t.Context(), testmodel.Random(rnd, []ir.Kind{ir.KindRBCA, ir.KindPRBCA}[i%2]))
		g, err := ir.Lower(t.Context(), l.model, ir.Segments)
		if err == nil {
			l.reader, err = newReader(t.Context(), g)
		}
		if err != nil {
			t.Fatal(err)
		}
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
		compareWithSimulator(t, mustOpen(t, t.Context(), m), 3)
	}
}

func mustOpen(t *testing.T, ctx context.Context, m *ir.Model) *language {
	t.Helper()
	l, err := open(ctx, m)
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

// compareWithSimulator holds accepts against the simulator, and list and count against accepts.
// If the simulator met its caps, it may have missed words, so the product has the last say on those.
func compareWithSimulator(t *testing.T, l *language, maxLength int) {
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
		got, err := l.accepts(word)
		want := slices.ContainsFunc(simulated, func(w []ir.Letter) bool { return slices.Equal(w, word) })
		if err == nil && !complete && !want {
			want, err = l.has(l.ctx, pattern{prefix: word})
		}
		if err != nil || got != want {
			fail("accepts(%v) = %v, %v", word, got, err)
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
	a, err := newAutomaton(l)
	if err != nil {
		fail("%v", err)
	}
	for _, patience := range []int{a.patience, 1} {
		var words []string
		a.patience = patience
		err := newLister(a).list(maxLength, func(word []string) bool {
			words = append(words, strings.Join(word, " "))
			return true
		})
		if err != nil || !slices.Equal(words, wantWords) {
			fail("words with patience %d = %q, %v; want %q", patience, words, err, wantWords)
		}
		a.tidy(work.Limits{})
	}
	counts, length := make([]int64, maxLength+1), 0
	err = a.count(maxLength, func(n *big.Int) bool {
		counts[length] = n.Int64()
		length++
		return true
	})
	if err != nil || !slices.Equal(counts, wantCounts) {
		fail("counts = %v, %v; want %v", counts, err, wantCounts)
	}
}
