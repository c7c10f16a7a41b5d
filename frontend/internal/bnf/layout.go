package bnf

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/source"
)

// definition is a head, an arrow, and a body that may have bars.
type definition struct {
	head, arrow lexeme
	body        []lexeme
	ended       bool // a terminator or separator followed the body
}

var (
	// label matches a rule's number or bullet.
	label = lazy.MustCompile(`^(?:[-–•*·▪◦][ \t]|\(\w{1,4}\)|\[\w{1,4}\]|\d+[.): \t]|\w{1,3}[.)][ \t])`)
	// opening matches what may stand before the first arrow of a textbook's line: "G:", "P = {".
	opening      = lazy.MustCompile(`^(?:(?:[\pL\w']+[ \t]*[=:][ \t]*)?\{|[\pL\w'][\pL\w' .]*:)`)
	startLine    = lazy.MustCompile(`^(?i)%?[ \t]*(?:start(?:ing)?(?: symbol| variable| rule)?|axiom)(?:[ \t]*[:=]| is)?[ \t]+(<[^>]+>|[\pL\w'-]+)[ \t.;]*(?:#.*)?$`)
	alphabetLine = lazy.MustCompile(`^(?:alphabet[ \t:]|(?:Σ|(?i:alphabet|terminals))[ \t]*[=:][ \t]*\{.*\}\W*$)`)
	pegArrow     = lazy.MustCompile(`^(?:[\pL\w'-]+|<[^<>]+>)[ \t]*(?:<-|←|⟵)`)
	// tuple matches the part of a definition that lists sets: "V = {S, A}", "G = (V, Σ, R, S)".
	tuple = lazy.MustCompile(`^[\pL\w'() ]+[=:][ \t]*[({⟨]`)
)

// layout finds the definitions among the lexemes.
type layout struct {
	*reader
	lexemes []lexeme
	weakest rank // of the arrows that start a rule in this file
	quotes  bool // the file has some
	bars    bool
	titles  []int // the first lexeme of each line that was skipped above the rules
	braced  bool  // the rules are listed as a set, in braces
}

// findDefinitions sets the reader's definitions and heads. It returns the name in a line such as "start S", or nil.
func (r *reader) findDefinitions(allClasses bool) (start *rules.Expr) {
	r.noted, r.comments, r.definitions = map[string]bool{}, nil, nil
	y := &layout{reader: r, lexemes: r.lex(allClasses), weakest: colon}
	r.heads, r.declared, r.grammar.Tokens = map[string]bool{}, map[string]bool{}, nil
	heads := 0
	y.eachLine(func(from, _ int) {
		if d, _, ok := y.headOfLine(from); ok {
			heads++
			y.weakest = max(plainArrow, min(y.weakest, d.arrow.rank))
		}
	})
	y.quotes = slices.ContainsFunc(y.lexemes, func(l lexeme) bool { return l.kind == quoted })
	y.bars = slices.ContainsFunc(y.lexemes, func(l lexeme) bool { return l.is("|") })
	y.refuseForeignLines()
	y.dropNumbers()
	r.definitions = source.Reserve(r.Source, source.Nowhere, r.definitions, heads)
	taken := 0 // a head may have taken the arrow that starts the next line
	y.eachLine(func(from, to int) {
		if from < taken {
			y.extend(taken, to)
		} else if d, next, ok := y.headOfLine(from); ok {
			y.begin(d, y.lexemes[from].at)
			taken = next
			y.extend(next, to)
		} else if m := startLine.FindStringSubmatch(y.line(from)); m != nil && (len(r.definitions) == 0 || !y.isIndented(from)) {
			start = &rules.Expr{Kind: rules.Name, At: y.lexemes[from].at, Name: m[1]}
		} else if alphabetLine.MatchString(y.line(from)) && (len(r.definitions) == 0 || !y.isIndented(from)) {
			y.declare(y.lexemes[from+1 : to])
		} else if len(r.definitions) == 0 {
			y.skipTitle(from, to)
		} else {
			y.continueRule(from, to)
		}
	})
	if len(r.definitions) == 0 {
		r.Fail(source.Nowhere, `the grammar has no rules, such as "S -> a S b | ε"`)
	}
	y.dropTerminators()
	y.joinNames()
	if start == nil && r.Options.Start == "" {
		return y.startInTitles()
	}
	return start
}

func (y *layout) eachLine(visit func(from, to int)) {
	for from, to := 0, 0; from < len(y.lexemes); from = to {
		for to++; to < len(y.lexemes) && !y.lexemes[to].first; to++ {
		}
		y.Check(y.lexemes[from].at, y.Meter.Tick())
		visit(from, to)
	}
}

