package timeline

import (
	"math/big"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Move stands for all of an automaton's rules with the same ends and effect.
type Move struct {
	From, To ir.State // of the unfolded automaton
	Effect   ir.Effect
	Letters  *big.Int // bit l is set if one of the rules reads letter l
	Rules    []ir.RuleID
	Pairs    [][2]*Move // instead of Rules, in a product: the factors' moves that make it up
}

// machine is an automaton that starts in start and has len(final) states.
type machine struct {
	start ir.State
	final []bool
	moves []Move
}

type moveKey struct {
	from, to ir.State
	effect   string
}

// move returns the move with some ends and effect. A new one reads no letter yet.
func (a *machine) move(index map[moveKey]int, from, to ir.State, effect ir.Effect) *Move {
	key := moveKey{from, to, effect.Key()}
	i, known := index[key]
	if !known {
		i, index[key] = len(a.moves), len(a.moves)
		a.moves = append(a.moves, Move{From: from, To: to, Effect: effect, Letters: new(big.Int)})
	}
	return &a.moves[i]
}

// merge returns an automaton of the model with its parallel rules merged.
func (s *System) merge(m *ir.Model, automaton int) machine {
	source := &m.Automata[automaton]
	a := machine{start: source.Start, final: make([]bool, len(source.States))}
	for _, q := range source.Final {
		a.final[q] = true
	}
	index := make(map[moveKey]int, len(source.States))
	a.moves = make([]Move, 0, len(source.States))
	for id := source.First; id < source.End && s.Size.Grow(0); id++ {
		r := &m.Rules[id]
		move := a.move(index, r.From, r.To, r.Effect)
		if move.Rules == nil {
			s.Size.Grow(1 + len(m.Alphabet)/512)
		}
		move.Rules = append(move.Rules, id)
		for _, letters := range [][]ir.Letter{r.Word, r.OneOf} {
			for _, l := range letters {
				move.Letters.SetBit(move.Letters, int(l), 1)
			}
		}
	}
	return a
}

// Letters returns the set of all letters of an alphabet.
func Letters(alphabet ir.Alphabet) *big.Int { return num.Pow2(len(alphabet)).Sub(num.One).Big() }

// block returns a machine that reads any word, and in its second state only a factor made of one letter.
func block(letter ir.Letter, alphabet ir.Alphabet) machine {
	all, one := Letters(alphabet), num.Pow2(int(letter)).Big()
	return machine{final: []bool{true, true, true}, moves: []Move{
		{From: 0, To: 0, Letters: all},
		{From: 0, To: 1, Letters: one}, {From: 1, To: 1, Letters: one},
		{From: 1, To: 2, Letters: all}, {From: 2, To: 2, Letters: all},
	}}
}

func (a *machine) edges(backward bool) graph.Lists[ir.State, ir.State] {
	return graph.Group(len(a.final), func(add func(from, to ir.State)) {
		for _, m := range a.moves {
			if backward {
				add(m.To, m.From)
			} else {
				add(m.From, m.To)
			}
		}
	})
}

// unfold returns a machine with the same runs, in which the first and the last
// depth segments of each stay in a component have states of their own. A segment
// is one move and then repetitions of one self-loop: of that same move if it is a
// self-loop, and otherwise of the first one of the state it leads to.
//
// Layers 0 to depth-1 are the first segments, layer depth is the whole component
// for the middle of a long stay, and the layers above are the last segments.
func (s *System) unfold(a machine, depth int) machine {
	if depth == 0 || s.Err() != nil {
		return a
	}
	component, _ := graph.Components(a.edges(false))
	firstLoop := make([]int32, len(a.final)) // the move's index plus 1, or 0
	for i, m := range a.moves {
		if m.From == m.To && firstLoop[m.To] == 0 {
			firstLoop[m.To] = int32(i + 1)
		}
	}
	out := a.leaving()
	type node struct {
		state ir.State
		loop  int32 // as in firstLoop; 0 in the middle layer
		layer int
	}
	nodes := []node{{a.start, firstLoop[a.start], 0}}
	index := map[node]ir.State{nodes[0]: 0}
	var b machine
	for from := 0; from < len(nodes) && s.Err() == nil; from++ {
		n := nodes[from]
		mayLeave := n.layer < depth || n.layer == 2*depth
		b.final = append(b.final, mayLeave && a.final[n.state])
		for _, i := range out.Of(n.state) {
			m := a.moves[i]
			loop := firstLoop[m.To]
			if m.From == m.To {
				loop = i + 1
			}
			lowest, highest := n.layer+1, min(n.layer+1, 2*depth)
			switch {
			case component[m.From] != component[m.To]:
				if lowest, highest = 0, 0; !mayLeave {
					continue
				}
			case n.loop == i+1:
				lowest, highest = n.layer, n.layer
			case n.layer == depth-1:
				highest = 2 * depth
			case n.layer == depth:
				lowest = depth
			}
			for layer := lowest; layer <= highest && s.Size.Grow(1); layer++ {
				to := node{m.To, loop, layer}
				if layer == depth {
					to.loop = 0
				}
				if _, ok := index[to]; !ok {
					index[to], nodes = ir.State(len(nodes)), append(nodes, to)
				}
				b.moves = append(b.moves, Move{ir.State(from), index[to], m.Effect, m.Letters, m.Rules, m.Pairs})
			}
		}
	}
	return b
}
