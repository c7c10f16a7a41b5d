package parsetree

import (
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/ir"
)

// piece is a stretch of a derivation tree as read from left to right: a part of
// one production's body, a tag, or two pieces in a row. Nil is the empty stretch.
// Pieces are immutable and shared, but one with a tag in it occurs only once.
type piece struct {
	left, right *piece
	word        slp.Word  // unless tagged
	steps       []ir.Step // of a part of a body
	rules       int       // the number of steps in the stretch, at most manyRules; unless tagged

	tagged bool           // it is or contains a tag
	at     ir.Nonterminal // a tag is where this nonterminal's pumps go
	closes bool           // whether their right sides go there, or their left
}

// manyRules is more rules than any run that is written out.
const manyRules = 1 << 29

// join returns a followed by b.
func join(a, b *piece) *piece {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	case a.tagged || b.tagged:
		return &piece{left: a, right: b, tagged: true}
	}
	return &piece{left: a, right: b, word: slp.Concat(a.word, b.word), rules: min(a.rules+b.rules, manyRules)}
}

// partOfBody returns the piece for some letters of a body and the steps among them.
func partOfBody(letters []ir.Symbol, steps []ir.Step) *piece {
	if len(letters) == 0 && len(steps) == 0 {
		return nil
	}
	word := make([]ir.Letter, len(letters))
	for i, s := range letters {
		word[i] = s.Letter()
	}
	return &piece{word: slp.Of(word...), steps: steps, rules: len(steps)}
}

// ruleList writes out the rules of untagged pieces, visiting each piece once.
type ruleList struct {
	ids  []ir.RuleID
	seen map[*piece]int // where in ids a piece's rules start
}

func (l *ruleList) add(text *piece) {
	for todo := []*piece{text}; len(todo) > 0; {
		p := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if p.left == nil {
			for _, s := range p.steps {
				l.ids = append(l.ids, s.Rule)
			}
		} else if start, ok := l.seen[p]; ok {
			l.ids = append(l.ids, l.ids[start:start+p.rules]...)
		} else if p.rules > 0 {
			l.seen[p], todo = len(l.ids), append(todo, p.right, p.left)
		}
	}
}
