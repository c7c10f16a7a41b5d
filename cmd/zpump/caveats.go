package main

import (
	"context"
	"slices"
	"strings"

	"github.com/zpump/zpump"
)

// noteCaveats prints a model's caveats, except those with the causes that the command's output shows in another way.
func (s *session) noteCaveats(m *zpump.Model, except ...zpump.Cause) {
	s.note(m.Name(), without(m.Caveats(), except...))
}

func (s *session) note(file string, caveats []zpump.Caveat) {
	for _, caveat := range caveats {
		s.notef("%s: note: %s", file, caveat.Text)
	}
}

func without(caveats []zpump.Caveat, causes ...zpump.Cause) []zpump.Caveat {
	return slices.DeleteFunc(slices.Clone(caveats), func(c zpump.Caveat) bool { return slices.Contains(causes, c.Cause) })
}

// untold returns the caveats that neither a model's summary nor one of the reasons has.
func untold(caveats []zpump.Caveat, reasons ...string) []zpump.Caveat {
	return slices.DeleteFunc(without(caveats, zpump.Restricted, zpump.Accepting), func(c zpump.Caveat) bool {
		return slices.ContainsFunc(reasons, func(reason string) bool { return strings.Contains(reason, c.Text) })
	})
}

// restsOn sums caveats up for a row of a table, or is "".
func restsOn(caveats []zpump.Caveat) string {
	var causes []string
	for _, caveat := range caveats {
		if !slices.Contains(causes, string(caveat.Cause)) {
			causes = append(causes, string(caveat.Cause))
		}
	}
	if causes == nil {
		return ""
	}
	return "may rest on " + strings.Join(causes, ", ")
}

// caveats returns those of the model that bear on its answers. A bound on reversals or an alphabet only takes words away,
// so it cannot decide that there are many, and whether there is a word does not depend on how it is cut into variables.
func (o outcome) caveats() []zpump.Caveat {
	if o.model == nil {
		return nil
	}
	all := without(o.model.Caveats(), zpump.Accepting) // the output names the mode
	if o.result == nil {
		return all
	}
	if !slices.ContainsFunc(o.result.Answers, saysFew) {
		all = without(all, zpump.Reversals, zpump.Alphabet)
	}
	if !slices.ContainsFunc(o.result.Answers, func(a zpump.Answer) bool { return a.Question != zpump.Empty }) {
		all = without(all, zpump.Variables)
	}
	return all
}

// saysFew reports whether more words could change a verdict.
func saysFew(a zpump.Answer) bool {
	if slices.Contains([]zpump.Question{zpump.Empty, zpump.Finite, zpump.Bounded}, a.Question) {
		return a.Verdict == zpump.Yes
	}
	return a.Verdict == zpump.No || a.Verdict == zpump.Polynomial
}

// warnOn prints the likely slips in the questions.
func (s *session) warnOn(ctx context.Context, m *zpump.Model, questions []zpump.Question) {
	for _, q := range questions {
		s.warn(m.WarningsOn(ctx, q))
	}
}
