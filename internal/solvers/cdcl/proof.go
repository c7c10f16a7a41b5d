package cdcl

import (
	"encoding/binary"

	"github.com/zpump/zpump/internal/base/work"
)

// proof is a log in binary DRAT. A nil proof logs nothing.
type proof struct{ log []byte }

// LogProof makes the solver keep a proof. Call it before adding any clause.
func (s *Solver) LogProof() { s.proof = &proof{} }

// Proof returns the log, in binary DRAT. Once Solve has returned false, it refutes
// the clauses given to Load, Add and Lemma, with those of Core as units. Every
// step follows by unit propagation, so more clauses, in any order, do no harm.
func (s *Solver) Proof() []byte {
	if s.proof == nil {
		return nil
	}
	return s.proof.log
}

func (p *proof) add(lits []lit)    { p.step('a', lits) }
func (p *proof) delete(lits []lit) { p.step('d', lits) }

func (p *proof) step(kind byte, lits []lit) {
	if p == nil {
		return
	}
	p.log = append(p.log, kind)
	for _, l := range lits {
		p.log = binary.AppendUvarint(p.log, uint64(l))
	}
	p.log = append(p.log, 0)
}

// check holds a proof to the size of a file that could be read back.
func (p *proof) check(limits work.Limits) error {
	if p != nil && len(p.log) > limits.FileBytes {
		return &work.Exceeded{What: "bytes of proof", Limit: limits.FileBytes, Flag: "max-file-bytes"}
	}
	return nil
}
