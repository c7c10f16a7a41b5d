package presburger

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/num"
)

const (
	// maxPartialSums bounds the work on one diagram, to a few milliseconds.
	maxPartialSums = 1 << 16
	// nodesPerBit is how many nodes a diagram may have for each bit that adders
	// would sum. An adder costs about as much as three nodes, and propagates less.
	nodesPerBit = 6
	// maxMagnitude, in bits, keeps all partial sums within an int64.
	maxMagnitude = 60
)

// diagram is a layered decision diagram for Σ weight·bit = target, taken modulo
// modulus unless that is 0. A node of layer i is a sum of the first i bits.
type diagram struct {
	bits            []weightedBit // weights are positive
	target, modulus int64
	before          []int64 // by layer, the sum of the weights before it
}

type weightedBit struct {
	lit    cnf.Lit
	weight int64
}

// decide returns a literal that is equivalent to an equation or congruence, if
// its diagram is cheap to find and not much larger than its adders.
func (g *gates) decide(summands []summand, rhs, modulus num.Int) (holds cnf.Lit, ok bool) {
	d, budget := newDiagram(summands, rhs, modulus)
	if d == nil || !d.promising(budget) {
		return 0, false
	}
	layers, nodes := d.layers(), 0
	for _, layer := range layers {
		nodes += len(layer)
	}
	if nodes > budget {
		return 0, false
	}
	// Going up, below[k] says that the remaining bits take node k to the target.
	below := []cnf.Lit{top}
	for i, b := range slices.Backward(d.bits) {
		child := func(sum int64) cnf.Lit {
			if k, found := slices.BinarySearch(layers[i+1], d.reduce(sum)); found {
				return below[k]
			}
			return bottom
		}
		here := make([]cnf.Lit, len(layers[i]))
		for k, sum := range layers[i] {
			here[k] = g.choose(b.lit, child(sum+b.weight), child(sum))
		}
		below = here
	}
	return word(below).bit(0), true
}

// newDiagram also returns how many nodes the diagram may have. It returns nil
// if the numbers are too large.
func newDiagram(summands []summand, rhs, modulus num.Int) (d *diagram, budget int) {
	magnitude := rhs.Abs().Add(modulus)
	for _, s := range summands {
		if magnitude = magnitude.Add(s.coef.Abs().Mul(num.Pow2(len(s.value)))); magnitude.BitLen() > maxMagnitude {
			return nil, 0
		}
	}
	d = &diagram{before: []int64{0}}
	d.target, _ = rhs.Int64()
	d.modulus, _ = modulus.Int64()
	for _, s := range summands {
		budget += nodesPerBit * (len(digits(s.coef))*len(s.value) + 1)
		coef, _ := s.coef.Int64()
		for i, l := range s.value {
			switch weight := d.reduce(coef << i); {
			case weight > 0:
				d.bits = append(d.bits, weightedBit{l, weight})
			case weight < 0: // w·b = w - w·¬b
				d.bits, d.target = append(d.bits, weightedBit{-l, -weight}), d.target-weight
			}
		}
	}
	d.target = d.reduce(d.target)
	if d.modulus == 0 { // heavy bits first leave the fewest sums that can still reach the target
		slices.SortStableFunc(d.bits, func(a, b weightedBit) int { return cmp.Compare(b.weight, a.weight) })
	}
	for i, b := range d.bits {
		d.before = append(d.before, d.before[i]+b.weight)
		if d.before[i+1] > 1<<maxMagnitude {
			return nil, 0
		}
	}
	return d, budget
}

func (d *diagram) reduce(sum int64) int64 {
	if d.modulus == 0 {
		return sum
	}
	return (sum%d.modulus + d.modulus) % d.modulus
}

// window returns the least and greatest sum that a path can have in layer i.
func (d *diagram) window(i int) (least, most int64) {
	if d.modulus != 0 {
		return 0, d.modulus - 1
	}
	after := d.before[len(d.bits)] - d.before[i]
	return max(0, d.target-after), min(d.target, d.before[i])
}

// promising reports, in linear time, whether the search is sure to be short and
// its result likely to be within the budget, supposing that sums are spread evenly.
func (d *diagram) promising(budget int) bool {
	n := len(d.bits)
	power := func(exponent int) int64 { return 1 << min(exponent, maxMagnitude) }
	values := cmp.Or(d.modulus, d.before[n]+1)
	paths := power(max(0, n-num.Of(values).BitLen()+1))
	var searched, kept int64
	for i := 0; i <= n && searched <= maxPartialSums; i++ {
		least, most := d.window(i)
		width := max(0, min(most-least+1, power(min(i, n-i))))
		searched, kept = searched+width, kept+min(width, paths)
	}
	return searched <= maxPartialSums && kept <= 2*int64(budget)
}

// layers returns, in increasing order, the nodes that lie on a path from 0 to the target.
// Searching from both ends to the middle visits only the square root of all subsets.
func (d *diagram) layers() [][]int64 {
	n, middle := len(d.bits), len(d.bits)/2
	layers := make([][]int64, n+1)
	forward, backward := []int64{0}, []int64{d.target}
	for i := range middle {
		layers[i], forward = forward, d.step(forward, d.bits[i].weight, i+1)
	}
	for i := n; i > middle; i-- {
		layers[i], backward = backward, d.step(backward, -d.bits[i-1].weight, i-1)
	}
	layers[middle] = common(forward, backward)
	for i := middle; i > 0; i-- {
		layers[i-1] = common(d.step(layers[i], -d.bits[i-1].weight, i-1), layers[i-1])
	}
	for i := middle; i < n; i++ {
		layers[i+1] = common(d.step(layers[i], d.bits[i].weight, i+1), layers[i+1])
	}
	return layers
}

// step returns the sums in a layer that are among the given ones or differ from one by weight.
func (d *diagram) step(sums []int64, weight int64, layer int) []int64 {
	least, most := d.window(layer)
	out := make([]int64, 0, 2*len(sums))
	for _, sum := range sums {
		for _, next := range [2]int64{sum, d.reduce(sum + weight)} {
			if least <= next && next <= most {
				out = append(out, next)
			}
		}
	}
	slices.Sort(out)
	return slices.Compact(out)
}

// common returns the members of a that are in the sorted b, reusing a.
func common(a, b []int64) []int64 {
	return slices.DeleteFunc(a, func(sum int64) bool {
		_, found := slices.BinarySearch(b, sum)
		return !found
	})
}
