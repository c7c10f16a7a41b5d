package slice

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Stretch is a named letter, or characters in a row that belong to one class.
type Stretch struct {
	Letter ir.Letter
	ir.Range
	name string // of a named letter
}

// Spell returns the name of the letter, or of the character at an offset in the range.
func (s Stretch) Spell(offset rune) string {
	if s.name != "" {
		return s.name
	}
	return text.Char(s.Lo + offset)
}

// Stretches returns the alphabet in the order in which words are listed.
// That is its own order unless it has classes: then characters go by their codes.
func Stretches(alphabet ir.Alphabet) []Stretch {
	var named, ranges []Stretch
	byCode := slices.ContainsFunc(alphabet, func(c ir.Class) bool { return c.Ranges != nil })
	for letter, class := range alphabet {
		if c, ok := text.CharOf(class.Name); class.Ranges == nil && ok && byCode {
			class.Ranges = []ir.Range{{Lo: c, Hi: c}}
		}
		if class.Ranges == nil {
			named = append(named, Stretch{Letter: ir.Letter(letter), name: class.Name})
		}
		for _, r := range class.Ranges {
			ranges = append(ranges, Stretch{Letter: ir.Letter(letter), Range: r})
		}
	}
	slices.SortFunc(ranges, func(a, b Stretch) int { return cmp.Compare(a.Lo, b.Lo) })
	return append(named, ranges...)
}

// List yields the words of s in the order of Stretches, and reports whether yield wants more.
func (s Slice) List(ctx context.Context, yield func([]string) bool) (more bool, err error) {
	if s.IsEmpty() {
		return true, nil
	}
	type fork struct {
		node    Node
		stretch int  // the next to try
		offset  rune // of the next character to try in it
	}
	meter, stretches, word := work.NewMeter(ctx), Stretches(s.diagram.alphabet), make([]string, s.Length)
	for path := []fork{{node: s.root}}; len(path) > 0; {
		if err := meter.Tick(); err != nil {
			return false, err
		}
		top := &path[len(path)-1]
		if top.node == Unit && !yield(slices.Clone(word)) {
			return false, nil
		}
		if top.node == Unit || top.stretch == len(stretches) {
			path = path[:len(path)-1]
			continue
		}
		stretch, offset := stretches[top.stretch], top.offset
		next := s.diagram.after(top.node, stretch.Letter)
		if top.offset++; next == Empty || stretch.Lo+offset == stretch.Hi {
			top.stretch, top.offset = top.stretch+1, 0
		}
		if next != Empty {
			word[len(path)-1], path = stretch.Spell(offset), append(path, fork{node: next})
		}
	}
	return true, nil
}

// At returns a different word of s for each rank from 0 to below its Count, which must have been called.
func (s Slice) At(rank *big.Int) []string {
	word := make([]string, s.Length)
	for i, n, rest := 0, s.root, num.FromBig(rank); i < len(word); i++ {
		_, word[i], n, rest = s.diagram.firstOf(n, rest)
	}
	return word
}

// firstOf splits the word of n that has a rank into its first letter, and the node and rank of what follows.
func (d *Diagram) firstOf(n Node, rank num.Int) (letter ir.Letter, name string, next Node, rest num.Int) {
	edges := d.edgesOf(n)
	for words := d.wordsThrough(edges[0]); !rank.Less(words); words = d.wordsThrough(edges[0]) {
		rank, edges = rank.Sub(words), edges[1:]
	}
	next = edges[0].To
	offset, _ := rank.Div(d.counts[next]).Int64()
	letter, name = d.spell(d.before[edges[0].Lo] + int(offset))
	return letter, name, next, rank.Mod(d.counts[next])
}

// spell returns what stands at a position in the alphabet, with each class written out.
func (d *Diagram) spell(position int) (ir.Letter, string) {
	next, _ := slices.BinarySearch(d.before, position+1)
	letter := ir.Letter(next - 1)
	offset := rune(position - d.before[letter])
	for _, r := range d.alphabet[letter].Ranges {
		if offset <= r.Hi-r.Lo {
			return letter, text.Char(r.Lo + offset)
		}
		offset -= r.Hi - r.Lo + 1
	}
	return letter, d.alphabet[letter].Name
}
