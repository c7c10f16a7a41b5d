package language

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/ir"
)

// errand is a state and how many letters are to follow it.
type errand struct {
	*state
	letters int
}

// outlook is what a search has learnt about an errand.
type outlook struct {
	fruitful bool       // it leads to a word
	words    slice.Node // all that it leads to, if slices are built
	next     int        // no continuation of its state lies between its letters and this many
}

// fork is a place in the search for the words of one length.
type fork struct {
	errand
	outlook              // so far
	stretch int          // the one being tried
	offset  rune         // of the character being tried in it
	due     bool         // it is known to lead to a word, and none has been met
	edges   []slice.Edge // to the words so far, if slices are built
}

// traversal is a depth-first search for each length in turn. It either lists words, or builds
// slices. Then it goes through each errand only once, and takes a class as one letter.
type traversal struct {
	*automaton
	limits    work.Limits
	stretches []slice.Stretch
	diagram   *slice.Diagram     // nil while listing
	outlooks  map[errand]outlook // where they were costly to learn
	path      []fork
	last      outlook // of the latest whole search
	gap       int     // since the last word: lengths searched, and longGap for each search given up
}

// longGap is how many lengths without a word it takes to ask whether any word is left.
const longGap = 8

func newTraversal(a *automaton) *traversal {
	return &traversal{automaton: a, limits: work.LimitsOf(a.ctx), outlooks: map[errand]outlook{}}
}

// list yields the words of lo to hi letters.
func (s *traversal) list(lo, hi int, yield func([]string) bool) error {
	s.stretches = slice.Stretches(s.model.Alphabet)
	return s.eachLength(lo, hi, func(length int) (bool, error) {
		return s.walk(length, func() bool { return yield(s.word()) })
	})
}

// build yields the slices for the lengths from lo to hi, but may leave out empty ones at the end.
func (s *traversal) build(lo, hi int, yield func(slice.Slice) bool) error {
	s.diagram = slice.NewDiagram(s.ctx, s.model.Alphabet)
	for a := range s.model.Alphabet {
		s.stretches = append(s.stretches, slice.Stretch{Letter: ir.Letter(a)})
	}
	told := lo
	return s.eachLength(lo, hi, func(length int) (bool, error) {
		for ; told < length; told++ {
			if err := s.meter.Tick(); err != nil || !yield(slice.Slice{Length: told}) {
				return false, err
			}
		}
		_, err := s.walk(length, func() bool { return true })
		if err = cmp.Or(err, s.diagram.Err()); err != nil {
			return false, err
		}
		told++
		return yield(s.diagram.Slice(s.last.words, length)), nil
	})
}

// eachLength calls visit, which must walk, for the lengths from lo to hi that may have a word.
func (s *traversal) eachLength(lo, hi int, visit func(length int) (more bool, err error)) error {
	for length := lo; length <= hi; length = s.last.next {
		if s.gap++; s.gap > longGap && !s.plain() {
			var err error
			if length, err = s.skip(length, hi); err != nil || length > hi {
				return err
			}
			s.gap = 0
		}
		if more, err := visit(length); !more {
			return err
		}
		if s.last.fruitful {
			s.gap = 0
		}
	}
	return nil
}

// skip passes over lengths from lo to hi that have no word, as far as hints go.
func (a *adviser) skip(lo, hi int) (int, error) {
	if h, err := a.consult(pattern{least: lo, most: hi}); h == none {
		return hi + 1, nil
	} else if h == unsure {
		return lo, err
	}
	for reach := longGap; lo < hi; {
		mid := lo + min(reach, (hi-lo)/2)
		switch h, err := a.consult(pattern{least: lo, most: mid}); h {
		case some:
			hi = mid
		case none:
			lo, reach = mid+1, 2*(mid-lo)
		default:
			return lo, err
		}
	}
	return lo, nil
}

// walk calls found whenever the path is a word of the given length, and reports whether to go on.
func (s *traversal) walk(length int, found func() bool) (bool, error) {
	err := s.enter(errand{s.start, length})
	for len(s.path) > 0 && err == nil {
		switch top := &s.path[len(s.path)-1]; {
		case top.letters == 0:
			if !found() {
				return false, nil
			}
			s.leave()
		case top.stretch == len(s.stretches):
			s.leave()
		case s.overdue():
			err = s.reconsider()
		default:
			var to *state
			if to, err = s.after(top.state, s.stretches[top.stretch].Letter); err == nil {
				err = s.enter(errand{to, top.letters - 1})
			}
		}
	}
	err = cmp.Or(err, s.ctx.Err())
	return err == nil, err
}

