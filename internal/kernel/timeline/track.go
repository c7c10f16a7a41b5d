package timeline

import (
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Track is the run of one automaton, or of a product of some. It has no stays if the automaton accepts nothing.
type Track struct {
	Group    int
	Automata []int // of the model: one, or the factors of a product; none for the track that looks for Scope.Letter
	Start    ir.State
	Stays    []Stay // one for each useful component, in topological order

	moves int
}

// Stay is the part of a run whose moves lead into one component. It reads the
// positions from Begin up to but not including End. All but a track's first
// stay are empty if the run avoids the component, and otherwise begin with an entry.
type Stay struct {
	Begin, End linear.Sum
	Visited    cnf.Lit
	Uses       []Use // the entries, then the moves inside the component
	Entries    int
	Shares     []Share // divide up the stay's positions
	Exits      []Exit
	States     []ir.State

	index    int // in Track.Stays
	farthest int // the last stay that one of Exits enters
}

// Use is a move of a stay.
type Use struct {
	Move
	On    cnf.Lit // true if the run takes the move; for an entry, only then
	share int
}

// Share counts the moves of a stay that need not be told apart.
type Share struct {
	Effect ir.Effect
	Count  linear.Sum
	last   int // of its Uses; only that one can be a move inside the component
}

// Exit is a way for a stay to end: an entry of a later stay, or acceptance.
type Exit struct {
	From ir.State
	On   cnf.Lit
}

// layOut makes the stays of a machine that reads length letters, and adds their effects to counters.
func (s *System) layOut(a machine, length linear.Sum, counters []linear.Sum) Track {
	t := Track{Start: a.start, moves: len(a.moves)}
	if s.Err() != nil {
		return t
	}
	stayOf := s.place(&t, &a)
	for _, entries := range []bool{true, false} {
		for _, m := range a.moves {
			if !s.Size.Grow(0) {
				return t
			}
			from, to := stayOf[m.From], stayOf[m.To]
			if from == nil || to == nil || (from != to) != entries {
				continue
			}
			use := Use{Move: m}
			if entries {
				use.On = s.Boolean()
				from.Exits = append(from.Exits, Exit{m.From, use.On})
				from.farthest = max(from.farthest, to.index)
				to.Entries++
			}
			to.Uses = append(to.Uses, use)
		}
	}
	var position linear.Sum
	farthest := 0 // no run skips a stay from here on by leaving an earlier one
	for i := 0; i < len(t.Stays) && s.Size.Grow(0); i++ {
		stay := &t.Stays[i]
		oneStep := i >= farthest && stay.Entries > 0 && stay.Entries == len(stay.Uses)
		farthest = max(farthest, stay.farthest)
		for _, q := range stay.States {
			if a.final[q] {
				stay.Exits, farthest = append(stay.Exits, Exit{q, s.Boolean()}), len(t.Stays)
			}
		}
		stay.Begin, stay.End = position, length
		if i+1 < len(t.Stays) {
			stay.End = s.Unknown()
		}
		if position = stay.End; oneStep {
			s.solve(stay.End.Minus(stay.Begin).Minus(linear.Constant(1)))
		}
		s.divide(stay)
		for _, share := range stay.Shares {
			for _, e := range share.Effect {
				if s.Size.Grow(len(share.Count.Terms)) {
					counters[e.At].Gather(e.Coef, share.Count)
				}
			}
		}
	}
	return t
}

// place gives t a stay for each component on a path to a final state, and returns each state's stay or nil.
func (s *System) place(t *Track, a *machine) []*Stay {
	var finals []ir.State
	for q, final := range a.final {
		if final {
			finals = append(finals, ir.State(q))
		}
	}
	forward := a.edges(false)
	reached, productive := graph.Reach(forward, a.start), graph.Reach(a.edges(true), finals...)
	component, count := graph.Components(forward)
	members := graph.Group(count, func(add func(graph.Component, ir.State)) {
		for q, c := range component {
			if reached[q] && productive[q] {
				add(c, ir.State(q))
			}
		}
	})
	useful := 0
	for c := range graph.Component(count) {
		useful += min(len(members.Of(c)), 1)
	}
	t.Stays = make([]Stay, 0, useful)
	for c := graph.Component(count) - 1; c >= 0 && s.Size.Grow(0); c-- {
		if states := members.Of(c); len(states) > 0 {
			t.Stays = append(t.Stays, Stay{States: states, index: len(t.Stays)})
		}
	}
	stayOf := make([]*Stay, len(a.final))
	for i := range t.Stays {
		for _, q := range t.Stays[i].States {
			stayOf[q] = &t.Stays[i]
		}
	}
	return stayOf
}

// divide makes a stay's shares. With one state, moves of equal effect share a count,
// so the usual stay, entered with the effect of its only loop, needs no unknown.
func (s *System) divide(stay *Stay) {
	index := map[moveKey]int{}
	rest := stay.End.Minus(stay.Begin)
	for i := len(stay.Uses) - 1; i >= 0 && s.Size.Grow(0); i-- {
		use := &stay.Uses[i]
		k := moveKey{-1, use.To, use.Effect.Key()}
		if len(stay.States) > 1 && i >= stay.Entries {
			k.from = use.From
		}
		if _, ok := index[k]; !ok {
			share := Share{Effect: use.Effect, last: i}
			if len(index) > 0 {
				share.Count = s.Unknown()
				rest.Gather(num.Of(-1), share.Count)
			}
			index[k], stay.Shares = len(index), append(stay.Shares, share)
		}
		use.share = index[k]
	}
	if rest.Terms = num.Collect(rest.Terms); len(index) > 0 {
		stay.Shares[0].Count = rest
	} else {
		s.solve(rest)
	}
}

// constrain adds the clauses that make a track one path of its automaton.
func (s *System) constrain(t *Track) {
	if len(t.Stays) == 0 {
		s.Clause()
	}
	for i := 0; i < len(t.Stays) && s.Err() == nil; i++ {
		stay := &t.Stays[i]
		s.Clause(s.AtMost(stay.Begin, stay.End))
		var entries, exits []cnf.Lit
		entriesOf := make([][]cnf.Lit, len(stay.Shares))
		for j := 0; j < len(stay.Uses) && s.Size.Grow(0); j++ {
			use := &stay.Uses[j]
			counted := s.positive(stay.Shares[use.share].Count)
			if j >= stay.Entries {
				use.On = counted
				continue
			}
			s.Clause(use.On.Not(), counted)
			entries, entriesOf[use.share] = append(entries, use.On), append(entriesOf[use.share], use.On)
		}
		for j := 0; j < len(stay.Shares) && s.Err() == nil; j++ {
			share := &stay.Shares[j]
			s.natural(share.Count)
			if share.last < stay.Entries {
				s.Clause(s.AtMost(share.Count, linear.Constant(1)))
				s.Clause(append(entriesOf[j], s.positive(share.Count).Not())...)
			}
		}
		for _, exit := range stay.Exits {
			exits = append(exits, exit.On)
		}
		if stay.Visited = linear.True; i > 0 {
			stay.Visited = s.positive(stay.End.Minus(stay.Begin))
			s.oneIf(stay.Visited, entries)
		} else if len(stay.Uses) == 0 {
			s.Clause(s.AtMost(stay.End, stay.Begin))
		}
		s.oneIf(stay.Visited, exits)
		if len(stay.States) > 1 && s.Err() == nil {
			s.balance(stay, t.Start)
		}
	}
}

// oneIf says that exactly one of lits holds if when does, and otherwise none.
func (s *System) oneIf(when cnf.Lit, lits []cnf.Lit) {
	s.Clause(append([]cnf.Lit{when.Not()}, lits...)...)
	var earlier []cnf.Lit // one of these holds if one of the literals so far does
	for _, l := range lits {
		s.Clause(l.Not(), when)
		if len(earlier) == 4 {
			some := s.Boolean()
			for _, e := range earlier {
				s.Clause(e.Not(), some)
			}
			earlier = append(earlier[:0], some)
		}
		for _, e := range earlier {
			s.Clause(e.Not(), l.Not())
		}
		earlier = append(earlier, l)
	}
}

// balance adds the flow equations of a component with several states: a state is
// left as often as it is reached. It is left only if it is reached from elsewhere.
func (s *System) balance(stay *Stay, start ir.State) {
	type flow struct {
		surplus linear.Sum
		reached []cnf.Lit
	}
	flows := map[ir.State]*flow{start: {linear.Constant(1), []cnf.Lit{linear.True}}}
	for _, q := range stay.States {
		if q != start {
			flows[q] = &flow{}
		}
	}
	counted := make([]bool, len(stay.Shares))
	for i, use := range stay.Uses {
		if use.From == use.To {
			continue
		}
		to, count := flows[use.To], stay.Shares[use.share].Count
		if to.reached = append(to.reached, use.On); !counted[use.share] {
			counted[use.share] = true
			to.surplus.Gather(num.One, count)
		}
		if i >= stay.Entries {
			flows[use.From].surplus.Gather(num.Of(-1), count)
		}
	}
	for _, q := range stay.States {
		if !s.Size.Grow(0) {
			return
		}
		f := flows[q]
		f.surplus.Terms = num.Collect(f.surplus.Terms)
		s.natural(f.surplus)
	}
	for _, exit := range stay.Exits {
		s.Clause(exit.On.Not(), s.positive(flows[exit.From].surplus))
	}
	for _, use := range stay.Uses[stay.Entries:] {
		s.Clause(append([]cnf.Lit{use.On.Not()}, flows[use.From].reached...)...)
	}
}
