package simplex

import (
	"math"
	"slices"
)

const (
	// stability is the least share of its column's largest entry that a pivot may have.
	stability = 0.1
	// singular is the magnitude below which an entry is no pivot.
	singular = 1e-11
)

// elimination is Gaussian elimination in Markowitz's order, which keeps the factors sparse.
// Its storage is reused from one basis to the next.
type elimination struct {
	active   [][]entry // by column: its entries in the rows that are left
	finished [][]entry // by column: those in the rows that have been pivoted on
	pattern  [][]int32 // by row: the columns with an entry in it, also those that are done
	columns  census
	rows     census
	scratch  []float64
	pivotRow []int32 // by column
}

// census knows the shortest of some lines, which are rows or columns.
type census struct {
	length   []int32   // by line; -1 once it is done
	byLength [][]int32 // has stale entries
	least    int
}

func (c *census) reset(n int) {
	c.length, c.least = resize(c.length, n), 0
	for i := range c.byLength {
		c.byLength[i] = c.byLength[i][:0]
	}
}

func (c *census) set(line int32, length int) {
	for len(c.byLength) <= length {
		c.byLength = append(c.byLength, nil)
	}
	c.length[line], c.least = int32(length), min(c.least, length)
	c.byLength[length] = append(c.byLength[length], line)
}

// shortest returns a shortest line that is not done. There must be one.
func (c *census) shortest() int32 {
	for ; ; c.least++ {
		for list := &c.byLength[c.least]; len(*list) > 0; *list = (*list)[:len(*list)-1] {
			if line := (*list)[len(*list)-1]; int(c.length[line]) == c.least {
				return line
			}
		}
	}
}

func resize[T any](list []T, n int) []T {
	list = slices.Grow(list[:0], n)[:n]
	clear(list)
	return list
}

// emptied returns n empty lists. New ones start with room for a few items, from one allocation.
func emptied[T any](lists [][]T, n int) [][]T {
	const room = 3
	for block := make([]T, room*max(0, n-len(lists))); len(block) > 0; block = block[room:] {
		lists = append(lists, block[:0:room])
	}
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}

// factor sets f to the factors of n columns, and pivotRow to their new numbers. It fails if they are as good as dependent.
func (e *elimination) factor(f *factors, n int, column func(int) []entry) bool {
	e.load(n, column)
	for _, t := range []*triangle{&f.lower, &f.upper} {
		t.columns, t.rows, t.order, t.rank = emptied(t.columns, n), emptied(t.rows, n), t.order[:0], resize(t.rank, n)
	}
	f.diagonal, f.updates, f.steps, f.fill, f.waste = resize(f.diagonal, n), f.updates[:0], f.steps[:0], 0, 0
	for step := range int32(n) {
		row, col := e.choose()
		if row < 0 {
			return false
		}
		e.pivot(f, row, col)
		for _, t := range []*triangle{&f.lower, &f.upper} {
			t.order, t.rank[row] = append(t.order, row), step
			for _, x := range t.columns[row] {
				t.rows[x.at] = append(t.rows[x.at], entry{row, x.value})
			}
			f.work += 16 + 8*len(t.columns[row])
		}
	}
	return true
}

func (e *elimination) load(n int, column func(int) []entry) {
	e.active, e.finished, e.pattern = emptied(e.active, n), emptied(e.finished, n), emptied(e.pattern, n)
	e.scratch, e.pivotRow = resize(e.scratch, n), resize(e.pivotRow, n)
	e.columns.reset(n)
	e.rows.reset(n)
	for col := range int32(n) {
		e.active[col] = append(e.active[col], column(int(col))...)
		e.columns.set(col, len(e.active[col]))
		for _, x := range e.active[col] {
			e.pattern[x.at] = append(e.pattern[x.at], col)
		}
	}
	for row := range int32(n) {
		e.rows.set(row, len(e.pattern[row]))
	}
}

// choose returns a stable pivot of little fill-in from the shortest column or the shortest row, or -1.
func (e *elimination) choose() (row, col int32) {
	row, least := -1, math.MaxInt
	consider := func(c, only int32) {
		largest := 0.0
		for _, x := range e.active[c] {
			largest = max(largest, math.Abs(x.value))
		}
		for _, x := range e.active[c] {
			fill := (len(e.active[c]) - 1) * int(e.rows.length[x.at]-1)
			if size := math.Abs(x.value); fill < least && (only < 0 || x.at == only) && size > singular && (fill == 0 || size >= stability*largest) {
				row, col, least = x.at, c, fill
			}
		}
	}
	if consider(e.columns.shortest(), -1); least > 0 && row >= 0 {
		short := e.rows.shortest()
		for _, c := range e.pattern[short] {
			if e.columns.length[c] >= 0 {
				consider(c, short)
			}
		}
	}
	return row, col
}

// pivot moves a column into the factors, and clears its row in the other columns.
func (e *elimination) pivot(f *factors, row, col int32) {
	rest, pivot := remove(e.active[col], row)
	e.columns.length[col], e.rows.length[row], e.pivotRow[col], f.diagonal[row] = -1, -1, row, pivot
	f.upper.columns[row] = append(f.upper.columns[row], e.finished[col]...)
	for _, x := range rest {
		e.rows.length[x.at]--
		if math.Abs(x.value) >= negligible {
			f.lower.columns[row] = append(f.lower.columns[row], entry{x.at, x.value / pivot})
		}
	}
	for _, c := range e.pattern[row] {
		if e.columns.length[c] < 0 {
			continue
		}
		var top float64
		if e.active[c], top = remove(e.active[c], row); math.Abs(top) >= negligible {
			e.finished[c] = append(e.finished[c], entry{row, top})
			f.work += e.subtract(c, top, f.lower.columns[row])
		}
		e.columns.set(c, len(e.active[c]))
	}
	for _, x := range rest {
		e.rows.set(x.at, int(e.rows.length[x.at]))
	}
}

// subtract takes factor·multipliers from a column, and returns the work done.
func (e *elimination) subtract(col int32, factor float64, multipliers []entry) int {
	if len(multipliers) == 0 {
		return 0
	}
	for _, x := range multipliers {
		e.scratch[x.at] = factor * x.value
	}
	list := e.active[col]
	for i, x := range list {
		list[i].value, e.scratch[x.at] = x.value-e.scratch[x.at], 0
	}
	for _, x := range multipliers {
		if fill := e.scratch[x.at]; fill != 0 {
			list, e.scratch[x.at] = append(list, entry{x.at, -fill}), 0
			e.pattern[x.at] = append(e.pattern[x.at], col)
			e.rows.length[x.at]++
		}
	}
	e.active[col] = list
	return len(list) + len(multipliers)
}
