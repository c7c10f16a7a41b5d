package yacc_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
)

var options = frontend.Options{Format: frontend.Yacc}

const bison = `%{
#define OPEN { /* %} */
char *s = "%}";
%}
%code requires { struct p { int x; }; }
%define api.value.type {std::pair<int, int>}
%name-prefix="" %expect 0
%union { int n; }
%token <std::vector<a->b>> NUM 300 _("number"), UNUSED
%destructor { free($$); } <*> NUM
%type <n> sum term
%start sum
%%
term[t] : "number"[n] { $$ = '}'; /* } */ } | '(' sum ')' { puts("{"); } // }
sum : sum '+' <n>{ mid(); }[m] term %dprec 1 %merge <pick>
    ; | term
    | error ';' ;
%token LATE ;
%%
int main(void) { return '; }
`

func TestReadings(t *testing.T) {
	readtest.Readings(t, options, 3, []readtest.Reading{
		{bison, "( NUM ) | NUM | NUM + NUM"},
		{"s : 'a' s 'b' | %empty", "a b | ε"},
		{"%%\ns : | s.1 ; s.1 : '\\101' '\\x42' '\\''", "A B ' | ε"},
		{"%left '+' PLUS\n%right UMINUS\n%%\ns : s PLUS s | '-' s %prec UMINUS | '1'", "- - 1 | - 1 | 1 | 1 PLUS 1", "4:5: precedence settles a conflict"},
		{"%%\ns : %?{ ok } 'a'", "a", "2:5: predicates are ignored"},
		{"%token a\n%%\ns : a 'a' | '+' \"+\" | \"==\"", `'+' "+" | == | a 'a'`},
		{"%token '+' \"plus\"\n%%\ns : '+' \"plus\"", "+ +"},
		{"%left A \"a\"\n%%\ns : A \"a\"", "A a"},
		{"%token END 0 \"end\" W\n%%\ns : l | s l ; l : W ';' | W \"end\"", "W | W ; | W ; W"},
		{"%%\ns : error", ""},
		{"%%\ns : NUM ID", "NUM ID", `2:5: "NUM" has no rule and no %token`},
		{"%start t s\n%%\ns : 's' ; t : 't'", "t", "1:10: of several start symbols", `3:1: "s" is never reached`},
		{"%%\ns : 's' ; t : missing", "s", `2:11: the start is the first rule, "s", which does not use "t"`},
	})
	readtest.Readings(t, frontend.Options{Format: frontend.Yacc, Start: "term"}, 3, []readtest.Reading{{bison, "( NUM ) | NUM"}})
}

func TestSymbolsAsBisonHasThem(t *testing.T) {
	readtest.Readings(t, options, 3, []readtest.Reading{
		{`%token P "p" Q "p" %% s : "p" Q`, "P Q"},
		{`%token P "p" P "q" %% s : "p" "q"`, "P q"},
		{`%token P 0389 "p" Q 0x1F0 "q" %% s : "p" "q"`, "P Q"},
		{`%token P "p" %% s : "p" "\160"`, "P p"},
		{`%% s : "p" "\160"`, `p "\160"`},
		{`%% s : 'p' '\160' '\x00000070'`, "p p p"},
		{`%token P "" %% s : ""`, "P"},
		{`%token error "e" %% s : "e"`, "e"},
		{`%% s : 'a' '\0' | 'b' '\0' 'c'`, "a"},
		{`%token Z 00 %% s : 'a' Z | Z 'b'`, "a"},
		{`%token Z 0x0 YYEOF %% s : YYEOF Z`, "YYEOF"},
		{`%token YYEOF "end" %% s : 'a' "end" | YYEOF 'b'`, "a"},
		{`%nterm N %% s : 'a' | N 'b'`, "a", `1:23: "N" has no rule, so it derives nothing`},
		{`%% s : weak | 'a' %prec weak`, "a | weak"},
		{"%start s s %% s : 'a', 'b'\n#line 40 \"t.y\"\n| 'c'", "a b | c"},
		{"%% s : 'a' | skipped ';' ; skipped : error rest ; rest : 'r'", "a"},
	})
}

