package ir_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

func TestReplayNamesTheFault(t *testing.T) {
	machine := parse(t, `kind prbca; alphabet a b; counters x; start p; final p;
		p -> p : a / inc x; p -> p : b / dec x; p -> p / zero x; p -> p / push A; p -> p / pop A; p -> q`)
	grammar := parse(t, "kind zgrammar; alphabet a b; counters x; start S; S -> a S T / x+1; S -> eps; T -> b / x-1")
	parikh := parse(t, "kind parikh; alphabet a b; counters x; start p; final p; p -> p : a / x+1; accept exists k. x = 3*k; accept linear [0] + [2]")
	both := parse(t, "kind intersection; alphabet a b; group w; automaton A; start p; final p; p -> p : a; p -> p : b; automaton B; start p; final p; p -> p : a; accept true")
	for _, c := range []struct {
		m     *ir.Model
		rules []ir.RuleID
		word  string
		bound []int
		want  string
	}{
		{machine, []ir.RuleID{3, 0, 1, 2, 4}, "ab", nil, ""},
		{machine, []ir.RuleID{6}, "", nil, "no rule 6"},
		{machine, []ir.RuleID{1}, "b", nil, `"x" is 0`},
		{machine, []ir.RuleID{0, 2}, "a", nil, `step 2: counter "x" is not 0`},
		{machine, []ir.RuleID{0, 1, 0, 1}, "abab", nil, "step 3: counter \"x\" reverses"},
		{machine, []ir.RuleID{0}, "a", nil, "ends at 1"},
		{machine, []ir.RuleID{0, 1}, "aa", nil, "does not read"},
		{machine, nil, "a", nil, "ends before its word"},
		{machine, []ir.RuleID{3}, "", nil, "not empty"},
		{machine, []ir.RuleID{4}, "", nil, "not on top"},
		{machine, []ir.RuleID{5}, "", nil, "not final"},
		{machine, []ir.RuleID{5, 2}, "", nil, "does not start in"},
		{grammar, []ir.RuleID{0, 1, 2}, "ab", nil, ""},
		{grammar, []ir.RuleID{0, 2, 1}, "ab", nil, "must come next"},
		{grammar, []ir.RuleID{1, 1}, "", nil, "no nonterminal is left"},
		{grammar, []ir.RuleID{0, 1, 2}, "aa", nil, "next letter"},
		{parikh, []ir.RuleID{0, 0, 0}, "aaa", []int{1}, ""},
		{parikh, []ir.RuleID{0, 0}, "aa", []int{0, 1}, ""},
		{parikh, []ir.RuleID{0, 0}, "aa", []int{1}, "do not satisfy"},
		{parikh, nil, "", []int{0, -1}, "natural numbers"},
		{parikh, nil, "", []int{0, 0, 0}, "natural numbers"},
		{both, []ir.RuleID{2, 0, 0, 2}, "aa", nil, ""},
		{both, []ir.RuleID{0}, "a", nil, "different lengths"},
		{both, []ir.RuleID{1, 2}, "b", nil, `automaton "B"`},
	} {
		run := ir.Run{Rules: c.rules}
		for _, letter := range c.word {
			run.Word = append(run.Word, ir.Letter(letter-'a'))
		}
		for _, n := range c.bound {
			run.Bound = append(run.Bound, num.Of(n))
		}
		if _, err := c.m.Replay(run); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, rules %v on %q: got %v, want %q", c.m.Kind, c.rules, c.word, err, c.want)
		}
	}
}

func TestReplayAcceptsNoRandomRunOutsideTheLanguage(t *testing.T) {
	rnd, accepted := rand.New(rand.NewPCG(9, 10)), 0
	for i := range 180 {
		m := testmodel.Random(rnd, testmodel.Kinds[i%len(testmodel.Kinds)])
		words, complete := testmodel.Words(m, 2)
		for range 500 {
			var run ir.Run
			for range rnd.IntN(4) {
				run.Rules = append(run.Rules, ir.RuleID(rnd.IntN(9)-1))
			}
			for range rnd.IntN(3) {
				run.Word = append(run.Word, ir.Letter(rnd.IntN(4)-1))
			}
			for range rnd.IntN(5) / 2 {
				run.Bound = append(run.Bound, num.Of(rnd.IntN(4)-1))
			}
			if _, err := m.Replay(run); err == nil {
				accepted++
				if complete && !slices.ContainsFunc(words, func(w []ir.Letter) bool { return slices.Equal(w, run.Word) }) {
					t.Fatalf("accepted %v\n%s", run, textOf(m))
				}
			}
		}
	}
	if accepted < 100 {
		t.Errorf("only %d runs were accepted", accepted)
	}
}
