package degree

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/lp"
	"github.com/zpump/zpump/ir"
)

// witness is a derivation, and the flows that it can take.
type witness struct {
	*blocks
	x    ir.Counts
	near *lp.Cone
}

// family returns the words of the derivation plus any multiples of rank independent flows.
// A flow adds whole periods to blocks, and these may as well stand where the block begins.
func (w witness) family(ctx context.Context, rank int) (*Family, error) {
	flows, err := w.independent(ctx, rank)
	if err != nil {
		return nil, err
	}
	x, err := w.base(ctx, flows)
	if err != nil {
		return nil, err
	}
	tree, err := parsetree.New(ctx, w.g, x)
	if err != nil {
		return nil, err
	}
	rest := tree.Word().Substitute(func(a ir.Letter) slp.Word { return w.cutter.letters[a].word })
	slopes := map[slot]num.Vec[Parameter]{}
	for i, flow := range flows {
		for _, t := range w.byBlock.of(flow) {
			slopes[t.At] = append(slopes[t.At], num.Term[Parameter]{At: Parameter(i), Coef: t.Coef})
		}
	}
	f, lengths := &Family{Parameters: rank}, w.bySlot.of(x)
	var fixed []slp.Word
	for s, root := range w.roots(x) {
		if slope := slopes[slot(s)]; slope != nil {
			f.Fixed, fixed = append(f.Fixed, slp.Concat(fixed...)), nil
			f.Powers = append(f.Powers, Power{Root: root, Slopes: slope.Div(root.Len())})
		}
		var part slp.Word
		part, rest = rest.Cut(lengths.Get(slot(s)))
		fixed = append(fixed, part)
	}
	f.Fixed = append(f.Fixed, slp.Concat(fixed...))
	return f, f.absorb(ctx)
}

// roots returns, by slot, one period from where the slot opens in a derivation.
func (w witness) roots(x ir.Counts) []slp.Word {
	c := w.cutter
	roots := make([]slp.Word, c.slots+2)
	for _, t := range w.product.Vector(x) {
		if opened := c.states[c.steps[t.At].to].latest; c.steps[t.At].opens {
			p := c.places[opened.phase]
			roots[opened.slot] = p.window(p.root.Len())
		}
	}
	return roots
}

// independent returns rank flows whose lengths are linearly independent. It takes one linear
// form on the blocks at a time, finds a flow on which that is not 0, and makes the later forms 0 on it.
func (w witness) independent(ctx context.Context, rank int) (flows []ir.Counts, err error) {
	var forms []num.Vec[slot]
	for s := range w.cutter.slots {
		forms = append(forms, num.Unit(s+1, num.One))
	}
	for i := 0; len(flows) < rank; i++ {
		flow, err := w.raising(ctx, forms[i])
		if flow == nil && err == nil {
			flow, err = w.raising(ctx, forms[i].Scale(num.One.Neg()))
		}
		if err != nil {
			return nil, err
		}
		if flow == nil {
			continue
		}
		flows = append(flows, flow)
		added := w.byBlock.of(flow)
		for j := i + 1; j < len(forms); j++ {
			if value := dot(forms[j], added); !value.IsZero() {
				form := num.Combine(dot(forms[i], added), forms[j], value.Neg(), forms[i])
				forms[j] = form.Div(form.Content())
			}
		}
	}
	return flows, nil
}

func dot(form, lengths num.Vec[slot]) (sum num.Int) {
	for _, t := range lengths {
		sum = sum.Add(t.Coef.Mul(form.Get(t.At)))
	}
	return sum
}

// raising returns a flow on whose lengths a form is positive, or nil. A new counter
// sums the form, so the loop that lowers it is cancelable exactly if there is one.
func (w witness) raising(ctx context.Context, form num.Vec[slot]) (ir.Counts, error) {
	pumping := cases.Marked(w.near.Pumping)
	// Mostly any flow through a production that raises the form will do, and that is much less work.
	if i := slices.IndexFunc(pumping, func(id ir.ProductionID) bool { return dot(form, w.byBlock[id]).Sign() > 0 }); i >= 0 {
		if flow, err := w.near.Through(ctx, pumping[i:i+1]); err != nil || dot(form, w.byBlock.of(flow)).Sign() > 0 {
			return flow, err
		}
	}
	g, lowering := extended(w.g), ir.ProductionID(len(w.g.Productions))
	sum, loop := newCounter(g), newNonterminal(g)
	for _, id := range pumping {
		g.Effects[id] = g.Effects[id].Add(num.Unit(sum, dot(form, w.byBlock[id])))
	}
	addChain(g, loop, loop, num.Unit(sum, num.One.Neg()))
	cone, err := lp.Cancelable(ctx, g, pumps.Analyze(&g.CFG, append(slices.Clip(w.near.Pumping), true)))
	if err != nil || !cone.Pumping[lowering] {
		return nil, err
	}
	flow, err := cone.Through(ctx, cases.Set{lowering})
	if err != nil {
		return nil, err
	}
	flow = before(flow, lowering)
	return flow.Div(flow.Content()), nil
}

// base returns a derivation that has all nonterminals of some flows. It adds no more to the witness than it must.
func (w witness) base(ctx context.Context, flows []ir.Counts) (ir.Counts, error) {
	x := w.x
	for _, flow := range flows {
		if !w.reaches(x, flow) {
			x = x.Add(flow)
		}
	}
	if w.reaches(x, x) {
		return x, nil
	}
	all, err := w.near.Through(ctx, cases.Marked(w.near.Pumping))
	return w.x.Add(all), err
}

// reaches reports whether the productions of x lead from the start to all those of y.
func (w witness) reaches(x, y ir.Counts) bool {
	reached := graph.Reach(w.g.Successors(cases.Support(w.g, x)), w.g.Start)
	return !slices.ContainsFunc(heads(w.g, y), func(a ir.Nonterminal) bool { return !reached[a] })
}
