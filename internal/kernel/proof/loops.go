package proof

import (
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/ir"
)

// ShownBy reports whether a language must have the property if it has words with
// ever more rounds of a loop, in each of which position i reads any letter of loop[i].
// The loop is not empty, nor is any of its sets; bit a stands for letter a.
func (goal Goal) ShownBy(loop []*big.Int, alphabet ir.Alphabet) bool {
	everywhere := func(a ir.Letter) bool {
		return !slices.ContainsFunc(loop, func(set *big.Int) bool { return set.Bit(int(a)) == 0 })
	}
	switch goal.Property {
	case Unbounded:
		return slices.ContainsFunc(loop, func(set *big.Int) bool { return int(set.TrailingZeroBits())+1 < set.BitLen() })
	case Frequent:
		return slices.ContainsFunc(loop, func(set *big.Int) bool { return set.Bit(int(goal.Word[0])) == 1 })
	case Powers:
		return !slices.ContainsFunc(goal.Word, func(a ir.Letter) bool { return !everywhere(a) })
	case Universal:
		for a := range alphabet {
			if !everywhere(ir.Letter(a)) {
				return false
			}
		}
	}
	return true
}

// RefutedBy reports whether a language must lack the property if it has no word in the scope.
func (goal Goal) RefutedBy(scope timeline.Scope, alphabet ir.Alphabet) bool {
	switch {
	case scope.MinLength <= 0:
		return goal.Property == Nonempty || goal.ByPumps(alphabet)
	case scope.Letter == nil:
		return goal.ByPumps(alphabet)
	}
	other := func(a ir.Letter) bool { return a != *scope.Letter }
	return goal.Property == Universal || goal.Property == Powers && !slices.ContainsFunc(goal.Word, other)
}
