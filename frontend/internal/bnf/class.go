package bnf

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

const (
	quotedChar  = `('(?:[^'\\]|\\.)'|"(?:[^"\\]|\\.)")`
	quotedRange = quotedChar + `(?: *- *` + quotedChar + `)?`
)

var (
	codePoint = lazy.MustCompile(`^#x([[:xdigit:]]{1,8})`)
	shorthand = lazy.MustCompile(`(?:^|[^\\])\\[dswpDSWP]`)
	// plainClass matches what can only be a class: it is negated, has a code, or is ranges and punctuation.
	plainClass = lazy.MustCompile(`^\^\S|#x[[:xdigit:]]|^[^[:alnum:]\s'"<]*(?:(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d)[^[:alnum:]\s'"<]*)+$`)
	// quotedClass matches a class with its characters in quotes, as ocamllex and JavaCC have it. A range or "^" tells it from an option.
	quotedClass  = lazy.MustCompile(`^\[ *(?:\^ *` + quotedChar + `|(?:` + quotedChar + `[ ,|]*)*` + quotedChar + ` *- *` + quotedChar + `)(?:[ ,|]*` + quotedRange + `)* *\]`)
	quotedMember = lazy.MustCompile(quotedRange)
	// nameInBrackets and tokenInBrackets match classes that may be a name, and those that likely are one.
	nameInBrackets  = lazy.MustCompile(`^\[[\pL_]+\]$`)
	tokenInBrackets = lazy.MustCompile(`^\[[A-Z_]*(?:[G-Z][AEIOU]|[AEIOU][G-Z])[A-Z_]+\]$`)
	// separatedClass matches a class with marks that look like its syntax: [0..9], [a-z,A-Z].
	separatedClass = lazy.MustCompile(`^\[\^?(?:\w\.\.\.?\w|\w-\w[,|]\w-\w)`)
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
	inside := inBrackets(rest)
	if inside == "" || x.punctuation == ebnf {
		return l, false
	}
	if spelled := rest[:len(inside)+2]; strings.ContainsAny(inside, "-^") && quotedClass.MatchString(spelled) {
		if l, ok := classInQuotes(spelled); ok {
			return l, true
		}
	}
	if x.punctuation != w3c && !plainClass.MatchString(inside) && (!x.allClasses || x.holdsSymbols(inside)) {
		return l, false
	}
	if shorthand.MatchString(inside) {
		x.note(x.pos, `a class has no \d, \s, \w or \p: the backslash and the letter are read as two characters`)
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
	l = lexeme{kind: class, text: rest[:len(inside)+2], end: len(inside) + 2, chars: charset.Union(ranges)}
	if negated {
		l.chars = l.chars.Complement()
	}
	return l, true
}

// classInQuotes reads what quotedClass matches, unless a range runs backwards.
func classInQuotes(spelled string) (l lexeme, ok bool) {
	value := func(quoted string) rune {
		c, _ := utf8.DecodeRuneInString(rules.Unescape(quoted[1 : len(quoted)-1]))
		return c
	}
	var ranges []ir.Range
	for _, member := range quotedMember.FindAllString(spelled, -1) {
		m := quotedMember.FindStringSubmatch(member)
		r := ir.Range{Lo: value(m[1]), Hi: value(cmp.Or(m[2], m[1]))}
		if r.Hi < r.Lo {
			return l, false
		}
		ranges = append(ranges, r)
	}
	l = lexeme{kind: class, text: spelled, end: len(spelled), chars: charset.Union(ranges)}
	if strings.TrimLeft(spelled, "[ ")[0] == '^' {
		l.chars = l.chars.Complement()
	}
	return l, true
}

// checkClass warns of square brackets that may have been meant as an option or as letters.
func (r *reader) checkClass(l *lexeme) {
	switch s := &r.style; {
	case separatedClass.MatchString(l.text):
		r.note(l.at, "the dots, commas or bars in %s are read as members of the class; a range has a dash, and members need nothing between them", source.Show(l.text))
	case l.text == "" || r.punctuation != "":
	case r.definitions[0].arrow.rank != bnfArrow && len(s.strings) == 0:
		r.note(l.at, "%s is read as a class of characters; --notation textbook makes its brackets letters", source.Show(l.text))
	case !s.plainClasses && (nameInBrackets.MatchString(l.text) || quotedClass.MatchString(l.text)), s.plainClasses && tokenInBrackets.MatchString(l.text):
		r.note(l.at, "%s is read as a class of characters; --notation ebnf makes it an option", source.Show(l.text))
	}
}

// inBrackets returns what lies between the square brackets that s starts with, or "".
func inBrackets(s string) string {
	const longest, mostOpeners = 4000, 3 // in a class, which keeps a line of unclosed brackets cheap
	escaped, openers := false, 0
	for i := 1; i < min(len(s), longest) && s[i] != '\n' && openers <= mostOpeners; i++ {
		if s[i] == '[' {
			openers++
		}
		if s[i] == ']' && (!escaped || !isEscaped(']', s[i+1:])) {
			return s[1:i]
		}
		escaped = s[i] == '\\' && !escaped
	}
	return ""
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
	classes, quotes, braces, doubtful := false, false, false, false
	r.each(func(body []lexeme, i int) {
		l := &body[i]
		classes, quotes, braces = classes || l.kind == class, quotes || l.kind == quoted, braces || l.is("{")
		if l.is("[") && !doubtful && i+1 < len(body) && body[i+1].at == l.end {
			if inside := inBrackets(r.Text[l.at:]); inside != "" && !r.holdsSymbols(inside) {
				doubtful = true
			}
		}
	})
	first := r.definitions[0]
	return classes || doubtful && (quotes || r.isEBNFFile) && !braces && first.arrow.rank == bnfArrow && first.head.kind == word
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
			out, i = append(out[:from], r.dotted(out[:from+1], body[to:], barBefore)), to
		} else if barBefore && l.text == "..." {
			r.Fail(l.at, "cannot tell what the dots leave out; list the alternatives, or put the dots in quotes if they are a letter")
		} else {
			r.note(l.at, "these dots are read as a letter, since they do not stand between two characters")
			out = append(out, l)
		}
	}
	return out
}

