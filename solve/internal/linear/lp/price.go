package lp

// This file computes a row of the tableau from a row of B⁻¹.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// negligible is the size below which an entry of the tableau is rounding noise.
const negligible = 1e-14

// A tableauRow holds the entries of the nonbasic variables, packed.
type tableauRow struct {
	index []int32
	value []float64

	// By column. A basic column is never unseen, so that it is never listed, and
	// its sum is meaningless.
	sum    []float64
	unseen []uint8
}

func (r *tableauRow) resize(n, m int) {
	r.index, r.value = sparse.Sized(r.index, n+m+1)[:0], sparse.Sized(r.value, n+m+1)[:0]
	r.sum, r.unseen = sparse.Sized(r.sum, n), sparse.Sized(r.unseen, n)
}

func (r *tableauRow) setBasic(j int, basic bool) {
	if j < len(r.sum) {
		r.sum[j], r.unseen[j] = 0, 1
		if basic {
			r.unseen[j] = 0
		}
	}
}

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
	var count int
	if entries > s.n {
		count = r.priceDense(&s.rows, rho)
	} else {
		count = r.priceSparse(&s.rows, rho)
	}
	index, value, place := r.index[:cap(r.index)], r.value[:cap(r.value)], s.place[s.n:]
	for _, i := range rho.Index {
		index[count], value[count] = int32(s.n)+i, -rho.Value[i]
		count += oneIf(place[i] != Basic)
	}
	r.index, r.value = index[:count], value[:count]
}

// oneIf compiles to no branch, which the loops here could not predict.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// priceSparse lists the columns as it meets them.
func (r *tableauRow) priceSparse(rows *Matrix, rho *sparse.Vector) (count int) {
	index, value, sum, unseen := r.index[:cap(r.index)], r.value[:cap(r.value)], r.sum, r.unseen[:len(r.sum)]
	met := 0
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
	return count
}

// priceDense looks at every column afterwards.
func (r *tableauRow) priceDense(rows *Matrix, rho *sparse.Vector) (count int) {
	index, value, sum, unseen := r.index[:cap(r.index)], r.value[:cap(r.value)], r.sum, r.unseen[:len(r.sum)]
	for _, i := range rho.Index {
		rows.AddTo(sum, int(i), rho.Value[i])
	}
	for j, v := range sum {
		index[count], value[count] = int32(j), v
		count += oneIf(math.Abs(v) > negligible) & int(unseen[j])
	}
	clear(sum)
	return count
}
