package explain

import (
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// condition is what acceptance and --where need. It holds if all its demands do, and a branch of each choice.
type condition struct {
	demands []claim
	choices [][]condition
}

// condition returns what follows from the model's acceptance condition for the counters that have names.
func (v *vocabulary) condition() (c condition) {
	accept := v.model.Accept
	if accept == nil {
		accept = &ir.Acceptance{Sets: []ir.LinearSet{{}}}
	}
	branches := v.branches(accept.Formulas, true)
	for _, set := range accept.Sets {
		periods := make([][]num.Int, len(v.names)) // by counter
		for _, period := range set.Periods {
			for _, t := range period {
				periods[t.At] = append(periods[t.At], t.Coef.Neg())
			}
		}
		var member condition
		for x := range ir.Counter(len(v.names)) {
			if v.names[x] != "" {
				member.project(claim{form: num.Unit(x, num.One), value: set.Base.Get(x)}, periods[x])
			}
		}
		branches = append(branches, member)
	}
	c.choose(branches)
	return c
}

// branches returns, for each formula, the condition that it has a truth value.
func (v *vocabulary) branches(formulas []*ir.Formula, value bool) []condition {
	branches := make([]condition, len(formulas))
	for i, f := range formulas {
		v.require(&branches[i], f, value)
	}
	return branches
}

// require adds to c that f has a truth value.
func (v *vocabulary) require(c *condition, f *ir.Formula, value bool) {
	switch {
	case f.Op == ir.Not:
		v.require(c, f.Args[0], !value)
	case f.Op != ir.And && f.Op != ir.Or:
		v.requireAtom(c, f, value)
	case (f.Op == ir.And) == value:
		for _, arg := range f.Args {
			v.require(c, arg, value)
		}
	default:
		c.choose(v.branches(f.Args, value))
	}
}

func (v *vocabulary) requireAtom(c *condition, f *ir.Formula, value bool) {
	atom := claim{value: f.Term.Const.Neg(), modulus: f.Modulus}
	var quantified []num.Int
	for _, t := range f.Term.Terms {
		switch {
		case int(t.At) >= len(v.names):
			quantified = append(quantified, t.Coef)
		case v.names[t.At] == "":
			return
		default:
			atom.form = append(atom.form, num.Term[ir.Counter]{At: v.first[t.At], Coef: t.Coef})
		}
	}
	switch atom.form = num.Collect(atom.form); {
	case f.Op == ir.Equal && value:
		atom.relation = equal
	case f.Op == ir.Equal:
		atom.relation = unequal
	case f.Op == ir.Divisible && value:
		atom.relation = congruent
	case f.Op == ir.Divisible:
		atom.relation = incongruent
	case value:
		atom.relation = atMost
	default:
		atom = atLeast(atom.form, atom.value.Add(num.One))
		for i, coef := range quantified {
			quantified[i] = coef.Neg()
		}
	}
	c.project(atom, quantified)
}

// project adds what follows from an atom whose form has further terms: natural numbers with these coefficients.
func (c *condition) project(atom claim, quantified []num.Int) {
	if quantified == nil {
		c.add(atom)
		return
	}
	has := func(sign int) bool {
		return slices.ContainsFunc(quantified, func(coef num.Int) bool { return coef.Sign() == sign })
	}
	if atom.relation == equal || atom.relation == congruent {
		modulus := atom.modulus
		for _, coef := range quantified {
			modulus = num.GCD(modulus, coef)
		}
		c.add(claim{atom.form, congruent, atom.value, modulus})
	}
	if (atom.relation == equal || atom.relation == atMost) && !has(-1) {
		c.add(claim{form: atom.form, relation: atMost, value: atom.value})
	}
	if atom.relation == equal && !has(1) {
		c.add(atLeast(atom.form, atom.value))
	}
}

func (c *condition) add(atom claim) {
	if len(atom.form) == 0 || atom.modulus.Equal(num.One) {
		if !atom.holdsAt(num.Int{}) {
			c.choose(nil)
		}
		return
	}
	if atom.relation == incongruent && atom.modulus.Equal(num.Of(2)) {
		atom.relation, atom.value = congruent, atom.value.Add(num.One)
	}
	c.demands = append(c.demands, atom)
	if atom.relation == unequal { // only its halves can be summed with other demands
		below, above := atom.halves()
		c.choose([]condition{{demands: []claim{below}}, {demands: []claim{above}}})
	}
}

// choose adds that one of the branches holds.
func (c *condition) choose(branches []condition) {
	switch {
	case len(branches) == 1:
		c.demands, c.choices = append(c.demands, branches[0].demands...), append(c.choices, branches[0].choices...)
	case !slices.ContainsFunc(branches, func(b condition) bool { return len(b.demands)+len(b.choices) == 0 }):
		c.choices = append(c.choices, branches)
	}
}
