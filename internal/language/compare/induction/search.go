package induction

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/compare/chart"
	"github.com/zpump/zpump/internal/language/compare/sentence"
	"github.com/zpump/zpump/ir"
)

// Outcome is the end of an attempt.
type Outcome struct {
	Proved bool
	// Claims is the size of the proof.
	Claims int
	// Leads are productions of the inner grammar for which Match has failed, the earliest first.
	Leads []sentence.Lead
}

// Match looks for a proof whose claims each set one nonterminal against another. If steps
// lasts, it finds one wherever there is one. Both grammars are trimmed, and share their alphabet.
func Match(inner, outer *ir.CFG, steps *work.Total) Outcome {
	return newSearch(inner, outer, new(library), 0, steps).prove(outer.Start, []ir.Symbol{inner.Start.Symbol()})
}

// Prove is Match with claims about longer forms too. It goes deeper as long as that may help and steps lasts.
func Prove(inner, outer *ir.CFG, steps *work.Total) Outcome {
	shared := &library{tried: map[string]int{}}
	for depth := 1; ; depth *= 2 {
		shared.tooDeep = false
		o := newSearch(inner, outer, shared, depth, steps).prove(outer.Start, []ir.Symbol{inner.Start.Symbol()})
		if o.Proved || !shared.tooDeep || steps.Err() != nil {
			return o
		}
	}
}

// library is what all searches with one outer grammar share.
type library struct {
	lemmas  []ir.Production // proved
	tried   map[string]int  // by lemma: the greatest depth with which a proof was begun
	tooDeep bool            // some search's depth has cut something off
}

// search assumes every claim that passes a few tests, and examines those that the
// goal comes to rest on. One that fails is withdrawn, and its users are examined again.
type search struct {
	*pair
	*library
	steps  *work.Total
	words  *sentence.Maker
	parser *chart.Parser // with the lemmas, and the guesses that are not withdrawn

	guesses map[guessKey]*guess
	matches map[ir.Symbol][]*guess              // by inner nonterminal: the claims about it alone, the strongest first
	above   map[ir.Nonterminal][]ir.Nonterminal // by outer nonterminal: those that derive it
	goal    *guess
	todo    []*guess
	leads   []sentence.Lead

	// maxDepth is 0 for Match, and 1 for claims about a few symbols. Each step beyond
	// allows one more claim about a long form in a row, and each doubling one more level of lemmas.
	maxDepth int
}

type guessKey struct {
	head ir.Nonterminal
	body chart.Body
}

// guess is a claim in the course of the search.
type guess struct {
	ir.Production
	state  state
	pivots []int // those that have not failed, the most promising first
	depth  int   // how many claims about long forms lead to it in a row, itself included
	uses   []use // what the cases of pivots[0] rest on
	users  []*guess
	origin use // the user that woke it, and the place in that user's case
}

type use struct {
	guess *guess
	place sentence.Place
}

type state uint8

const (
	idle state = iota // assumed, but nothing rests on it
	queued
	examined
	withdrawn
)

func newSearch(inner, outer *ir.CFG, shared *library, maxDepth int, steps *work.Total) *search {
	g := join(inner, outer)
	steps.Grow(setupSteps * len(g.Productions))
	return &search{
		pair: g, library: shared, steps: steps, words: sentence.New(&g.CFG), parser: g.parser(shared.lemmas, steps),
		guesses: map[guessKey]*guess{}, maxDepth: maxDepth,
		matches: map[ir.Symbol][]*guess{}, above: map[ir.Nonterminal][]ir.Nonterminal{},
	}
}

// setupSteps is what a new search costs for each production.
const setupSteps = 50

// prove tries to show that head has all the words of a form of the inner grammar, which is no word itself.
func (s *search) prove(head ir.Nonterminal, form []ir.Symbol) Outcome {
	s.goal = s.assume(ir.Production{Head: head, Body: s.inside(form)})
	s.goal.state, s.todo = queued, []*guess{s.goal}
	for len(s.todo) > 0 && s.goal.state != withdrawn && s.steps.Err() == nil {
		g := s.todo[len(s.todo)-1]
		s.todo = s.todo[:len(s.todo)-1]
		if g == s.goal || slices.ContainsFunc(g.users, func(user *guess) bool { return user.restsOn(g) }) {
			s.examine(g)
		} else {
			g.state = idle
		}
	}
	if s.goal.state == withdrawn || s.steps.Err() != nil {
		return Outcome{Leads: s.leads}
	}
	claims := s.claims()
	return Outcome{Proved: s.proves(s.goal.Production, claims, s.lemmas, s.steps), Claims: len(claims) + len(s.lemmas)}
}

