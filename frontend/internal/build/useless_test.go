package build_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
)

func TestUselessRules(t *testing.T) {
	readtest.Readings(t, frontend.Options{}, 1, []readtest.Reading{
		{"S -> a | B\nB -> b B\nC -> c", "a", `3:1: the start is the first rule, "S", which does not use "C"; --start`, `2:1: "B" derives nothing`},
		{"S -> a S", "", `1:1: the start, "S", derives nothing, so the language is empty`},
		{"S -> a\nA -> b\nB -> A\nC -> C B | S", "a", `4:1: …does not use "C"`, `2:1: "A" is never reached`, `3:1: "B" is never reached`},
		{"s = 'a' | t; t = ('b' | 'c'), [s], t;", "a", `1:14: "t" derives nothing`},
		{"s = l - v; l = 'a' | 'b'; v = 'a';", "b"},
		{"s = 'a'; t = ? prose ?;", "a", `1:10: …does not use "t"`},
		{"kind cfg\nstart T\nS -> a\nT -> b | U\nU -> U", "b", `3:1: "S" is never reached from the start, "T"`, `5:1: "U" derives nothing`},
		{"kind cfg\nstart S\nS -> a\nS_1 -> b", "a", `4:1: …does not use "S_1"`},
		{"S -> a\nA -> a\nB -> a\nC -> a\nD -> a\nE -> a\nF -> a\nG -> F", "a", `8:1: …does not use "G"`, `2:1: "A" is never reached`,
			`3:1: 5 more rules are never reached: "B" (line 3), "C" (line 4), "D" (line 5), "E" (line 6), "F" (line 7)`},
	})
	readtest.Readings(t, frontend.Options{Start: "T"}, 1, []readtest.Reading{{"S -> S T\nT -> a | U\nU -> U", "a", `3:1: "U" derives nothing`}})
	readtest.Readings(t, frontend.Options{Format: frontend.ABNF, Alphabet: []string{"0"}}, 1, []readtest.Reading{{"s = DIGIT / t\nt = ALPHA", "0"}})
	readtest.Readings(t, frontend.Options{Format: frontend.JFLAP}, 1, []readtest.Reading{{
		"<structure><type>grammar</type><production><left>S</left><right>a</right></production>\n<production><left>T</left><right>T</right></production></structure>",
		"a", `2:…does not use "T"`, `2:…"T" derives nothing`,
	}})
}

func TestConvertedHelpersAreNoRules(t *testing.T) {
	const src = "grammar g; file : ('[' line* ']')? EOF ; line : A (B | EOF) ; A : 'a' ; B : 'b' ;"
	written := readtest.Written(t, readtest.Parse(t, src, frontend.Options{Format: frontend.ANTLR}))
	readtest.Readings(t, frontend.Options{}, 1, []readtest.Reading{{written, "ε"}})
}

// On random grammars the warnings name the rules that naive fixed points find, and no others.
func TestUselessRulesAtRandom(t *testing.T) {
	const names = "SABCD"
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var src strings.Builder
		bodies := map[rune][]string{}
		for _, x := range names {
			for range 1 + random.IntN(2) {
				body := string([]byte{(names + "aaaa")[random.IntN(9)], (names + "aaaa")[random.IntN(9)]})
				bodies[x] = append(bodies[x], body)
			}
			fmt.Fprintf(&src, "%c -> %s\n", x, strings.Join(bodies[x], " | "))
		}
		reached, productive := "S", "a"
		for range names {
			for _, x := range names {
				for _, body := range bodies[x] {
					if strings.ContainsRune(reached, x) {
						reached += body
					}
					if strings.Trim(body, productive) == "" {
						productive += string(x)
					}
				}
			}
		}
		_, warnings, err := frontend.Parse(t.Context(), "m", []byte(src.String()), frontend.Options{Notation: "compact"})
		for i, x := range names {
			var unreached, barren bool
			for _, w := range warnings {
				if w.Line == i+1 && strings.Contains(w.Message, `"`+string(x)+`"`) {
					nothing := strings.Contains(w.Message, "derives nothing")
					unreached, barren = unreached || !nothing, barren || nothing
				}
			}
			if err != nil || unreached == strings.ContainsRune(reached, x) || barren == strings.ContainsRune(productive, x) {
				t.Fatalf("%c in\n%s%v %v", x, &src, warnings, err)
			}
		}
	}
}
