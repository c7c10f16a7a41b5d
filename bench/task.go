package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zpump/zpump/bench/internal/family"
	"github.com/zpump/zpump/internal/base/text"
)

// tableName is the file that lists a folder's models with their answers.
const tableName = "expected.tsv"

// questions are those that a table can have columns for.
var questions = []string{"empty", "finite", "bounded", "factor-universal"}

// open is the expected answer where none is known. The first solver to answer then sets it for the others.
const open = "?"

// task is a model file, and what to ask of it.
type task struct {
	name, path string
	family     string
	series     string // shared by the models that differ only in size
	size       int
	expected   map[string]string // by question
}

// sizedName matches FAMILY[-VARIANT]-SIZE.zp. Of a size such as 30x10, the first number counts.
var sizedName = regexp.MustCompile(`^((.+?)(?:-(?:finite|bounded|unbounded|sat|unsat))?)-(\d{1,9})(?:x\d+)?\.zp$`)

// newTask puts a file whose name has no size into a family named after its folder.
func newTask(dir, file string) task {
	t := task{name: strings.TrimSuffix(file, ".zp"), path: filepath.Join(dir, file), family: filepath.Base(dir), series: file}
	if parts := sizedName.FindStringSubmatch(file); parts != nil {
		t.series, t.family = parts[1], parts[2]
		t.size, _ = strconv.Atoi(parts[3]) // nine digits fit
	}
	t.expected = map[string]string{}
	return t
}

// asked lists the task's questions.
func (t task) asked() []string {
	return slices.DeleteFunc(slices.Clone(questions), func(q string) bool { return t.expected[q] == "" })
}

// judge holds a run's verdict against the expected one.
func (t task) judge(run timing, question, verdict string) timing {
	switch {
	case run.outcome == faulty:
	case verdict != "yes" && verdict != "no":
		run.outcome = gaveUp
	case t.expected[question] == open:
		t.expected[question] = verdict
	case t.expected[question] != verdict:
		return run.failed("%s is %s, but the answer given was %s", question, t.expected[question], verdict)
	}
	return run
}

// suite is a list of generated models, and what is asked of them.
type suite struct {
	models func() []family.Model
	asked  []string
}

const defaultSuite = "shapes"

var suites = map[string]suite{
	defaultSuite: {family.Suite, []string{"empty", "finite", "bounded"}},
	"machines":   {family.Machines, []string{"bounded"}},
	"counting":   {family.Counting, []string{"empty"}},
}

// generate writes the suite's matching models, and their table.
func (b *bench) generate(ctx context.Context, dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	chosen := suites[b.suite]
	table := "file\t" + strings.Join(chosen.asked, "\t") + "\n"
	for _, m := range chosen.models() {
		if !b.match.MatchString(m.Name) {
			continue
		}
		source, err := m.Text(ctx, b.seed)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, m.Name+".zp"), source, 0o666); err != nil {
			return err
		}
		answers := column(chosen.asked, func(question string) string { return m.Shape.Answers()[question] })
		table += m.Name + ".zp\t" + strings.Join(answers, "\t") + "\n"
	}
	return os.WriteFile(filepath.Join(dir, tableName), []byte(table), 0o666)
}

// readTasks reads a folder's table, and leaves out the files with nothing to ask. Each family comes smallest first.
func readTasks(dir string, match *regexp.Regexp) ([]task, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, tableName)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n")
	header := strings.Split(lines[0], "\t")
	var tasks []task
	for i, line := range lines[1:] {
		if line == "" {
			continue
		}
		t, err := parseRow(dir, header, strings.Split(line, "\t"))
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, i+2, err)
		}
		if len(t.expected) > 0 && match.MatchString(t.name) {
			tasks = append(tasks, t)
		}
	}
	if len(tasks) == 0 {
		return nil, fmt.Errorf("no model has a question to ask and a name that matches %q", match)
	}
	var sorted []task
	for _, g := range byFamily(tasks, func(t task) string { return t.family }) {
		slices.SortStableFunc(g.items, func(s, t task) int { return cmp.Compare(s.size, t.size) })
		sorted = append(sorted, g.items...)
	}
	return sorted, nil
}

func parseRow(dir string, header, cells []string) (task, error) {
	t := newTask(dir, cells[0])
	if len(cells) != len(header) {
		return t, fmt.Errorf("the row has %s, and the header %d", text.Count(len(cells), "cell"), len(header))
	}
	for i, question := range header {
		switch cell := cells[i]; {
		case !slices.Contains(questions, question) || cell == "-" || cell == "refuse":
		case cell == "yes" || cell == "no" || cell == open:
			t.expected[question] = cell
		default:
			return t, fmt.Errorf("the answer to %s is %q, and not yes, no, ?, - or refuse", question, cell)
		}
	}
	_, err := os.Stat(t.path)
	return t, err
}
