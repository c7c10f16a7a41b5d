package intersect

import (
	"cmp"
	"encoding/binary"
	"math/big"
	"math/bits"
	"slices"
	"sort"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// draft is a group's word in the making. Its sets of letters are shared and never changed.
type draft struct {
	letters []*big.Int                         // by position: those that the moves chosen so far all read
	moves   [][]*timeline.Use                  // by track of the group, then by position
	last    struct{ old, read, both *big.Int } // the last intersection, which the next position is likely to need too
}

func (d *draft) choose(track, position int, use *timeline.Use) {
	d.moves[track][position] = use
	if old := d.letters[position]; old != d.last.old || use.Letters != d.last.read {
		d.last.old, d.last.read, d.last.both = old, use.Letters, new(big.Int).And(old, use.Letters)
		if d.last.both.Cmp(old) == 0 {
			d.last.both = old
		}
	}
	d.letters[position] = d.last.both
}

// spell appends to run a word of the given length and the moves of a group's
// tracks on it, which have no clash. Where the solution takes several moves in one
// body their order is open, and spell may find none that fits. Then it returns that track, and otherwise -1.
func (s *search) spell(run *ir.Run, tracks [][]piece, length int, values []num.Int) (stuck int, err error) {
	d := draft{letters: slices.Repeat([]*big.Int{s.alphabet}, length)}
	var open []piece
	for t, pieces := range tracks {
		d.moves = append(d.moves, make([]*timeline.Use, length))
		for _, p := range pieces {
			if len(p.Uses) > 1 || p.Part == timeline.Body && p.stay.Uses[p.Uses[0]].From != p.stay.Uses[p.Uses[0]].To {
				open = append(open, p)
				continue
			}
			for i := small(p.begin); i < small(p.end); i++ {
				if err := s.meter.Tick(); err != nil {
					return -1, err
				}
				d.choose(t, i, &p.stay.Uses[p.Uses[0]])
			}
		}
	}
	if stuck, err := s.arrange(&d, open, values); stuck >= 0 || err != nil {
		return stuck, err
	}
	plain := plainLetters(s.model.Alphabet)
	for _, letters := range d.letters {
		run.Word = append(run.Word, plainest(letters, plain))
	}
	word := run.Word[len(run.Word)-length:]
	first := len(run.Rules)
	for _, moves := range d.moves {
		for i, use := range moves {
			if err := s.meter.Tick(); err != nil {
				return -1, err
			}
			run.Rules = s.appendRules(run.Rules, &use.Move, word[i])
		}
	}
	if len(s.scope.Products) > 0 { // each automaton's rules stand together
		automaton := func(id ir.RuleID) int {
			return sort.Search(len(s.model.Automata), func(a int) bool { return id < s.model.Automata[a].End })
		}
		slices.SortStableFunc(run.Rules[first:], func(a, b ir.RuleID) int { return automaton(a) - automaton(b) })
	}
	return -1, nil
}

// appendRules appends the rules by which a move reads a letter: one for each automaton of its track.
func (s *search) appendRules(rules []ir.RuleID, move *timeline.Move, letter ir.Letter) []ir.RuleID {
	for _, pair := range move.Pairs {
		if pair[0].Letters.Bit(int(letter))&pair[1].Letters.Bit(int(letter)) == 1 {
			return s.appendRules(s.appendRules(rules, pair[0], letter), pair[1], letter)
		}
	}
	for _, id := range move.Rules {
		r := &s.model.Rules[id]
		if _, found := slices.BinarySearch(r.OneOf, letter); found || slices.Contains(r.Word, letter) {
			return append(rules, id)
		}
	}
	return rules
}

// small returns a position, which has been checked against the size limit.
func small(n num.Int) int {
	i, _ := n.Int64()
	return int(i)
}

// plainLetters returns the letters that are easy to read: those named by ASCII letters and digits.
func plainLetters(alphabet ir.Alphabet) *big.Int {
	odd := func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	plain := new(big.Int)
	for l, class := range alphabet {
		if !strings.ContainsFunc(class.Name, odd) {
			plain.SetBit(plain, l, 1)
		}
	}
	return plain
}

// plainest picks from a set of letters, if possible one of plain.
func plainest(letters, plain *big.Int) ir.Letter {
	if both := new(big.Int).And(letters, plain); both.Sign() != 0 {
		letters = both
	}
	return ir.Letter(letters.TrailingZeroBits())
}

// arrange orders the moves of the open bodies, one body after another. When one
// does not fit, it starts again with that one first, a few times. It returns as spell does.
func (s *search) arrange(d *draft, open []piece, values []num.Int) (stuck int, err error) {
	const attempts = 4
	given := d.letters
	for range attempts {
		d.letters = slices.Clone(given)
		done := 0
		for ; done < len(open); done++ {
			fits, err := s.walk(d, open[done], values)
			if err != nil {
				return -1, err
			}
			if !fits {
				break
			}
		}
		if done == len(open) {
			return -1, nil
		}
		failed := open[done]
		if s.rival, err = s.rivalOf(d, failed, values); err != nil {
			return -1, err
		}
		copy(open[1:], open[:done])
		if open[0] = failed; done == 0 {
			break
		}
	}
	return open[0].Track, nil
}

// rivalOf returns the track most to blame if a body does not fit the draft, or -1 if it would not fit any word.
// That is one whose letters alone leave it no path, or else the one that narrows most of its positions.
func (s *search) rivalOf(d *draft, p piece, values []num.Int) (rival int, err error) {
	first, most := s.system.Groups[s.system.Tracks[p.Track].Group].First, 0
	alone := draft{moves: slices.Clone(d.moves)}
	alone.moves[p.Track-first] = slices.Clone(d.moves[p.Track-first])
	blocks := func(moves []*timeline.Use) (narrowed int, blocked bool) {
		alone.letters = slices.Repeat([]*big.Int{s.alphabet}, len(d.letters))
		for i := small(p.begin); i < small(p.end) && moves != nil; i++ {
			if moves[i] != nil && moves[i].Letters.Cmp(s.alphabet) != 0 {
				alone.letters[i], narrowed = moves[i].Letters, narrowed+1
			}
		}
		if err != nil || narrowed == 0 && moves != nil {
			return 0, false
		}
		var fits bool
		fits, err = s.walk(&alone, p, values)
		return narrowed, !fits
	}
	if _, blocked := blocks(nil); blocked {
		return -1, err
	}
	rival = -1
	for t, moves := range d.moves {
		if first+t == p.Track || s.system.Tracks[first+t].Automata == nil {
			continue
		}
		if narrowed, blocked := blocks(moves); blocked {
			return first + t, err
		} else if narrowed > most {
			rival, most = first+t, narrowed
		}
	}
	return rival, err
}

// option is a move inside a component, and which of the stay's effects it has.
type option struct {
	use    *timeline.Use
	effect int
}

// walk searches depth first, with bounded effort, for a path through a body that
// fits the draft and has each effect as often as the solution says.
func (s *search) walk(d *draft, p piece, values []num.Int) (bool, error) {
	track := &s.system.Tracks[p.Track]
	t, begin, length := p.Track-s.system.Groups[track.Group].First, small(p.begin), small(p.end.Sub(p.begin))
	options, left, effectOf := optionsOf(p.stay, values)
	state := track.Start
	if p.stay.Entries > 0 {
		entry := d.moves[t][begin-1]
		state = entry.To
		left[effectOf(entry.Effect)]--
	}
	goal := p.stay.Exits[slices.IndexFunc(p.stay.Exits, func(e timeline.Exit) bool { return s.holds(e.On) })].From

	var path []option
	next := []int{0} // for each position so far, the next option to try
	seen := map[string]bool{}
	var key []byte
	for effort := 200_000 + 4*length*len(p.stay.Uses); len(path) < length || state != goal; effort-- {
		if err := s.meter.Grow(len(seen), "partial paths"); err != nil || effort == 0 {
			return false, err
		}
		depth := len(path)
		if depth == length || next[depth] == len(options[state]) {
			if depth == 0 {
				return false, nil
			}
			last := path[depth-1]
			path, next, state = path[:depth-1], next[:depth], last.use.From
			left[last.effect]++
			continue
		}
		o := options[state][next[depth]]
		next[depth]++
		if left[o.effect] == 0 || s.scratch.And(d.letters[begin+depth], o.use.Letters).Sign() == 0 {
			continue
		}
		left[o.effect]--
		key = binary.AppendUvarint(key[:0], uint64(o.use.To))
		for _, n := range left {
			key = binary.AppendUvarint(key, uint64(n))
		}
		if seen[string(key)] {
			left[o.effect]++
			continue
		}
		seen[string(key)] = true
		path, next, state = append(path, o), append(next, 0), o.use.To
	}
	for i, o := range path {
		d.choose(t, begin+i, o.use)
	}
	return true, nil
}

// optionsOf returns the moves inside a stay by source, those with most letters
// first, and how often the stay has each of its effects, which effectOf numbers.
func optionsOf(stay *timeline.Stay, values []num.Int) (options map[ir.State][]option, counts []int, effectOf func(ir.Effect) int) {
	var effects []ir.Effect
	effectOf = func(e ir.Effect) int { return slices.IndexFunc(effects, e.Equal) }
	for _, share := range stay.Shares {
		if n := small(share.Count.Value(values)); n > 0 {
			if effectOf(share.Effect) < 0 {
				effects, counts = append(effects, share.Effect), append(counts, 0)
			}
			counts[effectOf(share.Effect)] += n
		}
	}
	var all []option
	for i := stay.Entries; i < len(stay.Uses); i++ {
		if e := effectOf(stay.Uses[i].Effect); e >= 0 {
			all = append(all, option{&stay.Uses[i], e})
		}
	}
	slices.SortStableFunc(all, func(a, b option) int { return cmp.Compare(size(b.use.Letters), size(a.use.Letters)) })
	options = map[ir.State][]option{}
	for _, o := range all {
		options[o.use.From] = append(options[o.use.From], o)
	}
	return options, counts, effectOf
}

func size(letters *big.Int) (n int) {
	for _, word := range letters.Bits() {
		n += bits.OnesCount(uint(word))
	}
	return n
}
