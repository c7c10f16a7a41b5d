package frontend

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/ir"
)

// counterUse says how the rules so far have touched a counter.
type counterUse uint8

const (
	untouched counterUse = iota
	byOperations
	byEffects
)

// opNames lists the keywords of the operations, by ir.OpKind.
var opNames = [...]string{ir.Inc: "inc", ir.Dec: "dec", ir.Zero: "zero", ir.NonZero: "nz", ir.Push: "push", ir.Pop: "pop"}

// readTransition reads the rest of "SOURCE -> TARGET [: LETTERS] [/ OPERATIONS]".
func (z *zpReader) readTransition(source *token) {
	z.requireAutomaton(source.at)
	z.sc.next()
	target := z.sc.name("the target state")
	r := ir.Rule{From: z.state(source), To: z.state(&target), Line: int(source.line)}
	z.word = z.word[:0]
	if z.sc.skip(':') {
		z.readWord()
	} else if !z.atLineEnd() && z.sc.tok.kind != '/' {
		z.sc.expected(`":" before the letters, "/" before the operations, or the end of the line`)
	}
	z.readOperations()
	r.Word, r.Ops, r.Effect = z.word, z.ops, num.Collect(z.effect)

	intersection := z.model.Kind == ir.KindIntersection
	if intersection && len(r.Word) == 0 {
		z.fail(source.at, "in an intersection every transition must read a letter")
	}
	// A class needs a rule to itself, and so does each letter in an intersection.
	if len(r.Word) > 1 && (intersection || slices.ContainsFunc(r.Word, z.labels.isClass)) {
		for len(r.Word) > 1 {
			step := ir.Rule{From: r.From, To: z.states.fresh(source.text), Word: r.Word[:1], Line: r.Line}
			z.addRule(source.at, step)
			r.From, r.Word = step.To, r.Word[1:]
		}
	}
	z.addRule(source.at, r)
}

func (z *zpReader) readWord() {
	for t := &z.sc.tok; ; {
		switch at := t.at; {
		case t.kind == nameToken:
			if !isEmptyWord(t) {
				z.word = append(z.word, z.readLetter(t))
			}
			z.sc.next()
		case t.kind == '[':
			z.word = append(z.word, z.oneOf(at, z.readClass()))
		case t.kind == ',' || t.kind == '|':
			z.fail(at, "letters are separated by blanks and form a word; for a choice, write one transition for each")
		case t.kind == '/' || z.atLineEnd():
			return
		default:
			z.sc.expected("a letter (one that is not a letter or digit needs double quotes)")
		}
	}
}

func (z *zpReader) readLetter(t *token) ir.Letter {
	known := len(z.labels.names.list)
	a := z.letter(t.at, t.text)
	if int(a) == known && !z.labels.closed {
		z.firstUse = append(z.firstUse, *t)
	}
	return a
}

// readProductions reads the rest of "HEAD -> BODY [/ EFFECT] | ...".
func (z *zpReader) readProductions(head *token) {
	if isEmptyWord(head) {
		z.fail(head.at, "%s is the empty word; in double quotes it is a name", head.text)
	}
	if z.labels.isListed(head.text) {
		z.fail(head.at, "%s is in the alphabet, and a letter has no productions", show(head.text))
	}
	p := ir.SourceProduction{Production: ir.Production{Head: z.nonterminals.of(head.text)}, Line: int(head.line)}
	z.sc.next()
	for more := true; more; more = z.sc.skip('|') {
		z.readBody()
		z.readOperations()
		p.Body, p.Effect = z.body, num.Collect(z.effect)
		z.addProduction(head.at, p)
	}
}

func (z *zpReader) readBody() {
	z.body = z.body[:0]
	for t := &z.sc.tok; ; {
		switch at := t.at; {
		case t.kind == nameToken:
			if !isEmptyWord(t) {
				z.body = append(z.body, z.symbol(t))
			}
			z.sc.next()
		case t.kind == '[':
			z.body = append(z.body, z.oneOf(at, z.readClass()).Symbol())
		case t.kind == '/' || t.kind == '|' || z.atLineEnd():
			return
		default:
			z.sc.expected("a symbol (one that is not a letter or digit needs double quotes)")
		}
	}
}

func (z *zpReader) symbol(t *token) ir.Symbol {
	if x, ok := z.nonterminals.find(t.text); ok {
		return x.Symbol()
	}
	if z.labels.closed && !z.labels.knows(t.text) {
		return z.nonterminal(t).Symbol()
	}
	return z.readLetter(t).Symbol()
}

