package main

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/host/progress"
)

const compareName = "compare"

// relations are the answers of a comparison, in the order in which they are printed.
var relations = []zpump.Question{"equal", "subset", "superset"}

func inclusionOf(c *zpump.Comparison, relation zpump.Question) zpump.Inclusion {
	return [...]zpump.Inclusion{c.Equal, c.Subset, c.Superset}[slices.Index(relations, relation)]
}

// comparer is one run of the command compare.
type comparer struct {
	*session
	how          zpump.CompareOptions
	align        zpump.AlignOptions
	sides        []zpump.LoadOptions
	rulesOnly    bool
	warned       map[string]bool // the warnings so far; all rows share those on A and on the restrictions
	patterns     []string        // one for each regexName among the operands
	required     []string
	allowUnknown bool
	jobs         int
	left         *zpump.Model
}

// operand is a file, or a pattern in the place of one.
type operand struct {
	entry
	pattern *string
}

func (s *session) compareCommand() *cli.Command {
	c := &comparer{session: s, jobs: runtime.GOMAXPROCS(0), align: zpump.AlignOptions{Rename: map[string]string{}}, warned: map[string]bool{}}
	flags := s.modelFlags(append([]cli.Flag{
		s.jsonFlag(),
		s.fullFlag(),
		numberFlag("max-length", "where there is no proof, compare all words of up to `N` letters (default: by a fixed effort)", &c.how.MaxLength, 1),
		choicesFlag("require", "exit with 4 if `RELATION` fails, and with 3 if it is not proved: %s", &c.required, "equal", "subset", "superset"),
		switchFlag("rules-only", "let --require pass although two parser grammars differ in precedence, predicates or lexer rules", &c.rulesOnly),
		switchFlag("allow-unknown", "do not exit with 3 for an unknown answer", &c.allowUnknown),
		numberFlag("jobs", "compare `N` files at once (default: one for each core)", &c.jobs, 1),
	}, c.sideFlags()...)...)
	regex := slices.IndexFunc(flags, func(f cli.Flag) bool { return f.Names()[0] == "regex" })
	flags[regex] = checkedFlag("regex", "take the words that match `PATTERN` as the operand in this place", func(pattern string) error {
		c.patterns = append(c.patterns, pattern)
		return nil
	})
	return &cli.Command{
		Name:      compareName,
		Usage:     "prove that two languages are equal, or find a word that tells them apart",
		UsageText: "zpump compare [FLAGS] A B|FOLDER...",
		Description: `A is a subset if B has all its words, and a superset if it has all of B's. One B gets
its answers with their evidence. Several, or a folder, get a row each, and a summary.
--start, --accept and --from may be given twice: for A, and then for B.

Examples:
  zpump compare examples/anbncn.zp --regex 'a*b*c*'
  zpump compare examples/brackets.zp examples/balanced.zp --json
  zpump compare examples/brackets.zp examples/brackets.zp --require equal`,
		Flags:  flags,
		Action: c.run,
	}
}

func (c *comparer) run(call *cli.Context) error {
	args := call.Args().Slice()
	switch {
	case len(args) < 2:
		return usagef("%s is missing; usage: %s", [...]string{"A", "B"}[len(args)], call.Command.UsageText)
	case isFolder(args[0]):
		return usagef("A is one model, and %s is a folder; usage: %s", args[0], call.Command.UsageText)
	}
	if err := oneStdin(args...); err != nil {
		return err
	}
	c.align.Both, c.load.Restrictions = c.load.Restrictions, zpump.Restrictions{}
	c.align.Both.AllowMissing, c.align.Left.AllowMissing, c.align.Right.AllowMissing = true, true, true // a letter may be in some of the files only
	c.sides = c.loadOptions(2)
	operands := c.operands(args)
	err := c.watch(call.Context, c.newRecorder(), c.timeout, func(ctx context.Context) (err error) {
		c.left, err = c.loadSide(ctx, operands[0], c.sides[0])
		return err
	})
	if err != nil {
		return err
	}
	if len(args) > 2 || isFolder(args[1]) {
		return c.compareMany(call.Context, operands[1:])
	}
	recorder := c.newRecorder()
	stop := c.console.Show(c.terminal, recorder.Status)
	r := c.compare(call.Context, operands[1], recorder)
	stop()
	c.print(r, c.describe)
	return c.status(r)
}

