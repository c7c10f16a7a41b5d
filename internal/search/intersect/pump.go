package intersect

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// ErrNoShortcut is the error for a question that Pump cannot settle.
var ErrNoShortcut = errors.New("the long runs that were tried do not settle the question")

// How hard Pump tries.
const (
	firstLength = 16  // a run this long usually has its loops
	rounds      = 3   // each asks for 8 times the letters that the last one got
	maxLetters  = 32  // whose powers are tried
	maxLoops    = 256 // that are considered in one run
)

// Pump tries to settle a goal that no finite language meets. It asks for long runs
// of an intersection, first any and then some with a long power of one letter. Either
// their loops can be repeated for ever and show the property, or there is no such run.
func Pump(ctx context.Context, m *ir.Model, goal proof.Goal, e sat.Setup) (Outcome, error) {
	if !goal.ByPumps(m.Alphabet) {
		return Outcome{}, ErrNoShortcut
	}
	idle := idleAutomata(ctx, m) // their states would only break up the loops
	m, err := timeline.Without(ctx, m, idle)
	if err != nil {
		return Outcome{}, err
	}
	outcome, err := pumpScopes(ctx, m, goal, e)
	if outcome.Family != nil {
		outcome.Family.Pumping.Idle = idle
	} else if outcome.Proof != nil {
		outcome.Proof.Idle = idle
	}
	return outcome, err
}

// idleAutomata lists those that accept everything, but for one in a group that has no others.
func idleAutomata(ctx context.Context, m *ir.Model) (idle []int) {
	meter := work.NewMeter(ctx)
	for _, group := range m.Groups {
		for a, left := group.First, group.End-group.First; a < group.End && left > 1; a++ {
			if timeline.IsIdle(meter, m, a) {
				idle, left = append(idle, a), left-1
			}
		}
	}
	return idle
}

func pumpScopes(ctx context.Context, m *ir.Model, goal proof.Goal, e sat.Setup) (Outcome, error) {
	scopes := []timeline.Scope{{MinLength: firstLength}}
	for _, letter := range lettersToTry(m, goal) {
		scopes = append(scopes, timeline.Scope{MinLength: firstLength, Letter: &letter})
	}
	for range rounds {
		var open []timeline.Scope
		for _, scope := range scopes {
			r, err := pumpIn(ctx, m, goal, e, scope)
			switch {
			case err != nil || r.Family != nil:
				return r.Outcome, err
			case r.endless:
			case r.longest > 0:
				scope.MinLength = 8 * r.longest
				open = append(open, scope)
			case goal.RefutedBy(scope, m.Alphabet):
				return shorten(ctx, m, e, scope, r.Outcome), nil
			}
		}
		scopes = open
	}
	return Outcome{}, ErrNoShortcut
}

// lettersToTry returns the goal's letters or, without any, those that fewest self-loops read.
func lettersToTry(m *ir.Model, goal proof.Goal) []ir.Letter {
	if goal.Property == proof.Infinite {
		return nil
	}
	letters := slices.Compact(slices.Sorted(slices.Values(goal.Word)))
	if len(letters) == 0 {
		loops := make([]int, len(m.Alphabet))
		for _, r := range m.Rules {
			if r.From == r.To {
				for _, a := range slices.Concat(r.Word, r.OneOf) {
					loops[a]++
				}
			}
		}
		for a := range ir.Letter(len(m.Alphabet)) {
			letters = append(letters, a)
		}
		slices.SortStableFunc(letters, func(a, b ir.Letter) int { return loops[a] - loops[b] })
	}
	return letters[:min(len(letters), maxLetters)]
}

// attempt is what the runs in one scope have shown.
type attempt struct {
	Outcome      // a family or, if there was no run, the scope's refutation
	longest int  // the letters of the longest run
	endless bool // the scope would have runs for every length
}

func pumpIn(ctx context.Context, m *ir.Model, goal proof.Goal, e sat.Setup, scope timeline.Scope) (r attempt, err error) {
	for group := anyGroup; group < len(m.Groups) && (group == anyGroup || len(m.Groups) > 1); group++ {
		long, err := solve(ctx, m, e, scope, group)
		if err != nil || long.Run == nil && group == anyGroup {
			return attempt{Outcome: long}, err
		}
		if long.Run == nil {
			continue
		}
		if r.Family, err = repeat(ctx, m, goal, *long.Run); r.Family != nil || err != nil {
			return r, err
		}
		r.longest = max(r.longest, len(long.Run.Word))
		if scope.Letter != nil && !r.endless {
			powers, err := repeat(ctx, m, proof.Goal{Property: proof.Powers, Word: []ir.Letter{*scope.Letter}}, *long.Run)
			if err != nil {
				return r, err
			}
			r.endless = powers != nil
		}
	}
	return r, nil
}

