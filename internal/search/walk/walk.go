// Package walk looks for a word of an intersection that has no counters. It walks the product of
// each group's automata without building it, always from the states that are nearest to final ones.
// An *ir.Model goes in, and a run comes out. The package proves nothing when it finds none.
package walk

import (
	"context"
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// maxSteps bounds the rules that a walk tries, to about a second and 100 MB.
const maxSteps = 20_000_000

// ErrNoWord says that the walk has ended without a run.
var ErrNoWord = errors.New("a walk through the product of the automata has found no word")

// Run returns an accepting run of m, or ErrNoWord. It also returns the steps that it has taken.
func Run(ctx context.Context, m *ir.Model) (run *ir.Run, steps int, err error) {
	w := &walker{m: m, meter: work.NewMeter(ctx), width: (len(m.Alphabet) + 63) / 64}
	if err := w.meter.Grow(w.width*len(m.Rules)/8, "transitions"); err != nil {
		return nil, 0, err
	}
	w.letters = make([]uint64, w.width*len(m.Rules))
	for id, r := range m.Rules {
		for _, list := range [...][]ir.Letter{r.Word, r.OneOf} {
			for _, a := range list {
				w.letters[id*w.width+int(a)/64] |= 1 << (a % 64)
			}
		}
	}
	run = new(ir.Run)
	for _, group := range m.Groups {
		if err := w.extend(run, m.Automata[group.First:group.End]); err != nil {
			return nil, w.steps, err
		}
	}
	if m.Accept != nil {
		run.Bound = make([]ir.Int, len(m.Accept.Bound))
	}
	if _, err := m.Replay(*run); err != nil { // the condition needs other values of its quantified variables
		return nil, w.steps, ErrNoWord
	}
	return run, w.steps, nil
}

type walker struct {
	m       *ir.Model
	meter   *work.Meter
	width   int      // of a set of letters, in words
	letters []uint64 // the set of each rule
	steps   int
	err     error
}

// track is an automaton, indexed for the walk.
type track struct {
	leaving  graph.Lists[ir.State, ir.RuleID] // the rules that lead somewhere useful
	distance []int32                          // to a final state, or -1
}

func newTrack(m *ir.Model, a ir.Automaton) track {
	t := track{distance: slices.Repeat([]int32{-1}, len(a.States))}
	before := graph.Group(len(a.States), func(add func(ir.State, ir.State)) {
		for _, r := range m.Rules[a.First:a.End] {
			add(r.To, r.From)
		}
	})
	queue := slices.Clone(a.Final)
	for _, q := range queue {
		t.distance[q] = 0
	}
	for i := 0; i < len(queue); i++ {
		for _, q := range before.Of(queue[i]) {
			if t.distance[q] < 0 {
				t.distance[q], queue = t.distance[queue[i]]+1, append(queue, q)
			}
		}
	}
	t.leaving = graph.Group(len(a.States), func(add func(ir.State, ir.RuleID)) {
		for id := a.First; id < a.End; id++ {
			if t.distance[m.Rules[id].To] >= 0 {
				add(m.Rules[id].From, id)
			}
		}
	})
	return t
}

// visit is a state of the product, with the step by which it was first reached.
type visit struct {
	states   []ir.State
	distance int64 // summed over the automata
	order    int
	from     *visit
	letter   ir.Letter
	rules    []ir.RuleID
}

// product is the walk through one group.
type product struct {
	*walker
	tracks []track
	seen   map[string]bool
	open   graph.Heap[*visit]
	key    []byte
	next   visit    // the step that is being put together
	shared []uint64 // for each number of tracks, the letters that their rules in next can all read
}

// extend adds a run of one group's automata to run.
func (w *walker) extend(run *ir.Run, automata []ir.Automaton) error {
	p := &product{walker: w, seen: map[string]bool{}, shared: slices.Repeat([]uint64{^uint64(0)}, w.width*(len(automata)+1))}
	p.open.Less = func(a, b **visit) bool {
		return (*a).distance < (*b).distance || (*a).distance == (*b).distance && (*a).order < (*b).order
	}
	for _, a := range automata {
		t := newTrack(w.m, a)
		if t.distance[a.Start] < 0 {
			return ErrNoWord
		}
		p.tracks, p.next.states = append(p.tracks, t), append(p.next.states, a.Start)
	}
	p.next.rules = make([]ir.RuleID, len(automata))
	for p.reach(); p.open.Len() > 0 && w.err == nil; p.choose(0) {
		if p.next.from = p.open.Pop(); p.next.from.distance > 0 {
			continue
		}
		var path []*visit
		for v := p.next.from; v.from != nil; v = v.from {
			path = append(path, v)
		}
		for _, v := range slices.Backward(path) {
			run.Word, run.Rules = append(run.Word, v.letter), append(run.Rules, v.rules...)
		}
		return nil
	}
	if w.err != nil {
		return w.err
	}
	return ErrNoWord
}

// choose tries each rule of a track that shares a letter with the rules of the tracks before it.
func (p *product) choose(track int) {
	before := p.shared[track*p.width:][:p.width]
	if track == len(p.tracks) {
		word := slices.IndexFunc(before, func(set uint64) bool { return set != 0 })
		p.next.letter = ir.Letter(64*word + bits.TrailingZeros64(before[word]))
		p.reach()
		return
	}
	after := p.shared[(track+1)*p.width:][:p.width]
	for _, id := range p.tracks[track].leaving.Of(p.next.from.states[track]) {
		if p.steps += p.width; p.err != nil {
			return
		}
		var some uint64
		for i, set := range p.letters[int(id)*p.width:][:p.width] {
			after[i] = before[i] & set
			some |= after[i]
		}
		if some != 0 {
			p.next.states[track], p.next.rules[track] = p.m.Rules[id].To, id
			p.choose(track + 1)
		}
	}
	if p.err == nil {
		p.err = p.meter.Tick()
	}
	if p.err == nil && p.steps > maxSteps {
		p.err = ErrNoWord
	}
}

// reach records next, if its states are new.
func (p *product) reach() {
	v := p.next
	p.key = p.key[:0]
	for i, q := range v.states {
		p.key, v.distance = binary.AppendUvarint(p.key, uint64(q)), v.distance+int64(p.tracks[i].distance[q])
	}
	if p.seen[string(p.key)] {
		return
	}
	p.seen[string(p.key)] = true
	p.steps += 40 + 2*len(v.states) // for the memory
	p.open.Push(&visit{slices.Clone(v.states), v.distance, len(p.seen), v.from, v.letter, slices.Clone(v.rules)})
}
