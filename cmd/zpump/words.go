package main

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"math/big"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/host/files"
)

// wordFlags holds the values of the flags of words.
type wordFlags struct {
	minLength, maxLength int
	first, random, seed  int
}

func (s *session) wordsCommand() *cli.Command {
	f := wordFlags{maxLength: math.MaxInt}
	return &cli.Command{
		Name:      "words",
		Usage:     "list the words of the language, shortest first, or draw some at random",
		UsageText: "zpump words [FLAGS] FILE --max-length N",
		Description: `Letters are separated by blanks, and ε is the empty word.

Examples:
  zpump words examples/anbncn.zp --max-length 9
  zpump words --regex '(ab|ba)*' --min-length 10 --first 5 --json
  zpump words examples/balanced.zp --max-length 40 --random 3 --seed 7`,
		Flags: s.modelFlags(
			numberFlag("min-length", "start at words of `N` letters", &f.minLength, 0),
			maxLengthFlag(&f.maxLength),
			numberFlag("first", "stop after `N` words; --max-length may then be left out", &f.first, 1),
			numberFlag("random", "draw `N` words, each uniformly among all in the range of lengths", &f.random, 1),
			numberFlag("seed", "draw the words for the number `S` (default: 0)", &f.seed, 0),
			s.jsonFlag()),
		Action: func(c *cli.Context) error {
			name, _, err := s.operands(c)
			if err = cmp.Or(err, f.check(c)); err != nil {
				return err
			}
			return s.withModel(c, name, func(ctx context.Context, m *zpump.Model) error {
				words := m.WordsBetween(ctx, f.minLength, f.maxLength)
				if f.random > 0 {
					words = m.RandomWords(ctx, f.minLength, f.maxLength, uint64(f.seed))
				}
				n, err := list(s, words, f.first+f.random, func(_ int, word []string) string { return text.Word(word) })
				if err == nil && n == 0 && f.random > 0 {
					s.notef("there is no word of %d to %d letters to draw", f.minLength, f.maxLength)
				}
				if err == nil {
					s.noteOnWords(m, n > 0)
				}
				return err
			})
		},
	}
}

func (f *wordFlags) check(c *cli.Context) error {
	switch {
	case f.first > 0 && f.random > 0:
		return usagef("--first and --random both say how many words to print; give only one of them")
	case c.IsSet("seed") && f.random == 0:
		return usagef("--seed needs --random")
	case f.minLength > f.maxLength:
		return usagef("--min-length %d is more than --max-length %d", f.minLength, f.maxLength)
	case f.first > 0:
		return nil
	}
	return needMaxLength(c)
}

func (s *session) countCommand() *cli.Command {
	var maxLength int
	var onlyTotal bool
	return &cli.Command{
		Name:      "count",
		Usage:     "count the distinct words of each length",
		UsageText: "zpump count [FLAGS] FILE --max-length N",
		Description: `Each line has a length and the number of words. The list ends early when a
finite language is used up. The total follows on standard error.

Examples:
  zpump count examples/balanced.zp --max-length 12
  zpump count --regex '[a-z]{1,8}' --max-length 8 --total`,
		Flags: s.modelFlags(maxLengthFlag(&maxLength), switchFlag("total", "print only the number of words of all these lengths", &onlyTotal), s.jsonFlag()),
		Action: func(c *cli.Context) error {
			name, _, err := s.operands(c)
			if err = cmp.Or(err, needMaxLength(c)); err != nil {
				return err
			}
			return s.withModel(c, name, func(ctx context.Context, m *zpump.Model) (err error) {
				var total *big.Int
				if !onlyTotal {
					total, err = s.printCounts(m.Count(ctx, maxLength))
				} else if total, err = m.Total(ctx, maxLength); err == nil {
					fmt.Fprintln(s.stdout, total)
				}
				if err == nil {
					s.noteOnWords(m, total.Sign() > 0)
				}
				return err
			})
		},
	}
}

