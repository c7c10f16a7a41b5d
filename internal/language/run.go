package language

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// Run returns an accepting run of the model on word or, for a grammar, a leftmost derivation.
// It is nil if the language lacks the word. The run has been replayed on the model.
func (l *Language) Run(ctx context.Context, word []ir.Letter) (*ir.Run, error) {
	if ok, err := l.under(ctx).read(word); !ok && !errors.Is(err, errUnwieldy) {
		return nil, err
	}
	run, err := l.findRun(ctx, word)
	if run == nil || err != nil {
		return nil, err
	}
	run.Word = word
	if _, err := l.model.Replay(*run); err != nil {
		return nil, fmt.Errorf("internal error: the run that was found is wrong: %w", err)
	}
	return run, nil
}

func (l *Language) findRun(ctx context.Context, word []ir.Letter) (*ir.Run, error) {
	switch {
	case l.model.Kind == ir.KindIntersection && l.reader == nil:
		return intersectionRun(ctx, l.model, word)
	case l.reader == nil:
		return machineRun(ctx, l.model, word)
	}
	r, err := l.reader.restrict(ctx, pattern{prefix: word}, true)
	if err != nil {
		return nil, err
	}
	r.Source = &ir.Source{Model: l.model, Steps: r.steps}
	run, x, err := anyRun(ctx, r.Grammar)
	if run == nil {
		return nil, err
	}
	var original ir.Counts
	for _, t := range x {
		if t.At = r.likes[t.At]; t.At != ir.NoProduction {
			original = append(original, t)
		}
	}
	run.Bound = l.reader.grammar.BoundValues(num.Collect(original))
	return run, nil
}

// anyRun returns the run for some complete derivation of g, which has a source, and the derivation's counts.
func anyRun(ctx context.Context, g *ir.Grammar) (*ir.Run, ir.Counts, error) {
	useful := g.Select(g.Useful(nil))
	own := *useful
	own.Origin, own.NonterminalOrigin, own.Source = nil, nil, nil
	outcome, err := search.Derive(ctx, &own, proof.Goal{})
	if err != nil || outcome.Example == nil {
		return nil, nil, err
	}
	x := slices.Clone(outcome.Example.Derivation)
	for i := range x {
		x[i].At = useful.Original(x[i].At)
	}
	run, err := runOf(ctx, g, x)
	return run, x, err
}

// someRun returns an accepting run of m, or nil if there is none.
func someRun(ctx context.Context, m *ir.Model) (*ir.Run, error) {
	f, err := search.Settle(ctx, m, search.About(proof.Nonempty))
	switch {
	case err != nil || !f.Has:
		return nil, err
	case f.Run != nil:
		return f.Run, nil
	case f.Machine != nil:
		return nil, &work.Exceeded{What: "steps in the run", Limit: effort.SpelledRun}
	}
	return runOf(ctx, f.Outcome.Grammar, f.Outcome.Example.Derivation)
}

// runOf spells out the run of a derivation.
func runOf(ctx context.Context, g *ir.Grammar, x ir.Counts) (*ir.Run, error) {
	derivation, err := parsetree.New(ctx, g, x)
	if err != nil {
		return nil, err
	}
	limit := work.LimitsOf(ctx).Size
	run, ok := derivation.Run(limit)
	if !ok {
		return nil, &work.Exceeded{What: "steps in the run", Limit: limit, Flag: "max-size"}
	}
	return &run, nil
}