// line returns the text from a lexeme to the end of its line.
func (y *layout) line(i int) string {
	return strings.TrimSpace(y.Text[y.lexemes[i].at:y.LineEnd(y.lexemes[i].at)])
}

// indent returns the number of bytes before the first character of a line, and counts a tab for eight.
func (r *reader) indent(at int) int {
	line := r.Text[strings.LastIndexByte(r.Text[:at], '\n')+1 : at]
	blanks := line[:len(line)-len(strings.TrimLeft(line, " \t"))]
	return len(blanks) + 7*strings.Count(blanks, "\t")
}

func (y *layout) last() *definition { return &y.definitions[len(y.definitions)-1] }

func (y *layout) isIndented(i int) bool {
	return y.indent(y.lexemes[i].at) > y.indent(y.last().head.at)
}

// headOfLine is headAt for the start of a line, where a label may come first.
func (y *layout) headOfLine(i int) (d definition, next int, ok bool) {
	if d, next, ok = y.headAt(i); ok && d.arrow.rank <= plainArrow && d.head.text[0] > '9' {
		return d, next, true
	}
	for _, prefix := range [...]*lazy.Regexp{label, opening} {
		end, j := y.lexemes[i].at+len(prefix.FindString(y.line(i))), i
		for j < len(y.lexemes) && y.lexemes[j].at < end {
			j++
		}
		if j > i && j < len(y.lexemes) && !y.lexemes[j].first {
			if d, next, ok := y.headAt(j); ok && (prefix == label || d.arrow.rank <= plainArrow) {
				return d, next, true
			}
		}
	}
	return d, next, ok
}

// headAt reads a name and an arrow at lexeme i, and returns the lexeme after them.
// A name may have hyphens and dots. Before "=" and "::=" it may have blanks, as ISO allows.
func (y *layout) headAt(i int) (d definition, next int, ok bool) {
	const longest = 32 // lexemes in a name
	l := y.lexemes[i:min(len(y.lexemes), i+longest)]
	d.head, next = l[0], 1
	for d.head.kind == word && next < len(l) && !l[next].first {
		n := nameStep(l[next-1:])
		if n == 0 {
			break
		}
		d.head.text, d.head.end, next = d.head.text+glue(l[next-1:next+n]), l[next+n-1].end, next+n
	}
	if d.head.kind != word && d.head.kind != angle || next == len(l) || l[next].kind != arrow {
		return d, 0, false
	}
	d.arrow = l[next]
	blanks := d.head.kind == word && strings.Contains(d.head.text, " ")
	ok = d.arrow.rank <= y.weakest && (!d.arrow.first || d.arrow.rank != plainArrow) &&
		(!blanks || d.arrow.rank == equals || d.arrow.rank == bnfArrow)
	return d, i + next + 1, ok
}

// nameStep returns how many lexemes after l[0] may go on with its name: a word, or a hyphen or dot and a word.
func nameStep(l []lexeme) int {
	switch {
	case len(l) > 1 && l[1].kind == word:
		return 1
	case len(l) > 2 && l[1].is("-.") && l[2].kind == word && l[0].end == l[1].at && l[1].end == l[2].at:
		return 2
	}
	return 0
}

// glue returns the text that a step of nameStep adds to a name.
func glue(step []lexeme) string {
	if len(step) == 2 {
		return " " + step[1].text
	}
	return step[1].text + step[2].text
}

// begin starts a definition, whose line starts at from.
func (y *layout) begin(d definition, from int) {
	if len(y.definitions) == 0 {
		y.braced = strings.HasSuffix(strings.TrimSpace(y.Text[:d.head.at]), "{") && (from < d.head.at || y.braced)
	}
	y.definitions, y.heads[d.head.text] = append(source.Reserve(y.Source, from, y.definitions, 1), d), true
}

// extend adds lexemes of one line to the last definition. A separator or a wide gap before a head starts another.
func (y *layout) extend(from, to int) {
	for i := from; i < to; i++ {
		d, l := y.last(), y.lexemes[i]
		if n := len(d.body); n > 0 && !l.first && (l.kind == word || l.kind == angle) {
			before := &d.body[n-1]
			isWide := l.at > before.end+1 || y.Text[before.end] == '\t'
			separated := before.is(";.") && (y.quotes || y.weakest == equals && y.lexemes[to-1].is(before.text)) || y.weakest <= doubleArrow && (before.is(";,.") || isWide)
			if separated {
				if other, next, ok := y.headAt(i); ok && other.arrow.rank == d.arrow.rank && !other.arrow.first {
					if d.ended = true; before.is(";,.") {
						d.body = d.body[:n-1]
					}
					y.begin(other, l.at)
					i = next - 1
					continue
				}
			}
		}
		if l.kind == arrow && l.rank == d.arrow.rank && l.rank <= doubleArrow {
			y.Fail(l.at, "a second arrow; start each rule on a line of its own, or put the arrow in quotes if it is a letter")
		}
		if l.kind == arrow {
			l.kind = mark
		}
		if d.body == nil { // a body is no longer than what was read of it, so it needs no storage of its own
			d.body = y.lexemes[i:i]
		}
		d.body = append(d.body, l)
	}
}

