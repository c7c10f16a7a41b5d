// Zpump decides whether the language of a machine or grammar with counters is
// empty, finite, bounded or factor-universal. Run "zpump help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"sync"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
)

// exitStatus is the status that the process ends with. As an error, it says that the cause is already printed.
type exitStatus int

const (
	exitDone      exitStatus = 0
	exitBadInput  exitStatus = 1 // or a rejected certificate, or output that could not be written
	exitUsage     exitStatus = 2
	exitUnknown   exitStatus = 3
	exitDifferent exitStatus = 4 // the relation that compare --require names does not hold
)

func (e exitStatus) Error() string { return fmt.Sprint("exit status ", int(e)) }

type (
	// usageError is a mistake on the command line.
	usageError struct{ error }
	// inputError is a file that cannot be read, even if the cause is a limit.
	inputError struct{ error }
	// crash is a recovered panic.
	crash struct{ error }
	// halt is why a job was stopped from outside: a time-out or a signal.
	halt string
)

func (h halt) Error() string { return string(h) }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func statusOf(err error) exitStatus {
	if status, ok := errors.AsType[exitStatus](err); ok || err == nil {
		return status
	}
	switch {
	case is[usageError](err):
		return exitUsage
	case is[halt](err), is[*zpump.LimitError](err): // inputError hides its cause
		return exitUnknown
	}
	return exitBadInput
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

func main() {
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then an error of Write
	ctx, cancel := context.WithCancelCause(context.Background())
	s := newSession(os.Stdin, os.Stdout, os.Stderr)
	// Catching signals takes two threads and a tenth of a short run, and at first there is nothing to save.
	s.catchSignals = sync.OnceFunc(func() { catchSignals(cancel) })
	time.AfterFunc(10*time.Millisecond, s.catchSignals)
	os.Exit(int(s.run(ctx, os.Args[1:])))
}

func catchSignals(cancel context.CancelCauseFunc) {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // a child would inherit its being ignored
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if s != syscall.SIGHUP || !signal.Ignored(s) { // nohup ignores it
			signal.Notify(signals, s)
		}
	}
	go func() {
		<-signals
		cancel(halt("interrupted"))
		time.Sleep(grace + 3*patience) // by now only a stuck disk or terminal can hold the process
		os.Exit(int(exitUnknown))
	}()
}

// run is the whole program. args does not have the program's name.
func (s *session) run(ctx context.Context, args []string) exitStatus {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s.clock.run = ctx
	app := s.app()
	args, err := arrange(app, args)
	if err == nil {
		err = app.RunContext(ctx, append([]string{app.Name}, args...))
	}
	if failed := s.stdout.failure(); failed != nil {
		err = failed
	}
	if !errors.Is(err, syscall.EPIPE) { // a reader such as head has had enough
		s.complain(err)
	}
	return statusOf(err)
}

func (s *session) app() *cli.App {
	app := &cli.App{
		Name:      "zpump",
		Usage:     "decide unboundedness questions about machines and grammars with counters",
		UsageText: "zpump COMMAND [FLAGS] FILE...",
		Description: `Flags work before and after file names, and - is standard input.
Exit status: 0 done, 1 bad input or a rejected certificate, 2 wrong usage,
3 some answer is unknown, 4 a relation that compare requires fails.

Examples:
  zpump solve examples/anbncn.zp
  zpump solve --regex '(ab|ba)*' --ask bounded
  zpump help solve`,
		Commands: []*cli.Command{
			s.solveCommand(), s.verifyCommand(), s.emitCommand(), s.decodeCommand(), s.convertCommand(),
			s.measureCommand(), s.wordsCommand(), s.acceptsCommand(), s.countCommand(), s.drawCommand(), s.reportCommand(),
			s.compareCommand(), s.completionCommand(),
		},
		Flags: []cli.Flag{&cli.BoolFlag{Name: "version", Usage: "print the version", DisableDefaultText: true}},
		Action: func(c *cli.Context) error {
			fmt.Fprintln(s.stdout, "zpump", versionText())
			return nil
		},
		Writer:                    s.stdout,
		ErrWriter:                 s.stderr,
		ExitErrHandler:            func(*cli.Context, error) {},
		OnUsageError:              flagError,
		DisableSliceFlagSeparator: true,
	}
	for _, command := range app.Commands {
		command.HideHelpCommand, command.OnUsageError, command.Before = true, flagError, s.start
	}
	return app
}

// version is set by the linker in a release.
var version string

func versionText() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return version
	}
	if version == "" {
		return info.Main.Version + " " + info.GoVersion
	}
	return version + " " + info.GoVersion
}
