package main

import (
	"bytes"
	"context"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/bench/internal/family"
	"github.com/zpump/zpump/internal/base/cnf"
)

// minClauses leaves out the instances that emit has all but solved. On those,
// a built-in solver would win only because it has no process to start.
const minClauses = 1000

// instance is the CNF that emit writes for a question.
type instance struct {
	model    family.Model
	question zpump.Question
}

func (i instance) name() string { return i.model.Name + " " + string(i.question) }

// instances lists what the backends are compared on. Their sizes are such that
// the polynomial-time passes leave a search, and most searches end within seconds.
func instances() []instance {
	var list []instance
	add := func(question zpump.Question, models ...family.Model) {
		for _, m := range models {
			list = append(list, instance{m, question})
		}
	}
	for n := 100; n <= 200; n += 25 {
		add(zpump.Empty, family.CNF(n, true), family.CNF(n, false))
	}
	for _, n := range []int{120, 140, 160, 180} {
		add(zpump.FactorUniversal, family.CNF(n, false))
	}
	// With this many numbers, a sum is encoded by adders and not by a decision diagram.
	add(zpump.Empty, family.SubsetSum(28, 10, true), family.SubsetSum(30, 12, true), family.SubsetSum(32, 14, true),
		family.SubsetSum(40, 12, true), family.SubsetSum(48, 14, true), family.SubsetSum(60, 12, true))
	for _, n := range []int{10, 30} {
		add(zpump.Empty, family.Tangle(n, family.Finite), family.Tangle(n, family.Bounded), family.Tangle(n, family.Unbounded))
	}
	add(zpump.Bounded, family.Tangle(10, family.Unbounded))
	add(zpump.FactorUniversal, family.Mesh(2), family.Mesh(3))
	add(zpump.Finite, family.Workers(3, family.Bounded), family.Workers(6, family.Bounded))
	add(zpump.Bounded, family.Workers(2, family.Unbounded), family.Workers(4, family.Unbounded))
	add(zpump.FactorUniversal, family.Workers(4, family.Bounded))
	return list
}

func (i instance) emit(ctx context.Context, seed uint64) (*cnf.Formula, error) {
	source, err := i.model.Text(ctx, seed)
	if err != nil {
		return nil, err
	}
	m, err := zpump.Parse(ctx, i.model.Name, source, zpump.LoadOptions{})
	if err != nil {
		return nil, err
	}
	var dimacs bytes.Buffer
	if err := m.Emit(ctx, &dimacs, zpump.EmitOptions{Question: i.question}); err != nil {
		return nil, err
	}
	f, _, err := cnf.ReadDIMACS(ctx, i.model.Name, dimacs.Bytes())
	return f, err
}
