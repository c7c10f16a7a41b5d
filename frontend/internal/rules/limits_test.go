package rules_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
)

// Each text has a slip at its start, which a reader that went on to build the grammar would report in place of the limit.
func TestSymbolsAreCountedFirst(t *testing.T) {
	ctx := work.WithLimits(t.Context(), work.Limits{Size: 1000, Nesting: 10})
	for _, c := range []struct{ name, text, flag string }{
		{"m.cfg", "S -> \\alpha\n" + strings.Repeat("S -> aSaSaSaSaSaSaSaSaSaS\n", 100), "max-size"},
		{"m.bnf", "s ::= [a-z] )\n" + strings.Repeat("s ::= 'abcdefghijklmnopqrst'\n", 100), "max-size"},
		{"m.bnf", "s ::= 'a' ...\ns ::= " + strings.Repeat("[", 200), "max-nesting"},
		{"m.abnf", "s = )\n" + strings.Repeat("s =/ \"abcdefghijklmnopqrst\"\n", 100), "max-size"},
		{"m.gbnf", "root ::= )\nt ::= " + strings.Repeat(".{0,999}", 200), "max-size"},
	} {
		_, _, err := frontend.Parse(ctx, c.name, []byte(c.text), frontend.Options{})
		if limit, ok := errors.AsType[*work.Exceeded](err); !ok || limit.Flag != c.flag {
			t.Errorf("%.30q: got %v, want the limit %s", c.text, err, c.flag)
		}
	}
}
