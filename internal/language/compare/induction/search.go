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
	return newSearch(inner, outer, nil, 0, steps).prove(outer.Start, []ir.Symbol{inner.Start.Symbol()})
}

// Prove is Match with claims about longer forms too. It goes deeper as long as that may help and steps lasts.
func Prove(inner, outer *ir.CFG, steps *work.Total) Outcome {
	var lemmas []ir.Production
	for depth := 2; ; depth *= 2 {
		s := newSearch(inner, outer, lemmas, depth, steps)
		if o := s.prove(outer.Start, []ir.Symbol{inner.Start.Symbol()}); o.Proved || !s.tooDeep || steps.Err() != nil {
			return o
		}
		lemmas = s.lemmas
	}
}

// search assumes every claim that passes a few tests, and examines those that the
// goal comes to rest on. One that fails is withdrawn, and its users are examined again.
type search struct {
	*pair
	steps  *work.Total
	words  *sentence.Maker
	parser *chart.Parser   // with the lemmas, and the guesses that are not withdrawn
	lemmas []ir.Production // proved

	guesses map[guessKey]*guess
	matched []bool // by nonterminal: the claims that have it alone as their body have been guessed
	goal    *guess
	todo    []*guess
	leads   []sentence.Lead

	maxDepth int
	tooDeep  bool // maxDepth has cut something off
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
	depth  int   // how many claims about longer forms lead to it, since the last about one nonterminal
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

func newSearch(inner, outer *ir.CFG, lemmas []ir.Production, maxDepth int, steps *work.Total) *search {
	g := join(inner, outer)
	steps.Grow(setupSteps * len(g.Productions))
	return &search{
		pair: g, steps: steps, words: sentence.New(&g.CFG), parser: g.parser(lemmas, steps), lemmas: slices.Clip(lemmas),
		guesses: map[guessKey]*guess{}, matched: make([]bool, g.Nonterminals), maxDepth: maxDepth,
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
	if len(g.Body) > 1 {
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
			if used := s.guesses[guessKey{u.Head, u.Body}]; used != nil && used.state != withdrawn {
				g.uses = append(g.uses, use{used, sentence.Place{Production: s.innerID(id), At: u.From}})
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

// derives reports whether head derives form with what is assumed.
func (s *search) derives(head ir.Nonterminal, form []ir.Symbol) bool {
	s.match(form)
	return s.parser.Derives(head, form)
}

// match assumes Y ⊇ X for each inner nonterminal X of form and each Y that passes the tests.
func (s *search) match(form []ir.Symbol) {
	for _, x := range form {
		if s.isInner(x) && !s.matched[x] {
			s.matched[x] = true
			body := []ir.Symbol{x}
			for _, head := range s.likelyHeads(body) {
				s.assume(ir.Production{Head: head, Body: body})
			}
		}
	}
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
