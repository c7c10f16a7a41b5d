package cases

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Entry stands for some trees of one nonterminal: a lower bound on their cost,
// then the value of their effect under the counter weights of each of some rows.
type Entry []num.Int

// Tabulate proves that c has no derivation from a table with entries for each nonterminal.
//
// The table must be closed: a production with an entry for each child gives an entry of its head,
// unless no derivation can afford that. By induction it then has an entry for every subtree
// of a derivation. But the start has no entry whose values are all 0.
func (c *Case) Tabulate(ctx context.Context, rows []Row, table [][]Entry) error {
	g := c.Grammar
	if c.Cost == nil || len(table) != g.Nonterminals {
		return errors.New("expected a case with costs, and entries for each of its nonterminals")
	}
	prices, err := c.Prices(ctx)
	if err != nil {
		return err
	}
	t := &tabulation{Case: c, rows: rows, table: table, outside: prices.Outside, least: map[string]num.Int{}, meter: work.NewMeter(ctx)}
	for x, entries := range table {
		for i, entry := range entries {
			if len(entry) != 1+len(rows) || i > 0 && entry[0].Less(entries[i-1][0]) {
				return fmt.Errorf("list %d of the entries does not fit the rows, or is not in order of cost", x+1)
			}
		}
		for _, entry := range slices.Backward(entries) {
			t.least[string(t.key(ir.Nonterminal(x), entry))] = entry[0]
			if err := t.meter.Tick(); err != nil {
				return err
			}
		}
	}
	if _, found := t.least[string(t.key(g.Start, make(Entry, 1+len(rows))))]; found {
		return errors.New("the start has an entry whose values are all 0")
	}
	for id, p := range g.Productions {
		own, err := c.Entry(rows, ir.ProductionID(id))
		if err == nil {
			err = t.extend(p.Head, own, p.Body)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", describe(c.Grammar, ir.ProductionID(id)), err)
		}
	}
	return nil
}

// Entry returns a production's own cost and values.
func (c *Case) Entry(rows []Row, id ir.ProductionID) (Entry, error) {
	entry := append(make(Entry, 0, 1+len(rows)), c.Cost[id])
	for _, row := range rows {
		if err := row.Valid(c.Grammar); err != nil {
			return nil, err
		}
		var value num.Int
		for _, t := range c.Grammar.Effects[id] {
			value = value.Add(t.Coef.Mul(row.Counters.Get(t.At)))
		}
		entry = append(entry, value)
	}
	return entry, nil
}

// Plus returns the entry of two parts of a tree together.
func (e Entry) Plus(other Entry) Entry {
	sum := make(Entry, len(e))
	for i := range sum {
		sum[i] = e[i].Add(other[i])
	}
	return sum
}

type tabulation struct {
	*Case
	rows    []Row
	table   [][]Entry
	outside []num.Int
	least   map[string]num.Int // the cost of the cheapest entry with a key
	buffer  []byte
	meter   *work.Meter
}

// key spells a nonterminal and an entry's values. It lasts until the next call.
func (t *tabulation) key(x ir.Nonterminal, entry Entry) []byte {
	t.buffer = num.Of(x).Append(t.buffer[:0])
	for i, row := range t.rows {
		t.buffer = row.Reduce(entry[1+i]).Append(append(t.buffer, ' '))
	}
	return t.buffer
}

func (t *tabulation) affordable(x ir.Nonterminal, cost num.Int) bool {
	return !t.Budget.Less(cost.Add(t.outside[x]))
}

// extend checks sum with each choice of entries for the rest of a body.
func (t *tabulation) extend(head ir.Nonterminal, sum Entry, rest []ir.Symbol) error {
	if err := t.meter.Tick(); err != nil || !t.affordable(head, sum[0]) {
		return err
	}
	child := slices.IndexFunc(rest, func(s ir.Symbol) bool { return !s.IsLetter() })
	if child < 0 {
		if cost, found := t.least[string(t.key(head, sum))]; !found || sum[0].Less(cost) {
			return fmt.Errorf("the table lacks the entry %v", sum)
		}
		return nil
	}
	for _, entry := range t.table[rest[child]] {
		if !t.affordable(head, sum[0].Add(entry[0])) {
			break
		}
		if err := t.extend(head, sum.Plus(entry), rest[child+1:]); err != nil {
			return err
		}
	}
	return nil
}
