package parsetree

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Family describes a word with the counts x + n·f for every n ≥ 0, such as
// "a (a b)^n b^(2n+1)". f must be a flow: it uses each nonterminal as often as
// it produces it. The error is ErrUnreachable if it has a pump at a nonterminal that the derivation lacks.
//
// The family starts a few words earlier if it can be written so, as "a^n" for
// "a^(n+1)", and accepts, which may be nil, says that these are in the language.
func (d *Derivation) Family(ctx context.Context, f ir.Counts, accepts func([]ir.Letter) bool) (string, error) {
	changed, err := d.pumpedBy(ctx, f)
	if err != nil {
		return "", err
	}
	powers, err := powersOf(ctx, d.flatten(changed))
	if err != nil {
		return "", err
	}
	if accepts != nil {
		powers = startEarlier(powers, accepts)
	}
	return format(d.grammar.Alphabet, powers), nil
}

// Exponential describes 2^n distinct words for every n ≥ 0, such as
// "a {a b | b a}^n b^3n". Each of the n copies of a brace makes its own choice;
// "mirror{…}^n" repeats the choices of the brace before it in reverse order.
//
// f is a flow as for Family, with effect zero. p and q are pumps at one
// nonterminal, numbered as in the derivation's grammar, whose left words or right
// words do not commute. f has the productions of the first that Interchangeable makes of them.
func (d *Derivation) Exponential(ctx context.Context, f ir.Counts, p, q pumps.Pump) (string, error) {
	if p.At != q.At || !slices.Contains(d.order, p.At) {
		return "", ErrUnreachable
	}
	p, q = Interchangeable(d.grammar, p, q)
	rest, err := d.cancel(f, p.Uses)
	if err != nil {
		return "", err
	}
	changed, err := d.pumpedBy(ctx, rest)
	if err != nil {
		return "", err
	}
	var either pump
	if either.left, err = choose(ctx, p.Left, q.Left); err != nil {
		return "", err
	}
	if either.right, err = choose(ctx, p.Right, q.Right); err != nil {
		return "", err
	}
	switch {
	case either.left.choice == nil && either.right.choice == nil:
		return "", errors.New("the two pumps commute")
	case either.left.choice != nil && either.right.choice != nil:
		either.right.choice.mirror = true
	}
	changed[p.At] = slices.Insert(d.pumpsAt(changed, p.At), 0, either)
	powers, err := powersOf(ctx, d.flatten(changed))
	if err != nil {
		return "", err
	}
	return format(d.grammar.Alphabet, powers), nil
}

// Interchangeable returns p and q if either can stand for the other in any derivation, with a different
// word for each sequence of choices. Otherwise it returns p around q, and q around p, which can.
// Two words that do not commute are a code, so only the place of the cut between the two sides is at stake.
func Interchangeable(g *ir.Grammar, p, q pumps.Pump) (pumps.Pump, pumps.Pump) {
	same := func(u, v slp.Word) bool {
		left, short := u.Letters(shortWord)
		right, alsoShort := v.Letters(shortWord)
		return short && alsoShort && slices.Equal(left, right)
	}
	if (p.Left.Len().Equal(q.Left.Len()) && p.Right.Len().Equal(q.Right.Len()) || same(p.Left, q.Left) || same(p.Right, q.Right)) &&
		g.EffectOf(p.Uses).Equal(g.EffectOf(q.Uses)) {
		return p, q
	}
	both := p.Uses.Add(q.Uses)
	nest := func(outer, inner pumps.Pump) pumps.Pump {
		return pumps.Pump{At: p.At, Left: slp.Concat(outer.Left, inner.Left), Right: slp.Concat(inner.Right, outer.Right), Uses: both}
	}
	return nest(p, q), nest(q, p)
}

// cancel returns a flow that undoes the effect of uses: what it leaves of a multiple of f.
func (d *Derivation) cancel(f, uses ir.Counts) (ir.Counts, error) {
	if len(d.grammar.EffectOf(uses)) == 0 {
		return nil, nil
	}
	f = f.Div(f.Content())
	var scale num.Int
	for _, t := range uses {
		have := f.Get(t.At)
		if have.Sign() <= 0 {
			return nil, errors.New("a pump uses a production outside its flow")
		}
		scale = num.Max(scale, t.Coef.CeilDiv(have))
	}
	return num.Combine(scale, f, num.Of(-1), uses), nil
}

