package explain

import (
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/measure"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/testkit/testfamily"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// explainAll explains the four properties in the order in which solve does, after a change to each example.
func explainAll(t *testing.T, m *ir.Model, options search.Options, change func(*proof.Example)) map[proof.Property]Explanation {
	t.Helper()
	s := search.New(m, options)
	e, all := New(s, false), map[proof.Property]Explanation{}
	for _, property := range []proof.Property{proof.Nonempty, proof.Infinite, proof.Unbounded, proof.Universal} {
		ctx, cancel := work.Budget{Steps: 2000}.Start(t.Context()) // a few random models are hard
		f, err := s.Settle(ctx, search.About(property))
		if cancel(); err != nil {
			continue
		}
		if change != nil && f.Outcome != nil && f.Has {
			change(f.Outcome.Example)
		}
		if all[property], err = e.Explain(t.Context(), f); err != nil {
			t.Fatal(err)
		}
	}
	return all
}

// parse reads a model that has "; " between its lines.
func parse(t *testing.T, model string) *ir.Model {
	t.Helper()
	m, _, err := frontend.Parse(t.Context(), "m", []byte(strings.ReplaceAll(model, "; ", "\n")), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func spelled(m *ir.Model, word []ir.Letter) string {
	var b strings.Builder
	for _, a := range word {
		b.WriteString(m.Alphabet[a].Name)
	}
	return b.String()
}

var power = regexp.MustCompile(`\^(\d+)`)

// checkEvidence holds the explanations against all words of up to maxLength letters, and returns how many facts it has checked.
func checkEvidence(t *testing.T, m *ir.Model, all map[proof.Property]Explanation) (checked int) {
	t.Helper()
	const maxLength = 7
	list, complete := testmodel.Words(m, maxLength)
	words := make([]string, len(list))
	for i, word := range list {
		words[i] = spelled(m, word)
	}
	check := func(ok bool, what string, evidence any) {
		t.Helper()
		if checked++; !ok {
			var model strings.Builder
			_ = frontend.Write(&model, m)
			t.Fatalf("the %s %v does not fit the words %q of\n%s", what, evidence, words, &model)
		}
	}
	member := func(word string) bool { return !complete || len(word) > maxLength || slices.Contains(words, word) }
	short := func(w *slp.Word) (string, bool) {
		if w == nil {
			return "", false
		}
		letters, ok := w.Letters(maxLength)
		return spelled(m, letters), ok
	}
	if word, ok := short(all[proof.Nonempty].Word); ok {
		check(member(word), "word", word)
	}
	for property, choices := range map[proof.Property]int{proof.Infinite: 0, proof.Unbounded: 1} {
		family, seen := all[property].Family, map[string]bool{}
		for n := 0; n < 3 && family != ""; n++ {
			for picks := range 1 << (n * choices) {
				word := testfamily.Word(family, n, picks)
				check(member(word) && !seen[word], "family", family)
				seen[word] = true
			}
		}
	}
	if expression := all[proof.Unbounded].Expression; expression != "" {
		pattern := strings.NewReplacer(" ", "", "ε", "").Replace(power.ReplaceAllString(expression, "{$1}"))
		if re, err := regexp.Compile("^" + pattern + "$"); err == nil { // else a power is too high for package regexp
			check(!slices.ContainsFunc(words, func(word string) bool { return !re.MatchString(word) }), "expression", expression)
		}
	}
	if missing, ok := short(all[proof.Universal].Missing); ok {
		check(!slices.ContainsFunc(words, func(word string) bool { return strings.Contains(word, missing) }), "missing factor", missing)
	}
	if size := all[proof.Infinite].Size; size != nil && complete && !num.Of(maxLength).Less(size.Longest) {
		want := Size{num.Of(len(words)), num.Of(len(words[0])), num.Of(len(words[len(words)-1]))}
		check(reflect.DeepEqual(*size, want), "size", *size)
	}
	return checked
}

func TestEvidenceAgainstBruteForce(t *testing.T) {
	for _, kind := range testmodel.Kinds {
		source, checked := rand.NewPCG(14, 1), 0
		for i := range 50 {
			m := testmodel.Random(source, kind)
			var options search.Options
			if i%8 == 0 {
				options.Route = ir.Segments
			}
			checked += checkEvidence(t, m, explainAll(t, m, options, nil))
		}
		if checked < 50 {
			t.Errorf("only %d facts about models of kind %s were checked", checked, kind)
		}
	}
}

// The evidence must be short whichever witness the search returns, so the witnesses are made longer first.
func TestEvidenceIsShort(t *testing.T) {
	inflate := func(e *proof.Example) {
		e.Derivation, e.Flow = e.Derivation.Add(e.Flow.Scale(num.Of(1_000_000))), e.Flow.Scale(num.Of(6))
	}
	for _, c := range []struct{ model, family, choices, expression, missing string }{
		{
			model: "kind rbca; counters x y; start p; final r; p -> p : a / inc x, inc y; p -> q; " +
				"q -> q : b / dec x; q -> r / zero x; r -> r : c / dec y",
			family: "a^n b^n c^n", expression: "a* b* c*", missing: "a c",
		},
		{
			model:  "kind zgrammar; counters x; start S; S -> a S b / x+1 | T; T -> c T / x-2 | eps",
			family: "a^2n c^n b^2n", expression: "a* c* b*", missing: "b a",
		},
		{
			model: "kind prbca; counters x; start l; final f; l -> l : a / push A; l -> l : b / push B, inc x; l -> r; " +
				"r -> r : a / pop A; r -> r : b / pop B; r -> f / dec x, dec x",
			family: "b b a^2n b b", expression: "a* b a* b a* b a* b a*", missing: "a b^3 a",
		},
		{
			model:  "kind parikh; counters x; start p; final p; p -> p : a; p -> p : b / x+1; accept x <= 2",
			family: "a^n", expression: "a* b* a* b* a*", missing: "b^3",
		},
		{
			model:  "kind zvass; counters x; start p; final p; p -> p : a / x+1; p -> p : b / x-1; p -> p : c c c / x+7",
			family: "a^n b^n", choices: "{a b | b a}^n", missing: "a c a",
		},
		{
			model:  "kind zvass; counters x; start p; final f; p -> p : a / x+1; p -> p : b; p -> p : c; p -> f / x-20",
			family: "a^20 b^n", choices: "{b | c}^n a^20", missing: "a^21",
		},
	} {
		m := parse(t, c.model)
		all := explainAll(t, m, search.Options{}, inflate)
		checkEvidence(t, m, all)
		got := []string{all[proof.Infinite].Family, all[proof.Unbounded].Family, all[proof.Unbounded].Expression, ""}
		if missing := all[proof.Universal].Missing; missing != nil {
			got[3] = missing.Format(m.Alphabet)
		}
		if want := []string{c.family, c.choices, c.expression, c.missing}; !slices.Equal(got, want) {
			t.Errorf("%s\ngot  %q\nwant %q", c.model, got, want)
		}
	}
}

// degreeOf returns the degree that comes with the answer to growth, or -1.
func degreeOf(t *testing.T, m *ir.Model) int {
	t.Helper()
	s := search.New(m, search.Options{})
	f, err := s.Settle(t.Context(), search.Question{Question: proof.Question{Name: growth, Property: proof.Unbounded}})
	if err != nil {
		t.Fatal(err)
	}
	if x, _ := New(s, false).Explain(t.Context(), f); x.Degree != nil {
		return *x.Degree
	}
	return -1
}

func TestDegree(t *testing.T) {
	for model, want := range map[string]int{
		"kind cfg; start S; S -> a S | T; T -> a T | eps":                              1,
		"kind zgrammar; counters x; start S; S -> a S / x+1 | T; T -> b T / x-1 | eps": 1,
		"kind cfg; start S; S -> a S c | T; T -> b T c | eps":                          2,
	} {
		if got := degreeOf(t, parse(t, model)); got != want {
			t.Errorf("%s has the degree %d, want %d", model, got, want)
		}
	}
	for _, kind := range testmodel.Kinds {
		source := rand.NewPCG(14, 3)
		for range 100 {
			m := testmodel.Random(source, kind)
			if got := degreeOf(t, m); got >= 0 {
				if want := measure.New(search.New(m, search.Options{})).Degree(t.Context()); want.String() != strconv.Itoa(got) {
					t.Fatalf("the degree of %+v is %v, not %d", m, want, got)
				}
			}
		}
	}
}

func TestPumpsAreAtTheModelsOwnStates(t *testing.T) {
	for _, kind := range []ir.Kind{ir.KindPDA, ir.KindRBCA, ir.KindPRBCA} {
		source, pumps := rand.NewPCG(14, 2), 0
		for range 150 {
			m := testmodel.Random(source, kind)
			for id := range m.Rules {
				m.Rules[id].Line = id + 1
			}
			all := explainAll(t, m, search.Options{}, nil)
			for _, p := range slices.Concat(all[proof.Infinite].Pumps, all[proof.Unbounded].Pumps) {
				pumps++
				leaves := func(line int) bool { return m.Automata[0].States[m.Rules[line-1].From] == p.At }
				if !slices.ContainsFunc(p.Lines, leaves) {
					t.Fatalf("none of the rules %v of %v leaves %q", p.Lines, m.Rules, p.At)
				}
			}
		}
		if pumps == 0 {
			t.Errorf("no model of kind %s has a pump", kind)
		}
	}
}
