package zpump

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/explain"
	"github.com/zpump/zpump/ir"
)

// Model is a machine or grammar that has been read and found well-formed.
// It never changes, so its methods may be called from several goroutines.
type Model struct {
	source     *ir.Model
	name       string
	format     frontend.Format
	acceptance Acceptance
	warnings   []string

	letters      ir.Alphabet  // its own; Align may add another model's to source
	assumed      []Caveat     // those that come of the options of reading
	mayBeSum     bool         // a pattern that textbooks read otherwise, though no warning says so
	ignored      []ir.Ignored // under the letters' present names
	unrestricted *ir.Model    // nil unless restrictions were applied
	// reread is set for a regular expression as it was read. It reads that again beside another model's letters.
	reread func(context.Context, ir.Alphabet) (*Model, error)
}

// Acceptance says when a JFLAP pushdown automaton accepts. Its file does not.
type Acceptance string

// The two modes that JFLAP offers.
const (
	FinalState Acceptance = "final"       // in a final state, with any stack
	EmptyStack Acceptance = "empty-stack" // with an empty stack, in any state
)

func (a Acceptance) describe() string {
	if a == EmptyStack {
		return "empty stack"
	}
	return "final state"
}

// Name returns the name that the model was read under.
func (m *Model) Name() string { return m.name }

// Kind says which features the model uses.
func (m *Model) Kind() ir.Kind { return m.source.Kind }

// Acceptance returns the mode in which a JFLAP pushdown automaton was read, and "" for any other model.
func (m *Model) Acceptance() Acceptance { return m.acceptance }

// Warnings lists the likely slips in the model's text, each with its position.
func (m *Model) Warnings() []string { return slices.Clone(m.warnings) }

// Write writes the model in the .zp language.
func (m *Model) Write(w io.Writer) error { return frontend.Write(w, m.source) }

// String gives the model's kind and size in a line, for people. They are those of its file, with no restriction.
func (m *Model) String() string {
	source, _ := explain.AsWritten(m.source)
	parts := []string{string(source.Kind)}
	if source.Kind.IsGrammar() {
		parts = append(parts, text.Count(len(source.Nonterminals), "nonterminal"), text.Count(len(source.Productions), "production"))
	} else {
		states := -source.Remarks.AddedStates
		for _, a := range source.Automata {
			states += len(a.States)
		}
		if source.Groups != nil {
			parts = append(parts, text.Count(len(source.Groups), "group"))
		}
		parts = append(parts, text.Count(states, "state"), text.Count(len(source.Rules)-source.Remarks.AddedRules, "transition"))
	}
	if len(source.Counters) > 0 {
		parts = append(parts, text.Count(len(source.Counters), "counter"))
	}
	if m.acceptance != "" {
		parts = append(parts, "accepting by "+m.acceptance.describe())
	}
	if m.unrestricted != nil {
		parts = append(parts, "restricted")
	}
	return strings.Join(parts, ", ")
}
