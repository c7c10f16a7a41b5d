package yacc

import (
	"slices"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// parser is the grammar from which Bison builds its tables. Unlike the model, it has the alternatives
// with "error", a nonterminal for each mid-rule action, and a token for the end of the input.
// Its first nonterminals are the rules, as in the model.
type parser struct {
	r       *reader
	b       *build.Builder
	g       ir.CFG
	origins []origin  // of each production
	tokens  []*symbol // by letter; nil for one that only tells start symbols apart

	numbers map[*symbol]ir.Symbol
	rules   map[string]ir.Nonterminal
}

// origin is where a production comes from.
type origin struct {
	*alternative      // nil for a production of the start that Bison adds
	action       code // which runs when it is reduced
	isMidRule    bool
}

// Every parser has these tokens.
const (
	endToken ir.Letter = iota
	errorToken
)

func newParser(r *reader, b *build.Builder) *parser {
	p := &parser{r: r, b: b, tokens: []*symbol{{name: "$end"}, {name: "error"}}, numbers: map[*symbol]ir.Symbol{}, rules: map[string]ir.Nonterminal{}}
	for _, rule := range r.grammar.Rules {
		p.rules[rule.Name] = p.nonterminal()
	}
	p.g.Start = p.nonterminal()
	for _, start := range p.starts() {
		p.tokens = append(p.tokens, nil)
		p.add(p.g.Start, []ir.Symbol{ir.Letter(len(p.tokens) - 1).Symbol(), start.Symbol(), endToken.Symbol()}, origin{})
	}
	for i := range r.alternatives {
		p.addAlternative(&r.alternatives[i])
	}
	return p
}

// starts returns the model's start and, if the file declares it, the others that share its tables.
func (p *parser) starts() []ir.Nonterminal {
	start, isDeclared := p.b.Model.Start, false
	var others []ir.Nonterminal
	for _, u := range p.r.starts {
		if x, ok := p.rules[u.name]; ok && x == start {
			isDeclared = true
		} else if ok {
			others = append(others, x)
		}
	}
	if slices.Sort(others); !isDeclared {
		others = nil
	}
	return append([]ir.Nonterminal{start}, slices.Compact(others)...)
}

func (p *parser) nonterminal() ir.Nonterminal {
	p.g.Nonterminals++
	return ir.Nonterminal(p.g.Nonterminals - 1)
}

func (p *parser) add(head ir.Nonterminal, body []ir.Symbol, o origin) {
	p.origins = source.Reserve(p.r.Source, source.Nowhere, p.origins, 1)
	p.r.Check(source.Nowhere, p.r.Meter.Tick())
	p.g.Productions, p.origins = append(p.g.Productions, ir.Production{Head: head, Body: body}), append(p.origins, o)
}

func (p *parser) addAlternative(a *alternative) {
	body, actions := make([]ir.Symbol, len(a.body)), a.actions
	for i, u := range a.body {
		if u.symbol != nil {
			body[i] = p.number(u.meant())
			continue
		}
		x := p.nonterminal()
		p.add(x, nil, origin{a, actions[0], true})
		body[i], actions = x.Symbol(), actions[1:]
	}
	o := origin{alternative: a}
	if len(actions) > 0 {
		o.action = actions[0]
	}
	p.add(p.rules[a.head.Name], body, o)
}

func (p *parser) number(s *symbol) ir.Symbol {
	n, known := p.numbers[s]
	if known {
		return n
	}
	switch x, isRule := p.rules[s.name]; {
	case isRule:
		n = x.Symbol()
	case s.isError():
		n, p.tokens[errorToken] = errorToken.Symbol(), s
	case p.r.isEndOfInput(s):
		n, p.tokens[endToken] = endToken.Symbol(), s
	case s.isNonterminal:
		n = p.nonterminal().Symbol()
	default:
		n, p.tokens = ir.Letter(len(p.tokens)).Symbol(), append(p.tokens, s)
	}
	p.numbers[s] = n
	return n
}

// outline spares the rules that serve recovery from the warnings about useless rules.
func (p *parser) outline(plain []bool) {
	o := &p.b.Outline
	withErrors, _ := p.g.Productive(nil)
	without, _ := p.g.Productive(plain)
	for x := range o.Places {
		if withErrors[x] != ir.NoProduction && without[x] == ir.NoProduction && ir.Nonterminal(x) != p.b.Model.Start {
			o.Places[x] = source.Nowhere
		}
	}
	n := len(p.rules)
	uses := graph.Group(n, func(add func(user, used ir.Nonterminal)) {
		for _, production := range p.g.Productions {
			for _, child := range production.Children() {
				if int(production.Head) < n && int(child) < n {
					add(production.Head, child)
				}
			}
		}
	})
	o.Uses = &uses
}

func (p *parser) dropUseless() {
	kept := 0
	for id, useful := range p.g.Useful(nil) {
		if useful {
			p.g.Productions[kept], p.origins[kept] = p.g.Productions[id], p.origins[id]
			kept++
		}
	}
	p.g.Productions, p.origins = p.g.Productions[:kept], p.origins[:kept]
}

// level returns the precedence of a production: that of its %prec, or else of its last token.
func (p *parser) level(id ir.ProductionID) int {
	switch o := p.origins[id]; {
	case o.alternative == nil || o.isMidRule:
		return 0
	case o.prec != nil:
		return o.prec.meant().precedence.level
	case p.r.noDefaultPrec:
		return 0
	}
	for _, s := range slices.Backward(p.g.Productions[id].Body) {
		if s.IsLetter() {
			return p.tokens[s.Letter()].precedence.level
		}
	}
	return 0
}
