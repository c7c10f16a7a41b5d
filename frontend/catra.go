package frontend

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/ir"
)

// lastCatraChar is the largest of Catra's characters, which are UTF-16 units.
const lastCatraChar = 0xFFFF

// catraReader reads Catra's .par format. Which counters are free shows only at
// the end, so until then effects are lists of updates to numbered names.
type catraReader struct {
	*builder
	sc          scanner
	names       names[ir.Counter]
	info        []catraCounter // by the numbers of names
	declared    []ir.Counter
	constraints []scanner // where each starts
	updates     []num.Term[ir.Counter]
	transitions int  // so far, counting those with an empty label
	subtracts   bool // an update so far is negative
}

type catraCounter struct {
	at        int // where it is first named
	declared  bool
	automaton int  // 1 + the automaton that updates it
	updated   bool // on a useful transition
	// The latest transition to update it, and the place of that update in the transition's list.
	transition, slot int
}

func readCatra(b *builder) {
	if b.labels.closed {
		b.warn(nowhere, "the given alphabet is ignored: Catra's is the characters 0 to 65535")
		b.labels = labels{}
	}
	b.labels.class(span(0, lastCatraChar))
	b.model.Kind = ir.KindIntersection
	b.model.Rules = make([]ir.Rule, 0, min(strings.Count(b.text, "->"), 1<<16))
	c := &catraReader{builder: b, sc: newScanner(b.source, Catra)}
	for more := true; more; more = c.sc.tok.kind != endOfFile {
		c.readItem()
		c.sc.expect(';')
	}
	var groups names[int32]
	for _, g := range b.model.Groups {
		groups.fresh(g.Name)
	}
	for i, name := range groups.finish() {
		b.model.Groups[i].Name = name
	}
	c.readConstraints(c.settleCounters())
}

func (c *catraReader) readItem() {
	first := len(c.model.Automata)
	switch t := c.sc.name("counter, constraint, automaton or synchronised"); {
	case t.is("counter"):
		c.sc.keyword("int")
		for more := true; more; more = c.sc.skip(',') {
			c.declare()
		}
	case t.is("constraint"):
		c.constraints = append(c.constraints, c.sc)
		c.grow(t.at, len(c.constraints), "constraints")
		for c.sc.tok.kind != ';' && c.sc.tok.kind != endOfFile {
			c.sc.next()
		}
	case t.is("automaton"):
		c.readAutomaton()
		c.model.Groups = append(c.model.Groups, ir.Group{Name: c.model.Automata[first].Name, First: first, End: first + 1})
	case t.is("synchronised") || t.is("synchronized"):
		for c.sc.expect('{'); !c.sc.skip('}'); c.sc.expect(';') {
			c.sc.keyword("automaton")
			c.readAutomaton()
		}
		if members := c.model.Automata[first:]; len(members) > 0 {
			c.model.Groups = append(c.model.Groups, ir.Group{Name: groupName(members), First: first, End: len(c.model.Automata)})
		}
	default:
		c.fail(t.at, "unknown keyword %s%s", show(t.text), suggest(t.text, []string{"counter", "constraint", "automaton", "synchronised"}))
	}
}

// groupName names a group after the string variable of its automata, "x" for x_0 and x_1, or else after the first.
func groupName(members []ir.Automaton) string {
	stem := func(a ir.Automaton) string { return strings.TrimSuffix(strings.TrimRight(a.Name, "0123456789"), "_") }
	name := stem(members[0])
	if name == "" || slices.ContainsFunc(members, func(a ir.Automaton) bool { return stem(a) != name }) {
		return members[0].Name
	}
	return name
}

func (c *catraReader) readCounter() (ir.Counter, token) {
	t := c.sc.name("the name of a counter")
	id := c.names.of(t.text)
	if int(id) == len(c.info) {
		c.info = append(c.info, catraCounter{at: t.at})
		c.grow(t.at, len(c.info), "counters")
	}
	return id, t
}

