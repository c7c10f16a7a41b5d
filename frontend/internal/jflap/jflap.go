// Package jflap reads JFLAP's .jff files: finite automata, pushdown automata,
// context-free grammars and regular expressions.
package jflap

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// stackBottom is the symbol that JFLAP's stack starts with.
const stackBottom = "Z"

// reader reads JFLAP's .jff format, in which every character is a symbol.
type reader struct {
	*build.Builder
	byID map[int]ir.State
}

// Read reads the model in the builder's text.
func Read(b *build.Builder) {
	j := &reader{Builder: b, byID: map[int]ir.State{}}
	root := readXML(b.Source)
	typ := root.find("type")
	switch {
	case root.name != "structure":
		j.Fail(root.at, `this is not a JFLAP file: its root element is %s, not "structure"`, source.Show(root.name))
	case typ == nil && root.attr("type") != "":
		j.Fail(root.at, "this is a JFLAP 8 file (type %s), which is not supported; only the .jff files of JFLAP 4 to 7 are", source.Show(root.attr("type")))
	case typ == nil:
		j.Fail(root.at, "the file has no <type> element")
	}
	kind := strings.ToLower(strings.TrimSpace(typ.value))
	if root.find("tapes") != nil || root.find("block") != nil {
		kind = "turing"
	}
	container := root.find("automaton")
	if container == nil {
		container = root
	}
	switch kind {
	case "fa":
		j.readFA(container)
	case "pda":
		j.readPDA(container)
	case "grammar":
		j.readGrammar(root)
	case "re":
		j.readExpression(root)
	default:
		j.Fail(typ.at, "the JFLAP type %s%s is not supported; only fa, pda, grammar and re are", source.Show(kind), describeType(kind))
	}
}

func describeType(kind string) string {
	switch kind {
	case "turing", "turingbb":
		return " (a Turing machine)"
	case "mealy":
		return " (a Mealy machine)"
	case "moore":
		return " (a Moore machine)"
	case "lsystem":
		return " (an L-system)"
	}
	return ""
}

// stateID reads an id as JFLAP does: whatever is not an integer is -1.
func stateID(value string) int {
	id, err := strconv.ParseInt(strings.TrimSpace(value), 10, 32)
	if err != nil {
		return -1
	}
	return int(id)
}

// readStates reads the states, the initial one and the final ones.
func (j *reader) readStates(container *element) {
	var initial *element
	for _, e := range container.children {
		if e.name != "state" {
			continue
		}
		id, name := stateID(e.attr("id")), e.attr("name")
		if _, repeated := j.byID[id]; repeated {
			j.Fail(e.at, "a second state with the id %d", id)
		}
		if name == "" {
			name = "q" + strconv.Itoa(id)
		}
		q := j.States.Fresh(name) // names may repeat
		j.byID[id] = q
		if e.child("final") != nil {
			j.Automaton.Final = append(j.Automaton.Final, q)
		}
		if e.child("initial") == nil {
			continue
		}
		if initial != nil {
			j.Warn(e.at, "a second initial state; as in JFLAP, the one with the highest id counts")
		}
		if initial == nil || id > stateID(initial.attr("id")) {
			initial, j.Automaton.Start = e, q
		}
	}
	if initial == nil {
		j.Fail(container.at, "the automaton has no initial state")
	}
	j.States.Finish() // these are the user's
}

// eachTransition calls read with each transition and a rule that has its states.
func (j *reader) eachTransition(container *element, read func(*element, ir.Rule)) {
	for _, e := range container.children {
		if e.name == "transition" {
			read(e, ir.Rule{From: j.end(e, "from"), To: j.end(e, "to"), Line: e.line})
		}
	}
}

func (j *reader) end(transition *element, name string) ir.State {
	value, at := transition.field(name)
	q, ok := j.byID[stateID(value)]
	if !ok {
		j.Fail(at, "<%s> is %s, which is the id of no state", name, source.Show(value))
	}
	return q
}

// word returns the letters of a label, and warns if its author may have meant something else.
func (j *reader) word(label string, at int) []ir.Letter {
	j.warnLabel(label, at)
	if len(label) > 1 && strings.Contains(label, ",") {
		j.Warn(at, `as in JFLAP, %s is one word with a comma in it, not a choice; draw one transition for each letter`, source.Show(label))
	}
	var word []ir.Letter
	for _, r := range label {
		word = append(word, j.Letter(at, string(r)))
	}
	return word
}

func (j *reader) warnLabel(label string, at int) {
	switch {
	case strings.ContainsAny(label, "λεϵ"):
		j.Warn(at, "as in JFLAP, λ and ε in %s are ordinary symbols; the empty word is an empty label", source.Show(label))
	case strings.ContainsFunc(label, unicode.IsSpace):
		j.Warn(at, "as in JFLAP, a blank in %s is an ordinary symbol", source.Show(label))
	}
}

func (j *reader) readFA(container *element) {
	j.Model.Kind = ir.KindNFA
	j.readStates(container)
	if j.Automaton.Final == nil {
		j.Warn(container.at, "there is no final state, so the language is empty")
	}
	j.eachTransition(container, func(e *element, r ir.Rule) {
		label, at := e.field("read")
		_, after, isRange := strings.Cut(label, "[")
		if !isRange {
			r.Word = j.word(label, at)
			j.AddRule(at, r)
			return
		}
		bounds := []rune(after[:min(len(after), 20)])
		if len(bounds) < 3 {
			j.Fail(at, `in JFLAP "[" starts a range such as [a-z], and %s is too short for one`, source.Show(label))
		}
		lo, hi := bounds[0], bounds[2]
		if meant := "[" + string(lo) + "-" + string(hi) + "]"; label != meant {
			j.Warn(at, "as in JFLAP, %s is read as the range %s", source.Show(label), source.Show(meant))
		}
		if lo > hi {
			j.Warn(at, "this range runs backwards, so the transition is never taken")
			return
		}
		r.Word = []ir.Letter{j.OneOf(at, charset.Span(lo, hi))}
		j.AddRule(at, r)
	})
	j.EndAutomaton()
}

