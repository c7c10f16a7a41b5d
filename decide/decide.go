// Package decide has exact deciders for plain context-free grammars and finite
// automata. It knows nothing of counters or SAT.
//
// A decider returns an error, and no verdict, if its input is malformed, its
// context ends or it reaches a size limit. All but FactorUniversal take
// polynomial time, even where the shortest words have 2^60 letters.
package decide

import (
	"context"
	"errors"
	"fmt"

	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/ir"
)

// CFG is a context-free grammar.
type CFG = ir.CFG

// Empty reports whether g derives no word.
func Empty(ctx context.Context, g *CFG) (bool, error) {
	if err := check(ctx, g); err != nil {
		return false, err
	}
	first, _ := g.Productive(nil)
	return first[g.Start] == ir.NoProduction, nil
}

// Finite reports whether g derives finitely many words.
func Finite(ctx context.Context, g *CFG) (bool, error) {
	s, err := analyze(ctx, g)
	return err == nil && len(s.Writing(nil)) == 0, err
}

// Bounded reports whether there are words w1, …, wn such that all of g's words lie in w1* … wn*.
func Bounded(ctx context.Context, g *CFG) (bool, error) {
	s, err := analyze(ctx, g)
	if err != nil {
		return false, err
	}
	found, err := s.Noncommuting(ctx)
	return err == nil && len(found) == 0, err
}

// LetterUnbounded reports whether g's words have the letter any number of times, with no bound.
func LetterUnbounded(ctx context.Context, g *CFG, letter ir.Letter) (bool, error) {
	s, err := analyze(ctx, g, letter)
	return err == nil && len(s.Writing(func(a ir.Letter) bool { return a == letter })) > 0, err
}

// AllPowers reports whether every power of the word is a factor of one of g's words.
// For the empty word, that is whether g derives anything.
func AllPowers(ctx context.Context, g *CFG, word []ir.Letter) (bool, error) {
	if len(word) == 0 {
		empty, err := Empty(ctx, g)
		return err == nil && !empty, err
	}
	s, err := analyze(ctx, g, word...)
	if err != nil {
		return false, err
	}
	found, err := s.Repeating(ctx, word)
	return err == nil && len(found) > 0, err
}

// analyze returns the pumps that occur in derivations of words.
func analyze(ctx context.Context, g *CFG, letters ...ir.Letter) (*pumps.Structure, error) {
	if err := check(ctx, g); err != nil {
		return nil, err
	}
	if err := checkLetters(g.Alphabet, letters...); err != nil {
		return nil, err
	}
	return pumps.Analyze(g, g.Useful(nil)), nil
}

func check(ctx context.Context, g *CFG) error {
	if g == nil {
		return errors.New("the grammar is nil")
	}
	if err := checkIndex("nonterminal", int(g.Start), g.Nonterminals); err != nil {
		return fmt.Errorf("start: %w", err)
	}
	for id, p := range g.Productions {
		err := checkIndex("nonterminal", int(p.Head), g.Nonterminals)
		for i := 0; i < len(p.Body) && err == nil; i++ {
			if x := p.Body[i]; x.IsLetter() {
				err = checkLetters(g.Alphabet, x.Letter())
			} else {
				err = checkIndex("nonterminal", int(x.Nonterminal()), g.Nonterminals)
			}
		}
		if err != nil {
			return fmt.Errorf("production %d: %w", id, err)
		}
	}
	return ctx.Err()
}

func checkLetters(alphabet ir.Alphabet, letters ...ir.Letter) error {
	for _, a := range letters {
		if err := checkIndex("letter", int(a), len(alphabet)); err != nil {
			return err
		}
	}
	return nil
}

func checkIndex(what string, i, size int) error {
	if i < 0 || i >= size {
		return fmt.Errorf("there is no %s %d: there are %d, counted from 0", what, i, size)
	}
	return nil
}
