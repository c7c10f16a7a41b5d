package antlr

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// usage is the rules and letters that some word of the model is derived with, by name.
type usage struct{ rules, letters map[string]bool }

func (r *reader) usage() usage {
	used := usage{map[string]bool{}, map[string]bool{}}
	g := r.CFG()
	for id, useful := range g.Useful(nil) {
		if !useful {
			continue
		}
		used.rules[r.Nonterminals.List[g.Productions[id].Head]] = true
		for _, s := range g.Productions[id].Body {
			if s.IsLetter() {
				used.letters[r.Labels.Names.List[s.Letter()]] = true
			}
		}
	}
	return used
}

// remark tells the builder, which has the model, how the parser and its lexer differ from that.
func (r *reader) remark() {
	for spelling := range r.aliases {
		rules.AddAlias(r.Builder, spelling, r.letterOf(spelling))
	}
	for spelling := range r.literals {
		rules.AddAlias(r.Builder, spelling, r.letterOf(spelling))
	}
	used := r.usage()
	r.warnOfWithheld(used)
	r.remarkOnPredicates(used)
	var t rules.Transcript
	for _, u := range r.units {
		r.transcribeLexer(&t, u)
	}
	for _, name := range r.missing { // it may have any lexer rules
		t.Mark("missing " + name)
	}
	if len(t) > 0 {
		t.AddTo(r.Builder, ir.Lexer)
	}
}

// letterOf returns the letter that a literal in a parser rule stands for.
func (r *reader) letterOf(spelling string) string {
	if e := r.literals[spelling]; e != nil {
		return e.Name
	}
	return r.aliases[spelling]
}

// remarkOnPredicates notes the predicates, if the start uses one. What they decide
// may depend on all the parser's code and on when that runs, and so on all its rules.
func (r *reader) remarkOnPredicates(used usage) {
	u := r.units[0]
	var inUse []parserRule
	for i, rule := range u.grammar.Rules {
		if used.rules[rule.Name] {
			inUse = append(inUse, u.parserRules[i])
		}
	}
	first := slices.IndexFunc(inUse, func(rule parserRule) bool { return rule.predicate != source.Nowhere })
	if first < 0 {
		return
	}
	r.warn(inUse[first].Source, inUse[first].predicate, "predicates are ignored, %s", rules.MayAcceptFewer)
	var t rules.Transcript
	t.Mark(r.Nonterminals.List[r.Model.Start])
	for _, rule := range inUse {
		rule.transcribe(&t, false)
	}
	t.Mark(u.root().options["superClass"])
	for _, code := range u.members("parser") {
		t.Code(code)
	}
	t.AddTo(r.Builder, ir.Predicates)
}

// members returns the code outside the rules that goes into the lexer or the parser, apart from its header.
func (u *unit) members(scope string) (code []string) {
	for _, f := range u.files {
		for _, m := range f.members {
			if (m.scope == scope || m.scope == "") && m.name != "header" {
				code = append(code, m.code)
			}
		}
	}
	return code
}

// lexerCode returns the actions, predicates and members of the lexer.
func (u *unit) lexerCode() []string {
	code := u.members("lexer")
	for _, rule := range u.lexerRules {
		code = append(code, rule.code...)
	}
	return code
}

// transcribeLexer spells the unit's lexer, if it has one: first the rules that ANTLR adds for
// literals, then the others by mode, and last the fragments, whose order makes no difference.
func (r *reader) transcribeLexer(t *rules.Transcript, u *unit) {
	if len(u.implicit)+len(u.lexerRules) == 0 {
		return
	}
	root := u.root()
	ignoresCase := root.options["caseInsensitive"] == "true"
	if ignoresCase {
		t.Mark("caseInsensitive")
	}
	for _, spelling := range sortLiterals(u.implicit, ignoresCase) {
		t.Letter(r.letterOf(spelling))
		t.Mark(":")
		t.Mark(spelling)
		t.Mark(";")
	}
	modes, byMode := []string{defaultMode}, map[string][]*lexerRule{defaultMode: nil}
	fragments, hasCode := map[string]*lexerRule{}, false
	for _, rule := range u.lexerRules {
		if hasCode = hasCode || rule.code != nil; rule.isFragment {
			fragments[rule.name] = rule
			continue
		}
		mode := cmp.Or(rule.mode, defaultMode)
		if _, known := byMode[mode]; !known {
			modes = append(modes, mode)
		}
		byMode[mode] = append(byMode[mode], rule)
	}
	for _, name := range slices.Sorted(maps.Keys(fragments)) {
		byMode[""] = append(byMode[""], fragments[name])
	}
	for _, mode := range append(modes, "") {
		for _, rule := range byMode[mode] {
			t.Letter(rule.name)
			rule.transcribe(t, true)
		}
		t.Mark("end of mode " + mode)
	}
	if class := root.options["superClass"]; root.kind == "lexer" && class != "" {
		t.Mark("superClass " + class)
	}
	// A combined grammar's members with no scope are the parser's too, so they count only if the lexer can call them.
	if hasCode || root.kind == "lexer" || slices.ContainsFunc(root.members, func(m member) bool { return m.scope == "lexer" }) {
		for _, code := range u.members("lexer") {
			t.Code(code)
		}
	}
}

const defaultMode = "DEFAULT_MODE"

// sortLiterals puts literals in an order that is independent of the parser rules,
// except where two match the same text. Of those, the lexer takes the first.
func sortLiterals(spellings []string, ignoresCase bool) []string {
	matched := make(map[string]string, len(spellings))
	for _, spelling := range spellings {
		if matched[spelling] = rules.Unescape(spelling); ignoresCase {
			matched[spelling] = strings.ToLower(strings.ToUpper(matched[spelling]))
		}
	}
	return slices.SortedStableFunc(slices.Values(spellings), func(a, b string) int { return strings.Compare(matched[a], matched[b]) })
}

// transcribe spells a rule that has been read.
func (s span) transcribe(t *rules.Transcript, isLexerRule bool) {
	f := s.file
	f.lonely = [2]int{}
	for f.MoveTo(s.at); f.Pos < s.end; {
		*t = source.Reserve(f.Source, f.Pos, *t, 2) // with the name of the next rule
		switch word := f.Word(nameMarks); {
		case isTokenName(word):
			t.Letter(word)
		case word != "":
			t.Mark(word)
		case f.Sees("{"):
			t.Code(f.readCode('{'))
		case f.Sees("[") && isLexerRule:
			t.Mark(f.readCharSet())
		case f.Sees("["):
			t.Code(f.readCode('['))
		case f.Sees("'"):
			if spelling := f.Quoted(); isLexerRule || f.reader.letterOf(spelling) == "" {
				t.Mark(spelling)
			} else {
				t.Letter(f.reader.letterOf(spelling))
			}
		case f.Skip("#"):
			f.Word(nameMarks)
		default:
			t.Mark(f.Text[f.Pos : f.Pos+1])
			f.MoveTo(f.Pos + 1)
		}
	}
}
