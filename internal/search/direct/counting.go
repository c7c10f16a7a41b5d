package direct

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/engine"
	"github.com/zpump/zpump/ir"
)

// counting has one engine solve for how often each rule fires, and puts the counts in order. It is the engine's theory of siphons.
type counting struct {
	*query
	system *machine.System
	engine *engine.Solver

	reasons []reason         // by lemma of the engine
	stated  map[position]int // the facts that are premises so far
	pumped  bool             // the pumps have been demanded
	guessed bool             // a lemma is only a guess, so a refutation would prove nothing
}

// reason is a premise or a siphon.
type reason struct {
	premise *machine.Premise
	siphon  []machine.Place
}

// position is a state in which a leg ends.
type position struct {
	leg   int
	state ir.State
}

func (q *query) byCounting(ctx context.Context) error { return q.count(ctx, q.live, false) }

// count works on the runs that fire only some rules. Unless that is a guess, the facts must rule out the others.
func (q *query) count(ctx context.Context, live []ir.RuleID, guessed bool) error {
	system, err := q.m.System(ctx, live, q.state, q.cube)
	if err = cmp.Or(err, q.pay(ctx, 100*len(live))); err != nil {
		return err
	}
	c := &counting{query: q, system: system, stated: map[position]int{}, guessed: guessed}
	c.engine = engine.New(system.System, engine.Options{Theory: c, Prove: true})
	for range effort.Offers {
		c.statePremises()
		values, err := c.engine.Solve(ctx, effort.Scaled(ctx, effort.RuleCounts))
		switch {
		case err != nil:
			return err
		case values == nil && c.guessed:
			return ErrGaveUp
		case values == nil:
			return c.conclude(live)
		}
		values = slices.Clone(values)
		if err := c.order(ctx, values); err != nil || q.found != nil {
			return err
		}
		if err := c.refine(ctx, values); err != nil || q.refuted() {
			return err
		}
	}
	return ErrGaveUp
}

// statePremises tells the engine the new facts on the states in which legs end.
func (c *counting) statePremises() {
	for leg, at := range c.system.Legs {
		for _, state := range slices.Sorted(maps.Keys(at.Ends)) {
			facts, p := c.facts.At(state), position{leg, state}
			for _, f := range facts[c.stated[p]:] {
				premise := machine.Premise{Leg: leg, State: state, Cube: f.Cube}
				if clause := c.system.Exclude(premise); !slices.Contains(clause, linear.True) {
					c.lemma(reason{premise: &premise}, clause...)
				}
				c.unpaid += 20
			}
			c.stated[p] = len(facts)
		}
	}
}

func (c *counting) lemma(r reason, clause ...cnf.Lit) {
	c.reasons = append(c.reasons, r)
	c.engine.Lemma(clause...)
}

// Check is part of engine.Theory.
func (c *counting) Check(values []num.Int) error {
	return c.Preview(func(x linear.Unknown) bool { return !values[x].IsZero() })
}

// Preview is part of engine.Theory. If some steps are used that the used ones never enable, it states a siphon of the places that they wait for.
func (c *counting) Preview(positive func(linear.Unknown) bool) error {
	marked := map[machine.Place]bool{c.system.Start: true}
	waiting, makers := map[machine.Place][]*machine.Step{}, map[machine.Place][]*machine.Step{}
	missing := func(step *machine.Step) int {
		return slices.IndexFunc(step.Needs, func(p machine.Place) bool { return !marked[p] })
	}
	var used []*machine.Step
	for i := range c.system.Steps {
		if step := &c.system.Steps[i]; positive(step.Times) {
			used = append(used, step)
		}
	}
	for queue := slices.Clone(used); len(queue) > 0; queue = queue[1:] {
		if i := missing(queue[0]); i >= 0 {
			waiting[queue[0].Needs[i]] = append(waiting[queue[0].Needs[i]], queue[0])
			continue
		}
		for _, p := range queue[0].Marks {
			if !marked[p] {
				marked[p], queue = true, append(queue, waiting[p]...)
			}
		}
	}
	stuck := slices.DeleteFunc(used, func(step *machine.Step) bool { return missing(step) < 0 })
	for _, step := range stuck {
		for _, p := range step.Marks {
			makers[p] = append(makers[p], step)
		}
	}
	covered := map[machine.Place]bool{}
	for _, step := range stuck {
		first := step.Needs[missing(step)]
		if covered[first] {
			continue
		}
		siphon := []machine.Place{first}
		for i := 0; i < len(siphon); i++ {
			covered[siphon[i]] = true
			for _, maker := range makers[siphon[i]] {
				if !slices.ContainsFunc(maker.Needs, func(p machine.Place) bool { return slices.Contains(siphon, p) }) {
					siphon = append(siphon, maker.Needs[missing(maker)])
				}
			}
		}
		slices.Sort(siphon)
		c.lemma(reason{siphon: siphon}, c.system.Siphon(siphon)...)
		c.unpaid += len(c.system.Steps)
	}
	return nil
}

