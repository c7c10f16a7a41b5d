package files

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// Output is a file being written. A regular file is written under a temporary
// name and takes its place at Commit, so nobody sees half of it. A device, pipe
// or open descriptor cannot be replaced, and is written directly.
//
// Discard may be called while another goroutine writes.
type Output struct {
	name   string      // as the user gave it
	target string      // the regular file to replace; "" to write to name directly
	old    fs.FileInfo // of the target, if it exists

	mu    sync.Mutex
	file  *os.File // nil until the first write, so that a killed run seldom leaves anything
	ended bool
}

// Create prepares to write to path. It fails now if it can tell that Commit would.
func Create(path string) (*Output, error) {
	o := &Output{name: path}
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return nil, Named(path, errors.New("is a folder"))
	case err == nil && !info.Mode().IsRegular():
		return o, nil
	case err == nil:
		o.old = info
	case !errors.Is(err, fs.ErrNotExist):
		return nil, Named(path, err)
	}
	// Links are followed, so that they stay links.
	for range 255 {
		if isDescriptor(path) {
			return o, nil
		}
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(link) {
			folder, _ := filepath.Split(path)
			link = folder + link // not cleaned: ".." may follow a link
		}
		path = link
	}
	folder, _ := filepath.Split(path)
	if _, err := os.Stat(folder + "."); err != nil {
		return nil, Named(o.name, err)
	}
	o.target = path
	return o, nil
}

// isDescriptor reports whether path names an open descriptor, as /dev/stdout does by a link.
func isDescriptor(path string) bool {
	return strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/") || path == "/dev/stdout" || path == "/dev/stderr"
}

// IsDirect reports whether the file is a device, pipe or open descriptor.
func (o *Output) IsDirect() bool { return o.target == "" }

func (o *Output) open() (*os.File, error) {
	if o.IsDirect() {
		return o.openDirectly()
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.ended {
		return nil, fs.ErrClosed
	}
	if o.file != nil {
		return o.file, nil
	}
	mode := fs.FileMode(0o666)
	if o.old != nil {
		mode = o.old.Mode().Perm()
	}
	folder, _ := filepath.Split(o.target)
	f, err := os.OpenFile(fmt.Sprintf("%s.zpump-%016x.tmp", folder, rand.Uint64()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, err
	}
	if o.old != nil {
		_ = f.Chmod(mode) // undoes the umask; some file systems have no modes
	}
	o.file = f
	return f, nil
}

// openDirectly takes no lock, since opening a named pipe waits for a reader. Discard leaves such a file alone.
func (o *Output) openDirectly() (f *os.File, err error) {
	if o.file == nil {
		o.file, err = os.OpenFile(o.name, os.O_WRONLY|os.O_APPEND, 0)
	}
	return o.file, err
}

func (o *Output) Write(p []byte) (n int, err error) {
	f, err := o.open()
	if err == nil {
		n, err = f.Write(p)
	}
	if err != nil {
		return n, Named(o.name, err)
	}
	return n, nil
}

// Commit ends the file and puts it in place.
func (o *Output) Commit() error {
	f, err := o.open()
	if err == nil {
		err = f.Close()
	}
	if err == nil && !o.IsDirect() {
		o.mu.Lock()
		defer o.mu.Unlock()
		if err = os.Rename(f.Name(), o.target); err == nil {
			o.ended = true
		}
	}
	if err != nil {
		return Named(o.name, err)
	}
	return nil
}

// Discard removes what was written and leaves the target as it was. After Commit it does nothing.
func (o *Output) Discard() {
	if o.IsDirect() {
		return
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if !o.ended && o.file != nil {
		o.file.Close()
		os.Remove(o.file.Name())
	}
	o.ended = true
}
