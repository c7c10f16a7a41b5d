package explain

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/ir"
)

// maxPlaces is the most letters in a pattern, so that a set of its places fits a uint64.
const maxPlaces = 63

// pattern is a product of words that are not empty, each with a star or to be read once.
type pattern []part

type part struct {
	word    []ir.Letter
	starred bool
}

// fit returns p without the parts and stars that the words can do without. It reports
// false if p does not match them all, or too much is left. Single letters go first,
// since a few more of them could stand in for a longer part on any sample.
func (p pattern) fit(words [][]ir.Letter) (pattern, bool) {
	for _, word := range words {
		if p.starts(word)[0]&1 == 0 {
			return nil, false
		}
	}
	p = p.simplified(words, func(x part) (pattern, bool) { return nil, len(x.word) == 1 })
	p = p.simplified(words, func(part) (pattern, bool) { return nil, true })
	p = p.simplified(words, func(x part) (pattern, bool) { return pattern{{word: x.word}}, true })
	places := 0
	for _, x := range p {
		places += len(x.word)
	}
	return p, places <= maxPlaces
}

// simplified goes through the parts, and takes what simpler offers for one wherever all words then still match.
func (p pattern) simplified(words [][]ir.Letter, simpler func(part) (pattern, bool)) (out pattern) {
	starts, reached := make([][]uint64, len(words)), make([]uint64, len(words))
	for w, word := range words {
		starts[w], reached[w] = p.starts(word), 1
	}
	for i, x := range p {
		taken, ok := simpler(x)
		for w := 0; ok && w < len(words); w++ {
			ok = taken.ends(words[w], reached[w])&starts[w][i+1] != 0
		}
		if !ok {
			taken = p[i : i+1]
		}
		for w, word := range words {
			reached[w] = taken.ends(word, reached[w])
		}
		out = append(out, taken...)
	}
	return out
}

// occurrences returns the set of the positions in word at which x's word starts.
func (x part) occurrences(word []ir.Letter) (at uint64) {
	for i := 0; i+len(x.word) <= len(word); i++ {
		if slices.Equal(word[i:i+len(x.word)], x.word) {
			at |= 1 << i
		}
	}
	return at
}

// across moves a set of positions over x, by a step that moves them over its word once.
func (x part) across(at uint64, step func(uint64) uint64) uint64 {
	if !x.starred {
		return step(at)
	}
	for more := step(at); more&^at != 0; more = step(more) {
		at |= more
	}
	return at
}

// ends returns the positions in word at which p ends if it starts at one of the given ones.
func (p pattern) ends(word []ir.Letter, at uint64) uint64 {
	for _, x := range p {
		occurs := x.occurrences(word)
		at = x.across(at, func(at uint64) uint64 { return at & occurs << len(x.word) })
	}
	return at
}

// starts returns, for each i up to len(p), the positions from which p[i:] matches the rest of word.
func (p pattern) starts(word []ir.Letter) []uint64 {
	starts := make([]uint64, len(p)+1)
	starts[len(p)] = 1 << len(word)
	for i, x := range slices.Backward(p) {
		occurs := x.occurrences(word)
		starts[i] = x.across(starts[i+1], func(at uint64) uint64 { return at >> len(x.word) & occurs })
	}
	return starts
}

func (p pattern) format(alphabet ir.Alphabet) string {
	var texts []string
	var fixed []ir.Letter
	flush := func() {
		if len(fixed) > 0 || len(p) == 0 {
			texts, fixed = append(texts, slp.Of(fixed...).Format(alphabet)), nil
		}
	}
	for _, x := range p {
		if !x.starred {
			fixed = append(fixed, x.word...)
			continue
		}
		flush()
		word := slp.Of(x.word...).Format(alphabet)
		if len(x.word) > 1 {
			word = "(" + word + ")"
		}
		texts = append(texts, word+"*")
	}
	flush()
	return strings.Join(texts, " ")
}

// mismatch is a flat.Reader for the words that a pattern does not match. A state is a
// set of places: of the pattern's letters that may come next, and of its end, which is the last.
type mismatch struct {
	letters []ir.Letter // by place
	follow  []uint64    // by place: where reading its letter leads
	sets    []uint64    // by state
	states  map[uint64]flat.State
}

func newMismatch(p pattern) *mismatch {
	m := &mismatch{}
	for _, x := range p {
		m.letters = append(m.letters, x.word...)
	}
	m.follow = make([]uint64, len(m.letters))
	end := len(m.letters)
	next := uint64(1) << end // the places that may come after the part
	for _, x := range slices.Backward(p) {
		first := end - len(x.word)
		for place := first; place < end-1; place++ {
			m.follow[place] = 2 << place
		}
		if x.starred {
			next |= 1 << first
		}
		if m.follow[end-1] = next; !x.starred {
			next = 1 << first
		}
		end = first
	}
	m.sets, m.states = []uint64{next}, map[uint64]flat.State{next: 0}
	return m
}

func (m *mismatch) Read(from flat.State, a ir.Letter) (flat.State, flat.Mark, bool) {
	var set uint64
	for place, letter := range m.letters {
		if letter == a && m.sets[from]>>place&1 == 1 {
			set |= m.follow[place]
		}
	}
	to, ok := m.states[set]
	if !ok {
		to = flat.State(len(m.sets))
		m.states[set], m.sets = to, append(m.sets, set)
	}
	return to, flat.NoMark, true
}

func (m *mismatch) End(at flat.State) (flat.Mark, bool) {
	return flat.NoMark, m.sets[at]>>len(m.letters) == 0
}
