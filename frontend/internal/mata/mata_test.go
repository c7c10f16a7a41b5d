package mata_test

import (
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
)

func TestMataLanguages(t *testing.T) {
	const path = "@NFA-explicit\nq0 1 q1\nq1 01 q2#comment\nq0 1 q1\n"
	for _, c := range []struct{ keys, want string }{
		{"%Initial q0\n%Final q2", "101"},
		{"%Final q2", ""},
		{"%Initial q0\n%Initial q1\n%Final q1|q2", "01 1 101 ε"},
		{"%Initial q0\\\nq1\n%Final (!q0&!q1)", "01 101"},
		{"%Initial q0\n%Final \\true\n%Unknown x", "1 101 ε"},
		{"%Initial q0\n%Final \\" + "false", ""},
		{"%Initial q0\n%Final q2\n%Epsilon 1", "01"},
		{"%Initial q2\n%Final \"r #\"\nq2 \"\\\"\\\\\" \"r #\"", `"\\`},
	} {
		if got := readtest.Language(t, readtest.Parse(t, path+c.keys, frontend.Options{Format: frontend.Mata}), 3); got != c.want {
			t.Errorf("%s\ngot %q, want %q", c.keys, got, c.want)
		}
	}
	if m := readtest.Parse(t, path+"%Initial q0\n%Alphabet-enum 1 01 2", frontend.Options{Format: frontend.Mata}); len(m.Rules) != 2 || len(m.Alphabet) != 3 {
		t.Errorf("%d rules over %v", len(m.Rules), m.Alphabet)
	}
}

func TestMataAlphabets(t *testing.T) {
	for _, c := range []struct {
		src, words string
		letters    int
	}{
		{"@NFA\n%Alphabet 0 1\np 0 q", "0", 2},
		{"@NFA-explicit\n%Alphabet-marked\np a0 & q\np a1&q", "a0 a1", 2},
		{"@NFA-explicit\n%Alphabet-enum a e\n%Epsilon e\np a q\np e q", "a ε", 1},
		{"@NFA-explicit\n%Epsilon (e | f)\np e r\nr f q", "ε", 0},
		{"@NFA-explicit\n%Alphabet-auto\np 4294967295 r\nr 7 q", "7", 1},
		{"@NFA\n%Alphabet 7 4294967295\np 4294967295 q", "ε", 1},
		{"@NFA-explicit\n%Alphabet-numbers\np 1 q\np 01 q\np 00 q", "0 1", 3},
		{"@NFA-explicit\np 0 r\nr 1 q\n%Epsilon 00\n%Alphabet-numbers", "1", 2},
		{"@NFA-explicit\n%Alphabet-ascii\n%Epsilon e\np a r\nr e q", "a", 127},
		{"@NFA-explicit\n%Alphabet-utf\np é q", "é", 0x110000 - 0x800},
	} {
		m := readtest.Parse(t, c.src+"\n%Initial p\n%Final q", frontend.Options{Format: frontend.Mata})
		if words, letters := readtest.Language(t, m, 2), readtest.AlphabetSize(m); words != c.words || letters != c.letters {
			t.Errorf("%s\ngot %q over %d letters, want %q over %d", c.src, words, letters, c.words, c.letters)
		}
	}
}

func TestMataMessages(t *testing.T) {
	const header = "@NFA-explicit\n"
	readtest.Errors(t, frontend.Options{Format: frontend.Mata}, []readtest.Message{
		{"", "1:1: expected a section header"},
		{"\n@NFA-bits\nq0 (a1 & !a2) q1", `2:1: the section type "@NFA-bits" is not supported`},
		{header + "%Alphabet-bits", `2:1: the key "%Alphabet-bits" is not supported`},
		{header + "%Epsilom e", `2:1: the key "%Epsilom" is not supported…did you mean "%Epsilon"?`},
		{header + "%Epsilon !e", "2:10: this formula is not supported"},
		{header + "%Alphabet-auto a", "2:16: %Alphabet-auto takes no list"},
		{header + "%Alphabet 1\n%Alphabet-numbers", "3:1: %Alphabet and %Alphabet-numbers name different alphabets"},
		{header + "%Alphabet-numbers\nq a q", `3:3: the symbol "a" is not a number`},
		{header + "%Alphabet-utf\nq 97 q", `3:3: the symbol "97" is not one character`},
		{header + "%Alphabet-ascii\nq é q", `3:3: the symbol "é" is not one character`},
		{header + "%Alias a b", "2:1: %Alias is not supported"},
		{header + "q \\true q", `2:3: \true is not supported as a symbol`},
		{header + "q a | b & q", "2:1: expected a transition of three names"},
		{header + header, "2:1: a second section"},
		{header + "q0\x1ba q1", "2:3: unexpected control character"},
		{header + "q0 q1", "2:1: expected a transition of three names"},
		{header + "q0 a%b q1", `2:5: a name with "%" in it needs double quotes`},
		{header + "q0 \"a\\\nb\" q1", "2:4: this name has no closing quote"},
		{header + "%Final q0 & !q1", "2:8: this formula is not supported"},
		{header + "%Final !(q0 & q1)", "2:9: this formula is not supported"},
		{header + "%Initial !q0", "2:10: %Initial must list its states"},
	})
	readtest.Warnings(t, frontend.Options{Format: frontend.Mata}, []readtest.Message{
		{header + "%Initial q\n%Final q\n%Finals r", `4:1: the unknown key "%Finals" is ignored; did you mean "%Final"?`},
		{header + "%Initial q\n%Final q\n%Alphabet-enum a\nq b q", `5:3: the symbol "b" is not in %Alphabet-enum`},
	})
}

func FuzzMata(f *testing.F) {
	readtest.Fuzz(f, frontend.Mata, "@NFA-explicit\n%Epsilon e\n%Alphabet-enum a\n%Final \\true\nq e r")
}
