package language

import (
	"encoding/binary"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// lockstep is the machine of an intersection that is not multiplied out. It makes each
// automaton deterministic on its own, as far as the word demands. The dot of a
// configuration is done, or the number of a tuple, and its frame is not used.
type lockstep struct {
	*job
	model   *ir.Model
	members []member // by automaton
	later   []int    // by group: the fewest letters that the groups after it read

	tuples   []tuple
	tupleIDs map[string]dot
	size     int // of the subsets and tuples
	accepted map[value]bool
}

// tuple has a subset for each automaton of a group.
type tuple struct {
	group   int
	subsets []*subset
	fewest  int
}

func newLockstep(j *job, m *ir.Model) *lockstep {
	l := &lockstep{job: j, model: m, later: make([]int, len(m.Groups)), tupleIDs: map[string]dot{}, accepted: map[value]bool{}}
	for _, a := range m.Automata {
		l.members = append(l.members, newMember(m, a))
	}
	for _, group := range m.Groups {
		l.setApart(group)
	}
	for g := len(m.Groups) - 1; g > 0; g-- {
		for i := m.Groups[g].First; i < m.Groups[g].End; i++ {
			l.later[g-1] = max(l.later[g-1], min(l.later[g]+l.members[i].distance[m.Automata[i].Start], never))
		}
	}
	return l
}

func (l *lockstep) tupleOf(group int, subsets []*subset) dot {
	key := binary.AppendUvarint(make([]byte, 0, 64), uint64(group))
	for _, s := range subsets {
		key = binary.AppendUvarint(key, uint64(s.id))
	}
	id, ok := l.tupleIDs[string(key)]
	if !ok {
		most, sum := 0, 0
		for i, s := range subsets {
			if most = max(most, s.fewest); l.members[l.model.Groups[group].First+i].apart {
				sum = min(sum+s.fewest, never)
			}
		}
		id, l.tuples = dot(len(l.tuples)), append(l.tuples, tuple{group, slices.Clone(subsets), max(most, sum)})
		l.tupleIDs[string(key)], l.size = id, l.size+1+len(subsets)/8
	}
	return id
}

// opening returns the dot at which a group starts, or done after the last.
func (l *lockstep) opening(group int) dot {
	if group == len(l.model.Groups) {
		return done
	}
	var subsets []*subset
	for i := l.model.Groups[group].First; i < l.model.Groups[group].End; i++ {
		subsets = append(subsets, l.subsetOf(&l.members[i], configSet{{dot: dot(l.model.Automata[i].Start)}}))
	}
	return l.tupleOf(group, subsets)
}

func (l *lockstep) start() (configSet, error) { return l.close(configSet{{dot: l.opening(0)}}) }

func (l *lockstep) step(set configSet, a ir.Letter) (configSet, error) {
	var next configSet
	for _, c := range set {
		if c.dot == done {
			continue
		}
		t := l.tuples[c.dot]
		members, subsets := l.members[l.model.Groups[t.group].First:], make([]*subset, 0, 32)
		for i, s := range t.subsets {
			move, err := l.follow(&members[i], s, a)
			if err != nil {
				return nil, err
			}
			if move.to == nil {
				break
			}
			var fits bool
			if c.value, fits = c.value.plus(move.value); !fits {
				return nil, errUnwieldy
			}
			subsets = append(subsets, move.to)
		}
		if len(subsets) == len(t.subsets) {
			next = append(next, config{dot: l.tupleOf(t.group, subsets), value: c.value})
		}
		l.effort += 1 + len(subsets)/4
		if err := l.meter.Grow(l.size, "sets of states"); err != nil {
			return nil, err
		}
	}
	return l.close(next)
}

// close adds to a set the configurations in which the word of a group has just ended.
func (l *lockstep) close(set configSet) (configSet, error) {
	met := map[config]bool{}
	for i := 0; i < len(set); i++ {
		if set[i].dot == done || l.tuples[set[i].dot].fewest > 0 {
			continue
		}
		t := l.tuples[set[i].dot]
		sums, err := l.endings(t, set[i].value)
		if err != nil {
			return nil, err
		}
		next := l.opening(t.group + 1)
		for _, sum := range sums {
			if c := (config{dot: next, value: sum}); !met[c] {
				met[c], set = true, append(set, c)
			}
		}
		if len(set) > spareConfigs {
			return nil, errUnwieldy
		}
	}
	return set.sorted(), nil
}

// endings returns v plus the effects of an accepting run of each automaton, for each choice of those.
func (l *lockstep) endings(t tuple, v value) ([]value, error) {
	sums := []value{v}
	for _, s := range t.subsets {
		if len(sums)*len(s.ends) > spareConfigs {
			return nil, errUnwieldy
		}
		var more []value
		for _, v := range sums {
			for _, end := range s.ends {
				sum, fits := v.plus(end)
				if more = append(more, sum); !fits {
					return nil, errUnwieldy
				}
				if err := l.meter.Tick(); err != nil {
					return nil, err
				}
			}
		}
		slices.Sort(more)
		sums, l.effort = slices.Compact(more), l.effort+len(more)
	}
	return sums, nil
}

func (l *lockstep) fewestLetters(c config) int {
	if c.dot == done {
		return 0
	}
	t := l.tuples[c.dot]
	return min(t.fewest+l.later[t.group], never)
}

func (l *lockstep) accepting(set configSet) (bool, error) {
	for _, c := range set {
		if c.dot != done {
			continue
		}
		if _, known := l.accepted[c.value]; !known {
			ok, err := l.satisfies(c.value)
			if err != nil {
				return false, err
			}
			l.accepted[c.value], l.size = ok, l.size+1
		}
		if l.accepted[c.value] {
			return true, nil
		}
	}
	return false, nil
}

// satisfies reports whether the counters may end with the values v. It asks that of a machine with one step.
func (l *lockstep) satisfies(v value) (bool, error) {
	step := ir.Rule{To: 1}
	for at, n := range v.terms() {
		step.Effect = append(step.Effect, num.Term[ir.Counter]{At: ir.Counter(at.index()), Coef: num.Of(n)})
	}
	m := &ir.Model{Kind: ir.KindParikh, Counters: l.model.Counters, Accept: l.model.Accept, Rules: []ir.Rule{step},
		Automata: []ir.Automaton{{States: []string{"before", "after"}, Final: []ir.State{1}, End: 1}}}
	if _, err := m.Replay(ir.Run{Rules: []ir.RuleID{0}}); err == nil || m.Accept == nil || len(m.Accept.Bound)+len(m.Accept.Sets) == 0 {
		return err == nil, l.ctx.Err()
	}
	g, err := ir.Lower(l.ctx, m, ir.Automatic)
	if err != nil {
		return false, err
	}
	l.effort += questionEffort
	return search.Nonempty(l.ctx, g)
}
