// Package abnf reads the Augmented BNF of RFC 5234 and RFC 7405 as a grammar whose letters are characters.
package abnf

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// coreRules are those of RFC 5234, appendix B.1, by name. A file need not define them.
var coreRules = map[string]string{
	"ALPHA":  `%x41-5A / %x61-7A`,
	"BIT":    `%x30-31`,
	"CHAR":   `%x01-7F`,
	"CR":     `%x0D`,
	"CRLF":   `%x0D.0A`,
	"CTL":    `%x00-1F / %x7F`,
	"DIGIT":  `%x30-39`,
	"DQUOTE": `%x22`,
	"HEXDIG": `%x30-39 / %x41-46 / %x61-66`,
	"HTAB":   `%x09`,
	"LF":     `%x0A`,
	"LWSP":   `*([%x0D.0A] (%x20 / %x09))`,
	"OCTET":  `%x00-FF`,
	"SP":     `%x20`,
	"VCHAR":  `%x21-7E`,
	"WSP":    `%x20 / %x09`,
}

// compounds are the core rules that RFC 5234 makes of others, which coreRules has written out.
var compounds = map[string]struct {
	body  string
	parts []string // direct or not
}{
	"CRLF":   {`CR LF`, []string{"CR", "LF"}},
	"HEXDIG": {`DIGIT / %x41-46 / %x61-66`, []string{"DIGIT"}},
	"LWSP":   {`*(WSP / CRLF WSP)`, []string{"WSP", "SP", "HTAB", "CRLF", "CR", "LF"}},
	"WSP":    {`SP / HTAB`, []string{"SP", "HTAB"}},
}

var (
	ruleStart = lazy.MustCompile(`^([A-Za-z][\w-]*|<[A-Za-z][\w-]*>)\s*(?:;.*\n\s*)*(=/|=)`)
	repeat    = lazy.MustCompile(`^(\d*)(\*?)(\d*)`)
	number    = lazy.MustCompile(`^%[bdxBDX][[:alnum:]]+(?:-[[:alnum:]]+|(?:\.[[:alnum:]]+)*)`)
)

const inName = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"

type reader struct {
	*source.Source
	pos       int
	grammar   *rules.Grammar
	spellings map[string]string      // of each rule's name where it is defined, by the name in capitals
	defined   map[string]int         // the place of each rule's "=", likewise
	checked   map[string]bool        // by checkParts
	cores     map[string]*rules.Expr // those in use
}

// Read reads a list of ABNF rules.
func Read(b *build.Builder) {
	if len(b.Text) > b.Limits.Size {
		(&reader{Source: b.Aside(b.File, b.Text)}).countSymbols()
	}
	r := &reader{Source: b.Source, grammar: &rules.Grammar{}, spellings: map[string]string{}, defined: map[string]int{}, checked: map[string]bool{}, cores: map[string]*rules.Expr{}}
	for r.skipBlanks(); r.pos < len(r.Text); {
		m := ruleStart.FindStringSubmatch(r.Text[r.pos:])
		if m == nil {
			r.Fail(r.pos, `expected a rule, which starts with a name and "="`)
		}
		rule := r.define(strings.Trim(m[1], "<>"))
		key := strings.ToUpper(rule.Name)
		if first, again := r.defined[key]; m[2] == "=" && again {
			r.Fail(r.pos, `%s is defined on line %d too; "=/" adds alternatives to a rule`, source.Show(rule.Name), r.Diagnose(first, "").Line)
		} else if m[2] == "=" {
			r.defined[key] = r.pos
		}
		r.pos += len(m[0])
		r.readBody(rule)
	}
	for _, rule := range r.grammar.Rules {
		if key := strings.ToUpper(rule.Name); r.extends(key) {
			core := rules.Alternative{At: rule.At, Text: coreRules[key], Body: r.core(key, rule.At)}
			rule.Alternatives = slices.Insert(rule.Alternatives, 0, core)
		} else if _, ok := r.defined[key]; !ok {
			r.Warn(rule.At, `%s has no rule with "=", so it has only the alternatives that "=/" adds`, source.Show(rule.Name))
		}
	}
	r.grammar.Atoms(func(_ *rules.Rule, e *rules.Expr) { r.resolve(e) })
	if name, ok := r.spellings[strings.ToUpper(b.Options.Start)]; ok {
		b.Options.Start = name
	}
	r.grammar.Build(b)
}

// countSymbols refuses a text that has too many, before any takes memory.
func (r *reader) countSymbols() {
	symbols := 0
	for r.skipBlanks(); r.pos < len(r.Text); r.skipBlanks() {
		t := rules.Token{At: r.pos}
		switch r.Text[r.pos] {
		case '=':
			r.pos++
		case '"':
			symbols += utf8.RuneCountInString(r.readUpTo('"'))
		default:
			if r.readToken(&t); t.Expr != nil {
				symbols += max(1, len(t.Expr.Parts))
			}
			symbols += rules.RepeatSize(t.Min, t.Max)
		}
		r.Grow(t.At, symbols, "symbols in rules")
	}
}

