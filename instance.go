package zpump

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/zpump/zpump/internal/certify"
	"github.com/zpump/zpump/internal/certify/instance"
	"github.com/zpump/zpump/internal/search"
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
	// Whole writes the paper's whole reduction, with no linear pass and no decider before it.
	// Without it, those settle most small questions, and the instance is then trivial.
	Whole bool
}

// Emitted describes an instance that has been written.
type Emitted struct {
	// Settled says that the passes have answered the question, and left a solver nothing to do.
	Settled bool
}

// Emit writes one self-contained instance for an outside solver, without any search.
//
// For Empty, Finite and Bounded it is satisfiable exactly if the answer is No, and for Growth
// if it is Exponential. For the other questions it is the first of a series: if it is
// unsatisfiable the answer is No, and otherwise Decode gives the answer or the next instance.
func (m *Model) Emit(ctx context.Context, w io.Writer, options EmitOptions) error {
	_, err := m.EmitInstance(ctx, w, options)
	return err
}

// EmitInstance is Emit, and also describes the instance.
func (m *Model) EmitInstance(ctx context.Context, w io.Writer, options EmitOptions) (Emitted, error) {
	smtlib := options.Format == "smtlib"
	switch {
	case !smtlib && options.Format != "" && options.Format != "dimacs":
		return Emitted{}, fmt.Errorf("unknown format %q; the formats are dimacs and smtlib", options.Format)
	case options.Whole && options.MaxLength > 0:
		return Emitted{}, errors.New("the whole reduction takes no maximum length")
	}
	q, err := m.ask(options.Question)
	if err != nil {
		return Emitted{}, err
	}
	subject := instance.Subject{Name: m.name, Searcher: search.New(m.source, search.Options{Route: options.Route}), Question: q}
	settled, err := subject.Emit(ctx, w, instance.Options{SMTLIB: smtlib, Whole: options.Whole, MaxLength: options.MaxLength})
	return Emitted{Settled: settled}, err
}

// DecodeOptions holds an emitted instance and what an outside solver made of it.
type DecodeOptions struct {
	// Instance is the DIMACS or SMT-LIB text that Emit or Decode wrote.
	Instance []byte
	// SolverOutput is in the SAT competition's format or MiniSat's, or is what Z3 or cvc5 printed for SMT-LIB.
	SolverOutput []byte
	// Proof is the solver's DRAT proof of "unsatisfiable", as text or binary.
	// Without one that answer is marked as unchecked, unless unit propagation alone confirms it.
	// No proof is read for SMT-LIB.
	Proof []byte
	// Certify asks for a certificate. An unchecked answer cannot have one, and is then an error.
	Certify bool
}

// Decode turns an outside solver's output into a checked answer. It rebuilds the
// instance from the model, and refuses other constraints or an assignment that does not satisfy them.
//
// If the question needs another round, the verdict is Unknown and next is the instance for that round.
func (m *Model) Decode(ctx context.Context, options DecodeOptions) (result *Result, next []byte, err error) {
	file, err := instance.Read(ctx, options.Instance)
	if err != nil {
		return nil, nil, err
	}
	q, err := m.ask(Question(file.Question()))
	if err != nil {
		return nil, nil, err
	}
	searcher := search.New(m.source, search.Options{Route: file.Route()})
	subject := instance.Subject{Name: m.name, Searcher: searcher, Question: q}
	f, next, err := subject.Decode(ctx, file, instance.Solved{Output: options.SolverOutput, Proof: options.Proof, Certify: options.Certify})
	if err != nil && !instance.Inconclusive(err) {
		return nil, nil, err
	}
	result = &Result{Answers: []Answer{m.newAnswerer(searcher, nil).answer(ctx, Question(q.Text), f, err)}}
	if f == nil || !options.Certify {
		return result, next, nil
	}
	result.Certificate, err = certify.Findings(searcher.RouteTaken(), searcher.Findings())
	return result, nil, err
}
