package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/zpump/zpump/bench/internal/measure"
)

func TestScriptsWithoutATableAreJudgedByTheFirstAnswer(t *testing.T) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "dates"), 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"dates/a.smt2", "notes.txt"} {
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	tasks, err := (&bench{settings: settings{dir: dir, match: regexp.MustCompile("")}}).findScripts()
	if err != nil || len(tasks) != 1 || tasks[0].family != "dates" {
		t.Fatalf("got %v, %v", tasks, err)
	}
	for _, step := range []struct {
		said string
		want outcome
	}{{"(error \"not supported\")\nsat\n", gaveUp}, {"unsat\n(error \"no model\")\n", answered}, {"sat\n", faulty}} {
		if got := (contest{task: tasks[0], question: "empty"}).judgeScript(measure.Process{Stdout: step.said}, timing{outcome: answered}); got.outcome != step.want {
			t.Errorf("%q: %s, want %s", step.said, got.outcome, step.want)
		}
	}
}
