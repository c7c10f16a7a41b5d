package yacc

import (
	"slices"
	"strconv"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// remark tells the builder how the parser differs from the model.
func (p *parser) remark() {
	plain := make([]bool, len(p.origins)) // the productions that an input with no error can use
	for id, production := range p.g.Productions {
		plain[id] = !slices.Contains(production.Body, errorToken.Symbol())
	}
	p.outline(plain)
	var deciding *code
	withoutErrors := p.g.Useful(plain)
	for id, useful := range withoutErrors {
		if action := p.origins[id].action; useful && action.decides != "" {
			deciding = &action
			break
		}
	}
	recovery := p.recovery(withoutErrors)
	p.dropUseless()
	if p.warnOfConflicts() {
		t := p.transcript()
		t.AddTo(p.b, ir.Conflicts)
	}
	if deciding != nil {
		p.remarkOnCode(deciding)
	}
	if recovery != nil {
		recovery.AddTo(p.b, ir.Recovery)
	}
}

// recovery spells the alternatives that the parser takes only with an error, whatever their order.
// The names of rules stay, since they tell where it recovers.
func (p *parser) recovery(withoutErrors []bool) rules.Transcript {
	var all []rules.Transcript
	for id, useful := range p.g.Useful(nil) {
		o := p.origins[id]
		if !useful || withoutErrors[id] || o.alternative == nil || o.isMidRule {
			continue
		}
		var t rules.Transcript
		t.Mark("rule " + o.head.Name)
		for i, s := range p.g.Productions[id].Body {
			switch u := o.body[i]; {
			case u.symbol == nil:
			case s == endToken.Symbol():
				t.Mark("$end")
			case s.IsLetter() && s != errorToken.Symbol():
				t.Letter(u.meant().letter())
			default:
				t.Mark(u.name)
			}
		}
		all = append(all, t)
	}
	slices.SortFunc(all, slices.Compare)
	return slices.Concat(all...)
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
		why := "too large to check"
		switch {
		case !isLR1 && p.r.lrType != "":
			why = "of the type " + source.Show(p.r.lrType)
		case complete:
			return false
		}
		p.r.Warn(p.r.grammar.Rules[p.b.Model.Start].At, "the parser's tables are %s, and precedence or a default may settle conflicts in them, %s", why, rules.MayAcceptFewer)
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
	size := 2*len(p.tokens) + 1
	for _, production := range p.g.Productions {
		size += len(production.Body) + 3
	}
	t = source.Reserve(p.r.Source, source.Nowhere, t, size)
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
