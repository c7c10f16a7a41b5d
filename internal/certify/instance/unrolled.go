package instance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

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
	Subject
	body
	*unroll.Unrolling
	length  int
	circuit *presburger.Circuit // in DIMACS
}

func (s Subject) unroll(ctx context.Context, length int, smtlib bool) (u *unrolled, err error) {
	if s.model().Kind != ir.KindIntersection || s.Question.Property != proof.Nonempty {
		return nil, fmt.Errorf("%s: a maximum length is only for the question empty on an intersection", text.Printable(s.Name))
	}
	work.Observe(ctx).Stage("encode")
	u = &unrolled{Subject: s, length: length}
	if u.Unrolling, err = unroll.New(ctx, s.model(), length); err != nil {
		return nil, err
	}
	if smtlib {
		u.body = constraints{u.System}
		return u, nil
	}
	if u.circuit, err = u.System.Blast(ctx, 0); err != nil {
		return nil, err
	}
	observeSize(ctx, u.circuit.CNF, u.circuit.Width)
	u.body = clauses{u.circuit.CNF}
	return u, nil
}

func (u *unrolled) emit(w io.Writer) error {
	comments := append(u.opening("the answer is "+u.Question.Has, "no word is within max-length, and the answer is unknown"),
		fmt.Sprint(maxLengthKey, " ", u.length))
	if u.circuit != nil {
		comments = append(comments, fmt.Sprintf("widths are proven for that length, and at most %d bits", u.circuit.Width))
	}
	return u.write(w, comments)
}

func (u *unrolled) refuted(context.Context, Solved) (*search.Finding, error) {
	return nil, fmt.Errorf("the solver found no word of length %d or less, and %w", u.length, errNoShortWord)
}

// satisfied leaves it to package explain to replay the run.
func (u *unrolled) satisfied(_ context.Context, s *solution) (*search.Finding, []byte, error) {
	run := u.Run(cmp.Or(u.circuit, s.numbers), s.booleans)
	return search.OnIntersection(u.Question, intersect.Outcome{Run: &run}), nil, nil
}
