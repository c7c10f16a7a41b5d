package zpump

import (
	"fmt"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/explain"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// Satisfiability is the answer to [Empty] for an SMT-LIB script, in that language's words.
type Satisfiability string

// The answers of check-sat.
const (
	Sat   Satisfiability = "sat"
	Unsat Satisfiability = "unsat"
)

// Assignment is the value of a variable that an SMT-LIB script declares.
type Assignment struct {
	Name string `json:"name"`
	// Term is the value as SMT-LIB writes it: "a\u{a}" with its quotes, 7, (- 7) or true.
	Term string `json:"term"`
}

// maxValueLength is the length up to which a string's value is written out.
const maxValueLength = 1 << 20

// solutionOf tells a finding about the emptiness of a script's model.
func solutionOf(m *ir.Model, f *search.Finding, x explain.Explanation) (Satisfiability, []Assignment) {
	if !f.Has {
		return Unsat, nil
	}
	var values []Assignment
	for _, group := range x.Groups {
		if letters, short := group.Word.Letters(maxValueLength); short {
			term := stringLiteral(m.Alphabet, letters)
			for name := range strings.SplitSeq(group.Name, "|") { // the reader gives equal variables one group, "x|y"
				values = append(values, Assignment{name, term})
			}
		}
	}
	run := f.Source().Run
	if run == nil || m.Accept == nil {
		return Sat, values
	}
	// The reader writes an Int n as the difference of the naturals "n+" and "n-", and a Bool b as "b?", which is 0 for false.
	for i, bound := range m.Accept.Bound {
		switch name, mark := bound[:len(bound)-1], bound[len(bound)-1]; mark {
		case '?':
			values = append(values, Assignment{name, fmt.Sprint(!run.Bound[i].IsZero())})
		case '-':
			values = append(values, Assignment{name, numeral(run.Bound[i-1].Sub(run.Bound[i]))})
		}
	}
	return Sat, values
}

func numeral(n ir.Int) string {
	if n.Sign() < 0 {
		return "(- " + n.Neg().String() + ")"
	}
	return n.String()
}

func stringLiteral(alphabet ir.Alphabet, word []ir.Letter) string {
	var b strings.Builder
	for _, a := range word {
		switch r, _ := text.CharOf(alphabet[a].Name); {
		case r == '"':
			b.WriteString(`""`)
		case r < ' ' || r > '~' || r == '\\':
			fmt.Fprintf(&b, `\u{%x}`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}

// solutionFact words a script's answer.
func (a Answer) solutionFact() Fact {
	return Fact{"check-sat", append([]string{string(a.Satisfiability)}, each(a.Values, func(v Assignment) string { return text.Name(v.Name) + " = " + v.Term })...)}
}
