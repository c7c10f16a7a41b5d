package family

import (
	"fmt"
	"slices"
	"strings"
)

// Machines lists the models with many reversal-bounded counters, each in a bounded and an unbounded variant.
func Machines() []Model {
	var models []Model
	for _, family := range machineFamilies {
		for _, counters := range []int{8, 16, 32, 64} {
			models = append(models, family.model(counters, false, false), family.model(counters, true, false))
			if family.recursive && counters <= 16 {
				models = append(models, family.model(counters, false, true), family.model(counters, true, true))
			}
		}
	}
	return models
}

// machineFamily makes the rules of a machine with about so many counters. They start in q0.
type machineFamily struct {
	name      string
	rules     func(m *counterMachine, counters int, unbounded bool)
	recursive bool // it also comes with a stack
}

var machineFamilies = []machineFamily{
	{"run", runRules, false},
	{"matching", matchingRules, true},
	{"supply", supplyRules, true},
	{"locks", lockRules, true},
	{"tokens", tokenRules, false},
	{"pipeline", pipelineRules, false},
	{"guards", guardRules, false},
	{"philosophers", philosopherRules, true},
	{"coloring", coloringRules, false},
	{"ledger", ledgerRules, false},
}

// counterMachine is the rules so far. Every run ends in the state "drain", which empties all counters.
type counterMachine struct {
	*writer
	counters, reversals int
	stack               bool
	rules               []string
}

func (f machineFamily) model(counters int, unbounded, stack bool) Model {
	name, shape := f.name+"-bounded", SomeBound
	if unbounded {
		name, shape = f.name+"-unbounded", Unbounded
	}
	if stack {
		name = "recursive-" + name
	}
	return Model{fmt.Sprintf("%s-%d", name, counters), shape, func(w *writer) {
		m, kind := &counterMachine{writer: w, counters: counters, reversals: 1, stack: stack}, "rbca"
		f.rules(m, counters, unbounded)
		for c := range m.counters {
			m.rule("drain", "drain", "", op("dec", c))
		}
		if m.rule("begin", "q0", ""); stack {
			kind = "prbca"
			m.rule("begin", "begin", "a", "push A")
			m.rule("drain", "drain", "a", "pop A")
			m.rule("drain", "drain", "b", "pop B")
		}
		w.rnd.Shuffle(len(m.rules), func(i, j int) { m.rules[i], m.rules[j] = m.rules[j], m.rules[i] })
		w.line("kind %s\ncounters %s\nreversals %d\nstart begin\nfinal drain", kind, each(m.counters, "c%d", " "), m.reversals)
		w.line("%s", strings.Join(m.rules, "\n"))
	}}
}

func (m *counterMachine) rule(from, to, letter string, ops ...string) {
	text := from + " -> " + to
	if letter != "" {
		text += " : " + letter
	}
	if ops = slices.DeleteFunc(slices.Clone(ops), func(op string) bool { return op == "" }); len(ops) > 0 {
		text += " / " + strings.Join(ops, ", ")
	}
	m.rules = append(m.rules, text)
}

// op returns one operation on each of some counters.
func op(name string, counters ...int) string {
	parts := make([]string, len(counters))
	for i, c := range counters {
		parts[i] = fmt.Sprintf("%s c%d", name, c)
	}
	return strings.Join(parts, ", ")
}

func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func stage(i int) string { return fmt.Sprint("q", i) }

// gate leads from a state, under some tests, to the only loop that writes b, beside one that writes a.
// So the language is unbounded exactly if some run passes the tests.
func (m *counterMachine) gate(from string, tests ...string) {
	m.rule("q0", "drain", "a")
	m.rule(from, "open", "", tests...)
	m.rule("open", "drain", "")
	for _, letter := range []string{"a", "b"} {
		if m.stack {
			m.rule("open", "open", letter, "push "+strings.ToUpper(letter))
		} else {
			m.rule("open", "open", letter)
		}
	}
}

// runRules fills and drains each counter at two random stages of a program, among random jumps.
// The bounded gate asks for one of two more counters, each of which rises only once the other has.
func runRules(m *counterMachine, n int, unbounded bool) {
	filled := make([]bool, n)
	for i, event := range m.rnd.Perm(2 * n) {
		if c := event / 2; filled[c] {
			m.rule(stage(i), stage(i), "a", op("dec", c))
			m.rule(stage(i), stage(i+1), "", op("zero", c))
		} else {
			filled[c] = true
			m.rule(stage(i), stage(i), "a", op("inc", slices.Repeat([]int{c}, m.between(2, 5))...))
			m.rule(stage(i), stage(i+1), "", op("nz", c))
		}
		for range 2 {
			pair, to := m.distinct(2, 0, n-1), min(max(i+m.between(-4, 2), 0), 2*n)
			m.rule(stage(i), stage(to), "a", op(m.either("zero", "nz"), pair[0]), op(m.either("inc", "dec"), pair[1]))
		}
		if first := m.rnd.IntN(2); !unbounded && i%2 == 0 {
			m.rule(stage(i), stage(i), "a", op("nz", n+first), op("inc", n+1-first))
		}
	}
	if m.counters += 2; unbounded {
		m.gate(stage(2*n), op("zero", upTo(n)...))
	} else {
		m.gate(stage(2*n), op("nz", n))
	}
}