// enter goes on to e, unless it is sure to lead to no word.
func (s *traversal) enter(e errand) error {
	if s.size+len(s.outlooks) > s.limits.Size {
		s.tidy(s.limits)
		clear(s.outlooks)
	}
	o, known := s.outlooks[e]
	whole := known && s.diagram != nil
	var err error
	switch {
	case known:
	case e.fewest > e.letters || e.further > e.letters && e.letters > 0:
		o, known = outlook{next: e.further}, true
	case e.letters == 0:
		o, known = outlook{fruitful: s.lastChance(), words: slice.Unit, next: e.further}, true
		if !o.fruitful {
			o.fruitful, err = s.accepts(e.state)
		}
	case e.set == nil:
		o.next, o.fruitful, known = e.letters+1, s.lastChance(), true
		if !o.fruitful {
			o.fruitful, err = s.continues(e.state, e.letters, e.letters)
		}
		s.outlooks[e] = o
	default:
		o.next = never
	}
	if err != nil {
		return err
	}
	if whole || known && !o.fruitful {
		s.moveOn(o)
		return nil
	}
	s.path = append(s.path, fork{errand: e, outlook: o, due: o.fruitful})
	return s.meter.Grow(len(s.path), "letters in a word")
}

// lastChance reports whether the letter being tried must lead to a word, since no other is left that could.
func (s *traversal) lastChance() bool {
	return len(s.path) > 0 && s.path[len(s.path)-1].due && s.path[len(s.path)-1].stretch == len(s.stretches)-1
}

func (s *traversal) leave() {
	top := s.path[len(s.path)-1]
	if s.path = s.path[:len(s.path)-1]; s.diagram != nil && top.letters > 0 {
		top.words = s.diagram.Node(top.edges)
	}
	if s.diagram != nil || !top.fruitful {
		s.outlooks[top.errand] = top.outlook
	}
	s.moveOn(top.outlook)
}

// moveOn notes how the last letter of the path has fared, and picks the next.
// The rest of a stretch fares like its first character.
func (s *traversal) moveOn(o outlook) {
	if o.fruitful {
		s.effort = 0
	} else {
		o.words = slice.Empty
	}
	if len(s.path) == 0 {
		s.last = o
		return
	}
	top := &s.path[len(s.path)-1]
	top.fruitful, top.due, top.next = top.fruitful || o.fruitful, top.due && !o.fruitful, min(top.next, o.next+1)
	tried := s.stretches[top.stretch]
	if s.diagram != nil && o.fruitful {
		top.edges = append(top.edges, slice.Edge{Lo: tried.Letter, Hi: tried.Letter, To: o.words})
	}
	if o.fruitful && tried.Lo+top.offset < tried.Hi {
		top.offset++
	} else {
		top.stretch, top.offset = top.stretch+1, 0
	}
}

// reconsider bisects the path for the first fork that leads to no word, and
// gives it up. So no search in vain takes long.
func (s *traversal) reconsider() error {
	lo, hi := slices.IndexFunc(s.path, func(f fork) bool { return !f.fruitful }), len(s.path)
	for h := some; 0 <= lo && lo < hi && h != unsure; {
		mid := (lo + hi) / 2
		var err error
		if h, err = s.consult(s.path[mid].followedBy(s.path[mid].letters, s.path[mid].letters)); err != nil {
			return err
		}
		for ; h == some && lo <= mid; lo++ {
			s.path[lo].fruitful = true
		}
		if h == none {
			hi = mid
		}
	}
	if hi < len(s.path) {
		s.path[hi].next, s.path, s.gap = s.path[hi].letters+1, s.path[:hi+1], s.gap+longGap
		s.leave()
	}
	return nil
}

// word spells the path.
func (s *traversal) word() []string {
	word := make([]string, len(s.path)-1)
	for i := range word {
		word[i] = s.stretches[s.path[i].stretch].Spell(s.path[i].offset)
	}
	return word
}
