package bnf

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/base/text"
)

var (
	constraint = lazy.MustCompile(`^(?i)\[(?: *(?:wfc|vc|ws|xgc|gn) *:[^\]\n]*|[01]?\.\d+)\]`) // the W3C's notes, and NLTK's probabilities
	numbering  = lazy.MustCompile(`^\(\d+\)[ \t]*(?:\n|$)`)
	prose      = lazy.MustCompile(`\b[A-Za-z]?[a-z]{3,}\b`)
)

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
// "#", "//" and "--" may be letters, so they start a comment only after a string or a semicolon, or before prose.
func (x *lexer) isRemark(rest string) bool {
	last := &x.lexemes[len(x.lexemes)-1]
	if rest[0] == '(' {
		return x.pos > last.end+1 && last.kind != arrow && !last.is("|") && numbering.MatchString(rest)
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
	const near = 8 // lexemes
	before := x.lexemes[max(x.lineStart, len(x.lexemes)-near):]
	if last.is(";") || !last.is("|") && slices.ContainsFunc(before, func(l lexeme) bool { return l.kind == quoted || l.kind == class }) && (opener != "#" || prose.MatchString(remark)) {
		return true
	}
	remark, _, _ = strings.Cut(remark, "|")
	words := prose.FindAllString(remark, 2)
	switch {
	case len(words) == 1:
		x.note(x.pos, "the rest of this line is read as a comment; in quotes, %q is a letter", strings.TrimSpace(opener))
	case len(words) == 0 && last.kind != arrow && !last.is("|") && strings.HasPrefix(remark, " ") && strings.TrimSpace(remark) != "":
		x.note(x.pos, "%q is read as a letter; a comment that is no prose needs a line of its own", opener)
	}
	return len(words) > 0
}
