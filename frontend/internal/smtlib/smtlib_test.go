package smtlib_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
	"github.com/zpump/zpump/internal/base/work"
)

var options = frontend.Options{Format: frontend.SMTLIB}

const declared = "(set-logic QF_SLIA) (declare-const x String) (declare-const R RegLan)\n"

func TestLanguages(t *testing.T) {
	deep := strings.Repeat(`(re.union re.none `, 5000) + `(str.to_re "a")` + strings.Repeat(")", 5000)
	for script, want := range map[string]string{
		`(assert (str.in_re x R)) (assert (= (re.+ (str.to_re "a")) R))`:                                             "a aa",
		`(assert (str.in.re x (re.union re.nostr (re.loop (str.to.re "b") 2) (re.loop (str.to.re "a") 0 1))))`:       "a bb ε",
		`(define-fun twice ((r RegLan)) RegLan (re.++ r r)) (assert (str.in_re x (twice (re.range "a" "b"))))`:       "aa ab ba bb",
		`(assert (let ((x "a") (y x)) (let ((x (str.++ x "b"))) (! (= y x) :named n)))) (check-sat) (exit) (push)`:   "ab",
		`(assert (or (= x "\u{61}\u0062") (= x (_ char #x62)) (= x (str.++ """" "\u{3FFFF}"))))`:                     "ab b",
		`(assert (str.in_re x (re.union (re.range "b" "a") (re.range "a" "bb") ((_ re.loop 2 1) re.all))))`:          "",
		`(assert (= (re.* (re.comp (str.to_re "ab"))) re.all)) (assert (= (str.len x) (mod (- 7) 2) (div 7 4)))`:     "a b",
		`(assert (= (re.* (re.comp (str.to_re "a"))) re.all))`:                                                       "",
		`(assert (str.in_re |x| (re.diff ((_ re.^ 2) re.allchar) (re.++ (str.to_re "a") re.all) (str.to_re "bb"))))`: "ba",
		`(declare-fun y () String) (assert (and (= y "b") (distinct x "" "b") (<= (str.len x) (str.len y))))`:        "ab",
		`(assert (str.prefixof "a" x))`:                            "a aa ab",
		`(assert (not (str.suffixof "a" x)))`:                      "ab b bb ε",
		`(assert (xor (str.contains x "a") (str.contains x "b")))`: "a aa b bb",
		`(assert (str.prefixof x "abb"))`:                          "a ab ε",
		`(assert (str.suffixof x "abb"))`:                          "b bb ε",
		`(assert (not (str.contains "acbba" x)))`:                  "aa ab",
		`(assert (= (str.len (str.++ x "c" (str.++ x ""))) 3))`:    "a b",
		`(declare-const y String) (assert (! (= y (str.++ "" x)) :named e)) (assert (distinct y "" "a" "b" "aa"))`: "ab ba bb",
		`(assert (! (= R (str.to_re "b")) :named d)) (assert (and d (str.in_re x R)))`:                             "b",
		`(assert (str.in_re x ` + deep + `))`:                                                                      "a",
	} {
		m := readtest.Parse(t, declared+script, frontend.Options{Format: frontend.SMTLIB, Alphabet: []string{"a", "b"}})
		if got := readtest.Language(t, m, 2); got != want {
			t.Errorf("%.200s: got %q, want %q", script, got, want)
		}
	}
}

