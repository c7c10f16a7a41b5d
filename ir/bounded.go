package ir

import (
	"fmt"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/num"
)

// A reversal-bounded counter goes through rounds: it rises, then falls. It is
// least at the end of a round, so one integer counter a round, its checkpoint,
// is enough to keep it from going negative. A round's updates go to its
// checkpoint, and a carry loop moves what is left to the next round's. All
// checkpoints end at 0, so what is left cannot be negative.
//
// A counter that is tested must know when it is 0. It has the mode resting for
// that, which a decrement guesses. Its checkpoints hold its value less one, as
// neither the step out of resting nor the step into it is counted. So in the
// other modes it is positive, and a round without carry ends at exactly 0.

// mode is 3·round + resting, rising or falling. Along a run it never gets lower.
type mode int32

const (
	resting mode = iota // before the round starts
	rising
	falling
	stages
)

func (m mode) round() int  { return int(m / stages) }
func (m mode) stage() mode { return m % stages }

// next returns the given stage of the round after m's.
func (m mode) next(stage mode) mode { return m - m.stage() + stages + stage }

func (m mode) String() string {
	return fmt.Sprintf("%s %d", [...]string{"zero", "up", "down"}[m.stage()], m.round()+1)
}

// boundedCounter is a reversal-bounded counter, with what the model asks of it.
type boundedCounter struct {
	name         string
	rises, falls int  // the numbers of rounds in which it may do so
	tested       bool // if not, it never rests, and may be 0 in any mode
	// zeroTested says that a round which ends in resting must have no carry. If
	// not, resting only has to block nz, and all carries can be left to the ending.
	zeroTested bool
	forgotten  bool // a View does not track it

	checkpoints []Counter // by round, as far as they were needed
	carries     []cnf.Lit // by round, if a guessed bit says whether it has a carry
}

func (c *boundedCounter) start() mode {
	if c.tested {
		return resting
	}
	return rising
}

// mayEnd reports whether a run of m can accept with the counter in this mode.
func (c *boundedCounter) mayEnd(m *Model, last mode) bool {
	return m.Accept != nil || !c.tested || last.stage() == resting
}

// path is a way for a counter to go through operations, with no increment after a decrement.
type path struct {
	from, to mode
	round    int // of the updates
	change   int // of that round's checkpoint
}

// paths appends the ways, at most two, to go through ops from a mode.
func (c *boundedCounter) paths(out []path, from mode, ops []OpKind) []path {
	lastDec := len(ops) - 1
	for lastDec >= 0 && ops[lastDec] != Dec {
		lastDec--
	}
	if p, ok := c.follow(from, ops, -1); ok {
		out = append(out, p)
	}
	if c.tested && lastDec >= 0 {
		if p, ok := c.follow(from, ops, lastDec); ok {
			out = append(out, p)
		}
	}
	return out
}

// follow runs ops from a mode, on the guess that the one at index empties reaches 0.
func (c *boundedCounter) follow(from mode, ops []OpKind, empties int) (p path, ok bool) {
	p = path{from: from, to: from}
	for i, op := range ops {
		stage := p.to.stage()
		switch op {
		case Zero:
			ok = stage == resting
		case NonZero:
			ok = stage != resting
		case Inc:
			switch stage {
			case resting:
				p.to += rising
			case rising:
				p.change++
			default:
				p.to, p.change = p.to.next(rising), p.change+1
			}
			p.round = p.to.round()
			ok = p.round < c.rises
		case Dec:
			p.round = p.to.round()
			ok = stage != resting && p.round < c.falls
			if i == empties {
				p.to = p.to.next(resting)
			} else {
				p.to, p.change = p.to-stage+falling, p.change-1
			}
		}
		if !ok {
			return p, false
		}
	}
	return p, true
}

// checkpoint returns the effect that adds n to a round's checkpoint. A round that cannot fall needs none.
func (b *builder) checkpoint(c *boundedCounter, round, n int) Effect {
	if round >= c.falls || n == 0 {
		return nil
	}
	for len(c.checkpoints) <= round {
		name := c.name
		if c.falls > 1 {
			name = fmt.Sprintf("%s in round %d", c.name, len(c.checkpoints)+1)
		}
		c.checkpoints = append(c.checkpoints, b.counter(name))
	}
	return num.Unit(c.checkpoints[round], num.Of(n))
}

// carry is a loop that takes from a round's checkpoint.
type carry struct {
	counter *boundedCounter
	round   int
	last    bool // no later round gets what it takes
}

func (b *builder) carryEffect(k carry) Effect {
	taken := b.checkpoint(k.counter, k.round, -1)
	if k.last {
		return taken
	}
	return taken.Add(b.checkpoint(k.counter, k.round+1, 1))
}

// addCarries adds to the ending the carry loops that the machine's part has left to it.
func (b *builder) addCarries(signs []directions) {
	if b.slack != nil {
		b.add(b.end, label{effect: b.slack}, b.end.Symbol())
	}
	for _, c := range b.bounded {
		if c.zeroTested && b.g.Source.Route == Modes {
			continue
		}
		rounds := len(c.checkpoints)
		for rounds > 0 && !signs[c.checkpoints[rounds-1]].moves() {
			rounds--
		}
		for round := range rounds {
			last := round == rounds-1
			if last && b.model.Accept == nil {
				break
			}
			l := label{effect: b.carryEffect(carry{c, round, last})}
			if c.zeroTested {
				l.guard = c.carries[round : round+1 : round+1]
			}
			b.add(b.end, l, b.end.Symbol())
		}
	}
}
