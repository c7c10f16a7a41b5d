package degree

import (
	"context"
	"errors"
	"math"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// OfModel is Of for a model, which lower turns into its Z-grammar.
//
// Several reversal-bounded counters can make that exponentially large. So the degree of such a machine
// is first squeezed between those of a larger language and a smaller one, each with a small grammar.
func OfModel(ctx context.Context, m *ir.Model, lower func(context.Context) (*ir.Grammar, error)) (Result, error) {
	least, most := Result{}, math.MaxInt
	if len(m.BoundedCounters()) > 1 {
		if least, most = squeeze(ctx, m); least.Degree == most {
			return least, nil
		}
	}
	g, err := lower(ctx)
	if err != nil {
		return Result{Degree: least.Degree}, err
	}
	r, err := upTo(ctx, g, most)
	r.Degree = max(r.Degree, least.Degree)
	return r, err
}

// relaxedEffort is the polls that the larger language may take. It can be harder than the machine's own.
const relaxedEffort = 50_000

// squeeze returns bounds on the degree of a machine. Where it fails they are 0 and math.MaxInt.
//
// The larger language ignores tests and lets counters go negative. The smaller one
// is the words around one real run whose word has the shape of the larger one's family.
func squeeze(ctx context.Context, m *ir.Model) (least Result, most int) {
	relaxed, _, err := ir.View{}.Lower(ctx, m)
	if err != nil {
		return Result{}, math.MaxInt
	}
	brief, end := work.Budget{Steps: relaxedEffort}.Start(ctx)
	defer end()
	upper, err := Of(brief, relaxed)
	if err != nil {
		return Result{}, math.MaxInt
	}
	if upper.Family != nil {
		if near, err := aroundShape(ctx, m, upper.Family); err == nil {
			least, _ = upTo(ctx, near, upper.Degree) // with an error it is still a lower bound
		}
	}
	return least, upper.Degree
}

var errNoShape = errors.New("no short word has the shape of the family")

// aroundShape returns a grammar for some words of m: the productions at the nonterminals of one derivation with the shape of f.
func aroundShape(ctx context.Context, m *ir.Model, f *Family) (*ir.Grammar, error) {
	shape, err := f.shape(m.Alphabet)
	if err != nil {
		return nil, err
	}
	shaped, err := restrict.Product(ctx, m, shape)
	if err != nil {
		return nil, err
	}
	found, err := search.New(shaped, search.Options{Lowered: true}).Settle(ctx, search.About(proof.Nonempty))
	if err != nil {
		return nil, err
	}
	if !found.Has {
		return nil, errNoShape
	}
	g, used := found.Outcome.Grammar, map[ir.Nonterminal]bool{}
	for _, x := range heads(g, found.Outcome.Example.Derivation) {
		used[x] = true
	}
	keep := make([]bool, len(g.Productions))
	for id, p := range g.Productions {
		keep[id] = used[p.Head]
	}
	return g.Select(g.Useful(keep)), nil
}

// shape returns an NFA for the words of f with any exponents from 4 on. Each loop
// is in the middle of its block, since a counter's mode tends to change at the ends.
func (f *Family) shape(alphabet ir.Alphabet) (*ir.Model, error) {
	const mostLetters = 1000 // in one part
	m, at := &ir.Model{Kind: ir.KindNFA, Alphabet: alphabet}, ir.State(0)
	a := ir.Automaton{States: []string{"shape"}}
	// read adds a path for a word, which for a loop leads back to its start.
	read := func(w slp.Word, loop bool) bool {
		letters, short := w.Letters(mostLetters)
		start := at
		for i, letter := range letters {
			to := start
			if !loop || i < len(letters)-1 {
				to, a.States = ir.State(len(a.States)), append(a.States, "shape")
			}
			m.Rules, at = append(m.Rules, ir.Rule{From: at, To: to, Word: []ir.Letter{letter}}), to
		}
		return short
	}
	short := read(f.Fixed[0], false)
	for i, p := range f.Powers {
		twice := p.Root.Power(num.Of(2))
		short = short && read(twice, false) && read(p.Root, true) && read(slp.Concat(twice, f.Fixed[i+1]), false)
	}
	if !short {
		return nil, errNoShape
	}
	a.Final, a.End = []ir.State{at}, ir.RuleID(len(m.Rules))
	m.Automata = []ir.Automaton{a}
	return m, nil
}
