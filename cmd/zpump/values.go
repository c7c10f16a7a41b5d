package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
)

// value is a flag's value that is checked as it is read.
type value struct {
	set     func(string) error
	choices []string // for shell completion
}

func (v *value) Set(text string) error { return v.set(text) }
func (v *value) String() string        { return "" }

// checkedFlag is a flag whose text goes to set. The usage names the value in back quotes, and any default.
func checkedFlag(name, usage string, set func(string) error, choices ...string) cli.Flag {
	return &cli.GenericFlag{Name: name, Usage: usage, Value: &value{set, choices}}
}

func choicesOf(flag cli.Flag) []string {
	if generic, ok := flag.(*cli.GenericFlag); ok {
		return generic.Value.(*value).choices
	}
	return nil
}

func switchFlag(name, usage string, to *bool) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, Destination: to, DisableDefaultText: true}
}

func fileFlag(name, usage string, to *string, aliases ...string) cli.Flag {
	return &cli.StringFlag{Name: name, Aliases: aliases, Usage: usage, Destination: to, TakesFile: true}
}

// choiceFlag is a flag that takes one of a few words. The usage has %s where they are listed.
func choiceFlag[T ~string](name, usage string, to *T, choices ...string) cli.Flag {
	return oneOfFlag(name, usage, func(word string) { *to = T(word) }, choices)
}

// choicesFlag is choiceFlag for a flag that may be repeated.
func choicesFlag(name, usage string, to *[]string, choices ...string) cli.Flag {
	return oneOfFlag(name, usage, func(word string) { *to = append(*to, word) }, choices)
}

func oneOfFlag(name, usage string, set func(string), choices []string) cli.Flag {
	return checkedFlag(name, fmt.Sprintf(usage, strings.Join(choices, ", ")), func(word string) error {
		if !slices.Contains(choices, word) {
			return notOneOf(word, choices)
		}
		set(word)
		return nil
	}, choices...)
}

func numberFlag(name, usage string, to *int, least int) cli.Flag {
	return checkedFlag(name, usage, func(text string) error {
		n, err := strconv.Atoi(text)
		if err != nil || n < least {
			return fmt.Errorf("%q is not a whole number from %d to %d", text, least, math.MaxInt)
		}
		*to = n
		return nil
	})
}

// parseDuration reads Go's durations, and a bare number as seconds.
func parseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d < 0 {
		return 0, fmt.Errorf("%q is not a time such as 500ms, 10s or 2m", text)
	}
	return d, nil
}

// shard is the Index-th of Count parts of a list, counted from 1. The zero value is the whole list.
type shard struct{ index, count int }

func (s *shard) set(text string) error {
	index, count, _ := strings.Cut(text, "/")
	s.index, _ = strconv.Atoi(index)
	s.count, _ = strconv.Atoi(count)
	if s.index < 1 || s.index > s.count {
		return fmt.Errorf("%q is not I/N with I from 1 to N", text)
	}
	return nil
}

func (s shard) has(position int) bool { return s.count == 0 || position%s.count == s.index-1 }
