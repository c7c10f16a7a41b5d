// Package grammar has the analysis of plain grammars that readers and parsers share.
package grammar

import (
	"slices"

	"github.com/zpump/zpump/ir"
)

// Nullable marks the nonterminals that derive the empty word.
func Nullable(g *ir.CFG) []bool {
	silent := make([]bool, len(g.Productions))
	for id, p := range g.Productions {
		silent[id] = !slices.ContainsFunc(p.Body, ir.Symbol.IsLetter)
	}
	nullable := make([]bool, g.Nonterminals)
	_, found := g.Productive(silent)
	for _, x := range found {
		nullable[x] = true
	}
	return nullable
}