// declare makes letters of a list such as "= {a, b, +}". It leaves out what it cannot be sure of.
func (y *layout) declare(list []lexeme) {
	for _, l := range list {
		isLetter := l.kind == quoted || l.kind == word && !isEmptyWord(l.text) || l.kind == mark && !l.is("{},.;") && len(l.text) == 1
		if isLetter && l.text != "" && !y.declared[l.text] {
			y.declared[l.text], y.grammar.Tokens = true, append(y.grammar.Tokens, l.text)
		}
	}
}

// refuseRule fails if the line has an arrow, since it was then meant as a rule.
func (y *layout) refuseRule(from, to int) {
	line := y.lexemes[from:to]
	if i := slices.IndexFunc(line, func(l lexeme) bool { return l.kind == arrow && l.rank <= plainArrow }); i >= 0 {
		if slices.ContainsFunc(line[:i], func(l lexeme) bool { return l.kind == mark && (l.is("^{") || l.text[0] == '\\') }) {
			y.Fail(line[0].at, "expected one nonterminal before the arrow; a name may have primes and a subscript, but no other markup")
		}
		y.Fail(line[0].at, "expected one nonterminal before the arrow; a grammar with more there is not context-free")
	}
	if len(line) > 1 && pegArrow.MatchString(y.line(from)) {
		y.Fail(line[1].at, `this is the arrow of a parsing expression grammar, whose choices are ordered; a context-free rule has "->"`)
	}
}

// skipTitle passes over a line above the first rule, and warns if it may be a rule with a slip.
func (y *layout) skipTitle(from, to int) {
	y.refuseRule(from, to)
	line := y.lexemes[from:to]
	y.titles, y.braced = append(y.titles, from), line[len(line)-1].is("{")
	short := line[0].kind == angle || line[0].kind == word && isShort(line[0].text)
	hasBar := slices.ContainsFunc(line, func(l lexeme) bool { return l.is("|") })
	if (short && len(line) > 2 && line[1].kind != word || hasBar) && !tuple.MatchString(y.line(from)) {
		y.Warn(line[0].at, "this line is skipped as a title; if it is a rule, give it the arrow of the others")
	}
}

// continueRule adds a line with no head to the rule above it.
func (y *layout) continueRule(from, to int) {
	d, first, last := y.last(), &y.lexemes[from], &y.lexemes[to-1]
	open := len(d.body) == 0 || d.endsWith("|([{")
	switch {
	case first.kind == arrow && first.rank == d.arrow.rank: // the head is left out, as in a table
		y.begin(definition{head: d.head, arrow: *first}, first.at)
		from++
	case d.endsWith(`\`) && (!first.is("|") || len(d.body) > 1 && !d.body[len(d.body)-2].is("|")): // between bars it is a letter
		if !y.quotes {
			y.note(d.body[len(d.body)-1].at, "this backslash is read as joining two lines; in quotes it is a letter")
		}
		d.body = d.body[:len(d.body)-1]
	case first.is("|/;.)]}"):
	case !y.isIndented(from):
		y.refuseRule(from, to)
		_, _, hasOtherArrow := (&layout{lexemes: y.lexemes, weakest: colon}).headAt(from)
		goesOn := open || first.kind == quoted || y.quotes && (last.is(";.") || d.endsWith(","))
		if hasOtherArrow || !goesOn {
			y.Fail(first.at, `expected a rule with %s; a line that goes on with the rule above starts with "|" or is indented, and a comment starts with "#"`, source.Show(d.arrow.text))
		}
	case open:
	case d.arrow.rank == colon && d.body[0].first && !y.bars:
		y.note(first.at, `each line is read as one alternative; with "|" between alternatives, a line goes on with the one above`)
		y.begin(definition{head: d.head, arrow: d.arrow}, first.at)
	case !y.quotes && (d.head.kind == word || first.kind == word):
		y.refuseRule(from, to)
		y.note(first.at, `this line is read as going on with the alternative above; start it with "|" if it is another`)
	}
	y.extend(from, to)
}
