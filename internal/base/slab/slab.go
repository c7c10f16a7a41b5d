// Package slab stores many short slices in few allocations.
package slab

import (
	"slices"
)

// Slab holds copies of slices. Its zero value is ready for use.
type Slab[T any] struct{ chunk []T }

// Keep returns a copy of items, or nil if there are none.
func (s *Slab[T]) Keep(items []T) []T {
	if len(items) == 0 {
		return nil
	}
	if len(s.chunk)+len(items) > cap(s.chunk) {
		s.chunk = make([]T, 0, max(len(items), min(2*cap(s.chunk)+32, 1<<14)))
	}
	start := len(s.chunk)
	s.chunk = append(s.chunk, items...)
	return slices.Clip(s.chunk[start:])
}
