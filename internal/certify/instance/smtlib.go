package instance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
)

// splitScript separates SMT-LIB text into the comments that have a line of their own, and the
// commands up to check-sat, with one blank between words. What follows may ask for a model or statistics.
func splitScript(script string) (comments []string, commands string) {
	var out strings.Builder
	for line := range strings.Lines(script) {
		code, comment, _ := strings.Cut(line, ";")
		if strings.TrimSpace(code) == "" && comment != "" {
			comments = append(comments, comment)
		}
		for word := range strings.FieldsSeq(code) {
			out.WriteString(word)
			out.WriteByte(' ')
		}
	}
	commands, _, _ = strings.Cut(out.String(), "(check-sat)")
	return comments, commands
}

// readModel reads what an SMT solver printed: a verdict on a line of its own, and after
// "sat" the definitions of a model, which it returns by symbol. true is 1 and false is 0.
func readModel(ctx context.Context, output []byte) (values map[string]num.Int, satisfiable bool, err error) {
	rest, err := text.Decode(ctx, output)
	if err != nil {
		return nil, false, err
	}
	var verdicts []string
	for line := range strings.Lines(rest) {
		switch line = strings.TrimSpace(line); {
		case slices.Contains([]string{"sat", "unsat", "unknown", "timeout"}, line):
			verdicts = append(verdicts, line)
		case strings.HasPrefix(line, "cvc5 interrupted"):
			verdicts = append(verdicts, "timeout")
		case verdicts == nil && strings.HasPrefix(line, "(error"): // Z3 then goes on without that command
			return nil, false, fmt.Errorf("the solver could not read the instance: %.200q", line)
		}
	}
	switch verdicts = slices.Compact(verdicts); {
	case len(verdicts) == 0:
		return nil, false, errors.New(`there is no verdict: expected "sat" or "unsat"`)
	case len(verdicts) > 1:
		return nil, false, fmt.Errorf("it says both %s and %s", verdicts[0], verdicts[1])
	case verdicts[0] == "unsat":
		return nil, false, nil
	case verdicts[0] != "sat":
		return nil, false, cnf.ErrNoVerdict
	}
	values, err = readDefinitions(ctx, rest)
	return values, true, err
}

// readDefinitions collects the constants that define-fun gives a literal value. Z3 also repeats the script's own definitions.
func readDefinitions(ctx context.Context, model string) (map[string]num.Int, error) {
	values := map[string]num.Int{}
	spaced := strings.NewReplacer("(", " ", ")", " ) ")
	_, model, found := strings.Cut(model, "(define-fun")
	if !found {
		return nil, errors.New("the verdict is sat, but there is no model; add (get-model) to the end of the instance")
	}
	for definition := range strings.SplitSeq(model, "(define-fun") {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		words := strings.Fields(spaced.Replace(definition)) // NAME ) SORT VALUE… )
		if len(words) < 5 || !slices.Contains(words[4:], ")") {
			return nil, errors.New("the model is cut off")
		}
		name, sort, value := words[0], words[2], words[3]
		switch {
		case sort == "Bool" && value == "true":
			values[name] = num.One
		case sort == "Int":
			if value == "-" {
				value += words[4]
			}
			if limit := work.LimitsOf(ctx).Digits; len(value) > limit {
				return nil, &work.Exceeded{What: "digits in a value", Limit: limit, Flag: "max-digits"}
			}
			var ok bool
			if values[name], ok = num.Parse(value); !ok {
				return nil, fmt.Errorf("the value of %.20q is not a number", name)
			}
		}
	}
	return values, nil
}
