package simplex

import (
	"math"
	"math/bits"
	"slices"
)

// negligible is the magnitude below which an intermediate result counts as zero.
const negligible = 1e-14

// entry is one coordinate of a sparse vector.
type entry struct {
	at    int32
	value float64
}

// vector is a dense vector that also lists where it may be non-zero.
type vector struct {
	value []float64
	index []int32 // may repeat, except after a solve
}

func (v *vector) add(at int32, x float64) {
	if v.value[at] == 0 {
		v.index = append(v.index, at)
	}
	v.value[at] += x
}

func (v *vector) clear() {
	for _, at := range v.index {
		v.value[at] = 0
	}
	v.index = v.index[:0]
}

// appendTo appends the non-zero entries but that at skip. The index must not repeat.
func (v *vector) appendTo(list []entry, skip int32, factor float64) []entry {
	for _, at := range v.index {
		if at != skip {
			list = append(list, entry{at, factor * v.value[at]})
		}
	}
	return list
}

// triangle is a matrix that is triangular once its rows and columns are put in one order. It has no diagonal.
type triangle struct {
	columns, rows [][]entry
	order         []int32 // may hold places that have since moved to its end
	rank          []int32 // undoes order
}

// factors is a basis as a product L·R·U, where R holds the row operations of Forrest and Tomlin's updates.
// A column of the basis has the number of the row that it was pivoted on.
type factors struct {
	lower, upper triangle
	diagonal     []float64
	updates      []update
	steps        []entry // of all updates
	fill         int     // entries that the updates have added
	cost, waste  int     // the work of factoring, and about what the updates have added to that of solving

	spike, head []entry  // what the last solve and transposed solve passed through
	marks       []uint64 // by rank
	work        int
}

// update subtracts multiples of other rows, steps[first:end], from one row.
type update struct{ row, first, end int32 }

// solve replaces v by the inverse of the basis times v. With keep, v is the next column to enter.
func (f *factors) solve(v *vector, keep bool) {
	f.sweep(v, &f.lower, f.lower.columns, nil, false)
	for _, u := range f.updates {
		sum := 0.0
		for _, e := range f.steps[u.first:u.end] {
			sum += e.value * v.value[e.at]
		}
		if sum != 0 {
			if v.value[u.row] == 0 {
				v.index = append(v.index, u.row)
			}
			if v.value[u.row] -= sum; v.value[u.row] == 0 {
				v.value[u.row] = math.SmallestNonzeroFloat64 // stays listed once
			}
		}
	}
	if f.work += len(f.steps) / 2; keep {
		f.spike = v.appendTo(f.spike[:0], -1, 1)
	}
	f.sweep(v, &f.upper, f.upper.columns, f.diagonal, true)
}

// solveTransposed replaces v by v times the inverse of the basis. Unless leaving is -1, v is the unit vector of the next column to leave.
func (f *factors) solveTransposed(v *vector, leaving int32) {
	f.sweep(v, &f.upper, f.upper.rows, f.diagonal, false)
	if leaving >= 0 {
		f.head = v.appendTo(f.head[:0], leaving, -f.diagonal[leaving])
	}
	for _, u := range slices.Backward(f.updates) {
		if x := v.value[u.row]; x != 0 {
			for _, e := range f.steps[u.first:u.end] {
				v.add(e.at, -x*e.value)
			}
			f.work += int(u.end - u.first)
		}
	}
	f.sweep(v, &f.lower, f.lower.rows, nil, true)
}

// sweep is substitution in a triangle, up its order or down. A set of bits
// holds the places still to visit, so the time goes with the entries that are touched.
func (f *factors) sweep(v *vector, t *triangle, lists [][]entry, diagonal []float64, down bool) {
	words := len(t.order)/64 + 1
	for len(f.marks) < words {
		f.marks = append(f.marks, 0)
	}
	marks, value, rank := f.marks[:words], v.value, t.rank
	for _, at := range v.index {
		marks[rank[at]>>6] |= 1 << (rank[at] & 63)
	}
	index, work := v.index[:0], words/4
	for w := range marks {
		if down {
			w = words - 1 - w
		}
		for marks[w] != 0 {
			bit := bits.TrailingZeros64(marks[w])
			if down {
				bit = bits.Len64(marks[w]) - 1
			}
			marks[w] &^= 1 << (bit & 63)
			at := t.order[w<<6|bit]
			x := value[at]
			if math.Abs(x) < negligible {
				value[at] = 0
				continue
			}
			if diagonal != nil {
				x /= diagonal[at]
				value[at] = x
			}
			index = append(index, at)
			work += 2 + len(lists[at])
			for _, e := range lists[at] {
				value[e.at] -= x * e.value
				r := rank[e.at]
				marks[r>>6] |= 1 << (r & 63)
			}
		}
	}
	v.index, f.work = index, f.work+work
}

// replace exchanges the leaving column for the entering one, whose entry there is pivot.
func (f *factors) replace(leaving int32, pivot float64) {
	u := &f.upper
	for _, e := range u.columns[leaving] {
		u.rows[e.at], _ = remove(u.rows[e.at], leaving)
	}
	for _, e := range u.rows[leaving] {
		u.columns[e.at], _ = remove(u.columns[e.at], leaving)
	}
	u.columns[leaving], u.rows[leaving] = u.columns[leaving][:0], u.rows[leaving][:0]
	for _, e := range f.spike {
		if e.at != leaving && math.Abs(e.value) >= negligible {
			u.columns[leaving] = append(u.columns[leaving], e)
			u.rows[e.at] = append(u.rows[e.at], entry{leaving, e.value})
		}
	}
	u.rank[leaving], u.order = int32(len(u.order)), append(u.order, leaving)
	f.diagonal[leaving] *= pivot
	if first := len(f.steps); len(f.head) > 0 {
		f.steps = append(f.steps, f.head...)
		f.updates = append(f.updates, update{leaving, int32(first), int32(len(f.steps))})
	}
	f.fill += 4 + len(f.head) + len(f.spike)
	f.work, f.waste = f.work+4*len(f.spike), f.waste+f.fill
}

// worn reports whether the updates have cost about as much as factoring anew would, or are too many to be precise.
func (f *factors) worn() bool {
	const mostUpdates = 500
	return len(f.upper.order)-len(f.diagonal) >= mostUpdates || f.waste > f.cost
}

// remove takes the entry at a place out of a list, and returns its value.
func remove(list []entry, at int32) ([]entry, float64) {
	last := len(list) - 1
	for i := last; i >= 0; i-- {
		if e := list[i]; e.at == at {
			list[i] = list[last]
			return list[:last], e.value
		}
	}
	return list, 0
}
