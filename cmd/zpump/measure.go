package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/internal/base/text"
)

func (s *session) measureCommand() *cli.Command {
	var questions []zpump.Question
	return &cli.Command{
		Name:      "measure",
		Usage:     "say how long the words are, how many there are, and how fast their number grows",
		UsageText: "zpump measure [FLAGS] FILE|FOLDER...",
		Description: `Values are exact at any size. A TERM is linear in length, count(LETTER) and
count([CLASS]). Least and greatest values can have a certificate.

Examples:
  zpump measure examples/budget.zp
  zpump measure examples/budget.zp --ask 'max=count(a),min=count(a) - count(b)'
  zpump measure examples/budget.zp --ask longest --cert budget.cert`,
		Flags: s.modelFlags(
			checkedFlag("ask", "answer these `QUESTIONS`: shortest, longest, words, degree (the default four), min=TERM, max=TERM", func(list string) error {
				for _, item := range splitMeasures(list) {
					q, err := zpump.ParseMeasure(item)
					if err != nil {
						return err
					}
					if !slices.Contains(questions, q) {
						questions = append(questions, q)
					}
				}
				return nil
			}, "shortest", "longest", "words", "degree", "min=", "max="),
			s.jsonFlag(),
			switchFlag("full", "print long words and families too", &s.full),
			fileFlag("cert", "write a certificate to `FILE`; for several models, into that folder", &s.cert),
			s.backendFlag(),
			s.routeFlag(),
		),
		Action: func(c *cli.Context) error {
			if err := s.checkCertFlag(); err != nil {
				return err
			}
			if questions == nil {
				questions = []zpump.Question{zpump.Shortest, zpump.Longest, zpump.WordCount, zpump.Degree}
			}
			if args := c.Args().Slice(); s.regex == nil && (len(args) > 1 || len(args) == 1 && isFolder(args[0])) {
				return s.measureMany(c.Context, args, questions)
			}
			name, _, err := s.operands(c)
			if err != nil {
				return err
			}
			certPath := s.cert
			if certPath != "" && isFolder(certPath) {
				certPath = certificateIn(certPath, namedFile(name))
			}
			return s.measureOne(c.Context, namedFile(name), questions, certPath)
		},
	}
}

// splitMeasures splits at commas, except inside a count such as count(,) or count([a,b]).
func splitMeasures(list string) (items []string) {
	open := false
	for part := range strings.SplitSeq(list, ",") {
		if open {
			items[len(items)-1] += "," + part
		} else {
			items = append(items, part)
		}
		last := items[len(items)-1]
		open = strings.LastIndex(last, "(") > strings.LastIndex(last, ")")
	}
	return items
}

// measureMany measures one file after another. Bad input outweighs an unknown value in its exit status.
func (s *session) measureMany(ctx context.Context, args []string, questions []zpump.Question) error {
	if err := oneStdin(args...); err != nil {
		return err
	}
	s.clock.batch = true
	all := listFiles(args)
	if s.cert != "" {
		if err := checkCertificateNames(s.cert, all); err != nil {
			return err
		}
	}
	worst := exitDone
	for _, e := range all {
		if ctx.Err() != nil || s.stdout.failure() != nil {
			return context.Cause(ctx)
		}
		certPath := ""
		if s.cert != "" && e.err == nil {
			certPath = certificateIn(s.cert, e)
			e.err = os.MkdirAll(filepath.Dir(certPath), 0o777)
		}
		err := s.measureOne(ctx, e, questions, certPath)
		if s.complain(err); worst != exitBadInput && statusOf(err) != exitDone {
			worst = statusOf(err)
		}
	}
	return worst
}

// measureOne prints the measures of one file, and returns the exit status that they call for.
func (s *session) measureOne(ctx context.Context, e entry, questions []zpump.Question, certPath string) error {
	cert, err := s.create(certPath, e.path)
	if err != nil {
		return err
	}
	defer cert.discard()
	o := measured{outcome: outcome{file: e.path, err: e.err, recorder: s.newRecorder()}}
	if o.err == nil {
		stop := s.console.Show(s.terminal, o.recorder.Status)
		o = s.measure(ctx, o, questions)
		stop()
	}
	switch {
	case certPath == "" || o.err != nil:
	case o.Certificate == nil:
		s.notef("%s: warning: no certificate was written, since no least or greatest value has been certified", o.file)
	default:
		o.err = cert.fillWith(o.Certificate)
	}
	return s.printMeasured(o)
}

// measured is an outcome of measure. It has no result.
type measured struct {
	outcome
	zpump.Measurements
}

