package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/host/progress"
)

// comparisonLine is the JSON object that compare prints for each right side.
type comparisonLine struct {
	Left     string            `json:"left"`
	Right    string            `json:"right"`
	Seconds  float64           `json:"seconds"`
	Answers  *zpump.Comparison `json:"answers,omitempty"`
	Ignored  []string          `json:"ignored,omitempty"`
	Caveats  []zpump.Caveat    `json:"caveats,omitempty"`
	Warnings []string          `json:"warnings,omitempty"`
	Stats    *progress.Stats   `json:"stats,omitempty"`
	Error    string            `json:"error,omitempty"`
}

// print prints a result as JSON, or as format words it.
func (c *comparer) print(r compared, format func(compared) string) {
	line := comparisonLine{Left: c.left.Name(), Right: r.file, Seconds: math.Round(r.elapsed.Seconds()*1e6) / 1e6, Answers: r.result}
	if r.model != nil {
		line.Warnings = r.model.Warnings()
	}
	if r.err != nil {
		line.Error = r.err.Error()
	} else {
		line.Ignored, line.Caveats, line.Warnings = r.result.Ignored, r.result.Caveats, append(line.Warnings, r.result.Warnings...)
	}
	for _, warning := range slices.Concat(r.left.Warnings(), line.Warnings) {
		if !c.warned[warning] {
			c.warned[warning] = true
			c.notef("%s", warning)
		}
	}
	c.complain(r.err)
	if c.unproved(r) && c.status(r) == exitUnknown {
		defer c.notef("%s: --require %s is not proved for the parsers; --rules-only asks it of the rules alone", r.file, strings.Join(c.required, " and "))
	}
	if !c.json {
		c.printText(format(r))
		c.printStats(r.recorder)
		return
	}
	if c.stats {
		line.Stats = r.recorder.Stats()
	}
	c.printJSON(line)
}

// How much of a difference is printed without --full.
const (
	shortDerivation = 40 // steps
	shortWord       = 60 // characters of a word in a row
)

// describe gives each relation a line with its verdict and reason, and indents the evidence below the reason.
func (c *comparer) describe(r compared) string {
	if r.result == nil {
		return ""
	}
	var b strings.Builder
	for _, m := range []*zpump.Model{r.left, r.model} {
		if m != nil {
			fmt.Fprintf(&b, "%s: %s\n", text.Printable(m.Name()), m)
		}
	}
	c.note(r.file, untold(r.result.Caveats, r.result.Subset.Reason, r.result.Superset.Reason))
	width := max(len(r.result.Equal.Verdict), len(r.result.Subset.Verdict), len(r.result.Superset.Verdict))
	for _, relation := range relations {
		in := inclusionOf(r.result, relation)
		why := strings.Trim(in.Reason+"\n"+evidenceText(zpump.Answer{Word: in.Word}, c.full)+c.derivationText(in.Derivation), "\n")
		b.WriteString(strings.TrimRight(hang(fmt.Sprintf("%-*s  %-*s  ", len("superset"), relation, width, in.Verdict), why), " ") + "\n")
	}
	return b.String()
}

// derivationText words a run or a tree. Of a long tree it keeps the nodes that branch or write a letter, unless --full is given.
func (c *comparer) derivationText(d zpump.Derivation) string {
	if !c.full && len(d) > shortDerivation {
		d = branching(d)
	}
	if !c.full && len(d) > shortDerivation {
		return "--full prints its derivation"
	}
	return strings.Join(d.Lines(), "\n")
}

// branching returns a tree without the nodes that derive nothing, or no more than one child does.
func branching(d zpump.Derivation) (kept zpump.Derivation) {
	d = slices.DeleteFunc(slices.Clone(d), func(s zpump.DerivationStep) bool { return s.Derives == text.Word(nil) })
	var open []int // the depths of the ancestors that are kept
	for i, s := range d {
		for len(open) > 0 && open[len(open)-1] >= s.Depth {
			open = open[:len(open)-1]
		}
		if i+1 == len(d) || d[i+1].Depth <= s.Depth || d[i+1].Derives != s.Derives {
			s.Depth, open = len(open), append(open, d[i].Depth)
			kept = append(kept, s)
		}
	}
	return kept
}

// row gives the verdicts, and then what the right side lacks and what it has too many.
func (c *comparer) row(t *table, r compared) string {
	if r.result == nil {
		return t.row(r.file, func(zpump.Question) string { return "-" }, "failed")
	}
	var remarks []string
	for i, in := range []zpump.Inclusion{r.result.Subset, r.result.Superset} {
		switch {
		case in.Word != nil && c.full:
			remarks = append(remarks, [...]string{"lacks ", "adds "}[i]+in.Word.Text)
		case in.Word != nil:
			remarks = append(remarks, [...]string{"lacks ", "adds "}[i]+text.Shorten(in.Word.Text, shortWord, "--full prints them"))
		}
	}
	if agreed := r.result.Equal.AgreeUpTo; agreed != nil {
		remarks = append(remarks, "agrees up to "+text.Count(*agreed, "letter"))
	} else if r.result.Equal.Verdict == zpump.Unknown {
		remarks = append(remarks, r.result.Subset.Reason)
	}
	if r.result.Ignored != nil {
		remarks = append(remarks, "may differ by "+strings.Join(r.result.Ignored, " and by "))
	}
	if caveats := restsOn(r.result.Caveats); caveats != "" {
		remarks = append(remarks, caveats)
	}
	return t.row(r.file, func(q zpump.Question) string { return string(inclusionOf(r.result, q).Verdict) }, strings.Join(remarks, "; "))
}
