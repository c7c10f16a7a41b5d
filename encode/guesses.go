package encode

import (
	"fmt"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/ir"
)

// guesses are a grammar's guessed bits as Booleans of a system.
type guesses struct {
	system *presburger.System
	guards [][]cnf.Lit
	bits   []cnf.Lit // by variable of the grammar's Guesses
}

// newGuesses says that the guess is admissible if when holds.
func newGuesses(s *presburger.System, when cnf.Lit, g *ir.Grammar) guesses {
	b := guesses{system: s, guards: g.Guards}
	if g.Guesses == nil {
		return b
	}
	b.bits = make([]cnf.Lit, g.Guesses.Vars+1)
	for v := 1; v < len(b.bits); v++ {
		b.bits[v] = s.Bool(fmt.Sprint("guess", v))
	}
	for clause := range g.Guesses.Clauses() {
		renamed := []cnf.Lit{when.Not()}
		for _, l := range clause {
			renamed = append(renamed, b.rename(l))
		}
		s.Clause(renamed...)
	}
	return b
}

func (b guesses) rename(l cnf.Lit) cnf.Lit {
	if l < 0 {
		return b.bits[l.Var()].Not()
	}
	return b.bits[l]
}

// guard says that the guess allows each production whose literal is true.
func (b guesses) guard(used []cnf.Lit) {
	for id, guard := range b.guards {
		for _, l := range guard {
			b.system.Clause(used[id].Not(), b.rename(l))
		}
	}
}

func (b guesses) decode(a cnf.Assignment) cnf.Assignment {
	guess := make(cnf.Assignment, len(b.bits))
	for v := 1; v < len(guess); v++ {
		guess[v] = a.Holds(b.bits[v])
	}
	return guess
}
