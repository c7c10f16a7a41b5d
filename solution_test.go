package zpump

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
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
	switch part := []string{"", "a", "ab", "bab"}[k]; r.IntN(13) {
	case 0:
		return claim{fmt.Sprintf("(< (* 2 %s) %d)", length, k+1), func(w world) bool { return 2*len(w.strings[i]) < k+1 }}
	case 1:
		return claim{fmt.Sprintf("(>= %s %d)", length, k), func(w world) bool { return len(w.strings[i]) >= k }}
	case 2:
		return claim{fmt.Sprintf("(= %s (+ n %s))", length, other), func(w world) bool { return len(w.strings[i]) == w.n+len(w.strings[1-i]) }}
	case 3:
		return claim{fmt.Sprintf("(= (mod (- n %s) 2) (ite p 1 0))", length), func(w world) bool { return (w.n-len(w.strings[i]))%2 != 0 == w.p }}
	case 4, 5, 6, 7:
		name := []string{"prefixof", "suffixof", "contains"}[r.IntN(3)]
		holds := map[string]func(a, b string) bool{
			"prefixof": func(a, b string) bool { return strings.HasPrefix(b, a) },
			"suffixof": func(a, b string) bool { return strings.HasSuffix(b, a) },
			"contains": strings.Contains,
		}[name]
		if r.IntN(2) == 0 {
			return claim{fmt.Sprintf("(str.%s x%d %q)", name, i, part), func(w world) bool { return holds(w.strings[i], part) }}
		}
		return claim{fmt.Sprintf("(str.%s %q x%d)", name, part, i), func(w world) bool { return holds(part, w.strings[i]) }}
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

const randomDeclarations = "(declare-const x0 String) (declare-const x1 String) (declare-const n Int) (declare-const p Bool)"

// randomAssertion has, one time in three, an equation between the strings.
func randomAssertion(seed uint64) claim {
	r := rand.New(rand.NewPCG(seed, 3))
	a, b, equal := randomClaim(r, r.IntN(3)), randomClaim(r, r.IntN(3)), r.IntN(3) == 0
	return claim{fmt.Sprintf("(and %s %s (=> %t (= x1 x0)))", a.text, b.text, equal), func(w world) bool {
		return a.holds(w) && b.holds(w) && (!equal || w.strings[0] == w.strings[1])
	}}
}

func checkSat(t *testing.T, script string, alphabet ...string) Answer {
	t.Helper()
	m, err := Parse(t.Context(), "s.smt2", []byte(script), LoadOptions{Alphabet: alphabet})
	if err != nil {
		t.Fatal(err)
	}
	result, err := m.Solve(t.Context(), Options{Questions: []Question{Empty}})
	if err != nil {
		t.Fatal(err)
	}
	return result.Answers[0]
}

// The values must satisfy a script that is called sat, and brute force must find no values for one that is called unsat.
func TestScriptsAgainstBruteForce(t *testing.T) {
	seen := map[Satisfiability]int{}
	for seed := range uint64(400) {
		c := randomAssertion(seed)
		answer := checkSat(t, randomDeclarations+"(assert "+c.text+")", "a", "b")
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

// Z3 must refute what is called unsat, and accept the values of what is called sat.
func TestScriptsAgainstZ3(t *testing.T) {
	z3, err := exec.LookPath("z3")
	if err != nil {
		t.Skip("z3 is not installed")
	}
	var batch strings.Builder
	var scripts, answers []string
	for seed := range uint64(60) {
		script := randomDeclarations + "(assert " + randomAssertion(1000+seed).text + ")"
		answer := checkSat(t, script)
		for _, v := range answer.Values {
			script += "(assert (= " + v.Name + " " + v.Term + "))"
		}
		scripts, answers = append(scripts, script), append(answers, string(answer.Satisfiability))
		batch.WriteString("(set-option :rlimit 200000)" + script + "(check-sat) (reset)\n")
	}
	command := exec.CommandContext(t.Context(), z3, "-in")
	command.Stdin = strings.NewReader(batch.String())
	out, err := command.Output()
	theirs := strings.Fields(string(out))
	if err != nil || len(theirs) != len(answers) || strings.Count(string(out), "unknown") > len(answers)/4 {
		t.Fatalf("z3: %v\n%s", err, out)
	}
	for i, answer := range theirs {
		if answer != "unknown" && answer != answers[i] {
			t.Errorf("%s: %s, but z3 says %s", scripts[i], answers[i], answer)
		}
	}
}

func TestEqualVariablesAllHaveValues(t *testing.T) {
	const declared = "(declare-const w String) (declare-const x String) (declare-const y String) (declare-const z String)"
	for assertion, want := range map[string]string{
		`(= z y x) (str.prefixof "ab" x) (str.suffixof "ba" z) (= (+ (str.len x) (str.len y)) 6) (= w "c")`: `[sat w = "c" x = "aba" y = "aba" z = "aba"]`,
		`(not (distinct w z)) (=> (= z w) (= x y)) (str.contains w z) (= y "a") (= z "b")`:                  `[sat w = "b" z = "b" x = "a" y = "a"]`,
		`(= x y) (= y z) (distinct z x)`:      `[unsat]`,
		`(= x y) (< (str.len x) (str.len y))`: `[unsat]`,
	} {
		if got := fmt.Sprint(checkSat(t, declared+"(assert (and "+assertion+"))").Evidence()); got != "[{check-sat "+want+"}]" {
			t.Errorf("%s: got %s, want %s", assertion, got, want)
		}
	}
}

func TestHugeRepeatsBecomeCounters(t *testing.T) {
	const script = `(declare-const x String) (assert (str.in_re x (re.inter ((_ re.loop %d %d) (str.to_re "abc")) (re.* ((_ re.^ 2) re.allchar)))))`
	for counts, want := range map[[2]int]Satisfiability{{1, 1e9}: Sat, {1e9 + 1, 1e9 + 1}: Unsat, {30_001, 30_002}: Sat} {
		if answer := checkSat(t, fmt.Sprintf(script, counts[0], counts[1])); answer.Satisfiability != want {
			t.Errorf("%v: %s", counts, answer.Reason)
		}
	}
}

func TestValuesAreWrittenAsLiterals(t *testing.T) {
	const literal = `"a""\u{5c}u\u{a}\u{d800}\u{2ffff}"`
	answer := checkSat(t, "(declare-const |a b| String) (assert (= |a b| "+literal+"))")
	if got := fmt.Sprint(answer.Evidence()); got != `[{check-sat [sat "a b" = `+literal+`]}]` {
		t.Error(got)
	}
}
