package zpump

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testclaim"
	"github.com/zpump/zpump/internal/testkit/testfamily"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// This file says what each sentence that solve prints means, for TestReasonsAreTrue.

// sentence is a form of reason, or of a line of evidence.
type sentence struct {
	name    string
	seenIn  int // so many models must give one
	pattern *regexp.Regexp
	check   func(r *audit, parts []string)
}

const (
	seenOften  = 60
	seenRarely = 2000

	arrivesForm  = `reaches (?:a final state|final states)(?: with an empty stack)?`
	acceptsForm  = `(ends with all counters at 0|meets the acceptance condition)`
	withinForm   = `(under the restrictions, )?`
	acceptedForm = `an accepting (?:run|joint run|derivation)`
	scopeForm    = `invariant: (in accepting runs(?: that meet the restrictions)?, )?`
	countingForm = `(?:, by counting how often each rule fires)?`
)

func newSentence(name string, seenIn int, pattern string, check func(*audit, []string)) sentence {
	return sentence{name, seenIn, regexp.MustCompile("^(?:" + pattern + ")$"), check}
}

var sentences = sync.OnceValue(func() []sentence {
	return []sentence{
		newSentence("every word has", seenOften, `every word( of the model that the patterns allow)? has (.*), but (.*)`, (*audit).checkFacts),
		newSentence("every run ends with", seenOften,
			`(on the words that the patterns allow, )?every (?:(?:joint )?run that `+arrivesForm+`|derivation of a word) ends with (.*), but (.*)`, (*audit).checkFacts),
		newSentence("demands cannot be", seenOften, `(.*), which cannot be`, func(r *audit, p []string) { r.checkDemands("0 = 0", p[1]) }),
		newSentence("the condition never holds", seenOften, `the acceptance condition never holds`, func(r *audit, _ []string) {
			for _, c := range r.points() {
				r.expect(!testmodel.Satisfies(r.own, c.Values), c)
			}
		}),
		newSentence("no run arrives", seenOften, `no run `+arrivesForm+`(?:, since a counter would have to go below 0)?|no run ends in an accepting configuration|`+
			`the start symbol derives no word|the automata (?:of some group )?have no word in common`, func(r *audit, _ []string) {
			r.never(func(c testmodel.Configuration) bool { return c.Ends })
		}),
		newSentence("the patterns allow no word", seenOften, `the patterns allow no word of the model`, func(r *audit, _ []string) {
			r.never(func(c testmodel.Configuration) bool {
				return !r.patterned() || c.Accepts && r.fitsPatterns(r.spell(c.Word))
			})
		}),
		newSentence("no word meets the restrictions", seenOften, `(?:by an invariant, )?no word of the model meets the restrictions`, func(r *audit, _ []string) {
			r.never(func(c testmodel.Configuration) bool { return !r.restricted() || c.Useful })
		}),
		newSentence("no run accepts", seenOften, `(?:by an invariant, )?no (?:(?:joint )?run that `+arrivesForm+`|derivation of a word) `+acceptsForm, func(r *audit, p []string) {
			r.never(func(c testmodel.Configuration) bool {
				return c.Accepts || strings.HasPrefix(p[1], "ends") != (r.own.Accept == nil)
			})
		}),
		newSentence("automata share no word", seenRarely, `(?:automaton|the automata) (.*) (?:has no path to a final state|have no word in common)`, func(r *audit, p []string) {
			m := r.blamed(p[1], true)
			runs, _ := testmodel.Runs(m, maxTried, func([]ir.Letter) bool { return true })
			r.expect(!slices.ContainsFunc(runs, func(c testmodel.Configuration) bool { return c.Ends }))
		}),
		newSentence("no joint run", seenRarely, `there is no joint run that `+acceptsForm+`, even if only the (?:lengths of the words must agree|automata (.*) must agree on the letters)`,
			func(r *audit, p []string) {
				words, _ := testmodel.Words(r.blamed(p[2], false), maxTried-1)
				r.expect(words == nil && strings.HasPrefix(p[1], "ends") == (r.own.Accept == nil), words)
			}),
		newSentence("words are short", seenOften, withinForm+`every word has length < (\d+)`, func(r *audit, p []string) {
			r.everyWord(p[1], func(word string) bool { return len(word) < numberIn(p[2]) })
		}),
		newSentence("no word has the factor", seenRarely, withinForm+`no word has the factor (.*)`, func(r *audit, p []string) {
			r.everyWord(p[1], func(word string) bool { return !strings.Contains(word, spelledOut(p[2])) })
		}),
		newSentence("follows from another verdict", seenOften, `the language is (not )?(\S+)|its growth is (\S+)`, func(r *audit, p []string) {
			q, want := Question(p[2]), map[string]Verdict{"": Yes, "not ": No}[p[1]]
			if p[3] != "" {
				q, want = Growth, Verdict(p[3])
			}
			r.expectVerdict(r.model, q, want)
		}),
		newSentence("all pumps lack it", seenOften, withinForm+`(?:none of the pumps writes (?:a|that) letter|the pumps (?:commute wherever they meet|leave out some \w+)|`+
			`it fails for what the pumps write(, and for each letter that a word has)?)`, func(r *audit, p []string) {
			r.expect(r.restricted() == (p[1] != "") && len(r.model.source.BoundedCounters()) == 0)
			if p[2] == "" { // then the counters play no part
				patterns := Restrictions{Matching: r.restrictions.Matching, Avoiding: r.restrictions.Avoiding}
				r.expectLack(r.restrict(uncounted(r.own), patterns))
			}
		}),
		newSentence("cancelable pumps lack it", seenOften, withinForm+`(?:none of |it fails for what )?the pumps whose effect `+acceptedForm+` can cancel `+
			`(?:writes (?:a|that) letter|commute wherever they meet|leave out some \w+|write(?:, and for each letter that a word has)?)`, func(r *audit, p []string) {
			r.expect(r.restricted() == (p[1] != "") && r.byDefault() && len(r.model.source.BoundedCounters()) == 0)
			r.expectLack(r.model)
		}),
		newSentence("repeatable pumps lack it", seenOften, withinForm+`(?:none of the pumps that `+acceptedForm+` can repeat any number of times writes (?:a|that) letter|`+
			`(?:the pumps (?:commute|leave out some \w+)|it fails for what the pumps write) wherever `+acceptedForm+` can repeat them in any order`+
			`(?:, and for each letter that a word has)?)`, func(r *audit, p []string) {
			r.expect(r.restricted() == (p[1] != ""))
			r.expectLack(r.model)
		}),
		newSentence("a pump writes", seenOften, `a pump writes (letters|that letter)(, and its effect on the counters can be canceled|, and `+acceptedForm+` can repeat it any number of times)?`,
			func(r *audit, p []string) {
				r.expect(!strings.Contains(p[2], "cancel") || r.byDefault())
				written := ""
				for _, pump := range r.answer.Pumps {
					written += pump.Left.Text + pump.Right.Text
				}
				r.expect(written == "" || strings.ContainsAny(written, map[string]string{"letters": "abc", "that letter": "b"}[p[1]]))
			}),
		newSentence("two pumps do not commute", seenOften, `two pumps do not commute(, and their effect on the counters can be canceled|, and `+acceptedForm+` can repeat them in any order)?`,
			func(r *audit, p []string) {
				r.expect(!strings.Contains(p[1], "cancel") || r.byDefault())
				if pumps := r.answer.Pumps; len(pumps) == 2 && !highPower.MatchString(fmt.Sprint(pumps)) {
					commute := func(u, v Word) bool { return spelledOut(u.Text+" "+v.Text) == spelledOut(v.Text+" "+u.Text) }
					r.expect(!commute(pumps[0].Left, pumps[1].Left) || !commute(pumps[0].Right, pumps[1].Right))
				}
			}),
		newSentence("the pumps at a place have it", seenOften, `(it holds for|every (?:word|power) is a factor of) what the (cancelable |repeatable )?pumps at (.*) write`,
			func(r *audit, p []string) {
				r.expect((p[2] != "cancelable " || r.byDefault()) && r.isPlace(p[3]))
				r.expect(p[1] != "it holds for" || r.answer.Pumps != nil)
			}),
		newSentence("shared loops", seenOften, `a run has loops that all automata of a group can repeat together`, func(r *audit, _ []string) {
			r.expect(r.own.Kind == ir.KindIntersection && r.answer.Family != "")
		}),
		newSentence("a factor is enough", seenOften, `it holds for (\S+) alone, which is a factor of a word`, func(r *audit, p []string) {
			r.expect(p[1] == map[Question]string{"nonempty": "ε", bOrInfinite.Name: "b"}[r.answer.Question])
			r.expect(r.inWord(p[1]))
		}),
	}
})

