package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"time"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/text"
)

// race has each backend's time on one instance.
type race struct {
	task
	question string
	formula  *cnf.Formula
	timings  []timing
}

// compareBackends times each backend's own Solve, and so no check of a model or proof.
func (b *bench) compareBackends(ctx context.Context) error {
	var solvers []backends.Backend
	for _, spec := range b.backends {
		if solver, err := backends.Open(spec); err != nil {
			b.say("%s was left out: %v.", spec, err)
		} else {
			solvers = append(solvers, solver)
		}
	}
	var races []race
	for _, i := range instances() {
		if !b.match.MatchString(i.name()) {
			continue
		}
		formula, err := i.emit(ctx, b.seed)
		if err != nil {
			return fmt.Errorf("%s: %w", i.name(), err)
		}
		if formula.Len() < minClauses {
			b.say("%s was left out: it has only %s.", i.name(), text.Count(formula.Len(), "clause"))
			continue
		}
		r, err := b.race(ctx, i, formula, solvers)
		if err != nil {
			return err
		}
		races = append(races, r)
	}
	if len(solvers) == 0 || len(races) == 0 {
		return errors.New("there is no backend, or no instance matches")
	}
	b.introduce(fmt.Sprint(text.Count(len(races), "CNF"), " from seed ", b.seed))
	b.printRaces(column(solvers, backends.Backend.Name), races)
	return nil
}

func (b *bench) race(ctx context.Context, i instance, formula *cnf.Formula, solvers []backends.Backend) (race, error) {
	r := race{task: newTask("", i.model.Name+".zp"), question: string(i.question), formula: formula}
	r.expected[r.question] = cmp.Or(i.model.Shape.Answers()[r.question], open)
	problem := backends.Problem{Variables: r.formula.Vars}
	for clause := range r.formula.Clauses() {
		problem.Clauses = append(problem.Clauses, column(clause, func(l cnf.Lit) int32 { return int32(l) }))
	}
	for _, solver := range solvers {
		t, err := b.repeat(i.name()+", "+solver.Name(), func() (timing, error) { return r.run(ctx, b.limit, solver, problem), ctx.Err() })
		if err != nil {
			return r, err
		}
		r.timings = append(r.timings, t)
	}
	return r, nil
}

// run times one call. The verdict "no" stands for satisfiable, as it does for empty, finite and bounded.
func (r race) run(ctx context.Context, limit time.Duration, solver backends.Backend, problem backends.Problem) timing {
	runtime.GC() // no backend pays for the garbage of another
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	began := time.Now()
	answer, err := solver.Solve(ctx, problem)
	t := timing{outcome: answered, elapsed: time.Since(began)}
	switch {
	case ctx.Err() != nil:
		return timing{outcome: timedOut}
	case err != nil:
		return t.failed("%v", err)
	case !answer.Satisfiable:
		return r.judge(t, r.question, "yes")
	case r.formula.Violated(answer.Model) >= 0:
		return t.failed("the model does not satisfy the CNF")
	}
	return r.judge(t, r.question, "no")
}

func (r race) verdict() string {
	return map[string]string{"no": "satisfiable", "yes": "unsatisfiable", open: "undecided"}[r.expected[r.question]]
}

func (b *bench) printRaces(names []string, races []race) {
	b.heading("Backends on the CNFs that `emit` writes")
	header := append([]string{"Instances", "Number"}, names...)
	for _, name := range names[1:] {
		header = append(header, names[0]+" / "+name)
	}
	var rows [][]string
	groups := byFamily(races, func(r race) string { return r.family })
	for _, g := range append(groups, withTotal(byFamily(races, race.verdict))...) {
		row := []string{g.name, strconv.Itoa(len(g.items))}
		var means []float64
		for solver := range names {
			timings := column(g.items, func(r race) timing { return r.timings[solver] })
			means = append(means, geometricMean(column(timings, b.charged)))
			row = append(row, fmt.Sprintf("%s (%d)", seconds(means[solver]), tallyOf(timings).outcomes[answered]))
		}
		rows = append(rows, append(row, column(means[1:], func(mean float64) string { return factor(means[0] / mean) })...))
	}
	b.table(header, rows)
	b.say("Times are geometric means, with a time-out counted at the limit. The number of instances decided is in brackets.\n" +
		"The time of an `exec:` backend includes writing the file and starting the process.")
	if b.details {
		b.heading("Each instance")
		b.table(append([]string{"Instance", "Variables", "Clauses", "Verdict"}, names...), column(races, func(r race) []string {
			cells := []string{r.name + " " + r.question, strconv.Itoa(r.formula.Vars), strconv.Itoa(r.formula.Len()), r.verdict()}
			return append(cells, column(r.timings, timing.String)...)
		}))
	}
}
