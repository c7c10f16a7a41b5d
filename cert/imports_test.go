package cert_test

import (
	"go/build"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/zpump/zpump/"

// trusted lists every package of the module that the checker may depend on. None of them searches.
var trusted = []string{
	"cert", "encode", "ir",
	"internal/kernel/cases", "internal/base/cnf", "internal/kernel/drat", "internal/kernel/factors", "internal/base/graph", "internal/num",
	"internal/kernel/presburger", "internal/kernel/proof", "internal/kernel/pumps", "internal/kernel/slp", "internal/base/text",
	"internal/kernel/linear", "internal/kernel/machine", "internal/kernel/parikh", "internal/kernel/timeline", "internal/base/work",
}

func TestCheckerImportsNoSolver(t *testing.T) {
	seen := []string{"cert"}
	for i := 0; i < len(seen); i++ {
		pkg, err := build.ImportDir("../"+seen[i], 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pkg.Imports {
			own, inModule := strings.CutPrefix(path, module)
			standard := !strings.Contains(strings.Split(path, "/")[0], ".")
			switch {
			case inModule && slices.Contains(trusted, own):
				if !slices.Contains(seen, own) {
					seen = append(seen, own)
				}
			case path == "os/exec" || !standard && !strings.HasPrefix(path, "golang.org/x/text/"):
				t.Errorf("%s imports %s", seen[i], path)
			}
		}
	}
	if len(seen) != len(trusted) {
		t.Errorf("the checker depends on %v, but the list is %v", seen, trusted)
	}
}
