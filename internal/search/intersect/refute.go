package intersect

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/kernel/drat"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/search/sat"
)

// refutation returns the outcome of a search that has found no solution. It keeps
// the lemmas that the solver's proof needs, and has any other backend refute them anew.
func (s *search) refutation(ctx context.Context, e sat.Engine) (Outcome, error) {
	p := &timeline.Proof{Scope: s.scope, Clashes: s.clashes, Tallies: s.tallies, Contradictions: s.contradictions}
	f, err := s.formula(p)
	if err != nil {
		return Outcome{}, err
	}
	needed, err := drat.Core(ctx, f, s.solver.Proof())
	if err != nil {
		return Outcome{}, err
	}
	needed = needed[s.system.CNF.Len():]
	p.Clashes, needed = keep(s.clashes, needed), needed[len(s.clashes):]
	p.Tallies, p.Contradictions = keep(s.tallies, needed), keep(s.contradictions, needed[len(s.tallies):])
	outcome := Outcome{Reason: s.reason(p)}
	if !e.BuiltIn() {
		if f, err = s.formula(p); err != nil {
			return Outcome{}, err
		}
		second, err := e.Solve(ctx, f)
		if err != nil {
			return Outcome{}, err
		}
		if second.Model != nil {
			return Outcome{}, errors.New("internal error: the backend satisfied clauses that have been refuted")
		}
		p.DRAT, outcome.Unchecked = second.Proof, second.Unchecked
	} else if e.Prove {
		if p.DRAT, err = drat.Trim(ctx, f, s.solver.Proof()); err != nil {
			return Outcome{}, err
		}
	}
	if e.Prove {
		for v := s.baseVars + 1; v <= f.Vars; v++ {
			atom, _ := s.system.Inequality(cnf.Lit(v))
			p.Atoms = append(p.Atoms, atom)
		}
		outcome.Proof = p
	}
	return outcome, nil
}

// formula returns the system's clauses, then those of p's lemmas.
func (s *search) formula(p *timeline.Proof) (*cnf.Formula, error) {
	f := &cnf.Formula{Vars: s.system.CNF.Vars}
	for clause := range s.system.CNF.Clauses() {
		f.Add(clause...)
	}
	return f, s.system.AddLemmas(f, p)
}

func keep[T any](items []T, needed []bool) (kept []T) {
	for i, item := range items {
		if needed[i] {
			kept = append(kept, item)
		}
	}
	return kept
}

// reason says in the model's terms what a trimmed proof rests on.
func (s *search) reason(p *timeline.Proof) string {
	const shown = 6
	switch {
	case p.Letter != nil:
		return "no word has the factor " + slp.Of(*p.Letter).Power(num.Of(p.MinLength)).Format(s.model.Alphabet)
	case p.MinLength > 0:
		return fmt.Sprintf("the length of every word is below %d", p.MinLength)
	}
	name := func(track int) string { return text.Name(s.model.Automata[s.system.Tracks[track].Automaton].Name) }
	if i := slices.IndexFunc(s.system.Tracks, func(t timeline.Track) bool { return len(t.Stays) == 0 }); i >= 0 {
		return fmt.Sprintf("automaton %s has no path to a final state", name(i))
	}
	var tracks []int
	for _, spans := range p.Clashes {
		for _, span := range spans {
			tracks = append(tracks, span.Track)
		}
	}
	for _, tally := range p.Tallies {
		tracks = append(tracks, tally.Tracks[:]...)
	}
	slices.Sort(tracks)
	if tracks = slices.Compact(tracks); len(tracks) == 0 {
		return "whatever letters they read, no runs of equal length within each group meet the acceptance condition"
	}
	var names []string
	for _, track := range tracks[:min(len(tracks), shown)] {
		names = append(names, name(track))
	}
	if len(tracks) > shown {
		names = append(names, fmt.Sprintf("%d more", len(tracks)-shown))
	}
	list := names[len(names)-1]
	if len(names) > 1 {
		list = strings.Join(names[:len(names)-1], ", ") + " and " + list
	}
	return "in all runs that meet the acceptance condition, the automata " + list + " disagree on some letter"
}
