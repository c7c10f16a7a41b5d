package zpump

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

func solveExample(t *testing.T, name string) (*Model, *Result) {
	t.Helper()
	m, err := Load(t.Context(), "examples/"+name, LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return m, mustSolve(t, m, Options{})
}

func TestEvidenceOfTheExamples(t *testing.T) {
	for _, c := range []struct {
		name string
		q    Question
		want []string
	}{
		{"anbncn.zp", Finite, []string{"pump: c  (at r, line 12)", "family: a^n b^n c^n"}},
		{"anbncn.zp", Growth, []string{"degree: 1"}},
		{"budget.zp", Finite, []string{"size: 12 words of 4 to 6 letters"}},
		{"budget.zp", Bounded, nil},
		{"budget.zp", FactorUniversal, []string{"missing: a b^3"}},
		{"palindromes.zp", Bounded, []string{"within: a* b a* b a* b a* b a*"}},
		{"balanced.zp", Growth, nil},
	} {
		_, result := solveExample(t, c.name)
		var got []string
		for _, fact := range result.Answer(c.q).Evidence() {
			got = append(got, fact.Label+": "+strings.Join(fact.Lines, "\n"))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s, %s: got %q, want %q", c.name, c.q, got, c.want)
		}
	}
}

func TestFieldsStayWhereTheTextLeavesThemOut(t *testing.T) {
	_, balanced := solveExample(t, "balanced.zp")
	if a := balanced.Answer(Growth); a.Family != "{a b | b a}^n" || len(a.Pumps) != 2 {
		t.Errorf("growth has %+v", a)
	}
	if _, budget := solveExample(t, "budget.zp"); budget.Answer(Bounded).Expression == "" {
		t.Error("a finite language has no expression")
	}
}

func TestGrowthAndBoundedDoNotExplainThemselves(t *testing.T) {
	m, _ := solveExample(t, "anbncn.zp")
	if got := mustSolve(t, m, Options{Questions: []Question{Growth, Bounded}}).Answer(Bounded).Reason; got != "its growth is polynomial" {
		t.Errorf("bounded has the reason %q", got)
	}
}

func TestDrawMarksThePrintedRun(t *testing.T) {
	m, result := solveExample(t, "palindromes.zp")
	var dot strings.Builder
	if err := m.Draw(t.Context(), &dot, DrawOptions{Marks: result}); err != nil {
		t.Fatal(err)
	}
	var blue []string
	for _, match := range regexp.MustCompile(`<font color="#1d4ed8">([^<]*)`).FindAllStringSubmatch(dot.String(), -1) {
		blue = append(blue, match[1])
	}
	slices.Sort(blue)
	if want := []string{"b / pop B", "b / push B, inc x", "witness run", "ε", "ε / dec x, dec x"}; !slices.Equal(blue, want) {
		t.Errorf("the run of %s is marked as %q", result.Answer(Empty).Word.Text, blue)
	}
}

func TestReportHasTheMeasures(t *testing.T) {
	m, result := solveExample(t, "budget.zp")
	var page strings.Builder
	if err := m.Report(t.Context(), &page, result); err != nil {
		t.Fatal(err)
	}
	_, measures, _ := strings.Cut(page.String(), `id="measures"`)
	var got []string
	for _, match := range regexp.MustCompile(`class="(?:question|verdict)[^>]*>([^<]*)`).FindAllStringSubmatch(measures, -1) {
		got = append(got, match[1])
	}
	if want := "shortest 4 longest 6 words 12 degree 0"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
