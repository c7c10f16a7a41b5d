package rules_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// term is an expression of the oracle. Its op is a letter '0' or '1', a rule 'p' to 'r',
// the end of the input '$', a sequence ' ', a choice '|' or a repeat '*'.
type term struct {
	op       byte
	parts    []*term
	min, max int // of a repeat; max is -1 if it has no bound
}

const (
	ruleNames = "pqr"
	maxLength = 4
)

func randomTerm(rnd *rand.Rand, leaves string, counted bool, depth int) *term {
	if depth == 0 || rnd.IntN(4) == 0 {
		return &term{op: leaves[rnd.IntN(len(leaves))]}
	}
	t := &term{op: " |*"[rnd.IntN(3)], parts: []*term{randomTerm(rnd, leaves, counted, depth-1)}}
	if t.op != '*' {
		t.parts = append(t.parts, randomTerm(rnd, leaves, counted, depth-1))
	} else if t.min = rnd.IntN(4); counted && rnd.IntN(3) > 0 {
		t.max = t.min + rnd.IntN(4)
	} else if t.max = -1; !counted {
		bounds := [][2]int{{0, 1}, {0, -1}, {1, -1}}[rnd.IntN(3)]
		t.min, t.max = bounds[0], bounds[1]
	}
	return t
}

// language is a set of short words. One that has met the end of the input ends with "$".
type language map[string]bool

func (l language) then(m language) language {
	out := language{}
	for u := range l {
		for v := range m {
			if !strings.HasSuffix(u, "$") && len(u)+len(strings.TrimSuffix(v, "$")) <= maxLength {
				out[u+v] = true
			} else if v == "" || v == "$" {
				out[u] = true
			}
		}
	}
	return out
}

func (t *term) words(rules map[byte]language) language {
	switch t.op {
	case '0', '1', '$':
		return language{string(t.op): true}
	case ' ':
		return t.parts[0].words(rules).then(t.parts[1].words(rules))
	case '|':
		out := language{}
		maps.Copy(out, t.parts[0].words(rules))
		maps.Copy(out, t.parts[1].words(rules))
		return out
	case '*':
		out, once, power := language{}, t.parts[0].words(rules), language{"": true}
		for n := 0; n <= t.max || t.max < 0 && n <= t.min+maxLength+1; n, power = n+1, power.then(once) {
			if n >= t.min {
				maps.Copy(out, power)
			}
		}
		return out
	}
	return rules[t.op]
}

// oracle returns the words of the first rule.
func oracle(bodies []*term) string {
	rules := map[byte]language{}
	for changed := true; changed; {
		changed = false
		for i, body := range bodies {
			words := body.words(rules)
			changed, rules[ruleNames[i]] = changed || len(words) > len(rules[ruleNames[i]]), words
		}
	}
	return rules[ruleNames[0]].String()
}

// derived returns the words of a model, by a fixed point over its productions.
func derived(m *ir.Model) string {
	words := make([]language, len(m.Nonterminals))
	for x := range words {
		words[x] = language{}
	}
	for changed := true; changed; {
		changed = false
		for _, p := range m.Productions {
			body, before := language{"": true}, len(words[p.Head])
			for _, s := range p.Body {
				if s.IsLetter() {
					body = body.then(language{m.Alphabet[s.Letter()].Name: true})
				} else {
					body = body.then(words[s])
				}
			}
			maps.Copy(words[p.Head], body)
			changed = changed || len(words[p.Head]) > before
		}
	}
	return words[m.Start].String()
}

func (l language) String() string {
	var list []string
	for w := range l {
		if w = strings.TrimSuffix(w, "$"); w == "" {
			w = "ε"
		}
		list = append(list, w)
	}
	slices.Sort(list)
	return strings.Join(slices.Compact(list), " ")
}

// dialect spells terms.
type dialect struct {
	format                           frontend.Format
	header, rule, letter, comma, bar string
	leaves                           string
	counted                          bool
	repeat                           func(inner string, least, most int) string
}

func (d dialect) spell(t *term) string {
	switch t.op {
	case '0', '1':
		return fmt.Sprintf(d.letter, t.op)
	case '$':
		return "EOF"
	case ' ':
		return d.spell(t.parts[0]) + d.comma + d.spell(t.parts[1])
	case '|':
		return "(" + d.spell(t.parts[0]) + d.bar + d.spell(t.parts[1]) + ")"
	case '*':
		return d.repeat(d.spell(t.parts[0]), t.min, t.max)
	}
	return string(t.op)
}

func postfix(inner string, least, most int) string {
	return "(" + inner + ")" + map[[2]int]string{{0, 1}: "?", {0, -1}: "*", {1, -1}: "+"}[[2]int{least, most}]
}

func brackets(inner string, least, most int) string {
	return map[[2]int]string{{0, 1}: "[ " + inner + " ]", {0, -1}: "{ " + inner + " }", {1, -1}: inner + ", { " + inner + " }"}[[2]int{least, most}]
}

func prefix(inner string, least, most int) string {
	return strings.TrimSuffix(fmt.Sprintf("%d*%d", least, most), "-1") + "(" + inner + ")"
}

