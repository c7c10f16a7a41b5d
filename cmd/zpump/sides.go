package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/frontend"
)

// sideFlags returns the flags of compare that treat its two sides differently.
func (c *comparer) sideFlags() []cli.Flag {
	flags := []cli.Flag{
		checkedFlag("rename", "give a letter of A another name, as `OLD=NEW`", func(pair string) error {
			at := 1 + strings.IndexByte(pair[min(1, len(pair)):], '=') // OLD may be the sign itself
			if at == 0 || at == len(pair)-1 {
				return fmt.Errorf("%q is not OLD=NEW", pair)
			}
			if _, twice := c.align.Rename[pair[:at]]; twice {
				return fmt.Errorf("%q gets two names", pair[:at])
			}
			c.align.Rename[pair[:at]] = pair[at+1:]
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
