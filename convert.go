package zpump

import (
	"context"
	"fmt"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/convert"
	"github.com/zpump/zpump/ir"
)

// ConvertOptions says what to convert to.
type ConvertOptions struct {
	// Kind is the kind of the result. If empty, it is the model's own, or the
	// nearest that the other options apply to.
	Kind ir.Kind
	// Polynomial removes reversal-bounded counters by the paper's construction, whatever its size.
	Polynomial bool
	// Semilinear gives a Parikh automaton linear sets, and no formulas.
	Semilinear bool
	// Unary keeps all updates within -1, 0 and 1.
	Unary bool
	// Chomsky gives a grammar in Chomsky normal form.
	Chomsky bool
}

// Convert returns a model of another kind or form, with the same language and alphabet.
func (m *Model) Convert(ctx context.Context, options ConvertOptions) (*Model, error) {
	work.Observe(ctx).Stage("convert")
	converted, err := convert.To(ctx, m.source, convert.Options(options))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text.Printable(m.name), err)
	}
	return &Model{source: converted, name: m.name, letters: converted.Alphabet}, nil
}
