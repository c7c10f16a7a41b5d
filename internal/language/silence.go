package language

import (
	"maps"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// components is a grammar's strongly connected components, children first.
type components struct {
	of          []graph.Component
	productions graph.Lists[graph.Component, ir.ProductionID] // by the component of the head
}

func componentsOf(g *ir.Grammar) components {
	of, count := graph.Components(g.Successors(nil))
	return components{of, graph.Group(count, func(add func(graph.Component, ir.ProductionID)) {
		for id, p := range g.Productions {
			add(of[p.Head], ir.ProductionID(id))
		}
	})}
}

// silence knows the steps that write nothing but move counters in many ways.
// A reader does not take them. It notes them in its values, and asks only at
// the end of the word whether they can bring all counters to zero.
type silence struct {
	// deferred marks the nonterminals that derive only the empty word, in many ways that matter.
	deferred []bool
	// looping marks the productions X → Y of the silent cycles that detours stand for.
	looping []bool
	// detours lists the paths of looping productions from a nonterminal that visit
	// none twice. Every other is one of these plus cycles at the nonterminals on it.
	detours map[ir.Nonterminal][]detour
}

// detour is a path's end and its effect, with the loopSlot of each nonterminal on it.
type detour struct {
	to    ir.Nonterminal
	value value
}

const (
	// fewWays is how many silent derivations of a nonterminal are tried one by one.
	fewWays = 16
	// maxDetours is the most detours in one component of silent cycles.
	maxDetours = 1000
)

func newSilence(meter *work.Meter, g *ir.Grammar, parts components) (*silence, error) {
	s := &silence{deferred: deferrable(g, parts), looping: make([]bool, len(g.Productions)), detours: map[ir.Nonterminal][]detour{}}
	silent := make([]bool, len(g.Productions))
	for id, p := range g.Productions {
		silent[id] = len(p.Body) == 1 && !p.Body[0].IsLetter() && !s.deferred[p.Head]
	}
	of, count := graph.Components(g.Successors(silent))
	cycles := graph.Group(count, func(add func(graph.Component, ir.ProductionID)) {
		for id, p := range g.Productions {
			if silent[id] && of[p.Head] == of[p.Body[0]] {
				add(of[p.Head], ir.ProductionID(id))
			}
		}
	})
	for c := range graph.Component(count) {
		ids := cycles.Of(c)
		if !slices.ContainsFunc(ids, func(id ir.ProductionID) bool { return len(g.Effects[id]) > 0 }) {
			continue
		}
		if detours := detoursOf(g, ids); detours != nil {
			maps.Copy(s.detours, detours)
			for _, id := range ids {
				s.looping[id] = true
			}
		}
		if err := meter.Tick(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// detoursOf returns the detours of a component of silent productions, or nil if they are too many or awkward.
func detoursOf(g *ir.Grammar, ids []ir.ProductionID) map[ir.Nonterminal][]detour {
	leaving := map[ir.Nonterminal][]ir.ProductionID{}
	for _, id := range ids {
		if p := g.Productions[id]; p.Body[0] != p.Head.Symbol() {
			leaving[p.Head] = append(leaving[p.Head], id)
		}
	}
	detours, total := map[ir.Nonterminal][]detour{}, 0
	for _, id := range ids {
		from := g.Productions[id].Head
		if detours[from] != nil {
			continue
		}
		paths := []detour{{from, unit(slotOf(loopSlot, from))}}
		for i := 0; i < len(paths); i++ {
			for _, id := range leaving[paths[i].to] {
				to := g.Productions[id].Body[0].Nonterminal()
				if paths[i].value.has(slotOf(loopSlot, to)) {
					continue
				}
				effect, fits := valueOf(g.Effects[id])
				effect, _ = effect.plus(unit(slotOf(loopSlot, to)))
				sum, sumFits := paths[i].value.plus(effect)
				if total++; !fits || !sumFits || guarded(g, id) || total > maxDetours {
					return nil
				}
				paths = append(paths, detour{to, sum})
			}
		}
		detours[from] = paths
	}
	return detours
}

// deferrable marks the nonterminals that write nothing, move counters, and have more than fewWays derivations.
func deferrable(g *ir.Grammar, parts components) []bool {
	type traits struct {
		writes, moves bool
		ways          int // at most fewWays+1
	}
	all := make([]traits, parts.productions.Len())
	for c := range graph.Component(len(all)) {
		t := &all[c]
		for _, id := range parts.productions.Of(c) {
			p, ways := g.Productions[id], 1
			t.writes = t.writes || p.Arity() < len(p.Body)
			t.moves = t.moves || len(g.Effects[id]) > 0 || guarded(g, id)
			for _, x := range p.Children() {
				child := all[parts.of[x]]
				t.writes, t.moves, ways = t.writes || child.writes, t.moves || child.moves, min(ways*child.ways, fewWays+1)
				if parts.of[x] == c {
					t.ways = fewWays + 1
				}
			}
			if t.ways = min(t.ways+ways, fewWays+1); guarded(g, id) {
				t.ways = fewWays + 1
			}
		}
	}
	deferred := make([]bool, g.Nonterminals)
	for x, c := range parts.of {
		deferred[x] = !all[c].writes && all[c].moves && all[c].ways > fewWays
	}
	return deferred
}
