package degree

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Parameter is a parameter of a Family. It ranges over the naturals.
type Parameter int32

// Family is the words Fixed[0] Powers[0] Fixed[1] … Powers[k-1] Fixed[k], for all values of its parameters.
type Family struct {
	Parameters int
	Fixed      []slp.Word
	Powers     []Power
}

// Power is Root repeated Times + Slopes·parameters times.
type Power struct {
	Root   slp.Word
	Times  num.Int
	Slopes num.Vec[Parameter]
}

// absorb moves into each power the copies of its root that stand next to it.
func (f *Family) absorb(ctx context.Context) error {
	for i := range f.Powers {
		if err := f.Powers[i].take(ctx, &f.Fixed[i+1], slp.Word.Cut); err != nil {
			return err
		}
		if err := f.Powers[i].take(ctx, &f.Fixed[i], cutFromEnd); err != nil {
			return err
		}
	}
	return nil
}

func cutFromEnd(w slp.Word, n num.Int) (end, rest slp.Word) {
	rest, end = w.Cut(w.Len().Sub(n))
	return end, rest
}

// take moves into p the copies of its root at one end of a word, in powers of two.
func (p *Power) take(ctx context.Context, from *slp.Word, cut func(slp.Word, num.Int) (end, rest slp.Word)) error {
	for bit := from.Len().Div(p.Root.Len()).BitLen() - 1; bit >= 0; bit-- {
		copies := p.Root.Power(num.Pow2(bit))
		if from.Len().Less(copies.Len()) {
			continue
		}
		end, rest := cut(*from, copies.Len())
		switch same, err := slp.Equal(ctx, end, copies); {
		case err != nil:
			return err
		case same:
			p.Times, *from = p.Times.Add(num.Pow2(bit)), rest
		}
	}
	return nil
}

// Word returns the word for some values of the parameters.
func (f *Family) Word(values []num.Int) slp.Word {
	parts := []slp.Word{f.Fixed[0]}
	for i, p := range f.Powers {
		parts = append(parts, p.Root.Power(p.Times.Add(p.Slopes.Dot(values))), f.Fixed[i+1])
	}
	return slp.Concat(parts...)
}

// Rewind makes a family of one parameter start as early as accepts allows, as from a^(n+2) b^(n+2) to a^n b^n.
// Each step adds one word, which accepts is asked about. It stops at an error, and at a long word.
func (f *Family) Rewind(accepts func([]ir.Letter) (bool, error)) {
	const steps, letters = 4, 200
	back := []num.Int{num.One.Neg()}
	for range steps {
		if f.Parameters > 1 || slices.ContainsFunc(f.Powers, func(p Power) bool { return p.Times.Less(p.Slopes.Get(0)) }) {
			return
		}
		word, short := f.Word(back).Letters(letters)
		if !short {
			return
		}
		if ok, err := accepts(word); !ok || err != nil {
			return
		}
		for i, p := range f.Powers {
			f.Powers[i].Times = p.Times.Sub(p.Slopes.Get(0))
		}
	}
}

// Format prints f for people, such as "a^n b (a b)^(n+2m+1)".
func (f *Family) Format(alphabet ir.Alphabet) string {
	words := slices.Clone(f.Fixed)
	for _, p := range f.Powers {
		words = append(words, p.Root)
	}
	texts, definitions := slp.FormatAll(alphabet, words...)
	var parts []string
	for i, fixed := range f.Fixed {
		if !fixed.IsEmpty() {
			parts = append(parts, texts[i])
		}
		if i == len(f.Powers) {
			break
		}
		root := texts[len(f.Fixed)+i]
		if !f.Powers[i].Root.Len().Equal(num.One) {
			root = "(" + root + ")"
		}
		parts = append(parts, root+"^"+f.exponent(f.Powers[i]))
	}
	return strings.Join(parts, " ") + slp.Where(definitions)
}

func (f *Family) exponent(p Power) string {
	var terms []string
	for _, t := range p.Slopes {
		if t.Coef.Equal(num.One) {
			terms = append(terms, f.name(t.At))
		} else {
			terms = append(terms, t.Coef.String()+f.name(t.At))
		}
	}
	if !p.Times.IsZero() {
		terms = append(terms, p.Times.String())
	}
	if len(terms) == 1 {
		return terms[0]
	}
	return "(" + strings.Join(terms, "+") + ")"
}

func (f *Family) name(p Parameter) string {
	const few = "nmk"
	if f.Parameters <= len(few) {
		return few[p : p+1]
	}
	return "n" + strconv.Itoa(int(p)+1)
}
