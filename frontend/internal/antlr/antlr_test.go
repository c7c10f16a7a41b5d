package antlr_test

import (
	"io/fs"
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
		"Broken.g4": "parser grammar Broken;\nitem : ( ;",
	})
	readtest.Readings(t, o, 3, []readtest.Reading{
		{"parser grammar P; options { tokenVocab = L; } s : '*' STAR 'plus' | '+' ;", "+ | STAR STAR PLUS", `1:69: no lexer rule is an alias of "'+'"`},
		{"parser grammar P; options { tokenVocab = L; } s : ~WORD ;", "PLUS | STAR"},
		{"parser grammar P; options { tokenVocab = Whole; } s : 'x' ;", "X"},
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
		{"parser grammar g; s : t ;", `1:23: there is no rule "t"; if another grammar imports this one`},
	})
	readtest.Errors(t, frontend.Options{Format: frontend.ANTLR, Start: "lists"}, []readtest.Message{
		{decorated, `0:0: there is no rule "lists" to start with; did you mean "list"?`},
	})
}

func FuzzANTLR(f *testing.F) {
	readtest.Fuzz(f, frontend.ANTLR, decorated, "parser grammar p; import q; s : (~A | . | 'x' EOF)+ s? {p}? ;")
}
