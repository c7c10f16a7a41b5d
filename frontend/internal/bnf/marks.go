package bnf

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/source"
)

// style is what the whole file shows of its notation.
type style struct {
	strings map[string]bool // those in quotes
	bar     string          // "|" or, in a file that has none and one definition for each head, "/"
	classes bool            // it has one of the W3C's
	iso     bool            // it has "=", with quotes or terminators
	nltk    bool            // it has "->", and quotes words
	stated  bool            // it is known to be EBNF
	strict  bool            // it is, and has quotes, so it quotes all its punctuation

	quotesMarks  bool // it has punctuation in quotes
	plainClasses bool // it has square brackets that can only be a class

	short     bool            // each head is one character, or in angle brackets
	capitals  bool            // each head starts with a capital
	letters   map[string]bool // the characters that are plainly symbols on their own
	compounds map[string]*compound
	blanks    bool     // some symbols have a blank between them
	glued     bool     // some word is plainly several symbols
	wordy     bool     // some word is plainly one
	longest   int      // bytes in a head or a token
	names     []string // of the rules, for hints

	digits      bool            // some digit is a letter
	beforeDigit map[string]bool // the symbols that such a digit follows within a word
}

// digraphs are the marks of programming languages that are one letter where blanks surround them.
var digraphs = []string{"==", "!=", "<=", ">=", "<>", "&&", "||", "++", "--", "**", "<<", ">>", "+=", "-=", "*=", "/=", "//", "===", "!=="}

var counted = lazy.MustCompile(`^\{(\d+)(,(\d*))?\}`)

// findStyle gathers what the strings, classes and arrows show.
func (r *reader) findStyle() {
	s, first := &r.style, r.definitions[0]
	s.strings, s.bar = map[string]bool{}, "/"
	if len(r.heads) < len(r.definitions) {
		s.bar = "|"
	}
	r.each(func(body []lexeme, i int) {
		if l := &body[i]; l.is("|") {
			s.bar = "|"
		} else if l.kind == quoted {
			s.strings[l.text] = true
		} else if l.kind == class && l.text != "" {
			s.classes = true
			s.plainClasses = s.plainClasses || l.text[0] == '#' || plainClass.MatchString(l.text[1:len(l.text)-1]) && !quotedClass.MatchString(l.text)
		}
	})
	for text := range s.strings {
		c, _ := utf8.DecodeRuneInString(text)
		s.nltk = s.nltk || unicode.IsLetter(c) && first.arrow.text == "->"
		s.quotesMarks = s.quotesMarks || text != "" && (unicode.IsPunct(c) || unicode.IsSymbol(c))
	}
	s.iso = r.punctuation != textbook && first.arrow.rank == equals && (len(s.strings) > 0 || s.classes || first.ended)
	s.stated = r.punctuation == ebnf || r.punctuation == w3c || r.punctuation == "" && (r.isEBNFFile || s.iso || s.classes && first.arrow.rank == bnfArrow)
	s.strict = s.stated && len(s.strings) > 0
}

// chooseOperators sets the operator of each lexeme that is one.
func (r *reader) chooseOperators() {
	s := &r.style
	for i := range r.definitions {
		r.definitions[i].body = r.joinDigraphs(r.definitions[i].body)
	}
	r.chooseBars()
	if s.stated || r.punctuation == "" && r.guessEBNF(len(s.strings) > 0 || s.classes) {
		for i := range r.definitions {
			d := &r.definitions[i]
			r.markOperators(d.body, func(l *lexeme) { l.operator = rules.Mark(l.text[0]) })
			d.body = r.joinOperators(d.body)
			regroupBraces(d.body)
		}
	}
	for i := range r.definitions {
		r.doubtOperators(&r.definitions[i])
	}
}

// joinDigraphs makes one lexeme of "<=" and its like.
func (r *reader) joinDigraphs(body []lexeme) []lexeme {
	out := body[:0]
	for i := 0; i < len(body); {
		l, end := body[i], i+1
		for l.kind == mark && end < len(body) && end < i+4 && body[end].kind == mark && body[end].at == body[end-1].end {
			end++
		}
		spelled := r.Text[l.at:body[end-1].end]
		between := i > 0 && end < len(body)
		detached := r.Text[l.at-1] <= ' ' && (end == len(body) || body[end].at > body[end-1].end)
		if end == i+1 || r.symbols == compact || r.style.strict || !detached || !slices.Contains(digraphs, spelled) || spelled == "||" && !between {
			out, i = append(out, l), i+1
			continue
		}
		if spelled == "||" {
			r.note(l.at, `"||" is read as a letter; for an empty alternative, write ε between the bars`)
		}
		l.text, l.end = spelled, body[end-1].end
		out, i = append(out, l), end
	}
	return out
}

