package bnf

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
)

type kind uint8

const (
	mark    kind = iota // a character of punctuation, or several that make one letter
	word                // letters and digits, with primes
	angle               // a name with its angle brackets
	quoted              // a string; its text has no quotes or escapes
	class               // a set of characters
	arrow               // see arrows
	special             // ISO's ? … ?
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

	angled      = lazy.MustCompile(`^[<⟨〈〈‹] ?([\pL\pN_][^<>⟨⟩〈〉〉›|"\n]{0,100}?) ?[>⟩〉〉›]`)
	command     = lazy.MustCompile(`^(?:\\[a-zA-Z]{2,}|%empty\b|\.\.\.?)`)
	constraint  = lazy.MustCompile(`^(?i)\[ *(?:wfc|vc|ws|xgc|gn) *:[^\]\n]*\]`) // the W3C's notes on a rule
	numbering   = lazy.MustCompile(`^\(\d+\)[ \t]*(?:\n|$)`)
	latexRule   = lazy.MustCompile(`^[^"']*(?:'+[^"']?)?\\(?:to|rightarrow|longrightarrow)\b`)
	latexLayout = lazy.MustCompile(`^(?:[$&~]|\\[\\,;: ]|\\q?quad\b)`)
	prose       = lazy.MustCompile(`\b[A-Za-z]?[a-z]{3,}\b`)
)

// lexer cuts the text into lexemes. It refuses nothing, since a title may hold anything.
type lexer struct {
	*reader
	allClasses bool // square brackets hold a class, unless they plainly hold symbols
	lexemes    []lexeme
	pos        int
	lineEnd    int
	lineStart  int             // the first lexeme of the line
	unclosed   map[string]bool // the comments of which no closer is left
}

