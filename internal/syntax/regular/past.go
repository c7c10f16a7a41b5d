package regular

// past is all that look-behinds know of the word so far: the derivative of each one's
// expression by that word. Past 0 is that of the empty word.
type past int32

// history numbers the pasts from 1, and remembers their steps.
type history struct {
	pending [][]Expr
	numbers map[string]past
	steps   map[past][]step
}

// state is a state of an automaton. Its past is 0 if its expression has no look-behind.
type state struct {
	Expr
	past past
}

// step leads to a state on any character of a label.
type step struct {
	label label
	to    state
}

// pending returns the derivatives that make up p.
func (t *Table) pending(p past) []Expr {
	if p == 0 {
		return t.behinds
	}
	return t.history.pending[p-1]
}

// futures returns the pasts that follow p, as steps whose labels partition all characters.
func (t *Table) futures(p past) []step {
	h := &t.history
	if h.steps == nil {
		h.numbers, h.steps = map[string]past{}, map[past][]step{}
	}
	steps, ok := h.steps[p]
	if ok {
		return steps
	}
	var lists [][]move
	for _, e := range t.pending(p) {
		lists = append(lists, t.moves(e, p))
	}
	t.determinise(func(l label, pending []Expr) {
		key := string(appendKey(nil, pending))
		if h.numbers[key] == 0 {
			h.pending = append(h.pending, pending)
			h.numbers[key] = past(len(h.pending))
		}
		steps = append(steps, step{l, state{past: h.numbers[key]}})
	}, lists...)
	h.steps[p] = steps
	return steps
}

// appendSteps appends the steps that leave s.
func (t *Table) appendSteps(out []step, s state) []step {
	for _, m := range t.moves(s.Expr, s.past) {
		to := t.atEnd(m.to)
		if !t.nodes[to].behind {
			out = append(out, step{m.label, state{Expr: to}})
			continue
		}
		for _, future := range t.futures(s.past) {
			if l := t.labels.meet(m.label, future.label); l != noChar {
				out = append(out, step{l, state{to, future.to.past}})
			}
		}
	}
	t.spend(len(out))
	return out
}
