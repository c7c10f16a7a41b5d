package slp

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
)

// exponent returns the largest n such that the non-empty word w is an n-th power.
//
// That is the number of rotations that map w, written on a ring, to itself.
// The method is Jeż's recompression. A round replaces every maximal block a^k
// by a letter, and then every pair a b with a in one half of the alphabet and b
// in the other. Both steps can be undone and do not depend on where the ring
// starts, so they keep the exponent. They work on the rules, once each rule has
// handed to its users the letters that could join a neighbour.
//
// Every other round picks the halves so that a quarter of the ring's adjacent
// pairs are replaced, so O(log |w|) rounds leave a ring without rules. The
// others do the same for the pairs written in the rules, which keeps them small.
func exponent(ctx context.Context, w Word) (num.Int, error) {
	r := newRing(w)
	meter := work.NewMeter(ctx)
	for round := 0; ; round++ {
		blocks := map[block]symbol{}
		if err := r.rewrite(meter, nil, func(body []run) []run { return nameBlocks(body, blocks) }); err != nil {
			return num.Int{}, err
		}
		if len(r.rules) == 0 {
			return r.spelledExponent(), nil
		}
		first := r.halves(len(blocks), round%2 == 0)
		pairs := map[[2]symbol]symbol{}
		if err := r.rewrite(meter, first, func(body []run) []run { return namePairs(body, first, pairs) }); err != nil {
			return num.Int{}, err
		}
		if len(r.rules) == 0 {
			return r.spelledExponent(), nil
		}
	}
}

// symbol is a letter if it is not negative, and otherwise ^i for rule i.
type symbol int32

// run is a letter repeated, or a rule once.
type run struct {
	symbol symbol
	times  num.Int
}

// ring is the cyclic word made of the last rule, if there is one, and then rest.
// A rule's body is not empty and uses only earlier rules.
type ring struct {
	rules [][]symbol
	rest  []run
}

// newRing makes a rule of each shared node of w, and writes the others in place.
func newRing(w Word) *ring {
	r := &ring{}
	add := func(body ...symbol) symbol {
		r.rules = append(r.rules, body)
		return ^symbol(len(r.rules) - 1)
	}
	order, uses := nodes(w)
	rule := map[Word]symbol{}
	spell := func(w Word) (body []symbol) {
		for todo := []Word{w}; len(todo) > 0; {
			w, todo = todo[len(todo)-1], todo[:len(todo)-1]
			if s, ok := rule[w]; ok {
				body = append(body, s)
			} else if w.letters == nil {
				todo = append(todo, w.right, w.left)
			} else {
				for _, a := range w.letters {
					body = append(body, symbol(a-separator))
				}
			}
		}
		return body
	}
	for _, n := range order {
		if n.isPower() {
			base, times := add(spell(n.left)...), n.times()
			power := base
			for bit := times.BitLen() - 2; bit >= 0; bit-- {
				if power = add(power, power); times.Bit(bit) {
					power = add(power, base)
				}
			}
			rule[n] = power
		} else if uses[n] > 1 || n == w {
			rule[n] = add(spell(n)...)
		}
	}
	return r
}

// rewrite applies rename to the whole ring. Each rule first hands out its outer
// blocks if first is nil, and otherwise a leading letter that is not marked in
// first and a trailing one that is. Rules that become empty go.
func (r *ring) rewrite(meter *work.Meter, first []bool, rename func([]run) []run) error {
	becomes := make([][]run, len(r.rules)) // what is handed out, around what stays
	kept, size := r.rules[:0], 0
	var body []run
	push := func(runs ...run) {
		for _, x := range runs {
			if n := len(body) - 1; first == nil && n >= 0 && x.symbol >= 0 && body[n].symbol == x.symbol {
				body[n].times = body[n].times.Add(x.times)
			} else {
				body = append(body, x)
			}
		}
	}
	for i, rule := range r.rules {
		body = body[:0]
		for _, s := range rule {
			if s < 0 {
				push(becomes[^s]...)
			} else {
				push(run{s, num.One})
			}
		}
		size += 1 + len(rule)/8
		if err := meter.Grow(size, "rules in a compressed word"); err != nil {
			return err
		}
		from, to := 0, len(body)
		if s := body[0].symbol; s >= 0 && (first == nil || !first[s]) {
			from++
		}
		if s := body[to-1].symbol; from < to && s >= 0 && (first == nil || first[s]) {
			to--
		}
		becomes[i] = append(make([]run, 0, 3), body[:from]...)
		if from < to {
			rule = rule[:0]
			for _, x := range rename(body[from:to]) {
				rule = append(rule, x.symbol)
			}
			becomes[i], kept = append(becomes[i], run{^symbol(len(kept)), num.One}), append(kept, rule)
		}
		becomes[i] = append(becomes[i], body[to:]...)
	}
	top := becomes[len(becomes)-1]
	at := slices.IndexFunc(top, func(x run) bool { return x.symbol < 0 })
	if at < 0 {
		r.rules, r.rest = nil, append(top, r.rest...)
		return nil
	}
	body = nil
	push(slices.Concat(top[at+1:], r.rest, top[:at])...) // turn the ring, so that the rule comes first again
	r.rules, r.rest = kept, rename(body)
	return nil
}

