package restrict

import (
	"context"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/formula"
	"github.com/zpump/zpump/internal/syntax/pattern"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// ParseCondition reads a formula as in an accept line, over length, count(LETTER) and count([CLASS]).
// A letter that the alphabet lacks is an error or, if lenient, gets a warning and counts 0.
// Messages call the text by name, and an error is a *source.Diagnostic.
func ParseCondition(ctx context.Context, name, text string, alphabet ir.Alphabet, lenient bool) (c Condition, warnings []source.Diagnostic, err error) {
	defer source.Catch(&err)
	r := newCountReader(alphabet, lenient)
	for range 2 { // quantified variables follow the counts, whose number the first pass finds
		p := r.parser(source.New(ctx, name, text))
		c.Formula = p.Formula()
		expectEnd(p.Scanner)
		c.Counts, c.Bound, warnings = r.counts, p.Accept.Bound, p.Warnings
	}
	return c, warnings, nil
}

// ParseTerm is [ParseCondition] for a linear term, such as "2*count(a) - length".
func ParseTerm(ctx context.Context, name, text string, alphabet ir.Alphabet) (t Term, warnings []source.Diagnostic, err error) {
	defer source.Catch(&err)
	r := newCountReader(alphabet, false)
	p := r.parser(source.New(ctx, name, text))
	t.Linear = p.Term()
	expectEnd(p.Scanner)
	t.Counts = r.counts
	return t, p.Warnings, nil
}

func expectEnd(s *scan.Scanner) {
	if s.Tok.Kind != scan.EndOfFile {
		s.Expected("an operator or the end")
	}
}

// countReader gives a variable to each distinct count that a text mentions.
type countReader struct {
	alphabet ir.Alphabet
	index    *charset.Index
	letters  *pattern.Letters
	lenient  bool
	counts   Counts
}

func newCountReader(alphabet ir.Alphabet, lenient bool) *countReader {
	return &countReader{alphabet: alphabet, index: charset.NewIndex(alphabet), letters: pattern.LettersOf(alphabet), lenient: lenient}
}

func (r *countReader) parser(s *source.Source) *formula.Parser {
	sc := scan.New(s, scan.Style{})
	return &formula.Parser{
		Scanner: &sc, Accept: new(ir.Acceptance), Counters: len(r.counts),
		Known: []string{"length"}, Unknown: "length or a count such as count(a)",
		Resolve: func(name string) num.Vec[ir.Variable] {
			if !strings.EqualFold(name, "length") {
				return nil
			}
			return r.variable(ir.Class{})
		},
		Call: func(name scan.Token) num.Vec[ir.Variable] {
			if !name.Is("count") {
				return nil
			}
			var sum num.Vec[ir.Variable]
			for _, class := range r.argument(&sc) {
				sum = append(sum, r.variable(class)...)
			}
			return num.Collect(sum)
		},
	}
}

func (r *countReader) variable(class ir.Class) num.Vec[ir.Variable] {
	i := slices.IndexFunc(r.counts, func(c ir.Class) bool { return c.Name == class.Name && slices.Equal(c.Ranges, class.Ranges) })
	if i < 0 {
		i, r.counts = len(r.counts), append(r.counts, class)
	}
	return num.Unit(ir.Variable(i), num.One)
}

// argument reads what a count counts, with its parentheses: a letter, a class, or a list of letters in brackets.
func (r *countReader) argument(s *scan.Scanner) []ir.Class {
	var class ir.Class
	at := s.Pos
	name, size := r.bareLetter(s.Text[at:])
	s.Pos += size
	switch s.Next(); {
	case size > 0:
		class.Name = name
	case s.Tok.Kind == '[':
		at = s.Tok.At
		if list := r.list(s); list != nil {
			return list
		}
		if class.Ranges = s.Class(); r.letters.Set.Intersect(class.Ranges) == nil {
			s.Warn(at, "this class of characters has no letter of the model, so it counts 0")
		}
	default:
		at = s.Tok.At
		class.Name = s.Name("a letter of the model, or a class such as [a-z]").Text
	}
	s.Expect(')')
	if class.Ranges == nil && !r.has(class.Name) {
		report := s.Fail
		if r.lenient {
			report = s.Warn
		}
		report(at, "the model has no letter %s%s", source.Show(class.Name), suggestLetter(class.Name, r.alphabet))
	}
	return []ir.Class{class}
}

// list reads brackets around names, such as [day night] or [^off], and the parenthesis after them.
// It returns nil, and reads nothing, if they are a class of characters.
func (r *countReader) list(s *scan.Scanner) []ir.Class {
	inside, _, closed := strings.Cut(s.Text[s.Pos:], "]")
	list, warning := r.letters.List(strings.TrimPrefix(inside, "^"))
	if warning != "" {
		s.Warn(s.Tok.At, "%s", warning)
	}
	if !closed || list == nil {
		return nil
	}
	if inside[0] == '^' {
		s.Fail(s.Tok.At, "a list cannot be negated here; write length - count([%s])", inside[1:])
	}
	s.Pos += len(inside) + len("]")
	s.Next()
	s.Expect(')')
	slices.SortFunc(list, func(a, b ir.Class) int { return strings.Compare(a.Name, b.Name) })
	return slices.CompactFunc(list, func(a, b ir.Class) bool { return a.Name == b.Name })
}

func (r *countReader) has(name string) bool {
	_, ok := r.index.Letter(name)
	return ok
}

func suggestLetter(name string, alphabet ir.Alphabet) string {
	known := make([]string, len(alphabet))
	for a, letter := range alphabet {
		known[a] = letter.Name
	}
	return source.Suggest(name, known)
}

// bareLetter finds a letter without double quotes before a ")" at the start of rest, and returns
// the size of its spelling or 0. So count(+), count(()), count(:=) and count(':=') all work.
func (r *countReader) bareLetter(rest string) (name string, size int) {
	const longest = 64
	for end := 1; end < min(len(rest), longest); end++ {
		name = rest[:end]
		switch {
		case rest[end] != ')', end == 1 && (strings.HasPrefix(rest, `")")`) || strings.HasPrefix(rest, `')')`)):
		case r.has(name) || end == 1 && name != " " && name != "[":
			return name, end
		case end > 2 && name[0] == '\'' && name[end-1] == '\'':
			return name[1 : end-1], end
		}
	}
	return "", 0
}
