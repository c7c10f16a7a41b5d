package bnf

import (
	"slices"
	"strconv"

	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/source"
)

// equationNumber matches "(2)" or "(3.2)" after a blank, at the end of a text.
var equationNumber = lazy.MustCompile(`[ \t]\((?:\d{1,4}\.)?(\d{1,4})\)[ \t\r]*$`)

// dropNumbers removes the equation numbers that stand too near their rules for the lexer to be sure of them.
// They are such if all rules have one and they count up. Otherwise they stay, with a warning.
func (y *layout) dropNumbers() {
	if !slices.ContainsFunc(y.lexemes, func(l lexeme) bool { return l.is(")") }) {
		return
	}
	const longest = 40 // bytes in a number with its blanks
	var near [][2]int  // the lexemes of each, from and to
	inRules, counting, count, previous := false, true, 0, 0
	y.eachLine(func(from, to int) {
		_, _, isRule := y.headOfLine(from)
		if inRules = inRules || isRule; !inRules {
			return
		}
		last := &y.lexemes[to-1]
		end := y.LineEnd(last.at)
		if last.is(")") && !equationNumber.MatchString(y.Text[last.end:end]) { // a comment may follow
			end = last.end
		}
		m := equationNumber.FindStringSubmatch(y.Text[max(y.lexemes[from].at, end-longest):end])
		open := to
		for m != nil && y.lexemes[open-1].at > end-len(m[0]) {
			open--
		}
		if m == nil || open < to && y.lexemes[open-1].opensAlternative() {
			counting = counting && !isRule
			return
		}
		n, _ := strconv.Atoi(m[1])
		counting = counting && n > 0 && (count == 0 || n == previous+1)
		if count, previous = count+1, n; open < to {
			near = append(near, [2]int{open, to})
		}
	})
	if near == nil {
		return
	}
	if !counting || count < 2 {
		at, end := y.lexemes[near[0][0]].at, y.lexemes[near[0][1]-1].end
		y.note(at, `%s is read as a part of the rule, and not as its number; a number may stand before its rule`, source.Show(y.Text[at:end]))
		return
	}
	kept, next := y.lexemes[:0], 0
	for _, number := range near {
		kept, next = append(kept, y.lexemes[next:number[0]]...), number[1]
	}
	y.lexemes = append(kept, y.lexemes[next:]...)
}
