package explain

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/factors"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/bounding"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/solvers/antichain"
	"github.com/zpump/zpump/ir"
)

const (
	fewMissing = 4   // letters; a missing factor with no more is left as it is
	maxGuesses = 12  // at a shortest missing factor
	maxPrefix  = 256 // letters of a long missing factor in which a shorter one is looked for
)

// missing returns a word that is no factor of a language which f shows not to be factor-universal.
func (e *Explainer) missing(ctx context.Context, f *search.Finding) (word slp.Word, found bool) {
	g := f.Outcome.Grammar
	if word, found = shortMissing(ctx, g); found && word.Len().Cmp(num.Of(fewMissing)) <= 0 {
		return word, true
	}
	s := e.sampleOf(f)
	if s != nil {
		if shortest, ok := s.shortestMissing(ctx); ok {
			return slp.Of(shortest...), true
		}
	}
	if found || f.Property == proof.Unbounded || !g.RightLinear() {
		return word, found
	}
	rest, found := e.searcher.Cases(ctx, f)
	if word = longMissing(rest); found && s != nil {
		word = s.missingPrefix(ctx, word)
	}
	return word, found
}

// shortestMissing looks for a shortest word that is no factor of the grammar's words.
func (s *sample) shortestMissing(ctx context.Context) ([]ir.Letter, bool) {
	ctx, cancel := missingEffort.Start(unobserved(ctx))
	defer cancel()
	for range maxGuesses {
		sampled := ir.CFG{Alphabet: s.g.Alphabet, Nonterminals: 1}
		for _, word := range s.words {
			body := make([]ir.Symbol, len(word))
			for i, a := range word {
				body[i] = a.Symbol()
			}
			sampled.Productions = append(sampled.Productions, ir.Production{Body: body})
		}
		guess, _, err := antichain.Search(ctx, factors.Around(&sampled))
		if err != nil {
			break
		}
		if absent, err := s.avoids(ctx, containing(guess)); absent || err != nil {
			return guess, absent
		}
	}
	return nil, false
}

// missingPrefix shortens a word that is no factor of the grammar's words to a prefix that is none either, by bisection.
func (s *sample) missingPrefix(ctx context.Context, word slp.Word) slp.Word {
	ctx, cancel := missingEffort.Start(unobserved(ctx))
	defer cancel()
	prefix, _ := word.Cut(num.Min(word.Len(), num.Of(maxPrefix)))
	letters, _ := prefix.Letters(maxPrefix)
	for lo, hi := 1, len(letters); lo <= hi; {
		middle := min((lo+hi)/2, 2*lo) // short prefixes are cheaper to test
		switch absent, err := s.avoids(ctx, containing(letters[:middle])); {
		case absent:
			word, hi = slp.Of(letters[:middle]...), middle-1
		case err == nil || errors.Is(err, errLongWord):
			lo = middle + 1
		default:
			return word
		}
	}
	return word
}

// containing is a flat.Reader for the words that have it as a factor. A state is the length of its longest prefix that was just read.
type containing []ir.Letter

func (c containing) Read(from flat.State, a ir.Letter) (flat.State, flat.Mark, bool) {
	if int(from) == len(c) {
		return from, flat.NoMark, true
	}
	for kept := from; kept >= 0; kept-- {
		if c[kept] == a && slices.Equal(c[:kept], c[from-kept:from]) {
			return kept + 1, flat.NoMark, true
		}
	}
	return 0, flat.NoMark, true
}

func (c containing) End(at flat.State) (flat.Mark, bool) { return flat.NoMark, int(at) == len(c) }

// shortMissing makes a brief attempt at a factor that is missing even if counters and stack are ignored.
func shortMissing(ctx context.Context, g *ir.Grammar) (slp.Word, bool) {
	missing, found := antichain.Glance(ctx, factors.Around(&g.CFG))
	return slp.Of(missing...), found
}

// longMissing builds a missing factor for right-linear cases from factors that their free pumps miss.
//
// A run takes a bounded number of steps that are not on a free cycle. Each copy of the
// pumps' missing factor must overlap such a step, and a step of k letters overlaps at most k+1 copies.
func longMissing(rest []proof.Leaf) slp.Word {
	var parts []slp.Word
	for _, open := range rest {
		g := open.Case.Grammar
		_, costly := bounding.Rare(open.Case)
		free := open.Case.Free()
		// Between two steps that cost, no free step off the free cycles comes twice.
		between := len(cases.Marked(free)) - len(cases.Marked(pumps.Analyze(&g.CFG, free).Pumping))
		steps := costly.Add(costly.Add(num.One).Mul(num.Of(between)))
		longest := 0
		for _, p := range g.Productions {
			longest = max(longest, len(p.Body)-p.Arity())
		}
		missing := open.Step.Missing
		if len(missing) == 0 { // the free pumps write nothing
			missing = []ir.Letter{0}
		}
		parts = append(parts, slp.Of(missing...).Power(steps.Mul(num.Of(longest+1)).Add(num.One)))
	}
	return slp.Concat(parts...)
}
