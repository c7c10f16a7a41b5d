package files

import (
	"io"
	"sync"
	"time"
)

// Lines writes whole lines in large pieces when they come fast, and promptly when they come slowly.
// Flush may be called while another goroutine adds.
type Lines struct {
	w       io.Writer
	mu      sync.Mutex
	pending []byte
	err     error
}

// NewLines returns a Lines that writes to w.
func NewLines(w io.Writer) *Lines { return &Lines{w: w} }

// Add writes a line soon. It returns the error of an earlier write.
func (l *Lines) Add(line string) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.pending) == 0 {
		time.AfterFunc(50*time.Millisecond, func() { _ = l.Flush() })
	}
	if l.pending = append(append(l.pending, line...), '\n'); len(l.pending) >= 64<<10 {
		l.flush()
	}
	return l.err
}

// Flush writes what is pending, and returns the first error of any write.
func (l *Lines) Flush() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.flush()
	return l.err
}

func (l *Lines) flush() {
	if l.err == nil && len(l.pending) > 0 {
		_, l.err = l.w.Write(l.pending)
	}
	l.pending = l.pending[:0]
}
