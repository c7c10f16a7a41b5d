package ir

import (
	"fmt"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/num"
)

// gadget writes an acceptance condition as a series-parallel automaton.
//
// The machine's productions keep each term's value in some counters, its copies.
// A test uses up a copy by bringing it to zero. The branches of a choice share
// copies, and each clears those that only the others test.
type gadget struct {
	condition
	copies [][]Counter // by term
	used   []int       // by term: how many copies the path so far has used up
	termOf map[Counter]termID
}

// maxBranches bounds the width of a choice, since clearing is quadratic in it.
const maxBranches = 8

// addAcceptance completes the ending, and replaces the model's counters by copies
// of terms. It returns false if the condition plainly never holds.
func (b *builder) addAcceptance(signs []directions) bool {
	a := b.model.Accept
	if a == nil {
		b.add(b.end, label{})
		return true
	}
	g := gadget{condition: condition{b: b, signs: signs, index: map[string]termID{}}, termOf: map[Counter]termID{}}
	branches := g.branches(a)
	if len(branches) == 0 {
		return false
	}
	g.copies, g.used = make([][]Counter, len(g.terms)), make([]int, len(g.terms))
	b.g.Source.bound = slices.Repeat([]ProductionID{NoProduction}, a.unknowns())
	machine := len(b.g.Productions)
	last, _ := g.choose(b.end, branches)
	b.add(last, label{})

	counters := len(b.model.Counters)
	columns := make([]Effect, counters+len(a.Bound)) // by variable
	for term, copies := range g.copies {
		for _, t := range g.terms[term] {
			if !b.grow(len(copies) / 4) {
				return false
			}
			for _, z := range copies {
				columns[t.At] = append(columns[t.At], num.Term[Counter]{At: z, Coef: t.Coef})
			}
		}
	}
	for i, column := range columns[counters:] {
		if column != nil {
			b.g.Source.bound[i] = b.add(b.end, label{effect: num.Collect(column)}, b.end.Symbol())
		}
	}
	columns = columns[:counters]
	for z := counters; z < len(signs); z++ { // checkpoints stay as they are
		columns = append(columns, num.Unit(Counter(z), num.One))
	}
	b.substitute(machine, columns)
	return true
}

// choose adds the branches in parallel. It returns where they meet, and the copies that they use up.
func (g *gadget) choose(from Nonterminal, branches []*conjunction) (to Nonterminal, all []Counter) {
	if half := len(branches) / 2; len(branches) > maxBranches {
		branches = []*conjunction{{choices: [][]*conjunction{branches[:half]}}, {choices: [][]*conjunction{branches[half:]}}}
	}
	b := g.b
	to = b.named("accept")
	entries, own := make([]Nonterminal, len(branches)), make([][]Counter, len(branches))
	for i, c := range branches {
		entries[i] = b.named("accept")
		own[i] = g.conjoin(from, entries[i], to, c)
		for _, z := range own[i] {
			g.used[g.termOf[z]]--
		}
		slices.Sort(own[i])
		all = append(all, own[i]...)
	}
	slices.Sort(all)
	all = slices.Compact(all)
	for _, z := range all {
		g.used[g.termOf[z]]++
		for i, entry := range entries {
			if _, tested := slices.BinarySearch(own[i], z); !tested {
				g.clear(entry, z)
			}
		}
	}
	return to, all
}

// conjoin adds a way from one nonterminal over entry, which has the loops, to another. It returns the copies used up.
func (g *gadget) conjoin(from, entry, to Nonterminal, c *conjunction) (copies []Counter) {
	b := g.b
	var offsets Effect
	for _, t := range c.tests {
		z := g.take(t.term)
		copies, offsets = append(copies, z), append(offsets, num.Term[Counter]{At: z, Coef: t.offset})
	}
	b.add(from, label{effect: num.Collect(offsets)}, entry.Symbol())
	for _, loop := range c.loops {
		adds := make(Effect, len(loop.adds))
		for i, t := range loop.adds {
			adds[i] = num.Term[Counter]{At: copies[t.At], Coef: t.Coef}
		}
		if id := b.add(entry, label{effect: num.Collect(adds)}, entry.Symbol()); loop.bound >= 0 {
			b.g.Source.bound[loop.bound] = id
		}
	}
	for _, branches := range c.choices {
		var more []Counter
		entry, more = g.choose(entry, branches)
		copies = append(copies, more...)
	}
	b.add(entry, label{}, to.Symbol())
	return copies
}

// take uses up a copy of a term.
func (g *gadget) take(term termID) Counter {
	if g.used[term] == len(g.copies[term]) {
		z := g.b.counter(g.termName(term))
		g.copies[term], g.termOf[z] = append(g.copies[term], z), term
	}
	g.used[term]++
	return g.copies[term][g.used[term]-1]
}

// clear adds the loops that bring a copy to zero, whatever it can hold.
func (g *gadget) clear(at Nonterminal, z Counter) {
	var positive, negative bool
	for _, t := range g.terms[g.termOf[z]] {
		d := g.directionsOf(t.At)
		if t.Coef.Sign() < 0 {
			d.up, d.down = d.down, d.up
		}
		positive, negative = positive || d.up, negative || d.down
	}
	if positive {
		g.b.add(at, label{effect: num.Unit(z, num.One.Neg())}, at.Symbol())
	}
	if negative {
		g.b.add(at, label{effect: num.Unit(z, num.One)}, at.Symbol())
	}
}

func (g *gadget) termName(term termID) string {
	m := g.b.model
	var text strings.Builder
	for i, t := range g.terms[term] {
		if t.Coef.Sign() < 0 {
			text.WriteString(" - ")
		} else if i > 0 {
			text.WriteString(" + ")
		}
		if size := t.Coef.Abs(); !size.Equal(num.One) {
			fmt.Fprintf(&text, "%v*", size)
		}
		if int(t.At) < len(m.Counters) {
			text.WriteString(m.Counters[t.At])
		} else {
			text.WriteString(m.Accept.Bound[int(t.At)-len(m.Counters)])
		}
	}
	if text.Len() == 0 {
		return "slack"
	}
	return text.String()
}
