package yacc_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
	"github.com/zpump/zpump/ir"
)

// mysterious is LR(1), but merging two of its states makes a conflict.
const mysterious = "%% s : 'a' p 'x' | 'a' q 'y' | 'b' p 'y' | 'b' q 'x' ; p : 'c' ; q : 'c'"

func TestParsersThatDifferFromTheirRules(t *testing.T) {
	readtest.Warnings(t, options, []readtest.Message{
		{"%% s : 'i' s | 'i' s 'e' s | 'x'", `1:8: this rule has a shift/reduce conflict on "e", so the parser may accept fewer words`},
		{"%% s : p | q ; p : 'a' ; q : 'a'", "1:30: this rule has a reduce/reduce conflict on the end of the input"},
		{"%% s : 'a' {} 'b' | 'a' 'b' 'c'", `1:12: this action has a shift/reduce conflict on "b"`},
		{"%% s : 'a' 'b' {} {} | 'a' 'b'", "…reduce/reduce conflict on the end of the input"},
		{"%% s : p error | 'a' error | 'b' ; p : 'a'", `1:40: this rule has a shift/reduce conflict on "error"`},
		{`%nonassoc "<" %token LT "<" %% s : s LT s | 'n'`, `1:36: precedence settles a conflict of this rule on "LT"`},
		{"%precedence '<' %% s : s '<' s | 'n'", "…this rule has a shift/reduce conflict"},
		{"%no-default-prec %left '<' %% s : s '<' s | 'n'", "…this rule has a shift/reduce conflict"},
		{"%glr-parser %% s : s s | 'n'", "…this rule has a shift/reduce conflict"},
		{mysterious, "…this rule has a reduce/reduce conflict"},
		{"%define lr.type ielr " + mysterious, "…this rule may have a reduce/reduce conflict"},
		{"%define lr.type other %% s : 'a'", `1:26: the parser's tables are of the type "other"`},
		{"%% s : 'a' { if (bad) YYERROR; }", "1:12: YYERROR in this action is ignored, so the parser may accept fewer"},
		{"%% s : 'a' { YYACCEPT; } 'b'", "1:12: YYACCEPT in this action is ignored, so the parser may accept other"},
	})
}

func TestParsersThatAreTheirRules(t *testing.T) {
	for _, src := range []string{
		"%left '+' %% s : s '+' 'n' | 'n'",
		"%% s : l '=' r | r ; l : '*' r | 'n' ; r : l", // SLR(1) would have a conflict
		"%% s : p q 'x' | q 'y' ; p : 'p' ; q : %empty",
		"%% s : 'a' 'b' {} | 'a' 'b' 'c' {} %prec 'c'",
		"%% s : 'a' | 'a' barren ; barren : barren barren ; unused : unused unused | 'u' %?{ p }",
		"%define lr.type canonical-lr %% s : 'a' s | 'b'",
		`%% s : 'a' { "YYERROR"; MY_YYABORT; /* YYERROR */ } ; unused : error`,
	} {
		if ignored := readtest.Parse(t, src, options).Remarks.Ignored; ignored != nil {
			t.Errorf("%s: ignores %q", src, ignored)
		}
	}
	src := "%% s : s s | t ; t : 'a' t | 'b'"
	if ignored := readtest.Parse(t, src, frontend.Options{Format: frontend.Yacc, Start: "t"}).Remarks.Ignored; ignored != nil {
		t.Errorf("from t: ignores %q", ignored)
	}
}

// The automaton of this grammar has a state for each set of the rules that are still possible.
func TestHugeAutomatonIsGivenUp(t *testing.T) {
	const n = 24
	var src strings.Builder
	src.WriteString("%%\n")
	for i := range n {
		fmt.Fprintf(&src, `s : x%d ; x%[1]d : "end%[1]d"`, i)
		for j := range n {
			if j != i {
				fmt.Fprintf(&src, ` | "%d" x%d`, j, i)
			}
		}
		src.WriteString(" ;\n")
	}
	m, warnings, err := frontend.Parse(t.Context(), "m", []byte(src.String()), options)
	if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0].Message, "too large") || m.Remarks.Ignored[0].Feature != ir.Conflicts {
		t.Errorf("got %v, %v", warnings, err)
	}
}

