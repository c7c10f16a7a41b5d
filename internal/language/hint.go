package language

import "github.com/zpump/zpump/internal/base/work"

// hint is the answer to a question that only saves work, and so may go unanswered.
type hint uint8

const (
	unsure hint = iota
	some        // a word fits the pattern
	none        // no word does
)

// effortPerPoll converts patience into polls. It leans towards the prover, whose answers save the most.
const effortPerPoll = 32

// adviser gives hints about a language.
type adviser struct {
	*Language
	patience int // the effort that a hint is worth
}

func newAdviser(l *Language) adviser {
	a := adviser{l, 16 * questionEffort}
	if l.reader != nil {
		a.patience += 64 * len(l.reader.symbols)
	}
	return a
}

// consult is Language.has within the patience, which doubles whenever it is too short.
// So a hard question never stalls a search that would end without it, and any is answered in time.
func (a *adviser) consult(p pattern) (hint, error) {
	ctx, end := work.Budget{Steps: work.Steps(a.patience / effortPerPoll)}.Start(a.ctx)
	defer end()
	ok, err := a.has(ctx, p)
	switch {
	case err == nil && ok:
		return some, nil
	case err == nil:
		return none, nil
	case a.ctx.Err() != nil:
		return unsure, a.ctx.Err()
	case ctx.Err() != nil || exceeded(err):
		a.patience = min(2*a.patience, never)
		return unsure, nil
	}
	return unsure, err
}

// overdue reports whether the sets have taken as much effort as a question may, since it last said so.
func (a *adviser) overdue() bool {
	if a.effort < a.patience {
		return false
	}
	a.effort = 0
	return true
}
