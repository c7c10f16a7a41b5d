package main

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/lazy"
)

var (
	bracketed = regexp.MustCompile(`^\[((?:\\.|[^\]])*)\]`)
	braced    = lazy.MustCompile(`^\{([^\s,{}][^{}]*,[^{}]*[^\s,{}])\}$`)
	charRange = regexp.MustCompile(`[^\s,]-[^\s,]`)
)

// splitLetters splits the value of --alphabet at blanks and commas, except inside
// a class such as [a-m n-z,.]. A comma between blanks, as in "a , b", is a letter, and braces that touch the first and the last letter are a set's.
func splitLetters(list string) (letters []string) {
	if set := braced.FindStringSubmatch(list); set != nil {
		list = set[1]
	}
	for afterBlank := true; list != ""; {
		class := classLength(list)
		end := strings.IndexFunc(list[class:]+" ", func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) + class
		if end > 0 {
			letters, list, afterBlank = append(letters, list[:end]), list[end:], false
			continue
		}
		rest, comma := strings.CutPrefix(list, ",")
		list = strings.TrimLeftFunc(rest, unicode.IsSpace)
		if comma && afterBlank && (list != rest || rest == "") {
			letters = append(letters, ",")
		}
		afterBlank = list != rest
	}
	return letters
}

// classLength returns the length of the class that list starts with, or 0.
// In "[ ]" and "[, x, ]" the brackets are letters; in "[ a-z ]" the range shows that they are not.
func classLength(list string) int {
	match := bracketed.FindStringSubmatch(list)
	if match == nil {
		return 0
	}
	inside := match[1]
	apart := strings.ContainsFunc(inside, unicode.IsSpace) && strings.IndexAny(inside, " \t,") == 0
	if apart && !charRange.MatchString(inside) {
		return 0
	}
	return len(match[0])
}
