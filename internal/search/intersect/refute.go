package intersect

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/timeline"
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
	outcome := Outcome{Scope: s.scope}
	outcome.Automata, outcome.Disjoint = s.blame(p)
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

// blame returns the fields Automata and Disjoint of the outcome with a trimmed proof.
func (s *search) blame(p *timeline.Proof) (automata []int, disjoint bool) {
	tracks := s.system.Tracks
	if i := slices.IndexFunc(tracks, func(t timeline.Track) bool { return len(t.Stays) == 0 }); i >= 0 {
		return tracks[i].Automata, true
	}
	for _, spans := range p.Clashes {
		for _, span := range spans {
			automata = append(automata, tracks[span.Track].Automata...)
		}
	}
	for _, tally := range p.Tallies {
		automata = slices.Concat(automata, tracks[tally.Tracks[0]].Automata, tracks[tally.Tracks[1]].Automata)
	}
	automata = append(automata, slices.Concat(p.Products...)...)
	slices.Sort(automata)
	return slices.Compact(automata), false
}
