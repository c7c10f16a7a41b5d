package drat

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/zpump/zpump/internal/base/cnf"
)

// step is one line of a proof.
type step struct {
	line     int // from 1; in a binary proof, the number of the step
	deletion bool
	lits     []cnf.Lit // valid only during the call that receives the step
}

var errCutOff = errors.New("the proof is cut off: its last clause does not end in 0")

func atLine(line int, err error) error { return fmt.Errorf("proof line %d: %w", line, err) }

// read calls visit for each step of a text or binary proof, up to the first error.
func read(proof []byte, visit func(step) error) error {
	// Every binary step starts with a or d and ends with a zero byte, which no text has.
	if bytes.HasPrefix(proof, []byte("a")) || bytes.HasPrefix(proof, []byte("d")) && bytes.IndexByte(proof, 0) >= 0 {
		return readBinary(proof, visit)
	}
	return readText(bytes.TrimPrefix(proof, []byte("\ufeff")), visit)
}

func readBinary(proof []byte, visit func(step) error) error {
	var s step
	for len(proof) > 0 {
		s = step{line: s.line + 1, deletion: proof[0] == 'd', lits: s.lits[:0]}
		if !s.deletion && proof[0] != 'a' {
			return atLine(s.line, fmt.Errorf("a binary step starts with byte %#02x, not with a or d", proof[0]))
		}
		for proof = proof[1:]; ; {
			code, n := binary.Uvarint(proof)
			if n == 0 {
				return atLine(s.line, errCutOff)
			}
			if n < 0 || code == 1 || code>>1 > math.MaxInt32 {
				return atLine(s.line, errors.New("a literal is out of range"))
			}
			if proof = proof[n:]; code == 0 {
				break
			}
			s.lits = append(s.lits, cnf.Lit(code>>1)*(1-2*cnf.Lit(code&1)))
		}
		if err := visit(s); err != nil {
			return err
		}
	}
	return nil
}

func readText(proof []byte, visit func(step) error) error {
	var s step
	open, line := false, 0 // a step is open from its first word to its 0
	for text := range bytes.Lines(proof) {
		if line++; text[0] == 'c' || line == 1 && text[0] == '%' { // PicoSAT starts with a header
			continue
		}
		for word := range bytes.FieldsSeq(text) {
			if !open {
				s, open = step{line: line, deletion: string(word) == "d", lits: s.lits[:0]}, true
				if s.deletion {
					continue
				}
			}
			l, ok := cnf.ParseLit(word)
			if !ok {
				return atLine(line, fmt.Errorf("%.20q is not a literal", word))
			}
			if open = l != 0; open {
				s.lits = append(s.lits, l)
			} else if err := visit(s); err != nil {
				return err
			}
		}
	}
	if open {
		return atLine(s.line, errCutOff)
	}
	return nil
}
