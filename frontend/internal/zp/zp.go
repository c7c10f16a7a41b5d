// Package zp reads and writes the .zp language, which has every kind of model.
package zp

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/formula"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// reader reads the .zp language in two passes, so that statements may come in
// any order: first the declarations, then the statements that depend on them.
type reader struct {
	*build.Builder
	sc       scan.Scanner
	formulas formula.Parser
	seen     map[string]int // where each keyword first stands; start and final, in the current automaton

	heads    build.Names[ir.Nonterminal] // of a grammar, until the kind is known
	accepts  bool                        // there is an accept line
	uses     []counterUse
	mentions []scan.Token // of start and final states in the current automaton
	firstUse []scan.Token // of letters and nonterminals that nothing declares
	classes  []class      // that rules read
	comments []int        // where those start that directly follow letters or symbols

	word   []ir.Letter
	body   []ir.Symbol
	ops    []ir.Op
	effect []num.Term[ir.Counter]
}

// Style is how the language is cut into tokens.
var Style = scan.Style{LineEnds: true, HashComments: true}

func keywords() []string {
	return []string{"kind", "alphabet", "counters", "reversals", "start", "final", "accept", "group", "automaton"}
}

func kinds() []string {
	return []string{"nfa", "pda", "rbca", "prbca", "zvass", "parikh", "cfg", "zgrammar", "intersection"}
}

func isReversalBounded(k ir.Kind) bool { return k == ir.KindRBCA || k == ir.KindPRBCA }

func hasCounters(k ir.Kind) bool { return k != ir.KindNFA && k != ir.KindPDA && k != ir.KindCFG }