// Each script is satisfiable, and is not with the negation of the term that stands at its end.
func TestClaimsThatHold(t *testing.T) {
	for _, c := range [][2]string{
		// The alphabet of this test has no c.
		{``, `(str.in_re "c" (re.inter (str.to_re "c") re.allchar (re.comp (str.to_re "a"))))`},
		{``, `(distinct (str.to_re "c") re.none)`},
		{``, `(distinct (re.range "a" "b") re.allchar)`},
		{``, `(and (str.contains "acb" "c") (str.prefixof "" "") (str.suffixof "cb" "acb") (not (str.prefixof "cb" "acb")))`},
		{``, `(not (or (str.contains "\u{d800}" "\u{d801}") (str.suffixof "ab" "b")))`},
		{``, `(= (div 100 5 2) (div (- 101) (- 5) 2) (- 20 6 4) 10)`},
		{``, `(and (=> false true false) (xor true true true) (< 1 2 3) (not (distinct 1 2 1)))`},
		{``, `(let ((or (or false true)) (+ (+ 1 2))) (and or (= + 3)))`},
		{``, `(let ((true false) (char 1)) (and (not true) (= (_ char #x61) "a")))`},
		{`(define-fun |as| ((p Bool)) Bool (not p)) (define-fun |let| ((p Bool)) Bool p)`, `(let ((q false)) (|let| (|as| (as q Bool))))`},
		{`(define-fun + ((a Int) (b Int)) Int (- a b))`, `(= (+ 3 (+ 2 1)) 2)`},
		{`(define-fun and ((p Bool) (q Bool)) Bool (or p q))`, `(and (and true false) false)`},
		{`(assert (= (abs 3) 3)) (define-fun abs ((n Int)) Int (+ 1 (abs n)))`, `(= ((as abs Int) 3) 4)`},
		{`(define-const mod Int 2)`, `(= (mod 7 mod) 1)`},
		{`(define-const n Int 1) (define-fun f ((m Int)) Int (+ m n))`, `(let ((n 5)) (= (f n) 6))`},
		{`(assert (not (! false :weight 1 :named h)))`, `(not h)`},
		{`(define-fun f () Bool (not (! true :named h)))`, `h`},
		{`(define-sort Second (A B) B) (define-sort N () (Second Bool Int)) (define-const || N 2)`, `(= || 2)`},
		{`(push 3) (assert false) (pop 1) (define-const n Int 1) (pop 2) (push) (define-const n Int 2)`, `(= n 2)`},
		{`(set-option :global-declarations true) (push) (define-const n Int 1) (assert false) (pop)`, `(= n 1)`},
		{`(define-const n Int 1) (assert false) (reset) (define-const n Int 2)`, `(= n 2)`},
	} {
		for end, want := range map[string]string{
			"(assert %s) (check-sat) (get-assertions) (check-sat)": "ε", "(push) (assert (not %s)) (check-sat) (pop)": "", "(check-sat-assuming ((not %s)))": "",
		} {
			script := c[0] + fmt.Sprintf(end, c[1])
			m := readtest.Parse(t, script, frontend.Options{Format: frontend.SMTLIB, Alphabet: []string{"a", "b"}})
			if got := readtest.Language(t, m, 1); got != want {
				t.Errorf("%s: got %q, want %q", script, got, want)
			}
		}
	}
}

// A few lines of definitions stand for a term of 2^60 parts or more.
func TestDefinitionsKeepToTheLimits(t *testing.T) {
	doubled := func(sort, step, use string) string {
		script := fmt.Sprintf("(declare-const x String) (declare-const n Int) (define-fun f0 ((a %s)) %[1]s %s)", sort, step)
		for i := range 60 {
			script += fmt.Sprintf("(define-fun f%d ((a %s)) %[2]s (f%d (f%[3]d a)))", i+1, sort, i)
		}
		return script + "(assert " + use + ")"
	}
	for script, flag := range map[string]string{
		doubled("String", "(str.++ a a)", `(= x (f60 "a"))`):               "max-size",
		doubled("String", "(str.++ a a)", `(= n (str.len (f60 x)))`):       "max-digits",
		doubled("RegLan", "(re.++ a a)", `(str.in_re x (f60 re.allchar))`): "max-size",
		doubled("Int", "(+ a a)", "(= 1 (f60 n))"):                         "max-digits",
		doubled("Int", "(div a 2)", "(= 1 (f60 n))"):                       "max-size",
		doubled("Bool", "(xor a (< n 1))", "(f60 (< n 5))"):                "max-size",
		doubled("Bool", "a", "(f60 true)"):                                 "max-size",
		`(assert (= "" "` + strings.Repeat("a", 30_000) + `"))`:            "max-size",
		`(set-info :notes ` + strings.Repeat("a ", 30_000) + `)`:           "max-size",
	} {
		_, _, err := frontend.Parse(work.WithLimits(t.Context(), work.Limits{Size: 20_000, Digits: 100}), "m", []byte(script), options)
		if exceeded, ok := errors.AsType[*work.Exceeded](err); !ok || exceeded.Flag != flag {
			t.Errorf("%.120s: got %v, want --%s", script, err, flag)
		}
	}
}

func TestAScriptWithoutStringsHasAtMostTheEmptyWord(t *testing.T) {
	for script, want := range map[string]string{
		``: "ε", `(assert (str.in_re "ab" (re.* (str.to_re "a"))))`: "", `(declare-const p Bool) (assert (xor p true))`: "ε",
	} {
		if got := readtest.Language(t, readtest.Parse(t, script, options), 1); got != want {
			t.Errorf("%s: got %q, want %q", script, got, want)
		}
	}
}

