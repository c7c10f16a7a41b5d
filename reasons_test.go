package zpump

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/decide"
	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/direct"
	"github.com/zpump/zpump/internal/search/intersect"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/internal/testkit/testclaim"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

var (
	reasonModels = flag.Int("models", 66, "how many random models the reasons are tried on, each in four variants")
	reasonSeed   = flag.Uint64("seed", 19, "of those models")
)

// TestReasonsAreTrue reads back all that solve prints, and holds it against the runs that brute force finds on the model
// without its restrictions. Each model is tried with and without an acceptance condition, and with and without --where.
func TestReasonsAreTrue(t *testing.T) {
	t.Parallel()
	tally := map[string]*evaluated{}
	for i := range *reasonModels {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			source := rand.NewPCG(*reasonSeed, uint64(i))
			m := randomModel(source, i)
			for _, own := range []*ir.Model{m, testmodel.Accepting(source, m)} {
				for _, where := range []bool{false, true} {
					newAudit(t, rand.New(source), own, where, tally).run()
				}
			}
		})
	}
	for _, form := range slices.Sorted(maps.Keys(tally)) {
		t.Logf("%6d claims, %8d evaluations: %s", tally[form].claims, tally[form].times, form)
	}
	for _, s := range slices.Concat(sentences(), evidenceLines()) {
		if *reasonModels >= s.seenIn && (tally[s.name] == nil || tally[s.name].times == 0) {
			t.Errorf("no claim of the form %q was evaluated", s.name)
		}
	}
}

// randomModel returns a model with no acceptance condition. The kinds take turns.
func randomModel(source rand.Source, i int) *ir.Model {
	var m *ir.Model
	switch kind := i % (len(testmodel.Kinds) + 2); kind - len(testmodel.Kinds) {
	case 0:
		m = testmodel.Machine(source, i%3 == 0)
	case 1:
		m = testmodel.Intersection(source)
	default:
		m = testmodel.Random(source, testmodel.Kinds[kind])
	}
	m.Accept = nil
	if i%4 == 0 && len(m.Automata) > 0 && len(m.Automata[0].Final) > 1 { // so that more languages are empty
		m.Automata[0].Final = m.Automata[0].Final[1:]
	} else if i%16 == 1 && !m.Kind.IsGrammar() {
		m.Automata[0].Start, m.Automata[0].Final = m.Automata[0].Final[len(m.Automata[0].Final)-1], []ir.State{0}
	}
	return m
}

// evaluated counts the claims of one form, and the runs, words and values that they were held against.
type evaluated struct{ claims, times int }

// audit is a model with restrictions, and what brute force knows of it.
type audit struct {
	*testing.T
	*rand.Rand
	own          *ir.Model
	restrictions Restrictions
	where        string // what the formulas say, as a claim
	pattern      *regexp.Regexp
	model        *Model // restricted

	runs     []testmodel.Configuration // of own
	words    []string                  // that are accepted and kept
	complete bool

	answer Answer // under test
	line   string
	form   *evaluated
	tally  map[string]*evaluated
}

const maxTried = 5 // letters

func newAudit(t *testing.T, rnd *rand.Rand, own *ir.Model, where bool, tally map[string]*evaluated) *audit {
	r := &audit{T: t, Rand: rnd, own: own, where: "0 = 0", tally: tally}
	if where {
		r.drawFormulas()
	}
	patterns := []string{"a*", "(ab)*", "a*b*", ".*b", "(..)*a?", ".*aa.*", "b|ab|aab", "a.*a"}
	switch pattern := []string{patterns[r.IntN(len(patterns))]}; r.IntN(8) {
	case 0, 1:
		r.restrictions.Matching = pattern
	case 2:
		r.restrictions.Avoiding = pattern
	}
	r.pattern = regexp.MustCompile("^(" + slices.Concat(r.restrictions.Matching, r.restrictions.Avoiding, []string{".*"})[0] + ")$")
	r.model = r.restrict(own, r.restrictions)
	allowed := map[string]bool{}
	r.runs, r.complete = testmodel.Runs(own, maxTried, func(word []ir.Letter) bool {
		text := r.spell(word)
		if _, known := allowed[text]; !known {
			if allowed[text] = r.fitsPatterns(text) && r.values(nil, text).Holds(r.where); allowed[text] {
				r.words = append(r.words, text)
			}
		}
		return allowed[text]
	})
	return r
}

