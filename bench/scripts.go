package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/zpump/zpump/bench/internal/measure"
	"github.com/zpump/zpump/internal/base/text"
)

// compareOnScripts times zpump and the peers on the SMT-LIB scripts in a folder. Each program reads the script itself.
func (b *bench) compareOnScripts(ctx context.Context) error {
	tasks, err := b.findScripts()
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "zpump-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	r := rig{b, scratch}
	if err := r.build(ctx); err != nil {
		return err
	}
	b.introduce(text.Count(len(tasks), "script") + " in " + b.dir)
	programs, names := r.installed(ctx)
	var contests []contest
	for _, t := range tasks {
		own, err := r.solve(ctx, t, []string{"empty"})
		if err != nil {
			return err
		}
		c := contest{t, "empty", []timing{own}}
		for _, peer := range programs[1:] {
			run, err := r.time(ctx, t.name+", "+peer, []string{peer, t.path}, c.judgeScript)
			if err != nil {
				return err
			}
			c.timings = append(c.timings, run)
		}
		contests = append(contests, c)
	}
	return r.printContests(programs, names, contests)
}

// judgeScript takes a peer's first line for its answer. An error there says that it lacks a feature, and so it gives up.
func (c contest) judgeScript(p measure.Process, run timing) timing {
	said, _, _ := strings.Cut(p.Stdout, "\n")
	return c.judge(run, c.question, map[string]string{"sat": "no", "unsat": "yes"}[strings.TrimSpace(said)])
}

// findScripts returns what the folder's table lists. Without a table it returns every script below the folder, with its answer open.
func (b *bench) findScripts() (tasks []task, err error) {
	if b.dir == "" {
		return nil, errors.New("smtlib needs -dir")
	}
	if _, err := os.Stat(filepath.Join(b.dir, tableName)); err == nil {
		return readTasks(b.dir, b.match)
	}
	err = fs.WalkDir(os.DirFS(b.dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(name, ".smt2") && b.match.MatchString(name) {
			t := newTask(b.dir, name)
			if folder, _, nested := strings.Cut(name, "/"); nested {
				t.family = folder
			}
			t.expected["empty"], tasks = open, append(tasks, t)
		}
		return err
	})
	if err == nil && tasks == nil {
		err = fmt.Errorf("%s has no .smt2 file whose name matches %q", b.dir, b.match)
	}
	return tasks, err
}
