package lu

// This file eliminates what the singletons leave, by Markowitz's rule: among the
// entries large enough to be stable, one with few others in its row and column.

import (
	"math"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

const (
	// searchedLines is how many lines with an acceptable pivot are compared.
	searchedLines = 4
	// The rest is eliminated as a dense matrix once it is this full, and no smaller than this.
	denseBlockDensity = 0.4
	denseBlockSize    = 12
	// In a column this long, entries are found by way of their rows.
	longColumn = 48
	// workBetweenStops is the number of entries handled in some milliseconds.
	workBetweenStops = 1 << 22
)

// A nucleus is the part of the matrix that is still to be eliminated.
type nucleus struct {
	// In place of a value, an entry of a row has its place in its column. That is kept true only in long columns.
	columns, rows               file
	columnsByCount, rowsByCount buckets
	largest                     []float64 // in each column; negative if not known
	multiplier                  []float64 // by row, in the pivot's column
	seenIn                      []int     // the last visit to a column that met each row
	visits, entries             int
}

// buckets are doubly linked lists of lines, one for each count of entries.
type buckets struct{ first, next, previous []int32 }

const none, unlisted = -1, -2

func (b *buckets) reset(lines, largestCount int) {
	b.first = sparse.Sized(b.first, largestCount+1)
	b.next, b.previous = sparse.Sized(b.next, lines), sparse.Sized(b.previous, lines)
	for count := range b.first {
		b.first[count] = none
	}
}

func (b *buckets) insert(line, count int32) {
	next := b.first[count]
	b.first[count], b.next[line], b.previous[line] = line, next, none
	if next != none {
		b.previous[next] = line
	}
}

func (b *buckets) remove(line, count int32) {
	next, previous := b.next[line], b.previous[line]
	if previous == unlisted {
		return
	}
	if b.previous[line] = unlisted; previous == none {
		b.first[count] = next
	} else {
		b.next[previous] = next
	}
	if next != none {
		b.previous[next] = previous
	}
}

func (f *Factor) pivotNucleus(stop func() bool) {
	n := &f.builder.nucleus
	f.gatherNucleus()
	nextStop := workBetweenStops
	for left := f.size - len(f.rowAt); left > 0; left-- {
		if left >= denseBlockSize && float64(n.entries) > denseBlockDensity*float64(left)*float64(left) {
			f.pivotDenseBlock(stop)
			return
		}
		if f.cost > nextStop {
			if nextStop = f.cost + workBetweenStops; stop() {
				return
			}
		}
		row, slot := n.choosePivot(int32(left), f.builder.Pivoting)
		if row == none {
			return
		}
		f.eliminate(row, slot)
	}
}

func (f *Factor) gatherNucleus() {
	const spare = 4 // entries of fill in a line before it has to move
	b, n := &f.builder, &f.builder.nucleus
	n.columns.reset(f.size)
	n.rows.reset(f.size)
	n.columnsByCount.reset(f.size, f.size-len(f.rowAt))
	n.rowsByCount.reset(f.size, f.size-len(f.rowAt))
	n.largest, n.multiplier = sparse.Sized(n.largest, f.size), sparse.Zeroed(n.multiplier, f.size)
	n.seenIn, n.visits, n.entries = sparse.Zeroed(n.seenIn, f.size), 0, 0
	for i := range int32(f.size) {
		if f.positionOfRow[i] == unplaced {
			n.rows.spans[i].limit = b.rowCount[i] + spare
			n.rowsByCount.insert(i, b.rowCount[i])
		}
		if f.positionOfSlot[i] == unplaced {
			n.columns.spans[i].limit = b.columnCount[i] + spare
			n.columnsByCount.insert(i, b.columnCount[i])
			n.largest[i] = -1
			n.entries += int(b.columnCount[i])
		}
	}
	n.rows.layOut()
	n.columns.layOut()
	for slot := range int32(f.size) {
		if f.positionOfSlot[slot] != unplaced {
			continue
		}
		index, value := b.column(slot)
		for k, i := range index {
			if f.positionOfRow[i] == unplaced {
				n.rows.put(i, entry{Index: slot, Value: float64(n.columns.count(slot))})
				n.columns.put(slot, entry{Index: i, Value: value[k]})
			}
		}
	}
	f.cost += 3 * n.entries
}

// acceptable returns the least size of a pivot in a column.
func (n *nucleus) acceptable(slot int32, p Pivoting) float64 {
	if n.largest[slot] < 0 {
		largest := p.Smallest / p.Threshold
		for _, e := range n.columns.line(slot) {
			if size := math.Abs(e.Value); size > largest {
				largest = size
			}
		}
		n.largest[slot] = largest
	}
	return p.Threshold * n.largest[slot]
}

// choosePivot searches the shortest lines first, and returns none if all that is left is noise.
// A line with no acceptable entry is not searched again until it changes: a singular matrix may have thousands.
func (n *nucleus) choosePivot(left int32, p Pivoting) (row, slot int32) {
	row, slot = none, none
	best, searched := math.MaxInt, 0
	for count := int32(1); count <= left; count++ {
		others := int(count - 1)
		for j := n.columnsByCount.first[count]; j != none; j = n.columnsByCount.next[j] {
			least := n.acceptable(j, p)
			for _, e := range n.columns.line(j) {
				if fill := others * int(n.rows.count(e.Index)-1); fill < best && math.Abs(e.Value) >= least {
					row, slot, best = e.Index, j, fill
				}
			}
			if searched++; row == none {
				n.columnsByCount.remove(j, count)
			} else if searched >= searchedLines || best <= others*others {
				return row, slot
			}
		}
		for i := n.rowsByCount.first[count]; i != none; i = n.rowsByCount.next[i] {
			for _, e := range n.rows.line(i) {
				j := e.Index
				if fill := others * int(n.columns.count(j)-1); fill < best && math.Abs(n.inColumn(i, e).Value) >= n.acceptable(j, p) {
					row, slot, best = i, j, fill
				}
			}
			if searched++; row == none {
				n.rowsByCount.remove(i, count)
			} else if searched >= searchedLines || best <= others*(others+1) {
				return row, slot
			}
		}
	}
	return row, slot
}
