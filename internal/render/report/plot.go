package report

import (
	"fmt"
	"math"
	"math/big"
	"slices"
)

// The plot's area inside the SVG, in pixels.
const (
	plotLeft, plotRight = 64.0, 860.0
	plotTop, plotBottom = 16.0, 236.0
)

// linearUpTo is the largest count that is plotted on a linear scale.
const linearUpTo = 200

// plot is a bar chart of the number of words by length.
type plot struct {
	Logarithmic bool
	Bars        []bar
	Levels      []level
}

type bar struct {
	X, Y, Width, Height, Middle float64
	Length                      int
	Count                       *big.Int
	Labelled                    bool
}

// level is a grid line. On a logarithmic scale its label is the exponent of ten.
type level struct {
	Y     float64
	Label string
}

func plotOf(counts []*big.Int) plot {
	largest := slices.MaxFunc(counts, (*big.Int).Cmp)
	p := plot{Logarithmic: largest.Cmp(big.NewInt(linearUpTo)) > 0}
	value := func(n *big.Int) float64 { return float64(n.Int64()) }
	if p.Logarithmic {
		value = log10
	}
	step := roundStep(value(largest) / 5)
	top, floor := max(step, step*math.Ceil(value(largest)/step)), 0.0
	if p.Logarithmic {
		floor = -top / 12 // so that one word has a bar, and none has not
	}
	y := func(v float64) float64 { return round(plotBottom - (plotBottom-plotTop)*(v-floor)/(top-floor)) }
	for v := 0.0; v <= top; v += step {
		p.Levels = append(p.Levels, level{y(v), fmt.Sprint(v)})
	}
	pitch := (plotRight - plotLeft) / float64(max(len(counts), 10))
	for length, n := range counts {
		left := plotLeft + pitch*float64(length)
		b := bar{X: round(left + pitch/8), Y: plotBottom, Width: round(pitch * 3 / 4), Middle: round(left + pitch/2), Length: length, Count: n}
		if n.Sign() > 0 {
			b.Y = y(value(n))
		}
		b.Height, b.Labelled = round(plotBottom-b.Y), len(counts) <= 32 || length%5 == 0
		p.Bars = append(p.Bars, b)
	}
	return p
}

func round(pixels float64) float64 { return math.Round(10*pixels) / 10 }

// roundStep returns the first of 1, 2, 5, 10, 20, … that is at least x.
func roundStep(x float64) float64 {
	for power := 1.0; ; power *= 10 {
		for _, step := range []float64{power, 2 * power, 5 * power} {
			if step >= x {
				return step
			}
		}
	}
}

// log10 takes positive integers of any size.
func log10(n *big.Int) float64 {
	var mantissa big.Float
	exponent := new(big.Float).SetInt(n).MantExp(&mantissa)
	m, _ := mantissa.Float64()
	return math.Log10(m) + float64(exponent)*math.Log10(2)
}
