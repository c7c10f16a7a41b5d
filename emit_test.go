package zpump

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/search/sat"
)

func mustEmit(t testing.TB, m *Model, options EmitOptions) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := m.Emit(t.Context(), &text, options); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

// outside plays an outside solver.
func outside(t testing.TB, instance []byte) DecodeOptions {
	t.Helper()
	formula, _, err := cnf.ReadDIMACS(t.Context(), "instance", instance)
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := sat.Setup{Prove: true}.Solve(t.Context(), formula)
	if err != nil {
		t.Fatal(err)
	}
	if outcome.Model == nil {
		return DecodeOptions{instance, []byte("s UNSATISFIABLE\n"), []byte(outcome.Proof), true}
	}
	return DecodeOptions{instance, satisfiable(outcome.Model), nil, true}
}

func satisfiable(a cnf.Assignment) []byte {
	text := []byte("s SATISFIABLE\nv")
	for v := 1; v < len(a); v++ {
		if a[v] {
			text = fmt.Appendf(text, " %d", v)
		} else {
			text = fmt.Appendf(text, " %d", -v)
		}
	}
	return append(text, " 0\n"...)
}

// roundTrip answers a question through emit and decode alone, and counts the rounds.
func roundTrip(t testing.TB, m *Model, options EmitOptions, solver func(testing.TB, []byte) DecodeOptions) (*Result, int) {
	t.Helper()
	instance := mustEmit(t, m, options)
	for rounds := 1; ; rounds++ {
		result, next, err := m.Decode(t.Context(), solver(t, instance))
		if err != nil {
			t.Fatal(err)
		}
		if instance = next; next == nil {
			return result, rounds
		}
	}
}

func TestEmitAndDecodeGiveTheKnownAnswers(t *testing.T) {
	t.Parallel()
	mostRounds := 0
	for i, c := range knownCases(t) {
		m := mustParse(t, c.Model)
		for _, q := range []Question{Empty, Finite, Bounded, FactorUniversal} {
			// Factor universality takes the whole reduction, which is slow on the larger models.
			if q == FactorUniversal && (c.want(q) == "" || i >= 13) {
				continue
			}
			result, rounds := roundTrip(t, m, EmitOptions{Question: q}, outside)
			if a := result.Answers[0]; a.Verdict != c.want(q) || a.Unchecked {
				t.Fatalf("%s: %s is %s (%s), want %s", c.Name, q, a.Verdict, a.Reason, c.want(q))
			}
			checkCertificate(t, c.Name, m, result)
			mostRounds = max(mostRounds, rounds)
		}
	}
	if mostRounds < 2 {
		t.Error("no question took a second round")
	}
}

// sums accepts if some of the numbers add up to the target.
func sums(target int, numbers ...int) string {
	text := "kind zvass\ncounters x\nstart q0\nfinal f\n"
	for i, n := range numbers {
		text += fmt.Sprintf("q%d -> q%d : a / x+%d\nq%[1]d -> q%[2]d : b\n", i, i+1, n)
	}
	return text + fmt.Sprintf("q%d -> f / x-%d\n", len(numbers), target)
}

func TestDecodeRefusesWhatDoesNotFit(t *testing.T) {
	m := mustParse(t, sums(20, 3, 5, 9, 12, 17))
	good := outside(t, mustEmit(t, m, EmitOptions{Question: Empty}))
	formula, _, err := cnf.ReadDIMACS(t.Context(), "instance", good.Instance)
	if err != nil {
		t.Fatal(err)
	}
	edited := func(old, replacement string) []byte {
		return bytes.Replace(good.Instance, []byte(old), []byte(replacement), 1)
	}
	unsatisfiable := []byte("s UNSATISFIABLE\n")
	for cause, options := range map[string]DecodeOptions{
		"another model":      outside(t, mustEmit(t, mustParse(t, sums(21, 3, 5, 9, 12, 17)), EmitOptions{Question: Empty})),
		"does not satisfy":   {Instance: good.Instance, SolverOutput: satisfiable(make(cnf.Assignment, formula.Vars+1))},
		"format version":     {Instance: edited("zpump-instance 1", "zpump-instance 99"), SolverOutput: good.SolverOutput},
		"did not write":      {Instance: edited("zpump-instance", "other"), SolverOutput: good.SolverOutput},
		"has been changed":   {Instance: edited("\n1 0\n", "\n-1 0\n"), SolverOutput: unsatisfiable},
		"does not refute":    {Instance: good.Instance, SolverOutput: unsatisfiable, Proof: []byte("0\n")},
		"the solver's proof": {Instance: good.Instance, SolverOutput: unsatisfiable, Certify: true},
	} {
		if _, _, err := m.Decode(t.Context(), options); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
	result, _, err := m.Decode(t.Context(), DecodeOptions{Instance: good.Instance, SolverOutput: unsatisfiable})
	if err != nil || !result.Answers[0].Unchecked {
		t.Errorf("an unproved claim is not marked as unchecked: %+v, %v", result, err)
	}
}

func TestDecodeExplainsStepsThatEmitNeverWrites(t *testing.T) {
	m := mustParse(t, "kind nfa\nalphabet a\nstart p\nfinal q\n")
	const idle = `c step {"rule":"weigh","weights":{}}`
	instance := bytes.Replace(mustEmit(t, m, EmitOptions{Question: Empty}), []byte("c step "), []byte(idle+"\nc step "), 1)
	if result, _, err := m.Decode(t.Context(), outside(t, instance)); err != nil || result.Answers[0].Verdict != Yes {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestUnrolledInstancesFindWordsAndNeverClaimEmptiness(t *testing.T) {
	const text = "kind intersection\ncounters x\ngroup g\nautomaton A\nstart p\nfinal p\np -> p : a / x+1\naccept x = "
	m := mustParse(t, text+"3")
	solved := func(m *Model, length int) DecodeOptions {
		return outside(t, mustEmit(t, m, EmitOptions{Question: Empty, MaxLength: length}))
	}
	result, _, err := m.Decode(t.Context(), solved(m, 3))
	if err != nil || result.Answers[0].Verdict != No || len(result.Answers[0].Groups[0].Word.Letters) != 3 {
		t.Fatalf("got %+v, %v", result, err)
	}
	checkCertificate(t, "unrolled", m, result)

	short := solved(m, 2)
	result, next, err := m.Decode(t.Context(), short)
	if err != nil || result.Answers[0].Verdict != Unknown || result.Certificate != nil || next != nil {
		t.Errorf("a refuted unrolling gives %+v, %v", result, err)
	}
	if _, _, err := m.Decode(t.Context(), solved(mustParse(t, text+"2"), 3)); err == nil || !strings.Contains(err.Error(), "another model") {
		t.Errorf("got %v for another model's instance", err)
	}
	// Without its length, the refutation must not pass for one of the exact instance.
	for _, comment := range []string{"c other 2", "c max-length 0", "c max-length -2", "c max-length 3"} {
		changed := short
		changed.Instance = bytes.Replace(short.Instance, []byte("c max-length 2"), []byte(comment), 1)
		if result, _, err := m.Decode(t.Context(), changed); err == nil {
			t.Errorf("%s: got %+v", comment, result)
		}
	}
}
