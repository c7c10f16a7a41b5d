package bnf

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/base/text"
)

var (
	constraint = lazy.MustCompile(`^(?i)\[(?: *(?:wfc|vc|ws|xgc|gn) *:[^\]\n]*|[01]?\.\d+)\]`) // the W3C's notes, and NLTK's probabilities
	numbering  = lazy.MustCompile(`^\(\d+\)[ \t]*(?:\n|$)`)
	prose      = lazy.MustCompile(`\b[A-Za-z]?[a-z]{3,}\b`)
	// saysEmpty matches a comment that stands for the empty word, unless saysSome matches it too.
	saysEmpty = lazy.MustCompile(`(?i)^\PL*$|[εϵλ]|\b(?:empty|nothing|eps|epsilon|lambda|null|nil|none|void|optional|absent|no \w+|leer|vide|vac[ií]o|vazio|vuoto)\b`)
	saysSome  = lazy.MustCompile(`(?i)\b(?:any|all|non|not|except|but|code point)\b`)
	// emptyBlock matches a comment that is one even with no blank before it.
	emptyBlock = lazy.MustCompile(`^(?i)(?:/\*\*/|[/(]\* *(?:[εϵλ]|empty|nothing|eps|epsilon|lambda|null|none) *\*[/)])`)
)

const readAsComment = "the rest of this line is read as a comment; in quotes, %q is a letter"

// comment is Text[at:end], with its marks.
type comment struct {
	at, end int
	after   int  // the end of the lexeme before it, or 0
	first   bool // on its line
	block   bool // it has a closer
}

