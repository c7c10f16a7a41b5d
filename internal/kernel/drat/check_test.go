package drat

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/cnf/cnftest"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/solvers/cdcl"
)

// parse reads clauses that each end in 0.
func parse(t testing.TB, clauses string) *cnf.Formula {
	f := &cnf.Formula{}
	if err := read([]byte(clauses), func(s step) error { f.Add(s.lits...); return nil }); err != nil {
		t.Fatal(err)
	}
	return f
}

const (
	square = "1 2 0 1 -2 0 -1 2 0 -1 -2 0"
	cube   = "1 2 3 0 1 2 -3 0 1 -2 3 0 1 -2 -3 0 -1 2 3 0 -1 2 -3 0 -1 -2 3 0 -1 -2 -3 0"
)

var examples = []struct{ name, formula, proof, fault string }{
	{"text", square, "1 0\n0\n", ""},
	{"binary", square, "a\x02\x00a\x00", ""},
	{"binary that starts with a deletion", square + " 16 0", "d\x20\x00a\x02\x00", ""},
	{"no final empty clause", square, "1 0", ""},
	{"deletion after the end", square, "1 0\n0\nd 1 2 0\n", ""},
	{"comments, BOM and CRLF", square, "\ufeffc x\r\n1\r\n 0 0\r\n", ""},
	{"repeated literals", square, "1 1 0\n", ""},
	{"empty proof, empty clause", "1 0 0", "", ""},
	{"empty proof, propagation", "-1 2 0 -2 -1 0 1 0", "", ""},
	{"absent clause deleted", square, "d 1 2 3 0\nd 0\n1 0\n", ""},
	{"one of two copies deleted", square + " 2 1 0", "d 1 2 0\n1 0\n", ""},
	{"needless false lemma", cube + " 4 0", "5 0\n-5 6 0\n1 2 0\n1 0\n2 0\n", ""},
	{"definition by RAT", cube, "-9 1 0\n9 -1 0\n9 2 0\n9 0\n2 0\n", ""},
	{"huge new variable", cube, "-2147483647 1 0\n2147483647 2 -1 0\n2147483647 -1 0\n1 2 0\n2147483647 0\n2 0\n", ""},

	{"empty proof", square, "", "ends without a contradiction"},
	{"empty formula", "", "0\n", "line 1: the empty clause"},
	{"early empty clause", square, "c\n0\n1 0\n", "line 2: the empty clause"},
	{"false lemma", "1 2 0 -1 2 0", "1 2 0\n-2 0\n", "line 2: the clause follows neither"},
	{"deleted premise", square, "d 2 1 0\n1 0\n", "line 2: the clause follows neither"},
	{"unit deleted and negated", "1 0", "d 1 0\n-1 0\n0\n", "line 2: the clause follows neither"},
	{"reason deleted and negated", "1 0 -1 2 0", "d -1 2 0\n-2 0\n0\n", "line 2: the clause follows neither"},
	{"new variable both ways", "1 2 0", "7 0\n-7 0\n", "line 2: the clause follows neither"},
	{"cut off", square, "1 0\n2", "line 2: the proof is cut off"},
	{"binary cut off", square, "a\x02\x00a\x82", "line 2: the proof is cut off"},
	{"garbage after the end", square, "1 0\n0\nx\n", `line 3: "x" is not a literal`},
	{"d within a clause", square, "1 d 0\n", `"d" is not a literal`},
	{"minus zero", square, "1 -0\n", `"-0" is not a literal`},
	{"overflow", square, "4294967297 0\n", "is not a literal"},
	{"lowest int32", square, "-2147483648 0\n", "is not a literal"},
	{"binary overflow", square, "a\x82\x80\x80\x80\x20\x00", "out of range"},
	{"binary minus zero", square, "a\x01\x00", "out of range"},
	{"binary garbage", square, "a\x02\x00x", "line 2: a binary step starts with byte 0x78"},
}

func TestExamples(t *testing.T) {
	for _, e := range examples {
		f := parse(t, e.formula)
		err := Check(t.Context(), f, []byte(e.proof))
		if (err == nil) != (e.fault == "") || err != nil && !strings.Contains(err.Error(), e.fault) {
			t.Errorf("%s: got %v, want %q", e.name, err, e.fault)
		}
		if err == nil {
			checkTrimmed(t, f, []byte(e.proof))
		}
	}
}

func checkTrimmed(t *testing.T, f *cnf.Formula, proof []byte) string {
	t.Helper()
	trimmed, err := Trim(t.Context(), f, proof)
	if err == nil {
		err = Check(t.Context(), f, []byte(trimmed))
	}
	if err != nil {
		t.Fatalf("trimming %q: %v", proof, err)
	}
	return trimmed
}