// chooseBars marks what separates alternatives.
func (r *reader) chooseBars() {
	bar := r.style.bar
	r.each(func(body []lexeme, i int) {
		if l := &body[i]; l.is(bar) && len(body) > 1 { // alone, as in "<bar> ::= |", it is a letter
			if l.operator = '|'; bar == "/" && len(r.style.strings) > 0 {
				r.note(l.at, `"/" is read as the bar between alternatives, and not as the ordered choice of a parsing expression grammar; in quotes it is a letter`)
			} else if bar == "/" {
				r.note(l.at, `"/" is read as the bar between alternatives, since there is no "|"; in quotes it is a letter`)
			}
		}
	})
}

// guessEBNF reports whether a file that does not say so is EBNF, and warns if it may be read either way.
func (r *reader) guessEBNF(quotes bool) bool {
	var first, doubtful *lexeme // of the marks that would be operators, and of those that are no signs
	balanced, telling := true, false
	for _, d := range r.definitions {
		balanced = r.markOperators(d.body, func(l *lexeme) {
			if first == nil || l.at < first.at {
				first = l
			}
			if (doubtful == nil || l.at < doubtful.at) && !r.isSign(&d, l) {
				doubtful = l
			}
		}) && balanced
		telling = telling || r.hasTellingOperator(d.body)
	}
	if first == nil || !balanced {
		return false
	}
	for s := range r.style.strings {
		if len(s) == 1 && strings.Contains("()[]{}*+?", s) { // a file that quotes some letters of this sort quotes all
			return true
		}
	}
	head := r.definitions[0].head
	if quotes || telling && (head.kind == angle || !isShort(head.text)) {
		r.note(first.at, "%s is read as an operator of EBNF; --notation textbook makes brackets, *, + and ? letters", source.Show(first.text))
		return true
	}
	if doubtful != nil {
		r.note(doubtful.at, "%s is read as a letter; --notation ebnf makes brackets, *, + and ? operators", source.Show(doubtful.text))
	}
	return false
}

// isSign reports whether l is the sign of a recursive alternative such as E+T or T*E, in which a repeat would be idle.
func (r *reader) isSign(d *definition, l *lexeme) bool {
	body := d.body
	i, _ := slices.BinarySearchFunc(body, l.at, func(l lexeme, at int) int { return l.at - at })
	if !l.is("+*") || i == 0 || i+1 == len(body) || body[i+1].at != l.end || body[i+1].kind == mark {
		return false
	}
	left, right := body[i-1].text, body[i+1].text
	isWhole := (i == 1 || body[i-2].operator == '|') && (i+2 == len(body) || body[i+2].operator == '|')
	return isWhole && (left == d.head.text || right == d.head.text && r.heads[left])
}

// hasTellingOperator reports whether a body has a bar in brackets, a list "x {, x}",
// or a name that ends with *, + or ?. Plain BNF seldom does.
func (r *reader) hasTellingOperator(body []lexeme) bool {
	depth, barInside, opener := 0, false, 0
	for i := range body {
		switch l := &body[i]; {
		case l.is("([{"):
			depth, barInside, opener = depth+1, false, i
		case l.is(")]}"):
			if depth--; barInside && !body[i-1].is("|") || l.is("}") && opener > 0 && body[opener-1].text == body[i-1].text && body[i-1].kind != mark {
				return true
			}
		case l.is("|"):
			barInside = depth > 0 && !body[i-1].is("([{")
		case l.is("*+?") && i > 0 && body[i-1].end == l.at && (body[i-1].kind != mark || body[i-1].is(")")):
			if i+1 == len(body) || body[i+1].at > l.end {
				return true
			}
		}
	}
	return false
}

