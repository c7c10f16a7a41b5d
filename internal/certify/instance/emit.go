// Package instance hands a question to an outside solver, and takes the answer back.
//
// Into [Subject.Emit] go a model and a question, and out comes DIMACS or SMT-LIB text. Into [Read]
// and [Subject.Decode] go that text and a solver's output, and out comes a search.Finding. Decoding
// believes neither file: it builds the instance again from the model, and checks the solution or the proof.
package instance

import (
	"context"
	"fmt"
	"io"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/internal/search/whole"
	"github.com/zpump/zpump/ir"
)

// Subject is the question that an instance is about.
type Subject struct {
	Name     string           // of the model, for messages and comments
	Searcher *search.Searcher // lowers the model
	Question search.Question
}

func (s Subject) model() *ir.Model { return s.Searcher.Model() }

// Options says which instance Emit writes.
type Options struct {
	SMTLIB bool // and not DIMACS
	// Whole leaves out the linear passes and the deciders.
	Whole bool
	// MaxLength, if positive, asks only for a word of at most so many letters in an intersection.
	MaxLength int
}

// Emit writes one self-contained instance, without any search.
// It reports whether the passes have settled the question, so that the instance is trivial.
func (s Subject) Emit(ctx context.Context, w io.Writer, options Options) (settled bool, err error) {
	if options.MaxLength > 0 {
		u, err := s.unroll(ctx, options.MaxLength, options.SMTLIB)
		if err == nil {
			err = dumpConstraints(ctx, func() ([]*presburger.System, error) { return []*presburger.System{u.System}, nil })
		}
		if err != nil {
			return false, err
		}
		return false, u.emit(w)
	}
	steps, err := s.plan(ctx, options)
	if err != nil {
		return false, err
	}
	r, err := s.reduce(ctx, steps, options.SMTLIB)
	if err == nil {
		err = dumpConstraints(ctx, func() ([]*presburger.System, error) { return r.systems(ctx) })
	}
	if err != nil {
		return false, err
	}
	return !options.Whole && r.trivial(), r.emit(w)
}

// plan returns the steps that lead to the cases of the instance.
func (s Subject) plan(ctx context.Context, options Options) ([]proof.Step, error) {
	g, err := s.Searcher.Grammar(ctx)
	switch {
	case err != nil:
		return nil, err
	case s.Question.Property == proof.Universal && !g.RightLinear():
		return nil, fmt.Errorf("%s: there is no instance for factor universality with a stack, which is undecidable", text.Printable(s.Name))
	case options.Whole:
		return whole.Steps(), nil
	}
	p := prover.New(g, sat.Setup{})
	steps, err := p.Plan(ctx, s.goal(), options.SMTLIB)
	if reduced := p.Reduced(); err == nil && reduced != nil {
		if w := work.Observe(ctx).Dump("reduced"); w != nil {
			err = frontend.Write(w, reduced.Model())
		}
	}
	return steps, err
}

// goal returns what the instance is about. With no letters, only the empty word has to be a factor.
func (s Subject) goal() proof.Goal {
	if !s.Question.Goal().ByPumps(s.model().Alphabet) {
		return proof.Goal{Property: proof.Nonempty}
	}
	return s.Question.Goal()
}

// dumpConstraints prints the stage "constraints": systems of which one must have a solution.
func dumpConstraints(ctx context.Context, build func() ([]*presburger.System, error)) error {
	w := work.Observe(ctx).Dump("constraints")
	if w == nil {
		return nil
	}
	systems, err := build()
	for i := 0; i < len(systems) && err == nil; i++ {
		err = systems[i].WriteSMTLIB(w, []string{fmt.Sprintf("case %d of %d", i+1, len(systems))})
	}
	return err
}

func observeSize(ctx context.Context, f *cnf.Formula, width int) {
	observer := work.Observe(ctx)
	observer.Peak("width", width)
	observer.Count("variables", f.Vars)
	observer.Count("clauses", f.Len())
}
