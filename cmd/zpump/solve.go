package main

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/host/progress"
	"github.com/zpump/zpump/ir"
)

func (s *session) solveCommand() *cli.Command {
	var part shard
	jobs := runtime.GOMAXPROCS(0)
	return &cli.Command{
		Name:      "solve",
		Usage:     "say whether the language is empty, finite, bounded or factor-universal, and how it grows",
		UsageText: "zpump solve [FLAGS] FILE|FOLDER...",
		Description: `One file gets its answers with their evidence. Several files, or a folder, get a
line each as they end, and a summary.

Examples:
  zpump solve examples/anbncn.zp
  zpump solve examples/anbncn.zp --ask finite,bounded --cert anbncn.cert
  zpump solve examples/anbncn.zp --ask unbounded-letter=a,'all-powers=a b'
  zpump solve examples/anbncn.zp --ask bounded --whole --backend exec:cadical
  zpump solve examples --json --jobs 2 --timeout 10s`,
		Flags: s.modelFlags(
			s.askFlag("answer these `QUESTIONS`: empty, finite, bounded, factor-universal, growth (the default five), unbounded-letter=LETTER, all-powers=WORD"),
			s.jsonFlag(),
			s.fullFlag(),
			fileFlag("cert", "write a certificate to `FILE`; for several models, into that folder", &s.cert),
			s.backendFlag(),
			switchFlag("trust-backend", "take an outside solver's \"unsatisfiable\" without a proof, as unchecked", &s.options.TrustBackend),
			s.wholeFlag(),
			s.routeFlag(),
			numberFlag("jobs", "solve `N` files at once (default: one for each core)", &jobs, 1),
			checkedFlag("shard", "solve only part `I/N` of the files, with I from 1 to N", part.set),
			s.dumpFlag("model", "grammar", "reduced", "constraints", "cnf", "witness", "decoded"),
		),
		Action: func(c *cli.Context) error {
			if err := s.checkCertFlag(); err != nil {
				return err
			}
			if !s.json {
				s.dumpTo = s.stdout
			}
			if err := s.ensureDumpedStages(); err != nil {
				return err
			}
			if args := c.Args().Slice(); s.regex == nil && (len(args) > 1 || len(args) == 1 && (part.count > 0 || isFolder(args[0]))) {
				return s.solveMany(c.Context, args, part, jobs)
			}
			name, _, err := s.operands(c)
			if err != nil {
				return err
			}
			return s.solveOne(c.Context, name)
		},
	}
}

// ensureDumpedStages names a backend if a dump asks for a stage that the direct search for a witness would skip.
func (s *session) ensureDumpedStages() (err error) {
	if s.options.Backend == nil && slices.ContainsFunc([]string{"reduced", "constraints", "cnf"}, s.dumped) {
		s.options.Backend, err = backends.Open("cdcl")
	}
	return err
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// checkCertFlag catches "--cert a.zp b.zp", where the certificate's name was forgotten.
func (s *session) checkCertFlag() error {
	s.options.Certify = s.cert != ""
	if _, isModel := frontend.FormatOf(s.cert); isModel {
		return usagef("--cert names the file to write, and %s has the extension of a model", s.cert)
	}
	if s.cert == "-" {
		return usagef("--cert needs a file, since the answers go to standard output")
	}
	return nil
}

func (s *session) solveOne(ctx context.Context, name string) error {
	certPath := s.cert
	if certPath != "" && isFolder(certPath) {
		certPath = certificateIn(certPath, namedFile(name))
	}
	cert, err := s.create(certPath, name)
	if err != nil {
		return err
	}
	defer cert.discard()
	recorder := s.newRecorder()
	stop := s.console.Show(s.terminal, recorder.Status)
	o := s.solve(ctx, name, recorder, s.timeout)
	stop()
	s.saveCertificate(&o, cert)
	if late := s.inTime(func() { err = s.printOutcome(o) }); late != nil {
		return fmt.Errorf("%s: %w", name, late)
	}
	return err
}

// outcome is what became of one file.
type outcome struct {
	file      string
	model     *zpump.Model  // nil if it was not read
	result    *zpump.Result // nil if it failed
	abandoned bool          // the result is made of the answers found before a stop
	err       error
	elapsed   time.Duration
	recorder  *progress.Recorder
}

func (o outcome) status() exitStatus {
	switch {
	case o.err != nil:
		return statusOf(o.err)
	case slices.ContainsFunc(o.result.Answers, func(a zpump.Answer) bool { return a.Verdict == zpump.Unknown }):
		return exitUnknown
	}
	return exitDone
}

// backendCalls is how often the backend of --backend was called.
func (o outcome) backendCalls() int { return o.recorder.Stats().Figures[zpump.BackendCalls] }

// solve reads and solves a model. If that is stopped, the answers found by then stand and the rest are unknown.
func (s *session) solve(ctx context.Context, name string, recorder *progress.Recorder, limit time.Duration) outcome {
	var mu sync.Mutex // the task may outlive this call
	shared, found := outcome{file: name, recorder: recorder}, new(zpump.Result)
	locked := func(change func()) {
		mu.Lock()
		defer mu.Unlock()
		change()
	}
	options := s.options
	options.Found = func(a zpump.Answer) { locked(func() { found.Answers = append(found.Answers, a) }) }
	err := s.watch(ctx, recorder, limit, func(ctx context.Context) error {
		m, err := s.loadModel(ctx, name)
		if err != nil {
			return err
		}
		locked(func() { shared.model = m })
		s.warnOn(ctx, m, options.Questions)
		if s.marksOnly && m.Kind() == ir.KindIntersection {
			options.Questions = []zpump.Question{zpump.Empty} // pumps would take the whole product
		}
		result, err := m.Solve(ctx, options)
		if err == nil {
			locked(func() { shared.result = result })
		}
		return err
	})
	mu.Lock()
	defer mu.Unlock()
	o := shared
	o.elapsed = recorder.Elapsed()
	switch {
	case o.result != nil:
	case is[crash](err):
		o.err = fmt.Errorf("%s: %w", name, err)
	case statusOf(err) != exitUnknown:
		o.err = err
	case o.model == nil && !is[halt](err):
		o.err = inputError{fmt.Errorf("%s: %w", name, err)}
	default:
		o.result, o.abandoned = s.cutShort(found, err), true
	}
	return o
}

// cutShort completes the answers found with unknown ones.
func (s *session) cutShort(found *zpump.Result, cause error) *zpump.Result {
	result := new(zpump.Result)
	for _, q := range s.options.Questions {
		answer := found.Answer(q)
		if answer == nil {
			answer = &zpump.Answer{Question: q, Verdict: zpump.Unknown, Reason: cause.Error()}
		}
		result.Answers = append(result.Answers, *answer)
	}
	return result
}

// saveCertificate writes the outcome's certificate if --cert asks for it. A failure becomes the outcome's error.
func (s *session) saveCertificate(o *outcome, to output) {
	switch {
	case s.cert == "" || o.err != nil:
	case o.abandoned:
		s.notef("%s: warning: no certificate was written, since the work was cut off", o.file)
	case o.result.Certificate == nil || !slices.ContainsFunc(o.result.Answers, certified):
		s.notef("%s: warning: no certificate was written, since no answer has been certified", o.file)
	default:
		o.err = to.fillWith(o.result.Certificate)
	}
}

func certified(a zpump.Answer) bool {
	return a.Verdict != zpump.Unknown && a.Verdict != zpump.Undecidable && !a.Unchecked
}
