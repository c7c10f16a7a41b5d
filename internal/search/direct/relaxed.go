package direct

import (
	"math"
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// relaxedPlan estimates the distance to a goal as the planner FF does: by the moves that reach it
// if no move undoes anything. Its atoms are that a state is reached, that a quantity has gone up, and that it has gone down.
// It takes the components of the states in their order, since a later one cannot help an earlier one.
type relaxedPlan struct {
	*walker
	moves   []*machine.Move // the rules' moves, then the pumps' if there are any, then one for each way to accept
	rules   int
	pumping *path
	leaving graph.Lists[ir.State, ir.RuleID] // the live rules
	goals   graph.Lists[ir.State, ir.RuleID] // the moves after the rules'
	of      []graph.Component                // by state

	// Of the last estimate. An entry is valid if its stamp is.
	stamp             int
	atoms             []atom
	plans             []plan                // by move
	order             []int                 // of the atoms reached
	pumped, accepting int                   // the moves that reach those goals, or -1
	component         graph.Component       // the one at hand
	exits             graph.Heap[ir.RuleID] // the moves that can fire, into later ones
	work              int
}

type atom struct {
	stamp   int
	reached bool
	by      ir.RuleID
	waiting []ir.RuleID
	needed  bool
	// The plan needs so large or so small a value, and takes so much more off.
	limit, used float64
}

type plan struct {
	stamp int
	met   int // touches
	times float64
}

func (s *solver) newRelaxedPlan(w *walker, pumping *path) *relaxedPlan {
	r := &relaxedPlan{walker: w, rules: len(s.m.Moves), pumping: pumping, leaving: s.leaving(machine.Forward)}
	for id := range s.m.Moves {
		r.moves = append(r.moves, &s.m.Moves[id])
	}
	if pumping != nil {
		r.moves = append(r.moves, pumping.Move)
	}
	ends := s.m.Ends(machine.Backward)
	for _, c := range ends.Cubes {
		touches := make([]machine.Touch, len(c))
		for i, b := range c {
			touches[i] = machine.Touch{Quantity: b.Quantity, Needs: b.Range}
		}
		for _, state := range ends.States {
			r.moves = append(r.moves, &machine.Move{From: state, To: state, Touches: touches})
		}
	}
	r.goals = graph.Group(s.m.States, func(add func(ir.State, ir.RuleID)) {
		for id := r.rules; id < len(r.moves); id++ {
			add(r.moves[id].From, ir.RuleID(id))
		}
	})
	r.of, _ = s.m.Components(s.live)
	r.exits.Less = func(a, b *ir.RuleID) bool { return r.of[r.moves[*a].To] > r.of[r.moves[*b].To] }
	r.atoms, r.plans = make([]atom, s.m.States+2*s.m.Bounded), make([]plan, len(r.moves))
	return r
}

func (r *relaxedPlan) up(q machine.Quantity) int { return r.m.States + 2*int(q) }

func (r *relaxedPlan) down(q machine.Quantity) int { return r.up(q) + 1 }

func (r *relaxedPlan) atom(i int) *atom {
	a := &r.atoms[i]
	if a.stamp != r.stamp {
		*a = atom{stamp: r.stamp, waiting: a.waiting[:0]}
	}
	return a
}

func (r *relaxedPlan) plan(id ir.RuleID) *plan {
	p := &r.plans[id]
	if p.stamp != r.stamp {
		*p = plan{stamp: r.stamp}
	}
	return p
}

// estimate plans the way from the walker's configuration to the pumps, if there are any and that is asked,
// and otherwise to acceptance. It reports false if one of the two is out of reach.
func (r *relaxedPlan) estimate(toPumps bool) (distance int, alive bool) {
	toPumps = toPumps && r.pumping != nil
	r.stamp, r.order, r.pumped, r.accepting, r.work = r.stamp+1, r.order[:0], -1, -1, 0
	r.exits, r.component = graph.Heap[ir.RuleID]{Less: r.exits.Less}, r.of[r.at.state]
	r.reach(int(r.at.state), ir.NoRule)
	for i := 0; r.accepting < 0 || toPumps && r.pumped < 0; i++ {
		for i == len(r.order) {
			if r.exits.Len() == 0 {
				return 0, false
			}
			id := r.exits.Pop()
			r.component = r.of[r.moves[id].To]
			r.fire(id)
		}
		if at := r.order[i]; at >= r.m.States {
			r.try(r.atom(at).waiting)
		} else {
			r.try(r.goals.Of(ir.State(at)))
			r.try(r.leaving.Of(ir.State(at)))
		}
	}
	goal := r.accepting
	if toPumps {
		goal = r.pumped
	}
	r.use(ir.RuleID(goal), 1)
	for _, at := range slices.Backward(r.order) {
		if a := r.atom(at); a.needed && a.by != ir.NoRule {
			distance += r.use(a.by, r.repeatsFor(at, a))
		}
	}
	return distance, true
}

func (r *relaxedPlan) reach(at int, by ir.RuleID) {
	if a := r.atom(at); !a.reached {
		a.reached, a.by, r.order = true, by, append(r.order, at)
	}
}

// try fires those of some moves whose needs are met, and lets the others wait.
func (r *relaxedPlan) try(moves []ir.RuleID) {
next:
	for _, id := range moves {
		move, p := r.moves[id], r.plan(id)
		if r.of[move.From] != r.component {
			continue
		}
		for r.work += 2; p.met < len(move.Touches); p.met++ {
			t := &move.Touches[p.met]
			if r.work += 2; r.turnsAfter(t) > r.m.Model.Reversals {
				continue next
			}
			if value := r.readings[t.Quantity].value; !t.Needs.Has(value) {
				a := r.atom(r.down(t.Quantity))
				if value.Less(num.Of(t.Needs.Least)) {
					a = r.atom(r.up(t.Quantity))
				}
				if !a.reached {
					a.waiting = append(a.waiting, id)
					continue next
				}
			}
		}
		switch {
		case int(id) == r.rules && r.pumping != nil:
			r.pumped = int(id)
			r.fire(id)
		case int(id) >= r.rules && r.accepting < 0:
			r.accepting = int(id)
		case r.of[move.To] != r.component:
			r.exits.Push(id)
		default:
			r.fire(id)
		}
	}
}

func (r *relaxedPlan) fire(id ir.RuleID) {
	move := r.moves[id]
	r.reach(int(move.To), id)
	for i := range move.Touches {
		if t := &move.Touches[i]; t.Change.Sign() > 0 {
			r.reach(r.up(t.Quantity), id)
		} else if t.Change.Sign() < 0 {
			r.reach(r.down(t.Quantity), id)
		}
	}
	r.work += 4 + len(move.Touches)
}

// repeatsFor returns how often the move that reaches an atom must fire to give what the plan needs of it.
func (r *relaxedPlan) repeatsFor(at int, a *atom) float64 {
	if at < r.m.States {
		return 1
	}
	q := machine.Quantity((at - r.m.States) / 2)
	gap := a.limit + a.used - r.readings[q].value.Float()
	return min(max(1, math.Ceil(gap/r.moves[a.by].Touch(q).Change.Float())), math.MaxFloat64)
}

// use makes the plan fire a move so often, marks what that needs, and returns what it adds to the distance.
func (r *relaxedPlan) use(id ir.RuleID, times float64) (distance int) {
	const mostCounted = 8 // repeats of one move, so that a large number does not hide all else
	move, p := r.moves[id], r.plan(id)
	more := times - p.times
	if !(more > 0) {
		return 0
	}
	distance, p.times = int(min(times, mostCounted)-min(p.times, mostCounted)), times
	r.atom(int(move.From)).needed = true
	for i := range move.Touches {
		t := &move.Touches[i]
		value := r.readings[t.Quantity].value.Float()
		if r.work += 4; t.Needs.Least > -machine.Infinity {
			a, least := r.atom(r.up(t.Quantity)), float64(t.Needs.Least)
			if change := t.Change.Float(); change < 0 {
				a.used, least = a.used-more*change, least+change
			}
			a.limit = max(a.limit, least)
			a.needed = a.reached && value < a.limit+a.used
		}
		if most := float64(t.Needs.Most); t.Needs.Most < machine.Infinity && value > most {
			a := r.atom(r.down(t.Quantity))
			a.needed, a.limit = a.reached, most
		}
	}
	return distance
}

// times returns how often the last plan fires a rule.
func (r *relaxedPlan) times(id ir.RuleID) num.Int {
	times := r.plan(id).times
	if times < 1<<53 {
		return num.Of(int64(times))
	}
	n, _ := big.NewFloat(times).Int(nil)
	return num.FromBig(n.Add(n, new(big.Int).Rsh(n, 40))) // rather too often, since the search then takes as many as can go
}
