package simplex

import "math"

// Denominator returns a factor, at most limit, that makes some values nearly whole. It expands them as continued fractions.
// Times that factor and rounded, a point or the weights of a small basis are mostly exact.
func Denominator(values []float64, limit float64) (float64, bool) {
	const noise = 1e-11 // relative
	common := 1.0
	for _, value := range values {
		x := math.Abs(value) * common
		q, before := 1.0, 0.0
		for rest := x; math.Abs(x*q-math.Round(x*q)) > min(1e-3, noise*q*(x+common)); {
			rest = 1 / (rest - math.Floor(rest))
			if q, before = math.Floor(rest)*q+before, q; !(common*q <= limit) {
				return 0, false
			}
		}
		common *= q
	}
	return common, common <= limit
}
