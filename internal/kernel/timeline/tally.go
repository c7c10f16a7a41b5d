package timeline

import (
	"errors"
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Tally compares two tracks of a group. The first has no more moves that must read
// one of Letters than the second has moves that can.
type Tally struct {
	Tracks  [2]int      `json:"tracks"`
	Letters []ir.Letter `json:"letters"`
	// Taken has the entries that the runs are supposed to take, in increasing order. They take no others.
	Taken []cnf.Lit `json:"taken,omitempty"`
}

// Count returns how many moves of a track must read one of letters or, unless must is set, can.
// Where an entry differs in this from the rest of its share, the count supposes what
// taken says of it, and unless has a literal that is true if the supposition is wrong.
func (t *Track) Count(letters *big.Int, must bool, taken func(cnf.Lit) bool) (count linear.Sum, unless []cnf.Lit) {
	var both big.Int
	counts := func(use *Use) int {
		if both.And(use.Letters, letters); both.Sign() != 0 && (!must || both.Cmp(use.Letters) == 0) {
			return 1
		}
		return 0
	}
	for _, stay := range t.Stays {
		for _, share := range stay.Shares {
			if counts(&stay.Uses[share.last]) == 1 {
				count.Gather(num.One, share.Count)
			}
		}
		for _, entry := range stay.Uses[:stay.Entries] {
			switch more := counts(&entry) - counts(&stay.Uses[stay.Shares[entry.share].last]); {
			case more == 0:
			case taken(entry.On):
				count.Const, unless = count.Const.Add(num.Of(more)), append(unless, entry.On.Not())
			default:
				unless = append(unless, entry.On)
			}
		}
	}
	return count.Collected(), unless
}

// Tally returns the clause of a tally, which may come from a file.
func (s *System) Tally(t Tally) ([]cnf.Lit, error) {
	letters := new(big.Int)
	for _, a := range t.Letters {
		if a < 0 || int(a) >= s.letters {
			return nil, errNoLetter
		}
		letters.SetBit(letters, int(a), 1)
	}
	taken := func(l cnf.Lit) bool {
		_, found := slices.BinarySearch(t.Taken, l)
		return found
	}
	var clause []cnf.Lit
	var counts [2]linear.Sum
	for i, track := range t.Tracks {
		if track < 0 || track >= len(s.Tracks) || s.Tracks[track].Group != s.Tracks[t.Tracks[0]].Group {
			return nil, errors.New("expected two tracks of one group")
		}
		if !s.Size.Grow(s.Tracks[track].moves) {
			return nil, s.Err()
		}
		count, unless := s.Tracks[track].Count(letters, i == 0, taken)
		counts[i], clause = count, append(clause, unless...)
	}
	clause = append(clause, s.AtMost(counts[0], counts[1]))
	return clause, s.Err()
}
