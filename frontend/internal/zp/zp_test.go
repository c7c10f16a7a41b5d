package zp_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
	"github.com/zpump/zpump/ir"
)

func TestZPLanguages(t *testing.T) {
	for _, c := range []struct{ src, want string }{
		{"kind nfa\nstart start\nfinal final\nstart -> final : a b\nfinal -> accept : eps\naccept -> final : λ c", "ab abc abcc"},
		{"p -> q : a\nfinal q\nstart p\nkind NFA", "a"},
		{"kind: nfa\nalphabet: a, \"#\", \"eps\"\nstart: p\nfinal: p, q\np -> q : \"#\" \"eps\" # comment", "#eps ε"},
		{"kind nfa\nstart p\nfinal\np -> p : a", ""},
		{"kind nfa\nstart p\nfinal q\np -> q : x [ab] [bc]", "xab xac xbb xbc"},
		{"kind pda\nstart p\nfinal q\np -> p : a / push A\np -> q\nq -> q : b / pop A", "aabb ab ε"},
		{"kind rbca\ncounters x n\nstart p\nfinal p\np -> p : a / inc x, n+2\naccept x >= 1 and n <= 4", "a aa"},
		{"kind Z-VASS\ncounters x\nstart p\nfinal q\np -> p : a / x-1, x-1\np -> q : b / x + 4", "aab"},
		{"kind cfg\nstart S\nS -> a S' | \nS' -> S b", "aabb ab ε"},
		{"kind cfg\nalphabet [R-T]\nstart S\nS -> R [S] | [RS] T", "RS RT ST"},
		{"kind intersection\nautomaton\nstart p\nfinal p\np -> p : [ab]\nautomaton\nstart p\nfinal p\np -> p : a b", "ab abab ε"},
	} {
		if got := readtest.Language(t, readtest.Parse(t, c.src, frontend.Options{}), 4); got != c.want {
			t.Errorf("%s\ngot %q, want %q", c.src, got, c.want)
		}
	}
}

