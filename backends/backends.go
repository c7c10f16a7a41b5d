// Package backends has the SAT solvers that zpump can use, behind one interface.
//
// A backend need not be trusted: zpump checks each model and each proof, and
// confirms with the built-in solver an "unsatisfiable" that comes with no proof.
package backends

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/zpump/zpump/internal/base/cnf"
)

// Backend decides formulas in conjunctive normal form.
type Backend interface {
	// Name is how messages and Open call the backend.
	Name() string
	// Solve may be called from several goroutines at once. It returns an error if
	// it has no verdict, and returns ctx.Err() promptly once ctx is done.
	Solve(ctx context.Context, p Problem) (Answer, error)
}

// Problem is a formula, numbered as in DIMACS.
type Problem struct {
	// Variables is the number of variables. They count from 1, and some may be unused.
	Variables int
	// Clauses has v for a variable and -v for its negation, and no final 0. A clause
	// may be empty, and may hold a variable twice.
	Clauses [][]int32
	// Prove asks for a proof if the formula is unsatisfiable.
	Prove bool
}

// Answer is a backend's verdict with its evidence.
type Answer struct {
	Satisfiable bool
	// Model has the value of variable v at index v. Variables past its end are false.
	Model []bool
	// Proof is a refutation in text or binary DRAT, or empty if there is none.
	Proof []byte
	// Conflicts is the length of the search, for statistics, or 0 if not known.
	Conflicts int
}

var registry = struct {
	sync.Mutex
	byName map[string]Backend
}{byName: map[string]Backend{builtin{}.Name(): builtin{}, gophersat{}.Name(): gophersat{}}}

// Register makes Open find b by its name, which must be new and have no colon.
func Register(b Backend) error {
	if b == nil || b.Name() == "" || strings.Contains(b.Name(), ":") {
		return errors.New("a backend needs a name without a colon")
	}
	registry.Lock()
	defer registry.Unlock()
	if registry.byName[b.Name()] != nil {
		return fmt.Errorf("there is already a backend %q", b.Name())
	}
	registry.byName[b.Name()] = b
	return nil
}

// Open returns the backend that spec names: "cdcl", "gophersat", a registered
// name, or "exec:COMMAND" for a program that speaks the SAT competition's protocol.
//
// COMMAND is split at blanks outside single or double quotes, and no shell sees it.
// In its arguments {cnf} stands for the formula's file, {proof} for the file where a DRAT
// proof is expected, and {result} for a file that takes the place of standard output.
// Without {cnf} the formula's file is appended. CaDiCaL and Kissat get the proof's
// file after it, and MiniSat the result's.
func Open(spec string) (Backend, error) {
	if command, ok := strings.CutPrefix(spec, execPrefix); ok {
		return openProgram(command)
	}
	registry.Lock()
	defer registry.Unlock()
	if b := registry.byName[spec]; b != nil {
		return b, nil
	}
	names := strings.Join(slices.Sorted(maps.Keys(registry.byName)), ", ")
	return nil, fmt.Errorf("unknown backend %q: use %s or %sCOMMAND", spec, names, execPrefix)
}

// formula checks the problem's literals and converts it.
func (p Problem) formula() (*cnf.Formula, error) {
	if p.Variables < 0 {
		return nil, fmt.Errorf("a problem cannot have %d variables", p.Variables)
	}
	f := &cnf.Formula{Vars: p.Variables}
	var lits []cnf.Lit
	for i, clause := range p.Clauses {
		lits = lits[:0]
		for _, l := range clause {
			if v := int(cnf.Lit(l).Var()); v < 1 || v > p.Variables {
				return nil, fmt.Errorf("clause %d has literal %d, but the variables are 1 to %d", i+1, l, p.Variables)
			}
			lits = append(lits, cnf.Lit(l))
		}
		f.Add(lits...)
	}
	return f, nil
}