func (r *reader) lex(allClasses bool) []lexeme {
	x := &lexer{reader: r, allClasses: allClasses, unclosed: map[string]bool{}, lineEnd: -1}
	x.lexemes = make([]lexeme, 0, min(len(x.Text)/5, x.Limits.Size))
	for inLaTeX := false; x.pos < len(x.Text); {
		if x.pos > x.lineEnd {
			x.lineEnd, x.lineStart = x.LineEnd(x.pos), len(x.lexemes)
			line := x.Text[x.pos:x.lineEnd]
			inLaTeX = inLaTeX || strings.Contains(line, `\`) && latexRule.MatchString(line)
		}
		if x.Text[x.pos] <= ' ' {
			x.pos++
		} else if rest := x.Text[x.pos:x.lineEnd]; inLaTeX && latexLayout.MatchString(rest) {
			x.pos += len(latexLayout.FindString(rest))
		} else if !x.skipComment() {
			l := x.next(rest)
			l.at, l.end, l.first = x.pos, x.pos+l.end, len(x.lexemes) == x.lineStart
			x.lexemes, x.pos = append(x.lexemes, l), l.end
			x.Grow(l.at, len(x.lexemes), "symbols in the grammar")
		}
	}
	return x.lexemes
}

// next returns the lexeme that rest starts with. Its end is its length.
func (x *lexer) next(rest string) lexeme {
	c, size := utf8.DecodeRuneInString(rest)
	if text.StartsName(c) && c != 'ǀ' {
		return x.word(rest)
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
		if m := angled.FindStringSubmatch(rest); m != nil {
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

// quotation reads the string that rest opens. The standards have no escapes and people use C's,
// so a backslash starts one unless the string may well end with it. """ is a quote too.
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
		if strings.ContainsRune(closers[open], c) && (!escaped || end == len(rest) || strings.IndexByte(" \t|,;*+?)]}", rest[end]) >= 0) {
			return lexeme{kind: quoted, text: unescape(rest[start : start+i]), end: end}, true
		}
		escaped = c == '\\' && !escaped
	}
	return l, false
}

var escape = lazy.MustCompile(`\\(?:[nrt\\'"]|x[[:xdigit:]]{2}|u[[:xdigit:]]{4})`)

// unescape replaces the common escapes, and leaves any other backslash.
func unescape(s string) string {
	if !strings.Contains(s, `\`) {
		return s
	}
	return escape.ReplaceAllStringFunc(s, rules.Unescape)
}

// skipComment moves past a comment, if one starts here.
func (x *lexer) skipComment() bool {
	rest := x.Text[x.pos:x.lineEnd]
	first := len(x.lexemes) == x.lineStart
	detached := x.pos == 0 || x.Text[x.pos-1] <= ' ' || x.Text[x.pos-1] == ';'
	switch {
	case !detached || text.StartsName(rune(rest[0])) && rest[0] < utf8.RuneSelf:
		return false
	case x.skipBlock("/*", "*/") || x.skipBlock("(*", "*)"):
		return true
	case rest[0] == '[':
		x.pos += len(constraint.FindString(rest))
		return x.pos > x.lineEnd-len(rest)
	case first && x.isCommentLine(rest), !first && x.isRemark(rest):
		x.pos = x.lineEnd
		return true
	}
	return false
}

func (x *lexer) skipBlock(open, closer string) bool {
	rest, opens := strings.CutPrefix(x.Text[x.pos:], open)
	if !opens || x.unclosed[open] || open == "(*" && strings.HasPrefix(rest, ")") {
		return false
	}
	for depth := 1; depth > 0; { // ISO's comments nest
		inside, after, closed := strings.Cut(rest, closer)
		if !closed {
			x.unclosed[open] = true
			x.note(x.pos, "this is no comment, since it has no closing %q", closer)
			return false
		}
		if rest, depth = after, depth-1; open == "(*" {
			depth += strings.Count(inside, open)
		}
	}
	x.pos = len(x.Text) - len(rest)
	return true
}

// isCommentLine reports whether a line starts as comments do in some language.
func (x *lexer) isCommentLine(line string) bool {
	line = strings.TrimSpace(line)
	if n := len(x.lexemes); len(line) == 1 && n > 0 && (x.lexemes[n-1].is("|") || x.lexemes[n-1].kind == arrow) {
		return false
	}
	switch line[0] {
	case '#':
		return !codePoint.MatchString(line)
	case '%':
		return !strings.HasPrefix(line, "%empty") && !startLine.MatchString(line)
	case ';':
		return len(line) > 1
	}
	return strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```") || strings.HasPrefix(line, "--") && !strings.HasPrefix(strings.TrimLeft(line, "-"), ">")
}

// isRemark reports whether the rest of a rule's line is a comment, or the rule's number.
// "#" and "//" may be letters, so they start a comment only after a string or a semicolon, or before prose.
func (x *lexer) isRemark(rest string) bool {
	last := &x.lexemes[len(x.lexemes)-1]
	if rest[0] == '(' {
		return x.pos > last.end+1 && last.kind != arrow && !last.is("|") && numbering.MatchString(rest)
	}
	opener := "#"
	if rest[0] != '#' {
		opener = "//"
	}
	remark, opens := strings.CutPrefix(rest[:min(len(rest), 200)], opener)
	if !opens || codePoint.MatchString(rest) {
		return false
	}
	const near = 8 // lexemes
	before := x.lexemes[max(x.lineStart, len(x.lexemes)-near):]
	if last.is(";") || !last.is("|") && slices.ContainsFunc(before, func(l lexeme) bool { return l.kind == quoted || l.kind == class }) && (opener == "//" || prose.MatchString(remark)) {
		return true
	}
	remark, _, _ = strings.Cut(remark, "|")
	words := prose.FindAllString(remark, 2)
	switch {
	case len(words) == 1:
		x.note(x.pos, "the rest of this line is read as a comment; in quotes, %q is a letter", opener)
	case len(words) == 0 && last.kind != arrow && !last.is("|") && strings.HasPrefix(remark, " ") && strings.TrimSpace(remark) != "":
		x.note(x.pos, "%q is read as a letter; a comment that is no prose needs a line of its own", opener)
	}
	return len(words) > 0
}
