package zpump

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/explain"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/syntax/notation"
	"github.com/zpump/zpump/ir"
)

// Reading says how a text spells a word.
//
// The zero value is Spaced, unless all letters are characters and the blank is one of them. Then it is
// Literal, except for a text that is written as zpump writes words and has two of blanks, quotes and powers,
// or is ε or one quoted letter and then a word of the language.
type Reading string

// The readings. Their values are the command's flags.
const (
	// Literal takes each character as a letter, blanks too.
	Literal Reading = "literal"
	// Spaced has blanks between letters, which may be left out between those of one character.
	// It reads quotes, ε and powers as zpump prints them: `(send ack)^2 "+" close`.
	Spaced Reading = "spaced"
	// unmarked is the default in place of Spaced. Where the caret is a letter, it takes "2^3" for three.
	unmarked Reading = "unmarked"
)

// MembershipOptions says how to read a word, and what to tell about it.
type MembershipOptions struct {
	Reading Reading
	// Derive asks for the run or the derivation tree of an accepted word.
	Derive bool
}

// Membership says whether a word is in a language.
type Membership struct {
	Accepted   bool       `json:"accepted"`
	Derivation Derivation `json:"run,omitempty"`
	// Notes name a letter that is not in the alphabet, a bound or a restriction that rules the word out,
	// warn that the other reading gives the other verdict, or say why there is no derivation.
	Notes []string `json:"notes,omitempty"`
}

// Derivation is a machine's run, or a grammar's derivation tree in preorder.
// For an intersection, it has the run of each automaton in turn.
type Derivation []DerivationStep

// DerivationStep is one rule of the model as it is used.
type DerivationStep struct {
	Line int    `json:"line"` // in the model's file
	Rule string `json:"rule"`
	// Depth is the number of nodes above this one in a tree, and Derives is its part of the word, shortened if long.
	Depth   int    `json:"depth,omitempty"`
	Derives string `json:"derives,omitempty"`
	// After has the counters that a transition has changed, and the stack if it has changed that, with the top last.
	After string `json:"after,omitempty"`
}

// Accepts reports whether a word is in the model's language. It has the default [Reading].
// A word with a letter that is not in the alphabet is not accepted.
func (m *Model) Accepts(ctx context.Context, word string) (bool, error) {
	t, err := m.newTrial(ctx, word, "")
	if err != nil {
		return false, err
	}
	return t.accepts(ctx)
}

// Membership is Accepts with options, and with more to tell.
func (m *Model) Membership(ctx context.Context, word string, options MembershipOptions) (*Membership, error) {
	t, err := m.newTrial(ctx, word, options.Reading)
	if err != nil {
		return nil, err
	}
	result := new(Membership)
	if result.Accepted, err = t.accepts(ctx); err != nil {
		return nil, err
	}
	if t.foreign != nil {
		result.Notes = append(result.Notes, t.foreign.Error())
	}
	if !result.Accepted {
		result.Notes = append(result.Notes, m.whyRejected(ctx, t)...)
	}
	if options.Reading == "" && m.mayMistake(ctx, t.text) && t.otherReadingDiffers(ctx, result.Accepted) {
		result.Notes = append(result.Notes, t.warning(result.Accepted))
	}
	if options.Derive && result.Accepted {
		result.Derivation, err = m.derive(ctx, t)
		if limit, ok := errors.AsType[*LimitError](err); ok {
			result.Notes, err = append(result.Notes, "the run is not shown: "+limit.Error()), nil
		}
	}
	return result, err
}

// trial is one reading of a text, to be tested against a language.
type trial struct {
	language *language.Language
	text     notation.Text
	reading  Reading
	word     notation.Word
	foreign  error // names a letter that is not in the alphabet; then there is no word
}

func (m *Model) newTrial(ctx context.Context, word string, reading Reading) (t trial, err error) {
	t.text = notation.New(m.source, word)
	guessed := reading == ""
	if guessed {
		reading = m.defaultReading(ctx, t.text)
	}
	if t, err = t.as(ctx, reading); err != nil {
		return t, err
	}
	if t.language, err = language.Open(ctx, m.source); err != nil {
		return t, err
	}
	// On a model of text, `"@"` may be three characters. It is one only if the model can have printed it.
	if !guessed || !t.text.IsLone(ctx) || !m.isOfText() {
		return t, nil
	}
	if _, foreign := t.text.Literal(); foreign == nil {
		if printed, err := t.accepts(ctx); !printed && err == nil {
			return t.as(ctx, Literal)
		}
	}
	return t, nil
}

