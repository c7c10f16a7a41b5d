// Package cert checks zpump's certificates.
//
// It works from the model, in exact arithmetic, and rejects whatever it cannot
// confirm. It imports no SAT solver, no linear programming and no search. The
// format, and what the checker trusts, are described in docs/manual/certificates.md.
package cert

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/ir"
)

// Claim is a verdict that a certificate proves.
type Claim struct {
	Question string
	Word     []ir.Letter // the question's parameter, if it has one
	Verdict  string
	Method   string // how it was checked, for people
	// Trusts names the parts of the checker that the check has needed, as the manual lists them.
	Trusts []string
}

// Verify returns the certificate's claims if there is at least one and all hold
// for the model. Otherwise its error names the claim and the step that fail.
func Verify(ctx context.Context, m *ir.Model, certificate []byte) ([]Claim, error) {
	file, err := proof.Unmarshal(ctx, certificate)
	if err != nil {
		return nil, err
	}
	if len(file.Claims) == 0 {
		return nil, errors.New("the certificate makes no claim")
	}
	c := &checker{model: m, route: file.Route}
	for i, claim := range file.Claims {
		method, err := c.check(ctx, claim)
		if err != nil {
			return nil, fmt.Errorf("claim %d (%.20q is %.20q): %w", i+1, claim.Question, claim.Verdict, err)
		}
		q, _ := proof.QuestionNamed(claim.Question)
		c.proved = append(c.proved, Claim{claim.Question, claim.Word, claim.Verdict, method, trusts(claim, q.Property)})
	}
	return c.proved, nil
}

type checker struct {
	model   *ir.Model
	route   ir.Route
	grammar *ir.Grammar      // lowered when first needed
	machine *machine.Machine // summarized when first needed
	proved  []Claim
}

func (c *checker) check(ctx context.Context, claim proof.Claim) (method string, err error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	q, known := proof.QuestionNamed(claim.Question)
	has := claim.Verdict == q.Has
	if !known || !has && claim.Verdict != q.Lacks {
		return "", errors.New("unknown question or verdict")
	}
	goal := proof.Goal{Property: q.Property, Word: claim.Word}
	if err := goal.Valid(c.model.Alphabet); err != nil {
		return "", err
	}
	given := []bool{claim.From != "", claim.Run != nil, claim.Example != nil, claim.Refutation != nil, claim.Intersection != nil, claim.Pumping != nil,
		claim.Scheme != nil, claim.Invariant != nil}
	if first := slices.Index(given, true); first < 0 || slices.Contains(given[first+1:], true) {
		return "", errors.New("expected exactly one kind of evidence")
	}
	var g *ir.Grammar
	if claim.Example != nil || claim.Refutation != nil {
		if g, err = c.lower(ctx, claim.View, has); err != nil {
			return "", err
		}
	}
	if (claim.Scheme != nil || claim.Invariant != nil) && c.machine == nil {
		if c.machine, err = machine.New(ctx, c.model); err != nil {
			return "", err
		}
	}
	switch {
	case claim.From != "":
		return "follows from " + claim.From, c.follows(q, has, claim.From)
	case claim.Run != nil && q.Property == proof.Nonempty && has:
		_, err := c.model.Replay(*claim.Run)
		return "a run, replayed on the model", err
	case claim.Scheme != nil && has:
		return "a run with loops, replayed on the model", goal.CheckScheme(ctx, c.machine, claim.Scheme)
	case claim.Invariant != nil && !has:
		return "an invariant of the model's own rules", goal.CheckInvariant(ctx, c.machine, claim.Invariant)
	case claim.Intersection != nil && !has:
		return "a refutation of the automata's timeline", checkIntersection(ctx, c.model, claim.Intersection, goal)
	case claim.Pumping != nil && has:
		return "a run with loops that can be repeated", checkPumping(ctx, c.model, claim.Pumping, goal)
	case claim.Example != nil && has && q.Property == proof.Nonempty:
		return "the counts of a derivation", claim.Example.Check(ctx, g, goal)
	case claim.Example != nil && has:
		return "a derivation and pumps that cancel", claim.Example.Check(ctx, g, goal)
	case claim.Refutation != nil && !has:
		return describe(claim.Refutation), claim.Refutation.Check(ctx, g, goal)
	}
	return "", errors.New("this kind of evidence cannot show this verdict")
}

// lower returns a grammar whose language is the model's or, with a view, one that errs only
// on the safe side: smaller for a claim that it has a property, and larger for one that it lacks it.
func (c *checker) lower(ctx context.Context, view *ir.View, has bool) (g *ir.Grammar, err error) {
	switch {
	case view == nil && c.route == ir.Automatic: // its choice may change between releases
		return nil, errors.New("the certificate names no route")
	case view == nil && c.grammar == nil:
		c.grammar, err = ir.Lower(ctx, c.model, c.route)
		return c.grammar, err
	case view == nil:
		return c.grammar, nil
	case has && len(view.Tracked) < len(c.model.BoundedCounters()): // Lower refuses other counters and repeats
		return nil, errors.New("an example must track every counter")
	case !has && len(view.Modes) > 0:
		return nil, errors.New("a refutation must allow all modes")
	}
	g, _, err = view.Lower(ctx, c.model)
	return g, err
}

// follows checks that an earlier claim implies a verdict.
func (c *checker) follows(q proof.Question, has bool, from string) error {
	earlier, _ := proof.QuestionNamed(from)
	for _, claim := range c.proved {
		if claim.Question == from && claim.Verdict == earlier.Verdict(has) &&
			(has && proof.Implies(earlier.Property, q.Property, c.model.Alphabet) ||
				!has && proof.Implies(q.Property, earlier.Property, c.model.Alphabet)) {
			return nil
		}
	}
	return fmt.Errorf("no earlier claim on %.20q implies it", from)
}

func describe(r *proof.Refutation) string {
	text := fmt.Sprintf("a refutation in %d steps", len(r.Steps))
	if len(r.Steps) == 1 {
		text = "a refutation in 1 step"
	}
	if slices.ContainsFunc(r.Steps, func(s proof.Step) bool {
		return s.Rule == proof.Count || s.Rule == proof.Unsat || s.Rule == proof.Relaxed || s.Rule == proof.Full
	}) {
		text += ", with a clausal proof"
	}
	return text
}
