package notation

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

func alphabetOf(names ...string) (alphabet ir.Alphabet) {
	for _, name := range names {
		alphabet = append(alphabet, ir.Class{Name: name})
	}
	return alphabet
}

var (
	named      = alphabetOf("a", "b", "send", "no entry", "where", "W1", "=")
	arithmetic = alphabetOf("2", "3", "^", "(", ")", `"`)
	anyText    = ir.Alphabet{{Name: "a", Ranges: []ir.Range{{Lo: 0, Hi: 0x10FFFF}}}}
)

func readByDefault(t testing.TB, alphabet ir.Alphabet, typed string) (Word, error) {
	text := New(&ir.Model{Alphabet: alphabet}, typed)
	if text.IsLiteral(t.Context()) {
		return text.Literal()
	}
	return text.Spaced(t.Context())
}

func TestDefaultReading(t *testing.T) {
	for _, c := range []struct {
		alphabet    ir.Alphabet
		typed, want string
	}{
		{named, "", ""},
		{named, " ε ", ""},
		{named, `ab "no entry"send`, "a|b|no entry|send"},
		{named, "(send a)^2 b", "send|a|send|a|b"},
		{named, "ab^2(ab)^2", "a|b|b|a|b|a|b"},
		{named, "(a^2 b)^2 b^0 a^1^2", "a|a|b|a|a|b|a|a"},
		{named, "a^3  (3 letters)", "a|a|a"},
		{named, "WW2 W1 WW2 where WW1 = a b, WW2 = WW1^2 where", "a|b|a|b|where|W1|a|b|a|b|where"},
		{arithmetic, "(2^3)", "(|2|^|3|)"},
		{arithmetic, `2^3 "("^2`, "2|2|2|(|("},
		{arithmetic, `2 "\""`, `2|"`},
		{arithmetic, `"^"`, "^"},
		{arithmetic, `"2"`, `"|2|"`},
		{anyText, `"@"`, "@"},
		{anyText, "ε", ""},
		{anyText, "a b", "a| |b"},
		{anyText, "x^2", "x|^|2"},
		{anyText, "x^2 + 1", "x|^|2| |+| |1"},
		{anyText, `a "b"`, `a| |"|b|"`},
		{anyText, `", "`, `"|,| |"`},
		{anyText, `a ","`, "a|,"},
		{anyText, `"\u{0}"^2`, "\x00|\x00"},
		{anyText, "x^3 y", "x|x|x|y"},
	} {
		word, err := readByDefault(t, c.alphabet, c.typed)
		letters, _ := word.Spell(t.Context())
		var names []string
		for _, a := range letters {
			names = append(names, a.Name)
		}
		if got := strings.Join(names, "|"); got != c.want || err != nil {
			t.Errorf("%s: got %q, %v", c.typed, got, err)
		}
	}
}

func TestFaults(t *testing.T) {
	for typed, want := range map[string]string{
		"a c":        `the letter "c" is not in the alphabet`,
		"(a sent)^5": `the letter "sent" is not in the alphabet`,
		"(a b^2":     `1:1: this "(" is never closed`,
		"a^2)":       `1:4: this ")" closes nothing`,
		"a^n":        `a number must follow "^"`,
		"a ^2":       `"^" must follow a letter`,
		`a "b`:       "quotation mark",
	} {
		_, err := readByDefault(t, named, typed)
		if err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, ErrForeignLetter) != strings.Contains(want, "alphabet") {
			t.Errorf("%s: got %v", typed, err)
		}
	}
}

func TestHugePowersAreKept(t *testing.T) {
	for typed, want := range map[string]string{
		"(a^1000000000000)^1000000000000": "1000000000000000000000000",
		"(a^1000000000000 b)^3":           "3000000000003",
		"(a^3 b)^1000000000000":           "4000000000000",
	} {
		if word, err := readByDefault(t, named, typed); err != nil || word.Len().String() != want {
			t.Errorf("%s: got %v letters, %v", typed, word.Len(), err)
		}
	}
	if _, err := readByDefault(t, named, "(a^1000000000000 b)^1000000000000"); !exceeded(err) {
		t.Errorf("huge powers inside each other: got %v", err)
	}
}

func TestPrintedWordsAreReadBack(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for i := range 400 {
		alphabet := []ir.Alphabet{named, arithmetic}[i%2]
		var words []slp.Word
		for a := range alphabet {
			words = append(words, slp.Of(ir.Letter(a)))
		}
		for range 12 {
			recent := func() slp.Word { return words[len(words)-1-rnd.IntN(4)] }
			words = append(words, slp.Concat(recent().Power(num.Of(1+rnd.IntN(3))), words[rnd.IntN(len(words))], recent()))
		}
		want, short := words[len(words)-1].Letters(20_000)
		if !short {
			continue
		}
		printed := words[len(words)-1].Format(alphabet)
		word, err := readByDefault(t, alphabet, printed)
		if letters, _ := word.Spell(t.Context()); err != nil || !slices.Equal(Numbers(letters), want) {
			t.Fatalf("%s is read as another word: %v", printed, err)
		}
	}
}

func TestShortPrintedWordsAreReadBack(t *testing.T) {
	alphabet := alphabetOf("2", "3", "^", "(", ")", `"`, "ε", `\`, "e", "p", "s", "=")
	words := []slp.Word{{}}
	for i := 0; words[i].Len().Less(num.Of(3)); i++ {
		for a := range alphabet {
			words = append(words, slp.Concat(words[i], slp.Of(ir.Letter(a))))
		}
	}
	for _, w := range words {
		want, _ := w.Letters(3)
		word, err := readByDefault(t, alphabet, w.Format(alphabet))
		if letters, _ := word.Spell(t.Context()); err != nil || !slices.Equal(Numbers(letters), want) {
			t.Errorf("%s is read as another word: %v", w.Format(alphabet), err)
		}
	}
}

func TestAliasesNameTokens(t *testing.T) {
	m := &ir.Model{Alphabet: alphabetOf("IF", "if", "DO", "+"), Remarks: ir.Remarks{Aliases: map[string]string{`"if"`: "IF", `"do"`: "DO", "'+'": "+"}}}
	got, err := New(m, `"do" do '+' if IF`).Letters(t.Context())
	if want := []ir.Letter{2, 2, 3, 1, 0}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func FuzzSpaced(f *testing.F) {
	for _, seed := range []string{`(a "no entry")^2 b`, "W2 where W2 = a^9  (9 letters)", `"\u{61}"`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		ctx := work.WithLimits(t.Context(), work.Limits{Size: 1000})
		word, _ := New(&ir.Model{Alphabet: named}, typed).Spaced(ctx)
		for _, p := range word {
			if len(p.Letters) == 0 || p.Times.Sign() <= 0 {
				t.Errorf("%q has the power %v", typed, p)
			}
		}
	})
}
