package interior

// This file notices iterations that get nowhere.

import (
	"context"
	"math"

	"github.com/nadir-opt/nadir/internal/float"
)

// nearEnd is the relative error from which only digits are missing.
const nearEnd = 1e-6

// A watch follows the iterates since the last start.
type watch struct {
	// The least that each measure has been while it mattered.
	primal, dual, product float64
	lastProduct           float64
	// idle counts the iterations since a measure last fell clearly, and creeping the latest short steps that lowered no product.
	idle, creeping int
	// size is that of the values times that of the duals, and sizeBefore what it was before the steps crept.
	size, sizeBefore float64
}

func newWatch() watch {
	return watch{primal: math.Inf(1), dual: math.Inf(1), product: math.Inf(1), lastProduct: math.Inf(1)}
}

func (w *watch) note(m *measures, length float64) {
	const (
		clearly   = 0.9
		matters   = 1e-3 // of the worst error
		shortStep = 0.25
	)
	w.idle++
	gain := func(least *float64, now, relative float64) {
		if now < clearly**least && relative >= matters*m.worst() {
			*least, w.idle = now, 0
		}
	}
	gain(&w.primal, m.Primal, m.Primal)
	gain(&w.dual, m.Dual, m.Dual)
	gain(&w.product, m.meanProduct, m.productGap)
	w.size = m.size.primal * (1 + m.largestDual)
	if w.creeping++; length > shortStep || m.meanProduct < clearly*w.lastProduct {
		w.creeping, w.sizeBefore = 0, w.size
	}
	w.lastProduct = m.meanProduct
}

// keepGoing returns the reason to stop, if any. Steps creep where the optimum lies far beyond
// the start, as the multipliers of a long chain of rows do; it then starts again from further out.
func (p *Path) keepGoing(ctx context.Context) error {
	const (
		patience, patienceNearEnd = 15, 4
		creepLimit, creepInPlace  = 5, 12 // the second for a point that is not on its way out, and mostly gets going again
		outward                   = 1.5
		bolder, boldest           = 1e4, 1e8 // two more starts; a third would round the data away
		runaway                   = 1e10     // times the least that the products have been
	)
	switch w := &p.watch; {
	case ctx.Err() != nil:
		return ctx.Err()
	case !float.Finite(p.worst()), p.meanProduct > runaway*w.product, w.idle >= patienceNearEnd && p.worst() < nearEnd:
		return ErrStalled
	case (w.creeping >= creepLimit && w.size > outward*w.sizeBefore || w.creeping >= creepInPlace) && p.boldness < boldest && p.bestError > nearEnd:
		p.boldness *= bolder
		return p.start(ctx)
	case w.idle >= patience:
		return ErrStalled
	}
	return nil
}
