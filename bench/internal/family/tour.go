package family

import (
	"fmt"
	"slices"
)

// Tour asks for a round trip that enters each of n states once. One is planted among random edges.
func Tour(n int) Model {
	return Model{fmt.Sprintf("tour-%d", n), Nonempty, func(w *writer) {
		w.tours(n, w.ring(w.rnd.Perm(n)))
	}}
}

// NoTour asks the same of three rings that meet only in state 0, which a round trip would have to
// enter three times. The flow equations alone have solutions. It needs n ≥ 10.
func NoTour(n int) Model {
	const rings = 3
	return Model{fmt.Sprintf("no-tour-%d", n), Empty, func(w *writer) {
		var arcs [][2]int
		for first := 1; first <= rings; first++ {
			var states []int
			for state := first; state < n; state += rings {
				states = append(states, state)
			}
			arcs = append(arcs, w.ring(states)...)
			last := len(states) - 1
			for _, i := range append(w.distinct(3, 0, last), 0) {
				arcs = append(arcs, [2]int{0, states[i]})
			}
			for _, i := range append(w.distinct(3, 0, last), last) {
				arcs = append(arcs, [2]int{states[i], 0})
			}
		}
		w.tours(n, arcs)
	}}
}

// ring returns a cycle through the states in their order, and two random chords for each.
func (w *writer) ring(states []int) (arcs [][2]int) {
	for i, state := range states {
		arcs = append(arcs, [2]int{state, states[(i+1)%len(states)]})
		for range 2 {
			ends := w.distinct(2, 0, len(states)-1)
			arcs = append(arcs, [2]int{states[ends[0]], states[ends[1]]})
		}
	}
	return arcs
}

// tours writes a graph with a counter for the entries into each state. Sorting the arcs hides the planted ones.
func (w *writer) tours(n int, arcs [][2]int) {
	slices.SortFunc(arcs, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	var moves []move
	for _, arc := range slices.Compact(arcs) {
		moves = append(moves, move{arc[0], arc[1], "a", tally{arc[1]: 1}})
	}
	w.runs(n, moves, 0, uniform(n, 1))
}
