package chart

import (
	"slices"

	"github.com/zpump/zpump/ir"
)

type (
	entryID int32
	itemID  int32
)

// none stands where there is no entry or item.
const none = -1

// entry says that a symbol derives a factor of the form that is not empty.
type entry struct {
	symbol ir.Symbol
	by     itemID // the body that it is rewritten to; none for a symbol of the form itself
}

// item says that a body derives a factor of the form that is not empty.
type item struct {
	body   Body
	from   int32   // where the factor starts
	before itemID  // the body without its last symbol; none if that derives ε here
	last   entryID // the last symbol; none if that derives ε here
}

// span is the entries of one factor.
type span struct{ first, end entryID }

// table is the chart of one form. Its storage is reused for the next.
type table struct {
	length  int
	entries []entry
	items   []item
	spans   []span     // by spanIndex
	ending  [][]itemID // by the end of their factor: the items whose body can go on
	pending [][]item   // by the start of their factor: the items that are still to be entered

	// The factor at hand has the entries and items from these on. The two
	// arrays find them by symbol and body, and are stale for all others.
	firstEntry entryID
	firstItem  itemID
	entryOf    []entryID
	itemOf     []itemID
}

func spanIndex(from, to int) int { return to*(to-1)/2 + from }

// parse fills the table as Cocke, Younger and Kasami do, but visits only the factors that something derives.
func (p *Parser) parse(form []ir.Symbol) {
	n := len(form)
	p.length, p.entries, p.items, p.spans = 0, p.entries[:0], p.items[:0], p.spans[:0]
	if !p.steps.Grow(n * n / 2) {
		return
	}
	for len(p.ending) <= n {
		p.ending, p.pending = append(p.ending, nil), append(p.pending, nil)
	}
	for i := range n + 1 {
		p.ending[i], p.pending[i] = p.ending[i][:0], p.pending[i][:0]
	}
	for to := 1; to <= n; to++ {
		p.spans = append(p.spans, make([]span, to)...)
		for from := to - 1; from >= 0; from-- {
			p.firstEntry, p.firstItem = entryID(len(p.entries)), itemID(len(p.items))
			if from == to-1 {
				p.enter(form[from], none)
			} else if len(p.pending[from]) == 0 {
				continue
			}
			p.close(from, to)
			p.spans[spanIndex(from, to)] = span{p.firstEntry, entryID(len(p.entries))}
			if !p.advance(from) {
				return
			}
		}
	}
	p.length = n
}

// close enters the pending items of a factor, and all that follows from them for the same factor.
func (p *Parser) close(from, to int) {
	for _, it := range p.pending[from] {
		p.record(it)
	}
	p.pending[from] = p.pending[from][:0]
	steps := 0
	for e, i := p.firstEntry, p.firstItem; int(e) < len(p.entries) || int(i) < len(p.items); {
		if int(i) == len(p.items) {
			for _, body := range p.opening[p.index(p.entries[e].symbol)] {
				p.record(item{body, int32(from), none, e})
			}
			e, steps = e+1, steps+2
			continue
		}
		node := &p.nodes[p.items[i].body]
		for _, head := range node.heads {
			p.enter(head.Symbol(), i)
		}
		for _, body := range node.skips {
			p.record(item{body, int32(from), i, none})
		}
		if len(node.edges) > 0 {
			p.ending[to] = append(p.ending[to], i)
		}
		i, steps = i+1, steps+2+len(node.heads)
	}
	p.steps.Grow(steps)
}

// advance extends the items that end where the factor at hand starts. It reports whether parsing may go on.
func (p *Parser) advance(start int) bool {
	if int(p.firstEntry) == len(p.entries) {
		return true
	}
	steps := 0
	for _, i := range p.ending[start] {
		it := p.items[i]
		edges := p.nodes[it.body].edges
		for _, e := range edges {
			if last := p.find(e.symbol); last != none {
				p.pending[it.from] = append(p.pending[it.from], item{e.to, it.from, i, last})
			}
		}
		steps += len(edges)
	}
	return p.steps.Grow(steps)
}

// find returns the entry of a symbol for the factor at hand, or none.
func (p *Parser) find(s ir.Symbol) entryID {
	if e := p.entryOf[p.index(s)]; e >= p.firstEntry && int(e) < len(p.entries) && p.entries[e].symbol == s {
		return e
	}
	return none
}

func (p *Parser) enter(s ir.Symbol, by itemID) {
	if p.find(s) == none {
		p.entryOf[p.index(s)], p.entries = entryID(len(p.entries)), append(p.entries, entry{s, by})
	}
}

func (p *Parser) record(it item) {
	if i := p.itemOf[it.body]; i < p.firstItem || int(i) >= len(p.items) || p.items[i].body != it.body {
		p.itemOf[it.body], p.items = itemID(len(p.items)), append(p.items, it)
	}
}

// spanOf returns the entries of a factor. There are none if the parse was cut short.
func (t *table) spanOf(from, to int) span {
	if from >= to || to > t.length {
		return span{}
	}
	return t.spans[spanIndex(from, to)]
}

// whole returns the entry of head for the whole form, or none.
func (t *table) whole(head ir.Nonterminal) entryID {
	s := t.spanOf(0, t.length)
	if i := slices.IndexFunc(t.entries[s.first:s.end], func(e entry) bool { return e.symbol == head.Symbol() }); i >= 0 {
		return s.first + entryID(i)
	}
	return none
}

// Over returns the symbols that derive form[from:to] of the last form, which is not empty.
func (p *Parser) Over(from, to int) []ir.Symbol {
	s := p.spanOf(from, to)
	symbols := make([]ir.Symbol, 0, s.end-s.first)
	for _, e := range p.entries[s.first:s.end] {
		symbols = append(symbols, e.symbol)
	}
	return symbols
}

// Use is a production in a derivation, and where in the form its factor starts.
type Use struct {
	Head ir.Nonterminal
	Body Body
	From int
}

// Uses lists the productions of one derivation of the last form from head, but for those that derive ε in it.
func (p *Parser) Uses(head ir.Nonterminal) (uses []Use) {
	for todo := []entryID{p.whole(head)}; len(todo) > 0; todo = todo[1:] {
		if todo[0] == none || p.entries[todo[0]].by == none {
			continue
		}
		e := p.entries[todo[0]]
		uses = append(uses, Use{e.symbol.Nonterminal(), p.items[e.by].body, int(p.items[e.by].from)})
		for i := e.by; i != none; i = p.items[i].before {
			todo = append(todo, p.items[i].last)
		}
	}
	return uses
}
