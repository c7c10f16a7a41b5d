package slice

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

var abcd = ir.Alphabet{{Name: "a"}, {Name: "b"}, {Name: "c"}, {Name: "d"}}

// randomSet returns sorted words of three letters.
func randomSet(rnd *rand.Rand) (words []string) {
	density := rnd.IntN(9)
	for i := range byte(64) {
		if rnd.IntN(8) < density {
			words = append(words, string([]byte{'a' + i/16, 'a' + i/4%4, 'a' + i%4}))
		}
	}
	return words
}

func lettersOf(word string) (letters []ir.Letter) {
	for _, c := range word {
		letters = append(letters, ir.Letter(c-'a'))
	}
	return letters
}

func nodeOf(d *Diagram, words []string) Node {
	var nodes []Node
	for _, word := range words {
		n := Unit
		for _, a := range lettersOf(word) {
			n = d.concat(n, d.Node([]Edge{{a, a, Unit}}))
		}
		nodes = append(nodes, n)
	}
	return d.unionAll(nodes)
}

func listed(t *testing.T, s Slice) (words []string) {
	t.Helper()
	_, err := s.List(t.Context(), func(word []string) bool {
		words = append(words, strings.Join(word, ""))
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	return words
}

func TestSlicesBehaveAsSets(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	d, other := NewDiagram(t.Context(), abcd), NewDiagram(t.Context(), abcd)
	for range 300 {
		a, b := randomSet(rnd), randomSet(rnd)
		both := slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
		s := d.Slice(d.union(nodeOf(d, a), nodeOf(d, b)), 3)
		if got := listed(t, s); !slices.Equal(got, both) || s.root != nodeOf(d, both) {
			t.Fatalf("the union of %q and %q is %q, or has two nodes", a, b, got)
		}
		if n, err := s.Count(t.Context()); err != nil || n.Int64() != int64(len(both)) {
			t.Fatalf("%q has %v words: %v", both, n, err)
		}
		for rank, want := range both {
			if got := strings.Join(s.At(big.NewInt(int64(rank))), ""); got != want {
				t.Fatalf("word %d of %q is %q", rank, both, got)
			}
		}
		lacking := slices.IndexFunc(both, func(word string) bool { return !slices.Contains(a, word) })
		word, found, err := s.Missing(t.Context(), other.Slice(nodeOf(other, a), 3))
		if err != nil || found != (lacking >= 0) || found && !slices.Equal(word, lettersOf(both[lacking])) {
			t.Fatalf("of %q, %q lacks %v: %v, %v", both, a, word, found, err)
		}
	}
}

func TestClassesAreWrittenOut(t *testing.T) {
	d := NewDiagram(t.Context(), ir.Alphabet{{Name: "a", Ranges: []ir.Range{{Lo: 'a', Hi: 'b'}, {Lo: 'y', Hi: 'z'}}}, {Name: "m"}})
	s := d.Slice(d.Node([]Edge{{0, 1, Unit}}), 1)
	n, _ := s.Count(t.Context())
	var ranked []string
	for rank := range n.Int64() {
		ranked = append(ranked, s.At(big.NewInt(rank))...)
	}
	if got := strings.Join(listed(t, s), "") + " " + strings.Join(ranked, ""); got != "abmyz abyzm" {
		t.Errorf("got %s", got)
	}
}

// grammarOf takes productions such as "S aSb", each with a number as its value. Sums of zero are accepted.
func grammarOf(values []int, productions ...string) Grammar[int] {
	g := Grammar[int]{CFG: &ir.CFG{Alphabet: abcd, Nonterminals: 2}, Values: append(values, make([]int, len(productions)-len(values))...),
		Plus: func(a, b int) (int, bool) { return a + b, true }, Accepts: func(sum int) (bool, error) { return sum == 0, nil },
		Viable: func(int) bool { return true }}
	for _, text := range productions {
		p := ir.Production{Head: ir.Nonterminal(text[0] - 'S')}
		for _, c := range text[2:] {
			if c >= 'a' {
				p.Body = append(p.Body, ir.Letter(c-'a').Symbol())
			} else {
				p.Body = append(p.Body, ir.Symbol(c-'S'))
			}
		}
		g.Productions = append(g.Productions, p)
	}
	return g
}

func TestGrammar(t *testing.T) {
	for _, c := range []struct {
		grammar Grammar[int]
		longest int
		want    string // up to length 4
		err     error
	}{
		{grammarOf(nil, "S SS", "S aSb", "S "), Never, " ab aabb abab", nil},
		{grammarOf(nil, "S T", "T S", "T ab", "S c", "S d"), 2, "c d ab", nil},
		{grammarOf(nil, "S aT", "T TT", "T "), 1, "a", nil},
		{grammarOf([]int{2, -1}, "S aS", "S Sb", "S "), Never, " abb", nil},
		{grammarOf([]int{1}, "S S", "S a"), 1, "", ErrValues},
	} {
		var words []string
		err := c.grammar.Slices(t.Context(), 0, 4, func(s Slice) bool {
			words = append(words, listed(t, s)...)
			return true
		})
		if got, longest := strings.Join(words, " "), Longest(c.grammar.CFG); got != c.want || !errors.Is(err, c.err) || longest != c.longest {
			t.Errorf("%v: got %q, %v, and at most %d letters", c.grammar.Productions, got, err, longest)
		}
	}
}

func TestPalindromesMeetTheLimit(t *testing.T) {
	ctx := work.WithLimits(t.Context(), work.Limits{Size: 1000})
	err := grammarOf(nil, "S aSa", "S bSb", "S ").Slices(ctx, 0, 100, func(s Slice) bool {
		if n, _ := s.Count(ctx); s.Length%2 == 0 && n.Int64() != 1<<(s.Length/2) {
			t.Errorf("%v words of %d letters", n, s.Length)
		}
		return true
	})
	if _, ok := errors.AsType[*work.Exceeded](err); !ok {
		t.Errorf("got %v", err)
	}
}
