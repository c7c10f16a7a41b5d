package compare

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

// model reads a pattern between slashes, or a .zp model with ";" for the ends of lines.
func model(t testing.TB, text string) *ir.Model {
	t.Helper()
	format := frontend.Regex
	text, isPattern := strings.CutPrefix(text, "/")
	if text = strings.TrimSuffix(text, "/"); !isPattern {
		format, text = "zp", strings.ReplaceAll(text, ";", "\n")
	}
	m, _, err := frontend.Parse(context.Background(), "model", []byte(text), frontend.Options{Format: format})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// summary gives an answer as "yes by regular", "a b" for a shortest word, "a b?" for another, or "up to 8".
func summary(a Answer) string {
	switch {
	case a.Verdict == Yes:
		return "yes by " + string(a.Method)
	case a.Verdict == Unknown:
		return fmt.Sprint("up to ", a.AgreeUpTo)
	case a.Shortest:
		return a.Word.Format(a.Inner.Alphabet)
	}
	return a.Word.Format(a.Inner.Alphabet) + "?"
}

const (
	dyck     = "kind cfg; start S; S -> a S b S | eps"
	mixed    = "kind cfg; start S; S -> a S b S | b S a S | eps"
	balanced = "kind zvass; counters x; start p; final p; p -> p : a / x+1; p -> p : b / x-1"
	// matched has as many letters from c and d after the a and b as before them.
	matched = "kind rbca; counters x; start p; final q; p -> p : [ab] / inc x; p -> q; q -> q : [cd] / dec x"
	// fewer is matched with at most as many: a silent loop empties the counter.
	fewer = matched + "; final r; q -> r; r -> r / dec x"
)

func TestSubset(t *testing.T) {
	for _, c := range []struct{ name, inner, outer, want string }{
		{"classes that overlap", "/[a-m]+/", "/[a-fh-z]+/", "g"},
		{"a class in two halves", "/x{9}[a-z]/", "/x{9}([a-m]|[n-z]y?)/", "yes by regular"},
		{"one character of a wide class", `/x{9}[\x{100}-\x{2000}]/`, `/x{9}[^\x{3a9}]/`, "x^9 Ω"},
		{"many subsets", "/(a|b)*a(a|b){9}/", "/(a|b)*a(a|b){9}|b*/", "yes by regular"},
		{"the empty word and no word", "/()/", "kind cfg; alphabet a; start S; S -> a S", "ε"},
		{"left and right recursion", dyck, "kind cfg; start S; S -> a T | eps; T -> T a | T b | a | b", "yes by regular"},
		{"deep nesting", dyck, "/(?!.*a{12})[ab]*/", "a^12 b^12"},
		{"equal counts", mixed, balanced, "yes by deterministic"},
		{"a slack loop at the end", "kind cfg; start S; S -> a S b S | a S | eps", balanced + "; final q; p -> q; q -> q / x-1", "yes by deterministic"},
		{"a quantifier", mixed, "kind parikh; counters n; start p; final p; p -> p : [ab] / n+1; accept exists k. n = 2k", "yes by deterministic"},
		{"tests on counters", "kind cfg; start S; S -> a S c | b S d | eps", matched, "yes by deterministic"},
		{"a counter that is emptied", "kind cfg; start S; S -> a S c | b S | eps", fewer, "yes by deterministic"},
		{"a counter that blocks", "kind cfg; start S; S -> a S c | b S d | a a a a a c c c c c c | eps", fewer, "a^5 c^6"},
		{"bounded", "kind cfg; start S; S -> a S b | a S b b | eps", "kind cfg; start S; S -> a S b | T; T -> a T b b | eps", "yes by bounded"},
		{
			"a word of a million letters", "kind zvass; counters x; start p; final q; p -> p : a / x+1; p -> q / x-1000000; q -> q : b",
			"kind parikh; counters x y; start p; final q; p -> p : a / x+1; p -> q; q -> q : b / y+1; accept y < x", "a^1000000 b^1000000",
		},
		{"brackets two ways", "kind cfg; start S; S -> S S | a S b | eps", dyck, "yes by induction"},
		{
			"the same effects", "kind zgrammar; counters x y; start S; S -> a S b S / x+1 | c S d S / x-1, y+1 | e S / y-1 | eps",
			"kind zgrammar; counters y x; start T; T -> a U b T / x+1 | c U d T / x-1, y+1 | e T / y-1 | eps; U -> T", "yes by induction",
		},
		{"the same rules on other lines", dyck, "# brackets;;" + dyck, "yes by identical"},
		{"no method", balanced, mixed, "up to 12"},
	} {
		if subset, _ := Models(t.Context(), model(t, c.inner), model(t, c.outer), 12); summary(subset) != c.want || subset.Obstacle != nil {
			t.Errorf("%s: got %s (%v), want %s", c.name, summary(subset), subset.Obstacle, c.want)
		}
	}
}

func TestUnboundedInBounded(t *testing.T) {
	inner := testgrammar.Parse("S:aSb S:T T:" + strings.Repeat("c", 300) + "U U:aUa U:bUb U:")
	outer := testgrammar.Parse("S:aSb S:T T:" + strings.Repeat("c", 300) + "U U:aUa U:")
	if subset, _ := Models(t.Context(), inner.Model(nil), outer.Model(nil), 0); subset.Verdict != No || subset.Method != Bounded || subset.Run == nil {
		t.Errorf("got %s by %s", summary(subset), subset.Method)
	}
}

// ladder returns a grammar with so many levels of operators, in which one operand may not be in brackets.
func ladder(levels, restricted int) string {
	text := fmt.Sprintf("kind cfg; start E0; E%d -> x | l E0 r; Plain -> x", levels)
	for i := range levels {
		operand := fmt.Sprint("E", levels)
		if i == restricted {
			operand = "Plain"
		}
		text += fmt.Sprintf("; E%d -> E%[1]d op%[1]d E%d | E%[2]d | if%[1]d x x x x x x x x then %[3]s end", i, i+1, operand)
	}
	return text
}

func TestOneEditOfALargeGrammar(t *testing.T) {
	subset, superset := Models(t.Context(), model(t, ladder(60, -1)), model(t, ladder(60, 40)), 0)
	if got := summary(subset); !strings.HasPrefix(got, "if40 x^8 then l x r end") || summary(superset) != "yes by induction" {
		t.Errorf("got %s, and %s", got, summary(superset))
	}
}

func BenchmarkOneEditOfALargeGrammar(b *testing.B) {
	whole, edited := model(b, ladder(300, -1)), model(b, ladder(300, 200))
	for b.Loop() {
		Models(b.Context(), whole, edited, 0)
	}
}

func TestAnEndedContextGivesNoVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if subset, _ := Models(ctx, model(t, dyck), model(t, dyck), 0); subset.Verdict != Unknown || !errors.Is(subset.Obstacle, context.Canceled) {
		t.Errorf("got %s (%v)", summary(subset), subset.Obstacle)
	}
}

