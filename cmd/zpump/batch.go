package main

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/host/files"
	"github.com/zpump/zpump/internal/host/progress"
)

// entry is one file of a batch.
type entry struct {
	path  string
	short string // its path below the folder that was named, or its base name
	err   error  // why a folder gave no files
}

func namedFile(path string) entry {
	switch path {
	case stdinName:
		return entry{path: path, short: "stdin"}
	case regexName:
		return entry{path: path, short: "regex"}
	}
	return entry{path: path, short: filepath.Base(path)}
}

func certificateIn(folder string, e entry) string { return filepath.Join(folder, e.short+".cert") }

// listFiles replaces each folder by the models below it, in lexical order, so that all shards see the same list.
func listFiles(args []string) []entry {
	return listMatching(args, "no file in this folder has the extension of a model", func(path string) bool {
		_, known := frontend.FormatOf(path)
		return known
	})
}

// listMatching is listFiles with a test of its own for what is a model, and a message for a folder that has none.
func listMatching(args []string, none string, isModel func(path string) bool) (list []entry) {
	for _, arg := range args {
		if !isFolder(arg) {
			list = append(list, namedFile(arg))
			continue
		}
		before := len(list)
		// The separator makes the walk enter a folder that is named by a link.
		root := arg + string(filepath.Separator)
		_ = filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error {
			short, _ := filepath.Rel(arg, path)
			switch hidden := path != root && strings.HasPrefix(d.Name(), "."); {
			case err != nil:
				list = append(list, entry{path, short, files.Named(path, err)})
			case hidden && d.IsDir():
				return fs.SkipDir
			case !hidden && isModel(path) && (d.Type().IsRegular() || d.Type() == fs.ModeSymlink):
				list = append(list, entry{path: path, short: short})
			}
			return nil
		})
		if len(list) == before {
			list = append(list, entry{path: arg, err: fmt.Errorf("%s: %s", arg, none)})
		}
	}
	return list
}

// checkCertificateNames rejects a batch in which two certificates would have the same name.
func checkCertificateNames(folder string, list []entry) error {
	if _, err := os.Stat(folder); err == nil && !isFolder(folder) {
		return usagef("with several models --cert names a folder, and %s is a file", folder)
	}
	owners := map[string]string{}
	for _, e := range list {
		if other, taken := owners[e.short]; taken && other != e.path && e.err == nil {
			return usagef("%s and %s would share the certificate %s; name a folder that holds both", other, e.path, certificateIn(folder, e))
		}
		owners[e.short] = e.path
	}
	return nil
}

// tally counts the files of a batch by how they ended.
type tally struct {
	total                     int
	began                     time.Time
	answered, unknown, failed atomic.Int64
}

func (t *tally) add(status exitStatus) {
	switch status {
	case exitDone:
		t.answered.Add(1)
	case exitUnknown:
		t.unknown.Add(1)
	default:
		t.failed.Add(1)
	}
}

func (t *tally) ended() int { return int(t.answered.Load() + t.unknown.Load() + t.failed.Load()) }

func (t *tally) String() string {
	return fmt.Sprintf("%d answered, %d unknown, %d failed, %.1fs",
		t.answered.Load(), t.unknown.Load(), t.failed.Load(), time.Since(t.began).Seconds())
}

// solveMany solves several files at once, and prints a line as each ends.
func (s *session) solveMany(ctx context.Context, args []string, part shard, jobs int) error {
	if err := oneStdin(args...); err != nil {
		return err
	}
	s.clock.batch = true
	all := listFiles(args)
	if s.cert != "" {
		if err := checkCertificateNames(s.cert, all); err != nil {
			return err
		}
	}
	queue := make(chan entry, len(all))
	table := &table{s.options.Questions, len("file")}
	for i, e := range all {
		if part.has(i) {
			queue <- e
			table.fit(e.path)
		}
	}
	close(queue)
	if s.dumps != nil {
		jobs = 1 // so that they do not mix
	}
	if !s.json {
		s.printText(table.header())
	}

	t := &tally{total: len(queue), began: time.Now()}
	stop := s.console.Show(s.terminal, func() string { return progress.Bar(t.ended(), t.total) + "  " + t.String() })
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var running sync.WaitGroup
	for range min(jobs, t.total) {
		running.Go(func() {
			for e := range queue {
				if ctx.Err() != nil {
					return
				}
				o := s.solveEntry(ctx, e)
				s.printRow(table, o)
				t.add(o.status())
				if s.stdout.failure() != nil {
					cancel(halt("nobody reads the results"))
				}
			}
		})
	}
	running.Wait()
	stop()

	summary := fmt.Sprintf("%s: %s", text.Count(t.total, "file"), t)
	skipped := t.total - t.ended()
	if skipped > 0 {
		summary += fmt.Sprintf("; %d not started", skipped)
	}
	s.notef("%s", summary)
	switch {
	case t.failed.Load() > 0:
		return exitBadInput
	case t.unknown.Load() > 0 || skipped > 0:
		return exitUnknown
	}
	return nil
}

func (s *session) solveEntry(ctx context.Context, e entry) outcome {
	recorder := s.newRecorder()
	if e.err != nil {
		return outcome{file: e.path, err: e.err, recorder: recorder}
	}
	o := s.solve(ctx, e.path, recorder, s.timeout)
	if s.cert == "" || o.err != nil {
		return o
	}
	path := certificateIn(s.cert, e)
	if o.err = os.MkdirAll(filepath.Dir(path), 0o777); o.err != nil {
		return o
	}
	var cert output
	if cert, o.err = s.create(path); o.err == nil {
		defer cert.discard()
		s.saveCertificate(&o, cert)
	}
	return o
}
