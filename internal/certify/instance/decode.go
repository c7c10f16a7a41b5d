package instance

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// File is an instance as it was read. Nothing in it has been checked.
type File struct {
	header
	formula  *cnf.Formula // nil for SMT-LIB
	commands string       // of SMT-LIB
}

// Read parses an instance in either format.
func Read(ctx context.Context, data []byte) (*File, error) {
	work.Observe(ctx).Stage("read")
	var file File
	var comments []string
	script, err := text.Decode(ctx, data)
	if start := strings.TrimSpace(script); strings.HasPrefix(start, ";") || strings.HasPrefix(start, "(") {
		comments, file.commands = splitScript(script)
	} else {
		file.formula, comments, err = cnf.ReadDIMACS(ctx, "the instance", data)
	}
	if err != nil {
		return nil, err
	}
	if file.header, err = readHeader(comments); err != nil {
		return nil, fmt.Errorf("the instance cannot be used: %w", err)
	}
	return &file, nil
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
	instance, err := s.rebuild(ctx, file)
	if err != nil {
		return nil, nil, err
	}
	switch solution, unread := instance.read(ctx, solved.Output); {
	case unread != nil:
		err = unread
	case solution == nil:
		f, err = instance.refuted(ctx, solved)
	default:
		f, next, err = instance.satisfied(ctx, solution)
	}
	if err != nil {
		return nil, next, err
	}
	s.Searcher.Add(f)
	return s.Searcher.Known(s.Question), nil, nil
}

// rebuilt is an instance that has been made again from the model. It says what a solver's verdict shows.
type rebuilt interface {
	body
	refuted(ctx context.Context, solved Solved) (*search.Finding, error)
	// satisfied returns next only with errNextRound.
	satisfied(ctx context.Context, s *solution) (f *search.Finding, next []byte, err error)
}

var errNextRound = errors.New("the pumps in this assignment do not settle the question; solve the next instance")

// rebuild makes the instance again from the model and the file's header, and compares the two.
func (s Subject) rebuild(ctx context.Context, file *File) (instance rebuilt, err error) {
	smtlib := file.formula == nil
	if file.maxLength > 0 {
		instance, err = s.unroll(ctx, file.maxLength, smtlib)
	} else if smtlib && file.steps == nil {
		return nil, errors.New("the instance does not say how it was made, as SMT-LIB from earlier releases does not; emit it again")
	} else {
		var r *reduction
		if r, err = s.reduce(ctx, file.steps, smtlib); err == nil && file.fingerprint != fingerprint(r.grammar) {
			err = errors.New("its fingerprint differs")
		}
		instance = r
	}
	if err == nil && !instance.same(file) {
		err = errors.New("its constraints differ")
	}
	if _, limit := errors.AsType[*work.Exceeded](err); err == nil || limit || ctx.Err() != nil {
		return instance, err
	}
	return nil, fmt.Errorf("the instance was made from another model, or has been changed: %w", err)
}
