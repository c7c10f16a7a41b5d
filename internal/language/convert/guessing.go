package convert

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// byGuessing is the paper's polynomial construction. On counters with one
// reversal, the route Segments is its second step, with its four phases.
func byGuessing(ctx context.Context, m *ir.Model) (*ir.Model, error) {
	dump := func(stage string, write func(io.Writer) error) error {
		if w := work.Observe(ctx).Dump(stage); w != nil {
			return write(w)
		}
		return nil
	}
	once, err := oneReversal(work.NewMeter(ctx), m)
	if err != nil {
		return nil, err
	}
	if err := dump("one-reversal", func(w io.Writer) error { return frontend.Write(w, once) }); err != nil {
		return nil, err
	}
	g, err := ir.Lower(ctx, once, ir.Segments)
	if err != nil {
		return nil, err
	}
	if err := dump("guessing", func(w io.Writer) error { return writeGuessing(w, g) }); err != nil {
		return nil, err
	}
	z := g.Model()
	return z, dump("zvass", func(w io.Writer) error { return frontend.Write(w, z) })
}

// writeGuessing prints the clauses on g's bits, and its productions with their
// guards. Both name a bit by its number, and its negation by a minus sign.
func writeGuessing(w io.Writer, g *ir.Grammar) error {
	out := bufio.NewWriter(w)
	m := &ir.Model{Kind: ir.KindZGrammar, Alphabet: g.Alphabet, Counters: g.Source.Counters}
	for x := range ir.Nonterminal(g.Nonterminals) {
		m.Nonterminals = append(m.Nonterminals, fmt.Sprintf("%d: %s", x, g.Source.Name(x)))
	}
	if g.Guesses != nil {
		fmt.Fprintln(out, "bits", g.Guesses.Vars)
		for clause := range g.Guesses.Clauses() {
			fmt.Fprintln(out, "some of", clause)
		}
	}
	fmt.Fprintln(out, "start", g.Start)
	for id, p := range g.Productions {
		m.Productions = []ir.SourceProduction{{Production: p, Effect: g.Effects[id]}}
		fmt.Fprint(out, frontend.RuleText(m, 0))
		if g.Guesses != nil && len(g.Guards[id]) > 0 {
			fmt.Fprint(out, " if all of ", g.Guards[id])
		}
		fmt.Fprintln(out)
	}
	return out.Flush()
}
