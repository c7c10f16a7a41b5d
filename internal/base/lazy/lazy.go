// Package lazy compiles a regular expression when it is first used. Those of the readers would
// otherwise take longer at every start of the program than a small model takes to solve.
package lazy

import (
	"regexp"
	"sync"
)

// Regexp has some of the methods of regexp.Regexp.
type Regexp struct{ compiled func() *regexp.Regexp }

// MustCompile returns a Regexp that panics on first use if expr is malformed.
func MustCompile(expr string) *Regexp {
	return &Regexp{sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })}
}

// MatchString reports whether s has a match.
func (r *Regexp) MatchString(s string) bool { return r.compiled().MatchString(s) }

// FindString returns the first match, or "".
func (r *Regexp) FindString(s string) string { return r.compiled().FindString(s) }

// FindStringSubmatch returns the first match and its groups, or nil.
func (r *Regexp) FindStringSubmatch(s string) []string { return r.compiled().FindStringSubmatch(s) }

// FindAllString returns the first n matches, or all if n is negative.
func (r *Regexp) FindAllString(s string, n int) []string { return r.compiled().FindAllString(s, n) }

// ReplaceAllStringFunc returns s with what replace makes of each match.
func (r *Regexp) ReplaceAllStringFunc(s string, replace func(string) string) string {
	return r.compiled().ReplaceAllStringFunc(s, replace)
}
