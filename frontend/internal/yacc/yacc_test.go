package yacc_test

import (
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
		{"/* open", `1:1: this comment has no closing "*/"`},
	})
}

func FuzzYacc(f *testing.F) {
	readtest.Fuzz(f, frontend.Yacc, bison, "%token E 0\n%%\ns : s E '\\n' = {} | %prec E")
}
