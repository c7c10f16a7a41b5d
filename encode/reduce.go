package encode

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Goal says what a solution shows. Each has a complete derivation x. All but
// Nonempty also have a flow f with effect zero inside the nonterminals of x.
type Goal int

// The goals.
const (
	Nonempty  Goal = iota // x exists
	Infinite              // f writes a letter
	Unbounded             // two pumps over f's productions, at one nonterminal, do not commute
	Outside               // f writes a letter, and lies inside none of Spec.Rejected
)

// Spec is a question, and what is already known of its answer.
type Spec struct {
	Grammar *ir.Grammar
	Goal    Goal
	// Needs has sets of productions. x uses one from each.
	Needs [][]ir.ProductionID
	// Cancelable marks the productions that f may use; nil marks all.
	Cancelable []bool
	// Max, if not nil, says how often x may use each production that is not Cancelable.
	Max []num.Int
	// Rejected has sets of productions. For Outside, f uses one that is not in it, for each.
	Rejected [][]ir.ProductionID
}

func (spec *Spec) cancelable(id int) bool { return spec.Cancelable == nil || spec.Cancelable[id] }

// Reduction knows the variables that Reduce has added to a system.
type Reduction struct {
	x, f    counts
	guesses guesses
}

// Reduce adds constraints to s that can be met when the literal is true exactly
// if the goal can be reached, and can always be met when it is false.
func Reduce(ctx context.Context, s *presburger.System, when cnf.Lit, spec Spec) (*Reduction, error) {
	g, meter := spec.Grammar, work.NewMeter(ctx)
	useful := g.Useful(nil)
	flow, counters := cases.Equations(g)
	limits, err := derivationLimits(meter, &spec, useful, counters)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	r := &Reduction{x: newCounts(s, g, "x", limits), guesses: newGuesses(s, when, g)}
	// The start symbol is there once if the literal is true. If it is not there,
	// zero solves every equation, so none needs a condition.
	start := s.Nat("derivations", num.One)
	s.Clause(when.Not(), s.Positive(start))
	visited := r.x.derive(g, flow, start)
	r.x.cancel(counters)
	r.guesses.guard(r.x.used)
	for _, need := range spec.Needs {
		clause := []cnf.Lit{when.Not()}
		for _, id := range need {
			clause = append(clause, r.x.used[id])
		}
		s.Clause(clause...)
	}
	if err := ctx.Err(); err != nil || spec.Goal == Nonempty {
		return r, err
	}

	for id := range useful {
		useful[id] = useful[id] && spec.cancelable(id)
	}
	structure := pumps.Analyze(&g.CFG, useful)
	limits, err = flowLimits(meter, &spec, structure.Pumping, counters)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	r.f = newCounts(s, g, "f", limits)
	r.f.cancel(flow)
	r.f.cancel(counters)
	r.f.inside(g, visited)
	r.guesses.guard(r.f.used)
	r.f.require(when, func(id ir.ProductionID) bool { return slices.ContainsFunc(g.Productions[id].Body, ir.Symbol.IsLetter) })
	switch spec.Goal {
	case Unbounded:
		if err := noncommuting(ctx, when, structure, r.f); err != nil {
			return nil, err
		}
	case Outside:
		for i, set := range spec.Rejected {
			set = slices.Sorted(slices.Values(set))
			r.f.require(when, func(id ir.ProductionID) bool {
				_, found := slices.BinarySearch(set, id)
				return !found
			})
			if err := cmp.Or(meter.Grow(i*len(r.f.ids), "pairs of a rejected set and a production"), ctx.Err()); err != nil {
				return nil, err
			}
		}
	}
	return r, ctx.Err()
}

// Decode returns the derivation and the flow in a model of the blasted system
// in which Reduce's literal is true. f is empty for Nonempty.
func (r *Reduction) Decode(c *presburger.Circuit, a cnf.Assignment) (x, f ir.Counts) {
	return r.x.decode(c, a), r.f.decode(c, a)
}

// Guess returns the grammar's guessed bits in such a model. They allow both x and f.
func (r *Reduction) Guess(a cnf.Assignment) cnf.Assignment { return r.guesses.decode(a) }
