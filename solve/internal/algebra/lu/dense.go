package lu

// This file eliminates the end of the nucleus, where it has filled in.

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// A denseBlock is a square matrix stored by columns.
type denseBlock struct {
	rows, slots []int32
	values      []float64
}

func (d *denseBlock) column(k int) []float64 { return d.values[k*len(d.rows):][:len(d.rows)] }

func (f *Factor) gatherDenseBlock() {
	d, n := &f.builder.dense, &f.builder.nucleus
	d.rows, d.slots = d.rows[:0], d.slots[:0]
	placeOfRow := f.builder.rowCount
	for i := range int32(f.size) {
		if f.positionOfRow[i] == unplaced {
			placeOfRow[i] = int32(len(d.rows))
			d.rows = append(d.rows, i)
		}
		if f.positionOfSlot[i] == unplaced {
			d.slots = append(d.slots, i)
		}
	}
	slices.SortStableFunc(d.slots, func(a, b int32) int { return cmp.Compare(n.columns.count(a), n.columns.count(b)) })
	d.values = sparse.Zeroed(d.values, len(d.rows)*len(d.rows))
	for k, slot := range d.slots {
		column := d.column(k)
		for _, e := range n.columns.line(slot) {
			column[placeOfRow[e.Index]] = e.Value
		}
	}
}

// pivotDenseBlock is Gaussian elimination with partial pivoting, the shortest columns first.
func (f *Factor) pivotDenseBlock(stop func() bool) {
	const pivotsBetweenStops = 32
	f.gatherDenseBlock()
	d, done := &f.builder.dense, 0
	for k, slot := range d.slots {
		if k%pivotsBetweenStops == pivotsBetweenStops-1 && stop() {
			return
		}
		column, best := d.column(k), done
		for i := done; i < len(column); i++ {
			if math.Abs(column[i]) > math.Abs(column[best]) {
				best = i
			}
		}
		pivot := column[best]
		if !(math.Abs(pivot) >= f.builder.Smallest) {
			continue
		}
		position := f.place(d.rows[best], slot, pivot)
		d.rows[best], column[best] = d.rows[done], column[done]

		start := len(f.lColumns.entries)
		for i := done + 1; i < len(column); i++ {
			if column[i] /= pivot; math.Abs(column[i]) > negligible {
				f.lColumns.entries = append(f.lColumns.entries, entry{Index: d.rows[i], Value: column[i]})
			}
		}
		f.lColumns.seal(position, start)

		start = len(f.uRows.entries)
		for j := k + 1; j < len(d.slots); j++ {
			other := d.column(j)
			u := other[best]
			other[best] = other[done]
			if math.Abs(u) > negligible {
				f.uRows.entries = append(f.uRows.entries, entry{Index: d.slots[j], Value: u})
				floats.AddScaled(other[done+1:], -u, column[done+1:])
				f.cost += 1 + (len(column)-done)/32
			}
		}
		f.uRows.seal(position, start)
		done++
	}
}
