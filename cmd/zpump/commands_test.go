package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"unicode"

	"github.com/zpump/zpump"
)

const pushdownJFLAP = `<structure><type>pda</type><automaton>
<state id="0" name="p"><initial/><final/></state>
<transition><from>0</from><to>0</to><read>a</read><pop/><push/></transition>
</automaton></structure>`

func TestExitStatusAndMessages(t *testing.T) {
	workspace(t, map[string]string{
		"bad.zp": "kind nfa\nstarrt p\n", "help": "kind nfa\nstart p\nfinal p\n", "-x.zp": "kind nfa\nstart p\n",
		"pda.jff": pushdownJFLAP, "pda.txt": pushdownJFLAP, "none/notes.txt": "", "junk.cert": "{}",
		"product.zp": "kind intersection\ngroup g\nautomaton two\nstart p\nfinal p\np -> q : a\nq -> p : a\n" +
			"automaton three\nstart p\nfinal p\np -> q : a\nq -> r : a\nr -> p : a\n",
	})
	const abc = " examples/anbncn.zp "
	for _, test := range []struct {
		line           string
		status         exitStatus
		stdout, stderr string
	}{
		{"--version", exitDone, "zpump ", ""},
		{"-v", exitDone, "zpump ", ""},
		{"help", exitDone, "COMMANDS:", ""},
		{"help emit", exitDone, "zpump emit examples/", ""},
		{"solve" + abc + "-h", exitDone, "--shard", ""},
		{"", exitUsage, "", "name a command"},
		{"slove", exitUsage, "", `did you mean "solve"`},
		{abc, exitUsage, "", "the command comes first"},
		{"solve", exitUsage, "", "FILE is missing"},
		{"solve" + abc + "--jsno", exitUsage, "", "did you mean --json"},
		{"solve" + abc + "--to zp", exitUsage, "", "belongs to convert"},
		{"solve" + abc + "--ask", exitUsage, "", "--ask needs a value"},
		{"solve" + abc + "--ask bouned", exitUsage, "", "did you mean bounded"},
		{"solve" + abc + "--timeout soon", exitUsage, "", `--timeout: "soon" is not a time`},
		{"solve" + abc + "--shard 0/2", exitUsage, "", "from 1 to N"},
		{"solve" + abc + "--backend cdlc", exitUsage, "", "unknown backend"},
		{"solve" + abc + "--dump gramar", exitUsage, "", `did you mean "grammar"`},
		{"solve" + abc + "--regex a", exitUsage, "", "takes the place of FILE"},
		{"solve --regex a --regex b", exitUsage, "", "--regex: it is given twice"},
		{"solve" + abc + "--max-size 12 --route modes", exitUnknown, "unknown  as for empty", ""},
		{"solve --cert bad.zp" + abc, exitUsage, "", "extension of a model"},
		{"solve - -", exitUsage, "", "only one input"},
		{"emit" + abc, exitUsage, "", "--ask"},
		{"emit" + abc + "--ask empty -o" + abc, exitUsage, "", "would be overwritten"},
		{"convert" + abc, exitUsage, "", "--to"},
		{"words" + abc, exitUsage, "", "--max-length is missing"},
		{"accepts" + abc + "a b", exitUsage, "", `unexpected argument "b"; put quotes`},
		{"draw" + abc + "-o abc.png", exitUsage, "", "dot -Tpng"},
		{"completion tcsh", exitUsage, "", "tcsh"},

		{"solve absent.zp", exitBadInput, "", "absent.zp: "},
		{"solve bad.zp", exitBadInput, "", "bad.zp:2:"},
		{"solve bad.zp --json", exitBadInput, `"error":"bad.zp:2:`, "bad.zp:2:"},
		{"solve pda.txt", exitBadInput, "", "--from"},
		{"solve none", exitBadInput, "failed", "no file in this folder"},
		{"solve" + abc + "--max-file-bytes 9", exitBadInput, "", "--max-file-bytes"},
		{"solve" + abc + "--cert absent/c", exitBadInput, "", "absent/c: "},
		{"emit" + abc + "--ask empty --max-length 3", exitBadInput, "", "on an intersection"},
		{"emit product.zp --ask finite --max-length 3", exitBadInput, "", "the question empty"},
		{"verify" + abc + "junk.cert", exitBadInput, "", "junk.cert: "},
		{"decode" + abc + "junk.cert junk.cert --json", exitBadInput, `"error"`, "instance"},

		{"solve" + abc + "--timeout 1ns --json", exitUnknown, `"bounded":{"verdict":"unknown","reason":"timed out`, ""},
		{"words" + abc + "--max-length 3 --timeout 1ns", exitUnknown, "", "timed out"},
		{"count examples/brackets.zp --max-length 99 --max-size 50 --json", exitUnknown, "", "--max-size"},
		{"emit --ask empty --max-size 5 product.zp", exitUnknown, "", "--max-length N does not, nor does solve"},
		{"convert" + abc + "--to zvass --construction polynomial --max-size 8", exitUnknown, "", "--max-size"},
		{"convert product.zp --to zvass --max-size 5", exitUnknown, "", "--to zp"},

		{"solve help", exitDone, "help: nfa", ""},
		{"solve --ask empty -- -x.zp", exitDone, "yes", "warning"},
		{"solve --ask=finite --json" + abc, exitDone, `"answers":{"finite":{"verdict":"no"`, ""},
		{"solve --regex a* --alphabet a,b --ask factor-universal", exitDone, "missing: b", ""},
		{"solve pda.txt --from jff --ask empty", exitDone, "accepting by final state\nempty  no", ""},
		{"solve pda.jff --accept empty-stack --ask empty --json", exitDone, `"accept":"empty-stack"`, ""},
		{"solve --dump" + abc, exitDone, "# stage grammar\nkind zvass", ""},
		{"solve --dump cnf" + abc, exitDone, "p cnf ", ""},
		{"solve --stats" + abc, exitDone, "bounded", "total"},
		{"words examples/parity.zp --max-length 5 --json", exitDone, "[]\n", ""},
		{"words" + abc + "--max-length 3 --json", exitDone, `[[],["a","b","c"]]`, ""},
		{"words examples/balanced.zp --max-length 9 --first 2 --json", exitDone, `[[],["a","b"]]`, ""},
		{"count examples/balanced.zp --max-length 4 --json", exitDone, "[1,0,2,0,6]", ""},
		{"accepts" + abc + "aabbcc", exitDone, "yes\n", ""},
		{"accepts" + abc + "aabbc", exitDone, "no\n", ""},
		{"convert" + abc + "--to zvass --construction polynomial --dump", exitDone, "kind zvass", "kind rbca"},
		{"convert examples/brackets.zp --cnf", exitDone, "kind zgrammar", ""},
		{"emit" + abc + "--ask empty --format smtlib", exitDone, "(check-sat)", ""},
		{"emit" + abc + "--ask bounded", exitDone, "p cnf 1 2", "--whole writes the reduction"},
		{"emit" + abc + "--ask bounded --whole", exitDone, `"rule":"full"`, ""},
		{"emit" + abc + "--ask finite --dump constraints", exitDone, "p cnf", "(declare-const"},
		{"emit" + abc + "--ask finite --dump reduced", exitDone, "p cnf", "# stage reduced"},
		{"emit product.zp --ask empty --max-length 6 --whole", exitUsage, "", "only one of them"},
		{"solve" + abc + "--ask bounded --backend gophersat", exitDone, "yes", "backend gophersat was not called"},
		{"solve" + abc + "--ask empty --backend gophersat --whole", exitDone, "no", "backend gophersat: 1 call"},
		{"solve" + abc + "--ask empty --backend cdcl --whole --json", exitDone, `"backend":{"name":"cdcl","calls":1}`, ""},
		{"emit product.zp --ask empty --max-length 6", exitDone, "c max-length 6\n", ""},
		{"emit product.zp --ask empty --max-length 6 --format smtlib", exitDone, "(check-sat)", ""},
		{"convert product.zp --to zp --max-size 5", exitDone, "kind intersection", ""},
		{"draw" + abc, exitDone, "cancelable pump", ""},
		{"draw" + abc + "--plain --format svg", exitDone, "<svg", ""},
	} {
		t.Run(test.line, func(t *testing.T) {
			r := expect(t, test.status, test.line)
			contains(t, r.stdout, test.stdout)
			contains(t, r.stderr, test.stderr)
			if test.stdout == "" && r.stdout != "" || test.stderr == "" && r.stderr != "" {
				t.Errorf("unexpected output:\n%s%s", r.stdout, r.stderr)
			}
		})
	}
}