// dotted returns the class for dots between the last lexeme of before and the first of after. In a list,
// the neighbors may show a step, as in 0 | 2 | ... | 8. That is sure only for digits, since a | e | ... | u may be the vowels.
func (r *reader) dotted(before, after []lexeme, isList bool) lexeme {
	n := len(before) - 1
	l := between(&before[n], &after[0])
	lo, _ := character(&before[n])
	hi, _ := character(&after[0])
	// neighbor returns the character of the same sort that is the whole alternative list[i], if a bar at list[bar] leads to it.
	neighbor := func(list []lexeme, i, bar int) (rune, bool) {
		if i < 0 || i >= len(list) || !list[bar].is("|") {
			return 0, false
		}
		c, ok := character(&list[i])
		beyond := 2*i - bar
		return c, ok && (beyond < 0 || beyond == len(list) || list[beyond].is("|()[]{}")) && !r.heads[list[i].text] &&
			unicode.IsDigit(c) == unicode.IsDigit(lo) && unicode.IsUpper(c) == unicode.IsUpper(lo) && unicode.IsLower(c) == unicode.IsLower(lo)
	}
	step, isSure := rune(1), false
	if c, ok := neighbor(before, n-2, n-1); ok && c < lo {
		earlier, hasEarlier := neighbor(before, n-4, n-3)
		step = lo - c
		isSure = unicode.IsDigit(lo) && hi > lo+step && (!hasEarlier || earlier == c-step)
	} else if c, ok := neighbor(after, 2, 1); ok {
		step = c - hi
	}
	switch {
	case !isList || step <= 1 || (hi-lo)%step != 0:
	case isSure:
		var members []ir.Range
		for c := lo; c <= hi; c += step {
			members = append(members, ir.Range{Lo: c, Hi: c})
		}
		l.chars = charset.Union(members)
	default:
		r.note(l.at, "these dots are read as every character from %q to %q, and not as steps of %d; for those, list the alternatives", string(lo), string(hi), step)
	}
	return l
}

// joinDashes puts a class in place of each "0"-"9", which would be idle as a difference, and of each alternative that is just 0-9.
func (r *reader) joinDashes(body []lexeme) []lexeme {
	out := body[:0]
	for i := 0; i < len(body); i++ {
		l := body[i]
		if i+2 < len(body) && body[i+1].is("-") && body[i+2].at == l.end+1 && r.isRange(&l, &body[i+2]) && r.punctuation != textbook {
			isWhole := (len(out) == 0 || out[len(out)-1].is("|")) && (i+3 == len(body) || body[i+3].is("|"))
			if l.kind == word && isWhole || l.kind == quoted && (len(out) == 0 || !out[len(out)-1].is("-")) {
				l, i = between(&l, &body[i+2]), i+2
				r.note(l.at, "%s is read as a range of characters; with blanks around it, the dash is a letter or a difference", r.Text[l.at:l.end])
			}
		}
		out = append(out, l)
	}
	return out
}

// between returns the class of the characters from one lexeme's to another's.
func between(from, to *lexeme) lexeme {
	lo, _ := character(from)
	hi, _ := character(to)
	return lexeme{kind: class, at: from.at, end: to.end, chars: charset.Span(lo, hi)}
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
