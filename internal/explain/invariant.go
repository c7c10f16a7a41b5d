package explain

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/direct"
	"github.com/zpump/zpump/ir"
)

// How much of an invariant is shown. The certificate has all of it.
const (
	maxFacts  = 12
	maxStates = 6
	maxTerms  = 12
)

// invariant words what a proof has shown, one fact a line.
// Those on single counters come first, unless not all fit: they say least.
func (v *vocabulary) invariant(o *direct.Outcome) []string {
	w := newWording(v, o.Machine)
	var lines, singles []func() string
	// Facts hold of all runs from the start, up to the first lemma that looks at how a run ends.
	scope := ""
	if v.restricted() {
		scope = "in accepting runs that meet the restrictions, "
	}
	add := func(to *[]func() string, fact func() string) {
		scope := scope
		*to = append(*to, func() string {
			if line := fact(); line != "" {
				return scope + line
			}
			return ""
		})
	}
	for _, l := range o.Proof.Lemmas {
		if l.Backward != nil || l.Count != nil {
			scope = cmp.Or(scope, "in accepting runs, ")
		}
		for _, e := range slices.Concat(l.Forward, l.Backward) {
			if line := func() string { return w.exclusion(e) }; len(e.Cube) == 1 {
				add(&singles, line)
			} else {
				add(&lines, line)
			}
		}
		if l.Sum != nil {
			add(&lines, func() string { return w.sum(l.Sum) })
		}
		if l.Count != nil {
			add(&lines, func() string { return w.count(l.Count) })
		}
	}
	if p := o.Proof.Pumps; p != nil {
		scope = cmp.Or(scope, "in accepting runs, ")
		for _, r := range p.Rankings {
			if len(r.Weights) > 0 {
				add(&lines, func() string { return w.ranking(r) })
			}
		}
	}
	if len(lines)+len(singles) <= maxFacts+1 {
		lines, singles = singles, lines
	}
	lines = append(lines, singles...)
	var shown []string
	for _, line := range lines {
		if len(shown) == maxFacts && len(lines) > maxFacts+1 {
			break
		}
		if fact := line(); fact != "" {
			shown = append(shown, fact)
		}
	}
	if len(shown) > 0 && len(shown) < len(lines) {
		shown = append(shown, fmt.Sprintf("… and %d more, which the certificate has", len(lines)-len(shown)))
	}
	return shown
}

// wording words single facts. A fact that the user's names cannot express is "".
type wording struct {
	*machine.Machine
	names  []string       // of the counters
	copies map[string]int // how many states have each name; a pattern makes several of one
}

func newWording(v *vocabulary, m *machine.Machine) wording {
	w := wording{m, v.names, map[string]int{}}
	for _, name := range m.Model.Automata[0].States {
		w.copies[name]++
	}
	return w
}

func (w wording) exclusion(e machine.Exclusion) string {
	states := w.states(e.States)
	if states == "" {
		return ""
	}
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
		return w.exclusion(machine.Exclusion{States: slices.DeleteFunc(slices.Clone(s.States), func(q ir.State) bool {
			return s.Limits.Get(q).IsZero() || s.Modulus.IsZero() && s.Limits.Get(q).Sign() > 0
		})})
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
	weights, flipped := positive(s.Weights)
	var parts []string
	for i, limit := range limits {
		claim := fmt.Sprintf("≤ %v", limit)
		if flipped {
			limit = limit.Neg()
			claim = fmt.Sprintf("≥ %v", limit)
		}
		if !s.Modulus.IsZero() {
			claim = fmt.Sprintf("≡ %v (mod %v)", limit.Mod(s.Modulus), s.Modulus)
		}
		if states := w.states(groups[i]); states != "" {
			parts = append(parts, claim+" at "+states)
		}
	}
	if parts == nil {
		return ""
	}
	return linear(weights, w.name) + " " + strings.Join(elided(parts, maxStates), "; ")
}

// positive negates weights that are all negative, and reports whether it has.
func positive(weights num.Vec[machine.Quantity]) (num.Vec[machine.Quantity], bool) {
	if slices.ContainsFunc(weights, func(t num.Term[machine.Quantity]) bool { return t.Coef.Sign() > 0 }) {
		return weights, false
	}
	return weights.Scale(num.One.Neg()), true
}

func (w wording) ranking(r machine.Ranking) string {
	verb := "raise "
	weights, flipped := positive(r.Weights)
	if flipped {
		verb = "lower "
	}
	return "loops that " + verb + linear(weights, w.name) + " are repeated only boundedly often"
}

func (w wording) count(c *machine.Count) string {
	if c.State == w.Model.Automata[0].Start && len(c.Cube) == 0 {
		return "no counts of how often each rule fires add up"
	}
	if fact := w.exclusion(machine.Exclusion{States: []ir.State{c.State}, Cube: c.Cube}); fact != "" {
		return fact + ", by counting how often each rule fires"
	}
	return ""
}

func (w wording) name(q machine.Quantity) string {
	counters := w.names
	switch i := int(q); {
	case i < len(counters):
		return counters[i]
	case i < w.Bounded:
		return "stack(" + text.Name(w.Model.Stack[i-len(counters)]) + ")"
	case i < w.Bounded+len(counters):
		return "rises(" + counters[i-w.Bounded] + ")"
	}
	return "falls(" + counters[int(q)-w.Bounded-len(counters)] + ")"
}

// states lists the names of which all states are given.
func (w wording) states(states []ir.State) string {
	all := w.Model.Automata[0].States
	if len(states) == len(all) && len(all) > 2 {
		return "any state"
	}
	var names []string
	given := map[string]int{}
	for _, state := range slices.Compact(slices.Sorted(slices.Values(states))) {
		if given[all[state]]++; given[all[state]] == w.copies[all[state]] {
			names = append(names, text.Name(all[state]))
		}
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
