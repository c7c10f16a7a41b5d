// Package slp has compressed words: straight-line programs with powers.
// A word of 2^60 letters may take a few dozen nodes, and every operation is
// polynomial in the number of nodes. Nothing recurses on the depth of a word.
package slp

import (
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Word is an immutable word. The zero value is the empty word.
// Words that are == are equal, but equal words need not be ==: use Equal.
type Word struct{ *node }

// node is a non-empty word: its letters, left followed by right, or, if right
// is empty, left repeated to fill the length.
type node struct {
	length      num.Int
	letters     []ir.Letter
	left, right Word
}

func (n *node) isPower() bool  { return n.letters == nil && n.right.IsEmpty() }
func (n *node) times() num.Int { return n.length.Div(n.left.length) }

// Of returns the word of the given letters.
func Of(letters ...ir.Letter) Word { return leaf(slices.Clone(letters)) }

func leaf(letters []ir.Letter) Word {
	if len(letters) == 0 {
		return Word{}
	}
	return Word{&node{length: num.Of(len(letters)), letters: letters}}
}

// Concat returns the words one after the other.
func Concat(words ...Word) Word {
	switch len(words) {
	case 0:
		return Word{}
	case 1:
		return words[0]
	}
	u, v := Concat(words[:len(words)/2]...), Concat(words[len(words)/2:]...)
	switch {
	case u.IsEmpty():
		return v
	case v.IsEmpty():
		return u
	}
	return Word{&node{length: u.length.Add(v.length), left: u, right: v}}
}

// Power returns w repeated n times. n must not be negative.
func (w Word) Power(n num.Int) Word {
	switch {
	case w.IsEmpty() || n.IsZero():
		return Word{}
	case n.Equal(num.One):
		return w
	case w.isPower():
		return Word{&node{length: w.length.Mul(n), left: w.left}}
	}
	return Word{&node{length: w.length.Mul(n), left: w}}
}

// IsEmpty reports whether w has no letters.
func (w Word) IsEmpty() bool { return w.node == nil }

// Len returns the number of letters.
func (w Word) Len() num.Int {
	if w.IsEmpty() {
		return num.Int{}
	}
	return w.length
}

// Letters spells w out, unless it has more than limit letters.
func (w Word) Letters(limit int) ([]ir.Letter, bool) {
	if num.Of(limit).Less(w.Len()) {
		return nil, false
	}
	size, _ := w.Len().Int64()
	out := make([]ir.Letter, 0, size)
	for todo := append(make([]Word, 0, 16), w); len(out) < int(size); {
		w, todo = todo[len(todo)-1], todo[:len(todo)-1]
		switch {
		case w.letters != nil:
			out = append(out, w.letters...)
		case w.isPower():
			for n, _ := w.times().Int64(); n > 0; n-- {
				todo = append(todo, w.left)
			}
		default:
			todo = append(todo, w.right, w.left)
		}
	}
	return out, true
}

// At returns the letter at a position, counted from 0 and below Len.
func (w Word) At(i num.Int) ir.Letter {
	for w.letters == nil {
		switch {
		case w.isPower():
			w, i = w.left, i.Mod(w.left.length)
		case i.Less(w.left.length):
			w = w.left
		default:
			w, i = w.right, i.Sub(w.left.length)
		}
	}
	at, _ := i.Int64()
	return w.letters[at]
}

// Cut splits w after i letters, for i from 0 to Len.
func (w Word) Cut(i num.Int) (before, after Word) {
	var front, back []Word
	for !i.IsZero() {
		switch {
		case w.letters != nil:
			at, _ := i.Int64()
			front, w, i = append(front, leaf(w.letters[:at])), leaf(w.letters[at:]), num.Int{}
		case i.Equal(w.length):
			front, w, i = append(front, w), Word{}, num.Int{}
		case w.isPower():
			whole := i.Div(w.left.length)
			front = append(front, w.left.Power(whole))
			back = append(back, w.left.Power(w.times().Sub(whole).Sub(num.One)))
			w, i = w.left, i.Mod(w.left.length)
		case i.Less(w.left.length):
			back, w = append(back, w.right), w.left
		default:
			front, w, i = append(front, w.left), w.right, i.Sub(w.left.length)
		}
	}
	back = append(back, w)
	slices.Reverse(back)
	return Concat(front...), Concat(back...)
}

// Window returns n letters of w w w…, from an offset below Len.
func (w Word) Window(offset, n num.Int) Word {
	if n.IsZero() {
		return Word{}
	}
	before, after := w.Cut(offset)
	window, _ := Concat(after, before).Power(n.CeilDiv(w.length)).Cut(n)
	return window
}

// nodes lists the distinct nodes of the words, children first, and counts how
// often each is one of the words or a child of a node.
func nodes(words ...Word) (order []Word, uses map[Word]int) {
	type frame struct {
		Word
		done bool
	}
	uses = map[Word]int{}
	var todo []frame
	for _, w := range slices.Backward(words) {
		todo = append(todo, frame{Word: w})
	}
	for len(todo) > 0 {
		f := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if f.done {
			order = append(order, f.Word)
		} else if !f.IsEmpty() {
			if uses[f.Word]++; uses[f.Word] == 1 {
				todo = append(todo, frame{f.Word, true}, frame{Word: f.right}, frame{Word: f.left})
			}
		}
	}
	return order, uses
}
