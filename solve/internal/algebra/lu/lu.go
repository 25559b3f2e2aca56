// Package lu factorises a simplex basis, solves with it, and updates it when a
// column is replaced, by Markowitz's rule and Forrest and Tomlin's update.
//
// The factors are stored by position, the order of the pivots, in which both are
// triangular. An update retires one position and opens a new one at the end, so
// that no entry is ever renumbered.
package lu

import (
	"math"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// negligible is the size below which an entry of a scaled matrix or of a
// solution is rounding noise.
const negligible = 1e-14

// What the steps of a solve, and an entry of a factorisation, add to [Factor.Work].
const (
	workPerNonzero, workPerResult, workPerPosition = 9, 3, 2
	workPerEntry, workPerFactorEntry               = 1, 14
)

// A Factor represents a square matrix whose columns stand in numbered slots.
// The zero Factor is ready for [Factor.Factorize].
type Factor struct {
	// Work is a clock that is the same on every run. Its unit takes about a nanosecond.
	Work int

	factors
	builder builder

	work    []float64 // by position; zero between solves
	pending []uint64  // a bit for each position of work in use
	// readers lists, by position, the first so many transformations that read it. It is made only where solves are very sparse.
	readers file
	indexed int
	// spike and pivotRow are the half-way results that the next update needs.
	spike, pivotRow []entry
}

// factors are L, the row transformations R of the updates, and U, with R·L⁻¹·B = U.
type factors struct {
	size, capacity int // positions at first, and at most
	// No earlier position has a column in L, or in U.
	firstInL, firstInU int

	// The entries of the first three stand in the order of their lines. Those of uColumns are divided by their column's pivot.
	lColumns, lRows, uColumns, uRows file
	inversePivot                     []float64
	transforms                       file    // line k makes position size+k
	retired                          []int32 // and takes over from retired[k]

	rowAt, slotAt                 []int32 // by position
	positionOfRow, positionOfSlot []int32

	// The entries handled by the factorisation, those that the updates have added
	// to U, and the work that the updates have added to the solves so far.
	cost, growth, overhead int
}

// A Snapshot is a saved factorisation.
type Snapshot struct{ factors factors }

// Save copies the factorisation into s.
func (f *Factor) Save(s *Snapshot) { s.factors.copyFrom(&f.factors) }

// Restore returns to a factorisation of the same size.
func (f *Factor) Restore(s *Snapshot) {
	f.copyFrom(&s.factors)
	f.indexed = 0
	f.Work += 2*f.size + len(f.lColumns.entries) + len(f.uColumns.entries)
}

func (f *factors) copyFrom(g *factors) {
	f.size, f.capacity, f.firstInL, f.firstInU = g.size, g.capacity, g.firstInL, g.firstInU
	f.cost, f.growth, f.overhead = g.cost, g.growth, g.overhead
	f.lColumns.copyFrom(&g.lColumns)
	f.lRows.copyFrom(&g.lRows)
	f.uColumns.copyFrom(&g.uColumns)
	f.uRows.copyFrom(&g.uRows)
	f.transforms.copyFrom(&g.transforms)
	f.inversePivot = append(f.inversePivot[:0], g.inversePivot...)
	f.retired = append(f.retired[:0], g.retired...)
	f.rowAt, f.slotAt = append(f.rowAt[:0], g.rowAt...), append(f.slotAt[:0], g.slotAt...)
	f.positionOfRow = append(f.positionOfRow[:0], g.positionOfRow...)
	f.positionOfSlot = append(f.positionOfSlot[:0], g.positionOfSlot...)
}

func (f *Factor) reset(size int) {
	f.size, f.capacity = size, size+min(100+size/8, 5000)
	f.cost, f.growth, f.overhead, f.indexed = 0, 0, 0, 0
	f.lColumns.reset(size)
	f.uRows.reset(size)
	f.transforms.reset(0)
	f.retired = f.retired[:0]
	f.inversePivot = sparse.Sized(f.inversePivot, f.capacity)[:0]
	f.rowAt, f.slotAt = sparse.Sized(f.rowAt, size)[:0], sparse.Sized(f.slotAt, f.capacity)[:0]
	f.positionOfRow, f.positionOfSlot = sparse.Sized(f.positionOfRow, size), sparse.Sized(f.positionOfSlot, size)
	for i := range size {
		f.positionOfRow[i], f.positionOfSlot[i] = unplaced, unplaced
	}
	f.work, f.pending = sparse.Zeroed(f.work, f.capacity), sparse.Zeroed(f.pending, (f.capacity+63)/64)
}

// Updates counts the updates since the factorisation.
func (f *Factor) Updates() int { return len(f.retired) }

// Worn reports whether the updates have cost the solves as much as a new
// factorisation would, or have used up their room. The caller's own cost of
// starting afresh is given in matrix entries.
func (f *Factor) Worn(restartCost int) bool {
	const workPerRestartEntry = 4
	return len(f.slotAt) == f.capacity || f.overhead > workPerFactorEntry*f.cost+workPerRestartEntry*restartCost
}

// Update puts the column last given to [Factor.SolveEntering] or [Factor.Enter] into the slot last
// given to [Factor.InverseRow] or [Factor.Leave]. pivot is that solution's element in that slot.
// The factorisation must not be [Factor.Worn]. If Update reports false, accuracy
// was lost and the matrix must be factorised again.
func (f *Factor) Update(slot int32, pivot float64) bool {
	old, fresh := f.positionOfSlot[slot], int32(len(f.slotAt))
	oldPivot := 1 / f.inversePivot[old]
	f.growth += len(f.spike)
	f.Work += workPerNonzero * (len(f.pivotRow) + len(f.spike))
	f.retire(old)

	f.uColumns.spans, f.uRows.spans = append(f.uColumns.spans, span{}), append(f.uRows.spans, span{})
	for _, e := range f.spike {
		f.work[e.Index] = e.Value
	}

	// The old position's row of U⁻¹ combines the rows of U into one with nothing
	// left but its entry in the spike, which is the new pivot.
	newPivot := f.work[old]
	start := len(f.transforms.entries)
	for _, e := range f.pivotRow {
		if e.Index != old {
			multiple := e.Value * oldPivot
			newPivot += multiple * f.work[e.Index]
			f.transforms.entries = append(f.transforms.entries, entry{Index: e.Index, Value: multiple})
		}
	}
	f.transforms.spans = append(f.transforms.spans, span{})
	f.transforms.seal(int32(len(f.retired)), start)

	start, inverse := len(f.uColumns.entries), 1/newPivot
	for _, e := range f.spike {
		if f.work[e.Index] = 0; e.Index != old {
			f.uColumns.entries = append(f.uColumns.entries, entry{Index: e.Index, Line: fresh, Value: e.Value * inverse})
			f.uRows.push(e.Index, entry{Index: fresh, Value: e.Value})
		}
	}
	f.uColumns.seal(fresh, start)
	f.retired, f.slotAt, f.inversePivot = append(f.retired, old), append(f.slotAt, slot), append(f.inversePivot, inverse)
	f.positionOfSlot[slot] = fresh

	const agreement = 1e-8 // between two ways to the same number
	return math.Abs(newPivot-pivot*oldPivot) < agreement*math.Abs(newPivot)
}

// retire empties a position's row and column of U.
func (f *Factor) retire(p int32) {
	for _, e := range f.uColumns.line(p) {
		f.uRows.remove(e.Index, p)
	}
	for _, e := range f.uRows.line(p) {
		f.uColumns.remove(e.Index, p)
	}
	f.uColumns.spans[p], f.uRows.spans[p] = span{}, span{}
}
