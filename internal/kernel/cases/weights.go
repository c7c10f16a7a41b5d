package cases

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Combination is an integer combination of a grammar's equations, of which
// there is one for each counter and one for each nonterminal. It gives
// production A → α with effect e the value
//
//	Counters·e + (the potentials of the nonterminals in α) − (the potential of A).
//
// In a complete derivation the effects sum to zero and the potentials
// telescope, so the values sum to minus the start's potential.
type Combination struct {
	Counters   ir.Effect               `json:"counters,omitempty"`
	Potentials num.Vec[ir.Nonterminal] `json:"potentials,omitempty"`
}

// Valid returns an error if y speaks of counters or nonterminals that g lacks.
func (y Combination) Valid(g *ir.Grammar) error {
	if !y.Counters.Valid(g.Counters) || !y.Potentials.Valid(g.Nonterminals) {
		return errors.New("the weights do not fit this case's counters and nonterminals")
	}
	return nil
}

// Total returns what the values sum to in every complete derivation.
func (y Combination) Total(g *ir.Grammar) num.Int { return y.Potentials.Get(g.Start).Neg() }

// values returns the function that gives each production of g its value.
func (y Combination) values(g *ir.Grammar) (func(id int) num.Int, error) {
	if err := y.Valid(g); err != nil {
		return nil, err
	}
	weight, potential := make([]num.Int, g.Counters), make([]num.Int, g.Nonterminals)
	y.Counters.AddTo(weight, num.One)
	y.Potentials.AddTo(potential, num.One)
	return func(id int) num.Int {
		p := g.Productions[id]
		v := g.Effects[id].Dot(weight).Sub(potential[p.Head])
		for _, x := range p.Children() {
			v = v.Add(potential[x])
		}
		return v
	}, nil
}

// Row is a combination read modulo Modulus, or exactly if Modulus is 0.
type Row struct {
	Combination
	Modulus num.Int `json:"modulus,omitzero"`
}

// Reduce returns the least non-negative number that equals n in this row, or n itself if the row is exact.
func (r Row) Reduce(n num.Int) num.Int {
	if r.Modulus.IsZero() {
		return n
	}
	return n.Mod(r.Modulus.Abs())
}

// Divide proves that c has no derivation: in row r every production has value 0, but the total does not.
func (c *Case) Divide(ctx context.Context, r Row) error {
	value, err := r.values(c.Grammar)
	if err != nil {
		return err
	}
	for id := range c.Grammar.Productions {
		if err := ctx.Err(); err != nil {
			return err
		}
		if !r.Reduce(value(id)).IsZero() {
			return fmt.Errorf("the value of %s is not a multiple of %.40v", describe(c.Grammar, ir.ProductionID(id)), r.Modulus)
		}
	}
	if r.Reduce(r.Total(c.Grammar)).IsZero() {
		return fmt.Errorf("the total is a multiple of %.40v too", r.Modulus)
	}
	return nil
}

// Weights is a combination with a non-negative rebate for each need. A
// production of the need earns the rebate, so every derivation earns it at least once.
type Weights struct {
	Combination
	Rebates num.Vec[NeedID] `json:"rebates,omitempty"`
}

// NeedID is an index into Case.Needs.
type NeedID int32

// Weigh checks that no production's value less its rebates is negative, makes
// these the costs, and drops the productions that no derivation can afford.
func (c *Case) Weigh(ctx context.Context, y Weights) (*Case, error) {
	value, err := y.values(c.Grammar)
	if err != nil {
		return nil, err
	}
	if !y.Rebates.Valid(len(c.Needs)) {
		return nil, errors.New("the rebates do not fit this case's needs")
	}
	cost, budget, stored := make([]num.Int, len(c.Grammar.Productions)), y.Total(c.Grammar), newLedger(ctx)
	for id := range cost {
		cost[id] = value(id)
		if err := stored.add(cost[id]); err != nil {
			return nil, err
		}
	}
	for _, t := range y.Rebates {
		if t.Coef.Sign() < 0 {
			return nil, fmt.Errorf("the rebate of need %d is negative", t.At)
		}
		budget = budget.Sub(t.Coef)
		for _, id := range c.Needs[t.At] {
			cost[id] = cost[id].Sub(t.Coef)
			if err := stored.add(t.Coef); err != nil {
				return nil, err
			}
		}
	}
	if id := slices.IndexFunc(cost, func(v num.Int) bool { return v.Sign() < 0 }); id >= 0 {
		return nil, fmt.Errorf("%s has the negative cost %.40v", describe(c.Grammar, ir.ProductionID(id)), cost[id])
	}
	d := &Case{c.Grammar, c.Needs, cost, budget}
	if len(y.Counters)+len(y.Rebates) == 0 {
		return d, nil // every derivation costs exactly the budget
	}
	prices, err := d.Prices(ctx)
	if err != nil {
		return nil, err
	}
	keep := make([]bool, len(cost))
	for id := range keep {
		keep[id] = !budget.Less(prices.Through[id])
	}
	return d.Within(keep), nil
}
