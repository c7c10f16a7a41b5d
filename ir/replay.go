package ir

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/num"
)

// Run is a run of a machine, or a leftmost derivation of a grammar.
type Run struct {
	// Rules lists the rules as they fire. In an intersection, those of
	// different automata may come in any order.
	Rules []RuleID `json:"rules"`
	Word  []Letter `json:"word"`
	// Bound has a value for each entry of Acceptance.Bound, and then a
	// multiplicity for each period of each linear set. Missing entries are 0.
	Bound []Int `json:"bound,omitempty"`
}

// Replay checks that run is an accepting run of m on its word, and returns the
// counters' last values. It follows the definition and involves no lowering.
// The run may come from anywhere.
func (m *Model) Replay(run Run) (last []Int, err error) {
	rules := len(m.Rules)
	if m.Kind.IsGrammar() {
		rules = len(m.Productions)
	}
	for i, id := range run.Rules {
		if id < 0 || int(id) >= rules {
			return nil, fmt.Errorf("step %d: there is no rule %d", i+1, id)
		}
	}
	r := replay{m: m, word: run.Word, values: make([]Int, len(m.Counters))}
	r.last, r.reversals = make([]OpKind, len(m.Counters)), make([]int, len(m.Counters))
	switch {
	case m.Kind.IsGrammar():
		err = r.derive(run.Rules)
	case m.Kind == KindIntersection:
		err = r.intersect(run.Rules)
	default:
		err = r.follow(m.Automata[0], run.Rules)
	}
	switch {
	case err != nil:
		return nil, err
	case len(r.word) > 0:
		return nil, errors.New("the run ends before its word does")
	case len(r.stack) > 0:
		return nil, errors.New("the stack is not empty at the end")
	}
	if err := m.accepts(r.values, run.Bound); err != nil {
		return nil, err
	}
	return r.values, nil
}

// replay is a configuration.
type replay struct {
	m         *Model
	word      []Letter // still to be read
	stack     []StackSymbol
	values    []Int
	last      []OpKind // each counter's last update; Inc before the first
	reversals []int
}

func (r *replay) follow(a Automaton, rules []RuleID) error {
	at := a.Start
	for i, id := range rules {
		rule := &r.m.Rules[id]
		if rule.From != at {
			return fmt.Errorf("step %d: the rule does not start in state %q", i+1, a.States[at])
		}
		if !r.read(rule) {
			return fmt.Errorf("step %d: the rule does not read the word's next letters", i+1)
		}
		for _, op := range rule.Ops {
			if err := r.do(op); err != nil {
				return fmt.Errorf("step %d: %w", i+1, err)
			}
		}
		rule.Effect.AddTo(r.values, num.One)
		at = rule.To
	}
	if !slices.Contains(a.Final, at) {
		return fmt.Errorf("the run ends in state %q, which is not final", a.States[at])
	}
	return nil
}

func (r *replay) read(rule *Rule) bool {
	if len(rule.OneOf) == 0 {
		return !slices.ContainsFunc(rule.Word, func(a Letter) bool { return !r.skip(a) })
	}
	if len(r.word) == 0 {
		return false
	}
	_, ok := slices.BinarySearch(rule.OneOf, r.word[0])
	return ok && r.skip(r.word[0])
}

// skip reads a letter if it comes next.
func (r *replay) skip(a Letter) bool {
	ok := len(r.word) > 0 && r.word[0] == a
	if ok {
		r.word = r.word[1:]
	}
	return ok
}

func (r *replay) do(op Op) error {
	c := op.Counter
	switch op.Kind {
	case Push:
		r.stack = append(r.stack, op.Symbol)
	case Pop:
		top := len(r.stack) - 1
		if top < 0 || r.stack[top] != op.Symbol {
			return fmt.Errorf("%q is not on top of the stack", r.m.Stack[op.Symbol])
		}
		r.stack = r.stack[:top]
	case Zero:
		if !r.values[c].IsZero() {
			return fmt.Errorf("counter %q is not 0", r.m.Counters[c])
		}
	case NonZero, Dec:
		if r.values[c].IsZero() {
			return fmt.Errorf("counter %q is 0", r.m.Counters[c])
		}
	}
	if op.Kind != Inc && op.Kind != Dec {
		return nil
	}
	if op.Kind == Inc {
		r.values[c] = r.values[c].Add(num.One)
	} else {
		r.values[c] = r.values[c].Sub(num.One)
	}
	if r.last[c] != op.Kind {
		r.last[c] = op.Kind
		if r.reversals[c]++; r.reversals[c] > r.m.Reversals {
			return fmt.Errorf("counter %q reverses more than %d times", r.m.Counters[c], r.m.Reversals)
		}
	}
	return nil
}

