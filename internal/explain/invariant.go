package explain

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/direct"
	"github.com/zpump/zpump/ir"
)

// How much of an invariant is shown. The certificate has all of it.
const (
	maxFacts  = 12
	maxStates = 6
	maxTerms  = 12
)

// invariantReason words a proof on the machine's own rules.
func (e *Explainer) invariantReason(f *search.Finding) string {
	switch p := f.Machine.Proof; {
	case p.Pumps != nil:
		return lackOfPumps(f.Property, "the loops that an accepting run can repeat")
	case len(p.Lemmas) == 0:
		return "no run ends in an accepting configuration"
	}
	return "an invariant rules out every accepting run"
}

// invariant words what a proof has shown of all accepting runs, one fact a line.
// Those on single counters come first, unless not all fit: they say least.
func invariant(o *direct.Outcome) []string {
	w := wording{o.Machine}
	var lines, singles []func() string
	for _, l := range o.Proof.Lemmas {
		for _, e := range slices.Concat(l.Forward, l.Backward) {
			if line := func() string { return w.exclusion(e) }; len(e.Cube) == 1 {
				singles = append(singles, line)
			} else {
				lines = append(lines, line)
			}
		}
		if l.Sum != nil {
			lines = append(lines, func() string { return w.sum(l.Sum) })
		}
		if l.Count != nil {
			lines = append(lines, func() string { return w.count(l.Count) })
		}
	}
	if p := o.Proof.Pumps; p != nil {
		for _, r := range p.Rankings {
			if len(r.Weights) > 0 {
				lines = append(lines, func() string { return "loops that raise " + linear(r.Weights, w.name) + " are not repeated for ever" })
			}
		}
	}
	if len(lines)+len(singles) <= maxFacts+1 {
		lines, singles = singles, lines
	}
	lines = append(lines, singles...)
	var shown []string
	for i, line := range lines {
		if i == maxFacts && len(lines) > maxFacts+1 {
			return append(shown, fmt.Sprintf("… and %d more, which the certificate has", len(lines)-i))
		}
		shown = append(shown, line())
	}
	return shown
}

type wording struct{ *machine.Machine }

func (w wording) exclusion(e machine.Exclusion) string {
	states := w.states(e.States)
	switch len(e.Cube) {
	case 0:
		return "never at " + states
	case 1:
		if r, ok := w.complement(e.Cube[0]); ok {
			return "at " + states + ": " + w.bound(machine.Bound{Quantity: e.Cube[0].Quantity, Range: r})
		}
	}
	var parts []string
	for _, b := range e.Cube {
		parts = append(parts, w.bound(b))
	}
	return "at " + states + ": never " + strings.Join(elided(parts, maxTerms), " and ")
}

// complement returns the range of all that a bound does not allow, if there is one.
func (w wording) complement(b machine.Bound) (machine.Range, bool) {
	r := w.Domain[b.Quantity]
	switch phases := r; {
	case w.restrictsPhases(b):
		phases.Phases = b.Phases
		r.Phases &^= b.Phases
		return r.Meet(r), phases.Meet(phases) == b.Range
	case b.Least == r.Least:
		r.Least = b.Most + 1
	case b.Most == r.Most:
		r.Most = b.Least - 1
	default:
		return r, false
	}
	return r.Meet(r), true
}

// restrictsPhases reports whether a bound says more than its values do.
func (w wording) restrictsPhases(b machine.Bound) bool {
	return w.Domain[b.Quantity].Meet(machine.Range{Phases: machine.AnyPhase, Least: b.Least, Most: b.Most}).Phases != b.Phases
}

func (w wording) bound(b machine.Bound) string {
	name, domain := w.name(b.Quantity), w.Domain[b.Quantity]
	values := fmt.Sprintf("%d ≤ %s ≤ %d", b.Least, name, b.Most)
	switch {
	case b.Least == b.Most:
		values = fmt.Sprintf("%s = %d", name, b.Least)
	case b.Most == domain.Most:
		values = fmt.Sprintf("%s ≥ %d", name, b.Least)
	case b.Least == domain.Least:
		values = fmt.Sprintf("%s ≤ %d", name, b.Most)
	}
	if !w.restrictsPhases(b) {
		return values
	}
	first, last := bits.TrailingZeros32(uint32(b.Phases)), bits.Len32(uint32(b.Phases))-1
	var phases string
	switch {
	case last >= 3*lastRound-2 && b.Phases>>(3*lastRound-2) != domain.Phases>>(3*lastRound-2): // that round's phases come again
		phases = phaseList(b.Phases)
	case first < last && b.Phases == domain.Phases>>first<<first:
		phases = phaseName(first) + " or later"
	case first < last && b.Phases == 1<<(last+1)-1:
		phases = phaseName(last) + " or earlier"
	default:
		phases = phaseList(b.Phases)
	}
	if domain.Meet(machine.Range{Phases: b.Phases, Least: domain.Least, Most: domain.Most}) == b.Range {
		return name + " " + phases
	}
	return values + " " + phases
}

