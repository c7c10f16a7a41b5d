package zp

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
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
func (z *reader) readTransition(from *scan.Token) {
	z.requireAutomaton(from.At)
	z.sc.Next()
	target := z.sc.Name("the target state")
	r := ir.Rule{From: z.State(from), To: z.State(&target), Line: int(from.Line)}
	z.word = z.word[:0]
	if z.sc.Skip(':') {
		z.readWord()
		z.noteComment(from.At)
	} else if !z.atLineEnd() && z.sc.Tok.Kind != '/' {
		z.sc.Expected(`":" before the letters, "/" before the operations, or the end of the line`)
	}
	z.readOperations()
	r.Word, r.Ops, r.Effect = z.word, z.ops, num.Collect(z.effect)

	intersection := z.Model.Kind == ir.KindIntersection
	if intersection && len(r.Word) == 0 {
		z.Fail(from.At, "in an intersection every transition must read a letter")
	}
	// A class needs a rule to itself, and so does each letter in an intersection.
	if len(r.Word) > 1 && (intersection || slices.ContainsFunc(r.Word, z.Labels.IsClass)) {
		for len(r.Word) > 1 {
			step := ir.Rule{From: r.From, To: z.States.Fresh(from.Text), Word: r.Word[:1], Line: r.Line}
			z.AddRule(from.At, step)
			r.From, r.Word = step.To, r.Word[1:]
		}
	}
	z.AddRule(from.At, r)
}

func (z *reader) readWord() {
	for t := &z.sc.Tok; ; {
		switch at := t.At; {
		case t.Kind == scan.Name:
			if !isEmptyWord(t) {
				z.word = append(z.word, z.readLetter(t))
			}
			z.sc.Next()
		case t.Kind == '[':
			z.word = append(z.word, z.readClass())
		case t.Kind == ',' || t.Kind == '|':
			z.Fail(at, "letters are separated by blanks and form a word; for a choice, write one transition for each")
		case t.Kind == '/' || z.atLineEnd():
			return
		default:
			z.sc.Expected("a letter (one that is not a letter or digit needs double quotes)")
		}
	}
}

// readClass returns the label of the class that the current token opens.
func (z *reader) readClass() ir.Letter {
	at := z.sc.Tok.At
	c := z.sc.Class()
	z.noteClass(at, c)
	return z.OneOf(at, c)
}

func (z *reader) readLetter(t *scan.Token) ir.Letter {
	known := len(z.Labels.Names.List)
	a := z.Letter(t.At, t.Text)
	if int(a) == known && !z.Labels.Closed {
		z.firstUse = append(z.firstUse, *t)
	}
	return a
}

// readProductions reads the rest of "HEAD -> BODY [/ EFFECT] | ...".
func (z *reader) readProductions(head *scan.Token) {
	if isEmptyWord(head) {
		z.Fail(head.At, "%s is the empty word; in double quotes it is a name", head.Text)
	}
	if z.Labels.IsListed(head.Text) {
		z.Fail(head.At, "%s is in the alphabet, and a letter has no productions", source.Show(head.Text))
	}
	p := ir.SourceProduction{Production: ir.Production{Head: z.Nonterminals.Of(head.Text)}, Line: int(head.Line)}
	z.sc.Next()
	for more := true; more; more = z.sc.Skip('|') {
		z.readBody()
		z.noteComment(head.At)
		z.readOperations()
		p.Body, p.Effect = z.body, num.Collect(z.effect)
		z.AddProduction(head.At, p)
	}
}

func (z *reader) readBody() {
	z.body = z.body[:0]
	for t := &z.sc.Tok; ; {
		switch {
		case t.Kind == scan.Name:
			if !isEmptyWord(t) {
				z.body = append(z.body, z.symbol(t))
			}
			z.sc.Next()
		case t.Kind == '[':
			z.body = append(z.body, z.readClass().Symbol())
		case t.Kind == '/' || t.Kind == '|' || z.atLineEnd():
			return
		default:
			z.sc.Expected("a symbol (one that is not a letter or digit needs double quotes)")
		}
	}
}

func (z *reader) symbol(t *scan.Token) ir.Symbol {
	if x, ok := z.Nonterminals.Find(t.Text); ok {
		return x.Symbol()
	}
	if z.Labels.Closed && !z.Labels.Knows(t.Text) {
		return z.nonterminal(t).Symbol()
	}
	return z.readLetter(t).Symbol()
}

