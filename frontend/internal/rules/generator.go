package rules

import (
	"strings"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// This file has what the readers of parser generators share besides their Cursor.

// MayAcceptFewer ends a warning about something that a generated parser heeds and its grammar does not.
const MayAcceptFewer = "so the parser may accept fewer words than the grammar has"

// NewLiteral returns the token that stands in quotes at this place. Its name is its spelling, until Grammar.Unescape.
func NewLiteral(in *source.Source, at int, spelling string) *Expr {
	if len(spelling) == len(`""`) {
		in.Fail(at, "a token cannot be empty; for the empty word, leave the alternative empty")
	}
	return &Expr{Kind: Literal, At: at, Name: spelling}
}

// Unescape replaces the escapes in the grammar's literals. Two spellings of one text, like '\u0041'
// and 'A', are different tokens. So there a spelling with escapes is itself the name of a letter.
func (g *Grammar) Unescape() {
	var literals []*Expr
	values, spellings := map[string]string{}, map[string]int{}
	g.Atoms(func(_ *Rule, e *Expr) {
		if e.Kind != Literal {
			return
		}
		if literals = append(literals, e); values[e.Name] == "" {
			values[e.Name] = Unescape(e.Name)
			spellings[values[e.Name]]++
		}
	})
	for _, e := range literals {
		if value := values[e.Name]; value == e.Name || spellings[value] == 1 {
			e.Name = value
		} else {
			e.Kind = Letter
		}
	}
}

// AddAlias lets a spelling in quotes name a letter of the built model, unless it is itself the name of one.
func AddAlias(b *build.Builder, spelling, letter string) {
	if !b.Labels.Knows(letter) || b.Labels.Knows(spelling) {
		return
	}
	if b.Model.Remarks.Aliases == nil {
		b.Model.Remarks.Aliases = map[string]string{}
	}
	b.Model.Remarks.Aliases[spelling] = letter
}

// Transcript is the Text of an ir.Ignored.
type Transcript []string

// Letter adds the name of a letter.
func (t *Transcript) Letter(name string) { *t = append(*t, name) }

// Mark adds anything else. Its first byte is not UTF-8, so that it differs from the name of every letter.
func (t *Transcript) Mark(s string) { *t = append(*t, "\xff"+s) }

// Code adds code in a language like C, without its comments, and with only the blanks that separate two tokens.
func (t *Transcript) Code(s string) {
	var out []byte
	apart := false // a blank or a comment lies between out and s
	for s != "" {
		n := commentLength(s)
		if n < 0 { // no comment after all
			out = append(out, s...)
			break
		}
		if n > 0 || s[0] <= ' ' {
			s, apart = s[max(n, 1):], true
			continue
		}
		if apart && len(out) > 0 && wouldJoin(out[len(out)-1], s[0]) {
			out = append(out, ' ')
		}
		if n = 1; strings.IndexByte(`"'`, s[0]) >= 0 {
			n, _ = quoteLength(s)
		}
		out, s, apart = append(out, s[:n]...), s[n:], false
	}
	t.Mark(string(out))
}

// wouldJoin reports whether two bytes of code need a blank to stay in different tokens.
func wouldJoin(a, b byte) bool {
	return a == b && strings.IndexByte("+-&|", a) >= 0 || InWord(rune(a)) && InWord(rune(b))
}

// AddTo notes that the model ignores this feature.
func (t *Transcript) AddTo(b *build.Builder, feature ir.Feature) {
	b.Model.Remarks.Ignored = append(b.Model.Remarks.Ignored, ir.Ignored{Feature: feature, Text: *t})
}
