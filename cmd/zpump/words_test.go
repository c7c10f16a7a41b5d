package main

import (
	"strings"
	"testing"
)

func TestAcceptsAndItsNotes(t *testing.T) {
	workspace(t, nil)
	const abc, huge = "examples/anbncn.zp", "^1000000000000000000000"
	for _, c := range []struct {
		args         []string
		stdout, note string
	}{
		{[]string{"examples/protocol.zp", "(send ack)^2 close"}, "yes\n", ""},
		{[]string{"examples/protocol.zp", "sned ack close"}, "no\n", `the letter "sned" is not in the alphabet`},
		{[]string{abc, "a a b b c c"}, "yes\n", ""},
		{[]string{abc, "a^2b^2c^2"}, "yes\n", ""},
		{[]string{abc, "aa bb cc"}, "yes\n", "with --literal the answer is no"},
		{[]string{abc, "a" + huge + " b" + huge + " c" + huge, "--run"}, "yes\n", "the run is not shown"},
		{[]string{abc, "a" + huge + " b" + huge + " c c" + huge}, "no\n", ""},
		{[]string{abc, "ab", "--run", "--json"}, `{"accepted":false}` + "\n", ""},
		{[]string{"--regex", "[0-9]+", "12 34"}, "yes\n", "with --literal the answer is no"},
		{[]string{"--regex", "[0-9]+", "2^3"}, "yes\n", "with --literal the answer is no"},
		{[]string{"--regex", "[0-9]+", "2^x"}, "no\n", `the letter "^" is not in the alphabet`},
		{[]string{"--regex", "[0-9]+", "1234"}, "yes\n", ""},
		{[]string{"--regex", "[0-9]*", "ε"}, "yes\n", ""},
		{[]string{"--regex", "[0-9]+", "12 34", "--literal"}, "no\n", `the letter " " is not in the alphabet`},
		{[]string{"--regex", "a.", "a b"}, "no\n", "with --spaced the answer is yes"},
		{[]string{"--regex", "a.", "a b", "--spaced"}, "yes\n", ""},
	} {
		r := invoke(t.Context(), "", append([]string{"accepts"}, c.args...)...)
		if r.stdout != c.stdout || !strings.Contains(r.stderr, c.note) || (r.stderr == "") != (c.note == "") {
			t.Errorf("%q: got %q and %q", c.args, r.stdout, r.stderr)
		}
	}
}

func TestFlagsOfWordsAndCount(t *testing.T) {
	workspace(t, nil)
	for line, want := range map[string]string{
		"words examples/anbncn.zp --first 2":                                "ε\na b c\n",
		"words examples/anbncn.zp --min-length 1 --max-length 5":            "a b c\n",
		"words examples/anbncn.zp --min-length 4 --first 1":                 "a a b b c c\n",
		"words examples/budget.zp --min-length 7 --first 1":                 "",
		"words examples/anbncn.zp --min-length 1 --max-length 5 --random 2": "a b c\na b c\n",
		"words examples/anbncn.zp --max-length 2 --random 2 --json":         "[[],[]]\n",
		"words examples/parity.zp --max-length 9 --random 2 --json":         "[]\n",
		"count examples/budget.zp --max-length 1000000000 --total":          "12\n",
	} {
		if got := expect(t, exitDone, line).stdout; got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
	for flags, want := range map[string]string{
		"--random 1":                          "--max-length is missing",
		"--max-length 3 --seed 1":             "--seed needs --random",
		"--max-length 3 --first 1 --random 1": "only one of them",
		"--max-length 3 --min-length 4":       "is more than",
	} {
		contains(t, expect(t, exitUsage, "words examples/anbncn.zp "+flags).stderr, want)
	}
}
