package main

import (
	"regexp"
	"strings"
	"testing"
)

const (
	oneCounter = "kind rbca\ncounters x\nstart p\nfinal p\np -> p : a / inc x\np -> p : b / dec x\n"
	shifts     = "kind nfa\nstart p\nfinal p\np -> p : day\np -> p : night\np -> p : off\n"
	drawnPDA   = `<structure><type>pda</type><automaton><state id="0" name="p"><initial/><final/></state>
<transition><from>0</from><to>0</to><read>a</read><pop/><push>A</push></transition></automaton></structure>`
)

// saying is a command line whose arguments are parted by two blanks or, if it has no such, by one. What it prints
// must match want, and must not match not.
type saying struct {
	line      string
	status    exitStatus
	want, not string
}

func checkSayings(t *testing.T, cases []saying) {
	t.Helper()
	for _, c := range cases {
		args := strings.Fields(c.line)
		if strings.Contains(c.line, "  ") {
			args = strings.Split(c.line, "  ")
		}
		r := invoke(t.Context(), "", args...)
		matches := func(pattern string) bool {
			return regexp.MustCompile("(?m)" + pattern).MatchString(r.stdout + r.stderr)
		}
		if r.status != c.status || !matches(c.want) || c.not != "" && matches(c.not) {
			t.Errorf("zpump %s: %v\n%s%swant %v, with /%s/ and without /%s/", c.line, r.status, r.stdout, r.stderr, c.status, c.want, c.not)
		}
	}
}

func TestCommandsNameTheBoundWhereItMayDecide(t *testing.T) {
	workspace(t, map[string]string{"x.zp": oneCounter, "dyck.cfg": "S -> aSbS | ε", "ab.cfg": "S -> aSb | ε"})
	checkSayings(t, []saying{
		{"accepts x.zp abab", 0, "^no\nnote: only the bound of 1 reversal rules the word out, and a bound of 3 allows it", ""},
		{"accepts x.zp (ab)^1000", 0, "^no\nnote: runs in which a counter makes more than 1 reversal", ""},
		{"accepts x.zp abba", 0, "^no", "reversal"},
		{"accepts x.zp aabb", 0, "^yes", "reversal"},
		{"accepts examples/anbncn.zp abcabc", 0, "^no", "reversal"},
		{"words x.zp --max-length 4", 0, "note: .* 1 reversal", ""},
		{"count x.zp --max-length 4", 0, "note: .* 1 reversal", ""},
		{"measure x.zp --ask degree", 0, "note: .* 1 reversal", ""},
		{"measure x.zp --ask degree --json", 0, `"caveats":\[\{"cause":"reversals"`, ""},
		{"measure examples/anbncn.zp", 0, "degree", "reversal"},
		{"convert x.zp --to zvass", 0, "note: .* 1 reversal", ""},
		{"emit x.zp --ask bounded", 0, "note: .* 1 reversal", ""},
		{"solve x.zp --ask bounded --cert x.cert", 0, "yes .* 1 reversal", "note"},
		{"verify x.zp x.cert", 0, "note: .* 1 reversal", ""},
		{"report x.zp", 0, "note: .* 1 reversal", ""},
		{"solve x.zp --ask empty,finite", 0, "finite +no", "reversal"},
		{"solve x.zp dyck.cfg --ask bounded", 0, "^x.zp +yes +may rest on reversals", "cfg.*rest"},
		{"compare dyck.cfg x.zp", 0, "^subset +no .*in x.zp, only the bound of 1 reversal", ""},
		{"compare ab.cfg x.zp", 0, "^superset +yes .*in x.zp, runs in which", "^subset.*reversal"},
		{"compare dyck.cfg x.zp ab.cfg", 0, "^x.zp .*may rest on reversals", "^ab.cfg.*rest"},
	})
}

