package timeline

import (
	"errors"
	"math/big"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/ir"
)

// teams returns, for the first automaton of each track, all the automata that the track follows, and nil for the others.
func teams(m *ir.Model, products [][]int) ([][]int, error) {
	teams, group := make([][]int, len(m.Automata)), make([]int, len(m.Automata))
	for g, source := range m.Groups {
		for a := source.First; a < source.End; a++ {
			teams[a], group[a] = []int{a}, g
		}
	}
	for _, product := range products {
		for i, a := range product {
			if a < 0 || a >= len(teams) || len(teams[a]) != 1 || i > 0 && (a <= product[i-1] || group[a] != group[product[0]]) {
				return nil, errors.New("expected products of different automata, each in increasing order and from one group")
			}
			teams[a] = nil
		}
		if len(product) > 0 {
			teams[product[0]] = product
		}
	}
	return teams, nil
}

// multiply returns the machine that runs a and b on the same word. Like them, it has no two moves with the same ends and effect.
func (s *System) multiply(a, b machine) machine {
	pairs, product := [][2]ir.State{{a.start, b.start}}, machine{}
	states, index := map[[2]ir.State]ir.State{pairs[0]: 0}, map[moveKey]int{}
	fromA, fromB := a.leaving(), b.leaving()
	for from := 0; from < len(pairs) && s.Err() == nil; from++ {
		pair := pairs[from]
		product.final = append(product.final, a.final[pair[0]] && b.final[pair[1]])
		for _, i := range fromA.Of(pair[0]) {
			for _, j := range fromB.Of(pair[1]) {
				x, y := &a.moves[i], &b.moves[j]
				letters := new(big.Int).And(x.Letters, y.Letters)
				if !s.Size.Grow(1+s.letters/512) || letters.Sign() == 0 {
					continue
				}
				to := [2]ir.State{x.To, y.To}
				if _, known := states[to]; !known {
					states[to], pairs = ir.State(len(pairs)), append(pairs, to)
				}
				move := product.move(index, ir.State(from), states[to], x.Effect.Add(y.Effect))
				move.Letters, move.Pairs = move.Letters.Or(move.Letters, letters), append(move.Pairs, [2]*Move{x, y})
			}
		}
	}
	return product
}

// leaving lists the moves of each state.
func (a *machine) leaving() graph.Lists[ir.State, int32] {
	return graph.Group(len(a.final), func(add func(ir.State, int32)) {
		for i, m := range a.moves {
			add(m.From, int32(i))
		}
	})
}