// measure reads and measures a model. If that is stopped, the values found by then stand and the rest are unknown.
func (s *session) measure(ctx context.Context, shared measured, questions []zpump.Question) measured {
	var mu sync.Mutex // the task may outlive this call
	locked := func(change func()) {
		mu.Lock()
		defer mu.Unlock()
		change()
	}
	options := zpump.MeasureOptions{
		Questions: questions, Certify: s.options.Certify, Backend: s.options.Backend, Route: s.options.Route,
		Found: func(a zpump.Measurement) { locked(func() { shared.Answers = append(shared.Answers, a) }) },
	}
	err := s.watch(ctx, shared.recorder, s.timeout, func(ctx context.Context) error {
		m, err := s.loadModel(ctx, shared.file)
		if err != nil {
			return err
		}
		locked(func() { shared.model = m })
		s.warnOn(ctx, m, questions)
		result, err := m.Measure(ctx, options)
		if err == nil {
			locked(func() { shared.Measurements = *result })
		}
		return err
	})
	mu.Lock()
	defer mu.Unlock()
	o := shared
	o.elapsed = o.recorder.Elapsed()
	switch {
	case err == nil:
	case is[crash](err):
		o.Answers, o.err = nil, fmt.Errorf("%s: %w", o.file, err)
	case statusOf(err) != exitUnknown:
		o.Answers, o.err = nil, err
	case o.model == nil && !is[halt](err):
		o.err = inputError{fmt.Errorf("%s: %w", o.file, err)}
	default:
		o.Answers = make([]zpump.Measurement, len(questions))
		for i, q := range questions {
			o.Answers[i] = zpump.Measurement{Question: q, Value: zpump.Value{Verdict: zpump.Unknown}, Reason: err.Error()}
			if found := shared.Answer(q); found != nil {
				o.Answers[i] = *found
			}
		}
	}
	return o
}

func (s *session) printMeasured(o measured) error {
	var result string
	late := s.inTime(func() {
		if s.json {
			result = string(marshal(struct {
				fileLine
				Answers measureObject `json:"answers,omitempty"`
			}{s.line(o.outcome), o.Answers}))
		} else if o.Answers != nil {
			result = o.describe(s.full)
		}
	})
	switch {
	case late != nil:
		cut := o.outcome
		if cut.err = fmt.Errorf("%s: %w", o.file, late); s.json {
			s.printJSON(s.line(cut))
		}
		return cut.err
	case s.json:
		fmt.Fprintln(s.stdout, result)
	case result != "":
		s.printText(result)
		s.note(o.file, untold(o.caveats()))
	}
	if !s.json {
		s.printStats(o.recorder)
	}
	if o.err != nil {
		return o.err
	}
	if slices.ContainsFunc(o.Answers, func(a zpump.Measurement) bool { return a.Reason != "" }) {
		return exitUnknown
	}
	return nil
}

// measureObject is a JSON object keyed by question, in the order of the questions.
type measureObject []zpump.Measurement

func (answers measureObject) MarshalJSON() ([]byte, error) {
	members := make([]string, len(answers))
	for i, a := range answers {
		members[i] = fmt.Sprintf("%s:%s", marshal(a.Question), marshal(a))
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// alignedValue is the most digits of a value that the evidence of the others is aligned behind.
const alignedValue = 20

// describe gives each measure a line with its value, and its evidence beside that.
func (o measured) describe(full bool) string {
	var b strings.Builder
	b.WriteString(text.Printable(o.file))
	if o.model != nil {
		b.WriteString(": " + o.model.String())
	}
	b.WriteString("\n")
	questions, values := 0, 0
	written := make([]string, len(o.Answers)) // once, since a huge number takes seconds
	for i, a := range o.Answers {
		written[i] = a.Value.String()
		questions = max(questions, utf8.RuneCountInString(string(a.Question)))
		if n := len(written[i]); n <= alignedValue {
			values = max(values, n)
		}
	}
	for i, a := range o.Answers {
		lines := []string{a.Reason}
		for _, fact := range a.Evidence() {
			line := strings.Join(fact.Lines, " ")
			if !full {
				line = text.Shorten(line, shortLine, "--full prints them")
			}
			lines = append(lines, fact.Label+": "+line)
		}
		head := fmt.Sprintf("%-*s  %-*s  ", questions, a.Question, values, written[i])
		b.WriteString(strings.TrimRight(hang(head, strings.Trim(strings.Join(lines, "\n"), "\n")), " ") + "\n")
	}
	return b.String()
}
