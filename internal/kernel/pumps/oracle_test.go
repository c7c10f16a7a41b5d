package pumps

import (
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

func kept(g *ir.CFG, keep func(ir.ProductionID) bool) *ir.CFG {
	out := &ir.CFG{Alphabet: g.Alphabet, Nonterminals: g.Nonterminals, Start: g.Start}
	for id, p := range g.Productions {
		if keep(ir.ProductionID(id)) {
			out.Productions = append(out.Productions, p)
		}
	}
	return out
}

// pumpWords returns the textbook grammar for one hand of the derivations x ⇒* u x v.
func pumpWords(g *ir.CFG, x ir.Nonterminal, h hand) *ir.CFG {
	n := ir.Nonterminal(g.Nonterminals)
	out := &ir.CFG{Alphabet: g.Alphabet, Nonterminals: int(2 * n), Start: n + x, Productions: slices.Clone(g.Productions)}
	testgrammar.Add(out, n+x)
	bases := spans(g)
	for _, p := range g.Productions {
		for i, y := range p.Children() {
			body, dropped := append(slices.Clone(p.Body[:i]), (n+y).Symbol()), p.Body[i+1:]
			if h == right {
				body, dropped = append([]ir.Symbol{(n + y).Symbol()}, p.Body[i+1:]...), p.Body[:i]
			}
			if !slices.ContainsFunc(dropped, func(s ir.Symbol) bool { return !s.IsLetter() && len(bases[s]) == 0 }) {
				testgrammar.Add(out, n+p.Head, body...)
			}
		}
	}
	return out
}

// spans maps each word w to (4^|w|, w as a number in base 4, 1), and returns a basis
// of each nonterminal's words. Concatenation and commutation are bilinear in
// these points, so at most three words stand for all.
func spans(g *ir.CFG) [][]string {
	bases := make([][]string, g.Nonterminals)
	for grew := true; grew; {
		grew = false
		for _, p := range g.Productions {
			words := []string{""}
			for _, x := range p.Body {
				var ends, longer []string
				if x.IsLetter() {
					ends = []string{string(rune('1' + x.Letter()))}
				} else {
					ends = bases[x]
				}
				for _, u := range words {
					for _, v := range ends {
						longer = extend(longer, u+v)
					}
				}
				words = longer
			}
			for _, w := range words {
				size := len(bases[p.Head])
				bases[p.Head] = extend(bases[p.Head], w)
				grew = grew || len(bases[p.Head]) > size
			}
		}
	}
	return bases
}

// extend adds w to a basis if it is independent. All points end in 1, so two
// different ones are independent, and three are unless they lie on a line.
func extend(basis []string, w string) []string {
	if len(basis) == 3 || slices.Contains(basis, w) {
		return basis
	}
	if len(basis) == 2 {
		point := func(w string) (x, y *big.Int) {
			y, _ = new(big.Int).SetString("0"+w, 4)
			return new(big.Int).Lsh(big.NewInt(1), uint(2*len(w))), y
		}
		x0, y0 := point(w)
		x1, y1 := point(basis[0])
		x2, y2 := point(basis[1])
		if x1.Mul(x1.Sub(x1, x0), y2.Sub(y2, y0)).Cmp(x2.Mul(x2.Sub(x2, x0), y1.Sub(y1, y0))) == 0 {
			return basis
		}
	}
	return append(basis, w)
}

func allCommute(g *ir.CFG) bool {
	basis := spans(g)[g.Start]
	for _, u := range basis {
		for _, v := range basis {
			if u+v != v+u {
				return false
			}
		}
	}
	return true
}
