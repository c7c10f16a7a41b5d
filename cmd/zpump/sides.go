package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/lazy"
)

var renaming = lazy.MustCompile(`^(.[^=]*)=(.+)$`)

// sideFlags returns the flags of compare that treat its two sides differently.
func (c *comparer) sideFlags() []cli.Flag {
	flags := []cli.Flag{
		checkedFlag("rename", "give a letter of A another name, as `OLD=NEW`", func(list string) error {
			pairs := strings.Split(list, ",")
			if slices.ContainsFunc(pairs, func(pair string) bool { return !renaming.MatchString(pair) }) {
				pairs = []string{list} // a comma is part of a name
			}
			for _, pair := range pairs {
				names := renaming.FindStringSubmatch(pair)
				if names == nil {
					return fmt.Errorf("%q is not OLD=NEW", pair)
				} else if c.align.Rename[names[1]] != "" {
					return fmt.Errorf("%q gets two names", names[1])
				}
				c.align.Rename[names[1]] = names[2]
			}
			return nil
		}),
	}
	for i, r := range []*zpump.Restrictions{&c.align.Left, &c.align.Right} {
		side, only := [...]string{"left", "right"}[i], [...]string{", for A alone", ", for B alone"}[i]
		flags = append(flags,
			listFlag(side+"-where", "as --where `FORMULA`"+only, &r.Where),
			listFlag(side+"-matching", "as --matching `PATTERN`"+only, &r.Matching),
			listFlag(side+"-avoiding", "as --avoiding `PATTERN`"+only, &r.Avoiding))
	}
	return flags
}

// loadSide reads an operand. It warns if a --notation that may have been meant for a pattern changes a file too.
func (c *comparer) loadSide(ctx context.Context, o operand, options zpump.LoadOptions) (*zpump.Model, error) {
	m, err := c.loadFrom(ctx, o.path, o.pattern, options)
	if err != nil || c.patterns == nil || o.path == stdinName || !m.Kind().IsGrammar() || !strings.Contains(options.Notation, "textbook") {
		return m, err
	}
	options.Notation = strings.ReplaceAll(options.Notation, "textbook", "")
	var with, without strings.Builder
	if plain, err := c.loadFrom(ctx, o.path, nil, options); err == nil && m.Write(&with) == nil && plain.Write(&without) == nil && with.String() != without.String() {
		c.notef("%s: warning: --notation textbook also makes letters of this grammar's brackets and stars; for the expression alone, put that in a .re file", o.path)
	}
	return m, nil
}

// readings holds every value of the flags that say how a file is read. They take one, or in compare one for each side.
type readings struct{ from, accept, start []string }

// loadOptions returns the options for each of so many sides, which take the last values in turn. It warns of a value that is left over.
func (s *session) loadOptions(sides int) []zpump.LoadOptions {
	values := func(flag string, given []string) []string {
		last := func(side int) string { return given[max(0, len(given)-sides+side)] }
		if len(given) == 0 {
			return make([]string, sides)
		} else if len(given) > sides && given[0] != last(0) {
			s.notef("zpump: warning: %s %s is ignored, since a later one takes its place", flag, given[0])
		}
		return []string{last(0), last(sides - 1)}
	}
	from, accept, start := values("--from", s.readings.from), values("--accept", s.readings.accept), values("--start", s.readings.start)
	all := slices.Repeat([]zpump.LoadOptions{s.load}, sides)
	for i := range all {
		all[i].Format, all[i].Acceptance, all[i].Start = frontend.Format(from[i]), zpump.Acceptance(accept[i]), start[i]
	}
	return all
}
