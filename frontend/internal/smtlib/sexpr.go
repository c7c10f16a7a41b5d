package smtlib

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/syntax/source"
)

type sexprKind uint8

const (
	list sexprKind = iota
	symbol
	numeral
	stringLiteral
	otherAtom // a keyword, a decimal, or a hexadecimal or binary number
)

// sexpr is an S-expression.
type sexpr struct {
	kind  sexprKind
	at    int
	text  string // of an atom, without its quotes or bars
	items []sexpr
}

func (s *sexpr) is(name string) bool { return s.kind == symbol && s.text == name }

// applies reports whether s is a list that starts with this symbol.
func (s *sexpr) applies(name string) bool { return len(s.items) > 0 && s.items[0].is(name) }

// associative has the functions f for which (f a (f b c)) is (f a b c), unless the script defines its own.
var associative = []string{"re.++", "re.union", "re.inter", "str.++", "and", "or", "+"}

// opening is a list whose ")" is still to come.
type opening struct {
	at, first int // first is where its items start on the stack
	merged    int // the lists inside it that are open and have been merged into it
}

// parse returns the S-expressions of the text. It flattens chains of an associative
// function, which generators nest thousands deep, so that they do not count as nesting.
func parse(s *source.Source) []sexpr {
	// One block holds all: the items of open lists are a stack at its start, and those of closed lists are kept at its end.
	stack := source.Reserve[sexpr](s, source.Nowhere, nil, countParts(s))
	free := stack[:cap(stack)]
	var open []opening
	chains := slices.Clone(associative)
	for at := skipBlanks(s, 0); at < len(s.Text); at = skipBlanks(s, at) {
		s.Check(at, s.Meter.Tick())
		top := len(open) - 1
		switch c := s.Text[at]; {
		case c == '(':
			open, at = append(open, opening{at: at, first: len(stack)}), at+1
			s.Nest(at-1, top+1)
		case c == ')' && top < 0:
			s.Fail(at, `this ")" closes nothing`)
		case c == ')' && open[top].merged > 0:
			open[top].merged, at = open[top].merged-1, at+1
		case c == ')':
			items := stack[open[top].first:]
			kept := free[len(free)-len(items) : len(free) : len(free)]
			copy(kept, items)
			free = free[:len(free)-len(kept)]
			stack, open, at = append(stack[:open[top].first], sexpr{at: open[top].at, items: kept}), open[:top], at+1
		default:
			var atom sexpr
			atom, at = scanAtom(s, at)
			if top == 0 && open[0].first == len(stack)-1 && stack[open[0].first].is("define-fun") {
				chains = slices.DeleteFunc(chains, atom.is)
			}
			if continuesChain(stack, open, &atom) && slices.ContainsFunc(chains, atom.is) {
				open = open[:top]
				open[top-1].merged++
			} else {
				stack = append(stack, atom)
			}
		}
	}
	if len(open) > 0 {
		s.Fail(open[0].at, `this "(" is not closed`)
	}
	return stack
}

// countParts returns the number of atoms and lists in the text, and refuses too many.
func countParts(s *source.Source) (parts int) {
	for at := skipBlanks(s, 0); at < len(s.Text); at = skipBlanks(s, at) {
		if s.Text[at] != ')' {
			parts++
		}
		if s.Grow(at, parts, "parts of terms"); s.Text[at] == '(' || s.Text[at] == ')' {
			at++
		} else {
			_, at = scanAtom(s, at)
		}
	}
	return parts
}

// continuesChain reports whether an atom starts a list, and is also the function of the term around that list.
func continuesChain(stack []sexpr, open []opening, atom *sexpr) bool {
	top := len(open) - 1
	if top < 1 || open[top].first < len(stack) || open[top-1].first == len(stack) || !stack[open[top-1].first].is(atom.text) {
		return false
	}
	// In (let ((or (or p q))) …), the first "or" is a name that is being bound.
	return top < 3 || open[top-2].first != open[top-3].first+1 || !stack[open[top-3].first].is("let")
}

func skipBlanks(s *source.Source, at int) int {
	for ; at < len(s.Text); at++ {
		switch s.Text[at] {
		case ' ', '\t', '\n':
		case ';':
			at = s.LineEnd(at) - 1
		default:
			return at
		}
	}
	return at
}

// scanAtom returns the atom at a place, and where it ends.
func scanAtom(s *source.Source, at int) (atom sexpr, end int) {
	rest := s.Text[at:]
	switch rest[0] {
	case '|':
		name, _, closed := strings.Cut(rest[1:], "|")
		if !closed {
			s.Fail(at, `this symbol has no closing "|"`)
		}
		return sexpr{kind: symbol, at: at, text: name}, at + len(name) + 2
	case '"':
		for end = 0; end == 0 || strings.HasPrefix(rest[end:], `"`); { // "" is a quote
			n := strings.IndexByte(rest[end+1:], '"')
			if n < 0 {
				s.Fail(at, "this string has no closing quote")
			}
			end += n + 2
		}
		return sexpr{kind: stringLiteral, at: at, text: rest[1 : end-1]}, at + end
	}
	digits := true
	for ; end < len(rest) && !endsAtom(rest[end]); end++ {
		digits = digits && isDigit(rest[end])
	}
	atom = sexpr{kind: symbol, at: at, text: rest[:end]}
	if digits {
		atom.kind = numeral
	} else if c := rest[0]; c == ':' || c == '#' || isDigit(c) {
		atom.kind = otherAtom
	}
	return atom, at + end
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func endsAtom(c byte) bool {
	return c == ' ' || c == ')' || c == '(' || c == '\n' || c == '\t' || c == '"' || c == ';' || c == '|'
}
