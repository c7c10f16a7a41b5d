package restrict

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

const maxLength = 3

// wordsOf spells out m's short words with every character of every class, and reports whether it has them all.
func wordsOf(m *ir.Model) (spelled []string, complete bool) {
	words, complete := testmodel.Words(m, maxLength)
	for _, word := range words {
		prefixes := []string{""}
		for _, a := range word {
			var longer []string
			for _, r := range charset.Of(m.Alphabet[a]) {
				for c := r.Lo; c <= r.Hi; c++ {
					for _, prefix := range prefixes {
						longer = append(longer, prefix+string(c))
					}
				}
			}
			prefixes = longer
		}
		spelled = append(spelled, prefixes...)
	}
	slices.Sort(spelled)
	return spelled, complete
}

// randomModel returns a model of any kind. Every other one has the class b-d in place of the letter b.
func randomModel(seed int) *ir.Model {
	m := testmodel.Random(rand.NewPCG(uint64(seed), 1), testmodel.Kinds[seed%len(testmodel.Kinds)])
	if seed%2 == 1 {
		m.Alphabet[1].Ranges = charset.Span('b', 'd')
	}
	return m
}

// randomFilter returns a nondeterministic automaton over other letters than randomModel has, perhaps with counters.
func randomFilter(seed int) *ir.Model {
	kinds := []ir.Kind{ir.KindNFA, ir.KindNFA, ir.KindParikh, ir.KindZVASS}
	f := testmodel.Random(rand.NewPCG(uint64(seed), 2), kinds[seed/2%len(kinds)])
	f.Alphabet = ir.Alphabet{{Name: "a", Ranges: charset.Set{{Lo: 'a', Hi: 'a'}, {Lo: 'c', Hi: 'c'}, {Lo: 'x', Hi: 'x'}}}, {Name: "b"}}
	for i := range f.Rules {
		if lettersOf(&f.Rules[i]) == nil {
			f.Rules[i].Word, f.Rules[i].OneOf = nil, []ir.Letter{0, 1}
		}
	}
	return f
}

// agrees fails unless restricted has exactly the words of m that keep accepts, as far as the simulator can tell.
// It reports whether that was a real test: the simulator was complete, and some word was kept.
func agrees(t *testing.T, seed int, m, restricted *ir.Model, keep func(string) bool) bool {
	t.Helper()
	all, complete := wordsOf(m)
	want := slices.DeleteFunc(all, func(w string) bool { return !keep(w) })
	got, alsoComplete := wordsOf(restricted)
	lacks := func(words []string) func(string) bool {
		return func(w string) bool { return !slices.Contains(words, w) }
	}
	if complete && slices.ContainsFunc(got, lacks(want)) || alsoComplete && slices.ContainsFunc(want, lacks(got)) {
		t.Fatalf("seed %d, %s: the words are %q, want %q", seed, m.Kind, got, want)
	}
	return complete && alsoComplete && len(want) > 0
}

func alignedProduct(t *testing.T, m, f *ir.Model) (*ir.Model, error) {
	m, f, err := Align(t.Context(), m, f)
	if err != nil {
		return nil, err
	}
	return Product(t.Context(), m, f)
}

func TestProductAgainstTheSimulator(t *testing.T) {
	tested := map[ir.Kind]int{}
	for seed := range 540 {
		m, f := randomModel(seed), randomFilter(seed)
		accepted, complete := wordsOf(f)
		if !complete {
			continue
		}
		restricted, err := alignedProduct(t, m, f)
		if err != nil {
			t.Fatal(err)
		}
		if again, _ := alignedProduct(t, m, f); !reflect.DeepEqual(restricted, again) {
			t.Fatalf("seed %d: two runs differ", seed)
		}
		checkOrigin(t, m, restricted)
		if agrees(t, seed, m, restricted, func(w string) bool { return slices.Contains(accepted, w) }) {
			tested[m.Kind]++
		}
	}
	for _, kind := range testmodel.Kinds {
		if tested[kind] < 3 {
			t.Errorf("only %d telling cases of kind %s", tested[kind], kind)
		}
	}
}