func TestAsText(t *testing.T) {
	got, err := asText(work.NewMeter(t.Context()), []byte("a\x02\x81\x01\x00d\x05\x00a\x00"))
	if want := "1 -64 0\nd -2 0\n0\n"; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func refute(t *testing.T, f *cnf.Formula) (proof string, ok bool) {
	r, err := cdcl.Decide(t.Context(), f, cdcl.Options{Prove: true})
	if err == nil {
		proof, err = asText(work.NewMeter(t.Context()), r.Proof)
	}
	if err != nil {
		t.Fatal(err)
	}
	return proof, r.Model == nil
}

func TestTrimShortensALongProof(t *testing.T) {
	f := cnftest.Pigeons(7)
	proof, _ := refute(t, f)
	if trimmed := checkTrimmed(t, f, []byte(proof)); len(trimmed) >= len(proof) {
		t.Errorf("%d bytes became %d", len(proof), len(trimmed))
	}
}

// Each mutant is a real refutation, altered, and offered for a satisfiable
// formula that lacks only a few clauses of the refuted one.
func TestMutantsNeverRefuteASatisfiableFormula(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for mutants := 0; mutants < 15_000; {
		f := cnftest.Threshold(rnd, 5+rnd.IntN(6))
		proof, ok := refute(t, f)
		if !ok {
			continue
		}
		clauses := slices.Collect(f.Clauses())
		for !cnftest.Satisfiable(cnftest.Of(clauses...)) {
			i := rnd.IntN(len(clauses))
			clauses = slices.Delete(clauses, i, i+1)
		}
		weaker := cnftest.Of(clauses...)
		for range 100 {
			lines := slices.Collect(strings.Lines(proof))
			for range rnd.IntN(8) {
				lines = mutate(rnd, lines, clauses, f.Vars)
			}
			mutant := []byte(strings.Join(lines, ""))
			if mutants++; Check(t.Context(), weaker, mutant) == nil {
				t.Fatalf("%q refutes the satisfiable %v", mutant, clauses)
			}
			if Check(t.Context(), f, mutant) == nil {
				checkTrimmed(t, f, mutant)
			}
		}
	}
}

func mutate(rnd *rand.Rand, lines []string, clauses [][]cnf.Lit, vars int) []string {
	i, j := rnd.IntN(len(lines)), rnd.IntN(len(lines))
	switch rnd.IntN(7) {
	case 0:
		lines[i], lines[j] = lines[j], lines[i]
	case 1:
		lines[i] = strings.Replace(lines[i], "-", "", 1)
	case 2:
		_, lines[i], _ = strings.Cut(lines[i], " ")
	case 3:
		return slices.Insert(lines, i, "d "+lines[j])
	case 4:
		return slices.Insert(lines, i, "d "+string(cnf.AppendClause(nil, clauses[rnd.IntN(len(clauses))])))
	default:
		return slices.Insert(lines, i, string(cnf.AppendClause(nil, cnftest.Lits(rnd, vars+2, 1+rnd.IntN(2)))))
	}
	return lines
}

func TestEveryPigeonClauseIsNeeded(t *testing.T) {
	f := cnftest.Pigeons(5)
	proof, _ := refute(t, f)
	for i := range f.Len() {
		weaker := cnftest.Of(slices.Delete(slices.Collect(f.Clauses()), i, i+1)...)
		if Check(t.Context(), weaker, []byte(proof)) == nil {
			t.Errorf("accepted without clause %d", i)
		}
	}
}

func TestHugeVariablesCostNothing(t *testing.T) {
	f := parse(t, strings.ReplaceAll(square, "1", fmt.Sprint(math.MaxInt32)))
	c, err := check(t.Context(), f, fmt.Append(nil, math.MaxInt32, " 0"))
	if err != nil || len(c.values) > 100 {
		t.Fatalf("got %v", err)
	}
	checkTrimmed(t, f, fmt.Append(nil, math.MaxInt32, " 0"))
}

func TestLimitsAndCancellation(t *testing.T) {
	f, proof := parse(t, square), []byte(strings.Repeat("1 2 0\n", 100)+"1 0\n")
	err := Check(work.WithLimits(t.Context(), work.Limits{Size: 10}), f, proof)
	if _, ok := errors.AsType[*work.Exceeded](err); !ok {
		t.Errorf("over the limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Check(ctx, f, proof); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func FuzzCheck(f *testing.F) {
	for _, e := range examples {
		f.Add([]byte(e.proof))
	}
	unsatisfiable := parse(f, cube)
	satisfiable := []*cnf.Formula{parse(f, cube[len("1 2 3 0"):]), parse(f, "1 0 -1 2 0 -2 3 4 0 -3 -4 0")}
	f.Fuzz(func(t *testing.T, proof []byte) {
		for _, g := range satisfiable {
			if Check(t.Context(), g, proof) == nil {
				t.Fatal("a satisfiable formula is refuted")
			}
		}
		if Check(t.Context(), unsatisfiable, proof) == nil {
			checkTrimmed(t, unsatisfiable, proof)
		}
	})
}
