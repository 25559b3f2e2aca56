package lp

// This file computes a row of the tableau from a row of B⁻¹.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// negligible is the size below which an entry of the tableau is rounding noise.
const negligible = 1e-14

// A tableauRow holds the entries of the nonbasic variables, packed.
type tableauRow struct {
	index []int32
	value []float64

	// By variable. A basic one is never unseen, so that it is never listed, and
	// its sum is meaningless.
	sum    []float64
	unseen []uint8
}

func (r *tableauRow) resize(n, m int) {
	r.index, r.value = sparse.Sized(r.index, n+m+sparse.Slack)[:0], sparse.Sized(r.value, n+m+sparse.Slack)[:0]
	r.sum, r.unseen = sparse.Sized(r.sum, n+m), sparse.Sized(r.unseen, n+m)
}

func (r *tableauRow) setBasic(j int, basic bool) { r.sum[j], r.unseen[j] = 0, uint8(oneIf(!basic)) }

// find returns a variable's entry, listing it as zero if it has none.
func (r *tableauRow) find(j int32) *float64 {
	e := slices.Index(r.index, j)
	if e < 0 {
		e, r.index, r.value = len(r.index), append(r.index, j), append(r.value, 0)
	}
	return &r.value[e]
}

// priceRow multiplies s.inverseRow into the nonbasic columns.
func (s *Solver) priceRow() {
	rho, r := &s.inverseRow, &s.row
	entries := 0
	for _, i := range rho.Index {
		entries += int(s.rows.Start[i+1] - s.rows.Start[i])
	}
	s.work += 2*entries + 8*len(rho.Index)
	// Listing an entry takes as long as packing four columns; a row also has its own variable and a basic one to clear.
	if 4*(entries+len(rho.Index)) > s.n+3*s.m {
		r.priceDense(&s.rows, rho, s.basic)
	} else {
		r.priceSparse(&s.rows, rho)
	}
}

// oneIf compiles to no branch, which the loops here could not predict.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// priceSparse lists the columns as it meets them.
func (r *tableauRow) priceSparse(rows *Matrix, rho *sparse.Vector) {
	index, value, sum, unseen := r.index[:cap(r.index)], r.value[:cap(r.value)], r.sum, r.unseen[:len(r.sum)]
	met, count, n := 0, 0, int32(len(sum)-rows.Len())
	for _, i := range rho.Index {
		columns, coefficients := rows.Line(int(i))
		multiple := rho.Value[i]
		coefficients = coefficients[:len(columns)]
		for k, j := range columns {
			sum[j] += multiple * coefficients[k]
			index[met] = j
			met += int(unseen[j])
			unseen[j] = 0
		}
	}
	for _, j := range index[:met] {
		index[count], value[count] = j, sum[j]
		count += oneIf(math.Abs(sum[j]) > negligible)
		sum[j], unseen[j] = 0, 1
	}
	for _, i := range rho.Index {
		index[count], value[count] = n+i, -rho.Value[i]
		count += int(unseen[n+i])
	}
	r.index, r.value = index[:count], value[:count]
}

// priceDense looks at every variable afterwards.
func (r *tableauRow) priceDense(rows *Matrix, rho *sparse.Vector, basic []int32) {
	sum := r.sum
	rows.AddLines(sum, rho)
	floats.ScaleTo(sum[len(sum)-len(basic):], -1, rho.Value)
	for _, j := range basic {
		sum[j] = 0
	}
	count := sparse.Pack(r.index[:cap(r.index)], r.value[:cap(r.value)], sum, negligible)
	r.index, r.value = r.index[:count], r.value[:count]
}
