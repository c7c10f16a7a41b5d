package num

import (
	"math/big"
	"strings"
	"testing"
)

func TestParseOfLongNumbersAgreesWithBig(t *testing.T) {
	digits, zeros := strings.Repeat("9081726354", 1501), strings.Repeat("0", 15_010)
	for _, text := range []string{
		digits, "-" + digits, "+" + digits, "-" + zeros + "7", "-1" + zeros, zeros + digits,
		digits + "-" + digits, digits + "+" + digits[1:], "--" + digits, digits + "e5", digits + "_1",
	} {
		want, valid := new(big.Int).SetString(text, 10)
		if got, ok := Parse(text); ok != valid || ok && got.Big().Cmp(want) != 0 {
			t.Errorf("%.20s… of length %d: got %.20v…, %v", text, len(text), got, ok)
		}
	}
}

func BenchmarkParseLongest(b *testing.B) {
	text := strings.Repeat("7", maxJSONDigits)
	for b.Loop() {
		Parse(text)
	}
}
