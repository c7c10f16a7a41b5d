package zpump

import (
	"io"
	"strings"
	"testing"

	"github.com/zpump/zpump/backends"
)

func TestReasonNamesTheReversalBoundWhenItMayBeTheCause(t *testing.T) {
	const twice = "p -> q / inc x\nq -> r / dec x\nr -> s / inc x\ns -> f / dec x\n"
	for rules, named := range map[string]bool{
		twice:                                   true,
		"reversals 2\n" + twice:                 true,
		"p -> f / inc x, dec x, inc x, dec x\n": true,
		"p -> p : a / inc x, dec x\np -> f\n":   true, // finite only under the bound

		"reversals 3\n" + twice:                                false,
		"p -> q / inc x\nq -> f / zero x\n":                    false,
		"p -> f\np -> q\nq -> q / inc x\nq -> q : a / dec x\n": false, // q reaches no final state
	} {
		m := mustParse(t, "kind rbca\nalphabet a\ncounters x\nstart p\nfinal f\n"+rules)
		a := mustSolve(t, m, Options{Questions: []Question{Empty, Finite}}).Answers
		reasons := a[0].Reason + a[1].Reason
		if strings.Contains(reasons, "reversal") != named || strings.Contains(reasons, "whatever the counters") {
			t.Errorf("%q: the reasons are %q", rules, reasons)
		}
	}
}

func TestModelWithoutCountersIsNotToldOfThem(t *testing.T) {
	for _, text := range []string{
		"kind nfa\nalphabet a\nstart p\nfinal q\n",
		"kind nfa\nalphabet a b c\nstart p\nfinal p\np -> p : a\np -> p : b\n",
		"kind nfa\nstart p\nfinal p\np -> p : a\np -> p : b\n",
		"kind pda\nstart p\nfinal q\np -> q : a / pop A\n",
		"kind cfg\nstart S\nS -> a S b | eps\n",
		"kind cfg\nstart S\nS -> a S\n",
	} {
		m := mustParse(t, text)
		result := mustSolve(t, m, Options{Questions: []Question{Empty, Finite, Bounded, FactorUniversal, "unbounded-letter=a", "all-powers=a"}})
		var said strings.Builder
		if err := m.Draw(t.Context(), &said, DrawOptions{Marks: result}); err != nil {
			t.Fatal(err)
		}
		for _, a := range result.Answers {
			said.WriteString(a.Reason + "\n")
		}
		if strings.Contains(said.String(), "counter") || strings.Contains(said.String(), "cancel") {
			t.Errorf("%q is told:\n%s", text, &said)
		}
	}
}

func TestLimitIsReportedOnce(t *testing.T) {
	cdcl, err := backends.Open("cdcl") // with it, both the views and the whole product meet the limit
	if err != nil {
		t.Fatal(err)
	}
	result, err := mustParse(t, crowd(3, "q -> f / all")).Solve(WithLimits(t.Context(), Limits{Size: 5}), Options{Backend: cdcl})
	if err != nil {
		t.Fatal(err)
	}
	if reason := result.Answers[0].Reason; strings.Count(reason, "--max-size") != 1 {
		t.Errorf("the reason is %q", reason)
	}
}

func TestNamesInReasonsAreEscaped(t *testing.T) {
	for _, text := range []string{
		`counters "x\ny"` + "\nstart p\nfinal q\n" + `p -> q : a / "x\ny"+1`,
		`start "x\ny"` + "\n" + `final "x\ny"` + "\n" + `"x\ny" -> "x\ny" : a`,
	} {
		result := mustSolve(t, mustParse(t, "kind zvass\n"+text), Options{Questions: []Question{Empty, "all-powers=a"}})
		if reasons := result.Answers[0].Reason + result.Answers[1].Reason; !strings.Contains(reasons, `x\ny`) {
			t.Errorf("the reasons are %q", reasons)
		}
	}
}

func TestReportAndDrawTakeOnlyTheModelsOwnResult(t *testing.T) {
	m := mustParse(t, sums(8, 3, 5))
	foreign, again := mustSolve(t, mustParse(t, sums(5, 3, 5)), Options{}), mustSolve(t, mustParse(t, sums(8, 3, 5)), Options{})
	if m.Report(t.Context(), io.Discard, nil) == nil {
		t.Error("Report takes a nil result")
	}
	for result, fits := range map[*Result]bool{foreign: false, again: true} {
		for _, err := range []error{m.Report(t.Context(), io.Discard, result), m.Draw(t.Context(), io.Discard, DrawOptions{Marks: result})} {
			if (err == nil) != fits {
				t.Errorf("got %v for a result that fits: %v", err, fits)
			}
		}
	}
}
