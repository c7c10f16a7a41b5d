package report

import (
	"math/big"
	"testing"
)

func TestBarsFitAndKeepTheirOrder(t *testing.T) {
	huge := new(big.Int).Lsh(big.NewInt(1), 5000) // past float64
	for _, largest := range []*big.Int{big.NewInt(3), big.NewInt(linearUpTo), big.NewInt(1000), huge} {
		p := plotOf([]*big.Int{big.NewInt(0), big.NewInt(1), largest})
		none, one, most := p.Bars[0].Height, p.Bars[1].Height, p.Bars[2].Height
		if none != 0 || one <= 0 || most <= one || most > plotBottom-plotTop || len(p.Levels) < 2 || len(p.Levels) > 7 {
			t.Errorf("for %d bits the heights are %v, %v, %v, with levels %v", largest.BitLen(), none, one, most, p.Levels)
		}
	}
	if p := plotOf([]*big.Int{big.NewInt(0)}); p.Bars[0].Height != 0 || len(p.Levels) != 2 {
		t.Errorf("with no words the plot is %+v", p)
	}
}
