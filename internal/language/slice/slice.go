// Package slice keeps the words of one length, a slice of a language, as a minimal
// acyclic automaton with shared nodes: a decision diagram over ranges of letters.
// A slice can be counted, listed, sampled, and set against another.
//
// Grammar builds slices from the bottom up, and Diagram lets any other search build
// them. For the slices of a model of any kind, call Slices in the parent package.
//
// The slice of S → ε | a S b | b S a | S S at length 2n has C(2n, n) words in (n+1)²
// nodes. Slices grow exponentially where prefixes must be remembered, as for palindromes.
// Trees can still be sampled there.
package slice

import (
	"context"
	"math/big"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Slice is a set of words of one length. The zero value is empty.
// Slices of one diagram must be used by one goroutine at a time.
type Slice struct {
	Length  int
	diagram *Diagram
	root    Node
}

// IsEmpty reports whether s has no word.
func (s Slice) IsEmpty() bool { return s.root == Empty }

// Has reports whether word is in s.
func (s Slice) Has(word []ir.Letter) bool {
	n := s.root
	for i := 0; i < len(word) && n != Empty; i++ {
		n = s.diagram.after(n, word[i])
	}
	return n == Unit
}

// First returns the first word of s in the order of the letters' numbers, if s has one.
func (s Slice) First() ([]ir.Letter, bool) {
	if s.IsEmpty() {
		return nil, false
	}
	return s.diagram.appendFirst([]ir.Letter{}, s.root), true
}

func (d *Diagram) appendFirst(word []ir.Letter, n Node) []ir.Letter {
	for n != Unit {
		e := d.edgesOf(n)[0]
		word, n = append(word, e.Lo), e.To
	}
	return word
}

// Count returns the number of words in s. A class counts as its characters.
func (s Slice) Count(ctx context.Context) (*big.Int, error) {
	if s.IsEmpty() {
		return new(big.Int), nil
	}
	d, meter := s.diagram, work.NewMeter(ctx)
	d.counts = append(d.counts, make([]num.Int, d.len()-len(d.counts))...)
	for todo := []Node{s.root}; len(todo) > 0; {
		if err := meter.Grow(d.countBits/bitsPerNode, "nodes' worth of digits"); err != nil {
			return nil, err
		}
		n, height := todo[len(todo)-1], len(todo)
		if !d.counts[n].IsZero() {
			todo = todo[:height-1]
			continue
		}
		for _, e := range d.edgesOf(n) {
			if d.counts[e.To].IsZero() {
				todo = append(todo, e.To)
			}
		}
		if len(todo) == height {
			for _, e := range d.edgesOf(n) {
				d.counts[n] = d.counts[n].Add(d.wordsThrough(e))
			}
			d.countBits += d.counts[n].BitLen()
		}
	}
	return new(big.Int).Set(d.counts[s.root].Big()), nil
}

// bitsPerNode is how many bits of counts weigh as much as a node against the size limit.
const bitsPerNode = 2048

// wordsThrough returns the number of words that start along e, whose target is counted.
func (d *Diagram) wordsThrough(e Edge) num.Int {
	if width := d.before[e.Hi+1] - d.before[e.Lo]; width > 1 {
		return d.counts[e.To].Mul(num.Of(width))
	}
	return d.counts[e.To]
}

// Missing returns the first word of s that other lacks, if there is one.
// Both must have the same alphabet, and may come from different diagrams.
func (s Slice) Missing(ctx context.Context, other Slice) (word []ir.Letter, found bool, err error) {
	if s.IsEmpty() || other.IsEmpty() || s.Length != other.Length {
		word, found = s.First()
		return word, found, nil
	}
	type pair struct{ own, other Node }
	type fork struct {
		pair
		next ir.Letter // the first letter not yet tried
	}
	meter, met := work.NewMeter(ctx), map[pair]bool{}
	for path := []fork{{pair: pair{s.root, other.root}}}; len(path) > 0; {
		if err := meter.Grow(len(met), "pairs of nodes"); err != nil {
			return nil, false, err
		}
		top := &path[len(path)-1]
		own, ok := s.diagram.edgeFrom(top.own, top.next)
		if !ok {
			path = path[:len(path)-1]
			continue
		}
		letter := max(own.Lo, top.next)
		match, ok := other.diagram.edgeFrom(top.other, letter)
		word = append(word[:len(path)-1], letter)
		if !ok || match.Lo > letter {
			return s.diagram.appendFirst(word, own.To), true, nil
		}
		top.next = min(own.Hi, match.Hi) + 1
		if p := (pair{own.To, match.To}); !met[p] {
			met[p], path = true, append(path, fork{pair: p})
		}
	}
	return nil, false, nil
}
