package build

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// Labels numbers what rules read: named letters and classes of characters.
// Which characters behave alike is known only when the whole file is read, so
// rules hold labels until resolveLabels. Without classes, labels are letters.
type Labels struct {
	Names   Names[ir.Letter]
	sets    map[ir.Letter]charset.Set // the labels that are classes
	classes map[string]ir.Letter      // the same, by their ranges
	key     []byte

	Closed   bool        // the alphabet is declared, so rules may read nothing else
	listed   int         // the labels below this one declare it
	Declared charset.Set // its characters; only sorted once a rule asks
	sorted   bool
}

// Named returns the label of a letter, whether or not it is declared.
func (l *Labels) Named(name string) ir.Letter { return l.Names.Of(name) }

// Class returns the label of a set that is not empty, whether or not it is declared.
func (l *Labels) Class(c charset.Set) ir.Letter {
	if c.Single() {
		return l.Named(text.Char(c[0].Lo))
	}
	l.key = l.key[:0]
	for _, r := range c {
		l.key = binary.LittleEndian.AppendUint64(l.key, uint64(r.Lo)<<32|uint64(r.Hi))
	}
	label, ok := l.classes[string(l.key)]
	if !ok {
		if l.classes == nil {
			l.classes, l.sets = map[string]ir.Letter{}, map[ir.Letter]charset.Set{}
		}
		label = l.Names.Fresh("")
		l.classes[string(l.key)], l.sets[label] = label, slices.Clone(c)
	}
	return label
}

// IsClass reports whether a label stands for several characters.
func (l *Labels) IsClass(label ir.Letter) bool { return l.sets[label] != nil }

// CharsOf returns the characters of a label, or nil if it is a letter with a longer name.
func (l *Labels) CharsOf(label ir.Letter) charset.Set {
	if c, ok := l.sets[label]; ok {
		return c
	}
	if r, ok := text.CharOf(l.Names.List[label]); ok {
		return charset.Span(r, r)
	}
	return nil
}

// Declare puts a label in the alphabet, and closes the alphabet.
func (l *Labels) Declare(label ir.Letter) {
	l.Closed, l.sorted, l.Declared = true, false, append(l.Declared, l.CharsOf(label)...)
	l.listed = len(l.Names.List)
}

// IsListed reports whether the declared alphabet has this letter by name, and not only in a class.
func (l *Labels) IsListed(name string) bool {
	label, ok := l.Names.Find(name)
	return ok && int(label) < l.listed
}

// DeclaredChars returns the characters in the declared alphabet.
func (l *Labels) DeclaredChars() charset.Set {
	if !l.sorted {
		l.Declared, l.sorted = charset.Union(l.Declared), true
	}
	return l.Declared
}

// Knows reports whether name is a letter that is declared or already in use.
func (l *Labels) Knows(name string) bool {
	if l.Names.Has(name) {
		return true
	}
	r, ok := text.CharOf(name)
	return ok && l.DeclaredChars().Has(r)
}

// declareOption declares an entry of Options.Alphabet.
func (b *Builder) declareOption(entry string) {
	switch {
	case entry == "":
		b.Fail(source.Nowhere, "the given alphabet has a letter with no name")
	case len(entry) > 2 && entry[0] == '[' && strings.HasSuffix(entry, "]"):
		option := b.Aside("the given alphabet", entry)
		c, end := scan.ClassAt(option, 0)
		if end < len(entry) {
			option.Fail(end, "expected one class in each entry")
		}
		b.Labels.Declare(b.Labels.Class(c))
	default:
		if r := []rune(strings.Trim(entry, "[]")); len(r) == 3 && r[1] == '-' && r[0] < r[2] {
			b.Warn(source.Nowhere, "%s in the given alphabet is one letter; a range is written [%s]", source.Show(entry), string(r))
		}
		b.Labels.Declare(b.Labels.Named(strings.ToValidUTF8(entry, "\uFFFD")))
	}
}