func TestWhereAgainstTheSimulator(t *testing.T) {
	count := func(w, chars string) int {
		return len(w) - len(strings.Map(func(r rune) rune {
			if strings.ContainsRune(chars, r) {
				return -1
			}
			return r
		}, w))
	}
	difference := Term{Counts{{Name: "c"}, {Ranges: charset.Span('a', 'b')}}, ir.Linear{Terms: num.Sparse[ir.Variable]([]num.Int{num.Of(2), num.Of(-1)})}}
	even := Condition{Counts{{}}, []string{"k"}, equation(num.Sparse[ir.Variable]([]num.Int{num.One, num.Of(-2)}), num.Int{})}
	cases := []struct {
		conditions []Condition
		holds      func(string) bool
	}{
		{[]Condition{Length().AtMost(num.Of(2))}, func(w string) bool { return len(w) <= 2 }},
		{[]Condition{even}, func(w string) bool { return len(w)%2 == 0 }},
		{[]Condition{difference.AtLeast(num.Of(-1))}, func(w string) bool { return 2*count(w, "c")-count(w, "ab") >= -1 }},
		{
			[]Condition{Count(ir.Class{Name: "b"}).Equals(num.One), Length().AtLeast(num.Of(2))},
			func(w string) bool { return count(w, "b") == 1 && len(w) >= 2 },
		},
	}
	tested := 0
	for seed := range 540 {
		m, c := randomModel(seed), cases[seed/2%len(cases)]
		restricted := m
		for _, condition := range c.conditions {
			var err error
			if restricted, err = Where(t.Context(), restricted, condition); err != nil {
				t.Fatal(err)
			}
		}
		checkOrigin(t, m, restricted)
		if agrees(t, seed, m, restricted, c.holds) {
			tested++
		}
	}
	if tested < 60 {
		t.Errorf("only %d telling cases", tested)
	}
}

// checkOrigin holds each rule of restricted to the line and the names of the rule of m that it fires.
func checkOrigin(t *testing.T, m, restricted *ir.Model) {
	t.Helper()
	describe := func(m *ir.Model, id ir.RuleID) string {
		if m.Kind.IsGrammar() {
			return fmt.Sprint(m.Productions[id].Line, m.Nonterminals[m.Productions[id].Head])
		}
		a := m.Automata[slices.IndexFunc(m.Automata, func(a ir.Automaton) bool { return id < a.End })]
		return fmt.Sprint(m.Rules[id].Line, a.Name, a.States[m.Rules[id].From], a.States[m.Rules[id].To])
	}
	if restricted.Origin.Model != m || len(restricted.Origin.Rules) != len(restricted.Rules)+len(restricted.Productions) {
		t.Fatal("the origin does not fit")
	}
	for id, origin := range restricted.Origin.Rules {
		got := describe(restricted, ir.RuleID(id))
		if origin == ir.NoRule && got[0] != '0' || origin != ir.NoRule && got != describe(m, origin) {
			t.Fatalf("rule %d is %s, but fires rule %d", id, got, origin)
		}
	}
}

func parse(t *testing.T, source string) *ir.Model {
	t.Helper()
	m, _, err := frontend.Parse(t.Context(), "m.zp", []byte(source), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// One letter for all of b-z would make [b-z]* look like a bounded language.
func TestAClassKeepsTwoLettersWhenItsFirstIsCounted(t *testing.T) {
	m, err := Where(t.Context(), parse(t, "kind nfa\nstart p\nfinal p\np -> p : [a-z]"), Count(ir.Class{Name: "a"}).Equals(num.Int{}))
	if err != nil {
		t.Fatal(err)
	}
	if words, _ := testmodel.Words(m, 1); len(words) != 3 {
		t.Errorf("the words of at most one letter are %v over %v", words, m.Alphabet)
	}
}

func TestAlignKeepsBothLanguages(t *testing.T) {
	for seed := range 60 {
		a, b := randomModel(seed), randomFilter(seed)
		alignedA, alignedB, err := Align(t.Context(), a, b)
		if err != nil || !reflect.DeepEqual(alignedA.Alphabet, alignedB.Alphabet) {
			t.Fatalf("seed %d: %v", seed, err)
		}
		agrees(t, seed, a, alignedA, func(string) bool { return true })
		agrees(t, seed, b, alignedB, func(string) bool { return true })
	}
}

// cycle accepts the words over a whose length is a multiple of n.
func cycle(t *testing.T, n int) *ir.Model {
	source := "kind nfa\nstart 0\nfinal 0\n"
	for q := range n {
		source += fmt.Sprintf("%d -> %d : a\n", q, (q+1)%n)
	}
	return parse(t, source)
}

func TestProductsStaySmall(t *testing.T) {
	for _, c := range []struct {
		grammar      string
		states, most int
	}{
		{"S -> a S | eps", 2000, 2001},
		{"S -> A A A A A A A A A A A A\nA -> a A | eps", 10, 1500},
	} {
		m, err := Product(t.Context(), parse(t, "kind cfg\nstart S\n"+c.grammar), cycle(t, c.states))
		if err != nil || len(m.Productions) > c.most {
			t.Errorf("%q: %d productions, %v", c.grammar, len(m.Productions), err)
		}
	}
}

func TestProductKeepsToTheSizeLimit(t *testing.T) {
	ctx := work.WithLimits(t.Context(), work.Limits{Size: 500})
	for _, m := range []*ir.Model{parse(t, "kind cfg\nstart S\nS -> S S | a"), cycle(t, 31)} {
		if _, err := Product(ctx, m, cycle(t, 30)); !errors.As(err, new(*work.Exceeded)) {
			t.Errorf("%s: got %v", m.Kind, err)
		}
	}
}
