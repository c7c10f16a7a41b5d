package zpump

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"strings"
	"testing"
)

// layers lists the module's folders from the top down. A package imports only from its own layer and those below.
var layers = [][]string{
	{"cmd", "bench", "internal/release"},
	{"."},
	{"internal/render"},
	{"internal/explain", "internal/certify"},
	{"internal/language"},
	{"internal/search"},
	{"backends", "decide", "internal/solvers"},
	{"cert"},
	{"encode", "internal/kernel"},
	{"frontend", "internal/syntax"},
	{"internal/testkit"},
	{"ir"},
	{"internal/host"},
	{"internal/base", "internal/num"},
}

// layerOf returns the index of a package's layer, or -1.
func layerOf(dir string) int {
	for i, folders := range layers {
		for _, folder := range folders {
			if dir == folder || strings.HasPrefix(dir, folder+"/") {
				return i
			}
		}
	}
	return -1
}

func TestImportsRunDownwards(t *testing.T) {
	const module = "github.com/zpump/zpump"
	documented := map[string]bool{}
	err := filepath.WalkDir(".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly|parser.ParseComments)
		if err != nil {
			return err
		}
		dir := filepath.ToSlash(filepath.Dir(name))
		documented[dir] = documented[dir] || file.Doc != nil
		for _, spec := range file.Imports {
			if rest, own := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); own && layerOf(path.Clean("."+rest)) < layerOf(dir) {
				t.Errorf("%s imports %s, which is in a layer above it", name, spec.Path.Value)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for dir, ok := range documented {
		if layerOf(dir) < 0 {
			t.Errorf("%s is in no layer", dir)
		}
		if !ok {
			t.Errorf("%s has no package comment", dir)
		}
	}
}
