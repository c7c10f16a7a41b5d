package antlr_test

import (
	"io/fs"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
)

var options = frontend.Options{Format: frontend.ANTLR}

const decorated = `/** A grammar with all that says nothing of its language. */
grammar G;
options { superClass = a.B; language = 'x'; }
tokens { EXTRA, }
channels { NOTES }
@parser::members { String s = "}"; fn f<'a>() {} }
public list[int[] n] returns [int v] throws a.E, F locals [int i] options { k = 1; } @init { i = 0; }
    : items+=item[1] ( options { greedy = false; } : ',' rest=(item<a=b>) { act('}'); } )*? EOF # Many
    ; catch [E e] { } finally { }
item : ID ;
COMMA : ',' ;
ID options { caseInsensitive = true; } : [a-z\];']+ ;
fragment DIGIT : '0'..'9' ;
mode OTHER;
WS : ' ' -> skip, popMode ;
`

func TestReadings(t *testing.T) {
	readtest.Readings(t, options, 3, []readtest.Reading{
		{decorated, "ID | ID COMMA ID"},
		{`grammar g; s : '\'' | '\u0041' '\u{42}' | ;`, "' | A B | ε"},
		{"grammar g; s : 'ID' ID 'x' ; ID : [a-z]+ ; X : 'x' 'x'? ;", "'ID' ID x"},
		{"grammar g; s : 'a' 'b' ; A : 'a' -> pushMode(M) ; fragment B : 'b' ;", "A b"},
		{"grammar g; tokens { T } s : . ; A : 'a' ; W : ' ' -> channel(HIDDEN) ; V : 'v' -> skip | 'w' ; R : 'r' -> type(A) ;", "A | T | V"},
		{"grammar g; s : ~('a' | B) ~EOF? EOF ; A : 'a' ; B : 'b' ; C : 'c' ;", "C | C A | C B | C C"},
		{"grammar g; s : line+ ; line : W (N | EOF) ;", "W | W N | W N W"},
		{"grammar g; s : A ' ' ; W : ' ' -> skip ; A : 'a' ;", "A W", `1:18: "W" is read as a letter, but no lexer rule hands it`},
		{"grammar g; s : D ; fragment D : [0-9] ;", "D", `1:16: "D" is read as a letter, but no lexer rule hands it`},
		{"grammar g; s : D ; fragment D : [0-9] ; E : 'e' -> type(D) ;", "D"},
		{"grammar g; s : A?? B+? ;", "A B | A B B | B | B B | B B B"},
		{"grammar g; s : {a}? A | {b}? B ;", "A | B", "1:16: predicates are ignored"},
		{"grammar g; s : <assoc=right> s P s | A ;", "A | A P A"},
		{"grammar g; a : A ; b : B EOF ; file : a a EOF ;", "A A", `1:20: the start is "file", but "b" too has EOF`},
		{"grammar g; b : B EOF ; file : a a EOF ; a : A ;", "B", `1:24: the start is "b", but "file" too has EOF`, `1:41: …"a"`},
	})
}

func TestLiteralsStandForTokensAsInANTLR(t *testing.T) {
	for rest, letter := range map[string]string{
		": 'k'": "K", ": 'k' {a();}": "K", ": 'k' {p}?": "K", ": 'k' -> popMode, channel(0)": "K",
		": {p}? 'k'": "k", ": 'k' {a();} {b();}": "k", ": 'k' {a();} -> popMode": "k", ": 'k' -> mode(M), channel(0)": "k",
		": ('k')": "k", ": (options {a=b;} : 'k')": "k", ": 'k'<a='>'>": "k", `: '\u006b'`: "k", "options {caseInsensitive=true;} : 'k'": "k",
	} {
		readtest.Readings(t, options, 1, []readtest.Reading{{"grammar g; s : 'k' ; K " + rest + " ;", letter}})
	}
	readtest.Readings(t, options, 2, []readtest.Reading{
		{`grammar g; s : 'k' '\u006b' ;`, `k '\u006b'`},
		{"grammar g; tokens { K } s : 'k' ; K : 'k' ;", "K"},
		{"grammar g; s : 'k' ; K : 'k' ; L : 'k' ;", "K", `1:16: the lexer rules "K" and "L" are both "'k'"`},
	})
}

func TestTokensThatReachTheParser(t *testing.T) {
	readtest.Readings(t, options, 1, []readtest.Reading{
		{"grammar g; s : . ; H : 'h' -> skip ; A : 'a' -> type(H) ;", "H"},
		{"grammar g; s : . ; H : 'h' -> skip ; A : 'a' -> type(H), channel(2) ; B : 'b' -> skip, type(B) ;", "B"},
		{"grammar g; tokens { H } s : . ; H : 'h' -> skip ; B : 'b' ;", "B"},
		{"grammar g; s : ~H ; H : 'h' -> skip ; B : 'b' ;", "B"},
		{"grammar g; s : 'H' ; H : 'h' -> skip ;", "H"},
		{"grammar g; s : H ; H : 'h' -> skip ; B : 'b' { setType(H); } ;", "H"},
		{"grammar g; s : H | I ; H : 'h' -> channel(C) ; I : 'i' -> channel(C) ;", "H | I", `1:16: "H" is read as a letter, but the lexer puts it on the channel "C"`},
		{"grammar g; s : WROD | WROD ; WORD : 'w' ;", "WROD", `1:16: no lexer rule defines the token "WROD"; did you mean "WORD"?`},
	})
	if m := readtest.Parse(t, "grammar g; s : ~'k' ; A : 'a' ;", options); len(m.Alphabet) != 2 {
		t.Errorf("the alphabet is %v", m.Alphabet)
	}
}

