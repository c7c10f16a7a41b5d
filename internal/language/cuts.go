package language

import (
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// possibleCuts marks, for each group of the intersection m and then for the end,
// the positions of p's prefix at which its word may start. The last position
// stands for all that follow. It ignores the counters, and so may mark too many.
func possibleCuts(meter *work.Meter, m *ir.Model, p pattern) ([][]bool, error) {
	cuts := [][]bool{make([]bool, len(p.prefix)+1)}
	cuts[0][0] = true
	for i, group := range m.Groups {
		ends := slices.Repeat([]bool{true}, len(p.prefix)+1)
		for _, a := range m.Automata[group.First:group.End] {
			now, next := make([]bool, len(a.States)), make([]bool, len(a.States))
			for at, starts := range cuts[i] {
				if err := meter.Tick(); err != nil {
					return nil, err
				}
				now[a.Start] = now[a.Start] || starts
				goesOn := at == len(p.prefix) && p.most != 0 && slices.Contains(now, true)
				ends[at] = ends[at] && (goesOn || slices.ContainsFunc(a.Final, func(q ir.State) bool { return now[q] }))
				if at == len(p.prefix) {
					break
				}
				clear(next)
				for id := a.First; id < a.End; id++ {
					r := &m.Rules[id]
					next[r.To] = next[r.To] || now[r.From] && reads(r, p.prefix[at])
				}
				now, next = next, now
			}
		}
		cuts = append(cuts, ends)
	}
	return cuts, nil
}
