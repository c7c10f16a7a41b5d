package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// reason is why a verdict of solve holds. All kinds are in this file, which alone words them.
//
// A sentence must be true of the model as the user wrote it, or else name the restrictions.
// The root's TestReasonsAreTrue reads each one back, and holds it against brute force.
type reason interface{ words(v *vocabulary) string }

// implied says that the verdict follows from another.
type implied struct {
	question proof.Question
	has      bool
}

func (r implied) words(*vocabulary) string {
	switch verdict := r.question.Verdict(r.has); verdict {
	case "yes":
		return "the language is " + r.question.Name
	case "no":
		return "the language is not " + r.question.Name
	default:
		return "its " + r.question.Name + " is " + verdict
	}
}

// withinBound adds to a reason that it may rest on the bound on reversals.
type withinBound struct{ reason }

func (r withinBound) words(v *vocabulary) string { return r.reason.words(v) + reversalNote(v.model) }

// noPath says that there is no run to a final state, whatever acceptance asks of the counters.
type noPath struct {
	patterns  bool // on a word that they allow
	belowZero bool // but for some that take a counter below 0
}

func (r noPath) words(v *vocabulary) string {
	switch kind := v.own.Kind; {
	case r.patterns:
		return "the patterns allow no word of the model"
	case r.belowZero:
		return "no run " + v.arrives() + ", since a counter would have to go below 0"
	case v.script:
		return noAcceptance{}.words(v)
	case v.own.Remarks.Pattern:
		return "the expression matches no word"
	case kind.IsGrammar():
		return "the start symbol derives no word"
	case kind == ir.KindIntersection && len(v.own.Groups) == 1:
		return "the automata have no word in common"
	case kind == ir.KindIntersection:
		return "the automata of some group have no word in common"
	case kind == ir.KindPDA: // JFLAP's accept in other ways
		return "no run ends in an accepting configuration"
	}
	return "no run " + v.arrives()
}

// contradiction says that all runs to a final state end with some facts, and that acceptance needs all the demands of
// one list. No list can hold together with the facts.
type contradiction struct {
	facts    []claim
	demands  [][]claim
	patterns bool // the facts hold only on the words that they allow
}

func (r contradiction) words(v *vocabulary) string {
	switch {
	case r.demands == nil && (v.restricted() || v.script):
		return noAcceptance{}.words(v)
	case r.demands == nil:
		return "the acceptance condition never holds"
	case r.facts == nil:
		return v.demands(r.demands) + ", which cannot be"
	}
	subject := v.run() + " that " + v.arrives() + " ends with "
	counters, _ := v.mentions(r.facts)
	switch {
	case !counters && r.patterns:
		subject = "word of the model that the patterns allow has "
	case !counters:
		subject = "word has "
	case v.script:
		subject = "solution of the constraints without arithmetic has "
	case v.own.Kind.IsGrammar():
		subject = "derivation of a word ends with "
	}
	sentence := "every " + subject + v.conjunction(r.facts) + ", but " + v.demands(r.demands)
	if counters && r.patterns {
		return "on the words that the patterns allow, " + sentence
	}
	return sentence
}

// demands says who needs all the claims of one of the lists.
func (v *vocabulary) demands(lists [][]claim) string {
	var clauses, options []string
	counters, counts := v.mentions(slices.Concat(lists...))
	byDefault := counters && v.own.Accept == nil
	if byDefault {
		clauses = append(clauses, "all counters must end at 0")
	}
	for _, list := range lists {
		list = slices.DeleteFunc(slices.Clone(list), func(c claim) bool { return byDefault && !v.isCount(c.form[0].At) })
		if len(list) == 0 {
			return clauses[0]
		}
		options = append(options, v.conjunction(list))
	}
	own := "acceptance"
	if v.script {
		own = "the script"
	}
	who := own + " demands "
	if counts && counters && !byDefault {
		who = own + " and --where demand "
	} else if counts {
		who = "--where demands "
	}
	return strings.Join(append(clauses, who+strings.Join(options, " or ")), " and ")
}

// mentions reports whether some claims speak of the model's own counters, and whether of counts.
func (v *vocabulary) mentions(claims []claim) (counters, counts bool) {
	for _, c := range claims {
		counters, counts = counters || !v.isCount(c.form[0].At), counts || v.isCount(c.form[len(c.form)-1].At)
	}
	return counters, counts
}

// noAcceptance says little more than that there is no word.
type noAcceptance struct{ byInvariant bool }

