package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/zpump/zpump/bench/internal/measure"
	"github.com/zpump/zpump/bench/internal/parikh"
	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// formulas are the questions that a peer can be asked. Each formula is satisfiable exactly if the answer is no.
var formulas = map[string]func(*ir.Grammar) []byte{"empty": parikh.Nonempty, "finite": parikh.Infinite}

// maxPosed bounds the grammar of a formula. It is four times the size of the suite's largest models.
const maxPosed = 500_000

// contest has the times on one question: zpump's, and then each peer's.
type contest struct {
	task
	question string
	timings  []timing
}

// beside measures and prints the comparison with the peers.
func (r rig) beside(ctx context.Context, tasks []task) error {
	r.heading("zpump beside SMT solvers, one question a process")
	programs, names := r.installed(ctx)
	var contests []contest
	for _, t := range tasks {
		for _, question := range t.asked() {
			if formulas[question] == nil {
				continue
			}
			c, err := r.contest(ctx, t, question, programs[1:], contests)
			if err != nil {
				return err
			}
			contests = append(contests, c)
		}
	}
	if len(contests) == 0 {
		return errors.New("no model is asked empty or finite, which are all that a peer can answer")
	}
	return r.printContests(programs, names, contests)
}

// installed returns zpump and the peers that can be run, and their names with versions.
func (r rig) installed(ctx context.Context) (programs, names []string) {
	programs, names = []string{"zpump"}, []string{"zpump"}
	for _, peer := range r.peers {
		if _, err := exec.LookPath(peer); err != nil {
			r.say("%s is not installed, and was left out.", peer)
			continue
		}
		programs, names = append(programs, peer), append(names, r.versioned(ctx, peer))
	}
	return programs, names
}

func (r rig) printContests(programs, names []string, contests []contest) error {
	r.printCounts(names, contests)
	if len(programs) > 1 {
		r.printRatios(programs, contests)
	}
	if r.details {
		r.heading("Each question")
		r.table(append([]string{"Question"}, programs...), column(contests, func(c contest) []string {
			return append([]string{c.name + " " + c.question}, column(c.timings, timing.String)...)
		}))
	}
	if r.plot == "" {
		return nil
	}
	return os.WriteFile(r.plot, cactus(names, contests, r.limit), 0o666)
}

// versioned returns a peer's name, with its version if it tells one.
func (r rig) versioned(ctx context.Context, peer string) string {
	p, _ := measure.Stopwatch(r.file("stopwatch")).Run(ctx, r.limit, peer, "--version")
	return strings.TrimSpace(peer + " " + regexp.MustCompile(`\d+(\.\d+)+`).FindString(p.Stdout))
}

// contest runs zpump and then each peer on one question.
func (r rig) contest(ctx context.Context, t task, question string, peers []string, earlier []contest) (contest, error) {
	own, err := r.solve(ctx, t, []string{question})
	c := contest{t, question, []timing{own}}
	if err != nil {
		return c, err
	}
	formula := r.file("formula.smt2")
	pose := sync.OnceValue(func() error { return writeFormula(ctx, formula, t.path, question) })
	for i, peer := range peers {
		var run timing
		var tooLarge *work.Exceeded
		if !r.all && c.hopeless(1+i, earlier) {
			run.outcome = skipped
		} else if err := pose(); errors.As(err, &tooLarge) {
			run.outcome = notPosed
		} else if err != nil {
			return c, err
		} else if run, err = r.time(ctx, fmt.Sprintf("%s %s, %s", t.name, question, peer), []string{peer, formula}, c.judgePeer); err != nil {
			return c, err
		}
		c.timings = append(c.timings, run)
	}
	return c, nil
}

// hopeless reports whether a solver has timed out on this question for a smaller model of the series.
func (c contest) hopeless(solver int, earlier []contest) bool {
	return slices.ContainsFunc(earlier, func(e contest) bool {
		return e.series == c.series && e.question == c.question && e.size < c.size && e.timings[solver].outcome == timedOut
	})
}

// judgePeer takes an error message for a fault, since it may mean that the formula is at fault.
func (c contest) judgePeer(p measure.Process, run timing) timing {
	said := strings.TrimSpace(p.Stdout)
	if strings.Contains(said, "(error") && !strings.Contains(said, "memory") {
		return crashed(p, run)
	}
	return c.judge(run, c.question, map[string]string{"sat": "no", "unsat": "yes"}[said])
}

// writeFormula returns a *work.Exceeded if the model has too many modes.
func writeFormula(ctx context.Context, path, model, question string) error {
	data, err := os.ReadFile(model)
	if err != nil {
		return err
	}
	m, _, err := frontend.Parse(ctx, model, data, frontend.Options{})
	if err != nil {
		return err
	}
	g, err := ir.Lower(work.WithLimits(ctx, work.Limits{Size: maxPosed}), m, ir.Modes)
	if err != nil {
		return err
	}
	return os.WriteFile(path, formulas[question](g), 0o666)
}

func timingsOf(solver int, contests []contest) []timing {
	return column(contests, func(c contest) timing { return c.timings[solver] })
}

func (b *bench) printCounts(names []string, contests []contest) {
	var rows [][]string
	anySkipped := false
	for solver, name := range names {
		sum := tallyOf(timingsOf(solver, contests))
		row := []string{name, share(sum.outcomes[answered], len(contests))}
		for _, o := range []outcome{timedOut, gaveUp, skipped, notPosed} {
			row = append(row, strconv.Itoa(sum.outcomes[o]))
		}
		rows, anySkipped = append(rows, append(row, megabytes(sum.peak))), anySkipped || sum.outcomes[skipped] > 0
	}
	b.table([]string{"Solver", "Answered", "Timed out", "Gave up", "Skipped", "Not posed", "Peak memory when it answered"}, rows)
	if anySkipped {
		b.say("A skipped question was not tried, because the peer had timed out on it at a smaller size. `-all` tries those too.")
	}
}

func (b *bench) printRatios(programs []string, contests []contest) {
	header := []string{"Family", "Questions", "zpump answered"}
	for _, peer := range programs[1:] {
		header = append(header, peer+" answered", "Time", "Memory")
	}
	var rows [][]string
	for _, g := range withTotal(byFamily(contests, func(c contest) string { return c.family })) {
		row := []string{g.name, strconv.Itoa(len(g.items)), strconv.Itoa(tallyOf(timingsOf(0, g.items)).outcomes[answered])}
		for peer := 1; peer < len(programs); peer++ {
			times, peaks := b.ratios(peer, g.items)
			row = append(row, strconv.Itoa(len(times)), factor(geometricMean(times)), factor(geometricMean(peaks)))
		}
		rows = append(rows, row)
	}
	b.table(header, rows)
	b.say("Time and memory are the peer's over zpump's, by geometric mean on the questions that the peer answered. Above 1×, zpump takes less.")
}

// ratios divides a peer's times and peaks by zpump's, on the questions that the peer answered.
func (b *bench) ratios(peer int, contests []contest) (times, peaks []float64) {
	for _, c := range contests {
		if own, other := c.timings[0], c.timings[peer]; other.ok() {
			times = append(times, b.charged(other)/b.charged(own))
			if own.ok() {
				peaks = append(peaks, float64(other.peak)/float64(own.peak))
			}
		}
	}
	return times, peaks
}
