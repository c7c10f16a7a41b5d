package timeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// idleSubsets bounds the test of one automaton, which could take exponential time.
const idleSubsets = 1024

// IsIdle reports whether an automaton of an intersection is seen to accept every word, with no effect.
func IsIdle(meter *work.Meter, m *ir.Model, automaton int) bool {
	a := &m.Automata[automaton]
	rules, final := m.Rules[a.First:a.End], func(q ir.State) bool { return slices.Contains(a.Final, q) }
	if !final(a.Start) || slices.ContainsFunc(rules, func(r ir.Rule) bool { return len(r.Effect) > 0 }) {
		return false
	}
	subsets := [][]ir.State{{a.Start}}
	seen := map[string]bool{fmt.Sprint(subsets[0]): true}
	for i := 0; i < len(subsets); i++ {
		after := make([][]ir.State, len(m.Alphabet))
		for _, r := range rules {
			if _, from := slices.BinarySearch(subsets[i], r.From); from {
				for _, letter := range slices.Concat(r.Word, r.OneOf) {
					after[letter] = append(after[letter], r.To)
				}
			}
		}
		for _, next := range after {
			if meter.Tick() != nil || len(subsets) > idleSubsets || !slices.ContainsFunc(next, final) {
				return false
			}
			slices.Sort(next)
			if next = slices.Compact(next); !seen[fmt.Sprint(next)] {
				seen[fmt.Sprint(next)], subsets = true, append(subsets, next)
			}
		}
	}
	return true
}

// Without returns an intersection with the same language as m, and without some idle automata. Their increasing list may come from a file.
func Without(ctx context.Context, m *ir.Model, idle []int) (*ir.Model, error) {
	if len(idle) == 0 {
		return m, nil
	}
	rest, meter := *m, work.NewMeter(ctx)
	rest.Automata, rest.Rules, rest.Groups = nil, nil, nil
	for _, group := range m.Groups {
		first := len(rest.Automata)
		for i := group.First; i < group.End; i++ {
			if len(idle) > 0 && idle[0] == i && IsIdle(meter, m, i) {
				idle = idle[1:]
				continue
			}
			a := m.Automata[i]
			rules := m.Rules[a.First:a.End]
			a.First, a.End = ir.RuleID(len(rest.Rules)), ir.RuleID(len(rest.Rules)+len(rules))
			rest.Automata, rest.Rules = append(rest.Automata, a), append(rest.Rules, rules...)
		}
		if group.First, group.End = first, len(rest.Automata); first == group.End {
			return nil, errors.New("a group must keep an automaton")
		}
		rest.Groups = append(rest.Groups, group)
	}
	if len(idle) > 0 {
		return nil, errors.Join(ctx.Err(), errors.New("an automaton that is left out is not seen to accept every word without effect"))
	}
	return &rest, nil
}