func (s *session) printCounts(counts iter.Seq2[*big.Int, error]) (*big.Int, error) {
	total := new(big.Int)
	_, err := list(s, counts, 0, func(length int, n *big.Int) string {
		total.Add(total, n)
		return fmt.Sprint(length, " ", n)
	})
	if err == nil && !s.json {
		s.notef("total %v", total)
	}
	return total, err
}

// noteOnWords prints what a list or a count of words rests on. That restrictions leave some out is what they are for, but not that they leave none.
func (s *session) noteOnWords(m *zpump.Model, some bool) {
	if some {
		s.noteCaveats(m, zpump.Restricted)
	} else {
		s.noteCaveats(m)
	}
}

func maxLengthFlag(to *int) cli.Flag {
	return numberFlag("max-length", "go up to words of `N` letters", to, 0)
}

func needMaxLength(c *cli.Context) error {
	if c.IsSet("max-length") {
		return nil
	}
	return usagef("--max-length is missing; usage: %s", c.Command.UsageText)
}

// list prints items as they come, one a line, and returns their number. It stops after most, unless that is 0.
// With --json it prints one array, and nothing unless that is whole.
func list[T any](s *session, all iter.Seq2[T, error], most int, line func(int, T) string) (n int, err error) {
	items := func(yield func(T, error) bool) {
		for item, err := range all {
			if n++; !yield(item, err) || n == most {
				return
			}
		}
	}
	if s.json {
		err = writeArray(s.stdout, items)
		return n, err
	}
	out := files.NewLines(s.stdout)
	for item, failure := range items {
		if err = failure; err == nil {
			err = out.Add(line(n-1, item))
		}
		if err != nil {
			break
		}
	}
	return n, cmp.Or(out.Flush(), err)
}

func (s *session) acceptsCommand() *cli.Command {
	var options zpump.MembershipOptions
	var literal, spaced bool
	return &cli.Command{
		Name:      "accepts",
		Usage:     "say whether a word is in the language",
		UsageText: "zpump accepts [FLAGS] FILE WORD",
		Description: `It prints yes or no, with exit status 0 for both. Put blanks between letters whose
names are longer than one character. The empty word is '', eps or ε.

Examples:
  zpump accepts examples/anbncn.zp 'a a b b c c'
  zpump accepts examples/anbncn.zp aabbcc --run
  zpump accepts examples/anbncn.zp 'a^1000000 b^1000000 c^1000000'
  zpump accepts --regex '[0-9]+' --literal '12 34'`,
		Flags: s.modelFlags(
			switchFlag("literal", "take each character of WORD as a letter, blanks too", &literal),
			switchFlag("spaced", "read WORD as zpump prints words, even if the blank is a letter", &spaced),
			&cli.BoolFlag{Name: "run", Aliases: []string{"tree"}, Usage: "show the run or the derivation tree", Destination: &options.Derive, DisableDefaultText: true},
			s.jsonFlag()),
		Action: func(c *cli.Context) error {
			name, args, err := s.operands(c, "WORD")
			switch {
			case err != nil:
				return err
			case literal && spaced:
				return usagef("--literal and --spaced are two ways to read the word; give only one of them")
			case literal:
				options.Reading = zpump.Literal
			case spaced:
				options.Reading = zpump.Spaced
			}
			return s.withModel(c, name, func(ctx context.Context, m *zpump.Model) error {
				result, err := m.Membership(ctx, args[0], options)
				if err == nil {
					s.printMembership(result, options.Derive)
				}
				if err == nil && result.Accepted { // the notes have what rules a word out
					s.noteCaveats(m, zpump.Reversals, zpump.Restricted)
				}
				return err
			})
		},
	}
}

func (s *session) printMembership(m *zpump.Membership, derived bool) {
	switch {
	case s.json && derived:
		s.printJSON(m)
	case s.json:
		s.printJSON(m.Accepted)
	case m.Accepted:
		fmt.Fprintln(s.stdout, strings.Join(append([]string{string(zpump.Yes)}, m.Derivation.Lines()...), "\n"))
	default:
		fmt.Fprintln(s.stdout, zpump.No)
	}
	for _, note := range m.Notes {
		s.notef("%s", note)
	}
}
