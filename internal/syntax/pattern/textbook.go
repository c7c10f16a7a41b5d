package pattern

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
)

// The signs of textbooks, with the look-alikes that slides and word processors put for them.
const (
	unions       = "+|∪∣⋃∨＋"
	stars        = "*∗⋆＊﹡"
	dots         = "·∘•⋅◦"
	raisedDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹"
	emptySets    = "∅Øø⌀φϕΦ"
	openers      = "([{"
	closers      = ")]}"
)

var (
	// command matches the commands of LaTeX, and the words, that stand for a sign.
	command = lazy.MustCompile(`^(?:\\[a-zA-Z]{2,}|\\[{}]|(?i:epsilon|lambda|eps)\b)`)
	signs   = map[string]rune{
		`\cup`: '∪', `\mid`: '∪', `\ast`: '*', `\star`: '*', `\cdot`: '·', `\circ`: '·', `\emptyset`: '∅', `\varnothing`: '∅', `\phi`: '∅',
		`\sigma`: 'Σ', `\epsilon`: 'ε', `\varepsilon`: 'ε', `\lambda`: 'ε', "epsilon": 'ε', "lambda": 'ε', "eps": 'ε', `\{`: '{', `\}`: '}', `\left`: ' ', `\right`: ' ',
	}
	// title matches the name that an expression is given.
	title = lazy.MustCompile(`^\pL[\pL\pN_']*[ \t]*:?=`)
	// likeCount matches braces that may be a counted repeat, and likeClass brackets that hold no operator.
	likeCount = lazy.MustCompile(`^\{\d+(?:,\d*)?\}`)
	likeClass = lazy.MustCompile(`^\[[^+|∪*()\[\]]{2,}\]`)
	// These match what is read as letters, and may be meant otherwise.
	likeComment  = lazy.MustCompile(`^ *\pL{3}`)
	likeCup      = lazy.MustCompile(`^[0-9 )*]u[0-9 (]`)
	likeOperator = lazy.MustCompile(`^(?i:or|and|not|union) `)
)

// textbookParser reads the notation of textbooks.
type textbookParser struct {
	*parser
	any     charset.Set   // what Σ stands for; nil in the first pass
	own     map[rune]bool // the letters that have been read
	sigmaAt int           // the place of a Σ, or source.Nowhere
	sumAt   int           // the place of a + that is a union and touches its left operand, or source.Nowhere
	otherAt int           // the place of a sign that shows that + need not be one, or source.Nowhere
}

// ParseTextbook is Parse for the notation of textbooks: + or ∪ for union, ε, λ, ∅, Σ, ^* and ^3, and blanks that
// mean nothing. Σ stands for Options.Letters and the letters that the text has.
func ParseTextbook(s *source.Source, t *regular.Table, o Options) regular.Expr {
	// A first pass finds the letters. Its warnings come again.
	first := newTextbookParser(s.Aside(s.File, s.Text), t, Options{Letters: o.Letters, Beside: o.Beside})
	first.whole()
	p := newTextbookParser(s, t, o)
	for r := range first.own {
		p.any = append(p.any, charset.Span(r, r)...)
	}
	if o.Letters != nil {
		p.any = append(p.any, o.Letters.Set...)
	} else if first.sigmaAt != source.Nowhere {
		s.Warn(first.sigmaAt, "Σ is read as any letter that the expression has; --alphabet gives other letters")
	}
	p.any = charset.Union(p.any)
	return p.whole()
}

func newTextbookParser(s *source.Source, t *regular.Table, o Options) *textbookParser {
	p := newParser(s, t, o)
	p.verbose = true
	return &textbookParser{parser: p, own: map[rune]bool{}, sigmaAt: source.Nowhere, sumAt: source.Nowhere, otherAt: source.Nowhere}
}

