package presburger

import (
	"math/rand"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/num"
)

func TestSMTLIBText(t *testing.T) {
	s := New()
	x, y := s.Nat("x\n(assert false)", num.Of(3)), s.SmallNat("|y|\x1b[2J", num.Of(9))
	s.Congruent(s.Positive(x), num.Unit(x, num.Of(-2)).Add(num.Unit(y, num.One)), num.Of(-1), num.Of(5))
	s.Clause(s.Bool("p\r"))
	var text strings.Builder
	if err := s.WriteSMTLIB(&text, []string{"one\ntwo"}); err != nil {
		t.Fatal(err)
	}
	const want = `; one?two
(set-option :produce-models true)
(set-option :dump-models true)
(set-logic QF_LIA)
(declare-const n0 Int) ; x?(assert false)
(assert (<= 0 n0))
(assert (<= n0 3))
(define-fun b2 () Bool (<= n0 0))
(declare-const n1 Int) ; |y|?[2J
(assert (<= 0 n1))
(declare-const b3 Bool) ; p?
(assert b3)
(declare-const q0 Int)
(assert (=> (not b2) (= (+ (* (- 2) n0) n1 (* 5 q0)) (- 1))))
(check-sat)
`
	if text.String() != want {
		t.Errorf("got\n%s\nwant\n%s", text.String(), want)
	}
}

func TestZ3AgreesWithTheClauses(t *testing.T) {
	if _, err := exec.LookPath("z3"); err != nil {
		t.Skip("z3 is not installed")
	}
	rnd := rand.New(rand.NewSource(5))
	var script, want strings.Builder
	for i := range 80 {
		s := randomSystem(rnd)
		if i%2 == 0 {
			s = randomGraph(rnd, 1+rnd.Int31n(8))
			for _, e := range s.graphs[0].edges {
				s.Clause(flipped(e.On, rnd.Intn(2) == 0))
			}
		}
		if err := s.WriteSMTLIB(&script, nil); err != nil {
			t.Fatal(err)
		}
		script.WriteString("(reset)\n")
		if !newProbe(t, s, 0).solve() {
			want.WriteString("un")
		}
		want.WriteString("sat ")
	}
	z3 := exec.CommandContext(t.Context(), "z3", "-in")
	z3.Stdin = strings.NewReader(script.String())
	out, err := z3.Output()
	if got := strings.Join(regexp.MustCompile(`(?m)^(un)?sat$`).FindAllString(string(out), -1), " ") + " "; err != nil || got != want.String() {
		t.Errorf("z3 says %s(%v)\nthe clauses say %s", got, err, want.String())
	}
}
