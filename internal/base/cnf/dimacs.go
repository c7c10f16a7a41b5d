package cnf

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
)

// maxVars bounds the variables of a file, because an assignment takes a byte for each.
const maxVars = 1 << 26

// WriteDIMACS writes f after one line for each comment. Line breaks and other
// unprintable characters in a comment become blanks.
func WriteDIMACS(w io.Writer, f *Formula, comments []string) error {
	out := bufio.NewWriterSize(w, 1<<16)
	printable := func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}
	for _, comment := range comments {
		fmt.Fprintf(out, "c %s\n", strings.Map(printable, comment))
	}
	fmt.Fprintf(out, "p cnf %d %d\n", f.Vars, f.Len())
	for clause := range f.Clauses() {
		if _, err := out.Write(AppendClause(out.AvailableBuffer(), clause)); err != nil {
			return err
		}
	}
	return out.Flush()
}

// AppendClause appends a clause as a line of DIMACS.
func AppendClause(line []byte, clause []Lit) []byte {
	for _, l := range clause {
		line = append(strconv.AppendInt(line, int64(l), 10), ' ')
	}
	return append(line, "0\n"...)
}

// ParseLit reads a literal, or the 0 that ends a clause.
func ParseLit[Word string | []byte](word Word) (l Lit, ok bool) {
	negative := len(word) > 0 && word[0] == '-'
	if negative {
		word = word[1:]
	}
	var n int64
	for i := range len(word) {
		if n = 10*n + int64(word[i]-'0'); word[i]-'0' > 9 || n > math.MaxInt32 {
			return 0, false
		}
	}
	if negative {
		return Lit(-n), n != 0
	}
	return Lit(n), len(word) > 0
}

// ReadDIMACS reads a formula and its comments. The header must state the exact
// number of clauses, so that a file that was cut off is never taken for a whole one.
func ReadDIMACS(ctx context.Context, name string, data []byte) (f *Formula, comments []string, err error) {
	var r dimacsReader
	if err := readLines(ctx, name, data, r.line, r.end); err != nil {
		return nil, nil, err
	}
	return r.formula, r.comments, nil
}

// readLines calls line on each line that is not blank, trimmed, and then end. It
// adds the file's name and the line's number to their errors.
func readLines(ctx context.Context, name string, data []byte, line func(string) error, end func() error) error {
	decoded, err := text.Decode(ctx, data)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	number, meter := 0, work.NewMeter(ctx)
	for content := range strings.Lines(decoded) {
		number++
		if content = strings.TrimSpace(content); content == "" {
			continue
		}
		if err := cmp.Or(meter.Tick(), line(content)); err != nil {
			return fmt.Errorf("%s:%d: %w", name, number, err)
		}
	}
	if err := end(); err != nil {
		return fmt.Errorf("%s:%d: %w", name, max(number, 1), err)
	}
	return nil
}

type dimacsReader struct {
	formula  *Formula // nil before the header
	declared int      // clauses
	clause   []Lit
	comments []string
}

func (r *dimacsReader) line(line string) error {
	if comment, ok := strings.CutPrefix(line, "c"); ok {
		r.comments = append(r.comments, strings.TrimPrefix(comment, " "))
		return nil
	}
	if r.formula == nil {
		return r.header(line)
	}
	for word := range strings.FieldsSeq(line) {
		switch l, ok := ParseLit(word); {
		case !ok:
			return fmt.Errorf("%.20q is not a literal", word)
		case r.formula.Len() == r.declared:
			return fmt.Errorf("there are more clauses than the header's %d", r.declared)
		case int(l.Var()) > r.formula.Vars:
			return fmt.Errorf("variable %d is above the header's %d", l.Var(), r.formula.Vars)
		case l != 0:
			r.clause = append(r.clause, l)
		default:
			r.formula.Add(r.clause...)
			r.clause = r.clause[:0]
		}
	}
	return nil
}

func (r *dimacsReader) header(line string) error {
	if words := strings.Fields(line[:min(len(line), 200)]); len(line) <= 200 && len(words) == 4 && words[0] == "p" && words[1] == "cnf" {
		vars, varsOK := ParseLit(words[2])
		clauses, clausesOK := ParseLit(words[3])
		if vars > maxVars {
			return fmt.Errorf("there are more than %d variables", maxVars)
		}
		if varsOK && clausesOK && vars >= 0 && clauses >= 0 {
			r.formula, r.declared = &Formula{Vars: int(vars)}, int(clauses)
			return nil
		}
	}
	return fmt.Errorf(`expected the header "p cnf VARIABLES CLAUSES", found %.40q`, line)
}

func (r *dimacsReader) end() error {
	if r.formula == nil {
		return errors.New(`there is no header "p cnf VARIABLES CLAUSES"`)
	}
	if r.formula.Len() < r.declared {
		return fmt.Errorf("the file is cut off: it has %d of the header's %d clauses", r.formula.Len(), r.declared)
	}
	return nil
}
