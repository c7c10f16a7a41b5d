package main

import (
	"bytes"
	"cmp"
	"context"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump"
)

func (s *session) decodeCommand() *cli.Command {
	var proof string
	return &cli.Command{
		Name:      "decode",
		Usage:     "turn an outside SAT or SMT solver's output into a checked answer",
		UsageText: "zpump decode [FLAGS] FILE INSTANCE SOLVER_OUTPUT",
		Description: `INSTANCE is what "zpump emit" wrote for FILE, in either format. An "unsatisfiable"
is unchecked without --proof. factor-universal, unbounded-letter and all-powers may
need more rounds: then the answer is unknown, and the next round's instance is written.

Examples:
  cadical -q finite.cnf > finite.out
  zpump decode examples/anbncn.zp finite.cnf finite.out
  cadical -q bounded.cnf bounded.drat > bounded.out
  zpump decode examples/anbncn.zp bounded.cnf bounded.out --proof bounded.drat
  z3 finite.smt2 > finite.out
  zpump decode examples/anbncn.zp finite.smt2 finite.out`,
		Flags: s.modelFlags(
			fileFlag("proof", "check an \"unsatisfiable\" against the DRAT proof in `FILE`", &proof),
			fileFlag("cert", "write a certificate to `FILE`", &s.cert),
			fileFlag("next", "write the next round's instance to `FILE` (default: NAME.next.cnf or NAME.next.smt2 beside INSTANCE)", &s.output, "o"),
			s.jsonFlag(),
			s.fullFlag(),
			s.dumpFlag("witness", "decoded"),
		),
		Action: func(c *cli.Context) error {
			name, args, err := s.operands(c, "INSTANCE", "SOLVER_OUTPUT")
			if err != nil {
				return err
			}
			o, err := s.decode(c.Context, decodeFiles{name, args[0], args[1], proof})
			if err != nil {
				return err
			}
			return s.printOutcome(o)
		},
	}
}

// nextName is where the next round's instance goes by default. From the second round on, that is the last one's place.
func nextName(last string, next []byte) string {
	extension := ".cnf"
	if bytes.HasPrefix(next, []byte(";")) {
		extension = ".smt2"
	}
	if last == stdinName {
		return "next" + extension
	}
	return strings.TrimSuffix(strings.TrimSuffix(last, filepath.Ext(last)), ".next") + ".next" + extension
}

type decodeFiles struct{ model, instance, solverOutput, proof string }

// decode returns an error if it cannot start. Later errors are part of the outcome.
func (s *session) decode(ctx context.Context, f decodeFiles) (outcome, error) {
	if err := cmp.Or(s.checkCertFlag(), oneStdin(f.model, f.instance, f.solverOutput, f.proof)); err != nil {
		return outcome{}, err
	}
	cert, err := s.create(s.cert, f.model, f.instance, f.solverOutput, f.proof)
	if err != nil {
		return outcome{}, err
	}
	defer cert.discard()
	if !s.json {
		s.dumpTo = s.stdout
	}

	type decoded struct {
		model  *zpump.Model
		result *zpump.Result
		next   []byte
	}
	done := make(chan decoded, 1)
	o := outcome{file: f.model, recorder: s.newRecorder()}
	stop := s.console.Show(s.terminal, o.recorder.Status)
	defer stop()
	o.err = s.watch(ctx, o.recorder, s.timeout, func(ctx context.Context) error {
		m, err := s.loadModel(ctx, f.model)
		if err != nil {
			return err
		}
		options, err := s.readDecodeInputs(ctx, f)
		if err != nil {
			return err
		}
		result, next, err := m.Decode(ctx, options)
		done <- decoded{m, result, next}
		return err
	})
	if o.elapsed = o.recorder.Elapsed(); o.err != nil {
		return o, nil
	}
	d := <-done
	o.model, o.result = d.model, d.result
	if d.next != nil {
		o.err = s.saveNextRound(f, d.next)
	} else {
		s.saveCertificate(&o, cert)
	}
	return o, nil
}

func (s *session) readDecodeInputs(ctx context.Context, f decodeFiles) (options zpump.DecodeOptions, err error) {
	options.Certify = s.options.Certify
	if options.Instance, err = s.read(ctx, f.instance); err != nil {
		return options, err
	}
	if options.SolverOutput, err = s.read(ctx, f.solverOutput); err != nil || f.proof == "" {
		return options, err
	}
	options.Proof, err = s.read(ctx, f.proof)
	return options, err
}

func (s *session) saveNextRound(f decodeFiles, next []byte) error {
	path := cmp.Or(s.output, nextName(f.instance, next))
	out, err := s.create(path, f.model)
	if err != nil {
		return err
	}
	defer out.discard()
	if err := out.fillWith(next); err != nil {
		return err
	}
	s.notef("wrote the next round's instance to %s: solve it, then decode again", path)
	return nil
}
