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

// reader reads the @NFA-explicit section of Mata's format. Its tokens are
// not the scanner's: a name is any run of characters between blanks.
type reader struct {
	*build.Builder
	pos    int
	line   int32
	tokens []scan.Token // of the current line

	initial, final []scan.Token
	listed         []scan.Token // by %Alphabet-enum
	epsilon        map[string]bool
	enumerated     bool // the file lists its alphabet
}

const (
	operators = "()&|!"
	allStates = `\true`
	noStates  = `\false` //nolint:misspell // the linter takes \f for an escape
)

// Read reads the model in the builder's text.
func Read(b *build.Builder) {
	m := &reader{Builder: b, line: 1, epsilon: map[string]bool{}}
	b.Model.Kind = ir.KindNFA
	if !m.nextLine() || m.tokens[0].Quoted || m.tokens[0].Text[0] != '@' {
		b.Fail(m.tokenPlace(), `expected a section header such as "@NFA-explicit"`)
	}
	header := m.tokens[0]
	if !isKey(&header, "@NFA-explicit") {
		b.Fail(header.At, "the section type %s is not supported; only @NFA-explicit is", source.Show(header.Text))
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
	for _, t := range m.listed {
		if !m.epsilon[t.Text] { // as a letter that no word has, it would deny factor universality
			m.Letter(t.At, t.Text)
		}
	}
	m.pos, m.line, b.Model.Rules = pos, line, make([]ir.Rule, 0, transitions)
	seen := make(map[[3]int32]bool, transitions)
	for m.nextLine() {
		if !m.atKey() {
			m.readTransition(seen)
		}
	}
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

// nextLine reads the tokens of the next line that has any, with its continuation lines.
func (m *reader) nextLine() bool {
	m.tokens = m.tokens[:0]
	for src := m.Text; m.pos < len(src); {
		switch c := src[m.pos]; {
		case c == '\n':
			m.pos++
			if m.line++; len(m.tokens) > 0 {
				return true
			}
		case c == ' ' || c == '\t' || c == '\v' || c == '\f':
			m.pos++
		case c < ' ':
			m.Fail(m.pos, "unexpected control character %s", source.Show(string(c)))
		case c == '#':
			m.pos = m.LineEnd(m.pos)
		case m.continues(m.pos):
			m.pos = min(m.LineEnd(m.pos)+1, len(src))
			m.line++
		default:
			m.tokens = append(m.tokens, m.scanToken())
			m.Grow(m.pos, len(m.tokens), "names on a line")
		}
	}
	return len(m.tokens) > 0
}

// continues reports whether a backslash at this place joins the next line to this one.
func (m *reader) continues(at int) bool {
	if m.Text[at] != '\\' {
		return false
	}
	rest := strings.TrimLeft(m.Text[at+1:], " \t")
	return rest == "" || rest[0] == '\n'
}

func (m *reader) scanToken() scan.Token {
	src := m.Text
	t := scan.Token{At: m.pos}
	t.Kind, t.Line = scan.Name, m.line
	end := t.At + 1
	switch c := src[t.At]; {
	case c == '"' || strings.HasPrefix(src[t.At:], "“"):
		return m.scanQuoted(t)
	case strings.IndexByte(operators, c) >= 0:
		t.Kind = scan.Kind(c)
	case (c == '@' || c == '%') && len(m.tokens) > 0:
		m.Fail(t.At, "%s can only start a line; a name with it needs double quotes", source.Show(string(c)))
	default:
		for ; end < len(src); end++ {
			c := src[end]
			if scan.IsASCIIName(c) {
				continue
			}
			if c <= ' ' || c == '#' || strings.IndexByte(operators, c) >= 0 || m.continues(end) {
				break
			}
			if c == '"' || c == '@' || c == '%' {
				m.Fail(end, "a name with %s in it needs double quotes", source.Show(string(c)))
			}
		}
	}
	t.Text, m.pos = src[t.At:end], end
	return t
}

// scanQuoted reads a name in quotes. Only \" is an escape; any other backslash stays, with the character after it.
func (m *reader) scanQuoted(t scan.Token) scan.Token {
	opening, closing := `"`, `"`
	if m.Text[t.At] != '"' {
		opening, closing = "“", "”"
	}
	start := t.At + len(opening)
	for i := start; i < len(m.Text) && m.Text[i] != '\n'; i++ {
		if strings.HasPrefix(m.Text[i:], closing) {
			if i == start {
				m.Fail(t.At, "a name cannot be empty")
			}
			t.Text, t.Quoted, m.pos = strings.ReplaceAll(m.Text[start:i], `\"`, `"`), true, i+len(closing)
			return t
		}
		if m.Text[i] == '\\' && !m.continues(i) {
			i++
		}
	}
	m.Fail(t.At, "this name has no closing quote")
	return t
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
	case isKey(key, "%Alphabet-enum"):
		m.enumerated, m.listed = true, append(m.listed, values...)
		m.Grow(key.At, len(m.listed), "letters")
	case isKey(key, "%Epsilon"):
		m.Warn(key.At, "%%Epsilon is read as Mata's specification says; libmata ignores it and keeps the symbol as a letter")
		for _, t := range values {
			m.epsilon[t.Text] = true
		}
	default:
		if hint := source.Suggest(key.Text, []string{"%Initial", "%Final", "%Epsilon"}); hint != "" {
			m.Warn(key.At, "the unknown key %s is ignored%s", source.Show(key.Text), hint)
		}
	}
	m.Grow(key.At, len(m.initial)+len(m.final)+len(m.epsilon), "initial and final states")
}

func (m *reader) readTransition(seen map[[3]int32]bool) {
	t := m.tokens
	if len(t) != 3 || slices.ContainsFunc(t, func(t scan.Token) bool { return t.Kind != scan.Name }) {
		m.Fail(t[0].At, "expected a transition of three names: source, symbol and target")
	}
	r, letter := ir.Rule{From: m.State(&t[0]), To: m.State(&t[2]), Line: int(t[0].Line)}, ir.Letter(-1)
	if !m.epsilon[t[1].Text] {
		if m.enumerated && !m.Labels.Knows(t[1].Text) {
			m.Warn(t[1].At, "the symbol %s is not in %%Alphabet-enum; as in libmata, it is a letter all the same", source.Show(t[1].Text))
		}
		letter = m.Letter(t[1].At, t[1].Text)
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