func (g *guess) restsOn(other *guess) bool {
	return g.state == examined && slices.ContainsFunc(g.uses, func(u use) bool { return u.guess == other })
}

// claims lists the goal and all that it rests on.
func (s *search) claims() (claims []claim) {
	seen := map[*guess]bool{s.goal: true}
	for todo := []*guess{s.goal}; len(todo) > 0; todo = todo[1:] {
		claims = append(claims, claim{todo[0].Production, todo[0].pivots[0]})
		for _, u := range todo[0].uses {
			if !seen[u.guess] {
				seen[u.guess], todo = true, append(todo, u.guess)
			}
		}
	}
	return claims
}

func (s *search) key(p ir.Production) guessKey { return guessKey{p.Head, s.parser.Name(p.Body)} }

// assume returns the guess for a claim, and lets the parser use it if it is new.
func (s *search) assume(p ir.Production) *guess {
	key := s.key(p)
	if s.guesses[key] == nil {
		s.guesses[key] = &guess{Production: p}
		s.parser.Add(key.head, key.body)
	}
	return s.guesses[key]
}

// examine finds a pivot of g whose cases can all be derived, or else withdraws g.
func (s *search) examine(g *guess) {
	if g.pivots == nil {
		g.pivots = s.rankPivots(g.Production)
	}
	for ; len(g.pivots) > 0; g.pivots = g.pivots[1:] {
		if s.deriveCases(g) {
			g.state = examined
			for _, u := range g.uses {
				s.wake(u.guess, use{g, u.place})
			}
			return
		}
	}
	g.state = withdrawn
	s.parser.Remove(g.Head, s.parser.Name(g.Body))
	for _, user := range g.users {
		if user.restsOn(g) {
			user.state, s.todo = queued, append(s.todo, user)
		}
	}
}

// wake notes that a user rests on g, which must then be examined.
func (s *search) wake(g *guess, by use) {
	if n := len(g.users); n == 0 || g.users[n-1] != by.guess {
		g.users = append(g.users, by.guess)
	}
	if g.state != idle {
		return
	}
	if g.origin.guess == nil {
		g.origin = by
	}
	if len(g.Body) > mostPieces {
		g.depth = by.guess.depth + 1
	}
	g.state, s.todo = queued, append(s.todo, g)
}

// deriveCases derives each case of g's first pivot, with new guesses where needed, and sets g.uses.
func (s *search) deriveCases(g *guess) bool {
	pivot := g.pivots[0]
	g.uses = nil
	for _, id := range s.words.Choices(g.Body[pivot].Nonterminal()) {
		form := s.words.Unfold(g.Body, pivot, id)
		if !s.derives(g.Head, form) && (!s.bridge(g.Head, form, g.depth) || !s.derives(g.Head, form)) {
			s.noteLead(g, id)
			return false
		}
		for _, u := range s.parser.Uses(g.Head) {
			if used := s.guesses[guessKey{u.Head, u.Body}]; used != nil {
				g.uses = append(g.uses, use{s.strongest(used), sentence.Place{Production: s.innerID(id), At: u.From}})
			}
		}
	}
	return true
}

func (s *search) innerID(id ir.ProductionID) ir.ProductionID {
	return id - ir.ProductionID(len(s.outer.Productions))
}

// noteLead records that a production has failed as a case of g. Only for Match are the origins' places real.
func (s *search) noteLead(g *guess, id ir.ProductionID) {
	if s.maxDepth > 0 {
		return
	}
	lead := sentence.Lead{Production: s.innerID(id)}
	for ; g != s.goal; g = g.origin.guess {
		lead.Path = append(lead.Path, g.origin.place)
	}
	s.steps.Grow(len(lead.Path))
	s.leads = append(s.leads, lead)
}

// rankPivots lists the positions of a claim's inner nonterminals, those with the fewest open cases first.
func (s *search) rankPivots(p ir.Production) []int {
	pivots := s.innerPositions(p.Body)
	if len(pivots) > 1 {
		open := make([]int, len(p.Body))
		for _, at := range pivots {
			open[at] = s.openCases(p, at)
		}
		slices.SortStableFunc(pivots, func(i, j int) int { return cmp.Compare(open[i], open[j]) })
	}
	return pivots
}

func (s *search) innerPositions(form []ir.Symbol) (positions []int) {
	for at, x := range form {
		if s.isInner(x) {
			positions = append(positions, at)
		}
	}
	return positions
}

// openCases counts the cases of a pivot that cannot be derived as yet.
func (s *search) openCases(p ir.Production, pivot int) (n int) {
	for _, id := range s.words.Choices(p.Body[pivot].Nonterminal()) {
		if !s.derives(p.Head, s.words.Unfold(p.Body, pivot, id)) {
			n++
		}
	}
	return n
}
