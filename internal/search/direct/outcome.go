package direct

import (
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Outcome has a scheme or a proof. Both have been checked.
type Outcome struct {
	Machine *machine.Machine
	Scheme  *machine.Scheme
	// Pumps is the index of the scheme's block whose loops have the property. Partner is that of the block
	// which pops what they push, or pushes what they pop. Each is -1 if there is none.
	Pumps, Partner int
	Proof          *machine.Proof
	Method         string // that has found the last part of it
}

// Word returns the scheme's word for n = 0. No block with several paths fires then.
func (o *Outcome) Word() slp.Word {
	var parts []slp.Word
	for _, b := range o.Scheme.Blocks {
		parts = append(parts, slp.Of(b[0].Word...).Power(b[0].Times[0]))
	}
	return slp.Concat(parts...)
}

// Run returns the run on that word, or nil if it has more than so many rules.
func (o *Outcome) Run(most int) *ir.Run {
	run := &ir.Run{Rules: []ir.RuleID{}, Word: []ir.Letter{}}
	for _, b := range o.Scheme.Blocks {
		p := b[0]
		if num.Of(most - len(run.Rules)).Less(p.Times[0].Mul(num.Of(len(p.Rules)))) {
			return nil
		}
		times, _ := p.Times[0].Int64()
		for range times {
			run.Rules, run.Word = append(run.Rules, p.Rules...), append(run.Word, p.Word...)
		}
	}
	for _, a := range o.Scheme.Bound {
		run.Bound = append(run.Bound, a[0])
	}
	if accept := o.Machine.Model.Accept; accept != nil && len(run.Bound) < len(accept.Bound) {
		run.Bound = append(run.Bound, make([]ir.Int, len(accept.Bound)-len(run.Bound))...)
	}
	return run
}
