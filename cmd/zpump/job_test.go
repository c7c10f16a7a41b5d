package main

import (
	"context"
	"io"
	"strings"
	"sync"
	"testing"
	"time"
)

// unread is a pipe that nobody reads. It calls blocked at each write.
type unread struct {
	test    context.Context
	blocked func()
}

func (u unread) Write([]byte) (int, error) {
	u.blocked()
	<-u.test.Done()
	return 0, io.ErrClosedPipe
}

func TestPrintingIntoAFullPipeEnds(t *testing.T) {
	workspace(t, nil)
	const model = " examples/anbncn.zp "
	lines := []string{
		"solve" + model + "--full", "solve examples", "solve examples --json", "measure" + model + "--json", "count" + model + "--max-length 9",
		"words" + model + "--first 3", "convert" + model + "--to zp", "emit" + model + "--ask empty", "draw" + model, "compare" + model + model,
	}
	var running sync.WaitGroup
	// start returns once the command prints or has ended, since two cannot read their flags at once.
	start := func(line, cause string, interrupt bool) {
		ctx, cancel := context.WithCancelCause(t.Context())
		printing, prints := context.WithCancel(t.Context())
		running.Go(func() {
			defer prints()
			var stderr strings.Builder
			s := newSession(nil, unread{t.Context(), prints}, &stderr)
			status := s.run(ctx, strings.Fields(line))
			s.stderr.(*stream).writing.Lock() // a job that was left behind may still print
			if said := stderr.String(); status != exitUnknown || !strings.Contains(said, cause) {
				t.Errorf("%s: %v\n%s", line, status, said)
			}
		})
		if <-printing.Done(); interrupt {
			cancel(halt(cause))
		}
		t.Cleanup(func() { cancel(nil) })
	}
	for _, line := range lines {
		if strings.Contains(line, model) {
			start(line+" --timeout 300ms", "timed out", false)
		}
		start(line, "interrupted", true)
	}
	running.Wait()
}

// slow is a reader that takes longer over its first line than a file may.
type slow struct{ once sync.Once }

func (s *slow) Write(p []byte) (int, error) {
	s.once.Do(func() { time.Sleep(patience + 200*time.Millisecond) })
	return len(p), nil
}

func TestABatchWaitsForItsReader(t *testing.T) {
	workspace(t, nil)
	var stderr strings.Builder
	status := newSession(nil, new(slow), &stderr).run(t.Context(), strings.Fields("solve examples --ask empty --timeout 1ms"))
	if said := stderr.String(); !strings.Contains(said, "8 files") || strings.Contains(said, "while printing") {
		t.Errorf("%v\n%s", status, said)
	}
}

func TestAStepOfPrintingIsLeftBehind(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(halt("interrupted"))
	s := &session{clock: clock{run: ctx}}
	err := s.inTime(func() { <-t.Context().Done() })
	if statusOf(err) != exitUnknown || err.Error() != "interrupted while printing" {
		t.Errorf("got %v", err)
	}
}
