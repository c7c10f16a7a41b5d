package language

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// errUnwieldy says that a set of configurations is too large or cannot be
// represented. It is no limit on the answer: the caller asks in another way.
var errUnwieldy = errors.New("unwieldy set of configurations")

// dot is a place in the grammar: an index into reader.symbols, done, an entry or a stop.
type dot int32

// done is the end of any production.
const done dot = -1

// entry returns the dot at which a production of x is yet to be chosen.
func entry(x ir.Nonterminal) dot { return -2 - 2*dot(x) }

// stop is like entry, but comes after a detour, and so allows no other.
func stop(x ir.Nonterminal) dot { return entry(x) - 1 }

// nonterminal returns that of an entry or a stop.
func (d dot) nonterminal() ir.Nonterminal { return ir.Nonterminal(-2-d) / 2 }

// config is an Earley item. Its frame says how to go on when the dot is done,
// and its value is added to that of the configuration that goes on.
type config struct {
	dot   dot
	frame frameID
	value value
}

func compareConfigs(a, b config) int {
	if c := cmp.Or(cmp.Compare(a.dot, b.dot), cmp.Compare(a.frame, b.frame)); c != 0 {
		return c
	}
	return cmp.Compare(a.value, b.value)
}

// configSet is a sorted list. After a prefix, it has the configurations that
// wait for a letter and those that have finished the whole derivation. An entry
// stands there for those of its productions that start with a letter.
type configSet []config

// sorted makes a set of a list, in place.
func (s configSet) sorted() configSet {
	slices.SortFunc(s, compareConfigs)
	return slices.Compact(s)
}

func (s configSet) appendKey(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(len(s)))
	for _, c := range s {
		key = binary.AppendVarint(binary.AppendVarint(key, int64(c.dot)), int64(c.frame))
		key = append(binary.AppendUvarint(key, uint64(len(c.value))), c.value...)
	}
	return key
}

// reader is an Earley parser with counters. A nonterminal at the end of a body
// takes no frame, so on a right-linear grammar it is the subset construction.
type reader struct {
	*job
	grammar *ir.Grammar
	// Each nonterminal's productions: all, those that start with a letter, sorted by it, and the others.
	byHead, openings, others graph.Lists[ir.Nonterminal, ir.ProductionID]

	symbols []ir.Symbol // all bodies in a row
	after   []dot       // by dot
	first   []dot       // by production
	effects []value     // by production
	awkward []bool      // by production: it has a guard, or an effect that is no value

	silence  *silence
	reach    *reach
	shortest *shortest
	firsts   *firsts
	budget   int // configurations met in one step, beyond which the set is unwieldy
	settled  map[value]bool

	// These belong to one job.
	frames frames
	seen   map[config]struct{}
	ahead  ir.Letter // the letter after the one being read, or anyLetter
}

// questionEffort is about how many configurations can be met in the time of a small question of emptiness.
const questionEffort = 4000

// spareConfigs is how many configurations with different counters are worth following one by one.
const spareConfigs = 30_000

func newReader(j *job, g *ir.Grammar) (*reader, error) {
	r := (&reader{grammar: g, byHead: g.ByHead(), settled: map[value]bool{}}).fresh(j)
	for id, p := range g.Productions {
		if err := r.meter.Tick(); err != nil {
			return nil, err
		}
		start := dot(len(r.symbols))
		at := func(i int) dot {
			switch {
			case i == len(p.Body):
				return done
			case i == len(p.Body)-1 && !p.Body[i].IsLetter():
				return entry(p.Body[i].Nonterminal())
			}
			return start + dot(i)
		}
		for i, s := range p.Body {
			r.symbols, r.after = append(r.symbols, s), append(r.after, at(i+1))
		}
		effect, fits := valueOf(g.Effects[id])
		r.first, r.effects = append(r.first, at(0)), append(r.effects, effect)
		r.awkward = append(r.awkward, !fits || guarded(g, ir.ProductionID(id)))
	}
	r.sortProductions()
	r.budget = work.LimitsOf(j.ctx).Size
	if g.Counters > 0 {
		r.budget = min(r.budget, spareConfigs+4*len(r.symbols))
	}
	var err error
	parts := componentsOf(g)
	if r.silence, err = newSilence(r.meter, g, parts); err != nil {
		return nil, err
	}
	if r.reach, err = newReach(r.meter, g, parts, r.silence); err != nil {
		return nil, err
	}
	if r.shortest, err = newShortest(r.meter, g); err != nil {
		return nil, err
	}
	r.firsts = newFirsts(g, r.shortest)
	return r, nil
}

// fresh returns a reader of the same grammar for another job.
func (r *reader) fresh(j *job) *reader {
	own := *r
	own.job, own.frames, own.seen, own.ahead = j, newFrames(), map[config]struct{}{}, anyLetter
	return &own
}

func (r *reader) sortProductions() {
	var openings, others []ir.ProductionID
	for id, d := range r.first {
		if d >= 0 && r.symbols[d].IsLetter() {
			openings = append(openings, ir.ProductionID(id))
		} else {
			others = append(others, ir.ProductionID(id))
		}
	}
	slices.SortStableFunc(openings, func(p, q ir.ProductionID) int { return r.compareOpening(p, r.symbols[r.first[q]]) })
	byHead := func(ids []ir.ProductionID) graph.Lists[ir.Nonterminal, ir.ProductionID] {
		return graph.Group(r.grammar.Nonterminals, func(add func(ir.Nonterminal, ir.ProductionID)) {
			for _, id := range ids {
				add(r.grammar.Productions[id].Head, id)
			}
		})
	}
	r.openings, r.others = byHead(openings), byHead(others)
}

func (r *reader) compareOpening(id ir.ProductionID, letter ir.Symbol) int {
	return cmp.Compare(r.symbols[r.first[id]], letter)
}

func guarded(g *ir.Grammar, id ir.ProductionID) bool { return g.Guards != nil && len(g.Guards[id]) > 0 }

// start returns the set for the empty prefix.
func (r *reader) start() (configSet, error) {
	k := r.newClosure()
	k.add(config{dot: entry(r.grammar.Start)}, "")
	return k.finish()
}

// step returns the set after one more letter.
func (r *reader) step(set configSet, a ir.Letter) (configSet, error) {
	k := r.newClosure()
	for _, c := range set {
		if err := r.meter.Tick(); err != nil {
			return nil, err
		}
		switch {
		case c.dot < done:
			ids := r.openings.Of(c.dot.nonterminal())
			i, _ := slices.BinarySearchFunc(ids, a.Symbol(), r.compareOpening)
			for ; i < len(ids) && r.compareOpening(ids[i], a.Symbol()) == 0; i++ {
				k.choose(c, ids[i], r.after[r.first[ids[i]]])
			}
		case c.dot > done && r.symbols[c.dot] == a.Symbol():
			k.add(config{r.after[c.dot], c.frame, c.value}, "")
		}
	}
	return k.finish()
}

func (r *reader) accepting(set configSet) (bool, error) {
	for _, c := range set {
		if c.dot == done {
			if ok, err := r.settles(c.value); ok || err != nil {
				return ok, err
			}
		}
	}
	return false, nil
}

func (r *reader) fewestLetters(c config) int {
	return min(r.shortest.from(c.dot)+r.frames.all[c.frame].fewest, never)
}