func (r *replay) intersect(rules []RuleID) error {
	automata := r.m.Automata
	own := make([][]RuleID, len(automata))
	for _, id := range rules {
		i, _ := slices.BinarySearchFunc(automata, id+1, func(a Automaton, end RuleID) int { return cmp.Compare(a.End, end) })
		own[i] = append(own[i], id)
	}
	for _, group := range r.m.Groups {
		word := r.word
		for i := group.First; i < group.End; i++ {
			if len(own[i]) != len(own[group.First]) {
				return fmt.Errorf("the automata of group %q read words of different lengths", group.Name)
			}
			r.word = word
			if err := r.follow(automata[i], own[i]); err != nil {
				return fmt.Errorf("automaton %q: %w", automata[i].Name, err)
			}
		}
	}
	return nil
}

func (r *replay) derive(rules []RuleID) error {
	pending := [][]Symbol{{r.m.Start.Symbol()}} // what is left of each open body
	for step := 0; ; {
		for len(pending) > 0 && len(pending[len(pending)-1]) == 0 {
			pending = pending[:len(pending)-1]
		}
		if len(pending) == 0 {
			if step < len(rules) {
				return fmt.Errorf("step %d: no nonterminal is left", step+1)
			}
			return nil
		}
		body := &pending[len(pending)-1]
		s := (*body)[0]
		*body = (*body)[1:]
		if s.IsLetter() {
			if !r.skip(s.Letter()) {
				return fmt.Errorf("step %d: the derivation does not give the word's next letter", step)
			}
			continue
		}
		if step == len(rules) || r.m.Productions[rules[step]].Head != s.Nonterminal() {
			return fmt.Errorf("step %d: a production of %q must come next", step+1, r.m.Nonterminals[s])
		}
		p := r.m.Productions[rules[step]]
		p.Effect.AddTo(r.values, num.One)
		pending, step = append(pending, p.Body), step+1
	}
}

// accepts checks the counters' last values, given Run.Bound.
func (m *Model) accepts(values, bound []Int) error {
	a := m.Accept
	if a == nil {
		if c := slices.IndexFunc(values, func(n Int) bool { return !n.IsZero() }); c >= 0 {
			return fmt.Errorf("counter %q ends at %v, not at 0", m.Counters[c], values[c])
		}
		a = &Acceptance{Formulas: []*Formula{{Op: And}}}
	}
	if len(bound) > a.unknowns() || slices.ContainsFunc(bound, func(n Int) bool { return n.Sign() < 0 }) {
		return fmt.Errorf("the acceptance condition takes %d natural numbers", a.unknowns())
	}
	all := slices.Concat(values, bound, make([]Int, a.unknowns()-len(bound)))
	if slices.ContainsFunc(a.Formulas, func(f *Formula) bool { return f.holds(all) }) {
		return nil
	}
	times, want := all[len(values)+len(a.Bound):], num.Sparse[Counter](values)
	for _, set := range a.Sets {
		sum := slices.Clone(set.Base)
		for i, period := range set.Periods {
			sum = append(sum, period.Scale(times[i])...)
		}
		if want.Equal(num.Collect(sum)) {
			return nil
		}
		times = times[len(set.Periods):]
	}
	return errors.New("the counters' last values do not satisfy the acceptance condition")
}

// unknowns returns the full length of Run.Bound.
func (a *Acceptance) unknowns() int {
	n := len(a.Bound)
	for _, set := range a.Sets {
		n += len(set.Periods)
	}
	return n
}

// holds evaluates f, given the value of each Variable.
func (f *Formula) holds(values []Int) bool {
	switch f.Op {
	case And:
		return !slices.ContainsFunc(f.Args, func(arg *Formula) bool { return !arg.holds(values) })
	case Or:
		return slices.ContainsFunc(f.Args, func(arg *Formula) bool { return arg.holds(values) })
	case Not:
		return !f.Args[0].holds(values)
	}
	return f.atomHolds(f.Term.Terms.Dot(values).Add(f.Term.Const))
}

// atomHolds evaluates an atom, given the value of its term.
func (f *Formula) atomHolds(value Int) bool {
	switch f.Op {
	case Equal:
		return value.IsZero()
	case AtMost:
		return value.Sign() <= 0
	}
	return value.Mod(f.Modulus).IsZero()
}
