package convert

import (
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// splitIntoDigits makes all updates smaller than base, which is at most 10. As
// in the paper's appendix, a counter gets one counter for each digit, and loops
// exchange base units of one digit for one unit of the next. Effects commute, so
// it is enough to have these loops before the start.
func (g *grammar) splitIntoDigits(base int) {
	if updatesWithin(g.Model, base-1) {
		return
	}
	widths := slices.Repeat([]int{1}, len(g.Counters))
	for _, p := range g.Productions {
		for _, t := range p.Effect {
			n := len(t.Coef.Abs().Big().Text(base))
			if widths[t.At] = max(widths[t.At], n); !g.grow(n / 4) {
				return
			}
		}
	}
	var names []string
	lowest := make([]ir.Counter, len(g.Counters))
	for c, name := range g.Counters {
		lowest[c], names = ir.Counter(len(names)), append(names, name)
		for i := 1; i < widths[c]; i++ {
			names = append(names, fmt.Sprintf("%s_%de%d", name, base, i))
		}
	}
	for id, p := range g.Productions {
		var digits ir.Effect
		for _, t := range p.Effect {
			text := t.Coef.Abs().Big().Text(base)
			for i := range text {
				digit := int(text[len(text)-1-i]-'0') * t.Coef.Sign()
				digits = append(digits, num.Unit(lowest[t.At]+ir.Counter(i), num.Of(digit))...)
			}
		}
		if g.Productions[id].Effect = digits; !g.grow(0) {
			return
		}
	}
	exchange := g.nonterminal("exchange")
	g.add(exchange, nil, g.Start.Symbol())
	g.Start, g.Counters = exchange, names
	for c, width := range widths {
		for digit := lowest[c]; digit < lowest[c]+ir.Counter(width-1); digit++ {
			for _, sign := range []int{1, -1} {
				// It takes two steps, since base itself is too large an update.
				half := g.nonterminal("exchange_" + names[digit])
				g.add(exchange, num.Unit(digit, num.Of(-sign*(base-1))), half.Symbol())
				g.add(half, num.Unit(digit, num.Of(-sign)).Add(num.Unit(digit+1, num.Of(sign))), exchange.Symbol())
			}
		}
	}
}