// refine rules out counts that have given no answer. It tries to show that a leg cannot end as they say.
// Failing that, it asks for another set of rules, which may rule out runs too.
func (c *counting) refine(ctx context.Context, values []num.Int) error {
	if c.visited && !c.pumped {
		c.demandPumps()
		return nil
	}
	for leg, at := range c.system.Legs {
		for _, state := range slices.Sorted(maps.Keys(at.Ends)) {
			if at.Ends[state].Value(values).IsZero() || leg == 0 && c.pumps == nil || c.visited {
				continue
			}
			t := target{state, c.ending(&at, values)}
			if !c.box.Admits(t.state, t.cube) {
				continue // the premises do not say all that the facts do
			}
			brief, end := effort.Refinement.Start(ctx)
			way, err := c.induce(brief, machine.Forward, []target{t})
			if end(); way == nil && err == nil {
				return nil
			}
		}
	}
	var others linear.Sum
	var clause []cnf.Lit
	for _, step := range c.system.Steps {
		if x := num.Unit(step.Times, num.One); values[step.Times].IsZero() {
			others.Terms = append(others.Terms, x...)
		} else {
			clause = append(clause, c.system.NonPositive(linear.Sum{Terms: x}))
		}
	}
	c.guessed = true
	c.lemma(reason{}, append(clause, c.system.NonPositive(others).Not())...)
	return ctx.Err()
}

// demandPumps asks for runs that fire the pumps so often after the cube that only loops can cancel them.
func (c *counting) demandPumps() {
	c.pumped, c.guessed = true, true
	for _, step := range c.system.Steps {
		if step.Leg == 1 && slices.ContainsFunc(c.pumps, func(p *path) bool { return slices.Contains(p.rules, step.Rule) }) {
			c.lemma(reason{}, c.system.NonPositive(linear.Sum{Terms: num.Unit(step.Times, num.One.Neg()), Const: num.Of(effort.PumpRounds)}))
		}
	}
}

// ending returns the phases that counts give the counters where a leg ends.
func (c *counting) ending(at *machine.Leg, values []num.Int) machine.Cube {
	var bounds []machine.Bound
	for q, r := range c.m.Domain[:c.m.Bounded] {
		switch {
		case !r.Phased():
			continue
		case at.Ups[q].Value(values).IsZero():
			r.Phases = 1
		case at.Downs[q].Value(values).IsZero():
			r.Phases = 2
		case at.Values[q].Value(values).IsZero():
			r.Phases = machine.Resting &^ 1
		default:
			r.Phases = (machine.Rising | machine.Falling) &^ 2
		}
		if !r.Meet(c.m.Domain[q]).Empty() {
			bounds = append(bounds, machine.Bound{Quantity: machine.Quantity(q), Range: r})
		}
	}
	cube, _ := c.m.Cube(bounds)
	return cube
}

// conclude learns that no accepting run visits the query's cube, once the engine has refuted the system of some rules.
func (c *counting) conclude(live []ir.RuleID) error {
	refutation, err := c.engine.Refutation()
	if err != nil {
		return err
	}
	count := &machine.Count{State: c.state, Cube: c.cube, Refutation: *refutation}
	for id := range ir.RuleID(len(c.m.Moves)) {
		if _, found := slices.BinarySearch(live, id); !found {
			count.Dead = append(count.Dead, id)
		}
	}
	for i, needed := range c.engine.Core() {
		if r := c.reasons[i]; needed && r.premise != nil {
			count.Premises = append(count.Premises, *r.premise)
		} else if needed {
			count.Siphons = append(count.Siphons, r.siphon)
		}
	}
	c.learn(lemma{facts: []*machine.Fact{{State: c.state, Cube: c.cube}}, count: count})
	return nil
}
