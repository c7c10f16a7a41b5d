package graph

import (
	"math/rand/v2"
	"testing"
)

func TestComponentsAreMutualReachability(t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		n := 1 + rnd.Int32N(9)
		pairs := make([][2]int32, rnd.IntN(16))
		for i := range pairs {
			pairs[i] = [2]int32{rnd.Int32N(n), rnd.Int32N(n)}
		}
		edges := Group(int(n), func(add func(int32, int32)) {
			for _, p := range pairs {
				add(p[0], p[1])
			}
		})
		of, _ := Components(edges)
		for v := range n {
			for w := range n {
				there, back := Reach(edges, v)[w], Reach(edges, w)[v]
				if (of[v] == of[w]) != (there && back) || there && of[w] > of[v] {
					t.Fatalf("edges %v: components %v are wrong for %d and %d", pairs, of, v, w)
				}
			}
		}
	}
}