var evidenceLines = sync.OnceValue(func() []sentence {
	return []sentence{
		newSentence("word", seenOften, `word: (.*?)(?:  \(\d+ letters\))?`, func(r *audit, p []string) { r.expectMember(spelledOut(p[1])) }),
		newSentence("groups", seenOften, `groups: w\d: (.*)`, func(r *audit, p []string) {
			r.expect(r.inWord(p[1]))
		}),
		newSentence("run", seenOften, `run: .*  \(line (\d+)\)`, func(r *audit, p []string) { r.expect(numberIn(p[1]) <= len(r.own.Rules)+len(r.own.Productions)) }),
		newSentence("counters", seenOften, `counters: (.*)`, func(r *audit, p []string) {
			word, claim := spelledOut(r.answer.Word.Text), strings.NewReplacer(", ", " and ", `"`, "").Replace(p[1])
			if r.complete && len(word) <= maxTried {
				r.expect(slices.ContainsFunc(r.runs, func(c testmodel.Configuration) bool {
					return c.Accepts && r.spell(c.Word) == word && r.values(c.Values, word).Holds(claim)
				}))
			}
		}),
		newSentence("pump", seenOften, `pump: (.*?)(?: … (.*?))?  \((?:at|around) (.*?)(?:, lines? .*)?\)`, (*audit).checkPump),
		newSentence("family", seenOften, `family: (.*)`, func(r *audit, p []string) {
			for n := range 3 {
				for picks := range 1 << n {
					r.expectMember(familyWord(p[1], n, picks))
				}
			}
		}),
		newSentence("within", seenOften, `within: (.*)`, func(r *audit, p []string) {
			text := strings.NewReplacer(" ", "", "ε", "").Replace(regexp.MustCompile(`\^(\d+)`).ReplaceAllString(p[1], "{$1}"))
			if re, err := regexp.Compile("^" + text + "$"); err == nil && !strings.Contains(text, "W") { // else it is too long for package regexp
				for _, word := range r.words {
					r.expect(re.MatchString(word), word)
				}
			}
		}),
		newSentence("size", seenOften, `size: (\d+) words? of (?:(\d+) to )?(\d+) letters?`, func(r *audit, p []string) {
			if least, most := numberIn(cmp.Or(p[2], p[3])), numberIn(p[3]); r.complete && most <= maxTried {
				byLength := func(u, v string) int { return len(u) - len(v) }
				r.expect(len(r.words) == numberIn(p[1]) && len(slices.MinFunc(r.words, byLength)) == least && len(slices.MaxFunc(r.words, byLength)) == most, r.words)
			}
		}),
		newSentence("degree", seenOften, `degree: (\d+)`, func(r *audit, p []string) {
			ctx, cancel := r.brief()
			defer cancel()
			if all, err := r.model.Measure(ctx, MeasureOptions{Questions: []Question{"degree"}}); err == nil && all.Answers[0].Reason == "" {
				r.expect(all.Answers[0].Value.String() == p[1], all.Answers[0].Value)
			}
		}),
		newSentence("missing", seenOften, `missing: (.*?)(  \(\d+ letters\))?`, func(r *audit, p []string) {
			for _, word := range r.words {
				r.expect(p[2] != "" || !strings.Contains(word, spelledOut(p[1])), word)
			}
		}),
		newSentence("invariant: more", seenRarely, `invariant: … and \d+ more, which the certificate has`, func(r *audit, _ []string) { r.expect(len(r.answer.Invariant) > 1) }),
		newSentence("invariant: no counts", seenRarely, scopeForm+`no counts of how often each rule fires add up`, func(r *audit, _ []string) {
			r.never(func(c testmodel.Configuration) bool { return c.Useful })
		}),
		newSentence("invariant: ranking", seenRarely, scopeForm+`loops that (raise|lower) (.*) are repeated only boundedly often`, (*audit).checkRanking),
		newSentence("invariant: never at", seenOften, scopeForm+`never at (.*?)`+countingForm, func(r *audit, p []string) {
			r.never(func(c testmodel.Configuration) bool { return (p[1] == "" || c.Useful) && r.isAt(c, p[2]) })
		}),
		newSentence("invariant: bounds", seenOften, scopeForm+`at (.*): (never )?(.*?)`+countingForm, func(r *audit, p []string) {
			for _, c := range r.runs {
				if (p[1] == "" || c.Useful) && r.isAt(c, p[2]) {
					fails := func(bound string) bool { return !r.inBound(c, bound) }
					r.expect(slices.ContainsFunc(strings.Split(p[4], " and "), fails) == (p[3] != ""), c)
				}
			}
		}),
		newSentence("invariant: sum", seenRarely, scopeForm+`(.*?) ([≤≥≡] .* at .*)`, func(r *audit, p []string) {
			for part := range strings.SplitSeq(p[3], "; ") {
				limit, states, _ := strings.Cut(part, " at ")
				for _, c := range r.runs {
					if (p[1] == "" || c.Useful) && r.isAt(c, states) {
						r.expect(r.quantities(c).Holds(p[2]+" "+limit), c)
					}
				}
			}
		}),
	}
})

