package family

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Counting lists the models with many counters or large numbers. Each family comes smallest first.
func Counting() []Model {
	return []Model{
		Recipe(10), Recipe(14), Recipe(18),
		Walk(30, 10), Walk(30, 30), Walk(60, 60), Walk(100, 100), Walk(300, 400),
		Tour(50), Tour(100), Tour(300), NoTour(50), NoTour(100), NoTour(300),
		Packing(6), Packing(10), Packing(14),
		Roster(14, 4), Roster(28, 6), Roster(28, 12), Roster(56, 12),
		Sentence(30, 15), Sentence(100, 15), Sentence(100, 30), Sentence(300, 20),
		Program(8), Program(20), Program(50),
		Coins(2), Coins(3), Coins(5), NoCoins(2), NoCoins(3), NoCoins(5),
	}
}

// tally is an effect on many counters, by their numbers.
type tally map[int]int

func (t tally) add(u tally) {
	for counter, n := range u {
		t[counter] += n
	}
}

// uniform has the same amount on each of the first counters.
func uniform(counters, amount int) tally {
	t := tally{}
	for counter := range counters {
		t[counter] = amount
	}
	return t
}

// effect returns the end of a rule that adds the tally, or with the sign -1 takes it away.
func (t tally) effect(sign int) string {
	var parts []string
	for _, counter := range slices.Sorted(maps.Keys(t)) {
		parts = append(parts, fmt.Sprintf("c%d%+d", counter, sign*t[counter]))
	}
	if parts == nil {
		return ""
	}
	return " / " + strings.Join(parts, ", ")
}

// move is a transition between numbered states.
type move struct {
	from, to int
	letter   string
	adds     tally
}

// runs writes the automaton whose accepting runs lead from state 0 to end, and add up to total.
func (w *writer) runs(counters int, moves []move, end int, total tally) {
	w.begin("zvass", counters, "q0")
	w.line("final done")
	w.moves(moves, end, total)
}

func (w *writer) moves(moves []move, end int, total tally) {
	for _, m := range moves {
		w.line("q%d -> q%d : %s%s", m.from, m.to, m.letter, m.adds.effect(1))
	}
	w.line("q%d -> done%s", end, total.effect(-1))
}

// wander takes random moves from state 0, and returns where they end and what they add up to.
func (w *writer) wander(moves []move, steps int) (end int, total tally) {
	leaving := map[int][]move{}
	for _, m := range moves {
		leaving[m.from] = append(leaving[m.from], m)
	}
	total = tally{}
	for range steps {
		m := leaving[end][w.rnd.IntN(len(leaving[end]))]
		total.add(m.adds)
		end = m.to
	}
	return end, total
}

// Recipe is a system of n ≥ 4 linear equations in 2n natural numbers: each loop of the one state adds to four counters.
func Recipe(n int) Model {
	return Model{fmt.Sprintf("recipe-%d", n), Nonempty, func(w *writer) {
		loops := make([]move, 2*n)
		for i := range loops {
			loops[i] = move{letter: w.letter(), adds: tally{}}
			for _, counter := range w.distinct(4, 0, n-1) {
				loops[i].adds[counter] = w.between(1, 5)
			}
		}
		end, total := w.wander(loops, 4*n)
		w.runs(n, loops, end, total)
	}}
}

// Walk asks for a walk with given totals, in a random graph whose edges each count two events.
func Walk(states, counters int) Model {
	return Model{fmt.Sprintf("walk-%dx%d", states, counters), Nonempty, func(w *writer) {
		var moves []move
		for from := range states {
			for _, to := range []int{(from + 1) % states, w.rnd.IntN(states), w.rnd.IntN(states)} {
				events := tally{w.rnd.IntN(counters): 1}
				events[w.rnd.IntN(counters)]++
				moves = append(moves, move{from, to, w.letter(), events})
			}
		}
		end, total := w.wander(moves, 3*states)
		w.runs(counters, moves, end, total)
	}}
}

// Packing asks to fill bins of size 100 exactly, with items that were cut three from a bin.
func Packing(bins int) Model {
	const capacity = 100
	return Model{fmt.Sprintf("packing-%d", bins), Nonempty, func(w *writer) {
		var items []int
		for range bins {
			first, second := w.between(20, 45), w.between(20, 45)
			items = append(items, first, second, capacity-first-second)
		}
		var moves []move
		for i, item := range w.rnd.Perm(len(items)) {
			for bin := range bins {
				moves = append(moves, move{i, i + 1, "a", tally{bin: items[item]}})
			}
		}
		w.runs(bins, moves, len(items), uniform(bins, capacity))
	}}
}

// Sentence asks a random grammar of n nonterminals for a sentence with a given number of each token.
func Sentence(n, tokens int) Model {
	type production struct {
		children []int
		writes   tally
	}
	return Model{fmt.Sprintf("sentence-%dx%d", n, tokens), Nonempty, func(w *writer) {
		w.line("kind zgrammar\nalphabet %s\ncounters %s\nstart S", each(tokens, "t%d", " "), each(tokens, "c%d", " "))
		productions := make([][]production, n)
		for head := range n {
			// In a form, t is a random token, N a random nonterminal, and + the next one. The first form ends a derivation.
			for _, form := range []string{"t", "t+", "NtN", "tNt"} {
				p, body := production{writes: tally{}}, ""
				for _, symbol := range form {
					if symbol == 't' {
						token := w.rnd.IntN(tokens)
						p.writes[token]++
						body += fmt.Sprint(" t", token)
						continue
					}
					child := (head + 1) % n
					if symbol == 'N' {
						child = w.rnd.IntN(n)
					}
					p.children = append(p.children, child)
					body += fmt.Sprint(" N", child)
				}
				w.line("N%d ->%s%s", head, body, p.writes.effect(1))
				productions[head] = append(productions[head], p)
			}
		}
		total, length := tally{}, 0
		for open := []int{0}; len(open) > 0; {
			choices := productions[open[len(open)-1]]
			p := choices[0]
			if length < 2*n {
				p = choices[w.between(1, len(choices)-1)]
			}
			total.add(p.writes)
			for _, count := range p.writes {
				length += count
			}
			open = append(open[:len(open)-1], p.children...)
		}
		w.line("S -> N0%s", total.effect(-1))
	}}
}

// Program has n ≥ 2 counters of one reversal. A planted run fills each in one loop and
// drains it in a later one, under tests. Random guarded jumps lead away from that run.
func Program(n int) Model {
	return Model{fmt.Sprintf("program-%d", n), Nonempty, func(w *writer) {
		last := 2 * n
		w.begin("rbca", n, "q0")
		w.line("final q%d\nreversals 1", last)
		filled := make([]bool, n)
		for state, event := range w.rnd.Perm(last) {
			counter := event / 2
			change, times, test := "dec", 1, "zero"
			if !filled[counter] {
				change, times, test, filled[counter] = "inc", w.between(2, 5), "nz", true
			}
			body := slices.Repeat([]string{fmt.Sprintf("%s c%d", change, counter)}, times)
			w.line("q%d -> q%[1]d : %c / %s", state, "ab"[state%2], strings.Join(body, ", "))
			w.line("q%d -> q%d / %s c%d", state, state+1, test, counter)
			for range 2 {
				to, pair := min(max(state+w.between(-4, 2), 0), last), w.distinct(2, 0, n-1)
				w.line("q%d -> q%d : a / %s c%d, %s c%d", state, to, w.either("zero", "nz"), pair[0], w.either("inc", "dec"), pair[1])
			}
		}
	}}
}
