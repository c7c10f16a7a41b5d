package engine

import (
	"github.com/zpump/zpump/internal/kernel/linear"
	"slices"
)

// mark is an event's state during the analysis of a conflict.
type mark struct {
	conflict int32 // the rest counts only if this is the number of the present one
	needed   bool  // the conflict rests on the event
	stubborn bool  // it does not follow from the clause
	implied  bool  // it does, in full
	least    int64 // how much of the event's bound is needed
}

type analysis struct {
	marks             []mark    // by event
	earlier           []eventID // needed, and below the conflict's level
	open              int       // needed at that level, and not yet resolved
	chosen            []eventID // by side: its event in the clause, if that is needed
	reasons, premises []bound
	step              *step // of the clause in the making
}

// learn derives a clause from the conflict, goes back to where that implies a bound, and assigns it.
// It returns false if the conflict rests on no decision.
func (s *Solver) learn() bool {
	s.conflicts++
	level := int32(0)
	for _, b := range s.conflict {
		level = max(level, s.levelOf(b))
	}
	s.backtrack(level)
	a := &s.analysis
	a.marks, a.chosen = extend(a.marks, len(s.trail)), extend(a.chosen, len(s.least))
	a.earlier, a.open, a.step = a.earlier[:0], 0, nil
	if s.logging {
		a.step = new(step)
	}
	s.need(s.conflict, s.conflictStep)
	if level == 0 {
		s.final = a.step
		return false
	}
	c := &clause{bounds: s.clauseOf(s.firstImplicationPoint()), step: a.step, used: int32(s.conflicts)}
	back, levels := int32(0), make([]int32, 0, 32)
	for i := 1; i < len(c.bounds); i++ {
		at := s.levelOf(c.bounds[i].not())
		if levels = append(levels, at); at > back {
			back, c.bounds[1], c.bounds[i] = at, c.bounds[i], c.bounds[1]
		}
	}
	slices.Sort(levels)
	if c.glue = int32(len(slices.Compact(levels))) + 1; len(c.bounds) > 1 {
		s.learnt = append(s.learnt, c)
		s.attach(c)
	}
	if s.logging {
		a.step.bounds = slices.Clone(c.bounds)
		s.derived, s.logged = append(s.derived, a.step), s.logged+len(c.bounds)+len(a.step.uses)+len(a.step.facts)
	}
	s.order.Decay(0.95)
	s.backtrack(back)
	s.assign(c.bounds[0], c, noInequality)
	return true
}

func extend[T any](list []T, n int) []T { return append(list, make([]T, max(0, n-len(list)))...) }

func (s *Solver) markOf(e eventID) *mark {
	m := &s.analysis.marks[e]
	if m.conflict != int32(s.conflicts) {
		*m = mark{conflict: int32(s.conflicts)}
	}
	return m
}

// need marks the events behind some bounds, which a step has supplied.
func (s *Solver) need(bounds []bound, from *step) {
	a := &s.analysis
	a.step.use(from)
	for _, b := range bounds {
		if s.root[b.side] >= b.least {
			a.step.assume(b)
			continue
		}
		b = s.origin(b)
		e := s.cause(b)
		m := s.markOf(e)
		if m.needed {
			m.least = max(m.least, b.least)
			continue
		}
		m.needed, m.least = true, b.least
		if v := b.side.variable(); s.late(v) {
			s.order.Bump(v, 1e-40)
		} else {
			s.order.Bump(v, 1)
		}
		if s.trail[e].level == s.level() {
			a.open++
		} else {
			a.earlier = append(a.earlier, e)
		}
	}
	s.work += 8 * len(bounds)
}

// shortRow is the length up to which a row is worth explaining just to improve a clause.
const shortRow = 24

// cheap reports whether an event has a reason that is quick to explain.
func (s *Solver) cheap(e eventID) bool {
	event := &s.trail[e]
	return event.clause != nil || event.inequality != noInequality && len(s.rows.rows[event.inequality.row()].terms) <= shortRow
}

func (s *Solver) late(v variable) bool { return int(v) < len(s.Late) && s.Late[v] }

// origin follows a bound on a sum or a late unknown back through the reasons that have only one premise, within its level. One choice
// fixes many of these, and a clause that names the choice is shorter and fits more often than one that names those.
func (s *Solver) origin(b bound) bound {
	a := &s.analysis
	for e := s.cause(b); (s.late(b.side.variable()) || s.forms[b.side.variable()] != linear.NoForm) && s.cheap(e) && !s.markOf(e).needed; e = s.cause(b) {
		var from *step
		a.premises, from = s.explain(a.premises[:0], e, b)
		above := func(p bound) bool { return s.root[p.side] < p.least }
		i := slices.IndexFunc(a.premises, above)
		if i < 0 || slices.ContainsFunc(a.premises[i+1:], above) || s.levelOf(a.premises[i]) < s.trail[e].level {
			break
		}
		b = a.premises[i]
		a.step.use(from)
		for _, fact := range slices.Delete(a.premises, i, i+1) {
			a.step.assume(fact)
		}
	}
	return b
}

// needed returns as much of an event's bound as the conflict rests on.
func (s *Solver) needed(e eventID) bound { return bound{s.trail[e].side, s.analysis.marks[e].least} }

// firstImplicationPoint replaces the needed events of the last level by their reasons, latest first, until one is left.
func (s *Solver) firstImplicationPoint() eventID {
	a := &s.analysis
	for e := eventID(len(s.trail) - 1); ; e-- {
		if !s.markOf(e).needed {
			continue
		}
		if a.open--; a.open == 0 {
			return e
		}
		var from *step
		a.reasons, from = s.explain(a.reasons[:0], e, s.needed(e))
		s.need(a.reasons, from)
	}
}

// clauseOf returns the negations of the needed bounds, that of point first, without those that follow from the others.
func (s *Solver) clauseOf(point eventID) []bound {
	a := &s.analysis
	for _, e := range a.earlier {
		a.chosen[s.trail[e].side] = e
	}
	for _, e := range append(a.earlier, point) {
		a.chosen[s.trail[e].side] = max(e, a.chosen[s.trail[e].side])
	}
	a.earlier = slices.DeleteFunc(a.earlier, func(e eventID) bool {
		return a.chosen[s.trail[e].side] != e || s.follows(e, 0)
	})
	bounds := append(make([]bound, 0, 1+len(a.earlier)), s.needed(point).not())
	for _, e := range a.earlier {
		bounds = append(bounds, s.needed(e).not())
	}
	return bounds
}

// follows reports whether the bound of an event follows from earlier ones in the clause, by a few short reasons.
func (s *Solver) follows(e eventID, depth int) bool {
	const deepest = 100
	a, event := &s.analysis, &s.trail[e]
	if s.markOf(e).implied {
		return true
	}
	if depth > deepest || s.markOf(e).stubborn || !s.cheap(e) {
		return false
	}
	first := len(a.reasons)
	defer func() { a.reasons = a.reasons[:first] }()
	var from *step
	a.reasons, from = s.explain(a.reasons, e, event.bound)
	for i, end := first, len(a.reasons); i < end; i++ {
		r := a.reasons[i]
		if s.root[r.side] >= r.least {
			a.step.assume(r)
			continue
		}
		if c := a.chosen[r.side]; c < e && s.trail[c].side == r.side && s.markOf(c).needed && a.marks[c].least >= r.least {
			continue
		}
		if s.work += 8; !s.follows(s.cause(r), depth+1) {
			s.markOf(e).stubborn = true
			return false
		}
	}
	a.step.use(from)
	s.markOf(e).implied = true
	return true
}
