package natural

// This file counts a variable from its lower bound where its range is narrow and far from 0, as that of a date is.

import (
	"math"

	"github.com/nadir-opt/nadir/internal/float"
)

const (
	// narrow is the share of their distance from 0 within which two bounds make a better origin.
	narrow = 0x1p-7
	// cancelled is the share of its terms' size that rounding leaves of a zero.
	cancelled = 1e-14
)

func (a *analysis) chooseOrigins() {
	a.origin = make([]float64, len(a.Start))
	for j, lower := range a.Lower {
		if width := a.Upper[j] - lower; 0 < width && width < narrow*math.Abs(lower) {
			a.origin[j], a.shifted = lower, true
		}
	}
}

// limits returns what a row's terms must come to, counted from the origin.
func (a *analysis) limits(i int, f Formula) (lower, upper float64) {
	return -a.atOrigin(f, a.RowLower[i]), -a.atOrigin(f, a.RowUpper[i])
}

// atOrigin returns a formula's linear part at the origin, less a limit.
func (a *analysis) atOrigin(f Formula, limit float64) float64 {
	if !a.shifted || !float.Finite(limit) {
		return f.Constant - limit
	}
	var sum float.Sum
	sum.Add(f.Constant - limit)
	for k, j := range f.Column {
		sum.AddProduct(f.Coefficient[k], a.origin[j])
	}
	return beyondRounding(sum)
}

func beyondRounding(sum float.Sum) float64 {
	if math.Abs(sum.Value()) <= cancelled*sum.Size() {
		return 0
	}
	return sum.Value()
}
