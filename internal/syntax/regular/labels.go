package regular

import (
	"encoding/binary"
	"slices"

	"github.com/zpump/zpump/internal/syntax/charset"
)

// label is a set of characters of a table. Equal sets have the same label, unless the table has no characters.
type label int32

const (
	noChar label = iota
	everyChar
)

// labels numbers sets, and remembers the results of operations on them.
type labels struct {
	sets                []charset.Set
	numbers             map[string]label
	meets, joins, rests map[[2]label]label
	key                 []byte
}

func newLabels(universe charset.Set) labels {
	l := labels{
		sets: []charset.Set{nil, universe}, numbers: map[string]label{},
		meets: map[[2]label]label{}, joins: map[[2]label]label{}, rests: map[[2]label]label{},
	}
	l.numbers[string(l.keyOf(universe))] = everyChar
	return l
}

func (l *labels) keyOf(set charset.Set) []byte {
	l.key = l.key[:0]
	for _, r := range set {
		l.key = binary.LittleEndian.AppendUint64(l.key, uint64(r.Lo)<<32|uint64(r.Hi))
	}
	return l.key
}

// of returns the label of a set of the table's characters.
func (l *labels) of(set charset.Set) label {
	if len(set) == 0 {
		return noChar
	}
	n, ok := l.numbers[string(l.keyOf(set))]
	if !ok {
		n = label(len(l.sets))
		l.numbers[string(l.key)], l.sets = n, append(l.sets, set)
	}
	return n
}

func (l *labels) remembered(results map[[2]label]label, a, b label, operation func(c, d charset.Set) charset.Set) label {
	n, ok := results[[2]label{a, b}]
	if !ok {
		n = l.of(operation(l.sets[a], l.sets[b]))
		results[[2]label{a, b}] = n
	}
	return n
}

func (l *labels) meet(a, b label) label {
	a, b = min(a, b), max(a, b)
	switch {
	case a == everyChar || a == b:
		return b
	case a == noChar || l.apart(a, b) || l.apart(b, a):
		return noChar
	}
	return l.remembered(l.meets, a, b, charset.Set.Intersect)
}

// apart reports whether all of a comes before all of b.
func (l *labels) apart(a, b label) bool { return l.sets[a][len(l.sets[a])-1].Hi < l.sets[b][0].Lo }

func (l *labels) minus(a, b label) label { return l.remembered(l.rests, a, b, charset.Set.Minus) }

// join returns the union of some labels.
func (l *labels) join(all []label) label {
	switch len(all) {
	case 1:
		return all[0]
	case 2:
		return l.remembered(l.joins, all[0], all[1], func(c, d charset.Set) charset.Set { return charset.Union(slices.Concat(c, d)) })
	}
	var ranges charset.Set
	for _, a := range all {
		ranges = append(ranges, l.sets[a]...)
	}
	return l.of(charset.Union(ranges))
}
