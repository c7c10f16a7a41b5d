package num

import (
	"bytes"
	"errors"
	"strconv"
)

// maxJSONDigits bounds a number in a file, since reading one takes more than linear time.
const maxJSONDigits = 200_000

// MarshalJSON writes a as a JSON number with all its digits.
func (a Int) MarshalJSON() ([]byte, error) { return a.Append(nil), nil }

// UnmarshalJSON reads a JSON number that has no fraction and no exponent.
func (a *Int) UnmarshalJSON(text []byte) error {
	if len(text) > maxJSONDigits {
		return errors.New("a number has more than " + strconv.Itoa(maxJSONDigits) + " digits")
	}
	n, ok := Parse(string(text))
	if !ok {
		return errors.New("expected an integer")
	}
	*a = n
	return nil
}

// MarshalJSON writes v as one flat array: coordinate, entry, coordinate, entry and so on.
func (v Vec[K]) MarshalJSON() ([]byte, error) {
	out := []byte{'['}
	for i, t := range v {
		if i > 0 {
			out = append(out, ',')
		}
		out = t.Coef.Append(append(strconv.AppendInt(out, int64(t.At), 10), ','))
	}
	return append(out, ']'), nil
}

// UnmarshalJSON reads what MarshalJSON writes. The result is not trusted until it is found Valid.
func (v *Vec[K]) UnmarshalJSON(text []byte) error {
	malformed := errors.New("expected an array of coordinates and entries in turn")
	rest, isArray := bytes.CutPrefix(text, []byte("["))
	if !isArray {
		return malformed
	}
	*v = nil
	for rest = bytes.TrimSpace(bytes.TrimSuffix(rest, []byte("]"))); len(rest) > 0; {
		var at, entry []byte
		at, rest, _ = bytes.Cut(rest, []byte(","))
		entry, rest, _ = bytes.Cut(rest, []byte(","))
		var t Term[K]
		k, err := strconv.ParseInt(string(bytes.TrimSpace(at)), 10, 32)
		if t.At = K(k); err != nil || t.Coef.UnmarshalJSON(bytes.TrimSpace(entry)) != nil {
			return malformed
		}
		*v = append(*v, t)
	}
	return nil
}