// drawFormulas gives the audit one or two formulas of --where.
func (r *audit) drawFormulas() {
	atom := func() (formula, claim string) {
		terms := []string{"length", "count(a)", "count(b)", "count(a) - count(b)", "2*count(a) - length", "count(b) + 2*length", "3*count(b)"}
		term, n, modulus := terms[r.IntN(len(terms))], r.IntN(5), 2+r.IntN(2)
		switch i := r.IntN(10); i {
		case 0:
			return fmt.Sprintf("(%s) mod %d = %d", term, modulus, n%modulus), fmt.Sprintf("%s ≡ %d (mod %d)", term, n, modulus)
		case 1:
			return fmt.Sprintf("(%s) mod %d != %d", term, modulus, n%modulus), fmt.Sprintf("%s ≢ %d (mod %d)", term, n, modulus)
		case 2:
			return fmt.Sprintf("(exists k. %s = %d*k + %d)", term, modulus, n), fmt.Sprintf("%s ≡ %d (mod %d) and %[1]s ≥ %[2]d", term, n, modulus)
		default:
			sign := [][2]string{{"=", "="}, {"=", "="}, {"!=", "≠"}, {"<", "<"}, {">", ">"}, {"<=", "≤"}, {">=", "≥"}}[i-3]
			return fmt.Sprint(term, " ", sign[0], " ", n), fmt.Sprint(term, " ", sign[1], " ", n)
		}
	}
	formula, claim := atom()
	r.restrictions.Where, r.where = []string{formula}, claim
	switch formula, claim := atom(); r.IntN(4) {
	case 0:
		r.restrictions.Where, r.where = append(r.restrictions.Where, formula), r.where+" and "+claim
	case 1:
		r.restrictions.Where[0], r.where = r.restrictions.Where[0]+" and "+formula, r.where+" and "+claim
	case 2:
		r.restrictions.Where[0], r.where = r.restrictions.Where[0]+" or "+formula, r.where+" or "+claim
	}
}

func (r *audit) restrict(m *ir.Model, restrictions Restrictions) *Model {
	restricted, err := (&Model{source: m}).Restrict(r.Context(), restrictions)
	if err != nil {
		r.Fatal(err)
	}
	return restricted
}

func (r *audit) restricted() bool { return r.model.source != r.own }

func (r *audit) patterned() bool {
	return r.restrictions.Matching != nil || r.restrictions.Avoiding != nil
}

func (r *audit) fitsPatterns(word string) bool {
	return r.pattern.MatchString(word) == (r.restrictions.Avoiding == nil)
}

func (r *audit) spell(word []ir.Letter) string {
	letters := make([]byte, len(word))
	for i, a := range word {
		letters[i] = 'a' + byte(a)
	}
	return string(letters)
}

// values has all the names that the user knows.
func (r *audit) values(counters []ir.Int, word string) testclaim.Values {
	v := testclaim.Values{}
	for c, n := range counters {
		small, _ := n.Int64()
		v[r.own.Counters[c]] = int(small)
	}
	if r.restrictions.Where != nil {
		v["length"], v["count(a)"], v["count(b)"] = len(word), strings.Count(word, "a"), strings.Count(word, "b")
	}
	return v
}

// brief returns a context for one search, since a few random models are hard.
func (r *audit) brief() (context.Context, context.CancelFunc) {
	return work.Budget{Steps: 1500, Size: 50_000}.Start(r.Context())
}