func numberIn(text string) int { return testclaim.Values{}.Sum(text) }

var highPower = regexp.MustCompile(`\^(\(\d*n\+)?\d{3}|\^\(\d{3}|\)\^(\(\d*n\+)?\d\d.*\)\^`)

// familyWord returns a word of a family. For one that would take long to write out, it returns a word that brute force does not reach.
func familyWord(family string, n, picks int) string {
	if highPower.MatchString(family) {
		return strings.Repeat("abc", maxTried)
	}
	return testfamily.Word(family, n, picks)
}

func spelledOut(word string) string { return familyWord(word, 0, 0) }

func (r *audit) inWord(factor string) bool {
	return highPower.MatchString(r.answer.Word.Text+factor) || strings.Contains(spelledOut(r.answer.Word.Text), spelledOut(factor))
}

// byDefault reports whether all that acceptance asks is that the counters end at 0.
func (r *audit) byDefault() bool { return r.own.Accept == nil && r.restrictions.Where == nil }

func (r *audit) never(holds func(testmodel.Configuration) bool) {
	for _, c := range r.runs {
		r.expect(!holds(c), c)
	}
}

// everyWord expects something of the words that are kept if the sentence names the restrictions, and else of all.
func (r *audit) everyWord(restricted string, holds func(string) bool) {
	r.never(func(c testmodel.Configuration) bool {
		return c.Accepts && (restricted == "" || slices.Contains(r.words, r.spell(c.Word))) && !holds(r.spell(c.Word))
	})
}

