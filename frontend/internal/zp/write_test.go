package zp_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// awkwardNames are names that Write must quote, escape or keep apart from keywords.
var awkwardNames = []string{
	"a", "b", "S", "", "1", "2a", "eps", "EPS", "λ", "and", "Mod", "linear", "true", "start", "final", "inc", "a b", "->", "#", `"`, `\`, `\n`,
	"\n", "\x1b[0m", "\u00A0", "\u200B", "e\u0301", "\t\u0327", "é", "→", "“", "[a-z]", "a_1", "q'", "'", "U+D800", "\u2028", "\x00",
}

func TestRoundTrip(t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 4))
	rename := func(names []string) {
		for i := range names {
			names[i] = awkwardNames[rnd.IntN(len(awkwardNames))]
		}
	}
	for _, kind := range strings.Fields("nfa pda rbca prbca zvass parikh cfg zgrammar intersection") {
		for range 40 {
			m := testmodel.Random(rnd, ir.Kind(kind))
			want, _ := testmodel.Words(m, 3)
			letters := slices.DeleteFunc(slices.Clone(awkwardNames), func(name string) bool { return name == "" })
			for a, i := range rnd.Perm(len(letters))[:len(m.Alphabet)] {
				m.Alphabet[a] = ir.Class{Name: letters[i]}
			}
			rename(m.Counters)
			rename(m.Stack)
			rename(m.Nonterminals)
			for _, a := range m.Automata {
				rename(a.States)
			}
			if m.Accept != nil {
				rename(m.Accept.Bound)
			}
			src := readtest.Written(t, m)
			back := readtest.Parse(t, src, frontend.Options{})
			got, _ := testmodel.Words(back, 3)
			if back.Kind != m.Kind || !reflect.DeepEqual(back.Alphabet, m.Alphabet) || !slices.EqualFunc(got, want, slices.Equal) {
				t.Fatalf("the words %v became %v:\n%s", want, got, src)
			}
		}
	}
}

func TestWriteSpellsOutZeroAcceptance(t *testing.T) {
	for _, kind := range []string{"parikh", "rbca"} {
		m := readtest.Parse(t, "kind "+kind+"\ncounters x\nstart p\nfinal q\np -> q : a / x+1\np -> q : b\naccept true", frontend.Options{})
		m.Accept = nil
		if got := readtest.Language(t, readtest.Parse(t, readtest.Written(t, m), frontend.Options{}), 1); got != "b" {
			t.Errorf("%s: got %q", kind, got)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, os.ErrClosed }

func TestWriteReportsErrors(t *testing.T) {
	if err := frontend.Write(fullDisk{}, readtest.Parse(t, "kind nfa\nstart p", frontend.Options{})); !errors.Is(err, os.ErrClosed) {
		t.Errorf("got %v", err)
	}
}

func TestRuleText(t *testing.T) {
	for _, c := range []struct {
		src  string
		id   ir.RuleID
		want string
	}{
		{"kind prbca\ncounters x\nstart p\np -> q : a b / pop A, nz x", 0, "p -> q : a b / pop A, nz x"},
		{"kind zgrammar\ncounters x\nstart S\nS -> a S | eps / x-2", 1, "S -> eps / x-2"},
		{"kind intersection\nautomaton A\nstart p\np -> p : a\nautomaton B\nstart p\nautomaton C\nstart r\nr -> s : [a-z_]", 1, "C: r -> s : [_ a-z]"},
	} {
		if got := frontend.RuleText(readtest.Parse(t, c.src, frontend.Options{}), c.id); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
