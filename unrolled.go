package zpump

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
	"github.com/zpump/zpump/internal/search/intersect"
	"github.com/zpump/zpump/internal/search/unroll"
	"github.com/zpump/zpump/ir"
)

var errNoShortWord = errors.New("the instance says nothing of longer words")

// unrolled is the instance that asks for a word of an intersection with at most some length.
type unrolled struct {
	*unroll.Unrolling
	q       asked
	length  int
	circuit *presburger.Circuit // once blasted
}

func (s *solver) unroll(ctx context.Context, q asked, length int) (*unrolled, error) {
	if s.source.Kind != ir.KindIntersection || q.Property != proof.Nonempty {
		return nil, fmt.Errorf("%s: a maximum length is only for the question empty on an intersection", text.Printable(s.name))
	}
	work.Observe(ctx).Stage("encode")
	u, err := unroll.New(ctx, s.source, length)
	return &unrolled{Unrolling: u, q: q, length: length}, err
}

func (u *unrolled) blast(ctx context.Context) (err error) {
	if u.circuit, err = u.System.Blast(ctx, 0); err == nil {
		observeSize(ctx, u.circuit.CNF, u.circuit.Width)
	}
	return err
}

func (s *solver) writeUnrolled(ctx context.Context, w io.Writer, q asked, length int, smtlib bool) error {
	u, err := s.unroll(ctx, q, length)
	if err != nil {
		return err
	}
	comments := append(s.opening(q, "the answer is "+q.Has, "no word is within max-length, and the answer is unknown"),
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
func (s *solver) rebuildUnrolled(ctx context.Context, q asked, h header, formula *cnf.Formula) (rebuilt, error) {
	u, err := s.unroll(ctx, q, h.maxLength)
	if err == nil {
		err = u.blast(ctx)
	}
	if err == nil {
		err = sameClauses(formula, u.circuit.CNF)
	}
	return u, mismatch(ctx, err)
}

func (u *unrolled) refuted(context.Context, DecodeOptions) (*fact, error) {
	return nil, fmt.Errorf("the solver found no word of length %d or less, and %w", u.length, errNoShortWord)
}

// satisfied leaves it to solver.answer to replay the run.
func (u *unrolled) satisfied(_ context.Context, a cnf.Assignment) (*fact, []byte, error) {
	run := u.Run(u.circuit, a)
	return &fact{asked: u.q, has: true, intersection: &intersect.Outcome{Run: &run}, run: &run}, nil, nil
}