func (r noAcceptance) words(v *vocabulary) string {
	sentence := "no " + v.run() + " that " + v.arrives()
	switch {
	case v.restricted():
		sentence = "no word of the model meets the restrictions"
	case v.script:
		sentence = "no values meet all assertions"
	case v.own.Kind.IsGrammar():
		sentence = "no derivation of a word " + v.accepts()
	default:
		sentence += " " + v.accepts()
	}
	if r.byInvariant {
		return "by an invariant, " + sentence
	}
	return sentence
}

// blame names the automata of an intersection whose letters a refutation has compared.
type blame struct {
	automata []int
	disjoint bool // they share no word, whatever the counters hold
}

func (r blame) words(v *vocabulary) string {
	var names []string
	for _, a := range r.automata {
		name := v.own.Automata[a].Name
		if v.script {
			name = variable(v.own.Groups[slices.IndexFunc(v.own.Groups, func(g ir.Group) bool { return a < g.End })])
		}
		names = append(names, text.Name(name))
	}
	runs := "joint run"
	if conditional(v.own) {
		runs += " that " + v.accepts()
	}
	switch names = slices.Compact(names); {
	case v.script && names == nil:
		return noAcceptance{}.words(v)
	case v.script:
		return "no values of " + enumeration(names) + " meet all assertions"
	case r.disjoint && len(names) == 1:
		return "automaton " + names[0] + " has no path to a final state"
	case r.disjoint:
		return "the automata " + enumeration(names) + " have no word in common"
	case names == nil:
		return "there is no " + runs + ", even if only the lengths of the words must agree"
	}
	return "there is no " + runs + ", even if only the automata " + enumeration(names) + " must agree on the letters"
}

// shortFactors says that no word has a factor of some length, or none that is a power of a letter.
type shortFactors struct {
	length int
	letter *ir.Letter
}

func (r shortFactors) words(v *vocabulary) string {
	if r.letter == nil {
		return v.within(fmt.Sprintf("every word has length < %d", r.length))
	}
	return v.within("no word has the factor " + slp.Of(*r.letter).Power(num.Of(r.length)).Format(v.model.Alphabet))
}

// pumpsMeant says which pumps a reason speaks of.
type pumpsMeant uint8

const (
	allPumps        pumpsMeant = iota
	cancelablePumps            // the counters must end at 0, and nothing else holds a pump back
	repeatablePumps            // tests, reversals or a condition may
)

// lackingPumps says that some pumps lack a property.
type lackingPumps struct {
	property proof.Property
	meant    pumpsMeant
}

func (r lackingPumps) words(v *vocabulary) string {
	pumps, where := "the pumps", ""
	switch r.meant {
	case cancelablePumps:
		pumps += " whose effect an accepting " + v.run() + " can cancel"
	case repeatablePumps:
		where = " wherever an accepting " + v.run() + " can repeat them in any order"
		if r.property == proof.Infinite || r.property == proof.Frequent {
			pumps += " that an accepting " + v.run() + " can repeat any number of times"
		}
	}
	switch r.property {
	case proof.Infinite:
		return v.within("none of " + pumps + " writes a letter")
	case proof.Frequent:
		return v.within("none of " + pumps + " writes that letter")
	case proof.Unbounded:
		return v.within(pumps + " commute" + cmp.Or(where, " wherever they meet"))
	case proof.Universal:
		return v.within(pumps + " leave out some factor" + where)
	case proof.Powers:
		return v.within(pumps + " leave out some power" + where)
	}
	return v.within("it fails for what " + pumps + " write" + where)
}

// showingPumps says that the pumps at a place have a property.
type showingPumps struct {
	property proof.Property
	meant    pumpsMeant
	at       string
}

func (r showingPumps) words(v *vocabulary) string {
	one, two, pumps := "", "", "the pumps at "+r.at
	switch r.meant {
	case cancelablePumps:
		one, two = ", and its effect on the counters can be canceled", ", and their effect on the counters can be canceled"
		pumps = "the cancelable pumps at " + r.at
	case repeatablePumps:
		repeats := ", and an accepting " + v.run() + " can repeat "
		one, two, pumps = repeats+"it any number of times", repeats+"them in any order", "the repeatable pumps at "+r.at
	}
	switch r.property {
	case proof.Infinite:
		return "a pump writes letters" + one
	case proof.Unbounded:
		return "two pumps do not commute" + two
	case proof.Frequent:
		return "a pump writes that letter" + one
	case proof.Universal:
		return "every word is a factor of what " + pumps + " write"
	case proof.Powers:
		return "every power is a factor of what " + pumps + " write"
	}
	return "it holds for what " + pumps + " write"
}

