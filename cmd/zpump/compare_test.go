package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump"
)

var classroom = map[string]string{
	"class/key.cfg":  "S -> aSbS | bSaS | ε",
	"class/ada.txt":  "S -> SS | aSb | bSa | ε",
	"class/ben.bnf":  `<s> ::= "a" <s> "b" | ""`,
	"class/cy.zp":    "kind zvass\ncounters x\nstart p\nfinal p\np -> p : a / x+1\np -> p : b / x-1",
	"class/di.jff":   "<structure>",
	"class/.ignored": "",
}

func TestCompareGivesAFolderARowEachInOrder(t *testing.T) {
	workspace(t, classroom)
	var rows []string
	for text := range strings.Lines(expect(t, exitBadInput, "compare class/key.cfg class --json --jobs 3 --max-length 10").stdout) {
		var line struct {
			Right, Error string
			Answers      zpump.Comparison
		}
		must(0, json.Unmarshal([]byte(text), &line))
		rows = append(rows, fmt.Sprintf("%s %s/%s %t", line.Right[len("class/"):], line.Answers.Subset.Verdict, line.Answers.Superset.Verdict, line.Error != ""))
	}
	if want := []string{"ada.txt yes/yes false", "ben.bnf no/yes false", "cy.zp yes/unknown false", "di.jff / true"}; !slices.Equal(rows, want) {
		t.Errorf("got %q", rows)
	}
}

func TestCompareStatus(t *testing.T) {
	workspace(t, classroom)
	for args, status := range map[string]exitStatus{
		"class/ben.bnf":                                 exitDone,
		"class/ben.bnf --require equal":                 exitDifferent,
		"class/ben.bnf --require equal --allow-unknown": exitDifferent,
		"class/ben.bnf --require superset":              exitDone,
		"class/cy.zp":                                   exitUnknown,
		"class/cy.zp --require equal":                   exitUnknown,
		"class/cy.zp --require subset":                  exitDone,
		"class/cy.zp --require equal --allow-unknown":   exitDone,
		"class/cy.zp class/ben.bnf --require equal":     exitDifferent,
		"class/ada.txt --timeout 1ns":                   exitUnknown,
		"missing.cfg":                                   exitBadInput,
		"class/ada.txt --require same":                  exitUsage,
		"--json":                                        exitUsage,
	} {
		expect(t, status, "compare class/key.cfg --max-length 6 "+args)
	}
}

func TestCompareKeepsThePlaceOfAPattern(t *testing.T) {
	workspace(t, classroom)
	expect(t, exitDone, "compare class/ben.bnf --regex a*b* --require subset")
	expect(t, exitDone, "compare --regex=a*b* class/ben.bnf --require superset")
	expect(t, exitDifferent, "compare --regex a* --regex a+ --require subset")
}

func TestBranchingDropsChainsAndEmptyNodes(t *testing.T) {
	step := func(rule string, depth int, derives string) zpump.DerivationStep {
		return zpump.DerivationStep{Rule: rule, Depth: depth, Derives: derives}
	}
	got := branching(zpump.Derivation{step("chain", 0, "a b"), step("pair", 1, "a b"), step("none", 2, "ε"), step("chain", 2, "a"), step("a", 3, "a"), step("b", 2, "b")})
	if want := (zpump.Derivation{step("pair", 0, "a b"), step("a", 1, "a"), step("b", 1, "b")}); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
