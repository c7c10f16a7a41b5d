package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/ir"
)

// settings holds the values of the flags that several commands share.
type settings struct {
	load      zpump.LoadOptions
	readings  readings
	regex     *string
	options   zpump.Options
	backend   string // as named on the command line
	limits    zpump.Limits
	megabytes int
	timeout   time.Duration
	dumps     []string
	output    string
	cert      string
	json      bool
	full      bool
	stats     bool
	marksOnly bool // the answers only serve to mark a picture
}

const allStages = "all"

// modelFlags returns a command's own flags, then those of every command that reads a model.
func (s *settings) modelFlags(own ...cli.Flag) []cli.Flag {
	defaults := zpump.LimitsOf(context.Background())
	limit := func(name, what string, to *int, fallback int) cli.Flag {
		return numberFlag(name, fmt.Sprintf("allow `N` %s (default: %d)", what, fallback), to, 1)
	}
	return append(own,
		choicesFlag("from", "read the model as `FORMAT`: %s (default: by extension, else by the text)", &s.readings.from,
			"zp", "jff", "par", "pco", "mata", "regex", "re", "smt2", "cfg", "bnf", "ebnf", "abnf", "gbnf", "y", "g4"),
		checkedFlag("regex", "take the words that match `PATTERN` as the model, in place of FILE", func(pattern string) error {
			if s.regex != nil {
				return errors.New("it is given twice; for the words that match either, write one pattern with |")
			}
			s.regex = &pattern
			return nil
		}),
		choicesFlag("accept", "the `MODE` of a JFLAP pushdown automaton: %s (default: final)", &s.readings.accept,
			string(zpump.FinalState), string(zpump.EmptyStack)),
		checkedFlag("alphabet", "the `LETTERS` of a model whose format lists none, as a,b,c", func(list string) error {
			s.load.Alphabet = append(s.load.Alphabet, splitLetters(list)...)
			return nil
		}),
		listFlag("start", "start a grammar with `RULE` (default: as the file says, else its first)", &s.readings.start),
		checkedFlag("notation", "read a typed grammar in this `WAY`: textbook, ebnf or w3c; compact or spaced. With textbook, + is union in --regex", func(way string) error {
			s.load.Notation += "," + way
			return nil
		}),
		listFlag("where", "keep the words whose counts satisfy `FORMULA`, such as 'count(a) = 3 and length <= 40'", &s.load.Restrictions.Where),
		listFlag("matching", "keep the words that match `PATTERN` as a whole", &s.load.Restrictions.Matching),
		listFlag("avoiding", "keep the words that do not match `PATTERN` as a whole", &s.load.Restrictions.Avoiding),
		checkedFlag("timeout", "give up on a file after `TIME`, such as 10s (default: never)", func(text string) (err error) {
			s.timeout, err = parseDuration(text)
			return err
		}),
		switchFlag("stats", "print the time of each stage and the sizes of what was built", &s.stats),
		limit("max-file-bytes", "bytes in a file", &s.limits.FileBytes, defaults.FileBytes),
		limit("max-nesting", "levels of nesting", &s.limits.Nesting, defaults.Nesting),
		limit("max-digits", "digits in a number", &s.limits.Digits, defaults.Digits),
		limit("max-reversals", "reversals", &s.limits.Reversals, defaults.Reversals),
		limit("max-size", "productions, subsets or clauses in anything built", &s.limits.Size, defaults.Size),
		numberFlag("max-memory", "stop work before it takes `MB` megabytes (default: what the system allows)", &s.megabytes, 1),
	)
}

// listFlag collects the values of a flag that may be repeated.
func listFlag(name, usage string, to *[]string) cli.Flag {
	return checkedFlag(name, usage, func(value string) error {
		*to = append(*to, value)
		return nil
	})
}

func (s *settings) askFlag(usage string) cli.Flag {
	return checkedFlag("ask", usage, func(list string) error {
		for _, item := range splitQuestions(list) {
			q, err := zpump.ParseQuestion(strings.TrimSpace(item))
			if err != nil {
				return err
			}
			if !slices.Contains(s.options.Questions, q) {
				s.options.Questions = append(s.options.Questions, q)
			}
		}
		return nil
	}, "empty", "finite", "bounded", "factor-universal", "growth", "unbounded-letter=", "all-powers=")
}

// question matches the start of a list, up to a comma that is neither a quoted letter nor between the named parts of a word.
var question = lazy.MustCompile(`^(?:"(?:[^"\\]|\\.)+"|, W+[0-9]+ = |[^,])*`)

func splitQuestions(list string) (items []string) {
	if !strings.Contains(list, "=") { // which spares compiling the expression
		return strings.Split(list, ",")
	}
	for more := true; more; {
		items = append(items, question.FindString(list))
		list, more = strings.CutPrefix(list[len(items[len(items)-1]):], ",")
	}
	return items
}

func (s *settings) backendFlag() cli.Flag {
	return checkedFlag("backend", "use the SAT solver `NAME` in place of the integer engine: cdcl, gophersat or exec:COMMAND", func(spec string) (err error) {
		s.backend = spec
		s.options.Backend, err = backends.Open(spec)
		return err
	}, "cdcl", "gophersat", "exec:")
}

func (s *settings) wholeFlag() cli.Flag {
	return switchFlag("whole", "give the solver the paper's whole reduction, with no pass before it", &s.options.Whole)
}

func (s *settings) routeFlag() cli.Flag {
	return choiceFlag("route", "lower reversal-bounded counters by `ROUTE`: %s (default: by size)", &s.options.Route,
		string(ir.Modes), string(ir.Segments))
}

func (s *settings) dumpFlag(stages ...string) cli.Flag {
	usage := "print each `STAGE` of a list: " + strings.Join(stages, ", ") + "; with no list, all"
	stages = append(stages, allStages)
	return checkedFlag("dump", usage, func(list string) error {
		for stage := range strings.SplitSeq(list, ",") {
			if !slices.Contains(stages, stage) {
				return notOneOf(stage, stages)
			}
			s.dumps = append(s.dumps, stage)
		}
		return nil
	}, stages...)
}

func (s *settings) outputFlag() cli.Flag {
	return fileFlag("output", "write to `FILE` (default: standard output)", &s.output, "o")
}

func (s *settings) jsonFlag() cli.Flag { return switchFlag("json", "print JSON", &s.json) }

func (s *settings) fullFlag() cli.Flag {
	return switchFlag("full", "print long runs and long words too", &s.full)
}
