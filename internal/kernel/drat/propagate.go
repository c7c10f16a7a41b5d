package drat

import "slices"

type value int8

const (
	unassigned value = iota
	isTrue
	isFalse
)

// watch says that a clause must be looked at when the list's literal becomes false.
type watch struct {
	clause  id
	blocker lit // a literal of the clause: while it is true there is nothing to do
}

// propagator does unit propagation, watching the first two literals of each live
// clause, and traces conflicts back to the clauses that they need.
type propagator struct {
	arena   []lit
	watches [2][][]watch // by the needed flag, then by literal
	heads   [2]int       // how much of the trail each set of watches has seen
	values  []value      // by literal
	reasons []id         // by variable: the clause that assigned it, or none if assumed
	traced  []bool       // by variable: all clauses behind its value are marked as needed
	trail   []lit
	stack   []id
}

func (p *propagator) next(c id) id           { return c + headerWords + id(p.arena[c+sizeWord]) }
func (p *propagator) lits(c id) []lit        { return p.arena[c+headerWords : p.next(c)] }
func (p *propagator) is(c id, flag lit) bool { return p.arena[c+flagsWord]&flag != 0 }

func (p *propagator) attach(c id) {
	p.arena[c+flagsWord] |= live
	if lits := p.lits(c); len(lits) >= 2 {
		lists := p.watches[p.arena[c+flagsWord]&needed]
		lists[lits[0]] = append(lists[lits[0]], watch{c, lits[1]})
		lists[lits[1]] = append(lists[lits[1]], watch{c, lits[0]})
	}
}

func (p *propagator) detach(c id) {
	p.arena[c+flagsWord] &^= live
	if lits := p.lits(c); len(lits) >= 2 {
		lists := p.watches[p.arena[c+flagsWord]&needed]
		for _, l := range lits[:2] {
			list, last := lists[l], len(lists[l])-1
			i := last
			for list[i].clause != c {
				i--
			}
			list[i], lists[l] = list[last], list[:last]
		}
	}
}

func (p *propagator) assign(l lit, reason id) {
	p.values[l], p.values[l.not()] = isTrue, isFalse
	p.reasons[l>>1], p.traced[l>>1] = reason, false
	p.trail = append(p.trail, l)
}

// undo shortens the trail to n literals, all of which have been propagated.
func (p *propagator) undo(n int) {
	for _, l := range p.trail[n:] {
		p.values[l], p.values[l.not()] = unassigned, unassigned
	}
	p.trail, p.heads = p.trail[:n], [2]int{n, n}
}

// propagate returns a clause that has become false, or none. It tries the clauses
// already needed before the others, so that few more lemmas have to be checked.
func (p *propagator) propagate() (conflict id) {
	for conflict == none && p.heads[0] < len(p.trail) {
		set := 0
		if p.heads[needed] < len(p.trail) {
			set = int(needed)
		}
		conflict = p.visit(p.watches[set], p.trail[p.heads[set]].not())
		p.heads[set]++
	}
	return conflict
}

// visit finds another watch for each clause that watches a false literal. A clause
// that has none assigns its last literal or is returned as a conflict.
func (p *propagator) visit(lists [][]watch, falsified lit) (conflict id) {
	list, values := lists[falsified], p.values
	for i := 0; i < len(list); i++ {
		w := list[i]
		if values[w.blocker] == isTrue {
			continue
		}
		lits := p.lits(w.clause)
		other := lits[0] ^ lits[1] ^ falsified
		if values[other] == isTrue {
			list[i].blocker = other
			continue
		}
		k := 2 + slices.IndexFunc(lits[2:], func(l lit) bool { return values[l] != isFalse })
		if k >= 2 {
			lits[0], lits[1], lits[k] = other, lits[k], falsified
			lists[lits[1]] = append(lists[lits[1]], watch{w.clause, other})
			list[i], list = list[len(list)-1], list[:len(list)-1]
			i--
		} else if values[other] == unassigned {
			p.assign(other, w.clause)
		} else {
			conflict = w.clause
			break
		}
	}
	lists[falsified] = list
	return conflict
}

// need marks a live clause whose literals are all assigned, and the clauses behind their values.
func (p *propagator) need(c id) {
	for p.stack = append(p.stack, c); len(p.stack) > 0; {
		c, p.stack = p.stack[len(p.stack)-1], p.stack[:len(p.stack)-1]
		if !p.is(c, needed) {
			p.detach(c)
			p.arena[c+flagsWord] |= needed
			p.attach(c)
		}
		for _, l := range p.lits(c) {
			if v := l >> 1; !p.traced[v] && p.reasons[v] != none {
				p.traced[v] = true
				p.stack = append(p.stack, p.reasons[v])
			}
		}
	}
}

// needReason marks the clauses behind the value of l.
func (p *propagator) needReason(l lit) {
	if reason := p.reasons[l>>1]; reason != none {
		p.need(reason)
	}
}
