// Package testgrammar makes plain grammars for tests, and answers questions
// about them by brute force. Letter 0 is a, letter 1 is b, and so on.
package testgrammar

import (
	"math/bits"
	"math/rand/v2"
	"strings"

	"github.com/zpump/zpump/ir"
)

// Alphabet returns the first n letters.
func Alphabet(n int) ir.Alphabet {
	alphabet := make(ir.Alphabet, n)
	for i := range alphabet {
		alphabet[i].Name = string(rune('a' + i))
	}
	return alphabet
}

// Word reads "abba".
func Word(text string) []ir.Letter {
	word := make([]ir.Letter, len(text))
	for i, c := range text {
		word[i] = ir.Letter(c - 'a')
	}
	return word
}

// Parse reads productions such as "S:aSb S:". Capitals are nonterminals,
// numbered as they appear. The alphabet ends with the last letter used.
func Parse(text string) *ir.CFG {
	g := &ir.CFG{}
	numbers := map[rune]ir.Nonterminal{}
	for production := range strings.FieldsSeq(text) {
		var symbols []ir.Symbol
		for _, c := range strings.Replace(production, ":", "", 1) {
			if c >= 'a' {
				symbols, g.Alphabet = append(symbols, ir.Letter(c-'a').Symbol()), Alphabet(max(len(g.Alphabet), int(c-'a')+1))
				continue
			}
			if _, ok := numbers[c]; !ok {
				numbers[c] = ir.Nonterminal(len(numbers))
			}
			symbols = append(symbols, numbers[c].Symbol())
		}
		Add(g, symbols[0].Nonterminal(), symbols[1:]...)
	}
	return g
}

// Add appends a production, and raises the number of nonterminals to fit it.
func Add(g *ir.CFG, head ir.Nonterminal, body ...ir.Symbol) {
	p := ir.Production{Head: head, Body: body}
	g.Productions, g.Nonterminals = append(g.Productions, p), max(g.Nonterminals, int(head)+1)
	for _, x := range p.Children() {
		g.Nonterminals = max(g.Nonterminals, int(x)+1)
	}
}

// Doubling returns S → X S | a Y c S | ε, where X derives (ab)^(2^n) and Y (ba)^(2^n).
// It is bounded if c is b, and not if c is a.
func Doubling(n int, c ir.Letter) *ir.CFG {
	g := Parse("S: X:ab Y:ba")
	x, y := ir.Nonterminal(1), ir.Nonterminal(2)
	for range n {
		Add(g, x+2, x.Symbol(), x.Symbol())
		Add(g, y+2, y.Symbol(), y.Symbol())
		x, y = x+2, y+2
	}
	Add(g, 0, x.Symbol(), g.Start.Symbol())
	Add(g, 0, ir.Letter(0).Symbol(), y.Symbol(), c.Symbol(), g.Start.Symbol())
	return g
}

// Random returns a small grammar over two or three letters, which need not be
// trimmed. Noise alone seldom commutes, so most productions spell stretches of
// one periodic word, between offsets that are fixed for each nonterminal.
func Random(rnd *rand.Rand, rightLinear bool) *ir.CFG {
	g := &ir.CFG{Alphabet: Alphabet(2 + rnd.IntN(2)), Nonterminals: 1 + rnd.IntN(6)}
	period := Word([]string{"a", "ab", "ab", "aab", "abab", "abb"}[rnd.IntN(6)])
	offsets := make([][2]int, g.Nonterminals)
	for x := range offsets {
		if offsets[x] = [2]int{rnd.IntN(len(period)), rnd.IntN(len(period))}; rightLinear {
			offsets[x][1] = 0
		}
	}
	noise := []int{2, 8, 40}[rnd.IntN(3)]
	for range 1 + rnd.IntN(2*g.Nonterminals+2) {
		head := rnd.IntN(g.Nonterminals)
		var body []ir.Symbol
		at := offsets[head][0]
		spell := func(to int) {
			n := (to - at + len(period)) % len(period)
			if rnd.IntN(4) == 0 {
				n += len(period)
			}
			if rnd.IntN(noise) == 0 {
				n = rnd.IntN(3)
			}
			for i := range n {
				letter := period[(at+i)%len(period)]
				if rnd.IntN(2*noise) == 0 {
					letter = ir.Letter(rnd.IntN(len(g.Alphabet)))
				}
				body = append(body, letter.Symbol())
			}
		}
		children := []int{0, 0, 1, 1, 1, 2, 2, 3}[rnd.IntN(8)]
		if rightLinear {
			children = min(children, 1)
		}
		for range children {
			x := rnd.IntN(g.Nonterminals)
			if rnd.IntN(2) == 0 {
				x = head + rnd.IntN(g.Nonterminals-head)
			}
			spell(offsets[x][0])
			body, at = append(body, ir.Nonterminal(x).Symbol()), offsets[x][1]
		}
		if !rightLinear || children == 0 {
			spell(offsets[head][1])
		}
		Add(g, ir.Nonterminal(head), body...)
	}
	return g
}

// Longest is the most letters that Derives and HasFactor take.
const Longest = 63

// Derives reports whether g derives the word.
func Derives(g *ir.CFG, word []ir.Letter) bool { return reads(g, word, false) }

// HasFactor reports whether the word is a factor of one that g derives.
func HasFactor(g *ir.CFG, word []ir.Letter) bool { return reads(g, word, true) }

// reads finds, for each nonterminal and position, the positions that it can reach.
func reads(g *ir.CFG, word []ir.Letter, padded bool) bool {
	var ends uint64
	if padded {
		ends = 1 | 1<<len(word)
	}
	matches := map[ir.Letter]uint64{}
	for i, a := range word {
		matches[a] |= 1 << i
	}
	reach := make([][Longest + 1]uint64, g.Nonterminals)
	for grew := true; grew; {
		grew = false
		for _, p := range g.Productions {
			for from := range len(word) + 1 {
				set := uint64(1) << from
				for _, x := range p.Body {
					if x.IsLetter() {
						set = set&matches[x.Letter()]<<1 | set&ends
						continue
					}
					rest := set
					for set = 0; rest != 0; rest &= rest - 1 {
						set |= reach[x][bits.TrailingZeros64(rest)]
					}
				}
				grew = grew || set&^reach[p.Head][from] != 0
				reach[p.Head][from] |= set
			}
		}
	}
	return reach[g.Start][0]>>len(word)&1 == 1
}