func (p *textbookParser) whole() regular.Expr {
	p.pos, p.end = Span(p.Text)
	p.pos += len(title.FindString(p.rest()))
	if inner := strings.TrimSpace(p.rest()); len(inner) > 2 && inner[0] == '$' && inner[len(inner)-1] == '$' && strings.ContainsAny(inner, `\^`) { // LaTeX
		p.pos, p.end = p.pos+strings.IndexByte(p.rest(), '$')+1, p.end-1
	}
	e := p.union(0)
	if r, _ := p.peek(); p.pos < p.end {
		p.Fail(p.pos, "this %s closes nothing", source.Show(string(r)))
	}
	if p.sumAt != source.Nowhere && p.otherAt != source.Nowhere {
		p.Warn(p.sumAt, `this + is read as a union, since an operand follows it; for "once or more", write ^+`)
	}
	return e
}

// Span returns where a text starts and ends, without the blanks and the lines of comment around it.
func Span(s string) (start, end int) {
	isComment := func(line string) bool {
		return strings.HasPrefix(line, "# ") || strings.HasPrefix(line, "//") || line == "#"
	}
	for end = len(s); ; {
		start += len(s[start:end]) - len(strings.TrimLeftFunc(s[start:end], unicode.IsSpace))
		end = start + len(strings.TrimRightFunc(s[start:end], unicode.IsSpace))
		first, _, several := strings.Cut(s[start:end], "\n")
		switch last := s[start+strings.LastIndexByte(s[start:end], '\n')+1 : end]; {
		case several && isComment(first):
			start += len(first)
		case several && isComment(strings.TrimSpace(last)):
			end -= len(last)
		default:
			return start, end
		}
	}
}

// peek moves past blanks, and returns the next sign or letter with the size of its spelling. At the end it returns ")" and 0.
func (p *textbookParser) peek() (r rune, size int) {
	for ; p.pos < p.end; p.pos += size {
		r, size = utf8.DecodeRuneInString(p.rest())
		if word := p.command(); word != "" {
			if r, size = signs[strings.ToLower(word)], len(word); r == 0 {
				p.Fail(p.pos, "%s is no sign of regular expressions", source.Show(word))
			}
		}
		if r == 'U' && p.isUnionU() {
			r = '∪'
		}
		if !unicode.IsSpace(r) {
			return r, size
		}
	}
	return ')', 0
}

// command returns the command or word for a sign that comes next, or "". The alphabet may show that "eps" is meant as letters.
func (p *textbookParser) command() string {
	if !strings.ContainsRune(`\eElL`, rune(p.Text[p.pos])) {
		return ""
	}
	word := command.FindString(p.rest())
	if word != "" && word[0] != '\\' && p.Letters != nil && (p.Letters.hasName(word) || p.Letters.spells(word)) {
		return ""
	}
	return word
}

// isUnionU reports whether the U that comes next is a typed ∪: the alphabet lacks it or, with none known, it stands between blanks.
func (p *textbookParser) isUnionU() bool {
	if _, size := p.Letters.nameAt(p.rest(), false); size > 0 || p.Letters.has('U') {
		return false
	}
	return p.Letters != nil && !p.Letters.HasNames() || p.pos > 0 && strings.HasPrefix(p.Text[p.pos-1:], " U ")
}

// union reads choices up to a closing bracket or the end. In the braces of a set, commas part them too.
func (p *textbookParser) union(opener rune) regular.Expr {
	choices := []regular.Expr{p.product(opener)}
	for r, size := p.peek(); !strings.ContainsRune(closers, r); r, size = p.peek() {
		if r == '+' && p.Text[p.pos-1] != ' ' {
			p.sumAt = p.pos
		} else if r != '+' && r != ',' {
			p.otherAt = p.pos
		}
		p.pos += size
		choices = append(choices, p.product(opener))
	}
	return p.t.Or(choices...)
}