func (c *catraReader) declare() {
	id, t := c.readCounter()
	if t.isNumber() {
		c.fail(t.at, "a number cannot be the name of a counter")
	}
	if c.info[id].declared {
		c.fail(t.at, "the counter %s is declared twice", show(t.text))
	}
	c.info[id].declared, c.declared = true, append(c.declared, id)
}

func (c *catraReader) readAutomaton() {
	name := c.sc.name("the name of the automaton")
	c.grow(name.at, len(c.model.Automata)+1, "automata")
	c.automaton.Name = name.text
	hasStart := false
	for c.sc.expect('{'); !c.sc.skip('}'); c.sc.expect(';') {
		switch t := c.sc.name(`init, accepting, a transition or "}"`); {
		case c.sc.skip(arrow):
			c.readTransition(&t)
		case t.is("init"):
			if hasStart {
				c.warn(t.at, "a second init; as in Catra, the last one counts")
			}
			c.automaton.Start, hasStart = c.readState(), true
		case t.is("accepting"):
			for more := true; more; more = c.sc.skip(',') {
				c.automaton.Final = append(c.automaton.Final, c.readState())
			}
		default:
			c.fail(t.at, `expected init, accepting or a state before "->", found %s%s`, show(t.text), suggest(t.text, []string{"init", "accepting"}))
		}
	}
	if !hasStart {
		c.fail(name.at, "the automaton %s has no init state", show(name.text))
	}
	if c.automaton.Final == nil {
		c.warn(name.at, "the automaton %s has no accepting state, so the language is empty", show(name.text))
	}
	c.markUpdated()
	c.endAutomaton()
}

func (c *catraReader) readState() ir.State {
	t := c.sc.name("the name of a state")
	return c.state(&t)
}

func (c *catraReader) readTransition(source *token) {
	r := ir.Rule{From: c.state(source), To: c.readState(), Line: int(source.line)}
	c.sc.expect('[')
	lo, hi := rune(0), rune(lastCatraChar)
	if c.sc.tok.is("any") {
		c.sc.next()
	} else if lo = c.readChar(); c.sc.skip(',') {
		hi = c.readChar()
	} else {
		hi = lo
	}
	c.sc.expect(']')
	c.updates = c.updates[:0]
	c.transitions++
	if c.sc.skip('{') {
		for more := c.sc.tok.kind != '}'; more; more = c.sc.skip(',') {
			c.readUpdate()
		}
		c.sc.expect('}')
	}
	if lo > hi {
		c.warn(source.at, "this range runs backwards, so the transition is never taken")
		return
	}
	r.Word, r.Effect = []ir.Letter{c.labels.class(span(lo, hi))}, c.updates
	c.addRule(source.at, r)
}

func (c *catraReader) readChar() rune {
	if c.sc.skip('#') {
		t := c.sc.name(`a letter after "#"`)
		if len(t.text) != 1 {
			c.fail(t.at, `expected one ASCII letter after "#"`)
		}
		return rune(t.text[0])
	}
	at := c.sc.tok.at
	n := c.sc.natural()
	wrapped := n.Mod(num.Of(lastCatraChar + 1))
	if !wrapped.Equal(n) {
		c.warn(at, "characters end at 65535; as in Catra, this one wraps around to %s", wrapped)
	}
	r, _ := wrapped.Int64()
	return rune(r)
}

