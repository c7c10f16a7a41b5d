package antlr

import (
	"cmp"
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
)

// vocabulary is the tokens of a grammar, from all its files.
type vocabulary struct {
	names   []string // in the order of their definitions
	tokens  map[string]*token
	aliases map[string]string // the token that a literal stands for, by its spelling
	shared  map[string]string // a second lexer rule that is just this literal
}

// token is a name that a list or a lexer rule defines, or a command gives.
type token struct {
	listed  bool // in "tokens { … }"
	defined bool // there or by a rule that is no fragment
	hasRule bool
	given   bool   // some rule hands it to the parser
	channel string // another on which some rule puts it
}

// reachesParser reports whether the lexer can hand on the token. One that is only listed is there for its code to give.
func (t *token) reachesParser() bool { return t.given || t.listed && !t.hasRule }

func (v *vocabulary) token(name string) *token {
	if v.tokens[name] == nil {
		v.tokens[name] = &token{}
	}
	return v.tokens[name]
}

func (v *vocabulary) define(name string) *token {
	t := v.token(name)
	if !t.defined && name != "EOF" {
		t.defined, v.names = true, append(v.names, name)
	}
	return t
}

// gatherTokens works out the alphabet and the aliases, now that all files are read.
func (r *reader) gatherTokens() {
	for _, u := range r.units {
		own := map[string]bool{}
		for _, rule := range u.lexerRules {
			for _, o := range rule.gives {
				t := r.token(o.token)
				t.given, t.channel = t.given || o.channel == "", cmp.Or(t.channel, o.channel)
			}
			if t := r.token(rule.name); !rule.isFragment {
				t.hasRule = true
			}
			if _, taken := r.aliases[rule.literal]; !taken && rule.literal != "" && rule.name != "EOF" {
				r.aliases[rule.literal], own[rule.literal] = rule.name, true
			} else if own[rule.literal] {
				r.shared[rule.literal] = rule.name
			}
		}
	}
	g := r.grammar()
	for _, name := range r.names {
		if t := r.tokens[name]; t.reachesParser() || t.listed && r.lexerCodeHas(name) {
			g.Tokens = append(g.Tokens, name)
		}
	}
	for _, u := range r.units[1:] {
		g.Tokens = append(g.Tokens, r.nameLiterals(u)...)
	}
}

// nameLiterals defines a token for each literal in the parser rules of a vocabulary that is no alias, and returns the names.
func (r *reader) nameLiterals(u *unit) (names []string) {
	for _, spelling := range r.implicitLiterals(u) {
		name := rules.Unescape(spelling[1 : len(spelling)-1])
		if r.tokens[name] != nil {
			name = spelling
		}
		r.define(name).given = true
		r.aliases[spelling], u.implicit, names = name, append(u.implicit, spelling), append(names, name)
	}
	return names
}

// implicitLiterals returns the spellings in the parser rules that no token has, in order.
func (r *reader) implicitLiterals(u *unit) (spellings []string) {
	seen := map[string]bool{}
	u.grammar.Atoms(func(_ *rules.Rule, e *rules.Expr) {
		if e.Kind == rules.Literal && r.aliases[e.Name] == "" && !seen[e.Name] {
			seen[e.Name], spellings = true, append(spellings, e.Name)
		}
	})
	return spellings
}

// lexerCodeHas reports whether the lexer's code has this name, and so may give the token.
func (r *reader) lexerCodeHas(name string) bool {
	if r.lexerWords == nil {
		r.lexerWords = map[string]bool{}
		for _, u := range r.units {
			for _, code := range u.lexerCode() {
				for word := range strings.FieldsFuncSeq(code, func(c rune) bool { return !rules.InWord(c) }) {
					r.lexerWords[word] = true
					r.Grow(source.Nowhere, len(r.lexerWords), "names in code")
				}
			}
		}
	}
	return r.lexerWords[name]
}

// hasLexer reports whether all that defines the grammar's tokens has been read. A grammar
// with nothing of a lexer leaves its tokens to one that is written in some other way.
func (r *reader) hasLexer() bool {
	return len(r.missing) == 0 && (r.units[0].root().kind == "" || len(r.units) > 1) &&
		slices.ContainsFunc(r.units, func(u *unit) bool { return len(u.lexerRules)+len(u.implicit) > 0 })
}

// warnOfUndefined warns once of each token in the parser rules that the lexer lacks. It runs before literals are resolved.
func (r *reader) warnOfUndefined() {
	hasLexer, isParser := r.hasLexer(), r.units[0].root().kind == "parser"
	seen := map[string]bool{}
	r.grammar().Atoms(func(rule *rules.Rule, e *rules.Expr) {
		if e.Kind != rules.Letter && e.Kind != rules.Literal || seen[e.Name] || r.Muted() {
			return
		}
		seen[e.Name] = true
		switch name := source.Show(e.Name); {
		case r.shared[e.Name] != "":
			r.warn(rule.In, e.At, "the lexer rules %s and %s are both %s, so ANTLR refuses this literal; it is read as the first",
				source.Show(r.aliases[e.Name]), source.Show(r.shared[e.Name]), name)
		case !hasLexer:
		case e.Kind == rules.Letter && r.tokens[e.Name] == nil:
			r.warn(rule.In, e.At, "no lexer rule defines the token %s%s", name, source.Suggest(e.Name, r.names))
		case e.Kind == rules.Literal && isParser && r.aliases[e.Name] == "":
			r.warn(rule.In, e.At, "no lexer rule is an alias of %s, so ANTLR refuses this literal; it is read as a token of its own", name)
		}
	})
}

// warnOfWithheld warns once of each token that words of the model have, and that the lexer never gives.
// A channel gets one warning for all its tokens, since some parsers are made to read it.
func (r *reader) warnOfWithheld(used usage) {
	seen, channels := map[string]bool{}, map[string]bool{}
	r.grammar().Atoms(func(rule *rules.Rule, e *rules.Expr) {
		if e.Kind != rules.Letter || !used.letters[e.Name] || seen[e.Name] {
			return
		}
		seen[e.Name] = true
		switch t := r.tokens[e.Name]; {
		case t == nil || t.reachesParser() || r.isImplicit(e.Name) || r.lexerCodeHas(e.Name):
		case t.channel == "":
			r.warn(rule.In, e.At, "%s is read as a letter, but no lexer rule hands it to the parser", source.Show(e.Name))
		case !channels[t.channel]:
			channels[t.channel] = true
			r.warn(rule.In, e.At, "%s is read as a letter, but the lexer puts it on the channel %s, which a parser reads only if it is told to",
				source.Show(e.Name), source.Show(t.channel))
		}
	})
}

// isImplicit reports whether a letter is that of a literal with no lexer rule. A hidden token may have the same name.
func (r *reader) isImplicit(letter string) bool {
	e := r.literals["'"+letter+"'"]
	return e != nil && e.Name == letter && r.aliases["'"+letter+"'"] == ""
}