// define returns the rule of this name, in any case.
func (r *reader) define(name string) *rules.Rule {
	key := strings.ToUpper(name)
	if _, ok := r.spellings[key]; !ok {
		r.spellings[key] = name
	}
	return r.grammar.Define(r.Source, r.pos, r.spellings[key])
}

// extends reports whether the file adds to the core rule of this name with "=/", and does not replace it.
func (r *reader) extends(key string) bool {
	_, replaced := r.defined[key]
	return coreRules[key] != "" && r.spellings[key] != "" && !replaced
}

// resolve gives a name the spelling of its rule, or puts the body of a core rule in its place.
func (r *reader) resolve(e *rules.Expr) {
	if e.Kind != rules.Name {
		return
	}
	key := strings.ToUpper(e.Name)
	if name, ok := r.spellings[key]; ok {
		e.Name = name
	} else if coreRules[key] != "" {
		if r.cores[key] == nil {
			r.cores[key] = r.core(key, e.At)
		}
		*e = *r.cores[key]
	}
}

// core returns the expression of a core rule, as if it stood at this place.
func (r *reader) core(key string, at int) *rules.Expr {
	body, extended := coreRules[key], slices.ContainsFunc(compounds[key].parts, r.extends)
	if extended {
		body = compounds[key].body
	} else {
		r.checkParts(key)
	}
	rule := &rules.Rule{In: r.Aside("the core rules", body)}
	(&reader{Source: rule.In}).readBody(rule)
	rule.Atoms(func(e *rules.Expr) {
		e.At = at
		r.resolve(e)
	})
	if extended {
		choice := &rules.Expr{Kind: rules.Choice, At: at}
		for _, a := range rule.Alternatives {
			choice.Parts = append(choice.Parts, a.Body)
		}
		return choice
	}
	if len(rule.Alternatives) == 1 {
		return rule.Alternatives[0].Body
	}
	var ranges []ir.Range // the other core rules are all choices between characters
	rule.Atoms(func(e *rules.Expr) { ranges = append(ranges, e.Chars...) })
	return &rules.Expr{Kind: rules.Class, At: at, Chars: charset.Union(ranges)}
}

// checkParts warns if the file replaces a core rule of which this one is made, and does not just repeat it.
func (r *reader) checkParts(key string) {
	for _, part := range compounds[key].parts {
		at, replaced := r.defined[part]
		if !replaced || r.checked[part] {
			continue
		}
		r.checked[part] = true
		own := r.grammar.Find(r.spellings[part]).Alternatives
		if len(own) > 1 || !strings.EqualFold(own[0].Text, coreRules[part]) && !strings.EqualFold(own[0].Text, compounds[part].body) {
			r.Warn(at, "the core rule %s keeps the %s of RFC 5234; to have this one in it, define it too", key, part)
		}
	}
}

// skipBlanks moves past blanks and comments, and reports whether a line ended among them.
func (r *reader) skipBlanks() (newLine bool) {
	for ; r.pos < len(r.Text); r.pos++ {
		switch c := r.Text[r.pos]; {
		case c == ';':
			r.pos = r.LineEnd(r.pos) - 1
		case c > ' ':
			return newLine
		default:
			newLine = newLine || c == '\n'
		}
	}
	return newLine
}

// readBody reads up to the next line that starts a rule. Indentation does not matter, since copying often loses it.
func (r *reader) readBody(rule *rules.Rule) {
	at := max(r.pos-1, 0)
	var body []rules.Token
	for {
		newLine := r.skipBlanks()
		if r.pos == len(r.Text) || newLine && ruleStart.MatchString(r.Text[r.pos:]) {
			break
		}
		t := rules.Token{At: r.pos}
		r.readToken(&t)
		t.End = r.pos
		body = append(body, t)
		r.Grow(t.At, len(body), "symbols in a rule")
	}
	r.requireElements(at, body)
	rule.Add(at, body)
}

// requireElements refuses an empty alternative, which ABNF does not have and a stray slash would make.
func (r *reader) requireElements(at int, body []rules.Token) {
	wanted := true
	for _, t := range body {
		if wanted && (t.Mark == '|' || t.Mark == ')' || t.Mark == ']') {
			break
		}
		wanted, at = t.Mark == '|' || t.Mark == '(' || t.Mark == '[', t.At
	}
	if wanted {
		r.Fail(at, `expected an element after this; the empty word is ""`)
	}
}