// choose returns the factor that is u or v, n times over.
func choose(ctx context.Context, u, v slp.Word) (factor, error) {
	if same, err := slp.Equal(ctx, u, v); same || err != nil {
		return factor{text: &piece{word: u}, slope: num.One}, err
	}
	return factor{slope: num.One, choice: &choice{u: u, v: v}}, nil
}

// pumpedBy returns the pumps of x + n·f, at the nonterminals where f adds any.
func (d *Derivation) pumpedBy(ctx context.Context, f ir.Counts) (map[ir.Nonterminal][]pump, error) {
	changed := map[ir.Nonterminal][]pump{}
	if len(f) == 0 {
		return changed, nil
	}
	if !f.Valid(len(d.grammar.Productions)) {
		return nil, errUnbalanced
	}
	heads := map[ir.Nonterminal]bool{}
	for _, t := range f {
		heads[d.grammar.Productions[t.At].Head] = true
	}
	roots := slices.DeleteFunc(slices.Clone(d.order), func(a ir.Nonterminal) bool { return !heads[a] })
	if len(roots) == 0 {
		return nil, ErrUnreachable
	}
	visited := map[ir.Nonterminal]bool{}
	for _, a := range roots {
		visited[a] = true
	}
	e, err := newElimination(ctx, d.grammar, f, roots)
	if err != nil {
		return nil, err
	}
	if err := e.run(); err != nil {
		return nil, err
	}
	for a, added := range e.pumps() {
		if !visited[a] {
			return nil, ErrUnreachable
		}
		changed[a] = withSlopes(d.pumpsAt(nil, a), added)
	}
	return changed, nil
}

// pumpsAt returns a list of the pumps at a that the caller may change.
func (d *Derivation) pumpsAt(changed map[ir.Nonterminal][]pump, a ir.Nonterminal) []pump {
	if around, ok := changed[a]; ok {
		return around
	}
	return slices.Clone(d.pumps[a])
}

// withSlopes adds n times the added pumps to old, each beside one that looks the same if there is one.
func withSlopes(old, added []pump) []pump {
	type sides struct{ left, right string }
	look := func(p pump) (sides, bool) {
		left, ok := p.left.text.key()
		right, alsoOK := p.right.text.key()
		return sides{left, right}, ok && alsoOK
	}
	known := map[sides]int{}
	for i, p := range old {
		if s, ok := look(p); ok {
			known[s] = i
		}
	}
	for _, p := range added {
		s, ok := look(p)
		i, found := known[s]
		if !ok || !found {
			i, old = len(old), append(old, pump{factor{text: p.left.text}, factor{text: p.right.text}})
		}
		if ok {
			known[s] = i
		}
		old[i].left.slope = old[i].left.slope.Add(p.left.times)
		old[i].right.slope = old[i].left.slope
	}
	return old
}

// Repeat is a word that a family has Times + Slope·n times. With Other, each of its Slope·n copies is either word,
// and a second such repeat makes the same choices in reverse order.
type Repeat struct {
	Word         slp.Word
	Other        *slp.Word
	Times, Slope num.Int
}

// FamilyOf describes the words of some repeats, as Family and Exponential do.
func FamilyOf(ctx context.Context, alphabet ir.Alphabet, repeats []Repeat) (string, error) {
	factors, chosen := make([]factor, len(repeats)), false
	for i, r := range repeats {
		if factors[i] = (factor{text: &piece{word: r.Word}, times: r.Times, slope: r.Slope}); r.Other == nil {
			continue
		}
		either, err := choose(ctx, r.Word, *r.Other)
		if err != nil {
			return "", err
		}
		if factors[i].choice = either.choice; either.choice != nil {
			either.choice.mirror, chosen = chosen, true
		}
	}
	powers, err := powersOf(ctx, factors)
	return format(alphabet, powers), err
}
