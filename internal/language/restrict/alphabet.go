package restrict

import (
	"context"
	"maps"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/ir"
)

// Refine returns m over letters that each lie wholly inside or outside each of the classes.
// The classes may overlap. Characters that behave alike still make two letters, as ir.Class demands.
func Refine(ctx context.Context, m *ir.Model, classes ...ir.Class) (*ir.Model, error) {
	if !slices.ContainsFunc(classes, func(c ir.Class) bool { return charset.Of(c) != nil }) {
		return m, nil
	}
	alphabet, images, err := overlay(ctx, m.Alphabet, classes, false)
	if err != nil {
		return nil, err
	}
	return relabel(ctx, m, alphabet, images[0])
}

// Align returns a and b over the same letters, which make up the union of their alphabets.
func Align(ctx context.Context, a, b *ir.Model) (alignedA, alignedB *ir.Model, err error) {
	alphabet, images, err := overlay(ctx, a.Alphabet, b.Alphabet, true)
	if err != nil {
		return nil, nil, err
	}
	if alignedA, err = relabel(ctx, a, alphabet, images[0]); err != nil {
		return nil, nil, err
	}
	alignedB, err = relabel(ctx, b, alphabet, images[1])
	return alignedA, alignedB, err
}

// Rename returns m with other names for some of its letters. Letters that end with the same name become one.
func Rename(ctx context.Context, m *ir.Model, names map[string]string) (*ir.Model, error) {
	var old []ir.Class
	for _, name := range slices.Sorted(maps.Keys(names)) {
		old = append(old, ir.Class{Name: name})
	}
	m, err := Refine(ctx, m, old...)
	if err != nil {
		return nil, err
	}
	renamed := slices.Clone(m.Alphabet)
	for a, letter := range renamed {
		if name, ok := names[letter.Name]; ok {
			renamed[a] = ir.Class{Name: name}
		}
	}
	alphabet, images, err := overlay(ctx, renamed, nil, false)
	if err != nil {
		return nil, err
	}
	return relabel(ctx, m, alphabet, images[0])
}

// image lists, for each class, the sorted letters of another alphabet that lie in it.
type image [][]ir.Letter

// overlay cuts the letters of base so that each lies inside or outside each of the
// other classes. With extend, it then adds letters for what only those have.
func overlay(ctx context.Context, base, other []ir.Class, extend bool) (alphabet ir.Alphabet, images [2]image, err error) {
	classes := slices.Concat(base, other)
	sets := make([]charset.Set, len(classes))
	for i, c := range classes {
		sets[i] = charset.Of(c)
	}
	p, err := charset.Split(work.NewMeter(ctx), sets)
	if err != nil {
		return nil, images, err
	}
	add := func(classes ...ir.Class) (letters []ir.Letter) {
		for _, c := range classes {
			letters, alphabet = append(letters, ir.Letter(len(alphabet))), append(alphabet, c)
		}
		return letters
	}
	all, ofBlock, ofName := make(image, len(classes)), make(image, len(p.Blocks)), map[string][]ir.Letter{}
	for i, c := range classes {
		wanted := extend || i < len(base)
		if sets[i] == nil {
			if ofName[c.Name] == nil && wanted {
				ofName[c.Name] = add(c)
			}
			all[i] = ofName[c.Name]
		}
		for _, block := range p.Of[i] {
			if ofBlock[block] == nil && wanted {
				ofBlock[block] = add(p.Blocks[block].Letters()...)
			}
			all[i] = append(all[i], ofBlock[block]...)
		}
		slices.Sort(all[i])
	}
	return alphabet, [2]image{all[:len(base)], all[len(base):]}, nil
}

// relabel returns m over another alphabet, in which each of m's letters becomes a choice among its image.
func relabel(ctx context.Context, m *ir.Model, alphabet ir.Alphabet, to image) (*ir.Model, error) {
	b := newBuilder(ctx, m, alphabet)
	b.out.Groups, b.out.Nonterminals, b.out.Start = m.Groups, m.Nonterminals, m.Start
	for id, p := range m.Productions {
		choices := func(s ir.Symbol) (symbols []ir.Symbol) {
			if !s.IsLetter() {
				return []ir.Symbol{s}
			}
			for _, a := range to[s.Letter()] {
				symbols = append(symbols, a.Symbol())
			}
			return symbols
		}
		for _, p.Body = range substitute(p.Body, choices, b.size) {
			b.addProduction(ir.RuleID(id), p)
		}
	}
	for _, a := range m.Automata {
		for id := a.First; id < a.End; id++ {
			b.relabelRule(id, to)
		}
		b.addAutomaton(a)
	}
	return b.finish()
}

func (b *builder) relabelRule(id ir.RuleID, to image) {
	r := b.m.Rules[id]
	old := lettersOf(&r)
	if old == nil {
		for _, r.Word = range substitute(r.Word, func(a ir.Letter) []ir.Letter { return to[a] }, b.size) {
			b.addRule(id, r)
		}
		return
	}
	r.Word, r.OneOf = nil, nil
	for _, a := range old {
		r.OneOf = append(r.OneOf, to[a]...)
	}
	slices.Sort(r.OneOf)
	if r.OneOf = slices.Compact(r.OneOf); r.OneOf != nil && b.size.Err() == nil {
		b.addRule(id, r)
	}
}

// lettersOf returns the choices of a rule that reads exactly one letter, and nil for another.
func lettersOf(r *ir.Rule) []ir.Letter {
	switch {
	case len(r.OneOf) > 0:
		return r.OneOf
	case len(r.Word) == 1:
		return r.Word
	}
	return nil
}

// substitute returns every way to put one of its choices in place of each item.
// They are few, because readers give a class a rule to itself.
func substitute[T any](items []T, choices func(T) []T, size *work.Total) [][]T {
	ways := [][]T{nil}
	for _, item := range items {
		var longer [][]T
		for i, choice := range choices(item) {
			for _, way := range ways {
				if i > 0 {
					way = slices.Clone(way)
				}
				if !size.Grow(min(i, 1)) {
					return nil
				}
				longer = append(longer, append(way, choice))
			}
		}
		ways = longer
	}
	return ways
}
