package presburger

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/num"
)

// WriteSMTLIB writes the system as a QF_LIA script, after the comments. Symbols
// are numbered, and names appear only in comments, so no name can do harm.
func (s *System) WriteSMTLIB(w io.Writer, comments []string) error {
	out := bufio.NewWriter(w) // keeps the first error until Flush
	for _, text := range comments {
		fmt.Fprintf(out, "; %s\n", commentText(text))
	}
	// Z3 and cvc5 then print a model after "sat". After "unsat", get-model would be an error.
	fmt.Fprintln(out, "(set-option :produce-models true)\n(set-option :dump-models true)\n(set-logic QF_LIA)")
	defined := make([]bool, len(s.names))
	for v, n := range s.nats {
		symbol := smtNatural(Var(v))
		fmt.Fprintf(out, "(declare-const %s Int) ; %s\n(assert (<= 0 %[1]s))\n", symbol, commentText(n.name))
		if !n.implied {
			fmt.Fprintf(out, "(assert (<= %s %s))\n", symbol, smtNumber(n.max))
		}
		if n.positive != 0 {
			defined[n.positive.Var()] = true
			fmt.Fprintf(out, "(define-fun %s () Bool (<= %s 0))\n", smtLiteral(n.positive.Not()), symbol)
		}
	}
	for b := 2; b < len(s.names); b++ {
		if !defined[b] {
			fmt.Fprintf(out, "(declare-const %s Bool) ; %s\n", smtLiteral(cnf.Lit(b)), commentText(s.names[b]))
		}
	}
	for clause := range s.logic.Clauses() {
		lits := make([]string, len(clause))
		for i, l := range clause {
			lits[i] = smtLiteral(l)
		}
		smtAssert(out, top, smtFold("or", "false", lits))
	}
	for i, r := range s.rows {
		r.writeSMTLIB(out, i)
	}
	for i, r := range s.graphs {
		r.writeSMTLIB(out, i)
	}
	fmt.Fprintln(out, "(check-sat)")
	return out.Flush()
}

func (r row) writeSMTLIB(out io.Writer, index int) {
	var terms []string
	for _, t := range r.terms {
		terms = append(terms, smtProduct(t.Coef, smtNatural(t.At)))
	}
	operator := "="
	switch r.relation {
	case atMost:
		operator = "<="
	case congruent: // QF_LIA has no mod
		quotient := fmt.Sprintf("q%d", index)
		fmt.Fprintf(out, "(declare-const %s Int)\n", quotient)
		terms = append(terms, smtProduct(r.modulus, quotient))
	}
	smtAssert(out, r.when, fmt.Sprintf("(%s %s %s)", operator, smtFold("+", "0", terms), smtNumber(r.rhs)))
}

func (r rootedGraph) writeSMTLIB(out io.Writer, index int) {
	into, of, members := r.analyze()
	level := func(v int32) string { return fmt.Sprintf("level%d_%d", index, v) }
	for v, c := range of {
		if len(members.Of(c)) > 1 {
			fmt.Fprintf(out, "(declare-const %s Int)\n", level(int32(v)))
		}
	}
	for v := range int32(len(r.nodes)) {
		var parents []string
		for _, i := range into.Of(v) {
			e := r.edges[i]
			parent := []string{smtLiteral(e.On), smtLiteral(r.nodes[e.From])}
			if of[e.From] == of[v] {
				parent = append(parent, fmt.Sprintf("(< %s %s)", level(e.From), level(v)))
			}
			parents = append(parents, smtFold("and", "true", parent))
		}
		if v != r.root {
			smtAssert(out, r.nodes[v], smtFold("or", "false", parents))
		}
	}
}

func smtAssert(out io.Writer, when cnf.Lit, formula string) {
	if when != top {
		formula = fmt.Sprintf("(=> %s %s)", smtLiteral(when), formula)
	}
	fmt.Fprintf(out, "(assert %s)\n", formula)
}

// smtFold applies an operator that the standard defines only for two or more arguments.
func smtFold(operator, neutral string, args []string) string {
	switch len(args) {
	case 0:
		return neutral
	case 1:
		return args[0]
	}
	return "(" + operator + " " + strings.Join(args, " ") + ")"
}

func smtNatural(v Var) string { return fmt.Sprint("n", v) }

func smtLiteral(l cnf.Lit) string {
	switch {
	case l == top:
		return "true"
	case l == bottom:
		return "false"
	case l < 0:
		return fmt.Sprintf("(not b%d)", l.Var())
	}
	return fmt.Sprintf("b%d", l)
}

func smtNumber(n num.Int) string {
	if n.Sign() < 0 {
		return "(- " + n.Neg().String() + ")"
	}
	return n.String()
}

func smtProduct(coef num.Int, symbol string) string {
	if coef.Equal(num.One) {
		return symbol
	}
	return "(* " + smtNumber(coef) + " " + symbol + ")"
}

// commentText replaces whatever could end a comment or drive a terminal.
func commentText(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, s)
}
