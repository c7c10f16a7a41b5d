package compare

import (
	"context"
	"reflect"
	"slices"

	"github.com/zpump/zpump/ir"
)

// byIdentity proves the inclusion between models that differ only in the lines of their rules, however large their grammars are.
func (c *inclusion) byIdentity(context.Context, int) (finding, error) {
	if reflect.DeepEqual(withoutLines(*c.inner.model), withoutLines(*c.outer.model)) {
		return finding{verdict: Yes}, nil
	}
	return finding{}, nil
}

func withoutLines(m ir.Model) ir.Model {
	m.Origin, m.Remarks, m.Rules, m.Productions = nil, ir.Remarks{}, slices.Clone(m.Rules), slices.Clone(m.Productions)
	for id := range m.Rules {
		m.Rules[id].Line = 0
	}
	for id := range m.Productions {
		m.Productions[id].Line = 0
	}
	return m
}