func TestCommandsNameRestrictionsAndVariables(t *testing.T) {
	workspace(t, map[string]string{
		"loop.cfg":  "S -> aS | b",
		"same.smt2": `(declare-const x String)(declare-const y String)(assert (= x y))`,
		"two.smt2":  `(declare-const x String)(declare-const y String)(assert (str.in_re x (re.opt (str.to_re "a"))))(assert (str.in_re y (re.opt (str.to_re "a"))))`,
	})
	checkSayings(t, []saying{
		{"accepts loop.cfg ab --avoiding ab", 0, "^no\nnote: the model has the word, and the restrictions rule it out", ""},
		{"accepts loop.cfg ba --avoiding ba", 0, "^no", "note"},
		{"count loop.cfg --max-length 3 --total --matching a*", 0, "^0\n.*note: .*restrictions", ""},
		{"solve loop.cfg loop.cfg --ask finite --where length<3", 0, "yes +may rest on restrictions", ""},
		{"compare loop.cfg loop.cfg loop.cfg --where length<3", 0, "may rest on restrictions", ""},
		{"draw loop.cfg --matching b|ab", 0, "restrictions", ""},
		{"count two.smt2 --max-length 2 --total", 0, "^3\n.*note: .*variables in a row", ""},
		{"count same.smt2 --max-length 0", 0, "note: variables that must be equal", "in a row"},
		{"solve two.smt2 --ask finite --alphabet {b,c}", 0, "note: only values over the given alphabet", ""},
		{"solve two.smt2 --ask empty", 0, "check-sat: sat", "note"},
	})
}

func TestPicturesAndSummariesShowWhatWasDrawn(t *testing.T) {
	workspace(t, map[string]string{"one.jff": drawnPDA, "two.mata": "@NFA-explicit\n%Initial p q\n%Final q\np a q\n", "class.zp": "kind nfa\nstart p\nfinal p\np -> p : [a-z] b c\n",
		"push.zp": "kind pda\nstart p\nfinal p\np -> p : a / push A\n"})
	checkSayings(t, []saying{
		{"solve one.jff --ask empty", 0, "pda, 1 state, 1 transition, accepting by final state", ""},
		{"solve two.mata --ask empty", 0, "nfa, 2 states, 1 transition$", ""},
		{"solve class.zp --ask empty", 0, "nfa, 1 state, 1 transition$", ""},
		{"draw one.jff --plain", 0, "label=<p>.*peripheries=2", "label=<(done|start)>"},
		{"draw one.jff --matching aa", 0, "witness run", "n0_1"},
		{"accepts one.jff a", 0, "note: the machine accepts by final state", ""},
		{"accepts push.zp a --accept final", 0, "warning: --accept is ignored", ""},
	})
}

