// Package graph has the adjacency lists and component search that all stages share.
// Nothing here recurses, so a chain of millions of nodes is safe.
package graph

// Lists maps each key below some size to a list of values, in two flat arrays.
type Lists[K ~int32, V ~int32] struct {
	start  []int32
	values []V
}

// Group builds lists from the pairs that each reports, keeping their order.
// It calls each twice, and each must report the same pairs both times.
func Group[K, V ~int32](size int, each func(add func(K, V))) Lists[K, V] {
	start := make([]int32, size+2)
	each(func(k K, _ V) { start[k+2]++ })
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	values := make([]V, start[size+1])
	each(func(k K, v V) {
		values[start[k+1]] = v
		start[k+1]++
	})
	return Lists[K, V]{start[:size+1], values}
}

// Len returns the number of keys.
func (l Lists[K, V]) Len() int { return len(l.start) - 1 }

// Of returns the list of k. The caller must not change it.
func (l Lists[K, V]) Of(k K) []V { return l.values[l.start[k]:l.start[k+1]:l.start[k+1]] }

// Component numbers a strongly connected component.
type Component int32

// Components returns each node's strongly connected component and their number.
// An edge never leads to a higher number, so counting up visits successors first.
func Components[N ~int32](edges Lists[N, N]) (of []Component, count int) {
	const open = -1
	n := edges.Len()
	of = make([]Component, n)
	low := make([]int32, n) // 0 until visited
	type frame struct {
		node        N
		next, index int32
	}
	var calls []frame
	var pending []N
	var visited int32
	visit := func(v N) {
		visited++
		low[v], of[v] = visited, open
		calls, pending = append(calls, frame{v, 0, visited}), append(pending, v)
	}
	for root := range N(n) {
		if low[root] == 0 {
			visit(root)
		}
		for len(calls) > 0 {
			top := &calls[len(calls)-1]
			v := top.node
			if out := edges.Of(v); int(top.next) < len(out) {
				w := out[top.next]
				if low[w] == 0 {
					visit(w) // the edge is looked at again on return
					continue
				}
				if top.next++; of[w] == open {
					low[v] = min(low[v], low[w])
				}
				continue
			}
			if low[v] == top.index {
				for of[v] == open {
					of[pending[len(pending)-1]], pending = Component(count), pending[:len(pending)-1]
				}
				count++
			}
			calls = calls[:len(calls)-1]
		}
	}
	return of, count
}

// Reach returns the nodes that can be reached from the roots, the roots included.
func Reach[N ~int32](edges Lists[N, N], roots ...N) []bool {
	seen := make([]bool, edges.Len())
	todo := append([]N(nil), roots...)
	for _, v := range roots {
		seen[v] = true
	}
	for len(todo) > 0 {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		for _, w := range edges.Of(v) {
			if !seen[w] {
				seen[w], todo = true, append(todo, w)
			}
		}
	}
	return seen
}
