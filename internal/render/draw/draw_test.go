package draw

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/ir"
)

func parse(t *testing.T, source string) *ir.Model {
	t.Helper()
	m, _, err := frontend.Parse(t.Context(), "test.zp", []byte(source), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// texts returns the character data of an XML document, which must be well-formed.
func texts(t *testing.T, document string) (all []string) {
	t.Helper()
	for decoder := xml.NewDecoder(strings.NewReader(document)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, document)
		}
		if data, ok := token.(xml.CharData); ok {
			all = append(all, string(data))
		}
	}
}

func TestNamesStayText(t *testing.T) {
	names := []string{`<script>alert(1)</script>`, `a&amp;"'`, `\N\l\`, "\x1b[2J", `]]>-->`}
	source := "kind nfa\nstart p\nfinal p\n"
	for _, name := range names {
		source += fmt.Sprintf("p -> %s : %[1]s\n", text.Name(name))
	}
	picture := Of(parse(t, source), "<b>\x1b", Marks{Run: []ir.RuleID{0, 1}, Pumps: []ir.RuleID{1, 99}})
	check := func(t *testing.T, svg string) {
		shown := texts(t, svg)
		for _, name := range names {
			if !slices.Contains(shown, text.Name(name)) {
				t.Errorf("%s is not among %q", text.Name(name), shown)
			}
		}
	}
	check(t, picture.SVG())
	t.Run("graphviz", func(t *testing.T) {
		if _, err := exec.LookPath("dot"); err != nil {
			t.Skip("needs Graphviz")
		}
		cmd := exec.Command("dot", "-Tsvg")
		cmd.Stdin = strings.NewReader(picture.DOT())
		svg, err := cmd.Output()
		if err != nil {
			t.Fatalf("%v on\n%s", err, picture.DOT())
		}
		check(t, string(svg))
	})
}

func TestMarksReachRulesAndStates(t *testing.T) {
	m := parse(t, "kind zvass\ncounters x\nstart p\nfinal q\np -> p : a / x+1\np -> p : b\np -> q / x-1\nq -> r : c\n")
	p := Of(m, "", Marks{Run: []ir.RuleID{0, 2}, Pumps: []ir.RuleID{0}}).panels[0]
	want := [][]line{{{"a / x+1", onBoth}, {"b", unmarked}}, {{"ε / x-1", onRun}}, {{"c", unmarked}}}
	if !slices.EqualFunc(p.edges, want, func(e edge, lines []line) bool { return slices.Equal(e.lines, lines) && e.mark == lines[0].mark }) {
		t.Errorf("edges %v, want lines %v", p.edges, want)
	}
	if !slices.EqualFunc(p.nodes, []mark{onBoth, onRun, unmarked}, func(n node, m mark) bool { return n.mark == m }) {
		t.Errorf("nodes %v", p.nodes)
	}
}

func TestLayoutKeepsEverythingApart(t *testing.T) {
	rnd := rand.New(rand.NewPCG(7, 7))
	for round := range 100 {
		states := 1 + rnd.IntN(2*maxNodes)
		source, rule := "kind nfa\nstart q0\nfinal q0\nq0 -> q0 : a\n", "q%d -> q%d : %s\n"
		if round%2 == 1 {
			source, rule = "kind cfg\nalphabet a\nstart q0\nq0 -> a\n", "q%d -> q%d q0 %s\n"
		}
		for range rnd.IntN(3 * states) {
			source += fmt.Sprintf(rule, rnd.IntN(states), rnd.IntN(states), strings.Repeat("a ", rnd.IntN(5)))
		}
		picture := Of(parse(t, source), "", Marks{})
		if svg := picture.SVG(); len(texts(t, svg)) == 0 || strings.Contains(svg, "NaN") || strings.Contains(svg, "%!") {
			t.Fatalf("bad SVG for\n%s", source)
		}
		p := picture.panels[0]
		if len(p.nodes) > maxNodes || len(p.edges) > maxEdges {
			t.Fatalf("%d nodes and %d edges for\n%s", len(p.nodes), len(p.edges), source)
		}
		l := layOut(p)
		slots := slices.Concat(l.columns...)
		for i, a := range slots {
			if a.y-a.above < -0.01 || a.y+a.below > l.height+0.01 || a.x+a.width/2 > l.width+0.01 {
				t.Fatalf("%+v is outside the picture of\n%s", a.point, source)
			}
			for _, b := range slots[:i] {
				if math.Abs(a.x-b.x) <= (a.width+b.width)/2 && a.y-a.above <= b.y+b.below && b.y-b.above <= a.y+a.below {
					t.Fatalf("%v overlaps %v in the picture of\n%s", a.point, b.point, source)
				}
			}
		}
	}
}

func TestLongChainIsSummarised(t *testing.T) {
	const n = 5000
	source := fmt.Appendf(nil, "kind nfa\nstart q0\nfinal q%d\nq1009 -> q1000 : b\n", n)
	for i := range n {
		source = fmt.Appendf(source, "q%d -> q%d : a\n", i, i+1)
	}
	var names []string
	for _, n := range Of(parse(t, string(source)), "", Marks{}).panels[0].nodes {
		names = append(names, n.name)
	}
	want := []string{"q5000", "q1010 and 3989 more states", "q1009 and 9 more states", "q1 and 998 more states", "q0"}
	if !slices.Equal(names, want) {
		t.Errorf("boxes %q, want %q", names, want)
	}
}