func TestTextsHaveOneReadingForBothSides(t *testing.T) {
	workspace(t, map[string]string{
		"two.zp": "kind cfg\nalphabet a b\nstart S\nS -> a b\n", "wide.zp": "kind cfg\nalphabet a b ab\nstart S\nS -> a b\n",
		"one.zp": "kind cfg\nalphabet a b ab\nstart S\nS -> ab\n", "shifts.zp": shifts,
		"key.cfg": "S -> 0S | 1S | 1", "class/a.txt": "Σ*1", "class/b.re": "(0+1)*1", "class/c.txt": "0*1(0*1)* + ∅", "none/.hidden": "",
		"rules.cfg": "S -> A | B\nA -> a\nB -> a | b", "end.zp": "kind cfg\nalphabet a b \" \" end\nstart S\nS -> a \" \" b\n", "final.jff": drawnPDA, "key.ebnf": `S ::= ("0" | "1")* "1"`,
	})
	checkSayings(t, []saying{
		{"compare two.zp wide.zp --matching ab", 0, "^equal +yes", ""},
		{"compare two.zp one.zp --avoiding ab", 0, "^equal +no", ""},
		{"compare  shifts.zp  --regex  (day | night | off)*", 0, "^equal +yes", "warning"},
		{"compare --regex .* shifts.zp", 0, "^equal +yes", "warning"},
		{"compare shifts.zp --regex (day|nigth|off)*", 0, `^superset +no(?s).*did you mean "night"`, ""},
		{"compare key.cfg class", 0, "3 equal", "warning"},
		{"compare --regex Σ*1 key.cfg --notation textbook", 0, "^equal +yes", "warning"},
		{"compare --regex Σ* --regex (0*1*)* --notation textbook", 0, "^equal +yes", "warning"},
		{"compare --regex ab+ba --regex ab|ba", 0, "warning: .*union of textbooks", ""},
		{"compare --regex a+b --regex aa*b", 0, "^equal +yes", "warning"},
		{"compare key.ebnf --regex (0+1)*1 --notation textbook", 0, "key.ebnf: warning: --notation textbook also", ""},
		{"compare --regex a --regex a* --require superset --require subset", exitDifferent, "^subset +yes", ""},
		{"compare --regex a --regex a* --left-where length", exitBadInput, "--left-where:1", ""},
		{"compare shifts.zp --regex [dno]* --rename day=d,night=n,off=o", 0, "^equal +yes", ""},
		{"compare final.jff final.jff final.jff", 0, "may rest on acceptance", ""},
		{"compare  --regex  (day | x | off)*  shifts.zp  --rename  x=night", 0, "^equal +yes", ""},
		{"compare --regex Σ*b key.cfg --notation textbook --rename b=1", 0, "^equal +yes", "warning"},
		{"compare  end.zp  --regex  a bd?", 0, "^subset +yes", ""},
		{"compare key.cfg none", exitBadInput, "no file to compare", ""},
		{"compare rules.cfg rules.cfg --start A --start B", 0, "^subset +yes.*\nsuperset +no", "warning"},
		{"solve rules.cfg --start A --start B", 0, "warning: --start A is ignored", ""},
		{"compare final.jff final.jff --accept final --accept empty-stack", 0, "by final state\n.*by empty stack\nequal +no", ""},
		{"compare --regex a* --regex a{2,} --left-where length>1", 0, "restricted\n.*transitions\nequal +yes", ""},
		{"compare --regex a+ --regex a* --right-matching .+", 0, "^equal +yes", ""},
		{"compare --regex a* --regex a+ --left-avoiding ()", 0, "^equal +yes", ""},
		{"compare --regex (ab)* --regex (ba)* --rename a=b --rename b=a", 0, "^equal +yes", "restricted"},
		{"compare --regex [a-c]x --regex [ab]x|dx --rename c=d", 0, "^equal +yes", ""},
		{"compare shifts.zp --regex (day|off)* --rename night=day", 0, "^equal +yes", ""},
		{"compare shifts.zp shifts.zp --rename nigth=day", exitBadInput, `no letter "nigth" to rename; did you mean "night"`, ""},
		{"compare shifts.zp shifts.zp --rename night", exitUsage, "OLD=NEW", ""},
	})
}

func TestRestrictionsReadNamesInBrackets(t *testing.T) {
	workspace(t, map[string]string{"shifts.zp": shifts, "line.abnf": `line = "ab" CRLF`})
	checkSayings(t, []saying{
		{"count  shifts.zp  --matching  [^off]* off  --max-length  4  --total", 0, "^15$", "warning"},
		{"count  shifts.zp  --where  count([day night]) = 2  --max-length  3  --total", 0, "^16$", "warning"},
		{"count shifts.zp --where count([xy])=0 --max-length 1", 0, "warning: this class of characters has no letter", ""},
		{"measure shifts.zp --ask max=count([xy])", 0, "warning: this class of characters has no letter", ""},
		{"solve line.abnf --matching .*ab.* --ask empty", 0, `warning: .*line break.*\(\?s\)`, ""},
		{"solve line.abnf --matching (?s).*ab.* --ask empty", 0, "^empty +no", "warning"},
	})
}