// readPDA adds rules that put Z on the stack first and, to accept by final state, clear it last.
func (j *reader) readPDA(container *element) {
	j.Model.Kind = ir.KindPDA
	j.readStates(container)
	a, drawn := &j.Automaton, len(j.States.List)
	j.Model.Remarks.Drawn = &ir.Automaton{States: slices.Clone(j.States.List), Start: a.Start, Final: slices.Clone(a.Final)}
	start := j.States.Fresh("start")
	j.AddRule(container.at, ir.Rule{From: start, To: a.Start, Ops: []ir.Op{{Kind: ir.Push, Symbol: j.Stack.Of(stackBottom)}}})
	a.Start = start

	smallZAt, popsBottom := source.Nowhere, false
	j.eachTransition(container, func(e *element, r ir.Rule) {
		r.Word = j.word(e.field("read"))
		pop, at := e.field("pop")
		if smallZAt == source.Nowhere && strings.Contains(pop, "z") {
			smallZAt = at
		}
		popsBottom = popsBottom || strings.Contains(pop, stackBottom)
		r.Ops = j.stackOps(e, "pop", ir.Pop)
		pushes := j.stackOps(e, "push", ir.Push)
		slices.Reverse(pushes) // the leftmost symbol ends on top
		r.Ops = append(r.Ops, pushes...)
		j.AddRule(e.at, r)
	})
	if smallZAt != source.Nowhere && !popsBottom {
		j.Warn(smallZAt, `this pops a lower-case "z", but JFLAP's stack starts with a capital "Z"`)
	}

	switch finals := a.Final; {
	case j.Options.EmptyStack:
		a.Final = nil
		for q := range ir.State(drawn) {
			a.Final = append(a.Final, q)
		}
	case finals == nil:
		j.Warn(container.at, "there is no final state, so the language is empty; to accept by empty stack, use --accept empty-stack")
	default:
		done := j.States.Fresh("done")
		a.Final = []ir.State{done}
		for _, q := range finals {
			j.AddRule(container.at, ir.Rule{From: q, To: done})
		}
		for symbol := range ir.StackSymbol(len(j.Stack.List)) {
			j.AddRule(container.at, ir.Rule{From: done, To: done, Ops: []ir.Op{{Kind: ir.Pop, Symbol: symbol}}})
		}
	}
	j.EndAutomaton()
}

func (j *reader) stackOps(transition *element, field string, kind ir.OpKind) []ir.Op {
	label, at := transition.field(field)
	j.warnLabel(label, at)
	var ops []ir.Op
	for _, r := range label {
		ops = append(ops, ir.Op{Kind: kind, Symbol: j.Stack.Of(string(r))})
		j.Grow(at, len(ops), "operations in a rule")
	}
	return ops
}

// isVariable is Java's Character.isUpperCase on one UTF-16 unit.
func isVariable(r rune) bool {
	return r <= 0xFFFF && (unicode.IsUpper(r) || unicode.Is(unicode.Other_Uppercase, r))
}

// readGrammar reads the productions. The first one's left side is the start symbol.
func (j *reader) readGrammar(root *element) {
	j.Model.Kind = ir.KindCFG
	var rows []*element
	for _, e := range root.children {
		left, at := e.field("left")
		if e.name != "production" || left == "" {
			continue
		}
		if symbols := []rune(left); len(symbols) > 1 || !isVariable(symbols[0]) {
			j.Fail(at, "the grammar is not context-free: the left side %s is not one variable (a capital letter)", source.Show(left))
		}
		j.Nonterminals.Of(left)
		rows = append(rows, e)
	}
	if rows == nil {
		j.Fail(root.at, "the grammar has no production")
	}
	if j.Nonterminals.List[0] != "S" && j.Nonterminals.Has("S") {
		j.Warn(rows[0].at, "as in JFLAP, the start symbol is %s, the left side of the first production, and not S", source.Show(j.Nonterminals.List[0]))
	}
	seen := map[[2]string]bool{}
	for _, e := range rows {
		left, _ := e.field("left")
		right, at := e.field("right")
		if !seen[[2]string{left, right}] {
			seen[[2]string{left, right}] = true
			p := ir.Production{Head: j.Nonterminals.Of(left), Body: j.body(right, at)}
			j.AddProduction(at, ir.SourceProduction{Production: p, Line: e.line})
		}
	}
}

func (j *reader) body(right string, at int) []ir.Symbol {
	j.warnLabel(right, at)
	if len(right) > 1 && strings.Contains(right, "|") {
		j.Warn(at, `as in JFLAP, "|" in %s is a letter, not a choice; write one production for each`, source.Show(right))
	}
	var body []ir.Symbol
	for _, r := range right {
		name := string(r)
		if !isVariable(r) {
			body = append(body, j.Letter(at, name).Symbol())
			continue
		}
		if !j.Nonterminals.Has(name) {
			j.Warn(at, "the variable %s has no production, so it derives nothing", source.Show(name))
		}
		body = append(body, j.Nonterminals.Of(name).Symbol())
	}
	return body
}
