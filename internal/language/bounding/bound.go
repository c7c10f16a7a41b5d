package bounding

import (
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

const (
	mostStars   = 64 // in a fine product
	mostNesting = 2  // of blocks in a fine product
	longSpelled = 16 // letters up to which a fixed word gets a star for each
	windowSteps = 64 // the cost of cutting a word out of a root
)

// bound covers a language in two ways at once. The zero value covers the empty word.
type bound struct {
	// Each word is a product of at most so many powers of the builder's atoms.
	powers num.Int
	// Each word matches fine, unless that was given up as too long or too costly.
	fine    product
	givenUp bool
}

// builder combines bounds, and collects the atoms that they count.
type builder struct {
	letters []*factor // by letter; nil until it is used
	atoms   product
	known   map[key]*factor
	steps   int // left for work on fine products
}

func (b *builder) atom(w slp.Word) *factor {
	f := star(w)
	if b.known[f.key] == nil {
		b.known[f.key], b.atoms = f, append(b.atoms, f)
	}
	return b.known[f.key]
}

// spelled covers a word by the atom that it is, or else letter by letter.
func (b *builder) spelled(letters []ir.Letter) (x bound) {
	if len(letters) > 1 {
		if f := b.known[keyOf(letters)]; f != nil {
			return bound{powers: num.One, fine: product{f}}
		}
	}
	for _, a := range letters {
		x = b.concat(x, b.letter(a))
	}
	return x
}

func (b *builder) letter(a ir.Letter) bound {
	if b.letters[a] == nil {
		b.letters[a] = b.atom(slp.Of(a))
	}
	return bound{powers: num.One, fine: b.letters[a : a+1 : a+1]}
}

// checked returns a bound with the product, or without if that passes a limit.
func (b *builder) checked(powers num.Int, fine product) bound {
	if b.steps -= len(fine); b.steps < 0 || fine.stars() > mostStars {
		return bound{powers: powers, givenUp: true}
	}
	return bound{powers: powers, fine: fine}
}

func (b *builder) concat(bounds ...bound) (all bound) {
	for _, x := range bounds {
		if x.powers.IsZero() && x.fine == nil && !x.givenUp {
			continue
		}
		if powers := all.powers.Add(x.powers); all.givenUp || x.givenUp {
			all = bound{powers: powers, givenUp: true}
		} else {
			all = b.checked(powers, concat(all.fine, x.fine))
		}
	}
	return all
}

func (b *builder) union(x, y bound) bound {
	powers := num.Max(x.powers, y.powers)
	if x.givenUp || y.givenUp || b.steps < 0 {
		return bound{powers: powers, givenUp: true}
	}
	fine, steps := union(x.fine, y.fine)
	b.steps -= steps
	return b.checked(powers, fine)
}

func (x bound) repeat(times num.Int) bound {
	if x.fine.depth() >= mostNesting {
		x.fine, x.givenUp = nil, true
	}
	return bound{x.powers.Mul(times), repeat(x.fine, times), x.givenUp}
}

// fixed covers one word, and all its factors if it is short. Only then does it count the powers.
func (b *builder) fixed(w slp.Word) (x bound) {
	letters, ok := w.Letters(longSpelled)
	if !ok {
		return bound{fine: product{star(w)}}
	}
	for _, a := range letters {
		x = b.concat(x, b.letter(a))
	}
	return x
}

// stretches covers all factors of r r r…: the end of one r, a power, and the start of another.
func (b *builder) stretches(r slp.Word) bound {
	if r.IsEmpty() {
		return bound{}
	}
	power := bound{powers: num.One, fine: product{b.atom(r)}}
	letters, ok := r.Letters(longSpelled)
	if !ok {
		return bound{powers: r.Len().Add(r.Len()), givenUp: true}
	}
	return b.concat(b.fixed(slp.Of(letters[1:]...)), power, b.fixed(slp.Of(letters[:len(letters)-1]...)))
}

// expression returns the fine product, or the atoms repeated if there is none or that is much shorter.
func (b *builder) expression(x bound) Expression {
	if stars := x.fine.stars(); !x.givenUp && (stars <= 12 || stars <= 3*len(b.atoms)) || x.powers.IsZero() {
		return Expression{x.fine}
	}
	return Expression{repeat(b.atoms, x.powers)}
}
