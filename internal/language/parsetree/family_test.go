package parsetree

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testfamily"
	"github.com/zpump/zpump/ir"
)

// parseSigned returns the counts of the one derivation that a signed grammar has for word.
func parseSigned(g *ir.Grammar, word string) (ir.Counts, bool) {
	uses := make([]num.Int, len(g.Productions))
	form := []ir.Symbol{g.Start.Symbol()}
	for _, c := range word {
		a := ir.Letter(c - 'a')
		if len(form) > 0 && form[0] == g.Productions[a].Head.Symbol() {
			uses[a], form = uses[a].Add(num.One), slices.Concat(g.Productions[a].Body, form[1:])
		}
		if len(form) == 0 || form[0] != a.Symbol() {
			return nil, false
		}
		form = form[1:]
	}
	return num.Sparse[ir.ProductionID](uses), len(form) == 0
}

func TestFamilyHasTheCounts(t *testing.T) {
	rnd := rand.New(rand.NewPCG(6, 6))
	for range 1500 {
		g := randomGrammar(rnd, true)
		x, f := randomWitness(rnd, g)
		x = x.Add(f.Scale(num.Of(rnd.IntN(3))))
		family, err := mustDerive(t, g, x).Family(t.Context(), f, nil)
		if err != nil {
			t.Fatal(err)
		}
		for n := range 3 {
			if got, ok := parseSigned(g, testfamily.Word(family, n, 0)); !ok || !got.Equal(x.Add(f.Scale(num.Of(n)))) {
				t.Fatalf("%v with %v + %d·%v: %s gives %v, %v", g.Productions, x, n, f, family, got, ok)
			}
		}
	}
}

// sketch builds a grammar from productions such as "S aSb +1"; the number is the effect on one counter.
func sketch(productions ...string) *ir.Grammar {
	const names = "STU"
	m := plainModel(6, len(names))
	m.Kind, m.Counters = ir.KindZGrammar, []string{"x"}
	for i, p := range productions {
		fields := append(strings.Split(p, " "), "0")
		var body []ir.Symbol
		for _, c := range fields[1] {
			if x := strings.IndexRune(names, c); x >= 0 {
				body = append(body, ir.Symbol(x))
			} else {
				body = append(body, ir.Letter(c-'a').Symbol())
			}
		}
		produce(m, strings.Index(names, fields[0]), body...)
		effect, _ := num.Parse(fields[2])
		m.Productions[i].Effect = num.Unit[ir.Counter](0, effect)
	}
	return grammarOf(m)
}

func counts(uses ...int) ir.Counts {
	var x ir.Counts
	for id, n := range uses {
		x = x.Add(num.Unit(ir.ProductionID(id), num.Of(n)))
	}
	return x
}

func TestFamilyText(t *testing.T) {
	abc := sketch("S aS", "S T", "T bT", "T U", "U cU", "U ")
	for _, c := range []struct {
		g    *ir.Grammar
		x, f ir.Counts
		want string
	}{
		{abc, counts(0, 1, 0, 1, 0, 1), counts(1, 0, 1, 0, 1), "a^n b^n c^n"},
		{abc, counts(1000000, 1, 0, 1, 1, 1), counts(1, 0, 2), "a^(n+1000000) b^2n c"},
		{abc, counts(0, 1, 0, 1, 0, 1), nil, "ε"},
		{sketch("S aSbb", "S ab"), counts(0, 1), counts(1), "a^(n+1) b^(2n+1)"},
		{sketch("S aT", "T bS", "S c"), counts(1, 1, 1), counts(3, 3), "(a b)^(3n+1) c"},
		{sketch("S aS", "S bS", "S "), counts(2, 2, 1), counts(1, 1), "a^(n+2) b^(n+2)"},
	} {
		if got, err := mustDerive(t, c.g, c.x).Family(t.Context(), c.f, nil); got != c.want {
			t.Errorf("got %q, %v; want %q", got, err, c.want)
		}
	}
	if _, err := mustDerive(t, sketch("S ", "T aT"), counts(1)).Family(t.Context(), counts(0, 1), nil); err == nil {
		t.Error("a flow that the derivation never meets was accepted")
	}
}

// loop returns the pump of a production S → u S v.
func loop(g *ir.Grammar, id ir.ProductionID) pumps.Pump {
	p := pumps.Pump{Uses: num.Unit(id, num.One)}
	side := &p.Left
	for _, s := range g.Productions[id].Body {
		if s.IsLetter() {
			*side = slp.Concat(*side, slp.Of(s.Letter()))
		} else {
			side = &p.Right
		}
	}
	return p
}

func TestExponentialText(t *testing.T) {
	for _, c := range []struct {
		g    *ir.Grammar
		x, f ir.Counts
		want string
	}{
		{sketch("S aS", "S bS", "S "), counts(0, 0, 1), counts(7, 9), "{a | b}^n"},
		{sketch("S aS +1", "S bS -1", "S "), counts(0, 0, 1), counts(1, 1), "{a b | b a}^n"},
		{sketch("S aSa", "S bSb", "S c"), counts(0, 0, 1), counts(1, 1), "{a | b}^n c mirror{a | b}^n"},
		{sketch("S aSc", "S abSc", "S "), counts(0, 0, 1), counts(1, 1), "{a | a b}^n c^n"},
		{sketch("S aSb", "S aaSc", "S "), counts(0, 0, 1), counts(1, 1), "a^3n {c b | b c}^n"},
		{sketch("S aS +1", "S bS +2", "S T", "T cT -1", "T "), counts(0, 0, 1, 0, 1), counts(2, 2, 0, 6), "{a b | b a}^n c^3n"},
	} {
		if got, err := mustDerive(t, c.g, c.x).Exponential(t.Context(), c.f, loop(c.g, 0), loop(c.g, 1)); got != c.want {
			t.Errorf("got %q, %v; want %q", got, err, c.want)
		}
	}
}

func TestExponentialWordsAreDistinctMembers(t *testing.T) {
	rnd := rand.New(rand.NewPCG(7, 7))
	side := func() string { return "abfab"[rnd.IntN(3):][:rnd.IntN(3)] }
	for range 300 {
		one, other := rnd.IntN(3), rnd.IntN(3)
		g := sketch("S a"+side()+"S"+side()+" "+strconv.Itoa(one), "S b"+side()+"S"+side()+" "+strconv.Itoa(other), "S cT", "T dTa -1", "T e", "U f")
		i, j := 1+rnd.IntN(3), 1+rnd.IntN(3)
		f := counts(i, j, 0, i*one+j*other)
		family, err := mustDerive(t, g, counts(0, 0, 1, 0, 1).Add(f.Scale(num.Of(rnd.IntN(2))))).Exponential(t.Context(), f, loop(g, 0), loop(g, 1))
		if err != nil {
			t.Fatal(err)
		}
		for n := range 4 {
			seen := map[string]bool{}
			for picks := range 1 << n {
				word := testfamily.Word(family, n, picks)
				if x, ok := parseSigned(g, word); !ok || len(g.EffectOf(x)) > 0 || seen[word] {
					t.Fatalf("%v: %s gives %s, which is foreign or repeated", g.Productions, family, word)
				}
				seen[word] = true
			}
		}
	}
}
