package timeline

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/zpump/zpump/ir"
)

// Dump prints the stays, the inequalities and the clauses of the system of m.
func (s *System) Dump(w io.Writer, m *ir.Model) error {
	out := bufio.NewWriter(w)
	for i, t := range s.Tracks {
		name := "a block of one letter"
		for j, a := range t.Automata {
			if j == 0 {
				name = fmt.Sprintf("automaton %q", m.Automata[a].Name)
			} else {
				name += fmt.Sprintf(" times %q", m.Automata[a].Name)
			}
		}
		fmt.Fprintf(out, "track %d: %s, length %v\n", i, name, s.resolve(s.Groups[t.Group].Length))
		for j, stay := range t.Stays {
			fmt.Fprintf(out, "  stay %d from %v to %v if %d\n", j, s.resolve(stay.Begin), s.resolve(stay.End), stay.Visited)
			for _, use := range stay.Uses {
				fmt.Fprintf(out, "    rules %v if %d\n", use.Rules, use.On)
			}
		}
	}
	return errors.Join(out.Flush(), s.System.Dump(w))
}
