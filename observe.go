package zpump

import (
	"context"
	"io"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/search/sat"
)

// Observer hears of a call's progress. Its methods may be called from several goroutines.
// The names of stages and figures are for people, and may change between versions.
type Observer interface {
	// Stage says that the named stage starts and the one before it has ended.
	Stage(name string)
	// Count adds n to a named total, such as "clauses".
	Count(name string, n int)
	// Peak raises a named maximum, such as "width", to n.
	Peak(name string, n int)
	// Dump returns where to print the named stage's output as text, or nil to skip it.
	Dump(stage string) io.Writer
}

// BackendCalls names the total that counts the calls of Options.Backend. This name will not change.
const BackendCalls = sat.BackendCalls

// WithObserver returns a context under which every call of this package reports to o.
func WithObserver(ctx context.Context, o Observer) context.Context {
	return work.WithObserver(ctx, o)
}
