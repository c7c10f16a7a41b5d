package language

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
)

// frameID is an index into frames.all or, if negative, a call at the current position.
type frameID int32

// bottom is the frame of the start symbol.
const bottom frameID = 0

func growingFrame(call int) frameID { return frameID(-1 - call) }
func (f frameID) growing() bool     { return f < 0 }
func (f frameID) call() int32       { return int32(-1 - f) }

// frame stands for the stacks below a nonterminal.
type frame struct {
	returns configSet
	fewest  int // a lower bound on the letters that the stacks still derive
}

// frames keeps each frame once. A frame does not know the position at which it
// was made, so different prefixes that lead to the same stacks share it.
type frames struct {
	all  []frame
	ids  map[string]frameID // of the first of some frames that refer to each other
	size int                // returns in all
}

func newFrames() frames { return frames{all: []frame{bottom: {}}, ids: map[string]frameID{}} }

// sealed is what a growing frame became.
type sealed struct {
	id frameID
	// lifted was taken from the returns, and belongs to the configurations above.
	// That way stacks that differ only in when they moved the counters are equal.
	lifted value
}

// seal replaces the growing frames in the set by lasting ones.
func (k *closure) seal() {
	below := graph.Group(len(k.calls), func(add func(int32, int32)) {
		for i, call := range k.calls {
			for _, c := range call.returns {
				if c.frame.growing() {
					add(int32(i), c.frame.call())
				}
			}
		}
	})
	var tops []int32
	for _, c := range k.set {
		if c.frame.growing() {
			tops = append(tops, c.frame.call())
		}
	}
	needed := graph.Reach(below, tops...)
	component, count := graph.Components(below)
	members := graph.Group(count, func(add func(graph.Component, int32)) {
		for i := range k.calls {
			if needed[i] {
				add(component[i], int32(i))
			}
		}
	})
	became := make([]sealed, len(k.calls))
	for c := range graph.Component(count) {
		if group := members.Of(c); len(group) > 0 {
			k.sealGroup(slices.Clone(group), became)
		}
	}
	for i, c := range k.set {
		k.set[i] = k.resolve(c, became)
	}
}

func (k *closure) resolve(c config, became []sealed) config {
	if c.frame.growing() {
		s := became[c.frame.call()]
		return config{c.dot, s.id, k.sum(c.value, s.lifted)}
	}
	return c
}

// sealGroup seals calls that return to each other, or to frames that are sealed.
func (k *closure) sealGroup(group []int32, became []sealed) {
	slices.SortFunc(group, func(a, b int32) int { return cmp.Compare(k.calls[a].of, k.calls[b].of) })
	for rank, i := range group {
		became[i].id = growingFrame(rank)
	}
	var outer configSet
	for _, i := range group {
		for j, c := range k.calls[i].returns {
			c = k.resolve(c, became)
			if k.calls[i].returns[j] = c; !c.frame.growing() {
				outer = append(outer, c)
			}
		}
	}
	lowered := slices.MinFunc(outer, compareConfigs).value.opposite()
	var key []byte
	for _, i := range group {
		returns := k.calls[i].returns
		for j, c := range returns {
			if !c.frame.growing() {
				returns[j].value = k.sum(c.value, lowered)
			}
		}
		k.calls[i].returns = returns.sorted()
		key = k.calls[i].returns.appendKey(key)
	}
	first, known := k.frames.ids[string(key)]
	if !known {
		first = frameID(len(k.frames.all))
		k.frames.ids[string(key)] = first
		fewest := never
		for _, c := range outer {
			fewest = min(fewest, k.fewestLetters(c))
		}
		for _, i := range group {
			returns := k.calls[i].returns
			for j, c := range returns {
				if c.frame.growing() {
					returns[j].frame = first + frameID(c.frame.call())
				}
			}
			k.frames.all, k.frames.size = append(k.frames.all, frame{returns, fewest}), k.frames.size+len(returns)
		}
	}
	for rank, i := range group {
		became[i] = sealed{first + frameID(rank), lowered.opposite()}
	}
}
