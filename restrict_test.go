package zpump

import (
	"errors"
	"slices"
	"testing"

	"github.com/zpump/zpump/frontend"
)

func TestARestrictedModelIsExplainedAndVerifiedInItsOwnTerms(t *testing.T) {
	m, err := Parse(t.Context(), "g.zp", []byte("kind cfg\nstart S\nS -> a S b S\nS -> eps"), LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	restrict := func(r Restrictions) *Model {
		restricted, err := m.Restrict(t.Context(), r)
		if err != nil {
			t.Fatal(err)
		}
		return restricted
	}
	r := Restrictions{Where: []string{"count(a) = 2", "length < 9"}, Matching: []string{"a.*"}, Avoiding: []string{".*aa.*"}}
	result, err := restrict(r).Solve(t.Context(), Options{Questions: []Question{Empty, Finite}, Certify: true})
	if err != nil {
		t.Fatal(err)
	}
	pair, stop := Step{3, "S -> a S b S"}, Step{4, "S -> eps"}
	if a := result.Answers[0]; a.Word.Text != "a b a b" || !slices.Equal(a.Run, []Step{pair, stop, pair, stop, stop}) || result.Answers[1].Verdict != Yes {
		t.Errorf("got %+v", result.Answers)
	}
	if got, want := restrict(r).String(), "cfg, 1 nonterminal, 2 productions, restricted"; got != want {
		t.Errorf("the model is described as %q, want %q", got, want)
	}
	slices.Reverse(r.Where)
	if _, err := restrict(r).Verify(t.Context(), result.Certificate); err != nil {
		t.Error(err)
	}
	if _, err := m.Verify(t.Context(), result.Certificate); err == nil {
		t.Error("the certificate also holds without the restrictions")
	}
	if _, err := m.Restrict(t.Context(), Restrictions{Avoiding: []string{"("}}); !errors.As(err, new(*frontend.Diagnostic)) {
		t.Errorf("got %v", err)
	}
}
