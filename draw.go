package zpump

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/zpump/zpump/internal/render/draw"
)

// DrawOptions says how to draw a model.
type DrawOptions struct {
	// Format is "dot" for Graphviz, which is the default, or "svg".
	Format string
	// Marks, if set, must be a result for this model. The run of its word is marked, and the pumps of its family.
	Marks *Result
}

// Draw writes a picture of the model as its file has it. A large model is summarised by component.
func (m *Model) Draw(ctx context.Context, w io.Writer, options DrawOptions) error {
	render := (*draw.Picture).DOT
	switch options.Format {
	case "", "dot":
	case "svg":
		render = (*draw.Picture).SVG
	default:
		return fmt.Errorf("unknown picture format %q: use dot or svg", options.Format)
	}
	if err := cmp.Or(options.Marks.checkAbout(m), ctx.Err()); err != nil {
		return err
	}
	_, err := io.WriteString(w, render(m.picture(options.Marks)))
	return err
}

// picture marks the run that the result prints, and the pumps of its last family. With
// no such run it marks the one that goes with the pumps, and with no family any pumps.
func (m *Model) picture(result *Result) *draw.Picture {
	var answers []Answer
	if result != nil {
		answers = result.Answers
	}
	var pumped Answer
	for _, a := range answers {
		if len(a.pumpRules) > 0 && (a.Family != "" || pumped.Family == "") {
			pumped = a
		}
	}
	marks := draw.Marks{Run: pumped.runRules, Pumps: pumped.pumpRules}
	if i := slices.IndexFunc(answers, func(a Answer) bool { return a.Word != nil }); i >= 0 {
		marks.Run = answers[i].runRules
	}
	var notes []string
	if m.acceptance != "" {
		notes = append(notes, "The stack starts with Z, and the machine accepts by "+m.acceptance.describe()+".")
	}
	if m.unrestricted != nil {
		notes = append(notes, "The rules are those of the file. The restrictions keep only some of their words.")
	}
	return draw.Of(m.source, m.name, marks, notes...)
}
