package bnf

import (
	"strings"

	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/source"
)

var (
	// statement matches a line that only a .zp model has. A title may start with the same word, but it goes on as prose.
	statement  = lazy.MustCompile(`^(?:(?i:kind)[\s:："“„]+(?:(?i:z)[^#|]{0,12}|[\w-]+)["”]?\s*(?:#.*)?$|(?:counters|reversals|final|accept|group|automaton)(?:[ \t][^|>→=]*)?$|accept[ \t].*[=<]|(?i:final):?[ \t]+\w{1,3}$)`)
	transition = lazy.MustCompile(`^\w+[ \t]*(?:->|→)[ \t]*\w+[ \t]*(:.*)?$`)
	production = lazy.MustCompile(`^[^#]*?(?:[-–—−=]>|[→⟶➔➝➞➜⭢🡪↦⇒⟹⩴≔\x{F0E0}\x{F0AE}]|:=|\\to\b|rightarrow)|^[\pL\w<(/\[][^#=:]*[=:].*["'|]|^\||^=[ \t]|^\w[\w-]*[ \t]*(?:[=←]|<-|:$)`)
)

// Recognizes reports whether a text is a grammar for Read and no .zp model: it has
// productions, and neither a kind line nor the other statements or the transitions of a machine.
func Recognizes(s *source.Source) bool {
	productions, transitions, lettered := 0, 0, false
	for line := range strings.Lines(s.Text) {
		s.Check(source.Nowhere, s.Meter.Tick())
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if strings.ContainsRune("kKacrfFg", rune(line[0])) && statement.MatchString(line) {
			return false
		}
		if productions > transitions { // it is no machine
			continue
		}
		if m := transition.FindStringSubmatch(line); m != nil {
			transitions, lettered = transitions+1, lettered || m[1] != ""
		}
		if production.MatchString(line) || foreignLine(line, colon) != "" {
			productions++
		}
	}
	return productions > 0 && (productions > transitions || !lettered) || foreignName(s) != ""
}

// HasKind reports whether a text has the kind line that makes it a .zp model, whatever its file is called.
func HasKind(s *source.Source) bool {
	for line := range strings.Lines(s.Text) {
		s.Check(source.Nowhere, s.Meter.Tick())
		if line = strings.TrimSpace(line); len(line) > 4 && strings.EqualFold(line[:4], "kind") && statement.MatchString(line) {
			return true
		}
	}
	return false
}
