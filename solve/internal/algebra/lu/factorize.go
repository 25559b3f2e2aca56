package lu

// This file starts and ends a factorisation, and takes the pivots that cause no fill.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

const unplaced = -1

// Pivoting says which entries may be pivots.
type Pivoting struct {
	// Threshold is the least share of its column's largest entry.
	Threshold float64
	// Smallest is the size below which a column counts as dependent on the others.
	Smallest float64
}

// A builder is the memory that a factorisation works in. Until the end, the
// entries of L are indexed by row and those of U by slot.
type builder struct {
	matrix *sparse.Matrix
	basis  []int32
	Pivoting
	rows                  file    // of the matrix being factorised
	rowCount, columnCount []int32 // of entries not yet eliminated
	queue                 []int32
	nucleus               nucleus
	dense                 denseBlock
}

// A Gap is a slot whose column depends on the others, and a row whose unit
// column would fill it.
type Gap struct{ Slot, Row int32 }

// Factorize factorises the matrix that has line basis[k] of columns in slot k.
// If there are gaps the matrix is singular, and the Factor cannot be used. stop is asked
// now and then during a long factorisation; if it agrees, all that is left are gaps.
func (f *Factor) Factorize(columns *sparse.Matrix, basis []int32, pivoting Pivoting, stop func() bool) []Gap {
	b := &f.builder
	b.matrix, b.basis, b.Pivoting = columns, basis, pivoting
	f.reset(len(basis))
	b.gatherRows()
	f.uRows.entries = slices.Grow(f.uRows.entries, len(b.rows.entries))
	f.pivotColumnSingletons()
	f.firstInL = len(f.rowAt)
	f.pivotRowSingletons()
	if len(f.rowAt) < f.size {
		f.pivotNucleus(stop)
	}
	if len(f.rowAt) < f.size {
		return f.gaps()
	}
	f.cost += 2*f.size + len(f.lColumns.entries) + len(f.uRows.entries)
	f.Work += workPerFactorEntry * f.cost
	f.lColumns.renumberAndTranspose(f.positionOfRow, &f.lRows)
	f.uRows.renumberAndTranspose(f.positionOfSlot, &f.uColumns)
	for f.firstInU = 0; f.firstInU < f.size && f.uColumns.count(int32(f.firstInU)) == 0; f.firstInU++ {
	}
	for k := range f.uColumns.entries {
		e := &f.uColumns.entries[k]
		e.Value *= f.inversePivot[e.Line]
	}
	return nil
}

func (b *builder) column(slot int32) ([]int32, []float64) { return b.matrix.Line(int(b.basis[slot])) }

func (b *builder) gatherRows() {
	size := len(b.basis)
	b.rows.reset(size)
	b.rowCount, b.columnCount = sparse.Sized(b.rowCount, size), sparse.Sized(b.columnCount, size)
	for slot := range int32(size) {
		index, _ := b.column(slot)
		b.columnCount[slot] = int32(len(index))
		for _, i := range index {
			b.rows.spans[i].limit++
		}
	}
	b.rows.layOut()
	for slot := range int32(size) {
		index, value := b.column(slot)
		for k, i := range index {
			b.rows.put(i, entry{Index: slot, Value: value[k]})
		}
	}
}

// place gives the next position to a pivot.
func (f *Factor) place(row, slot int32, pivot float64) (position int32) {
	position = int32(len(f.rowAt))
	f.positionOfRow[row], f.positionOfSlot[slot] = position, position
	f.rowAt, f.slotAt, f.inversePivot = append(f.rowAt, row), append(f.slotAt, slot), append(f.inversePivot, 1/pivot)
	return position
}

func (f *Factor) pivotColumnSingletons() {
	b := &f.builder
	queue := b.queue[:0]
	for slot, count := range b.columnCount {
		if count == 1 {
			queue = append(queue, int32(slot))
		}
	}
	for next := 0; next < len(queue); next++ {
		slot := queue[next]
		if b.columnCount[slot] != 1 {
			continue
		}
		index, value := b.column(slot)
		k := 0
		for f.positionOfRow[index[k]] != unplaced {
			k++
		}
		if math.Abs(value[k]) < b.Smallest {
			continue
		}
		position, start := f.place(index[k], slot, value[k]), len(f.uRows.entries)
		for _, e := range b.rows.line(index[k]) {
			if e.Index != slot {
				f.uRows.entries = append(f.uRows.entries, e)
				if b.columnCount[e.Index]--; b.columnCount[e.Index] == 1 {
					queue = append(queue, e.Index)
				}
			}
		}
		f.uRows.seal(position, start)
	}
	b.queue = queue
}

// pivotRowSingletons needs no threshold, since it changes no other entry.
func (f *Factor) pivotRowSingletons() {
	b := &f.builder
	queue := b.queue[:0]
	for row := range int32(f.size) {
		if b.rowCount[row] = b.rows.count(row); b.rowCount[row] == 1 && f.positionOfRow[row] == unplaced {
			queue = append(queue, row)
		}
	}
	for next := 0; next < len(queue); next++ {
		row := queue[next]
		if b.rowCount[row] != 1 {
			continue
		}
		line := b.rows.line(row)
		for f.positionOfSlot[line[0].Index] != unplaced {
			line = line[1:]
		}
		slot, pivot := line[0].Index, line[0].Value
		if math.Abs(pivot) < b.Smallest {
			continue
		}
		position, start := f.place(row, slot, pivot), len(f.lColumns.entries)
		index, value := b.column(slot)
		for k, i := range index {
			if f.positionOfRow[i] == unplaced {
				f.lColumns.entries = append(f.lColumns.entries, entry{Index: i, Value: value[k] / pivot})
				if b.rowCount[i]--; b.rowCount[i] == 1 {
					queue = append(queue, i)
				}
			}
		}
		f.lColumns.seal(position, start)
	}
	b.queue = queue
}

func (f *Factor) gaps() (gaps []Gap) {
	row := 0
	for slot, position := range f.positionOfSlot {
		if position == unplaced {
			for f.positionOfRow[row] != unplaced {
				row++
			}
			gaps = append(gaps, Gap{int32(slot), int32(row)})
			row++
		}
	}
	return gaps
}
