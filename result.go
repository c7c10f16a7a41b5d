package zpump

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/ir"
)

// Question is something to ask about a model's language.
type Question string

// The questions that every model can be asked.
const (
	Empty           Question = "empty"
	Finite          Question = "finite"
	Bounded         Question = "bounded"
	FactorUniversal Question = "factor-universal"
	Growth          Question = "growth"
)

// Verdict is the short answer to a question.
type Verdict string

// The verdicts. Growth is Polynomial, Exponential or Unknown.
const (
	Yes         Verdict = "yes"
	No          Verdict = "no"
	Polynomial  Verdict = "polynomial"
	Exponential Verdict = "exponential"
	Unknown     Verdict = "unknown"     // a limit was reached or a backend failed
	Undecidable Verdict = "undecidable" // factor universality with a stack, where no shortcut settles it
)

// Result holds the answers for one model.
type Result struct {
	// Answers are in the order of the questions.
	Answers []Answer
	// Certificate is the content of a certificate file for the definite answers, if one was asked for.
	Certificate []byte
}

// Answer returns the answer to q, or nil if q was not asked.
func (r *Result) Answer(q Question) *Answer {
	if i := slices.IndexFunc(r.Answers, func(a Answer) bool { return a.Question == q }); i >= 0 {
		return &r.Answers[i]
	}
	return nil
}

// checkAbout returns an error if r has an answer about a model other than m. A nil result has none.
func (r *Result) checkAbout(m *Model) error {
	foreign := func(a Answer) bool { return a.model != nil && !reflect.DeepEqual(a.model, m.source) }
	if r != nil && slices.ContainsFunc(r.Answers, foreign) {
		return fmt.Errorf("%s: the result is that of another model", text.Printable(m.name))
	}
	return nil
}

// Answer is a verdict with its evidence, told in the model's own terms.
// Evidence that does not apply, or is too large to show, is left empty.
type Answer struct {
	Question Question `json:"-"`
	Verdict  Verdict  `json:"verdict"`
	// Reason is one line on why the verdict holds or, for Unknown, on what stopped the search.
	Reason string `json:"reason,omitempty"`
	// Unchecked says that the verdict rests on an outside solver's "unsatisfiable", with no proof.
	Unchecked bool `json:"unchecked,omitempty"`

	// Satisfiability is set in a definite answer to Empty for an SMT-LIB script. With Sat, Values has its variables' values.
	Satisfiability Satisfiability `json:"satisfiability,omitempty"`
	Values         []Assignment   `json:"values,omitempty"`

	// Word is a word of the language.
	Word *Word `json:"word,omitempty"`
	// Run is the run or leftmost derivation of Word.
	Run []Step `json:"run,omitempty"`
	// Counters has the counters' last values in that run, for a model with an acceptance condition.
	Counters []CounterValue `json:"counters,omitempty"`
	// Groups has each group's part of Word, for an intersection.
	Groups []GroupWord `json:"groups,omitempty"`

	// Pumps has a pump that writes a letter, two pumps that do not commute, or a pump where a predicate holds.
	Pumps []Pump `json:"pumps,omitempty"`
	// Family describes words of the language, for every n, such as "a^n b^n c^n" or "a {a b | b a}^n".
	Family string `json:"family,omitempty"`
	// Expression is w1* … wn* for a bounded language.
	Expression string `json:"expression,omitempty"`
	// Invariant has facts about all accepting runs, in the model's names, from which the verdict follows. It is cut short after a dozen.
	Invariant []string `json:"invariant,omitempty"`
	// Missing is a word that is no factor of any word of the language.
	Missing *Word `json:"missing,omitempty"`

	// Size is that of a finite language that is not empty, and Degree is the d of a polynomial growth
	// with Θ(n^d) words of at most n letters. Both are set only where they are cheap to find; Measure tries harder.
	Size   *Size `json:"size,omitempty"`
	Degree *int  `json:"degree,omitempty"`

	// toldElsewhere says that another answer of the result has the same pumps, family and expression, or says more.
	toldElsewhere bool
	// model is the one that was asked, or nil in an answer that a caller has made up.
	model *ir.Model
	// runRules and pumpRules are the model's rules in the witness run and in its cancelable pumps.
	runRules, pumpRules []ir.RuleID
}

// Word is a word that may be too long to write out.
type Word struct {
	// Text has the letters between blanks, "ε" for none, or a compressed form such as "a^1000 (a b)^7".
	Text   string `json:"text"`
	Length ir.Int `json:"length"`
	// Letters is set if there are at most 1,000.
	Letters []string `json:"letters,omitzero"`
}

// Size says how many words a finite language has, and how many letters its shortest and its longest have.
type Size struct {
	Words    ir.Int `json:"words"`
	Shortest ir.Int `json:"shortest"`
	Longest  ir.Int `json:"longest"`
}

// Step is one rule of a run.
type Step struct {
	Line int    `json:"line,omitempty"` // in the model's file
	Rule string `json:"rule"`
}

// CounterValue is the last value of a counter.
type CounterValue struct {
	Name  string `json:"name"`
	Value ir.Int `json:"value"`
}

// GroupWord is the word that one group of an intersection reads.
type GroupWord struct {
	Name string `json:"name"`
	Word Word   `json:"word"`
}

// Pump is At ⇒* Left At Right. For a machine without a stack it is a cycle, and Right is empty.
type Pump struct {
	At    string `json:"at"`
	Left  Word   `json:"left"`
	Right Word   `json:"right"`
	Lines []int  `json:"lines,omitempty"` // of its rules in the model's file
}
