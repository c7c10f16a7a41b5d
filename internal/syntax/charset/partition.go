package charset

import (
	"slices"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// Block is an index into Partition.Blocks.
type Block int32

// Partition is the characters of some sets, in blocks that none of the sets tells apart.
type Partition struct {
	// Blocks has those of the first set, then the further ones of the second, and so on.
	// Among those of one set, the block with the lower first character comes first.
	Blocks []Set
	// Of lists the blocks that make up each set, by their first characters.
	Of [][]Block
}

// Split returns the partition that the sets induce. The error is the meter's.
func Split(meter *work.Meter, sets []Set) (Partition, error) {
	var cuts []rune // piece i is the characters from cuts[i] to cuts[i+1]-1
	for _, c := range sets {
		for _, r := range c {
			cuts = append(cuts, r.Lo, r.Hi+1)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	eachPiece := func(c Set, visit func(piece int)) {
		for _, r := range c {
			for i, _ := slices.BinarySearch(cuts, r.Lo); cuts[i] <= r.Hi; i++ {
				visit(i)
			}
		}
	}

	// Each set moves its part of every group of pieces to a new group.
	groupOf, movedTo, visits := make([]int, len(cuts)), []int{0}, 0
	for _, c := range sets {
		firstNew := len(movedTo)
		eachPiece(c, func(piece int) {
			visits++
			old := groupOf[piece]
			if movedTo[old] < firstNew {
				movedTo[old] = len(movedTo)
				movedTo = append(movedTo, 0)
			}
			groupOf[piece] = movedTo[old]
		})
		if err := meter.Grow(visits, "pieces of character classes"); err != nil {
			return Partition{}, err
		}
	}
	members := make([]Set, len(movedTo))
	for piece, group := range groupOf {
		if group != 0 {
			members[group] = append(members[group], ir.Range{Lo: cuts[piece], Hi: cuts[piece+1] - 1})
		}
	}

	p := Partition{Of: make([][]Block, len(sets))}
	numbers := make([]Block, len(movedTo)) // of a group, plus one
	for i, c := range sets {
		eachPiece(c, func(piece int) {
			group := groupOf[piece]
			if members[group][0].Lo != cuts[piece] {
				return
			}
			if numbers[group] == 0 {
				p.Blocks = append(p.Blocks, members[group])
				numbers[group] = Block(len(p.Blocks))
			}
			p.Of[i] = append(p.Of[i], numbers[group]-1)
		})
	}
	return p, nil
}

// Minus returns the characters in c and not in d.
func (c Set) Minus(d Set) Set {
	var out Set
	for _, r := range c {
		for _, s := range d.from(r.Lo) {
			if s.Lo > r.Hi {
				break
			}
			if s.Lo > r.Lo {
				out = append(out, ir.Range{Lo: r.Lo, Hi: s.Lo - 1})
			}
			r.Lo = s.Hi + 1
		}
		if r.Lo <= r.Hi {
			out = append(out, r)
		}
	}
	return out
}

// Letters returns the letters that stand for c, which is not empty, in a model whose
// rules do not tell its characters apart: one of them, and the rest if there are more.
func (c Set) Letters() []ir.Class {
	first := c.Plainest()
	letters := []ir.Class{{Name: text.Char(first)}}
	rest := c.Minus(Span(first, first))
	if rest == nil {
		return letters
	}
	class := ir.Class{Name: text.Char(rest.Plainest())}
	if !rest.Single() {
		class.Ranges = rest
	}
	return append(letters, class)
}
