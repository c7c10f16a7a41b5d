package direct

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/engine"
	"github.com/zpump/zpump/ir"
)

// run is the nodes of an accepting run, from the root on, with the values of ir.Run.Bound.
type run struct {
	nodes []*node
	bound []num.Int
}

// loop is a block of cycles that a scheme has after a node of a run. With own, it is that node's path.
type loop struct {
	after  int
	own    bool
	paths  []*path // nil for an empty one
	growth []linear.Sum
}

// growth is how much more often some loops fire, and how much the bound values rise, for each n.
type growth struct {
	loops  []*loop // in their order in the run
	bound  []linear.Sum
	values []num.Int // of the unknowns

	pumps, partner *loop
}

// scheme returns the run with loops that grow. With no growth it is just the run.
func (r *run) scheme(g *growth) *Outcome {
	o := &Outcome{Scheme: &machine.Scheme{}, Pumps: -1, Partner: -1}
	if g == nil {
		g = &growth{}
	}
	blocks, loops := &o.Scheme.Blocks, g.loops
	for i, n := range r.nodes {
		times := machine.Affine{n.times}
		if len(loops) > 0 && loops[0].after == i && loops[0].own {
			times[1], loops = loops[0].growth[0].Value(g.values), loops[1:]
		}
		if last := len(*blocks) - 1; n.path != nil {
			if b := (machine.Block{{Rules: slices.Clone(n.path.rules), Word: slices.Clone(n.path.word), Times: times}}); last < 0 || !b.Plain() || !(*blocks)[last].Plain() {
				*blocks = append(*blocks, b)
			} else {
				p := &(*blocks)[last][0]
				p.Rules, p.Word = append(p.Rules, b[0].Rules...), append(p.Word, b[0].Word...)
			}
		}
		for ; len(loops) > 0 && loops[0].after == i; loops = loops[1:] {
			switch loops[0] {
			case g.pumps:
				o.Pumps = len(*blocks)
			case g.partner:
				o.Partner = len(*blocks)
			}
			if b := loops[0].block(g.values); b[0].Times.Grows() {
				*blocks = append(*blocks, b)
			}
		}
	}
	for i := range max(len(r.bound), len(g.bound)) {
		var a machine.Affine
		if i < len(r.bound) {
			a[0] = r.bound[i]
		}
		if i < len(g.bound) {
			a[1] = g.bound[i].Value(g.values)
		}
		o.Scheme.Bound = append(o.Scheme.Bound, a)
	}
	return o
}

func (l *loop) block(values []num.Int) machine.Block {
	b := make(machine.Block, len(l.paths))
	for i, p := range l.paths {
		if b[i] = (machine.Path{Rules: []ir.RuleID{}, Times: machine.Affine{1: l.growth[i].Value(values)}}); p != nil {
			b[i].Rules, b[i].Word = p.rules, p.word
		}
	}
	return b
}

// stretch inserts the pumps into a run after one of its nodes, and makes other loops grow so that their effect is canceled.
// It first tries the loops that the run takes, and then also those that it could take.
func (q *query) stretch(ctx context.Context, w *walker, r *run, visit int) (bool, error) {
	pumps, partners := &loop{after: visit, paths: q.pumps}, []*loop{nil}
	if slices.ContainsFunc(q.pumps, func(p *path) bool { return !p.repeats }) {
		partners = q.partners(w, r, visit)
	}
	for _, all := range []bool{false, true} {
		for _, partner := range partners {
			g := &growth{pumps: pumps, partner: partner}
			if solved, err := q.cancel(ctx, w, r, g, all); err != nil {
				return false, err
			} else if solved && q.accept(ctx, r.scheme(g)) {
				return true, nil
			}
		}
	}
	return false, ctx.Err()
}

// partners returns some places in a run with cycles that pop what the pumps push, or push what they pop, while the stack is as it is at the pumps.
func (q *query) partners(w *walker, r *run, visit int) (found []*loop) {
	way := 1
	if slices.ContainsFunc(q.pumps, func(p *path) bool { return len(p.Pops) > 0 }) {
		way = -1
	}
	height := 0 // above the stack at the pumps
	for i := visit; height >= 0 && len(found) < effort.Partners; i += way {
		if w.goTo(r.nodes[i]); height == 0 {
			l := &loop{after: i, paths: make([]*path, len(q.pumps))}
			complete := true
			for k, p := range q.pumps {
				j := slices.IndexFunc(q.cyclesAt(w.at.state), func(c *path) bool {
					return w.stays(c) && (way > 0 && len(c.Pushes) == 0 && machine.Undoes(c.Pops, p.Pushes) || way < 0 && len(c.Pops) == 0 && machine.Undoes(p.Pops, c.Pushes))
				})
				if !p.repeats && j >= 0 {
					l.paths[k] = q.cyclesAt(w.at.state)[j]
				}
				complete = complete && (p.repeats || j >= 0)
			}
			if complete {
				found = append(found, l)
			}
		}
		crossed := i + max(way, 0)
		if crossed == 0 || crossed == len(r.nodes) {
			break
		}
		p := r.nodes[crossed].path
		height += way * (len(p.Pushes) - len(p.Pops))
	}
	return found
}

