package yacc

import (
	"slices"
	"strconv"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/frontend/internal/rules"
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

// starts returns the model's start and, if the file declares it, those that share its tables.
func (p *parser) starts() []ir.Nonterminal {
	var declared []ir.Nonterminal
	for _, u := range p.r.starts {
		if x, ok := p.rules[u.name]; ok {
			declared = append(declared, x)
		}
	}
	if !slices.Contains(declared, p.b.Model.Start) {
		declared = nil
	}
	slices.Sort(declared)
	others := slices.DeleteFunc(slices.Compact(declared), func(x ir.Nonterminal) bool { return x == p.b.Model.Start })
	return append([]ir.Nonterminal{p.b.Model.Start}, others...)
}

func (p *parser) nonterminal() ir.Nonterminal {
	p.g.Nonterminals++
	return ir.Nonterminal(p.g.Nonterminals - 1)
}

func (p *parser) add(head ir.Nonterminal, body []ir.Symbol, o origin) {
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

// remark tells the builder how the parser differs from the model.
func (p *parser) remark() {
	plain := make([]bool, len(p.origins)) // the productions that an input with no error can use
	for id, production := range p.g.Productions {
		plain[id] = !slices.Contains(production.Body, errorToken.Symbol())
	}
	p.outline(plain)
	var deciding *code
	for id, useful := range p.g.Useful(plain) {
		if action := p.origins[id].action; useful && action.decides != "" {
			deciding = &action
			break
		}
	}
	p.dropUseless()
	if p.warnOfConflicts() {
		t := p.transcript()
		t.AddTo(p.b, ir.Conflicts)
	}
	if deciding != nil {
		p.remarkOnCode(deciding)
	}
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

// settles reports whether precedence settles a conflict, given the level of its production.
func (p *parser) settles(c conflict, level int) bool {
	token := p.tokens[c.token].precedence
	return c.shifts && level > 0 && token.level > 0 && (level != token.level || token.associativity != "precedence")
}

// warnOfConflicts reports whether the parser may have a conflict before precedence is applied. If it has none, it accepts
// just the words of its rules. The warning is about the first conflict that precedence settles, or else the first of all.
func (p *parser) warnOfConflicts() bool {
	if len(p.g.Productions) == 0 {
		return false
	}
	levels := make([]int, len(p.origins))
	for id := range levels {
		levels[id] = p.level(ir.ProductionID(id))
	}
	first, settled := conflict{production: ir.NoProduction}, false
	complete := findConflicts(p.r.Source, &p.g, len(p.tokens), func(c conflict) {
		settles := p.settles(c, levels[c.production])
		if first.production == ir.NoProduction || settles && !settled || settles == settled && c.production < first.production {
			first, settled = c, settles
		}
	})
	isLR1 := p.r.lrType == "ielr" || p.r.lrType == "canonical-lr"
	if first.production == ir.NoProduction {
		if complete && (isLR1 || p.r.lrType == "") {
			return false
		}
		p.r.Warn(p.r.grammar.Rules[p.b.Model.Start].At, "the parser's tables are too large or of another type than LALR(1), "+
			"and may have conflicts that precedence or a default settles, %s", rules.MayAcceptFewer)
		return true
	}
	at, part := p.place(first.production)
	token := source.Show(p.tokens[first.token].letter())
	if first.token == endToken {
		token = "the end of the input"
	}
	switch {
	case settled:
		p.r.Warn(at, "precedence settles a conflict of this %s on %s, %s", part, token, rules.MayAcceptFewer)
	case first.shifts:
		p.r.Warn(at, "this %s has a shift/reduce conflict on %s, %s", part, token, rules.MayAcceptFewer)
	case isLR1: // such tables keep every conflict with a shift, but may lose this one
		p.r.Warn(at, "this %s may have a reduce/reduce conflict on %s, %s", part, token, rules.MayAcceptFewer)
	default:
		p.r.Warn(at, "this %s has a reduce/reduce conflict on %s, %s", part, token, rules.MayAcceptFewer)
	}
	return true
}

// place returns where a production of the file starts, and what it is there.
func (p *parser) place(id ir.ProductionID) (at int, part string) {
	switch o := p.origins[id]; {
	case o.isMidRule:
		return o.action.at, "action"
	case len(o.body) > 0 && o.body[0].symbol != nil:
		return o.body[0].at, "rule"
	default:
		return o.at, "rule"
	}
}

// remarkOnCode notes that code decides. What it decides may depend on all other code, and on when that runs.
func (p *parser) remarkOnCode(first *code) {
	switch first.decides {
	case "%?":
		p.r.Warn(first.at, "predicates are ignored, %s", rules.MayAcceptFewer)
	case "YYACCEPT":
		p.r.Warn(first.at, "YYACCEPT in this action is ignored, so the parser may accept other words than the grammar has")
	default:
		p.r.Warn(first.at, "%s in this action is ignored, %s", first.decides, rules.MayAcceptFewer)
	}
	t := p.transcript()
	for _, o := range p.origins {
		t.Mark(o.action.decides)
		t.Code(o.action.text)
	}
	for _, text := range p.r.otherCode {
		t.Code(text)
	}
	t.AddTo(p.b, ir.Predicates)
}

// transcript spells all that the parser's tables depend on. Nonterminals and levels of precedence
// are numbered afresh, so that their names and those that are not used make no difference.
func (p *parser) transcript() (t rules.Transcript) {
	var levels []int
	var ranked []ir.Letter // the tokens that have a precedence
	seen := map[ir.Symbol]string{}
	spell := func(s ir.Symbol) {
		if _, ok := seen[s]; !ok {
			seen[s] = strconv.Itoa(len(seen))
			if s.IsLetter() && p.tokens[s.Letter()] != nil && p.tokens[s.Letter()].precedence.level > 0 {
				ranked, levels = append(ranked, s.Letter()), append(levels, p.tokens[s.Letter()].precedence.level)
			}
		}
		switch {
		case s == endToken.Symbol():
			t.Mark("$end")
		case s == errorToken.Symbol():
			t.Mark("error")
		case s.IsLetter() && p.tokens[s.Letter()] != nil:
			t.Letter(p.tokens[s.Letter()].letter())
		default:
			t.Mark(seen[s])
		}
	}
	for id, production := range p.g.Productions {
		p.r.Check(source.Nowhere, p.r.Meter.Tick())
		t.Mark("rule")
		spell(production.Head.Symbol())
		for _, s := range production.Body {
			spell(s)
		}
		if o := p.origins[id]; o.alternative != nil && !o.isMidRule && o.dprec+o.merge != "" {
			t.Mark("%dprec " + o.dprec + o.merge)
		}
		levels = append(levels, p.level(ir.ProductionID(id)))
	}
	levels = append(levels, 0)
	slices.Sort(levels)
	levels = slices.Compact(levels)
	rank := func(level int) string {
		i, _ := slices.BinarySearch(levels, level)
		return strconv.Itoa(i)
	}
	for id := range p.g.Productions {
		t.Mark("%prec " + rank(p.level(ir.ProductionID(id))))
	}
	for _, token := range ranked {
		spell(token.Symbol())
		t.Mark("%" + p.tokens[token].precedence.associativity + " " + rank(p.tokens[token].precedence.level))
	}
	t.Mark("lr.type " + p.r.lrType + " glr " + strconv.FormatBool(p.r.glr))
	return t
}
