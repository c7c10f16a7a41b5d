package explain

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/ir"
)

// vocabulary has the user's terms for a model.
type vocabulary struct {
	model *ir.Model // that is searched
	own   *ir.Model // without the restrictions; its counters are the first of model
	// script says that the model stands for an SMT-LIB script, whose user knows no automata.
	script bool

	// By counter: its name, or "" for one that a reader or a pattern has added for its own ends;
	// and the first one with that name, since each --where has counts of its own.
	names []string
	first []ir.Counter
}

// isLength reports whether a counter is one of those that a script speaks of.
func isLength(name string) bool {
	return strings.HasPrefix(name, "len(") && strings.HasSuffix(name, ")") && !strings.Contains(name, "\n")
}

func newVocabulary(m *ir.Model, script bool) *vocabulary {
	v := &vocabulary{model: m, own: m.Original(), script: script}
	for c, name := range m.Counters {
		first := ir.Counter(c)
		switch counts := m.Counters[len(v.own.Counters):]; {
		case v.isCount(first) && (name == "length" || strings.HasPrefix(name, "count(")):
			first = ir.Counter(len(v.own.Counters) + slices.Index(counts, name))
		case v.isCount(first), script && !isLength(name):
			name = ""
		case slices.Contains(counts, name):
			name = text.Quote(name)
		case !script:
			name = text.Name(name)
		}
		v.names, v.first = append(v.names, name), append(v.first, first)
	}
	return v
}

// variable returns the first of the equal variables that a group of a script stands for.
func variable(g ir.Group) string {
	name, _, _ := strings.Cut(g.Name, "|")
	return name
}

func (v *vocabulary) restricted() bool { return v.own != v.model }

// isCount reports whether a restriction has added the counter.
func (v *vocabulary) isCount(c ir.Counter) bool { return int(c) >= len(v.own.Counters) }

// shows reports whether evidence lists the counter.
func (v *vocabulary) shows(c ir.Counter) bool { return v.names[c] != "" && v.first[c] == c }

// conditional reports whether a run to a final state with an empty stack may still fail to accept.
func conditional(m *ir.Model) bool { return m.Accept != nil || len(m.Counters) > 0 }

// pumpsMeant returns what makes a pump count.
func (v *vocabulary) pumpsMeant() pumpsMeant {
	switch {
	case v.model.Accept != nil:
		return repeatablePumps
	case len(v.model.Counters) > 0:
		return cancelablePumps
	}
	return allPumps
}