func (c *catraReader) readUpdate() {
	id, t := c.readCounter()
	minus := c.sc.tok.kind == '-'
	if !c.sc.skip('+') && !c.sc.skip('-') {
		c.sc.expected(`"+=" or "-="`)
	}
	c.sc.expect('=')
	n := c.sc.integer()
	if minus {
		n = n.Neg()
	}
	if n.Sign() < 0 && !c.subtracts {
		c.subtracts = true
		c.warn(t.at, "counters may end below 0 here; Catra's default back end forbids that, and its other two do not")
	}
	info, automaton := &c.info[id], len(c.model.Automata)+1
	if info.automaton != 0 && info.automaton != automaton {
		c.fail(t.at, "the counter %s is also updated by the automaton %s, and Catra allows only one",
			show(t.text), show(c.model.Automata[info.automaton-1].Name))
	}
	if info.transition == c.transitions {
		c.warn(t.at, "a second update of %s on one transition; as in Catra, the last one counts", show(t.text))
		c.updates[info.slot].Coef = n
		return
	}
	info.automaton, info.transition, info.slot = automaton, c.transitions, len(c.updates)
	c.updates = append(c.updates, num.Term[ir.Counter]{At: id, Coef: n})
}

// markUpdated marks the counters that the current automaton updates on its way from init to an accepting state.
func (c *catraReader) markUpdated() {
	rules := c.model.Rules[c.automaton.First:]
	reach := func(backwards bool, roots ...ir.State) []bool {
		return graph.Reach(graph.Group(len(c.states.list), func(add func(from, to ir.State)) {
			for i := range rules {
				if backwards {
					add(rules[i].To, rules[i].From)
				} else {
					add(rules[i].From, rules[i].To)
				}
			}
		}), roots...)
	}
	reached, accepting := reach(false, c.automaton.Start), reach(true, c.automaton.Final...)
	for i := range rules {
		for _, t := range rules[i].Effect {
			c.info[t.At].updated = c.info[t.At].updated || reached[rules[i].From] && accepting[rules[i].To]
		}
	}
}

// settleCounters makes the updated counters the model's. Every other one, x, is a free
// integer: the difference of the quantified variables "x+" and "x-". It returns the meaning of each name.
func (c *catraReader) settleCounters() []num.Vec[ir.Variable] {
	for id, info := range c.info {
		if !info.declared {
			c.fail(info.at, "%s is not a declared counter%s", show(c.names.list[id]), suggest(c.names.list[id], c.declaredNames()))
		}
	}
	meaning := make([]num.Vec[ir.Variable], len(c.info))
	for _, id := range c.declared {
		if c.info[id].updated {
			meaning[id] = num.Unit(ir.Variable(c.counters.of(c.names.list[id])), num.One)
		}
	}
	accept := &ir.Acceptance{}
	for _, id := range c.declared {
		if name := c.names.list[id]; !c.info[id].updated {
			v := ir.Variable(len(c.counters.list) + len(accept.Bound))
			meaning[id] = num.Vec[ir.Variable]{{At: v, Coef: num.One}, {At: v + 1, Coef: num.Of(-1)}}
			accept.Bound = append(accept.Bound, name+"+", name+"-")
		}
	}
	c.model.Accept = accept
	for i := range c.model.Rules {
		r := &c.model.Rules[i]
		kept := r.Effect[:0]
		for _, t := range r.Effect {
			if c.info[t.At].updated {
				kept = append(kept, num.Term[ir.Counter]{At: ir.Counter(meaning[t.At][0].At), Coef: t.Coef})
			}
		}
		if r.Effect = slices.Clip(num.Collect(kept)); len(r.Effect) == 0 {
			r.Effect = nil
		}
	}
	return meaning
}

func (c *catraReader) declaredNames() []string {
	list := make([]string, len(c.declared))
	for i, id := range c.declared {
		list[i] = c.names.list[id]
	}
	return list
}

func (c *catraReader) readConstraints(meaning []num.Vec[ir.Variable]) {
	f := formulas{
		scanner: &c.sc, accept: c.model.Accept, known: c.names.list, unknown: "a declared counter",
		resolve: func(name string) num.Vec[ir.Variable] {
			if id, ok := c.names.find(name); ok {
				return meaning[id]
			}
			return nil
		},
	}
	var all []*ir.Formula
	for _, c.sc = range c.constraints {
		all = append(all, f.formula())
		c.sc.expect(';')
	}
	c.model.Accept.Formulas = []*ir.Formula{f.join(ir.And, all...)}
}
