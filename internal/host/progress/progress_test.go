package progress

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestStatusMakesRoomForOutput(t *testing.T) {
	var c Console
	var screen strings.Builder
	out := above{&c, &screen}
	c.draw(&screen, "a long status", 9)
	c.draw(&screen, "ab", 9)
	fmt.Fprint(out, "half")
	c.draw(&screen, "hidden", 9)
	fmt.Fprint(out, " a line\n")
	c.draw(&screen, "c", 9)
	if got, want := screen.String(), "\ra long\rab    \r    \rhalf a line\n\rc"; got != want {
		t.Errorf("the screen gets %q, want %q", got, want)
	}
}

func TestRecorderSumsVisits(t *testing.T) {
	r := NewRecorder("read", nil)
	for _, n := range []int{5, 3} {
		r.Stage("encode")
		r.Count("clauses", n)
		r.Peak("width", n)
		r.Stage("sat")
	}
	var stages []string
	for _, s := range r.Stats().Stages {
		stages = append(stages, s.Stage)
	}
	if !slices.Equal(stages, []string{"read", "encode", "sat"}) || !strings.HasSuffix(r.Status(), "s  sat, clauses 8, width 5") {
		t.Errorf("stages %v, status %q", stages, r.Status())
	}
}
