package slp

import (
	"slices"
	"strconv"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

const (
	copiedText = 40 // bytes up to which a group's text is repeated rather than named
	deepest    = 4  // groups that may stand one inside another without a name
)

// Format prints w for people: "ε", "a b^5 (a b)^1000", or "W1 a W1 where W1 = …".
// The text's size is polynomial in the number of nodes.
func (w Word) Format(alphabet ir.Alphabet) string {
	texts, definitions := FormatAll(alphabet, w)
	// Where the caret is a letter, "2^9" would be read as three letters, and "2 2^8" is not.
	if letter, _, power := strings.Cut(texts[0], "^"); power && text.Name(letter) == letter && !strings.Contains(texts[0], " ") && definitions == nil &&
		slices.ContainsFunc(alphabet, hasCaret) {
		return letter + " " + letter + "^" + w.Len().Sub(num.One).String()
	}
	return texts[0] + Where(definitions)
}

func hasCaret(c ir.Class) bool {
	return c.Name == "^" || slices.ContainsFunc(c.Ranges, func(r ir.Range) bool { return r.Lo <= '^' && '^' <= r.Hi })
}

// Where returns the clause that ends a text with these definitions, or "" if there are none.
func Where(definitions []string) string {
	if len(definitions) == 0 {
		return ""
	}
	return " where " + strings.Join(definitions, ", ")
}

// FormatAll prints words that share their named parts, and defines each part once, as "W1 = …".
func FormatAll(alphabet ir.Alphabet, words ...Word) (texts, definitions []string) {
	f := folder{known: map[string]symbol{}}
	tops := f.fold(words)
	p := printer{alphabet: alphabet, groups: make([]group, len(f.groups))}
	count := func(runs []run) {
		for _, x := range runs {
			if x.symbol < 0 {
				p.groups[^x.symbol].uses++
			}
		}
	}
	for _, runs := range tops {
		count(runs)
	}
	for i, runs := range slices.Backward(f.groups) {
		if p.groups[i].uses > 0 {
			count(runs)
		}
	}
	prefix := ""
	for i, runs := range f.groups {
		g := &p.groups[i]
		if g.uses == 0 {
			continue
		}
		g.text, g.depth = p.print(runs)
		if g.depth > deepest || g.uses > 1 && len(g.text) > copiedText {
			if prefix == "" {
				prefix = freePrefix(alphabet)
			}
			name := prefix + strconv.Itoa(len(definitions)+1)
			definitions = append(definitions, name+" = "+g.text)
			g.text, g.depth = name, 0
		}
	}
	for _, runs := range tops {
		line, _ := p.print(runs)
		texts = append(texts, line)
	}
	return texts, definitions
}

// freePrefix returns "W", repeated until no letter's name is that followed by a digit.
func freePrefix(alphabet ir.Alphabet) string {
	prefix := "W"
	for slices.ContainsFunc(alphabet, func(c ir.Class) bool {
		rest, ok := strings.CutPrefix(c.Name, prefix)
		return ok && rest != "" && '0' <= rest[0] && rest[0] <= '9'
	}) {
		prefix += "W"
	}
	return prefix
}

type printer struct {
	alphabet ir.Alphabet
	groups   []group
}

type group struct {
	uses  int
	text  string
	depth int // 0 for a name, which needs no parentheses
}

func (p *printer) print(runs []run) (line string, depth int) {
	if len(runs) == 0 {
		return "ε", 0
	}
	parts := make([]string, len(runs))
	for i, x := range runs {
		var g group
		if x.symbol < 0 {
			g = p.groups[^x.symbol]
		} else {
			g.text = text.Name(p.alphabet[x.symbol].Name)
		}
		power := g.text
		if g.depth > 0 {
			power = "(" + power + ")"
		}
		power += "^" + x.times.String()
		if parts[i] = power; !num.Of(len(power) + 1).Less(x.times.Mul(num.Of(len(g.text) + 1))) {
			times, _ := x.times.Int64()
			parts[i] = strings.Repeat(" "+g.text, int(times))[1:]
		}
		depth = max(depth, g.depth)
	}
	return strings.Join(parts, " "), depth + 1
}
