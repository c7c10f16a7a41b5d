// Package parikh writes the textbook Parikh-image formula of a Z-grammar, which is
// what one would give an SMT solver. It uses none of zpump's reductions.
//
// x_p counts the uses of production p in a derivation, and d_A is the depth at which
// nonterminal A first occurs. f_p counts the uses of p in pumps that can be added to x.
package parikh

import (
	"fmt"
	"strings"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Nonempty returns an SMT-LIB script that is satisfiable exactly if g has a word.
// The grammar must guess no bits.
func Nonempty(g *ir.Grammar) []byte { return script(g, false) }

// Infinite is like Nonempty, for infinitely many words.
func Infinite(g *ir.Grammar) []byte { return script(g, true) }

type formula struct {
	g    *ir.Grammar
	text []byte
}

func (f *formula) line(format string, args ...any) {
	f.text = append(fmt.Appendf(f.text, format, args...), '\n')
}

func script(g *ir.Grammar, infinite bool) []byte {
	f := &formula{g: g}
	f.line("(set-logic QF_LIA)")
	for a := range g.Nonterminals {
		f.line("(declare-const d%d Int)", a)
	}
	f.flow("x", num.Of(-1))
	if infinite {
		f.flow("f", num.Of(0))
	}
	byHead, byChild := g.ByHead(), g.ByChild()
	for a := range ir.Nonterminal(g.Nonterminals) {
		used := total("x", byHead.Of(a))
		if a != g.Start {
			f.line("(assert (or (= %s 0) %s))", used, f.reached(a, byChild.Of(a)))
		}
		if infinite {
			f.line("(assert (or (> %s 0) (= %s 0)))", used, total("f", byHead.Of(a)))
		}
	}
	if infinite {
		var writing []ir.ProductionID
		for id, p := range g.Productions {
			if p.Arity() < len(p.Body) {
				writing = append(writing, ir.ProductionID(id))
			}
		}
		f.line("(assert (> %s 0))", total("f", writing))
	}
	f.line("(check-sat)")
	return f.text
}

// flow declares counts under which the effects cancel, and each nonterminal is
// produced as often as it is rewritten. For the start, the difference is atStart.
func (f *formula) flow(name string, atStart num.Int) {
	g := f.g
	rows := make([][]num.Term[ir.ProductionID], g.Nonterminals+g.Counters)
	order := []int{int(g.Start)} // of first mention
	add := func(row, id int, n num.Int) {
		if rows[row] == nil && row != int(g.Start) {
			order = append(order, row)
		}
		rows[row] = append(rows[row], num.Term[ir.ProductionID]{At: ir.ProductionID(id), Coef: n})
	}
	for id, p := range g.Productions {
		f.line("(declare-const %s%d Int)(assert (>= %[1]s%[2]d 0))", name, id)
		add(int(p.Head), id, num.Of(-1))
		for _, child := range p.Children() {
			add(int(child), id, num.One)
		}
		for _, t := range g.Effects[id] {
			add(g.Nonterminals+int(t.At), id, t.Coef)
		}
	}
	difference := atStart
	for _, row := range order {
		var terms []string
		for _, t := range num.Collect(rows[row]) {
			term := fmt.Sprint(name, t.At)
			if !t.Coef.Equal(num.One) {
				term = fmt.Sprintf("(* %s %s)", numeral(t.Coef), term)
			}
			terms = append(terms, term)
		}
		f.line("(assert (= %s %s))", apply("+", "0", terms), numeral(difference))
		difference = num.Of(0)
	}
}

// reached says that one of the productions that have a in their body is used at a lower depth.
func (f *formula) reached(a ir.Nonterminal, producers []ir.ProductionID) string {
	var ways []string
	for i, id := range producers {
		if head := f.g.Productions[id].Head; head != a && (i == 0 || producers[i-1] != id) {
			ways = append(ways, fmt.Sprintf("(and (> x%d 0) (> d%d d%d))", id, a, head))
		}
	}
	return apply("or", "false", ways)
}

func total(name string, ids []ir.ProductionID) string {
	terms := make([]string, len(ids))
	for i, id := range ids {
		terms[i] = fmt.Sprint(name, id)
	}
	return apply("+", "0", terms)
}

// apply joins any number of arguments, although SMT-LIB's operators need two.
func apply(operator, neutral string, arguments []string) string {
	switch len(arguments) {
	case 0:
		return neutral
	case 1:
		return arguments[0]
	}
	return "(" + operator + " " + strings.Join(arguments, " ") + ")"
}

func numeral(n num.Int) string {
	if n.Sign() < 0 {
		return "(- " + n.Neg().String() + ")"
	}
	return n.String()
}
