// Package catra reads Catra's .par files, as intersections of Parikh automata.
package catra

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/formula"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// lastChar is the largest of Catra's characters, which are UTF-16 units.
const lastChar = 0xFFFF

// reader reads Catra's .par format. Which counters are free shows only at
// the end, so until then effects are lists of updates to numbered names.
type reader struct {
	*build.Builder
	sc          scan.Scanner
	names       build.Names[ir.Counter]
	info        []counterInfo // by the numbers of names
	declared    []ir.Counter
	constraints []scan.Scanner // where each starts
	updates     []num.Term[ir.Counter]
	transitions int        // so far, counting those with an empty label
	inits       []ir.State // of the current automaton
	moves       []move     // of the current automaton
	uses        []use      // of the current automaton
	subtracts   bool       // an update so far is negative
}

// Read reads the model in the builder's text.
func Read(b *build.Builder) {
	if b.Labels.Closed {
		b.Warn(source.Nowhere, "the given alphabet is ignored: Catra's is the characters 0 to 65535")
		b.Labels = build.Labels{}
	}
	b.Labels.Class(charset.Span(0, lastChar))
	b.Model.Kind = ir.KindIntersection
	b.Model.Rules = make([]ir.Rule, 0, min(strings.Count(b.Text, "->"), 1<<16))
	c := &reader{Builder: b, sc: scan.New(b.Source, scan.Style{SlashComments: true})}
	for more := true; more; more = c.sc.Tok.Kind != scan.EndOfFile {
		c.readItem()
		c.sc.Expect(';')
	}
	var groups build.Names[int32]
	for _, g := range b.Model.Groups {
		groups.Fresh(g.Name)
	}
	for i, name := range groups.Finish() {
		b.Model.Groups[i].Name = name
	}
	c.readConstraints(c.settleCounters())
}

