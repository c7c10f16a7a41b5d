package language

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/ir"
)

// member is one automaton of an intersection, with the subsets that have been met.
type member struct {
	rules    graph.Lists[ir.State, ir.RuleID]
	distance []int // by state: the fewest letters to a final one, or never
	subsets  map[string]*subset
	// apart says that the letters which bring it closer to a final state do that
	// for no other automaton of its group that is apart. So their distances add up.
	apart bool
}

// subset has the states of one automaton after a prefix, as dots, with the effects of the runs that lead there.
type subset struct {
	id     int
	runs   configSet
	ends   []value // of the runs in final states
	fewest int
	moves  map[ir.Letter]move
}

// move leads to a subset, or nil if no run is left. Its value is taken out of all the runs, so that fewer subsets differ.
type move struct {
	to    *subset
	value value
}

func newMember(m *ir.Model, a ir.Automaton) member {
	rulesBy := func(end func(*ir.Rule) ir.State) graph.Lists[ir.State, ir.RuleID] {
		return graph.Group(len(a.States), func(add func(ir.State, ir.RuleID)) {
			for id := a.First; id < a.End; id++ {
				add(end(&m.Rules[id]), id)
			}
		})
	}
	into, distance := rulesBy(func(r *ir.Rule) ir.State { return r.To }), slices.Repeat([]int{never}, len(a.States))
	for _, q := range a.Final {
		distance[q] = 0
	}
	for queue := slices.Clone(a.Final); len(queue) > 0; queue = queue[1:] {
		for _, id := range into.Of(queue[0]) {
			if from := m.Rules[id].From; distance[from] == never {
				distance[from], queue = distance[queue[0]]+1, append(queue, from)
			}
		}
	}
	return member{rules: rulesBy(func(r *ir.Rule) ir.State { return r.From }), distance: distance, subsets: map[string]*subset{}}
}

// setApart picks the members of a group that are apart, trying those first that the fewest letters help.
func (l *lockstep) setApart(group ir.Group) {
	type candidate struct {
		*member
		helps []ir.Letter
	}
	var candidates []candidate
	for i := group.First; i < group.End; i++ {
		c, a := candidate{member: &l.members[i]}, l.model.Automata[i]
		for _, r := range l.model.Rules[a.First:a.End] {
			if c.distance[r.To] < c.distance[r.From] {
				c.helps = append(append(c.helps, r.Word...), r.OneOf...)
			}
		}
		slices.Sort(c.helps)
		candidates = append(candidates, candidate{c.member, slices.Compact(c.helps)})
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(len(a.helps), len(b.helps)) })
	taken := map[ir.Letter]bool{}
	for _, c := range candidates {
		if c.apart = !slices.ContainsFunc(c.helps, func(a ir.Letter) bool { return taken[a] }); c.apart {
			for _, a := range c.helps {
				taken[a] = true
			}
		}
	}
}

// reads reports whether a rule of an intersection can read a letter.
func reads(r *ir.Rule, a ir.Letter) bool {
	_, ok := slices.BinarySearch(r.OneOf, a)
	return ok || slices.Contains(r.Word, a)
}

// subsetOf returns the subset of a member that has these runs, which are sorted.
func (l *lockstep) subsetOf(m *member, runs configSet) *subset {
	key := runs.appendKey(nil)
	s := m.subsets[string(key)]
	if s == nil {
		s = &subset{id: len(m.subsets), runs: runs, fewest: never, moves: map[ir.Letter]move{}}
		for _, c := range runs {
			if s.fewest = min(s.fewest, m.distance[c.dot]); m.distance[c.dot] == 0 {
				s.ends = append(s.ends, c.value)
			}
		}
		m.subsets[string(key)], l.size = s, l.size+stateSize+len(runs)
	}
	return s
}

// follow returns the move of a member's subset on a letter.
func (l *lockstep) follow(m *member, s *subset, a ir.Letter) (move, error) {
	if known, ok := s.moves[a]; ok {
		return known, nil
	}
	var runs configSet
	for _, c := range s.runs {
		for _, id := range m.rules.Of(ir.State(c.dot)) {
			r := &l.model.Rules[id]
			if l.effort++; m.distance[r.To] == never || !reads(r, a) {
				continue
			}
			effect, fits := valueOf(r.Effect)
			sum, sumFits := c.value.plus(effect)
			if runs = append(runs, config{dot: dot(r.To), value: sum}); !fits || !sumFits {
				return move{}, errUnwieldy
			}
		}
		if err := l.meter.Tick(); err != nil {
			return move{}, err
		}
	}
	var next move
	if len(runs) > 0 {
		next.value = slices.MinFunc(runs, compareConfigs).value
		lowered := next.value.opposite()
		for i := range runs {
			var fits bool
			if runs[i].value, fits = runs[i].value.plus(lowered); !fits {
				return move{}, errUnwieldy
			}
		}
		if runs = runs.sorted(); len(runs) > spareConfigs+len(m.distance) {
			return move{}, errUnwieldy
		}
		next.to = l.subsetOf(m, runs)
	}
	s.moves[a], l.size = next, l.size+1
	return next, nil
}
