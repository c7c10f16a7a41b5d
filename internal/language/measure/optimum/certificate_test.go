package optimum_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/build"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/zpump/zpump/cert"
	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/certify"
	"github.com/zpump/zpump/internal/language/measure"
	"github.com/zpump/zpump/internal/language/measure/optimum"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var questions = []string{"shortest", "longest", "max=count(a) - count(b)", "min=2*count(b) - length + 3"}

// claimsOn returns a true claim for each question.
func claimsOn(t *testing.T, m *ir.Model) (claims []optimum.Claim) {
	measurer := measure.New(search.New(m, search.Options{}))
	for _, question := range questions {
		o := must(optimum.ParseObjective(t.Context(), question, m.Alphabet))
		r := measurer.Optimum(t.Context(), o)
		if r.Err != nil {
			t.Fatal(question, r.Err)
		}
		claims = append(claims, must(certify.Optimum(t.Context(), m, search.Options{}, o, r)))
	}
	return claims
}

func verify(t *testing.T, m *ir.Model, claims ...optimum.Claim) error {
	_, err := optimum.Verify(t.Context(), m, must(optimum.Marshal(claims)))
	return err
}

// falsified returns claims with another value than c, each with every choice of evidence from a pool.
func falsified(c optimum.Claim, pool []json.RawMessage) (mutants []optimum.Claim) {
	value, _ := num.Parse(c.Value)
	for _, other := range []string{optimum.Infinite, optimum.None, value.Add(num.One).String(), value.Sub(num.One).String(), value.Neg().String()} {
		for _, reached := range pool {
			for _, beyond := range pool {
				if other != c.Value {
					mutants = append(mutants, optimum.Claim{Question: c.Question, Value: other, Reached: reached, Beyond: beyond})
				}
			}
		}
	}
	return mutants
}

func TestOnlyTheTrueValueIsAccepted(t *testing.T) {
	values := map[string]int{}
	for seed := range uint64(4) {
		for _, kind := range testmodel.Kinds {
			m := testmodel.Random(rand.NewPCG(seed, 7), kind)
			claims := claimsOn(t, m)
			if err := verify(t, m, claims...); err != nil {
				t.Fatalf("%s %d: %v", kind, seed, err)
			}
			for i, c := range claims {
				values[strings.Trim(c.Value, "-0123456789")]++
				other := claims[(i+1)%len(claims)]
				for _, mutant := range falsified(c, []json.RawMessage{nil, c.Reached, c.Beyond, other.Reached, other.Beyond}) {
					if verify(t, m, mutant) == nil {
						t.Fatalf("%s %d: %s is %s, but %s is accepted", kind, seed, c.Question, c.Value, mutant.Value)
					}
				}
				if mutant := (optimum.Claim{Question: other.Question, Value: c.Value, Reached: c.Reached, Beyond: c.Beyond}); c.Value != other.Value && verify(t, m, mutant) == nil {
					t.Fatalf("%s %d: the proof of %s is accepted for %s", kind, seed, c.Question, other.Question)
				}
			}
		}
	}
	if values[""] < 10 || values[optimum.Infinite] < 10 || values[optimum.None] == 0 {
		t.Errorf("the values were not varied: %v", values)
	}
}

func budget(t *testing.T, total int) *ir.Model {
	text := fmt.Sprint("kind zvass\nalphabet a b\ncounters x\nstart p\nfinal f\np -> p : a / x+2\np -> p : b / x+3\np -> f / x-", total)
	m, _, err := frontend.Parse(t.Context(), "m.zp", []byte(text), frontend.Options{})
	return must(m, err)
}

// Whatever number is changed, what is still accepted must be true. Every value differs on the second model.
func TestChangedNumbersProveNothingFalse(t *testing.T) {
	m, other := budget(t, 12), budget(t, 18)
	for _, c := range claimsOn(t, m) {
		text := must(optimum.Marshal([]optimum.Claim{c}))
		for _, at := range regexp.MustCompile(`-?\d+`).FindAllIndex(text, -1) {
			n, _ := num.Parse(string(text[at[0]:at[1]]))
			for _, changed := range []num.Int{n, n.Add(num.One), n.Sub(num.One), n.Mul(num.Of(3)).Div(num.Of(2))} {
				mutant := bytes.Join([][]byte{text[:at[0]], changed.Append(nil), text[at[1]:]}, nil)
				if proved, err := optimum.Verify(t.Context(), m, mutant); err == nil && proved[0].Question == c.Question && proved[0].Verdict != c.Value {
					t.Errorf("accepted %s", mutant)
				}
				if proved, err := optimum.Verify(t.Context(), other, mutant); err == nil && proved[0].Question == c.Question && proved[0].Verdict == c.Value {
					t.Errorf("accepted for another model: %s", mutant)
				}
			}
		}
	}
}

func TestMalformedFilesAreRefused(t *testing.T) {
	m := budget(t, 12)
	good := string(must(optimum.Marshal(claimsOn(t, m)[:1])))
	for _, c := range []struct{ text, message string }{
		{strings.Replace(good, `"version":1`, `"version":2`, 1), "format version 2"},
		{strings.Replace(good, `"value":"4"`, `"value":"+4"`, 1), "not an integer"},
		{strings.Replace(good, `"value"`, `"extra":1,"value"`, 1), "unknown field"},
		{strings.Replace(good, "shortest", "degree", 1), "expected shortest"},
		{strings.Replace(good, "shortest", "min=count(z)", 1), "no letter"},
		{good + "{}", "after its end"},
		{string(must(optimum.Marshal(nil))), "no claim"},
	} {
		if _, err := optimum.Verify(t.Context(), m, []byte(c.text)); err == nil || !strings.Contains(err.Error(), c.message) {
			t.Errorf("got %v, want an error with %q", err, c.message)
		}
	}
	if _, err := cert.Verify(t.Context(), m, []byte(good)); err == nil {
		t.Error("package cert accepts claims that it does not understand")
	}
}

func TestTheCheckerImportsNoSearch(t *testing.T) {
	const module = "github.com/zpump/zpump/"
	seen := map[string]bool{}
	for todo := []string{"internal/language/measure/optimum"}; len(todo) > 0; todo = todo[1:] {
		for _, path := range must(build.ImportDir("../../../../"+todo[0], 0)).Imports {
			if own, ok := strings.CutPrefix(path, module); ok && !seen[own] {
				if seen[own], todo = true, append(todo, own); strings.HasPrefix(own, "internal/search") || strings.HasPrefix(own, "internal/solvers") {
					t.Errorf("%s imports %s", todo[0], own)
				}
			}
		}
	}
}
