// Bench times zpump beside Z3 and cvc5, or compares its SAT backends, and prints
// Markdown tables. Run it inside the module; docs/internals/benchmarks.md has the method.
//
//	go run ./bench [flags]
//	go run ./bench backends [flags]
//	go run ./bench smtlib -dir FOLDER [flags]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/zpump/zpump/internal/base/text"
)

// settings are the flags.
type settings struct {
	seed    uint64
	limit   time.Duration
	runs    int
	match   *regexp.Regexp
	details bool

	suite            string
	dir, write, plot string
	sections, peers  []string
	all              bool

	backends []string
}

// bench is one run of the benchmark.
type bench struct {
	settings
	out, progress io.Writer
	faults        []string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	status := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

// run returns the exit status: 1 for a wrong answer or another failure, and 2 for wrong usage.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	b := &bench{out: stdout, progress: stderr}
	compare := b.compareSolvers
	ofBackends := len(args) > 0 && args[0] == "backends"
	if ofBackends {
		compare, args = b.compareBackends, args[1:]
	} else if len(args) > 0 && args[0] == "smtlib" {
		compare, args = b.compareOnScripts, args[1:]
	}
	if err := b.parse(args, ofBackends, stderr); errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return 2
	}
	if err := compare(ctx); err != nil {
		fmt.Fprintln(stderr, "bench:", err)
		return 1
	}
	if len(b.faults) > 0 {
		b.heading("Faults")
		b.say("- %s", strings.Join(b.faults, "\n- "))
		return 1
	}
	b.say("No answer was wrong.")
	return 0
}

// parse reads the flags, and prints any error itself.
func (s *settings) parse(args []string, ofBackends bool, stderr io.Writer) error {
	flags := flag.NewFlagSet("go run ./bench [backends|smtlib]", flag.ContinueOnError)
	flags.SetOutput(stderr)
	list := func(to *[]string, name, defaults, usage string) {
		set := func(value string) error {
			*to = strings.FieldsFunc(value, func(r rune) bool { return r == ',' })
			return nil
		}
		*to = strings.Split(defaults, ",")
		flags.Func(name, fmt.Sprintf("%s (default %s)", usage, defaults), set)
	}
	s.match, s.suite = regexp.MustCompile(""), defaultSuite
	flags.Uint64Var(&s.seed, "seed", 1, "the seed of the generated models")
	flags.DurationVar(&s.limit, "limit", 10*time.Second, "the time limit of one run")
	flags.IntVar(&s.runs, "runs", 5, "how often a short run is timed")
	flags.TextVar(s.match, "match", s.match, "use only the names that match this `regexp`")
	flags.BoolVar(&s.details, "details", false, "also print a row for each model and question")
	if ofBackends {
		list(&s.backends, "backends", "cdcl,gophersat,exec:cadical", "the `list` of backends; the others are compared with the first")
	} else {
		flags.StringVar(&s.suite, "suite", s.suite, "the `name` of the generated models: "+suiteNames())
		flags.StringVar(&s.dir, "dir", "", "use the models that "+tableName+" lists in this `folder`")
		flags.StringVar(&s.write, "write", "", "keep the generated models and their "+tableName+" in this `folder`")
		flags.StringVar(&s.plot, "plot", "", "write the cactus plot to this SVG `file`")
		flags.BoolVar(&s.all, "all", false, "give a peer the larger sizes even after a time-out")
		list(&s.sections, "sections", strings.Join(sections, ","), "the `list` of sections")
		list(&s.peers, "peers", "z3,cvc5", "the `list` of SMT solvers")
	}
	if err := flags.Parse(args); err != nil {
		return err
	}
	err := s.check(flags.Args())
	if err != nil {
		fmt.Fprintln(stderr, "bench:", err)
	}
	return err
}

func (s *settings) check(rest []string) error {
	for _, section := range s.sections {
		if !slices.Contains(sections, section) {
			return fmt.Errorf("unknown section %q; the sections are %s", section, strings.Join(sections, ", "))
		}
	}
	switch {
	case len(rest) > 0:
		return fmt.Errorf("unexpected argument %q; the word backends or smtlib goes before the flags", rest[0])
	case s.limit <= 0 || s.runs <= 0:
		return errors.New("-limit and -runs must be positive")
	case suites[s.suite].models == nil:
		return fmt.Errorf("unknown suite %q; the suites are %s", s.suite, suiteNames())
	case s.dir != "" && s.suite != defaultSuite:
		return errors.New("-suite chooses generated models, and -dir generates none")
	case s.dir != "" && s.write != "":
		return errors.New("-write keeps generated models, and -dir generates none")
	case s.plot != "" && !slices.Contains(s.sections, peersSection):
		return errors.New("-plot needs the section " + peersSection)
	}
	return nil
}

func suiteNames() string { return strings.Join(slices.Sorted(maps.Keys(suites)), ", ") }

// introduce prints what is timed, and on what.
func (b *bench) introduce(subject string) {
	b.say("%s, with a limit of %v a run. Times are medians of up to %s.\nMachine: %s/%s, %d cores%s; %s.",
		subject, b.limit, text.Count(b.runs, "run"), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), processor(), runtime.Version())
}

// processor returns a comma and the processor's name, if the system tells it as Linux does.
func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	if name := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); name != nil {
		return ", " + string(name[1])
	}
	return ""
}
