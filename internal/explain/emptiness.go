package explain

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// emptiness gives the reason that the model has no word, as f has shown.
//
// A proof speaks of lowered counters, which the acceptance condition shifts. So a simple reason is
// looked for anew on the model itself, and the proof only serves where there is none.
func (e *Explainer) emptiness(ctx context.Context, f *search.Finding) reason {
	var simple reason = noPath{}
	if e.restricted() || conditional(e.model) {
		simple = e.simpleReason(ctx, f)
	}
	switch _, pathless := simple.(noPath); {
	case f.Intersection != nil && !e.restricted() && (simple == nil || pathless && (f.Intersection.Disjoint || !conditional(e.model))):
		return blame{f.Intersection.Automata, f.Intersection.Disjoint}
	case simple != nil:
		return simple
	}
	return withinBound{noAcceptance{byInvariant: f.Machine != nil && len(f.Machine.Proof.Lemmas) > 0}}
}

// simpleReason returns a reason that holds whatever the counters' tests and reversals rule out, or nil.
// It leaves the patterns out of it if it can.
func (e *Explainer) simpleReason(ctx context.Context, f *search.Finding) reason {
	budget := clashEffort(f)
	if size, counters := len(e.model.Rules)+len(e.model.Productions), len(e.model.Counters); size > budget.Size || counters > maxDemands && counters*size > maxWideSize {
		return nil
	}
	ctx, cancel := budget.Start(unobserved(ctx))
	defer cancel()
	unfiltered, err := e.withoutPatterns(ctx)
	if err != nil {
		return nil
	}
	all, err := e.runsOf(ctx, unfiltered)
	if err != nil {
		return nil
	}
	if r := e.reasonOn(ctx, all, false); r != nil || !e.restricted() {
		return r
	}
	allowed, err := e.runsOf(ctx, e.model)
	if err != nil || slices.EqualFunc(all.Effects, allowed.Effects, ir.Effect.Equal) { // then there may be no pattern
		return nil
	}
	return e.reasonOn(ctx, allowed, true)
}

// reasonOn returns a reason that rests on some runs, as runsOf gives them, or nil.
func (v *vocabulary) reasonOn(ctx context.Context, runs *ir.Grammar, patterns bool) reason {
	if len(runs.Productions) == 0 {
		return noPath{patterns: patterns}
	}
	finder := clashFinder{runs, map[string][]claim{}, map[string][]claim{}}
	clashes, ok := finder.refute(ctx, v.condition())
	if !ok {
		return nil
	}
	r, natural := contradiction{patterns: patterns}, v.own.BoundedCounters()
	for _, c := range clashes {
		for _, fact := range c.facts {
			form := fact.primitive()
			if !slices.ContainsFunc(form, func(t num.Term[ir.Counter]) bool { return t.Coef.Sign() < 0 || !slices.Contains(natural, t.At) }) &&
				contradict([]claim{fact, atLeast(form, num.Int{})}) {
				return noPath{patterns: patterns, belowZero: true}
			}
			if !slices.ContainsFunc(r.facts, fact.equals) {
				r.facts = append(r.facts, fact)
			}
		}
		r.demands = append(r.demands, c.demands)
	}
	terms := 0
	for _, c := range slices.Concat(r.facts, slices.Concat(r.demands...)) {
		if terms += len(c.form); len(c.form) > maxTerms || terms > maxReasonTerms {
			return nil
		}
	}
	return r
}

// withoutPatterns returns the user's model with the counts of --where, and with all its words.
func (v *vocabulary) withoutPatterns(ctx context.Context) (*ir.Model, error) {
	var counts []string
	for c := range ir.Counter(len(v.names)) {
		if v.isCount(c) && v.shows(c) {
			counts = append(counts, v.names[c])
		}
	}
	if counts == nil {
		return v.own, nil
	}
	c, _, err := restrict.ParseCondition(ctx, "--where", strings.Join(counts, " + ")+" >= 0", v.own.Alphabet, true)
	if err != nil {
		return nil, err
	}
	m, err := restrict.Where(ctx, v.own, c)
	if err == nil && !slices.Equal(m.Counters[len(v.own.Counters):], counts) {
		return nil, errors.New("a count is not read as it is written")
	}
	return m, err
}

// runsOf returns a trimmed grammar of m's runs to a final state with an empty stack, as if its counters never
// blocked. m is the model or withoutPatterns of it. The effects are on the counters that the vocabulary shows.
func (v *vocabulary) runsOf(ctx context.Context, m *ir.Model) (*ir.Grammar, error) {
	free := *m
	free.Counters, free.Accept, free.Rules, free.Productions = nil, nil, slices.Clone(m.Rules), slices.Clone(m.Productions)
	var effects []ir.Effect // by rule
	for id, r := range m.Rules {
		free.Rules[id].Ops, free.Rules[id].Effect = nil, nil
		for _, op := range r.Ops {
			switch op.Kind {
			case ir.Push, ir.Pop:
				free.Rules[id].Ops = append(free.Rules[id].Ops, op)
			case ir.Inc:
				r.Effect = r.Effect.Add(num.Unit(op.Counter, num.One))
			case ir.Dec:
				r.Effect = r.Effect.Add(num.Unit(op.Counter, num.One.Neg()))
			}
		}
		effects = append(effects, r.Effect)
	}
	for id, p := range m.Productions {
		free.Productions[id].Effect, effects = nil, append(effects, p.Effect)
	}
	g, err := ir.Lower(ctx, &free, ir.Modes)
	if err != nil {
		return nil, err
	}
	g.Counters = len(v.names)
	for id, steps := range g.Source.Steps {
		var terms ir.Effect
		for _, step := range steps {
			for _, t := range effects[step.Rule] {
				if m != v.model && v.isCount(t.At) {
					t.At = ir.Counter(slices.Index(v.names, m.Counters[t.At]))
				}
				if v.shows(t.At) {
					terms = append(terms, t)
				}
			}
		}
		g.Effects[id] = num.Collect(terms)
	}
	return g, nil
}
