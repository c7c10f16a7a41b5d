package explain

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/lattice"
	"github.com/zpump/zpump/internal/search/lp"
	"github.com/zpump/zpump/ir"
)

// clash is facts about all runs to a final state, and claims that cannot hold together with them.
type clash struct{ facts, demands []claim }

// clashFinder looks for clashes. Its facts are computed on the runs, and rest on no proof of the search.
type clashFinder struct {
	// runs has a derivation for each run to a final state, and maybe more. Its effects are the counters' last values.
	runs             *ir.Grammar
	residues, bounds map[string][]claim // facts, by form
}

type (
	// finder looks for a clash among some demands.
	finder func(context.Context, []claim) (clash, bool)
	// factsOn returns facts about a form.
	factsOn func(context.Context, ir.Effect) []claim
)

// refute returns clashes such that whatever meets c meets the demands of one of them.
func (s *clashFinder) refute(ctx context.Context, c condition) ([]clash, bool) {
	if slices.ContainsFunc(c.choices, func(branches []condition) bool { return len(branches) == 0 }) {
		return nil, true
	}
	if work.Spend(ctx, work.Steps(1+(len(c.demands)+len(c.choices))/termsPerStep)) != nil {
		return nil, false
	}
	// Residues come first, since they cost one pass over the runs and bounds may cost many.
	for _, find := range []finder{s.onOneForm(s.residue), s.byCongruence, s.onOneForm(s.facts), s.byInequality} {
		if found, ok := find(ctx, c.demands); ok {
			return []clash{found}, true
		}
	}
	for _, branches := range c.choices {
		if found, ok := s.refuteEach(ctx, branches, condition{demands: c.demands}); ok || ctx.Err() != nil {
			return found, ok
		}
	}
	if len(c.choices) < 2 {
		return nil, false
	}
	return s.refuteEach(ctx, c.choices[0], condition{c.demands, c.choices[1:]})
}

// refuteEach refutes each branch together with the rest.
func (s *clashFinder) refuteEach(ctx context.Context, branches []condition, rest condition) (all []clash, ok bool) {
	for _, b := range branches {
		found, ok := s.refute(ctx, condition{slices.Concat(rest.demands, b.demands), slices.Concat(b.choices, rest.choices)})
		for _, c := range found {
			all = c.addTo(all)
		}
		if !ok || len(all) > maxClashes {
			return nil, false
		}
	}
	return all, true
}

// addTo adds c to a list, unless one of those demands less. Two clashes that differ only in the halves of "≠" become one.
func (c clash) addTo(all []clash) []clash {
	for i, d := range all {
		switch mine, theirs := without(c.demands, d.demands), without(d.demands, c.demands); {
		case len(theirs) == 0:
			return all
		case len(mine) == 1 && len(theirs) == 1:
			whole := claim{form: theirs[0].form, relation: unequal, value: theirs[0].value.Add(num.One)}
			if below, above := whole.halves(); below.equals(theirs[0]) && above.equals(mine[0]) {
				all[i] = clash{slices.Concat(d.facts, c.facts), append(without(d.demands, theirs), whole)}
				return all
			}
		}
	}
	return append(all, c)
}

func without(all, some []claim) []claim {
	return slices.DeleteFunc(slices.Clone(all), func(c claim) bool { return slices.ContainsFunc(some, c.equals) })
}

// onOneForm looks for demands on one form that clash.
func (s *clashFinder) onOneForm(facts factsOn) finder {
	return func(ctx context.Context, demands []claim) (clash, bool) {
		var keys []string
		byForm := map[string][]claim{}
		for _, d := range demands {
			key := d.primitive().Key()
			if byForm[key] == nil {
				keys = append(keys, key)
			}
			byForm[key] = append(byForm[key], d)
		}
		for _, key := range keys {
			if found, ok := against(ctx, facts, byForm[key]); ok || ctx.Err() != nil {
				return found, ok
			}
		}
		return clash{}, false
	}
}

// against returns a clash with no needless part, of some demands that have one primitive form.
func against(ctx context.Context, known factsOn, demands []claim) (clash, bool) {
	if len(demands) > maxDemands {
		return clash{}, false
	}
	facts := known(ctx, demands[0].primitive())
	all := slices.Concat(facts, demands)
	if !contradict(all) {
		return clash{}, false
	}
	var found clash
	for i, kept := 0, 0; kept < len(all); i++ {
		if rest := slices.Concat(all[:kept], all[kept+1:]); contradict(rest) {
			all = rest
		} else if kept++; i < len(facts) {
			found.facts = append(found.facts, facts[i])
		} else {
			found.demands = append(found.demands, demands[i-len(facts)])
		}
	}
	return found, true
}

// facts returns the value that a form has at the end of all runs, or else its bounds and its residue.
func (s *clashFinder) facts(ctx context.Context, form ir.Effect) []claim {
	residue := s.residue(ctx, form)
	bounds, known := s.bounds[form.Key()]
	if !known && residue != nil && residue[0].relation == congruent {
		for _, side := range []ir.Effect{form, negated(form)} {
			if least, bounded, _ := lp.Least(ctx, s.runs, side); bounded {
				bounds = append(bounds, atLeast(side, least))
			}
		}
		s.bounds[form.Key()] = bounds
	}
	return slices.Concat(bounds, residue)
}