func (c *reader) readItem() {
	first := len(c.Model.Automata)
	switch t := c.sc.Name("counter, constraint, automaton or synchronised"); {
	case t.Is("counter"):
		c.sc.Keyword("int")
		for more := true; more; more = c.sc.Skip(',') {
			c.declare()
		}
	case t.Is("constraint"):
		c.constraints = append(c.constraints, c.sc)
		c.Grow(t.At, len(c.constraints), "constraints")
		for c.sc.Tok.Kind != ';' && c.sc.Tok.Kind != scan.EndOfFile {
			c.sc.Next()
		}
	case t.Is("automaton"):
		c.readAutomaton()
		c.Model.Groups = append(c.Model.Groups, ir.Group{Name: c.Model.Automata[first].Name, First: first, End: first + 1})
	case t.Is("synchronised") || t.Is("synchronized"):
		for c.sc.Expect('{'); !c.sc.Skip('}'); c.sc.Expect(';') {
			c.sc.Keyword("automaton")
			c.readAutomaton()
		}
		if members := c.Model.Automata[first:]; len(members) > 0 {
			c.Model.Groups = append(c.Model.Groups, ir.Group{Name: groupName(members), First: first, End: len(c.Model.Automata)})
		}
	default:
		c.Fail(t.At, "unknown keyword %s%s", source.Show(t.Text), source.Suggest(t.Text, []string{"counter", "constraint", "automaton", "synchronised"}))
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

func (c *reader) readCounter() (ir.Counter, scan.Token) {
	t := c.sc.Name("the name of a counter")
	id := c.names.Of(t.Text)
	if int(id) == len(c.info) {
		c.info = append(c.info, counterInfo{})
		c.Grow(t.At, len(c.info), "counters")
	}
	return id, t
}

func (c *reader) declare() {
	id, t := c.readCounter()
	if t.IsNumber() {
		c.Fail(t.At, "a number cannot be the name of a counter")
	}
	if c.info[id].declared {
		c.Fail(t.At, "the counter %s is declared twice", source.Show(t.Text))
	}
	c.info[id].declared, c.declared = true, append(c.declared, id)
}

func (c *reader) readAutomaton() {
	name := c.sc.Name("the name of the automaton")
	c.Grow(name.At, len(c.Model.Automata)+1, "automata")
	c.Automaton.Name = name.Text
	c.inits, c.moves, c.uses = c.inits[:0], c.moves[:0], c.uses[:0]
	for c.sc.Expect('{'); !c.sc.Skip('}'); c.sc.Expect(';') {
		switch t := c.sc.Name(`init, accepting, a transition or "}"`); {
		case c.sc.Skip(scan.Arrow):
			c.readTransition(&t)
		case t.Is("init"):
			if len(c.inits) > 0 {
				c.Warn(t.At, "a second init; as in Catra, the last one counts")
			}
			c.Automaton.Start = c.readState()
			c.inits = append(c.inits, c.Automaton.Start)
			c.Grow(t.At, len(c.inits), "init lines")
		case t.Is("accepting"):
			for more := true; more; more = c.sc.Skip(',') {
				c.Automaton.Final = append(c.Automaton.Final, c.readState())
			}
		default:
			c.Fail(t.At, `expected init, accepting or a state before "->", found %s%s`, source.Show(t.Text), source.Suggest(t.Text, []string{"init", "accepting"}))
		}
	}
	if len(c.inits) == 0 {
		c.Fail(name.At, "the automaton %s has no init state", source.Show(name.Text))
	}
	if c.Automaton.Final == nil {
		c.Warn(name.At, "the automaton %s has no accepting state, so the language is empty", source.Show(name.Text))
	}
	c.claimCounters()
	c.EndAutomaton()
}

func (c *reader) readState() ir.State {
	t := c.sc.Name("the name of a state")
	return c.State(&t)
}

func (c *reader) readTransition(from *scan.Token) {
	r := ir.Rule{From: c.State(from), To: c.readState(), Line: int(from.Line)}
	c.sc.Expect('[')
	lo, hi := rune(0), rune(lastChar)
	if c.sc.Tok.Is("any") {
		c.sc.Next()
	} else if lo = c.readChar(); c.sc.Skip(',') {
		hi = c.readChar()
	} else {
		hi = lo
	}
	c.sc.Expect(']')
	c.updates = c.updates[:0]
	c.transitions++
	c.Grow(from.At, c.transitions, "transitions")
	c.moves = append(c.moves, move{r.From, r.To})
	if c.sc.Skip('{') {
		for more := c.sc.Tok.Kind != '}'; more; more = c.sc.Skip(',') {
			c.readUpdate()
		}
		c.sc.Expect('}')
	}
	if lo > hi {
		c.Warn(from.At, "this range runs backwards, so the transition is never taken")
		return
	}
	r.Word, r.Effect = []ir.Letter{c.Labels.Class(charset.Span(lo, hi))}, c.updates
	c.AddRule(from.At, r)
}

func (c *reader) readChar() rune {
	if c.sc.Skip('#') {
		t := c.sc.Name(`a letter after "#"`)
		if len(t.Text) != 1 {
			c.Fail(t.At, `expected one ASCII letter after "#"`)
		}
		return rune(t.Text[0])
	}
	at := c.sc.Tok.At
	n := c.sc.Natural()
	wrapped := n.Mod(num.Of(lastChar + 1))
	if !wrapped.Equal(n) {
		c.Warn(at, "characters end at 65535; as in Catra, this one wraps around to %s", wrapped)
	}
	r, _ := wrapped.Int64()
	return rune(r)
}

func (c *reader) readUpdate() {
	id, t := c.readCounter()
	minus := c.sc.Tok.Kind == '-'
	if !c.sc.Skip('+') && !c.sc.Skip('-') {
		c.sc.Expected(`"+=" or "-="`)
	}
	c.sc.Expect('=')
	n := c.sc.Integer()
	if minus {
		n = n.Neg()
	}
	if n.Sign() < 0 && !c.subtracts {
		c.subtracts = true
		c.Warn(t.At, "counters may end below 0 here; Catra's default back end forbids that, and its other two do not")
	}
	info := &c.info[id]
	if info.transition == c.transitions {
		c.Warn(t.At, "a second update of %s on one transition; as in Catra, the last one counts", source.Show(t.Text))
		c.updates[info.slot].Coef = n
		return
	}
	info.transition, info.slot = c.transitions, len(c.updates)
	c.uses = append(c.uses, use{counter: id, move: len(c.moves) - 1, at: t.At})
	c.updates = append(c.updates, num.Term[ir.Counter]{At: id, Coef: n})
}

func (c *reader) readConstraints(meaning []num.Vec[ir.Variable]) {
	f := formula.Parser{
		Scanner: &c.sc, Dialect: formula.Catra, Accept: c.Model.Accept, Known: c.declaredNames(), Unknown: "a declared counter",
		Resolve: func(name string) num.Vec[ir.Variable] {
			if id, ok := c.names.Find(name); ok {
				return meaning[id]
			}
			return nil
		},
	}
	var all []*ir.Formula
	for _, c.sc = range c.constraints {
		all = append(all, f.Formula())
		c.sc.Expect(';')
	}
	c.Model.Accept.Formulas = []*ir.Formula{f.Join(ir.And, all...)}
}