func TestZPErrors(t *testing.T) {
	const (
		nfa    = "kind nfa\nalphabet a b\nstart p\n"
		rbca   = "kind rbca\ncounters count\nstart p\n"
		parikh = "kind parikh\ncounters x y\nstart p\n"
		cfg    = "kind cfg\nalphabet a b\nstart S\n"
	)
	readtest.Errors(t, frontend.Options{}, []readtest.Message{
		{"", "1:1: the model has no kind"},
		{"kind zvas", `1:6: unknown kind "zvas"; did you mean "zvass"?`},
		{"kind nfa\nkind pda", "2:1: a second kind line; the first is line 1"},
		{"kind nfa\nfinal p", "1:1: this automaton has no start state"},
		{"kind nfa\nstart p q", "2:9: there is one start state"},
		{nfa + "start q", "4:1: a second start line"},
		{nfa + "fianl p", `4:1: unknown keyword "fianl"; did you mean "final"?`},
		{nfa + "p => q", `4:3: expected "->" after "p"`},
		{nfa + "p -> ", "4:5: expected the target state, found the end of the file"},
		{nfa + "p -> q a", `4:8: expected ":" before the letters`},
		{nfa + "p -> q : a, b", "4:11: letters are separated by blanks"},
		{nfa + "p -> q : c", `4:10: the letter "c" is not in the alphabet`},
		{nfa + "p -> q : [a-c]", `4:10: the letter "c" is not in the alphabet`},
		{nfa + "p -> q : (", "4:10: expected a letter"},
		{nfa + "p -> q : \"a", "4:10: this name has no closing quote"},
		{nfa + `p -> q : "\u{110000}"`, "4:11: expected a character's number"},
		{nfa + "p -> q : [b-a]", "4:11: this range runs backwards"},
		{nfa + "p -> q : [^a]", "4:11: a class cannot be negated"},
		{nfa + `p -> q : [\d]`, "4:11: unknown escape"},
		{nfa + "p -> q : [a", "4:10: this class has no closing"},
		{nfa + "p -> q / push A", "4:10: a model of kind nfa has no operations"},
		{nfa + "counters x", "4:1: a model of kind nfa has no counters line"},
		{"kind nfa\nalphabet eps", "2:10: eps is the empty word"},
		{rbca + "p -> p / inc cuont", `4:14: "cuont" is not a declared counter; did you mean "count"?`},
		{rbca + "p -> p / incr count", `4:10: unknown operation "incr"; did you mean "inc"?`},
		{rbca + "p -> p / inc count dec count", `4:20: expected "," between operations`},
		{rbca + "p -> p / count+1", "4:10: a model of kind rbca has the operations inc"},
		{rbca + "p -> p / inc count, count+1\naccept true", "4:21: the counter \"count\" has both"},
		{rbca + "counters count", `4:10: the counter "count" is declared twice`},
		{rbca + "reversals -1", "4:11: expected a whole number"},
		{"kind zvass\nstart p\naccept true", "3:1: a model of kind zvass has no accept line"},
		{parikh + "p -> p / x-1", "4:11: a model of kind parikh never subtracts"},
		{parikh + "p -> p / x+1.5", "4:13: expected the end of the line"},
		{parikh + "p -> p / x+1,000", "4:14: unknown operation"},
		{parikh + "accept linear [1]", "4:15: a vector has one entry for each counter"},
		{parikh + "accept linear [1, 0] [1, 1]", `4:22: expected "+"`},
		{parikh + "accept x + y", "4:13: expected a comparison"},
		{parikh + "accept x*y = 1", "4:10: two variables are multiplied"},
		{parikh + "accept (x = 1) + 1 = 2", "4:8: expected a number or a sum"},
		{parikh + "accept x mod 0 = 0", "4:14: the modulus must be positive"},
		{parikh + "accept not (y = 0 and exists k. x = k)", "4:23: a quantifier cannot stand under a negation"},
		{parikh + "accept (exists k. x = k) and y = k", `4:34: "k" is not a declared counter`},
		{cfg + "a -> b", `4:1: "a" is in the alphabet`},
		{cfg + "final S", "4:1: a model of kind cfg has no final line"},
		{cfg + "S -> a / x+1", "4:10: a model of kind cfg has no operations"},
		{"kind cfg\nS -> a", "1:1: the grammar has no start symbol"},
		{"kind intersection\nstart p", "2:1: in an intersection this belongs to an automaton"},
		{"kind intersection\ngroup g\ngroup h", "2:1: this group has no automaton"},
		{"kind intersection\nautomaton A\nstart p\np -> p", "4:1: in an intersection every transition must read a letter"},
	})
}

func TestZPWarnings(t *testing.T) {
	readtest.Warnings(t, frontend.Options{}, []readtest.Message{
		{"kind nfa\nstart p", "1:1: there is no final state"},
		{"kind nfa\nstart p\nfinal doen\np -> done", `3:7: the state "doen" is in no transition; did you mean "done"?`},
		{"kind nfa\nstart p\nfinal p\np -> p : ab\np -> p : a b", `4:10: "ab" is read as one letter; did you mean "a b"?`},
		{"kind nfa\nstart p\nfinal p\np -> p : epsilon", `4:10: …the empty word is eps`},
		{"kind cfg\nalphabet a b\nstart S\nS -> aSb | eps", `4:6: "aSb" is not a letter and has no production…did you mean "a S b"?`},
		{"kind cfg\nstart S\nS -> aSb | eps", `3:6: "aSb" is read as one letter; symbols are separated`},
		{"kind cfg\nstart Expr\nExpr -> a Exrp", `3:11: …has no production; did you mean "Expr"?`},
		{"kind cfg\nstart T", `2:7: "T" is not a letter and has no production`},
		{"kind parikh\nstart p\nfinal p", "1:1: there is no accept line"},
		{"kind parikh\ncounters x\nstart p\nfinal p\naccept x mod 3 = -1", "5:18: no remainder has this value"},
	})
}

