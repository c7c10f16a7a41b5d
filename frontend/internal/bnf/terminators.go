package bnf

import "github.com/zpump/zpump/internal/syntax/source"

// dropTerminators removes what ends the rules: ISO's semicolons, Wirth's dots, the commas of a list and the brace of a set.
// In a grammar without quotes these may be letters, and end rules only if they end all but the last.
func (y *layout) dropTerminators() {
	drop := func(d *definition, marks string) bool {
		n := len(d.body)
		found := n > 0 && d.body[n-1].is(marks)
		if found {
			d.body = d.body[:n-1]
		}
		return found
	}
	if y.braced {
		drop(y.last(), ".")
		drop(y.last(), "}")
	}
	all, doubtful := true, source.Nowhere
	for i, d := range y.definitions {
		n, isLast := len(d.body), i == len(y.definitions)-1
		switch {
		case d.ended:
		case n == 0 || !d.body[n-1].is(";.,"):
			all = all && isLast
		case d.body[n-1].first || d.arrow.rank == equals || y.braced:
		case n > 1 && d.body[n-2].end < d.body[n-1].at && len(y.definitions) > 1 && !y.last().endsWith(";.,"):
			all = false // "S -> id = E ;" above "E -> id"
		case doubtful == source.Nowhere:
			doubtful = d.body[n-1].at
		}
	}
	if !all && !y.quotes {
		return
	}
	if doubtful != source.Nowhere && !y.quotes {
		y.note(doubtful, "%s is read as the end of the rule; in quotes it is a letter", source.Show(y.Text[doubtful:doubtful+1]))
	}
	for i := range y.definitions {
		if d := &y.definitions[i]; !d.ended {
			if d.endsWith(".") && y.heads["root"] && d.arrow.rank == bnfArrow && (!all || len(y.definitions) == 1 || !y.last().endsWith(".")) {
				y.note(d.body[len(d.body)-1].at, "this dot is read as the end of the rule; --from gbnf makes it any character")
			}
			d.ended = drop(d, ";.,")
		}
	}
}

func (d *definition) endsWith(marks string) bool {
	return len(d.body) > 0 && d.body[len(d.body)-1].is(marks)
}
