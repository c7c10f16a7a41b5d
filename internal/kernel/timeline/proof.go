package timeline

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/linear"
)

// Proof shows that an intersection has no word in some scope. It refutes its system with the clashes and tallies as lemmas.
type Proof struct {
	Scope
	Clashes [][]Span `json:"clashes,omitempty"`
	Tallies []Tally  `json:"tallies,omitempty"`
	// Idle lists automata that the rest speaks of the model Without.
	Idle []int `json:"idle,omitempty"`
	linear.Refutation
}

// AddLemmas checks p's clashes and tallies, and appends their clauses to f.
func (s *System) AddLemmas(f *cnf.Formula, p *Proof) error {
	for i, spans := range p.Clashes {
		clause, err := s.Clash(spans)
		if err != nil {
			return fmt.Errorf("clash %d: %w", i+1, err)
		}
		f.Add(clause...)
	}
	for i, tally := range p.Tallies {
		clause, err := s.Tally(tally)
		if err != nil {
			return fmt.Errorf("tally %d: %w", i+1, err)
		}
		f.Add(clause...)
	}
	return s.Err()
}

// Part says which positions of a stay are meant.
type Part string

// The parts of a stay.
const (
	Entry Part = "entry" // the first
	Body  Part = "body"  // those after the entry
	Whole Part = "whole"
)

// Span is a part of a stay, supposed to take only some of its moves.
type Span struct {
	Track int   `json:"track"`
	Stay  int   `json:"stay"`
	Part  Part  `json:"part"`
	Uses  []int `json:"moves"` // increasing indexes into Stay.Uses
}

// Extent returns a part's positions, from begin up to but not including end, and
// the range of Uses that can read them. It presumes that the stay is visited.
func (stay *Stay) Extent(part Part) (begin, end linear.Sum, firstUse, endUse int) {
	afterEntry := stay.Begin.Plus(linear.Constant(min(stay.Entries, 1)))
	switch part {
	case Entry:
		return stay.Begin, afterEntry, 0, stay.Entries
	case Body:
		return afterEntry, stay.End, stay.Entries, len(stay.Uses)
	}
	return stay.Begin, stay.End, 0, len(stay.Uses)
}

// Clash returns the clause that spans whose moves have no letter in common share
// no position: one is not visited, takes another move, or ends before one begins.
// The spans may come from a file; it is an error if they do not justify the clause.
func (s *System) Clash(spans []Span) ([]cnf.Lit, error) {
	var clause []cnf.Lit
	var begins, ends []linear.Sum
	common := big.NewInt(-1)
	for _, span := range spans {
		if span.Track < 0 || span.Track >= len(s.Tracks) || span.Stay < 0 || span.Stay >= len(s.Tracks[span.Track].Stays) ||
			span.Part != Entry && span.Part != Body && span.Part != Whole {
			return nil, errors.New("no such part of a stay")
		}
		if s.Tracks[span.Track].Group != s.Tracks[spans[0].Track].Group {
			return nil, errors.New("the automata read different words")
		}
		stay := &s.Tracks[span.Track].Stays[span.Stay]
		begin, end, first, last := stay.Extent(span.Part)
		begins, ends, clause = append(begins, begin), append(ends, end), append(clause, stay.Visited.Not())
		letters, listed := new(big.Int), span.Uses
		for i := first; i < last && s.Size.Grow(1); i++ {
			if len(listed) > 0 && listed[0] == i {
				letters, listed = letters.Or(letters, stay.Uses[i].Letters), listed[1:]
			} else {
				clause = append(clause, stay.Uses[i].On)
			}
		}
		if len(listed) > 0 && s.Err() == nil {
			return nil, errors.New("no such move in that part of the stay")
		}
		common.And(common, letters)
	}
	if common.Sign() != 0 {
		return nil, errors.New("the moves have a letter in common")
	}
	for _, end := range ends {
		for i := 0; i < len(begins) && s.Size.Grow(1); i++ {
			clause = append(clause, s.AtMost(end, begins[i]))
		}
	}
	return clause, s.Err()
}
