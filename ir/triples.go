package ir

import (
	"fmt"
	"sort"
	"strings"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
)

// memory is what a route keeps about the counters beside the state. It starts at 0.
type memory int32

// pieceID is an index into control.pieces.
type pieceID int32

// counting is a route's way to follow reversal-bounded counters.
type counting interface {
	// fire returns the ways to do a piece's operations on the counters.
	// All ways into the exit lead to the same memory.
	fire(pieceID, memory) []move
	describe(memory) string
}

// move is one way to do a piece's operations on the counters.
type move struct {
	to      memory
	effect  Effect // on checkpoints
	guard   []cnf.Lit
	carries []carry // loops to run with it
}

// place is a state of the control with a memory.
type place struct {
	state  State
	memory memory
}

// stackID numbers a sequence of stack symbols. 0 is the empty one.
type stackID int32

type stackCell struct {
	top  StackSymbol
	rest stackID
}

// task is to start at a place and remove some symbols from the top of the stack.
// If they are the whole stack, it is also to go on from there to the exit. That
// keeps the places where the stack runs empty out of the nonterminals, and makes
// the grammar right-linear for a machine without a stack.
type task struct {
	from  place
	stack stackID
	whole bool
}

// taskID is an index into search.tasks.
type taskID int32

const noTask taskID = -1

// triple says that a task can end at a place. The useful ones become nonterminals.
type triple struct {
	task taskID
	to   place
}

// taskState is a task with what is known of it.
type taskState struct {
	task
	links   []link  // its first moves, unless it has several symbols to remove
	ends    []place // those that callers have been told of
	callers []caller
}

// link is a first move, with the task that remains after it, if any.
type link struct {
	move
	piece pieceID
	rest  taskID
}

// caller is a task that waits for another to end, and then has symbols left to remove.
type caller struct {
	task taskID
	left stackID
}

// search is the triple construction. It finds, forwards from the start, where
// each task can end, and only then writes productions, from the start symbol down.
type search struct {
	b     *builder
	c     *control
	route counting
	from  graph.Lists[State, pieceID] // each list in the order of what they pop

	cells     []stackCell // by stackID
	cellIndex map[stackCell]stackID
	tasks     []taskState
	taskIndex map[task]taskID
	found     map[triple]Nonterminal // noNonterminal until it is known to be useful
	todo      []triple
	loops     map[loopKey]Nonterminal
}

type loopKey struct {
	carry
	next Nonterminal
}

// triples adds the productions of a control whose counters a route follows.
func (b *builder) triples(c *control, route counting) {
	s := &search{
		b: b, c: c, route: route, from: c.byState(),
		cells: []stackCell{{top: bottom}}, cellIndex: map[stackCell]stackID{},
		taskIndex: map[task]taskID{}, found: map[triple]Nonterminal{}, loops: map[loopKey]Nonterminal{},
	}
	defer func() { // names keep s alive, and need no more than this
		*s, c.pieces = search{c: c, route: route, cells: s.cells}, nil
	}()
	root := s.demand(task{from: place{state: c.start}, whole: true})
	for opened := root; b.err == nil && (int(opened) < len(s.tasks) || len(s.todo) > 0); {
		if len(s.todo) == 0 {
			s.open(opened)
			opened++
			continue
		}
		t := s.todo[len(s.todo)-1]
		s.todo = s.todo[:len(s.todo)-1]
		state := &s.tasks[t.task]
		state.ends = append(state.ends, t.to)
		for _, waiting := range state.callers {
			s.resume(waiting, t.to)
		}
	}
	if b.err != nil || len(s.tasks[root].ends) == 0 {
		b.g.Start = b.named(c.stateName(c.start))
		return
	}
	for id := range s.tasks {
		s.tasks[id].callers = nil
	}
	b.g.Start, _ = s.use(triple{root, s.tasks[root].ends[0]})
	for i := 0; i < len(s.todo) && b.err == nil; i++ {
		s.write(s.todo[i])
	}
}

// popping returns the pieces from a state that pop a symbol, or that pop none.
func (s *search) popping(q State, pop StackSymbol) []pieceID {
	ids := s.from.Of(q)
	first := func(pop StackSymbol) int {
		return sort.Search(len(ids), func(i int) bool { return s.c.pieces[ids[i]].pop >= pop })
	}
	return ids[first(pop):first(pop+1)]
}

func (s *search) push(symbol StackSymbol, rest stackID) stackID {
	cell := stackCell{symbol, rest}
	id, ok := s.cellIndex[cell]
	if !ok {
		id = stackID(len(s.cells))
		s.cellIndex[cell], s.cells = id, append(s.cells, cell)
		s.b.spend(1)
	}
	return id
}

func (s *search) demand(t task) taskID {
	id, ok := s.taskIndex[t]
	if !ok {
		id = taskID(len(s.tasks))
		s.taskIndex[t], s.tasks = id, append(s.tasks, taskState{task: t})
		s.b.spend(1)
	}
	return id
}

// topOf returns the task of removing only the first of t's symbols.
func (s *search) topOf(t task) taskID {
	return s.demand(task{from: t.from, stack: s.push(s.cells[t.stack].top, 0)})
}

