// Package testclaim evaluates printed claims, such as "count(a) ≤ 2*x + 1 and length ≡ 0 (mod 3) or x ≠ 4".
// It shares no code with their printer, and panics on a text that it cannot read.
package testclaim

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Values gives each name its value. A name that it lacks is a fault of the text.
type Values map[string]int

var comparison = regexp.MustCompile(`^(.+) ([=≠≤≥<>≡≢]) (.+?)(?: \(mod (\d+)\))?$`)

// Holds evaluates comparisons between "and" and "or".
func (v Values) Holds(text string) bool {
	return slices.ContainsFunc(strings.Split(text, " or "), func(option string) bool {
		return !slices.ContainsFunc(strings.Split(option, " and "), func(atom string) bool { return !v.compare(atom) })
	})
}

func (v Values) compare(atom string) bool {
	parts := comparison.FindStringSubmatch(atom)
	if parts == nil {
		panic("no comparison: " + atom)
	}
	left, sign := parts[1], parts[2]
	if least, middle, chain := strings.Cut(left, " ≤ "); chain {
		if left = middle; v.Sum(middle) < v.Sum(least) {
			return false
		}
	}
	d := v.Sum(left) - v.Sum(parts[3])
	switch sign {
	case "≡", "≢":
		return (d%v.Sum(parts[4]) == 0) == (sign == "≡")
	case "=", "≠":
		return (d == 0) == (sign == "=")
	case "≤", ">":
		return (d <= 0) == (sign == "≤")
	}
	return (d >= 0) == (sign == "≥")
}

// Sum evaluates a linear term.
func (v Values) Sum(text string) (sum int) {
	for term := range strings.SplitSeq(strings.ReplaceAll(text, " - ", " + -"), " + ") {
		product := 1
		if rest, negative := strings.CutPrefix(term, "-"); negative {
			term, product = rest, -1
		}
		for factor := range strings.SplitSeq(term, "*") {
			n, known := v[factor]
			if !known {
				var err error
				if n, err = strconv.Atoi(factor); err != nil {
					panic("unknown name: " + factor)
				}
			}
			product *= n
		}
		sum += product
	}
	return sum
}
