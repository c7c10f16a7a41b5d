package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"runtime"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/internal/host/progress"
)

// grace is how long a stopped job may take to return before it is left behind.
// It covers the quarter of a second in which an outside solver is killed and its files are removed.
const grace = 350 * time.Millisecond

func (s *session) newRecorder() *progress.Recorder { return progress.NewRecorder("read", s.dump) }

// watch runs a task under the memory guard and under a time limit, unless that is 0.
// It returns within grace once the task is told to stop, even if the task goes on,
// and it turns a panic into an error.
func (s *session) watch(ctx context.Context, recorder *progress.Recorder, limit time.Duration, task func(context.Context) error) error {
	ctx, release := s.memory.Guard(zpump.WithObserver(ctx, recorder))
	if limit != 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, halt(fmt.Sprint("timed out after ", limit.Round(time.Millisecond/10))))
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
