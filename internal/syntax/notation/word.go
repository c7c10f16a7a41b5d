// Package notation reads words as people type them and as zpump prints them. In go a
// model and a text such as `(send ack)^2 close`; out comes a Word, which keeps its powers.
package notation

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Letter is a letter of a model, with the name that was typed: for a class, one of its characters.
type Letter struct {
	ir.Letter
	Name string
}

// Numbers returns the letters without their names.
func Numbers(letters []Letter) (numbers []ir.Letter) {
	numbers = slices.Grow(numbers, len(letters))
	for _, a := range letters {
		numbers = append(numbers, a.Letter)
	}
	return numbers
}

// Power is some letters, at least one, repeated a positive number of times.
type Power struct {
	Letters []Letter
	Times   num.Int
}

// Word is a product of powers.
type Word []Power

// Of returns a word with no powers, whose letters have no names.
func Of(numbers []ir.Letter) Word {
	if len(numbers) == 0 {
		return nil
	}
	letters := make([]Letter, len(numbers))
	for i, a := range numbers {
		letters[i].Letter = a
	}
	return Word{{letters, num.One}}
}

// Len returns the number of letters in w.
func (w Word) Len() (n num.Int) {
	for _, p := range w {
		n = n.Add(p.Times.Mul(num.Of(len(p.Letters))))
	}
	return n
}

// Spell writes w out, unless that passes the size limit.
func (w Word) Spell(ctx context.Context) ([]Letter, error) {
	if limit := work.LimitsOf(ctx).Size; num.Of(limit).Less(w.Len()) {
		return nil, &work.Exceeded{What: "letters in the word", Limit: limit, Flag: "max-size"}
	}
	var letters []Letter
	for _, p := range w {
		times, _ := p.Times.Int64()
		letters = append(letters, slices.Repeat(p.Letters, int(times))...)
	}
	return letters, nil
}

// written returns the number of letters that w takes to write with its powers.
func (w Word) written() (n int) {
	for _, p := range w {
		n += len(p.Letters)
	}
	return n
}

// then returns w followed by more. It may change w, but never shares storage with more.
func (w Word) then(more Word) Word {
	for _, p := range more {
		switch last := len(w) - 1; {
		case last >= 0 && w[last].Times.Equal(num.One) && p.Times.Equal(num.One):
			w[last].Letters = append(w[last].Letters, p.Letters...)
		default:
			w = append(w, Power{slices.Clip(p.Letters), p.Times})
		}
	}
	return w
}
