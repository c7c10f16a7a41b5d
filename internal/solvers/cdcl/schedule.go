package cdcl

import "math"

// Intervals, in conflicts.
const (
	firstMode   = 1000 // the length of the first focused and stable spells; later ones grow
	lubyUnit    = 512  // between restarts in stable mode, times the Luby sequence
	reduceUnit  = 300  // between reductions, times the root of their number
	minInterval = 2    // between restarts in focused mode
)

// schedule says when to restart and to reduce. The search alternates between two
// modes. Focused mode restarts whenever recent clauses are worse than usual, which
// suits refutations. Stable mode restarts seldom and steers towards the target
// phases, which suits satisfiable formulas.
type schedule struct {
	stable      bool
	switches    int
	nextSwitch  int
	lastRestart int
	fast, slow  average // of the glue of learnt clauses
	u, luby     int     // Knuth's reluctant doubling
	reductions  int
	nextReduce  int
}

func newSchedule() schedule {
	return schedule{nextSwitch: firstMode, nextReduce: 2 * reduceUnit, u: 1, luby: 1}
}

// average is an exponential moving average that starts as a plain mean.
type average struct{ value, samples float64 }

func (a *average) add(x, window float64) {
	a.samples = min(a.samples+1, window)
	a.value += (x - a.value) / a.samples
}

func (c *schedule) record(glue int) {
	if !c.stable {
		c.fast.add(float64(glue), 32)
		c.slow.add(float64(glue), 16384)
	}
}

func (c *schedule) restartDue(conflicts int) bool {
	switch since := conflicts - c.lastRestart; {
	case conflicts >= c.nextSwitch:
		return true
	case c.stable:
		return since >= c.luby*lubyUnit
	default:
		return since >= minInterval && c.fast.value > 1.1*c.slow.value
	}
}

// restarted notes a restart, and reports whether the mode changes with it.
func (c *schedule) restarted(conflicts int) (switched bool) {
	c.lastRestart = conflicts
	switch {
	case conflicts >= c.nextSwitch:
		c.switches++
		round := c.switches/2 + 1
		c.stable, c.nextSwitch = !c.stable, conflicts+firstMode*round*round
		c.u, c.luby = 1, 1
		return true
	case !c.stable:
	case c.u&-c.u == c.luby:
		c.u, c.luby = c.u+1, 1
	default:
		c.luby *= 2
	}
	return false
}

func (c *schedule) reduced(conflicts int) {
	c.reductions++
	c.nextReduce = conflicts + int(reduceUnit*math.Sqrt(float64(c.reductions+3)))
}

// decay returns the factor by which activities fade at each conflict.
func (c *schedule) decay() float64 {
	if c.stable {
		return 0.95
	}
	return 0.92
}
