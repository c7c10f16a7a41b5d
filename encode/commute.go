package encode

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// noncommuting says that, if when holds, the left words or the right words of
// the pumps at some nonterminal, over the productions that f uses, do not all
// commute. Such words form a monoid, so this is the case exactly if two of them
// have different letters at the same position.
func noncommuting(ctx context.Context, when cnf.Lit, structure *pumps.Structure, f counts) error {
	meter := work.NewMeter(ctx)
	bound, err := pumpLimit(meter, structure)
	if err != nil {
		return err
	}
	either := []cnf.Lit{when.Not()}
	for _, side := range []string{"left", "right"} {
		m, err := newMarking(meter, structure, side == "right")
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if !slices.ContainsFunc(m.steps, func(s step) bool { return len(s.onward) > 0 }) {
			continue
		}
		differ, err := m.differ(ctx, side, f, bound)
		if err != nil {
			return err
		}
		either = append(either, differ)
	}
	f.system.Clause(either...)
	return nil
}

// marking is a Z-grammar whose derivations are the parts of derivation trees up
// to one marked letter: the path from a nonterminal down to that letter, and
// the whole trees before the path. Its counter counts the letters before the
// mark. What comes after the mark is left out. That is safe over the support of
// a flow, since each production there is in a pump, whose sides derive words.
type marking struct {
	*ir.Grammar
	structure *pumps.Structure
	steps     []step // by production
}

// step is the meaning of a production of a marking.
type step struct {
	kind       stepKind
	root       ir.Nonterminal  // where the path starts, for enter
	production ir.ProductionID // for all others
	letter     ir.Letter       // for mark
	// onward has the nonterminals after the path by which a pump's spine can go on.
	// The mark is in a pump's word if one step has one that leads back to the root.
	onward []ir.Nonterminal
}

type stepKind uint8

const (
	enter   stepKind = iota // chooses the root
	whole                   // is in a tree before the path
	descend                 // takes the path to a child
	mark                    // ends the path at a letter
)

// newMarking builds the marking of the productions in pumps. Mirrored, it reads bodies from the right.
func newMarking(meter *work.Meter, s *pumps.Structure, mirrored bool) (*marking, error) {
	n := ir.Nonterminal(s.Grammar.Nonterminals)
	path := func(x ir.Nonterminal) ir.Nonterminal { return n + x }
	g := &ir.Grammar{CFG: ir.CFG{Nonterminals: int(2*n + 1), Start: 2 * n}, Counters: 1}
	var steps []step
	add := func(head ir.Nonterminal, body []ir.Symbol, letters int, meaning step) {
		g.Productions = append(g.Productions, ir.Production{Head: head, Body: body})
		g.Effects, steps = append(g.Effects, num.Unit(ir.Counter(0), num.Of(letters))), append(steps, meaning)
	}
	for _, c := range s.Components {
		for _, x := range c.Members {
			add(g.Start, []ir.Symbol{path(x).Symbol()}, 0, step{kind: enter, root: x})
		}
	}
	size := 0
	for i, p := range s.Grammar.Productions {
		if !s.Pumping[i] {
			continue
		}
		size += (len(p.Body) + 1) * (p.Arity() + 1)
		if err := meter.Grow(size, "symbols in marked productions"); err != nil {
			return nil, err
		}
		id, body := ir.ProductionID(i), slices.Clone(p.Body)
		if mirrored {
			slices.Reverse(body)
		}
		var onward []ir.Nonterminal
		for _, x := range (ir.Production{Body: body}).Children() {
			if s.Of[x] >= 0 && s.Of[x] == s.Of[p.Head] {
				onward = append(onward, x)
			}
		}
		var before []ir.Symbol // the nonterminals so far
		for at, x := range body {
			if x.IsLetter() {
				add(path(p.Head), before, at-len(before), step{kind: mark, production: id, letter: x.Letter(), onward: onward})
				continue
			}
			if len(onward) > 0 && onward[0] == x.Nonterminal() {
				onward = onward[1:]
			}
			add(path(p.Head), append(slices.Clip(before), path(x.Nonterminal()).Symbol()), at-len(before), step{kind: descend, production: id, onward: onward})
			before = append(before, x)
		}
		add(p.Head, before, len(body)-len(before), step{kind: whole, production: id})
	}
	m := &marking{Grammar: g.Select(g.Useful(nil)), structure: s}
	for id := range m.Productions {
		m.steps = append(m.steps, steps[m.Original(ir.ProductionID(id))])
	}
	return m, nil
}