// sharedLoops says that an intersection's family has the property.
type sharedLoops struct{}

func (sharedLoops) words(*vocabulary) string {
	return "a run has loops that all automata of a group can repeat together"
}

// hugeRun stands for a word that is not shown.
type hugeRun struct{}

func (hugeRun) words(*vocabulary) string {
	return "a word is accepted, by too many different rules to show it"
}

// enoughFactor says that a predicate holds for a factor of one word, which is a letter or ε.
type enoughFactor struct{ factor slp.Word }

func (r enoughFactor) words(v *vocabulary) string {
	return "it holds for " + r.factor.Format(v.model.Alphabet) + " alone, which is a factor of a word"
}

// noEnoughLetter adds to a reason about pumps that no word has a letter for which a predicate holds.
type noEnoughLetter struct{ reason }

func (r noEnoughLetter) words(v *vocabulary) string {
	return r.reason.words(v) + ", and for each letter that a word has"
}

// within marks a sentence that may hold only for the words that the restrictions keep.
func (v *vocabulary) within(sentence string) string {
	if v.restricted() {
		return "under the restrictions, " + sentence
	}
	return sentence
}

func (v *vocabulary) run() string {
	switch {
	case v.own.Kind.IsGrammar():
		return "derivation"
	case v.own.Kind == ir.KindIntersection:
		return "joint run"
	}
	return "run"
}

// arrives says what a machine's run must do to accept, apart from the counters.
func (v *vocabulary) arrives() string {
	switch {
	case v.own.Kind == ir.KindIntersection:
		return "reaches final states"
	case len(v.own.Stack) > 0:
		return "reaches a final state with an empty stack"
	}
	return "reaches a final state"
}

// accepts says what its counters must do.
func (v *vocabulary) accepts() string {
	if v.own.Accept == nil {
		return "ends with all counters at 0"
	}
	return "meets the acceptance condition"
}

func (v *vocabulary) conjunction(claims []claim) string {
	var parts []string
	for _, c := range claims {
		parts = append(parts, v.claim(c))
	}
	return strings.Join(slices.Compact(parts), " and ")
}

// claim writes a claim with its first counter on the left. Outside a congruence, each counter stands where it is positive.
func (v *vocabulary) claim(c claim) string {
	name := func(c ir.Counter) string { return v.names[c] }
	sign, strict := [...]string{equal: "=", unequal: "≠", atMost: "≤", congruent: "≡", incongruent: "≢"}[c.relation], ""
	if c.relation == atMost && c.value.Equal(num.One.Neg()) {
		strict = "<"
	}
	if c.form[0].Coef.Sign() < 0 {
		c.form, c.value = negated(c.form), c.value.Neg()
		sign, strict = mirror.Replace(sign), mirror.Replace(strict)
	}
	if !c.modulus.IsZero() {
		return fmt.Sprintf("%s %s %v (mod %v)", linear(c.form, name), sign, c.value.Mod(c.modulus), c.modulus)
	}
	left := slices.DeleteFunc(slices.Clone(c.form), func(t num.Term[ir.Counter]) bool { return t.Coef.Sign() < 0 })
	right := linear(left.Add(negated(c.form)), name)
	switch {
	case right == "":
		right = c.value.String()
	case strict != "":
		sign = strict
	case c.value.Sign() > 0:
		right += " + " + c.value.String()
	case c.value.Sign() < 0:
		right += " - " + c.value.Abs().String()
	}
	return linear(left, name) + " " + sign + " " + right
}

var mirror = strings.NewReplacer("≤", "≥", "<", ">")

// linear writes a linear form.
func linear[K num.Index](form num.Vec[K], name func(K) string) string {
	var b strings.Builder
	for i, t := range form {
		switch {
		case i == maxTerms:
			return fmt.Sprintf("%s + … (%d terms)", &b, len(form))
		case i > 0 && t.Coef.Sign() > 0:
			b.WriteString(" + ")
		case i > 0:
			b.WriteString(" - ")
		case t.Coef.Sign() < 0:
			b.WriteString("-")
		}
		if size := t.Coef.Abs(); !size.Equal(num.One) {
			fmt.Fprintf(&b, "%v*", size)
		}
		b.WriteString(name(t.At))
	}
	return b.String()
}

// enumeration writes "a, b and c" for the first few of some names.
func enumeration(names []string) string {
	if len(names) > maxStates {
		names = append(names[:maxStates:maxStates], fmt.Sprintf("%d more", len(names)-maxStates))
	}
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
