package build

import (
	"strconv"
)

// Names numbers the names of one kind in the order in which they first occur.
type Names[T ~int32] struct {
	List    []string
	short   map[uint64]T // by shortKey, which saves a look-up the trip to the name's bytes
	long    map[string]T
	Unnamed []T // made by Fresh; List has only the names they would like
}

// maxShort is the length of the longest name that fits a shortKey.
const maxShort = 7

// shortKey packs the length and the bytes of a name into one word, without loss.
func shortKey(name string) uint64 {
	key := uint64(len(name))
	for i := range len(name) {
		key = key<<8 | uint64(name[i])
	}
	return key
}

// Find returns the number of name, if it has one.
func (n *Names[T]) Find(name string) (id T, ok bool) {
	if len(name) <= maxShort {
		id, ok = n.short[shortKey(name)]
	} else {
		id, ok = n.long[name]
	}
	return id, ok
}

// Has reports whether name has a number.
func (n *Names[T]) Has(name string) bool {
	_, ok := n.Find(name)
	return ok
}

// Of returns the number of name, giving it the next one if it is new.
func (n *Names[T]) Of(name string) T {
	id, ok := n.Find(name)
	if !ok {
		id, n.List = T(len(n.List)), append(n.List, name)
		n.enter(id)
	}
	return id
}

// enter lets Find see the name that id has in the list.
func (n *Names[T]) enter(id T) {
	if n.short == nil {
		n.short, n.long = map[uint64]T{}, map[string]T{}
	}
	if name := n.List[id]; len(name) <= maxShort {
		n.short[shortKey(name)] = id
	} else {
		n.long[name] = id
	}
}

// Fresh returns a new number that no name in the file refers to.
func (n *Names[T]) Fresh(wish string) T {
	id := T(len(n.List))
	n.List, n.Unnamed = append(n.List, wish), append(n.Unnamed, id)
	return id
}

// Finish returns the names by number, all different: a wish that is taken gets a suffix.
func (n *Names[T]) Finish() []string {
	suffix := map[string]int{}
	for _, id := range n.Unnamed {
		wish := n.List[id]
		for n.List[id] == "" || n.Has(n.List[id]) {
			suffix[wish]++
			n.List[id] = wish + "_" + strconv.Itoa(suffix[wish])
		}
		n.enter(id)
	}
	n.Unnamed = nil
	return n.List
}