// open finds the ways to start on a task.
func (s *search) open(id taskID) {
	t := s.tasks[id].task
	cell := s.cells[t.stack]
	if cell.rest != 0 {
		s.wait(s.topOf(t), caller{id, cell.rest})
		return
	}
	for _, pop := range [...]StackSymbol{noPop, cell.top} {
		for _, pid := range s.popping(t.from.state, pop) {
			p := &s.c.pieces[pid]
			var stack stackID
			if pop == noPop {
				stack = t.stack
			}
			for _, symbol := range p.push {
				stack = s.push(symbol, stack)
			}
			if !s.b.spend(0) {
				return
			}
			for _, m := range s.route.fire(pid, t.from.memory) {
				l, to := link{m, pid, noTask}, place{p.to, m.to}
				if pop == bottom || stack == 0 && !t.whole {
					s.arrive(triple{id, to})
				} else {
					l.rest = s.demand(task{to, stack, t.whole})
					s.wait(l.rest, caller{task: id})
				}
				s.tasks[id].links = append(s.tasks[id].links, l)
			}
		}
	}
}

func (s *search) wait(on taskID, c caller) {
	if !s.b.spend(1) {
		return
	}
	s.tasks[on].callers = append(s.tasks[on].callers, c)
	for _, to := range s.tasks[on].ends {
		s.resume(c, to)
	}
}

// resume goes on with a caller from where the task that it waited for has ended.
func (s *search) resume(c caller, at place) {
	if c.left == 0 {
		s.arrive(triple{c.task, at})
	} else {
		s.wait(s.demand(task{at, c.left, s.tasks[c.task].whole}), caller{task: c.task})
	}
}

func (s *search) arrive(t triple) {
	if _, ok := s.found[t]; s.b.spend(1) && !ok {
		s.found[t], s.todo = noNonterminal, append(s.todo, t)
	}
}

// use returns the nonterminal of a triple, unless its task cannot end there.
func (s *search) use(t triple) (Nonterminal, bool) {
	x, ok := s.found[t]
	if ok && x == noNonterminal {
		what := s.tasks[t.task].task
		x = s.b.nonterminal(func() string { return s.name(what, t.to) }, what.from.memory, t.to.memory)
		s.found[t], s.todo = x, append(s.todo, t)
	}
	return x, ok && s.b.grow(0)
}

// write adds the productions of a useful triple.
func (s *search) write(t triple) {
	b, head, state := s.b, s.found[t], s.tasks[t.task]
	if left := s.cells[state.stack].rest; left != 0 {
		top := s.topOf(state.task)
		for _, middle := range s.tasks[top].ends {
			if second, ok := s.use(triple{s.demand(task{middle, left, state.whole}), t.to}); ok {
				first, _ := s.use(triple{top, middle})
				b.add(head, label{}, first.Symbol(), second.Symbol())
			}
		}
	}
	for _, l := range state.links {
		p := &s.c.pieces[l.piece]
		next, ok := noNonterminal, place{p.to, l.to} == t.to
		if l.rest != noTask {
			next, ok = s.use(triple{l.rest, t.to})
		} else if p.pop == bottom {
			next = b.ending()
		}
		if !ok {
			continue
		}
		does := label{effect: p.effect.Add(l.effect), guard: l.guard}
		b.grow(len(does.effect) / 4)
		if rest := s.after(l.carries, next); p.rule == noRule {
			b.add(head, does, rest...)
		} else {
			does.steps = []Step{{Rule: p.rule}}
			b.read(head, &b.model.Rules[p.rule], does, rest...)
		}
	}
}

// after returns symbols that run the carry loops and then next, if there is one.
// With a stack the grammar need not be right-linear, so all uses share one loop.
func (s *search) after(carries []carry, next Nonterminal) []Symbol {
	var body []Symbol
	for _, k := range carries {
		if s.c.hasStack {
			body = append(body, s.loop(loopKey{k, noNonterminal}).Symbol())
		} else {
			next = s.loop(loopKey{k, next})
		}
	}
	if next != noNonterminal {
		body = append(body, next.Symbol())
	}
	return body
}

func (s *search) loop(key loopKey) Nonterminal {
	x, ok := s.loops[key]
	if !ok {
		x = s.b.named(fmt.Sprintf("rest of %s after round %d", key.counter.name, key.round+1))
		s.loops[key] = x
		s.b.add(x, label{effect: s.b.carryEffect(key.carry)}, x.Symbol())
		s.b.add(x, label{}, s.after(nil, key.next)...)
	}
	return x
}

// name gives "p", "p [A B]" for the whole stack, or "p [A B] q" for the way from p to q that removes A and B.
func (s *search) name(t task, to place) string {
	const shown = 4
	name := s.placeName(t.from)
	var symbols []string
	for id := t.stack; id != 0; id = s.cells[id].rest {
		if len(symbols) == shown {
			symbols = append(symbols, "...")
			break
		}
		symbols = append(symbols, s.c.model.Stack[s.cells[id].top])
	}
	if symbols != nil {
		name += " [" + strings.Join(symbols, " ") + "]"
	}
	if !t.whole {
		name += " " + s.placeName(to)
	}
	return name
}

func (s *search) placeName(at place) string {
	name := s.c.stateName(at.state)
	if known := s.route.describe(at.memory); known != "" {
		name += " (" + known + ")"
	}
	return name
}
