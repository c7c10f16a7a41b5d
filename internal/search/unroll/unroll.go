// Package unroll asks for a short word of an intersection, with Booleans for each position
// and no product. The system grows linearly in the model and in the length.
//
// No verdict rests on it: a solution is replayed on the model, and the lack of one says nothing of longer words.
package unroll

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

type terms = num.Vec[presburger.Var]

// Unrolling is a system that has a solution exactly if an intersection has a word of at most some length.
type Unrolling struct {
	System *presburger.System

	model *ir.Model
	words [][]position     // by group
	taken [][]cnf.Lit      // by rule, then by position
	bound []presburger.Var // the entries of Run.Bound

	length   int
	counters []terms
	reach    []num.Int // by counter: its absolute value is at most this
	size     *work.Total
}

// position is a place for a letter in a group's word.
type position struct {
	used    presburger.Var // 1 if the word is long enough to have it
	atLeast []cnf.Lit      // by letter, and one past the last: the letter here is that one or a later one
}

// New unrolls the intersection m to words of at most length letters.
func New(ctx context.Context, m *ir.Model, length int) (*Unrolling, error) {
	u := &Unrolling{
		System: presburger.New(), model: m, taken: make([][]cnf.Lit, len(m.Rules)), length: length,
		counters: make([]terms, len(m.Counters)), reach: make([]num.Int, len(m.Counters)),
		size: work.NewTotal(ctx, "constraints in the unrolled intersection"),
	}
	var used terms
	for _, group := range m.Groups {
		word := u.word()
		for a := group.First; a < group.End && u.size.Err() == nil; a++ {
			u.follow(&m.Automata[a], word)
			u.count(&m.Automata[a], word)
		}
		for _, p := range word {
			used = append(used, num.Term[presburger.Var]{At: p.used, Coef: num.One})
		}
		u.words = append(u.words, word)
	}
	u.System.AtMost(u.System.True(), used, num.Of(length))
	u.accept()
	return u, u.size.Err()
}

func (u *Unrolling) clause(lits ...cnf.Lit) {
	if u.size.Grow(1) {
		u.System.Clause(lits...)
	}
}

// word returns fresh positions, of which the used ones come first.
func (u *Unrolling) word() []position {
	s := u.System
	var word []position
	for i := 0; i < u.length && u.size.Grow(1); i++ {
		p := position{s.Nat("used", num.One), []cnf.Lit{s.True()}}
		for a := 1; a < len(u.model.Alphabet); a++ {
			p.atLeast = append(p.atLeast, s.Bool("letter").Not())
			u.clause(p.atLeast[a].Not(), p.atLeast[a-1])
		}
		if p.atLeast = append(p.atLeast, s.True().Not()); i > 0 {
			u.clause(s.Positive(p.used).Not(), s.Positive(word[i-1].used))
		}
		word = append(word, p)
	}
	return word
}

// follow says that a accepts the word. Several rules may be taken at a position. Each reads
// its letter and starts where a taken rule has led, so a run can be traced back from the end.
func (u *Unrolling) follow(a *ir.Automaton, word []position) {
	s := u.System
	at := slices.Repeat([]cnf.Lit{s.True().Not()}, len(a.States))
	at[a.Start] = s.True()
	over := s.True().Not() // the word has ended before this position
	for i := 0; u.size.Grow(len(a.States)); i++ {
		goesOn := s.True().Not()
		if i < len(word) {
			goesOn = s.Positive(word[i].used)
		}
		accepted := []cnf.Lit{over, goesOn}
		for _, q := range a.Final {
			accepted = append(accepted, at[q])
		}
		if u.clause(accepted...); i == len(word) {
			return
		}
		entries := make([][]cnf.Lit, len(a.States))
		for id := a.First; id < a.End && u.size.Err() == nil; id++ {
			r, taken := &u.model.Rules[id], s.Bool("rule").Not()
			u.clause(taken.Not(), at[r.From])
			u.read(taken, r, word[i])
			u.taken[id], entries[r.To] = append(u.taken[id], taken), append(entries[r.To], taken)
		}
		for q := range at {
			at[q] = s.Bool("state").Not()
			u.clause(append(entries[q], at[q].Not())...)
		}
		over = goesOn.Not()
	}
}

