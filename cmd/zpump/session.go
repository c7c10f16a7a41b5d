package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/host/files"
	"github.com/zpump/zpump/internal/host/memory"
	"github.com/zpump/zpump/internal/host/progress"
)

// session is one run of the program.
type session struct {
	settings
	stdin    io.Reader
	stdout   *stream
	stderr   io.Writer
	terminal io.Writer // standard error, for the status line alone
	dumpTo   io.Writer
	console  progress.Console
	memory   *memory.Governor
	clock    clock

	catchSignals func() // from its return on, a signal ends the context and not the process
}

func newSession(stdin io.Reader, stdout, stderr io.Writer) *session {
	s := &session{stdin: stdin, terminal: stderr, catchSignals: func() {}}
	s.stdout = &stream{name: "standard output", w: s.timed(s.console.Writer(stdout))}
	s.stderr = &stream{name: "standard error", w: s.timed(s.console.Writer(stderr))}
	s.dumpTo = s.stderr
	return s
}

// start runs once the flags are read.
func (s *session) start(c *cli.Context) error {
	c.Context = zpump.WithLimits(c.Context, s.limits)
	s.memory = memory.Govern(c.Context, s.megabytes)
	if s.options.Backend != nil || s.output != "" || s.cert != "" {
		s.catchSignals() // there may be a solver or a temporary file to clean up
	}
	if c.Command.Name != compareName {
		s.load = s.loadOptions(1)[0]
	}
	if s.options.Questions == nil {
		s.options.Questions = []zpump.Question{zpump.Empty, zpump.Finite, zpump.Bounded, zpump.FactorUniversal, zpump.Growth}
	}
	return nil
}

// stream is a writer for several goroutines that stays failed once it has failed, so that one check at the end is enough.
type stream struct {
	name    string
	w       io.Writer
	writing sync.Mutex
	failed  atomic.Pointer[error] // readable while a write is stuck
}

func (s *stream) Write(p []byte) (n int, err error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	if err = s.failure(); err != nil {
		return 0, err
	}
	if n, err = s.w.Write(p); err != nil {
		err = files.Named(s.name, err)
		s.failed.Store(&err)
	}
	return n, err
}

func (s *stream) failure() error {
	if err := s.failed.Load(); err != nil {
		return *err
	}
	return nil
}

// printable makes each line safe for a terminal.
func printable(lines string) string {
	var b strings.Builder
	for line := range strings.Lines(lines) {
		b.WriteString(text.Printable(strings.TrimSuffix(line, "\n")) + "\n")
	}
	return b.String()
}

// notef prints to standard error.
func (s *session) notef(format string, args ...any) {
	fmt.Fprint(s.stderr, printable(fmt.Sprintf(format, args...)))
}

func (s *session) complain(err error) {
	if err != nil && !is[exitStatus](err) {
		s.notef("zpump: %v", err)
	}
}

func (s *session) dumped(stage string) bool {
	return slices.Contains(s.dumps, stage) || slices.Contains(s.dumps, allStages)
}

func (s *session) dump(stage string) io.Writer {
	if s.dumped(stage) {
		fmt.Fprintf(s.dumpTo, "# stage %s\n", stage)
		return s.dumpTo
	}
	return nil
}

const stdinName = "-"

// read returns the content of a file, or of standard input.
func (s *session) read(ctx context.Context, path string) (data []byte, err error) {
	if path == stdinName {
		data, err = files.ReadAll(ctx, "standard input", s.stdin)
	} else {
		data, err = files.Read(ctx, path)
	}
	return data, asInputError(ctx, err)
}

// asInputError marks an error as the input's fault, unless the job was stopped.
func asInputError(ctx context.Context, err error) error {
	if err == nil || ctx.Err() != nil {
		return err
	}
	return inputError{err}
}

