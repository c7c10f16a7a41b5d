package parsetree

import (
	"context"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// shortWord is the most letters that are looked at one by one to make a family read better.
const shortWord = 64

// key identifies the word of a short, untagged piece.
func (p *piece) key() (string, bool) {
	if p == nil {
		return "", true
	}
	letters, ok := p.word.Letters(shortWord)
	var key []byte
	for _, a := range letters {
		key = append(num.Of(a).Append(key), ' ')
	}
	return string(key), ok && !p.tagged
}

// power is a factor on its way to text.
type power struct {
	word         slp.Word
	root         []ir.Letter // the letters of word if they are few; then word is no power itself
	times, slope num.Int
	choice       *choice
}

func powerOf(word slp.Word, times, slope num.Int) power {
	letters, ok := word.Letters(shortWord)
	for n := 1; ok; n++ {
		if len(letters)%n == 0 && slices.Equal(letters[n:], letters[:len(letters)-n]) {
			k := num.Of(len(letters) / n)
			return power{word: slp.Of(letters[:n]...), root: letters[:n], times: times.Mul(k), slope: slope.Mul(k)}
		}
	}
	return power{word: word, times: times, slope: slope}
}

// powersOf returns factors as powers, with neighbours that repeat the same word merged.
func powersOf(ctx context.Context, factors []factor) ([]power, error) {
	meter := work.NewMeter(ctx)
	var powers []power
	for _, f := range factors {
		if err := meter.Tick(); err != nil {
			return nil, err
		}
		if f.choice != nil {
			powers = append(powers, power{slope: f.slope, choice: f.choice})
		} else if !f.text.word.Len().IsZero() {
			powers = appendPower(powers, powerOf(f.text.word, f.times, f.slope))
		}
	}
	var merged []power
	for _, p := range absorb(powers) {
		merged = appendPower(merged, p)
	}
	return merged, ctx.Err()
}

// startEarlier puts n−1 for n, a few times, while no exponent turns negative and the word that this adds is accepted.
func startEarlier(powers []power, accepts func([]ir.Letter) bool) []power {
	const most = 3
	for range most {
		earlier, words := slices.Clone(powers), make([]slp.Word, len(powers))
		for i, p := range powers {
			if earlier[i].times = p.times.Sub(p.slope); earlier[i].times.Sign() < 0 {
				return powers
			}
			words[i] = p.word.Power(earlier[i].times)
		}
		if word, short := slp.Concat(words...).Letters(shortWord); !short || !accepts(word) {
			break
		}
		powers = earlier
	}
	return powers
}

func format(alphabet ir.Alphabet, merged []power) string {
	if len(merged) == 0 {
		return slp.Word{}.Format(alphabet)
	}
	var words []slp.Word
	for _, p := range merged {
		if p.choice != nil {
			words = append(words, p.choice.u, p.choice.v)
		} else {
			words = append(words, p.word)
		}
	}
	texts, definitions := slp.FormatAll(alphabet, words...)
	parts := make([]string, len(merged))
	for i, p := range merged {
		parts[i], texts = p.format(texts)
	}
	return strings.Join(parts, " ") + slp.Where(definitions)
}

func appendPower(powers []power, p power) []power {
	if n := len(powers); n > 0 && p.root != nil && slices.Equal(powers[n-1].root, p.root) {
		last := &powers[n-1]
		last.times, last.slope = last.times.Add(p.times), last.slope.Add(p.slope)
		return powers
	}
	return append(powers, p)
}

// absorb joins the constants between two growing powers, and moves into those
// powers the copies of their words that stand next to them.
func absorb(powers []power) []power {
	var out []power
	var constants []slp.Word
	flush := func(next *power) {
		word := slp.Concat(constants...)
		if letters, ok := word.Letters(shortWord); ok {
			if len(out) > 0 {
				for p := &out[len(out)-1]; p.root != nil && len(p.root) <= len(letters) && slices.Equal(p.root, letters[:len(p.root)]); {
					p.times, letters = p.times.Add(num.One), letters[len(p.root):]
				}
			}
			for next.root != nil && len(next.root) <= len(letters) && slices.Equal(next.root, letters[len(letters)-len(next.root):]) {
				next.times, letters = next.times.Add(num.One), letters[:len(letters)-len(next.root)]
			}
			word = slp.Of(letters...)
		}
		if constants = nil; !word.Len().IsZero() {
			out = append(out, power{word: word, times: num.One})
		}
	}
	for _, p := range powers {
		if p.slope.IsZero() {
			constants = append(constants, p.word.Power(p.times))
		} else {
			flush(&p)
			out = append(out, p)
		}
	}
	flush(&power{})
	return out
}

// format prints p, given a list that starts with the texts of its words. It returns the rest of the list.
func (p power) format(texts []string) (text string, rest []string) {
	switch text, rest = texts[0], texts[1:]; {
	case p.slope.IsZero():
		return text, rest
	case p.choice != nil:
		if text, rest = "{"+text+" | "+rest[0]+"}", rest[1:]; p.choice.mirror {
			text = "mirror" + text
		}
	case strings.ContainsAny(text, " ^"):
		text = "(" + text + ")"
	}
	exponent := "n"
	if !p.slope.Equal(num.One) {
		exponent = p.slope.String() + exponent
	}
	if !p.times.IsZero() {
		exponent = "(" + exponent + "+" + p.times.String() + ")"
	}
	return text + "^" + exponent, rest
}
