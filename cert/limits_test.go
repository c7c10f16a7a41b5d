package cert_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/zpump/zpump"
	"github.com/zpump/zpump/internal/base/work"
)

// ringOf returns a cycle of n states that reads a and has no effect in all. Production 2i is a loop at state i.
func ringOf(t *testing.T, n int) *zpump.Model {
	t.Helper()
	text := []byte("kind zvass\nalphabet a b\ncounters x y\nstart q0\nfinal q0\n")
	for i := range n {
		text = fmt.Appendf(text, "q%d -> q%[1]d : b\nq%[1]d -> q%d : a / x%+d, y%+d\n", i, (i+1)%n, 2-i%2*4, 1-i%2*2)
	}
	m, err := zpump.Parse(t.Context(), "ring.zp", text, zpump.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func certificateOf(claims string) []byte {
	return []byte(`{"format":"zpump-certificate","version":1,"route":"modes","claims":[` + claims + `]}`)
}

func refutationOf(question, verdict, steps string) []byte {
	return certificateOf(fmt.Sprintf(`{"question":%q,"verdict":%q,"refutation":{"steps":[%s]}}`, question, verdict, steps))
}

// repeated returns n copies of a list item.
func repeated(item string, n int) string { return strings.Repeat(item+",", n-1) + item }

func TestShortCertificatesStopAtTheSizeLimit(t *testing.T) {
	const weigh, split = `{"rule":"weigh","weights":{}},`, `{"rule":"split"}`
	m, ctx := ringOf(t, 100), work.WithLimits(t.Context(), work.Limits{Size: 10_000})
	open := `{"rule":"full"}`
	for i := range 20 {
		open = fmt.Sprintf(`{"rule":"split","set":[%d]},{"rule":"full"},%s`, 2*i, open)
	}
	for what, certificate := range map[string][]byte{
		"fields in a certificate": certificateOf(repeated("{}", 3000)),
		"unsettled cases":         refutationOf("empty", "yes", repeated(split, 200)),
		"clauses":                 refutationOf("finite", "yes", open),
		"outside rejected sets":   refutationOf("finite", "yes", weigh+`{"rule":"unsat","rejected":[`+repeated("{}", 200)+`]}`),
		"terms in equations":      refutationOf("empty", "yes", weigh+`{"rule":"unsat","rows":[{"counters":[1,`+strings.Repeat("7", 10_000)+`]}]}`),
	} {
		var exceeded *work.Exceeded
		if _, err := m.Verify(ctx, certificate); !errors.As(err, &exceeded) || !strings.Contains(exceeded.What, what) {
			t.Errorf("got %v, want a limit on %s", err, what)
		}
	}
}

// countdown is a context that ends once it has been polled so many times.
type countdown struct {
	context.Context
	polls int
}

func (c *countdown) Err() error {
	if c.polls--; c.polls < 0 {
		return context.Canceled
	}
	return nil
}

func TestLongListsPollTheContext(t *testing.T) {
	m := ringOf(t, 1000)
	for name, certificate := range map[string][]byte{
		"claims":        certificateOf(repeated(`{"question":"empty","verdict":"no","run":{}}`, 1000)),
		"rejected sets": refutationOf("finite", "yes", `{"rule":"void","rejected":[`+repeated("{}", 1000)+`]}`),
		"letters":       refutationOf("factor-universal", "no", `{"rule":"pumps","missing":[`+repeated("0", 1000)+`]}`),
		"productions":   refutationOf("empty", "yes", `{"rule":"divide","rows":[{"counters":[0,1],"modulus":2}]}`),
	} {
		if _, err := m.Verify(&countdown{t.Context(), 200}, certificate); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v, want the context's error", name, err)
		}
	}
}

func TestShortCertificatesOnAMachineStopAtTheSizeLimit(t *testing.T) {
	m, ctx := ringOf(t, 100), work.WithLimits(t.Context(), work.Limits{Size: 10_000})
	var siphons []string
	for first := 100; first < 200; first++ { // each is a run of states, and so has a sum of its own
		for places := fmt.Sprint(first); len(places) < 40 && first+len(places)/4 < 199; {
			places += fmt.Sprint(",", first+1+len(places)/4)
			siphons = append(siphons, "["+places+"]")
		}
	}
	for what, evidence := range map[string]string{
		"rules in nested cases": `"verdict":"yes","invariant":{"pumps":{"cases":` + strings.Repeat(`[{"with":0,"within":`, 100) + "[]" + strings.Repeat("}]", 100) + "}}",
		"terms in the counts":   `"verdict":"yes","invariant":{"lemmas":[{"count":{"state":0,"siphons":[` + strings.Join(siphons, ",") + `]}}]}`,
		"operations in a run":   `"verdict":"no","scheme":{"blocks":[[{"rules":[` + repeated("1", 10) + `],"word":[` + repeated("0", 10) + `],"times":[` + strings.Repeat("7", 100_000) + `,0]}]]}`,
	} {
		var exceeded *work.Exceeded
		if _, err := m.Verify(ctx, certificateOf(`{"question":"finite",`+evidence+"}")); !errors.As(err, &exceeded) || !strings.Contains(exceeded.What, what) {
			t.Errorf("got %v, want a limit on %s", err, what)
		}
	}
}

func TestManyFactsOnOneCounterHeedTheContext(t *testing.T) {
	m := subject{Model: "kind rbca\ncounters x\nstart p\nfinal f\np -> p / inc x\nq -> f / dec x\n"}.model(t)
	var facts []string
	for i := range 3000 {
		facts = append(facts, fmt.Sprintf(`{"states":[1],"cube":[[0,15,%d,%[1]d]]}`, i))
	}
	certificate := certificateOf(`{"question":"empty","verdict":"yes","invariant":{"lemmas":[{"forward":[` + strings.Join(facts, ",") + `]}]}}`)
	if _, err := m.Verify(&countdown{t.Context(), 8}, certificate); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
