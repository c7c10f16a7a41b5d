package slp

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// separator is a letter of no alphabet.
const separator ir.Letter = -1

// Equal reports whether u and v have the same letters. It is exact.
func Equal(ctx context.Context, u, v Word) (bool, error) {
	if u == v || !u.Len().Equal(v.Len()) {
		return u == v, nil
	}
	// The word u#v# is a square if u = v, and no power at all otherwise.
	both := Concat(u, Of(separator), v, Of(separator))
	if letters, ok := both.Spelled(); ok {
		return slices.Equal(letters[:len(letters)/2], letters[len(letters)/2:]), ctx.Err()
	}
	n, err := exponent(ctx, both)
	return err == nil && !n.Equal(num.One), err
}

// Commute reports whether u v = v u.
func Commute(ctx context.Context, u, v Word) (bool, error) {
	return Equal(ctx, Concat(u, v), Concat(v, u))
}

// Root returns the primitive root of w: the shortest word of which w is a
// power. The root of the empty word is empty.
func (w Word) Root(ctx context.Context) (Word, error) {
	if letters, ok := w.Spelled(); ok {
		if n := rootLength(letters); n < len(letters) {
			return Of(letters[:n]...), ctx.Err()
		}
		return w, ctx.Err()
	}
	n, err := exponent(ctx, w)
	if err != nil {
		return Word{}, err
	}
	root, _ := w.Cut(w.length.Div(n))
	return root, nil
}

// Spelled returns the letters of w if working on them is about as cheap as
// working on its nodes.
func (w Word) Spelled() ([]ir.Letter, bool) {
	const always, never, perNode = 1 << 12, 1 << 22, 64
	if letters, ok := w.Letters(always); ok || num.Of(never).Less(w.length) {
		return letters, ok
	}
	// A depth-first walk that stops as soon as it has seen enough.
	length, _ := w.length.Int64()
	seen, size := map[Word]bool{}, 0
	for todo := []Word{w}; len(todo) > 0 && size*perNode < int(length); {
		n := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; !n.IsEmpty() && !seen[n] {
			seen[n], size, todo = true, size+1+len(n.letters), append(todo, n.left, n.right)
		}
	}
	return w.Letters(size * perNode)
}

// rootLength returns the length of the shortest sequence of which s is a power.
func rootLength[T comparable](s []T) int {
	n := len(s)
	for rest, p := n, 2; rest > 1; p++ {
		if p*p > rest {
			p = rest
		}
		for ; rest%p == 0; rest /= p {
			if slices.Equal(s[:n-n/p], s[n/p:n]) {
				n /= p
			}
		}
	}
	return n
}