func TestDialectsAgainstAnOracle(t *testing.T) {
	for name, d := range map[string]dialect{
		"antlr": {frontend.ANTLR, "grammar g;\n", "%c : %s ;\n", "'%c'", " ", " | ", "0011pqr$", false, postfix},
		"w3c":   {frontend.EBNF, "", "%c ::= %s\n", "'%c'", " ", " | ", "0011pqr", false, postfix},
		"iso":   {frontend.EBNF, "", "%c = %s ;\n", `"%c"`, ", ", " | ", "0011pqr", false, brackets},
		"abnf":  {frontend.ABNF, "", "%c = %s\n", `"%c"`, " ", " / ", "0011pqr", true, prefix},
	} {
		t.Run(name, func(t *testing.T) {
			rnd := rand.New(rand.NewPCG(1, uint64(len(name))))
			for range 150 {
				text, bodies := d.header, make([]*term, len(ruleNames))
				for i := range bodies {
					bodies[i] = randomTerm(rnd, d.leaves, d.counted, 3)
					text += fmt.Sprintf(d.rule, ruleNames[i], d.spell(bodies[i]))
				}
				if !strings.ContainsAny(text, `'"`) { // without quotes, idle parentheses are letters
					continue
				}
				m := readtest.Parse(t, text, frontend.Options{Format: d.format, Start: "p"})
				if got, want := derived(m), oracle(bodies); got != want {
					t.Fatalf("%s\ngot  %s\nwant %s", text, got, want)
				}
			}
		})
	}
}

// lengths returns the lengths of the words of a grammar with no cycle.
func lengths(m *ir.Model, s ir.Symbol) (all []int) {
	if s.IsLetter() {
		return []int{1}
	}
	for _, p := range m.Productions {
		if p.Head != s.Nonterminal() {
			continue
		}
		sums := []int{0}
		for _, child := range p.Body {
			var longer []int
			for _, n := range lengths(m, child) {
				for _, sum := range sums {
					longer = append(longer, sum+n)
				}
			}
			sums = longer
		}
		all = append(all, sums...)
	}
	slices.Sort(all)
	return all
}

func TestCountedRepeatsAreExactAndUnambiguous(t *testing.T) {
	for least := range 40 {
		for _, most := range []int{least, least + 1, 2*least + 1, 3*least + 2} {
			m := readtest.Parse(t, fmt.Sprintf(`r = %d*%d"0"`, least, most), frontend.Options{Format: frontend.ABNF})
			got := lengths(m, m.Start.Symbol())
			if len(got) != most-least+1 || got[0] != least || len(slices.Compact(got)) != len(got) || got[len(got)-1] != most {
				t.Fatalf("%d*%d has the lengths %v", least, most, got)
			}
		}
	}
	if m := readtest.Parse(t, `r = 1000000*3000000"0"`, frontend.Options{Format: frontend.ABNF}); len(m.Productions) > 120 {
		t.Errorf("%d productions for one repeat", len(m.Productions))
	}
}

func TestHelpersHaveTheNameAndTextOfTheirRule(t *testing.T) {
	m := readtest.Parse(t, "grammar g;\nlist\n : first=ID {act();} (',' ID)*  # More\n | ;", frontend.Options{Format: frontend.ANTLR})
	var got []string
	for id, p := range m.Productions {
		got = append(got, fmt.Sprintf("%s, %d: %s", m.Nonterminals[p.Head], p.Line, frontend.RuleText(m, ir.RuleID(id))))
	}
	want := []string{"list, 0: list -> ID (',' ID)*", "list, 3: list -> ID (',' ID)*", "list, 4: list -> ε"}
	if !slices.Equal(slices.Compact(got), want) {
		t.Errorf("got %q", got)
	}
}

func TestLimits(t *testing.T) {
	ctx := work.WithLimits(t.Context(), work.Limits{Size: 500, Nesting: 20})
	for _, c := range []struct {
		format     frontend.Format
		text, flag string
	}{
		{frontend.ABNF, "r = " + strings.Repeat("(", 30) + `"a"` + strings.Repeat(")", 30), "max-nesting"},
		{frontend.ABNF, `r = 501"a"`, "max-size"},
		{frontend.ABNF, `r = 99999999999999999999"a"`, "max-size"},
		{frontend.EBNF, `r = "a"` + strings.Repeat(` - "b"`, 30) + ";", "max-nesting"},
		{frontend.ANTLR, "grammar g; r : " + strings.Repeat("~", 30) + "A ;", "max-nesting"},
		{frontend.Yacc, "r : " + strings.Repeat("'a' ", 501), "max-size"},
		{frontend.CFG, "S -> S" + strings.Repeat("a", 501), "max-size"},
	} {
		_, _, err := frontend.Parse(ctx, "m", []byte(c.text), frontend.Options{Format: c.format})
		if limit, ok := errors.AsType[*work.Exceeded](err); !ok || limit.Flag != c.flag {
			t.Errorf("%.30s: got %v, want the limit %s", c.text, err, c.flag)
		}
	}
}
