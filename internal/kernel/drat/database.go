package drat

import (
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
)

// lit is twice the checker's number for a variable, plus one if negated.
type lit uint32

func (l lit) not() lit { return l ^ 1 }

// id is the index of a clause in the arena, where it has a header and then its literals.
type id uint32

const (
	none  id = 0
	first id = 1
)

// The words of a header.
const (
	sizeWord = iota
	flagsWord
	chainWord // the next older clause with the same hash
	headerWords
)

const maxWords = 1 << 30 // keeps ids from overflowing

// The flags of a clause.
const (
	needed lit = 1 << iota // the refutation depends on it
	live                   // it has been added and not deleted
)

// database is a set of clauses, with everything that unit propagation derives from them.
type database struct {
	propagator
	direct  int             // variables up to this keep their numbers
	renamed map[cnf.Var]lit // the others get the next free one, so a huge number costs nothing
	buckets map[uint32]id   // by hash: the newest clause
	present []bool          // by literal: it is in current
	current []lit           // the clause last translated
}

func newDatabase(f *cnf.Formula) *database {
	size := 0
	for clause := range f.Clauses() {
		size += len(clause)
	}
	d := &database{direct: min(f.Vars, size), renamed: map[cnf.Var]lit{}, buckets: make(map[uint32]id, f.Len())}
	d.arena = make([]lit, first, int(first)+size+headerWords*f.Len())
	d.grow(d.direct + 1)
	return d
}

// grow makes room for n more variables.
func (d *database) grow(n int) {
	d.present = append(d.present, make([]bool, 2*n)...)
	d.values = append(d.values, make([]value, 2*n)...)
	d.reasons = append(d.reasons, make([]id, n)...)
	d.traced = append(d.traced, make([]bool, n)...)
	for i := range d.watches {
		d.watches[i] = append(d.watches[i], make([][]watch, 2*n)...)
	}
}

// translate returns a clause's distinct literals in order. They are valid until the next call.
func (d *database) translate(clause []cnf.Lit) []lit {
	for _, l := range d.current {
		d.present[l] = false
	}
	d.current = d.current[:0]
	for _, external := range clause {
		v := external.Var()
		l := lit(v) << 1
		if int(v) > d.direct {
			if l = d.renamed[v]; l == 0 {
				l = lit(len(d.values))
				d.renamed[v] = l
				d.grow(1)
			}
		}
		if external < 0 {
			l = l.not()
		}
		if !d.present[l] {
			d.present[l] = true
			d.current = append(d.current, l)
		}
	}
	return d.current
}

// hash does not depend on the order of lits.
func hash(lits []lit) (sum uint32) {
	for _, l := range lits {
		x := uint32(l) * 0x9e3779b1
		sum += (x ^ x>>15) * 0x85ebca6b
	}
	return sum
}

// add stores a translated clause and propagates. It returns a false clause, or none.
func (d *database) add(lits []lit) (conflict id) {
	c, h := id(len(d.arena)), hash(lits)
	d.arena = append(append(d.arena, lit(len(lits)), 0, lit(d.buckets[h])), lits...)
	d.buckets[h] = c
	lits = d.lits(c)
	open := 0 // the literals that are not false go first, to be watched
	for i, l := range lits {
		if d.values[l] != isFalse {
			lits[open], lits[i] = l, lits[open]
			open++
		}
	}
	d.attach(c)
	if open == 0 {
		return c
	}
	if open == 1 && d.values[lits[0]] == unassigned {
		d.assign(lits[0], c)
	}
	return d.propagate()
}

// delete removes one copy of the clause last translated, and returns it. It returns
// none if there is no copy, or if the copy is the reason for an assignment.
func (d *database) delete(lits []lit) id {
	h := hash(lits)
	absent := func(l lit) bool { return !d.present[l] }
	for newer, c := none, d.buckets[h]; c != none; newer, c = c, id(d.arena[c+chainWord]) {
		stored := d.lits(c)
		if len(stored) != len(lits) || slices.ContainsFunc(stored, absent) {
			continue
		}
		if slices.ContainsFunc(stored, func(l lit) bool { return d.values[l] == isTrue && d.reasons[l>>1] == c }) {
			return none
		}
		if newer == none {
			d.buckets[h] = id(d.arena[c+chainWord])
		} else {
			d.arena[newer+chainWord] = d.arena[c+chainWord]
		}
		d.detach(c)
		return c
	}
	return none
}
