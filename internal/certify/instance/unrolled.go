package instance

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/intersect"
	"github.com/zpump/zpump/internal/search/unroll"
	"github.com/zpump/zpump/ir"
)

var errNoShortWord = errors.New("the instance says nothing of longer words")

// unrolled is the instance that asks for a word of an intersection with at most some length.
type unrolled struct {
	*unroll.Unrolling
	q       search.Question
	length  int
	circuit *presburger.Circuit // once blasted
}

func (s Subject) unroll(ctx context.Context, length int) (*unrolled, error) {
	if s.model().Kind != ir.KindIntersection || s.Question.Property != proof.Nonempty {
		return nil, fmt.Errorf("%s: a maximum length is only for the question empty on an intersection", text.Printable(s.Name))
	}
	work.Observe(ctx).Stage("encode")
	u, err := unroll.New(ctx, s.model(), length)
	return &unrolled{Unrolling: u, q: s.Question, length: length}, err
}

func (u *unrolled) blast(ctx context.Context) (err error) {
	if u.circuit, err = u.System.Blast(ctx, 0); err == nil {
		observeSize(ctx, u.circuit.CNF, u.circuit.Width)
	}
	return err
}

func (s Subject) writeUnrolled(ctx context.Context, w io.Writer, length int, smtlib bool) error {
	u, err := s.unroll(ctx, length)
	if err != nil {
		return err
	}
	comments := append(s.opening("the answer is "+s.Question.Has, "no word is within max-length, and the answer is unknown"),
		fmt.Sprint(maxLengthKey, " ", length))
	if smtlib {
		return u.System.WriteSMTLIB(w, comments)
	}
	if err := u.blast(ctx); err != nil {
		return err
	}
	return cnf.WriteDIMACS(w, u.circuit.CNF, append(comments, fmt.Sprintf("widths are proven for that length, and at most %d bits", u.circuit.Width)))
}

// rebuildUnrolled is rebuild for a header with a maximum length.
func (s Subject) rebuildUnrolled(ctx context.Context, h header, formula *cnf.Formula) (rebuilt, error) {
	u, err := s.unroll(ctx, h.maxLength)
	if err == nil {
		err = u.blast(ctx)
	}
	if err == nil {
		err = sameClauses(formula, u.circuit.CNF)
	}
	return u, mismatch(ctx, err)
}

func (u *unrolled) refuted(context.Context, Solved) (*search.Finding, error) {
	return nil, fmt.Errorf("the solver found no word of length %d or less, and %w", u.length, errNoShortWord)
}

// satisfied leaves it to package explain to replay the run.
func (u *unrolled) satisfied(_ context.Context, a cnf.Assignment) (*search.Finding, []byte, error) {
	return search.OnIntersection(u.q, intersect.Outcome{Run: new(u.Run(u.circuit, a))}), nil, nil
}
