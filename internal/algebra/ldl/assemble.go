package ldl

// This file sums a front from its entries and children, and passes on what is left of it.

import "github.com/nadir-opt/nadir/internal/algebra/dense"

// factorFront eliminates what it can of one front, and reports whether to go on.
func (w *worker) factorFront(f *front) bool {
	children, delayed := w.stack.pop(int(f.children))
	w.negativeLimit = w.part.negative + int(f.constraints+f.borderConstraints)
	for _, c := range children {
		w.negativeLimit -= c.surplus
	}
	w.eliminateLeaves(f)
	// The front's rows are the delayed pivots, its own, and its border.
	offset := len(delayed) + len(w.delayedLeaves)
	if !w.admit(f, offset) {
		return false
	}
	w.rows = append(append(w.rows[:0], delayed...), w.delayedLeaves...)
	for j := f.firstPivot; j < f.end; j++ {
		w.rows = append(w.rows, j)
	}
	w.begin(len(w.rows), w.plan.border[f.borderStart:f.borderEnd])
	w.addEntries(f, offset)
	w.addLeaves(f, offset)
	w.addChildren(children, offset)
	if !w.eliminate() || w.nonconvex() {
		return false
	}
	if f.parent != none {
		w.pushContribution(f)
	}
	return true
}

// nonconvex fails a call of ComputeConvex if the subtree in hand has more negative
// pivots than there are constraints on its variables.
func (w *worker) nonconvex() bool {
	if w.convexOnly && w.part.negative > w.negativeLimit {
		w.crew.fail(ErrNonconvex)
		return true
	}
	return false
}

// admit reports whether there is time and room for a front that has grown by delayed pivots.
func (w *worker) admit(f *front, delayed int) bool {
	if delayed == 0 {
		return true
	}
	added := work(delayed+f.pivots(), f.borderSize()) - work(f.pivots(), f.borderSize())
	if w.part.delayWork += added; w.part.delayWork > w.delayLimit {
		w.crew.overrun.Store(true)
		return false
	}
	rows := delayed + f.pivots() + f.borderSize()
	if numbers := frontNumbers(rows) + float64(w.crew.stored.Load()) + float64(w.stack.height); numbers > maxNumbers {
		w.crew.fail(tooLarge(numbers))
		return false
	}
	return true
}

func (w *worker) addEntries(f *front, offset int) {
	start, local, entries, stride := w.plan.start, w.plan.local, w.entries, w.panel.Stride
	at := offset * (stride + 1)
	for j := f.firstPivot; j < f.end; j++ {
		for e := start[j]; e < start[j+1]; e++ {
			w.a[at+int(local[e])] = entries[e]
		}
		at += stride
	}
}

func (w *worker) addChildren(children []contribution, offset int) {
	next := int32(0) // the row for the next delayed pivot
	for _, c := range children {
		index := w.plan.inParent[c.front.borderStart:c.front.borderEnd]
		if offset > 0 {
			shifted := resize(&w.index, c.delayed+len(index))
			for k := range c.delayed {
				shifted[k] = next
				next++
			}
			for k, i := range index {
				shifted[c.delayed+k] = i + int32(offset)
			}
			index = shifted
		}
		dense.AddTriangle(w.a, w.panel.Stride, index, c.values)
	}
}

func (w *worker) pushContribution(f *front) {
	surplus := w.part.negative - w.negativeLimit + int(f.borderConstraints)
	packed := w.stack.push(contribution{front: f, surplus: surplus}, w.rows[w.done:w.summed])
	for j := w.done; j < len(w.rows); j++ {
		packed = packed[copy(packed, w.a[j*w.panel.Stride:][j:len(w.rows)]):]
	}
}
