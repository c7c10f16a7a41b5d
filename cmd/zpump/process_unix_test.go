//go:build unix

package main

import (
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

func TestInterruptEndsTheOutsideSolver(t *testing.T) {
	install(t)
	workspace(t, map[string]string{"hard.zp": pigeons(4), "solver": "#!/bin/sh\necho $$ > started\nexec sleep 600\n"})
	must(0, syscall.Mkfifo("started", 0o666))
	scratch := t.TempDir()
	var stdout strings.Builder
	cmd := exec.Command("zpump", "solve", "hard.zp", "--ask", "empty", "--backend", "exec:./solver")
	cmd.Env, cmd.Stdout = append(os.Environ(), "TMPDIR="+scratch), &stdout
	must(0, cmd.Start())
	solver := make(chan int)
	go func() {
		pid := must(strconv.Atoi(strings.TrimSpace(string(must(os.ReadFile("started"))))))
		must(0, cmd.Process.Signal(os.Interrupt))
		solver <- pid
	}()
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != int(exitUnknown) {
		t.Fatalf("%v\n%s", err, &stdout)
	}
	contains(t, stdout.String(), "unknown  interrupted")
	if left := must(os.ReadDir(scratch)); syscall.Kill(<-solver, 0) == nil || len(left) > 0 {
		t.Errorf("the solver lives on, or files are left: %v", left)
	}
}

func TestUnwritableOutputIsAnError(t *testing.T) {
	install(t)
	workspace(t, nil)
	unread, closedPipe, err := os.Pipe()
	must(0, err)
	unread.Close()
	outputs := []*os.File{closedPipe}
	if full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0); err == nil {
		outputs = append(outputs, full)
	}
	for _, stdout := range outputs {
		defer stdout.Close()
		for _, line := range []string{
			"solve examples/anbncn.zp", "solve examples --json", "emit examples/anbncn.zp --ask empty",
			"words examples/balanced.zp --max-length 60", "--version",
		} {
			var stderr strings.Builder
			cmd := exec.Command("zpump", strings.Fields(line)...)
			cmd.Stdout, cmd.Stderr = stdout, &stderr
			err := cmd.Run()
			if told := strings.Contains(stderr.String(), "standard output: "); cmd.ProcessState.ExitCode() != int(exitBadInput) || told == (stdout == closedPipe) {
				t.Errorf("%s > %s: %v\n%s", line, stdout.Name(), err, &stderr)
			}
		}
	}
}