// Two characters of a class stand for all in the lists of words.
func TestZPSlipsWarnAndKeepTheirMeaning(t *testing.T) {
	const cfg, nfa = "kind cfg\nstart S\n", "kind nfa\nstart p\nfinal q\n"
	for _, c := range []struct{ src, words, warning string }{
		{cfg + "S -> [ S ] S | eps", "S SS ε", `3:6: "[ S ]" is a class: one character of [S]`},
		{cfg + "S -> [S] | eps", "S ε", `3:6: "[S]" is a class`},
		{cfg + "S -> [ sign ] d | sign\nsign -> m", "gd id m", `3:6: "[ sign ]" is a class: one character of [g i n s]`},
		{cfg + "S -> [if] | T\nT -> if", "f i if", `3:6: "[if]" is a class`},
		{cfg + "S -> [digit]", "d g", `3:6: "[digit]" is a class`},
		{nfa + "p -> q : [a,b]", "a b", `4:10: "[a,b]" is a class, and the marks`},
		{cfg + "S -> B\nB -> #", "ε", "4:6: # starts a comment"},
		{cfg + "S -> a | # | b S\n", "a ε", "3:10: # starts a comment"},
		{cfg + "S -> a#b", "a", "3:7: # starts a comment"},
		{nfa + "p -> q : #", "ε", "4:10: # starts a comment"},
		{nfa + "alphabet a #\np -> q : a", "a", "4:12: # starts a comment"},
		{cfg + `S -> aa S | "bb"`, "aabb bb", `3:6: "aa" is read as one letter; did you mean "a a"?`},
		{cfg + "S -> ab S | c", "abc c", `3:6: "ab" is read as one letter; did you mean "a b"?`},
		{cfg + "S -> 01 | eps", "01 ε", `3:6: "01" is read as one letter; did you mean "0 1"?`},
	} {
		if got := readtest.Language(t, readtest.Parse(t, c.src, frontend.Options{}), 2); got != c.words {
			t.Errorf("%s\ngot %q, want %q", c.src, got, c.words)
		}
		readtest.Warnings(t, frontend.Options{}, []readtest.Message{{c.src, c.warning}})
	}
	for _, rules := range []string{
		"S -> [ a-z ] [aeiou] [+*] [0-9 _]", "S -> if id do S | add | 10 | 100", "S -> a1 S b0 | eps",
		"S -> a S b # the middle\nS -> # eps\nS -> b # 3\n#\nS -> a", "alphabet [A-Z]\nS -> [S]",
	} {
		if _, warnings, err := frontend.Parse(t.Context(), "m", []byte(cfg+rules), frontend.Options{}); warnings != nil || err != nil {
			t.Errorf("%s\ngot %v, %v", rules, warnings, err)
		}
	}
}

func TestGivenAlphabetSlips(t *testing.T) {
	for entry, want := range map[string]string{"a-z": `…"a-z" in the given alphabet is one letter`, "[a-m": `…"[a-m" in the given`} {
		readtest.Warnings(t, frontend.Options{Alphabet: []string{entry}}, []readtest.Message{{"kind nfa\nstart p\nfinal p", want}})
	}
}