func (r *reader) readToken(t *rules.Token) {
	rest := r.Text[r.pos:]
	switch c := rest[0]; {
	case c == '/' || c == '|': // older RFCs have the bar
		t.Mark, r.pos = '|', r.pos+1
	case strings.IndexByte("()[]", c) >= 0:
		t.Mark, r.pos = rules.Mark(c), r.pos+1
	case c == '*' || '0' <= c && c <= '9':
		r.readRepeat(t)
	case c == '"':
		t.Expr = r.readString(true)
	case c == '%' && len(rest) > 2 && rest[2] == '"' && strings.IndexByte("siSI", rest[1]) >= 0:
		r.pos += 2
		t.Expr = r.readString(rest[1]|0x20 == 'i')
	case c == '%':
		t.Expr = r.readNumber()
	case c == '<':
		prose := r.readUpTo('>')
		t.Expr = &rules.Expr{Kind: rules.Refused, At: t.At, Name: "the prose " + source.Show(prose) + " describes words to people; put a rule in its place"}
	case c == '#':
		r.Fail(t.At, `the lists with "#" of HTTP are not ABNF; write 1#x as x *(OWS "," OWS x)`)
	default:
		name := rest[:len(rest)-len(strings.TrimLeft(rest, inName))]
		if name == "" || c == '-' || c == '_' {
			r.Fail(t.At, "expected a name, a string in double quotes, a number such as %%x41, or a group")
		}
		t.Expr, r.pos = &rules.Expr{Kind: rules.Name, At: t.At, Name: name}, r.pos+len(name)
	}
}

// readRepeat reads "3", "*", "1*", "*5" or "1*5".
func (r *reader) readRepeat(t *rules.Token) {
	m := repeat.FindStringSubmatch(r.Text[r.pos:])
	t.Mark, t.Min, t.Max = rules.Times, rules.Bound(r.Source, t.At, m[1]), rules.Unbounded
	if m[2] == "" {
		t.Max = t.Min
	} else if m[3] != "" {
		t.Max = rules.Bound(r.Source, t.At, m[3])
	}
	r.pos += len(m[0])
	if after := r.Text[r.pos:]; t.At > 0 && r.Text[t.At-1] > ' ' && after != "" && after[0] <= ' ' && m[0] == "*" {
		r.Warn(t.At, `in ABNF a "*" repeats what follows it, and not what is before it`)
	}
}

// readUpTo returns what lies between the current character and closer, on one line, and moves past it.
func (r *reader) readUpTo(closer byte) string {
	rest := r.Text[r.pos+1:]
	n := strings.IndexAny(rest, string(closer)+"\n")
	if n < 0 || rest[n] == '\n' {
		r.Fail(r.pos, "this has no closing %c on its line", closer)
	}
	r.pos += n + 2
	return rest[:n]
}

func (r *reader) readString(anyCase bool) *rules.Expr {
	e := &rules.Expr{At: r.pos}
	spelled := r.readUpTo('"')
	r.Grow(e.At, utf8.RuneCountInString(spelled), "symbols in a rule")
	for _, c := range spelled {
		chars := charset.Span(c, c)
		if lower := c | 0x20; anyCase && 'a' <= lower && lower <= 'z' {
			chars = charset.Set{{Lo: lower - 0x20, Hi: lower - 0x20}, {Lo: lower, Hi: lower}}
		}
		e.Parts = append(e.Parts, &rules.Expr{Kind: rules.Class, At: e.At, Chars: chars})
		r.Grow(e.At, len(e.Parts), "symbols in a rule")
	}
	return e
}

// readNumber reads "%x41", "%x41-5A" or "%d13.10".
func (r *reader) readNumber() *rules.Expr {
	e, spelled := &rules.Expr{At: r.pos}, number.FindString(r.Text[r.pos:])
	if spelled == "" {
		r.Fail(e.At, `expected b, d or x and a number, or s or i and a string, after "%%"`)
	}
	r.pos += len(spelled)
	base := map[byte]int{'b': 2, 'd': 10, 'x': 16}[spelled[1]|0x20]
	value := func(digits string) rune {
		n, err := strconv.ParseUint(digits, base, 32)
		if err != nil || n > unicode.MaxRune {
			r.Fail(e.At, "%s is not the number of a character, in base %d and up to U+10FFFF", source.Show(digits), base)
		}
		return rune(n)
	}
	for part := range strings.SplitSeq(spelled[2:], ".") {
		lo, hi, isRange := strings.Cut(part, "-")
		if !isRange {
			hi = lo
		}
		if value(hi) < value(lo) {
			r.Fail(e.At, "this range runs backwards")
		}
		e.Parts = append(e.Parts, &rules.Expr{Kind: rules.Class, At: e.At, Chars: charset.Span(value(lo), value(hi))})
		r.Grow(e.At, len(e.Parts), "symbols in a rule")
	}
	return e
}
