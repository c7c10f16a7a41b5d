package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/ir"
)

func (s *session) emitCommand() *cli.Command {
	var format string
	var maxLength int
	return &cli.Command{
		Name:      "emit",
		Usage:     "write one question as an instance for an outside SAT or SMT solver",
		UsageText: "zpump emit [FLAGS] FILE --ask QUESTION",
		Description: `For empty, finite and bounded, the instance is satisfiable exactly when the
answer is no. Give the solver's output to "zpump decode".

Linear passes run first, and settle most small questions, so that the instance is
trivial. --whole leaves them out.

The product of a large intersection, such as a Catra file, is out of reach. There,
--max-length asks for a short word, and "unsatisfiable" leaves the answer unknown.

Examples:
  zpump emit examples/anbncn.zp --ask finite --whole -o finite.cnf
  zpump emit examples/anbncn.zp --ask bounded --whole --format smtlib | z3 -in`,
		Flags: s.modelFlags(
			s.askFlag("the `QUESTION`, as for solve"),
			choiceFlag("format", "write `FORMAT`: %s (default: smtlib for a .smt2 file, else dimacs)", &format, "dimacs", "smtlib"),
			numberFlag("max-length", "in an intersection, ask only for a word of at most `N` letters", &maxLength, 1),
			s.wholeFlag(),
			s.outputFlag(),
			s.routeFlag(),
			s.dumpFlag("model", "grammar", "reduced", "constraints"),
		),
		Action: func(c *cli.Context) error {
			if len(s.options.Questions) != 1 {
				return usagef("emit writes one question; name it with --ask, as in --ask empty")
			}
			if s.options.Whole && maxLength > 0 {
				return usagef("--whole and --max-length ask for different instances; give only one of them")
			}
			if format == "" {
				if format = "dimacs"; filepath.Ext(s.output) == ".smt2" {
					format = "smtlib"
				}
			}
			return s.produce(c, func(ctx context.Context, m *zpump.Model, w io.Writer) error {
				s.noteCaveats(m, zpump.Restricted, zpump.Variables)
				emitted, err := m.EmitInstance(ctx, w, zpump.EmitOptions{
					Question: s.options.Questions[0], Format: format, Route: s.options.Route, MaxLength: maxLength, Whole: s.options.Whole,
				})
				if emitted.Settled && err == nil {
					s.notef("%s: note: the passes have settled the question, so the instance is trivial; --whole writes the reduction without them", m.Name())
				}
				if m.Kind() == ir.KindIntersection && maxLength == 0 && is[*zpump.LimitError](err) {
					return fmt.Errorf("%w\nemit builds the product of an intersection; --ask empty --max-length N does not, nor does solve --backend exec:COMMAND", err)
				}
				return err
			})
		},
	}
}