// matchingRules lets each stage use up the one reversal of one of its three counters. The bounded variant has a stage more than counters.
func matchingRules(m *counterMachine, n int, unbounded bool) {
	planted := m.rnd.Perm(n)
	if !unbounded {
		planted = append(planted, m.rnd.IntN(n))
	}
	for i, own := range planted {
		for _, c := range slices.Compact(slices.Sorted(slices.Values(append(m.distinct(2, 0, n-1), own)))) {
			fill, empty := fmt.Sprintf("fill%d_%d", i, c), fmt.Sprintf("empty%d_%d", i, c)
			m.rule(stage(i), fill, "a", op("zero", c), op("inc", c))
			m.rule(fill, fill, "a", op("inc", c))
			m.rule(fill, empty, "")
			m.rule(empty, empty, "a", op("dec", c))
			m.rule(empty, stage(i+1), "", op("zero", c))
		}
	}
	m.gate(stage(len(planted)))
}

// supplyRules raises a counter only while two others are positive and one is zero. In the bounded variant the last ones wait for each other.
func supplyRules(m *counterMachine, n int, unbounded bool) {
	order, supplied := m.rnd.Perm(n), n
	if !unbounded {
		supplied -= max(3, n/4)
	}
	m.rule("q0", "q0", "a", op("inc", order[0]))
	for i := 1; i < n; i++ {
		least := supplied
		if i < supplied {
			least = i / 2
			later := order[m.between(i, n-1):]
			m.rule("q0", "q0", "a", op("nz", order[i-1], order[m.rnd.IntN(i)]), op("zero", later[0]), op("inc", order[i]))
		}
		for range 2 {
			others := m.distinct(2, 0, n-1)
			m.rule("q0", "q0", "a", op("nz", order[m.between(least, n-1)], others[0]), op("zero", others[1]), op("inc", order[i]))
		}
	}
	m.gate("q0", op("nz", order[n-1]))
}

// lockRules has two trees of locks, of the even and the odd counters, whose roots exclude each other. A lock is held only under its parent.
func lockRules(m *counterMachine, n int, unbounded bool) {
	m.reversals = 3
	children := make([][]int, n)
	for c := n - 1; c >= 0; c-- {
		allowed := op("zero", 1-c)
		if c >= 2 {
			parent := c - 2*m.between(1, min(3, c/2))
			allowed, children[parent] = op("nz", parent), append(children[parent], c)
		}
		m.rule("q0", "q0", "a", allowed, op("inc", c))
		m.rule("q0", "q0", "a", op("zero", children[c]...), op("dec", c))
	}
	if unbounded {
		m.gate("q0", op("nz", n-1, n-3))
	} else {
		m.gate("q0", op("nz", n-1, n-2))
	}
}

// tokenRules multiplies tokens on their way to the root of a tree, where they go in sevens. The gate asks that none is left.
func tokenRules(m *counterMachine, n int, unbounded bool) {
	const group = 7
	worth, inner := []int{1}, make([]bool, n) // worth is modulo group
	m.rule("q1", "q1", "a", op("dec", make([]int, group)...))
	for c := 1; c < n; c++ {
		parent, factor := m.between(max(0, c-5), c-1), m.between(2, 3)
		worth, inner[parent] = append(worth, factor*worth[parent]%group), true
		m.rule("q1", "q1", "a", op("dec", c), op("inc", slices.Repeat([]int{parent}, factor)...))
	}
	leaves, total := slices.DeleteFunc(upTo(n), func(c int) bool { return inner[c] }), 0
	for _, c := range leaves {
		total += worth[c]
	}
	extra := group - total%group
	if !unbounded {
		extra += m.between(1, group-1)
	}
	m.rule("q0", "q1", "", op("inc", leaves...), op("inc", make([]int, extra)...))
	m.gate("q1", op("zero", upTo(n)...))
}

// pipelineRules moves items through a row of buffers, with a letter for each move. With one reversal the moves come in their order.
func pipelineRules(m *counterMachine, n int, unbounded bool) {
	if unbounded {
		m.reversals = 3
	}
	m.rule("q0", "q0", "put", op("inc", 0))
	for c := 1; c < n; c++ {
		m.rule("q0", "q0", fmt.Sprint("pass", c), op("dec", c-1), op("inc", c))
	}
	m.rule("q0", "q0", "get", op("dec", n-1))
	m.rule("q0", "drain", "")
}

