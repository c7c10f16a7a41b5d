package jflap_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
)

// jff returns a machine with the states 0 (initial), 1 (final) and 2. A move is "from to read pop push", with "_" for nothing.
func jff(kind string, moves ...string) string {
	src := "<structure><type>" + kind + `</type><state id="0" name="q"><initial/></state><state id="1" name="q"><final/></state><state id="2"/>`
	for _, move := range moves {
		src += "\n<transition>"
		for i, value := range strings.Fields(move) {
			src += fmt.Sprintf("<%s>%s</%[1]s>", []string{"from", "to", "read", "pop", "push"}[i], strings.Trim(value, "_"))
		}
		src += "</transition>"
	}
	return src + "</structure>"
}

// jffGrammar returns a grammar of productions "left>right".
func jffGrammar(productions ...string) string {
	src := "<structure><type>grammar</type>"
	for _, p := range productions {
		left, right, _ := strings.Cut(p, ">")
		src += "\n<production><left>" + left + "</left><right>" + right + "</right></production>"
	}
	return src + "</structure>"
}

func TestJFLAPLanguages(t *testing.T) {
	for _, c := range []struct {
		src        string
		emptyStack bool
		want       string
	}{
		{jff("fa", "0 1 a,b", "0 1 λ", "0 1"), false, "a,b ε λ"},
		{jff("fa", "0 2 x[a-b0-9]y", "2 1 _", "0 1 [d-c]"), false, "a b"},
		{strings.Replace(jff("fa", "0 1 a"), "</read>", "</read><read>&lt;<!-- -->b</read>", 1), false, "<"},
		{strings.Replace(jff("fa", "0 1 a", "2 1 b"), `"2"/>`, `"2"><initial/></state>`, 1), false, "b"},
		{jff("pda", "0 2 a Z XYZ", "2 1 b XY", "2 1 c YX", "2 1 [ X"), false, "a[ ab"},
		{jff("pda", "0 2 a Z", "2 1 b _ X", "2 1 c Z"), false, "ab"},
		{jff("pda", "0 2 a Z", "2 1 b _ X", "1 0 c X"), true, "a abc"},
		{jff("pda", "0 1 a"), true, ""},
		{jffGrammar(">x", "Ä>aS|", "S>", "S>1", "S>1"), false, "a1| a|"},
	} {
		if got := readtest.Language(t, readtest.Parse(t, c.src, frontend.Options{Format: frontend.JFLAP, EmptyStack: c.emptyStack}), 3); got != c.want {
			t.Errorf("%s\ngot %q, want %q", c.src, got, c.want)
		}
	}
}

func TestJFLAPReadsOnlyTheFirstText(t *testing.T) {
	o := frontend.Options{Format: frontend.JFLAP}
	for _, c := range []struct{ src, want, warning string }{
		{jff("fa", "0 1 <![CDATA[a]]>"), "ε", `2:43: as in JFLAP, the CDATA section "a"`},
		{jff("fa", "0 1 <![CDATA[a]]>b"), "b", `2:43: as in JFLAP, the CDATA section "a"`},
		{jff("fa", "0 1 a<![CDATA[b]]>"), "a", `2:44: as in JFLAP, the CDATA section "b"`},
		{jff("fa", "0 1 a<!--x-->b"), "a", `2:52: as in JFLAP, a label ends…"b" is ignored`},
		{jff("pda", "0 1 a <![CDATA[X]]> _"), "a", `2:…the CDATA section "X"`},
	} {
		if got := readtest.Language(t, readtest.Parse(t, c.src, o), 3); got != c.want {
			t.Errorf("%s\ngot %q, want %q", c.src, got, c.want)
		}
		readtest.Warnings(t, o, []readtest.Message{{c.src, c.warning}})
	}
}

func TestJFLAPAlphabet(t *testing.T) {
	if m := readtest.Parse(t, jff("fa", "0 1 b"), frontend.Options{Format: frontend.JFLAP, Alphabet: []string{"a", "b", "c"}}); len(m.Alphabet) != 3 {
		t.Errorf("got %v", m.Alphabet)
	}
	readtest.Errors(t, frontend.Options{Format: frontend.JFLAP, Alphabet: []string{"a"}}, []readtest.Message{{jff("fa", "0 1 ab"), `2:…the letter "b" is not in the alphabet`}})
}

func TestJFLAPMessages(t *testing.T) {
	readtest.Errors(t, frontend.Options{Format: frontend.JFLAP}, []readtest.Message{
		{"kind nfa", "1:1: this is not a JFLAP file"},
		{"<structure>\n<type>fa", "2:1: malformed XML: the file ends"},
		{"<structure></type>", "1:12: malformed XML"},
		{`<!DOCTYPE a [<!ENTITY e "x">]><structure>&e;</structure>`, "1:42: malformed XML"},
		{"<?xml version=\"1.0\" encoding=\"KOI8-R\"?><a>\xc1</a>", `1:1: the encoding "KOI8-R" is not supported`},
		{`<structure type="editor_panel"/>`, "1:1: this is a JFLAP 8 file"},
		{jff("moore"), `1:12: the JFLAP type "moore"`},
		{strings.Replace(jff("fa"), "<state", "<tapes>2</tapes><state", 1), `1:12: the JFLAP type "turing"`},
		{strings.Replace(jff("fa"), "<initial/>", "", 1), "1:1: the automaton has no initial state"},
		{strings.Replace(jff("fa"), `"2"`, `"1"`, 1), "1:…a second state with the id 1"},
		{jff("fa", "0 7 a"), `2:27: <to> is "7", which is the id of no state`},
		{jff("fa", "0 1 [a]"), "2:…too short"},
		{jffGrammar("S>a", "aS>b"), "3:13: the grammar is not context-free"},
	})
	readtest.Warnings(t, frontend.Options{Format: frontend.JFLAP}, []readtest.Message{
		{jff("fa", "0 1 a,b"), "2:…not a choice"},
		{jff("fa", "0 1 λ"), "2:…ordinary symbols"},
		{jff("fa", "0 1 [a-c0-9]"), `2:…is read as the range "[a-c]"`},
		{jff("pda", "0 1 a z"), `2:…lower-case "z"`},
		{strings.Replace(jff("pda"), "<final/>", "", 1), "1:1: there is no final state…empty-stack"},
		{jffGrammar("S>aT", "S>a"), `2:…the variable "T" has no production`},
		{jffGrammar("A>aS", "S>A", "S>b"), `2:…the start symbol is "A"`},
	})
}

func FuzzJFLAP(f *testing.F) {
	readtest.Fuzz(f, frontend.JFLAP, jff("pda", "0 1 a Z XZ"), jffGrammar("S>aS"))
}
