package antichain

import (
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/factors"
)

// completeStates finds the greatest set of states in which each state has, for
// every letter, a transition that stays in the set. It returns them as
// singletons, which are closed, or nil if there are none. It takes linear time.
func completeStates(a *factors.Automaton) (closed [][]int32) {
	// The transitions of one state and letter share a slot, which counts those still in use.
	slot := make([]int32, len(a.Transitions))
	var live []int32
	letters := make([]int, a.States)
	owner, current := make([]int32, a.Letters), make([]int32, a.Letters)
	for i, t := range a.Transitions {
		if t.Letter == factors.Silent {
			continue
		}
		if owner[t.Letter] != t.From+1 {
			owner[t.Letter], current[t.Letter], live = t.From+1, int32(len(live)), append(live, 0)
			letters[t.From]++
		}
		slot[i] = current[t.Letter]
		live[slot[i]]++
	}
	entering := graph.Group(a.States, func(add func(int32, int32)) {
		for i, t := range a.Transitions {
			if t.Letter != factors.Silent {
				add(t.To, int32(i))
			}
		}
	})
	var dropped []int32
	for q, n := range letters {
		if n < a.Letters {
			dropped = append(dropped, int32(q))
		}
	}
	for k := 0; k < len(dropped); k++ {
		for _, i := range entering.Of(dropped[k]) {
			if live[slot[i]]--; live[slot[i]] == 0 {
				q := a.Transitions[i].From
				if letters[q]--; letters[q] == a.Letters-1 {
					dropped = append(dropped, q)
				}
			}
		}
	}
	all := a.All()
	for q, n := range letters {
		if n == a.Letters {
			closed = append(closed, all[q:q+1:q+1])
		}
	}
	return closed
}
