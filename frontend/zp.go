package frontend

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/ir"
)

// zpReader reads the .zp language in two passes, so that statements may come in
// any order: first the declarations, then the statements that depend on them.
type zpReader struct {
	*builder
	sc       scanner
	formulas formulas
	seen     map[string]int // where each keyword first stands; start and final, in the current automaton

	heads    names[ir.Nonterminal] // of a grammar, until the kind is known
	accepts  bool                  // there is an accept line
	uses     []counterUse
	mentions []token // of start and final states in the current automaton
	firstUse []token // of letters and nonterminals that nothing declares

	word   []ir.Letter
	body   []ir.Symbol
	ops    []ir.Op
	effect []num.Term[ir.Counter]
}

func zpKeywords() []string {
	return []string{"kind", "alphabet", "counters", "reversals", "start", "final", "accept", "group", "automaton"}
}

func zpKinds() []string {
	return []string{"nfa", "pda", "rbca", "prbca", "zvass", "parikh", "cfg", "zgrammar", "intersection"}
}

func isReversalBounded(k ir.Kind) bool { return k == ir.KindRBCA || k == ir.KindPRBCA }

func hasCounters(k ir.Kind) bool { return k != ir.KindNFA && k != ir.KindPDA && k != ir.KindCFG }

func readZP(b *builder) {
	z := &zpReader{builder: b, seen: map[string]int{}}
	rules := z.readDeclarations()
	m := &b.model
	if m.Kind.IsGrammar() {
		z.nonterminals = z.heads
	} else {
		m.Rules = slices.Grow(m.Rules, rules)
	}
	if z.accepts || m.Kind == ir.KindParikh {
		m.Accept = &ir.Acceptance{}
	}
	z.uses = make([]counterUse, len(z.counters.list))
	z.formulas = formulas{
		scanner: &z.sc, accept: m.Accept, counters: len(z.counters.list),
		resolve: units(&z.counters), known: z.counters.list, unknown: "a declared counter",
	}
	z.eachStatement(func(first *token) {
		switch {
		case z.sc.tok.kind != arrow:
			z.readStatement(first)
		case m.Kind.IsGrammar():
			z.readProductions(first)
		default:
			z.readTransition(first)
		}
	})
	z.endModel()
}

// eachStatement calls read after the first token of every line that has one.
func (z *zpReader) eachStatement(read func(first *token)) {
	z.sc = newScanner(z.source, ZP)
	var first token
	for z.sc.tok.kind != endOfFile {
		if z.sc.skip(endOfLine) {
			continue
		}
		first = z.sc.name("a keyword, a transition or a production")
		read(&first)
		if !z.atLineEnd() {
			z.sc.expected("the end of the line")
		}
	}
}

func (z *zpReader) atLineEnd() bool { return z.sc.tok.kind == endOfLine || z.sc.tok.kind == endOfFile }

func (z *zpReader) skipLine() {
	if !z.atLineEnd() {
		z.sc.pos = z.lineEnd(z.sc.pos)
		z.sc.next()
	}
}

// eachName calls read for every name up to the end of the line. Commas between them are allowed.
func (z *zpReader) eachName(what string, read func(t *token)) {
	for !z.atLineEnd() {
		t := z.sc.name(what)
		read(&t)
		z.sc.skip(',')
	}
}

// keywordOf returns the keyword that starts a line with no arrow, and moves past a colon after it.
func (z *zpReader) keywordOf(first *token) string {
	keywords := zpKeywords()
	if i := slices.IndexFunc(keywords, first.is); i >= 0 {
		z.sc.skip(':')
		return keywords[i]
	}
	hint := suggest(first.text, keywords)
	rest := z.text[z.sc.tok.at:z.lineEnd(z.sc.tok.at)]
	switch {
	case hint != "":
	case first.is("initial") || first.is("init"):
		hint = `; did you mean "start"?`
	case first.is("states"):
		hint = "; states are declared by use"
	case z.sc.tok.kind != nameToken && !z.atLineEnd() || strings.Contains(rest, "->") || strings.Contains(rest, "→"):
		z.sc.expected(`"->" after ` + show(first.text))
	default:
		hint = "; a line is a transition, a production, or starts with one of " + strings.Join(keywords, ", ")
	}
	z.fail(first.at, "unknown keyword %s%s", show(first.text), hint)
	return ""
}

