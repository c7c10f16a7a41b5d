package text

import (
	"slices"
	"strings"
)

// longestTypo is the length in bytes beyond which a word gets no suggestion, which keeps suggestions cheap.
const longestTypo = 64

// Nearest returns the known word that word is most likely a typo for, if one is
// close enough. Case is ignored, and the first of equally close words wins.
func Nearest(word string, known []string) (string, bool) {
	if len(word) > longestTypo {
		return "", false
	}
	typed := []rune(strings.ToLower(word))
	best, least := "", max(1, (len(typed)+1)/3)+1
	for _, candidate := range known {
		if len(candidate) > longestTypo {
			continue
		}
		meant := []rune(strings.ToLower(candidate))
		if len(meant) >= len(typed)+least || len(typed) >= len(meant)+least {
			continue
		}
		// Two words that share nothing are not close, however short they are.
		if d := distance(typed, meant); d < least && d < max(len(typed), len(meant)) {
			best, least = candidate, d
		}
	}
	return best, best != ""
}

// distance counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	var rows [3][longestTypo + 1]int
	for i := 0; i <= len(a); i++ {
		row, above, twoAbove := &rows[i%3], &rows[(i+2)%3], &rows[(i+1)%3]
		for j := 0; j <= len(b); j++ {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = above[j-1]
			default:
				row[j] = 1 + min(above[j], row[j-1], above[j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					row[j] = min(row[j], 1+twoAbove[j-2])
				}
			}
		}
	}
	return rows[len(a)%3][len(b)]
}

// Split cuts word into two or more known parts, as "ab" into "a" and "b". It returns nil if it cannot.
func Split(word string, known func(part string) bool) []string {
	if len(word) > longestTypo {
		return nil
	}
	var lastCut [longestTypo + 1]int // 1 + where the last part of word[:end] starts; 0 if that prefix has no split
	lastCut[0] = 1
	for end := 1; end <= len(word); end++ {
		for start := 0; start < end && lastCut[end] == 0; start++ {
			if lastCut[start] != 0 && end-start < len(word) && known(word[start:end]) {
				lastCut[end] = 1 + start
			}
		}
	}
	if lastCut[len(word)] == 0 {
		return nil
	}
	var parts []string
	for end := len(word); end > 0; end = lastCut[end] - 1 {
		parts = append(parts, word[lastCut[end]-1:end])
	}
	slices.Reverse(parts)
	return parts
}
