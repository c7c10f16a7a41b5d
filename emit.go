package zpump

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
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// EmitOptions says which instance Emit writes.
type EmitOptions struct {
	Question Question
	// Format is "dimacs", the default, or "smtlib".
	Format string
	// Route is the lowering of reversal-bounded counters. The zero value chooses by size.
	Route ir.Route
	// MaxLength, if positive, asks only for a word of at most so many letters. That is for the question
	// Empty on an intersection whose product is too large. If the instance is unsatisfiable, the answer stays Unknown.
	MaxLength int
}

// Emit writes one self-contained instance for an outside solver, without any search.
//
// For Empty, Finite and Bounded it is satisfiable exactly if the answer is No, and for Growth
// if it is Exponential. For the other questions it is the first of a series: if it is
// unsatisfiable the answer is No, and otherwise Decode gives the answer or the next instance.
func (m *Model) Emit(ctx context.Context, w io.Writer, options EmitOptions) error {
	smtlib := options.Format == "smtlib"
	if !smtlib && options.Format != "" && options.Format != "dimacs" {
		return fmt.Errorf("unknown format %q; the formats are dimacs and smtlib", options.Format)
	}
	q, err := m.ask(options.Question)
	if err != nil {
		return err
	}
	s := m.newSolver(sat.Engine{}, options.Route)
	if options.MaxLength > 0 {
		return s.writeUnrolled(ctx, w, q, options.MaxLength, smtlib)
	}
	if err := s.lower(ctx); err != nil {
		return err
	}
	if q.Property == proof.Universal && !s.grammar.RightLinear() {
		return fmt.Errorf("%s: there is no instance for factor universality with a stack, which is undecidable", text.Printable(m.name))
	}
	steps, err := s.prover.Plan(ctx, s.emitted(q), smtlib)
	if err != nil {
		return err
	}
	if smtlib {
		return s.writeSMTLIB(ctx, w, q, steps)
	}
	return s.writeDIMACS(ctx, w, q, steps)
}

// emitted returns the goal that an instance for q is about. With no letters, only the empty word has to be a factor.
func (s *solver) emitted(q asked) proof.Goal {
	if !q.goal.ByPumps(s.source.Alphabet) {
		return proof.Goal{Property: proof.Nonempty}
	}
	return q.goal
}

func (s *solver) writeDIMACS(ctx context.Context, w io.Writer, q asked, steps []proof.Step) error {
	leaves, instance, err := s.build(ctx, q, steps)
	if err != nil {
		return err
	}
	comments := append(s.preamble(q, leaves.Open),
		fingerprintKey+" "+s.fingerprint(),
		fmt.Sprintf("widths are proven, and at most %d bits; cases: %d", instance.Width, len(leaves.Open)),
		routeKey+" "+strconv.Quote(string(s.grammar.Source.Route)))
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
func (s *solver) build(ctx context.Context, q asked, steps []proof.Step) (*proof.Leaves, *proof.Instance, error) {
	work.Observe(ctx).Stage("encode")
	leaves, err := proof.Replay(ctx, s.grammar, s.emitted(q), steps)
	if err != nil {
		return nil, nil, err
	}
	instance, err := proof.Build(ctx, s.emitted(q), leaves.Open)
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

func (s *solver) writeSMTLIB(ctx context.Context, w io.Writer, q asked, steps []proof.Step) error {
	leaves, err := proof.Replay(ctx, s.grammar, s.emitted(q), steps)
	if err != nil {
		return err
	}
	var system *presburger.System
	if len(leaves.Open) == 0 {
		system = presburger.New()
		system.Clause()
	} else if system, _, err = leaves.Open[0].Reduction(ctx, s.emitted(q)); err != nil {
		return err
	}
	return system.WriteSMTLIB(w, s.preamble(q, leaves.Open))
}
