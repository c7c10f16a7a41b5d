package language

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// builder makes a grammar without letters from the productions of another.
type builder struct {
	*ir.Grammar
	from *ir.Grammar
}

func newBuilder(from *ir.Grammar) builder {
	cfg := ir.CFG{Alphabet: from.Alphabet, Nonterminals: 1}
	return builder{&ir.Grammar{CFG: cfg, Counters: from.Counters, Guesses: from.Guesses}, from}
}

func (b builder) fresh() ir.Nonterminal {
	b.Nonterminals++
	return ir.Nonterminal(b.Nonterminals - 1)
}

// add adds head → body with the given effect, plus the effect and guard of like unless that is NoProduction.
func (b builder) add(head ir.Nonterminal, body []ir.Symbol, like ir.ProductionID, effect ir.Effect) {
	var guard []cnf.Lit
	if like != ir.NoProduction {
		if effect = effect.Add(b.from.Effects[like]); guarded(b.from, like) {
			guard = b.from.Guards[like]
		}
	}
	b.Productions, b.Effects = append(b.Productions, ir.Production{Head: head, Body: body}), append(b.Effects, effect)
	if b.Guesses != nil {
		b.Guards = append(b.Guards, guard)
	}
}

// goal is a nonterminal that starts at a position of the prefix. The last
// position, after the prefix, stands for all that follow.
type goal struct {
	of    ir.Nonterminal
	start int
	// last says that nothing follows it in the whole derivation. Then it ends at
	// the last position, so a right-linear grammar needs only pairs, not triples.
	last bool
}

// progress is what is known of a goal.
type progress struct {
	goal
	whole   ir.Nonterminal // for a last goal
	ends    []span         // for another
	waiting []item
}

// span is a nonterminal of the product that derives a goal up to some position.
type span struct {
	end int
	as  ir.Nonterminal
}

// item is a production of a goal that has been matched up to dot.
type item struct {
	itemKey
	body  []ir.Symbol // derives what has been matched: one symbol or none
	extra int         // letters beyond the prefix that body does not count
	turns ir.Effect   // round loops, that body does not count
}

type itemKey struct {
	goal       *progress
	production ir.ProductionID
	dot, at    int
}

// jump leads back to the start of a loop, and counts that.
type jump struct {
	to     int
	effect ir.Effect
}

// product is the work of restrict.
type product struct {
	builder
	pattern
	perLetter ir.Effect    // of a letter beyond the prefix
	jumps     map[int]jump // by the end of a loop
	reader    *reader
	goals     map[goal]*progress
	names     map[itemKey]ir.Nonterminal // with NoProduction, of a span
	todo      []item

	// single says that one derivation of each part of the prefix will do, since none has an effect.
	single bool

	// If runs are traced, these have an entry for each production.
	traced bool
	likes  []ir.ProductionID // the production of the reader's grammar that it completes, or NoProduction
	steps  [][]ir.Step
}

// restrict returns a grammar that is empty exactly if no word of the reader's grammar fits p.
// It builds only the triples that a parser would meet. Counters, not states,
// hold the number of letters after the prefix and the turns of loops, so those may be huge.
// Only a pattern of one word can be traced.
func (from *reader) restrict(ctx context.Context, p pattern, traced bool) (*product, error) {
	g := from.grammar
	r := &product{builder: newBuilder(g), pattern: p, reader: from, traced: traced,
		jumps: map[int]jump{}, goals: map[goal]*progress{}, names: map[itemKey]ir.Nonterminal{}}
	var start ir.Effect
	count := func(target, slack int) {
		k := ir.Counter(r.Counters)
		r.Counters++
		r.perLetter, start = r.perLetter.Add(num.Unit(k, num.One)), start.Add(num.Unit(k, num.Of(-target)))
		if slack != 0 {
			r.add(r.Start, []ir.Symbol{r.Start.Symbol()}, ir.NoProduction, num.Unit(k, num.Of(slack)))
		}
	}
	for _, l := range p.loops {
		k := ir.Counter(r.Counters)
		r.Counters++
		r.jumps[l.end], start = jump{l.start, num.Unit(k, num.One)}, start.Add(num.Unit(k, l.again.Neg()))
	}
	if p.least > 0 && p.least == p.most {
		count(p.least, 0)
	} else {
		if p.least > 0 {
			count(p.least, -1)
		}
		if p.most > 0 {
			count(p.most, 1)
		}
	}
	r.single = r.Counters == 0 && r.Guesses == nil
	r.add(r.Start, []ir.Symbol{r.pursue(goal{g.Start, 0, true}).whole.Symbol()}, ir.NoProduction, start)
	r.trace(ir.NoProduction, nil)
	for meter, met := work.NewMeter(ctx), 0; len(r.todo) > 0; met++ {
		if err := meter.Grow(max(met, len(r.todo), len(r.Productions)), "productions"); err != nil {
			return nil, err
		}
		it := r.todo[len(r.todo)-1]
		r.todo = r.todo[:len(r.todo)-1]
		r.advance(it)
	}
	return r, nil
}