// nonterminal returns the nonterminal that t names, and warns if it has no production.
func (z *reader) nonterminal(t *scan.Token) ir.Nonterminal {
	if !z.Nonterminals.Has(t.Text) && !z.Muted() {
		hint := build.SuggestSplit(t.Text, z.isSymbol)
		if hint == "" {
			hint = source.Suggest(t.Text, z.Nonterminals.List)
		}
		z.Warn(t.At, "%s is not a letter and has no production, so it derives nothing%s", source.Show(t.Text), hint)
	}
	x := z.Nonterminals.Of(t.Text)
	z.Grow(t.At, int(x)+1, "nonterminals")
	return x
}

func (z *reader) isSymbol(name string) bool {
	return z.Labels.Knows(name) || z.Nonterminals.Has(name)
}

// readOperations sets ops and effect to what follows a slash, if one comes next.
func (z *reader) readOperations() {
	z.ops, z.effect = z.ops[:0], z.effect[:0]
	if !z.sc.Skip('/') || z.atLineEnd() {
		return
	}
	for more := true; more; more = z.sc.Skip(',') {
		t := z.sc.Name("an operation")
		if z.sc.Tok.Kind == '+' || z.sc.Tok.Kind == '-' {
			z.readEffect(&t)
		} else {
			z.readOp(&t)
		}
		if n := len(z.ops) + len(z.effect); n > z.Limits.Size {
			z.Grow(t.At, n, "operations in a rule")
		}
	}
	if z.sc.Tok.Kind == scan.Name {
		z.sc.Expected(`"," between operations`)
	}
}

func (z *reader) readEffect(name *scan.Token) {
	switch kind := z.Model.Kind; {
	case !hasCounters(kind):
		z.Fail(name.At, "%s", z.allowedOperations())
	case isReversalBounded(kind) && !z.accepts:
		z.Fail(name.At, "%s; an integer counter beside them needs an accept line", z.allowedOperations())
	}
	c := z.counter(name, byEffects)
	at := z.sc.Tok.At
	n := z.sc.Integer()
	if n.Sign() < 0 && z.Model.Kind == ir.KindParikh {
		z.Fail(at, "a model of kind parikh never subtracts; one of kind zvass may")
	}
	z.effect = append(z.effect, num.Term[ir.Counter]{At: c, Coef: n})
}

func (z *reader) readOp(verb *scan.Token) {
	i := slices.IndexFunc(opNames[:], verb.Is)
	if i < 0 {
		hint := source.Suggest(verb.Text, opNames[:])
		if hint == "" || z.Counters.Has(verb.Text) {
			hint = "; " + z.allowedOperations()
		}
		z.Fail(verb.At, "unknown operation %s%s", source.Show(verb.Text), hint)
	}
	op, kind := ir.Op{Kind: ir.OpKind(i)}, z.Model.Kind
	switch onStack := op.Kind == ir.Push || op.Kind == ir.Pop; {
	case onStack && (kind == ir.KindPDA || kind == ir.KindPRBCA):
		t := z.sc.Name("a stack symbol")
		if isEmptyWord(&t) {
			z.Fail(t.At, "%s is the empty word, not a stack symbol; leave the operation out", t.Text)
		}
		op.Symbol = z.Stack.Of(t.Text)
		z.Grow(t.At, int(op.Symbol)+1, "stack symbols")
	case !onStack && isReversalBounded(kind):
		t := z.sc.Name("a counter")
		op.Counter = z.counter(&t, byOperations)
	default:
		z.Fail(verb.At, "%s", z.allowedOperations())
	}
	z.ops = append(z.ops, op)
}

func (z *reader) allowedOperations() string {
	allowed := "only effects such as x+2"
	switch z.Model.Kind {
	case ir.KindNFA, ir.KindCFG:
		allowed = "no operations"
	case ir.KindPDA:
		allowed = "only the operations push and pop"
	case ir.KindRBCA:
		allowed = "the operations " + strings.Join(opNames[:ir.Push], ", ")
	case ir.KindPRBCA:
		allowed = "the operations " + strings.Join(opNames[:], ", ")
	}
	return "a model of kind " + string(z.Model.Kind) + " has " + allowed
}

func (z *reader) counter(t *scan.Token, use counterUse) ir.Counter {
	c, ok := z.Counters.Find(t.Text)
	if !ok {
		hint := source.Suggest(t.Text, z.Counters.List)
		if hint == "" {
			hint = "; add it to the counters line"
		}
		z.Fail(t.At, "%s is not a declared counter%s", source.Show(t.Text), hint)
	}
	if z.uses[c] != untouched && z.uses[c] != use {
		z.Fail(t.At, "the counter %s has both effects such as x+2 and inc, dec or tests; it can have one sort only", source.Show(t.Text))
	}
	z.uses[c] = use
	return c
}
