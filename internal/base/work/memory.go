package work

import "context"

// Memory is the heap of a process that has a limit on it. Go cannot recover from an
// allocation that fails, so a stage asks before it makes a large one.
type Memory interface {
	// Room ends the job's context and returns its error, unless one block of so many bytes can still be had.
	Room(bytes int) error
	// Taken returns the bytes that were allocated so far, with those that are free again.
	Taken() int
}

type memoryKey struct{}

// WithMemory returns a context that carries m. Without one, there is always room.
func WithMemory(ctx context.Context, m Memory) context.Context {
	return context.WithValue(ctx, memoryKey{}, m)
}

const (
	// SmallBlock is the bytes up to which an allocation is not worth asking for.
	SmallBlock = 8 << 20
	// itemsPerLook is few enough that a large list grows at most once between two looks at the heap.
	itemsPerLook = 1 << 13
	// largestItem is at least the bytes of an item in any long list.
	largestItem = 128
)

// growth foresees a stage's next large allocation without knowing its lists:
// append grows a long list by a quarter, so none is much larger than the largest so far.
type growth struct {
	items int // calls of Grow
	taken int // of the memory, at the latest look
	leap  int // the most bytes that were taken between two looks
}

// Room returns an error unless a block of so many bytes can be had. It is for one that is about to be allocated.
func (m *Meter) Room(bytes int) error {
	m.taken += bytes // it is no sign of how lists grow
	return m.ask(bytes)
}

func (m *Meter) ask(bytes int) error {
	if bytes > SmallBlock {
		if memory, ok := m.ctx.Value(memoryKey{}).(Memory); ok {
			return memory.Room(bytes)
		}
	}
	return nil
}

func (m *Meter) lookAhead() error {
	memory, ok := m.ctx.Value(memoryKey{}).(Memory)
	if !ok {
		return nil
	}
	taken := memory.Taken()
	if m.items > itemsPerLook { // other stages and jobs take memory too, so the items so far bound the leap
		m.leap = max(m.leap, min(taken-m.taken, m.items*largestItem))
	}
	m.taken = taken
	return m.ask(m.leap + m.leap/4)
}