func TestConvertedAndDumpedModelsCanBePiped(t *testing.T) {
	workspace(t, nil)
	for _, line := range []string{"convert examples/anbncn.zp --to parikh", "solve examples/anbncn.zp --ask finite --dump decoded"} {
		r := invoke(t.Context(), expect(t, exitDone, line).stdout, "solve", "-", "--json")
		if answers := jsonLines(t, r.stdout)["-"].Answers; answers[zpump.Finite].Verdict != zpump.No || answers[zpump.Bounded].Verdict != zpump.Yes {
			t.Errorf("%s, then solve: %s%s", line, r.stdout, r.stderr)
		}
	}
}

func TestNamesCarryNoEscapes(t *testing.T) {
	const name = `"\u{1B}[2J\u{9B}\u{202E}"`
	model := strings.ReplaceAll("kind parikh\ncounters N\nstart N\nfinal N\nN -> N : N / N+1\naccept N > 0\n", "N", name)
	workspace(t, nil)
	for _, line := range []string{
		"solve - --dump", "solve - --json", "solve - \x1b[2J\u009b.zp", "solve - \x1b[2J\u009b.zp --json", "solve - --\x1b[2J",
		"words - --max-length 1", "words - --max-length 1 --json", "draw -", "draw - --format svg", "report -",
		"emit - --ask finite", "emit - --ask finite --format smtlib", "convert - --to zvass",
	} {
		r := invoke(t.Context(), model, strings.Fields(line)...)
		contains(t, r.stdout+r.stderr, "\n")
		if strings.ContainsFunc(r.stdout+r.stderr, func(r rune) bool { return !unicode.IsPrint(r) && r != '\n' && r != '\t' }) {
			t.Errorf("%q prints %q and %q", line, r.stdout, r.stderr)
		}
		if !strings.Contains(line, "\x1b") && r.status != exitDone {
			t.Errorf("%q fails: %s", line, r.stderr)
		}
	}
}

