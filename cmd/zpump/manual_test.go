package main

import (
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the outputs in the manual's console blocks")

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```\n")
	outsideTool  = regexp.MustCompile(`\b(cadical|minisat|picosat|z3|cvc5|parallel|dot)\b`)
	duration     = regexp.MustCompile(`"seconds":[0-9.e-]+|[0-9.]+s\b`)
)

// TestManual runs each page's console blocks in order, in one folder. A line
// after "$ " is a command, and what follows is its output, times aside. An
// output that ends in a line "..." is only the start.
func TestManual(t *testing.T) {
	install(t)
	pages := func(pattern string) []string { return must(fs.Glob(os.DirFS(repository), pattern)) }
	for _, name := range slices.Concat(pages("docs/manual/*.md"), pages("docs/manual/formats/*.md"), pages("README.md")) {
		t.Run(name, func(t *testing.T) {
			workspace(t, nil)
			path := filepath.Join(repository, name)
			page := strings.ReplaceAll(string(must(os.ReadFile(path))), "\r\n", "\n")
			updated := consoleBlock.ReplaceAllStringFunc(page, func(block string) string {
				steps := consoleBlock.FindStringSubmatch(block)[1]
				t.Run("block", func(t *testing.T) { steps = runSteps(t, steps) })
				return "```console\n" + steps + "```\n"
			})
			if *update && updated != page {
				must(0, os.WriteFile(path, []byte(updated), 0o666))
			}
		})
	}
}

// runSteps runs one block, and returns it with the outputs as they are now.
func runSteps(t *testing.T, block string) (updated string) {
	for _, program := range outsideTool.FindAllString(block, -1) {
		need(t, program)
	}
	for _, step := range strings.Split("\n"+strings.TrimSuffix(block, "\n"), "\n$ ")[1:] {
		command, want, _ := strings.Cut(step+"\n", "\n")
		output, _ := exec.Command("sh", "-c", command).CombinedOutput()
		got := string(output)
		if start, ok := strings.CutSuffix(want, "...\n"); ok {
			lines := strings.SplitAfter(got, "\n")
			got = strings.Join(lines[:min(len(lines), strings.Count(start, "\n"))], "") + "...\n"
		}
		if duration.ReplaceAllString(got, "") == duration.ReplaceAllString(want, "") {
			got = want
		} else if !*update {
			t.Errorf("$ %s\n%sThe manual says\n%sTo take the new output: go test ./cmd/zpump -run TestManual -update", command, got, want)
		}
		updated += "$ " + command + "\n" + got
	}
	return updated
}

func TestManualNamesEveryFlag(t *testing.T) {
	manual := string(must(os.ReadFile(filepath.Join(repository, "docs/manual/commands.md")))) + string(must(os.ReadFile(filepath.Join(repository, "docs/manual/limits.md"))))
	for _, command := range newSession(nil, nil, nil).app().Commands {
		for _, flag := range command.Flags {
			if name := dashed(flag.Names()[0]); !regexp.MustCompile("`" + name + "[` ]").MatchString(manual) {
				t.Errorf("the manual does not have %s of %s", name, command.Name)
			}
		}
	}
}
