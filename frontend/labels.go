package frontend

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/ir"
)

// labels numbers what rules read: named letters and classes of characters.
// Which characters behave alike is known only when the whole file is read, so
// rules hold labels until resolveLabels. Without classes, labels are letters.
type labels struct {
	names   names[ir.Letter]
	sets    map[ir.Letter]chars  // the labels that are classes
	classes map[string]ir.Letter // the same, by their ranges
	key     []byte

	closed   bool  // the alphabet is declared, so rules may read nothing else
	listed   int   // the labels below this one declare it
	declared chars // its characters; only sorted once a rule asks
	sorted   bool
}

// named returns the label of a letter, whether or not it is declared.
func (l *labels) named(name string) ir.Letter { return l.names.of(name) }

// class returns the label of a set that is not empty, whether or not it is declared.
func (l *labels) class(c chars) ir.Letter {
	if c.single() {
		return l.named(text.Char(c[0].Lo))
	}
	l.key = l.key[:0]
	for _, r := range c {
		l.key = binary.LittleEndian.AppendUint64(l.key, uint64(r.Lo)<<32|uint64(r.Hi))
	}
	label, ok := l.classes[string(l.key)]
	if !ok {
		if l.classes == nil {
			l.classes, l.sets = map[string]ir.Letter{}, map[ir.Letter]chars{}
		}
		label = l.names.fresh("")
		l.classes[string(l.key)], l.sets[label] = label, slices.Clone(c)
	}
	return label
}

func (l *labels) isClass(label ir.Letter) bool { return l.sets[label] != nil }

// charsOf returns the characters of a label, or nil if it is a letter with a longer name.
func (l *labels) charsOf(label ir.Letter) chars {
	if c, ok := l.sets[label]; ok {
		return c
	}
	if r, ok := text.CharOf(l.names.list[label]); ok {
		return span(r, r)
	}
	return nil
}

// declare puts a label in the alphabet, and closes the alphabet.
func (l *labels) declare(label ir.Letter) {
	l.closed, l.sorted, l.declared = true, false, append(l.declared, l.charsOf(label)...)
	l.listed = len(l.names.list)
}

// isListed reports whether the declared alphabet has this letter by name, and not only in a class.
func (l *labels) isListed(name string) bool {
	label, ok := l.names.find(name)
	return ok && int(label) < l.listed
}

// declaredChars returns the characters in the declared alphabet.
func (l *labels) declaredChars() chars {
	if !l.sorted {
		l.declared, l.sorted = union(l.declared), true
	}
	return l.declared
}

// knows reports whether name is a letter that is declared or already in use.
func (l *labels) knows(name string) bool {
	if l.names.has(name) {
		return true
	}
	r, ok := text.CharOf(name)
	return ok && l.declaredChars().has(r)
}

// declareOption declares an entry of Options.Alphabet.
func (b *builder) declareOption(entry string) {
	switch {
	case entry == "":
		b.fail(nowhere, "the given alphabet has a letter with no name")
	case len(entry) > 2 && entry[0] == '[' && strings.HasSuffix(entry, "]"):
		option := source{name: "the given alphabet", text: entry, limits: b.limits, meter: b.meter}
		c, end := option.class(0)
		if end < len(entry) {
			option.fail(end, "expected one class in each entry")
		}
		b.labels.declare(b.labels.class(c))
	default:
		b.labels.declare(b.labels.named(strings.ToValidUTF8(entry, "\uFFFD")))
	}
}

// letter returns the label of a letter that a rule reads.
func (b *builder) letter(at int, name string) ir.Letter {
	if label, ok := b.labels.names.find(name); ok {
		return label
	}
	if b.labels.closed && !b.labels.knows(name) {
		hint := suggestSplit(name, b.labels.knows)
		if hint == "" {
			hint = suggest(name, b.labels.names.list)
		}
		b.fail(at, "the letter %s is not in the alphabet%s", show(name), hint)
	}
	b.grow(at, len(b.labels.names.list)+1, "letters")
	return b.labels.named(name)
}

// oneOf returns the label of a class, not empty, that a rule reads.
func (b *builder) oneOf(at int, c chars) ir.Letter {
	if declared := b.labels.declaredChars(); b.labels.closed {
		if inside := c.intersect(declared); !slices.Equal(inside, c) {
			b.fail(at, "the letter %s is not in the alphabet", show(text.Char(c.intersect(inside.complement()).plainest())))
		}
	}
	b.grow(at, len(b.labels.names.list)+1, "letters")
	return b.labels.class(c)
}