// note records where a keyword stands. One that may not repeat fails if it does.
func (z *zpReader) note(keyword string, at int, repeats bool) {
	if first, ok := z.seen[keyword]; !ok {
		z.seen[keyword] = at
	} else if !repeats {
		z.fail(at, "a second %s line; the first is line %d", keyword, z.diagnose(first, "").Line)
	}
}

// require fails at the keyword's first line, if there is one, unless this kind of model may have it.
func (z *zpReader) require(keyword string, allowed bool) {
	if at, ok := z.seen[keyword]; ok && !allowed {
		z.fail(at, "a model of kind %s has no %s line", z.model.Kind, keyword)
	}
}

// readDeclarations is the first pass. It returns the number of lines with an arrow.
func (z *zpReader) readDeclarations() (rules int) {
	m := &z.model
	z.eachStatement(func(first *token) {
		if z.sc.tok.kind == arrow {
			rules++
			z.grow(first.at, rules, "transitions or productions")
			if m.Kind == "" || m.Kind.IsGrammar() {
				z.heads.of(first.text)
			}
			z.skipLine()
			return
		}
		keyword := z.keywordOf(first)
		z.note(keyword, first.at, keyword != "kind" && keyword != "reversals")
		switch keyword {
		case "kind":
			z.readKind()
		case "alphabet":
			z.readAlphabet()
		case "counters":
			z.eachName("the name of a counter", z.declareCounter)
		case "reversals":
			m.Reversals = z.sc.reversals()
		default:
			z.skipLine()
		}
	})
	if m.Kind == "" {
		z.fail(0, `the model has no kind; add a line such as "kind nfa" (the kinds are %s)`, strings.Join(zpKinds(), ", "))
	}
	z.require("counters", hasCounters(m.Kind) || len(z.counters.list) == 0)
	z.require("reversals", isReversalBounded(m.Kind))
	z.require("final", !m.Kind.IsGrammar())
	z.require("accept", isReversalBounded(m.Kind) || m.Kind == ir.KindParikh || m.Kind == ir.KindIntersection)
	z.require("group", m.Kind == ir.KindIntersection)
	z.require("automaton", m.Kind == ir.KindIntersection)
	if _, ok := z.seen["reversals"]; !ok && isReversalBounded(m.Kind) {
		m.Reversals = 1
	}
	_, z.accepts = z.seen["accept"]
	for _, keyword := range []string{"start", "final", "group", "automaton"} {
		delete(z.seen, keyword) // the second pass follows these block by block
	}
	return rules
}

func (z *zpReader) readKind() {
	t := z.sc.name("a kind")
	kind := strings.ToLower(t.text)
	if kind == "z" && z.sc.skip('-') { // the paper's spelling: Z-VASS, Z-grammar
		kind += strings.ToLower(z.sc.name("a kind").text)
	}
	if !slices.Contains(zpKinds(), kind) {
		hint := suggest(kind, zpKinds())
		if hint == "" {
			hint = "; the kinds are " + strings.Join(zpKinds(), ", ")
		}
		z.fail(t.at, "unknown kind %s%s", show(t.text), hint)
	}
	z.model.Kind = ir.Kind(kind)
}

func (z *zpReader) readAlphabet() {
	z.labels.closed = true
	for !z.atLineEnd() {
		z.grow(z.sc.tok.at, len(z.labels.declared)+len(z.labels.names.list), "letters")
		if z.sc.tok.kind == '[' {
			z.labels.declare(z.labels.class(z.readClass()))
		} else if t := z.sc.name("a letter (one that is not a letter or digit needs double quotes)"); isEmptyWord(&t) {
			z.fail(t.at, "%s is the empty word; in double quotes it is a letter", t.text)
		} else {
			z.labels.declare(z.labels.named(t.text))
		}
		z.sc.skip(',')
	}
}

