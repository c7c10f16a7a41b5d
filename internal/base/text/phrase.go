package text

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Word returns letters as a .zp file spells a word: their names between blanks, or ε.
func Word(letters []string) string {
	if len(letters) == 0 {
		return "ε"
	}
	names := make([]string, len(letters))
	for i, letter := range letters {
		names[i] = Name(letter)
	}
	return strings.Join(names, " ")
}

// Count returns "1 state" or "2 states", for a noun with a regular plural.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// Shorten cuts a line of more than most characters, between two words if it can.
// It then says how much is left out, and adds the remedy.
func Shorten(line string, most int, remedy string) string {
	if utf8.RuneCountInString(line) <= most {
		return line
	}
	start := fmt.Sprintf("%.*s", most, line)
	if blank := strings.LastIndexByte(start, ' '); blank > len(start)/2 {
		start = start[:blank]
	}
	return fmt.Sprintf("%s … (%s; %s)", start, Count(utf8.RuneCountInString(line[len(start):]), "more character"), remedy)
}
