package explain

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// shrinker trades the search's witness, which may be any, for one with fewer letters.
type shrinker struct {
	g        *ir.Grammar
	witness  cases.Witness
	balancer *balancer // nil if the grammar is not small
	shortest []int
}

func newShrinker(ctx context.Context, g *ir.Grammar, w cases.Witness) *shrinker {
	s := &shrinker{g: g, witness: w}
	if len(g.Productions) > maxSmall || g.Counters > maxCounters {
		return s
	}
	var err error
	if s.shortest, err = slice.Shortest(work.NewMeter(ctx), &g.CFG); err != nil {
		return s
	}
	s.balancer = newBalancer(g, allowedBy(g, w))
	return s
}

// allowedBy marks the productions that a witness's guess allows.
func allowedBy(g *ir.Grammar, w cases.Witness) []bool {
	var guess cnf.Assignment
	if g.Guesses != nil {
		guess = make(cnf.Assignment, g.Guesses.Vars+1)
		for _, v := range w.Guess {
			guess[v] = true
		}
	}
	allowed := make([]bool, len(g.Productions))
	for id := range allowed {
		allowed[id] = cases.Allowed(g, guess, ir.ProductionID(id))
	}
	return allowed
}

// within returns the marked productions whose heads a complete derivation visits.
func within(g *ir.Grammar, marked []bool, x ir.Counts) []bool {
	visited, kept := graph.Reach(g.Successors(cases.Support(g, x)), g.Start), slices.Clone(marked)
	for id, p := range g.Productions {
		kept[id] = kept[id] && visited[p.Head]
	}
	return kept
}

// word returns a complete derivation that is no longer than the witness's.
func (s *shrinker) word() ir.Counts {
	if x, ok := s.derivation(nil); ok {
		return x
	}
	return s.without(s.witness.Derivation, s.witness.Flow)
}

// derivation looks for a complete derivation that visits the places, and is not much longer than the witness's.
func (s *shrinker) derivation(places map[ir.Nonterminal]uint64) (ir.Counts, bool) {
	if s.balancer == nil {
		return nil, false
	}
	most := totalCost(s.g, s.witness.Derivation)
	if places != nil {
		most += totalCost(s.g, s.witness.Flow)
	}
	return s.balancer.cheapest(goal{left: num.Unit(coordinate(s.g.Start), num.One), places: places, shortest: s.shortest, most: most})
}

// writing returns a complete derivation and a flow that writes a letter that counts. The two together are connected.
func (s *shrinker) writing(counts func(ir.Letter) bool) (x, f ir.Counts) {
	if s.balancer == nil {
		return s.family(goal{}, nil)
	}
	want := goal{first: []ir.ProductionID{}}
	for id, p := range s.g.Productions {
		if slices.ContainsFunc(p.Body, func(y ir.Symbol) bool { return y.IsLetter() && counts(y.Letter()) }) {
			want.first = append(want.first, ir.ProductionID(id))
		}
	}
	want.most = totalCost(s.g, s.witness.Flow)
	return s.family(want, nil)
}

// canceling is writing for a flow that has a pump of the witness's flow in it, and a derivation that visits the pump.
func (s *shrinker) canceling(pump *pumps.Pump) (x, f ir.Counts) {
	if s.balancer == nil {
		return s.family(goal{}, pump)
	}
	most := (totalCost(s.g, pump.Uses) + 1) * totalCost(s.g, s.witness.Flow)
	return s.family(goal{left: counterPart(s.g, s.g.EffectOf(pump.Uses)), most: most}, pump)
}

// family finds a cheap flow, and then a derivation to go with it. The cheapest flow of all may lie where
// no derivation goes, so the second attempt keeps to the nonterminals of the witness, whose derivation will then do.
func (s *shrinker) family(want goal, pump *pumps.Pump) (x, f ir.Counts) {
	x, f = s.witness.Derivation, s.witness.Flow
	if len(f) > 0 {
		f = f.Div(f.Content())
	}
	if s.balancer == nil {
		return s.without(x, f), f
	}
	flows := *s.balancer
	flows.allowed = pumps.Analyze(&s.g.CFG, flows.allowed).Pumping
	near := within(s.g, flows.allowed, x)
	for range 2 {
		flow, found := flows.cheapest(want)
		if found {
			whole := flow
			if pump != nil {
				whole = flow.Add(pump.Uses)
			}
			if small, ok := s.derivation(s.places(flow, pump)); ok && s.fits(small, whole) {
				return small, whole
			}
			if s.fits(x, whole) {
				return s.without(s.without(x, f), whole), whole
			}
		}
		if slices.Equal(flows.allowed, near) {
			break
		}
		flows.allowed = near
	}
	return s.without(x, f), f
}

// places marks what a derivation must visit: each component of the flow's pumps, and the given pump's nonterminal.
func (s *shrinker) places(flow ir.Counts, pump *pumps.Pump) map[ir.Nonterminal]uint64 {
	places := map[ir.Nonterminal]uint64{}
	if pump != nil {
		places[pump.At] = 1
	}
	for k, component := range pumps.Analyze(&s.g.CFG, cases.Support(s.g, flow)).Components {
		for _, x := range component.Members {
			places[x] |= 2 << k // with more than 63, fits decides
		}
	}
	return places
}

// fits reports whether x + n·f is a complete derivation for every n above 0.
func (s *shrinker) fits(x, f ir.Counts) bool {
	return (&cases.Witness{Derivation: x.Add(f), Flow: f, Guess: s.witness.Guess}).Check(s.g) == nil
}

// without takes as many copies of a flow out of a complete derivation as leave all its productions in use.
func (s *shrinker) without(x, f ir.Counts) ir.Counts {
	var copies num.Int
	for i, t := range f {
		if spare := x.Get(t.At).Sub(num.One).Div(t.Coef); i == 0 || spare.Less(copies) {
			copies = spare
		}
	}
	if copies.Sign() <= 0 {
		return x
	}
	return num.Combine(num.One, x, copies.Neg(), f)
}