// differ returns a literal that says: two derivations of m, over f's
// productions and from one root, mark different letters at the same position.
func (m *marking) differ(ctx context.Context, side string, f counts, bound limit) (cnf.Lit, error) {
	s := f.system
	limits := slices.Repeat([]limit{bound}, len(m.steps))
	for id, step := range m.steps {
		if step.kind == enter || step.kind == mark {
			limits[id] = limit{max: num.One}
		}
	}
	start := s.Nat("the "+side+" words differ", num.One)
	flow, position := cases.Equations(m.Grammar)
	first := newCounts(s, m.Grammar, "first "+side+" word", limits)
	second := newCounts(s, m.Grammar, "second "+side+" word", limits)
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	difference := func(row ir.Counts) num.Vec[presburger.Var] {
		return num.Combine(num.One, first.terms(row), num.One.Neg(), second.terms(row))
	}
	first.zero(difference(position[0]))
	below := m.threshold(s)
	for i, step := range m.steps {
		switch id := ir.ProductionID(i); step.kind {
		case enter:
			first.zero(difference(num.Unit(id, num.One)))
		case mark:
			s.Clause(first.used[id].Not(), below[step.letter])
			s.Clause(second.used[id].Not(), below[step.letter].Not())
		}
	}
	returns := m.returning(f, first)
	for _, word := range []counts{first, second} {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		word.derive(m.Grammar, flow, start)
		inPump := []cnf.Lit{s.Positive(start).Not()}
		for id, step := range m.steps {
			if step.kind != enter {
				s.Clause(word.used[id].Not(), f.used[step.production])
			}
			if len(step.onward) > 0 {
				stays := s.Bool("the spine does not part from the path here")
				clause := []cnf.Lit{stays}
				for _, x := range step.onward {
					clause = append(clause, returns[x])
				}
				s.Clause(clause...)
				s.Clause(stays, word.used[id])
				inPump = append(inPump, stays.Not())
			}
		}
		s.Clause(inPump...)
	}
	return s.Positive(start), nil
}

// threshold returns, by marked letter, a literal that says it is below a
// threshold. The first word's letter is, and the second's is not, which makes
// them differ and spares the solver the same two words in the other order.
func (m *marking) threshold(s *presburger.System) map[ir.Letter]cnf.Lit {
	var letters []ir.Letter
	for _, step := range m.steps {
		if step.kind == mark {
			letters = append(letters, step.letter)
		}
	}
	slices.Sort(letters)
	letters = slices.Compact(letters)
	below := map[ir.Letter]cnf.Lit{}
	for i, a := range letters {
		switch i {
		case 0:
			below[a] = s.True()
		case len(letters) - 1:
			below[a] = s.True().Not()
		default:
			below[a] = s.Bool(fmt.Sprint("letter ", a, " is below the threshold"))
			s.Clause(below[a].Not(), below[letters[i-1]])
		}
	}
	return below
}

// returning gives, by nonterminal, a literal that is true only if f's productions lead from it to word's root.
func (m *marking) returning(f, word counts) []cnf.Lit {
	s, structure := f.system, m.structure
	n := structure.Grammar.Nonterminals
	if len(structure.SideOrder) == 0 { // a flow of linear productions is a sum of cycles
		return slices.Repeat([]cnf.Lit{s.True()}, n)
	}
	nodes := append(slices.Repeat([]cnf.Lit{s.True().Not()}, n), s.True())
	var edges []presburger.Edge
	for _, c := range structure.Components {
		for _, x := range c.Members {
			nodes[x] = s.Bool(fmt.Sprint("nonterminal ", x, " need not lead to the root")).Not()
		}
		for _, e := range c.Edges {
			edges = append(edges, presburger.Edge{From: int32(structure.Target(e)), To: int32(structure.Head(e)), On: f.used[e.Production]})
		}
	}
	for id, step := range m.steps {
		if step.kind == enter {
			edges = append(edges, presburger.Edge{From: int32(n), To: int32(step.root), On: word.used[id]})
		}
	}
	s.Rooted(nodes, int32(n), edges)
	return nodes[:n]
}