// lastRound stands for the later ones too, if the bound allows any.
const lastRound = 10

func phaseList(phases machine.Phases) string {
	var names []string
	for ; phases != 0; phases &= phases - 1 {
		names = append(names, phaseName(bits.TrailingZeros32(uint32(phases))))
	}
	return strings.Join(names, " or ")
}

func phaseName(p int) string {
	round := fmt.Sprint((p + 2) / 3)
	if (p+2)/3 == lastRound {
		round += " or a later one"
	}
	if p == 0 {
		return "before rise 1"
	}
	return [...]string{"at 0 after fall ", "in rise ", "in fall "}[p%3] + round
}

func (w wording) sum(s *machine.Sum) string {
	if len(s.Weights) == 0 { // the sum is 0
		return "never at " + w.states(slices.DeleteFunc(slices.Clone(s.States), func(q ir.State) bool {
			return s.Limits.Get(q).IsZero() || s.Modulus.IsZero() && s.Limits.Get(q).Sign() > 0
		}))
	}
	var limits []num.Int
	var groups [][]ir.State
	for _, state := range s.States {
		i := slices.IndexFunc(limits, s.Limits.Get(state).Equal)
		if i < 0 && len(limits) > maxStates {
			continue
		} else if i < 0 {
			i, limits, groups = len(limits), append(limits, s.Limits.Get(state)), append(groups, nil)
		}
		groups[i] = append(groups[i], state)
	}
	var parts []string
	for i, limit := range limits {
		claim := fmt.Sprintf("≤ %v", limit)
		if !s.Modulus.IsZero() {
			claim = fmt.Sprintf("≡ %v (mod %v)", limit, s.Modulus)
		}
		parts = append(parts, claim+" at "+w.states(groups[i]))
	}
	return linear(s.Weights, w.name) + " " + strings.Join(elided(parts, maxStates), "; ")
}

func (w wording) count(c *machine.Count) string {
	if c.State == w.Model.Automata[0].Start && len(c.Cube) == 0 {
		return "counting how often each rule fires rules out every accepting run"
	}
	return w.exclusion(machine.Exclusion{States: []ir.State{c.State}, Cube: c.Cube}) + ", by counting how often each rule fires"
}

func (w wording) name(q machine.Quantity) string {
	counters := w.Model.Counters
	switch i := int(q); {
	case i < len(counters):
		return text.Name(counters[i])
	case i < w.Bounded:
		return "stack(" + text.Name(w.Model.Stack[i-len(counters)]) + ")"
	case i < w.Bounded+len(counters):
		return "rises(" + text.Name(counters[i-w.Bounded]) + ")"
	}
	return "falls(" + text.Name(counters[int(q)-w.Bounded-len(counters)]) + ")"
}

func (w wording) states(states []ir.State) string {
	all := w.Model.Automata[0].States
	if len(states) == len(all) && len(all) > 2 {
		return "any state"
	}
	var names []string
	for _, state := range slices.Sorted(slices.Values(states)) {
		names = append(names, text.Name(all[state]))
	}
	return strings.Join(elided(names, maxStates), ", ")
}

// elided returns at most so many items, and then a sign that there are more.
func elided(items []string, most int) []string {
	if len(items) <= most {
		return items
	}
	return append(items[:most:most], "…")
}

// lackOfPumps says that some pumps, named by a plural, lack a property.
func lackOfPumps(property proof.Property, pumps string) string {
	switch property {
	case proof.Infinite:
		return "none of " + pumps + " writes a letter"
	case proof.Unbounded:
		return pumps + " commute wherever they meet"
	case proof.Frequent:
		return "none of " + pumps + " writes that letter"
	case proof.Universal:
		return pumps + " leave out some factor"
	case proof.Powers:
		return pumps + " leave out some power"
	}
	return "it fails for what " + pumps + " write"
}