// run asks the questions in one of the ways that there are, and then by the methods that small models seldom get to.
func (r *audit) run() {
	options := []Options{{}, {}, {}, {Route: ir.Modes}, {Route: ir.Segments}, {Whole: true}, {Backend: builtInSAT(r.T)}}[r.IntN(7)]
	options.Questions = []Question{Empty, Finite, Bounded, FactorUniversal, Growth, "unbounded-letter=b", "all-powers=a b"}
	if r.IntN(3) == 0 { // so that it does not follow from another
		options.Questions = options.Questions[1+r.IntN(6):][:1]
	}
	if r.IntN(3) == 0 {
		options.Predicates = []Predicate{{Name: "nonempty", CFG: negated(decide.Empty)}, {Name: "infinite", CFG: negated(decide.Finite)}, bOrInfinite}
	}
	ctx, cancel := r.brief()
	defer cancel()
	result, err := r.model.Solve(ctx, options)
	if err != nil {
		r.Fatal(err)
	}
	for _, a := range result.Answers {
		r.check(a)
	}
	for _, q := range []Question{Empty, []Question{Finite, Bounded, FactorUniversal}[r.IntN(3)]} {
		if f := r.unlowered(q); f != nil {
			r.check(r.model.newAnswerer(search.New(r.model.source, search.Options{}), nil).answer(r.Context(), q, f, nil))
		}
	}
}

// unlowered settles a question on a machine's own rules or an intersection's automata, or returns nil.
func (r *audit) unlowered(question Question) *search.Finding {
	ctx, cancel := r.brief()
	defer cancel()
	m := r.model.source
	q, _ := r.model.ask(question)
	if m.Kind == ir.KindIntersection && question != Empty {
		if outcome, err := intersect.Pump(ctx, m, q.Goal(), sat.Setup{}); err == nil {
			return search.OnIntersection(q, outcome)
		}
	}
	if len(m.BoundedCounters()) == 0 {
		return nil
	}
	var property *direct.Property
	if question != Empty {
		property = &direct.Property{Test: prover.For(q.Goal()).Test, ShownBy: q.Goal().InLoops}
	}
	summary, err := machine.New(ctx, m)
	if err != nil {
		return nil
	}
	outcome, err := direct.Solve(ctx, summary, property)
	if err != nil {
		return nil
	}
	return &search.Finding{Question: q, Has: outcome.Scheme != nil, Machine: outcome}
}

// check evaluates the reason and each line of evidence.
func (r *audit) check(a Answer) {
	if r.answer = a; a.Verdict == Unknown || a.Verdict == Undecidable {
		return
	}
	if reason, _, _ := strings.Cut(a.Reason, "; "); reason != "" { // the rest names the bound on reversals
		r.evaluate(sentences(), reason)
	}
	for _, fact := range a.Evidence() {
		for _, line := range fact.Lines {
			r.evaluate(evidenceLines(), fact.Label+": "+line)
		}
	}
}

func (r *audit) evaluate(forms []sentence, line string) {
	r.line = line
	for _, s := range forms {
		if parts := s.pattern.FindStringSubmatch(line); parts != nil {
			if r.tally[s.name] == nil {
				r.tally[s.name] = new(evaluated)
			}
			r.form = r.tally[s.name]
			r.form.claims++
			s.check(r, parts)
			return
		}
	}
	r.fail("its form is unknown")
}

// expect counts one evaluation, and fails unless it has come out right.
func (r *audit) expect(ok bool, on ...any) {
	if r.form.times++; !ok {
		r.Helper()
		r.fail(fmt.Sprint("it is false: ", on))
	}
}

func (r *audit) fail(why string) {
	r.Helper()
	var text strings.Builder
	_ = frontend.Write(&text, r.own)
	r.Fatalf("%s %s: %q\n%s\n%+v\n%s", r.answer.Question, r.answer.Verdict, r.line, why, r.restrictions, &text)
}

