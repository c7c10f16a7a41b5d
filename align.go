package zpump

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// AlignOptions says what to change in two models before they are compared.
type AlignOptions struct {
	// Rename maps letters of the left model to their new names. It comes first, so restrictions use the new ones.
	Rename map[string]string
	// Both restricts each model, and Left and Right one of them.
	Both, Left, Right Restrictions
}

// Align prepares m and another model for Compare, so that each text has one reading for both. A model that is a
// regular expression is read again, and may then name the other's letters. Restrictions are read over the letters of both.
// The warnings of the two results take the place of those of the models.
func (m *Model) Align(ctx context.Context, other *Model, options AlignOptions) (left, right *Model, err error) {
	// A pattern is read beside the other side's letters, under the names that its own side has for them.
	var old, renamed ir.Alphabet
	index := charset.NewIndex(other.letters)
	for _, name := range slices.Sorted(maps.Keys(options.Rename)) {
		renamed = append(renamed, ir.Class{Name: options.Rename[name]})
		if _, ok := index.Letter(options.Rename[name]); ok || other.reread != nil {
			old = append(old, ir.Class{Name: name})
		}
	}
	kept := func(letters ir.Alphabet) ir.Alphabet {
		return slices.DeleteFunc(slices.Clone(letters), func(c ir.Class) bool { return c.Ranges == nil && options.Rename[c.Name] != "" })
	}
	if right, err = other.against(ctx, append(kept(m.letters), renamed...)); err != nil {
		return nil, nil, err
	}
	if left, err = m.against(ctx, append(kept(right.letters), old...)); err != nil {
		return nil, nil, err
	}
	if left, err = left.rename(ctx, options.Rename); err != nil {
		return nil, nil, err
	}
	if options.Both.isEmpty() && options.Left.isEmpty() && options.Right.isEmpty() {
		return left, right, nil
	}
	a, b := *left, *right
	if a.source, b.source, err = restrict.Align(ctx, a.source, b.source); err != nil {
		return nil, nil, err
	}
	side := func(m *Model, own Restrictions, prefix string) (*Model, error) {
		m, err := m.Restrict(ctx, options.Both)
		if err != nil {
			return nil, err
		}
		return m.restrict(ctx, own, prefix)
	}
	if left, err = side(&a, options.Left, "--left-"); err != nil {
		return nil, nil, err
	}
	right, err = side(&b, options.Right, "--right-")
	return left, right, err
}

// against returns m as it reads beside some letters.
func (m *Model) against(ctx context.Context, letters ir.Alphabet) (*Model, error) {
	if m.reread == nil {
		return m, nil
	}
	return m.reread(ctx, letters)
}

func (m *Model) rename(ctx context.Context, names map[string]string) (_ *Model, err error) {
	if len(names) == 0 {
		return m, nil
	}
	index := charset.NewIndex(m.source.Alphabet)
	for _, old := range slices.Sorted(maps.Keys(names)) {
		if _, ok := index.Letter(old); !ok {
			known := each(m.source.Alphabet, func(c ir.Class) string { return c.Name })
			return nil, fmt.Errorf("%s: there is no letter %s to rename%s", text.Printable(m.name), source.Show(old), source.Suggest(old, known))
		} else if names[old] == "" {
			return nil, fmt.Errorf("the letter %s needs a new name", source.Show(old))
		}
	}
	renamed := *m
	if renamed.source, err = restrict.Rename(ctx, m.source, names); err != nil {
		return nil, err
	}
	renamed.letters, renamed.reread = renamed.source.Alphabet, nil
	renamed.ignored = slices.Clone(m.ignored)
	for i, x := range m.ignored {
		renamed.ignored[i].Text = each(x.Text, func(token string) string { return cmp.Or(names[token], token) })
	}
	return &renamed, nil
}
