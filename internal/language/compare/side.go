package compare

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/language/flat"
	searcheffort "github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// side is one of the two models, with what has been built from it.
type side struct {
	model   *ir.Model
	grammar *ir.Grammar // trimmed, and without guesses
	err     error       // why there is no grammar
	size    int         // productions, or else rules

	language  *language.Language
	dfa       *flat.DFA
	unbounded bool
}

func newSide(ctx context.Context, m *ir.Model) *side {
	s := &side{model: m, size: len(m.Rules) + len(m.Productions)}
	if s.grammar, s.err = lower(work.WithSize(ctx, lowering.of(ctx, s.size)), m); s.err == nil {
		s.size = len(s.grammar.Productions)
	}
	return s
}

// lower returns a Z-grammar of m that guesses nothing.
func lower(ctx context.Context, m *ir.Model) (*ir.Grammar, error) {
	if len(m.BoundedCounters()) > searcheffort.FewBounded { // to spell out the guesses of so many takes seconds, and leaves a grammar of no use
		return ir.Lower(ctx, m, ir.Modes)
	}
	g, err := ir.Lower(ctx, m, ir.Automatic)
	if err != nil || g.Guesses == nil {
		return g, err
	}
	return ir.Lower(ctx, g.Model(), ir.Automatic)
}

// flat returns the DFA of some w1* … wn* around the side's language, or nil if that is unbounded.
func (s *side) flat(ctx context.Context) (dfa *flat.DFA, err error) {
	if s.dfa == nil && !s.unbounded {
		s.dfa, err = flat.Around(ctx, s.grammar)
		if s.unbounded = errors.Is(err, flat.ErrUnbounded); err != nil && !s.unbounded {
			s.dfa = nil
			return nil, err
		}
	}
	return s.dfa, nil
}

func (s *side) open(ctx context.Context) (err error) {
	if s.language == nil {
		s.language, err = language.Open(ctx, s.model)
	}
	return err
}

func (s *side) accepts(ctx context.Context, word []ir.Letter) (bool, error) {
	if err := s.open(ctx); err != nil {
		return false, err
	}
	return s.language.Accepts(ctx, word)
}

func (s *side) run(ctx context.Context, word []ir.Letter) (*ir.Run, error) {
	if err := s.open(ctx); err != nil {
		return nil, err
	}
	return s.language.Run(ctx, word)
}
