package main

import (
	"context"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
)

func (s *session) verifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "verify",
		Usage:     "check a certificate against its model, with no solver and no search",
		UsageText: "zpump verify [FLAGS] FILE CERT",
		Description: `The exit status is 0 only if every claim of the certificate holds for the model.
Give the same --accept and --alphabet as when it was written.

Example:
  zpump solve examples/anbncn.zp --cert anbncn.cert
  zpump verify examples/anbncn.zp anbncn.cert`,
		Flags: s.modelFlags(s.jsonFlag(), &cli.BoolFlag{Name: "trusts", Usage: "say which parts of the checker each claim has needed", DisableDefaultText: true}),
		Action: func(c *cli.Context) error {
			name, args, err := s.operands(c, "CERT")
			if err != nil {
				return err
			}
			if err := oneStdin(name, args[0]); err != nil {
				return err
			}
			return s.withModel(c, name, func(ctx context.Context, m *zpump.Model) error {
				certificate, err := s.read(ctx, args[0])
				if err != nil {
					return err
				}
				claims, err := m.Verify(ctx, certificate)
				if err != nil {
					return fmt.Errorf("%s: %w", args[0], err)
				}
				defer s.noteCaveats(m, zpump.Variables)
				s.printClaims(name, claims, c.Bool("trusts"))
				return nil
			})
		},
	}
}

func (s *session) printClaims(file string, claims []zpump.Claim, trusts bool) {
	if s.json {
		s.printJSON(struct {
			File   string        `json:"file"`
			Proved []zpump.Claim `json:"proved"`
		}{file, claims})
		return
	}
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, claim := range claims {
		fmt.Fprintf(w, "proved\t%s\t%s\t%s\n", claim.Question, claim.Verdict, claim.Method)
		if trusts {
			fmt.Fprintf(w, "\t\t\ttrusts: %s\n", claim.Trusts)
		}
	}
	w.Flush()
	s.printText(b.String())
}
