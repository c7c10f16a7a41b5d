package intersect

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// maxWord is the length of the longest words that the simulator tries.
const maxWord = 3

func randomModel(seed uint64) *ir.Model {
	if seed%3 == 0 {
		return testmodel.Random(rand.NewPCG(seed, 0), ir.KindIntersection)
	}
	return testmodel.Intersection(rand.NewPCG(seed, 0))
}

func gaveUp(err error) bool {
	var exceeded *work.Exceeded
	return errors.As(err, &exceeded) || errors.Is(err, ErrNoShortcut)
}

func TestSolveAgreesWithTheSimulator(t *testing.T) {
	const models = 1500
	empty, unknown := 0, 0
	for seed := range uint64(models) {
		m := randomModel(seed)
		outcome, err := Solve(t.Context(), m, sat.Setup{})
		switch {
		case gaveUp(err):
			unknown++
		case err != nil:
			t.Fatalf("seed %d: %v", seed, err)
		case outcome.Run == nil:
			empty++
			if words, _ := testmodel.Words(m, maxWord); len(words) > 0 {
				t.Fatalf("seed %d: called empty, but it has %v", seed, words[0])
			}
		case len(outcome.Run.Word) <= maxWord:
			words, complete := testmodel.Words(m, len(outcome.Run.Word))
			if complete && !slices.ContainsFunc(words, func(w []ir.Letter) bool { return slices.Equal(w, outcome.Run.Word) }) {
				t.Fatalf("seed %d: it lacks %v", seed, outcome.Run.Word)
			}
		}
	}
	if empty < models/5 || empty > models*4/5 || unknown > models/100 {
		t.Fatalf("of %d models, %d are empty and %d unknown", models, empty, unknown)
	}
}

// No unfolding or product may lose a word, nor may a scope lose one that has its factor.
func TestScopesKeepTheirWords(t *testing.T) {
	for seed := range uint64(600) {
		m, rnd := randomModel(seed), rand.New(rand.NewPCG(seed, 1))
		words, _ := testmodel.Words(m, maxWord)
		if len(words) == 0 {
			continue
		}
		word := words[len(words)-1]
		scope := timeline.Scope{MinLength: len(word)}
		for range m.Automata {
			scope.Depths = append(scope.Depths, rnd.IntN(3))
		}
		if group := m.Groups[0]; seed%4 < 2 && group.End > 1 {
			scope.Products = [][]int{{rnd.IntN(group.End - 1), group.End - 1}}
		}
		if seed%2 == 0 && len(word) > 0 {
			scope.Letter = &word[0]
			if i := slices.IndexFunc(word, func(a ir.Letter) bool { return a != word[0] }); i >= 0 {
				scope.MinLength = i
			}
		}
		s, err := newSearch(t.Context(), m, scope)
		if err != nil {
			t.Fatal(err)
		}
		if values, err := s.solver.Solve(t.Context(), 0); values == nil && !gaveUp(err) {
			t.Fatalf("seed %d: %+v loses %v (%v)", seed, scope, word, err)
		}
	}
}

// pumped inserts each loop n·Times more times.
func pumped(m *ir.Model, p *timeline.Pumping, n int) (run ir.Run) {
	rules, word := p.Run.Rules, p.Run.Word
	for g, group := range m.Groups {
		length := slices.IndexFunc(append(slices.Clip(rules), m.Automata[group.First].End), func(id ir.RuleID) bool {
			return id >= m.Automata[group.First].End
		})
		var positions []int
		for i := range length {
			for _, loop := range p.Loops {
				for j := 0; loop.Group == g && loop.Begin == i && j < n*loop.Times*(loop.End-i); j++ {
					positions = append(positions, i+j%(loop.End-i))
				}
			}
			positions = append(positions, i)
		}
		for range group.End - group.First {
			for _, i := range positions {
				run.Rules = append(run.Rules, rules[i])
			}
			rules = rules[length:]
		}
		for _, i := range positions {
			run.Word = append(run.Word, word[i])
		}
		word = word[length:]
	}
	for i, value := range p.Run.Bound {
		run.Bound = append(run.Bound, value.Add(p.Drift[i].Mul(num.Of(n))))
	}
	return run
}

func TestFamiliesAreAcceptedAndMissingFactorsAreMissing(t *testing.T) {
	families, missing := 0, 0
	for seed := range uint64(120) {
		m := randomModel(seed)
		outcome, err := Pump(t.Context(), m, proof.Goal{Property: proof.Infinite + proof.Property(seed/3%3)}, sat.Setup{})
		switch {
		case gaveUp(err):
		case err != nil:
			t.Fatalf("seed %d: %v", seed, err)
		case outcome.Family != nil:
			families++
			m, _ := timeline.Without(t.Context(), m, outcome.Family.Pumping.Idle)
			for _, n := range []int{1, 2, 3, 100} {
				run := pumped(m, outcome.Family.Pumping, n)
				if _, err := m.Replay(run); err != nil || len(run.Word) < n {
					t.Fatalf("seed %d: %s has %d letters for n = %d: %v", seed, outcome.Family.Text, len(run.Word), n, err)
				}
			}
		default:
			missing++
			factor, short := outcome.Missing.Letters(maxWord)
			words, _ := testmodel.Words(m, maxWord)
			for _, w := range words {
				for i := 0; short && i+len(factor) <= len(w); i++ {
					if slices.Equal(w[i:i+len(factor)], factor) {
						t.Fatalf("seed %d: %v has the missing factor %v", seed, w, factor)
					}
				}
			}
		}
	}
	if families < 25 || missing < 25 {
		t.Fatalf("only %d families and %d missing factors", families, missing)
	}
}
