package intersect

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/sat"
)

// refutation returns the outcome of a search that has found no solution.
// It keeps the lemmas that the proof needs, and has any other backend refute their clauses anew.
func (s *search) refutation(ctx context.Context, e sat.Setup) (Outcome, error) {
	p := &timeline.Proof{Scope: s.scope}
	for i, needed := range s.solver.Core() {
		if l := s.lemmas[i]; needed && l.tally != nil {
			p.Tallies = append(p.Tallies, *l.tally)
		} else if needed {
			p.Clashes = append(p.Clashes, l.clash)
		}
	}
	outcome := Outcome{Reason: s.reason(p)}
	if !e.Prove && e.BuiltIn() {
		return outcome, nil
	}
	r, err := s.solver.Refutation()
	if p.Refutation = *r; err == nil && !e.BuiltIn() {
		outcome.Unchecked, err = s.refuteAnew(ctx, e, p)
	}
	if e.Prove {
		outcome.Proof = p
	}
	return outcome, err
}

// refuteAnew replaces p's clausal proof by a backend's.
func (s *search) refuteAnew(ctx context.Context, e sat.Setup, p *timeline.Proof) (unchecked bool, err error) {
	system, err := timeline.Build(ctx, s.model, s.scope)
	if err != nil {
		return false, err
	}
	f, err := p.Clauses(ctx, system.System, func(f *cnf.Formula) error { return system.AddLemmas(f, p) })
	if err != nil {
		return false, err
	}
	second, err := e.Solve(ctx, f)
	if second.Model != nil {
		return false, errors.New("internal error: the backend satisfied clauses that have been refuted")
	}
	p.DRAT = second.Proof
	return second.Unchecked, err
}

// reason says in the model's terms what a trimmed proof rests on.
func (s *search) reason(p *timeline.Proof) string {
	switch {
	case p.Letter != nil:
		return "no word has the factor " + slp.Of(*p.Letter).Power(num.Of(p.MinLength)).Format(s.model.Alphabet)
	case p.MinLength > 0:
		return fmt.Sprintf("the length of every word is below %d", p.MinLength)
	}
	var automata []int
	blame := func(track int) { automata = append(automata, s.system.Tracks[track].Automata...) }
	if i := slices.IndexFunc(s.system.Tracks, func(t timeline.Track) bool { return len(t.Stays) == 0 }); i >= 0 {
		if blame(i); len(automata) == 1 {
			return fmt.Sprintf("automaton %s has no path to a final state", s.names(automata))
		}
		return fmt.Sprintf("the automata %s have no word in common", s.names(automata))
	}
	for _, spans := range p.Clashes {
		for _, span := range spans {
			blame(span.Track)
		}
	}
	for _, tally := range p.Tallies {
		blame(tally.Tracks[0])
		blame(tally.Tracks[1])
	}
	if automata = append(automata, slices.Concat(p.Products...)...); len(automata) == 0 {
		return "whatever letters they read, no runs of equal length within each group meet the acceptance condition"
	}
	return "in all runs that meet the acceptance condition, the automata " + s.names(automata) + " disagree on some letter"
}

// names lists the first few of some automata, which it reorders.
func (s *search) names(automata []int) string {
	const shown = 6
	slices.Sort(automata)
	automata = slices.Compact(automata)
	var names []string
	for _, a := range automata[:min(len(automata), shown)] {
		names = append(names, text.Name(s.model.Automata[a].Name))
	}
	if len(automata) > shown {
		names = append(names, fmt.Sprintf("%d more", len(automata)-shown))
	}
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
