package source

import (
	"reflect"
	"slices"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/work"
)

// Exceed ends the reading at a limit.
func (s *Source) Exceed(at, limit int, what, flag string) {
	s.Check(at, &work.Exceeded{What: what, Limit: limit, Flag: flag})
}

// Nest ends the reading if depth is beyond the limit.
func (s *Source) Nest(at, depth int) {
	if depth > s.Limits.Nesting {
		s.Exceed(at, s.Limits.Nesting, "levels of nesting", "max-nesting")
	}
}

// Grow ends the reading if n of what are too many, if memory runs short, or if the context has ended.
func (s *Source) Grow(at, n int, what string) {
	if err := s.Meter.Grow(n, what); err != nil {
		s.Check(at, err)
	}
	if s.items++; s.items%itemsPerLook == 0 {
		s.lookAhead(at)
	}
}

// Reserve returns list with room for n more items, or ends the reading if memory has none.
func Reserve[T any](s *Source, at int, list []T, n int) []T {
	if n <= cap(list)-len(list) {
		return list
	}
	bytes := max(len(list)+n, cap(list)+cap(list)/4) * int(reflect.TypeFor[T]().Size())
	s.room(at, bytes)
	s.taken += bytes // it is no sign of how lists grow
	return slices.Grow(list, n)
}

const (
	// itemsPerLook is few enough that a large list grows at most once between two looks at the heap.
	itemsPerLook = 1 << 13
	// largestItem is at least the bytes of an item in any reader's list.
	largestItem = 128
	// smallBlock is the bytes up to which an allocation is not worth asking for.
	smallBlock = 8 << 20
)

// growth foresees a reader's next large allocation without knowing its lists:
// append grows a long list by a quarter, so none is much larger than the largest so far.
type growth struct {
	memory work.Memory
	items  int // calls of Grow
	taken  int // of the memory, at the latest look
	leap   int // the most bytes that were taken between two looks
}

func (s *Source) lookAhead(at int) {
	taken := s.memory.Taken()
	if s.items > itemsPerLook { // other jobs take memory too, so the items so far bound the leap
		s.leap = max(s.leap, min(taken-s.taken, s.items*largestItem))
	}
	s.taken = taken
	s.room(at, s.leap+s.leap/4)
}

// roomToDecode asks for the memory that a text takes on its way to UTF-8.
func (s *Source) roomToDecode(data []byte) {
	const perHighByte = 12 // it may become three, in a text that leaves copies behind as it grows
	if len(data) <= smallBlock || utf8.Valid(data) {
		return
	}
	bytes := len(data)
	for _, c := range data {
		if c >= utf8.RuneSelf {
			bytes += perHighByte
		}
	}
	s.room(Nowhere, bytes)
}

func (s *Source) room(at, bytes int) {
	if bytes > smallBlock {
		s.Check(at, s.memory.Room(bytes))
	}
}
