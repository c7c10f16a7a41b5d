package backends

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/cnf/cnftest"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/solvers/cdcl"
)

const fakeFlag = "--fake-solver"

// TestMain lets the test binary stand in for outside solvers.
func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == fakeFlag {
		os.Exit(fakeSolver(os.Args[2], os.Args[3:]))
	}
	os.Setenv("GORACE", "atexit_sleep_ms=0") // or each fake solver takes a second to exit
	os.Exit(m.Run())
}

func fakeSpec(t *testing.T, args string) string {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf(`exec:"%s" %s %s`, self, fakeFlag, args)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fakeSolver(mode string, args []string) (exitCode int) {
	switch mode {
	case "honest":
		return honestSolver(args[0], args[1])
	case "say": // an exit code, standard output and standard error
		fmt.Print(args[1])
		fmt.Fprint(os.Stderr, args[2])
		return int(args[0][0]-'0')*10 + int(args[0][1]-'0')
	case "crash":
		fmt.Println("s UNSATISFIABLE")
		return must(0, must(os.FindProcess(os.Getpid())).Kill())
	case "flood":
		for {
			fmt.Println("c", strings.Repeat("x", 1000))
		}
	case "launch", "launch-and-leave":
		child := exec.Command(os.Args[0], fakeFlag, "linger", args[0])
		child.Stdout = os.Stdout
		must(0, child.Start())
		if mode == "launch" {
			signal.Ignore(syscall.SIGTERM)
			return must(0, child.Wait())
		}
		for _, err := os.Stat(args[0]); err != nil; _, err = os.Stat(args[0]) {
			time.Sleep(time.Millisecond)
		}
		fmt.Println("s UNSATISFIABLE")
	case "linger": // writes its file again and again, for a minute at most
		signal.Ignore(syscall.SIGTERM)
		for range 12_000 {
			must(0, os.WriteFile(args[0], nil, 0o600))
			time.Sleep(5 * time.Millisecond)
		}
	}
	return 0
}

func honestSolver(cnfPath, proofPath string) (exitCode int) {
	f, _, err := cnf.ReadDIMACS(context.Background(), cnfPath, must(os.ReadFile(cnfPath)))
	r := must(cdcl.Decide(context.Background(), must(f, err), cdcl.Options{Prove: true}))
	if r.Model == nil {
		must(0, os.WriteFile(proofPath, r.Proof, 0o600))
		fmt.Println("s UNSATISFIABLE")
		return 20
	}
	var trues []cnf.Lit
	for v, value := range r.Model {
		if value {
			trues = append(trues, cnf.Lit(v))
		}
	}
	fmt.Printf("s SATISFIABLE\nv %s", cnf.AppendClause(nil, trues))
	return 10
}

func TestSplitCommand(t *testing.T) {
	got, err := splitCommand(` "C:\my dir\s.exe"  -a='x "y' '' $HOME;|* `)
	if want := []string{`C:\my dir\s.exe`, `-a=x "y`, "", "$HOME;|*"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

// watchTemporaries fails the test if it leaves a temporary file behind.
func watchTemporaries(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
	t.Cleanup(func() {
		if left := must(os.ReadDir(dir)); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	})
}

func TestFaultyPrograms(t *testing.T) {
	watchTemporaries(t)
	ctx := work.WithLimits(t.Context(), work.Limits{FileBytes: 100_000})
	for _, c := range []struct{ args, want string }{
		{"crash", "the solver failed"},
		{"flood", "more than 100000 bytes of solver output"},
		{"say 01 '' 'first\nbad option\n'", `the solver failed (exit status 1); it said "bad option"`},
		{"say 00 '' ''", "there is no verdict"},
		{"say 20 'lorem ipsum' ''", "there is no verdict"},
		{"say 00 'c UNKNOWN' ''", "stopped without a verdict"},
		{"say 10 's SATISFIABLE\nv 1' ''", "the model is cut off"},
		{"say 10 's SATISFIABLE\nv -1 0' ''", "makes clause 1 false"},
		{"say 10 's UNSATISFIABLE' ''", "exit status 10 contradicts"},
		{"say 03 '' '$HOME `id` > x'", "it said \"$HOME `id` > x\""},
	} {
		_, err := open(t, fakeSpec(t, c.args)).Solve(ctx, Problem{Variables: 1, Clauses: [][]int32{{1}}})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.args, err, c.want)
		}
	}
}

func TestProofSizeIsLimited(t *testing.T) {
	ctx := work.WithLimits(t.Context(), work.Limits{FileBytes: 100})
	for _, spec := range []string{"cdcl", "gophersat", fakeSpec(t, "honest {cnf} {proof}")} {
		_, err := open(t, spec).Solve(ctx, problemOf(cnftest.Pigeons(7), true))
		if _, ok := errors.AsType[*work.Exceeded](err); !ok {
			t.Errorf("%s: got %v", spec, err)
		}
	}
}

func TestNoProcessOutlivesSolve(t *testing.T) {
	for mode, want := range map[string]error{"launch": context.Canceled, "launch-and-leave": nil} {
		t.Run(mode, func(t *testing.T) {
			watchTemporaries(t)
			pulse := t.TempDir() + "/pulse"
			alive := func() bool { _, err := os.Stat(pulse); return err == nil }
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			if want != nil {
				go func() {
					for ctx.Err() == nil && !alive() {
						time.Sleep(time.Millisecond)
					}
					cancel()
				}()
			}
			if _, err := open(t, fakeSpec(t, mode+` "`+pulse+`"`)).Solve(ctx, Problem{Prove: true}); !errors.Is(err, want) {
				t.Fatalf("got %v, want %v", err, want)
			}
			time.Sleep(50 * time.Millisecond) // a killed process may finish its system call
			must(0, os.Remove(pulse))
			if time.Sleep(100 * time.Millisecond); alive() {
				t.Error("the solver's child still runs")
			}
		})
	}
}
