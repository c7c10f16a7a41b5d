package main

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/zpump/zpump/bench/internal/family"
	"github.com/zpump/zpump/bench/internal/measure"
	"github.com/zpump/zpump/internal/base/work"
)

func TestStatistics(t *testing.T) {
	if odd, even := median([]time.Duration{9, 1, 5}), median([]time.Duration{8, 2, 100, 4}); odd != 5 || even != 6 {
		t.Errorf("the medians are %d and %d, want 5 and 6", odd, even)
	}
	if mean := geometricMean([]float64{0.5, 2, 27}); math.Abs(mean-3) > 1e-9 {
		t.Errorf("the geometric mean is %v, want 3", mean)
	}
	got := strings.Join([]string{factor(geometricMean(nil)), factor(0.5), factor(9.996), factor(1234.4), seconds(0.0123), seconds(2)}, " ")
	if want := "n/a 0.500× 10.0× 1234× 12.3 ms 2.00 s"; got != want {
		t.Errorf("the figures are %q, want %q", got, want)
	}
}

func TestRepeat(t *testing.T) {
	ms := func(n time.Duration, peak int64) timing {
		return timing{outcome: answered, elapsed: n * time.Millisecond, peak: peak}
	}
	wrong := ms(1, 1).failed("wrong")
	for _, c := range []struct {
		runs []timing
		want timing
	}{
		{[]timing{ms(9, 1), ms(2, 7), ms(3, 1)}, ms(3, 7)},
		{[]timing{ms(1500, 1)}, ms(1500, 1)},
		{[]timing{ms(1, 1), wrong}, wrong},
	} {
		b, calls := &bench{settings: settings{runs: 3}, progress: io.Discard}, 0
		got, err := b.repeat("", func() (timing, error) { calls++; return c.runs[calls-1], nil })
		if err != nil || got != c.want || calls != len(c.runs) || (len(b.faults) > 0) != (c.want == wrong) {
			t.Errorf("%v gave %#v after %d calls (%v), with faults %q", c.runs, got, calls, err, b.faults)
		}
	}
}

func TestRatiosChargeTheLimitToZpumpOnly(t *testing.T) {
	b := &bench{settings: settings{limit: 10 * time.Second}}
	one, five, late := timing{outcome: answered, elapsed: time.Second}, timing{outcome: answered, elapsed: 5 * time.Second}, timing{outcome: timedOut}
	times, _ := b.ratios(1, []contest{{timings: []timing{one, five}}, {timings: []timing{late, five}}, {timings: []timing{one, late}}})
	if len(times) != 2 || times[0] != 5 || times[1] != 0.5 {
		t.Errorf("the ratios are %v, want 5 and 0.5", times)
	}
}

func TestOnlyLargerSizesOfTheSeriesAreSkipped(t *testing.T) {
	earlier := []contest{{newTask("", "subset-sum-sat-18.zp"), "empty", []timing{{outcome: answered}, {outcome: timedOut}}}}
	for _, c := range []struct {
		file, question string
		solver         int
		want           bool
	}{
		{"subset-sum-sat-22.zp", "empty", 1, true},
		{"subset-sum-sat-22.zp", "empty", 0, false},
		{"subset-sum-sat-22.zp", "finite", 1, false},
		{"subset-sum-sat-12.zp", "empty", 1, false},
		{"subset-sum-unsat-22.zp", "empty", 1, false},
	} {
		next := contest{task: newTask("", c.file), question: c.question}
		if next.family != "subset-sum" || next.hopeless(c.solver, earlier) != c.want {
			t.Errorf("%+v: wrong, in family %s", c, next.family)
		}
	}
}

func TestPeerAnswers(t *testing.T) {
	c := contest{task: task{expected: map[string]string{"empty": "no"}}, question: "empty"}
	for said, want := range map[string]outcome{"sat\n": answered, "unsat\n": faulty, "unknown\n": gaveUp, "": gaveUp, "(error \"line 3\")\nsat\n": faulty} {
		if got := c.judgePeer(measure.Process{Stdout: said}, timing{outcome: answered}); got.outcome != want {
			t.Errorf("%q is %s, want %s", said, got.outcome, want)
		}
	}
}

