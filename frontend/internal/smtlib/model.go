package smtlib

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// productSteps is the effort for which a variable's expressions are multiplied out. Past it they stay
// apart, since the search finds a word of an intersection much sooner than the product is built.
const productSteps = 2000

// maxRepeatStates is the size past which a repeat that spans a whole string becomes a counter.
const maxRepeatStates = 20_000

// stringVariable becomes a group of the intersection.
type stringVariable struct {
	name     string
	at       int
	index    int
	language regular.Expr // what is asserted of it alone
	measured bool         // the acceptance condition needs its length
	counter  ir.Counter   // of its length
	tests    []test
	same     *stringVariable // an earlier variable that it is equal to, whose group it shares
}

// test is a membership in the acceptance condition. Its counter can get to 1 exactly on the words of the language that are not empty.
type test struct {
	language regular.Expr
	counter  ir.Counter
}

// writeModel turns the assertions into the model.
func (r *reader) writeModel() {
	conjuncts := conjunctsOf(nil, r.unify(r.and(r.asserted...)))
	// Bounds on lengths become states only if that leaves no counter at all.
	regularOnly := !slices.ContainsFunc(conjuncts, func(f *formula) bool { return f.about == nil })
	var rest []*formula
	for _, f := range conjuncts {
		if f.membership || regularOnly {
			f.about.language = r.t.And(f.about.language, f.language)
		} else {
			rest = append(rest, f)
		}
	}
	for _, x := range r.strings {
		rest = append(rest, r.uncount(x)...)
	}
	condition := r.and(rest...)
	r.addCounters(condition)
	m := &r.Model
	if !condition.is(false) && (rest != nil || r.numbers != nil) {
		m.Accept = &ir.Acceptance{Formulas: []*ir.Formula{r.translate(condition)}, Bound: r.numbers}
	}
	r.Labels.Class(r.universe)
	names := make([][]string, len(r.strings))
	for _, x := range r.strings {
		names[x.first().index] = append(names[x.first().index], x.name)
	}
	for i, x := range r.strings {
		if condition.is(false) {
			x.language = regular.None
		}
		if x.same == nil {
			r.addGroup(x, strings.Join(names[i], "|")) // no symbol has a bar in it
		}
	}
	if m.Kind = ir.KindIntersection; r.strings != nil {
		return
	}
	if m.Kind = ir.KindNFA; m.Accept != nil {
		m.Kind = ir.KindParikh
	}
	if r.States.Of("q0"); !condition.is(false) {
		r.Automaton.Final = []ir.State{0}
	}
	r.EndAutomaton()
}

// uncount replaces the huge repeats in a variable's language by bounds on its length, which it returns.
func (r *reader) uncount(x *stringVariable) (bounds []*formula) {
	var least, most int64
	if x.language, least, most = r.t.Uncount(x.language, maxRepeatStates); least > 0 {
		bounds = append(bounds, r.atom(ir.AtMost, minus(ir.Linear{Const: num.Of(least)}, x.length())))
	}
	if most < math.MaxInt64 {
		bounds = append(bounds, r.atom(ir.AtMost, minus(x.length(), ir.Linear{Const: num.Of(most)})))
	}
	return bounds
}

func conjunctsOf(list []*formula, f *formula) []*formula {
	if f.membership || f.op != ir.And {
		return append(list, f)
	}
	for _, arg := range f.args {
		list = conjunctsOf(list, arg)
	}
	return list
}

// addCounters adds the counters that f needs.
func (r *reader) addCounters(f *formula) {
	measure := func(x *stringVariable) {
		if !x.measured {
			x.measured, x.counter = true, r.Counters.Fresh("len("+x.name+")")
		}
	}
	for _, t := range f.sum.Terms {
		if t.At < 0 {
			measure(r.strings[^t.At])
		}
	}
	for _, arg := range f.args {
		r.addCounters(arg)
	}
	if x := f.about; f.membership && x.testOf(f.language) == nil {
		x.tests = append(x.tests, test{f.language, r.Counters.Fresh("test" + strconv.Itoa(len(x.tests)+1) + "(" + x.name + ")")})
		if r.t.Matches(f.language, nil) {
			measure(x)
		}
	}
}

