// Package testfamily reads a printed family of words, such as "a^(n+1) {a b | b a}^n",
// whose letters are single characters. It shares no code with the printer.
package testfamily

import (
	"regexp"
	"strconv"
	"strings"
)

// instance reads a family's text for one n.
type instance struct {
	tokens   []string
	names    map[string]string
	n, picks int
}

var (
	token    = regexp.MustCompile(`\^\(\d*n\+\d+\)|\^\d*n?|W\d+|mirror\{|\S`)
	exponent = regexp.MustCompile(`^\^\(?(?:(\d*)(n))?\+?(\d*)`)
)

// Word returns the family's word for n, with its letters run together. Bit i of picks is the choice of copy i.
func Word(family string, n, picks int) string {
	in := instance{names: map[string]string{}, n: n, picks: picks}
	text, definitions, _ := strings.Cut(family, " where ")
	for definition := range strings.SplitSeq(definitions, ", ") {
		name, body, _ := strings.Cut(definition, " = ")
		in.tokens = token.FindAllString(body, -1)
		in.names[name] = in.sequence()
	}
	in.tokens = token.FindAllString(text, -1)
	return in.sequence()
}

// sequence reads up to and including the next closing bracket or bar.
func (in *instance) sequence() string {
	word := ""
	for len(in.tokens) > 0 {
		first := in.tokens[0]
		in.tokens = in.tokens[1:]
		options := [2]string{first, first}
		switch first {
		case ")", "|", "}":
			return word
		case "ε":
			continue
		case "(":
			options[0] = in.sequence()
			options[1] = options[0]
		case "{", "mirror{":
			options = [2]string{in.sequence(), in.sequence()}
		default:
			if named, ok := in.names[first]; ok {
				options = [2]string{named, named}
			}
		}
		times := in.times()
		for i := range times {
			if first == "mirror{" {
				i = times - 1 - i
			}
			word += options[in.picks>>i&1]
		}
	}
	return word
}

func (in *instance) times() int {
	if len(in.tokens) == 0 || in.tokens[0][0] != '^' {
		return 1
	}
	parts := exponent.FindStringSubmatch(in.tokens[0])
	in.tokens = in.tokens[1:]
	slope, _ := strconv.Atoi(parts[1])
	times, _ := strconv.Atoi(parts[3])
	return times + max(slope, len(parts[2]))*in.n
}
