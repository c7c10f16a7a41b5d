package direct

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/search/effort"
)

// conclude returns the proof that has only the facts which its last step needs, directly or not.
// Finding those checks them, as the checker will. last takes that step with a box.
func (s *solver) conclude(ctx context.Context, pumps *machine.Pumps, lacks machine.Lacks, last func(*machine.Box) error) (*Outcome, error) {
	work.Observe(ctx).Stage("trim")
	b, used := s.newBox(), map[*machine.Fact]bool{}
	var unchecked []*machine.Fact
	b.Used = func(f *machine.Fact) {
		if !used[f] {
			used[f], unchecked = true, append(unchecked, f)
		}
	}
	err := last(b)
	for ; len(unchecked) > 0 && err == nil; unchecked = unchecked[1:] {
		f := unchecked[0]
		switch l := s.lemmas[f.Rank]; {
		case f.Sum != nil:
			b.Layers[0].Horizon = f.Rank - 1
			err = f.Sum.Check(b)
		case l.count != nil:
			b.Layers[0].Horizon = f.Rank - 1
			_, err = l.count.CheckPremises(b)
		default:
			err = b.CheckInductive(l.direction, f)
		}
		if err := s.pay(ctx, 10, b); err != nil {
			return nil, err
		}
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("internal error: an invariant does not check: %w", err))
	}
	proof := &machine.Proof{Pumps: pumps}
	for _, l := range s.lemmas {
		if l.facts = slices.DeleteFunc(slices.Clone(l.facts), func(f *machine.Fact) bool { return !used[f] }); len(l.facts) > 0 {
			proof.Lemmas = append(proof.Lemmas, l.written())
		}
	}
	if len(used)*len(s.m.Moves) <= effort.TidyProof && (pumps == nil || pumps.Missing == nil) {
		s.tidy(ctx, proof, lacks)
	}
	return &Outcome{Machine: s.m, Proof: proof, Method: s.method, Pumps: -1, Partner: -1}, nil
}

// tidy drops each cube of a small proof that it checks without. A box names all facts on a quantity, of which one is often enough.
func (s *solver) tidy(ctx context.Context, proof *machine.Proof, lacks machine.Lacks) {
	if slices.ContainsFunc(proof.Lemmas, func(l machine.Lemma) bool { return l.Count != nil }) {
		return
	}
	for i, l := range slices.Backward(proof.Lemmas) {
		for j := len(l.Forward) + len(l.Backward) - 1; j >= 0; j-- {
			shorter := machine.Proof{Lemmas: slices.Clone(proof.Lemmas), Pumps: proof.Pumps}
			list := &shorter.Lemmas[i].Forward
			if l.Backward != nil {
				list = &shorter.Lemmas[i].Backward
			}
			if *list = slices.Delete(slices.Clone(*list), j, j+1); len(*list) == 0 {
				shorter.Lemmas = slices.Delete(shorter.Lemmas, i, i+1)
			}
			if shorter.Check(ctx, s.m, lacks) == nil {
				*proof = shorter
			}
		}
	}
}

// written returns the lemma as a certificate has it, with each cube once.
func (l lemma) written() machine.Lemma {
	if sum := l.facts[0].Sum; sum != nil || l.count != nil {
		return machine.Lemma{Sum: sum, Count: l.count}
	}
	var list []machine.Exclusion
	index := map[string]int{}
	var key []byte
	for _, f := range l.facts {
		key = key[:0]
		for _, b := range f.Cube {
			for _, n := range []int64{int64(b.Quantity), int64(b.Phases), b.Least, b.Most} {
				key = binary.AppendVarint(key, n)
			}
		}
		i, known := index[string(key)]
		if !known {
			i, list = len(list), append(list, machine.Exclusion{Cube: f.Cube})
			index[string(key)] = i
		}
		list[i].States = append(list[i].States, f.State)
	}
	if l.direction == machine.Backward {
		return machine.Lemma{Backward: list}
	}
	return machine.Lemma{Forward: list}
}