// operands lists the models. A folder gives all its files but the first operand, so that no answer goes unseen for its name.
func (c *comparer) operands(args []string) (list []operand) {
	first, _ := os.Stat(args[0])
	isAnswer := func(path string) bool {
		info, err := os.Stat(path)
		return err != nil || !os.SameFile(first, info)
	}
	patterns := c.patterns
	for _, arg := range args {
		if arg == regexName && len(patterns) > 0 {
			list, patterns = append(list, operand{entry{path: "/" + patterns[0] + "/"}, &patterns[0]}), patterns[1:]
			continue
		}
		for _, e := range listMatching([]string{arg}, "this folder has no file to compare", isAnswer) {
			list = append(list, operand{entry: e})
		}
	}
	return list
}

// compared is what became of one right side.
type compared struct {
	file        string
	left, model *zpump.Model      // as they were compared; model is nil if it was not read
	result      *zpump.Comparison // nil if it failed
	err         error
	elapsed     time.Duration
	recorder    *progress.Recorder
}

// compare reads a model and sets the left one against it.
func (c *comparer) compare(ctx context.Context, right operand, recorder *progress.Recorder) compared {
	r := compared{file: right.path, left: c.left, err: right.err, recorder: recorder}
	if r.err != nil {
		return r
	}
	var left, model atomic.Pointer[zpump.Model] // the task may outlive this call
	left.Store(c.left)
	var result atomic.Pointer[zpump.Comparison]
	err := c.watch(ctx, recorder, c.timeout, func(ctx context.Context) error {
		m, err := c.loadSide(ctx, right, c.sides[1])
		if err != nil {
			return err
		}
		l, m, err := c.left.Align(ctx, m, c.align)
		if err != nil {
			return asInputError(ctx, err)
		}
		left.Store(l)
		model.Store(m)
		result.Store(l.Compare(ctx, m, c.how))
		return nil
	})
	switch r.left, r.model, r.result, r.elapsed = left.Load(), model.Load(), result.Load(), recorder.Elapsed(); {
	case r.result != nil:
	case statusOf(err) == exitUnknown:
		stopped := zpump.Inclusion{Verdict: zpump.Unknown, Reason: err.Error()}
		r.result = &zpump.Comparison{Subset: stopped, Superset: stopped, Equal: zpump.Inclusion{Verdict: zpump.Unknown}}
	case is[crash](err):
		r.err = fmt.Errorf("%s: %w", right.path, err)
	default:
		r.err = err
	}
	return r
}

func (c *comparer) status(r compared) exitStatus {
	if r.err != nil {
		return statusOf(r.err)
	}
	has := func(verdict zpump.Verdict) bool {
		return slices.ContainsFunc(relations, func(q zpump.Question) bool {
			return (c.required == nil || slices.Contains(c.required, string(q))) && inclusionOf(r.result, q).Verdict == verdict
		})
	}
	switch {
	case c.required != nil && has(zpump.No):
		return exitDifferent
	case c.unproved(r), !c.allowUnknown && has(zpump.Unknown):
		return exitUnknown
	}
	return exitDone
}

// unproved reports whether --require cannot pass, whatever the rules show.
func (c *comparer) unproved(r compared) bool {
	return c.required != nil && !c.rulesOnly && r.result != nil && r.result.Ignored != nil
}

// compareMany compares several files at once, and prints a row for each in their order.
func (c *comparer) compareMany(ctx context.Context, list []operand) error {
	c.clock.batch = true
	t := &table{relations, len("file")}
	queue, results := make(chan int, len(list)), make([]chan compared, len(list))
	for i, right := range list {
		queue <- i
		results[i] = make(chan compared, 1)
		t.fit(right.path)
	}
	close(queue)
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	for range min(c.jobs, len(list)) {
		go func() {
			for i := range queue {
				results[i] <- c.compare(ctx, list[i], c.newRecorder())
			}
		}()
	}

	if !c.json {
		c.printText(t.header())
	}
	var ended atomic.Int64
	began, counts, statuses := time.Now(), map[zpump.Verdict]int{}, map[exitStatus]bool{}
	stop := c.console.Show(c.terminal, func() string { return progress.Bar(int(ended.Load()), len(list)) })
	for _, result := range results {
		r := <-result
		c.print(r, func(r compared) string { return c.row(t, r) })
		if statuses[c.status(r)] = true; r.result != nil {
			counts[r.result.Equal.Verdict]++
		}
		if ended.Add(1); c.stdout.failure() != nil {
			cancel(halt("nobody reads the results"))
		}
	}
	stop()
	equal, different, unknown := counts[zpump.Yes], counts[zpump.No], counts[zpump.Unknown]
	c.notef("%s: %d equal, %d different, %d unknown, %d failed, %.1fs",
		text.Count(len(list), "file"), equal, different, unknown, len(list)-equal-different-unknown, time.Since(began).Seconds())
	for _, status := range []exitStatus{exitBadInput, exitDifferent, exitUnknown} {
		if statuses[status] {
			return status
		}
	}
	return nil
}
