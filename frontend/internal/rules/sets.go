package rules

import (
	"maps"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// set is the letters of an expression whose words all have one letter.
type set struct {
	chars charset.Set
	names []string // sorted; a name may be a character too
}

// minus returns the letters of s that are not in t.
func (s *set) minus(t *set) *set {
	out := slices.Clone(t.chars)
	for _, name := range t.names {
		if r, ok := text.CharOf(name); ok {
			out = append(out, ir.Range{Lo: r, Hi: r})
		}
	}
	return &set{
		chars: s.chars.Intersect(charset.Union(out).Complement()),
		names: slices.DeleteFunc(slices.Clone(s.names), func(name string) bool {
			_, named := slices.BinarySearch(t.names, name)
			r, isChar := text.CharOf(name)
			return named || isChar && t.chars.Has(r)
		}),
	}
}

// sets evaluates expressions as sets of letters.
type sets struct {
	grammar *Grammar
	ofRule  map[*Rule]*set // nil for a rule that is no set, or is being evaluated
	tokens  *set
	size    int // of all sets so far
}

// of returns the set that e is, or nil if it cannot tell that e is one. in is the file of e.
func (s *sets) of(in *source.Source, e *Expr, depth int) *set {
	in.Nest(e.At, depth)
	var result *set
	switch e.Kind {
	case Letter:
		result = &set{names: []string{e.Name}}
	case Class:
		result = &set{chars: e.Chars}
	case EndOfInput: // it is no letter, so ~EOF is any token
		result = &set{}
	case AnyToken:
		result = s.allTokens()
	case Choice:
		result = s.union(in, e.Parts, depth)
	case Name:
		result = s.rule(s.grammar.Find(e.Name), depth)
	case Except:
		if all, out := s.of(in, e.Parts[0], depth+1), s.of(in, e.Parts[1], depth+1); all != nil && out != nil {
			result = all.minus(out)
		}
	}
	if result != nil {
		s.size += len(result.chars) + len(result.names)
		in.Grow(e.At, s.size, "letters in sets")
	}
	return result
}

func (s *sets) union(in *source.Source, parts []*Expr, depth int) *set {
	var all set
	for _, part := range parts {
		one := s.of(in, part, depth+1)
		if one == nil {
			return nil
		}
		all.chars, all.names = append(all.chars, one.chars...), append(all.names, one.names...)
	}
	slices.Sort(all.names)
	return &set{charset.Union(all.chars), slices.Compact(all.names)}
}

func (s *sets) rule(r *Rule, depth int) *set {
	if known, ok := s.ofRule[r]; ok || r == nil {
		return known
	}
	if s.ofRule == nil {
		s.ofRule = map[*Rule]*set{}
	}
	s.ofRule[r] = nil
	bodies := make([]*Expr, len(r.Alternatives))
	for i, a := range r.Alternatives {
		bodies[i] = a.Body
	}
	s.ofRule[r] = s.union(r.In, bodies, depth)
	return s.ofRule[r]
}

func (s *sets) allTokens() *set {
	if s.tokens == nil {
		names := map[string]bool{}
		for _, name := range s.grammar.Tokens {
			names[name] = true
		}
		s.grammar.Atoms(func(_ *Rule, e *Expr) {
			if e.Kind == Letter {
				names[e.Name] = true
			}
		})
		s.tokens = &set{names: slices.Sorted(maps.Keys(names))}
	}
	return s.tokens
}

// oneOf returns a symbol that derives each letter of the set e. A declared alphabet narrows the set.
func (x *expander) oneOf(e *Expr) ir.Symbol {
	s := x.sets.of(x.rule.In, e, 0)
	if s == nil {
		return x.refuse(e.At, "a difference is read only between sets of single letters, since others need not be context-free")
	}
	chars, names := s.chars, s.names
	if x.Labels.Closed {
		chars = chars.Intersect(x.Labels.DeclaredChars())
		names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !x.Labels.Knows(name) })
	}
	if len(names) == 0 && len(chars) == 0 {
		if len(s.names) > 0 || len(s.chars) > 0 {
			return x.gap()
		}
		return x.helper()
	}
	if len(names) == 0 {
		return x.OneOf(x.place(e), chars).Symbol()
	}
	return x.sharedHelper(chars.String()+strings.Join(names, "\n"), "Class", func() (bodies [][]ir.Symbol) {
		if len(chars) > 0 {
			bodies = append(bodies, []ir.Symbol{x.OneOf(x.place(e), chars).Symbol()})
		}
		for _, name := range names {
			bodies = append(bodies, []ir.Symbol{x.Letter(x.place(e), name).Symbol()})
		}
		return bodies
	})
}
