package ir

import (
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
)

// segmentRoute remembers only the segment of the run. Within a segment no mode
// changes, and guessed bits say what the modes are. A piece either stays in its
// segment, or makes all its changes at once and leaves for the next.
//
// A piece that updates several counters becomes a chain with a link for each.
// A memory is 2·segment, plus 1 inside a chain that leaves the segment.
type segmentRoute struct {
	b        *builder
	c        *control
	links    []chainLink // by piece
	segments int
	earliest []map[mode]int    // by counter: the first segment that can have each mode
	onward   []map[mode][]mode // by counter: the other modes that one piece can take each mode to
	bits     *modeBits
}

// chainLink is what a piece knows of the chain that it is in.
type chainLink struct {
	first, last bool
	updated     []int // the counters that the whole chain updates, sorted
}

func newSegmentRoute(b *builder, c *control) *segmentRoute {
	b.g.Guesses = new(cnf.Formula)
	r := &segmentRoute{b: b, c: c, segments: 1}
	r.chain()
	updates := make([][]touch, len(c.counters))
	seen := map[string]bool{}
	for _, p := range c.pieces {
		for _, t := range p.touches {
			if key := fmt.Sprint(t); t.updates() && !seen[key] {
				seen[key], updates[t.counter] = true, append(updates[t.counter], t)
			}
		}
	}
	for i, counter := range c.counters {
		r.survey(counter, updates[i])
	}
	r.bits = newModeBits(r)
	return r
}

// chain splits the control's pieces, so that each updates at most one counter, in its last touch.
func (r *segmentRoute) chain() {
	var pieces []piece
	for _, whole := range r.c.pieces {
		var tests, updates []touch
		var updated []int
		for _, t := range whole.touches {
			if t.updates() {
				updates, updated = append(updates, t), append(updated, t.counter)
			} else {
				tests = append(tests, t)
			}
		}
		slices.Sort(updated)
		p := whole
		p.touches = append(tests, updates[:min(1, len(updates))]...)
		for i := 1; ; i++ {
			r.links = append(r.links, chainLink{first: i == 1, last: i >= len(updates), updated: updated})
			if i >= len(updates) {
				break
			}
			p.to = r.c.stateInside(r.c.ruleAt(&whole))
			pieces = append(pieces, p)
			p = piece{from: p.to, to: whole.to, rule: noRule, pop: noPop, touches: updates[i : i+1]}
		}
		pieces = append(pieces, p)
	}
	r.c.pieces = pieces
}

// survey finds the modes that the updates can take a counter to, in whatever
// order they come, and adds a segment for each change that it can go through.
func (r *segmentRoute) survey(counter *boundedCounter, updates []touch) {
	fewest, most := map[mode]int{counter.start(): 0}, map[mode]int{}
	changes, onward := 0, map[mode][]mode{}
	for from, highest := counter.start(), counter.start(); from <= highest && r.b.spend(1+len(updates)); from++ {
		if _, ok := fewest[from]; !ok {
			continue
		}
		for _, t := range updates {
			for _, way := range counter.paths(nil, from, t.ops) {
				if way.to == from || slices.Contains(onward[from], way.to) {
					continue
				}
				onward[from] = append(onward[from], way.to)
				if n, ok := fewest[way.to]; !ok || fewest[from] < n {
					fewest[way.to] = fewest[from] + 1
				}
				most[way.to] = max(most[way.to], most[from]+1)
				changes, highest = max(changes, most[way.to]), max(highest, way.to)
			}
		}
	}
	r.segments += changes
	r.earliest, r.onward = append(r.earliest, fewest), append(r.onward, onward)
}

func (r *segmentRoute) fire(id pieceID, at memory) []move {
	p, link, segment := &r.c.pieces[id], r.links[id], int(at/2)
	if p.pop == bottom {
		return []move{{guard: r.bits.ending(segment)}}
	}
	if !link.first {
		return r.moves(id, segment, at%2 == 1)
	}
	var moves []move
	if !p.reverses {
		moves = r.moves(id, segment, false)
	}
	if len(link.updated) > 0 && segment+1 < r.segments {
		moves = append(moves, r.moves(id, segment, true)...)
	}
	return moves
}

// moves returns the ways through a piece that stay in the segment, or those that leave it.
func (r *segmentRoute) moves(id pieceID, segment int, leaves bool) []move {
	link := r.links[id]
	common := move{to: memory(2 * segment)}
	if leaves {
		if common.to++; link.last {
			common.to++
		}
	}
	options := []option{{}}
	for _, t := range r.c.pieces[id].touches {
		changes := leaves && t.updates()
		found := r.options(t, segment, func(way path) bool {
			if way.from == way.to {
				return !changes || len(link.updated) > 1 // another counter may be the one that changes
			}
			return changes
		})
		if len(found) == 0 {
			return nil
		}
		if !t.updates() {
			common.guard = append(common.guard, r.bits.startsIn(segment, t.counter, found[0].paths)...)
			continue
		}
		for i, o := range found {
			if changes {
				found[i].guard = r.bits.follows(segment, t.counter, o.paths)
			} else {
				found[i].guard = r.bits.startsIn(segment, t.counter, o.paths)
			}
		}
		options = found
	}
	if leaves && link.first {
		common.guard = append(common.guard, r.bits.keepBut(segment, 0, len(r.c.counters), link.updated)...)
	}
	moves := make([]move, len(options))
	for i, o := range options {
		moves[i] = move{to: common.to, effect: o.effect, guard: slices.Concat(common.guard, o.guard)}
	}
	return moves
}

// option is the paths of a touch that have the same effect.
type option struct {
	effect Effect
	paths  []path // in the order of the modes that they start from
	guard  []cnf.Lit
}

// options returns the allowed paths from the modes that a segment can have, grouped by effect.
func (r *segmentRoute) options(t touch, segment int, allowed func(path) bool) []option {
	if r.b.err != nil {
		return nil
	}
	counter := r.c.counters[t.counter]
	var options []option
	index := map[[2]int]int{}
	for _, from := range r.bits.at(segment, t.counter).modes {
		for _, way := range counter.paths(nil, from, t.ops) {
			if !allowed(way) || !r.b.spend(0) {
				continue
			}
			effect, key := r.b.checkpoint(counter, way.round, way.change), [2]int{}
			if effect != nil {
				key = [2]int{way.round, way.change}
			}
			i, ok := index[key]
			if !ok {
				i, index[key], options = len(options), len(options), append(options, option{effect: effect})
			}
			options[i].paths = append(options[i].paths, way)
		}
	}
	return options
}

func (r *segmentRoute) describe(at memory) string {
	return fmt.Sprintf("segment %d", at/2+1)
}