func TestCodeAndNames(t *testing.T) {
	readtest.Readings(t, options, 3, []readtest.Reading{
		{"grammar g; s : A { \"\n} B {\" } C ;", "A C"},
		{"grammar g; s : A { # isn't\n} B ;", "A B"},
		{"grammar g; s : A { ` } B { ` } ;", "A B"},
		{"grammar g; s : t[a // b] B<fail={x > y}, c='>'> ; t[int[] n] : A·a ;", "A·a B"},
		{"grammar g; s : private public ; private returns [int n] : A ; public options {k=1;} : B ;", "A B"},
	})
}

func withFiles(files map[string]string) frontend.Options {
	return frontend.Options{Format: frontend.ANTLR, ReadFile: func(path string) ([]byte, error) {
		if text, ok := files[path]; ok {
			return []byte(text), nil
		}
		return nil, fs.ErrNotExist
	}}
}

func TestOtherFiles(t *testing.T) {
	o := withFiles(map[string]string{
		"L.g4":      "\uFEFFlexer grammar L; import Marks; WORD : [a-z]+ ; PLUS : 'plus' ;",
		"Marks.g4":  "lexer grammar Marks; import L; PLUS : '+' ; STAR : '*' ;",
		"Base.g4":   "parser grammar Base; pair : item item ; item : BASE ;",
		"Whole.g4":  "grammar Whole; unused : X ; X : 'x' ;",
		"Mixed.g4":  "grammar Mixed; t : 'y' 'X' 'x' ; X : 'x' ;",
		"Modes.g4":  "lexer grammar Modes; A : 'a' ; mode M; B : 'a' ;",
		"Uses.g4":   "parser grammar Uses;\n\nuse : {p}? GAP ;",
		"Broken.g4": "parser grammar Broken;\nitem : ( ;",
	})
	readtest.Readings(t, o, 3, []readtest.Reading{
		{"parser grammar P; options { tokenVocab = L; } s : '*' STAR 'plus' | '+' ;", "+ | STAR STAR PLUS", `1:69: no lexer rule is an alias of "'+'"`},
		{"parser grammar P; options { tokenVocab = L; } s : ~WORD ;", "PLUS | STAR"},
		{"parser grammar P; options { tokenVocab = Whole; } s : 'x' ;", "X"},
		{"parser grammar P; options { tokenVocab = Mixed; } s : ~'y' ;", "'X' | X"},
		{"parser grammar P; options { tokenVocab = Modes; } s : 'a' ;", "A", `1:55: the lexer rules "A" and "B" are both`},
		{"grammar P; import Marks; s : . ; fragment STAR : '*' ;", "PLUS | WORD"},
		{"grammar P; import Uses; s : use ; GAP : ' ' -> skip ;", "GAP", `3:12: "GAP" is read as a letter`, "3:7: predicates are ignored"},
		{"grammar P; import B = Base; s : pair ; item : OWN ;", "OWN OWN"},
		{"parser grammar P; options { tokenVocab = Gone; } s : A ;", "A"},
		{"parser grammar P; options { tokenVocab = Gone; } s : '+' ;", "+", `0:0: "Gone.g4" must be in the grammar's folder`},
	})
	readtest.Errors(t, o, []readtest.Message{
		{"grammar P; import Gone; s : t ;", `1:29: there is no rule "t"; "Gone.g4" must be in the grammar's folder`},
		{"grammar P; import Broken; s : item ;", `2:8: this "(" has no closing ")"`},
	})
}

func TestErrors(t *testing.T) {
	readtest.Errors(t, options, []readtest.Message{
		{"s : A ;", `1:1: expected "grammar NAME;"`},
		{"lexer grammar L; A : 'a' ;", "1:1: a lexer grammar has no parser rules"},
		{"grammar g; A : 'a' ;", "0:0: the grammar has no parser rules"},
		{"grammar g;\ns : A\nt : B ;", `3:1: the rule before "t" has no ";"`},
		{"grammar g;\ns : A ;\nA : 'a'\nB : 'b' ;", `4:3: expected ";" at the end of the lexer rule`},
		{"grammar g;\ns : A ;\ns : B ;", `3:1: a second rule "s"; the first is on line 2`},
		{"grammar g; s : 'a'..'z' ;", "1:19: a range of characters belongs in a lexer rule"},
		{"grammar g; s : [a-z] ;", "1:16: a set of characters belongs in a lexer rule"},
		{"grammar g; s : * A ;", `1:16: the operator "*" has nothing before it`},
		{"grammar g; s : ~(A B) ;", "1:16: a difference is read only between sets"},
		{"grammar g; s : A<a ;", `1:20: expected an option or ">"`},
		{"grammar g; s : A { \" ;", `1:18: this "{" has no closing "}"`},
		{"grammar g; s : A ; A : " + strings.Repeat("(", 1001), "…more than 1000 levels of nesting"},
		{"grammar g; s : A" + strings.Repeat("?", 4_000_001), "…more than 4000000 symbols in the grammar (raise the limit with --max-size)"},
		{"parser grammar g; s : t ;", `1:23: there is no rule "t"; if another grammar imports this one`},
	})
	readtest.Errors(t, frontend.Options{Format: frontend.ANTLR, Start: "lists"}, []readtest.Message{
		{decorated, `0:0: there is no rule "lists" to start with; did you mean "list"?`},
	})
}

func FuzzANTLR(f *testing.F) {
	readtest.Fuzz(f, frontend.ANTLR, decorated, "parser grammar p; import q; s : (~A | . | 'x' EOF)+ s? {p}? ;",
		"grammar g; @lexer::members {x} s : {p}? 'a'<a=b> t[1] # L ; t : B ; A : 'a' -> type(B), channel(C) ; mode M; B : [b] {p}? ;")
}
