package zpump

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// The usual search and the whole reduction share no step before the solver, so each checks the other.
func TestWholeReductionAgreesWithTheSearch(t *testing.T) {
	t.Parallel()
	rnd := rand.New(rand.NewPCG(10, 10))
	kinds := []ir.Kind{ir.KindNFA, ir.KindPDA, ir.KindRBCA, ir.KindPRBCA, ir.KindZVASS, ir.KindParikh, ir.KindCFG, ir.KindZGrammar, ir.KindIntersection}
	for i := range 4 * len(kinds) {
		m := &Model{source: testmodel.Random(rnd, kinds[i%len(kinds)])}
		options := Options{Questions: []Question{Empty, Finite, Bounded, FactorUniversal, "unbounded-letter=a", "all-powers=a"}}
		want := mustSolve(t, m, options)
		options.Whole, options.Certify = true, true
		got := mustSolve(t, m, options)
		for j, a := range got.Answers {
			if a.Verdict != want.Answers[j].Verdict {
				t.Errorf("model %d: %s is %s (%s), want %s", i, a.Question, a.Verdict, a.Reason, want.Answers[j].Verdict)
			}
		}
		checkCertificate(t, string(m.Kind()), m, got)
	}
}

func TestWholeInstancesDecodeAndAreNotSettledBeforehand(t *testing.T) {
	t.Parallel()
	for _, c := range knownCases(t)[:13] {
		m := mustParse(t, c.Model)
		for _, q := range []Question{Empty, Finite, Bounded, FactorUniversal} {
			if c.want(q) == "" {
				continue
			}
			result, _ := roundTrip(t, m, EmitOptions{Question: q, Whole: true}, outside)
			if a := result.Answers[0]; a.Verdict != c.want(q) || a.Unchecked {
				t.Fatalf("%s: %s is %s (%s), want %s", c.Name, q, a.Verdict, a.Reason, c.want(q))
			}
			checkCertificate(t, c.Name, m, result)
		}
	}
	parity := mustParse(t, "kind zvass\ncounters x\nstart p\nfinal q\np -> p : a / x+2\np -> q / x-1\n")
	for whole, trivial := range map[bool]bool{false: true, true: false} {
		var text bytes.Buffer
		emitted, err := parity.EmitInstance(t.Context(), &text, EmitOptions{Question: Empty, Whole: whole})
		if err != nil {
			t.Fatal(err)
		}
		formula, _, err := cnf.ReadDIMACS(t.Context(), "instance", text.Bytes())
		if err != nil || emitted.Settled != trivial || formula.Len() < 5 != trivial {
			t.Errorf("whole is %v: got %+v, %v and\n%s", whole, emitted, err, &text)
		}
	}
}

// smtSolver returns a function that runs the program on an instance. It skips the test if that is not installed.
func smtSolver(t *testing.T, program string) func(testing.TB, []byte) DecodeOptions {
	if _, err := exec.LookPath(program); err != nil {
		t.Skip(program + " is not installed")
	}
	path := filepath.Join(t.TempDir(), "q.smt2")
	return func(t testing.TB, instance []byte) DecodeOptions {
		if err := os.WriteFile(path, instance, 0o600); err != nil {
			t.Fatal(err)
		}
		said, err := exec.CommandContext(t.Context(), program, path).Output()
		if err != nil {
			t.Fatalf("%s: %v: %s", program, err, said)
		}
		return DecodeOptions{Instance: instance, SolverOutput: said, Certify: bytes.HasPrefix(said, []byte("sat"))}
	}
}

func TestSMTSolversGiveTheKnownAnswers(t *testing.T) {
	for _, program := range []string{"z3", "cvc5"} {
		t.Run(program, func(t *testing.T) {
			t.Parallel()
			solver := smtSolver(t, program)
			for i, c := range knownCases(t)[:8] {
				m := mustParse(t, c.Model)
				for _, q := range []Question{Empty, Finite, Bounded, FactorUniversal} {
					if c.want(q) == "" {
						continue
					}
					result, _ := roundTrip(t, m, EmitOptions{Question: q, Format: "smtlib", Whole: i%2 == 0}, solver)
					if a := result.Answers[0]; a.Verdict != c.want(q) {
						t.Errorf("%s: %s is %s (%s), want %s", c.Name, q, a.Verdict, a.Reason, c.want(q))
					}
					if result.Certificate != nil {
						checkCertificate(t, c.Name, m, result)
					}
				}
			}
			m := mustParse(t, "kind intersection\ncounters x\ngroup g\nautomaton A\nstart p\nfinal p\np -> p : a / x+1\naccept x = 3")
			if result, _ := roundTrip(t, m, EmitOptions{Question: Empty, Format: "smtlib", MaxLength: 4}, solver); result.Answers[0].Word.Text != "a^3" {
				t.Errorf("the unrolled instance gives %+v", result.Answers[0])
			}
		})
	}
}

func TestDecodeOfSMTLIBRefusesWhatDoesNotFit(t *testing.T) {
	m := mustParse(t, "kind nfa\nstart p\nfinal p\np -> p : a\n")
	whole := EmitOptions{Question: Empty, Format: "smtlib", Whole: true}
	instance := string(mustEmit(t, m, whole))
	decode := func(instance, output string, certify bool) (*Result, error) {
		result, _, err := m.Decode(t.Context(), DecodeOptions{Instance: []byte(instance), SolverOutput: []byte(output), Certify: certify})
		return result, err
	}
	const model = "sat\n((define-fun n0 () Int 1) (define-fun n1 () Int\n 1) (define-fun n2 () Int 1))\n"
	for output, want := range map[string]Verdict{model: No, "unsat\r\n(error \"no model\")": Yes, "unknown": Unknown, "timeout\n": Unknown} {
		result, err := decode(instance+"(get-model)\n", output, false)
		if err != nil || result.Answers[0].Verdict != want || result.Answers[0].Unchecked != (want == Yes) {
			t.Errorf("%q: got %+v, %v", output, result, err)
		}
	}
	for cause, files := range map[string][2]string{
		"another model":    {string(mustEmit(t, mustParse(t, sums(8, 3, 5)), whole)), "unsat"},
		"has been changed": {strings.Replace(instance, "(check-sat)", "(assert false)(check-sat)", 1), "unsat"},
		"emit it again":    {strings.ReplaceAll(instance, "; step", "; other"), "unsat"},
		"emit DIMACS":      {instance, "unsat"},
		"no verdict":       {instance, "s UNSATISFIABLE"},
		"both sat and":     {instance, "sat\nunsat"},
		"could not read":   {instance, "(error \"line 3\")\nunsat"},
		"no model":         {instance, "sat"},
		"cut off":          {instance, model[:len(model)-3]},
		"not a number":     {instance, strings.Replace(model, "Int 1", "Int x", 1)},
		"out of its range": {instance, strings.Replace(model, "Int 1", "Int (- 1)", 1)},
		"does not satisfy": {instance, strings.ReplaceAll(model, " 1)", " 0)")},
	} {
		if _, err := decode(files[0], files[1], true); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}