// shorten returns the refutation of a scope with its missing factor, or if it can one of a shorter factor.
func shorten(ctx context.Context, m *ir.Model, e sat.Setup, scope timeline.Scope, refutation Outcome) Outcome {
	letter := ir.Letter(0)
	if scope.Letter != nil {
		letter = *scope.Letter
	}
	for shorter := (timeline.Scope{MinLength: 1, Letter: scope.Letter}); shorter.MinLength < scope.MinLength; {
		outcome, err := solve(ctx, m, e, shorter, anyGroup)
		if err != nil {
			break
		}
		if outcome.Run == nil {
			scope, refutation = shorter, outcome
		}
		shorter.MinLength *= 2
	}
	if len(m.Alphabet) > 0 {
		refutation.Missing = slp.Of(letter).Power(num.Of(scope.MinLength))
	}
	return refutation
}

// repeat returns a family that pumps the run, or nil. How often to take each loop is
// itself a question of emptiness: of one automaton with a move for each loop,
// which must start with a loop that shows the property.
func repeat(ctx context.Context, m *ir.Model, goal proof.Goal, run ir.Run) (*Family, error) {
	trace, err := timeline.NewTrace(ctx, m, run)
	if err != nil {
		return nil, err
	}
	loops, err := loopsOf(ctx, m, trace)
	if err != nil {
		return nil, err
	}
	round := &ir.Model{
		Kind: ir.KindIntersection, Alphabet: ir.Alphabet{{Name: "loop"}}, Counters: m.Counters, Accept: trace.Steady,
		Groups: []ir.Group{{Name: "round", End: 1}},
	}
	var loopOf []int // by rule
	for i, loop := range loops {
		effect, letters, err := trace.Follow(loop)
		if err != nil {
			return nil, err
		}
		for from := range ir.State(2) {
			if from == 1 || goal.ShownBy(letters, m.Alphabet) {
				round.Rules, loopOf = append(round.Rules, ir.Rule{From: from, To: 1, Word: []ir.Letter{0}, Effect: effect}), append(loopOf, i)
			}
		}
	}
	round.Automata = []ir.Automaton{{Name: "loops", States: []string{"first", "more"}, Final: []ir.State{1}, End: ir.RuleID(len(round.Rules))}}
	chosen, err := Solve(ctx, round, sat.Setup{})
	if chosen.Run == nil {
		return nil, err
	}
	p := &timeline.Pumping{Run: run, Drift: chosen.Run.Bound}
	for _, id := range chosen.Run.Rules {
		loops[loopOf[id]].Times++
	}
	first := loopOf[chosen.Run.Rules[0]]
	loops[0], loops[first] = loops[first], loops[0]
	p.Loops = slices.DeleteFunc(loops, func(loop timeline.Loop) bool { return loop.Times == 0 })
	return describe(m, goal, trace, p)
}

// loopsOf returns different loops of a run, each from one visit of a tuple of states to the next.
func loopsOf(ctx context.Context, m *ir.Model, trace *timeline.Trace) ([]timeline.Loop, error) {
	meter := work.NewMeter(ctx)
	var loops []timeline.Loop
	var key []byte
	for g, group := range m.Groups {
		tracks, first := trace.Moves[group.First:group.End], len(loops)
		key = key[:0]
		for _, a := range m.Automata[group.First:group.End] {
			key = binary.AppendUvarint(key, uint64(a.Start))
		}
		visited := map[string]int{string(key): 0}
		for end := 1; end <= len(tracks[0]) && len(loops) < maxLoops; end++ {
			if err := meter.Tick(); err != nil {
				return nil, err
			}
			key = key[:0]
			for _, moves := range tracks {
				key = binary.AppendUvarint(key, uint64(moves[end-1].To))
			}
			begin, again := visited[string(key)]
			visited[string(key)] = end
			same := func(old timeline.Loop) bool {
				return !slices.ContainsFunc(tracks, func(moves []*timeline.Move) bool {
					return !slices.Equal(moves[old.Begin:old.End], moves[begin:end])
				})
			}
			if again && !slices.ContainsFunc(loops[first:], same) {
				loops = append(loops, timeline.Loop{Group: g, Begin: begin, End: end})
			}
		}
	}
	return loops, nil
}