func (r *audit) expectMember(word string) {
	if r.complete && len(word) <= maxTried {
		r.expect(slices.Contains(r.words, word), word)
	}
}

// expectVerdict has the route modes confirm what brute force cannot.
func (r *audit) expectVerdict(m *Model, q Question, want Verdict) {
	ctx, cancel := r.brief()
	defer cancel()
	result, err := m.Solve(ctx, Options{Questions: []Question{q}, Route: ir.Modes})
	if err != nil {
		r.Fatal(err)
	}
	if got := result.Answers[0].Verdict; got != Unknown && got != Undecidable {
		r.expect(got == want, q, got)
	}
}

// expectLack expects m to lack the property that the answer denies.
func (r *audit) expectLack(m *Model) {
	if q := r.answer.Question; q == "infinite" || q == bOrInfinite.Name {
		r.expectVerdict(m, Finite, Yes)
	} else {
		r.expectVerdict(m, q, r.answer.Verdict)
	}
}

// checkFacts takes the clause on patterns, the facts and the demands.
func (r *audit) checkFacts(p []string) {
	if p[1] != "" && !r.patterned() {
		r.fail("there is no pattern")
	}
	for _, c := range r.runs {
		if word := r.spell(c.Word); c.Ends && (p[1] == "" || r.fitsPatterns(word)) {
			if strings.HasPrefix(r.line, "every word") {
				c.Values = nil
			}
			r.expect(r.values(c.Values, word).Holds(p[2]), c)
		}
	}
	r.checkDemands(p[2], p[3])
}

var demandsForm = regexp.MustCompile(`^(all counters must end at 0(?: and |$))?(?:(acceptance)?(?: and )?(--where)? demands? (.*))?$`)

