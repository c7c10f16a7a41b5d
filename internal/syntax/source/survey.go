package source

import (
	"math"
	"strings"

	"github.com/zpump/zpump/internal/base/work"
)

// What Survey allows for each unit of the limit on size. It knows no format, so it leaves a margin,
// in which the reader's own counts decide.
const (
	statementsPerUnit = 2
	wordsPerUnit      = 4
)

// Survey ends the reading of a text that is far past the limit on size, in one pass that takes no memory.
// It counts statements, which end at a line end, ";" or "|", and the words and the marks of punctuation in each.
// What may be a comment in some format is not counted.
func (s *Source) Survey() {
	// Under a lower limit the reader's own count stops it soon enough, and is exact.
	size := min(max(s.Limits.Size, work.Defaults.Size), math.MaxInt/wordsPerUnit)
	mostStatements, mostWords := statementsPerUnit*size, wordsPerUnit*size
	if len(s.Text) <= mostStatements || plainlyWithin(s.Text, mostStatements, mostWords) {
		return
	}
	text, statements, words, marks := s.Text, 0, 0, 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case inWord(c):
			start := i
			for i+1 < len(text) && inWord(text[i+1]) {
				i++
			}
			if i-start >= mostWords { // many formats spell a word out
				s.Exceed(start, mostWords, "bytes in a word", "max-size")
			}
			if words++; words > mostWords {
				s.Exceed(i, mostWords, "words in a statement", "max-size")
			}
		case c == '|', words+marks > 0 && (c == '\n' || c == ';'):
			if statements, words, marks = statements+1, 0, 0; statements > mostStatements {
				s.Exceed(i, mostStatements, "lines, statements and alternatives", "max-size")
			}
		case c <= ' ':
		default:
			if end := s.commentEnd(i); end > i {
				i = end - 1
			} else if marks++; marks > mostWords {
				s.Exceed(i, mostWords, "marks of punctuation in a statement", "max-size")
			}
		}
	}
}

// plainlyWithin reports whether a text has too few marks for so many statements, and no line of so many bytes.
// That spares a long ordinary file the pass.
func plainlyWithin(text string, statements, bytes int) bool {
	for rest := text; len(rest) > bytes; {
		end := strings.LastIndexByte(rest[:bytes], '\n')
		if end < 0 {
			return false
		}
		rest = rest[end+1:]
	}
	return strings.Count(text, "\n")+strings.Count(text, ";")+strings.Count(text, "|") <= statements
}

func inWord(c byte) bool { return c|0x20-'a' < 26 || c-'0' < 10 || c == '_' || c >= 0x80 }

// commentEnd returns where a comment that may start at this place ends, or the place itself.
func (s *Source) commentEnd(at int) int {
	var closer string
	switch rest := s.Text[at:]; {
	case rest[0] == '#' || rest[0] == ';' || strings.HasPrefix(rest, "//"):
		return s.LineEnd(at)
	case strings.HasPrefix(rest, "/*"):
		closer = "*/"
	case strings.HasPrefix(rest, "(* "):
		closer = "*)"
	case strings.HasPrefix(rest, "<!--"):
		closer = "-->"
	default:
		return at
	}
	comment, _, _ := strings.Cut(s.Text[at:], closer)
	return at + len(comment)
}
