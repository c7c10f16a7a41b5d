package language

import (
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// state stands for some prefixes that have the same continuations in the language.
type state struct {
	// set is nil for an opaque state, which has one prefix and is known only through Language.has.
	set    configSet
	prefix *trail // one of them
	// No continuation is shorter than fewest, and none but the empty one than further.
	fewest, further int
	next            []*state

	judged, accepting bool
}

func (s *state) followedBy(least, most int) pattern {
	return pattern{prefix: s.prefix.letters(), least: least, most: most}
}

// trail is a word, last letter first. Nil is the empty word.
type trail struct {
	before *trail
	letter ir.Letter
}

func (t *trail) letters() []ir.Letter {
	var word []ir.Letter
	for ; t != nil; t = t.before {
		word = append(word, t.letter)
	}
	slices.Reverse(word)
	return word
}

// automaton is the deterministic automaton of a language, built as it is explored.
// It may have infinitely many states, and states from which no word can be reached.
type automaton struct {
	adviser
	machine     machine // nil if every state is opaque
	start, dead *state
	known       map[string]*state
	expanded    []*state
	size        int // configurations and transitions that known and expanded hold
}

func newAutomaton(l *Language, m machine) (*automaton, error) {
	a := &automaton{adviser: newAdviser(l), machine: m, dead: &state{fewest: never, further: never}, known: map[string]*state{}}
	set, err := configSet(nil), errUnwieldy
	if m != nil {
		set, err = m.start()
	}
	a.start, err = a.stateOf(nil, set, err)
	return a, err
}

// stateOf returns the state for what the machine made of a prefix.
func (a *automaton) stateOf(prefix *trail, set configSet, err error) (*state, error) {
	switch {
	case errors.Is(err, errUnwieldy):
		a.size++
		return &state{prefix: prefix, further: 1}, nil
	case err != nil || len(set) == 0:
		return a.dead, err
	}
	key := set.appendKey(nil)
	s := a.known[string(key)]
	if s == nil {
		s = &state{set: set, prefix: prefix, fewest: never, further: never}
		for _, c := range set {
			n := a.machine.fewestLetters(c)
			if s.fewest = min(s.fewest, n); c.dot != done {
				s.further = min(s.further, max(n, 1))
			}
		}
		a.known[string(key)], a.size = s, a.size+s.size()
	}
	return s, nil
}

// stateSize is about how many configurations take the memory of a state without any.
const stateSize = 6

func (s *state) size() int { return stateSize + len(s.set) }

// after returns the state that follows s, which is not dead, on a letter.
func (a *automaton) after(s *state, letter ir.Letter) (*state, error) {
	if s.next == nil {
		s.next = make([]*state, len(a.model.Alphabet))
		a.expanded, a.size = append(a.expanded, s), a.size+len(s.next)/4
	}
	if s.next[letter] == nil {
		set, err := configSet(nil), errUnwieldy
		if s.set != nil {
			set, err = a.machine.step(s.set, letter)
		}
		if s.next[letter], err = a.stateOf(&trail{s.prefix, letter}, set, err); err != nil {
			return nil, err
		}
	}
	return s.next[letter], a.meter.Tick()
}

// tidy forgets what was built once it nears the size limit, and says so. States stay valid.
func (a *automaton) tidy(limits work.Limits) bool {
	if a.size <= limits.Size/2 {
		return false
	}
	for _, s := range a.expanded {
		s.next = nil
	}
	a.known, a.expanded, a.size = map[string]*state{}, nil, 0
	return true
}

// continues reports whether s has a continuation of least to most letters.
func (a *automaton) continues(s *state, least, most int) (bool, error) {
	return a.has(a.ctx, s.followedBy(least, most))
}

// accepts reports whether the prefixes of s are words of the language.
func (a *automaton) accepts(s *state) (bool, error) {
	if s.judged {
		return s.accepting, nil
	}
	var err error
	if s.set != nil {
		s.accepting, err = a.machine.accepting(s.set)
	} else {
		s.accepting, err = a.continues(s, 0, 0)
	}
	s.judged = err == nil
	return s.accepting, err
}
