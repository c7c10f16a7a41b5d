package compare

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

var (
	pairs = flag.Int("pairs", 120, "random pairs to hold against brute force")
	seed  = flag.Uint64("seed", 15, "of the random pairs")
)

// bruteLength is how far the simulator lists words.
const bruteLength = 6

// TestEachMethodAgreesWithBruteForce runs each attempt alone, since in the table the slices would hide a wrong proof.
func TestEachMethodAgreesWithBruteForce(t *testing.T) {
	ctx, verdicts := context.Background(), map[string]int{}
	for i := range *pairs {
		left, right := randomPair(rand.New(rand.NewPCG(*seed, uint64(i))), i)
		p := newPair(ctx, left, right, bruteLength)
		for direction := range 2 {
			inner, outer := p.sides[direction].model, p.sides[1-direction].model
			missing := bruteMissing(t, inner, outer)
			var definite []Answer
			for _, at := range attempts {
				c := p.inclusion(direction)
				if at.method != Slices {
					at.effort = effort{base: 5_000}
				}
				c.attempt(ctx, at)
				if fault := contradiction(c.Answer, missing, definite); fault != "" {
					t.Fatalf("pair %d by %s: %s\ninner:\n%s\nouter:\n%s", i, at.method, fault, written(inner), written(outer))
				}
				if c.Verdict != Unknown {
					definite = append(definite, c.Answer)
					verdicts[fmt.Sprint(at.method, c.Verdict == Yes)]++
				}
			}
		}
		p.scan.close()
	}
	t.Log(verdicts)
	for _, method := range []Method{Regular, Deterministic, Bounded} {
		if min(verdicts[fmt.Sprint(method, true)], verdicts[fmt.Sprint(method, false)]) < *pairs/60 {
			t.Errorf("%s is hardly tested: %v", method, verdicts)
		}
	}
}

// contradiction words how an answer goes against a word that brute force has found to be missing, or against other answers.
func contradiction(a Answer, missing []ir.Letter, others []Answer) string {
	switch {
	case a.Obstacle == errContradiction: //nolint:errorlint // it is never wrapped
		return "a word that fails its test"
	case missing != nil && a.AgreeUpTo >= len(missing):
		return fmt.Sprintf("it holds up to %d, but not for %v", a.AgreeUpTo, missing)
	case missing != nil && a.Shortest && num.Of(len(missing)).Less(a.Word.Len()):
		return fmt.Sprintf("%v is shorter than the shortest word", missing)
	}
	for _, other := range others {
		if a.Verdict != Unknown && a.Verdict != other.Verdict || a.Shortest && other.Word.Len().Less(a.Word.Len()) || other.Shortest && a.Verdict == No && a.Word.Len().Less(other.Word.Len()) {
			return fmt.Sprint("it differs from the answer by ", other.Method)
		}
	}
	return ""
}

// bruteMissing returns a short word of inner that outer lacks, or nil.
func bruteMissing(t *testing.T, inner, outer *ir.Model) []ir.Letter {
	words, _ := testmodel.Words(inner, bruteLength)
	others, complete := testmodel.Words(outer, bruteLength)
	for _, word := range words {
		if slices.ContainsFunc(others, func(other []ir.Letter) bool { return slices.Equal(word, other) }) {
			continue
		}
		if !complete { // the simulator has met a cap
			if has, err := language.Accepts(t.Context(), outer, word); has || err != nil {
				continue
			}
		}
		return append([]ir.Letter{}, word...)
	}
	return nil
}

// randomPair goes through all pairs of kinds. Two random models seldom lie in each other, so the later ones are often edits of one model, or deterministic.
func randomPair(rnd *rand.Rand, i int) (left, right *ir.Model) {
	kinds := testmodel.Kinds
	left, right = testmodel.Random(rnd, kinds[i%len(kinds)]), testmodel.Random(rnd, kinds[i/len(kinds)%len(kinds)])
	if i < len(kinds)*len(kinds) {
		return left, right
	}
	switch rnd.IntN(4) {
	case 1:
		right = edited(rnd, left)
	case 2:
		right = deterministic(testmodel.Random(rnd, []ir.Kind{ir.KindRBCA, ir.KindZVASS, ir.KindParikh}[rnd.IntN(3)]))
	case 3:
		left = deterministic(testmodel.Random(rnd, ir.KindRBCA))
		right = edited(rnd, left)
	}
	return left, right
}

// edited returns m with one rule in the place of another, or with one reversal more.
func edited(rnd *rand.Rand, m *ir.Model) *ir.Model {
	e := *m
	e.Rules, e.Productions = slices.Clone(m.Rules), slices.Clone(m.Productions)
	switch {
	case m.Kind.IsGrammar():
		e.Productions[rnd.IntN(len(e.Productions))] = m.Productions[rnd.IntN(len(m.Productions))]
	case m.Kind == ir.KindRBCA && rnd.IntN(2) == 0:
		e.Reversals++
	default:
		n := int(m.Automata[0].End)
		e.Rules[rnd.IntN(n)] = m.Rules[rnd.IntN(n)]
	}
	return &e
}

// deterministic keeps the first rule for each state and first letter, and the silent rules that start with a test or lead on.
func deterministic(m *ir.Model) *ir.Model {
	taken := map[string]bool{}
	m.Rules = slices.DeleteFunc(m.Rules, func(r ir.Rule) bool {
		key := fmt.Sprint(r.From, r.Word[:min(len(r.Word), 1)])
		drop := taken[key] || r.OneOf != nil || r.Word == nil && r.To <= r.From && (r.Ops == nil || r.Ops[0].Kind == ir.Inc)
		taken[key] = true
		return drop
	})
	if len(m.Rules) == 0 {
		m.Rules = []ir.Rule{{Word: []ir.Letter{0}}}
	}
	m.Automata[0].End = ir.RuleID(len(m.Rules))
	return m
}

func written(m *ir.Model) string {
	var b strings.Builder
	if err := frontend.Write(&b, m); err != nil {
		return err.Error()
	}
	return b.String()
}
