package cert_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// subject is a model whose answers are known without zpump. An answer that is not known is nil.
type subject struct {
	Name, Model            string
	Empty, Finite, Bounded *bool
	FactorUniversal        *bool `json:"factor-universal"`
}

// has reports whether the language has a property, if that is known. For the
// properties with a parameter it answers only where the parameter makes no difference.
func (s subject) has(property proof.Property) (has, known bool) {
	switch {
	case property < proof.Universal:
		lacks := []*bool{proof.Nonempty: s.Empty, proof.Infinite: s.Finite, proof.Unbounded: s.Bounded}[property]
		return lacks != nil && !*lacks, lacks != nil
	case property > proof.Universal && *s.Finite:
		return false, true
	case s.FactorUniversal == nil:
		return false, false
	}
	return *s.FactorUniversal, *s.FactorUniversal || property == proof.Universal
}

// isFalse reports whether a verdict is known to be wrong.
func (s subject) isFalse(question, verdict string) bool {
	name, _, _ := strings.Cut(question, "=")
	q, exists := proof.QuestionNamed(name)
	has, known := s.has(q.Property)
	return exists && known && verdict == q.Verdict(!has)
}

// check fails if the certificate makes the checker panic, or accept a false claim. It returns the checker's error.
func (s subject) check(t *testing.T, m *zpump.Model, certificate []byte) error {
	defer func() {
		if cause := recover(); cause != nil {
			t.Errorf("%s: the checker panics on\n%s", s.Name, certificate)
			panic(cause)
		}
	}()
	claims, err := m.Verify(limited(t), certificate)
	for _, claim := range claims {
		if s.isFalse(string(claim.Question), string(claim.Verdict)) {
			t.Fatalf("%s: the checker accepts that %s is %s, by\n%s\nfor\n%s", s.Name, claim.Question, claim.Verdict, certificate, s.Model)
		}
	}
	return err
}

// limited returns a context that keeps every grammar and CNF small.
func limited(t testing.TB) context.Context {
	return zpump.WithLimits(t.Context(), zpump.Limits{Size: 20_000})
}

func readSubjects(t testing.TB, path string) []subject {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var subjects []subject
	for line := range bytes.Lines(data) {
		var s subject
		if err := json.Unmarshal(line, &s); err != nil {
			t.Fatal(err)
		}
		subjects = append(subjects, s)
	}
	return subjects
}

// ownSubjects need the rules and the evidence that the recorded models do not. Each has the argument for its answers.
const ownSubjects = "testdata/subjects.jsonl"

func parse(t testing.TB, text string) (*zpump.Model, error) {
	return zpump.Parse(t.Context(), "model.zp", []byte(text), zpump.LoadOptions{})
}

func (s subject) model(t testing.TB) *zpump.Model {
	t.Helper()
	m, err := parse(t, s.Model)
	if err != nil {
		t.Fatalf("%s: %v", s.Name, err)
	}
	return m
}

var allQuestions = []zpump.Question{
	zpump.Empty, zpump.Finite, zpump.Bounded, zpump.FactorUniversal, zpump.Growth, "unbounded-letter=a", "all-powers=a a",
}

// solved returns certificates from Solve: by default, with every instance sent to SAT, with guessed modes, and by the whole reduction.
func solved(t testing.TB, m *zpump.Model) [][]byte {
	t.Helper()
	cdcl, err := backends.Open("cdcl")
	if err != nil {
		t.Fatal(err)
	}
	ways := []zpump.Options{{}, {Backend: cdcl}}
	if m.Kind() == ir.KindRBCA {
		ways = append(ways, zpump.Options{Route: ir.Segments})
	}
	if strings.Contains(m.String(), "zvass, 2 states") { // larger proofs would slow the mutation test down
		ways = append(ways, zpump.Options{Whole: true})
	}
	var certificates [][]byte
	for _, options := range ways {
		options.Questions, options.Certify = allQuestions, true
		result, err := m.Solve(limited(t), options)
		if err != nil {
			t.Fatal(err)
		}
		certificates = append(certificates, result.Certificate)
	}
	return certificates
}

// decoded returns the certificate that Emit, an outside solver and Decode make together.
func decoded(t testing.TB, m *zpump.Model, q zpump.Question) []byte {
	t.Helper()
	var emitted bytes.Buffer
	if err := m.Emit(t.Context(), &emitted, zpump.EmitOptions{Question: q}); err != nil {
		t.Fatal(err)
	}
	for instance := emitted.Bytes(); ; {
		formula, _, err := cnf.ReadDIMACS(t.Context(), "instance", instance)
		if err != nil {
			t.Fatal(err)
		}
		outcome, err := sat.Setup{Prove: true}.Solve(t.Context(), formula)
		if err != nil {
			t.Fatal(err)
		}
		output := []byte("s UNSATISFIABLE\n")
		if outcome.Model != nil {
			output = []byte("s SATISFIABLE\nv")
			for v, holds := range outcome.Model {
				if holds && v > 0 {
					output = fmt.Appendf(output, " %d", v)
				}
			}
			output = append(output, " 0\n"...)
		}
		result, next, err := m.Decode(t.Context(), zpump.DecodeOptions{Instance: instance, SolverOutput: output, Proof: []byte(outcome.Proof), Certify: true})
		if err != nil {
			t.Fatal(err)
		}
		if instance = next; next == nil {
			return result.Certificate
		}
	}
}