func (p *textbookParser) product(opener rune) regular.Expr {
	var factors []regular.Expr
	for last := p.pos; ; {
		r, size := p.peek()
		switch ends := strings.ContainsRune(unions+closers, r) || r == ',' && opener == '{'; {
		case ends && factors == nil:
			p.Fail(p.pos, "an operand is missing here; the empty word is ε, and + is a union")
		case ends:
			return p.t.Concat(factors...)
		case factors != nil && opener == 0 && strings.Contains(p.Text[last:p.pos], "\n"):
			p.Fail(p.pos, "a second expression starts here; to go on in a new line, break it at a +, or put brackets around it")
		case factors != nil && (strings.ContainsRune(dots, r) || r == '.' && !p.Letters.has(r)):
			if r == '.' {
				p.doubt(p.pos, `a dot is read as a product, as in textbooks; any letter is Σ, and the dot itself is \.`)
			}
			p.pos += size
		case factors != nil && r == '{' && likeCount.MatchString(p.rest()) && !strings.HasPrefix(p.rest(), "{0,1}*") && !strings.HasPrefix(p.rest(), "{0,1}^"):
			p.doubt(p.pos, "%s is read as a set of words, as in textbooks; a power is written ^3", likeCount.FindString(p.rest()))
		}
		p.Grow(p.pos, len(factors), "parts of a regular expression")
		var e regular.Expr
		e, last = p.powers(p.atom())
		factors = append(factors, e)
	}
}

// powers applies the stars and powers that come next, and returns where the last one ends.
func (p *textbookParser) powers(e regular.Expr) (_ regular.Expr, end int) {
	for repeats := 1; ; repeats++ {
		end = p.pos
		lo, hi, ok := p.power()
		if !ok {
			return e, end
		}
		p.Nest(end, p.depth+repeats)
		e = p.t.Repeat(e, lo, hi)
	}
}

func (p *textbookParser) power() (lo, hi int, ok bool) {
	r, size := p.peek()
	at := p.pos
	switch p.pos += size; {
	case strings.ContainsRune(stars, r):
		return 0, regular.Unbounded, true
	case r == '⁺':
		return 1, regular.Unbounded, true
	case r == '?' && !p.Letters.has(r):
		return 0, 1, true
	case r == '^' || r == 'ˆ':
		lo, hi = p.exponent()
		return lo, hi, true
	case strings.ContainsRune(raisedDigits, r):
		p.pos = p.end - len(strings.TrimLeft(p.rest(), raisedDigits))
		n := p.count(strings.Map(func(r rune) rune { return '0' + rune(slices.Index([]rune(raisedDigits), r)) }, p.Text[at:p.pos]))
		return n, n, true
	case r == '+': // with no operand after it, it was raised before it was typed
		if next, _ := p.peek(); strings.ContainsRune(unions+closers+dots, next) {
			if p.Text[at-1] != ')' {
				p.otherAt = at
			}
			if p.Text[at-1] == ' ' {
				p.doubt(at, `this + is read as "once or more", since no operand follows it; a union with the empty word is + ε`)
			}
			return 1, regular.Unbounded, true
		}
	}
	p.pos = at
	return 0, 0, false
}

// exponent reads what follows a caret: a star, a plus or a number, bare or in brackets.
func (p *textbookParser) exponent() (lo, hi int) {
	r, size := p.peek()
	bracket := strings.IndexRune(openers, r)
	if bracket >= 0 {
		p.pos += size
		r, size = p.peek()
	}
	switch digits := p.rest()[:scan.LeadingDigits(p.rest())]; {
	case strings.ContainsRune(stars, r):
		lo, hi = 0, regular.Unbounded
	case r == '+':
		lo, hi = 1, regular.Unbounded
	case digits == "":
		p.Fail(p.pos, "a star, a plus or a number must follow ^; no regular expression has a variable power")
	default:
		raised := strings.ContainsAny(p.rest()[len(digits):min(len(p.rest()), len(digits)+1)], "^*")
		if bracket < 0 && len(digits) > 1 && (raised || p.any.Has(rune(digits[len(digits)-1]))) {
			p.doubt(p.pos, "the power is read as %s; write ^{%[1]s} for that, or a blank before a digit that is a letter", digits)
		}
		lo, size = p.count(digits), len(digits)
		hi = lo
	}
	if p.pos += size; bracket >= 0 {
		p.close(bracket, p.pos)
	}
	return lo, hi
}

