package lp

import (
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// cover returns a sum of short pumps that uses each of the given pumping productions.
func (cone *Cone) cover(productions ...ir.ProductionID) ir.Counts {
	s, g := cone.Structure, cone.g
	if cone.tallies == nil {
		cone.tallies = make([]num.Int, 4*g.Nonterminals+len(g.Productions))
	}
	tally := func(i int) []num.Int { return cone.tallies[i*g.Nonterminals:] }
	// What is still to do at each nonterminal: reach it as a side, reach it
	// along a spine, lead its spine back to the root, derive a word from it.
	enterSide, enterSpine, leaveSpine, finish, counts := tally(0), tally(1), tally(2), tally(3), tally(4)
	var used []ir.ProductionID
	take := func(from []num.Int, x ir.Nonterminal) (n num.Int) {
		if n = from[x]; !n.IsZero() {
			from[x] = num.Int{}
		}
		return n
	}
	add := func(to []num.Int, x ir.Nonterminal, n num.Int) { to[x] = to[x].Add(n) }
	// use adds n uses of a production, and has all its children finished but those at two positions.
	use := func(id ir.ProductionID, n num.Int, skip, skipToo int32) {
		if counts[id].IsZero() {
			used = append(used, id)
		}
		counts[id] = counts[id].Add(n)
		for i, x := range g.Productions[id].Children() {
			if int32(i) != skip && int32(i) != skipToo {
				add(finish, x, n)
			}
		}
	}
	// place uses a production somewhere in a pump, leaving the child at position open to the caller.
	place := func(id ir.ProductionID, n num.Int, open int32) {
		p, spine := g.Productions[id], int32(-1)
		for i, x := range p.Children() {
			if s.Spine[id] >= 0 && int32(i) != open && s.Of[x] == s.Of[p.Head] {
				spine = int32(i)
			}
		}
		if use(id, n, open, spine); spine < 0 {
			add(enterSide, p.Head, n)
			return
		}
		add(enterSpine, p.Head, n)
		add(leaveSpine, p.Body[spine].Nonterminal(), n)
	}
	for _, id := range productions {
		place(id, num.One, -1)
	}
	for _, x := range slices.Backward(s.SideOrder) {
		if n := take(enterSide, x); !n.IsZero() {
			place(s.Side[x].Production, n, s.Side[x].At)
		}
	}
	for _, c := range s.Components {
		for _, x := range slices.Backward(c.Members[1:]) {
			if e, n := s.From[x], take(enterSpine, x); !n.IsZero() {
				use(e.Production, n, e.At, -1)
				add(enterSpine, s.Head(e), n)
			}
		}
		for _, x := range slices.Backward(c.Back[1:]) {
			if e, n := s.To[x], take(leaveSpine, x); !n.IsZero() {
				use(e.Production, n, e.At, -1)
				add(leaveSpine, s.Target(e), n)
			}
		}
		enterSpine[c.Root()], leaveSpine[c.Root()] = num.Int{}, num.Int{}
	}
	for _, x := range slices.Backward(s.Order) {
		if n := take(finish, x); !n.IsZero() {
			use(s.First[x], n, -1, -1)
		}
	}
	slices.Sort(used)
	flow := make(ir.Counts, len(used))
	for i, id := range used {
		flow[i], counts[id] = num.Term[ir.ProductionID]{At: id, Coef: counts[id]}, num.Int{}
	}
	return flow
}
