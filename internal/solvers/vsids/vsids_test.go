package vsids

import (
	"math/rand/v2"
	"testing"
)

// The run is long enough for the activities to be rescaled several times.
func TestFirstIsTheMostActive(t *testing.T) {
	const variables, factor, slack = 20, 0.8, 1 + 1e-9
	var o Order[int32]
	o.Grow(variables)
	rnd, inside, activity := rand.New(rand.NewPCG(1, 1)), map[int32]bool{}, make([]float64, variables)
	for step := range 30_000 {
		switch v := rnd.Int32N(variables); rnd.IntN(5) {
		case 0:
			o.Bump(v, 1)
			activity[v]++
		case 1:
			o.Decay(factor)
			for u := range activity {
				activity[u] *= factor
			}
		case 2:
			if o.Len() > 0 {
				delete(inside, o.First())
				o.Pop()
			}
		default:
			o.Push(v)
			inside[v] = true
		}
		if o.Len() != len(inside) {
			t.Fatalf("step %d: %d variables, not %d", step, o.Len(), len(inside))
		}
		for v := range inside {
			if !inside[o.First()] || activity[v] > slack*activity[o.First()] || o.Activity(v) > slack*activity[v] || activity[v] > slack*o.Activity(v) {
				t.Fatalf("step %d: %d is first and %d has the activity %v, given %v", step, o.First(), v, o.Activity(v), activity)
			}
		}
	}
}