// read says that if r is taken, the letter at p lies in none of the gaps between r's letters.
func (u *Unrolling) read(taken cnf.Lit, r *ir.Rule, p position) {
	gap := 0
	exclude := func(end int) {
		if gap < end {
			u.clause(taken.Not(), p.atLeast[gap].Not(), p.atLeast[end])
		}
		gap = end + 1
	}
	for _, letters := range [][]ir.Letter{r.Word, r.OneOf} {
		for _, a := range letters {
			exclude(int(a))
		}
	}
	exclude(len(u.model.Alphabet))
}

// count says that the rules of a that are taken at a position have one effect, and adds these effects to the counters.
func (u *Unrolling) count(a *ir.Automaton, word []position) {
	s := u.System
	choices := make([]terms, len(word)) // by position: its effects less its use
	for i, p := range word {
		choices[i] = num.Unit(p.used, num.Of(-1))
	}
	for _, rules := range u.byEffect(a) {
		var times terms
		for i := 0; i < len(word) && u.size.Grow(1); i++ {
			chosen := num.Term[presburger.Var]{At: s.Nat("effect", num.One), Coef: num.One}
			times, choices[i] = append(times, chosen), append(choices[i], chosen)
			for _, id := range rules {
				u.clause(u.taken[id][i].Not(), s.Positive(chosen.At))
			}
		}
		effect := u.model.Rules[rules[0]].Effect
		if len(effect) == 0 {
			continue
		}
		total := s.Nat("times", num.Of(u.length))
		s.Equal(s.True(), times.Add(num.Unit(total, num.Of(-1))), num.Int{})
		for _, e := range effect {
			u.counters[e.At] = append(u.counters[e.At], num.Term[presburger.Var]{At: total, Coef: e.Coef})
			u.reach[e.At] = u.reach[e.At].Add(e.Coef.Abs().Mul(num.Of(u.length)))
		}
	}
	for _, choice := range choices {
		s.Equal(s.True(), choice, num.Int{})
	}
}

// byEffect sorts a's rules into lists of equal effect.
func (u *Unrolling) byEffect(a *ir.Automaton) (lists [][]ir.RuleID) {
	index := map[string]int{}
	for id := a.First; id < a.End && u.size.Grow(0); id++ {
		key := u.model.Rules[id].Effect.Key()
		if _, ok := index[key]; !ok {
			index[key], lists = len(lists), append(lists, nil)
		}
		lists[index[key]] = append(lists[index[key]], id)
	}
	return lists
}

// Run reads a run off a model of the system's circuit.
func (u *Unrolling) Run(circuit *presburger.Circuit, model cnf.Assignment) (run ir.Run) {
	for g, group := range u.model.Groups {
		length := 0
		for _, p := range u.words[g] {
			if circuit.Value(model, p.used).IsZero() {
				break
			}
			past := slices.IndexFunc(p.atLeast, func(l cnf.Lit) bool { return !model.Holds(l) })
			run.Word, length = append(run.Word, ir.Letter(past-1)), length+1
		}
		for a := group.First; a < group.End; a++ {
			run.Rules = append(run.Rules, u.trace(&u.model.Automata[a], length, model)...)
		}
	}
	for _, v := range u.bound {
		run.Bound = append(run.Bound, circuit.Value(model, v))
	}
	return run
}

// trace follows a's taken rules back from a final state.
func (u *Unrolling) trace(a *ir.Automaton, length int, model cnf.Assignment) []ir.RuleID {
	rules, targets := make([]ir.RuleID, length), a.Final
	for i := length - 1; i >= 0; i-- {
		for id := a.First; id < a.End; id++ {
			if r := &u.model.Rules[id]; model.Holds(u.taken[id][i]) && slices.Contains(targets, r.To) {
				rules[i], targets = id, []ir.State{r.From}
				break
			}
		}
	}
	return rules
}
