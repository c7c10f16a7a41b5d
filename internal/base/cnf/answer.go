package cnf

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
)

// ErrNoVerdict is the cause when a solver says that it does not know, as at its own time-out.
var ErrNoVerdict = errors.New("the solver stopped without a verdict")

// ReadAnswer reads a solver's output in the SAT competition's format, or MiniSat's
// result file. Variables that a model leaves out are false. Lines that belong to
// neither format are taken as a solver's or launcher's chatter. A model that ends
// with its line may lack the final 0, as Z3's does.
func ReadAnswer(ctx context.Context, name string, data []byte) (model Assignment, satisfiable bool, err error) {
	r := answerReader{model: Assignment{false}, given: []bool{false}, whole: bytes.HasSuffix(bytes.TrimRight(data, "\x00"), []byte("\n"))}
	if err := readLines(ctx, name, data, r.line, r.end); err != nil {
		return nil, false, err
	}
	if r.verdict == saysUnsatisfiable {
		return nil, false, nil
	}
	return r.model, true, nil
}

type verdict int

const (
	saysNothing verdict = iota
	saysSatisfiable
	saysUnsatisfiable
	saysUnknown
)

type answerReader struct {
	verdict verdict
	minisat bool // values come without a leading v
	gaveUp  bool // CaDiCaL reports a time-out only in a comment
	model   Assignment
	given   []bool // by variable
	started bool   // the model has begun
	ended   bool   // the final 0 has been read
	whole   bool   // the text ends with a line break
}

func (r *answerReader) line(line string) error {
	head, rest := line, ""
	if i := strings.IndexAny(line, " \t"); i >= 0 {
		head, rest = line[:i], strings.TrimSpace(line[i:])
	}
	_, numeric := ParseLit(head)
	switch {
	case line == "SAT":
		r.minisat = true
		return r.say(saysSatisfiable)
	case line == "UNSAT" || line == "UNSATISFIABLE" || head == "s" && rest == "UNSATISFIABLE":
		return r.say(saysUnsatisfiable)
	case line == "INDET" || line == "INDETERMINATE" || head == "s" && (rest == "UNKNOWN" || rest == "INDETERMINATE"):
		return r.say(saysUnknown)
	case line == "SATISFIABLE" || head == "s" && rest == "SATISFIABLE":
		return r.say(saysSatisfiable)
	case head == "s":
		return fmt.Errorf("%.40q is not a verdict", line)
	case head == "c" && rest == "UNKNOWN":
		r.gaveUp = true
	case head == "v":
		r.started = true
		return r.values(rest)
	case numeric && r.minisat:
		return r.values(line)
	}
	return nil
}

func (r *answerReader) say(v verdict) error {
	if r.verdict != saysNothing && r.verdict != v {
		return errors.New("this verdict contradicts an earlier one")
	}
	r.verdict = v
	return nil
}

func (r *answerReader) values(line string) error {
	for word := range strings.FieldsSeq(line) {
		l, ok := ParseLit(word)
		v := int(l.Var())
		switch {
		case !ok || v > maxVars:
			return fmt.Errorf("%.20q is not a literal", word)
		case r.ended:
			return errors.New("the model goes on after its final 0")
		case v >= len(r.model):
			r.model = append(r.model, make([]bool, v+1-len(r.model))...)
			r.given = append(r.given, make([]bool, v+1-len(r.given))...)
		case r.given[v] && !r.model.Holds(l):
			return fmt.Errorf("variable %d is both true and false", v)
		}
		r.model[v], r.given[v] = l > 0, true
		r.started, r.ended = true, l == 0
	}
	return nil
}

func (r *answerReader) end() error {
	switch {
	case r.verdict == saysUnknown || r.verdict == saysNothing && r.gaveUp:
		return ErrNoVerdict
	case r.verdict == saysNothing:
		return errors.New(`there is no verdict: expected "s SATISFIABLE", "s UNSATISFIABLE", or MiniSat's "SAT" or "UNSAT"`)
	case r.verdict == saysUnsatisfiable && r.started:
		return errors.New("the verdict is unsatisfiable, but there is a model")
	case r.verdict == saysSatisfiable && !r.started:
		return errors.New("the verdict is satisfiable, but there is no model (MiniSat writes one only to its result file, and gini needs -model)")
	case r.verdict == saysSatisfiable && !r.ended && !r.whole:
		return errors.New("the model is cut off: it does not end in 0")
	}
	return nil
}