// residue is facts without the bounds.
func (s *clashFinder) residue(ctx context.Context, form ir.Effect) []claim {
	g := s.runs
	facts, known := s.residues[form.Key()]
	if known || s.spend(ctx) != nil {
		return facts
	}
	weights := make([]num.Int, g.Counters)
	form.AddTo(weights, num.One)
	// Any two derivations differ by a sum of what single productions change in a tree of their head.
	tree := make([]num.Int, g.Nonterminals)
	valueOf := func(id ir.ProductionID) num.Int {
		value := g.Effects[id].Dot(weights)
		for _, x := range g.Productions[id].Children() {
			value = value.Add(tree[x])
		}
		return value
	}
	first, order := g.Productive(nil)
	for _, x := range order {
		tree[x] = valueOf(first[x])
	}
	var period num.Int
	for id, p := range g.Productions {
		period = num.GCD(period, valueOf(ir.ProductionID(id)).Sub(tree[p.Head]))
	}
	if period.IsZero() {
		facts = []claim{{form: form, value: tree[g.Start]}}
	} else {
		facts = []claim{{form, congruent, tree[g.Start], period}}
	}
	s.residues[form.Key()] = facts
	return facts
}

// spend pays for a few passes over the runs.
func (s *clashFinder) spend(ctx context.Context) error {
	return work.Spend(ctx, work.Steps(1+len(s.runs.Productions)/termsPerStep))
}

// byCongruence looks for a sum of demands that the runs miss modulo some number.
func (s *clashFinder) byCongruence(ctx context.Context, demands []claim) (clash, bool) {
	g, demands := s.system(ctx, demands, congruent)
	if g == nil {
		return clash{}, false
	}
	l, err := lattice.New(ctx, g, nil, nil)
	if err != nil {
		return clash{}, false
	}
	row, blocked := l.Obstacle()
	if !blocked {
		return clash{}, false
	}
	sum, used := sumOf(demands, row.Counters)
	if sum.modulus = row.Modulus.Abs(); !sum.modulus.IsZero() {
		sum.relation, sum.form = congruent, nearestZero(sum.form, sum.modulus)
	}
	return againstSum(ctx, s.residue, sum, used)
}

// byInequality looks for a sum of demands that all runs exceed.
func (s *clashFinder) byInequality(ctx context.Context, demands []claim) (clash, bool) {
	g, demands := s.system(ctx, demands, atMost)
	if g == nil {
		return clash{}, false
	}
	weights, _ := lp.Separate(ctx, g)
	if weights == nil {
		return clash{}, false
	}
	sum, used := sumOf(demands, weights)
	sum.relation = atMost
	return againstSum(ctx, s.facts, sum, used)
}

// system picks the equations among some demands, and those with one more relation. It returns them with a grammar of the runs
// that has a counter for each, which can end at 0 where that demand holds. The grammar is nil if they are too few or too many.
func (s *clashFinder) system(ctx context.Context, demands []claim, also relation) (*ir.Grammar, []claim) {
	demands = slices.DeleteFunc(slices.Clone(demands), func(d claim) bool { return d.relation != equal && d.relation != also })
	if len(demands) < 2 || len(demands) > maxDemands {
		return nil, nil
	}
	start := ir.Nonterminal(s.runs.Nonterminals)
	g := &ir.Grammar{CFG: s.runs.CFG, Counters: len(demands)}
	g.Start, g.Nonterminals, g.Productions = start, g.Nonterminals+1, slices.Clip(g.Productions)
	g.Effects = make([]ir.Effect, len(g.Productions))
	add := func(next ir.Nonterminal, effect ir.Effect) {
		g.Productions, g.Effects = append(g.Productions, ir.Production{Head: start, Body: []ir.Symbol{next.Symbol()}}), append(g.Effects, effect)
	}
	var offsets ir.Effect
	for i, d := range demands {
		if s.spend(ctx) != nil {
			return nil, nil
		}
		c, weights := ir.Counter(i), make([]num.Int, s.runs.Counters)
		d.form.AddTo(weights, num.One)
		for id, effect := range s.runs.Effects {
			g.Effects[id] = append(g.Effects[id], num.Unit(c, effect.Dot(weights))...)
		}
		if offsets = append(offsets, num.Unit(c, d.value.Neg())...); d.relation != equal {
			add(start, num.Unit(c, num.Max(d.modulus, num.One)))
		}
	}
	add(s.runs.Start, offsets)
	return g, demands
}

// sumOf returns the weighted sum of some demands as an equation, and those that it uses.
func sumOf(demands []claim, weights ir.Effect) (sum claim, used []claim) {
	for _, t := range weights {
		d := demands[t.At]
		sum.form, sum.value = sum.form.Add(d.form.Scale(t.Coef)), sum.value.Add(d.value.Mul(t.Coef))
		used = append(used, d)
	}
	return sum, used
}

// nearestZero returns the form with the smallest coefficients that is congruent to the given one.
func nearestZero(form ir.Effect, modulus num.Int) ir.Effect {
	form, half := slices.Clone(form), modulus.Sub(num.One).Div(num.Of(2))
	for i, t := range form {
		form[i].Coef = t.Coef.Add(half).Mod(modulus).Sub(half)
	}
	return num.Collect(form)
}

// againstSum returns the clash of some demands, given a claim that follows from them.
func againstSum(ctx context.Context, facts factsOn, sum claim, demands []claim) (clash, bool) {
	if len(sum.form) == 0 {
		return clash{demands: demands}, !sum.holdsAt(num.Int{})
	}
	found, ok := against(ctx, facts, []claim{sum})
	return clash{found.facts, demands}, ok
}
