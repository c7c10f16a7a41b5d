// Package cases has the steps by which an argument narrows down the complete
// derivations of a Z-grammar. The prover searches for the steps, and the
// certificate checker replays them through the same functions, so each function
// validates its arguments and none searches.
package cases

import (
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Set is a set of productions, in increasing order.
type Set = []ir.ProductionID

// Case is a set of complete derivations: those of Grammar that use a production
// from each of Needs. It is immutable.
type Case struct {
	Grammar *ir.Grammar // trimmed
	Needs   []Set
	// Cost and Budget are a proven fact: no cost is negative, and the productions
	// of a derivation cost at most Budget together. Cost is nil before the first Weigh.
	Cost   []num.Int
	Budget num.Int
}

// All returns the case of all complete derivations of a trimmed grammar.
func All(g *ir.Grammar) *Case { return &Case{Grammar: g} }

// Void reports whether the case plainly has no derivation.
func (c *Case) Void() bool {
	return len(c.Grammar.Productions) == 0 || slices.ContainsFunc(c.Needs, func(s Set) bool { return len(s) == 0 })
}

// Free marks the productions that cost nothing. All others are used a bounded number of times.
func (c *Case) Free() []bool {
	free := make([]bool, len(c.Grammar.Productions))
	for id := range free {
		free[id] = c.Cost == nil || c.Cost[id].IsZero()
	}
	return free
}

// Mark returns the set as one flag for each production, or an error if it is not a set of c's productions.
func (c *Case) Mark(set Set) ([]bool, error) {
	marks := make([]bool, len(c.Grammar.Productions))
	for i, id := range set {
		if id < 0 || int(id) >= len(marks) || i > 0 && set[i-1] >= id {
			return nil, errors.New("not an increasing list of this case's productions")
		}
		marks[id] = true
	}
	return marks, nil
}

// Marked returns the productions that are marked.
func Marked(marks []bool) Set {
	var set Set
	for id, marked := range marks {
		if marked {
			set = append(set, ir.ProductionID(id))
		}
	}
	return set
}

// Split divides c into the derivations that use no production of set and those that use one.
func (c *Case) Split(set Set) (without, with *Case, err error) {
	keep, err := c.Mark(set)
	if err != nil {
		return nil, nil, err
	}
	for id := range keep {
		keep[id] = !keep[id]
	}
	return c.Within(keep), &Case{c.Grammar, append(slices.Clip(c.Needs), set), c.Cost, c.Budget}, nil
}

// Within returns the derivations of c that use only the marked productions.
func (c *Case) Within(keep []bool) *Case {
	if !slices.Contains(keep, false) {
		return c
	}
	keep = c.Grammar.Useful(keep)
	d := &Case{Grammar: c.Grammar.Select(keep), Budget: c.Budget}
	renamed, next := make([]ir.ProductionID, len(keep)), ir.ProductionID(0)
	for id, kept := range keep {
		if kept {
			renamed[id], next = next, next+1
			if c.Cost != nil {
				d.Cost = append(d.Cost, c.Cost[id])
			}
		}
	}
	for _, need := range c.Needs {
		var left Set
		for _, id := range need {
			if keep[id] {
				left = append(left, renamed[id])
			}
		}
		d.Needs = append(d.Needs, left)
	}
	return d
}
