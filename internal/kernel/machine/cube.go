package machine

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/num"
)

// Phases is a set of the phases of a reversal-bounded counter, which only advance. Phase 0 is its first
// rest at zero. Then each round k has three: it rises in 3k+1, falls in 3k+2, and rests at zero in 3k+3.
// With more than ten rounds, the tenth stands for the later ones too.
type Phases uint32

// Sets of phases.
const (
	Resting   Phases = 0o11111111111
	Rising    Phases = 0o2222222222
	Falling   Phases = 0o4444444444
	AnyPhase         = ^Phases(0)
	unphased  Phases = 1 << 31 // the one phase of every other quantity
	lastRound Phases = 7 << 28
)

func allowedPhases(reversals int) (allowed Phases, wraps bool) {
	const mostFollowed = 19
	if reversals > mostFollowed {
		return ^unphased, true
	}
	return 1<<(3*(reversals/2)+2+2*(reversals%2)) - 1, false
}

// Range is the phases and the values that a quantity may have.
type Range struct {
	Phases      Phases
	Least, Most int64
}

// Infinity stands for no bound. A finite one is at most largest in size, so no sum of two overflows.
const (
	Infinity int64 = 1 << 62
	largest  int64 = 1 << 60
)

// Anything is the range that says nothing.
var Anything = Range{AnyPhase, -Infinity, Infinity}

// AtLeast returns a range with all values from n on. It has more if n is very large.
func AtLeast(n num.Int) Range {
	if n.Less(num.Of(-largest)) {
		return Anything
	}
	least, _ := num.Min(n, num.Of(largest)).Int64()
	return Range{AnyPhase, least, Infinity}
}

// AtMost is the mirror image of AtLeast.
func AtMost(n num.Int) Range { return Range{AnyPhase, -Infinity, -AtLeast(n.Neg()).Least} }

// Empty reports whether r allows nothing.
func (r Range) Empty() bool { return r.Phases == 0 || r.Least > r.Most }

// Has reports whether a number is among r's values.
func (r Range) Has(n num.Int) bool {
	return (r.Least == -Infinity || !n.Less(num.Of(r.Least))) && (r.Most == Infinity || !num.Of(r.Most).Less(n))
}

// Phased reports whether r is a range of a reversal-bounded counter, within its domain.
func (r Range) Phased() bool { return r.Phases&unphased == 0 }

// Meet returns what both ranges allow. A counter is at zero exactly if it rests.
func (r Range) Meet(s Range) Range {
	r = Range{r.Phases & s.Phases, max(r.Least, s.Least), min(r.Most, s.Most)}
	if !r.Phased() {
		return r
	}
	if r.Least > 0 || r.Phases&Resting == 0 {
		r.Phases, r.Least = r.Phases&^Resting, max(r.Least, 1)
	}
	if r.Most <= 0 || r.Phases&^Resting == 0 {
		r.Phases, r.Most = r.Phases&Resting, min(r.Most, 0)
	}
	return r
}

// Within reports whether s allows all that r does.
func (r Range) Within(s Range) bool {
	return r.Phases&^s.Phases == 0 && s.Least <= r.Least && r.Most <= s.Most
}

// without returns a part of r that has all of r outside s. The two must overlap.
func (r Range) without(s Range) Range {
	phases, low, high := r.Phases&^s.Phases == 0, s.Least <= r.Least, r.Most <= s.Most
	switch positive := r.Meet(Range{AnyPhase, 1, Infinity}); {
	case low && high:
		return r.Meet(Range{^s.Phases, r.Least, r.Most})
	case phases && low:
		return r.Meet(Range{AnyPhase, s.Most + 1, r.Most})
	case phases && high:
		return r.Meet(Range{AnyPhase, r.Least, s.Least - 1})
	case !r.Phased():
	case s.Most == 0: // s has only rests
		return r.Meet(Range{^s.Phases, r.Least, r.Most})
	case s.Least == 1 && high: // s has all positive values of its phases
		return r.Meet(Range{^s.Phases, r.Least, r.Most})
	case s.Least > 1 && high && positive.Phases&^s.Phases == 0:
		return r.Meet(Range{AnyPhase, r.Least, s.Least - 1})
	}
	return r
}

