package restrict

import (
	"cmp"
	"maps"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// multiplyAutomaton adds the reachable part of the product of a, an automaton of the model, with f.
func (b *builder) multiplyAutomaton(a ir.Automaton, f *filter) {
	type pair struct{ own, filter ir.State }
	var pairs []pair
	out, numbers := ir.Automaton{Name: a.Name}, map[pair]ir.State{}
	final, leaving := marks(len(a.States), a.Final), rulesLeaving(b.m, a)
	state := func(p pair) ir.State {
		q, ok := numbers[p]
		if !ok {
			q = ir.State(len(pairs))
			numbers[p], pairs, out.States = q, append(pairs, p), append(out.States, a.States[p.own])
			if final[p.own] && f.final[p.filter] {
				out.Final = append(out.Final, q)
			}
		}
		return q
	}
	for from := state(pair{a.Start, f.Start}); int(from) < len(pairs); from++ {
		at := pairs[from]
		for _, id := range leaving.Of(at.own) {
			if !b.size.Grow(0) {
				return
			}
			own := b.m.Rules[id]
			add := func(p passage, oneOf []ir.Letter) {
				r := own
				r.From, r.To, r.OneOf, r.Effect = from, state(pair{own.To, p.to}), oneOf, own.Effect.Add(p.effect)
				b.addRule(id, r)
			}
			if len(own.OneOf) == 0 {
				for _, p := range f.read(at.filter, own.Word) {
					add(p, nil)
				}
				continue
			}
			shared := map[ir.RuleID][]ir.Letter{}
			for _, letter := range own.OneOf {
				for _, m := range f.reading(at.filter, letter) {
					shared[m.rule] = append(shared[m.rule], letter)
				}
			}
			for _, rule := range slices.Sorted(maps.Keys(shared)) {
				add(passage{f.rules[rule].To, f.rules[rule].Effect}, shared[rule])
			}
		}
	}
	b.addAutomaton(out)
}

// multiplyGroups makes f read the words of an intersection's groups in a row, without multiplying any
// group out. It returns what the acceptance condition must also demand, or nil.
func (b *builder) multiplyGroups(f *filter) *ir.Formula {
	// Only with one state, and that final, does f read each group as if it were the whole word.
	stateless := len(f.States) == 1 && f.final[0]
	linked := !stateless && len(b.m.Groups) != 1
	links := &ir.Formula{Op: ir.And}
	var moved num.Vec[ir.Variable] // the number of f's state after the groups so far, less that of its start
	for _, group := range b.m.Groups {
		first := len(b.out.Automata)
		for i, a := range b.m.Automata[group.First:group.End] {
			if stateless && i == 0 {
				b.multiplyAutomaton(a, f)
				continue
			}
			for id := a.First; id < a.End; id++ {
				b.addRule(id, b.m.Rules[id])
			}
			b.addAutomaton(a)
		}
		switch {
		case linked:
			entry, shift := b.addFloating(f, group.Name)
			guess := num.Unit(ir.Variable(entry), num.One)
			links.Args = append(links.Args, &ir.Formula{Op: ir.Or, Args: []*ir.Formula{
				equation(guess, num.Int{}), equation(guess.Add(moved.Scale(num.One.Neg())), num.Of(f.Start+1)),
			}})
			moved = moved.Add(num.Unit(ir.Variable(shift), num.One))
		case !stateless:
			for _, r := range f.rules {
				r.Line = 0
				b.addRule(ir.NoRule, r)
			}
			b.addAutomaton(f.named())
		}
		b.out.Groups = append(b.out.Groups, ir.Group{Name: group.Name, First: first, End: len(b.out.Automata)})
	}
	if !linked {
		return nil
	}
	accepts := &ir.Formula{Op: ir.Or}
	for _, q := range f.Final {
		accepts.Args = append(accepts.Args, equation(moved, num.Of(q-f.Start)))
	}
	links.Args = append(links.Args, accepts)
	return links
}

func (f *filter) named() ir.Automaton {
	a := f.Automaton
	a.Name = cmp.Or(a.Name, "restriction")
	return a
}

// addFloating adds a copy of f that may start and end in any state, with two new counters. Entry is one
// more than the number of the state that it starts in, or 0 for the empty word. Shift is the number of its last state less that of its first.
func (b *builder) addFloating(f *filter, group string) (entry, shift ir.Counter) {
	entry, shift = ir.Counter(len(b.out.Counters)), ir.Counter(len(b.out.Counters)+1)
	b.out.Counters = append(b.out.Counters, "entry("+group+")", "shift("+group+")")
	a := f.named()
	a.Start, a.States, a.Final = ir.State(len(a.States)), append(slices.Clip(a.States), "anywhere"), nil
	for q := range a.States {
		a.Final = append(a.Final, ir.State(q))
	}
	for _, r := range f.rules {
		if !b.size.Grow(0) {
			break
		}
		r.Line, r.Effect = 0, r.Effect.Add(num.Unit(shift, num.Of(r.To-r.From)))
		b.addRule(ir.NoRule, r)
		r.From, r.Effect = a.Start, r.Effect.Add(num.Unit(entry, num.Of(r.From+1)))
		b.addRule(ir.NoRule, r)
	}
	b.addAutomaton(a)
	return entry, shift
}
