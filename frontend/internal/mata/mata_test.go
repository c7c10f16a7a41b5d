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

func TestMataEpsilonIsNoLetter(t *testing.T) {
	m := readtest.Parse(t, "@NFA-explicit\n%Alphabet-enum a e\n%Epsilon e\n%Initial p\n%Final q\np a p\np e q", frontend.Options{Format: frontend.Mata})
	if len(m.Alphabet) != 1 || m.Alphabet[0].Name != "a" {
		t.Errorf("the alphabet is %v", m.Alphabet)
	}
}

func TestMataMessages(t *testing.T) {
	const header = "@NFA-explicit\n"
	readtest.Errors(t, frontend.Options{Format: frontend.Mata}, []readtest.Message{
		{"", "1:1: expected a section header"},
		{"\n@NFA-bits\nq0 (a1 & !a2) q1", `2:1: the section type "@NFA-bits" is not supported`},
		{"@NFA\n", `1:1: the section type "@NFA" is not supported`},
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
