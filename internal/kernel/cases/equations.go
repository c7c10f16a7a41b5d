package cases

import (
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Equations returns the left sides of g's equations: for each nonterminal, how
// often it is produced less how often it is rewritten, and each counter's value.
func Equations(g *ir.Grammar) (flow, counters []ir.Counts) {
	rows, sizes, total := make([]ir.Counts, g.Nonterminals+g.Counters), make([]int, g.Nonterminals+g.Counters), 0
	for id, p := range g.Productions {
		sizes[p.Head]++
		for _, x := range p.Children() {
			sizes[x]++
		}
		for _, t := range g.Effects[id] {
			sizes[g.Nonterminals+int(t.At)]++
		}
		total += 1 + p.Arity() + len(g.Effects[id])
	}
	block := make(ir.Counts, total)
	for i, size := range sizes {
		rows[i], block = block[:0:size], block[size:]
	}
	flow, counters = rows[:g.Nonterminals:g.Nonterminals], rows[g.Nonterminals:]
	for i, p := range g.Productions {
		id := ir.ProductionID(i)
		flow[p.Head] = append(flow[p.Head], num.Term[ir.ProductionID]{At: id, Coef: num.One.Neg()})
		for _, x := range p.Children() {
			flow[x] = append(flow[x], num.Term[ir.ProductionID]{At: id, Coef: num.One})
		}
		for _, t := range g.Effects[id] {
			counters[t.At] = append(counters[t.At], num.Term[ir.ProductionID]{At: id, Coef: t.Coef})
		}
	}
	for x := range flow {
		flow[x] = num.Collect(flow[x])
	}
	return flow, counters
}

// Terms returns each production's value in the row, reduced, given g's Equations.
// The row may come from a file, so long coefficients count towards size before they are multiplied out.
func (r Row) Terms(g *ir.Grammar, flow, counters []ir.Counts, size *work.Total) (ir.Counts, error) {
	if err := r.Valid(g); err != nil {
		return nil, err
	}
	var sum []num.Term[ir.ProductionID]
	add := func(equation ir.Counts, weight num.Int) {
		if size.Grow(len(equation) * (weight.BitLen() / blockBits)) {
			sum = append(sum, equation.Scale(weight)...)
		}
	}
	for _, t := range r.Counters {
		add(counters[t.At], t.Coef)
	}
	for _, t := range r.Potentials {
		add(flow[t.At], t.Coef)
	}
	var terms ir.Counts
	for _, t := range num.Collect(sum) {
		if size.Err() != nil {
			break
		}
		if n := r.Reduce(t.Coef); !n.IsZero() {
			terms = append(terms, num.Term[ir.ProductionID]{At: t.At, Coef: n})
			size.Grow(1 + n.BitLen()/blockBits)
		}
	}
	return terms, size.Err()
}
