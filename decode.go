package zpump

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/drat"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
)

// DecodeOptions holds an emitted instance and what an outside solver made of it.
type DecodeOptions struct {
	// Instance is the DIMACS text that Emit or Decode wrote.
	Instance []byte
	// SolverOutput is in the SAT competition's format or MiniSat's.
	SolverOutput []byte
	// Proof is the solver's DRAT proof of "unsatisfiable", as text or binary.
	// Without one that answer is marked as unchecked, unless unit propagation alone confirms it.
	Proof []byte
	// Certify asks for a certificate. An unchecked answer cannot have one, and is then an error.
	Certify bool
}

// Decode turns an outside solver's output into a checked answer. It rebuilds the
// instance from the model, and refuses other clauses or an assignment that does not satisfy them.
//
// If the question needs another round, the verdict is Unknown and next is the instance for that round.
func (m *Model) Decode(ctx context.Context, options DecodeOptions) (result *Result, next []byte, err error) {
	work.Observe(ctx).Stage("read")
	formula, comments, err := cnf.ReadDIMACS(ctx, "the instance", options.Instance)
	if err != nil {
		return nil, nil, err
	}
	h, err := readHeader(comments)
	if err != nil {
		return nil, nil, fmt.Errorf("the instance cannot be used: %w", err)
	}
	s := m.newSolver(sat.Engine{}, h.route)
	q, err := s.ask(h.question)
	if err != nil {
		return nil, nil, err
	}
	rebuild := s.rebuild
	if h.maxLength > 0 {
		rebuild = s.rebuildUnrolled
	}
	instance, err := rebuild(ctx, q, h, formula)
	if err != nil {
		return nil, nil, err
	}
	assignment, satisfiable, err := cnf.ReadAnswer(ctx, "the solver's output", options.SolverOutput)
	var f *fact
	switch {
	case err != nil:
	case !satisfiable:
		f, err = instance.refuted(ctx, options)
	default:
		if clause := formula.Violated(assignment); clause >= 0 {
			return nil, nil, fmt.Errorf("the solver's assignment does not satisfy clause %d of the instance", clause+1)
		}
		f, next, err = instance.satisfied(ctx, assignment)
	}
	switch {
	case errors.Is(err, cnf.ErrNoVerdict), errors.Is(err, errNoShortWord), errors.Is(err, errNextRound):
		return &Result{Answers: []Answer{s.answer(ctx, q, nil, err)}}, next, nil
	case err != nil:
		return nil, nil, err
	}
	s.facts = append(s.facts, f)
	result = &Result{Answers: []Answer{s.answer(ctx, q, s.recall(q), nil)}}
	if options.Certify {
		result.Certificate, err = s.certificate()
	}
	return result, nil, err
}

// rebuilt is an instance that has been made again from the model. It says what a solver's verdict shows.
type rebuilt interface {
	refuted(ctx context.Context, options DecodeOptions) (*fact, error)
	// satisfied takes a model of the clauses. It returns next only with errNextRound.
	satisfied(ctx context.Context, a cnf.Assignment) (f *fact, next []byte, err error)
}

var errNextRound = errors.New("the pumps in this assignment do not settle the question; solve the next instance")

// reduction is the instance for the cases that some steps leave open.
type reduction struct {
	*solver
	q        asked
	steps    []proof.Step
	leaves   *proof.Leaves
	instance *proof.Instance
}

// rebuild makes the instance again from the model and the header, and compares it with the formula.
func (s *solver) rebuild(ctx context.Context, q asked, h header, formula *cnf.Formula) (rebuilt, error) {
	if err := s.lower(ctx); err != nil {
		return nil, err
	}
	leaves, instance, err := s.build(ctx, q, h.steps)
	if err == nil {
		err = sameClauses(formula, instance.CNF)
	}
	if err == nil && h.fingerprint != s.fingerprint() {
		err = errors.New("its fingerprint differs")
	}
	return &reduction{s, q, h.steps, leaves, instance}, mismatch(ctx, err)
}

func sameClauses(f, g *cnf.Formula) error {
	if !f.SameClauses(g) {
		return errors.New("its clauses differ")
	}
	return nil
}

// mismatch blames the instance for a failure to rebuild it, unless a limit or the context is the cause.
func mismatch(ctx context.Context, err error) error {
	var limit *work.Exceeded
	if err == nil || ctx.Err() != nil || errors.As(err, &limit) {
		return err
	}
	return fmt.Errorf("the instance was made from another model, or has been changed: %w", err)
}

// fact returns the fact that the instance settles.
func (r *reduction) fact(outcome *prover.Outcome) *fact {
	q := r.q
	if r.emitted(q).Property != q.Property {
		q = about(proof.Nonempty)
	}
	return &fact{asked: q, has: outcome.Example != nil, outcome: outcome}
}

func (r *reduction) refuted(ctx context.Context, options DecodeOptions) (*fact, error) {
	work.Observe(ctx).Stage("check")
	f := r.fact(&prover.Outcome{Grammar: r.grammar, Steps: r.steps, Rest: r.leaves.ByPumps})
	var err error
	switch f.drat, err = drat.Trim(ctx, r.instance.CNF, options.Proof); {
	case err == nil:
	case ctx.Err() != nil:
		return nil, err
	case options.Proof != nil:
		return nil, fmt.Errorf("the proof does not refute the instance: %w", err)
	case options.Certify:
		return nil, errors.New("a certificate for an unsatisfiable instance needs the solver's proof")
	default:
		f.outcome.Unchecked = true
	}
	return f, nil
}

func (r *reduction) satisfied(ctx context.Context, a cnf.Assignment) (f *fact, next []byte, err error) {
	solution, err := r.instance.Decode(a)
	if err != nil {
		return nil, nil, err
	}
	if r.q.Property == proof.Universal && !r.grammar.RightLinear() {
		return nil, nil, errUndecidable
	}
	outcome, rejected, err := r.prover.Resume(ctx, r.emitted(r.q), r.leaves.Open[solution.Case], solution)
	if err != nil {
		return nil, nil, err
	}
	if rejected == nil {
		return r.fact(outcome), nil, nil
	}
	last := &r.steps[len(r.steps)-1]
	if last.Rule != proof.Full || len(r.leaves.Open) > 1 || r.q.Property <= proof.Unbounded {
		return nil, nil, errors.New("the assignment describes no witness")
	}
	last.Rejected = append(last.Rejected, *rejected)
	var text bytes.Buffer
	if err := r.writeDIMACS(ctx, &text, r.q, r.steps); err != nil {
		return nil, nil, err
	}
	return nil, text.Bytes(), errNextRound
}