func TestWhatConflictsDependOn(t *testing.T) {
	const sums = " %% e : e P e | e T e | 'n'"
	readtest.Alike(t, options, ir.Conflicts, [][]string{
		{
			"%left P %left T" + sums,
			"%token P \"+\" %left UNUSED %left \"+\" /* weak */ %left T\n%%\nx : x \"+\" x { add(); }\n  | x T x | '\\156' ; other : 'o'",
			"%left P %left T %% e : e P e %prec P | e T e | 'n'",
		},
		{"%left T %left P" + sums},
		{"%left P T" + sums, "%left T P" + sums},
		{"%right P %left T" + sums},
		{"%left P %nonassoc T" + sums},
		{"%token P T" + sums},
		{"%glr-parser %left P %left T" + sums},
		{"%define lr.type ielr %left P %left T" + sums},
		{"%no-default-prec %left P %left T" + sums},
		{"%left P %left T %% e : e P e %prec T | e T e | 'n'"},
		{"%left P %left T %% e : e P e %dprec 1 | e T e | 'n'"},
		{"%left P %left T %% e : e T e | e P e | 'n'"},
		{"%left P %left T %% e : e {} P e | e T e | 'n'"},
		{"%left P %left T" + sums + " | error"},
	})
	if text := readtest.Ignored(t, "%token P T"+sums, options, ir.Conflicts); !slices.Contains(text, "n") || slices.Contains(text, "e") {
		t.Errorf("just the letters must be tokens of their own: %q", text)
	}
}

func TestWhatPredicatesDependOn(t *testing.T) {
	readtest.Alike(t, options, ir.Predicates, [][]string{
		{"%% s : 'a' %?{ n > 1 } 'b'", "%%\nt : 'a' %? {n>1 /* many */} 'b' ;"},
		{"%% s : 'a' %?{ n > 2 } 'b'"},
		{"%% s : %?{ n > 1 } 'a' 'b'"},
		{"%% s : 'a' %?{ n > 1 } 'b' { n++; }"},
		{"%{ int n = 2; %} %% s : 'a' %?{ n > 1 } 'b'"},
		{`%% s : 'a' %?{ is("a b") }`},
		{`%% s : 'a' %?{ is("ab") }`},
	})
}

func TestWhatRecoveryDependsOn(t *testing.T) {
	readtest.Alike(t, options, ir.Recovery, [][]string{
		{"%% s : 'a' | error 'b'", "%% s : error 'b' { report(); } | t ; t : 'a' ; unused : error"},
		{"%% s : 'a' | error 'c'"},
		{"%% s : 'a' | error 'b' | error 'c'", "%% s : error 'c' | 'a' | error 'b'"},
		{"%% s : 'x' t ; t : 'a' | error 'b'"},
		{"%% s : 'a' | error t ; t : 'b'"},
		{"%% s : 'a' | error t ; t : 'c'"},
	})
	const src = "%% s : 'a' | error t { YYABORT; } ; t : 'b' { YYERROR; }"
	readtest.Readings(t, options, 2, []readtest.Reading{{src, "a"}})
	if ignored := readtest.Parse(t, src, options).Remarks.Ignored; len(ignored) != 1 || !slices.Contains(ignored[0].Text, "b") {
		t.Errorf("ignores %q", ignored)
	}
}

func randomRules(r *rand.Rand) string {
	pieces := []string{"s", "t", "u", "t", "u", "A", `"a"`, "B", "'c'", `'\143'`, `"d"`, "'e'", "'f'", "error", "Z", "{ '}' }", "{ // \\\n } | A {\n}"}
	src := `%token A "a" B Z 0 %%`
	for _, head := range pieces[:3] {
		for range 1 + r.IntN(3) {
			src += "\n" + head + " :"
			for range r.IntN(4) {
				src += " " + pieces[r.IntN(len(pieces))]
			}
		}
	}
	return src + "\n"
}

func TestConflictsAreThoseOfBison(t *testing.T) {
	if _, err := exec.LookPath("bison"); err != nil {
		t.Skip("bison is not installed")
	}
	r, path := rand.New(rand.NewPCG(1, 1)), filepath.Join(t.TempDir(), "g.y")
	verdicts := map[bool]int{}
	for range 200 {
		src := randomRules(r)
		if err := os.WriteFile(path, []byte(src), 0o600); err != nil {
			t.Fatal(err)
		}
		bison := exec.CommandContext(t.Context(), "bison", "-fsyntax-only", path)
		bison.Env = append(os.Environ(), "LC_ALL=C")
		out, err := bison.CombinedOutput()
		if err != nil && !strings.Contains(string(out), "does not derive any sentence") {
			t.Fatalf("%s%s%v", src, out, err)
		}
		want := strings.Contains(string(out), "/reduce conflict")
		if verdicts[want]++; (readtest.Ignored(t, src, options, ir.Conflicts) != nil) != want {
			t.Errorf("%sBison says:\n%s", src, out)
		}
	}
	if min(verdicts[true], verdicts[false]) < 40 {
		t.Errorf("the sample is one-sided: %v", verdicts)
	}
}
