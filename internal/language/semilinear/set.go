package semilinear

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// set is the vectors of a product's derivations. In formulas, variable i is mark i, and
// the variable after the last mark is the length of the word.
type set struct {
	*flat.Product
	length ir.Variable
	// model has the product's productions in their order. Its counters are the variables, and then the product's own.
	model ir.Model
}

func newSet(p *flat.Product, marks int) *set {
	g := p.Grammar
	s := &set{Product: p, length: ir.Variable(marks), model: ir.Model{
		Kind: ir.KindZGrammar, Alphabet: g.Alphabet, Reversals: 1, Start: g.Start,
		Nonterminals: make([]string, g.Nonterminals), Counters: make([]string, marks+1+g.Counters),
	}}
	for id, production := range g.Productions {
		effect := slices.Concat(
			shifted[ir.Counter](p.Vectors[id], 0),
			num.Unit(ir.Counter(marks), num.Of(len(production.Body)-production.Arity())),
			shifted[ir.Counter](g.Effects[id], marks+1))
		s.model.Productions = append(s.model.Productions, ir.SourceProduction{Production: production, Effect: effect})
	}
	return s
}

func shifted[To, From num.Index](v num.Vec[From], by int) num.Vec[To] {
	out := make(num.Vec[To], len(v))
	for i, t := range v {
		out[i] = num.Term[To]{At: To(int(t.At) + by), Coef: t.Coef}
	}
	return out
}

// point is a derivation with the values of the variables.
type point struct {
	derivation ir.Counts
	values     []num.Int
}

// atom returns x − n set against 0.
func atom(op ir.Connective, x ir.Variable, n num.Int) *ir.Formula {
	return &ir.Formula{Op: op, Term: ir.Linear{Terms: num.Unit(x, num.One), Const: n.Neg()}}
}

// find returns a point that satisfies all the formulas, or nil if there is none.
func (s *set) find(ctx context.Context, formulas []*ir.Formula) (*point, error) {
	if len(s.model.Productions) == 0 {
		return nil, nil
	}
	m, all := s.model, slices.Clone(formulas)
	for own := s.length + 1; int(own) < len(m.Counters); own++ {
		all = append(all, atom(ir.Equal, own, num.Int{}))
	}
	m.Accept = &ir.Acceptance{Formulas: []*ir.Formula{{Op: ir.And, Args: all}}}
	f, err := search.Settle(ctx, &m, search.About(proof.Nonempty))
	if err != nil || !f.Has {
		return nil, err
	}
	outcome := f.Source().Outcome
	var uses ir.Counts
	values := make([]num.Int, len(m.Counters))
	for _, t := range outcome.Example.Derivation {
		for _, step := range outcome.Grammar.Source.Steps[outcome.Grammar.Original(t.At)] {
			uses = append(uses, num.Term[ir.ProductionID]{At: ir.ProductionID(step.Rule), Coef: t.Coef})
			m.Productions[step.Rule].Effect.AddTo(values, t.Coef)
		}
	}
	return &point{num.Collect(uses), values[:s.length+1]}, nil
}

// around returns atoms that hold for the vector of p, and only for vectors of the set.
//
// Counts of productions are those of a derivation if they balance at each nonterminal, and the start
// reaches all that are used. So the system has the productions among p's nonterminals, and keeps those by which p first reaches each.
func (s *set) around(ctx context.Context, p *point) ([]*ir.Formula, error) {
	g := s.Grammar
	reached, spanning := spanningTree(g, p.derivation)
	marks := make([]ir.Linear, s.length)
	for x := range marks {
		marks[x].Terms = num.Unit(ir.Variable(x), num.One.Neg())
	}
	counters, balances := make([]ir.Linear, g.Counters), make([]ir.Linear, g.Nonterminals)
	balances[g.Start].Const = num.One
	sys := &system{visible: s.length, solution: slices.Clone(p.values[:s.length])}
	for i, production := range g.Productions {
		if !reached[production.Head] || slices.ContainsFunc(production.Body, func(x ir.Symbol) bool { return !x.IsLetter() && !reached[x] }) {
			continue
		}
		id, count := ir.ProductionID(i), ir.Variable(len(sys.solution))
		add := func(row *ir.Linear, n num.Int) {
			row.Terms = append(row.Terms, num.Term[ir.Variable]{At: count, Coef: n})
		}
		for _, t := range s.Vectors[id] {
			add(&marks[t.At], t.Coef)
		}
		for _, t := range g.Effects[id] {
			add(&counters[t.At], t.Coef)
		}
		add(&balances[production.Head], num.One.Neg())
		for _, x := range production.Children() {
			add(&balances[x], num.One)
		}
		least := ir.Linear{Terms: num.Unit(count, num.One.Neg())}
		if spanning[id] {
			least.Const = num.One
		}
		sys.bounds, sys.solution = append(sys.bounds, least), append(sys.solution, p.derivation.Get(id))
	}
	for _, row := range slices.Concat(counters, marks, balances) { // solved from the end
		sys.equations = append(sys.equations, ir.Linear{Terms: num.Collect(row.Terms), Const: row.Const})
	}
	return sys.project(work.NewTotal(ctx, "steps of a projection"))
}

// spanningTree returns the nonterminals of a derivation, and some of its productions by which the start reaches them all.
func spanningTree(g *ir.Grammar, derivation ir.Counts) (reached, spanning []bool) {
	reached, spanning = make([]bool, g.Nonterminals), make([]bool, len(g.Productions))
	byHead := g.ByHead()
	reached[g.Start] = true
	for todo := []ir.Nonterminal{g.Start}; len(todo) > 0; todo = todo[1:] {
		for _, id := range byHead.Of(todo[0]) {
			for _, x := range g.Productions[id].Children() {
				if !reached[x] && !derivation.Get(id).IsZero() {
					reached[x], spanning[id], todo = true, true, append(todo, x)
				}
			}
		}
	}
	return reached, spanning
}
