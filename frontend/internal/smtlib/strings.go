package smtlib

import (
	"strconv"
	"strings"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// oldSpellings has the names that solvers used before the theory of strings was standard.
var oldSpellings = map[string]string{
	"str.in.re": "str.in_re", "str.in-re": "str.in_re", "str.to.re": "str.to_re", "str.to-re": "str.to_re",
	"re.nostr": "re.none", "re.empty": "re.none", "re.complement": "re.comp", "re.difference": "re.diff", "re.intersect": "re.inter",
}

func isOtherStringFunction(name string) bool {
	switch name {
	case "str.++", "str.to_re", "str.in_re", "str.len", "str.prefixof", "str.suffixof", "str.contains":
		return false
	}
	return strings.HasPrefix(name, "str.") && oldSpellings[name] == "" || strings.HasPrefix(name, "seq.") || strings.HasPrefix(name, "int.to")
}

// variable returns the variable that a string is, or nil for a constant.
func (r *reader) variable(v value) *stringVariable {
	if r.as(stringSort, v).joined {
		r.Fail(v.at, `"str.++" of the variable %s is only supported under "str.len": here it makes a word equation`, source.Show(v.variable.name))
	}
	return v.variable
}

// word returns the characters of a string that c needs to be a constant.
func (r *reader) word(c *call, v value) []rune {
	if r.variable(v) != nil {
		r.Fail(c.at, "%s of the variable %s is not supported: it makes a word equation", source.Show(c.name), source.Show(v.variable.name))
	}
	return v.word
}

func (r *reader) applyString(c *call) (value, bool) {
	switch c.name {
	case "str.++":
		return r.concatenate(c), true
	case "char":
		if len(c.indices) != 1 || len(c.args) > 0 {
			return value{}, false
		}
		hex, ok := strings.CutPrefix(c.indices[0].text, "#x")
		n, err := strconv.ParseUint(hex, 16, 32)
		if !ok || err != nil || n > maxChar {
			r.Fail(c.indices[0].at, "expected a character from #x0 to #x2FFFF")
		}
		return value{sort: stringSort, word: []rune{rune(n)}}, true
	case "str.len":
		r.takes(c, stringSort, 1, 1)
		return intValue(c.args[0].length()), true
	case "str.in_re":
		r.arity(c, 2, 2)
		return truthValue(r.matches(c, c.args[0], r.as(regexSort, c.args[1]))), true
	case "str.prefixof":
		r.arity(c, 2, 2)
		return truthValue(r.relate(c, prefix, c.args[0], c.args[1])), true
	case "str.suffixof":
		r.arity(c, 2, 2)
		return truthValue(r.relate(c, suffix, c.args[0], c.args[1])), true
	case "str.contains":
		r.arity(c, 2, 2)
		return truthValue(r.relate(c, factor, c.args[1], c.args[0])), true
	}
	return value{}, false
}

// length returns the length of a string.
func (v *value) length() ir.Linear {
	switch {
	case v.joined:
		return v.sum
	case v.variable != nil:
		return v.variable.length()
	}
	return ir.Linear{Const: num.Of(len(v.word))}
}

func (r *reader) concatenate(c *call) value {
	r.takes(c, stringSort, 0, -1)
	v, parts, size := value{sort: stringSort}, 0, 0
	for _, arg := range c.args {
		if arg.variable != nil && v.variable == nil {
			v = arg
		}
		if size += len(arg.word); arg.variable != nil || len(arg.word) > 0 {
			parts++
		}
	}
	if v.variable != nil {
		if parts > 1 {
			v.joined, v.sum = true, r.total(c, func(i int) ir.Linear { return c.args[i].length() })
		}
		return v
	}
	r.Grow(c.at, size, "characters in a string")
	r.spend(c.at, size/charsPerStep)
	v.word = source.Reserve[rune](r.Source, c.at, nil, size)
	for _, arg := range c.args {
		v.word = append(v.word, arg.word...)
	}
	return v
}
