package main

import (
	"regexp"
	"strings"
	"unicode"
)

var (
	bracketed = regexp.MustCompile(`^\[((?:\\.|[^\]])*)\]`)
	charRange = regexp.MustCompile(`[^\s,]-[^\s,]`)
)

// splitLetters splits the value of --alphabet at blanks and commas, except inside
// a class such as [a-m n-z,.]. A comma between blanks, as in "a , b", is a letter.
func splitLetters(list string) (letters []string) {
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
