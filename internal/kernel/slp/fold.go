package slp

import (
	"encoding/binary"
	"slices"

	"github.com/zpump/zpump/internal/num"
)

const (
	spelledWord = 256 // letters up to which a word is printed without regard to its nodes
	copiedRuns  = 8   // runs up to which a shared part is copied into its users
	longestFold = 48  // runs in the longest group whose repetition is noticed
)

// folder rewrites words as runs of letters and of groups, for printing.
// The symbol ^i stands for groups[i], which uses only earlier groups.
type folder struct {
	groups [][]run
	known  map[string]symbol
}

// fold returns the runs of each word.
func (f *folder) fold(words []Word) [][]run {
	words = slices.Clone(words)
	for i, w := range words {
		if letters, ok := w.Letters(spelledWord); ok {
			words[i] = leaf(letters)
		}
	}
	order, uses := nodes(words...)
	folded := map[Word][]run{}
	spell := func(w Word) (runs []run) {
		for todo := []Word{w}; len(todo) > 0; {
			w, todo = todo[len(todo)-1], todo[:len(todo)-1]
			if known, ok := folded[w]; ok || w.IsEmpty() {
				runs = append(runs, known...)
			} else if w.letters == nil {
				todo = append(todo, w.right, w.left)
			} else {
				for _, a := range w.letters {
					runs = append(runs, run{symbol(a), num.One})
				}
			}
		}
		return f.tighten(runs)
	}
	for _, n := range order {
		if n.isPower() {
			folded[n] = []run{f.repeat(spell(n.left), n.times())}
		} else if uses[n] > 1 {
			runs := spell(n)
			if len(runs) > copiedRuns {
				runs = []run{f.repeat(runs, num.One)}
			}
			folded[n] = runs
		}
	}
	out := make([][]run, len(words))
	for i, w := range words {
		out[i] = spell(w)
	}
	return out
}

// repeat returns body, so many times, as one run.
func (f *folder) repeat(body []run, times num.Int) run {
	if len(body) == 1 {
		return run{body[0].symbol, body[0].times.Mul(times)}
	}
	var key []byte
	for _, x := range body {
		key = append(x.times.Append(binary.AppendVarint(key, int64(x.symbol))), ' ')
	}
	s, ok := f.known[string(key)]
	if !ok {
		s = ^symbol(len(f.groups))
		f.known[string(key)], f.groups = s, append(f.groups, slices.Clone(body))
	}
	return run{s, times}
}

// tighten turns repetitions into runs until it finds no more.
func (f *folder) tighten(runs []run) []run {
	for {
		runs = f.merge(runs)
		out := runs[:0]
		for i := 0; i < len(runs); {
			period, times := repetition(runs[i:])
			out, i = append(out, f.repeat(runs[i:i+period], num.Of(times))), i+period*times
		}
		if len(out) == len(runs) {
			return out
		}
		runs = out
	}
}

// merge joins each run with the copies of its letter or group on either side.
func (f *folder) merge(runs []run) []run {
	out := runs[:0]
	for i := 0; i < len(runs); i++ {
		x := runs[i]
		if x.symbol < 0 {
			body := f.groups[^x.symbol]
			for ; len(out) >= len(body) && startsWith(out[len(out)-len(body):], body); out = out[:len(out)-len(body)] {
				x.times = x.times.Add(num.One)
			}
			for ; startsWith(runs[i+1:], body); i += len(body) {
				x.times = x.times.Add(num.One)
			}
		}
		if n := len(out) - 1; n >= 0 && out[n].symbol == x.symbol {
			out[n].times = out[n].times.Add(x.times)
		} else {
			out = append(out, x)
		}
	}
	return out
}

// repetition finds the longest prefix that is a group repeated, or else the first run.
func repetition(runs []run) (period, times int) {
	period, times = 1, 1
	for p := 2; p <= min(longestFold, len(runs)/2); p++ {
		n := 1
		for startsWith(runs[n*p:], runs[:p]) {
			n++
		}
		if n > 1 && n*p > period*times {
			period, times = p, n
		}
	}
	return period, times
}

func startsWith(runs, prefix []run) bool {
	return len(prefix) <= len(runs) && slices.EqualFunc(runs[:len(prefix)], prefix, func(x, y run) bool {
		return x.symbol == y.symbol && x.times.Equal(y.times)
	})
}