// checkDemands expects that the demands follow from those who are said to make them, and leave no room for the facts.
func (r *audit) checkDemands(facts, text string) {
	p := demandsForm.FindStringSubmatch(text)
	if p == nil || p[1] != "" && r.own.Accept != nil || p[2] != "" && r.own.Accept == nil || p[3] != "" && r.restrictions.Where == nil {
		r.fail("nobody demands that")
	}
	for _, c := range r.points() {
		if p[1] != "" {
			c.Values = make([]ir.Int, len(c.Values))
		}
		v := r.values(c.Values, r.spell(c.Word))
		met := p[4] == "" || v.Holds(p[4])
		if met && v.Holds(facts) || !met && (p[2] == "" || testmodel.Satisfies(r.own, c.Values)) && (p[3] == "" || v.Holds(r.where)) {
			r.fail(fmt.Sprint("the demands do not fit ", v))
		}
		r.form.times++
	}
}

// points returns last values and words, whether or not a run has them.
func (r *audit) points() []testmodel.Configuration {
	points := make([]testmodel.Configuration, 150)
	for i := range points {
		for range r.own.Counters {
			points[i].Values = append(points[i].Values, num.Of(r.IntN(9)-3))
		}
		for range r.IntN(9) {
			points[i].Word = append(points[i].Word, ir.Letter(r.IntN(len(r.own.Alphabet))))
		}
	}
	return points
}

// blamed returns the intersection in which the automata that are not named read any letter. With alone, they are left out.
func (r *audit) blamed(names string, alone bool) *ir.Model {
	m := *r.own
	m.Rules = slices.Clone(m.Rules)
	var named []ir.Automaton
	for _, a := range m.Automata {
		if strings.Contains(names, a.Name) {
			named = append(named, a)
			continue
		}
		for id := a.First; id < a.End; id++ {
			m.Rules[id].Word, m.Rules[id].OneOf = nil, []ir.Letter{0, 1, 2}[:len(m.Alphabet)]
		}
	}
	if alone {
		m.Automata, m.Groups = named, []ir.Group{{End: len(named)}}
	}
	return &m
}

// uncounted returns m without its counters.
func uncounted(m *ir.Model) *ir.Model {
	out := *m
	out.Counters, out.Accept, out.Rules, out.Productions = nil, nil, slices.Clone(m.Rules), slices.Clone(m.Productions)
	for id, rule := range m.Rules {
		out.Rules[id].Effect = nil
		out.Rules[id].Ops = slices.DeleteFunc(slices.Clone(rule.Ops), func(op ir.Op) bool { return op.Kind != ir.Push && op.Kind != ir.Pop })
	}
	for id := range m.Productions {
		out.Productions[id].Effect = nil
	}
	return &out
}

var jointPlace = regexp.MustCompile(`^(?:position \d+ of w\d|w(\d) \((.*)\))$`)

// isPlace reports whether the user knows a place by this name.
func (r *audit) isPlace(name string) bool {
	if p := jointPlace.FindStringSubmatch(name); p != nil && p[1] != "" {
		group := r.own.Groups[numberIn(p[1])]
		return slices.EqualFunc(r.own.Automata[group.First:group.End], strings.Split(p[2], ", "), func(a ir.Automaton, state string) bool {
			return slices.Contains(a.States, state)
		})
	} else if p != nil {
		return true
	}
	return slices.Contains(r.own.Nonterminals, name) || !r.own.Kind.IsGrammar() && slices.Contains(r.own.Automata[0].States, name)
}

// checkPump expects a derivation A ⇒* u A v or, in a machine, a cycle that reads u.
func (r *audit) checkPump(p []string) {
	r.expect(r.isPlace(p[3]))
	m, word := uncounted(r.own), spelledOut(p[1])
	switch {
	case m.Kind == ir.KindIntersection:
		return
	case m.Kind.IsGrammar():
		m.Start, m.Alphabet = ir.Nonterminal(slices.Index(m.Nonterminals, p[3])), append(slices.Clip(m.Alphabet), ir.Class{Name: "c"})
		m.Productions = append(m.Productions, ir.SourceProduction{Production: ir.Production{Head: m.Start, Body: []ir.Symbol{ir.Letter(2).Symbol()}}})
		word += "c" + spelledOut(p[2])
	default:
		a := m.Automata[0]
		a.Start = ir.State(slices.Index(a.States, p[3]))
		a.Final = []ir.State{a.Start}
		m.Automata = []ir.Automaton{a}
		for id := range m.Rules {
			m.Rules[id].Ops = nil
		}
	}
	if len(word) <= maxTried-1 {
		words, complete := testmodel.Words(m, len(word))
		r.expect(!complete || slices.ContainsFunc(words, func(w []ir.Letter) bool { return r.spell(w) == word }))
	}
}

