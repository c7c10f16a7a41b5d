package zpump

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/host/files"
	"github.com/zpump/zpump/internal/syntax/pattern"
	"github.com/zpump/zpump/ir"
)

// LoadOptions says what a model's text itself does not.
type LoadOptions struct {
	// Format, if empty, comes from the name's extension, and failing that from the text.
	Format frontend.Format
	// Acceptance is the mode of a JFLAP pushdown automaton. The default is FinalState.
	Acceptance Acceptance
	// Alphabet declares the letters, as an alphabet line of a .zp file does.
	// An entry is a letter's name or a class of characters such as "[a-z]".
	Alphabet []string
	// Start names the rule with which a grammar starts, in place of the one that the file gives.
	Start string
	// Notation chooses between two readings of a typed grammar or expression, as frontend.Options.Notation does.
	Notation string
	// ReadFile reads the lexer and the imports of an ANTLR grammar, which lie in the folder of the
	// grammar's name. If it is nil, Load reads them from the disk, and Parse takes them to be missing.
	ReadFile func(path string) ([]byte, error)
	// Restrictions are applied to the model, as by [Model.Restrict].
	Restrictions Restrictions
}

// Load reads the model in a file.
func Load(ctx context.Context, path string, options LoadOptions) (*Model, error) {
	data, err := files.Read(ctx, path)
	if err != nil {
		return nil, err
	}
	if options.ReadFile == nil {
		options.ReadFile = func(path string) ([]byte, error) { return files.Read(ctx, path) }
	}
	return Parse(ctx, path, data, options)
}

// Parse reads the model in data, and calls it name in messages.
// A fault in the text is a *frontend.Diagnostic, with its line and column.
func Parse(ctx context.Context, name string, data []byte, options LoadOptions) (*Model, error) {
	m, err := parse(ctx, name, data, options, nil)
	if err != nil {
		return nil, err
	}
	if m, err = m.Restrict(ctx, options.Restrictions); err != nil {
		return nil, err
	}
	if w := work.Observe(ctx).Dump("model"); w != nil {
		return m, m.Write(w)
	}
	return m, nil
}

// parse is Parse without restrictions. A regular expression may name the letters that it is read against.
func parse(ctx context.Context, name string, data []byte, options LoadOptions, against ir.Alphabet) (*Model, error) {
	mode := cmp.Or(options.Acceptance, FinalState)
	if mode != FinalState && mode != EmptyStack {
		return nil, fmt.Errorf("unknown acceptance mode %q; the modes are %s and %s", mode, FinalState, EmptyStack)
	}
	byName, _ := frontend.FormatOf(name)
	format := cmp.Or(options.Format, byName)
	source, warnings, err := frontend.Parse(ctx, name, data,
		frontend.Options{Format: format, EmptyStack: mode == EmptyStack, Alphabet: options.Alphabet,
			Start: options.Start, Notation: options.Notation, Against: against, ReadFile: options.ReadFile})
	if err != nil {
		return nil, err
	}
	m := &Model{source: source, name: name, format: format, letters: source.Alphabet, ignored: source.Remarks.Ignored}
	for _, warning := range warnings {
		m.warnings = append(m.warnings, warning.Error())
	}
	switch {
	case format == frontend.JFLAP && source.Kind == ir.KindPDA:
		if m.acceptance = mode; options.Acceptance == "" {
			m.assumed = []Caveat{{Accepting, "the machine accepts by final state; --accept empty-stack chooses JFLAP's other mode"}}
		}
	case format == frontend.SMTLIB && options.Alphabet != nil:
		m.assumed = []Caveat{{Alphabet, "only values over the given alphabet count"}}
	case options.Acceptance != "" && format != frontend.JFLAP && len(source.Stack) > 0:
		m.warnings = append(m.warnings, text.Printable(name)+": warning: --accept is ignored, since it is for JFLAP's files; this model accepts in a final state with an empty stack")
	case source.Remarks.Pattern:
		data := slices.Clone(data)
		m.mayBeSum = format == frontend.Regex && m.warnings == nil && !strings.Contains(options.Notation, "textbook") && pattern.MayBeSum(string(data))
		m.reread = func(ctx context.Context, against ir.Alphabet) (*Model, error) {
			return parse(ctx, name, data, options, against)
		}
	}
	return m, nil
}
