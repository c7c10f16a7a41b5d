package zpump

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/decide"
	"github.com/zpump/zpump/ir"
)

func negated(holds func(context.Context, *decide.CFG) (bool, error)) func(context.Context, *decide.CFG) (bool, error) {
	return func(ctx context.Context, g *decide.CFG) (bool, error) {
		yes, err := holds(ctx, g)
		return !yes, err
	}
}

// The deciders of package decide, passed in as a library user would, must give the built-in questions' answers.
func TestPredicatesAgreeWithTheQuestions(t *testing.T) {
	t.Parallel()
	opposite := map[Verdict]Verdict{Yes: No, No: Yes}
	for _, c := range knownCases(t) {
		m := mustParse(t, c.Model)
		last := ir.Letter(len(m.source.Alphabet) - 1)
		name := m.source.Alphabet[last].Name
		result := mustSolve(t, m, Options{
			Questions: []Question{Question("unbounded-letter=" + name), Question("all-powers=a " + name)},
			Certify:   true,
			Predicates: []Predicate{
				{Name: "letter", CFG: func(ctx context.Context, g *decide.CFG) (bool, error) { return decide.LetterUnbounded(ctx, g, last) }},
				{Name: "powers", CFG: func(ctx context.Context, g *decide.CFG) (bool, error) {
					return decide.AllPowers(ctx, g, []ir.Letter{0, last})
				}},
				{Name: "nonempty", CFG: negated(decide.Empty)},
				{Name: "infinite", CFG: negated(decide.Finite)},
				{Name: "unbounded", CFG: negated(decide.Bounded)},
			},
		})
		want := []Verdict{result.Answers[0].Verdict, result.Answers[1].Verdict, opposite[c.want(Empty)], opposite[c.want(Finite)], opposite[c.want(Bounded)]}
		for i, a := range result.Answers[2:] {
			if a.Verdict != want[i] {
				t.Errorf("%s: %s is %s (%s), want %s", c.Name, a.Question, a.Verdict, a.Reason, want[i])
			}
		}
		result.Answers = result.Answers[:2]
		checkCertificate(t, c.Name, m, result)
	}
}

// bOrInfinite holds if b occurs or the language is infinite. So it holds for some finite languages, which pumps alone would miss.
var bOrInfinite = Predicate{Name: "b or infinite", CFG: func(ctx context.Context, g *decide.CFG) (bool, error) {
	for id, useful := range g.Useful(nil) {
		if useful && slices.Contains(g.Productions[id].Body, ir.Letter(1).Symbol()) {
			return true, nil
		}
	}
	return negated(decide.Finite)(ctx, g)
}}

func TestPredicateThatHoldsOnFiniteLanguages(t *testing.T) {
	const head = "kind zvass\nalphabet a b\ncounters x\nstart p\nfinal q\np -> q : a\n"
	for rules, want := range map[string]Verdict{
		"p -> q : b":                     Yes,
		"p -> q : b / x+1":               No,
		"p -> q : b / x+1\nq -> q : a":   Yes,
		"p -> p : b / x+2\np -> q / x-3": No,
		"p -> p : b / x+2\np -> q / x-4": Yes,

		// Only the loop on the other branch could cancel the one that writes b.
		"p -> r\nr -> r : b / x+1\nr -> s / x-1\ns -> q / x+1\np -> t\nt -> t / x-1\nt -> q / x+1": No,
	} {
		if got := mustSolve(t, mustParse(t, head+rules), Options{Predicates: []Predicate{bOrInfinite}}).Answers[0]; got.Verdict != want {
			t.Errorf("%q: %s (%s), want %s", rules, got.Verdict, got.Reason, want)
		}
	}
}

func TestPredicateOfOneLetterShowsAWordWithIt(t *testing.T) {
	t.Parallel()
	p := Predicate{Name: "b occurs", CFG: func(_ context.Context, g *decide.CFG) (bool, error) {
		for id, useful := range g.Useful(nil) {
			if useful && slices.Contains(g.Productions[id].Body, ir.Letter(1).Symbol()) {
				return true, nil
			}
		}
		return false, nil
	}}
	for i, c := range knownCases(t) {
		m, route := mustParse(t, c.Model), []ir.Route{ir.Modes, ir.Segments}[i%2]
		a := mustSolve(t, m, Options{Predicates: []Predicate{p}, Route: route}).Answers[0]
		if a.Verdict == Unknown || a.Verdict == Yes && !strings.Contains(a.Word.Text, m.source.Alphabet[1].Name) {
			t.Errorf("%s: %s (%s), with the word %v", c.Name, a.Verdict, a.Reason, a.Word)
		}
	}
}

func TestPredicateShowsItsEvidence(t *testing.T) {
	t.Parallel()
	infinite, nonempty := Predicate{Name: "p", CFG: negated(decide.Finite)}, Predicate{Name: "p", CFG: negated(decide.Empty)}
	const loops = "kind zvass\ncounters x\nstart p\nfinal p\np -> p : a b / x+1\np -> p : c / x-1"
	for _, c := range []struct {
		model string
		Predicate
		want string
	}{
		{loops, infinite, "it holds for what the cancelable pumps at p write [{pump [a b  (at p, line 5)]} {pump [c  (at p, line 6)]}]"},
		{"kind cfg\nstart S\nS -> X S d | eps\nX -> a\nX -> b", infinite,
			"it holds for what the pumps at S write [{pump [a … d  (around S, lines 3, 4)]} {pump [b … d  (around S, lines 3, 5)]}]"},
		{loops, bOrInfinite, "it holds for b alone, which is a factor of a word [{word [a b c]} {run [p -> p : a b / x+1  (line 5) p -> p : c / x-1  (line 6)]}]"},
		{"kind nfa\nstart p\nfinal q\np -> q : a", nonempty, "it holds for ε alone, which is a factor of a word [{word [a]} {run [p -> q : a  (line 4)]}]"},
		{"kind nfa\nstart p\nfinal q\nq -> q : a", nonempty, "no run reaches a final state []"},
	} {
		a := mustSolve(t, mustParse(t, c.model), Options{Predicates: []Predicate{c.Predicate}}).Answers[0]
		if got := fmt.Sprint(a.Reason, " ", a.Evidence()); got != c.want {
			t.Errorf("%s\ngot  %s\nwant %s", c.model, got, c.want)
		}
	}
}
