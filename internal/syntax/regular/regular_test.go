package regular

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

func newTable(t *testing.T) *Table {
	return NewTable(source.New(t.Context(), "test", ""), charset.Span('a', 'c'))
}

// sample is an expression, with a direct definition of when it matches word[i:j].
type sample struct {
	Expr
	text    string
	matches func(word string, i, j int) bool
}

func exists(from, to int, holds func(int) bool) bool {
	for k := from; k <= to; k++ {
		if holds(k) {
			return true
		}
	}
	return false
}

// generate returns a random expression. It has look-around or else Boolean operators.
func generate(t *Table, r *rand.Rand, depth int, look bool) sample {
	if depth == 0 {
		lo := 'a' + r.Int32N(3)
		hi := lo + r.Int32N(2)
		return []sample{
			{All, "All", func(string, int, int) bool { return true }},
			{Empty, "Empty", func(_ string, i, j int) bool { return i == j }},
			{t.Chars(charset.Span(lo, hi)), fmt.Sprintf("[%c-%c]", lo, hi), func(w string, i, j int) bool { return j == i+1 && lo <= rune(w[i]) && rune(w[i]) <= hi }},
		}[min(r.IntN(8), 2)]
	}
	a, b := generate(t, r, depth-1, look), generate(t, r, r.IntN(depth), look)
	switch choice := r.IntN(8); {
	case choice == 0:
		return sample{t.Or(a.Expr, b.Expr), "(" + a.text + "|" + b.text + ")", func(w string, i, j int) bool { return a.matches(w, i, j) || b.matches(w, i, j) }}
	case choice == 1:
		lo := r.IntN(3)
		hi := []int{lo, lo + 1, lo + 2, Unbounded}[r.IntN(4)]
		var rounds func(done int, w string, i, j int) bool
		rounds = func(done int, w string, i, j int) bool {
			return done >= lo && i == j || done < hi && exists(i, j, func(k int) bool { return (k > i || done < lo) && a.matches(w, i, k) && rounds(done+1, w, k, j) })
		}
		return sample{t.Repeat(a.Expr, lo, hi), fmt.Sprintf("(%s){%d,%d}", a.text, lo, hi), func(w string, i, j int) bool { return rounds(0, w, i, j) }}
	case choice == 2 && look:
		return sample{t.Ahead(t.Not(t.Concat(a.Expr, All))), "(?!" + a.text + ")", func(w string, i, j int) bool {
			return i == j && !exists(i, len(w), func(k int) bool { return a.matches(w, i, k) })
		}}
	case choice == 3 && look:
		return sample{t.Ahead(a.Expr), "Ahead(" + a.text + ")", func(w string, i, j int) bool { return i == j && a.matches(w, i, len(w)) }}
	case choice == 4 && look:
		return sample{t.Behind(a.Expr), "Behind(" + a.text + ")", func(w string, i, j int) bool { return i == j && a.matches(w, 0, i) }}
	case choice == 2:
		return sample{t.Not(a.Expr), "~(" + a.text + ")", func(w string, i, j int) bool { return !a.matches(w, i, j) }}
	case choice == 3:
		return sample{t.And(a.Expr, b.Expr), "(" + a.text + "&" + b.text + ")", func(w string, i, j int) bool { return a.matches(w, i, j) && b.matches(w, i, j) }}
	}
	if r.IntN(2) == 0 {
		a, b = b, a
	}
	return sample{t.Concat(a.Expr, b.Expr), a.text + " " + b.text, func(w string, i, j int) bool {
		return exists(i, j, func(k int) bool { return a.matches(w, i, k) && b.matches(w, k, j) })
	}}
}

func accepts(a *NFA, word string) bool {
	states := []ir.State{0}
	for _, r := range word {
		var next []ir.State
		for _, e := range a.Edges {
			if slices.Contains(states, e.From) && a.Labels[e.Label].Has(r) {
				next = append(next, e.To)
			}
		}
		states = next
	}
	return slices.ContainsFunc(states, func(q ir.State) bool { return slices.Contains(a.Final, q) })
}

