package cert_test

import (
	"encoding/json"
	"maps"
	"math/rand/v2"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/internal/kernel/proof"
)

// A mutant that stays true shows nothing. So each starts as a lie: real evidence,
// put behind a verdict that is known to be false of the model it is checked against.
const (
	wantedMutants    = 10_000
	mutantsPerTarget = 230
	twinsPerTarget   = 3
	editsPerTarget   = 24
	largestEvidence  = 20_000 // bytes
)

// target is a model to lie about.
type target struct {
	subject
	parsed *zpump.Model
	own    []object // certificates of one claim each, with the claims that it follows from
	twins  []object // likewise, of near-identical models, for claims that are false of this one
}

func lastClaim(certificate object) object {
	claims := certificate["claims"].(list)
	return claims[len(claims)-1].(object)
}

// apart returns a certificate for each claim of the given ones, once.
func apart(t *testing.T, certificates [][]byte) []object {
	var parts []object
	known := map[string]bool{}
	for _, certificate := range certificates {
		tree, chains := treeOf(t, certificate), map[any]list{}
		for _, claim := range tree["claims"].(list) {
			part, chain := maps.Clone(tree), append(slices.Clone(chains[claim.(object)["from"]]), claim)
			part["claims"], chains[claim.(object)["question"]] = chain, chain
			if text := textOf(t, part); !known[string(text)] && len(text) <= largestEvidence {
				parts, known[string(text)] = append(parts, part), true
			}
		}
	}
	return parts
}

func textOf(t *testing.T, tree object) []byte {
	text, err := json.Marshal(tree)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// lies reports whether a certificate has a claim that is false of s.
func (s subject) lies(certificate object) bool {
	claims, _ := certificate["claims"].(list)
	return slices.ContainsFunc(claims, func(item any) bool {
		claim, _ := item.(object)
		question, _ := claim["question"].(string)
		verdict, _ := claim["verdict"].(string)
		return s.isFalse(question, verdict)
	})
}

// certificatesOf returns real certificates for m, and if emit is set also those from an outside solver.
func certificatesOf(t *testing.T, m *zpump.Model, emit bool) []object {
	certificates := solved(t, m)
	for _, q := range []zpump.Question{zpump.Empty, zpump.Finite, zpump.Bounded, "unbounded-letter=a"} {
		if emit {
			certificates = append(certificates, decoded(t, m, q))
		}
	}
	return apart(t, certificates)
}

// newTarget certifies s and some of its twins. A twin's verdicts need no oracle:
// those that differ from the known answers for s are false of s.
func newTarget(t *testing.T, m mutator, s subject) target {
	g := target{subject: s, parsed: s.model(t)}
	emit := g.parsed.Kind() == "zvass" && len(s.Model) < 400
	g.own = certificatesOf(t, g.parsed, emit)
	if stored, err := os.ReadFile("testdata/" + s.Name + ".cert"); err == nil { // it has rules that the search does not write for so small a model
		g.own = append(g.own, apart(t, [][]byte{stored})...)
	}
	for _, certificate := range g.own {
		if err := s.check(t, g.parsed, textOf(t, certificate)); err != nil {
			t.Fatalf("%s: a real certificate is rejected: %v", s.Name, err)
		}
	}
	for edits, twins := 0, 0; edits < editsPerTarget && twins < twinsPerTarget; edits++ {
		text := m.edit(s.Model)
		twin, err := parse(t, text)
		if err != nil || text == s.Model {
			continue
		}
		result, err := twin.Solve(limited(t), zpump.Options{Questions: allQuestions})
		if err == nil && slices.ContainsFunc(result.Answers, func(a zpump.Answer) bool { return s.isFalse(string(a.Question), string(a.Verdict)) }) {
			twins++
			g.twins = append(g.twins, slices.DeleteFunc(certificatesOf(t, twin, emit), func(c object) bool { return !s.lies(c) })...)
		}
	}
	return g
}

// relabel gives the last claim a verdict that is false of s. It prefers one on the side
// that the evidence argues, since the checker refuses the other side without reading the evidence.
func (m mutator) relabel(s subject, certificate object) {
	claim := lastClaim(certificate)
	was, _ := proof.QuestionNamed(claim["question"].(string))
	side := claim["verdict"] == was.Has
	q := was
	for range m.IntN(30) {
		if q = pick(m.Rand, proof.Questions); s.isFalse(q.Name, q.Verdict(side)) {
			break
		}
	}
	has, _ := s.has(q.Property)
	claim["question"], claim["verdict"] = q.Name, q.Verdict(!has)
	if delete(claim, "word"); q.TakesWord() {
		claim["word"] = list{json.Number("0")}
	}
}

// lie returns a twin's certificate, or one of g's or of any target's with another verdict.
func (m mutator) lie(g target, all []target) object {
	from := g.own
	switch n := m.IntN(10); {
	case n < 6 && len(g.twins) > 0:
		return clone(pick(m.Rand, g.twins)).(object)
	case n == 9:
		from = pick(m.Rand, all).own
	}
	certificate := clone(pick(m.Rand, from)).(object)
	m.relabel(g.subject, certificate)
	return certificate
}

// part picks where to mutate a certificate: mostly in the last claim's evidence, at times in that claim or anywhere.
func (m mutator) part(certificate object) object {
	claim := lastClaim(certificate)
	parts := []object{certificate, claim}
	for _, key := range slices.Sorted(maps.Keys(claim)) {
		if evidence, ok := claim[key].(object); ok {
			parts = append(parts, slices.Repeat([]object{evidence}, 8)...)
		}
	}
	return pick(m.Rand, parts)
}

// fieldsOf lists the JSON keys of a type and of all types in it.
func fieldsOf(t reflect.Type, around ...reflect.Type) []string {
	if slices.Contains(around, t) {
		return nil
	}
	around = append(slices.Clip(around), t)
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array:
		return fieldsOf(t.Elem(), around...)
	case reflect.Struct:
		var keys []string
		for field := range t.Fields() {
			if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "" {
				keys = append(append(keys, key), fieldsOf(field.Type, around...)...)
			} else if field.Anonymous {
				keys = append(keys, fieldsOf(field.Type, around...)...)
			}
		}
		return keys
	}
	return nil
}