// block is a run as a map key.
type block struct {
	letter symbol
	small  int64
	large  string
}

func (x run) block() block {
	if n, ok := x.times.Int64(); ok {
		return block{letter: x.symbol, small: n}
	}
	return block{letter: x.symbol, large: string(x.times.Big().Bytes())}
}

// name numbers keys from 0, in the order in which they are first seen.
func name[K comparable](names map[K]symbol, key K) symbol {
	s, ok := names[key]
	if !ok {
		s = symbol(len(names))
		names[key] = s
	}
	return s
}

func nameBlocks(body []run, names map[block]symbol) []run {
	for i, x := range body {
		if x.symbol >= 0 {
			body[i] = run{name(names, x.block()), num.One}
		}
	}
	return body
}

func namePairs(body []run, first []bool, names map[[2]symbol]symbol) []run {
	out := body[:0]
	for i := 0; i < len(body); i++ {
		a := body[i].symbol
		if a >= 0 && first[a] && i+1 < len(body) {
			if b := body[i+1].symbol; b >= 0 && !first[b] {
				a, i = symbol(len(first))+name(names, [2]symbol{a, b}), i+1
			}
		}
		out = append(out, run{a, num.One})
	}
	return out
}

// halves marks letters so that in at least a quarter of the adjacent pairs the
// first is marked and the second is not. It counts the pairs in the ring if
// weighted is set, and otherwise as they are written in the rules.
func (r *ring) halves(letters int, weighted bool) []bool {
	top := []symbol{^symbol(len(r.rules) - 1)}
	for _, x := range r.rest {
		top = append(top, x.symbol)
	}
	rules := append(slices.Clip(r.rules), append(top, top[0]))
	weight := slices.Repeat([]num.Int{num.One}, len(rules))
	if weighted {
		clear(weight[:len(rules)-2])
		for i, rule := range slices.Backward(r.rules) {
			for _, s := range rule {
				if s < 0 {
					weight[^s] = weight[^s].Add(weight[i])
				}
			}
		}
	}
	type pair struct {
		a, b symbol
		rule int32
	}
	var pairs []pair
	ends := make([][2]symbol, len(rules))
	end := func(s symbol, which int) symbol {
		if s < 0 {
			return ends[^s][which]
		}
		return s
	}
	for i, rule := range rules {
		ends[i] = [2]symbol{end(rule[0], 0), end(rule[len(rule)-1], 1)}
		for k, s := range rule[1:] {
			pairs = append(pairs, pair{end(rule[k], 1), end(s, 0), int32(i)})
		}
	}
	// Each letter goes opposite the greater weight of its earlier neighbours,
	// which parts half of the pairs. The better direction has half of those.
	byLater := graph.Group(letters, func(add func(symbol, int32)) {
		for k, p := range pairs {
			add(max(p.a, p.b), int32(k))
		}
	})
	first := make([]bool, letters)
	var forward num.Int
	signed := func(p pair, positive bool) num.Int {
		if positive {
			return weight[p.rule]
		}
		return weight[p.rule].Neg()
	}
	for a := range symbol(letters) {
		var marked num.Int
		for _, k := range byLater.Of(a) {
			marked = marked.Add(signed(pairs[k], first[min(pairs[k].a, pairs[k].b)]))
		}
		first[a] = marked.Sign() < 0
	}
	for _, p := range pairs {
		if first[p.a] != first[p.b] {
			forward = forward.Add(signed(p, first[p.a]))
		}
	}
	for a := range first {
		first[a] = first[a] != (forward.Sign() < 0)
	}
	return first
}

// spelledExponent returns the exponent of a ring that has no rules.
func (r *ring) spelledExponent() num.Int {
	var runs []run
	for _, x := range r.rest {
		if n := len(runs) - 1; n >= 0 && runs[n].symbol == x.symbol {
			runs[n].times = runs[n].times.Add(x.times)
		} else {
			runs = append(runs, x)
		}
	}
	if len(runs) == 1 {
		return runs[0].times
	}
	if last := runs[len(runs)-1]; last.symbol == runs[0].symbol {
		runs[0].times, runs = runs[0].times.Add(last.times), runs[:len(runs)-1]
	}
	blocks := make([]block, len(runs))
	for i, x := range runs {
		blocks[i] = x.block()
	}
	return num.Of(len(blocks) / rootLength(blocks))
}