func TestCodeEndsWhereItDoesForBison(t *testing.T) {
	for _, code := range []string{
		"{ ` }", `{ \}`, "{ // \\\n } 'x' {\n}", "{ // \\ \n }\n}", "{ /\\\n* } *\\\n/ }", "{ \"\\\n}\" }",
		"{ <% } }", "{ { %> }", "{ a <<% }", "{ /*/ } */ }", `{ '\'' "\\" }`, "{ f::<'a>() \n}",
	} {
		readtest.Readings(t, options, 3, []readtest.Reading{{"%%\ns : 'a' " + code + " 'b' { ` }", "a b"}})
	}
	readtest.Readings(t, options, 3, []readtest.Reading{{"%{ %{ { %}\n%%\ns : 'a'", "a"}})
}

func TestAliases(t *testing.T) {
	m := readtest.Parse(t, `%token IF "if" ELSE "else" Z 0 "end" x %% s : IF '\n' "==" 'x' x "end" | error '!'`, options)
	if want := map[string]string{`"if"`: "IF", `"else"`: "ELSE", `'\n'`: "\n", `"=="`: "=="}; !maps.Equal(m.Remarks.Aliases, want) {
		t.Errorf("the aliases are %q", m.Remarks.Aliases)
	}
}

func TestDeclaredTokensAreLetters(t *testing.T) {
	if m := readtest.Parse(t, bison, options); len(m.Alphabet) != len([]string{"NUM", "(", ")", "+", "UNUSED", "LATE"}) {
		t.Errorf("the alphabet is %v", m.Alphabet)
	}
}

func TestErrors(t *testing.T) {
	readtest.Errors(t, options, []readtest.Message{
		{"%token A\n", `1:9: expected a declaration, or "%%" before the rules, found the end of the file`},
		{"%%\n", "0:0: the grammar has no rules"},
		{"%%\nexpr : term ; terms : 'x'", `2:8: there is no rule "term"; did you mean "terms"?`},
		{"%start t\n%%\ns : 'x'", `1:8: there is no rule "t" to start with`},
		{"%token s\n%%\ns : 'x'", `3:1: "s" is declared as a token`},
		{"%%\ns : 'x' { if (a) { }", `2:9: this "{" has no closing "}"`},
		{"%%\ns : 'x", "2:5: this string has no closing quote"},
		{"%%\ns : 'x'*", `2:8: expected a name, a character in quotes or an action, found "*"`},
		{"%%\ns : ''", "2:5: a token cannot be empty"},
		{"%%\n#if A\ns : 'x'", "2:1: expected the name of a rule"},
		{"%%\ns : 'x'\n#if A", "3:1: this line is for a preprocessor"},
		{"%%\ns : error ; error : 'e'", `2:13: "error" is yacc's own token`},
		{"%%\ns : %? 'a'", `2:8: expected "{" after "%?"`},
		{"%{ /* %}", `1:4: this comment has no closing "*/"`},
		{"%%\ns : " + strings.Repeat("{", 1001), "2:1005: more than 1000 levels of nesting"},
		{"%token A " + strings.Repeat("1", 10_001), "1:10: more than 10000 digits"},
		{"%%\ns :" + strings.Repeat(" A\n", 4_000_000), "…more than 4000000 symbols in the grammar (raise the limit with --max-size)"},
		{"/* open", `1:1: this comment has no closing "*/"`},
	})
}

func FuzzYacc(f *testing.F) {
	readtest.Fuzz(f, frontend.Yacc, bison, "%token E 0\n%%\ns : s E '\\n' = {} | %prec E",
		"%left '+'\n%nterm n\n%start s t\n%%\ns : s '+' {} s %?{ p } | error t { YYERROR; } | n ; t : | t t")
}
