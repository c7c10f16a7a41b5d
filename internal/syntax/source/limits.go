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
}

// Reserve returns list with room for n more items, or ends the reading if memory has none.
func Reserve[T any](s *Source, at int, list []T, n int) []T {
	if n <= cap(list)-len(list) {
		return list
	}
	items := max(len(list)+n, cap(list)+cap(list)/4)
	bytes := items * int(reflect.TypeFor[T]().Size())
	if bytes <= work.SmallBlock {
		return slices.Grow(list, n)
	}
	s.Check(at, s.Meter.Room(bytes))
	return append(make([]T, 0, items), list...) // slices.Grow may take a quarter more than was asked for
}

// roomToDecode asks for the memory that a text takes on its way to UTF-8.
func (s *Source) roomToDecode(data []byte) {
	const perHighByte = 12 // it may become three, in a text that leaves copies behind as it grows
	if len(data) <= work.SmallBlock || utf8.Valid(data) {
		return
	}
	bytes := len(data)
	for _, c := range data {
		if c >= utf8.RuneSelf {
			bytes += perHighByte
		}
	}
	s.Check(Nowhere, s.Meter.Room(bytes))
}
