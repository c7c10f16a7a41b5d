package zpump

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/zpump/zpump/internal/render/draw"
)

// DrawOptions says how to draw a model.
type DrawOptions struct {
	// Format is "dot" for Graphviz, which is the default, or "svg".
	Format string
	// Marks, if set, must be a result for this model. One witness run in it is marked, with its cancelable pumps.
	Marks *Result
}

// Draw writes a picture of the model. A large model is summarised by component.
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

// picture marks the witness that shows most: the last with pumps, or else the last with a run.
func (m *Model) picture(result *Result) *draw.Picture {
	var marks draw.Marks
	if result != nil {
		for _, a := range result.Answers {
			if len(a.pumpRules) > 0 || len(a.runRules) > 0 && len(marks.Pumps) == 0 {
				marks = draw.Marks{Run: a.runRules, Pumps: a.pumpRules}
			}
		}
	}
	return draw.Of(m.source, m.name, marks)
}