// shift adds n to the values. A bound that grows too large is loosened.
func (r Range) shift(n int64) Range {
	if r.Least > -Infinity {
		if r.Least = min(r.Least+n, largest); r.Least < -largest {
			r.Least = -Infinity
		}
	}
	if r.Most < Infinity {
		if r.Most = max(r.Most+n, -largest); r.Most > largest {
			r.Most = Infinity
		}
	}
	return r
}

// Bound says that a quantity is in a range.
type Bound struct {
	Quantity Quantity
	Range
}

// Cube is a conjunction of bounds. They are on different quantities, in order, and each is within its domain.
type Cube []Bound

// Cube makes a cube of any bounds, whose storage it reuses. It reports false if they allow nothing.
func (m *Machine) Cube(bounds []Bound) (Cube, bool) {
	slices.SortFunc(bounds, func(a, b Bound) int { return cmp.Compare(a.Quantity, b.Quantity) })
	c := Cube(bounds[:0])
	for _, b := range bounds {
		if b.Range = b.Meet(m.Domain[b.Quantity]); len(c) > 0 && c[len(c)-1].Quantity == b.Quantity {
			b.Range, c = b.Meet(c[len(c)-1].Range), c[:len(c)-1]
		}
		if b.Empty() {
			return nil, false
		}
		if b.Range != m.Domain[b.Quantity] {
			c = append(c, b)
		}
	}
	return c, true
}

var errCube = errors.New("a cube is empty, or bounds a quantity that the model lacks")

// readCube is Cube for bounds that come from a file.
func (m *Machine) readCube(bounds []Bound) (Cube, error) {
	if !slices.ContainsFunc(bounds, func(b Bound) bool { return b.Quantity < 0 || int(b.Quantity) >= m.Bounded }) {
		if c, ok := m.Cube(slices.Clone(bounds)); ok {
			return c, nil
		}
	}
	return nil, errCube
}

// Get returns the range of a quantity.
func (c Cube) Get(q Quantity) Range {
	if i, found := slices.BinarySearchFunc(c, q, func(b Bound, q Quantity) int { return cmp.Compare(b.Quantity, q) }); found {
		return c[i].Range
	}
	return Anything
}

// Overlaps reports whether two cubes have a point in common.
func (c Cube) Overlaps(d Cube) bool {
	return !slices.ContainsFunc(c, func(b Bound) bool { return b.Meet(d.Get(b.Quantity)).Empty() })
}

// MarshalJSON writes the quantity, the phases, the least value and the greatest. null stands for no bound.
func (b Bound) MarshalJSON() ([]byte, error) {
	fields := []*int64{new(int64(b.Quantity)), new(int64(b.Phases)), &b.Least, &b.Most}
	if b.Least == -Infinity {
		fields[2] = nil
	}
	if b.Most == Infinity {
		fields[3] = nil
	}
	return json.Marshal(fields)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (b *Bound) UnmarshalJSON(text []byte) error {
	var f []*int64
	tooLarge := func(n *int64) bool { return n != nil && (*n < -largest-1 || *n > largest+1) }
	if json.Unmarshal(text, &f) != nil || len(f) != 4 || f[0] == nil || f[1] == nil || slices.ContainsFunc(f, tooLarge) ||
		int64(Quantity(*f[0])) != *f[0] || int64(Phases(*f[1])) != *f[1] {
		return errors.New("expected a quantity, its phases, and its least and greatest value")
	}
	*b = Bound{Quantity(*f[0]), Range{Phases(*f[1]), *cmp.Or(f[2], new(-Infinity)), *cmp.Or(f[3], new(Infinity))}}
	return nil
}

// Hull returns a range with all that two allow, of which only the first may be empty.
func (r Range) Hull(s Range) Range {
	if r.Empty() {
		return s
	}
	return Range{r.Phases | s.Phases, min(r.Least, s.Least), max(r.Most, s.Most)}
}

// Within reports whether d has all of c.
func (c Cube) Within(d Cube) bool {
	return !slices.ContainsFunc(d, func(b Bound) bool { return !c.Get(b.Quantity).Within(b.Range) })
}
