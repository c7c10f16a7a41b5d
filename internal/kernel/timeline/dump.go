package timeline

import (
	"bufio"
	"fmt"
	"io"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/ir"
)

// Dump prints the stays, the inequalities and the clauses of the system of m.
func (s *System) Dump(w io.Writer, m *ir.Model) error {
	out := bufio.NewWriter(w)
	for i, t := range s.Tracks {
		name := "a block of one letter"
		if t.Automaton != Added {
			name = fmt.Sprintf("automaton %q", m.Automata[t.Automaton].Name)
		}
		fmt.Fprintf(out, "track %d: %s, length %v\n", i, name, s.resolve(s.Groups[t.Group].Length))
		for j, stay := range t.Stays {
			fmt.Fprintf(out, "  stay %d from %v to %v if %d\n", j, s.resolve(stay.Begin), s.resolve(stay.End), stay.Visited)
			for _, use := range stay.Uses {
				fmt.Fprintf(out, "    rules %v if %d\n", use.Rules, use.On)
			}
		}
	}
	for v := range s.Atoms {
		if sum, ok := s.Inequality(cnf.Lit(v)); ok {
			fmt.Fprintf(out, "%d means %v <= 0\n", v, sum)
		}
	}
	for clause := range s.CNF.Clauses() {
		fmt.Fprintln(out, "clause", clause)
	}
	return out.Flush()
}

// String returns a in the style of "x1 - 2*x4 + 3".
func (a Sum) String() string {
	var text []byte
	add := func(n num.Int, name string) {
		switch {
		case len(text) > 0 && n.Sign() < 0:
			text = append(text, " - "...)
		case len(text) > 0:
			text = append(text, " + "...)
		case n.Sign() < 0:
			text = append(text, '-')
		}
		if name == "" {
			text = n.Abs().Append(text)
		} else if !n.Abs().Equal(num.One) {
			text = append(n.Abs().Append(text), '*')
		}
		text = append(text, name...)
	}
	for _, t := range a.Terms {
		add(t.Coef, fmt.Sprint("x", t.At))
	}
	if len(text) == 0 || !a.Const.IsZero() {
		add(a.Const, "")
	}
	return string(text)
}