// suggestSplit returns the end of a message that proposes "a b" for "ab", or "".
func suggestSplit(name string, known func(string) bool) string {
	parts := text.Split(name, known)
	if parts == nil {
		return ""
	}
	return "; did you mean " + show(strings.Join(parts, " ")) + "?"
}

// resolveLabels makes the alphabet, and puts letters in place of labels.
// A rule that reads a class must read nothing else.
func (b *builder) resolveLabels() {
	m := &b.model
	if len(b.labels.sets) == 0 {
		m.Alphabet = make(ir.Alphabet, len(b.labels.names.list))
		for a, name := range b.labels.names.list {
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
func (b *builder) anyOf(letters []ir.Letter) ir.Symbol {
	if len(letters) == 1 {
		return letters[0].Symbol()
	}
	x := b.nonterminals.fresh("Class")
	for _, a := range letters {
		b.addProduction(nowhere, ir.SourceProduction{Production: ir.Production{Head: x, Body: []ir.Symbol{a.Symbol()}}})
	}
	return x.Symbol()
}

// partition sets the model's alphabet to the blocks of characters that no label
// tells apart, in the order of the labels, and returns each label's sorted letters.
func (b *builder) partition() [][]ir.Letter {
	sets := make([]chars, len(b.labels.names.list))
	var cuts []rune // piece i is the characters from cuts[i] to cuts[i+1]-1
	for label := range sets {
		sets[label] = b.labels.charsOf(ir.Letter(label))
		for _, r := range sets[label] {
			cuts = append(cuts, r.Lo, r.Hi+1)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	eachPiece := func(c chars, visit func(piece int)) {
		for _, r := range c {
			for i, _ := slices.BinarySearch(cuts, r.Lo); cuts[i] <= r.Hi; i++ {
				visit(i)
			}
		}
	}

	// Each label moves its part of every block to a new block.
	blockOf := make([]int, len(cuts))
	movedTo := []int{0}
	visits := 0
	for _, c := range sets {
		firstNew := len(movedTo)
		eachPiece(c, func(piece int) {
			visits++
			b.grow(nowhere, visits, "pieces of character classes")
			old := blockOf[piece]
			if movedTo[old] < firstNew {
				movedTo[old] = len(movedTo)
				movedTo = append(movedTo, 0)
			}
			blockOf[piece] = movedTo[old]
		})
	}
	members := map[int]chars{}
	for piece, block := range blockOf {
		if block != 0 {
			members[block] = append(members[block], ir.Range{Lo: cuts[piece], Hi: cuts[piece+1] - 1})
		}
	}

	letters := make([][]ir.Letter, len(sets))
	ofBlock := map[int][]ir.Letter{}
	for label, c := range sets {
		if c == nil {
			letters[label] = []ir.Letter{b.addLetter(ir.Class{Name: b.labels.names.list[label]})}
		}
		eachPiece(c, func(piece int) {
			b.check(nowhere, b.meter.Tick())
			block := blockOf[piece]
			if members[block][0].Lo != cuts[piece] {
				return
			}
			if ofBlock[block] == nil {
				ofBlock[block] = b.addBlock(members[block])
			}
			letters[label] = append(letters[label], ofBlock[block]...)
		})
		slices.Sort(letters[label])
		letters[label] = slices.Clip(letters[label])
	}
	return letters
}

// addBlock adds the letters for characters that behave alike: one of them, and the rest.
func (b *builder) addBlock(c chars) []ir.Letter {
	first := c.plainest()
	letters := []ir.Letter{b.addLetter(ir.Class{Name: text.Char(first)})}
	rest := c.intersect(span(first, first).complement())
	if rest == nil {
		return letters
	}
	class := ir.Class{Name: text.Char(rest.plainest())}
	if !rest.single() {
		class.Ranges = rest
	}
	return append(letters, b.addLetter(class))
}

func (b *builder) addLetter(c ir.Class) ir.Letter {
	b.model.Alphabet = append(b.model.Alphabet, c)
	return ir.Letter(len(b.model.Alphabet) - 1)
}