func TestReasonsOfEmptiness(t *testing.T) {
	t.Parallel()
	const (
		threes  = "kind nfa\nstart p\nfinal p\np -> p : a a a"
		pairs   = "kind cfg\nstart S\nS -> a b S | eps"
		seven   = "kind parikh\ncounters x\nstart p\nfinal q\np -> q : a / x+7\n"
		abc     = "kind rbca\ncounters x y\nstart p\nfinal r\np -> p : a / inc x, inc y\np -> q\nq -> q : b / dec x\nq -> r / zero x\nr -> r : c / dec y"
		counter = "kind rbca\ncounters x\nstart p\nfinal q\n"
		script  = "(declare-const v String)(declare-const n Int)(assert (str.in_re v (re.* (str.to_re \"ab\"))))"
	)
	where := func(formulas ...string) Restrictions { return Restrictions{Where: formulas} }
	for _, c := range []struct {
		model string
		Restrictions
		want string
	}{
		{threes, where("length = 7"), "every word has length ≡ 0 (mod 3), but --where demands length = 7"},
		{threes, where("length > 3", "length < 6"), "every word has length ≡ 0 (mod 3), but --where demands length ≤ 5 and length ≥ 4"},
		{threes, where("length < 2 and length > 4"), "--where demands length ≤ 1 and length ≥ 5, which cannot be"},
		{threes, Restrictions{Matching: []string{"aa"}}, "the patterns allow no word of the model"},
		{threes, Restrictions{Where: []string{"length = 3"}, Matching: []string{"(aa)*"}}, "every word of the model that the patterns allow has length ≡ 0 (mod 6), but --where demands length = 3"},
		{pairs, where("count(a) = count(b) + 5"), "every word has count(a) = count(b), but --where demands count(a) = count(b) + 5"},
		{pairs, where("count(a) > 3 and count(b) < 2"), "every word has count(a) = count(b), but --where demands count(a) ≥ 4 and count(b) ≤ 1"},
		{pairs, where("exists k. length = 2*k + 1"), "every word has length ≡ 0 (mod 2), but --where demands length ≡ 1 (mod 2)"},
		{"kind cfg\nstart S\nS -> a S b | a S | eps", where("count(b) > count(a)"), "every word has count(b) ≤ count(a), but --where demands count(b) > count(a)"},
		{"kind cfg\nalphabet a b\nstart S\nS -> a", where("count(b) = 1"), "every word has count(b) = 0, but --where demands count(b) = 1"},
		{"kind cfg\nstart S\nS -> a S", where("length = 1"), "the start symbol derives no word"},
		{seven + "accept x = 9", Restrictions{}, "every run that reaches a final state ends with x = 7, but acceptance demands x = 9"},
		{seven + "accept x < 3\naccept linear [8] + [2]", Restrictions{}, "every run that reaches a final state ends with x = 7, but acceptance demands x ≤ 2 or x ≥ 8"},
		{seven + "accept false", Restrictions{}, "the acceptance condition never holds"},
		{strings.ReplaceAll(seven, "x", "length") + "accept length = 1", where("length = 1"),
			`every run that reaches a final state ends with "length" = 7, but acceptance demands "length" = 1`},
		{abc, where("count(a) != count(c)"),
			"every run that reaches a final state ends with y + count(c) = count(a), but all counters must end at 0 and --where demands count(a) ≠ count(c)"},
		{counter + "p -> r : a / inc x\nr -> q : b / nz x", Restrictions{}, "every run that reaches a final state ends with x = 1, but all counters must end at 0"},
		{counter + "p -> q : a / dec x", Restrictions{}, "no run reaches a final state, since a counter would have to go below 0"},
		{counter + "p -> p : a / inc x\np -> q / nz x", Restrictions{}, "no run that reaches a final state ends with all counters at 0"},
		{script + "(assert (= (str.len v) (+ (* 2 n) 1)))", Restrictions{},
			"every solution of the constraints without arithmetic has len(v) ≡ 0 (mod 2), but the script demands len(v) ≡ 1 (mod 2)"},
		{script + "(assert (< n n))", Restrictions{}, "no values meet all assertions"},
	} {
		name := "m.zp"
		if c.model[0] == '(' {
			name = "m.smt2"
		}
		m, err := Parse(t.Context(), name, []byte(c.model), LoadOptions{Restrictions: c.Restrictions})
		if err != nil {
			t.Fatal(err)
		}
		for _, options := range []Options{{}, {Route: ir.Segments}, {Whole: true}, {Backend: builtInSAT(t)}} {
			options.Questions = []Question{Empty}
			if got := mustSolve(t, m, options).Answers[0].Reason; got != c.want {
				t.Errorf("%s\n%+v\ngot  %s\nwant %s", c.model, c.Restrictions, got, c.want)
			}
		}
	}
}

func builtInSAT(t *testing.T) backends.Backend {
	t.Helper()
	b, err := backends.Open("cdcl")
	if err != nil {
		t.Fatal(err)
	}
	return b
}
