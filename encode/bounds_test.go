package encode

import (
	"math/rand"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// SMT-LIB text has no small-model bounds. Adding them must not change Z3's
// answer, and neither must asking the built-in solver about the clauses.
func TestBoundsLoseNoAnswerOfZ3(t *testing.T) {
	if _, err := exec.LookPath("z3"); err != nil {
		t.Skip("z3 is not installed")
	}
	var script strings.Builder
	var specs []Spec
	for seed := range int64(150) {
		rnd := rand.New(rand.NewSource(seed))
		spec := randomSpec(rnd, randomProductions(rnd, 6+rnd.Intn(3), 1+rnd.Intn(2), 9))
		g, s, meter := spec.Grammar, presburger.New(), work.NewMeter(t.Context())
		must := func(err error) {
			if err != nil {
				t.Fatal(err)
			}
		}
		write := func() {
			script.WriteString("(reset)\n(set-option :rlimit 300000)\n")
			must(s.WriteSMTLIB(&script, nil))
		}
		r, err := Reduce(t.Context(), s, s.True(), spec)
		must(err)
		write()
		useful := g.Useful(nil)
		_, counters := cases.Equations(g)
		xLimits, err := derivationLimits(meter, &spec, useful, counters)
		must(err)
		for id := range useful {
			useful[id] = useful[id] && spec.cancelable(id)
		}
		fLimits, err := flowLimits(meter, &spec, pumps.Analyze(&g.CFG, useful).Pumping, counters)
		must(err)
		bound := func(c counts, limits []limit) {
			for _, id := range c.ids {
				s.AtMost(s.True(), c.terms(num.Unit(id, num.One)), limits[id].max)
			}
		}
		bound(r.x, xLimits)
		bound(r.f, fLimits)
		write()
		specs = append(specs, spec)
	}
	z3 := exec.CommandContext(t.Context(), "z3", "-in")
	z3.Stdin = strings.NewReader(script.String())
	out, err := z3.Output()
	answers := regexp.MustCompile(`(?m)^(sat|unsat|unknown)$`).FindAllString(string(out), -1) // without the models
	if err != nil || len(answers) != 2*len(specs) {
		t.Fatalf("z3: %v\n%s", err, out)
	}
	seen := map[string]int{}
	for seed, spec := range specs {
		free, bounded := answers[2*seed], answers[2*seed+1]
		if seen[free]++; free == "unknown" {
			continue
		}
		if bounded != "unknown" && bounded != free {
			t.Errorf("seed %d: %s without bounds, and %s with them", seed, free, bounded)
		}
		if satisfiable, decided := solveReduction(t, spec, 200); decided && satisfiable != (free == "sat") {
			t.Errorf("seed %d: z3 says %s, and the clauses differ", seed, free)
		}
	}
	if min(seen["sat"], seen["unsat"]) < 25 {
		t.Errorf("answers: %v", seen)
	}
}

// Bounds grow with the number of counters, and only slowly with the number of states.
func TestBoundsOfALongRingAreNarrow(t *testing.T) {
	const n = 5000
	g := grammarOf("A . 1 1")
	g.Nonterminals = n
	for x := range ir.Nonterminal(n) {
		for _, step := range []int{1, -1} {
			g.Productions = append(g.Productions, ir.Production{Head: x, Body: []ir.Symbol{((x + 1) % n).Symbol()}})
			g.Effects = append(g.Effects, num.Unit(ir.Counter(x%2), num.Of(step)))
		}
	}
	_, counters := cases.Equations(g)
	limits, err := derivationLimits(work.NewMeter(t.Context()), &Spec{Grammar: g}, g.Useful(nil), counters)
	if err != nil || !limits[0].max.Equal(num.One) || limits[1].max.BitLen() > 40 {
		t.Errorf("the exit's bound is %v, and an edge's is %v (%v)", limits[0].max, limits[1].max, err)
	}
}
