package work

import "context"

// Memory is the heap of a process that has a limit on it. Go cannot recover from an
// allocation that fails, so a stage asks before it makes a large one.
type Memory interface {
	// Room returns an *Exceeded unless one block of so many bytes can still be had.
	Room(bytes int) error
	// Taken returns the bytes that were allocated so far, with those that are free again.
	Taken() int
}

type memoryKey struct{}

// WithMemory returns a context that carries m.
func WithMemory(ctx context.Context, m Memory) context.Context {
	return context.WithValue(ctx, memoryKey{}, m)
}

// MemoryOf returns the context's memory, or one that always has room.
func MemoryOf(ctx context.Context) Memory {
	if m, ok := ctx.Value(memoryKey{}).(Memory); ok {
		return m
	}
	return boundless{}
}

type boundless struct{}

func (boundless) Room(int) error { return nil }
func (boundless) Taken() int     { return 0 }
