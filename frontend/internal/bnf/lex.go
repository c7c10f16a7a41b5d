package bnf

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
)

type kind uint8

const (
	mark    kind = iota // a character of punctuation, or several that make one letter
	word                // letters and digits, with primes
	angle               // a name with its angle brackets
	quoted              // a string; its text has no quotes or escapes
	class               // a set of characters
	arrow               // see arrows
	special             // prose in a comment or in ISO's ? … ?, which until joinOperators is its first lexeme with their number in max
)

// lexeme is Text[at:end]. Its text has the plain spelling of primes, bars and brackets.
type lexeme struct {
	kind     kind
	first    bool       // on its line
	operator rules.Mark // Atom until marks.go finds it to be one
	rank     rank       // of an arrow
	at, end  int
	text     string
	chars    charset.Set // of a class
	min, max int         // of a counted repeat
}

func (l *lexeme) is(marks string) bool {
	return l.kind == mark && len(l.text) == 1 && strings.Contains(marks, l.text)
}

func (l *lexeme) opensAlternative() bool { return l.kind == arrow || l.is("|") }

// rank orders arrows by how surely they start a rule. The weaker ones also occur in titles and bodies.
type rank uint8

const (
	bnfArrow rank = iota
	plainArrow
	doubleArrow
	colonEquals
	equals
	colon
)

// arrows lists a longer spelling before its prefixes. The characters for private use are what Word's fonts leave in copied text.
var arrows = []struct {
	rank      rank
	spellings []string
}{
	{bnfArrow, []string{"::=", "⩴", "∷="}},
	{plainArrow, []string{"--->", "-->", "->", "–>", "—>", "−>", "−→", "→", "⟶", "➔", "➝", "➞", "➜", "⭢", "🡪", "↦", "\uF0E0", "\uF0AE", `\to`, `\rightarrow`, `\longrightarrow`}},
	{doubleArrow, []string{"==>", "=>", "⇒", "⟹", `\Rightarrow`}},
	{colonEquals, []string{":=", "≔"}},
	{equals, []string{"="}},
	{colon, []string{"::", ":"}},
}

// plainMarks gives the plain spelling of other punctuation.
var plainMarks = map[string]string{
	"∣": "|", "│": "|", "｜": "|", "¦": "|", "ǀ": "|", `\mid`: "|", `\vert`: "|",
	"∗": "*", "−": "-", "–": "-", "…": "...", `\ldots`: "...", `\dots`: "...", `\cdots`: "...", "⋯": "...",
	`\epsilon`: "ε", `\varepsilon`: "ε", `\lambda`: "λ", `\Lambda`: "Λ", "%empty": "ε", "\uF065": "ε", "\uF06C": "λ",
}

var (
	closers = map[rune]string{'"': `"`, '\'': "'", '`': "`'", '“': `”“"`, '”': "”", '„': "“”", '‘': "’‘'", '’': "’"}
	primes  = strings.NewReplacer("′", "'", "’", "'", "´", "'", "″", "''")

	angled      = lazy.MustCompile(`^[<⟨〈〈‹] ?([\pL\pN_][^<>⟨⟩〈〉〉›|"\n]*?) ?[>⟩〉〉›]`)
	command     = lazy.MustCompile(`^(?:\\[a-zA-Z]{2,}|%empty\b|\.\.\.?)`)
	latexRule   = lazy.MustCompile(`^[^"']*(?:'+[^"']?)?\\(?:to|rightarrow|longrightarrow)\b`)
	latexLayout = lazy.MustCompile(`^(?:[$&~]|\\[\\,;: ]|\\q?quad\b)`)

	subscript = lazy.MustCompile(`^` + inBraces)
	// subscripted matches a head with a subscript in braces, or an arrow of LaTeX.
	subscripted = lazy.MustCompile(`_` + inBraces + `'*[ \t]*(?:-+>|→|⟶|::=)|\\(?:to|rightarrow|longrightarrow)\b`)
)

const inBraces = `\{([\pL\pN_,+ -]{1,20})\}`

// longestName bounds the bytes in a name that is sought inside other text, which keeps the search linear.
const longestName = 200

// lexer cuts the text into lexemes. It refuses nothing, since a title may hold anything.
type lexer struct {
	*reader
	allClasses bool // square brackets hold a class, unless they plainly hold symbols
	subscripts bool // braces after "_" belong to the name
	lexemes    []lexeme
	pos        int
	lineEnd    int
	lineStart  int             // the first lexeme of the line
	depth      int             // of the brackets that are open since the last arrow
	unclosed   map[string]bool // the comments of which no closer is left
}