// cancel chooses the loops of g, and solves for their growth. Each counter must grow
// by nothing where the run tests it for zero, never by less, and at the end as the acceptance condition allows.
func (q *query) cancel(ctx context.Context, w *walker, r *run, g *growth, all bool) (bool, error) {
	s := linear.New(work.NewTotal(ctx, "terms in the growth of loops"))
	unknown := func(least int) linear.Sum {
		x := s.Unknown()
		s.Clause(s.NonPositive(linear.Constant(least).Minus(x)))
		return x
	}
	both := unknown(1) // the pumps grow alike, so that the evidence can choose between two orders of them
	g.pumps.growth = slices.Repeat([]linear.Sum{both}, len(g.pumps.paths))
	fixed := []*loop{g.pumps}
	if g.partner != nil {
		g.partner.growth, fixed = g.pumps.growth, append(fixed, g.partner)
		if slices.ContainsFunc(g.pumps.paths, func(p *path) bool { return len(p.Pops) > 0 }) {
			slices.Reverse(fixed)
		}
	}
	counters := len(q.m.Model.Counters)
	moves := func(p *path) bool { return p != nil && len(p.Effect) > 0 && int(p.Effect[0].At) < counters }
	if !slices.ContainsFunc(fixed, func(l *loop) bool { return slices.ContainsFunc(l.paths, moves) }) {
		g.loops, g.values = fixed, []num.Int{num.One}
		return !all, nil
	}
	slopes := make([]linear.Sum, counters)
	slope := func(c machine.Quantity) linear.Sum {
		s.Size.Grow(len(slopes[c].Terms))
		return linear.Sum{Terms: slices.Clone(slopes[c].Terms)}.Collected()
	}
	test := func(p *path) {
		for _, t := range p.Touches {
			if t.Needs.Phased() && t.Needs.Most < machine.Infinity {
				s.Zero(slope(t.Quantity))
			}
		}
	}
	add := func(l *loop) {
		g.loops = append(g.loops, l)
		for i, p := range slices.All(l.paths) {
			if p == nil {
				continue
			}
			test(p)
			for _, t := range p.Touches {
				if int(t.Quantity) >= counters {
					break
				}
				if slopes[t.Quantity].Gather(t.Change, l.growth[i]); t.First < 0 {
					s.Clause(s.NonPositive(linear.Sum{}.Minus(slope(t.Quantity))))
				}
			}
		}
	}
	offered := map[*path]bool{}
	for i, n := range r.nodes {
		if w.goTo(n); n.path != nil && n.path.repeats && moves(n.path) {
			add(&loop{after: i, own: true, paths: []*path{n.path}, growth: []linear.Sum{unknown(0)}})
		} else if n.path != nil {
			test(n.path)
		}
		for ; len(fixed) > 0 && fixed[0].after == i; fixed = fixed[1:] {
			add(fixed[0])
			clear(offered)
		}
		for _, p := range q.cyclesAt(n.state) {
			if all && p.repeats && moves(p) && !offered[p] && w.stays(p) && w.enables(p.Move) {
				offered[p] = true
				add(&loop{after: i, paths: []*path{p}, growth: []linear.Sum{unknown(0)}})
			}
		}
		if err := q.pay(ctx, 40+4*len(q.cyclesAt(n.state))); err != nil {
			return false, err
		}
	}
	formula, unknowns := timeline.Restate(q.m.Model, s.Size)
	last := make([]num.Int, counters+unknowns)
	for c := range counters {
		last[c], slopes[c] = w.readings[c].value, slope(machine.Quantity(c))
	}
	copy(last[counters:], r.bound)
	for range unknowns {
		g.bound = append(g.bound, unknown(0))
	}
	if (&keeper{s, last, append(slopes, g.bound...)}).keep(formula); s.Err() != nil {
		return false, s.Err()
	}
	values, err := engine.New(s, engine.Options{}).Solve(ctx, effort.Canceling)
	if g.values = values; ctx.Err() == nil {
		err = nil
	}
	return values != nil, err
}

// keeper adds constraints on how some variables grow, under which a formula keeps the truth value that it has for their first values.
type keeper struct {
	*linear.System
	first  []num.Int
	slopes []linear.Sum
}

func (k *keeper) holds(f *ir.Formula) bool {
	switch f.Op {
	case ir.Not:
		return !k.holds(f.Args[0])
	case ir.And:
		return !slices.ContainsFunc(f.Args, func(arg *ir.Formula) bool { return !k.holds(arg) })
	case ir.Or:
		return slices.ContainsFunc(f.Args, k.holds)
	case ir.Divisible:
		return k.value(f).Mod(f.Modulus).IsZero()
	}
	return k.value(f).IsZero() || f.Op == ir.AtMost && k.value(f).Sign() < 0
}

func (k *keeper) value(f *ir.Formula) num.Int { return f.Term.Terms.Dot(k.first).Add(f.Term.Const) }

func (k *keeper) keep(f *ir.Formula) {
	holds := k.holds(f)
	var slope linear.Sum
	for _, t := range f.Term.Terms {
		slope.Gather(t.Coef, k.slopes[t.At])
	}
	switch slope = slope.Collected(); {
	case f.Op == ir.And && !holds, f.Op == ir.Or && holds: // one part is enough
		k.keep(f.Args[slices.IndexFunc(f.Args, func(arg *ir.Formula) bool { return k.holds(arg) == holds })])
	case f.Op == ir.And, f.Op == ir.Or, f.Op == ir.Not:
		for _, arg := range f.Args {
			k.keep(arg)
		}
	case f.Op == ir.Divisible:
		k.Zero(slope.Minus(linear.Sum{Terms: k.Unknown().Terms.Scale(f.Modulus)}))
	case f.Op == ir.Equal && holds:
		k.Zero(slope)
	case k.value(f).Sign() <= 0:
		k.Clause(k.NonPositive(slope))
	default:
		k.Clause(k.NonPositive(linear.Sum{}.Minus(slope)))
	}
}