func TestZPFormulas(t *testing.T) {
	for src, want := range map[string]func(x, y, z int) bool{
		"x = 1 or y = 1 and not z = 1 or x > y": func(x, y, z int) bool { return x == 1 || y == 1 && z != 1 || x > y },
		"not (x < 1 or y >= 2) and z != 0":      func(x, y, z int) bool { return x >= 1 && y < 2 && z != 0 },
		"x - y + 1 mod 3 = 2":                   func(x, y, _ int) bool { return (x-y+1+30)%3 == 2 },
		"not -x mod 4 != 1":                     func(x, _, _ int) bool { return (8-x)%4 == 1 },
		"x mod 3 = 4 or y mod 2 != 2 and z = 0": func(_, _, z int) bool { return z == 0 },
		"2*(x - (y - 1))*3 <= -z - -2":          func(x, y, z int) bool { return 6*(x-y+1) <= 2-z },
		"((x + y)) = 2x + 3 z":                  func(x, y, z int) bool { return y == x+3*z },
		"0 <= x + 1 < y - 1 <= z + y":           func(x, y, z int) bool { return 0 <= x+1 && x+1 < y-1 && -1 <= z },
		"x - x = 0 and true or false":           func(_, _, _ int) bool { return true },
		"3 > 0*x - y":                           func(_, y, _ int) bool { return y > -3 },
	} {
		readtest.Formula(t, readtest.Parse(t, "kind parikh\ncounters x y z\nstart p\naccept "+src, frontend.Options{}), want)
	}
}

func TestQuantifiersShadow(t *testing.T) {
	m := readtest.Parse(t, "kind parikh\ncounters x\nstart p\naccept (exists x. x = 1) and x = 2 and exists k. k = x + 1 or k = 0", frontend.Options{})
	readtest.Formula(t, m, func(x, inner, k int) bool { return inner == 1 && x == 2 && (k == x+1 || k == 0) })
}

// Each character must belong to one letter, which a rule reads exactly if the character is in its class.
func TestClassesPartition(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		var classes []string
		src := "kind nfa\nstart p\n"
		for range 1 + rnd.IntN(5) {
			members := ""
			for r := 'a'; r <= 'l'; r++ {
				if rnd.IntN(2) == 0 || r == 'l' && members == "" {
					members += string(r)
				}
			}
			classes, src = append(classes, members), src+"p -> p : ["+members+"]\n"
		}
		m := readtest.Parse(t, src, frontend.Options{})
		letters, used := map[string][]ir.Letter{}, 0
		for r := 'a'; r <= 'l'; r++ {
			word, err := frontend.ParseWord(m.Alphabet, string(r))
			if (err == nil) != strings.ContainsRune(strings.Join(classes, ""), r) {
				t.Fatalf("%c: %v in\n%s", r, err, src)
			}
			if err != nil {
				continue
			}
			behaviour := ""
			for i, rule := range m.Rules {
				reads := slices.Contains(slices.Concat(rule.Word, rule.OneOf), word[0])
				if reads != strings.ContainsRune(classes[i], r) {
					t.Fatalf("rule %d is wrong on %c in\n%s", i, r, src)
				}
				behaviour += map[bool]string{true: "1", false: "0"}[reads]
			}
			letters[behaviour] = append(letters[behaviour], word[0])
			used++
		}
		for _, alike := range letters {
			if distinct := slices.Compact(slices.Clone(alike)); len(distinct) != min(2, len(alike)) {
				t.Fatalf("%d characters make %d letters in\n%s", len(alike), len(distinct), src)
			}
		}
		if size := readtest.AlphabetSize(m); size != used {
			t.Fatalf("the alphabet has %d characters, not %d, in\n%s", size, used, src)
		}
	}
}

func TestShownMembers(t *testing.T) {
	m := readtest.Parse(t, "kind nfa\nalphabet [U+0000-U+00FF] [U+0300-U+0370] [U+D800-U+DFFF]\nstart p", frontend.Options{})
	var got []string
	for _, c := range m.Alphabet {
		got = append(got, c.Name)
	}
	if want := []string{"a", "b", "\u0370", "\u0300", "U+D800", "U+D801"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzZP(f *testing.F) {
	readtest.Fuzz(f, frontend.ZP, "kind prbca\ncounters x n\nstart \"\\u{1b}\"\nfinal\np → p : [U+0-U+FFFF \\]] ε / push A, inc x, n−1\naccept ∃k. 0 ≤ 2k < -(n)")
}