// guardRules has a loop for each leaf of a decision tree on the counters, which change freely. In the unbounded variant one more overlaps a leaf.
func guardRules(m *counterMachine, n int, unbounded bool) {
	m.reversals = 3
	var grow func(tests []string, untested []int, leaves int)
	grow = func(tests []string, untested []int, leaves int) {
		if leaves == 1 || len(untested) == 0 {
			if m.rule("q0", "q0", m.letter(), tests...); unbounded {
				m.rule("q0", "q0", "c", tests[:len(tests)-1]...)
				unbounded = false
			}
			return
		}
		i, left := m.rnd.IntN(len(untested)), m.between(1, leaves-1)
		rest := slices.Delete(slices.Clone(untested), i, i+1)
		grow(append(slices.Clip(tests), op("zero", untested[i])), rest, left)
		grow(append(slices.Clip(tests), op("nz", untested[i])), rest, leaves-left)
	}
	grow(nil, upTo(n), 2*n)
	for c := range n {
		m.rule("q0", "q0", "", op("inc", c))
		m.rule("q0", "q0", "", op("dec", c))
	}
	m.rule("q0", "drain", "")
}

// philosopherRules has a ring of philosophers, each with counters for the fork on the left being in use, for holding
// just that fork, and for eating. The gate asks that two neighbours eat, or in the unbounded variant every other one.
func philosopherRules(m *counterMachine, n int, unbounded bool) {
	seats := max(4, n/3)
	m.counters, m.reversals = 3*seats, 3
	var eaters []int
	for p := range seats {
		left, holds, eats, right := 3*p, 3*p+1, 3*p+2, 3*((p+1)%seats)
		m.rule("q0", "q0", "a", op("zero", left), op("inc", left, holds))
		m.rule("q0", "q0", "a", op("dec", holds), op("zero", right), op("inc", right, eats))
		m.rule("q0", "q0", "a", op("dec", eats, left, right))
		m.rule("q0", "q0", "a", op("nz", eats))
		if p%2 == 1 {
			eaters = append(eaters, eats)
		}
	}
	if p := m.rnd.IntN(seats - 1); !unbounded {
		eaters = []int{3*p + 2, 3*p + 5}
	}
	m.gate("q0", op("nz", eaters...))
}

// coloringRules gives each vertex of a graph in turn one of three colors that no neighbour has, with a counter for
// each vertex and color. The graph has a planted coloring, and in the bounded variant also a clique of four.
func coloringRules(m *counterMachine, n int, unbounded bool) {
	const colors, edgesPerVertex = 3, 2
	vertices := max(4, n/colors)
	m.counters = colors * vertices
	earlier, planted := make([][]int, vertices), m.rnd.Perm(vertices)
	connect := func(u, v int) { earlier[max(u, v)] = append(earlier[max(u, v)], min(u, v)) }
	for edges := 0; edges < edgesPerVertex*vertices; {
		if ends := m.distinct(2, 0, vertices-1); planted[ends[0]]%colors != planted[ends[1]]%colors {
			connect(ends[0], ends[1])
			edges++
		}
	}
	if clique := m.distinct(colors+1, 0, vertices-1); !unbounded {
		for i, u := range clique {
			for _, v := range clique[:i] {
				connect(u, v)
			}
		}
	}
	for v := range vertices {
		for color := range colors {
			var rivals []int
			for _, u := range earlier[v] {
				rivals = append(rivals, colors*u+color)
			}
			m.rule(stage(v), stage(v+1), "a", op("zero", rivals...), op("inc", colors*v+color))
		}
	}
	m.gate(stage(vertices))
}

// ledgerRules books each credit with a debit, in the even and the odd accounts, and moves both on by transfers of two steps.
// The bounded gate asks for credit with no debit. The unbounded variant instead writes a and b as it closes the last two accounts.
func ledgerRules(m *counterMachine, n int, unbounded bool) {
	m.reversals = 3
	m.rule("q0", "book", "a", op("inc", 0))
	m.rule("book", "q0", "", op("inc", 1))
	var debits []int
	for c := 2; c < n; c++ {
		from, transfer := c-2*m.between(1, min(2, c/2)), fmt.Sprint("transfer", c)
		m.rule("q0", transfer, "a", op("dec", from))
		m.rule(transfer, "q0", "", op("inc", c))
	}
	for c := 1; c < n; c += 2 {
		debits = append(debits, c)
	}
	if !unbounded {
		m.gate("q0", op("zero", debits...), op("nz", n-2))
		return
	}
	m.rule("q0", "close", "", op("zero", upTo(n-2)...))
	m.rule("close", "close", "a", op("dec", n-2))
	m.rule("close", "close", "b", op("dec", n-1))
	m.rule("close", "drain", "")
}
