package files

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestReadKeepsToTheLimit(t *testing.T) {
	ctx := work.WithLimits(context.Background(), work.Limits{FileBytes: 4})
	path := filepath.Join(t.TempDir(), "f")
	for content, fits := range map[string]bool{"": true, "1234": true, "12345": false} {
		must(0, os.WriteFile(path, []byte(content), 0o666))
		fromFile, fileErr := Read(ctx, path)
		fromPipe, pipeErr := ReadAll(ctx, "pipe", strings.NewReader(content))
		var limit *work.Exceeded
		if fits && (string(fromFile) != content || string(fromPipe) != content || fileErr != nil || pipeErr != nil) ||
			!fits && (!errors.As(fileErr, &limit) || !errors.As(pipeErr, &limit)) {
			t.Errorf("%q: file gives %q, %v; pipe gives %q, %v", content, fromFile, fileErr, fromPipe, pipeErr)
		}
	}
}

func TestOutputIsWholeOrAbsent(t *testing.T) {
	for _, commit := range []bool{false, true} {
		folder := t.TempDir()
		path := filepath.Join(folder, "out")
		must(0, os.WriteFile(path, []byte("old"), 0o600))
		o := must(Create(path))
		must(o.Write([]byte("new")))
		if got := string(must(os.ReadFile(path))); got != "old" {
			t.Errorf("before Commit the file holds %q", got)
		}
		want := "old"
		if commit {
			want = must("new", o.Commit())
		}
		o.Discard()
		if _, err := o.Write([]byte("late")); err == nil || o.Commit() == nil {
			t.Error("an output that has ended takes more")
		}
		if got, all := string(must(os.ReadFile(path))), must(os.ReadDir(folder)); got != want || len(all) != 1 {
			t.Errorf("commit %v: the file holds %q, and the folder %v", commit, got, all)
		}
		if mode := must(os.Stat(path)).Mode(); runtime.GOOS != "windows" && mode != 0o600 {
			t.Errorf("the mode became %v", mode)
		}
	}
}

func TestOutputFollowsLinksAndDescriptors(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/fd and /dev/full")
	}
	folder := t.TempDir()
	write := func(path, content string) error {
		o := must(Create(path))
		defer o.Discard()
		_, err := o.Write([]byte(content))
		return errors.Join(err, o.Commit())
	}
	link, target := filepath.Join(folder, "link"), filepath.Join(folder, "target")
	must(0, os.Symlink("target", link))
	must(0, write(link, "first "))
	open := must(os.OpenFile(target, os.O_WRONLY|os.O_APPEND, 0))
	defer open.Close()
	must(0, write(fmt.Sprint("/dev/fd/", open.Fd()), "second"))
	if got := string(must(os.ReadFile(target))); got != "first second" || must(os.Readlink(link)) != "target" {
		t.Errorf("the target holds %q", got)
	}
	if err := write("/dev/full", "x"); err == nil || !strings.Contains(err.Error(), "/dev/full: no space left") {
		t.Errorf("a full disk gives %v", err)
	}
}

func TestCreateFailsEarly(t *testing.T) {
	folder := t.TempDir()
	for _, path := range []string{folder, filepath.Join(folder, "absent", "out")} {
		if _, err := Create(path); err == nil || !strings.HasPrefix(err.Error(), path+": ") {
			t.Errorf("Create(%q) gives %v", path, err)
		}
	}
}
