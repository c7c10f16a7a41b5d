// Package mata reads Mata's explicit automata, as NFAs.
package mata

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// reader reads an @NFA-explicit or @NFA section of Mata's format. Its tokens are
// not the scanner's: a name is any run of characters between blanks.
type reader struct {
	*build.Builder
	pos    int
	line   int32
	tokens []scan.Token // of the current line

	initial, final []scan.Token
	alphabet       alphabet
}

const (
	allStates = `\true`
	noStates  = `\false` //nolint:misspell // the linter takes \f for an escape
)

// Read reads the model in the builder's text.
func Read(b *build.Builder) {
	m := &reader{Builder: b, line: 1}
	b.Model.Kind = ir.KindNFA
	if !m.nextLine() || m.tokens[0].Quoted || m.tokens[0].Text[0] != '@' {
		b.Fail(m.tokenPlace(), `expected a section header such as "@NFA-explicit"`)
	}
	header := m.tokens[0]
	if !isKey(&header, "@NFA-explicit") && !isKey(&header, "@NFA") {
		b.Fail(header.At, "the section type %s is not supported; only @NFA-explicit and @NFA are", source.Show(header.Text))
	}
	if len(m.tokens) > 1 {
		b.Fail(m.tokens[1].At, "expected the end of the line after the section header")
	}

	// Keys may stand anywhere, and %Epsilon changes what transitions mean.
	pos, line, transitions := m.pos, m.line, 0
	for m.nextLine() {
		if !m.atKey() {
			transitions++
			b.Grow(m.tokens[0].At, transitions, "transitions")
			continue
		}
		m.readKey()
	}
	m.declareAlphabet()
	m.pos, m.line, b.Model.Rules = pos, line, source.Reserve(b.Source, source.Nowhere, b.Model.Rules, transitions)
	seen := make(map[[3]int32]bool, transitions)
	for m.nextLine() {
		if !m.atKey() {
			m.readTransition(seen)
		}
	}
	m.addUnusedLetters()
	m.setInitial(header.At)
	m.setFinal(header.At)
	b.EndAutomaton()
}

func (m *reader) tokenPlace() int {
	if len(m.tokens) == 0 {
		return 0
	}
	return m.tokens[0].At
}

// isKey compares a token with a key, in any case and with any dash.
func isKey(t *scan.Token, key string) bool {
	return !t.Quoted && strings.EqualFold(key, strings.Map(func(r rune) rune {
		if scan.Typographic(r) == '-' {
			return '-'
		}
		return r
	}, t.Text))
}

func (m *reader) atKey() bool {
	t := &m.tokens[0]
	if !t.Quoted && t.Text[0] == '@' {
		m.Fail(t.At, "a second section, %s; a file must hold one automaton", source.Show(t.Text))
	}
	return !t.Quoted && t.Text[0] == '%'
}

func (m *reader) readKey() {
	key, values := &m.tokens[0], m.tokens[1:]
	switch {
	case isKey(key, "%Initial"):
		m.initial = append(m.initial, values...)
	case isKey(key, "%Final"):
		m.final = append(m.final, values...)
	case isKey(key, "%States-enum"):
		for i := range values {
			m.State(&values[i])
		}
	case isKey(key, "%Alias"):
		m.Fail(key.At, "%%Alias is not supported; write the names out")
	case m.readAlphabetKey(key, values):
	default:
		if hint := source.Suggest(key.Text, []string{"%Initial", "%Final"}); hint != "" {
			m.Warn(key.At, "the unknown key %s is ignored%s", source.Show(key.Text), hint)
		}
	}
	m.Grow(key.At, len(m.initial)+len(m.final), "initial and final states")
}

// readTransition reads "SOURCE SYMBOL TARGET" or "SOURCE SYMBOL & TARGET".
func (m *reader) readTransition(seen map[[3]int32]bool) {
	t := m.tokens
	if len(t) == 4 && t[2].Kind == '&' {
		t = slices.Delete(t, 2, 3)
	}
	if len(t) != 3 || slices.ContainsFunc(t, func(t scan.Token) bool { return t.Kind != scan.Name }) {
		m.Fail(t[0].At, "expected a transition of three names: source, symbol and target")
	}
	r := ir.Rule{From: m.State(&t[0]), To: m.State(&t[2]), Line: int(t[0].Line)}
	letter := m.letter(&t[1])
	if letter != silent {
		r.Word = []ir.Letter{letter}
	}
	if key := [3]int32{int32(r.From), int32(letter), int32(r.To)}; !seen[key] {
		seen[key] = true
		m.AddRule(t[0].At, r)
	}
}

// stateSet reads a list, a disjunction of states, a conjunction of negated states, or a truth value.
// The set is the listed states or, with complement, all others.
func (m *reader) stateSet(tokens []scan.Token) (listed []ir.State, complement bool) {
	has := func(kind scan.Kind) bool {
		return slices.ContainsFunc(tokens, func(t scan.Token) bool { return t.Kind == kind })
	}
	complement = has('!')
	for i := range tokens {
		t := &tokens[i]
		negated := i > 0 && tokens[i-1].Kind == '!'
		switch {
		case isKey(t, allStates) && len(tokens) == 1:
			return nil, true
		case isKey(t, noStates) && len(tokens) == 1:
			return nil, false
		case t.Kind == scan.Name && negated == complement && (t.Quoted || t.Text[0] != '\\'):
			listed = append(listed, m.State(t))
		case t.Kind == scan.Name, negated, t.Kind == '|' && complement, t.Kind == '&' && !complement, t.Kind == '!' && i == len(tokens)-1:
			m.Fail(t.At, `this formula is not supported; a set of states is "q1 q2", "q1 | q2", "!q1 & !q2", %s or %s`, allStates, noStates)
		}
	}
	return listed, complement
}

// setInitial adds a start state with silent rules, unless there is exactly one initial state.
func (m *reader) setInitial(at int) {
	initial, complement := m.stateSet(m.initial)
	if complement {
		m.Fail(m.initial[0].At, "%%Initial must list its states: libmata would ignore this formula's operators")
	}
	slices.Sort(initial)
	if initial = slices.Compact(initial); len(initial) == 1 {
		m.Automaton.Start = initial[0]
		return
	}
	if len(initial) == 0 {
		m.Warn(at, "there is no initial state, so the language is empty")
	}
	m.Automaton.Start = m.States.Fresh("start")
	for _, q := range initial {
		m.AddRule(at, ir.Rule{From: m.Automaton.Start, To: q})
	}
}

func (m *reader) setFinal(at int) {
	final, complement := m.stateSet(m.final)
	if complement {
		excluded := make([]bool, len(m.States.List))
		for _, q := range slices.Concat(final, m.States.Unnamed) {
			excluded[q] = true
		}
		final = nil
		for q := range ir.State(len(excluded)) {
			if !excluded[q] {
				final = append(final, q)
			}
		}
	}
	if m.Automaton.Final = final; final == nil {
		m.Warn(at, "there is no final state, so the language is empty")
	}
}
