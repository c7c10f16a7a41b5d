package main

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math/big"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/host/files"
)

func (s *session) wordsCommand() *cli.Command {
	var maxLength, first int
	return &cli.Command{
		Name:      "words",
		Usage:     "list the words of the language, shortest first",
		UsageText: "zpump words [FLAGS] FILE --max-length N",
		Description: `Letters are separated by blanks, and ε is the empty word.

Examples:
  zpump words examples/anbncn.zp --max-length 9
  zpump words --regex '(ab|ba)*' --max-length 100 --first 5 --json`,
		Flags: s.modelFlags(maxLengthFlag(&maxLength), numberFlag("first", "stop after `N` words", &first, 1), s.jsonFlag()),
		Action: func(c *cli.Context) error {
			return list(s, c, func(ctx context.Context, m *zpump.Model) iter.Seq2[[]string, error] {
				return func(yield func([]string, error) bool) {
					n := 0
					for word, err := range m.Words(ctx, maxLength) {
						if n++; !yield(append([]string{}, word...), err) || n == first {
							return
						}
					}
				}
			}, func(_ int, word []string) string { return text.Word(word) })
		},
	}
}

func (s *session) countCommand() *cli.Command {
	var maxLength int
	return &cli.Command{
		Name:      "count",
		Usage:     "count the distinct words of each length",
		UsageText: "zpump count [FLAGS] FILE --max-length N",
		Description: `Each line has a length and the number of words. The list ends early when a
finite language is used up.

Example:
  zpump count examples/balanced.zp --max-length 12`,
		Flags: s.modelFlags(maxLengthFlag(&maxLength), s.jsonFlag()),
		Action: func(c *cli.Context) error {
			return list(s, c, func(ctx context.Context, m *zpump.Model) iter.Seq2[*big.Int, error] {
				return m.Count(ctx, maxLength)
			}, func(length int, n *big.Int) string { return fmt.Sprint(length, " ", n) })
		},
	}
}

func maxLengthFlag(to *int) cli.Flag {
	return numberFlag("max-length", "go up to words of `N` letters", to, 0)
}

// list prints items as they come, one a line. With --json it prints one array, and nothing unless that is whole.
func list[T any](s *session, c *cli.Context, items func(context.Context, *zpump.Model) iter.Seq2[T, error], line func(int, T) string) error {
	name, _, err := s.operands(c)
	if err != nil {
		return err
	}
	if !c.IsSet("max-length") {
		return usagef("--max-length is missing; usage: %s", c.Command.UsageText)
	}
	out := files.NewLines(s.stdout)
	err = s.withModel(c, name, func(ctx context.Context, m *zpump.Model) error {
		if s.json {
			return writeArray(s.stdout, items(ctx, m))
		}
		n := 0
		for item, err := range items(ctx, m) {
			if err == nil {
				err = out.Add(line(n, item))
			}
			if n++; err != nil {
				return err
			}
		}
		return nil
	})
	return cmp.Or(out.Flush(), err)
}

func (s *session) acceptsCommand() *cli.Command {
	return &cli.Command{
		Name:      "accepts",
		Usage:     "say whether a word is in the language",
		UsageText: "zpump accepts [FLAGS] FILE WORD",
		Description: `It prints yes or no, with exit status 0 for both. Put blanks between letters whose
names are longer than one character. The empty word is '', eps or ε.

Examples:
  zpump accepts examples/anbncn.zp 'a a b b c c'
  zpump accepts examples/anbncn.zp aabbc`,
		Flags: s.modelFlags(s.jsonFlag()),
		Action: func(c *cli.Context) error {
			name, args, err := s.operands(c, "WORD")
			if err != nil {
				return err
			}
			return s.withModel(c, name, func(ctx context.Context, m *zpump.Model) error {
				accepted, err := m.Accepts(ctx, args[0])
				switch {
				case err != nil:
					return err
				case s.json:
					s.printJSON(accepted)
				case accepted:
					fmt.Fprintln(s.stdout, zpump.Yes)
				default:
					fmt.Fprintln(s.stdout, zpump.No)
				}
				return nil
			})
		},
	}
}
