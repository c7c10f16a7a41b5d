package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zpump/zpump/bench/internal/measure"
	"github.com/zpump/zpump/internal/base/text"
)

const (
	solveSection        = "solve"
	growthSection       = "growth"
	certificatesSection = "certificates"
	peersSection        = "peers"
)

var sections = []string{solveSection, growthSection, certificatesSection, peersSection}

// rig has what the comparison of whole processes needs.
type rig struct {
	*bench
	scratch string // holds the built programs and every temporary file
}

// compareSolvers builds zpump, and prints the chosen sections.
func (b *bench) compareSolvers(ctx context.Context) error {
	scratch, err := os.MkdirTemp("", "zpump-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	r := rig{b, scratch}
	dir, origin := b.dir, "in "+b.dir
	if dir == "" {
		dir, origin = cmp.Or(b.write, filepath.Join(scratch, "models")), fmt.Sprint("from seed ", b.seed)
		if err := b.generate(ctx, dir); err != nil {
			return err
		}
	}
	tasks, err := readTasks(dir, b.match)
	if err != nil {
		return err
	}
	if err := r.build(ctx); err != nil {
		return err
	}
	b.introduce(text.Count(len(tasks), "model") + " " + origin)
	if err := r.alone(ctx, tasks); err != nil || !r.wants(peersSection) {
		return err
	}
	return r.beside(ctx, tasks)
}

func (r rig) wants(section string) bool { return slices.Contains(r.sections, section) }

func (r rig) build(ctx context.Context) error {
	const module = "github.com/zpump/zpump"
	cmd := exec.CommandContext(ctx, "go", "build", "-o", r.scratch, module+"/cmd/zpump", module+"/bench/internal/measure/stopwatch")
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("building zpump: %w\n%s", err, output)
	}
	return nil
}

// file returns a path in the scratch folder. For a program, Windows adds .exe itself.
func (r rig) file(name string) string { return filepath.Join(r.scratch, name) }

// time runs a command repeatedly. judge amends the timing of each run that ends within the limit.
func (r rig) time(ctx context.Context, label string, command []string, judge func(measure.Process, timing) timing) (timing, error) {
	return r.repeat(label, func() (timing, error) {
		p, err := measure.Stopwatch(r.file("stopwatch")).Run(ctx, r.limit, command...)
		if err != nil || p.TimedOut {
			return timing{outcome: timedOut}, err
		}
		return judge(p, timing{outcome: answered, elapsed: p.Elapsed, peak: p.Peak}), nil
	})
}

// exitUnknown is zpump's exit status when it reaches one of its own limits.
const exitUnknown = 3

// solve times one zpump process that is asked the given questions.
func (r rig) solve(ctx context.Context, t task, asked []string, flags ...string) (timing, error) {
	ask := strings.Join(asked, ",")
	command := append([]string{r.file("zpump"), "solve", t.path, "--json", "--ask", ask}, flags...)
	label := fmt.Sprintf("%s %s, zpump", t.name, ask)
	if len(flags) > 0 {
		label += " " + flags[0]
	}
	return r.time(ctx, label, command, func(p measure.Process, run timing) timing {
		var result struct {
			Answers map[string]struct{ Verdict string }
		}
		if err := json.Unmarshal([]byte(p.Stdout), &result); err != nil || p.Status != 0 && p.Status != exitUnknown {
			return crashed(p, run)
		}
		for _, question := range asked {
			run = t.judge(run, question, result.Answers[question].Verdict)
		}
		return run
	})
}

// verify times the check of a certificate, which must prove the answers to all the task's questions.
func (r rig) verify(ctx context.Context, t task, certificate string) (timing, error) {
	command := []string{r.file("zpump"), "verify", t.path, certificate, "--json"}
	return r.time(ctx, t.name+", zpump verify", command, func(p measure.Process, run timing) timing {
		if p.Status == exitUnknown {
			return timing{outcome: gaveUp}
		}
		var result struct {
			Proved []struct{ Question, Verdict string }
		}
		if err := json.Unmarshal([]byte(p.Stdout), &result); err != nil || p.Status != 0 {
			return crashed(p, run)
		}
		proved := map[string]string{}
		for _, claim := range result.Proved {
			proved[claim.Question] = claim.Verdict
		}
		for _, question := range t.asked() {
			if proved[question] != t.expected[question] {
				return run.failed("the certificate does not prove that %s is %s", question, t.expected[question])
			}
		}
		return run
	})
}

func crashed(p measure.Process, run timing) timing {
	return run.failed("exit status %d: %.200q", p.Status, strings.TrimSpace(cmp.Or(p.Stderr, p.Stdout)))
}
