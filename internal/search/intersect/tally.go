package intersect

import (
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// tally adds a clause for each set of letters that one track of a group must read
// more often than another can, and reports whether there was one. Clashes cannot
// see this in a body that takes several moves, so the sets are those moves' labels.
func (s *search) tally(group timeline.Group, tracks [][]piece, values []num.Int) (bool, error) {
	before := len(s.lemmas)
	for _, letters := range s.mixedLabels(tracks) {
		var t timeline.Tally
		var most, least num.Int
		for i := group.First; i < group.End; i++ {
			if err := s.meter.Tick(); err != nil {
				return false, err
			}
			must, _ := s.system.Tracks[i].Count(letters, true, s.holds)
			can, _ := s.system.Tracks[i].Count(letters, false, s.holds)
			if n := must.Value(values); i == group.First || most.Less(n) {
				t.Tracks[0], most = i, n
			}
			if n := can.Value(values); i == group.First || n.Less(least) {
				t.Tracks[1], least = i, n
			}
		}
		if !least.Less(most) {
			continue
		}
		for a := range letters.BitLen() {
			if letters.Bit(a) == 1 {
				t.Letters = append(t.Letters, ir.Letter(a))
			}
		}
		for _, track := range t.Tracks {
			for _, p := range tracks[track-group.First] {
				if p.Part == timeline.Entry {
					t.Taken = append(t.Taken, p.stay.Uses[p.Uses[0]].On)
				}
			}
		}
		slices.Sort(t.Taken)
		if err := s.learn(lemma{tally: &t}); err != nil {
			return false, err
		}
	}
	return len(s.lemmas) > before, nil
}

// mixedLabels returns the labels, each also negated, of the moves that share a body with others.
func (s *search) mixedLabels(tracks [][]piece) (labels []*big.Int) {
	seen := map[string]bool{"": true, string(s.alphabet.Bytes()): true}
	for _, p := range slices.Concat(tracks...) {
		for i := 0; i < len(p.Uses) && len(p.Uses) > 1; i++ {
			label := p.stay.Uses[p.Uses[i]].Letters
			for _, letters := range []*big.Int{label, new(big.Int).AndNot(s.alphabet, label)} {
				if key := string(letters.Bytes()); !seen[key] {
					seen[key], labels = true, append(labels, letters)
				}
			}
		}
	}
	return labels
}
