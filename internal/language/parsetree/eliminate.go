package parsetree

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// batch is some copies of one unfinished tree.
type batch struct {
	head   node
	copies num.Int
	first  *cell
	holes  int // in one copy
	// inside is the batch that this one became a part of, or hangs on as a pump.
	// Following it leads to the tree that must be connected for this one to be.
	inside *batch
	spine  *cell // of a pump: the hole that stays open
}

// cell is a piece of a tree and the hole, if any, that follows it.
type cell struct {
	before *piece
	hole   node
	tagged bool
	owner  *batch
	next   *cell
}

// freeCells is how many cells a chain needs for each production. Only what goes
// beyond that counts against the size limit.
const freeCells = 4

// elimination plugs trees into holes, one nonterminal after another and a batch
// at a time, until only the trunk and pumps are left. A tree of X that has a
// hole X is a pump of X, and is set aside.
//
// One occurrence of each nonterminal is tagged as the place for its pumps. It
// lies in a tree whose head is eliminated later, which keeps all connected.
type elimination struct {
	*support
	meter   *work.Meter
	grammar *ir.Grammar
	counts  ir.Counts
	trees   [][]*batch // by head
	holes   [][]*cell  // by nonterminal; some may be filled already
	tags    []*cell    // by nonterminal; nil for a flow
	loops   [][]*batch // the pumps, by nonterminal
	copied  int        // cells made by splitting and filling
}

func newElimination(ctx context.Context, g *ir.Grammar, x ir.Counts, roots []ir.Nonterminal) (*elimination, error) {
	s, err := newSupport(g, x, roots)
	if err != nil {
		return nil, err
	}
	n := len(s.names)
	return &elimination{support: s, meter: work.NewMeter(ctx), grammar: g, counts: x,
		trees: make([][]*batch, n), holes: make([][]*cell, n), loops: make([][]*batch, n)}, nil
}

// addTagged asks for a complete derivation and not a flow, and returns the tree that will be its trunk.
func (e *elimination) addTagged(start ir.Nonterminal) *batch {
	root, v := &batch{head: noNode, copies: num.One, holes: 1}, e.nodes[start]
	root.first = &cell{hole: v, tagged: true, owner: root, next: &cell{hole: noNode}}
	e.tags = make([]*cell, len(e.names))
	e.tags[v], e.holes[v] = root.first, []*cell{root.first}
	return root
}

func (e *elimination) run() error {
	for term := range e.counts {
		if err := e.meter.Tick(); err != nil {
			return err
		}
		e.plant(int32(term))
	}
	for todo := e.sorted; len(todo) > 0; {
		start := len(todo) - 1
		for start > 0 && e.component[todo[start-1]] == e.component[todo[start]] {
			start--
		}
		if err := e.finishLeaves(todo[start:]); err != nil {
			return err
		}
		for _, v := range slices.Backward(todo[start:]) {
			if err := e.eliminate(v); err != nil {
				return err
			}
		}
		todo = todo[:start]
	}
	return nil
}

// finishLeaves prepares a component in which a tree has two holes: plugging such
// trees into each other could double the holes each time. So it first works
// upwards from the finished trees, once for each nonterminal, which leaves few
// holes. It keeps off the tagged ones, and so cuts nothing loose.
func (e *elimination) finishLeaves(members []node) error {
	branches := false
	var ready []node
	queued := map[node]bool{}
	note := func(b *batch) {
		if b.holes == 0 && !queued[b.head] {
			queued[b.head], ready = true, append(ready, b.head)
		}
	}
	for _, v := range members {
		branches = branches || slices.ContainsFunc(e.trees[v], func(b *batch) bool { return b.holes > 1 })
	}
	if !branches {
		return nil
	}
	for _, v := range members {
		for _, b := range e.trees[v] {
			note(b)
		}
	}
	for next := 0; next < len(ready); next++ {
		v := ready[next]
		finished := slices.DeleteFunc(slices.Clone(e.trees[v]), func(b *batch) bool { return b.holes > 0 })
		for _, b := range finished {
			b.compact()
		}
		for i := 0; i < len(e.holes[v]) && len(finished) > 0; i++ {
			c := e.holes[v][i]
			if c.tagged || e.component[c.owner.head] != e.component[v] {
				continue
			}
			if err := e.fill(c, finished[0]); err != nil {
				return err
			}
			if note(c.owner); finished[0].copies.IsZero() {
				finished = finished[1:]
			}
		}
	}
	return nil
}

// plant adds the trees of one production. Its tags go to a single copy.
func (e *elimination) plant(term int32) {
	id := e.counts[term].At
	p := e.grammar.Productions[id]
	var steps []ir.Step
	if s := e.grammar.Source; s != nil && s.Steps != nil {
		steps = s.Steps[id]
	}
	b := &batch{head: e.nodes[p.Head], copies: e.counts[term].Coef}
	e.trees[b.head] = append(e.trees[b.head], b)
	link, from := &b.first, 0
	add := func(to int, hole node) *cell {
		n := 0
		for n < len(steps) && int(steps[n].At) <= to {
			n++
		}
		c := &cell{before: partOfBody(p.Body[from:to], steps[:n]), hole: hole, owner: b}
		*link, link, from, steps = c, &c.next, to+1, steps[n:]
		return c
	}
	var entries []*cell
	for at, child := range p.Children() {
		v := e.nodes[child]
		c := add(at, v)
		e.holes[v], b.holes = append(e.holes[v], c), b.holes+1
		if e.tags != nil && e.entry[v] == (occurrence{term, int32(at)}) {
			entries = append(entries, c)
		}
	}
	add(len(p.Body), noNode)
	for _, c := range entries {
		e.split(b, num.One)
		c.tagged, e.tags[c.hole] = true, c
	}
}

