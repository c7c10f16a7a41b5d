// Package pco reads Hague and Lin's .pco files, as pushdown automata with
// reversal-bounded counters.
package pco

import (
	"slices"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/base/slab"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/formula"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// silentAction is the action of a .pco file that is no letter.
const silentAction = "z"

// reader reads Hague and Lin's .pco format. Guards depend on which counters are
// ever updated and effects on the constraint, so rules are built after all is read.
type reader struct {
	*build.Builder
	sc      scan.Scanner
	rules   []*rule // pointers, because growing a list of the rules themselves triples the memory
	actions build.Names[int32]
	guards  int // parts of guards so far
	letters slab.Slab[ir.Letter]
	pushes  slab.Slab[ir.StackSymbol]
}

type rule struct {
	at, line int
	from, to ir.State
	action   int32
	word     []ir.Letter
	pop      ir.StackSymbol
	push     []ir.StackSymbol // top first
	guard    *guard           // nil if there is none
	inc, dec []ir.Counter     // sorted sets
}

// Read reads the model in the builder's text.
func Read(b *build.Builder) {
	p := &reader{Builder: b, sc: scan.New(b.Source, scan.Style{HashComments: true, SlashComments: true})}
	b.Model.Kind = ir.KindPRBCA
	p.section("pds", func() {
		for p.sc.Tok.Kind != '}' {
			p.readRule()
		}
	})
	p.section("inits", func() {
		at := p.sc.Tok.At
		b.Automaton.Start = b.States.Fresh("start")
		to := p.readState()
		b.AddRule(at, ir.Rule{From: b.Automaton.Start, To: to, Ops: []ir.Op{{Kind: ir.Push, Symbol: p.readSymbol()}}})
	})
	p.section("final", func() {
		if t := p.sc.Tok; t.Kind == scan.Name && !b.States.Has(t.Text) {
			b.Warn(t.At, "the state %s is in no rule%s", source.Show(t.Text), source.Suggest(t.Text, b.States.List))
		}
		b.Automaton.Final = []ir.State{p.readState()}
	})
	p.section("reversals", func() { b.Model.Reversals = p.sc.Reversals() })
	var tallies map[int32]ir.Counter
	p.section("constraint", func() { tallies = p.readConstraint() })
	if p.sc.Tok.Kind != scan.EndOfFile {
		p.sc.Expected("the end of the file")
	}
	b.Model.Rules = source.Reserve(b.Source, source.Nowhere, b.Model.Rules, len(p.rules))
	for i, r := range p.rules {
		p.addRules(r, tallies)
		p.rules[i] = nil
	}
	b.EndAutomaton()
}

func (p *reader) section(keyword string, read func()) {
	p.sc.Keyword(keyword)
	p.sc.Expect('{')
	read()
	p.sc.Expect('}')
}

func (p *reader) readState() ir.State {
	t := p.sc.Name("a state")
	return p.State(&t)
}

func (p *reader) readSymbol() ir.StackSymbol {
	t := p.sc.Name("a stack symbol")
	symbol := p.Stack.Of(t.Text)
	p.Grow(t.At, int(symbol)+1, "stack symbols")
	return symbol
}

// readRule reads "p a -- x --> q b c [GUARD] +(c d) -(e);". A word processor makes one dash of two.
func (p *reader) readRule() {
	r := &rule{at: p.sc.Tok.At, line: int(p.sc.Tok.Line)}
	r.from, r.pop = p.readState(), p.readSymbol()
	if !p.sc.Skip('-') {
		p.sc.Expected(`"--" before the action`)
	}
	p.sc.Skip('-')
	action := p.sc.Name("an action")
	if r.action = p.actions.Of(action.Text); action.Text != silentAction {
		r.word = p.letters.Keep([]ir.Letter{p.Letter(action.At, action.Text)})
	}
	if p.sc.Skip('-'); !p.sc.Skip(scan.Arrow) {
		p.sc.Expected(`"-->" after the action`)
	}
	r.to = p.readState()
	var push []ir.StackSymbol
	for p.sc.Tok.Kind == scan.Name {
		push = append(push, p.readSymbol())
	}
	r.push = p.pushes.Keep(push)
	if p.sc.Skip('[') {
		r.guard = p.readGuard(false, 0)
		p.sc.Expect(']')
	}
	r.inc = p.readUpdates('+')
	r.dec = p.readUpdates('-')
	p.sc.Expect(';')
	p.rules = append(p.rules, r)
	p.Grow(r.at, len(p.rules), "transitions")
}

func (p *reader) readUpdates(sign scan.Kind) []ir.Counter {
	if !p.sc.Skip(sign) {
		return nil
	}
	var set []ir.Counter
	for p.sc.Expect('('); !p.sc.Skip(')'); p.sc.Skip(',') {
		t := p.sc.Name(`a counter or ")"`)
		set = append(set, p.Counters.Of(t.Text))
		p.Grow(t.At, max(len(set), len(p.Counters.List)), "counters")
	}
	slices.Sort(set)
	return slices.Compact(set)
}

// readConstraint reads the formula, and returns the counter that tallies each action named in it.
func (p *reader) readConstraint() map[int32]ir.Counter {
	// Quantified variables are numbered after the counters, so the tallies must exist first.
	tallies := map[int32]ir.Counter{}
	for ahead := p.sc; ahead.Tok.Kind != scan.EndOfFile; ahead.Next() {
		if t := &ahead.Tok; t.Kind == scan.Name && !t.IsNumber() {
			for _, name := range [...]string{t.Text, t.Text[scan.LeadingDigits(t.Text):]} { // 2x is 2*x
				action, ok := p.actions.Find(name)
				if _, tallied := tallies[action]; ok && !tallied {
					tallies[action] = p.Counters.Fresh(name)
				}
			}
		}
	}
	p.Model.Accept = &ir.Acceptance{}
	f := formula.Parser{
		Scanner: &p.sc, Dialect: formula.PCO, Accept: p.Model.Accept, Counters: len(p.Counters.List),
		Known: slices.Concat(p.actions.List, p.Counters.List), Unknown: "an action, a counter that some rule updates, or a quantified variable",
		Resolve: func(name string) num.Vec[ir.Variable] {
			if action, ok := p.actions.Find(name); ok {
				return num.Unit(ir.Variable(tallies[action]), num.One)
			}
			return p.CounterVariable(name)
		},
	}
	p.Model.Accept.Formulas = []*ir.Formula{f.Formula()}
	return tallies
}

// addRules adds one rule for each way to pass the guard of r, or a network of tests if the ways are many.
func (p *reader) addRules(r *rule, tallies map[int32]ir.Counter) {
	var updates []ir.Op
	for _, c := range r.inc {
		if _, both := slices.BinarySearch(r.dec, c); both {
			p.Warn(r.at, "this rule both increments and decrements %s, so it never fires", source.Show(p.Counters.List[c]))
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
			rule.From, ways = p.States.Fresh("guard"), [][]ir.Op{nil}
			p.network(r.at, r.guard, r.from, rule.From)
		}
	}
	for _, tests := range ways {
		rule.Ops = slices.Concat([]ir.Op{{Kind: ir.Pop, Symbol: r.pop}}, tests, updates)
		p.AddRule(r.at, rule)
	}
}
