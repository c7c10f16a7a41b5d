// Package instance hands a question to an outside solver, and takes the answer back.
//
// Into [Subject.Emit] go a model and a question, and out comes DIMACS or SMT-LIB text. Into [Read]
// and [Subject.Decode] go that text and a solver's output, and out comes a search.Finding. Decoding
// believes neither file: it builds the instance again from the model, and checks the assignment or the proof.
package instance

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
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
	// MaxLength, if positive, asks only for a word of at most so many letters in an intersection.
	MaxLength int
}

// Emit writes one self-contained instance, without any search.
func (s Subject) Emit(ctx context.Context, w io.Writer, options Options) error {
	if options.MaxLength > 0 {
		return s.writeUnrolled(ctx, w, options.MaxLength, options.SMTLIB)
	}
	g, err := s.Searcher.Grammar(ctx)
	if err != nil {
		return err
	}
	if s.Question.Property == proof.Universal && !g.RightLinear() {
		return fmt.Errorf("%s: there is no instance for factor universality with a stack, which is undecidable", text.Printable(s.Name))
	}
	steps, err := prover.New(g, sat.Engine{}).Plan(ctx, s.goal(), options.SMTLIB)
	if err != nil {
		return err
	}
	if options.SMTLIB {
		return s.writeSMTLIB(ctx, w, g, steps)
	}
	return s.writeDIMACS(ctx, w, g, steps)
}

// goal returns what the instance is about. With no letters, only the empty word has to be a factor.
func (s Subject) goal() proof.Goal {
	if !s.Question.Goal().ByPumps(s.model().Alphabet) {
		return proof.Goal{Property: proof.Nonempty}
	}
	return s.Question.Goal()
}

func (s Subject) writeDIMACS(ctx context.Context, w io.Writer, g *ir.Grammar, steps []proof.Step) error {
	leaves, instance, err := s.build(ctx, g, steps)
	if err != nil {
		return err
	}
	comments := append(s.preamble(leaves.Open),
		fingerprintKey+" "+fingerprint(g),
		fmt.Sprintf("widths are proven, and at most %d bits; cases: %d", instance.Width, len(leaves.Open)),
		routeKey+" "+strconv.Quote(string(g.Source.Route)))
	for _, step := range steps {
		line, err := json.Marshal(step)
		if err != nil {
			return err
		}
		comments = append(comments, stepKey+" "+string(line))
	}
	return cnf.WriteDIMACS(w, instance.CNF, comments)
}

// build checks the steps, and encodes the cases that they leave open.
func (s Subject) build(ctx context.Context, g *ir.Grammar, steps []proof.Step) (*proof.Leaves, *proof.Instance, error) {
	work.Observe(ctx).Stage("encode")
	leaves, err := proof.Replay(ctx, g, s.goal(), steps)
	if err != nil {
		return nil, nil, err
	}
	instance, err := proof.Build(ctx, s.goal(), leaves.Open)
	if err != nil {
		return nil, nil, err
	}
	observeSize(ctx, instance.CNF, instance.Width)
	return leaves, instance, nil
}

func observeSize(ctx context.Context, f *cnf.Formula, width int) {
	observer := work.Observe(ctx)
	observer.Peak("width", width)
	observer.Count("variables", f.Vars)
	observer.Count("clauses", f.Len())
}

func (s Subject) writeSMTLIB(ctx context.Context, w io.Writer, g *ir.Grammar, steps []proof.Step) error {
	leaves, err := proof.Replay(ctx, g, s.goal(), steps)
	if err != nil {
		return err
	}
	var system *presburger.System
	if len(leaves.Open) == 0 {
		system = presburger.New()
		system.Clause()
	} else if system, _, err = leaves.Open[0].Reduction(ctx, s.goal()); err != nil {
		return err
	}
	return system.WriteSMTLIB(w, s.preamble(leaves.Open))
}
