package ldl

// This file scales the matrix so that the largest entry of each row is near 1.
// The factors are powers of two: they change the choice of pivots, and round nothing.
//
// Magnitudes are compared by their bits, which needs no branch.

import (
	"context"
	"math"
)

// load sums the values into the plan's order, and finds their scale.
func (f *Factor) load(ctx context.Context, values []float64) error {
	f.crew.prepare(ctx, f.plan)
	f.operand = values
	f.crew.ascend(f, f.crew.lightThreads, (*worker).shrinkRows)
	if f.operand = nil; f.crew.failure == nil {
		f.crew.ascend(f, f.crew.lightThreads, (*worker).raiseRows)
	}
	return f.crew.failure
}

// largestLeft begins a task's record of each row's largest entry left of the diagonal, with what its inputs have found.
func (f *Factor) largestLeft(t *task) []float64 {
	left := f.unknowns
	clear(left[t.firstColumn:t.endColumn])
	clear(t.proxies(left))
	for _, input := range t.inputs {
		input := &f.plan.tasks[input]
		for k, v := range input.proxies(left) {
			raise(&left[input.onward[k]], v)
		}
	}
	return left
}

func raise(largest *float64, v float64) {
	*largest = math.Float64frombits(max(math.Float64bits(*largest), magnitude(v)))
}

// shrinkRows sums a task's entries. It then divides each row and column by the root of its largest entry, after
// which no entry is much above 1.
func (w *worker) shrinkRows(t int) bool {
	task, start, target, entries, values := &w.plan.tasks[t], w.plan.start, w.plan.target, w.entries, w.operand
	clear(entries[start[task.firstColumn]:start[task.endColumn]])
	for _, term := range task.terms {
		entries[term.entry] += values[term.value]
	}
	left := w.largestLeft(task)
	for j := task.firstColumn; j < task.endColumn; j++ {
		diagonal, end := start[j], start[j+1]
		largest, rows := max(math.Float64bits(left[j]), magnitude(entries[diagonal])), target[diagonal+1:end]
		for k, v := range entries[diagonal+1 : end] {
			largest = max(largest, magnitude(v))
			raise(&left[rows[k]], v)
		}
		if largest >= magnitude(math.Inf(1)) {
			w.crew.fail(ErrNotFinite)
			return false
		}
		w.scale[j] = reciprocal(exponent(largest) >> 1)
	}
	return true
}

// raiseRows scales each row in turn up as far as its entries allow. One such
// sweep equilibrates, where repeating shrinkRows would only approach it.
func (w *worker) raiseRows(t int) bool {
	task, start, row, target, entries, scale := &w.plan.tasks[t], w.plan.start, w.plan.row, w.plan.target, w.entries, w.scale
	left := w.largestLeft(task)
	for j := task.firstColumn; j < task.endColumn; j++ {
		diagonal, end := start[j], start[j+1]
		largest, below := math.Float64bits(left[j]), entries[diagonal+1:end]
		for k, i := range row[diagonal+1 : end] {
			largest = max(largest, magnitude(below[k]*scale[i]))
		}
		s := 1.0
		if own := magnitude(entries[diagonal]); largest|own != 0 {
			s = reciprocal(max(exponent(largest), exponent(own)>>1))
		}
		scale[j] = s
		for k, i := range target[diagonal+1 : end] {
			raise(&left[i], below[k]*s)
		}
	}
	return true
}

func (f *Factor) applyScale(t *task) {
	start, row, entries, scale := f.plan.start, f.plan.row, f.entries, f.scale
	for j := t.firstColumn; j < t.endColumn; j++ {
		s, column := scale[j], entries[start[j]:start[j+1]]
		for k, i := range row[start[j]:start[j+1]] {
			column[k] = column[k] * s * scale[i]
		}
	}
}

const (
	fractionBits = 52
	exponentBias = 1023
)

// magnitude returns the bits of |x|, which compare as the magnitudes do. NaN comes last.
func magnitude(x float64) uint64 { return math.Float64bits(x) &^ (1 << 63) }

func exponent(magnitude uint64) int { return int(magnitude>>fractionBits) - exponentBias }

// reciprocal returns 2 to the power −exponent.
func reciprocal(exponent int) float64 {
	return math.Float64frombits(uint64(exponentBias-exponent) << fractionBits)
}
