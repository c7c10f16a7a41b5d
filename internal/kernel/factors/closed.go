package factors

import (
	"context"
	"errors"
	"fmt"

	"github.com/zpump/zpump/ir"
)

// CheckClosed checks a proof that a has every word: some non-empty sets of
// states, such that what each letter reaches from each set includes one of them.
// Then, by induction, so does what any word reaches from all states.
func (a *Automaton) CheckClosed(ctx context.Context, antichain [][]int32) error {
	if len(antichain) == 0 {
		return errors.New("there is no set of states")
	}
	family := a.NewFamily()
	for i, set := range antichain {
		if len(set) == 0 {
			return fmt.Errorf("set %d is empty", i)
		}
		for _, q := range set {
			if q < 0 || int(q) >= a.States {
				return fmt.Errorf("set %d has state %d, but there are %d states", i, q, a.States)
			}
		}
		family.Add(set)
	}
	stepper := a.NewStepper()
	for i, set := range antichain {
		stepper.From(set)
		for letter := range ir.Letter(a.Letters) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if !family.HasSubsetOf(stepper.Read(letter)) {
				return fmt.Errorf("what letter %d reaches from set %d includes none of the sets", letter, i)
			}
		}
	}
	return nil
}

// bitset is a set of states. Its users leave it empty between calls.
type bitset []uint64

func newBitset(states int) bitset { return make(bitset, (states+63)/64) }

func (b bitset) has(q int32) bool { return b[q>>6]&(1<<(q&63)) != 0 }
func (b bitset) add(q int32)      { b[q>>6] |= 1 << (q & 63) }

// reset empties a set that has no states but these.
func (b bitset) reset(states []int32) {
	for _, q := range states {
		b[q>>6] = 0
	}
}

// Stepper computes what letters reach from a set of states.
type Stepper struct {
	Work    int // the transitions looked at so far
	a       *Automaton
	seen    bitset
	closure []int32
	targets [][]int32 // by letter
	filled  []ir.Letter
}

// NewStepper returns a stepper for a.
func (a *Automaton) NewStepper() *Stepper {
	return &Stepper{a: a, seen: newBitset(a.States), targets: make([][]int32, a.Letters)}
}

// From sets the states that Read starts from.
func (s *Stepper) From(set []int32) {
	for _, letter := range s.filled {
		s.targets[letter] = s.targets[letter][:0]
	}
	s.filled, s.closure = s.filled[:0], s.closure[:0]
	for _, q := range set {
		s.closure = s.include(s.closure, q)
	}
	for i := 0; i < len(s.closure); i++ {
		leaving := s.a.Transitions[s.a.start[s.closure[i]]:s.a.start[s.closure[i]+1]]
		s.Work += 1 + len(leaving)
		for _, t := range leaving {
			if t.Letter == Silent {
				s.closure = s.include(s.closure, t.To)
			} else if s.targets[t.Letter] = append(s.targets[t.Letter], t.To); len(s.targets[t.Letter]) == 1 {
				s.filled = append(s.filled, t.Letter)
			}
		}
	}
	s.seen.reset(s.closure)
}

// Read returns the states reached by silent transitions and then the letter,
// each once. The result is valid until the next call of From.
func (s *Stepper) Read(letter ir.Letter) []int32 {
	set := s.targets[letter][:0]
	for _, q := range s.targets[letter] {
		set = s.include(set, q)
	}
	s.seen.reset(set)
	s.targets[letter] = set
	return set
}

func (s *Stepper) include(set []int32, q int32) []int32 {
	if s.seen.has(q) {
		return set
	}
	s.seen.add(q)
	return append(set, q)
}

// Family is a collection of non-empty sets of states.
type Family struct {
	Work  int         // the states looked at so far
	filed [][][]int32 // each set under one of its states
	given bitset
}

// NewFamily returns an empty family over a's states.
func (a *Automaton) NewFamily() *Family {
	return &Family{filed: make([][][]int32, a.States), given: newBitset(a.States)}
}

// Add adds a set, which the caller must not change afterwards.
func (f *Family) Add(set []int32) {
	under := set[0]
	for _, q := range set {
		if len(f.filed[q]) < len(f.filed[under]) {
			under = q
		}
	}
	f.filed[under] = append(f.filed[under], set)
}

// HasSubsetOf reports whether set includes one of the family's sets.
func (f *Family) HasSubsetOf(set []int32) bool {
	for _, q := range set {
		f.given.add(q)
	}
	defer f.given.reset(set)
	for _, q := range set {
		for _, other := range f.filed[q] {
			n := 0
			for n < len(other) && len(other) <= len(set) && f.given.has(other[n]) {
				n++
			}
			if f.Work += 1 + n; n == len(other) {
				return true
			}
		}
	}
	return false
}