func (r *product) pursue(g goal) *progress {
	p := r.goals[g]
	if p == nil {
		p = &progress{goal: g}
		if r.goals[g] = p; g.last {
			p.whole = r.fresh()
		}
		for _, id := range r.reader.byHead.Of(g.of) {
			if body := r.from.Productions[id].Body; len(body) == 0 || r.admits(body[0], g.start) {
				r.todo = append(r.todo, item{itemKey: itemKey{p, id, 0, g.start}})
			}
		}
	}
	return p
}

// admits reports whether s may start at a position of the prefix.
func (r *product) admits(s ir.Symbol, at int) bool {
	return at == len(r.prefix) && r.most != 0 || r.reader.admits(s, letterAt(r.prefix, at))
}

// advance matches the letters that come next in it, and acts on what follows them.
func (r *product) advance(it item) {
	body := r.from.Productions[it.production].Body
	for ; it.dot < len(body) && body[it.dot].IsLetter(); it.dot++ {
		switch {
		case it.at < len(r.prefix) && r.prefix[it.at] == body[it.dot].Letter():
			it.at++
			if j, ok := r.jumps[it.at]; ok {
				back := it
				back.dot, back.at, back.turns = it.dot+1, j.to, it.turns.Add(j.effect)
				r.todo = append(r.todo, back)
			}
		case it.at < len(r.prefix) || it.extra == r.most:
			return
		default:
			it.extra++
		}
	}
	switch {
	case it.dot == len(body) && it.goal.last:
		if it.at == len(r.prefix) {
			r.emit(it.goal.whole, it, it.production)
		}
	case it.dot == len(body):
		as, fresh := r.name(itemKey{it.goal, ir.NoProduction, 0, it.at})
		if fresh || !r.single {
			r.emit(as, it, it.production)
		}
		if fresh {
			it.goal.ends = append(it.goal.ends, span{it.at, as})
			for _, caller := range it.goal.waiting {
				r.resume(caller, span{it.at, as})
			}
		}
	case !r.admits(body[it.dot], it.at):
	case it.dot == len(body)-1 && it.goal.last:
		r.emit(it.goal.whole, it, it.production, r.pursue(goal{body[it.dot].Nonterminal(), it.at, true}).whole.Symbol())
	default:
		child := r.pursue(goal{body[it.dot].Nonterminal(), it.at, false})
		child.waiting = append(child.waiting, it)
		for _, s := range child.ends {
			r.resume(it, s)
		}
	}
}

// resume moves an item past a child.
func (r *product) resume(it item, child span) {
	key := itemKey{it.goal, it.production, it.dot + 1, child.end}
	as, fresh := r.name(key)
	if fresh || !r.single {
		r.emit(as, it, ir.NoProduction, child.as.Symbol())
	}
	if fresh {
		r.todo = append(r.todo, item{itemKey: key, body: []ir.Symbol{as.Symbol()}})
	}
}

func (r *product) name(key itemKey) (as ir.Nonterminal, fresh bool) {
	as, known := r.names[key]
	if !known {
		as = r.fresh()
		r.names[key] = as
	}
	return as, !known
}

func (r *product) emit(head ir.Nonterminal, it item, like ir.ProductionID, child ...ir.Symbol) {
	r.add(head, slices.Concat(it.body, child), like, r.perLetter.Scale(num.Of(it.extra)).Add(it.turns))
	if !r.traced {
		return
	}
	// The steps up to the previous child are in it.body. Those up to this child come before it, and any others after it.
	first := it.dot
	for body := r.from.Productions[it.production].Body; first > 0 && body[first-1].IsLetter(); {
		first--
	}
	var steps []ir.Step
	for _, s := range r.from.Source.Steps[it.production] {
		if at := int(s.At); first <= at && at <= it.dot {
			steps = append(steps, ir.Step{Rule: s.Rule, At: int32(len(it.body))})
		} else if at > it.dot && like != ir.NoProduction {
			steps = append(steps, ir.Step{Rule: s.Rule, At: int32(len(it.body) + len(child))})
		}
	}
	r.trace(like, steps)
}

func (r *product) trace(like ir.ProductionID, steps []ir.Step) {
	r.likes, r.steps = append(r.likes, like), append(r.steps, steps)
}
