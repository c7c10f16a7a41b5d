package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
)

func (s *session) drawCommand() *cli.Command {
	var format string
	var plain bool
	return &cli.Command{
		Name:      "draw",
		Usage:     "draw the model, with a witness run and its cancelable pumps marked",
		UsageText: "zpump draw [FLAGS] FILE",
		Description: `SVG needs no other program. A large model is summarised by component.

Examples:
  zpump draw examples/anbncn.zp -o anbncn.svg
  zpump draw examples/anbncn.zp | dot -Tpdf > anbncn.pdf`,
		Flags: s.modelFlags(
			choiceFlag("format", "write `FORMAT`: %s (default: svg for a .svg file, else dot)", &format, "dot", "svg"),
			s.outputFlag(),
			switchFlag("plain", "do not solve the model, and mark nothing", &plain),
			s.backendFlag(),
			s.routeFlag(),
		),
		Action: func(c *cli.Context) error {
			if format == "" {
				switch extension := strings.ToLower(filepath.Ext(s.output)); extension {
				case ".svg":
					format = "svg"
				case ".png", ".pdf", ".jpg", ".jpeg", ".gif", ".eps":
					return usagef("draw writes DOT or SVG; name the output .svg, or pipe it through Graphviz: zpump draw FILE | dot -T%s", extension[1:])
				default:
					format = "dot"
				}
			}
			draw := func(ctx context.Context, m *zpump.Model, marks *zpump.Result, w io.Writer) error {
				return m.Draw(ctx, w, zpump.DrawOptions{Format: format, Marks: marks})
			}
			if plain {
				return s.produce(c, func(ctx context.Context, m *zpump.Model, w io.Writer) error { return draw(ctx, m, nil, w) })
			}
			s.options.Questions = []zpump.Question{zpump.Empty, zpump.Finite, zpump.Bounded}
			s.marksOnly = true
			return s.present(c, draw)
		},
	}
}

func (s *session) reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "write one offline HTML page with the verdicts, a picture, words and their growth",
		UsageText: "zpump report [FLAGS] FILE -o OUT.html",
		Description: `A part of the page that reaches a limit says so.

Example:
  zpump report examples/balanced.zp -o balanced.html`,
		Flags: s.modelFlags(s.outputFlag(), s.askFlag("answer these `QUESTIONS`, as for solve"), s.backendFlag(), s.routeFlag()),
		Action: func(c *cli.Context) error {
			return s.present(c, func(ctx context.Context, m *zpump.Model, result *zpump.Result, w io.Writer) error {
				return m.Report(ctx, w, result)
			})
		},
	}
}

// present solves a model and then writes what was found. Solving gets two thirds of the time-out, so that there is always an output.
func (s *session) present(c *cli.Context, write func(context.Context, *zpump.Model, *zpump.Result, io.Writer) error) error {
	name, _, err := s.operands(c)
	if err != nil {
		return err
	}
	out, err := s.create(s.output, name)
	if err != nil {
		return err
	}
	defer out.discard()
	recorder := s.newRecorder()
	stop := s.console.Show(s.terminal, recorder.Status)
	defer s.printStats(recorder)
	defer stop()

	o := s.solve(c.Context, name, recorder, s.timeout-(s.timeout/3).Truncate(10*time.Millisecond))
	switch {
	case o.err != nil:
		return o.err
	case c.Err() != nil:
		return context.Cause(c.Context)
	case o.model == nil:
		return halt(o.result.Answers[0].Reason)
	}
	var rest time.Duration
	if s.timeout > 0 {
		rest = max(s.timeout-recorder.Elapsed(), time.Millisecond*100)
	}
	recorder.Stage(c.Command.Name)
	if err := s.watch(c.Context, recorder, rest, func(ctx context.Context) error {
		return out.fill(func(w io.Writer) error { return write(ctx, o.model, o.result, w) })
	}); errors.Is(err, timedOut(rest)) {
		return timedOut(s.timeout)
	} else if err != nil {
		return err
	}
	told := map[string]bool{}
	for _, a := range o.result.Answers {
		if a.Verdict == zpump.Unknown && !told[a.Reason] {
			told[a.Reason] = true
			s.notef("%s: %s is unknown: %s", name, a.Question, a.Reason)
		}
	}
	return o.status()
}