func TestPrintedWordsReadBack(t *testing.T) {
	workspace(t, map[string]string{"quote.cfg": `S -> "@" | '"' "a"`})
	checkSayings(t, []saying{
		{`accepts quote.cfg "@"`, 0, "^yes", ""},
		{`accepts --regex . "@"`, 0, "^yes", ""},
		{`accepts --regex "[^"]*" "@"`, 0, "^yes", ""},
		{"accepts --regex .{5} --spaced a^5", 0, "^yes", ""},
		{"accepts --regex .{5} a^5", 0, "^no\nwarning: .*--spaced the answer is yes", ""},
		{"accepts --regex (..)* ε", 0, "^yes", ""},
		{"solve --regex 2{9}|\\^{20} --ask empty", 0, `word: 2 2\^8$`, ""},
		{"solve  --regex  (ab)*  --ask  all-powers=(a b)^2", 0, `\^2 +yes`, ""},
		{`solve  --regex  (a,)*  --ask  all-powers=a ",",finite`, 0, `"," +yes(?s).*finite +no`, ""},
		{"solve  --regex  (ab)*  --ask  all-powers=W2 where W1 = a b, W2 = W1^2", 0, `\^2 +yes`, ""},
		{"solve  --regex  (ab)*.  --ask  all-powers=a b", 0, "warning: the blank is a letter", ""},
	})
}

func TestRequireDoesNotPassOnAnIgnoredDifference(t *testing.T) {
	workspace(t, map[string]string{
		"left.y": "%left '<'\n%%\ne : e '<' e | 'n' ;", "none.y": "%nonassoc '<'\n%%\ne : e '<' e | 'n' ;", "same.y": "%left '<' // as before\n%%\ne: e '<' e\n | 'n';",
		"list.y": "%%\ne : e '<' 'n' | 'n' ;", "tail.y": "%left '<'\n%%\ne : 'n' '<' e | 'n' ;",
		"A.g4": "grammar A; s : N+ EOF ; N : [0-9]+ ;", "B.g4": "grammar B; s : N+ EOF ; N : [1-9]+ ;", "C.g4": "grammar C; s : N* N EOF ; N:[0-9]+;",
		"D.g4": "grammar D; s : M+ EOF ; M : [0-9]+ ;", "E.g4": "grammar E; s : {ok()}? N+ EOF ; N : [0-9]+ ;", "tokens.zp": "kind cfg\nstart s\ns -> N | N s\n",
	})
	checkSayings(t, []saying{
		{"compare left.y none.y --require equal", exitUnknown, "^equal +yes(?s).*may differ from that of left.y by conflicts and precedence.*--rules-only", ""},
		{"compare left.y none.y --require subset --allow-unknown", exitUnknown, "--rules-only", ""},
		{"compare left.y none.y --require equal --rules-only", 0, "warning: its parser may differ", ""},
		{"compare left.y none.y --json", 0, `"ignored":\["conflicts and precedence"\]`, ""},
		{"compare left.y same.y --require equal", 0, "^equal +yes", "may differ"},
		{"compare list.y left.y --require equal", exitUnknown, "conflict", ""},
		{"compare list.y tail.y --require equal", 0, "^equal +yes", "warning"},
		{"compare A.g4 B.g4 C.g4 --require equal", exitUnknown, "^B.g4 .*may differ by lexer rules", "C.g4.*lexer"},
		{"compare A.g4 C.g4 --require equal", 0, "^equal +yes", "lexer"},
		{"compare A.g4 D.g4 --require equal --rename N=M", 0, "^equal +yes", "lexer"},
		{"compare A.g4 D.g4 --require equal", exitDifferent, "^equal +no", ""},
		{"compare A.g4 E.g4 --require equal", exitUnknown, "by predicates", ""},
		{"compare A.g4 tokens.zp --require equal", 0, "^equal +yes", ""},
		{"solve A.g4 --ask empty", 0, "note: .*lexer", ""},
		{"accepts A.g4 N", 0, "note: .*lexer", ""},
	})
}