// operands splits a command's arguments into the model's name and one argument for each of the other names.
func (s *session) operands(c *cli.Context, others ...string) (model string, rest []string, err error) {
	args, names := c.Args().Slice(), append([]string{"FILE"}, others...)
	switch {
	case s.regex != nil && len(args) == len(names):
		return "", nil, usagef("--regex takes the place of FILE; give only one of them")
	case s.regex != nil:
		args = append([]string{regexName}, args...)
	}
	switch {
	case len(args) < len(names):
		return "", nil, usagef("%s is missing; usage: %s", names[len(args)], c.Command.UsageText)
	case len(args) > len(names) && names[len(names)-1] == "WORD":
		return "", nil, usagef("unexpected argument %q; put quotes around a word with blanks", args[len(names)])
	case len(args) > len(names):
		return "", nil, usagef("unexpected argument %q; usage: %s", args[len(names)], c.Command.UsageText)
	}
	return args[0], args[1:], nil
}

// regexName stands for the file's name where the model comes from --regex.
const regexName = "--regex"

// oneStdin rejects a list of inputs that names standard input twice.
func oneStdin(paths ...string) error {
	if i := slices.Index(paths, stdinName); i >= 0 && slices.Contains(paths[i+1:], stdinName) {
		return usagef("only one input can be standard input")
	}
	return nil
}

// loadModel reads a model and prints its warnings.
func (s *session) loadModel(ctx context.Context, name string) (*zpump.Model, error) {
	m, err := s.loadFrom(ctx, name, s.regex, s.load)
	if err == nil {
		s.warn(m.Warnings())
	}
	return m, err
}

func (s *session) warn(warnings []string) {
	for _, warning := range warnings {
		s.notef("%s", warning)
	}
}

// loadFrom reads the model of a pattern or, if that is nil, of the named file.
func (s *session) loadFrom(ctx context.Context, name string, pattern *string, options zpump.LoadOptions) (*zpump.Model, error) {
	options.ReadFile = func(path string) ([]byte, error) { return files.Read(ctx, path) }
	var data []byte
	var err error
	if pattern != nil {
		if data = []byte(*pattern); options.Format != frontend.Textbook || s.regex == nil {
			options.Format = frontend.Regex
		}
	} else if data, err = s.read(ctx, name); err != nil {
		return nil, err
	}
	s.memory.Expect(len(data))
	m, err := zpump.Parse(ctx, name, data, options)
	if err != nil {
		if _, known := frontend.FormatOf(name); !known && options.Format == "" && ctx.Err() == nil {
			err = fmt.Errorf("%w\nThe text was read as a .zp model, or as a textbook's grammar or expression; --from names another format", err)
		}
		return nil, asInputError(ctx, err)
	}
	return m, nil
}

// output is where a result goes: a file, or standard output.
type output struct {
	file *files.Output // nil for standard output
	w    io.Writer
}

// create prepares an output, which must not be one of the inputs. Call discard when the command ends.
func (s *session) create(path string, inputs ...string) (output, error) {
	if path == "" || path == "-" {
		return output{w: s.stdout}, nil
	}
	if target, err := os.Stat(path); err == nil && target.Mode().IsRegular() {
		for _, input := range inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(info, target) {
				return output{}, usagef("%s is an input, and would be overwritten", path)
			}
		}
	}
	file, err := files.Create(path)
	if err == nil && file.IsDirect() {
		return output{file, s.timed(file)}, nil
	}
	return output{file, file}, err
}

// fill puts what write writes in place, unless it fails.
func (o output) fill(write func(io.Writer) error) error {
	w := bufio.NewWriterSize(o.w, 64<<10)
	if err := write(w); err != nil {
		return err
	}
	if err := w.Flush(); err != nil || o.file == nil {
		return err
	}
	return o.file.Commit()
}

func (o output) fillWith(content []byte) error {
	return o.fill(func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func (o output) discard() {
	if o.file != nil {
		o.file.Discard()
	}
}
