package build

import (
	"strings"

	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// StartNamed returns the nonterminal that is asked for as the start at this place. Its name may have BNF's angle brackets.
func (b *Builder) StartNamed(at int, name string) ir.Nonterminal {
	x, ok := b.Nonterminals.Find(name)
	if !ok {
		x, ok = b.Nonterminals.Find(strings.TrimSuffix(strings.TrimPrefix(name, "<"), ">"))
	}
	if !ok {
		b.Fail(at, "there is no rule %s to start with%s", source.Show(name), source.Suggest(name, b.Nonterminals.List))
	}
	return x
}
