package antlr_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/zpump/zpump/frontend/internal/readtest"
	"github.com/zpump/zpump/ir"
)

func TestAliases(t *testing.T) {
	m := readtest.Parse(t, `grammar g; s : IF '\n' 'ID' ID ; IF : 'if' ; DO : 'do' ; ID : [a-z]+ ; W : ' ' -> skip ;`, options)
	if want := map[string]string{"'if'": "IF", "'do'": "DO", `'\n'`: "\n"}; !maps.Equal(m.Remarks.Aliases, want) {
		t.Errorf("the aliases are %q", m.Remarks.Aliases)
	}
}

func TestWhatTheLexerDependsOn(t *testing.T) {
	const (
		lexer = "K : 'k' ; N : D+ ; fragment D : [0-9] ;"
		head  = "grammar g; s : N ; "
	)
	o := withFiles(map[string]string{
		"L.g4":     "lexer grammar L; " + lexer,
		"Rest.g4":  "lexer grammar Rest; K : 'hidden' ; N : D+ ; fragment D : [0-9] ;",
		"Modes.g4": "lexer grammar Modes; K : 'k' ; mode M; N : D+ ; fragment D : [0-9] ;",
		"Super.g4": "lexer grammar Super; options { superClass = Base; } " + lexer,
	})
	readtest.Alike(t, o, ir.Lexer, [][]string{
		{
			head + lexer,
			"grammar other; @header { package p; } @members { int n; } fragment D:[0-9];\nK:'k'; t : 'k' | N t ; N : D /* many */ + ;",
			"parser grammar g; options { tokenVocab = L; } s : K ;",
			"grammar g; import Rest; s : N ; K : 'k' ;",
		},
		{"grammar g; s : '(' N ')' ; " + lexer, "grammar g; s : t ; u : ')' ; t : '(' N u ; " + lexer},
		{"grammar g; s : '(' N ; " + lexer},
		{head + "N : D+ ; K : 'k' ; fragment D : [0-9] ;"},
		{head + "K : 'k' ; N : D+ ; fragment D : [1-9] ;"},
		{head + "K : 'k' ; N : D+ ; D : [0-9] ;"},
		{head + "K : 'k' -> skip ; N : D+ ; fragment D : [0-9] ;"},
		{head + "K : 'k' {p}? ; N : D+ ; fragment D : [0-9] ;"},
		{"grammar g; @lexer::members { int n; } s : N ; " + lexer},
		{"grammar g; options { caseInsensitive = true; } s : N ; " + lexer},
		{"grammar g; options { caseInsensitive = true; } s : 'a' 'A' ;"},
		{"grammar g; options { caseInsensitive = true; } s : 'A' 'a' ;"},
		{"parser grammar g; options { tokenVocab = Modes; } s : K ;"},
		{"parser grammar g; options { tokenVocab = Super; } s : K ;"},
		{"parser grammar g; options { tokenVocab = Gone; } s : K EOF ;", "parser grammar h; options { tokenVocab = Gone; } t : N ;"},
		{"parser grammar g; options { tokenVocab = Lost; } s : K ;"},
		{"grammar g; import Gone; s : N ; " + lexer},
	})
	if text := readtest.Ignored(t, head+lexer, o, ir.Lexer); !slices.Contains(text, "N") || slices.Contains(text, "+") {
		t.Errorf("names must be tokens of their own, and operators must not: %q", text)
	}
}

func TestWhatPredicatesDependOn(t *testing.T) {
	readtest.Alike(t, options, ir.Predicates, [][]string{
		{"grammar g; s : t ; t : {n > 1}? A ;", "grammar h; s:t # L ;\nt : { n>1 /* many */ }? 'a' ; unused : B ; A : 'a' ;"},
		{"grammar g; s : t ; t : {n > 2}? A ;"},
		{"grammar g; s : t | A ; t : {n > 1}? A ;"},
		{"grammar g; s : {n++;} t ; t : {n > 1}? A ;"},
		{"grammar g; s : t[2] ; t[int n] : {n > 1}? A ;"},
		{"grammar g; @members { int n = 2; } s : t ; t : {n > 1}? A ;"},
		{"grammar g; options { superClass = B; } s : t ; t : {n > 1}? A ;"},
	})
}

func TestNothingIsIgnored(t *testing.T) {
	for _, src := range []string{
		"grammar g; s : <assoc=right> s P s | A .*? { act(); } ; unused : {p}? A ;",
		"parser grammar g; s : 'a' ;",
	} {
		if ignored := readtest.Parse(t, src, options).Remarks.Ignored; ignored != nil {
			t.Errorf("%s: ignores %q", src, ignored)
		}
	}
}
