// Package family generates the benchmark's models, each with its right answers.
package family

import (
	"context"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"strings"
)

// Shape is the first of these that describes a language.
type Shape int

// The shapes, from the smallest languages to the largest.
const (
	Empty Shape = iota
	Finite
	Bounded
	Unbounded

	Nonempty  // stands for any of the last three, where it is not known which
	SomeBound // likewise, for any of the first three
)

func (s Shape) String() string {
	return [...]string{"empty", "finite", "bounded", "unbounded", "nonempty", "at most bounded"}[s]
}

// Answers gives the verdicts on the questions empty, finite and bounded, as far as they are known.
func (s Shape) Answers() map[string]string {
	if s == Nonempty {
		return map[string]string{Empty.String(): "no"}
	}
	if s == SomeBound {
		return map[string]string{Bounded.String(): "yes"}
	}
	answers := map[string]string{}
	for asked := Empty; asked < Unbounded; asked++ {
		answers[asked.String()] = "no"
		if s <= asked {
			answers[asked.String()] = "yes"
		}
	}
	return answers
}

// Model is a recipe for one model. Its name ends in its size.
type Model struct {
	Name  string
	Shape Shape
	write func(*writer)
}

// Text returns the model in the .zp format. It depends on the seed and the name alone.
func (m Model) Text(ctx context.Context, seed uint64) ([]byte, error) {
	name := fnv.New64a()
	name.Write([]byte(m.Name))
	w := &writer{ctx: ctx, rnd: rand.New(rand.NewPCG(seed, name.Sum64()))}
	m.write(w)
	return w.text, w.err
}

// Suite lists the benchmark's default models. Those that differ only in size come smallest first.
func Suite() []Model {
	var models []Model
	for _, n := range []int{30, 300, 3000, 30000} {
		models = append(models, Tangle(n, Finite), Tangle(n, Bounded), Tangle(n, Unbounded), Mesh(n), Congruence(n))
	}
	for _, n := range []int{30, 300, 3000} {
		models = append(models, Grammar(n, Finite), Grammar(n, Bounded), Grammar(n, Unbounded))
	}
	for _, n := range []int{12, 18, 22} {
		models = append(models, SubsetSum(n, n, true), SubsetSum(n, n, false))
	}
	for _, n := range []int{20, 60, 150} {
		models = append(models, CNF(n, true), CNF(n, false))
	}
	for _, n := range []int{10, 60} {
		models = append(models, Doubling(n, Bounded), Doubling(n, Unbounded))
	}
	for _, n := range []int{3, 12} {
		models = append(models, Workers(n, Bounded), Workers(n, Unbounded))
	}
	return append(models, Relay(5), Relay(50))
}

// writer holds a model's text so far, and the source of its random choices.
type writer struct {
	ctx  context.Context
	rnd  *rand.Rand
	text []byte
	err  error
}

func (w *writer) line(format string, args ...any) {
	w.text = append(fmt.Appendf(w.text, format, args...), '\n')
}

// begin declares the letters a and b, and counters named c0, c1 and so on.
func (w *writer) begin(kind string, counters int, start string) {
	w.line("kind %s\nalphabet a b", kind)
	if counters > 0 {
		w.line("counters %s", each(counters, "c%d", " "))
	}
	w.line("start %s", start)
}

// between draws from lo to hi, both included.
func (w *writer) between(lo, hi int) int { return lo + w.rnd.IntN(hi-lo+1) }

// distinct draws k different numbers from lo to hi.
func (w *writer) distinct(k, lo, hi int) []int {
	picked := w.rnd.Perm(hi - lo + 1)[:k]
	for i := range picked {
		picked[i] += lo
	}
	return picked
}

func (w *writer) either(a, b string) string { return [...]string{a, b}[w.rnd.IntN(2)] }

func (w *writer) letter() string { return w.either("a", "b") }

func (w *writer) sign() int { return 2*w.rnd.IntN(2) - 1 }

// each formats the numbers below n, and joins the results.
func each(n int, format, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(parts, separator)
}