// isAt reports whether a configuration is in one of the listed states.
func (r *audit) isAt(c testmodel.Configuration, states string) bool {
	return states == "any state" || slices.Contains(strings.Split(states, ", "), r.own.Automata[0].States[c.State])
}

// quantities has all the names that an invariant may use.
func (r *audit) quantities(c testmodel.Configuration) testclaim.Values {
	v := r.values(c.Values, r.spell(c.Word))
	for x, name := range r.own.Counters {
		v["rises("+name+")"], v["falls("+name+")"] = int(c.Rises[x]), int(c.Falls[x])
	}
	for _, name := range r.own.Stack {
		v["stack("+name+")"] = 0
	}
	for _, symbol := range c.Stack {
		v["stack("+r.own.Stack[symbol]+")"]++
	}
	return v
}

var (
	boundForm = regexp.MustCompile(`^((?:-?\d+ ≤ )?(\S+)( [=≤≥] -?\d+)?)(?: (.*))?$`)
	phaseForm = regexp.MustCompile(`(before rise|in rise|in fall|at 0 after fall) (\d+)( or a later one)?( or later| or earlier)?`)
)

// inBound evaluates a claim on one quantity, such as "x ≥ 2 in rise 1 or in fall 1".
func (r *audit) inBound(c testmodel.Configuration, bound string) bool {
	p := boundForm.FindStringSubmatch(bound)
	if p[3] != "" && !r.quantities(c).Holds(p[1]) {
		return false
	}
	if p[4] == "" {
		return true
	}
	if strings.ReplaceAll(phaseForm.ReplaceAllString(p[4], ""), " or ", "") != "" {
		r.fail("its phases are unknown")
	}
	x := slices.Index(r.own.Counters, p[2])
	round, stage := int(c.Turns[x])/2, int(c.Turns[x])%2+1
	if c.Values[x].IsZero() {
		stage = 3 * (stage - 1)
	}
	return slices.ContainsFunc(phaseForm.FindAllStringSubmatch(p[4], -1), func(q []string) bool {
		own := slices.Index([]string{"before rise", "in rise", "in fall", "at 0 after fall"}, q[1])
		d := 3*round + stage - 3*(numberIn(q[2])-1) - own
		return d == 0 || d > 0 && (q[4] == " or later" || q[3] != "" && d%3 == 0) || d < 0 && q[4] == " or earlier"
	})
}

// checkRanking lets the self-loops that move a sum write a new letter, whose number must then be bounded.
func (r *audit) checkRanking(p []string) {
	m := *r.model.source
	m.Rules, m.Alphabet, m.Origin = slices.Clone(m.Rules), append(slices.Clip(m.Alphabet), ir.Class{Name: "c"}), nil
	zeros := r.quantities(r.runs[0])
	for id, rule := range m.Rules {
		change := maps.Clone(zeros)
		for _, t := range rule.Effect {
			n, _ := t.Coef.Int64()
			change[m.Counters[t.At]] = int(n)
		}
		for _, op := range rule.Ops {
			if step := map[ir.OpKind]int{ir.Push: 1, ir.Pop: -1}[op.Kind]; step != 0 {
				change["stack("+m.Stack[op.Symbol]+")"] += step
			} else {
				change[m.Counters[op.Counter]] += map[ir.OpKind]int{ir.Inc: 1, ir.Dec: -1}[op.Kind]
			}
		}
		if d := change.Sum(p[3]); rule.From == rule.To && d != 0 && d > 0 == (p[2] == "raise") {
			m.Rules[id].Word, m.Rules[id].OneOf = []ir.Letter{2}, nil
		}
	}
	r.expectVerdict(&Model{source: &m}, "unbounded-letter=c", No)
}
