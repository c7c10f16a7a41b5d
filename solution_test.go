package zpump

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// world gives values to the variables of a random script.
type world struct {
	strings [2]string
	n       int
	p       bool
}

// claim is a Boolean term, with its meaning.
type claim struct {
	text  string
	holds func(world) bool
}

func randomAtom(r *rand.Rand) claim {
	i, k := r.IntN(2), r.IntN(4)
	length, other := fmt.Sprintf("(str.len x%d)", i), fmt.Sprintf("(str.len x%d)", 1-i)
	switch r.IntN(9) {
	case 0:
		return claim{fmt.Sprintf("(< (* 2 %s) %d)", length, k+1), func(w world) bool { return 2*len(w.strings[i]) < k+1 }}
	case 1:
		return claim{fmt.Sprintf("(>= %s %d)", length, k), func(w world) bool { return len(w.strings[i]) >= k }}
	case 2:
		return claim{fmt.Sprintf("(= %s (+ n %s))", length, other), func(w world) bool { return len(w.strings[i]) == w.n+len(w.strings[1-i]) }}
	case 3:
		return claim{fmt.Sprintf("(= (mod (- n %s) 2) (ite p 1 0))", length), func(w world) bool { return (w.n-len(w.strings[i]))%2 != 0 == w.p }}
	}
	e := [][2]string{
		{`(re.* (str.to_re "ab"))`, "(ab)*"}, {`(re.++ re.all (str.to_re "b"))`, ".*b"}, {`(re.opt (str.to_re "a"))`, "a?"}, {`((_ re.loop 2 3) re.allchar)`, "...?"},
	}[k]
	re := regexp.MustCompile("^(" + e[1] + ")$")
	return claim{fmt.Sprintf("(str.in_re x%d %s)", i, e[0]), func(w world) bool { return re.MatchString(w.strings[i]) }}
}

func randomClaim(r *rand.Rand, depth int) claim {
	if depth == 0 {
		return randomAtom(r)
	}
	a, b := randomClaim(r, depth-1), randomClaim(r, r.IntN(depth))
	return []claim{
		{"(and " + a.text + " (not " + b.text + "))", func(w world) bool { return a.holds(w) && !b.holds(w) }},
		{"(=> " + a.text + " " + b.text + ")", func(w world) bool { return !a.holds(w) || b.holds(w) }},
		{"(xor " + a.text + " " + b.text + ")", func(w world) bool { return a.holds(w) != b.holds(w) }},
		{"(and " + a.text + " " + b.text + ")", func(w world) bool { return a.holds(w) && b.holds(w) }},
	}[r.IntN(4)]
}

// hasSmallModel tries all short strings and small numbers.
func (c claim) hasSmallModel() bool {
	words := strings.Split(",a,b,aa,ab,bb,aaa,aab,aaaa,aaab,abab", ",")
	for i := range len(words) * len(words) * 9 * 2 {
		if c.holds(world{[2]string{words[i%len(words)], words[i/len(words)%len(words)]}, i/len(words)/len(words)%9 - 4, i >= len(words)*len(words)*9}) {
			return true
		}
	}
	return false
}

// The values must satisfy a script that is called sat, and brute force must find no values for one that is called unsat.
func TestScriptsAgainstBruteForce(t *testing.T) {
	seen := map[Satisfiability]int{}
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 3))
		a, b := randomClaim(r, r.IntN(3)), randomClaim(r, r.IntN(3))
		c := claim{"(and " + a.text + b.text + ")", func(w world) bool { return a.holds(w) && b.holds(w) }}
		script := "(declare-const x0 String) (declare-const x1 String) (declare-const n Int) (declare-const p Bool) (assert " + c.text + ")"
		m, err := Parse(t.Context(), "s.smt2", []byte(script), LoadOptions{Alphabet: []string{"a", "b"}})
		if err != nil {
			t.Fatal(err)
		}
		result, err := m.Solve(t.Context(), Options{Questions: []Question{Empty}})
		if err != nil {
			t.Fatal(err)
		}
		answer := result.Answers[0]
		if seen[answer.Satisfiability]++; answer.Satisfiability == Unsat && !c.hasSmallModel() {
			continue
		}
		if len(answer.Values) != 4 {
			t.Fatalf("%s: %+v", c.text, answer)
		}
		w := world{p: answer.Values[3].Term == "true"}
		w.strings[0], w.strings[1] = strings.Trim(answer.Values[0].Term, `"`), strings.Trim(answer.Values[1].Term, `"`)
		w.n, _ = strconv.Atoi(strings.NewReplacer("(", "", " ", "", ")", "").Replace(answer.Values[2].Term))
		if !c.holds(w) {
			t.Fatalf("%s does not hold for %v", c.text, answer.Values)
		}
	}
	if seen[Sat] < 30 || seen[Unsat] < 30 {
		t.Errorf("the answers are %v", seen)
	}
}

func TestHugeRepeatsBecomeCounters(t *testing.T) {
	const script = `(declare-const x String) (assert (str.in_re x (re.inter ((_ re.loop %d %d) (str.to_re "abc")) (re.* ((_ re.^ 2) re.allchar)))))`
	for counts, want := range map[[2]int]Satisfiability{{1, 1e9}: Sat, {1e9 + 1, 1e9 + 1}: Unsat, {30_001, 30_002}: Sat} {
		m, err := Parse(t.Context(), "s.smt2", fmt.Appendf(nil, script, counts[0], counts[1]), LoadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if result, err := m.Solve(t.Context(), Options{Questions: []Question{Empty}}); err != nil || result.Answers[0].Satisfiability != want {
			t.Errorf("%v: %s, %v", counts, result.Answers[0].Reason, err)
		}
	}
}

func TestValuesAreWrittenAsLiterals(t *testing.T) {
	const literal = `"a""\u{5c}u\u{a}\u{d800}\u{2ffff}"`
	m, err := Parse(t.Context(), "s.smt2", []byte("(declare-const |a b| String) (assert (= |a b| "+literal+"))"), LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := m.Solve(t.Context(), Options{Questions: []Question{Empty}})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(result.Answers[0].Evidence()); got != `[{check-sat [sat "a b" = `+literal+`]}]` {
		t.Error(got)
	}
}
