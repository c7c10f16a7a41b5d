package induction

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/zpump/zpump/ir"
)

// The bounds on guessing. They trade proofs that are missed against steps that are wasted.
const (
	longestTest  = 48  // letters in a test word
	randomTests  = 12  // for a form of several symbols
	mostPieces   = 3   // symbols in a form that stands for a longer one
	mostVariants = 100 // such forms that are tested for one factor
)

// tests yields some words that a form derives: each production at each position, and a few at random.
// If the form has only long words, it yields forms that are nearer to them.
func (s *search) tests(form []ir.Symbol) iter.Seq[[]ir.Symbol] {
	return func(yield func([]ir.Symbol) bool) {
		try := func(longer []ir.Symbol) bool {
			word, ok := s.words.Shortest(longer, longestTest)
			return s.steps.Grow(8*len(word)+len(longer)) && (!ok || yield(word))
		}
		if s.words.Length(form) > longestTest {
			if len(form) == 1 && s.words.Best(form[0].Nonterminal()) != ir.NoProduction {
				form = s.words.Unfold(form, 0, s.words.Best(form[0].Nonterminal()))
				s.match(form)
				yield(form)
			}
			return
		}
		if len(form) > 1 && !try(form) {
			return
		}
		for at, x := range (ir.Production{Body: form}).Children() {
			for _, id := range s.words.Choices(x) {
				if !try(s.words.Unfold(form, at, id)) {
					return
				}
			}
		}
		for i := 0; i < randomTests && s.maxDepth > 0 && try(s.words.Wander(form, 2+i/2)); i++ {
		}
	}
}

// likelyHeads returns the outer nonterminals that derive all the tests of a form.
func (s *search) likelyHeads(form []ir.Symbol) (heads []ir.Nonterminal) {
	for test := range s.tests(form) {
		found := s.parser.Heads(test)
		slices.Sort(found)
		if heads == nil {
			heads = found
		}
		heads = slices.DeleteFunc(heads, func(y ir.Nonterminal) bool {
			_, ok := slices.BinarySearch(found, y)
			return !ok || s.isInner(y.Symbol())
		})
		if len(heads) == 0 {
			break
		}
	}
	return heads
}

// likely reports whether a claim passes the tests.
func (s *search) likely(p ir.Production) bool {
	for test := range s.tests(p.Body) {
		if !s.parser.Derives(p.Head, test) {
			return false
		}
	}
	return true
}

// bridge looks for one more claim with which head derives form, and assumes it. It prefers one
// whose cases need nothing new, then a lemma about the outer grammar alone, then the shortest.
func (s *search) bridge(head ir.Nonterminal, form []ir.Symbol, depth int) bool {
	if s.maxDepth == 0 || !s.likely(ir.Production{Head: head, Body: form}) {
		return false
	}
	var lemmas, claims []ir.Production
	for p := range s.bridges(head, form) {
		switch lemma := !slices.ContainsFunc(p.Body, s.isInner); {
		case lemma && s.maxDepth > 1:
			lemmas = append(lemmas, p)
		case !lemma && s.closesAtOnce(p):
			s.assume(p)
			return true
		case !lemma && (len(p.Body) <= mostPieces || depth < s.maxDepth-1):
			claims = append(claims, p)
		default:
			s.tooDeep = true
		}
	}
	shorter := func(p, q ir.Production) int { return cmp.Compare(len(p.Body), len(q.Body)) }
	slices.SortStableFunc(lemmas, shorter)
	if slices.ContainsFunc(lemmas, s.proveLemma) {
		return true
	}
	if len(claims) > 0 {
		s.assume(slices.MinFunc(claims, shorter))
	}
	return len(claims) > 0
}

// bridges yields likely claims, not tried before, each of which would let head derive form.
// A body is a factor of form, or a few symbols that derive such a factor.
func (s *search) bridges(head ir.Nonterminal, form []ir.Symbol) iter.Seq[ir.Production] {
	return func(yield func(ir.Production) bool) {
		for length := 1; length <= len(form); length++ {
			for from := 0; from+length <= len(form) && s.steps.Err() == nil; from++ {
				factor, heads := form[from:from+length], []ir.Nonterminal{head}
				if length < len(form) {
					heads = slices.DeleteFunc(s.likelyHeads(factor), func(y ir.Nonterminal) bool {
						return !s.derives(head, slices.Concat(form[:from], []ir.Symbol{y.Symbol()}, form[from+length:]))
					})
				}
				for _, y := range heads {
					for _, body := range s.variants(factor) {
						p := ir.Production{Head: y, Body: body}
						if p.Arity() > 0 && s.guesses[s.key(p)] == nil && s.likely(p) && !yield(p) {
							return
						}
					}
				}
			}
		}
	}
}

// variants returns a form, and then forms of a few symbols that derive it, the shortest first.
func (s *search) variants(form []ir.Symbol) [][]ir.Symbol {
	s.parser.Heads(form)
	found := [][]ir.Symbol{form}
	var extend func(prefix []ir.Symbol, from, pieces int)
	extend = func(prefix []ir.Symbol, from, pieces int) {
		if pieces == 0 && from == len(form) && !slices.Equal(prefix, form) {
			found = append(found, prefix)
		}
		for to := len(form); pieces > 0 && to > from && len(found) <= mostVariants && s.steps.Grow(8); to-- {
			if pieces == 1 && to < len(form) {
				break
			}
			for _, x := range s.parser.Over(from, to) {
				extend(append(slices.Clip(prefix), x), to, pieces-1)
			}
		}
	}
	for pieces := 2; pieces <= mostPieces; pieces++ {
		extend(nil, 0, pieces)
	}
	return found
}

// closesAtOnce reports whether a claim has a pivot whose cases need no new claim but itself.
func (s *search) closesAtOnce(p ir.Production) bool {
	key := s.key(p)
	s.parser.Add(key.head, key.body)
	defer s.parser.Remove(key.head, key.body)
	return slices.ContainsFunc(s.innerPositions(p.Body), func(pivot int) bool { return s.openCases(p, pivot) == 0 })
}

// proveLemma proves a claim about the outer grammar alone, by a search of its own
// in which that is the inner grammar too. From then on the claim is a production.
func (s *search) proveLemma(p ir.Production) bool {
	key, known := fmt.Sprint(p), len(s.lemmas)
	if s.tried[key] >= s.maxDepth || s.steps.Err() != nil {
		return false
	}
	s.tried[key] = s.maxDepth
	proved := newSearch(s.outer, s.outer, s.library, s.maxDepth/2, s.steps).prove(p.Head, p.Body).Proved
	if proved {
		s.lemmas = append(s.lemmas, p)
	}
	for _, lemma := range s.lemmas[known:] { // those proved on the way too
		s.parser.Add(lemma.Head, s.parser.Name(lemma.Body))
	}
	return proved
}
