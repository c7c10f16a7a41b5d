package smtlib

import (
	"strings"

	"github.com/zpump/zpump/internal/syntax/source"
)

// oneProblem ends the messages about a script that asks several questions.
const oneProblem = "is not supported; put each problem in a file of its own"

// levels is the assertion stack: the commands that declare and assert, and where push has marked them.
type levels struct {
	commands []*sexpr
	marks    []mark
	depth    int64    // the levels of all marks
	global   bool     // declarations outlast their level
	lasting  []*sexpr // those that do
}

// mark stands for the levels from one depth on, which all start after so many commands.
type mark struct {
	depth    int64
	commands int
}

func (l *levels) add(c *sexpr) {
	if l.global && !c.applies("assert") {
		l.lasting = append(l.lasting, c)
	} else {
		l.commands = append(l.commands, c)
	}
}

func (l *levels) all() []*sexpr { return append(l.lasting, l.commands...) }

func (l *levels) push(n int64) {
	l.marks, l.depth = append(l.marks, mark{l.depth, len(l.commands)}), l.depth+n
}

// pop takes off n levels, which must be there.
func (l *levels) pop(n int64) {
	for goal := l.depth - n; l.depth > goal; {
		top := l.marks[len(l.marks)-1]
		if l.depth = max(top.depth, goal); l.depth == top.depth {
			l.marks = l.marks[:len(l.marks)-1]
		}
		l.commands = l.commands[:top.commands]
	}
}

// inForce returns the commands that make the script's one problem: those that hold at check-sat, or else at the end.
func (r *reader) inForce(script []sexpr) []*sexpr {
	var l levels
	var checked, left bool // the problem has been posed, and has since been taken back
	for i := range script {
		c := &script[i]
		if len(c.items) == 0 || c.items[0].kind != symbol {
			r.Fail(c.at, "expected a command such as (assert …)")
		}
		switch name := c.items[0].text; {
		case name == "exit":
			return l.all()
		case name == "set-logic", name == "set-info", name == "echo", strings.HasPrefix(name, "get-"):
		case name == "set-option":
			r.setOption(&l, c.items[1:])
		case name == "assert" && checked:
			r.Fail(c.at, "an assertion after check-sat %s", oneProblem)
		case name == "check-sat", name == "check-sat-assuming":
			assumes := name != "check-sat" || len(c.items) > 1 // Z3 takes assumptions after either name
			if left || checked && assumes {
				r.Fail(c.at, "a second check-sat with other assertions %s", oneProblem)
			}
			if checked, left = true, assumes; assumes {
				l.commands = append(l.commands, c)
			}
		case checked && (name == "pop" || name == "reset" || name == "reset-assertions"):
			left = true
		case name == "push":
			l.push(r.levelCount(c))
		case name == "pop":
			n := r.levelCount(c)
			if n > l.depth {
				r.Fail(c.at, "this pops more levels than have been pushed")
			}
			l.pop(n)
		case name == "reset":
			l = levels{}
		case !left:
			l.add(c)
		}
	}
	return l.all()
}

// levelCount returns the argument of push or pop.
func (r *reader) levelCount(c *sexpr) int64 {
	const mostDigits = 9
	if len(c.items) == 1 {
		return 1
	}
	count := &c.items[1]
	if len(c.items) > 2 || count.kind != numeral || len(count.text) > mostDigits {
		r.Fail(count.at, "expected a number of levels, of at most %d digits", mostDigits)
	}
	n, _ := r.Decimal(count.at, count.text).Int64()
	return n
}

// setOption heeds the options that change what a script means.
func (r *reader) setOption(l *levels, args []sexpr) {
	if len(args) != 2 {
		return
	}
	switch option, setting := args[0].text, args[1].text; {
	case option == ":global-declarations", option == ":global-decls":
		l.global = setting == "true"
	case option == ":encoding" && setting != "unicode", option == ":strings-alpha-card" && setting != "196608":
		r.Warn(args[0].at, "the option %s is ignored: characters go up to U+2FFFF, unless --alphabet narrows them", option)
	}
}

// readCommands records the declarations, and returns the asserted terms, with conjunctions taken apart.
func (r *reader) readCommands(commands []*sexpr) (assertions []*sexpr) {
	asserts := false
	assume := func(terms []sexpr) {
		for i := range terms {
			asserts, assertions = true, r.appendConjuncts(assertions, &terms[i])
		}
	}
	for _, c := range commands {
		r.Check(c.at, r.Meter.Tick())
		switch name, args := c.items[0].text, c.items[1:]; name {
		case "assert":
			r.expect(c, 1, "(assert TERM)")
			assume(args)
		case "check-sat":
			assume(args)
		case "check-sat-assuming":
			if len(args) != 1 || args[0].kind != list {
				r.Fail(c.at, "expected (check-sat-assuming (TERM …))")
			}
			assume(args[0].items)
		case "declare-const":
			r.expect(c, 2, "(declare-const NAME SORT)")
			r.declare(&args[0], nil, &args[1], nil)
		case "declare-fun":
			if r.expect(c, 3, "(declare-fun NAME () SORT)"); args[1].kind != list || len(args[1].items) > 0 {
				r.Fail(args[1].at, "a declared function with arguments is not supported")
			}
			r.declare(&args[0], nil, &args[2], nil)
		case "define-const":
			r.expect(c, 3, "(define-const NAME SORT TERM)")
			r.declare(&args[0], nil, &args[1], &args[2])
		case "define-fun":
			r.expect(c, 4, "(define-fun NAME (PARAMETERS) SORT TERM)")
			r.declare(&args[0], r.pairs(&args[1], "(NAME SORT)"), &args[2], &args[3])
		case "define-sort":
			r.expect(c, 3, "(define-sort NAME (PARAMETERS) SORT)")
			r.defineSort(&args[0], &args[1], &args[2])
		default:
			r.Fail(c.items[0].at, "the command %s is not supported", source.Show(name))
		}
	}
	if !asserts {
		r.Warn(source.Nowhere, "the script asserts nothing, so it is satisfiable")
	}
	return assertions
}

func (r *reader) appendConjuncts(terms []*sexpr, term *sexpr) []*sexpr {
	if !term.applies("and") || r.declared("and", term.at) != nil {
		return append(terms, term)
	}
	for i := 1; i < len(term.items); i++ {
		terms = append(terms, &term.items[i])
	}
	return terms
}
