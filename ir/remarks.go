package ir

// Remarks is what a model's file says beside its language. No verdict and no certificate depends on it.
type Remarks struct {
	// Ignored has what the file's own tool heeds and the model does not, at most one of each Feature.
	Ignored []Ignored
	// Aliases maps the other spellings of letters, with their quotes, to the letters' names: `"if"` to IF.
	Aliases map[string]string
	// Pattern says that the file has a regular expression, so that all states are the reader's.
	Pattern bool
	// AddedStates and AddedRules count those of a machine that stand for nothing in the file, or for a part of a transition.
	AddedStates, AddedRules int
	// Drawn is the file's automaton, if the reader has added states after its own, and rules with no line.
	Drawn *Automaton
}

// Feature is something by which a generated parser differs from its rules. Its value names it in messages.
type Feature string

// The features that readers ignore.
const (
	// Conflicts are the choices that a yacc parser settles, by precedence or by default.
	Conflicts Feature = "conflicts and precedence"
	// Predicates are code that may reject a derivation, or end the parse early.
	Predicates Feature = "predicates"
	// Lexer is the rules that make tokens of a text.
	Lexer Feature = "lexer rules"
	// Recovery is the alternatives with yacc's "error", by which a parser goes on after a syntax error.
	Recovery Feature = "error rules"
)

// Ignored is one feature of a file that may make its parser accept other words than the model's.
type Ignored struct {
	Feature Feature
	// Text spells all that the feature's effect depends on, token by token, with no layout and no comments.
	// Two files with the same Text lose the same words to it. The name of a letter is a token of its own,
	// and no other token is valid UTF-8. A Text is for comparing, not for printing.
	Text []string
}
