package lu

// This file solves with the factors. Either direction is one sweep up through
// the positions, the row transformations, and one sweep down.

import (
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// Solve replaces v, indexed by row, with B⁻¹·v, indexed by slot.
func (f *Factor) Solve(v *sparse.Vector) { f.solve(v, v, false) }

// SolveInto is [Factor.Solve] with the result in another vector.
func (f *Factor) SolveInto(result, v *sparse.Vector) { f.solve(result, v, false) }

// SolveEntering is [Factor.Solve] for the column of the next update.
func (f *Factor) SolveEntering(v *sparse.Vector) { f.solve(v, v, true) }

// Enter does only as much of [Factor.SolveEntering] as the next update needs, which is the half that stays sparse. It clears v.
func (f *Factor) Enter(v *sparse.Vector) {
	f.take(v, f.positionOfRow)
	v.Clear()
	f.sweepUp(&f.lColumns, nil, f.firstInL)
	f.transform()
	f.spike = f.nonzeros(f.spike[:0])
	f.clearWork()
}

// Leave likewise does only as much of [Factor.InverseRow] as the next update needs.
func (f *Factor) Leave(slot int32) {
	position := f.positionOfSlot[slot]
	f.work[position] = 1
	mark(f.pending, position)
	f.sweepUp(&f.uRows, f.inversePivot, int(position))
	f.pivotRow = f.nonzeros(f.pivotRow[:0])
	f.clearWork()
}

func (f *Factor) clearWork() {
	for w := busyFrom(f.pending, 0); w < len(f.pending); w = busyFrom(f.pending, w+1) {
		for rest := f.pending[w]; rest != 0; rest &= rest - 1 {
			f.work[w<<6+bits.TrailingZeros64(rest)] = 0
		}
		f.pending[w] = 0
	}
}

// SolveTransposed replaces v, indexed by slot, with B⁻ᵀ·v, indexed by row.
func (f *Factor) SolveTransposed(v *sparse.Vector) { f.solveTransposed(v, false) }

// InverseRow makes v the row of B⁻¹ for the slot of the next update.
func (f *Factor) InverseRow(slot int32, v *sparse.Vector) {
	v.Clear()
	v.Add(slot, 1)
	f.solveTransposed(v, true)
}

func (f *Factor) solve(v, rhs *sparse.Vector, keep bool) {
	const spread = 6 // is about how much L fills a vector in
	given := float64(len(rhs.Index)) / float64(f.size)
	f.take(rhs, f.positionOfRow)
	v.Clear()
	flat := f.paysFlat(&f.uColumns, max(v.Density, given))
	if flat && !keep && f.paysFlat(&f.lColumns, spread*given) {
		f.flatUp(&f.lColumns)
		f.transformAll()
	} else {
		f.sweepUp(&f.lColumns, nil, f.firstInL)
		f.transform()
	}
	if keep {
		f.spike = f.nonzeros(f.spike[:0])
	}
	if flat {
		f.flatDown(&f.uColumns)
		f.giveAll(v, f.slotAt, f.inversePivot)
	} else {
		f.sweepDown(&f.uColumns, f.firstInU)
		f.giveMarked(v, f.slotAt, f.inversePivot)
	}
	f.noteDensity(v, f.growth)
}

func (f *Factor) solveTransposed(v *sparse.Vector, keep bool) {
	given := float64(len(v.Index)) / float64(f.size)
	f.take(v, f.positionOfSlot)
	v.Clear()
	// The sweep through U mostly stays sparse even where the one through L fills in.
	f.sweepUp(&f.uRows, f.inversePivot, 0)
	if keep {
		f.pivotRow = f.nonzeros(f.pivotRow[:0])
	}
	f.transformTransposed()
	if f.paysFlat(&f.lRows, max(v.Density, given)) {
		f.flatDown(&f.lRows)
		f.giveAll(v, f.rowAt, nil)
	} else {
		f.sweepDown(&f.lRows, f.firstInL)
		f.giveMarked(v, f.rowAt, nil)
	}
	f.noteDensity(v, f.growth+len(f.transforms.entries))
}

// take copies v's values into the work array.
func (f *Factor) take(v *sparse.Vector, position []int32) {
	work, pending, value := f.work, f.pending, v.Value[:len(position)]
	for _, i := range v.Index {
		p := position[i]
		work[p] = value[i]
		mark(pending, p)
	}
}

// giveMarked moves the result from the work array to v, under the positions' names. A nil inversePivot stands for ones.
func (f *Factor) giveMarked(v *sparse.Vector, name []int32, inversePivot []float64) {
	work, index, value := f.work, v.Index[:0], v.Value
	for w := busyFrom(f.pending, 0); w < len(f.pending); w = busyFrom(f.pending, w+1) {
		for rest := f.pending[w]; rest != 0; rest &= rest - 1 {
			p := w<<6 + bits.TrailingZeros64(rest)
			x := work[p]
			if work[p] = 0; counts(x) {
				if inversePivot != nil {
					x *= inversePivot[p]
				}
				index, value[name[p]] = append(index, name[p]), x
			}
		}
		f.pending[w] = 0
	}
	v.Index, f.Work = index, f.Work+len(f.pending)/wordsPerWork+workPerResult*len(index)
}

// giveAll is [Factor.giveMarked] after a flat sweep. A retired position shares its name with a later one, which overwrites it.
func (f *Factor) giveAll(v *sparse.Vector, name []int32, inversePivot []float64) {
	work, value := f.work[:len(name)], v.Value
	if inversePivot != nil {
		floats.Mul(work, inversePivot)
	}
	for p, i := range name {
		value[i] = work[p]
	}
	clear(work)
	clear(f.pending)
	v.Relist(negligible)
	f.Work += workPerPosition * f.size
}

// noteDensity also charges the solve with the entries that updates have added, as far as it is likely to have met them.
func (f *Factor) noteDensity(v *sparse.Vector, added int) {
	const (
		memory = 0.9 // of the running mean
		bias   = 4   // since the latest positions are the likeliest to be in use
	)
	density := float64(len(v.Index)) / float64(f.size+1)
	v.Density = memory*v.Density + (1-memory)*density
	f.overhead += int(min(1, bias*density) * float64(added))
}

// nonzeros appends the work array's marked entries to list.
func (f *Factor) nonzeros(list []entry) []entry {
	for w := busyFrom(f.pending, 0); w < len(f.pending); w = busyFrom(f.pending, w+1) {
		for rest := f.pending[w]; rest != 0; rest &= rest - 1 {
			p := w<<6 + bits.TrailingZeros64(rest)
			if x := f.work[p]; counts(x) {
				list = append(list, entry{Index: int32(p), Value: x})
			}
		}
	}
	return list
}
