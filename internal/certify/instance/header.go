package instance

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"strconv"
	"strings"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/ir"
)

// The comments that Decode reads are "key value" lines. The steps let it rebuild the clauses from the model.
const (
	instanceVersion = 1
	versionKey      = "zpump-instance"
	questionKey     = "question"
	fingerprintKey  = "fingerprint"
	routeKey        = "route"
	stepKey         = "step"
	maxLengthKey    = "max-length"
)

// fingerprint digests the grammar. It catches a mix-up of models that happen to give the same clauses. No verdict rests on it.
func fingerprint(g *ir.Grammar) string {
	digest := fnv.New64a()
	line := fmt.Appendln(nil, len(g.Alphabet), g.Start)
	for id, p := range g.Productions {
		line = strconv.AppendInt(line, int64(p.Head), 10)
		for _, symbol := range p.Body {
			line = strconv.AppendInt(append(line, ' '), int64(symbol), 10)
		}
		for _, t := range g.Effects[id] {
			line = t.Coef.Append(append(strconv.AppendInt(append(line, '/'), int64(t.At), 10), ':'))
		}
		digest.Write(append(line, '\n'))
		line = line[:0]
	}
	return fmt.Sprintf("%016x", digest.Sum64())
}

// opening returns the comments that every instance starts with.
func (s Subject) opening(satisfiable, unsatisfiable string) []string {
	return []string{
		versionKey + " " + strconv.Itoa(instanceVersion),
		"model " + strconv.Quote(s.Name),
		questionKey + " " + strconv.Quote(s.Question.Text),
		"satisfiable means: " + satisfiable,
		"unsatisfiable means: " + unsatisfiable,
	}
}

// preamble returns the opening of the instance for some open cases, in either format.
func (s Subject) preamble(open []proof.Leaf) []string {
	satisfiable := "the answer is " + s.Question.Has
	if s.goal().Property > proof.Unbounded {
		satisfiable = "there are pumps to test, and zpump decode gives the answer or the next instance"
	}
	comments := s.opening(satisfiable, "the answer is "+s.Question.Lacks)
	if len(open) == 0 {
		comments = append(comments, "the polynomial-time passes left no case open")
	}
	return comments
}

// header is what an instance's comments say about how it was made.
type header struct {
	question    string
	route       ir.Route
	fingerprint string
	steps       []proof.Step
	maxLength   int // if positive, the instance is an unrolling, and has only a question besides
}

func readHeader(comments []string) (header, error) {
	var h header
	version := ""
	for _, comment := range comments {
		var err error
		var quoted string
		switch key, value, _ := strings.Cut(strings.TrimSpace(comment), " "); key {
		case versionKey:
			version = value
		case questionKey:
			h.question, err = strconv.Unquote(value)
		case fingerprintKey:
			h.fingerprint = value
		case routeKey:
			quoted, err = strconv.Unquote(value)
			h.route = ir.Route(quoted)
		case maxLengthKey:
			if h.maxLength, err = strconv.Atoi(value); err != nil || h.maxLength <= 0 {
				err = errors.New("expected a positive number")
			}
		case stepKey:
			h.steps = append(h.steps, proof.Step{})
			err = json.Unmarshal([]byte(value), &h.steps[len(h.steps)-1])
		}
		if err != nil && version == strconv.Itoa(instanceVersion) {
			return h, fmt.Errorf("its comment %.30q is damaged: %w", comment, err)
		}
	}
	switch version {
	case strconv.Itoa(instanceVersion):
		return h, nil
	case "":
		return h, fmt.Errorf("it has no %q comment, so zpump emit did not write it", versionKey)
	}
	return h, fmt.Errorf("it has format version %.20q, and this release reads version %d", version, instanceVersion)
}
