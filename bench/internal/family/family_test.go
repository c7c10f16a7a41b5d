package family

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump"
)

func generate(t *testing.T, m Model, seed uint64) []byte {
	t.Helper()
	text, err := m.Text(t.Context(), seed)
	if err != nil {
		t.Fatalf("%s: %v", m.Name, err)
	}
	return text
}

func smallCounting() []Model {
	return []Model{Recipe(5), Walk(8, 4), Tour(10), NoTour(10), Packing(3), Roster(6, 2), Sentence(6, 3), Program(3), Coins(2), NoCoins(2)}
}

func TestSeedDecidesText(t *testing.T) {
	for _, m := range append(smallCounting(), Tangle(30, Bounded), Mesh(30), Congruence(30), Grammar(30, Bounded), SubsetSum(12, 12, false), CNF(20, false)) {
		first := generate(t, m, 1)
		if !bytes.Equal(first, generate(t, m, 1)) {
			t.Errorf("%s differs under one seed", m.Name)
		}
		if bytes.Equal(first, generate(t, m, 2)) {
			t.Errorf("%s is the same under two seeds", m.Name)
		}
	}
}

func TestSuitesHaveDistinctNames(t *testing.T) {
	for want, models := range map[int][]Model{51: Suite(), 34: Counting(), 96: Machines()} {
		names := map[string]bool{}
		for _, m := range models {
			names[m.Name] = true
		}
		if len(names) != want || len(models) != want {
			t.Errorf("%d models have %d names, want %d of each", len(models), len(names), want)
		}
	}
}

func TestFrobeniusAgreesWithEnumeration(t *testing.T) {
	for _, coins := range [][]int{{3, 5}, {6, 9, 20}, {12, 18, 20, 27}, {10, 14, 15, 21, 22}, {4, 6, 10}} {
		payable, want := []bool{true}, 0
		const beyond = 999 // odd, and past the gaps of those coins that have a last one
		for sum := 1; sum <= beyond; sum++ {
			payable = append(payable, slices.ContainsFunc(coins, func(coin int) bool { return coin <= sum && payable[sum-coin] }))
			if !payable[sum] {
				want = sum
			}
		}
		if got, exists := frobenius(coins); exists != (want < beyond) || exists && got != want {
			t.Errorf("%v: the largest gap is %d (%t), want %d", coins, got, exists, want)
		}
	}
}

func TestSmallModelsHaveTheirShape(t *testing.T) {
	models := []Model{
		Mesh(30), Congruence(30), Relay(5), SubsetSum(8, 8, true), SubsetSum(8, 8, false), CNF(12, true), CNF(12, false),
		Doubling(10, Bounded), Doubling(10, Unbounded), Workers(2, Bounded), Workers(2, Unbounded),
	}
	for shape := Finite; shape <= Unbounded; shape++ {
		models = append(models, Tangle(30, shape), Grammar(30, shape))
	}
	models = append(models, slices.DeleteFunc(Machines(), func(m Model) bool { return !strings.HasSuffix(m.Name, "-8") })...)
	for _, m := range append(models, smallCounting()...) {
		var asked []zpump.Question
		for question := range m.Shape.Answers() {
			asked = append(asked, zpump.Question(question))
		}
		slices.Sort(asked)
		for seed := range uint64(3) {
			model, err := zpump.Parse(t.Context(), m.Name, generate(t, m, seed), zpump.LoadOptions{})
			if err != nil {
				t.Fatal(err)
			}
			result, err := model.Solve(t.Context(), zpump.Options{Questions: asked})
			if err != nil {
				t.Fatal(err)
			}
			for question, want := range m.Shape.Answers() {
				if got := result.Answer(zpump.Question(question)).Verdict; string(got) != want {
					t.Errorf("%s, seed %d: %s is %s, want %s", m.Name, seed, question, got, want)
				}
			}
		}
	}
}
