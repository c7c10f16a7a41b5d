package main

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/internal/base/text"
)

// How much evidence is printed without --full.
const (
	shortRun  = 8   // steps
	shortLine = 300 // characters
)

// printOutcome prints one file's answers in full, and returns the exit status that they call for.
func (s *session) printOutcome(o outcome) error {
	switch {
	case s.json:
		s.printJSON(s.line(o))
	case o.result != nil:
		var reasons []string
		for _, a := range o.result.Answers {
			reasons = append(reasons, a.Reason)
		}
		s.printText(describe(o, s.full))
		s.note(o.file, untold(o.caveats(), reasons...))
		s.noteBackend(o)
	}
	if !s.json {
		s.printStats(o.recorder)
	}
	s.complain(o.err)
	return o.status()
}

// noteBackend says whether a named backend had anything to do.
func (s *session) noteBackend(o outcome) {
	switch calls := o.backendCalls(); {
	case s.backend == "":
	case calls > 0:
		s.notef("backend %s: %s", s.backend, text.Count(calls, "call"))
	case s.options.Whole || o.status() != exitDone:
		s.notef("backend %s was not called", s.backend)
	default:
		s.notef("backend %s was not called, since the passes before it settled every question; --whole leaves them out", s.backend)
	}
}

// printText prints lines to standard output. Beside dumps they are comments, so that a dumped model can be read back.
func (s *session) printText(lines string) {
	if lines = printable(lines); s.dumps != nil {
		lines = "# " + strings.ReplaceAll(strings.TrimSuffix(lines, "\n"), "\n", "\n# ") + "\n"
	}
	fmt.Fprint(s.stdout, lines)
}

// describe gives each answer a line with its verdict and reason, and indents the evidence below the reason.
func describe(o outcome, full bool) string {
	var b strings.Builder
	b.WriteString(text.Printable(o.file))
	if o.model != nil {
		b.WriteString(": " + o.model.String())
	}
	b.WriteString("\n")
	questions, verdicts := 0, 0
	for _, a := range o.result.Answers {
		questions, verdicts = max(questions, utf8.RuneCountInString(string(a.Question))), max(verdicts, len(a.Verdict))
	}
	stopped := map[string]zpump.Question{} // by reason
	for _, a := range o.result.Answers {
		if first, ok := stopped[a.Reason]; ok {
			a.Reason = "as for " + string(first)
		} else if a.Verdict == zpump.Unknown {
			stopped[a.Reason] = a.Question
		}
		why := strings.Trim(a.Reason+"\n"+evidenceText(a, full), "\n")
		head := fmt.Sprintf("%-*s  %-*s  ", questions, a.Question, verdicts, a.Verdict)
		b.WriteString(strings.TrimRight(hang(head, why), " ") + "\n")
	}
	return b.String()
}

func evidenceText(a zpump.Answer, full bool) string {
	if !full && len(a.Run) > shortRun {
		a.Run = nil
	}
	var b strings.Builder
	for _, fact := range a.Evidence() {
		for i, line := range fact.Lines {
			if !full {
				fact.Lines[i] = text.Shorten(line, shortLine, "--full prints them")
			}
		}
		b.WriteString(hang(fact.Label+": ", strings.Join(fact.Lines, "\n")) + "\n")
	}
	return b.String()
}

// hang puts head before the first line, and indents the others as far.
func hang(head, lines string) string {
	return head + strings.ReplaceAll(lines, "\n", "\n"+strings.Repeat(" ", utf8.RuneCountInString(head)))
}

// table lays out a batch's verdicts, one file a row. It knows the widths before the first row.
type table struct {
	questions []zpump.Question
	fileWidth int
}

func (t *table) fit(file string) {
	t.fileWidth = max(t.fileWidth, utf8.RuneCountInString(text.Printable(file)))
}

func (t *table) row(file string, cell func(zpump.Question) string, remark string) string {
	row := fmt.Sprintf("%-*s", t.fileWidth, text.Printable(file))
	for _, q := range t.questions {
		width := max(utf8.RuneCountInString(string(q)), len(zpump.Unknown))
		if q == zpump.Growth {
			width = len(zpump.Exponential)
		}
		row += fmt.Sprintf("  %-*s", width, cell(q))
	}
	return strings.TrimRight(row+"  "+remark, " ")
}

func (t *table) header() string {
	return t.row("file", func(q zpump.Question) string { return string(q) }, "")
}

// printRow prints one file of a batch.
func (s *session) printRow(t *table, o outcome) {
	s.complain(o.err)
	if s.json {
		s.printJSON(s.line(o))
		return
	}
	defer s.printStats(o.recorder)
	if o.result == nil {
		s.printText(t.row(o.file, func(zpump.Question) string { return "-" }, "failed"))
		return
	}
	remark := ""
	if mode := o.acceptance(); mode != "" {
		remark = "--accept " + string(mode)
	}
	if s.backend != "" {
		remark = strings.TrimSpace(remark + "  " + text.Count(o.backendCalls(), "backend call"))
	}
	remark = strings.TrimSpace(remark + "  " + restsOn(o.caveats()))
	for _, a := range o.result.Answers {
		if a.Verdict == zpump.Unknown {
			remark = a.Reason
			break
		} else if a.Unchecked {
			remark = "unchecked"
		}
	}
	s.printText(t.row(o.file, func(q zpump.Question) string { return string(o.result.Answer(q).Verdict) }, remark))
}

func (o outcome) acceptance() zpump.Acceptance {
	if o.model == nil {
		return ""
	}
	return o.model.Acceptance()
}
