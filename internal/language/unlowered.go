package language

import (
	"context"
	"strconv"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// machineHas reports whether some word of a machine that is not lowered fits p.
func machineHas(ctx context.Context, m *ir.Model, p pattern) (bool, error) {
	restricted, err := restrictMachine(ctx, m, p)
	if err != nil {
		return false, err
	}
	f, err := search.Settle(ctx, restricted, search.About(proof.Nonempty))
	return err == nil && f.Has, err
}

// machineRun returns a run of such a machine on word, or nil.
func machineRun(ctx context.Context, m *ir.Model, word []ir.Letter) (*ir.Run, error) {
	restricted, err := restrictMachine(ctx, m, pattern{prefix: word})
	if err != nil {
		return nil, err
	}
	run, err := someRun(ctx, restricted)
	if run == nil {
		return nil, err
	}
	own := &ir.Run{Bound: run.Bound}
	for _, id := range run.Rules {
		own.Rules = append(own.Rules, restricted.Origin.Rules[id])
	}
	return own, nil
}

// restrictMachine returns a machine with the words of m that fit p, whose origin is m. It follows the prefix by states, and counts the rest.
func restrictMachine(ctx context.Context, m *ir.Model, p pattern) (*ir.Model, error) {
	end := ir.State(len(p.prefix))
	f, a := &ir.Model{Kind: ir.KindNFA, Alphabet: m.Alphabet}, ir.Automaton{Final: []ir.State{end}}
	for q := range end + 1 {
		if a.States = append(a.States, strconv.Itoa(int(q))); q < end {
			f.Rules = append(f.Rules, ir.Rule{From: q, To: q + 1, Word: p.prefix[q : q+1]})
		}
	}
	if p.most != 0 {
		bounds := []*ir.Formula{compare(ir.AtMost, variable(0).Scale(num.Of(-1)), -p.least)}
		if p.most != endless {
			bounds = append(bounds, compare(ir.AtMost, variable(0), p.most))
		}
		f.Kind, f.Counters, f.Accept = ir.KindParikh, []string{"letters after the prefix"}, &ir.Acceptance{Formulas: []*ir.Formula{{Op: ir.And, Args: bounds}}}
		for letter := range ir.Letter(len(m.Alphabet)) {
			f.Rules = append(f.Rules, ir.Rule{From: end, To: end, Word: []ir.Letter{letter}, Effect: num.Unit(ir.Counter(0), num.One)})
		}
	}
	a.End = ir.RuleID(len(f.Rules))
	f.Automata = []ir.Automaton{a}
	own := *m
	own.Origin = nil
	return restrict.Product(ctx, &own, f)
}