func (r *reader) lex(allClasses bool) []lexeme {
	x := &lexer{reader: r, allClasses: allClasses, unclosed: map[string]bool{}, lineEnd: -1}
	x.subscripts = strings.Contains(x.Text, "_{") && subscripted.MatchString(x.Text)
	expected := strings.Count(x.Text, " ") + strings.Count(x.Text, "\n") + 1
	x.lexemes = source.Reserve(x.Source, source.Nowhere, x.lexemes, min(expected, len(x.Text)/4, x.Limits.Size))
	for inLaTeX := false; x.pos < len(x.Text); {
		if x.pos > x.lineEnd {
			x.lineEnd, x.lineStart = x.LineEnd(x.pos), len(x.lexemes)
			line := x.Text[x.pos:x.lineEnd]
			inLaTeX = inLaTeX || strings.Contains(line, `\`) && latexRule.MatchString(line)
		}
		if c := x.Text[x.pos]; c == ' ' || '\t' <= c && c <= '\r' {
			x.pos++
		} else if rest := x.Text[x.pos:x.lineEnd]; inLaTeX && latexLayout.MatchString(rest) {
			x.pos += len(latexLayout.FindString(rest))
		} else if !x.skipComment() {
			l := x.next(rest)
			l.at, l.end, l.first = x.pos, x.pos+l.end, len(x.lexemes) == x.lineStart
			x.Grow(l.at, len(x.lexemes)+1, "symbols in the grammar")
			x.lexemes, x.pos = append(source.Reserve(x.Source, l.at, x.lexemes, 1), l), l.end
			x.nest(&l)
		}
	}
	return x.lexemes
}

// nest ends the reading of a rule that is far too deep. Its brackets may be letters, so nearer the limit the parser decides.
func (x *lexer) nest(l *lexeme) {
	const margin = 10
	switch {
	case l.kind == arrow || x.punctuation == textbook:
		x.depth = 0
	case l.is("([{"):
		x.depth++
		x.Nest(l.at, x.depth/margin)
	case l.is(")]}"):
		x.depth = max(x.depth-1, 0)
	}
}

// next returns the lexeme that rest starts with. Its end is its length.
func (x *lexer) next(rest string) lexeme {
	c, size := utf8.DecodeRuneInString(rest)
	if text.StartsName(c) && c != 'ǀ' {
		return x.withSubscripts(x.word(rest), rest)
	}
	spelled := rest[:size]
	if c == '\\' || c == '%' || c == '.' {
		spelled = rest[:max(size, len(command.FindString(rest)))]
	}
	for _, a := range arrows {
		for _, s := range a.spellings {
			if strings.HasPrefix(rest, s) && len(s) >= len(spelled) {
				return lexeme{kind: arrow, rank: a.rank, text: s, end: len(s)}
			}
		}
	}
	if closers[c] != "" {
		if l, ok := quotation(rest, c); ok {
			return l
		}
	} else if l, ok := x.class(rest); ok {
		return l
	} else if strings.ContainsRune("<⟨〈〈‹", c) {
		if m := angled.FindStringSubmatch(rest[:min(len(rest), longestName)]); m != nil {
			return lexeme{kind: angle, text: "<" + primes.Replace(strings.Join(strings.Fields(m[1]), " ")) + ">", end: len(m[0])}
		}
	}
	l := lexeme{kind: mark, text: spelled, end: len(spelled)}
	if plain, ok := plainMarks[spelled]; ok {
		l.text = plain
	}
	if c, _ := utf8.DecodeRuneInString(l.text); unicode.IsLetter(c) {
		l.kind = word
	}
	return l
}

// word reads a word. A quote directly after it is a prime, unless the word directly follows a string: 'a'S'b'.
func (x *lexer) word(rest string) lexeme {
	n := len(x.lexemes)
	afterString := n > 0 && x.lexemes[n-1].kind == quoted && x.lexemes[n-1].end == x.pos
	end := strings.IndexFunc(rest, func(c rune) bool {
		if 'a' <= c|0x20 && c|0x20 <= 'z' {
			return false
		}
		if c == '\'' || c == '’' {
			return afterString
		}
		return c == 'ǀ' || !text.ContinuesName(c) && c != '´' && c != '″'
	})
	if end < 0 {
		end = len(rest)
	}
	l := lexeme{kind: word, text: rest[:end], end: end}
	if text.FirstNonASCII(l.text) >= 0 {
		l.text = primes.Replace(l.text)
	}
	return l
}

// withSubscripts goes on with the word that rest starts with, past LaTeX's subscripts. S_{1} is S_1, and S_{12} keeps its braces.
func (x *lexer) withSubscripts(l lexeme, rest string) lexeme {
	if !x.subscripts {
		return l
	}
	name := []byte(l.text)
	for rest[l.end-1] == '_' {
		m := subscript.FindStringSubmatch(rest[l.end:])
		if m == nil {
			break
		}
		index := strings.ReplaceAll(m[1], " ", "")
		if utf8.RuneCountInString(index) != 1 {
			index = "{" + index + "}"
		}
		more := x.word(rest[l.end+len(m[0]):])
		name, l.end = append(name, index+more.text...), l.end+len(m[0])+more.end
	}
	l.text = string(name)
	return l
}

// quotation reads the string that rest opens. Three or four quotes in a row are a string of one.
func quotation(rest string, open rune) (l lexeme, closed bool) {
	for _, s := range [...]string{`""""`, `"""`, `'''`} {
		if strings.HasPrefix(rest, s) {
			return lexeme{kind: quoted, text: s[:1], end: len(s)}, true
		}
	}
	start := utf8.RuneLen(open)
	const longest = 1000 // bytes in a string, which keeps a line of unclosed quotes cheap
	escaped := false
	for i, c := range rest[start:min(len(rest), longest)] {
		end := start + i + utf8.RuneLen(c)
		if strings.ContainsRune(closers[open], c) && (!escaped || !isEscaped(c, rest[end:])) {
			return lexeme{kind: quoted, text: unescape(rest[start : start+i]), end: end}, true
		}
		escaped = c == '\\' && !escaped
	}
	return l, false
}

// isEscaped reports whether a backslash before closer escapes it, given what follows. The standards have
// no escapes and people use C's. So it does if the string or class seems to go on: "\"", 'don\'t', [^\]].
func isEscaped(closer rune, rest string) bool {
	next, _ := utf8.DecodeRuneInString(rest)
	return next == closer || next == '\\' || text.StartsName(next)
}

var escape = lazy.MustCompile(`\\(?:[nrt\\'"]|x[[:xdigit:]]{2}|u[[:xdigit:]]{4})`)

// unescape replaces the common escapes, and leaves any other backslash.
func unescape(s string) string {
	if !strings.Contains(s, `\`) {
		return s
	}
	return escape.ReplaceAllStringFunc(s, rules.Unescape)
}
