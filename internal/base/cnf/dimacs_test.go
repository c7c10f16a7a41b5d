package cnf

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestWriteDIMACS(t *testing.T) {
	f := &Formula{Vars: 4}
	f.Add(1, -3)
	f.Add()
	var out bytes.Buffer
	if err := WriteDIMACS(&out, f, []string{"plain ε", "a\n1 0\rb\u2028c\u0085d\x1b"}); err != nil {
		t.Fatal(err)
	}
	if want := "c plain ε\nc a 1 0 b c d \np cnf 4 2\n1 -3 0\n0\n"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
	g, comments, err := ReadDIMACS(t.Context(), "f", out.Bytes())
	if err != nil || !reflect.DeepEqual(f, g) || !slices.Equal(comments, []string{"plain ε", "a 1 0 b c d"}) {
		t.Errorf("read back %v, %q, %v", g, comments, err)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space") }

func TestWriteDIMACSReportsFailure(t *testing.T) {
	if WriteDIMACS(fullDisk{}, &Formula{}, nil) == nil {
		t.Error("no error")
	}
}

var dimacsExamples = []struct{ text, fault string }{
	{"p cnf 0 0", ""},
	{"\ufeffc x\r\np  cnf\t2 3\r\n\r\n1\r\n-2 0 2 0\r\nc y\r\n0", ""},
	{"", "f:1: there is no header"},
	{"1 0\n", "f:1: expected the header"},
	{"p cnf -1 0\n", "f:1: expected the header"},
	{"p cnf 1 1 1 0\n", "f:1: expected the header"},
	{"p cnf 2000000000 0\n", "f:1: there are more than"},
	{"p cnf 1 2000000000\n1 0\n", "f:2: the file is cut off"},
	{"p cnf 1 1\n1", "f:2: the file is cut off"},
	{"p cnf 1 1\n1 0\n1", "f:3: there are more clauses"},
	{"p cnf 1 1\n-2 0\n", "f:2: variable 2 is above"},
	{"p cnf 1 1\np cnf 1 1\n", `f:2: "p" is not a literal`},
	{"p cnf 1 1\n4294967297 0\n", "f:2: \"4294967297\" is not a literal"},
}

func matches(err error, fault string) bool {
	return err == nil && fault == "" || err != nil && fault != "" && strings.Contains(err.Error(), fault)
}

func TestReadDIMACS(t *testing.T) {
	for _, e := range dimacsExamples {
		if _, _, err := ReadDIMACS(t.Context(), "f", []byte(e.text)); !matches(err, e.fault) {
			t.Errorf("%q: got %v, want %q", e.text, err, e.fault)
		}
	}
}

func FuzzReadDIMACS(f *testing.F) {
	for _, e := range dimacsExamples {
		f.Add([]byte(e.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		first, comments, err := ReadDIMACS(t.Context(), "f", data)
		if err != nil {
			return
		}
		var out bytes.Buffer
		if err := WriteDIMACS(&out, first, comments); err != nil {
			t.Fatal(err)
		}
		if second, _, err := ReadDIMACS(t.Context(), "f", out.Bytes()); err != nil || !reflect.DeepEqual(first, second) {
			t.Fatalf("%q reads back as %v, %v", &out, second, err)
		}
	})
}
