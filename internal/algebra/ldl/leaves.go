package ldl

// This file eliminates a front's leaves. They are often half of a KKT matrix's
// columns, and each costs a fraction of what a front of its own would.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/algebra/dense"
)

// eliminateLeaves stores the factor's columns for the front's leaves, and lists those to delay.
func (w *worker) eliminateLeaves(f *front) {
	w.delayedLeaves = w.delayedLeaves[:0]
	threshold := w.threshold
	if w.InOrder {
		threshold = leastInOrder
	}
	for j := f.firstLeaf; j < f.firstPivot; j++ {
		if !w.tryLeaf(j, threshold) {
			w.delayedLeaves = append(w.delayedLeaves, j)
		}
	}
	// Each delayed leaf needs a row of the front to pair with. Many more than that
	// would swell the front, and most would end as the small pivots that they are.
	const spareRows = 100
	if room := 2*(f.pivots()+f.borderSize()) + spareRows; len(w.delayedLeaves) > room {
		w.thinDelayedLeaves(room)
	}
}

// thinDelayedLeaves eliminates the least bad of the delayed leaves until the rest fit.
func (w *worker) thinDelayedLeaves(room int) {
	const relaxation, leastThreshold = 0.01, 1e-100
	for threshold := w.threshold; len(w.delayedLeaves) > room && threshold > leastThreshold; {
		threshold *= relaxation
		w.delayedLeaves = slices.DeleteFunc(w.delayedLeaves, func(j int32) bool { return w.tryLeaf(j, threshold) })
	}
	// Those left have no diagonal and outnumber the rows they touch, so the matrix is singular.
	for len(w.delayedLeaves) > room {
		last := len(w.delayedLeaves) - 1
		w.zeroLeaf(w.delayedLeaves[last])
		w.delayedLeaves = w.delayedLeaves[:last]
	}
}

// tryLeaf eliminates a leaf if it passes the threshold.
func (w *worker) tryLeaf(j int32, threshold float64) bool {
	diagonal, end := w.plan.start[j], w.plan.start[j+1]
	d, below := w.entries[diagonal], w.entries[diagonal+1:end]
	largest := uint64(0)
	for _, v := range below {
		largest = max(largest, magnitude(v))
	}
	switch {
	case d == 0 && largest == 0:
		w.zeroLeaf(j)
	case d == 0 || math.Abs(d) < threshold*math.Float64frombits(largest):
		return false
	default:
		w.inverse[j] = 1 / d
		w.part.countSign(d)
		w.part.addColumn(j, w.plan.target[diagonal+1:end], below, w.inverse[j])
	}
	return true
}

func (w *worker) zeroLeaf(j int32) {
	w.inverse[j] = 0
	w.part.zero++
	w.part.addColumn(j, nil, nil, 0)
}

// addLeaves adds the eliminated leaves' updates, and the delayed leaves' columns.
func (w *worker) addLeaves(f *front, offset int) {
	// A leaf that reaches this many rows, and this share of the front, is applied in a panel.
	const longLeaf, shareOfFront = 10, 4
	start, stride, delayed := w.plan.start, w.panel.Stride, w.delayedLeaves
	for j := f.firstLeaf; j < f.firstPivot; j++ {
		index, below := w.plan.local[start[j]+1:start[j+1]], w.entries[start[j]+1:start[j+1]]
		switch {
		case len(delayed) > 0 && delayed[0] == j:
			at := offset - len(delayed)
			w.a[at*stride+at] = w.entries[start[j]]
			scatter(w.a[at*stride+offset:], index, below)
			delayed = delayed[1:]
		case len(index) >= longLeaf && len(index)*shareOfFront >= len(w.rows):
			w.deferLeaf(index, below, w.inverse[j], offset)
		default:
			subtractOuter(w.a[offset*(stride+1):], stride, index, below, w.inverse[j])
		}
	}
	if w.panel.Width > 0 {
		w.flush()
	}
}

// deferLeaf adds a leaf's update to the panel.
func (w *worker) deferLeaf(index []int32, below []float64, inverse float64, offset int) {
	l, column := w.panelColumns(0)
	clear(column)
	scatter(column[offset:], index, below)
	dense.Scale(l, column, inverse)
	if w.panel.Width++; w.panel.Width == w.full {
		w.flush()
	}
}

func scatter(column []float64, index []int32, values []float64) {
	for k, i := range index {
		column[i] = values[k]
	}
}

// subtractOuter subtracts factor·v·vᵀ from the lower triangle of a.
func subtractOuter(a []float64, stride int, index []int32, v []float64, factor float64) {
	v = v[:len(index)]
	for t, j := range index {
		at, multiplier := int(j)*stride, v[t]*factor
		for k := t; k < len(index); k++ {
			a[at+int(index[k])] -= multiplier * v[k]
		}
	}
}
