package cert_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const manual = "../docs/manual/certificates.md"

var update = flag.Bool("update", false, "rewrite the line counts in "+manual)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// linesOf counts the lines of a file, or of a package without its tests.
func linesOf(t *testing.T, path string) (lines int) {
	files, _ := filepath.Glob(filepath.Join("..", path, "*.go"))
	if files == nil {
		files = []string{filepath.Join("..", path)}
	}
	for _, file := range files {
		if !strings.HasSuffix(file, "_test.go") {
			lines += strings.Count(read(t, file), "\n")
		}
	}
	return lines
}

func TestManualCountsTheTrustedLines(t *testing.T) {
	row := regexp.MustCompile("(?m)^\\| (`[a-z/.]+`|All) \\| ([0-9,]+) \\|")
	var listed []string
	sum := 0 // of the rows since the last one that says "All"
	updated := row.ReplaceAllStringFunc(read(t, manual), func(text string) string {
		cells := row.FindStringSubmatch(text)
		path, lines := strings.Trim(cells[1], "`"), sum
		if sum = 0; path != "All" {
			sum, lines = lines, linesOf(t, path)
			sum, listed = sum+lines, append(listed, path)
		}
		if stated, _ := strconv.Atoi(strings.ReplaceAll(cells[2], ",", "")); !*update && 10*max(stated-lines, lines-stated) > lines {
			t.Errorf("%s has %d lines, and the manual says %d. To correct it: go test ./cert -run Manual -update", path, lines, stated)
		}
		if lines >= 1000 {
			return fmt.Sprintf("| %s | %d,%03d |", cells[1], lines/1000, lines%1000)
		}
		return fmt.Sprintf("| %s | %d |", cells[1], lines)
	})
	for _, path := range trusted {
		if !slices.Contains(listed, path) {
			t.Errorf("the manual does not list %s", path)
		}
	}
	if *update {
		if err := os.WriteFile(manual, []byte(updated), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestManualShowsAValidCertificate(t *testing.T) {
	_, example, _ := strings.Cut(read(t, manual), "```json")
	example, _, _ = strings.Cut(example, "```")
	m := subject{Model: read(t, "../examples/budget.zp")}.model(t)
	if claims, err := m.Verify(t.Context(), []byte(example)); err != nil || len(claims) != 3 {
		t.Errorf("got %v, %v", claims, err)
	}
}
