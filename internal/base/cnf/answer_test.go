package cnf

import (
	"slices"
	"testing"
)

var answerExamples = []struct {
	text  string
	model Assignment
	fault string
}{
	{"c hello\ns SATISFIABLE\nv 1 -2\nv 3 0\nc bye\n", Assignment{false, true, false, true}, ""},
	{"srun: job 7 queued\nv 2 0\ns SATISFIABLE", Assignment{false, false, true}, ""},
	{"s SATISFIABLE\nv 0\n", Assignment{false}, ""},
	{"\ufeffSAT\r\n-1 2 0\r\n", Assignment{false, false, true}, ""},
	{"\xff\xfeS\x00A\x00T\x00\n\x001\x00 \x000\x00", Assignment{false, true}, ""},
	{"s UNSATISFIABLE\n", nil, ""},
	{"UNSAT\n", nil, ""},
	{"s SATISFIABLE\nv -1 2 \n", Assignment{false, false, true}, ""}, // Z3
	{"CPU time : 0 s\n\nUNSATISFIABLE\n", nil, ""},                   // MiniSat's standard output
	{"CPU time : 0 s\n\nSATISFIABLE\n", nil, "only to its result file"},

	{"", nil, "out:1: there is no verdict"},
	{"Segmentation fault\n", nil, "there is no verdict"},
	{"c s UNSATISFIABLE\n", nil, "there is no verdict"},
	{"c\nc UNKNOWN\n", nil, "stopped without a verdict"},
	{"s UNKNOWN\n", nil, "stopped without a verdict"},
	{"INDET\n", nil, "stopped without a verdict"},
	{"s UNSAT", nil, `out:1: "s UNSAT" is not a verdict`},
	{"s UNSATISFIABLE\ns SATISFIABLE\nv 0\n", nil, "out:2: this verdict contradicts"},
	{"s UNSATISFIABLE\nv 1 0\n", nil, "but there is a model"},
	{"s SATISFIABLE\n", nil, "but there is no model"},
	{"s SATISFIABLE\nv 1 -2 1", nil, "out:2: the model is cut off"},
	{"SAT\n1 -", nil, `out:2: "-" is not a literal`},
	{"s SATISFIABLE\nv 1 -1 0\n", nil, "variable 1 is both true and false"},
	{"s SATISFIABLE\nv 1 0\nv 2 0\n", nil, "out:3: the model goes on"},
	{"s SATISFIABLE\nv 2000000000 0\n", nil, "is not a literal"},
}

func TestReadAnswer(t *testing.T) {
	for _, e := range answerExamples {
		model, satisfiable, err := ReadAnswer(t.Context(), "out", []byte(e.text))
		if !matches(err, e.fault) || !slices.Equal(model, e.model) || satisfiable != (e.model != nil) {
			t.Errorf("%q: got %v, %v, %v", e.text, model, satisfiable, err)
		}
	}
}

func FuzzReadAnswer(f *testing.F) {
	for _, e := range answerExamples {
		f.Add([]byte(e.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		model, satisfiable, err := ReadAnswer(t.Context(), "out", data)
		if satisfiable != (model != nil) || satisfiable && err != nil || len(model) > maxVars+1 {
			t.Fatalf("got %d values, %v, %v", len(model), satisfiable, err)
		}
	})
}
