package encode

import (
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// The bounds here rest on one fact. Let A have a column for each of some
// productions, and a row for each nonterminal and counter. Each y ≥ 0 with
// A y = 0 is a positive combination of extreme rays of that cone, at most one
// for each column, and each ray has an integer vector whose entries are minors
// of A. Connectivity, needs, guards and all goals depend only on which
// productions are used, so a smaller solution with the same support will do.

// flowLimits bounds f, which uses only the marked productions. The plain sum of
// f's rays has f's support. Infinite needs only one ray that writes a letter,
// and Outside one more for each rejected set.
func flowLimits(meter *work.Meter, spec *Spec, columns []bool, counters []ir.Counts) ([]limit, error) {
	m := newMatrix(spec.Grammar, columns, counters)
	rays := m.columns
	switch spec.Goal {
	case Infinite:
		rays = 1
	case Outside:
		rays = min(rays, 1+len(spec.Rejected))
	}
	minor, err := m.minor(meter, num.Of(rays), num.Of(rays))
	limits := make([]limit, len(columns))
	for id, marked := range columns {
		if marked {
			limits[id] = minor
		}
	}
	return limits, err
}

// derivationLimits bounds x, which uses only useful productions.
//
// A production that is in no pump survives the removal of all pumps from a
// tree, and occurs at most once on a branch, so branches bounds it. Spec.Max
// may bound others. Keep the counts of all those, and let A be the matrix of the
// other, free productions, which then satisfy A y = b for some b of known size.
//
// Write (y, 1) as a combination of rays of A y = u·b. The factors of the rays
// with u ≥ 1 sum to at most 1, so these contribute at most a minor of (A b).
// Subtract whole multiples of the others until their factors lie in (0, 1].
// The result is an integer solution with the same support, and exceeds a minor
// of (A b) by at most a minor of A for each column.
func derivationLimits(meter *work.Meter, spec *Spec, useful []bool, counters []ir.Counts) ([]limit, error) {
	g := spec.Grammar
	branches, err := branches(meter, &g.CFG, useful)
	if err != nil {
		return nil, err
	}
	limits, free := make([]limit, len(useful)), pumps.Analyze(&g.CFG, useful).Pumping
	for id := range limits {
		switch given := spec.Max != nil && !spec.cancelable(id); {
		case !useful[id]:
		case given && free[id]:
			limits[id].max, free[id] = spec.Max[id], false
		case given:
			limits[id].max = num.Min(spec.Max[id], branches[g.Start])
		case !free[id]:
			limits[id].max = branches[g.Start]
		}
	}

	// Expand a minor of (A b) along b. An entry of b multiplies a minor of A that
	// lacks its row, so that of a counter saves the row's norm in Laplace's bound.
	m := newMatrix(g, free, counters)
	factor := num.Of(m.columns + 1) // the rays, and the start symbol in b
	for id, p := range g.Productions {
		entries := 0
		for _, x := range append([]ir.Symbol{p.Head.Symbol()}, p.Body...) {
			if !x.IsLetter() && m.mentioned[x.Nonterminal()] {
				entries++
			}
		}
		factor = factor.Add(limits[id].max.Mul(num.Of(entries)))
	}
	byRows, byColumns := factor, factor
	for c, row := range counters {
		if m.norm[c].IsZero() {
			continue // the row constrains only the counts that are kept
		}
		var up, down num.Int
		for _, t := range row {
			if most := t.Coef.Mul(limits[t.At].max); most.Sign() > 0 {
				up = up.Add(most)
			} else {
				down = down.Sub(most)
			}
		}
		entry := num.Max(up, down).Div(m.content[c])
		byRows, byColumns = byRows.Add(entry.CeilDiv(m.norm[c])), byColumns.Add(entry)
	}
	minor, err := m.minor(meter, byRows, byColumns)
	for id := range limits {
		if free[id] {
			limits[id] = minor
		}
	}
	return limits, err
}

// matrix sums up the marked columns of A. Each counter's row is divided by its
// content, which changes no solution.
type matrix struct {
	columns   int
	mentioned []bool    // by nonterminal: it occurs in a column
	content   []num.Int // by counter
	norm      []num.Int // by counter: the greatest sum of absolute values that a minor can take from the row
	// By Schinzel's inequality, a determinant is at most the product over its
	// columns of the larger of the positive and the negative entries' sum.
	// These are the largest such factors, for the nonterminals' rows and for all.
	flowFactors, fullFactors []num.Int
}

func newMatrix(g *ir.Grammar, columns []bool, counters []ir.Counts) *matrix {
	m := &matrix{mentioned: make([]bool, g.Nonterminals), content: make([]num.Int, len(counters)), norm: make([]num.Int, len(counters))}
	entries := make([][]num.Int, len(counters))
	for c, row := range counters {
		for _, t := range row {
			if columns[t.At] {
				entries[c], m.content[c] = append(entries[c], t.Coef.Abs()), num.GCD(m.content[c], t.Coef)
			}
		}
	}
	for id, p := range g.Productions {
		if !columns[id] {
			continue
		}
		m.columns, m.mentioned[p.Head] = m.columns+1, true
		up, down := num.Of(p.Arity()), num.One
		for _, x := range p.Children() {
			if m.mentioned[x] = true; x == p.Head && !down.IsZero() {
				up, down = up.Sub(num.One), num.Int{}
			}
		}
		m.flowFactors = append(m.flowFactors, num.Max(num.One, up))
		for _, t := range g.Effects[id] {
			if entry := t.Coef.Div(m.content[t.At]); entry.Sign() > 0 {
				up = up.Add(entry)
			} else {
				down = down.Sub(entry)
			}
		}
		m.fullFactors = append(m.fullFactors, num.Max(num.One, num.Max(up, down)))
	}
	flowRows := 0
	for _, mentioned := range m.mentioned {
		if mentioned {
			flowRows++
		}
	}
	rows := flowRows + len(counters)
	m.flowFactors, m.fullFactors = largest(m.flowFactors, flowRows), largest(m.fullFactors, rows)
	for c := range counters {
		for _, entry := range largest(entries[c], rows) {
			m.norm[c] = m.norm[c].Add(entry.Div(m.content[c]))
		}
	}
	return m
}

// minor returns the lower of two bounds on all minors, each times its factor.
//
// Laplace's expansion along the counters' rows bounds a minor by the product of
// their norms times a minor of the nonterminals' rows, which is 0 or ±1 unless
// productions branch. That is best for few counters. For many, Schinzel's
// inequality on whole columns is.
func (m *matrix) minor(meter *work.Meter, rowFactor, columnFactor num.Int) (limit, error) {
	byRows, err := product(meter, slices.Concat(m.norm, m.flowFactors))
	if err != nil {
		return limit{}, err
	}
	byRows = byRows.Mul(rowFactor)
	// The factors decrease. After so many, either the rest are 1 or the product exceeds byRows.
	byColumns, err := product(meter, m.fullFactors[:min(len(m.fullFactors), byRows.BitLen()+1)])
	return smallLimit(num.Min(byRows, byColumns.Mul(columnFactor))), err
}

// largest returns the n largest values, reordering them.
func largest(values []num.Int, n int) []num.Int {
	slices.SortFunc(values, func(a, b num.Int) int { return b.Cmp(a) })
	return values[:min(n, len(values))]
}

// product multiplies the factors that are not zero.
func product(meter *work.Meter, factors []num.Int) (num.Int, error) {
	out := num.One
	for _, n := range factors {
		if num.One.Less(n) {
			out = out.Mul(n)
		}
		if err := meter.Grow(out.BitLen(), "bits in a bound"); err != nil {
			return out, err
		}
	}
	return out, nil
}

// branches bounds, by root, the number of branches of a derivation tree over
// the marked productions in which no branch repeats a nonterminal.
func branches(meter *work.Meter, g *ir.CFG, keep []bool) ([]num.Int, error) {
	of, count := graph.Components(g.Successors(keep))
	members := graph.Group(count, func(add func(graph.Component, ir.Nonterminal)) {
		for x, c := range of {
			add(c, ir.Nonterminal(x))
		}
	})
	bound, byHead, bits := make([]num.Int, g.Nonterminals), g.ByHead(), 0
	for c := range graph.Component(count) {
		// Children in this component still have bound 0.
		sum, most, arities := num.One, num.One, []num.Int(nil)
		for _, x := range members.Of(c) {
			arity := 1
			for _, id := range byHead.Of(x) {
				if !keep[id] {
					continue
				}
				var below num.Int
				for _, child := range g.Productions[id].Children() {
					below, most = below.Add(bound[child]), num.Max(most, bound[child])
				}
				sum, arity = num.Max(sum, below), max(arity, g.Productions[id].Arity())
			}
			arities = append(arities, num.Of(arity))
		}
		if len(arities) > 1 { // Kraft: a tree has at most as many leaves as the greatest product of degrees on a branch
			var err error
			if sum, err = product(meter, append(arities, most)); err != nil {
				return nil, err
			}
		}
		for _, x := range members.Of(c) {
			bound[x] = sum
		}
		bits += sum.BitLen() / 64
		if err := meter.Grow(bits, "words in bounds"); err != nil {
			return nil, err
		}
	}
	return bound, nil
}

// pumpLimit bounds how often uv uses a production, for some two pumps u and v
// that do not commute, over any subset of s's productions that has such pumps.
//
// The left words of the pumps at a nonterminal have a grammar with at most
// spine + sides nonterminals. Fix a standard tree for each, in which no branch
// repeats a nonterminal and all subtrees are standard. Call a tree slim if all
// that hangs off one branch is standard. In the free group,
// αs′βt′γ = αs′βtγ · (αsβtγ)⁻¹ · αsβt′γ, so the slim trees' words generate the
// same subgroup as all words, and two of them do not commute.
//
// Send a word w to (B^|w|, w read in base B, 1). Then w ↦ αwβ is linear, and
// commuting is bilinear. The spans of the nonterminals' slim words grow with the
// branch's length until none grows, so they are complete at three steps for each
// nonterminal. A standard spine may hang off the branch, too, and then each step
// has its own production and its standard side trees.
func pumpLimit(meter *work.Meter, s *pumps.Structure) (limit, error) {
	branches, err := branches(meter, s.Grammar, s.Pumping)
	if err != nil {
		return limit{}, err
	}
	spine, step := 0, num.One
	for _, c := range s.Components {
		spine = max(spine, len(c.Members))
	}
	for id, p := range s.Grammar.Productions {
		uses := num.One
		for _, x := range p.Children() {
			if s.Pumping[id] && s.Side[x] != pumps.NoEdge {
				uses = uses.Add(branches[x])
			}
		}
		step = num.Max(step, uses)
	}
	return smallLimit(step.Mul(num.Of(2 * (4*spine + 3*len(s.SideOrder))))), nil
}
