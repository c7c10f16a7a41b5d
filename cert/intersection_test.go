package cert

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/intersect"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

var (
	emptiness = proof.Goal{Property: proof.Nonempty}
	pumpGoals = []proof.Goal{
		{Property: proof.Infinite}, {Property: proof.Unbounded}, {Property: proof.Universal},
		{Property: proof.Frequent, Word: []ir.Letter{1}}, {Property: proof.Powers, Word: []ir.Letter{0}},
		{Property: proof.Powers, Word: []ir.Letter{0, 1}},
	}
)

// viaJSON returns a deep copy, made the way a certificate file would make it.
func viaJSON[T any](t *testing.T, value *T) *T {
	t.Helper()
	text, err := json.Marshal(value)
	again := new(T)
	if err = errors.Join(err, json.Unmarshal(text, again)); err != nil {
		t.Fatal(err)
	}
	return again
}

func gaveUp(err error) bool {
	var exceeded *work.Exceeded
	return errors.As(err, &exceeded) || errors.Is(err, intersect.ErrNoShortcut)
}

func TestIntersectionProofsCheck(t *testing.T) {
	other, err := backends.Open("gophersat")
	if err != nil {
		t.Fatal(err)
	}
	proofs, clashes := 0, 0
	for seed := range uint64(1500) {
		m, engine := testmodel.Intersection(rand.NewPCG(seed, 1)), sat.Setup{Prove: true}
		if seed%10 == 0 {
			engine.Backend = other
		}
		outcome, err := intersect.Solve(t.Context(), m, engine)
		if gaveUp(err) || outcome.Run != nil {
			continue
		}
		if err == nil {
			err = checkIntersection(t.Context(), m, viaJSON(t, outcome.Proof), emptiness)
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		proofs, clashes = proofs+1, clashes+min(1, len(outcome.Proof.Clashes))
	}
	if proofs < 300 || clashes < 50 {
		t.Fatalf("only %d proofs, %d of them with clashes", proofs, clashes)
	}
}

// A proof must stop checking when a small change makes the model accept a word.
func TestIntersectionProofsDoNotCarryOver(t *testing.T) {
	rejected := 0
	for seed := range uint64(800) {
		rnd := rand.New(rand.NewPCG(seed, 2))
		m := testmodel.Intersection(rnd)
		empty, _ := intersect.Solve(t.Context(), m, sat.Setup{Prove: true})
		for i := 0; i < 6 && empty.Proof != nil; i++ {
			changed := *m
			changed.Rules = slices.Clone(m.Rules)
			if r := &changed.Rules[rnd.IntN(len(m.Rules))]; i%2 == 0 {
				r.Word, r.OneOf = nil, []ir.Letter{0, 1, 2}
			} else {
				r.Effect = r.Effect.Add(num.Unit(ir.Counter(rnd.IntN(len(m.Counters))), num.Of(2*rnd.IntN(2)-1)))
			}
			if outcome, _ := intersect.Solve(t.Context(), &changed, sat.Setup{}); outcome.Run != nil {
				if rejected++; checkIntersection(t.Context(), &changed, empty.Proof, emptiness) == nil {
					t.Fatalf("seed %d: the proof checks for a model that accepts %v", seed, outcome.Run.Word)
				}
			}
		}
	}
	if rejected < 50 {
		t.Fatalf("only %d changes made a model accept", rejected)
	}
}

// richProof returns a refutation with atoms, clashes and contradictions, about a model with two groups.
func richProof(t *testing.T) (*ir.Model, *timeline.Proof) {
	t.Helper()
	for seed := range uint64(5000) {
		m := testmodel.Intersection(rand.NewPCG(seed, 3))
		outcome, _ := intersect.Solve(t.Context(), m, sat.Setup{Prove: true})
		if p := outcome.Proof; p != nil && len(m.Groups) > 1 && len(p.Atoms) > 0 && len(p.Clashes) > 0 && len(p.Contradictions) > 0 {
			return m, p
		}
	}
	t.Fatal("no proof is rich enough")
	return nil, nil
}

func TestDamagedIntersectionProofsNameTheStep(t *testing.T) {
	m, good := richProof(t)
	foreign := ir.Letter(99)
	for _, c := range []struct {
		want   string
		damage func(p *timeline.Proof)
	}{
		{"depth", func(p *timeline.Proof) { p.Depths = nil }},
		{"depth", func(p *timeline.Proof) { p.Depths[0] = -1 }},
		{"depth", func(p *timeline.Proof) { p.Depths[0] = 1 << 30 }},
		{"leaves out words", func(p *timeline.Proof) { p.MinLength = 1 }},
		{"no such letter", func(p *timeline.Proof) { p.Letter = &foreign }},
		{"atom 1", func(p *timeline.Proof) { p.Atoms[0].Terms[0].At = -1 }},
		{"atom 1", func(p *timeline.Proof) { p.Atoms[0].Terms = nil }},
		{"atom 2", func(p *timeline.Proof) { p.Atoms = append(p.Atoms[:1], p.Atoms[0]) }},
		{"clash 1: the moves have a letter", func(p *timeline.Proof) { p.Clashes[0] = nil }},
		{"clash 1: the moves have a letter", func(p *timeline.Proof) { p.Clashes[0] = p.Clashes[0][1:] }},
		{"clash 1: no such part", func(p *timeline.Proof) { p.Clashes[0][0].Track = -1 }},
		{"clash 1: no such part", func(p *timeline.Proof) { p.Clashes[0][1].Stay = 999 }},
		{"clash 1: no such part", func(p *timeline.Proof) { p.Clashes[0][0].Part = "rest" }},
		{"clash 1: no such move", func(p *timeline.Proof) { p.Clashes[0][0].Uses = []int{-1} }},
		{"clash 1: the automata read different words", func(p *timeline.Proof) {
			p.Clashes[0] = []timeline.Span{{Part: timeline.Whole}, {Track: len(m.Automata) - 1, Part: timeline.Whole}}
		}},
		{"tally 1: expected two tracks", func(p *timeline.Proof) { p.Tallies = []timeline.Tally{{Tracks: [2]int{-1, 0}}} }},
		{"tally 1: expected two tracks", func(p *timeline.Proof) { p.Tallies = []timeline.Tally{{Tracks: [2]int{0, len(m.Automata) - 1}}} }},
		{"tally 1: the model has no such letter", func(p *timeline.Proof) { p.Tallies = []timeline.Tally{{Letters: []ir.Letter{-1}}} }},
		{"contradiction 1: expected one weight", func(p *timeline.Proof) { p.Contradictions[0].Weights = nil }},
		{"contradiction 1: the weighted sum", func(p *timeline.Proof) { p.Contradictions[0] = linear.Contradiction{} }},
		{"contradiction 1: the weighted sum", func(p *timeline.Proof) { p.Contradictions[0].Weights[0] = num.Of(1000) }},
		{"contradiction 1: the weighted sum", func(p *timeline.Proof) { p.Contradictions[0].Literals[0] *= -1 }},
		{"contradiction 1: literal", func(p *timeline.Proof) { p.Contradictions[0].Weights[0] = num.Of(-1) }},
		{"contradiction 1: literal", func(p *timeline.Proof) { p.Contradictions[0].Literals[0] = linear.True }},
		{"contradiction 1: literal", func(p *timeline.Proof) { p.Contradictions[0].Literals[0] = cnf.Lit(-1 << 31) }},
		{"refutation of the clauses", func(p *timeline.Proof) { p.Clashes, p.Contradictions = nil, nil }},
		{"refutation of the clauses", func(p *timeline.Proof) { p.DRAT = "x" }},
	} {
		p := viaJSON(t, good)
		c.damage(p)
		if err := checkIntersection(t.Context(), m, p, emptiness); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	deep := viaJSON(t, good)
	for i := range deep.Depths {
		deep.Depths[i] = 1 << 20
	}
	if err := checkIntersection(work.WithLimits(context.Background(), work.Limits{Size: 10_000}), m, deep, emptiness); err == nil {
		t.Error("a proof checks for another unfolding")
	}
}

func TestPumpEvidenceChecksAndProvesNothingElse(t *testing.T) {
	families, refutations := 0, 0
	for seed := range uint64(80) {
		m := testmodel.Intersection(rand.NewPCG(seed, 4))
		var found []intersect.Outcome
		has := map[int]bool{}
		for i, goal := range pumpGoals {
			outcome, err := intersect.Pump(t.Context(), m, goal, sat.Setup{Prove: true})
			switch {
			case gaveUp(err):
				continue
			case outcome.Family != nil:
				families++
				err = checkPumping(t.Context(), m, viaJSON(t, outcome.Family.Pumping), goal)
			case err == nil:
				refutations++
				err = checkIntersection(t.Context(), m, viaJSON(t, outcome.Proof), goal)
			}
			if err != nil {
				t.Fatalf("seed %d, goal %v: %v", seed, goal, err)
			}
			found, has[i] = append(found, outcome), outcome.Family != nil
		}
		for i, holds := range has {
			for _, o := range found {
				if holds && o.Proof != nil && checkIntersection(t.Context(), m, o.Proof, pumpGoals[i]) == nil ||
					!holds && o.Family != nil && checkPumping(t.Context(), m, o.Family.Pumping, pumpGoals[i]) == nil {
					t.Fatalf("seed %d: both verdicts on %v check", seed, pumpGoals[i])
				}
			}
		}
	}
	if families < 50 || refutations < 50 {
		t.Fatalf("only %d families and %d refutations", families, refutations)
	}
}

func TestDamagedPumpingsAreRejected(t *testing.T) {
	one := func(n int) ir.Effect { return num.Unit(ir.Counter(0), num.Of(n)) }
	m := &ir.Model{ // a^n b^n for n ≥ 1
		Kind: ir.KindIntersection, Alphabet: ir.Alphabet{{Name: "a"}, {Name: "b"}}, Counters: []string{"x"},
		Automata: []ir.Automaton{{States: []string{"p", "q"}, Final: []ir.State{1}, End: 3}}, Groups: []ir.Group{{End: 1}},
		Rules: []ir.Rule{
			{Word: []ir.Letter{0}, Effect: one(1)},
			{To: 1, Word: []ir.Letter{1}, Effect: one(-1)},
			{From: 1, To: 1, Word: []ir.Letter{1}, Effect: one(-1)},
		},
	}
	good := &timeline.Pumping{
		Run:   ir.Run{Rules: []ir.RuleID{0, 0, 1, 2}, Word: []ir.Letter{0, 0, 1, 1}},
		Loops: []timeline.Loop{{Begin: 0, End: 2, Times: 1}, {Begin: 3, End: 4, Times: 2}},
	}
	if err := checkPumping(t.Context(), m, good, pumpGoals[0]); err != nil {
		t.Fatal(err)
	}
	for _, goal := range pumpGoals[1:4] {
		if checkPumping(t.Context(), m, good, goal) == nil {
			t.Errorf("a loop on a shows %v", goal)
		}
	}
	for want, damage := range map[string]func(p *timeline.Pumping){
		"no loop":           func(p *timeline.Pumping) { p.Loops = nil },
		"no such group":     func(p *timeline.Pumping) { p.Loops[0].Group = 1 },
		"no such positions": func(p *timeline.Pumping) { p.Loops[1].End = 5 },
		"come back":         func(p *timeline.Pumping) { p.Loops[1].Begin, p.Loops[1].Times = 2, 1 },
		"not repeated":      func(p *timeline.Pumping) { p.Loops[0].Times, p.Loops[1].Times = -1, -2 },
		"does not keep":     func(p *timeline.Pumping) { p.Loops[1].Times = 1 },
		"does not read":     func(p *timeline.Pumping) { p.Run.Word[0] = 1 },
	} {
		p := viaJSON(t, good)
		damage(p)
		if err := checkPumping(t.Context(), m, p, pumpGoals[0]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The stored certificate names variables by number, so it stops checking if the encoding changes.
func TestStoredIntersectionCertificate(t *testing.T) {
	source, err := os.ReadFile("testdata/timeline.zp")
	certificate, otherErr := os.ReadFile("testdata/timeline.cert")
	if err := errors.Join(err, otherErr); err != nil {
		t.Fatal(err)
	}
	m, _, err := frontend.Parse(t.Context(), "timeline.zp", source, frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if claims, err := Verify(t.Context(), m, certificate); len(claims) != 2 {
		t.Fatalf("got %v and %v", claims, err)
	}
}

// One long number must not be copied into every term of a long sum.
func TestLongNumbersInIntersectionProofsCountTowardsTheSizeLimit(t *testing.T) {
	text := "kind intersection\ncounters x\naccept x >= 0\nautomaton A\nstart q\nfinal q\n"
	for i := range 100 {
		text += fmt.Sprintf("q -> q : a / x+%d\n", i+1)
	}
	ctx, long := work.WithLimits(t.Context(), work.Limits{Size: 10_000}), num.Pow2(100_000)
	m, _, err := frontend.Parse(ctx, "long.zp", []byte(text), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	p := &timeline.Proof{Scope: timeline.Scope{Depths: []int{0}}}
	s, err := timeline.Build(ctx, m, p.Scope)
	if err != nil {
		t.Fatal(err)
	}
	var atom linear.Sum
	for x := range linear.Unknown(s.Unknowns) {
		atom.Terms = atom.Terms.Add(num.Unit(x, num.Of(x*x+2)))
	}
	p.Atoms = []linear.Sum{atom}
	p.Contradictions = []linear.Contradiction{{Literals: []cnf.Lit{cnf.Lit(s.CNF.Vars + 1)}, Weights: []num.Int{long}}}
	if err := checkIntersection(ctx, m, p, emptiness); !errors.As(err, new(*work.Exceeded)) {
		t.Errorf("got %v, want a limit", err)
	}
}
