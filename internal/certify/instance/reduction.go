package instance

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/zpump/zpump/encode"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/drat"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/whole"
	"github.com/zpump/zpump/ir"
)

// reduction is the instance for the cases that some steps leave open.
type reduction struct {
	Subject
	body
	grammar *ir.Grammar
	steps   []proof.Step
	leaves  *proof.Leaves

	blasted *proof.Instance   // in DIMACS
	whole   *encode.Reduction // in SMT-LIB, if a case is open
}

// reduce checks the steps, and encodes the cases that they leave open.
func (s Subject) reduce(ctx context.Context, steps []proof.Step, smtlib bool) (r *reduction, err error) {
	r = &reduction{Subject: s, steps: steps}
	if r.grammar, err = s.Searcher.Grammar(ctx); err != nil {
		return nil, err
	}
	work.Observe(ctx).Stage("encode")
	if r.leaves, err = proof.Replay(ctx, r.grammar, s.goal(), steps); err != nil {
		return nil, err
	}
	switch open := r.leaves.Open; {
	case !smtlib:
		if r.blasted, err = proof.Build(ctx, s.goal(), open); err != nil {
			return nil, err
		}
		observeSize(ctx, r.blasted.CNF, r.blasted.Width)
		r.body = clauses{r.blasted.CNF}
	case len(open) == 0:
		r.body = constraints{contradiction()}
	case len(open) > 1 || open[0].Step.Rule != proof.Full:
		return nil, errors.New("an SMT-LIB instance is the whole reduction of one case")
	default:
		var system *presburger.System
		system, r.whole, err = open[0].Reduction(ctx, s.goal())
		r.body = constraints{system}
	}
	return r, err
}

func contradiction() *presburger.System {
	system := presburger.New()
	system.Clause()
	return system
}

// systems returns the constraints of each open case.
func (r *reduction) systems(ctx context.Context) (systems []*presburger.System, err error) {
	for _, open := range r.leaves.Open {
		if open.Step.Rule == proof.Full {
			system, _, err := open.Reduction(ctx, r.goal())
			if err != nil {
				return nil, err
			}
			systems = append(systems, system)
			continue
		}
		relaxation, err := encode.Relax(ctx, open.Case, open.Step.Rows, open.Step.RejectedSets())
		if err != nil {
			return nil, err
		}
		systems = append(systems, relaxation.System)
	}
	if systems == nil {
		systems = append(systems, contradiction())
	}
	return systems, nil
}

// trivial reports whether the instance leaves a solver nothing to do: no case is
// open, or no clause has a choice but that of a case.
func (r *reduction) trivial() bool {
	if r.blasted == nil {
		return len(r.leaves.Open) == 0
	}
	choices := 0
	for clause := range r.blasted.CNF.Clauses() {
		if len(clause) > min(len(r.leaves.Open), 2) {
			choices++
		}
	}
	return len(r.leaves.Open) == 0 || choices == 0 || choices == 1 && len(r.leaves.Open) > 2
}

func (r *reduction) emit(w io.Writer) error {
	comments := append(r.preamble(r.leaves.Open), fingerprintKey+" "+fingerprint(r.grammar))
	if r.blasted != nil {
		comments = append(comments, fmt.Sprintf("widths are proven, and at most %d bits; cases: %d", r.blasted.Width, len(r.leaves.Open)))
	}
	comments = append(comments, routeKey+" "+strconv.Quote(string(r.grammar.Source.Route)))
	for _, step := range r.steps {
		line, err := json.Marshal(step)
		if err != nil {
			return err
		}
		comments = append(comments, stepKey+" "+string(line))
	}
	return r.write(w, comments)
}

// finding returns what the instance settles.
func (r *reduction) finding(outcome *prover.Outcome) *search.Finding {
	q := r.Question
	if r.goal().Property != q.Property {
		q = search.About(proof.Nonempty)
	}
	return search.OnGrammar(q, outcome)
}

func (r *reduction) refuted(ctx context.Context, solved Solved) (f *search.Finding, err error) {
	work.Observe(ctx).Stage("check")
	f = r.finding(&prover.Outcome{Grammar: r.grammar, Steps: r.steps, Rest: r.leaves.ByPumps})
	if r.blasted == nil {
		if f.Outcome.Unchecked = len(r.leaves.Open) > 0; solved.Proof != nil || solved.Certify && f.Unchecked() {
			return nil, errors.New("zpump checks no SMT solver's proof; for a checked \"unsat\" or a certificate of it, emit DIMACS")
		}
		return f, nil
	}
	switch f.DRAT, err = drat.Trim(ctx, r.blasted.CNF, solved.Proof); {
	case err == nil:
	case ctx.Err() != nil:
		return nil, err
	case solved.Proof != nil:
		return nil, fmt.Errorf("the proof does not refute the instance: %w", err)
	case solved.Certify:
		return nil, errors.New("a certificate for an unsatisfiable instance needs the solver's proof")
	default:
		f.Outcome.Unchecked = true
	}
	return f, nil
}

func (r *reduction) satisfied(ctx context.Context, s *solution) (f *search.Finding, next []byte, err error) {
	var counts proof.Solution
	if r.blasted == nil {
		x, flow := r.whole.Decode(s.numbers, s.booleans)
		counts = proof.Solution{Counts: x.Add(flow), Guess: r.whole.Guess(s.booleans)}
	} else if counts, err = r.blasted.Decode(s.booleans); err != nil {
		return nil, nil, err
	}
	if r.Question.Property == proof.Universal && !r.grammar.RightLinear() {
		return nil, nil, search.ErrUndecidable
	}
	outcome, steps, err := whole.Resume(ctx, r.grammar, r.goal(), r.steps, r.leaves, counts)
	if err != nil {
		return nil, nil, err
	}
	if outcome != nil {
		return r.finding(outcome), nil, nil
	}
	var text bytes.Buffer
	round, err := r.reduce(ctx, steps, r.blasted == nil)
	if err == nil {
		err = round.emit(&text)
	}
	if err != nil {
		return nil, nil, err
	}
	return nil, text.Bytes(), errNextRound
}