// nonterminal returns the nonterminal that t names, and warns if it has no production.
func (z *zpReader) nonterminal(t *token) ir.Nonterminal {
	if !z.nonterminals.has(t.text) && !z.muted() {
		hint := suggestSplit(t.text, z.isSymbol)
		if hint == "" {
			hint = suggest(t.text, z.nonterminals.list)
		}
		z.warn(t.at, "%s is not a letter and has no production, so it derives nothing%s", show(t.text), hint)
	}
	x := z.nonterminals.of(t.text)
	z.grow(t.at, int(x)+1, "nonterminals")
	return x
}

func (z *zpReader) isSymbol(name string) bool {
	return z.labels.knows(name) || z.nonterminals.has(name)
}

// readOperations sets ops and effect to what follows a slash, if one comes next.
func (z *zpReader) readOperations() {
	z.ops, z.effect = z.ops[:0], z.effect[:0]
	if !z.sc.skip('/') || z.atLineEnd() {
		return
	}
	for more := true; more; more = z.sc.skip(',') {
		t := z.sc.name("an operation")
		if z.sc.tok.kind == '+' || z.sc.tok.kind == '-' {
			z.readEffect(&t)
		} else {
			z.readOp(&t)
		}
		if n := len(z.ops) + len(z.effect); n > z.limits.Size {
			z.grow(t.at, n, "operations in a rule")
		}
	}
	if z.sc.tok.kind == nameToken {
		z.sc.expected(`"," between operations`)
	}
}

func (z *zpReader) readEffect(name *token) {
	switch kind := z.model.Kind; {
	case !hasCounters(kind):
		z.fail(name.at, "%s", z.allowedOperations())
	case isReversalBounded(kind) && !z.accepts:
		z.fail(name.at, "%s; an integer counter beside them needs an accept line", z.allowedOperations())
	}
	c := z.counter(name, byEffects)
	at := z.sc.tok.at
	n := z.sc.integer()
	if n.Sign() < 0 && z.model.Kind == ir.KindParikh {
		z.fail(at, "a model of kind parikh never subtracts; one of kind zvass may")
	}
	z.effect = append(z.effect, num.Term[ir.Counter]{At: c, Coef: n})
}

func (z *zpReader) readOp(verb *token) {
	i := slices.IndexFunc(opNames[:], verb.is)
	if i < 0 {
		hint := suggest(verb.text, opNames[:])
		if hint == "" || z.counters.has(verb.text) {
			hint = "; " + z.allowedOperations()
		}
		z.fail(verb.at, "unknown operation %s%s", show(verb.text), hint)
	}
	op, kind := ir.Op{Kind: ir.OpKind(i)}, z.model.Kind
	switch onStack := op.Kind == ir.Push || op.Kind == ir.Pop; {
	case onStack && (kind == ir.KindPDA || kind == ir.KindPRBCA):
		t := z.sc.name("a stack symbol")
		if isEmptyWord(&t) {
			z.fail(t.at, "%s is the empty word, not a stack symbol; leave the operation out", t.text)
		}
		op.Symbol = z.stack.of(t.text)
		z.grow(t.at, int(op.Symbol)+1, "stack symbols")
	case !onStack && isReversalBounded(kind):
		t := z.sc.name("a counter")
		op.Counter = z.counter(&t, byOperations)
	default:
		z.fail(verb.at, "%s", z.allowedOperations())
	}
	z.ops = append(z.ops, op)
}

func (z *zpReader) allowedOperations() string {
	allowed := "only effects such as x+2"
	switch z.model.Kind {
	case ir.KindNFA, ir.KindCFG:
		allowed = "no operations"
	case ir.KindPDA:
		allowed = "only the operations push and pop"
	case ir.KindRBCA:
		allowed = "the operations " + strings.Join(opNames[:ir.Push], ", ")
	case ir.KindPRBCA:
		allowed = "the operations " + strings.Join(opNames[:], ", ")
	}
	return "a model of kind " + string(z.model.Kind) + " has " + allowed
}

func (z *zpReader) counter(t *token, use counterUse) ir.Counter {
	c, ok := z.counters.find(t.text)
	if !ok {
		hint := suggest(t.text, z.counters.list)
		if hint == "" {
			hint = "; add it to the counters line"
		}
		z.fail(t.at, "%s is not a declared counter%s", show(t.text), hint)
	}
	if z.uses[c] != untouched && z.uses[c] != use {
		z.fail(t.at, "the counter %s has both effects such as x+2 and inc, dec or tests; it can have one sort only", show(t.text))
	}
	z.uses[c] = use
	return c
}
