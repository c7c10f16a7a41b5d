package zpump

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// splitGrammar loads an ANTLR parser grammar whose lexer is a file beside it.
func splitGrammar(t *testing.T, options LoadOptions) *Model {
	t.Helper()
	folder := t.TempDir()
	for name, text := range map[string]string{
		"L.g4": "lexer grammar L;\nCOMMA : ',' ;\nID : [a-z]+ ;",
		"P.g4": "parser grammar P;\noptions { tokenVocab = L; }\nlist : item (',' item)* EOF ;\nitem : ID | ~ID ID? ;",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	m, err := Load(t.Context(), filepath.Join(folder, "P.g4"), options)
	if err != nil || m.Warnings() != nil {
		t.Fatal(m, err)
	}
	return m
}

func TestEvidenceShowsNoHelpers(t *testing.T) {
	m := splitGrammar(t, LoadOptions{})
	if got, want := m.String(), "cfg, 2 nonterminals, 3 productions"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	result := mustSolve(t, m, Options{})
	run := result.Answer(Empty).Run
	if len(run) != 2 || run[0].Rule != "list -> item (',' item)* EOF" || run[0].Line != 3 || run[1].Line != 4 {
		t.Errorf("the run is %v", run)
	}
	if pumps := result.Answer(Finite).Pumps; len(pumps) != 1 || pumps[0].At != "list" || !slices.Contains(pumps[0].Lines, 3) {
		t.Errorf("the pumps are %v", pumps)
	}
	var picture strings.Builder
	if err := m.Draw(t.Context(), &picture, DrawOptions{Marks: result}); err != nil {
		t.Fatal(err)
	}
	if dot := picture.String(); strings.Count(dot, "item)* EOF") != 1 || strings.Contains(dot, "Class") || strings.Contains(dot, "list_") {
		t.Errorf("the picture is\n%s", dot)
	}
}

func TestStartOption(t *testing.T) {
	if got := mustSolve(t, splitGrammar(t, LoadOptions{Start: "item"}), Options{}).Answer(Finite); got.Verdict != Yes {
		t.Errorf("got %v", got)
	}
}

// BenchmarkLargeGrammar reads 13,000 rules and answers the five questions.
func BenchmarkLargeGrammar(b *testing.B) {
	const rules, tokens = 13_000, 500
	var text strings.Builder
	text.WriteString("grammar Large;\n")
	for i := range rules {
		fmt.Fprintf(&text, "r%d : T%d r%d? | T%d (COMMA r%d)* END ;\n", i, i%tokens, (i+1)%rules, i*7%tokens, i*31%rules)
	}
	for b.Loop() {
		m, err := Parse(b.Context(), "Large.g4", []byte(text.String()), LoadOptions{})
		if err != nil {
			b.Fatal(err)
		}
		mustSolve(b, m, Options{})
	}
}
