package catra_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
)

func TestCatraFormulas(t *testing.T) {
	const automaton = "automaton a { init s; accepting s; s -> s [any] { z += 1, x += 1, true += 1 }; }; counter int x, true, z;"
	for src, want := range map[string]func(x, y, z int) bool{
		"x = 1 && true = 1 || z = 1":             func(x, y, z int) bool { return x == 1 && (y == 1 || z == 1) },
		"x = 1 || true = 1 && z = 1 || z = 2":    func(x, y, z int) bool { return x == 1 || y == 1 && (z == 1 || z == 2) },
		"!x = 0 && !(z > 1) && true":             func(x, _, z int) bool { return x != 0 && z <= 1 },
		"2x + -1*z - -true >= 2 z /* c */ - 3":   func(x, y, z int) bool { return 2*x-z+y >= 2*z-3 },
		"x <= z; constraint z != 0 // comment\n": func(x, _, z int) bool { return x <= z && z != 0 },
	} {
		readtest.Formula(t, readtest.Parse(t, "constraint "+src+";"+automaton, frontend.Options{Format: frontend.Catra}), want)
	}
}

func TestCatraFreeCounters(t *testing.T) {
	m := readtest.Parse(t, `counter int never, dead, unreached, empty, zero, x;
		automaton a {
			init s; accepting s;
			s -> s [#a] { x += 5, zero += 0, x -= 2 };
			s -> trap [#b] { dead += 1, x += 1 };
			island -> s [#b] { unreached += 1 };
			s -> s [9, 8] { empty += 1 };
		};`, frontend.Options{Format: frontend.Catra})
	if want := []string{"empty", "zero", "x"}; !slices.Equal(m.Counters, want) {
		t.Errorf("the counters are %q", m.Counters)
	}
	if got := strings.Join(m.Accept.Bound, " "); got != "never+ never- dead+ dead- unreached+ unreached-" {
		t.Errorf("the free variables are %s", got)
	}
	if got := frontend.RuleText(m, 0) + "; " + frontend.RuleText(m, 1); got != "a: s -> s : a / x-2; a: s -> trap : b / x+1" || len(m.Rules) != 3 {
		t.Errorf("got %s and %d rules", got, len(m.Rules))
	}
	m = readtest.Parse(t, "counter int free, x; automaton a { init s; accepting s; s -> s [1] { x += 1 }; }; constraint free = x - 3;", frontend.Options{Format: frontend.Catra})
	readtest.Formula(t, m, func(x, plus, minus int) bool { return plus-minus == x-3 })
}

// Catra trims each automaton first, and only then looks at its counters.
func TestCatraTrimming(t *testing.T) {
	for _, c := range []struct{ name, automata, want string }{
		{"an empty label connects", "automaton A { init s; s -> t [97]; s -> t [98, 97] { x += 1 }; accepting t; };", ""},
		{"beyond an empty label", "automaton A { init s; s -> t [97]; s -> u [9, 8]; u -> t [98] { x += 1 }; accepting t; };", ""},
		{"every init is a root", "automaton A { init u; init s; u -> s [97] { x += 1 }; accepting s; };", ""},
		{"a dead update leaves the counter free", "automaton A { init s; s -> t [97]; s -> u [98] { x += 1 }; accepting t; };", "a"},
		{"a dead update needs no declaration", "automaton A { init s; s -> t [97] { x += 2 }; s -> u [98] { y += 1 }; accepting t; };", "a"},
		{"a dead update is no second owner", `automaton A { init s; s -> u [98] { x += 1 }; accepting s; };
			automaton B { init s; s -> s [97] { x += 1 }; accepting s; };
			automaton C { init s; u -> s [98] { x += 1 }; accepting s; };`, "aa"},
		{"nothing is live if the last init is not", `automaton A { init s; s -> s [97] { x += 1 }; accepting s; };
			automaton B { init s; init u; s -> s [98] { x += 1 }; accepting s; };`, ""},
	} {
		m := readtest.Parse(t, "counter int x; constraint x = 2;"+c.automata, frontend.Options{Format: frontend.Catra})
		if got := readtest.Language(t, m, 2); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestCatraGroups(t *testing.T) {
	m := readtest.Parse(t, `synchronised { };
		synchronised {
			automaton w_0 { init t; init s; accepting s; accepting t; s -> t [97, 98]; };
			automaton w_1 { init s; accepting t; s -> t [65634, 65635]; };
		};
		automaton w { init s; accepting t; s -> t [#x]; };`, frontend.Options{Format: frontend.Catra})
	if got := readtest.Language(t, m, 3); got != "bx" {
		t.Errorf("got %q", got)
	}
	if size := readtest.AlphabetSize(m); len(m.Groups) != 2 || m.Groups[0].Name != "w" || m.Groups[1].Name != "w_1" || size != 65536 {
		t.Errorf("groups %v over %d characters", m.Groups, size)
	}
}

func TestCatraMessages(t *testing.T) {
	const updates = "automaton a { init s; accepting s; s -> s [1] { x += 1 }; };\n"
	readtest.Errors(t, frontend.Options{Format: frontend.Catra}, []readtest.Message{
		{"// nothing", "1:11: expected counter, constraint, automaton or synchronised"},
		{"counter int x", `1:14: expected ";"`},
		{"counter int x, x;", `1:16: the counter "x" is declared twice`},
		{"counter int xx;\n" + updates, `2:49: "x" is not a declared counter; did you mean "xx"?`},
		{"constraint y = 0;", `1:12: "y" is not a declared counter`},
		{"counter int x;\n" + updates + updates, `3:49: the counter "x" is also updated by the automaton "a"`},
		{"automaton a { init s; accepting s; s -> t [1] { x += 1 }; };\nconstraint x = 0;", `2:12: "x" is not a declared counter`},
		{"automaton a { accepting s; };", `1:11: the automaton "a" has no init state`},
		{"automaton a { init s; s -> s; };", `1:29: expected "["`},
		{"automatn a { };", `1:1: unknown keyword "automatn"; did you mean "automaton"?`},
		{"/* a\nb", "1:1: this comment has no closing"},
	})
	readtest.Warnings(t, frontend.Options{Format: frontend.Catra}, []readtest.Message{
		{"counter int x;\n" + strings.Replace(updates, "-> s", "-> t", 1), `2:49: no path from init to an accepting state updates "x"`},
		{"constraint true && true || false;", "1:25: as in Catra, a && b || c means"},
		{"counter int x;\n" + strings.Replace(updates, "+=", "-=", 1), "2:49: counters may end below 0"},
	})
}

func FuzzCatra(f *testing.F) { readtest.Fuzz(f, frontend.Catra, "constraint !true||0=1;/**/") }