func TestMessages(t *testing.T) {
	var cases []readtest.Message
	for script, want := range map[string]string{
		`(assert (= 1 (* (str.len x) (str.len x))))`:              `2:29: this argument of "*" must be a constant`,
		`(assert (= x (str.++ x "a")))`:                           `2:14: "str.++" of the variable "x" is only supported under "str.len"`,
		`(assert (str.in_re "a" (str.to_re x)))`:                  `2:25: "str.to_re" of the variable "x" is not supported`,
		`(assert (= "" (str.at (str.++ x x) 0)))`:                 `2:16: the string function "str.at" is not supported`,
		`(declare-const y String) (assert (distinct x y))`:        `2:35: "distinct" of the string variables "x" and "y" is not supported here`,
		`(declare-const y String) (assert (or (= x y) (= x "")))`: `2:39: "=" of the string variables "x" and "y" is not supported here`,
		`(declare-const y String) (assert (str.prefixof x y))`:    `2:35: "str.prefixof" of the two variables "x" and "y" is not supported`,
		`(push 1) (pop 2)`:                                        "2:10: this pops more levels than have been pushed",
		`(push x)`:                                                "2:7: expected a number of levels",
		`(push) (assert false) (check-sat) (pop) (check-sat)`:     "2:41: a second check-sat with other assertions",
		`(check-sat-assuming (false)) (check-sat)`:                "2:30: a second check-sat with other assertions",
		`(reset-assertions)`:                                      `2:2: the command "reset-assertions" is not supported`,
		`(push) (declare-const p Bool) (pop) (assert p)`:          `2:45: "p" is not declared`,
		`(define-fun f () Bool p) (assert (let ((p true)) f))`:    `2:23: "p" is not declared`,
		`(define-sort Int () Bool)`:                               `2:14: the sort "Int" is declared twice`,
		`(assert (= (-5 1) 0))`:                                   `2:13: "-5" is not declared`,
		`(assert (str.in_re x R))`:                                "2:22: an unknown regular expression is not supported",
		`(assert (= R (re.comp R)))`:                              `2:23: "R" is defined in terms of itself`,
		`(assert (str.in_re x x))`:                                "2:22: expected a term of sort RegLan, found one of sort String",
		`(assert (not))`:                                          `2:10: "not" has the wrong number of arguments`,
		`(assert (forall ((y String)) true))`:                     `2:10: "forall" is not supported`,
		`(assert xx)`:                                             `2:9: "xx" is not declared`,
		`(check-sat) (assert false)`:                              "2:13: an assertion after check-sat",
		`(declare-const x Int)`:                                   `2:16: "x" is declared twice`,
		`(declare-const y Real)`:                                  "2:18: this sort is not supported",
		`(assert (= x "a)`:                                        "2:14: this string has no closing quote",
		`(assert (not true)`:                                      `2:1: this "(" is not closed`,
		`(assert (str.in_re x ((_ re.^ 99999999999) re.all)))`:    "2:31: more than 2147483646 rounds",
		`(assert ` + strings.Repeat("(not ", 2000) + `true)`:      "2:5009: more than 1000 levels of nesting",
		`(assert (= (mod (str.len x) 0) 1))`:                      "2:29: division by zero",
	} {
		cases = append(cases, readtest.Message{declared + script, want})
	}
	readtest.Errors(t, options, cases)
	readtest.Warnings(t, options, []readtest.Message{
		{declared + `(assert (= x "\x41"))`, `2:14: \x41 is four characters`},
		{declared + `(assert (= x "\u{a}\n\t"))`, `2:14: \n is two characters`},
		{declared + `(assert (= x "café"))`, `2:14: "é" is read as one character`},
		{declared + "(assert (= x \"a\r\nb\n\"))", `2:14: a line break in a string is read as \u{a}`},
		{declared + `(assert p) (assert p) (declare-const p Bool)`, `2:9: "p" is used before its declaration`},
		{declared + `(assert (! true :named x))`, `2:24: "x" is declared twice`},
		{declared + `(set-option :encoding ascii) (assert true)`, `2:13: the option :encoding is ignored`},
		{declared, "0:0: the script asserts nothing"},
		{"", "0:0: the script asserts nothing"},
	})
}

func FuzzSMTLIB(f *testing.F) {
	readtest.Fuzz(f, frontend.SMTLIB,
		declared+`(define-sort S (A) A) (declare-const || (S String)) (push 2) (assert (! (= x ||) :named e)) (pop 0) (assert (let ((or (or e e))) or))`+
			`(check-sat-assuming ((str.contains "ab" x) (str.suffixof "b" ||) (< 1 (div (str.len (str.++ x "c" x)) 2 1))))`,
		declared+`(assert (= R (re.inter (re.* (re.range "a" "z")) (re.comp ((_ re.loop 1 3) (str.to_re "\u{61}")))))) (assert (str.in_re x R))`,
		declared+`(declare-const n Int) (define-fun f ((p Bool)) Int (ite p 1 (div n 2))) (assert (let ((l (str.len x))) (=> (< l (f (= x ""))) (= x "a"))))`)
}
