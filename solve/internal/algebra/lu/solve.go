package lu

// This file solves with the factors. Either direction is one sweep up through
// the positions, the row transformations, and one sweep down.

import (
	"math"
	"math/bits"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// denseFrom is the expected density from which visiting every position is
// quicker than keeping track of the nonzeros.
const denseFrom = 0.25

// Solve replaces v, indexed by row, with B⁻¹·v, indexed by slot.
func (f *Factor) Solve(v *sparse.Vector) { f.solve(v, false) }

// SolveEntering is [Factor.Solve] for the column of the next update.
func (f *Factor) SolveEntering(v *sparse.Vector) { f.solve(v, true) }

// Enter does only as much of [Factor.SolveEntering] as the next update needs, which is the half that stays sparse. It clears v.
func (f *Factor) Enter(v *sparse.Vector) {
	f.take(v, f.positionOfRow)
	v.Index = v.Index[:0]
	f.sweepUp(&f.lColumns, nil, f.firstInL, false)
	f.transform()
	f.spike = f.nonzeros(f.spike[:0], false)
	f.clearWork()
}

// Leave likewise does only as much of [Factor.InverseRow] as the next update needs.
func (f *Factor) Leave(slot int32) {
	position := f.positionOfSlot[slot]
	f.work[position] = 1
	mark(f.pending, position)
	f.sweepUp(&f.uRows, f.inversePivot, int(position), false)
	f.pivotRow = f.nonzeros(f.pivotRow[:0], false)
	f.clearWork()
}

func (f *Factor) clearWork() {
	for w, rest := range f.pending {
		for ; rest != 0; rest &= rest - 1 {
			f.work[w<<6+bits.TrailingZeros64(rest)] = 0
		}
	}
	clear(f.pending)
}

// SolveTransposed replaces v, indexed by slot, with B⁻ᵀ·v, indexed by row.
func (f *Factor) SolveTransposed(v *sparse.Vector) { f.solveTransposed(v, false) }

// InverseRow makes v the row of B⁻¹ for the slot of the next update.
func (f *Factor) InverseRow(slot int32, v *sparse.Vector) {
	v.Clear()
	v.Add(slot, 1)
	f.solveTransposed(v, true)
}

func (f *Factor) solve(v *sparse.Vector, keep bool) {
	dense := f.take(v, f.positionOfRow)
	f.sweepUp(&f.lColumns, nil, f.firstInL, dense)
	f.transform()
	if keep {
		f.spike = f.nonzeros(f.spike[:0], dense)
	}
	f.sweepDown(&f.uColumns, f.inversePivot, f.slotAt, v, dense)
}

func (f *Factor) solveTransposed(v *sparse.Vector, keep bool) {
	dense := f.take(v, f.positionOfSlot)
	// The sweep through U mostly stays sparse even where the one through L fills in.
	f.sweepUp(&f.uRows, f.inversePivot, 0, dense && !keep)
	if keep {
		f.pivotRow = f.nonzeros(f.pivotRow[:0], false)
	}
	f.transformTransposed()
	f.sweepDown(&f.lRows, nil, f.rowAt, v, dense)
}

// take moves v into the work array, and reports whether a dense result is likely.
func (f *Factor) take(v *sparse.Vector, position []int32) (dense bool) {
	for _, i := range v.Index {
		p := position[i]
		f.work[p] += v.Value[i]
		v.Value[i] = 0
		mark(f.pending, p)
	}
	return v.Density > denseFrom || float64(len(v.Index)) > denseFrom*float64(f.size)
}

func mark(pending []uint64, p int32) { pending[p>>6] |= 1 << (p & 63) }

func subtract(work []float64, multiple float64, line []entry) {
	for _, e := range line {
		work[e.index] -= multiple * e.value
	}
}

func subtractAndMark(work []float64, pending []uint64, multiple float64, line []entry) {
	for _, e := range line {
		work[e.index] -= multiple * e.value
		mark(pending, e.index)
	}
}

// sweepUp solves, in the work array, with a triangle whose lines reach to later
// positions. A nil inversePivot stands for ones.
func (f *Factor) sweepUp(triangle *file, inversePivot []float64, first int, dense bool) {
	work, pending, spent := f.work, f.pending, 0
	if dense {
		for p := first; p < len(triangle.spans); p++ {
			if x := work[p]; math.Abs(x) > negligible {
				if inversePivot != nil {
					x *= inversePivot[p]
					work[p] = x
				}
				line := triangle.line(int32(p))
				subtract(work, x, line)
				spent += workPerNonzero + workPerEntry*len(line)
			}
		}
		f.Work += spent + len(triangle.spans) - first
		return
	}
	for w := first >> 6; w < len(pending); w++ {
		for rest := pending[w]; rest != 0; {
			bit := bits.TrailingZeros64(rest)
			p := w<<6 + bit
			if x := work[p]; math.Abs(x) > negligible {
				if inversePivot != nil {
					x *= inversePivot[p]
					work[p] = x
				}
				line := triangle.line(int32(p))
				subtractAndMark(work, pending, x, line)
				spent += workPerNonzero + workPerEntry*len(line)
			}
			rest = pending[w] & (^uint64(1) << (bit & 63))
		}
	}
	f.Work += spent + len(pending)
}

// sweepDown solves with a triangle whose lines reach to earlier positions, and
// moves the result from the work array to v, under the positions' names.
func (f *Factor) sweepDown(triangle *file, inversePivot []float64, name []int32, v *sparse.Vector, dense bool) {
	work, pending := f.work, f.pending
	index, value, spent := v.Index[:0], v.Value, len(pending)
	if dense {
		spent += 2 * len(name)
		for p := len(name) - 1; p >= 0; p-- {
			x := work[p]
			work[p] = 0
			if math.Abs(x) > negligible {
				if inversePivot != nil {
					x *= inversePivot[p]
				}
				index, value[name[p]] = append(index, name[p]), x
				line := triangle.line(int32(p))
				subtract(work, x, line)
				spent += workPerNonzero + workPerEntry*len(line)
			}
		}
		clear(pending)
	}
	for w := len(pending) - 1; w >= 0 && !dense; w-- {
		for pending[w] != 0 {
			bit := bits.Len64(pending[w]) - 1
			pending[w] &^= 1 << (bit & 63)
			p := w<<6 + bit
			x := work[p]
			work[p] = 0
			if math.Abs(x) > negligible {
				if inversePivot != nil {
					x *= inversePivot[p]
				}
				index, value[name[p]] = append(index, name[p]), x
				line := triangle.line(int32(p))
				subtractAndMark(work, pending, x, line)
				spent += workPerNonzero + workPerEntry*len(line)
			}
		}
	}
	v.Index, f.Work = index, f.Work+spent
	const memory = 0.9 // of the running mean
	v.Density = memory*v.Density + (1-memory)*float64(len(index))/float64(f.size+1)
}

func (f *Factor) transform() {
	f.Work += 4*len(f.retired) + len(f.transforms.entries)
	work := f.work
	for k, old := range f.retired {
		x := work[old]
		work[old] = 0
		for _, e := range f.transforms.line(int32(k)) {
			x += e.value * work[e.index]
		}
		if x != 0 {
			work[f.size+k] = x
			mark(f.pending, int32(f.size+k))
		}
	}
}

func (f *Factor) transformTransposed() {
	work, pending := f.work, f.pending
	for k := len(f.retired) - 1; k >= 0; k-- {
		x := work[f.size+k]
		work[f.size+k] = 0
		if math.Abs(x) > negligible {
			work[f.retired[k]] = x
			mark(pending, f.retired[k])
			subtractAndMark(work, pending, -x, f.transforms.line(int32(k)))
		}
	}
}

// nonzeros appends the work array's entries to list.
func (f *Factor) nonzeros(list []entry, dense bool) []entry {
	if dense {
		for p, x := range f.work[:len(f.slotAt)] {
			if math.Abs(x) > negligible {
				list = append(list, entry{int32(p), x})
			}
		}
		return list
	}
	for w, rest := range f.pending {
		for ; rest != 0; rest &= rest - 1 {
			p := w<<6 + bits.TrailingZeros64(rest)
			if x := f.work[p]; math.Abs(x) > negligible {
				list = append(list, entry{int32(p), x})
			}
		}
	}
	return list
}
