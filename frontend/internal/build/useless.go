package build

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// Outline is a grammar as its file has it, where that differs from the productions.
// A reader that adds no nonterminals of its own leaves it alone.
type Outline struct {
	// Places has the place of each nonterminal's first rule, or Nowhere if the file has none. It may end early.
	Places []int
	// Uses lists, for the first nonterminals, those that their rules name. If nil, the productions tell.
	Uses *graph.Lists[ir.Nonterminal, ir.Nonterminal]
	// Gaps are helpers that were left without productions on purpose, so that a rule with one is not to blame:
	// for a part that cannot be read, for yacc's error token, or for letters that the given alphabet lacks.
	Gaps []ir.Nonterminal
}

// notePlace keeps at as the place of x, unless it has one.
func (o *Outline) notePlace(x ir.Nonterminal, at int) {
	for len(o.Places) <= int(x) {
		o.Places = append(o.Places, source.Nowhere)
	}
	if o.Places[x] == source.Nowhere {
		o.Places[x] = at
	}
}

// inOrder returns the nonterminals that have a rule in the file and are wanted, in the order of those rules.
func (o *Outline) inOrder(wanted func(ir.Nonterminal) bool) (list []ir.Nonterminal) {
	for x, at := range o.Places {
		if at != source.Nowhere && wanted(ir.Nonterminal(x)) {
			list = append(list, ir.Nonterminal(x))
		}
	}
	slices.SortFunc(list, func(x, y ir.Nonterminal) int { return o.Places[x] - o.Places[y] })
	return list
}

// CFG returns the productions so far, with labels for letters.
func (b *Builder) CFG() *ir.CFG {
	g := &ir.CFG{Nonterminals: len(b.Nonterminals.List), Start: b.Model.Start, Productions: make([]ir.Production, len(b.Model.Productions))}
	for id := range g.Productions {
		g.Productions[id] = b.Model.Productions[id].Production
	}
	return g
}

// WarnUseless names the rules of a grammar that the start never reaches, and those that derive nothing.
// With Options.Start the user has picked a part of the grammar, so the rest is passed over.
func (b *Builder) WarnUseless() {
	if !b.Model.Kind.IsGrammar() || b.Muted() {
		return
	}
	g, o := b.CFG(), &b.Outline
	plain := o.Uses == nil
	if plain {
		uses := g.Successors(nil)
		o.Uses = &uses
	}
	reached, picked := graph.Reach(*o.Uses, g.Start), b.Options.Start != ""
	if plain {
		b.foldHelpers(reached)
	}
	if unreached := o.inOrder(func(x ir.Nonterminal) bool { return !reached[x] && !picked }); unreached != nil {
		b.warnUnreached(unreached)
	}
	b.Check(source.Nowhere, b.Meter.Tick())
	first, _ := g.Productive(nil, o.Gaps...)
	barren := o.inOrder(func(x ir.Nonterminal) bool { return first[x] == ir.NoProduction && (reached[x] || !picked) })
	b.warnOfEach(barren, "derive nothing", func(x ir.Nonterminal) string {
		if x == g.Start {
			return "the start, " + b.show(x) + ", derives nothing, so the language is empty"
		}
		return b.show(x) + " derives nothing, so no word is made with it"
	})
}

// foldHelpers counts "list_2" as a part of the rule "list", since a converted grammar has its helpers so.
// Textbooks index single letters, so S_2 is a rule of its own.
func (b *Builder) foldHelpers(reached []bool) {
	for x := range b.Outline.Places {
		name := b.Nonterminals.List[x]
		base, indexed := strings.CutSuffix(strings.TrimRight(name, "0123456789"), "_")
		if !indexed || len(base)+1 == len(name) || utf8.RuneCountInString(base) < 2 {
			continue
		}
		if rule, ok := b.Nonterminals.Find(base); ok {
			b.Outline.Places[x], reached[rule] = source.Nowhere, reached[rule] || reached[x]
		}
	}
}

func (b *Builder) show(x ir.Nonterminal) string { return source.Show(b.Nonterminals.List[x]) }

// warnUnreached starts with the rule that is most likely the start that was meant.
func (b *Builder) warnUnreached(unreached []ir.Nonterminal) {
	height := heights(*b.Outline.Uses)
	slices.SortStableFunc(unreached, func(x, y ir.Nonterminal) int { return cmp.Compare(height[y], height[x]) })
	start, places := b.Model.Start, b.Outline.Places
	isFirst := int(start) < len(places) && places[start] != source.Nowhere &&
		!slices.ContainsFunc(places, func(at int) bool { return at != source.Nowhere && at < places[start] })
	b.warnOfEach(unreached, "are never reached", func(x ir.Nonterminal) string {
		if isFirst && x == unreached[0] {
			return fmt.Sprintf("the start is the first rule, %s, which does not use %s; --start picks another", b.show(start), b.show(x))
		}
		return fmt.Sprintf("%s is never reached from the start, %s", b.show(x), b.show(start))
	})
}

// heights returns the length of the longest chain of uses from each nonterminal, or 0 if another uses it.
// Nonterminals that use each other count as one.
func heights(uses graph.Lists[ir.Nonterminal, ir.Nonterminal]) []int32 {
	component, count := graph.Components(uses)
	below := graph.Group(count, func(add func(user, used graph.Component)) {
		for x, c := range component {
			for _, y := range uses.Of(ir.Nonterminal(x)) {
				if component[y] != c {
					add(c, component[y])
				}
			}
		}
	})
	longest, used := make([]int32, count), make([]bool, count)
	for c := range graph.Component(count) {
		for _, d := range below.Of(c) {
			longest[c], used[d] = max(longest[c], longest[d]+1), true
		}
	}
	height := make([]int32, len(component))
	for x, c := range component {
		if !used[c] {
			height[x] = 1 + longest[c]
		}
	}
	return height
}

// warnOfEach gives each of a few rules a warning at its place. Of many, the first get one, and the others share one.
func (b *Builder) warnOfEach(rules []ir.Nonterminal, theyDo string, message func(ir.Nonterminal) string) {
	const (
		few    = 6 // rules that get a warning each
		ofMany = 2 // those that do, if there are more
		listed = 10
	)
	var others []ir.Nonterminal
	if len(rules) > few {
		rules, others = rules[:ofMany], rules[ofMany:]
	}
	for _, x := range rules {
		b.Warn(b.Outline.Places[x], "%s", message(x))
	}
	if others == nil {
		return
	}
	var names []string
	for _, x := range others[:min(len(others), listed)] {
		names = append(names, fmt.Sprintf("%s (line %d)", b.show(x), b.Diagnose(b.Outline.Places[x], "").Line))
	}
	if len(others) > listed {
		names = append(names, "…")
	}
	b.Warn(b.Outline.Places[others[0]], "%s %s: %s", text.Count(len(others), "more rule"), theyDo, strings.Join(names, ", "))
}