func TestAgainstTheDefinition(t *testing.T) {
	words := []string{""}
	for i := 0; len(words[i]) < 4; i++ {
		words = append(words, words[i]+"a", words[i]+"b", words[i]+"c")
	}
	for seed := range uint64(2000) {
		table, look := newTable(t), seed%2 == 0
		s := generate(table, rand.New(rand.NewPCG(seed, 1)), 2+int(seed%4), look)
		views := map[string][]*NFA{"factors": table.Factors(s.Expr, 0), "automaton": {table.Automaton(s.Expr)}, "conjuncts": nil}
		for _, e := range table.conjuncts(s.Expr) {
			views["conjuncts"] = append(views["conjuncts"], table.Automaton(e))
		}
		if !look {
			x := table.explore(table.reverse(s.Expr, map[Expr]Expr{}))
			x.finish()
			views["reversed twice"] = []*NFA{x.reversed()}
		}
		if table.IsEmpty(s.Expr) != (views["automaton"][0].Final == nil) {
			t.Fatalf("%s: IsEmpty and the automaton disagree", s.text)
		}
		for _, word := range words {
			want := s.matches(word, 0, len(word))
			if table.Matches(s.Expr, []rune(word)) != want {
				t.Fatalf("%s on %q: Matches is not %v", s.text, word, want)
			}
			for name, automata := range views {
				if slices.ContainsFunc(automata, func(a *NFA) bool { return !accepts(a, word) }) == want {
					t.Fatalf("%s on %q: %s is not %v", s.text, word, name, want)
				}
			}
		}
	}
}

// nthFromEnd matches the words that have a letter n places before their end.
func nthFromEnd(t *Table, letter rune, n int) Expr {
	return t.Concat(All, t.Word([]rune{letter}), t.Repeat(Any, n, n))
}

func TestAutomataStaySmall(t *testing.T) {
	table := newTable(t)
	var counts []Expr
	for _, letter := range "abc" {
		counts = append(counts, table.Repeat(table.Concat(All, table.Word([]rune{letter}), All), 200, 200))
	}
	for name, c := range map[string]struct {
		Expr
		most int
	}{
		"a repeat":                     {table.Repeat(table.Repeat(Any, 0, 1), 5000, 5000), 5001},
		"different letters at a place": {table.And(nthFromEnd(table, 'a', 500), nthFromEnd(table, 'b', 500)), 1},
		"a complement from the right":  {table.Not(nthFromEnd(table, 'a', 60)), 200},
		"a complement beside a word":   {table.And(table.Word([]rune(strings.Repeat("ab", 50))), table.Not(table.Concat(nthFromEnd(table, 'a', 60), table.Word([]rune("c")), nthFromEnd(table, 'b', 60), All))), 101},
		"a large product":              {table.And(counts...), 3 * 401},
	} {
		states := 0
		for _, a := range table.Factors(c.Expr, 1000) {
			states += a.States
		}
		if states > c.most {
			t.Errorf("%s has %d states", name, states)
		}
	}
}

func TestALimitEndsTheReading(t *testing.T) {
	for flag, expression := range map[string]func(*Table) Expr{
		"max-size": func(table *Table) Expr { return table.Not(nthFromEnd(table, 'a', 30)) },
		"max-nesting": func(table *Table) (e Expr) {
			for range 200 {
				e = table.Not(table.Concat(table.Or(e, Empty), Any))
			}
			return e
		},
	} {
		var err error
		func() {
			defer source.Catch(&err)
			table := NewTable(source.New(work.WithLimits(t.Context(), work.Limits{Size: 1000, Nesting: 2}), "test", ""), charset.Span('a', 'c'))
			table.Automaton(expression(table))
		}()
		if limit, ok := errors.AsType[*work.Exceeded](err); !ok || limit.Flag != flag {
			t.Errorf("%s: got %v", flag, err)
		}
	}
}