func TestDecodeWritesTheNextRound(t *testing.T) {
	need(t, "cadical")
	workspace(t, nil)
	const model = " examples/balanced.zp "
	expect(t, exitDone, "emit"+model+"--ask factor-universal -o q.cnf")
	for cnf, round := "q.cnf", 0; round < 10; cnf, round = "q.next.cnf", round+1 {
		said, _ := exec.Command("cadical", "-q", cnf).Output() // its verdict is an exit status
		r := invoke(t.Context(), string(said), strings.Fields("decode"+model+cnf+" - --cert c.cert")...)
		if r.status != exitUnknown {
			contains(t, r.stdout, "factor-universal  yes")
			contains(t, expect(t, exitDone, "verify"+model+"c.cert --json").stdout, `"question":"factor-universal","verdict":"yes"`)
			return
		}
		contains(t, r.stderr, "q.next.cnf")
	}
	t.Error("the rounds do not end")
}

func TestFailedCommandKeepsTheOldOutput(t *testing.T) {
	workspace(t, map[string]string{"out/old": "old"})
	expect(t, exitUnknown, "convert examples/anbncn.zp --to zvass --construction polynomial --max-size 8 -o out/old")
	if content, all := must(os.ReadFile("out/old")), must(os.ReadDir("out")); string(content) != "old" || len(all) != 1 {
		t.Errorf("the file holds %q, and its folder %v", content, all)
	}
}

func TestLongJSONListIsWhole(t *testing.T) {
	var words [][]string
	output := expect(t, exitDone, "words --regex (a|b)* --max-length 14 --json").stdout
	if err := json.Unmarshal([]byte(output), &words); err != nil || len(words) != 1<<15-1 {
		t.Errorf("%d words in %d bytes, error %v", len(words), len(output), err)
	}
}

func TestLongEvidenceIsShortened(t *testing.T) {
	var model strings.Builder
	model.WriteString("kind nfa\nstart p\nfinal q\np -> q :")
	for i := range 999 {
		fmt.Fprintf(&model, " letter%d", i)
	}
	workspace(t, map[string]string{"long.zp": model.String()})
	contains(t, expect(t, exitDone, "solve long.zp --ask empty").stdout, " letter33 … (", "more characters; --full prints them)")
	contains(t, expect(t, exitDone, "solve long.zp --ask empty --full").stdout, " letter998\n")
	contains(t, expect(t, exitDone, "report long.zp --ask empty").stdout, "more characters; zpump solve --full prints them)")
}

func TestListedWordsAreAccepted(t *testing.T) {
	for _, pattern := range []string{`[\x00-\x7f],`, `[!-~],a`, `[\t\n"\\é] ,`} {
		listed := invoke(t.Context(), "", "words", "--regex", pattern, "--max-length", "3")
		contains(t, listed.stdout, `","`)
		for word := range strings.Lines(listed.stdout) {
			if r := invoke(t.Context(), "", "accepts", "--regex", pattern, "--", strings.TrimSuffix(word, "\n")); r.stdout != "yes\n" {
				t.Errorf("%s on %q: %s%s", pattern, word, r.stdout, r.stderr)
			}
		}
	}
	contains(t, invoke(t.Context(), "", "accepts", "--regex", `a "b"`, `a "b"`).stdout, "yes")
}

func TestCertificateWithoutClaimsIsNotWritten(t *testing.T) {
	workspace(t, map[string]string{"old.cert": "old"})
	contains(t, expect(t, exitUnknown, "solve examples/anbncn.zp --max-size 8 --route modes --cert old.cert").stderr, "no certificate was written")
	if kept := string(must(os.ReadFile("old.cert"))); kept != "old" {
		t.Errorf("the old certificate became %s", kept)
	}
}

func TestBashCompletion(t *testing.T) {
	need(t, "bash")
	script := expect(t, exitDone, "completion bash").stdout
	for words, want := range map[string]string{
		"so": "solve", "solve f --tim": "--timeout", "solve --ask f": "finite factor-universal", "draw --format ''": "dot svg", "solve exa": "",
	} {
		try := "COMP_WORDS=(zpump " + words + `); COMP_CWORD=$((${#COMP_WORDS[@]}-1)); _zpump; echo -n "${COMPREPLY[*]}"`
		if got, err := exec.Command("bash", "-c", script+try).CombinedOutput(); err != nil || string(got) != want {
			t.Errorf("%q completes to %q (%v), want %q", words, got, err, want)
		}
	}
}
