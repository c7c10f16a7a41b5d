package presburger

import (
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/num"
)

const (
	maxDirect    = 6  // literals in a row that gets one clause for each forbidden subset
	maxUnaryBits = 12 // outputs of a totalizer; its size is about this times its inputs
)

// count encodes an equation or inequality that only counts bits, without
// adders. It reports false, having written nothing, for any other row and for
// counts that are too high.
func (g *gates) count(when cnf.Lit, relation relation, summands []summand, rhs num.Int) bool {
	for _, s := range summands {
		if len(s.value) != 1 || !s.coef.Abs().Equal(num.One) {
			return false
		}
	}
	lits, opposite := make([]cnf.Lit, len(summands)), make([]cnf.Lit, len(summands))
	small, _ := rhs.Int64() // the row is not settled, so rhs is within its range
	k := int(small)
	for i, s := range summands {
		if lits[i] = s.value[0]; s.coef.Sign() < 0 { // -b = ¬b - 1
			lits[i], k = -lits[i], k+1
		}
		opposite[i] = -lits[i]
	}
	rest := len(lits) - k
	switch {
	case len(lits) <= maxDirect, rest == 1 && relation == atMost:
		g.forbid([]cnf.Lit{-when}, lits, k+1)
		if relation == equal {
			g.forbid([]cnf.Lit{-when}, opposite, rest+1)
		}
	case min(k, rest) >= maxUnaryBits:
		return false
	case k <= rest:
		g.between(when, lits, k, relation == equal, true)
	default:
		g.between(when, opposite, rest, true, relation == equal)
	}
	return true
}

// forbid writes the clauses that say: one of prefix holds, or fewer than k of lits do.
func (g *gates) forbid(prefix, lits []cnf.Lit, k int) {
	switch {
	case k == 0:
		g.clause(prefix...)
	case k == len(lits):
		for _, l := range lits {
			prefix = append(prefix, -l)
		}
		g.clause(prefix...)
	case k < len(lits):
		g.forbid(append(prefix, -lits[0]), lits[1:], k-1)
		g.forbid(prefix, lits[1:], k)
	}
}

// between says that at least k, or at most k, or exactly k literals hold if when does.
func (g *gates) between(when cnf.Lit, lits []cnf.Lit, k int, atLeast, atMost bool) {
	total := g.totalize(lits, k+1)
	if atLeast {
		g.clause(-when, total[k])
	}
	if atMost {
		g.clause(-when, -total[k+1])
	}
}

// totalize counts in unary, up to limit: entry i says that at least i literals
// hold. There is always a last entry that is bottom or stands for limit.
func (g *gates) totalize(lits []cnf.Lit, limit int) []cnf.Lit {
	if len(lits) == 1 {
		return []cnf.Lit{top, lits[0], bottom}[:min(2, limit)+1]
	}
	a, b := g.totalize(lits[:len(lits)/2], limit), g.totalize(lits[len(lits)/2:], limit)
	initially := func(unary []cnf.Lit) int {
		return slices.IndexFunc(append(unary[1:len(unary):len(unary)], bottom), isNegative)
	}
	out, start := []cnf.Lit{top}, initially(a)+initially(b)
	for i := 1; i <= min(len(lits), limit); i++ {
		out = append(out, g.fresh(i <= start))
	}
	if len(lits) < limit {
		out = append(out, bottom)
	}
	for i := range a {
		for j := range b {
			if i+j < len(out) {
				g.clause(-a[i], -b[j], out[i+j])
			}
			if i+1 < len(a) && j+1 < len(b) && i+j+1 < len(out) {
				g.clause(a[i+1], b[j+1], -out[i+j+1])
			}
		}
	}
	return out
}

func isNegative(l cnf.Lit) bool { return l < 0 }