// shallow matches the errors for mutants whose mathematics is never looked at.
var shallow = regexp.MustCompile(`well-formed|format version|kind of evidence|unknown question|wrong length`)

func TestNoMutantProvesAFalseClaim(t *testing.T) {
	m := mutator{rand.New(rand.NewPCG(3, 1)), map[string]list{}}
	subjects := slices.Concat(readSubjects(t, ownSubjects), readSubjects(t, "../testdata/cases/traps.jsonl"))
	for i, s := range readSubjects(t, "../testdata/cases/random.jsonl") {
		if i%6 == 0 {
			subjects = append(subjects, s)
		}
	}
	var targets []target
	for _, s := range subjects {
		g := newTarget(t, m, s)
		for _, certificate := range slices.Concat(g.own, g.twins) {
			for _, s := range slotsIn("", certificate) {
				m.seen[s.name] = append(m.seen[s.name], s.value)
			}
		}
		targets = append(targets, g)
	}

	lying, deep := 0, 0
	reached := map[any]bool{} // the keys and rules in lies that the checker had to think about
	for _, g := range targets {
		tried := map[string]bool{}
		for range mutantsPerTarget {
			mutant := m.lie(g, targets)
			for root, n := m.part(mutant), (m.IntN(6)+1)/2; n > 0; n-- {
				m.mutate(root)
			}
			text := textOf(t, mutant)
			if tried[string(text)] {
				continue
			}
			tried[string(text)] = true
			err := g.check(t, g.parsed, text)
			if !g.lies(mutant) {
				continue
			}
			if lying++; !shallow.MatchString(err.Error()) {
				deep++
				for _, s := range slotsIn("", mutant) {
					if reached[s.name] = true; s.name == "rule" {
						reached[proof.Rule(s.value.(string))] = true
					}
				}
			}
		}
	}
	t.Logf("%d distinct mutants state a false claim, and %d of them fail only in the mathematics", lying, deep)
	if deep < wantedMutants {
		t.Errorf("want at least %d", wantedMutants)
	}
	for _, key := range fieldsOf(reflect.TypeFor[proof.File]()) {
		if !reached[key] {
			t.Errorf("no mutant has the field %q: add a model that needs it to %s", key, ownSubjects)
		}
	}
	for _, rule := range []proof.Rule{proof.Weigh, proof.Split, proof.Void, proof.Divide, proof.Table, proof.Pumps, proof.Count, proof.Unsat, proof.Relaxed, proof.Full} {
		if !reached[rule] {
			t.Errorf("no mutant has the rule %q", rule)
		}
	}
}
