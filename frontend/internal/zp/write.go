package zp

import (
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/ir"
)

// Write writes m as a file that Read reads back to the same language and alphabet.
func Write(w io.Writer, m *ir.Model) error {
	out := bufio.NewWriter(w)
	p := printer{out: out, m: withDistinctNames(m)}
	p.model()
	return out.Flush()
}

// RuleText returns a transition or production of m on one line.
func RuleText(m *ir.Model, id ir.RuleID) string {
	if o := m.Origin; o != nil && o.Rules[id] != ir.NoRule {
		m, id = o.Model, o.Rules[id]
	}
	var out strings.Builder
	p := printer{out: &out, m: m}
	if m.Kind.IsGrammar() {
		if written := m.Productions[id].Text; written != "" {
			return written
		}
		p.production(&m.Productions[id])
		return out.String()
	}
	i, _ := slices.BinarySearchFunc(m.Automata, id+1, func(a ir.Automaton, end ir.RuleID) int { return int(a.End - end) })
	a, r := &m.Automata[i], &m.Rules[id]
	if m.Kind == ir.KindIntersection {
		p.print(text.Name(a.Name), ": ")
	}
	p.transition(a, r, strings.Join(p.labels(r), " | "))
	return out.String()
}

// withDistinctNames returns a shallow copy of m in which names tell things apart.
func withDistinctNames(m *ir.Model) *ir.Model {
	c := *m
	c.Stack, c.Automata = distinct(m.Stack, nil), slices.Clone(m.Automata)
	for i := range c.Automata {
		c.Automata[i].States = distinct(c.Automata[i].States, nil)
	}
	c.Counters = distinct(m.Counters, nil)
	if m.Accept != nil {
		accept := *m.Accept
		accept.Bound = distinct(accept.Bound, c.Counters)
		c.Accept = &accept
	}
	if m.Kind.IsGrammar() {
		var letters []string
		for _, class := range m.Alphabet {
			letters = append(letters, class.Name)
		}
		speller := charset.NewIndex(m.Alphabet)
		for _, name := range m.Nonterminals {
			if _, ok := speller.Letter(name); ok {
				letters = append(letters, name)
			}
		}
		c.Nonterminals = distinct(m.Nonterminals, letters)
	}
	return &c
}

// distinct returns wishes, with a suffix for each that is empty, taken or a repeat.
func distinct(wishes, taken []string) []string {
	var n build.Names[int32]
	for _, name := range taken {
		n.Of(name)
	}
	first := len(n.List)
	for _, wish := range wishes {
		if wish == "" || n.Has(wish) {
			n.Fresh(wish)
		} else {
			n.Of(wish)
		}
	}
	return n.Finish()[first:]
}

// printer writes parts of a model. Its writer keeps the first error, if it can have any.
type printer struct {
	out io.StringWriter
	m   *ir.Model
}

func (p *printer) print(parts ...string) {
	for _, part := range parts {
		_, _ = p.out.WriteString(part)
	}
}

func (p *printer) model() {
	m := p.m
	p.print("kind ", string(m.Kind), "\n")
	p.alphabet()
	if len(m.Counters) > 0 {
		p.print("counters")
		for _, name := range m.Counters {
			p.print(" ", text.Name(name))
		}
		p.print("\n")
	}
	if isReversalBounded(m.Kind) {
		p.print("reversals ", strconv.Itoa(m.Reversals), "\n")
	}
	switch {
	case m.Kind.IsGrammar():
		p.print("start ", text.Name(m.Nonterminals[m.Start]), "\n")
		for i := range m.Productions {
			p.production(&m.Productions[i])
			p.print("\n")
		}
	case m.Kind == ir.KindIntersection:
		for _, g := range m.Groups {
			p.heading("\ngroup", g.Name)
			for i := g.First; i < g.End; i++ {
				p.heading("\nautomaton", m.Automata[i].Name)
				p.automaton(&m.Automata[i])
			}
		}
		p.print("\n")
	default:
		p.automaton(&m.Automata[0])
	}
	p.acceptance()
}

