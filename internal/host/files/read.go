// Package files reads inputs within the size limit and writes outputs whole or not at all.
package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/zpump/zpump/internal/base/work"
)

// Read returns the content of a file. Errors start with the path.
func Read(ctx context.Context, path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, Named(path, err)
	}
	defer f.Close()
	return ReadAll(ctx, path, f)
}

// ReadAll reads r to its end. Errors start with name.
func ReadAll(ctx context.Context, name string, r io.Reader) ([]byte, error) {
	limit := work.LimitsOf(ctx).FileBytes
	tooLarge := &work.Exceeded{What: "bytes", Limit: limit, Flag: "max-file-bytes"}
	size := sizeOf(r)
	if size > int64(limit) {
		return nil, Named(name, tooLarge)
	}
	// Past the size that a file claims there is usually nothing, and a pipe claims none.
	content := make([]byte, size)
	n, err := io.ReadFull(r, content)
	if content = content[:n]; err == nil {
		var rest []byte
		rest, err = io.ReadAll(io.LimitReader(r, min(int64(limit-n), math.MaxInt64-1)+1))
		if n == 0 {
			content = rest
		} else {
			content = append(content, rest...)
		}
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
		return nil, Named(name, err)
	case len(content) > limit:
		return nil, Named(name, tooLarge)
	}
	return content, nil
}

// sizeOf returns the size of a regular file, and 0 for anything else.
func sizeOf(r io.Reader) int64 {
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

// Named words a file system error as "name: cause", without the system call or a temporary name.
func Named(name string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}
