// Package vsids orders the variables of a clause-learning solver by their activity in recent conflicts.
package vsids

// Order is a heap of variables, the most active first. Ties go to the lower number,
// which in a circuit puts inputs before gates. The zero value has no variables.
type Order[V ~int32] struct {
	heap     []V
	index    []int32 // by variable: its place in the heap, or -1
	activity []float64
	step     float64 // what a bump adds, less 1
}

// Grow makes n more variables exist, outside the heap.
func (o *Order[V]) Grow(n int) {
	for range n {
		o.index, o.activity = append(o.index, -1), append(o.activity, 0)
	}
}

// Len returns the number of variables in the heap.
func (o *Order[V]) Len() int { return len(o.heap) }

// First returns the most active variable in the heap. There must be one.
func (o *Order[V]) First() V { return o.heap[0] }

// Activity returns v's activity, in units of the latest bump.
func (o *Order[V]) Activity(v V) float64 { return o.activity[v] / (1 + o.step) }

// Before reports whether u comes before v.
func (o *Order[V]) Before(u, v V) bool {
	return o.activity[u] > o.activity[v] || o.activity[u] == o.activity[v] && u < v
}

func (o *Order[V]) place(v V, i int32) { o.heap[i], o.index[v] = v, i }

func (o *Order[V]) raise(v V, i int32) {
	for i > 0 && o.Before(v, o.heap[(i-1)/2]) {
		o.place(o.heap[(i-1)/2], i)
		i = (i - 1) / 2
	}
	o.place(v, i)
}

// Push puts v in the heap, unless it is there.
func (o *Order[V]) Push(v V) {
	if o.index[v] < 0 {
		o.heap = append(o.heap, v)
		o.raise(v, int32(len(o.heap)-1))
	}
}

// Pop takes the first variable out of the heap.
func (o *Order[V]) Pop() {
	n := int32(len(o.heap) - 1)
	first, last := o.heap[0], o.heap[n]
	i := int32(0)
	for child := int32(1); child < n; child = 2*i + 1 {
		if child+1 < n && o.Before(o.heap[child+1], o.heap[child]) {
			child++
		}
		o.place(o.heap[child], i)
		i = child
	}
	o.raise(last, i)
	o.heap, o.index[first] = o.heap[:n], -1
}

// Bump raises v's activity by some units.
func (o *Order[V]) Bump(v V, units float64) {
	o.activity[v] += units * (1 + o.step)
	if i := o.index[v]; i > 0 {
		o.raise(v, i)
	}
}

// Decay lets all activities fade by a factor below 1.
func (o *Order[V]) Decay(factor float64) {
	if o.step = (1+o.step)/factor - 1; o.step > 1e150 {
		for v := range o.activity {
			o.activity[v] /= o.step
		}
		o.step = 0
	}
}
