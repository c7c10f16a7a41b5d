package language

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// Words yields the words of up to maxLength letters, shortest first and then in
// the order of the alphabet. If that has classes, characters go by their codes.
// An error is the last thing it yields.
func Words(ctx context.Context, m *ir.Model, maxLength int) iter.Seq2[[]string, error] {
	return explore(ctx, m, func(a *automaton, yield func([]string) bool) error { return newLister(a).list(maxLength, yield) })
}

// stretch is a named letter, or characters in a row that belong to one class.
type stretch struct {
	letter ir.Letter
	ir.Range
	named bool
}

func stretchesOf(alphabet ir.Alphabet) []stretch {
	var named, ranges []stretch
	byCode := slices.ContainsFunc(alphabet, func(c ir.Class) bool { return c.Ranges != nil })
	for letter, class := range alphabet {
		if c, ok := text.CharOf(class.Name); class.Ranges == nil && ok && byCode {
			class.Ranges = []ir.Range{{Lo: c, Hi: c}}
		}
		if class.Ranges == nil {
			named = append(named, stretch{letter: ir.Letter(letter), named: true})
		}
		for _, r := range class.Ranges {
			ranges = append(ranges, stretch{letter: ir.Letter(letter), Range: r})
		}
	}
	slices.SortFunc(ranges, func(a, b stretch) int { return cmp.Compare(a.Lo, b.Lo) })
	return append(named, ranges...)
}

// errand is a state and how many letters are to follow it.
type errand struct {
	*state
	letters int
}

// outlook is what a search has learnt about an errand.
type outlook struct {
	fruitful bool // it leads to a word
	next     int  // no continuation of its state lies between its letters and this many
}

// fork is a place in the search for the words of one length.
type fork struct {
	errand
	outlook      // so far
	stretch int  // the one being tried
	offset  rune // of the character being tried in it
}

// lister is a depth-first search for each length in turn.
type lister struct {
	*automaton
	limits    work.Limits
	stretches []stretch
	outlooks  map[errand]outlook // where they were costly to learn
	path      []fork
	last      outlook // of the latest whole search
	gap       int     // since the last word: lengths searched, and longGap for each search given up
}

// longGap is how many lengths without a word it takes to ask whether any word is left.
const longGap = 8

func newLister(a *automaton) *lister {
	return &lister{automaton: a, limits: work.LimitsOf(a.ctx), stretches: stretchesOf(a.model.Alphabet), outlooks: map[errand]outlook{}}
}

func (l *lister) list(maxLength int, yield func([]string) bool) error {
	maxLength = min(maxLength, never-1)
	for length := 0; length <= maxLength; length = l.last.next {
		if l.gap++; l.gap > longGap && !l.plain() {
			var err error
			if length, err = l.skip(length, maxLength); err != nil || length > maxLength {
				return err
			}
			l.gap = 0
		}
		if more, err := l.search(length, yield); !more {
			return err
		}
		if l.last.fruitful {
			l.gap = 0
		}
	}
	return nil
}

// skip passes over lengths from lo to hi that have no word, as far as hints go.
func (a *automaton) skip(lo, hi int) (int, error) {
	if h, err := a.consult(a.start, lo, hi); h == none {
		return hi + 1, nil
	} else if h == unsure {
		return lo, err
	}
	for reach := longGap; lo < hi; {
		mid := lo + min(reach, (hi-lo)/2)
		switch h, err := a.consult(a.start, lo, mid); h {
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

// search yields the words of one length, and reports whether to go on.
func (l *lister) search(length int, yield func([]string) bool) (bool, error) {
	err := l.enter(errand{l.start, length})
	for len(l.path) > 0 && err == nil {
		switch top := &l.path[len(l.path)-1]; {
		case top.letters == 0:
			if !yield(l.word()) {
				return false, nil
			}
			if l.leave(); l.reader != nil {
				l.reader.effort = 0
			}
		case top.stretch == len(l.stretches):
			l.leave()
		case l.overdue():
			err = l.reconsider()
		default:
			var s *state
			if s, err = l.after(top.state, l.stretches[top.stretch].letter); err == nil {
				err = l.enter(errand{s, top.letters - 1})
			}
		}
	}
	err = cmp.Or(err, l.ctx.Err())
	return err == nil, err
}

// enter goes on to e, unless it is sure to lead to no word.
func (l *lister) enter(e errand) error {
	if l.size+len(l.outlooks) > l.limits.Size {
		l.tidy(l.limits)
		clear(l.outlooks)
	}
	o, known := l.outlooks[e]
	var err error
	switch {
	case known:
	case e.fewest > e.letters || e.further > e.letters && e.letters > 0:
		o, known = outlook{next: e.further}, true
	case e.letters == 0:
		o.next, known = e.further, true
		o.fruitful, err = l.accepts(e.state)
	case e.set == nil:
		o.next, known = e.letters+1, true
		o.fruitful, err = l.continues(e.state, e.letters, e.letters)
		l.outlooks[e] = o
	default:
		o.next = never
	}
	if err != nil {
		return err
	}
	if known && !o.fruitful {
		l.moveOn(o)
		return nil
	}
	l.path = append(l.path, fork{errand: e, outlook: o})
	return l.meter.Grow(len(l.path), "letters in a word")
}

func (l *lister) leave() {
	top := l.path[len(l.path)-1]
	if l.path = l.path[:len(l.path)-1]; !top.fruitful {
		l.outlooks[top.errand] = top.outlook
	}
	l.moveOn(top.outlook)
}

// moveOn notes how the last letter of the path has fared, and picks the next.
// The rest of a stretch fares like its first character.
func (l *lister) moveOn(o outlook) {
	if len(l.path) == 0 {
		l.last = o
		return
	}
	top := &l.path[len(l.path)-1]
	top.outlook = outlook{top.fruitful || o.fruitful, min(top.next, o.next+1)}
	if s := l.stretches[top.stretch]; o.fruitful && s.Lo+top.offset < s.Hi {
		top.offset++
	} else {
		top.stretch, top.offset = top.stretch+1, 0
	}
}

// reconsider bisects the path for the first fork that leads to no word, and
// gives it up. So no search in vain takes long.
func (l *lister) reconsider() error {
	lo, hi := slices.IndexFunc(l.path, func(f fork) bool { return !f.fruitful }), len(l.path)
	for h := some; 0 <= lo && lo < hi && h != unsure; {
		mid := (lo + hi) / 2
		var err error
		if h, err = l.consult(l.path[mid].state, l.path[mid].letters, l.path[mid].letters); err != nil {
			return err
		}
		for ; h == some && lo <= mid; lo++ {
			l.path[lo].fruitful = true
		}
		if h == none {
			hi = mid
		}
	}
	if hi < len(l.path) {
		l.path[hi].next, l.path, l.gap = l.path[hi].letters+1, l.path[:hi+1], l.gap+longGap
		l.leave()
	}
	return nil
}

// word spells the path.
func (l *lister) word() []string {
	word := make([]string, len(l.path)-1)
	for i := range word {
		f := l.path[i]
		if s := l.stretches[f.stretch]; s.named {
			word[i] = l.model.Alphabet[s.letter].Name
		} else {
			word[i] = text.Char(s.Lo + f.offset)
		}
	}
	return word
}
