package bnf

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/ir"
)

var (
	codePoint = lazy.MustCompile(`^#x([[:xdigit:]]{1,8})`)
	bracketed = lazy.MustCompile(`^\[(\^?(?:\\.|[^\]]){1,400})\]|^\[(\^?[^\]]{1,400})\]`)
	// plainClass matches what can only be a class: it is negated, has a code, or is ranges and punctuation.
	plainClass = lazy.MustCompile(`^\^\S|#x[[:xdigit:]]|^[^[:alnum:]\s'"<]*(?:(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d)[^[:alnum:]\s'"<]*)+$`)
	// firstSymbol matches the string, name in angle brackets or word with which an option would start.
	firstSymbol = lazy.MustCompile(`^[\s(\[{]*(?:("[^"]+"|'[^']+')|(<[^>]+>|[\pL\pN_-]+))`)
	member      = lazy.MustCompile(`^(?:#x[[:xdigit:]]{1,8}|\\x[[:xdigit:]]{2}|\\u[[:xdigit:]]{4}|\\u\{[[:xdigit:]]{1,6}\}|\\[nrt\\\]\[^-]|.)`)
)

// class reads the W3C's "#x20" or "[a-z]", if rest starts with one.
func (x *lexer) class(rest string) (l lexeme, ok bool) {
	if x.punctuation == textbook || rest[0] != '#' && rest[0] != '[' {
		return l, false
	}
	if code := codePoint.FindString(rest); code != "" {
		c, _ := x.member(code)
		return lexeme{kind: class, text: code, end: len(code), chars: charset.Span(c, c)}, true
	}
	m := bracketed.FindStringSubmatch(rest)
	if m == nil || x.punctuation == ebnf {
		return l, false
	}
	inside := m[1] + m[2]
	if x.punctuation != w3c && !plainClass.MatchString(inside) && (!x.allClasses || x.holdsSymbols(inside)) {
		return l, false
	}
	members, negated := strings.CutPrefix(inside, "^")
	negated = negated && members != ""
	if !negated {
		members = inside
	}
	var ranges []ir.Range
	for members != "" {
		var r ir.Range
		r.Lo, members = x.member(members)
		if r.Hi = r.Lo; len(members) > 1 && members[0] == '-' {
			if r.Hi, members = x.member(members[1:]); r.Hi < r.Lo {
				return l, false
			}
		}
		ranges = append(ranges, r)
	}
	l = lexeme{kind: class, text: m[0], end: len(m[0]), chars: charset.Union(ranges)}
	if negated {
		l.chars = l.chars.Complement()
	}
	return l, true
}

// member reads one character of a class.
func (x *lexer) member(s string) (c rune, rest string) {
	spelled := member.FindString(s)
	c, size := utf8.DecodeRuneInString(spelled)
	if digits, isCode := strings.CutPrefix(spelled, "#x"); isCode {
		code, _ := strconv.ParseInt(digits, 16, 64)
		if c = rune(code); code > unicode.MaxRune {
			x.Fail(x.pos, "expected a character from #x0 to #x10FFFF")
		}
	} else if size < len(spelled) {
		c, _ = utf8.DecodeRuneInString(rules.Unescape(spelled))
	}
	return c, s[len(spelled):]
}

// holdsSymbols reports whether the text between square brackets starts as an option would.
func (r *reader) holdsSymbols(inside string) bool {
	m := firstSymbol.FindStringSubmatch(inside)
	return m != nil && (m[1] != "" || r.heads[m[2]] || len(m[2]) > 2 && strings.Contains(inside, " "))
}

// looksLikeW3C reports whether square brackets are classes: some plainly are, or the
// rules have the W3C's arrow and quotes, and brackets that hold no symbols.
func (r *reader) looksLikeW3C() bool {
	classes, quotes, braces, doubtful := false, false, false, -1
	r.each(func(body []lexeme, i int) {
		l := &body[i]
		classes, quotes, braces = classes || l.kind == class, quotes || l.kind == quoted, braces || l.is("{")
		if l.is("[") && doubtful < 0 && i+1 < len(body) && body[i+1].at == l.end {
			if m := bracketed.FindStringSubmatch(r.Text[l.at:min(len(r.Text), l.at+400)]); m != nil && !r.holdsSymbols(m[1]+m[2]) {
				doubtful = l.at
			}
		}
	})
	first := r.definitions[0]
	return classes || doubtful >= 0 && (quotes || r.isEBNFFile) && !braces && first.arrow.rank == bnfArrow && first.head.kind == word
}

// character returns the one character of a word or string.
func character(l *lexeme) (rune, bool) {
	c, size := utf8.DecodeRuneInString(l.text)
	return c, size == len(l.text) && size > 0 && (l.kind == word || l.kind == quoted)
}

// joinRanges puts a class in place of each "a".."z" and each a | ... | z.
func (r *reader) joinRanges(body []lexeme) []lexeme {
	if !slices.ContainsFunc(body, func(l lexeme) bool { return l.kind == mark && strings.HasPrefix(l.text, "..") }) {
		return body
	}
	var out []lexeme
	for i := 0; i < len(body); i++ {
		l := body[i]
		if l.kind != mark || !strings.HasPrefix(l.text, "..") {
			out = append(out, l)
			continue
		}
		from, to := len(out)-1, i+1
		barBefore, barAfter := from >= 0 && out[from].is("|"), to < len(body) && body[to].is("|")
		if barBefore {
			from--
		}
		if barAfter {
			to++
		}
		if from >= 0 && to < len(body) && r.isRange(&out[from], &body[to]) {
			lo, _ := character(&out[from])
			hi, _ := character(&body[to])
			joined := lexeme{kind: class, at: out[from].at, end: body[to].end, chars: charset.Span(lo, hi)}
			out, i = append(out[:from], joined), to
		} else if barBefore && l.text == "..." {
			r.Fail(l.at, "cannot tell what the dots leave out; list the alternatives, or put the dots in quotes if they are a letter")
		} else {
			r.note(l.at, "these dots are read as a letter, since they do not stand between two characters")
			out = append(out, l)
		}
	}
	return out
}

// isRange reports whether dots between two lexemes stand for the characters between them.
func (r *reader) isRange(from, to *lexeme) bool {
	lo, isLo := character(from)
	hi, isHi := character(to)
	if !isLo || !isHi || lo >= hi || from.kind != to.kind {
		return false
	}
	return from.kind == quoted ||
		!r.heads[from.text] && !r.heads[to.text] && unicode.IsDigit(lo) == unicode.IsDigit(hi) && unicode.IsUpper(lo) == unicode.IsUpper(hi)
}
