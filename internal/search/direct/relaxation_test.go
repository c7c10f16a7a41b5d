package direct

import (
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/kernel/machine"
)

// The facts on a dead state can leave a quantity no value.
func TestRelaxationIgnoresAnEmptyRange(t *testing.T) {
	model, _, err := frontend.Parse(t.Context(), "model.zp", []byte("kind rbca\ncounters x\nstart p\nfinal p\np -> p / inc x\n"), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	m, err := machine.New(t.Context(), model)
	if err != nil {
		t.Fatal(err)
	}
	s := newSolver(m, nil)
	r := s.newRelaxation(s.live)
	r.bound(0, machine.Range{Least: 3, Most: 3})
	r.bound(0, machine.Range{Least: 2, Most: 1})
	if length, feasible, err := r.solve(t.Context()); length != 3 || !feasible || err != nil {
		t.Errorf("got %v, %v, %v", length, feasible, err)
	}
}
