package intersect

import (
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
)

// piece is the entry or the body of a stay, as a solution has it. It is not empty.
type piece struct {
	timeline.Span // with the moves that the solution takes
	stay          *timeline.Stay
	begin, end    num.Int
	letters       *big.Int // of all those moves
}

// pieces returns the pieces of one track in order. They cover its word.
func (s *search) pieces(track int, values []num.Int) ([]piece, error) {
	var pieces []piece
	stays := s.system.Tracks[track].Stays
	for i := range stays {
		if err := s.meter.Tick(); err != nil {
			return nil, err
		}
		stay := &stays[i]
		if !s.holds(stay.Visited) {
			continue
		}
		for _, part := range []timeline.Part{timeline.Entry, timeline.Body} {
			begin, end, _, _ := stay.Extent(part)
			p := piece{Span: timeline.Span{Track: track, Stay: i, Part: part}, stay: stay, begin: begin.Value(values), end: end.Value(values)}
			if p.begin.Less(p.end) {
				p.Uses, p.letters = s.movesOf(stay, part, s.taken)
				pieces = append(pieces, p)
			}
		}
	}
	return pieces, nil
}

func (s *search) taken(use *timeline.Use) bool { return s.holds(use.On) }

// movesOf returns the moves of a part that pass a test, and their letters.
func (s *search) movesOf(stay *timeline.Stay, part timeline.Part, test func(*timeline.Use) bool) (uses []int, letters *big.Int) {
	_, _, first, end := stay.Extent(part)
	letters = new(big.Int)
	for i := first; i < end; i++ {
		if use := &stay.Uses[i]; test(use) {
			uses, letters = append(uses, i), letters.Or(letters, use.Letters)
		}
	}
	return uses, letters
}

// separate adds a clause for each position at which the pieces of a group's
// tracks have no letter in common, and reports whether there was one.
func (s *search) separate(tracks [][]piece) (bool, error) {
	var pieces []piece
	for _, track := range tracks {
		for _, p := range track {
			if p.letters.Cmp(s.alphabet) != 0 {
				pieces = append(pieces, p)
			}
		}
	}
	slices.SortStableFunc(pieces, func(p, q piece) int { return p.begin.Cmp(q.begin) })
	before := len(s.lemmas)
	var open []piece // those that cover the last beginning; they have a letter in common
	for _, p := range pieces {
		if err := s.meter.Tick(); err != nil {
			return false, err
		}
		open = slices.DeleteFunc(open, func(q piece) bool { return !p.begin.Less(q.end) })
		var clashes [][]piece
		for _, q := range open {
			if s.common(p, q).Sign() == 0 {
				clashes = append(clashes, []piece{p, q})
			}
		}
		if open = append(open, p); clashes == nil && s.common(open...).Sign() == 0 {
			clashes = append(clashes, s.minimal(open))
		}
		for _, clash := range clashes {
			if err := s.forbid(clash); err != nil {
				return false, err
			}
		}
		if clashes != nil {
			open = open[:len(open)-1]
		}
	}
	return len(s.lemmas) > before, nil
}

// common returns the letters that all the pieces can read, in scratch space.
func (s *search) common(pieces ...piece) *big.Int {
	s.scratch.Set(s.alphabet)
	for i := range pieces {
		s.scratch.And(&s.scratch, pieces[i].letters)
	}
	return &s.scratch
}

// minimal returns some of the pieces that still have no letter in common, none of them needless.
func (s *search) minimal(pieces []piece) []piece {
	var kept []piece
	for len(kept) == 0 || s.common(kept...).Sign() != 0 {
		letters, i := s.common(kept...), 0
		for letters.And(letters, pieces[i].letters).Sign() != 0 {
			i++
		}
		kept, pieces = append(kept, pieces[i]), pieces[:i]
	}
	return kept
}

// forbid adds the clause against a clash, after widening each piece to all the
// moves, and if possible the whole stay, that clash with the others just as well.
func (s *search) forbid(clash []piece) error {
	spans := make([]timeline.Span, len(clash))
	for i := range clash {
		p := &clash[i]
		p.letters = s.alphabet
		others := new(big.Int).Set(s.common(clash...))
		clashes := func(use *timeline.Use) bool { return s.scratch.And(others, use.Letters).Sign() == 0 }
		if !slices.ContainsFunc(p.stay.Uses, func(use timeline.Use) bool { return s.taken(&use) && !clashes(&use) }) {
			p.Part = timeline.Whole
		}
		p.Uses, p.letters = s.movesOf(p.stay, p.Part, clashes)
		spans[i] = p.Span
	}
	return s.learn(lemma{clash: spans})
}