func (p *printer) heading(keyword, name string) {
	if p.print(keyword); name != "" {
		p.print(" ", text.Name(name))
	}
	p.print("\n")
}

// alphabet writes the alphabet line. It joins a class to the character that was
// split off it, or else every round trip would split off one more.
func (p *printer) alphabet() {
	letters := p.m.Alphabet
	apart := make([]bool, len(letters)+1) // apart[a]: some rule tells a from a-1
	for _, r := range p.m.Rules {
		for _, a := range r.Word {
			apart[a], apart[a+1] = true, true
		}
		for i, a := range r.OneOf {
			apart[a] = apart[a] || i == 0 || r.OneOf[i-1] != a-1
			apart[a+1] = apart[a+1] || i == len(r.OneOf)-1 || r.OneOf[i+1] != a+1
		}
	}
	p.print("alphabet")
	for a := 0; a < len(letters); a++ {
		first := charset.Of(letters[a])
		if next := a + 1; next < len(letters) && first.Single() && letters[next].Ranges != nil && !apart[next] {
			p.print(" ", charset.Union(slices.Concat(first, letters[next].Ranges)).String())
			a++
		} else {
			p.print(" ", p.letter(ir.Letter(a)))
		}
	}
	p.print("\n")
}

func (p *printer) letter(a ir.Letter) string {
	if c := p.m.Alphabet[a]; c.Ranges != nil {
		return charset.Set(c.Ranges).String()
	}
	return text.Name(p.m.Alphabet[a].Name)
}

func (p *printer) automaton(a *ir.Automaton) {
	p.print("start ", text.Name(a.States[a.Start]), "\nfinal")
	for _, q := range a.Final {
		p.print(" ", text.Name(a.States[q]))
	}
	p.print("\n")
	for id := a.First; id < a.End; id++ {
		for _, label := range p.labels(&p.m.Rules[id]) {
			p.transition(a, &p.m.Rules[id], label)
			p.print("\n")
		}
	}
}

// labels returns what r reads. That is one label, unless it has a choice that no class can express.
func (p *printer) labels(r *ir.Rule) []string {
	var parts []string
	if len(r.OneOf) == 0 {
		for _, a := range r.Word {
			parts = append(parts, p.letter(a))
		}
		return []string{strings.Join(parts, " ")}
	}
	var ranges []ir.Range
	for _, a := range r.OneOf {
		if c := charset.Of(p.m.Alphabet[a]); c != nil {
			ranges = append(ranges, c...)
		} else {
			parts = append(parts, p.letter(a))
		}
	}
	if ranges != nil {
		parts = append(parts, charset.Union(ranges).String())
	}
	return parts
}

func (p *printer) transition(a *ir.Automaton, r *ir.Rule, label string) {
	p.print(text.Name(a.States[r.From]), " -> ", text.Name(a.States[r.To]))
	if label != "" {
		p.print(" : ", label)
	}
	p.operations(r.Ops, r.Effect)
}

func (p *printer) production(r *ir.SourceProduction) {
	p.print(text.Name(p.m.Nonterminals[r.Head]), " ->")
	for _, s := range r.Body {
		if s.IsLetter() {
			p.print(" ", p.letter(s.Letter()))
		} else {
			p.print(" ", text.Name(p.m.Nonterminals[s]))
		}
	}
	if len(r.Body) == 0 {
		p.print(" eps")
	}
	p.operations(nil, r.Effect)
}

func (p *printer) operations(ops []ir.Op, effect ir.Effect) {
	separator := " / "
	for _, op := range ops {
		if p.print(separator, opNames[op.Kind], " "); op.Kind == ir.Push || op.Kind == ir.Pop {
			p.print(text.Name(p.m.Stack[op.Symbol]))
		} else {
			p.print(text.Name(p.m.Counters[op.Counter]))
		}
		separator = ", "
	}
	for _, t := range effect {
		if p.print(separator, text.Name(p.m.Counters[t.At])); t.Coef.Sign() > 0 {
			p.print("+")
		}
		p.print(t.Coef.String())
		separator = ", "
	}
}
