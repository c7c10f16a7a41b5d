package instance

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/drat"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// File is an instance as it was read. Nothing in it has been checked.
type File struct {
	header
	formula *cnf.Formula
}

// Read parses the text of an instance.
func Read(ctx context.Context, text []byte) (*File, error) {
	work.Observe(ctx).Stage("read")
	formula, comments, err := cnf.ReadDIMACS(ctx, "the instance", text)
	if err != nil {
		return nil, err
	}
	h, err := readHeader(comments)
	if err != nil {
		return nil, fmt.Errorf("the instance cannot be used: %w", err)
	}
	return &File{h, formula}, nil
}

// Question returns the question as it was asked of Emit.
func (f *File) Question() string { return f.question }

// Route returns the lowering that the instance was made by.
func (f *File) Route() ir.Route { return f.route }

// Solved is what an outside solver made of an instance.
type Solved struct {
	Output []byte
	Proof  []byte // DRAT, or nil
	// Certify makes an error of an "unsatisfiable" that cannot be checked.
	Certify bool
}

// Inconclusive reports whether an error of Decode only says that the files, though in order, settle nothing.
func Inconclusive(err error) bool {
	return errors.Is(err, cnf.ErrNoVerdict) || errors.Is(err, errNoShortWord) || errors.Is(err, errNextRound)
}

// Decode returns what a solver's output shows, and adds it to the searcher's findings.
// If the question needs another round, the error is inconclusive and next is the instance for that round.
func (s Subject) Decode(ctx context.Context, file *File, solved Solved) (f *search.Finding, next []byte, err error) {
	rebuild := s.rebuild
	if file.maxLength > 0 {
		rebuild = s.rebuildUnrolled
	}
	instance, err := rebuild(ctx, file.header, file.formula)
	if err != nil {
		return nil, nil, err
	}
	assignment, satisfiable, err := cnf.ReadAnswer(ctx, "the solver's output", solved.Output)
	switch {
	case err != nil:
	case !satisfiable:
		f, err = instance.refuted(ctx, solved)
	default:
		if clause := file.formula.Violated(assignment); clause >= 0 {
			return nil, nil, fmt.Errorf("the solver's assignment does not satisfy clause %d of the instance", clause+1)
		}
		f, next, err = instance.satisfied(ctx, assignment)
	}
	if err != nil {
		return nil, next, err
	}
	s.Searcher.Add(f)
	return s.Searcher.Known(s.Question), nil, nil
}

// rebuilt is an instance that has been made again from the model. It says what a solver's verdict shows.
type rebuilt interface {
	refuted(ctx context.Context, solved Solved) (*search.Finding, error)
	// satisfied takes a model of the clauses. It returns next only with errNextRound.
	satisfied(ctx context.Context, a cnf.Assignment) (f *search.Finding, next []byte, err error)
}

var errNextRound = errors.New("the pumps in this assignment do not settle the question; solve the next instance")

// reduction is the instance for the cases that some steps leave open.
type reduction struct {
	Subject
	grammar  *ir.Grammar
	steps    []proof.Step
	leaves   *proof.Leaves
	instance *proof.Instance
}

// rebuild makes the instance again from the model and the header, and compares it with the formula.
func (s Subject) rebuild(ctx context.Context, h header, formula *cnf.Formula) (rebuilt, error) {
	g, err := s.Searcher.Grammar(ctx)
	if err != nil {
		return nil, err
	}
	leaves, instance, err := s.build(ctx, g, h.steps)
	if err == nil {
		err = sameClauses(formula, instance.CNF)
	}
	if err == nil && h.fingerprint != fingerprint(g) {
		err = errors.New("its fingerprint differs")
	}
	return &reduction{s, g, h.steps, leaves, instance}, mismatch(ctx, err)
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

// finding returns what the instance settles.
func (r *reduction) finding(outcome *prover.Outcome) *search.Finding {
	q := r.Question
	if r.goal().Property != q.Property {
		q = search.About(proof.Nonempty)
	}
	return search.OnGrammar(q, outcome)
}

func (r *reduction) refuted(ctx context.Context, solved Solved) (*search.Finding, error) {
	work.Observe(ctx).Stage("check")
	f := r.finding(&prover.Outcome{Grammar: r.grammar, Steps: r.steps, Rest: r.leaves.ByPumps})
	var err error
	switch f.DRAT, err = drat.Trim(ctx, r.instance.CNF, solved.Proof); {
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

func (r *reduction) satisfied(ctx context.Context, a cnf.Assignment) (f *search.Finding, next []byte, err error) {
	solution, err := r.instance.Decode(a)
	if err != nil {
		return nil, nil, err
	}
	if r.Question.Property == proof.Universal && !r.grammar.RightLinear() {
		return nil, nil, search.ErrUndecidable
	}
	outcome, rejected, err := prover.New(r.grammar, sat.Engine{}).Resume(ctx, r.goal(), r.leaves.Open[solution.Case], solution)
	if err != nil {
		return nil, nil, err
	}
	if rejected == nil {
		return r.finding(outcome), nil, nil
	}
	last := &r.steps[len(r.steps)-1]
	if last.Rule != proof.Full || len(r.leaves.Open) > 1 || r.Question.Property <= proof.Unbounded {
		return nil, nil, errors.New("the assignment describes no witness")
	}
	last.Rejected = append(last.Rejected, *rejected)
	var text bytes.Buffer
	if err := r.writeDIMACS(ctx, &text, r.grammar, r.steps); err != nil {
		return nil, nil, err
	}
	return nil, text.Bytes(), errNextRound
}
