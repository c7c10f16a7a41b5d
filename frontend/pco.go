package frontend

import (
	"slices"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/ir"
)

// silentAction is the action of a .pco file that is no letter.
const silentAction = "z"

// pcoReader reads Hague and Lin's .pco format. Guards depend on which counters are
// ever updated and effects on the constraint, so rules are built after all is read.
type pcoReader struct {
	*builder
	sc      scanner
	rules   []*pcoRule // pointers, because growing a list of the rules themselves triples the memory
	actions names[int32]
	guards  int // parts of guards so far
	pushes  slab[ir.StackSymbol]
}

type pcoRule struct {
	at, line int
	from, to ir.State
	action   int32
	word     []ir.Letter
	pop      ir.StackSymbol
	push     []ir.StackSymbol // top first
	guard    *guard           // nil if there is none
	inc, dec []ir.Counter     // sorted sets
}

func readPCO(b *builder) {
	p := &pcoReader{builder: b, sc: newScanner(b.source, PCO)}
	b.model.Kind = ir.KindPRBCA
	p.section("pds", func() {
		for p.sc.tok.kind != '}' {
			p.readRule()
		}
	})
	p.section("inits", func() {
		at := p.sc.tok.at
		b.automaton.Start = b.states.fresh("start")
		to := p.readState()
		b.addRule(at, ir.Rule{From: b.automaton.Start, To: to, Ops: []ir.Op{{Kind: ir.Push, Symbol: p.readSymbol()}}})
	})
	p.section("final", func() {
		if t := p.sc.tok; t.kind == nameToken && !b.states.has(t.text) {
			b.warn(t.at, "the state %s is in no rule%s", show(t.text), suggest(t.text, b.states.list))
		}
		b.automaton.Final = []ir.State{p.readState()}
	})
	p.section("reversals", func() { b.model.Reversals = p.sc.reversals() })
	var tallies map[int32]ir.Counter
	p.section("constraint", func() { tallies = p.readConstraint() })
	if p.sc.tok.kind != endOfFile {
		p.sc.expected("the end of the file")
	}
	b.model.Rules = slices.Grow(b.model.Rules, len(p.rules))
	for i, r := range p.rules {
		p.build(r, tallies)
		p.rules[i] = nil
	}
	b.endAutomaton()
}

func (p *pcoReader) section(keyword string, read func()) {
	p.sc.keyword(keyword)
	p.sc.expect('{')
	read()
	p.sc.expect('}')
}

func (p *pcoReader) readState() ir.State {
	t := p.sc.name("a state")
	return p.state(&t)
}

func (p *pcoReader) readSymbol() ir.StackSymbol {
	t := p.sc.name("a stack symbol")
	symbol := p.stack.of(t.text)
	p.grow(t.at, int(symbol)+1, "stack symbols")
	return symbol
}

// readRule reads "p a -- x --> q b c [GUARD] +(c d) -(e);". A word processor makes one dash of two.
func (p *pcoReader) readRule() {
	r := &pcoRule{at: p.sc.tok.at, line: int(p.sc.tok.line)}
	r.from, r.pop = p.readState(), p.readSymbol()
	if !p.sc.skip('-') {
		p.sc.expected(`"--" before the action`)
	}
	p.sc.skip('-')
	action := p.sc.name("an action")
	if r.action = p.actions.of(action.text); action.text != silentAction {
		r.word = p.words.keep([]ir.Letter{p.letter(action.at, action.text)})
	}
	if p.sc.skip('-'); !p.sc.skip(arrow) {
		p.sc.expected(`"-->" after the action`)
	}
	r.to = p.readState()
	var push []ir.StackSymbol
	for p.sc.tok.kind == nameToken {
		push = append(push, p.readSymbol())
	}
	r.push = p.pushes.keep(push)
	if p.sc.skip('[') {
		r.guard = p.readGuard(false, 0)
		p.sc.expect(']')
	}
	r.inc = p.readUpdates('+')
	r.dec = p.readUpdates('-')
	p.sc.expect(';')
	p.rules = append(p.rules, r)
	p.grow(r.at, len(p.rules), "transitions")
}

func (p *pcoReader) readUpdates(sign tokenKind) []ir.Counter {
	if !p.sc.skip(sign) {
		return nil
	}
	var set []ir.Counter
	for p.sc.expect('('); !p.sc.skip(')'); p.sc.skip(',') {
		t := p.sc.name(`a counter or ")"`)
		set = append(set, p.counters.of(t.text))
		p.grow(t.at, max(len(set), len(p.counters.list)), "counters")
	}
	slices.Sort(set)
	return slices.Compact(set)
}

// readConstraint reads the formula, and returns the counter that tallies each action named in it.
func (p *pcoReader) readConstraint() map[int32]ir.Counter {
	// Quantified variables are numbered after the counters, so the tallies must exist first.
	tallies := map[int32]ir.Counter{}
	for ahead := p.sc; ahead.tok.kind != endOfFile; ahead.next() {
		if t := &ahead.tok; t.kind == nameToken && !t.isNumber() {
			for _, name := range [...]string{t.text, t.text[leadingDigits(t.text):]} { // 2x is 2*x
				action, ok := p.actions.find(name)
				if _, tallied := tallies[action]; ok && !tallied {
					tallies[action] = p.counters.fresh(name)
				}
			}
		}
	}
	p.model.Accept = &ir.Acceptance{}
	counter := units(&p.counters)
	f := formulas{
		scanner: &p.sc, accept: p.model.Accept, counters: len(p.counters.list),
		known: slices.Concat(p.actions.list, p.counters.list), unknown: "an action, a counter that some rule updates, or a quantified variable",
		resolve: func(name string) num.Vec[ir.Variable] {
			if action, ok := p.actions.find(name); ok {
				return num.Unit(ir.Variable(tallies[action]), num.One)
			}
			return counter(name)
		},
	}
	p.model.Accept.Formulas = []*ir.Formula{f.formula()}
	return tallies
}

// build adds one rule for each way to pass the guard of r, or a network of tests if the ways are many.
func (p *pcoReader) build(r *pcoRule, tallies map[int32]ir.Counter) {
	var updates []ir.Op
	for _, c := range r.inc {
		if _, both := slices.BinarySearch(r.dec, c); both {
			p.warn(r.at, "this rule both increments and decrements %s, so it never fires", show(p.counters.list[c]))
			return
		}
		updates = append(updates, ir.Op{Kind: ir.Inc, Counter: c})
	}
	for _, c := range r.dec {
		updates = append(updates, ir.Op{Kind: ir.Dec, Counter: c})
	}
	for _, symbol := range slices.Backward(r.push) {
		updates = append(updates, ir.Op{Kind: ir.Push, Symbol: symbol})
	}
	rule := ir.Rule{From: r.from, To: r.to, Word: r.word, Line: r.line}
	if tally, ok := tallies[r.action]; ok {
		rule.Effect = num.Unit(tally, num.One)
	}
	ways := [][]ir.Op{nil}
	if r.guard != nil {
		var few bool
		if ways, few = p.ways(r.guard); !few {
			rule.From, ways = p.states.fresh("guard"), [][]ir.Op{nil}
			p.network(r.at, r.guard, r.from, rule.From)
		}
	}
	for _, tests := range ways {
		rule.Ops = slices.Concat([]ir.Op{{Kind: ir.Pop, Symbol: r.pop}}, tests, updates)
		p.addRule(r.at, rule)
	}
}
