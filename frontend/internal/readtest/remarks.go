package readtest

import (
	"slices"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/ir"
)

// Ignored returns the Text of a feature that the reader of src ignores, or nil.
func Ignored(t *testing.T, src string, o frontend.Options, feature ir.Feature) []string {
	t.Helper()
	for _, x := range Parse(t, src, o).Remarks.Ignored {
		if x.Feature == feature {
			return x.Text
		}
	}
	return nil
}

// Alike checks that all texts have the feature, and that two have the same Text for it just if they are in one group.
func Alike(t *testing.T, o frontend.Options, feature ir.Feature, groups [][]string) {
	t.Helper()
	var texts [][]string
	for _, group := range groups {
		first := Ignored(t, group[0], o, feature)
		if i := slices.IndexFunc(texts, func(text []string) bool { return slices.Equal(text, first) }); i >= 0 || first == nil {
			t.Errorf("%q has no %s of its own", group[0], feature)
		}
		for _, src := range group[1:] {
			if text := Ignored(t, src, o, feature); !slices.Equal(text, first) {
				t.Errorf("%q has the %s\n%q, not\n%q", src, feature, text, first)
			}
		}
		texts = append(texts, first)
	}
}
