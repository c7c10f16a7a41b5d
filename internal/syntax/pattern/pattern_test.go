package pattern

import (
	"context"
	"errors"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
)

// matching returns those of the words that a pattern matches.
func matching(ctx context.Context, pattern string, words []string) (matched []string, warnings []source.Diagnostic, err error) {
	defer source.Catch(&err)
	s := source.New(ctx, "p", pattern)
	t := regular.NewTable(s, charset.Set(nil).Complement())
	e := Parse(s, t, Options{})
	for _, word := range words {
		if t.Matches(e, []rune(word)) {
			matched = append(matched, word)
		}
	}
	return matched, s.Warnings, nil
}

// The Kelvin sign folds to k, and is no word character.
var shortWords = func() []string {
	words := []string{""}
	for i := 0; len([]rune(words[i])) < 3; i++ {
		for _, a := range []string{"a", "k", "\u212A", "{", "\n"} {
			words = append(words, words[i]+a)
		}
	}
	return words
}()

// agreesWithRegexp fails if package regexp reads a pattern, and this package refuses it or reads it otherwise.
func agreesWithRegexp(t *testing.T, pattern string) (valid bool) {
	re, err := regexp.Compile(pattern)
	matched, _, ownErr := matching(work.WithLimits(t.Context(), work.Limits{Size: 100_000}), pattern, shortWords)
	if err != nil || strings.Contains(pattern, "\n") || strings.Contains(pattern, "-[:") || errors.As(ownErr, new(*work.Exceeded)) {
		return false
	}
	re.Longest()
	var want []string
	for _, word := range shortWords {
		if at := re.FindStringIndex(word); at != nil && at[0] == 0 && at[1] == len(word) {
			want = append(want, word)
		}
	}
	if ownErr != nil || strings.Join(matched, ",") != strings.Join(want, ",") {
		t.Fatalf("%s matches %q, want %q; %v", pattern, matched, want, ownErr)
	}
	return true
}

func TestAgainstRegexp(t *testing.T) {
	pieces := strings.Fields(`a a k . ( ( ) ) ) (?: (?P<n> (?i) (?s) (?m) (?-i: | * + ? {2} {0,2} {1,} {,2} {01} { } [ ] [^ - [a-k] [^a] [[:alpha:]]
		\n \w \W \pL \p{Lu} \x61 \141 \{ \Q \E \b \B ^ $ \A \z`)
	r, valid := rand.New(rand.NewPCG(1, 2)), 0
	for range 6000 {
		var pattern strings.Builder
		for range 1 + r.IntN(6) {
			pattern.WriteString(pieces[r.IntN(len(pieces))])
		}
		if agreesWithRegexp(t, pattern.String()) {
			valid++
		}
	}
	if valid < 1500 {
		t.Errorf("only %d patterns were valid", valid)
	}
}

func FuzzAgainstRegexp(f *testing.F) {
	f.Add(`(?im)^[^]a-c\d]{1,2}\b|\Qa{\E(?=k)(?<!a)\u0061$`)
	f.Add(`(?i:k|[[:^alpha:]])*?\B\x{61}{2,}`)
	f.Fuzz(func(t *testing.T, pattern string) { agreesWithRegexp(t, pattern) })
}

func TestAdditions(t *testing.T) {
	for _, c := range []struct{ pattern, matched, unmatched string }{
		{`(?=.*b)(?!ab)..`, "ba bb", "ab aa b"},
		{`((?!ab).)*`, "ba aac", "ab cabc"},
		{`.*(?<!\.txt)`, "a.tx txt", "a.txt .txt"},
		{`(a|b(?<=^a+b)c)+`, "a aabca", "bc abcbc"},
		{`a(?=b(?<=ab))..(?<=b(?!c).)`, "abb", "abc acb"},
		{`a{1001,}`, strings.Repeat("a", 1001), strings.Repeat("a", 1000)},
		{`[\u0041-\u0043]\u{e9}\U0001F600\uD83D\uDE00\Z`, "Bé😀😀", "Dé😀😀"},
		{"(?x) a + # letters\n [ #] \\# (?-x:#) b{2}(?#note)", "aa###bb", "aa##bb"},
	} {
		words := strings.Fields(c.matched + " " + c.unmatched)
		got, _, err := matching(t.Context(), c.pattern, words)
		if want := words[:len(strings.Fields(c.matched))]; err != nil || strings.Join(got, ",") != strings.Join(want, ",") {
			t.Errorf("%s matches %q, want %q; %v", c.pattern, got, want, err)
		}
	}
}

func TestMessages(t *testing.T) {
	for pattern, want := range map[string]string{
		`a{,2}`:        "p:1:2: warning: {,2} is read as text",
		`[a-z&&[^b]]`:  "p:1:5: warning: && in a class",
		`[a-z-[b]]`:    "p:1:6: warning: [ in a class",
		`x[:alpha:]`:   "p:1:2: warning: [:alpha:] is read as a class of these very characters; the named class is [[:alpha:]]",
		`\bcafé\b`:     "p:1:7: warning: only ASCII",
		`\b[é]`:        "p:1:1: warning: only ASCII",
		`(?=a)*+`:      "p:1:6: possessive repeats",
		`(?>a)`:        "p:1:1: atomic groups",
		`(?=(a))\1`:    `p:1:8: invalid escape sequence: "\\1"; back references`,
		`a\u12`:        "p:1:2: invalid escape sequence",
		`a(?<=b`:       "p:1:2: missing closing )",
		`a[b`:          "p:1:2: missing closing ]",
		`a)`:           "p:1:2: unexpected )",
		`(?u)a`:        "p:1:1: invalid or unsupported Perl syntax",
		`a{3,2}`:       "p:1:2: invalid repeat count",
		`a{99999999}`:  "p:1:2: more than 4000000 rounds",
		`é a\b`:        "",
		`(?x)a{2} {3}`: "p:1:6: invalid nested repetition",
	} {
		got := ""
		if _, warnings, err := matching(t.Context(), pattern, nil); err != nil {
			got = err.Error()
		} else if len(warnings) > 0 {
			got = warnings[0].Error()
		}
		if !strings.HasPrefix(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", pattern, got, want)
		}
	}
}
