package zpump

import (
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
}

// Acceptance says when a JFLAP pushdown automaton accepts. Its file does not.
type Acceptance string

// The two modes that JFLAP offers.
const (
	FinalState Acceptance = "final"       // in a final state, with any stack
	EmptyStack Acceptance = "empty-stack" // with an empty stack, in any state
)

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

// String gives the model's kind and size in a line, for people. For a restricted model, they are those of the original.
func (m *Model) String() string {
	source := m.source
	if source.Origin != nil {
		source = source.Origin.Model
	}
	parts := []string{string(source.Kind)}
	if source.Kind.IsGrammar() {
		written, _ := explain.AsWritten(source)
		parts = append(parts, text.Count(len(written.Nonterminals), "nonterminal"), text.Count(len(written.Productions), "production"))
	} else {
		states := 0
		for _, a := range source.Automata {
			states += len(a.States)
		}
		if source.Groups != nil {
			parts = append(parts, text.Count(len(source.Groups), "group"))
		}
		parts = append(parts, text.Count(states, "state"), text.Count(len(source.Rules), "transition"))
	}
	if len(source.Counters) > 0 {
		parts = append(parts, text.Count(len(source.Counters), "counter"))
	}
	switch m.acceptance {
	case FinalState:
		parts = append(parts, "accepting by final state")
	case EmptyStack:
		parts = append(parts, "accepting by empty stack")
	}
	if source != m.source {
		parts = append(parts, "restricted")
	}
	return strings.Join(parts, ", ")
}