// split leaves n of b's copies in b, and moves the others to a new batch.
func (e *elimination) split(b *batch, n num.Int) {
	if !n.Less(b.copies) {
		return
	}
	rest := &batch{head: b.head, copies: b.copies.Sub(n), inside: b.inside}
	b.copies = n
	b.compact()
	link := &rest.first
	for c := b.first; c != nil; c = c.next {
		twin := e.newCell(c.before, c.hole, rest)
		if c == b.spine {
			rest.spine = twin
		}
		*link, link = twin, &twin.next
	}
	if b.spine != nil {
		e.loops[b.head] = append(e.loops[b.head], rest)
	} else {
		e.trees[b.head] = append(e.trees[b.head], rest)
	}
}

func (e *elimination) newCell(before *piece, hole node, owner *batch) *cell {
	c := &cell{before: before, hole: hole, owner: owner}
	if hole != noNode {
		e.holes[hole], owner.holes = append(e.holes[hole], c), owner.holes+1
	}
	e.copied++
	return c
}

// compact merges away the cells that have no hole, all but the last and the spine.
func (b *batch) compact() {
	for link := &b.first; (*link).next != nil; {
		if c := *link; c.hole == noNode && c != b.spine {
			c.next.before, *link = join(c.before, c.next.before), c.next
		} else {
			link = &c.next
		}
	}
}

// text returns the pieces from c up to the hole of last, or to the end.
func (c *cell) text(last *cell) *piece {
	var text *piece
	for ; c != nil; c = c.next {
		if text = join(text, c.before); c == last {
			break
		}
	}
	return text
}

// outermost follows inside to its end.
func (b *batch) outermost() *batch {
	for b.inside != nil {
		if b.inside.inside != nil {
			b.inside = b.inside.inside
		}
		b = b.inside
	}
	return b
}

func (e *elimination) eliminate(v node) error {
	for _, c := range e.holes[v] {
		if b := c.owner; c.hole == v && b.head == v && b.spine == nil {
			b.spine, c.hole = c, noNode
			if e.loops[v] = append(e.loops[v], b); e.tags != nil {
				b.inside = e.tags[v].owner
			}
		}
	}
	trees := slices.DeleteFunc(e.trees[v], func(b *batch) bool { return b.spine != nil })
	for _, b := range trees {
		b.compact()
	}
	if e.tags != nil {
		if err := e.chain(v); err != nil {
			return err
		}
	}
	// Filling may split the owner of a hole, which adds holes to the list.
	for i := 0; i < len(e.holes[v]); i++ {
		c := e.holes[v][i]
		if c.hole != v {
			continue
		}
		for len(trees) > 0 && trees[0].copies.IsZero() {
			trees = trees[1:]
		}
		if len(trees) == 0 {
			return errUnbalanced
		}
		if err := e.fill(c, trees[0]); err != nil {
			return err
		}
	}
	if slices.ContainsFunc(trees, func(b *batch) bool { return !b.copies.IsZero() }) {
		return errUnbalanced
	}
	e.trees[v], e.holes[v] = nil, nil
	return nil
}

// chain connects the trees of v that have a hole v in a pump that hangs on
// them. Paired blindly, such a tree could end up in its own hole. So the first
// goes into the tagged hole, and each other into a hole of the one before.
func (e *elimination) chain(v node) error {
	open := e.tags[v]
	for i := 0; i < len(e.holes[v]); i++ {
		c := e.holes[v][i]
		if b := c.owner.outermost(); c.hole == v && b.head == v {
			if err := e.fill(open, b); err != nil {
				return err
			}
			open = c
		}
	}
	return nil
}

// fill plugs as many copies of tree as it can into the hole of c. Afterwards
// the owner of c has that many copies.
func (e *elimination) fill(c *cell, tree *batch) error {
	owner, v := c.owner, c.hole
	e.split(owner, tree.copies)
	// Only a single copy can hold tags, so only then does it matter where it went.
	if tree.copies = tree.copies.Sub(owner.copies); tree.copies.IsZero() {
		tree.inside = owner
	}
	if c.hole, owner.holes = noNode, owner.holes-1; c.tagged {
		c.before = join(c.before, &piece{tagged: true, at: e.names[v]})
	}
	last, after := c, c.next
	for from := tree.first; from != nil; from = from.next {
		last.next = e.newCell(from.before, from.hole, owner)
		if last = last.next; tree.copies.IsZero() {
			from.hole = noNode
		}
	}
	if last.next = after; c.tagged {
		last.before = join(last.before, &piece{tagged: true, at: e.names[v], closes: true})
	}
	return e.meter.Grow(e.copied-freeCells*len(e.counts), "parts of a derivation")
}

// pumps returns what was set aside, by nonterminal.
func (e *elimination) pumps() map[ir.Nonterminal][]pump {
	out := map[ir.Nonterminal][]pump{}
	for v, loops := range e.loops {
		for _, b := range loops {
			out[e.names[v]] = append(out[e.names[v]], pump{
				factor{text: b.first.text(b.spine), times: b.copies},
				factor{text: b.spine.next.text(nil), times: b.copies},
			})
		}
	}
	return out
}
