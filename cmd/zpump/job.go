package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/internal/host/progress"
)

// grace is how long a stopped job may take to return before it is left behind.
// It covers the quarter of a second in which an outside solver is killed and its files are removed.
const grace = 350 * time.Millisecond

// patience is how long a step of printing may take once the time is up. What was found by then is still to be printed.
const patience = 500 * time.Millisecond

// clock says when printing must end.
type clock struct {
	run      context.Context           // which a signal ends
	deadline atomic.Pointer[time.Time] // of the job that started last; nil before the first, and without a time-out
	batch    bool                      // the time-out is each file's, so writing waits for a slow reader until a signal comes
}

func timedOut(limit time.Duration) halt {
	return halt(fmt.Sprint("timed out after ", limit.Round(time.Millisecond/10)))
}

// inTime runs a step of printing, which cannot be stopped: turning a huge number into
// digits, or writing to a pipe that nobody reads. After a signal or the time-out, it leaves the step behind.
func (s *session) inTime(step func()) error {
	var late <-chan time.Time
	if deadline := s.clock.deadline.Load(); deadline != nil {
		late = time.After(time.Until(*deadline))
	} else if s.timeout > 0 {
		late = time.After(s.timeout)
	}
	return s.until(late, step)
}

// until is inTime with a time-out of its own, which may be nil.
func (s *session) until(late <-chan time.Time, step func()) error {
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		step()
	}()
	var cause error
	select {
	case <-ended:
		return nil
	case <-late:
		cause = timedOut(s.timeout)
	case <-s.clock.run.Done():
		cause = context.Cause(s.clock.run)
	}
	select {
	case <-ended:
		return nil
	case <-time.After(patience):
		return halt(cause.Error() + " while printing")
	}
}

// timed returns a writer to w whose writes end in time. A regular file waits
// for no reader, and is written to directly so that a slow disk loses nothing.
func (s *session) timed(w io.Writer) io.Writer {
	if f, ok := w.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return w
		}
	}
	return timedWriter{s, w}
}

type timedWriter struct {
	session *session
	w       io.Writer
}

func (t timedWriter) Write(p []byte) (int, error) {
	var n int
	var err error
	own := bytes.Clone(p) // the write may outlive this call
	write := func() { n, err = t.w.Write(own) }
	var late error
	if t.session.clock.batch {
		late = t.session.until(nil, write)
	} else {
		late = t.session.inTime(write)
	}
	if late != nil {
		return 0, late
	}
	return n, err
}

func (s *session) newRecorder() *progress.Recorder { return progress.NewRecorder("read", s.dump) }

// watch runs a task under the memory guard and under a time limit, unless that is 0.
// It returns within grace once the task is told to stop, even if the task goes on,
// and it turns a panic into an error.
func (s *session) watch(ctx context.Context, recorder *progress.Recorder, limit time.Duration, task func(context.Context) error) error {
	ctx, release := s.memory.Guard(zpump.WithObserver(ctx, recorder))
	if limit != 0 {
		var cancel context.CancelFunc
		deadline := time.Now().Add(limit)
		s.clock.deadline.Store(&deadline)
		ctx, cancel = context.WithDeadlineCause(ctx, deadline, timedOut(limit))
		defer cancel()
	}
	ended := make(chan error, 1)
	go func() { ended <- contain(ctx, task, release) }()
	select {
	case err := <-ended:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-ended:
		return err
	case <-time.After(grace):
		return context.Cause(ctx)
	}
}

// contain runs a task, then release. In its error, the cause stands in for a bare cancellation.
func contain(ctx context.Context, task func(context.Context) error, release func()) (err error) {
	defer release()
	defer func() {
		if cause := recover(); cause != nil {
			err = crash{fmt.Errorf("internal error, which is a fault of zpump: %v%s", cause, callers())}
		}
	}()
	if err = task(ctx); ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		return context.Cause(ctx)
	}
	return err
}

// callers lists the innermost calls of a panic that is being recovered.
func callers() string {
	var b strings.Builder
	stack := make([]uintptr, 8)
	frames := runtime.CallersFrames(stack[:runtime.Callers(4, stack)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		fmt.Fprintf(&b, "\n    in %s (%s:%d)", path.Base(frame.Function), path.Base(frame.File), frame.Line)
	}
	return b.String()
}

// withModel reads a model and runs a command's one task on it, showing progress and statistics.
func (s *session) withModel(c *cli.Context, name string, task func(context.Context, *zpump.Model) error) error {
	recorder := s.newRecorder()
	stop := s.console.Show(s.terminal, recorder.Status)
	defer s.printStats(recorder)
	defer stop()
	return s.watch(c.Context, recorder, s.timeout, func(ctx context.Context) error {
		m, err := s.loadModel(ctx, name)
		if err != nil {
			return err
		}
		recorder.Stage(c.Command.Name)
		return task(ctx, m)
	})
}

func (s *session) printStats(recorder *progress.Recorder) {
	if s.stats {
		s.notef("%s", recorder.Stats())
	}
}

// produce runs a command that reads one model and writes one output.
func (s *session) produce(c *cli.Context, write func(context.Context, *zpump.Model, io.Writer) error) error {
	name, _, err := s.operands(c)
	if err != nil {
		return err
	}
	out, err := s.create(s.output, name)
	if err != nil {
		return err
	}
	defer out.discard()
	return s.withModel(c, name, func(ctx context.Context, m *zpump.Model) error {
		return out.fill(func(w io.Writer) error { return write(ctx, m, w) })
	})
}