// isOfText reports whether the model's words are pieces of text, so that any string may be tried on it.
func (m *Model) isOfText() bool {
	return m.format == frontend.Regex || slices.ContainsFunc(m.source.Alphabet, func(c ir.Class) bool { return c.Ranges != nil })
}

func (m *Model) defaultReading(ctx context.Context, typed notation.Text) Reading {
	if typed.IsLiteral(ctx) || m.isOfText() && typed.TwoWays() && typed.IsMalformed(ctx) {
		return Literal
	}
	return unmarked
}

// as returns the trial of the same text under a reading.
func (t trial) as(ctx context.Context, reading Reading) (_ trial, err error) {
	switch t.reading, t.foreign = reading, nil; reading {
	case Literal:
		t.word, err = t.text.Literal()
	case Spaced:
		t.word, err = t.text.Powers(ctx)
	case unmarked:
		t.word, err = t.text.Spaced(ctx)
	default:
		err = fmt.Errorf("unknown reading %q; the readings are %s and %s", reading, Literal, Spaced)
	}
	if errors.Is(err, frontend.ErrForeignLetter) {
		t.foreign, err = err, nil
	}
	return t, err
}

func (t trial) accepts(ctx context.Context) (bool, error) {
	if t.foreign != nil {
		return false, nil
	}
	return t.language.AcceptsPowers(ctx, t.word)
}

// mayMistake reports whether a user may have meant the other reading. Nobody means "a a b"
// or "a^5" literally for a model that lists the letters a and b, but they may for a pattern.
func (m *Model) mayMistake(ctx context.Context, typed notation.Text) bool {
	_, err := typed.Literal()
	return err == nil && typed.IsLone(ctx) || typed.TwoWays() && (err == nil || !text.IsEmptyWord(typed.String()) && (m.isOfText() || typed.JoinsAndParts(ctx)))
}

// warningPatience bounds the time for a verdict that serves only a warning.
const warningPatience = 2 * time.Second

func (t trial) otherReadingDiffers(ctx context.Context, accepted bool) bool {
	ctx, cancel := context.WithTimeout(ctx, warningPatience)
	defer cancel()
	other, err := t.as(ctx, t.reading.other())
	if err != nil || reflect.DeepEqual(other.word, t.word) {
		return false
	}
	otherAccepted, err := other.accepts(ctx)
	return err == nil && otherAccepted != accepted
}

func (r Reading) other() Reading {
	if r == Literal {
		return Spaced
	}
	return Literal
}

func (t trial) warning(accepted bool) string {
	how := map[Reading]string{
		Literal:  "each character is a letter, blanks too",
		unmarked: "blanks only separate letters, and quotes and powers are notation",
	}
	verdict := Yes
	if accepted {
		verdict = No
	}
	return fmt.Sprintf("warning: as the word was read, %s; with --%s the answer is %s", how[t.reading], t.reading.other(), verdict)
}

func (m *Model) derive(ctx context.Context, t trial) (Derivation, error) {
	letters, err := t.word.Spell(ctx)
	if err != nil {
		return nil, err
	}
	run, err := t.language.Run(ctx, notation.Numbers(letters))
	if run == nil {
		return nil, err
	}
	return m.derivationOf(*run, each(letters, func(a notation.Letter) string { return a.Name })), nil
}

// derivationOf tells an accepting run. names spells its word, or is nil for the names in the alphabet.
func (m *Model) derivationOf(run ir.Run, names []string) (d Derivation) {
	for _, step := range explain.Derivation(m.source, run, names) {
		d = append(d, DerivationStep(step))
	}
	return d
}

const (
	// deepestIndent is the depth from which a tree's nodes have a number in place of more blanks.
	deepestIndent = 32
	// widestRule is the width up to which rules are padded to a column.
	widestRule = 60
)

// Lines words the derivation as the command prints it, a step on each line. The wording may change between versions.
func (d Derivation) Lines() []string {
	width := 0
	rules := each(d, func(s DerivationStep) string {
		rule := strings.Repeat("  ", min(s.Depth, deepestIndent))
		if s.Depth > deepestIndent {
			rule += fmt.Sprintf("[%d] ", s.Depth)
		}
		rule += text.Printable(Step{s.Line, s.Rule}.describe())
		width = max(width, min(utf8.RuneCountInString(rule), widestRule))
		return rule
	})
	for i, s := range d {
		switch {
		case i > 0 && s.Depth > d[i-1].Depth && s.Derives == d[i-1].Derives: // as its parent
		case s.Derives != "":
			rules[i] = fmt.Sprintf("%-*s  gives %s", width, rules[i], s.Derives)
		case s.After != "":
			rules[i] = fmt.Sprintf("%-*s  then %s", width, rules[i], s.After)
		}
	}
	return rules
}