// Read reads the model in the builder's text.
func Read(b *build.Builder) {
	z := &reader{Builder: b, seen: map[string]int{}}
	rules := z.readDeclarations()
	m := &b.Model
	if m.Kind.IsGrammar() {
		z.Nonterminals = z.heads
	} else {
		m.Rules = source.Reserve(z.Source, source.Nowhere, m.Rules, rules)
	}
	if z.accepts || m.Kind == ir.KindParikh {
		m.Accept = &ir.Acceptance{}
	}
	z.uses = make([]counterUse, len(z.Counters.List))
	z.formulas = formula.Parser{
		Scanner: &z.sc, Accept: m.Accept, Counters: len(z.Counters.List),
		Resolve: z.CounterVariable, Known: z.Counters.List, Unknown: "a declared counter",
	}
	z.eachStatement(func(first *scan.Token) {
		switch {
		case z.sc.Tok.Kind != scan.Arrow:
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
func (z *reader) eachStatement(read func(first *scan.Token)) {
	z.sc = scan.New(z.Source, Style)
	var first scan.Token
	for z.sc.Tok.Kind != scan.EndOfFile {
		if z.sc.Skip(scan.EndOfLine) {
			continue
		}
		first = z.sc.Name("a keyword, a transition or a production")
		read(&first)
		if !z.atLineEnd() {
			z.sc.Expected("the end of the line")
		}
	}
}

func (z *reader) atLineEnd() bool {
	return z.sc.Tok.Kind == scan.EndOfLine || z.sc.Tok.Kind == scan.EndOfFile
}

func (z *reader) skipLine() {
	if !z.atLineEnd() {
		z.sc.Pos = z.LineEnd(z.sc.Pos)
		z.sc.Next()
	}
}

// eachName calls read for every name up to the end of the line. Commas between them are allowed.
func (z *reader) eachName(what string, read func(t *scan.Token)) {
	for !z.atLineEnd() {
		t := z.sc.Name(what)
		read(&t)
		z.sc.Skip(',')
	}
}

// keywordOf returns the keyword that starts a line with no arrow, and moves past a colon after it.
func (z *reader) keywordOf(first *scan.Token) string {
	keywords := keywords()
	if i := slices.IndexFunc(keywords, first.Is); i >= 0 {
		z.sc.Skip(':')
		return keywords[i]
	}
	hint := source.Suggest(first.Text, keywords)
	rest := z.Text[z.sc.Tok.At:z.LineEnd(z.sc.Tok.At)]
	switch {
	case hint != "":
	case first.Is("initial") || first.Is("init"):
		hint = `; did you mean "start"?`
	case first.Is("states"):
		hint = "; states are declared by use"
	case z.sc.Tok.Kind != scan.Name && !z.atLineEnd() || strings.Contains(rest, "->") || strings.Contains(rest, "→"):
		z.sc.Expected(`"->" after ` + source.Show(first.Text))
	default:
		hint = "; a line is a transition, a production, or starts with one of " + strings.Join(keywords, ", ")
	}
	z.Fail(first.At, "unknown keyword %s%s", source.Show(first.Text), hint)
	return ""
}

// note records where a keyword stands. One that may not repeat fails if it does.
func (z *reader) note(keyword string, at int, repeats bool) {
	if first, ok := z.seen[keyword]; !ok {
		z.seen[keyword] = at
	} else if !repeats {
		z.Fail(at, "a second %s line; the first is line %d", keyword, z.Diagnose(first, "").Line)
	}
}

// require fails at the keyword's first line, if there is one, unless this kind of model may have it.
func (z *reader) require(keyword string, allowed bool) {
	if at, ok := z.seen[keyword]; ok && !allowed {
		z.Fail(at, "a model of kind %s has no %s line", z.Model.Kind, keyword)
	}
}

// readDeclarations is the first pass. It returns the number of lines with an arrow.
func (z *reader) readDeclarations() (rules int) {
	m := &z.Model
	z.eachStatement(func(first *scan.Token) {
		if z.sc.Tok.Kind == scan.Arrow {
			rules++
			z.Grow(first.At, rules, "transitions or productions")
			if m.Kind == "" || m.Kind.IsGrammar() {
				z.heads.Of(first.Text)
			}
			z.skipLine()
			return
		}
		keyword := z.keywordOf(first)
		z.note(keyword, first.At, keyword != "kind" && keyword != "reversals")
		switch keyword {
		case "kind":
			z.readKind()
		case "alphabet":
			z.readAlphabet()
			z.noteComment(first.At)
		case "counters":
			z.eachName("the name of a counter", z.declareCounter)
		case "reversals":
			m.Reversals = z.sc.Reversals()
		default:
			z.skipLine()
		}
	})
	if m.Kind == "" {
		z.Fail(0, `the model has no kind; add a line such as "kind nfa" (the kinds are %s)`, strings.Join(kinds(), ", "))
	}
	z.require("counters", hasCounters(m.Kind) || len(z.Counters.List) == 0)
	z.require("reversals", isReversalBounded(m.Kind))
	z.require("final", !m.Kind.IsGrammar())
	z.require("accept", hasCounters(m.Kind) && m.Kind != ir.KindZVASS)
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

func (z *reader) readKind() {
	t := z.sc.Name("a kind")
	kind := strings.ToLower(t.Text)
	if kind == "z" && z.sc.Skip('-') { // the paper's spelling: Z-VASS, Z-grammar
		kind += strings.ToLower(z.sc.Name("a kind").Text)
	}
	if !slices.Contains(kinds(), kind) {
		hint := source.Suggest(kind, kinds())
		if hint == "" {
			hint = "; the kinds are " + strings.Join(kinds(), ", ")
		}
		z.Fail(t.At, "unknown kind %s%s", source.Show(t.Text), hint)
	}
	z.Model.Kind = ir.Kind(kind)
}

func (z *reader) readAlphabet() {
	z.Labels.Closed = true
	for !z.atLineEnd() {
		z.Grow(z.sc.Tok.At, len(z.Labels.Declared)+len(z.Labels.Names.List), "letters")
		if z.sc.Tok.Kind == '[' {
			z.Labels.Declare(z.Labels.Class(z.sc.Class()))
		} else if t := z.sc.Name("a letter (one that is not a letter or digit needs double quotes)"); isEmptyWord(&t) {
			z.Fail(t.At, "%s is the empty word; in double quotes it is a letter", t.Text)
		} else {
			z.Labels.Declare(z.Labels.Named(t.Text))
		}
		z.sc.Skip(',')
	}
}

func isEmptyWord(t *scan.Token) bool { return len(t.Text) > 1 && !t.Quoted && text.IsEmptyWord(t.Text) }

func (z *reader) declareCounter(t *scan.Token) {
	if z.Counters.Has(t.Text) {
		z.Fail(t.At, "the counter %s is declared twice", source.Show(t.Text))
	}
	z.Grow(t.At, int(z.Counters.Of(t.Text))+1, "counters")
}

// readStatement is the second pass for a line with no arrow.
func (z *reader) readStatement(first *scan.Token) {
	switch keyword := z.keywordOf(first); keyword {
	case "start":
		z.note(keyword, first.At, false)
		z.readStart(first.At)
	case "final":
		z.note(keyword, first.At, true)
		z.requireAutomaton(first.At)
		z.eachName("the name of a state", func(t *scan.Token) {
			z.Automaton.Final = append(z.Automaton.Final, z.mention(t))
		})
	case "accept":
		z.readAccept()
	case "group", "automaton":
		z.readBlock(keyword, first.At)
	default:
		z.skipLine()
	}
}

func (z *reader) readStart(at int) {
	if z.Model.Kind.IsGrammar() {
		t := z.sc.Name("the start symbol")
		if z.Labels.IsListed(t.Text) {
			z.Fail(t.At, "the start symbol %s is a letter", source.Show(t.Text))
		}
		z.Model.Start = z.nonterminal(&t)
		return
	}
	z.requireAutomaton(at)
	t := z.sc.Name("the name of a state")
	z.Automaton.Start = z.mention(&t)
	if !z.atLineEnd() {
		z.Fail(z.sc.Tok.At, "there is one start state; reach the others from it by transitions with no letter")
	}
}

// mention returns the state that a start or final line names, and keeps the place for warnUnusedStates.
func (z *reader) mention(t *scan.Token) ir.State {
	z.mentions = append(z.mentions, *t)
	z.Grow(t.At, len(z.mentions), "final states")
	return z.State(t)
}

func (z *reader) readAccept() {
	accept := z.Model.Accept
	if !z.sc.Tok.Is("linear") {
		accept.Formulas = append(accept.Formulas, z.formulas.Formula())
		return
	}
	z.sc.Next()
	set := ir.LinearSet{Base: z.readVector()}
	if z.sc.Skip('+') {
		for !z.atLineEnd() {
			set.Periods = append(set.Periods, z.readVector())
			_ = z.sc.Skip(',') || z.sc.Skip('+')
		}
	} else if !z.atLineEnd() {
		z.sc.Expected(`"+" between the base and the periods`)
	}
	accept.Sets = append(accept.Sets, set)
}

func (z *reader) readVector() ir.Effect {
	at := z.sc.Tok.At
	z.formulas.CountPart()
	z.sc.Expect('[')
	var entries []num.Int
	for more := z.sc.Tok.Kind != ']'; more && len(entries) <= len(z.Counters.List); more = z.sc.Skip(',') {
		entries = append(entries, z.sc.Integer())
	}
	if z.sc.Tok.Kind != ']' && len(entries) <= len(z.Counters.List) {
		z.sc.Expected(`"," or "]"`)
	}
	if len(entries) != len(z.Counters.List) {
		z.Fail(at, "a vector has one entry for each counter, which makes %d", len(z.Counters.List))
	}
	z.sc.Next()
	return num.Sparse[ir.Counter](entries)
}

// endModel checks what only the whole file shows.
func (z *reader) endModel() {
	m, kindAt := &z.Model, z.seen["kind"]
	switch {
	case m.Kind == ir.KindIntersection:
		z.endBlock("group")
	case m.Kind.IsGrammar():
		if _, ok := z.seen["start"]; !ok {
			z.Fail(kindAt, `the grammar has no start symbol; add a line such as "start S"`)
		}
	default:
		z.endMachine(kindAt)
	}
	if m.Kind == ir.KindParikh && !z.accepts {
		z.Warn(kindAt, "there is no accept line, so the language is empty")
	}
	z.warnSlips()
}
