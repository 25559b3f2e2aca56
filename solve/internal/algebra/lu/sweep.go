package lu

// This file solves with one triangle, in the work array. A sparse sweep keeps a bit for each position
// that may be nonzero, and visits only those. A flat one passes over every entry, zeros or not, in a
// single loop: lines of two or three entries cost far more in mispredicted branches than in arithmetic.

import (
	"math"
	"math/bits"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// counts reports whether a number is more than negligible, or NaN. Comparing bits settles a branch sooner.
func counts(x float64) bool { return math.Float64bits(x)<<1 > math.Float64bits(negligible)<<1 }

// paysFlat reports whether a flat sweep is the quicker way to a result of some density.
func (f *Factor) paysFlat(triangle *file, density float64) bool {
	const perNonzero, perMarkedEntry, perPosition = 14, 2.5, 1.5 // in entries of a flat sweep
	positions, entries := float64(f.size), float64(len(triangle.entries))
	return density*(perNonzero*positions+perMarkedEntry*entries) > perPosition*positions+entries
}

func (f *Factor) flatUp(triangle *file) {
	sparse.EliminateForward(f.work, triangle.entries)
	f.Work += workPerEntry * len(triangle.entries)
}

func (f *Factor) flatDown(triangle *file) {
	sparse.EliminateBackward(f.work, triangle.entries)
	f.Work += workPerEntry * len(triangle.entries)
}

func mark(pending []uint64, p int32) { pending[p>>6] |= 1 << (p & 63) }

// busyFrom returns the first word from w on that has a mark, or the length. Most words of a large basis have none.
func busyFrom(pending []uint64, w int) int {
	for w+emptyRun <= len(pending) && isEmpty((*[emptyRun]uint64)(pending[w:])) {
		w += emptyRun
	}
	for w < len(pending) && pending[w] == 0 {
		w++
	}
	return w
}

// busyBefore returns the last word before w that has a mark, or −1.
func busyBefore(pending []uint64, w int) int {
	for w >= emptyRun && isEmpty((*[emptyRun]uint64)(pending[w-emptyRun:])) {
		w -= emptyRun
	}
	for w--; w >= 0 && pending[w] == 0; {
		w--
	}
	return w
}

const emptyRun, wordsPerWork = 8, 3 // words that are tested at once, and in a unit of work

func isEmpty(w *[emptyRun]uint64) bool { return w[0]|w[1]|w[2]|w[3]|w[4]|w[5]|w[6]|w[7] == 0 }

func subtractAndMark(work []float64, pending []uint64, multiple float64, line []entry) {
	for _, e := range line {
		work[e.Index] -= multiple * e.Value
		mark(pending, e.Index)
	}
}

// sweepUp is for a triangle whose lines reach to later positions. A nil inversePivot stands for ones.
func (f *Factor) sweepUp(triangle *file, inversePivot []float64, first int) {
	work, pending, spent := f.work, f.pending, 0
	for w := busyFrom(pending, first>>6); w < len(pending); w = busyFrom(pending, w+1) {
		for rest := pending[w]; rest != 0; {
			bit := bits.TrailingZeros64(rest)
			p := w<<6 + bit
			if x := work[p]; counts(x) {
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
	f.Work += spent + len(pending)/wordsPerWork
}

// sweepDown is for a triangle whose lines reach to earlier positions, and are empty before the first.
func (f *Factor) sweepDown(triangle *file, first int) {
	work, pending, spent := f.work, f.pending, 0
	for w := busyBefore(pending, len(pending)); w >= first>>6; w = busyBefore(pending, w) {
		for rest := pending[w]; rest != 0; {
			bit := bits.Len64(rest) - 1
			p := w<<6 + bit
			if x := work[p]; counts(x) {
				line := triangle.line(int32(p))
				subtractAndMark(work, pending, x, line)
				spent += workPerNonzero + workPerEntry*len(line)
			}
			rest = pending[w] & (1<<(bit&63) - 1)
		}
	}
	f.Work += spent + len(pending)/wordsPerWork
}
