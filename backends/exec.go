package backends

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
)

const (
	execPrefix        = "exec:"
	cnfPlaceholder    = "{cnf}"
	proofPlaceholder  = "{proof}"
	resultPlaceholder = "{result}"
)

// pipeDelay is how long to wait for a pipe that a solver's children hold open after it has ended.
const pipeDelay = 200 * time.Millisecond

// program is a solver that runs as a child process.
type program struct {
	command     string
	path        string
	args        []string // with {cnf}
	appendProof bool     // it takes the proof's file as an optional last argument
}

func openProgram(command string) (Backend, error) {
	words, err := splitCommand(command)
	if err != nil {
		return nil, fmt.Errorf("backend %q: %w", execPrefix+command, err)
	}
	path, err := exec.LookPath(words[0])
	if err != nil {
		return nil, fmt.Errorf("backend %q: cannot run %q: %w", execPrefix+command, words[0], errors.Unwrap(err))
	}
	p := &program{command: command, path: path, args: words[1:]}
	name := strings.ToLower(filepath.Base(path))
	if !p.mentions(cnfPlaceholder) {
		p.appendProof = !p.mentions(proofPlaceholder) && (strings.HasPrefix(name, "cadical") || strings.HasPrefix(name, "kissat"))
		p.args = append(p.args, cnfPlaceholder)
	}
	if strings.HasPrefix(name, "minisat") && p.args[len(p.args)-1] == cnfPlaceholder && !p.mentions(resultPlaceholder) {
		p.args = append(p.args, resultPlaceholder) // it prints no model
	}
	return p, nil
}

// splitCommand splits at blanks outside quotes. A backslash is an ordinary
// character, as Windows paths need.
func splitCommand(command string) ([]string, error) {
	var words []string
	var quote rune
	inWord := false
	for _, r := range command {
		if quote == 0 && unicode.IsSpace(r) {
			inWord = false
			continue
		}
		if !inWord {
			words, inWord = append(words, ""), true
		}
		switch {
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		case quote != 0 && r == quote:
			quote = 0
		default:
			words[len(words)-1] += string(r)
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("the quote %c is never closed", quote)
	}
	if len(words) == 0 {
		return nil, errors.New("the command is missing, as in exec:cadical")
	}
	return words, nil
}

func (p *program) mentions(placeholder string) bool {
	return slices.ContainsFunc(p.args, func(arg string) bool { return strings.Contains(arg, placeholder) })
}

func (p *program) Name() string { return execPrefix + p.command }

func (p *program) Solve(ctx context.Context, problem Problem) (Answer, error) {
	f, err := problem.formula()
	if err != nil {
		return Answer{}, err
	}
	dir, err := os.MkdirTemp("", "zpump-")
	if err != nil {
		return Answer{}, err
	}
	defer os.RemoveAll(dir)
	cnfPath, proofPath, resultPath := filepath.Join(dir, "formula.cnf"), filepath.Join(dir, "proof.drat"), filepath.Join(dir, "result")
	if err := writeFormula(ctx, cnfPath, f); err != nil {
		return Answer{}, err
	}
	paths := strings.NewReplacer(cnfPlaceholder, cnfPath, proofPlaceholder, proofPath, resultPlaceholder, resultPath)
	var args []string
	for _, arg := range p.args {
		args = append(args, paths.Replace(arg))
	}
	if p.appendProof && problem.Prove {
		args = append(args, proofPath)
	}
	answer, err := p.run(ctx, args, resultPath)
	switch {
	case err != nil:
		return Answer{}, err
	case answer.Satisfiable:
		if i := f.Violated(answer.Model); i >= 0 {
			return Answer{}, fmt.Errorf("the solver's model makes clause %d false", i+1)
		}
	case problem.Prove:
		if answer.Proof, err = readFile(ctx, proofPath, "bytes of proof"); err != nil {
			return Answer{}, err
		}
	}
	return answer, nil
}

// run starts the program and reads its verdict. When it returns, the program and its children are gone.
func (p *program) run(ctx context.Context, args []string, resultPath string) (Answer, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	stdout := capture{limit: work.LimitsOf(ctx).FileBytes}
	stdout.overflow = func() { stop(tooLarge("bytes of solver output", stdout.limit)) }
	stderr := capture{limit: 1 << 16, overflow: func() {}}
	cmd := exec.CommandContext(ctx, p.path, args...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, pipeDelay
	err := runGroup(cmd)
	switch {
	case stdout.full:
		return Answer{}, context.Cause(ctx)
	case ctx.Err() != nil:
		return Answer{}, ctx.Err()
	case cmd.ProcessState == nil:
		return Answer{}, err
	}
	// The protocol's exit codes are 10 and 20. Some solvers and launchers always exit with 0.
	code := cmd.ProcessState.ExitCode()
	if code != 0 && code != 10 && code != 20 {
		return Answer{}, fmt.Errorf("the solver failed (%v)%s", cmd.ProcessState, stderr.lastLine())
	}
	output := stdout.data
	if p.mentions(resultPlaceholder) {
		if output, err = readFile(ctx, resultPath, "bytes of solver output"); err != nil {
			return Answer{}, err
		}
	}
	model, satisfiable, err := cnf.ReadAnswer(ctx, "the solver's output", output)
	switch {
	case errors.Is(err, cnf.ErrNoVerdict):
		return Answer{}, cnf.ErrNoVerdict
	case err != nil:
		return Answer{}, fmt.Errorf("%w%s", err, stderr.lastLine())
	case code != 0 && satisfiable != (code == 10):
		return Answer{}, fmt.Errorf("the solver's exit status %d contradicts its output", code)
	}
	return Answer{Satisfiable: satisfiable, Model: model}, nil
}

// capture keeps the start of a stream.
type capture struct {
	data     []byte
	limit    int
	full     bool
	overflow func()
}

func (c *capture) Write(data []byte) (int, error) {
	room := c.limit - len(c.data)
	if len(data) > room {
		c.full = true
		c.overflow()
	}
	c.data = append(c.data, data[:min(room, len(data))]...)
	return len(data), nil
}

// lastLine quotes the end of what was kept, for an error message.
func (c *capture) lastLine() string {
	text := bytes.TrimSpace(c.data)
	if len(text) == 0 {
		return ""
	}
	return fmt.Sprintf("; it said %.200q", text[bytes.LastIndexByte(text, '\n')+1:])
}

func writeFormula(ctx context.Context, path string, f *cnf.Formula) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { file.Close() })() // makes the next write fail
	err = errors.Join(cnf.WriteDIMACS(file, f, nil), file.Close())
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

// readFile returns nothing if the solver did not write the file. what names its bytes, for the limit.
func readFile(ctx context.Context, path, what string) ([]byte, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if limit := work.LimitsOf(ctx).FileBytes; info.Size() > int64(limit) {
		return nil, tooLarge(what, limit)
	}
	data := make([]byte, info.Size())
	_, err = io.ReadFull(file, data)
	return data, err
}

func tooLarge(what string, limit int) error {
	return &work.Exceeded{What: what, Limit: limit, Flag: "max-file-bytes"}
}