func TestTooManyModesAreNotPosed(t *testing.T) {
	dir := t.TempDir()
	source, _ := family.Workers(12, family.Bounded).Text(t.Context(), 1)
	var tooLarge *work.Exceeded
	if err := writeFormula(t.Context(), filepath.Join(dir, "f.smt2"), write(t, dir, "m.zp", string(source)), "empty"); !errors.As(err, &tooLarge) {
		t.Errorf("the error is %v, want a limit", err)
	}
}

func write(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestBadTables(t *testing.T) {
	dir := t.TempDir()
	for table, want := range map[string]string{
		"":                           "no model",
		"file\tempty\nm.zp\n":        "expected.tsv:2: the row has 1 cell,",
		"file\tempty\nm.zp\tmaybe\n": `expected.tsv:2: the answer to empty is "maybe"`,
		"file\tempty\n\nm.zp\tno\n":  "expected.tsv:3: ",
	} {
		write(t, dir, tableName, table)
		if _, err := readTasks(dir, regexp.MustCompile("")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: the error is %v, want %q", table, err, want)
		}
	}
}

// expect runs the command, and looks for each of the texts in what it prints.
func expect(t *testing.T, args []string, status int, texts ...string) {
	t.Helper()
	var output strings.Builder
	got := run(t.Context(), args, &output, &output)
	for _, text := range texts {
		if got != status || !strings.Contains(output.String(), text) {
			t.Fatalf("%q: want status %d and %q, got status %d and:\n%s", args, status, text, got, &output)
		}
	}
}

func TestWholeRun(t *testing.T) {
	dir := t.TempDir()
	plot := filepath.Join(dir, "cactus.svg")
	expect(t, []string{"-match", "relay-5$", "-runs", "1", "-limit", "1m", "-write", dir, "-plot", plot, "-peers", filepath.Join(dir, "absent")}, 0,
		"| relay | 1 of 1 |", "`solve --cert`", "absent is not installed", "| zpump | 2 of 2 |", "No answer was wrong.")
	svg, err := os.ReadFile(plot)
	var picture struct {
		Curve struct {
			Points string `xml:"points,attr"`
		} `xml:"polyline"`
	}
	if err := errors.Join(err, xml.Unmarshal(svg, &picture)); err != nil || len(strings.Fields(picture.Curve.Points)) != 2 {
		t.Errorf("the plot has the points %q (%v), want two", picture.Curve.Points, err)
	}

	write(t, dir, tableName, "file\tfinite\nrelay-5.zp\tyes\n")
	expect(t, []string{"-dir", dir, "-sections", "solve", "-limit", "1m"}, 1, "finite is yes, but the answer given was no")
	expect(t, []string{"-dir", dir, "-sections", "solve", "-limit", "1ns"}, 0, "relay-5 (time-out)")
}

func TestCountingSuiteIsAskedOnlyEmpty(t *testing.T) {
	b, dir := &bench{settings: settings{suite: "counting", seed: 1, match: regexp.MustCompile("^walk-30x10$|^no-tour-50$")}}, t.TempDir()
	if err := b.generate(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	tasks, err := readTasks(dir, b.match)
	got := column(tasks, func(t task) string { return fmt.Sprint(t.family, " ", t.size, t.expected) })
	if want := []string{"walk 30 map[empty:no]", "no-tour 50 map[empty:yes]"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("the tasks are %q (%v), want %q", got, err, want)
	}
}

func TestBackendsRun(t *testing.T) {
	expect(t, []string{"backends", "-match", "^cnf.*-100 ", "-runs", "1", "-limit", "1m", "-backends", "cdcl,gophersat,absent"}, 0,
		"absent was left out", "| satisfiable | 1 |", "| unsatisfiable | 1 |", "cdcl / gophersat")
}

func TestWrongUsage(t *testing.T) {
	expect(t, []string{"-sections", "speed"}, 2, `unknown section "speed"`)
	expect(t, []string{"-suite", "sums"}, 2, "the suites are counting, machines, shapes")
	expect(t, []string{"-suite", "counting", "-dir", "models"}, 2, "-dir generates none")
	expect(t, []string{"-runs", "0"}, 2, "must be positive")
	expect(t, []string{"-runs", "1", "backends"}, 2, "goes before the flags")
}
