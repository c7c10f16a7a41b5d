package graph

// Heap is a priority queue. Less must be set before use.
type Heap[T any] struct {
	Less  func(a, b *T) bool
	items []T
}

// Len returns the number of items.
func (h *Heap[T]) Len() int { return len(h.items) }

// Push adds an item.
func (h *Heap[T]) Push(item T) {
	h.items = append(h.items, item)
	for i := len(h.items) - 1; i > 0 && h.Less(&h.items[i], &h.items[(i-1)/2]); i = (i - 1) / 2 {
		h.items[i], h.items[(i-1)/2] = h.items[(i-1)/2], h.items[i]
	}
}

// Pop removes and returns a least item.
func (h *Heap[T]) Pop() T {
	top, last := h.items[0], len(h.items)-1
	h.items[0], h.items = h.items[last], h.items[:last]
	for i := 0; ; {
		child := 2*i + 1
		if child+1 < last && h.Less(&h.items[child+1], &h.items[child]) {
			child++
		}
		if child >= last || !h.Less(&h.items[child], &h.items[i]) {
			return top
		}
		h.items[i], h.items[child], i = h.items[child], h.items[i], child
	}
}
