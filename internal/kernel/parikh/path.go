package parikh

import (
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// path adds what holds if no production has two children, so that a derivation is a path down the order of the components.
// It takes each production between two components at most once. And where no such production passes over
// a component, it takes exactly one into it. The equations imply this, but only all together, where propagation cannot see it.
func (s *System) path() {
	g := s.g
	if slices.ContainsFunc(g.Productions, func(p ir.Production) bool { return p.Arity() > 1 }) {
		return
	}
	component, count := graph.Components(g.Successors(nil))
	// Place 0 is the end of the path, and place c+1 is component c.
	into, lowest := make([]ir.Counts, count+1), slices.Repeat([]int{count}, count+1)
	for id, p := range g.Productions {
		from, to := int(component[p.Head])+1, 0
		for _, x := range p.Children() {
			to = int(component[x]) + 1
		}
		if from == to {
			continue
		}
		into[to], lowest[from] = append(into[to], num.Term[ir.ProductionID]{At: ir.ProductionID(id), Coef: num.One}), min(lowest[from], to)
		if x := s.Count[id]; x != Uncounted {
			s.atMost(x, num.One)
		}
	}
	for place, reached := int(component[g.Start]), count; place >= 0; place-- {
		reached = min(reached, lowest[place+1])
		if sum, whole := s.sum(into[place]); whole && reached == place {
			s.Zero(sum.Minus(linear.Constant(1)))
		}
	}
}

func (s *System) atMost(x linear.Unknown, most num.Int) {
	s.Clause(s.Literal(linear.Atom{Form: s.FormOf(x), Limit: most}))
}