// Letter returns the label of a letter that a rule reads.
func (b *Builder) Letter(at int, name string) ir.Letter {
	if label, ok := b.Labels.Names.Find(name); ok {
		return label
	}
	if b.Labels.Closed && !b.Labels.Knows(name) {
		hint := SuggestSplit(name, b.Labels.Knows)
		if hint == "" {
			hint = source.Suggest(name, b.Labels.Names.List)
		}
		b.Fail(at, "the letter %s is not in the alphabet%s", source.Show(name), hint)
	}
	b.Grow(at, len(b.Labels.Names.List)+1, "letters")
	return b.Labels.Named(name)
}

// OneOf returns the label of a class, not empty, that a rule reads.
func (b *Builder) OneOf(at int, c charset.Set) ir.Letter {
	if declared := b.Labels.DeclaredChars(); b.Labels.Closed {
		if inside := c.Intersect(declared); !slices.Equal(inside, c) {
			b.Fail(at, "the letter %s is not in the alphabet", source.Show(text.Char(c.Intersect(inside.Complement()).Plainest())))
		}
	}
	b.Grow(at, len(b.Labels.Names.List)+1, "letters")
	return b.Labels.Class(c)
}

// SuggestSplit returns the end of a message that proposes "a b" for "ab", or "".
func SuggestSplit(name string, known func(string) bool) string {
	parts := text.Split(name, known)
	if parts == nil {
		return ""
	}
	return "; did you mean " + source.Show(strings.Join(parts, " ")) + "?"
}

// resolveLabels makes the alphabet, and puts letters in place of labels.
// A rule that reads a class must read nothing else.
func (b *Builder) resolveLabels() {
	m := &b.Model
	if len(b.Labels.sets) == 0 {
		m.Alphabet = make(ir.Alphabet, len(b.Labels.Names.List))
		for a, name := range b.Labels.Names.List {
			m.Alphabet[a].Name = name
		}
		return
	}
	letters := b.partition()
	for i := range m.Rules {
		r := &m.Rules[i]
		if len(r.Word) == 1 && len(letters[r.Word[0]]) > 1 {
			r.Word, r.OneOf = nil, letters[r.Word[0]]
		}
		for j, label := range r.Word {
			r.Word[j] = letters[label][0]
		}
	}
	standIn := map[ir.Letter]ir.Symbol{}
	for _, p := range m.Productions { // not those added below, which have letters already
		for j, s := range p.Body {
			if !s.IsLetter() {
				continue
			}
			if _, ok := standIn[s.Letter()]; !ok {
				standIn[s.Letter()] = b.anyOf(letters[s.Letter()])
			}
			p.Body[j] = standIn[s.Letter()]
		}
	}
}

// anyOf returns a symbol that derives each of the letters.
func (b *Builder) anyOf(letters []ir.Letter) ir.Symbol {
	if len(letters) == 1 {
		return letters[0].Symbol()
	}
	x := b.Nonterminals.Fresh("Class")
	for _, a := range letters {
		b.AddProduction(source.Nowhere, ir.SourceProduction{Production: ir.Production{Head: x, Body: []ir.Symbol{a.Symbol()}}})
	}
	return x.Symbol()
}

// partition sets the model's alphabet to the blocks of characters that no label
// tells apart, in the order of the labels, and returns each label's sorted letters.
func (b *Builder) partition() [][]ir.Letter {
	sets := make([]charset.Set, len(b.Labels.Names.List))
	for label := range sets {
		sets[label] = b.Labels.CharsOf(ir.Letter(label))
	}
	p, err := charset.Split(b.Meter, sets)
	b.Check(source.Nowhere, err)
	letters, ofBlock := make([][]ir.Letter, len(sets)), make([][]ir.Letter, len(p.Blocks))
	for label, c := range sets {
		if c == nil {
			letters[label] = b.addLetters(ir.Class{Name: b.Labels.Names.List[label]})
		}
		for _, block := range p.Of[label] {
			if ofBlock[block] == nil {
				ofBlock[block] = b.addLetters(p.Blocks[block].Letters()...)
			}
			letters[label] = append(letters[label], ofBlock[block]...)
		}
		slices.Sort(letters[label])
		letters[label] = slices.Clip(letters[label])
	}
	return letters
}

func (b *Builder) addLetters(classes ...ir.Class) (letters []ir.Letter) {
	for _, c := range classes {
		letters = append(letters, ir.Letter(len(b.Model.Alphabet)))
		b.Model.Alphabet = append(b.Model.Alphabet, c)
	}
	return letters
}
