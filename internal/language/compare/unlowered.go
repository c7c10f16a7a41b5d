package compare

import (
	"context"
	"strconv"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// byRegularOnRules is byRegular for an inner machine with too many modes to lower. The search works on its product with the complement.
func (c *inclusion) byRegularOnRules(ctx context.Context) (finding, error) {
	if c.outer.err != nil || c.outer.grammar.Counters > 0 {
		return finding{}, nil
	}
	outer, err := automatonOf(ctx, c.outer.grammar)
	if outer == nil || err != nil {
		return finding{}, err
	}
	sets := rejecter{newSubsets(ctx, outer)}
	complement := &ir.Model{Kind: ir.KindNFA, Alphabet: c.inner.model.Alphabet, Automata: make([]ir.Automaton, 1)}
	a := &complement.Automata[0]
	for from := flat.State(0); int(from) < len(sets.sets) && sets.size.Grow(len(complement.Alphabet)) && sets.failure() == nil; from++ {
		a.States = append(a.States, strconv.Itoa(int(from)))
		if _, rejects := sets.End(from); rejects {
			a.Final = append(a.Final, ir.State(from))
		}
		for letter := range ir.Letter(len(complement.Alphabet)) {
			complement.Rules = append(complement.Rules, ir.Rule{From: ir.State(from), To: ir.State(sets.read(from, letter).to), Word: []ir.Letter{letter}})
		}
	}
	if a.End = ir.RuleID(len(complement.Rules)); sets.failure() != nil {
		return finding{}, sets.failure()
	}
	outside, err := restrict.Product(ctx, c.inner.model, complement)
	if err != nil {
		return finding{}, err
	}
	return someWord(ctx, outside)
}

// byWitness settles the inclusion if the inner side has no word, or if the outer side lacks the one that the search finds.
func (c *inclusion) byWitness(ctx context.Context) (finding, error) {
	f, err := someWord(ctx, c.inner.model)
	if f.verdict != No {
		return f, err
	}
	word, short := f.word.Letters(longestRun)
	if !short {
		return finding{}, nil
	}
	if shared, err := c.outer.accepts(ctx, word); shared || err != nil {
		return finding{}, err
	}
	return f, nil
}

// someWord returns No with a word of a model, or Yes if it has none.
func someWord(ctx context.Context, m *ir.Model) (finding, error) {
	f, err := search.Settle(ctx, m, search.About(proof.Nonempty))
	if err != nil {
		return finding{}, err
	}
	if !f.Has {
		return finding{verdict: Yes}, nil
	}
	word, err := parsetree.Witness(ctx, f)
	if err != nil {
		return finding{}, err
	}
	return finding{verdict: No, word: word}, nil
}