// close reads the bracket that fits one of the openers.
func (p *textbookParser) close(bracket, open int) {
	r, size := p.peek()
	if size == 0 || r != rune(closers[bracket]) {
		p.Fail(open, "a closing %s is missing", source.Show(closers[bracket:bracket+1]))
	}
	p.pos += size
}

func (p *textbookParser) atom() regular.Expr {
	r, size := p.peek()
	at := p.pos
	if size == 0 {
		p.Fail(at, "an operand is missing here")
	}
	isSign := !p.Letters.has(r) && (r == 'Σ' || r == '∑' || r == 'Λ' || strings.ContainsRune(emptySets, r)) || text.IsEmptyWord(string(r))
	if name, n := p.Letters.nameAt(p.rest(), !isSign && p.takesForeignNames()); n > 0 {
		p.pos += n
		return p.letter(at, p.named(at, name))
	}
	switch p.pos += size; {
	case isSign && (r == 'Σ' || r == '∑'):
		p.sigmaAt = at
		return p.reads(at, p.any)
	case isSign && strings.ContainsRune(emptySets, r):
		return regular.None
	case isSign:
		return regular.Empty
	case strings.ContainsRune(openers, r):
		return p.group(at, r)
	case r == '\\' && p.pos < p.end:
		if r, size = utf8.DecodeRuneInString(p.rest()); r <= unicode.MaxASCII && scan.IsASCIIName(byte(r)) {
			p.Fail(at, `textbooks have no escape %s; for Go's syntax, give --from regex and no --notation`, source.Show(`\`+string(r)))
		}
		p.pos += size
	case r == '"' || r == '\'':
		if quoted, n := utf8.DecodeRuneInString(p.rest()); strings.HasPrefix(p.rest()[n:], string(r)) && !p.Letters.has(r) {
			r, p.pos = quoted, p.pos+n+1
		}
	case strings.ContainsRune(unions+closers+stars+dots+raisedDigits+"^⁺", r):
		p.Fail(at, `%s needs an operand before it; the letter is written \%c`, source.Show(string(r)), r)
	case strings.ContainsRune("∩¬∖≤≥∈ⁿᵏ", r):
		p.Fail(at, "%s is no operator of regular expressions; they have +, products, stars and powers by a number", source.Show(string(r)))
	case p.Letters.has(r):
	case strings.ContainsRune(".,;:=U-~/&!", r), r == '#' && likeComment.MatchString(p.rest()), r == 'u' && likeCup.MatchString(p.Text[max(0, at-1):]):
		p.doubt(at, `%s is read as a letter; a union is written +, and there is no other operator than product, star and power`, source.Show(string(r)))
	case at > 0 && p.Text[at-1] == ' ' && likeOperator.MatchString(p.Text[at:]):
		p.doubt(at, "%s is read as letters; a union is written +", source.Show(strings.TrimSpace(likeOperator.FindString(p.Text[at:]))))
	}
	return p.letter(at, charset.Span(r, r))
}

func (p *textbookParser) letter(at int, set charset.Set) regular.Expr {
	p.own[set[0].Lo] = true
	return p.reads(at, set)
}

// group reads what follows an opening bracket.
func (p *textbookParser) group(open int, opener rune) regular.Expr {
	if opener == '[' && likeClass.MatchString(p.Text[open:p.end]) {
		p.Fail(open, "textbooks have no classes in brackets; write a union such as (a+b), or for Go's syntax give --from regex and no --notation")
	}
	p.depth++
	p.Nest(open, p.depth)
	e := regular.None
	if r, _ := p.peek(); opener == '(' && r == ')' {
		e = regular.Empty
	} else if opener != '{' || r != '}' {
		e = p.union(opener)
	}
	p.close(strings.IndexRune(openers, opener), open)
	p.depth--
	return e
}