// skipComment moves past a comment, if one starts here.
func (x *lexer) skipComment() bool {
	rest := x.Text[x.pos:x.lineEnd]
	first := len(x.lexemes) == x.lineStart
	detached := x.pos == 0 || x.Text[x.pos-1] <= ' ' || x.Text[x.pos-1] == ';' ||
		!first && (rest[0] == '/' || rest[0] == '(') && x.lexemes[len(x.lexemes)-1].opensAlternative() && emptyBlock.MatchString(rest)
	c := comment{at: x.pos, first: first}
	switch {
	case !detached || text.StartsName(rune(rest[0])) && rest[0] < utf8.RuneSelf:
		return false
	case x.skipBlock("/*", "*/") || x.skipBlock("(*", "*)"):
		c.block = true
	case rest[0] == '[':
		x.pos += len(constraint.FindString(rest))
		return x.pos > x.lineEnd-len(rest)
	case first && x.isCommentLine(rest), !first && x.isRemark(rest):
		x.pos = x.lineEnd
	default:
		return false
	}
	if n := len(x.lexemes); n > 0 {
		c.after = x.lexemes[n-1].end
	}
	if n := len(x.comments); c.block || n == 0 || x.comments[n-1].after != c.after {
		c.end = x.pos
		x.comments = append(x.comments, c)
		x.Grow(c.at, n+1, "comments")
	}
	return true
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
	if n := len(x.lexemes); len(line) == 1 && n > 0 && x.lexemes[n-1].opensAlternative() {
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
// "#", "//" and "--" may be letters, so they start a comment only after a string or a semicolon, or before prose.
func (x *lexer) isRemark(rest string) bool {
	last := &x.lexemes[len(x.lexemes)-1]
	if rest[0] == '(' {
		return x.pos > last.end+1 && !last.opensAlternative() && numbering.MatchString(rest)
	}
	opener := "//"
	switch rest[0] {
	case '#':
		opener = "#"
	case '-':
		opener = "-- "
	}
	remark, opens := strings.CutPrefix(rest[:min(len(rest), 200)], opener)
	if !opens || codePoint.MatchString(rest) {
		return false
	}
	if said := strings.TrimSpace(remark); last.opensAlternative() && (isEmptyWord(said) || said == "nothing") {
		return true
	}
	const near = 8 // lexemes
	before := x.lexemes[max(x.lineStart, len(x.lexemes)-near):]
	if last.is(";") || !last.is("|") && slices.ContainsFunc(before, func(l lexeme) bool { return l.kind == quoted || l.kind == class }) && (opener != "#" || prose.MatchString(remark)) {
		return true
	}
	remark, _, _ = strings.Cut(remark, "|")
	words := prose.FindAllString(remark, 2)
	switch {
	case len(words) == 1:
		x.note(x.pos, readAsComment, strings.TrimSpace(opener))
	case len(words) == 0 && !last.opensAlternative() && strings.HasPrefix(remark, " ") && strings.TrimSpace(remark) != "":
		x.note(x.pos, "%q is read as a letter; a comment that is no prose needs a line of its own", opener)
	}
	return len(words) > 0
}

// inComment reports whether a place lies within a comment that has a closer.
func (r *reader) inComment(at int) bool {
	i, _ := slices.BinarySearchFunc(r.comments, at, func(c comment, at int) int { return c.at - at })
	return i > 0 && r.comments[i-1].block && at < r.comments[i-1].end
}

// commentAfter returns the comment that follows a lexeme of d and belongs to d, or nil.
func (r *reader) commentAfter(d *definition, l *lexeme) *comment {
	i, found := slices.BinarySearchFunc(r.comments, l.end, func(c comment, end int) int { return c.after - end })
	if !found || r.comments[i].first && r.indent(r.comments[i].at) <= r.indent(d.head.at) {
		return nil
	}
	return &r.comments[i]
}

// checkComments looks for comments that were meant as part of a rule: as its symbols, or as prose in place of them.
func (r *reader) checkComments() {
	if len(r.comments) == 0 {
		return
	}
	symbols, rulesOf := maps.Clone(r.heads), map[string]int{}
	r.each(func(body []lexeme, i int) { symbols[body[i].text] = true })
	for _, d := range r.definitions {
		rulesOf[d.head.text]++
	}
	for k := range r.definitions {
		d := &r.definitions[k]
		for i, n := -1, len(d.body); i < n; i++ {
			l := &d.arrow
			if i >= 0 {
				l = &d.body[i]
			}
			c := r.commentAfter(d, l)
			if c == nil {
				continue
			}
			r.Check(c.at, r.Meter.Tick())
			said := r.Text[c.at:c.end]
			isEmpty := (i < 0 || l.operator == '|') && (i+1 == n || strings.ContainsRune("|)]}", rune(d.body[i+1].operator)))
			switch {
			case isEmpty && saysEmpty.MatchString(said) && !saysSome.MatchString(said) && !strings.Contains(said, "|"):
			case isEmpty && n == 0 && c.block && rulesOf[d.head.text] == 1:
				d.body = []lexeme{{kind: special, at: c.at, end: c.end}}
			case isEmpty:
				r.note(c.at, "this is read as a comment, which leaves the alternative empty; write ε for that, and put marks that are letters in quotes")
			case c.first || r.style.quotesMarks || !looksLikeSymbols(said, symbols):
			case c.block:
				r.note(c.at, "this is read as a comment, up to %q; in quotes, its marks are letters", said[len(said)-2:])
			default:
				r.note(c.at, readAsComment, said[:len(said)-len(strings.TrimLeft(said, said[:1]))])
			}
		}
	}
}

// looksLikeSymbols reports whether a comment has a bar, or has words and the grammar has them all.
func looksLikeSymbols(comment string, symbols map[string]bool) bool {
	found := false
	for word := range strings.FieldsFuncSeq(comment, func(c rune) bool { return !text.ContinuesName(c) || c == '\'' }) {
		if found = symbols[word] || len(word) == 1 && unicode.IsLetter(rune(word[0])) || symbols["<"+word+">"] || !prose.MatchString(word) && strings.ContainsFunc(word, func(c rune) bool { return symbols[string(c)] }); !found {
			break
		}
	}
	return found || strings.Contains(comment, "|")
}