func isEmptyWord(t *token) bool { return len(t.text) > 1 && !t.quoted && text.IsEmptyWord(t.text) }

// readClass reads the class that the current token opens.
func (z *zpReader) readClass() chars {
	c, end := z.class(z.sc.tok.at)
	z.sc.pos = end
	z.sc.next()
	return c
}

func (z *zpReader) declareCounter(t *token) {
	if z.counters.has(t.text) {
		z.fail(t.at, "the counter %s is declared twice", show(t.text))
	}
	z.grow(t.at, int(z.counters.of(t.text))+1, "counters")
}

// readStatement is the second pass for a line with no arrow.
func (z *zpReader) readStatement(first *token) {
	switch keyword := z.keywordOf(first); keyword {
	case "start":
		z.note(keyword, first.at, false)
		z.readStart(first.at)
	case "final":
		z.note(keyword, first.at, true)
		z.requireAutomaton(first.at)
		z.eachName("the name of a state", func(t *token) {
			z.automaton.Final = append(z.automaton.Final, z.mention(t))
		})
	case "accept":
		z.readAccept()
	case "group", "automaton":
		z.readBlock(keyword, first.at)
	default:
		z.skipLine()
	}
}

func (z *zpReader) readStart(at int) {
	if z.model.Kind.IsGrammar() {
		t := z.sc.name("the start symbol")
		if z.labels.isListed(t.text) {
			z.fail(t.at, "the start symbol %s is a letter", show(t.text))
		}
		z.model.Start = z.nonterminal(&t)
		return
	}
	z.requireAutomaton(at)
	t := z.sc.name("the name of a state")
	z.automaton.Start = z.mention(&t)
	if !z.atLineEnd() {
		z.fail(z.sc.tok.at, "there is one start state; reach the others from it by transitions with no letter")
	}
}

// mention returns the state that a start or final line names, and keeps the place for warnUnusedStates.
func (z *zpReader) mention(t *token) ir.State {
	z.mentions = append(z.mentions, *t)
	z.grow(t.at, len(z.mentions), "final states")
	return z.state(t)
}

func (z *zpReader) readAccept() {
	accept := z.model.Accept
	if !z.sc.tok.is("linear") {
		accept.Formulas = append(accept.Formulas, z.formulas.formula())
		return
	}
	z.sc.next()
	set := ir.LinearSet{Base: z.readVector()}
	if z.sc.skip('+') {
		for !z.atLineEnd() {
			set.Periods = append(set.Periods, z.readVector())
			_ = z.sc.skip(',') || z.sc.skip('+')
		}
	} else if !z.atLineEnd() {
		z.sc.expected(`"+" between the base and the periods`)
	}
	accept.Sets = append(accept.Sets, set)
}

func (z *zpReader) readVector() ir.Effect {
	at := z.sc.tok.at
	z.formulas.size++
	z.grow(at, z.formulas.size, "parts of formulas")
	z.sc.expect('[')
	var entries []num.Int
	for more := z.sc.tok.kind != ']'; more && len(entries) <= len(z.counters.list); more = z.sc.skip(',') {
		entries = append(entries, z.sc.integer())
	}
	if z.sc.tok.kind != ']' && len(entries) <= len(z.counters.list) {
		z.sc.expected(`"," or "]"`)
	}
	if len(entries) != len(z.counters.list) {
		z.fail(at, "a vector has one entry for each counter, which makes %d", len(z.counters.list))
	}
	z.sc.next()
	return num.Sparse[ir.Counter](entries)
}

// endModel checks what only the whole file shows.
func (z *zpReader) endModel() {
	m, kindAt := &z.model, z.seen["kind"]
	switch {
	case m.Kind == ir.KindIntersection:
		z.endBlock("group")
	case m.Kind.IsGrammar():
		if _, ok := z.seen["start"]; !ok {
			z.fail(kindAt, `the grammar has no start symbol; add a line such as "start S"`)
		}
	default:
		z.endMachine(kindAt)
	}
	if m.Kind == ir.KindParikh && !z.accepts {
		z.warn(kindAt, "there is no accept line, so the language is empty")
	}
	z.warnUndeclared()
}
