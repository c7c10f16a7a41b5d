package main

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func TestMeasuresSplitAtCommasOutsideCounts(t *testing.T) {
	want := []string{"max=count(,)", "words", "min=count([a,b,c]) - count(()", "degree"}
	if got := splitMeasures(strings.Join(want, ",")); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestMeasureRefusesBadQuestions(t *testing.T) {
	workspace(t, nil)
	for _, c := range []struct {
		ask     string
		status  exitStatus
		message string
	}{
		{"shortst", exitUsage, "did you mean shortest?"},
		{"max", exitUsage, "max needs a term"},
		{"words=a", exitUsage, "takes no term"},
		{"max=count(z)", exitBadInput, "no letter"},
		{"min=count(a)>1", exitBadInput, "expected an operator or the end"},
	} {
		if r := expect(t, c.status, "measure examples/budget.zp --ask "+c.ask); !strings.Contains(r.stderr, c.message) || r.stdout != "" {
			t.Errorf("--ask %s: %+v", c.ask, r)
		}
	}
}

func TestMeasureGoesOnAfterABadFile(t *testing.T) {
	workspace(t, map[string]string{"bad.zp": "kind nothing"})
	r := expect(t, exitBadInput, "measure bad.zp examples/budget.zp examples/parity.zp --json --cert proofs")
	var values []string
	for text := range strings.Lines(r.stdout) {
		var line struct {
			Answers struct {
				Longest struct{ Value json.RawMessage }
			}
		}
		must(0, json.Unmarshal([]byte(text), &line))
		values = append(values, string(line.Answers.Longest.Value))
	}
	if want := []string{"", "6", `"none"`}; !slices.Equal(values, want) {
		t.Errorf("the longest words are %q, want %q", values, want)
	}
	expect(t, exitDone, "verify examples/budget.zp proofs/budget.zp.cert")
	expect(t, exitBadInput, "verify examples/budget.zp proofs/parity.zp.cert")
}

func TestMeasureAtALimitIsUnknownWithBounds(t *testing.T) {
	workspace(t, map[string]string{"blocks.zp": "kind zvass\ncounters x\nstart p\nfinal f\np -> p : a\np -> p : b / x+1\np -> f / x-1000000"})
	r := expect(t, exitUnknown, "measure blocks.zp --ask degree,shortest --max-size 2000")
	for _, want := range []string{"degree    unknown", "--max-size", "so far: at least", "shortest  1000000"} {
		if !strings.Contains(r.stdout, want) {
			t.Errorf("no %q in\n%s", want, r.stdout)
		}
	}
}