func TestSlips(t *testing.T) {
	alphabet := func(names string) (a ir.Alphabet) {
		for name := range strings.FieldsSeq(names) {
			a = append(a, ir.Class{Name: name})
		}
		return a
	}
	for _, c := range []struct{ first, second, want string }{
		{"a b", "a B", `key has no letter "B"; did you mean "b"?`},
		{"0 1", "O 1", `key has no letter "O"; did you mean "0"?`},
		{"if then else", "if then elze", `key has no letter "elze"; did you mean "else"?`},
		{"a b", "a b ab", `key has no letter "ab"; did you mean "a b"?`},
		{"a b", "a b e", `key has no letter "e"; did you mean the empty word?`},
		{"a b", "0 1", `no letter is shared with key, which has "a" where this has "0"`},
		{"a b", "a b c", ""},
		{"a b", "a", ""},
	} {
		if got := Slips("key", alphabet(c.first), alphabet(c.second)); !slices.Equal(got, strings.FieldsFunc(c.want, func(r rune) bool { return r == '\n' })) {
			t.Errorf("%s and %s: got %q", c.first, c.second, got)
		}
	}
}

func TestMachinesWithTooManyModesToLower(t *testing.T) {
	// Each counter reads a at any time, and rises only while the one before it is positive. The last one's rule decides the rest.
	chain := func(last string) *ir.Model {
		text := "kind rbca; reversals 3; start q; final q; counters c0; q -> q : a / inc c0; q -> q : a / dec c0; " + last
		for c := 1; c <= 20; c++ {
			text += fmt.Sprintf("; counters c%d; q -> q : a / nz c%d, inc c%[1]d; q -> q : a / dec c%[1]d", c, c-1)
		}
		return model(t, text)
	}
	const never = "counters x; q -> q : a / dec x; q -> q : b / nz x"
	for _, c := range []struct {
		inner       *ir.Model
		outer, want string
	}{
		{chain(never), "/a*/", "yes by regular"},
		{chain(never + "; accept x >= 1"), dyck, "yes by emptiness"},
		{chain("q -> q : b / nz c20"), "/a*/", "no"},
	} {
		if subset, _ := Models(t.Context(), c.inner, model(t, c.outer), 0); summary(subset) != c.want && (c.want != "no" || subset.Verdict != No) {
			t.Errorf("in %s: got %s, want %s", c.outer, summary(subset), c.want)
		}
	}
}
