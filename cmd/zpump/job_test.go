package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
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
	ended := make(chan string)
	stop := func(line, cause string, interrupt bool) {
		ctx, cancel := context.WithCancelCause(t.Context())
		defer cancel(nil)
		stdout := unread{t.Context(), func() {
			if interrupt {
				cancel(halt(cause))
			}
		}}
		var stderr strings.Builder
		s := newSession(nil, stdout, &stderr)
		status := s.run(ctx, strings.Fields(line))
		s.stderr.(*stream).writing.Lock() // a job that was left behind may still print
		if said := stderr.String(); status != exitUnknown || !strings.Contains(said, cause) {
			ended <- fmt.Sprintf("%s: %v\n%s", line, status, said)
			return
		}
		ended <- ""
	}
	for _, line := range lines {
		go stop(line+" --timeout 300ms", "timed out", false)
		go stop(line, "interrupted", true)
	}
	for range 2 * len(lines) {
		if fault := <-ended; fault != "" {
			t.Error(fault)
		}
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
