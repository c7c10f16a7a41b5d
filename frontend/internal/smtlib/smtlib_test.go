package smtlib_test

import (
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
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
		`(assert (str.in_re x ` + deep + `))`:                                                                        "a",
	} {
		m := readtest.Parse(t, declared+script, frontend.Options{Format: frontend.SMTLIB, Alphabet: []string{"a", "b"}})
		if got := readtest.Language(t, m, 2); got != want {
			t.Errorf("%.200s: got %q, want %q", script, got, want)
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
		`(assert (= x (str.++ x "a")))`:                        `2:15: "str.++" of the variable "x" is not supported: it makes a word equation`,
		`(declare-const y String) (assert (= x y))`:            "2:35: a word equation is not supported",
		`(assert (str.contains (str.++ x x) "a"))`:             `2:10: the string function "str.contains" is not supported`,
		`(assert (= 1 (* (str.len x) (str.len x))))`:           `2:29: this argument of "*" must be a constant`,
		`(assert (str.in_re x R))`:                             "2:22: an unknown regular expression is not supported",
		`(assert (= R (re.comp R)))`:                           `2:23: "R" is defined in terms of itself`,
		`(assert (str.in_re x x))`:                             "2:22: expected a term of sort RegLan, found one of sort String",
		`(assert (not))`:                                       `2:10: "not" has the wrong number of arguments`,
		`(assert (forall ((y String)) true))`:                  `2:10: "forall" is not supported`,
		`(assert xx)`:                                          `2:9: "xx" is not declared`,
		`(check-sat) (assert false)`:                           "2:13: an assertion after check-sat",
		`(push 1)`:                                             `2:2: the command "push" is not supported`,
		`(declare-const x Int)`:                                `2:16: "x" is declared twice`,
		`(declare-const y Real)`:                               "2:18: this sort is not supported",
		`(assert (= x "a)`:                                     "2:14: this string has no closing quote",
		`(assert (not true)`:                                   `2:1: this "(" is not closed`,
		`(assert (str.in_re x ((_ re.^ 99999999999) re.all)))`: "2:31: more than 2147483646 rounds",
		`(assert ` + strings.Repeat("(not ", 2000) + `true)`:   "2:5009: more than 1000 levels of nesting",
		`(assert (= (mod (str.len x) 0) 1))`:                   "2:29: division by zero",
	} {
		cases = append(cases, readtest.Message{declared + script, want})
	}
	readtest.Errors(t, options, cases)
	readtest.Warnings(t, options, []readtest.Message{
		{declared + `(assert (= x "\x41"))`, `2:14: \x41 is four characters`},
		{declared + `(assert (= x "\u{a}\n\t"))`, `2:14: \n is two characters`},
		{declared + `(assert (= x "café"))`, `2:14: "é" is read as one character`},
	})
}

func FuzzSMTLIB(f *testing.F) {
	readtest.Fuzz(f, frontend.SMTLIB,
		declared+`(assert (= R (re.inter (re.* (re.range "a" "z")) (re.comp ((_ re.loop 1 3) (str.to_re "\u{61}")))))) (assert (str.in_re x R))`,
		declared+`(declare-const n Int) (define-fun f ((p Bool)) Int (ite p 1 (div n 2))) (assert (let ((l (str.len x))) (=> (< l (f (= x ""))) (= x "a"))))`)
}
