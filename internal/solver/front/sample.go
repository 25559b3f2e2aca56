package front

// This file spreads points over a front, by limiting one objective and minimising the other.

import (
	"cmp"
	"slices"

	"github.com/nadir-opt/nadir/internal/solver/variant"
)

// triesEach is how many limits are tried for each point wanted. One that falls in a break of the front finds nothing new.
const triesEach = 3

// A box may hold more of the front.
type box struct{ low, high pair }

// sample halves the largest box, along its longer side, until there are enough points.
func (s *search) sample(wanted int) {
	known := s.vouched(false)
	span := known.span()
	var boxes []box
	for i := 1; i < len(known.pieces); i++ {
		left, right := known.pieces[i-1].a.z, known.pieces[i].a.z
		boxes = append(boxes, box{pair{left[0], right[1]}, pair{right[0], left[1]}})
	}
	side := func(b box, k int) float64 { return (b.high[k] - b.low[k]) / span[k] }
	for range triesEach * wanted {
		boxes = slices.DeleteFunc(boxes, func(b box) bool {
			return !(b.high[0]-b.low[0] > 2*s.resolution[0] && b.high[1]-b.low[1] > 2*s.resolution[1])
		})
		if len(boxes) == 0 || len(s.vouched(false).pieces) >= wanted || s.stopped() {
			return
		}
		slices.SortStableFunc(boxes, func(a, b box) int { return cmp.Compare(side(b, 0)+side(b, 1), side(a, 0)+side(a, 1)) })
		b, k, q := boxes[0], 0, query{limit: unlimited()}
		if boxes = boxes[1:]; side(b, 1) > side(b, 0) {
			k = 1
		}
		q.limit[k] = (b.low[k] + b.high[k]) / 2
		before, after := b, b
		after.low[k] = q.limit[k]
		if result := s.best(1-k, q); variant.Feasible(result) {
			z := s.spotAt(result.X).z
			before.high[k], before.low[1-k], after.high[1-k] = z[k], z[1-k], min(z[1-k], b.high[1-k])
			boxes = append(boxes, before)
		}
		boxes = append(boxes, after)
	}
}
