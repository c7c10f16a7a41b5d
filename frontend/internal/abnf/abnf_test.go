package abnf_test

import (
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
)

var options = frontend.Options{Format: frontend.ABNF}

func TestReadings(t *testing.T) {
	readtest.Readings(t, options, 4, []readtest.Reading{
		{`r = "a-" / %s"b" / %i"c"`, "A - | C | a - | b | c"},
		{`r = %x30.31 / %d50 / %b110011-110100 / ""`, "0 1 | 2 | 3 | 4 | ε"},
		{"r = 2\"0\" [\"1\"] ; a comment\n   / 3*\"2\"", "0 0 | 0 0 1 | 2 2 2 | 2 2 2 2"},
		{"  Rule = OTHER\n\n  other\n    = \";\"\n  rule =/ *1bit", "0 | 1 | ; | ε"},
		{"r = DIGIT\nDIGIT = \"7\"", "7"},
		{"r = CRLF / DQUOTE", "\r \n | \""},
		{`r = "0" 0<nothing>`, "0"},
		{"r = BIT\nbit =/ \"2\"", "0 | 1 | 2"},
		{"r = CRLF\nCR =/ \"0\"", "\r \n | 0 \n"},
		{"r = WSP\nSP =/ \"_\"\nWSP =/ \"0\"", "\t |   | 0 | _"},
		{"r = CRLF / LF\nLF = %x0a", "\n | \r \n"},
		{"r = CRLF / LF\nLF = \"0\"", "\r \n | 0", "2:1: the core rule CRLF keeps the LF of RFC 5234"},
		{`r = "0"* "1"`, "0 | 0 1 | 0 1 1 | 0 1 1 1", `1:8: in ABNF a "*" repeats what follows it`},
		{`r =/ "0"`, "0", `1:1: "r" has no rule with "="`},
		{"r = \"0\"\ns = <prose> missing", "0", `2:1: the start is the first rule, "r", which does not use "s"`},
	})
	readtest.Readings(t, frontend.Options{Format: frontend.ABNF, Start: "SECOND", Alphabet: []string{"a", "1", "g"}}, 1,
		[]readtest.Reading{{"first = second\nsecond = HEXDIG", "1 | a"}})
}

func TestCoreRules(t *testing.T) {
	for name, size := range map[string]int{"ALPHA": 52, "BIT": 2, "CHAR": 127, "CTL": 33, "DIGIT": 10, "HEXDIG": 22, "LWSP": 4, "OCTET": 256, "VCHAR": 94, "WSP": 2} {
		if got := readtest.AlphabetSize(readtest.Parse(t, "r = "+name, options)); got != size {
			t.Errorf("%s has %d characters, want %d", name, got, size)
		}
	}
}

func TestErrors(t *testing.T) {
	readtest.Errors(t, options, []readtest.Message{
		{"r ::= x", "1:1: expected a rule"},
		{"r = \"a\"\nR = \"b\"", `2:1: "r" is defined on line 1 too`},
		{`r = "a" /`, "1:9: expected an element"},
		{`r = ( / "a")`, "1:5: expected an element"},
		{`r = ("a"`, `1:5: this "(" has no closing ")"`},
		{`r = "a"]`, `1:8: this "]" closes nothing`},
		{`r = 3*2"a"`, "1:5: this repeat asks for at least 3 and at most 2"},
		{`r = "a" *`, "1:9: this operator has nothing after it"},
		{`r = "a`, "1:5: this has no closing"},
		{`r = %x39-30`, "1:5: this range runs backwards"},
		{`r = %b12`, `1:5: "12" is not the number of a character`},
		{`r = %x110000`, `1:5: "110000" is not the number of a character`},
		{`r = <a host>`, `1:5: the prose "a host" describes words to people`},
		{`r = 1#token`, `1:6: the lists with "#" of HTTP`},
		{"r = tokn\ntoken = ALPHA", `1:5: there is no rule "tokn"; did you mean "token"?`},
	})
}

func FuzzABNF(f *testing.F) {
	readtest.Fuzz(f, frontend.ABNF, "r = 1*9(%x30-39 / %s\"a\") [s] ; c\ns =/ LWSP 0<p> %d13.10")
}