// markOperators calls found for each lexeme that is an operator if the body is EBNF, and reports whether its brackets match.
//
// Unless the file quotes all its punctuation, a mark that would be idle or odd as an operator is a letter:
// parentheses with no bar inside and no operator after, and * or + with a blank before and an operand after.
// ISO's commas show that parentheses group. If the user chose the notation, only those around one symbol are in doubt.
func (r *reader) markOperators(body []lexeme, found func(*lexeme)) (balanced bool) {
	s := &r.style
	mayBeLetter := func(l *lexeme) bool { return !s.strict && !s.strings[l.text] }
	startsOperand := func(i int) bool { return i < len(body) && body[i].operator != '|' && !body[i].is(")]}*+?,-") }
	endsOperand := func(i int) bool { return i >= 0 && body[i].operator != '|' && !body[i].is("([{,-") }
	isPostfix := func(i int) bool {
		return i < len(body) && body[i].is("*+?") && endsOperand(i-1) &&
			(!mayBeLetter(&body[i]) || body[i-1].end == body[i].at || !startsOperand(i+1) || r.punctuation != "")
	}
	isComma := func(i int) bool { return s.iso && i >= 0 && i < len(body) && body[i].is(",") }
	isGroup := func(from, to int, hasComma bool) bool {
		if to == from+1 || isComma(from+1) || isComma(to-1) {
			return false
		}
		amongCommas := !endsOperand(from-1) && !startsOperand(to+1) && (isComma(from-1) || isComma(to+1) || hasComma)
		return s.iso && amongCommas || r.punctuation != "" && isRow(body[from+1:to])
	}
	type bracket struct {
		at               int
		hasBar, hasComma bool
	}
	var open []bracket
	balanced = true
	for i := 0; i < len(body); i++ {
		if n := len(open); n > 0 && isComma(i) {
			open[n-1].hasComma = true
		}
		switch l, n := &body[i], len(open); {
		case l.is("([{"):
			open = append(open, bracket{at: i})
		case l.operator == '|' && n > 0:
			open[n-1].hasBar = true
		case l.is(")]}"):
			if n == 0 || strings.Index("([{", body[open[n-1].at].text) != strings.Index(")]}", l.text) {
				balanced = false
				r.foundIfStrict(l, found)
				continue
			}
			opener := open[n-1]
			if open = open[:n-1]; !l.is(")") || opener.hasBar || isPostfix(i+1) || !mayBeLetter(l) || isGroup(opener.at, i, opener.hasComma) {
				found(&body[opener.at])
				found(l)
			}
		case l.is("?") && s.iso && !endsOperand(i-1):
			if n := slices.IndexFunc(body[i+1:], func(l lexeme) bool { return l.is("?") }); n >= 0 {
				l.kind, l.max, i = special, n+2, i+n+1
			}
		case isPostfix(i),
			l.is(",") && (s.iso || s.strict || s.strings[","]) && i > 0 && body[i-1].operator != '|' && !body[i-1].is("([{") &&
				(startsOperand(i+1) || i+1 < len(body) && body[i+1].is("?")),
			l.is("-") && (!mayBeLetter(l) || s.classes || s.iso && i > 0 && body[i-1].is("}") && !startsOperand(i+1)) && endsOperand(i-1):
			found(l)
		}
	}
	for _, b := range open {
		r.foundIfStrict(&body[b.at], found)
	}
	return balanced && len(open) == 0
}

// isRow reports whether lexemes start with two symbols that are no punctuation, though the first may be repeated.
func isRow(l []lexeme) bool {
	return len(l) > 1 && l[0].kind != mark && (l[1].kind != mark || l[1].is("*+?") && l[1].at == l[0].end || l[1].is("[{"))
}

// foundIfStrict leaves a bracket with no partner to the parser, which reports it, unless it may be a letter.
func (r *reader) foundIfStrict(l *lexeme, found func(*lexeme)) {
	if r.style.strict {
		found(l)
	}
}

// regroupBraces makes a plain group of the braces in "{x}+" and "{x}?", where books let the mark give the count.
func regroupBraces(body []lexeme) {
	var open []*lexeme
	for i := range body {
		switch l, n := &body[i], len(open); {
		case l.operator == '{':
			open = append(open, l)
		case l.operator == '}' && n > 0:
			if i+1 < len(body) && (body[i+1].operator == '+' || body[i+1].operator == '?') {
				open[n-1].operator, l.operator = '(', ')'
			}
			open = open[:n-1]
		}
	}
}

// checkCount looks at "n * operand", which is exactly n rounds in ISO's EBNF and at least n in ABNF.
func (r *reader) checkCount(count *lexeme, n int, operand *lexeme) {
	switch {
	case n <= 1 || operand.kind == word && '0' <= operand.text[0] && operand.text[0] <= '9':
		r.Fail(count.at, "this is a repeat of ABNF, which EBNF would read as an exact count; choose --from abnf")
	case !r.definitions[0].ended:
		r.note(count.at, "this is read as exactly %d rounds, as in ISO's EBNF; --from abnf makes it at least that many", n)
	}
}

// joinOperators makes one lexeme of ISO's "3 *" and "? … ?", and of "{2,3}" after an operand.
func (r *reader) joinOperators(body []lexeme) []lexeme {
	out := body[:0]
	for i := 0; i < len(body); i++ {
		l, last := body[i], i
		switch {
		case l.kind == special:
			last = i + l.max - 1
		case r.style.iso && l.kind == word && strings.Trim(l.text, "0123456789") == "" && i+2 < len(body) && body[i+1].is("*"):
			n := rules.Bound(r.Source, l.at, l.text)
			r.checkCount(&l, n, &body[i+2])
			l.operator, l.min, l.max, last = rules.Times, n, n, i+1
		case l.operator == '{' && len(out) > 0 && out[len(out)-1].end == l.at:
			if m := counted.FindStringSubmatch(r.Text[l.at:]); m != nil {
				l.operator, l.min, l.max = rules.Counted, rules.Bound(r.Source, l.at, m[1]), rules.Unbounded
				if m[2] == "" {
					l.max = l.min
				} else if m[3] != "" {
					l.max = rules.Bound(r.Source, l.at, m[3])
				}
				for last+1 < len(body) && body[last].end < l.at+len(m[0]) {
					last++
				}
			}
		}
		l.end = body[last].end
		out, i = append(out, l), last
	}
	return out
}
