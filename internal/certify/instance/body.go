package instance

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/presburger"
)

// body is an instance without its comments, in one of the two formats.
type body interface {
	write(w io.Writer, comments []string) error
	// same reports whether a file holds this body.
	same(*File) bool
	// read returns the solution in a solver's output, once it has checked it, or nil for "unsatisfiable".
	read(ctx context.Context, output []byte) (*solution, error)
}

// solution satisfies a body.
type solution struct {
	booleans cnf.Assignment
	numbers  *presburger.Circuit // only from an SMT solver; otherwise they are spelled out in the Booleans
}

// clauses is a body in DIMACS.
type clauses struct{ *cnf.Formula }

func (c clauses) write(w io.Writer, comments []string) error {
	return cnf.WriteDIMACS(w, c.Formula, comments)
}

func (c clauses) same(file *File) bool { return file.formula.SameClauses(c.Formula) }

func (c clauses) read(ctx context.Context, output []byte) (*solution, error) {
	a, satisfiable, err := cnf.ReadAnswer(ctx, "the solver's output", output)
	if !satisfiable {
		return nil, err
	}
	if clause := c.Violated(a); clause >= 0 {
		return nil, fmt.Errorf("the solver's assignment does not satisfy clause %d of the instance", clause+1)
	}
	return &solution{booleans: a}, nil
}

// constraints is a body in SMT-LIB.
type constraints struct{ *presburger.System }

func (c constraints) write(w io.Writer, comments []string) error { return c.WriteSMTLIB(w, comments) }

func (c constraints) same(file *File) bool {
	var script strings.Builder
	err := c.WriteSMTLIB(&script, nil)
	_, commands := splitScript(script.String())
	return err == nil && commands == file.commands
}

func (c constraints) read(ctx context.Context, output []byte) (*solution, error) {
	values, satisfiable, err := readModel(ctx, output)
	if err != nil && !errors.Is(err, cnf.ErrNoVerdict) {
		return nil, fmt.Errorf("the solver's output: %w", err)
	}
	if !satisfiable {
		return nil, err
	}
	numbers, booleans, err := c.Solution(values)
	if err != nil {
		return nil, fmt.Errorf("the solver's model does not satisfy the instance: %w", err)
	}
	return &solution{booleans, numbers}, nil
}
