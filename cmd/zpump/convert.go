package main

import (
	"context"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/ir"
)

func (s *session) convertCommand() *cli.Command {
	var options zpump.ConvertOptions
	var to ir.Kind
	var construction, acceptance string
	return &cli.Command{
		Name:      "convert",
		Usage:     "write a .zp model of another kind with the same language",
		UsageText: "zpump convert [FLAGS] FILE --to KIND",
		Description: `--to zp keeps the kind, and so turns any imported file into a .zp model.
Dumps go to standard error.

Examples:
  zpump convert examples/anbncn.zp --to zvass
  zpump convert examples/anbncn.zp --to zvass --construction polynomial --dump
  zpump convert examples/anbncn.zp --to parikh --acceptance semilinear
  zpump convert examples/palindromes.zp --to zgrammar --chomsky -o normal.zp`,
		Flags: s.modelFlags(
			choiceFlag("to", "the `KIND` to write: %s", &to,
				"zp", "nfa", "pda", "rbca", "prbca", "zvass", "parikh", "cfg", "zgrammar"),
			s.outputFlag(),
			choiceFlag("construction", "remove reversal-bounded counters by `METHOD`: %s (default: smaller)", &construction, "smaller", "polynomial"),
			choiceFlag("acceptance", "write a Parikh automaton's condition as `FORM`: %s (default: formula)", &acceptance, "formula", "semilinear"),
			switchFlag("unary", "change counters by at most 1 a step", &options.Unary),
			&cli.BoolFlag{Name: "chomsky", Aliases: []string{"cnf"}, Usage: "write a grammar in Chomsky normal form", Destination: &options.Chomsky, DisableDefaultText: true},
			s.dumpFlag("model", "one-reversal", "guessing", "zvass"),
		),
		Action: func(c *cli.Context) error {
			options.Polynomial, options.Semilinear = construction == "polynomial", acceptance == "semilinear"
			if to == "" && options == (zpump.ConvertOptions{}) {
				return usagef("name the kind to write with --to; --to zp keeps the model's own")
			}
			if to != "zp" {
				options.Kind = to
			}
			return s.produce(c, func(ctx context.Context, m *zpump.Model, w io.Writer) error {
				if to != "zp" { // which keeps the bound as a line
					s.noteCaveats(m, zpump.Restricted)
				}
				converted, err := m.Convert(ctx, options)
				if m.Kind() == ir.KindIntersection && is[*zpump.LimitError](err) {
					return fmt.Errorf("%w\nany other kind holds the product of an intersection; --to zp keeps its automata apart", err)
				} else if err != nil {
					return err
				}
				return converted.Write(w)
			})
		},
	}
}