func (x *stringVariable) testOf(language regular.Expr) *test {
	if i := slices.IndexFunc(x.tests, func(t test) bool { return t.language == language }); i >= 0 {
		return &x.tests[i]
	}
	return nil
}

// translate returns f over the model's counters and quantified variables.
func (r *reader) translate(f *formula) *ir.Formula {
	equals := func(c ir.Counter, n int) *ir.Formula {
		return &ir.Formula{Op: ir.Equal, Term: ir.Linear{Terms: num.Unit(ir.Variable(c), num.One), Const: num.Of(-n)}}
	}
	r.Check(source.Nowhere, r.Meter.Tick())
	if f.membership {
		passed := equals(f.about.testOf(f.language).counter, 1)
		if r.t.Matches(f.language, nil) {
			return &ir.Formula{Op: ir.Or, Args: []*ir.Formula{passed, equals(f.about.counter, 0)}}
		}
		return passed
	}
	g := &ir.Formula{Op: f.op, Term: ir.Linear{Const: f.sum.Const}}
	for _, arg := range f.args {
		g.Args = append(g.Args, r.translate(arg))
	}
	terms := slices.Clone(f.sum.Terms)
	for i, t := range terms {
		if t.At < 0 {
			terms[i].At = ir.Variable(r.strings[^t.At].counter)
		} else {
			terms[i].At += ir.Variable(len(r.Counters.List))
		}
	}
	if g.Term.Terms = num.Collect(terms); f.negated {
		return &ir.Formula{Op: ir.Not, Args: []*ir.Formula{g}}
	}
	return g
}

// addGroup adds the automata of a variable: those of its language, of which the first counts its length, and one for each test.
func (r *reader) addGroup(x *stringVariable, name string) {
	m, first := &r.Model, len(r.Model.Automata)
	for i, a := range r.t.Factors(x.language, productSteps) {
		r.AddNFA(a, 0)
		if i == 0 && x.measured {
			addEffect(m.Rules[r.Automaton.First:], x.counter, func(*ir.Rule) bool { return true })
		}
		r.EndAutomaton()
	}
	for _, t := range x.tests {
		r.AddNFA(withFreshStart(r.t.Automaton(t.language)), 0)
		addEffect(m.Rules[r.Automaton.First:], t.counter, func(rule *ir.Rule) bool { return rule.From == 0 })
		other, anyChar := r.States.Of("other"), []ir.Letter{r.Labels.Class(r.universe)}
		r.AddRule(x.at, ir.Rule{To: other, Word: anyChar})
		r.AddRule(x.at, ir.Rule{From: other, To: other, Word: anyChar})
		r.Automaton.Final = append(r.Automaton.Final, 0, other)
		r.EndAutomaton()
	}
	r.NameAutomata(first, x.name)
	m.Groups = append(m.Groups, ir.Group{Name: name, First: first, End: len(m.Automata)})
}

func addEffect(rules []ir.Rule, c ir.Counter, applies func(*ir.Rule) bool) {
	effect := num.Unit(c, num.One)
	for i := range rules {
		if applies(&rules[i]) {
			rules[i].Effect = effect
		}
	}
}

// withFreshStart returns an automaton of a's words that are not empty, in which no edge leads to the start.
func withFreshStart(a *regular.NFA) *regular.NFA {
	b := &regular.NFA{States: a.States + 1, Labels: a.Labels}
	for _, q := range a.Final {
		b.Final = append(b.Final, q+1)
	}
	for _, e := range a.Edges {
		if e.From == 0 {
			b.Edges = append(b.Edges, regular.Edge{To: e.To + 1, Label: e.Label})
		}
	}
	for _, e := range a.Edges {
		b.Edges = append(b.Edges, regular.Edge{From: e.From + 1, To: e.To + 1, Label: e.Label})
	}
	return b
}
