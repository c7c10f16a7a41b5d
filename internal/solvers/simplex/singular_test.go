package simplex

import "testing"

func TestDependentRowsEndTheSearch(t *testing.T) {
	var p Program
	p.Grow(2)
	p.AddRow([]Term{{Column: 0, Coef: -1}, {Column: 1, Coef: 1}})
	p.AddRow([]Term{{Column: 1, Coef: -1}, {Column: 0, Coef: 1}})
	for range 2 {
		if status, _ := p.Solve(1 << 20); status != Singular {
			t.Errorf("got status %d", status)
		}
	}
}
