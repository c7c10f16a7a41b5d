package drat

import (
	"context"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
)

// asText returns a text or binary proof as plain text, one step a line.
func asText(meter *work.Meter, proof []byte) (string, error) {
	var text []byte
	err := read(proof, func(s step) error {
		text = appendStep(text, s)
		return meter.Tick()
	})
	if err != nil {
		return "", err
	}
	return string(text), nil
}

// Trim is Check that also returns, as text, the part of the proof that is needed.
func Trim(ctx context.Context, f *cnf.Formula, proof []byte) (string, error) {
	c, err := check(ctx, f, proof)
	if err != nil {
		return "", err
	}
	if c.usesRAT {
		return asText(c.meter, proof) // a RAT also depends on which clauses are absent
	}
	names := make([]cnf.Var, len(c.reasons))
	for v := range c.direct + 1 {
		names[v] = cnf.Var(v)
	}
	for v, l := range c.renamed {
		names[l>>1] = v
	}
	var text []byte
	var s step
	lemmas := id(len(c.arena)) // where the formula's clauses end
	for _, e := range c.events {
		if err := c.meter.Tick(); err != nil {
			return "", err
		}
		if !e.deletion {
			lemmas = min(lemmas, e.clause)
		}
		if e.clause < lemmas || !c.is(e.clause, needed) {
			continue
		}
		s = step{deletion: e.deletion, lits: s.lits[:0]}
		for _, l := range c.lits(e.clause) {
			s.lits = append(s.lits, names[l>>1].Lit()*(1-2*cnf.Lit(l&1)))
		}
		text = appendStep(text, s)
	}
	return string(appendStep(text, step{})), nil
}

func appendStep(text []byte, s step) []byte {
	if s.deletion {
		text = append(text, "d "...)
	}
	return cnf.AppendClause(text, s.lits)
}
