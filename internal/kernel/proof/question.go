package proof

import "github.com/zpump/zpump/ir"

// Question is how users ask about a property.
type Question struct {
	Name     string
	Property Property
	// Has and Lacks are the verdicts for a language that has the property, and for one that lacks it.
	Has, Lacks string
}

// Questions lists the questions that a certificate can answer. Up to Universal, a property is the index of its question.
var Questions = []Question{
	{"empty", Nonempty, "no", "yes"},
	{"finite", Infinite, "no", "yes"},
	{"bounded", Unbounded, "no", "yes"},
	{"factor-universal", Universal, "yes", "no"},
	{"growth", Unbounded, "exponential", "polynomial"}, // the paper's Theorem 3
	{"unbounded-letter", Frequent, "yes", "no"},
	{"all-powers", Powers, "yes", "no"},
}

// QuestionNamed looks a question up.
func QuestionNamed(name string) (Question, bool) {
	for _, q := range Questions {
		if q.Name == name {
			return q, true
		}
	}
	return Question{}, false
}

// TakesWord reports whether the question has a word as its parameter.
func (q Question) TakesWord() bool { return q.Property >= Frequent }

// Verdict returns the answer for a language that has the property or lacks it.
func (q Question) Verdict(has bool) string {
	if has {
		return q.Has
	}
	return q.Lacks
}

// Implies reports whether every language over the alphabet that has property p also has q.
// It knows nothing of the properties' parameters.
func Implies(p, q Property, alphabet ir.Alphabet) bool {
	letters := len(alphabet)
	switch {
	case q == Nonempty:
		return true
	case p == Nonempty:
		return q == Universal && letters == 0
	case q == Infinite:
		return p != Universal || letters > 0
	case q == Unbounded:
		return p == Unbounded || p == Universal && letters > 1
	}
	return q == Universal && letters == 1 && p != Universal
}
