package notation

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
)

// dialect says what a parser takes.
type dialect uint8

const (
	plain   dialect = iota // letters, of which those of one character need no blanks
	loose                  // also parentheses, powers and named parts
	printed                // the same, but each letter as zpump writes it
)

var (
	// lengthNote follows a long word in what solve prints.
	lengthNote = regexp.MustCompile(`  \([0-9]+ letters\)$`)
	definition = regexp.MustCompile(`(?: where|,) (W+[0-9]+) = `)
)

// parser reads a text in one dialect. It fails through its source.
type parser struct {
	Text
	*source.Source
	dialect dialect
	ctx     context.Context
	parts   map[string]Word
	at, end int
	size    int   // letters written so far
	foreign error // for the first letter that is not in the alphabet
}

func (t Text) parse(ctx context.Context, d dialect) (word Word, err error) {
	defer source.Catch(&err)
	p := &parser{Text: t, Source: source.New(ctx, "the word", t.text), dialect: d, ctx: ctx, parts: map[string]Word{}}
	end := len(t.text)
	if d == plain {
		word = p.whole(0, end)
		return word, p.foreign
	}
	end -= len(lengthNote.FindString(t.text))
	// No definition is looked for inside quotes.
	definitions := definition.FindAllStringSubmatchIndex(quotedLetter.ReplaceAllStringFunc(t.text[:end], func(s string) string { return strings.Repeat("_", len(s)) }), -1)
	for i, at := range definitions {
		next := end
		if i+1 < len(definitions) {
			next = definitions[i+1][0]
		}
		p.parts[t.text[at[2]:at[3]]] = p.whole(at[1], next)
	}
	if definitions != nil {
		end = definitions[0][0]
	}
	word = p.whole(0, end)
	return word, p.foreign
}

func (p *parser) rest() string { return p.text[p.at:p.end] }

// whole reads the text from one place to another.
func (p *parser) whole(from, to int) Word {
	p.at, p.end = from, to
	word := p.product(0)
	if p.at < p.end {
		p.Fail(p.at, `this ")" closes nothing`)
	}
	return word
}

// product reads powers up to a closing parenthesis or the end.
func (p *parser) product(depth int) (word Word) {
	p.Nest(p.at, depth)
	for {
		blanks := len(p.rest()) - len(strings.TrimLeftFunc(p.rest(), unicode.IsSpace))
		if p.dialect == printed && (blanks > 1 || blanks == 1 && (p.rest()[0] != ' ' || p.at == 0 || p.at+1 == p.end)) {
			p.Fail(p.at, "zpump writes one blank between letters")
		}
		if p.at += blanks; p.at == p.end || p.dialect != plain && p.rest()[0] == ')' {
			return word
		}
		var base Word
		if open := p.at; p.dialect != plain && p.rest()[0] == '(' {
			p.at++
			if base = p.product(depth + 1); p.at == p.end {
				p.Fail(open, `this "(" is never closed`)
			}
			if p.at++; p.dialect == printed && !strings.HasPrefix(p.rest(), "^") {
				p.Fail(p.at, "zpump writes parentheses only in powers")
			}
		} else {
			var before Word
			before, base = p.letters()
			word = word.then(before)
		}
		for p.dialect != plain && strings.HasPrefix(p.rest(), "^") {
			base = p.power(base, p.exponent())
		}
		if p.dialect == printed && p.at < p.end && !strings.ContainsAny(p.rest()[:1], " )") {
			p.Fail(p.at, "zpump writes a blank between letters")
		}
		p.grow(base.written())
		word = word.then(base)
	}
}

func (p *parser) grow(letters int) {
	p.size += letters
	p.Grow(p.at, p.size, "letters to write out, with only the outermost powers kept")
}

// letters reads a name or a run of characters. A power after it is that of last alone.
func (p *parser) letters() (before, last Word) {
	field := p.rest()
	if end := strings.IndexFunc(field, func(c rune) bool {
		return unicode.IsSpace(c) || p.dialect != plain && strings.ContainsRune("()^", c)
	}); end >= 0 {
		field = field[:end]
	}
	if field == "" {
		p.Fail(p.at, `"^" must follow a letter or ")"`)
	}
	characters, err := Text{text: field, index: p.index}.Literal()
	_, named := p.index.Letter(field)
	_, alias := p.named(field)
	part, defined := p.parts[field]
	if field[0] == '"' && (p.dialect != plain || !named && err != nil) {
		return nil, p.quoted()
	}
	if p.dialect == printed && !defined && text.Name(field) != field {
		p.Fail(p.at, "zpump writes this letter in quotes")
	}
	switch p.at += len(field); {
	case defined:
		return nil, part
	case named || p.dialect == printed || alias && (err != nil || field[0] == '\''):
		return nil, p.letter(field)
	case err == nil:
		all := characters[0].Letters
		if n := len(all) - 1; n > 0 {
			return Word{{all[:n], num.One}}, Word{{all[n:], num.One}}
		}
		return nil, characters
	case text.IsEmptyWord(field):
	case p.index.OnlyChars:
		p.foreign = cmp.Or(p.foreign, err)
	default:
		p.foreign = cmp.Or(p.foreign, foreign(field))
	}
	return nil, nil
}

func (p *parser) quoted() Word {
	quoted := quotedLetter.FindString(p.rest())
	if !strings.HasPrefix(p.rest(), quoted) || quoted == "" {
		p.Fail(p.at, "this quotation mark does not open a letter's name")
	}
	name := scan.New(p.Aside("the word", quoted), scan.Style{}).Tok.Text
	if p.dialect == printed && text.Name(name) != quoted {
		p.Fail(p.at, "zpump writes this letter in another way")
	}
	p.at += len(quoted)
	return p.letter(name)
}

func (p *parser) letter(name string) Word {
	a, ok := p.named(name)
	if !ok {
		p.foreign = cmp.Or(p.foreign, foreign(name))
		return nil
	}
	return Word{{[]Letter{a}, num.One}}
}

// exponent reads a caret and a number.
func (p *parser) exponent() num.Int {
	p.at++
	digits := scan.LeadingDigits(p.rest())
	if digits == 0 {
		p.Fail(p.at, `a number must follow "^"; to test a word of a family, put one in place of n`)
	}
	n := p.Decimal(p.at, p.rest()[:digits])
	p.at += digits
	return n
}

// power returns w repeated n times. Where w has powers of its own, it writes out either those or the repeat, whichever is shorter.
func (p *parser) power(w Word, n num.Int) Word {
	switch {
	case len(w) == 0 || n.IsZero():
		return nil
	case len(w) == 1:
		return Word{{w[0].Letters, w[0].Times.Mul(n)}}
	}
	repeated := n.Mul(num.Of(w.written()))
	size, _ := num.Min(num.Min(repeated, w.Len()), num.Of(p.Limits.Size-p.size).Add(num.One)).Int64()
	if p.grow(int(size)); repeated.Less(w.Len()) {
		times, _ := n.Int64()
		return slices.Repeat(w, int(times))
	}
	letters, _ := w.Spell(p.ctx) // grow has made sure of the size
	return Word{{letters, n}}
}
