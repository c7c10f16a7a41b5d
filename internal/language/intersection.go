package language

import (
	"context"
	"slices"
	"strconv"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// intersectionHas reports whether some word of the intersection m fits p.
func intersectionHas(ctx context.Context, m *ir.Model, p pattern) (bool, error) {
	restricted, err := restrictIntersection(ctx, m, p)
	if restricted == nil {
		return false, err
	}
	f, err := search.Settle(ctx, restricted, search.About(proof.Nonempty))
	return err == nil && f.Has, err
}

// intersectionRun returns a run of the intersection m on word, or nil.
func intersectionRun(ctx context.Context, m *ir.Model, word []ir.Letter) (*ir.Run, error) {
	restricted, err := restrictIntersection(ctx, m, pattern{prefix: word})
	if restricted == nil {
		return nil, err
	}
	run, err := someRun(ctx, restricted)
	if run == nil {
		return nil, err
	}
	original := slices.Repeat([]ir.RuleID{-1}, len(restricted.Rules))
	for i, group := range m.Groups {
		for j, a := range m.Automata[group.First:group.End] {
			first := restricted.Automata[restricted.Groups[i].First+1+j].First
			for id := a.First; id < a.End; id++ {
				original[first+id-a.First] = id
			}
		}
	}
	own := &ir.Run{Bound: run.Bound}
	for _, id := range run.Rules {
		if original[id] >= 0 {
			own.Rules = append(own.Rules, original[id])
		}
	}
	return own, nil
}

// restrictIntersection returns an intersection with the words of m that fit p, or nil if it is plain that none does.
//
// Each group gets one more automaton. It guesses where in the prefix the group's
// word starts, and reads on from there. The acceptance condition makes each guess
// equal to the number of the prefix's letters that the groups before have read.
func restrictIntersection(ctx context.Context, m *ir.Model, p pattern) (*ir.Model, error) {
	meter := work.NewMeter(ctx)
	if err := meter.Grow(2*len(p.prefix)*len(m.Groups), "transitions"); err != nil {
		return nil, err
	}
	cuts, err := possibleCuts(meter, m, p)
	if err != nil || !cuts[len(m.Groups)][len(p.prefix)] {
		return nil, err
	}
	r := &ir.Model{Kind: m.Kind, Alphabet: m.Alphabet, Counters: slices.Clone(m.Counters)}
	counter := func() ir.Counter {
		r.Counters = append(r.Counters, "pattern "+strconv.Itoa(len(r.Counters)))
		return ir.Counter(len(r.Counters) - 1)
	}
	var conditions []*ir.Formula
	var inPrefix, beyond num.Vec[ir.Variable] // letters read by the groups so far
	for i, group := range m.Groups {
		first := len(r.Automata)
		t := tracker{pattern: p, starts: cuts[i], begins: counter(), inPrefix: counter(), beyond: counter()}
		t.addTo(r, i == 0) // first in its group, where it keeps every partial product small
		for _, a := range m.Automata[group.First:group.End] {
			addAutomaton(r, a, m.Rules[a.First:a.End])
		}
		r.Groups = append(r.Groups, ir.Group{Name: group.Name, First: first, End: len(r.Automata)})
		if i > 0 && len(p.prefix) > 0 {
			conditions = append(conditions, &ir.Formula{Op: ir.Or, Args: []*ir.Formula{
				compare(ir.Equal, variable(t.inPrefix).Add(variable(t.beyond)), 0),
				compare(ir.Equal, num.Combine(num.One, variable(t.begins), num.Of(-1), inPrefix), 0),
			}})
		}
		inPrefix, beyond = inPrefix.Add(variable(t.inPrefix)), beyond.Add(variable(t.beyond))
	}
	conditions = append(conditions, compare(ir.Equal, inPrefix, len(p.prefix)), compare(ir.AtMost, beyond.Scale(num.Of(-1)), -p.least))
	if p.most != endless {
		conditions = append(conditions, compare(ir.AtMost, beyond, p.most))
	}
	accept, bound := acceptanceOf(m, len(r.Counters))
	r.Accept = &ir.Acceptance{Formulas: []*ir.Formula{{Op: ir.And, Args: append(conditions, accept)}}, Bound: bound}
	return r, nil
}

func addAutomaton(m *ir.Model, a ir.Automaton, rules []ir.Rule) {
	a.First, m.Rules = ir.RuleID(len(m.Rules)), append(m.Rules, rules...)
	a.End = ir.RuleID(len(m.Rules))
	m.Automata = append(m.Automata, a)
}

// tracker is the automaton that holds one group's word against a pattern.
type tracker struct {
	pattern
	starts   []bool     // the positions at which the word may start
	begins   ir.Counter // the position in the prefix at which the word starts, or the prefix's length
	inPrefix ir.Counter // its letters in the prefix
	beyond   ir.Counter // its letters after the prefix
}

// addTo adds the automaton to m. State i is position i of the prefix. That of
// the first group starts at 0, and the others in an extra state.
func (t tracker) addTo(m *ir.Model, first bool) {
	end := ir.State(len(t.prefix))
	a := ir.Automaton{Name: "pattern " + strconv.Itoa(len(m.Automata))}
	if !first && end > 0 {
		a.Start = end + 1
	}
	for q := range max(end, a.Start) + 1 {
		a.States, a.Final = append(a.States, strconv.Itoa(int(q))), append(a.Final, q)
	}
	var rules []ir.Rule
	add := func(rule ir.Rule) {
		if rules = append(rules, rule); a.Start > 0 && t.starts[rule.From] {
			rule.From, rule.Effect = a.Start, rule.Effect.Add(num.Unit(t.begins, num.Of(rule.From)))
			rules = append(rules, rule)
		}
	}
	for q := range end {
		add(ir.Rule{From: q, To: q + 1, Word: t.prefix[q : q+1], Effect: num.Unit(t.inPrefix, num.One)})
	}
	if t.most != 0 && len(m.Alphabet) > 0 {
		all := make([]ir.Letter, len(m.Alphabet))
		for i := range all {
			all[i] = ir.Letter(i)
		}
		add(ir.Rule{From: end, To: end, OneOf: all, Effect: num.Unit(t.beyond, num.One)})
	}
	addAutomaton(m, a, rules)
}

func variable(k ir.Counter) num.Vec[ir.Variable] { return num.Unit(ir.Variable(k), num.One) }

// compare returns terms = n or terms ≤ n.
func compare(op ir.Connective, terms num.Vec[ir.Variable], n int) *ir.Formula {
	return &ir.Formula{Op: op, Term: ir.Linear{Terms: terms, Const: num.Of(-n)}}
}

// acceptanceOf returns the acceptance condition of m as one formula, for a model with more counters.
func acceptanceOf(m *ir.Model, counters int) (*ir.Formula, []string) {
	accept := m.Accept
	if accept == nil {
		accept = &ir.Acceptance{Sets: []ir.LinearSet{{}}}
	}
	var shift func(*ir.Formula) *ir.Formula
	shift = func(f *ir.Formula) *ir.Formula {
		out := &ir.Formula{Op: f.Op, Term: ir.Linear{Terms: slices.Clone(f.Term.Terms), Const: f.Term.Const}, Modulus: f.Modulus}
		for i, t := range out.Term.Terms {
			if int(t.At) >= len(m.Counters) {
				out.Term.Terms[i].At += ir.Variable(counters - len(m.Counters))
			}
		}
		for _, arg := range f.Args {
			out.Args = append(out.Args, shift(arg))
		}
		return out
	}
	either, bound := shift(&ir.Formula{Op: ir.Or, Args: accept.Formulas}), slices.Clone(accept.Bound)
	for _, set := range accept.Sets {
		all := &ir.Formula{Op: ir.And}
		for k := range ir.Counter(len(m.Counters)) {
			all.Args = append(all.Args, &ir.Formula{Op: ir.Equal, Term: ir.Linear{Terms: variable(k), Const: set.Base.Get(k).Neg()}})
		}
		for _, period := range set.Periods {
			for _, t := range period {
				terms := &all.Args[t.At].Term.Terms
				*terms = append(*terms, num.Term[ir.Variable]{At: ir.Variable(counters + len(bound)), Coef: t.Coef.Neg()})
			}
			bound = append(bound, "period "+strconv.Itoa(len(bound)))
		}
		either.Args = append(either.Args, all)
	}
	if len(either.Args) == 1 {
		return either.Args[0], bound
	}
	return either, bound
}
