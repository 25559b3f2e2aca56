package lp

// This file is the dual method's ratio test. As the dual step grows it passes
// breakpoints, where a reduced cost changes sign. A variable with two limits can
// be flipped there, which lowers the slope of the dual objective; the step ends
// where the slope turns. Breakpoints within the tolerance of each other form a
// group, of which the largest pivot is taken (Harris).

import "math"

// smallestPivot is the last resort, where nothing larger is on offer.
const smallestPivot = 1e-11

// A candidate is a nonbasic variable whose reduced cost the dual step drives towards the wrong sign.
type candidate struct {
	variable int32
	alpha    float64 // its entry in the row
	slack    float64 // how far its reduced cost is on the right side
	ratio    float64 // the step that uses up the slack
}

type ratioTest struct {
	heap   []candidate // not reached yet, the least ratio first
	passed []candidate // to be flipped
	groups []group
}

// A group is a run of ratioTest.passed.
type group struct{ start, best int }

// pivotTolerance is the least entry that may be a pivot. Updates blur the small ones.
func (s *Solver) pivotTolerance() float64 {
	const fresh = 10 // updates
	if s.factor.Updates() < fresh {
		return 1e-9
	}
	return 1e-7
}

// chooseEntering returns the variable that takes slot k, and leaves those to be flipped in s.ratio.passed.
func (s *Solver) chooseEntering(k int32, leastPivot float64) (entering candidate, found bool) {
	t, slope := &s.ratio, s.slots[k].breach()
	s.gatherCandidates(s.slots[k].side(), slope, leastPivot)
	for i := len(t.heap)/2 - 1; i >= 0; i-- {
		t.siftDown(i)
	}
	t.passed, t.groups = t.passed[:0], t.groups[:0]
	largest := 0.0
	for slope > 0 && len(t.heap) > 0 {
		g, reach := group{len(t.passed), len(t.passed)}, math.Inf(1)
		for len(t.heap) > 0 && t.heap[0].ratio <= reach {
			c := t.pop()
			size := math.Abs(c.alpha)
			reach = min(reach, s.harrisRatio(c.slack, size))
			slope -= size * (s.upper[c.variable] - s.lower[c.variable])
			if t.passed = append(t.passed, c); size > math.Abs(t.passed[g.best].alpha) {
				g.best = len(t.passed) - 1
			}
			largest = max(largest, size)
		}
		t.groups = append(t.groups, g)
	}
	if slope > 0 {
		return entering, false
	}
	// A shorter step is better than a pivot much smaller than an earlier one.
	const share = 0.1
	last := len(t.groups) - 1
	for math.Abs(t.passed[t.groups[last].best].alpha) < share*min(1, largest) {
		last--
	}
	entering, t.passed = t.passed[t.groups[last].best], t.passed[:t.groups[last].start]
	return entering, true
}

// harrisRatio is the step that takes a reduced cost to the edge of the tolerance.
func (s *Solver) harrisRatio(slack, size float64) float64 {
	const share = 0.5 // of the tolerance, so that the end finds the reduced costs feasible
	if slack += share * s.toleranceFor; slack < finestTolerance {
		slack = finestTolerance
	}
	return slack / size
}

// gatherCandidates leaves out those beyond a breakpoint that turns the slope all by itself.
func (s *Solver) gatherCandidates(side, slope, leastPivot float64) {
	index, value := s.row.index, s.row.value[:len(s.row.index)]
	move, reduced := s.move, s.reduced[:len(s.move)]
	list, reach := s.ratio.heap[:0], math.MaxFloat64
	if s.free > 0 {
		for e, j := range index {
			if s.place[j] == AtZero && math.Abs(value[e]) > leastPivot {
				slack := reduced[j] * math.Copysign(1, side*value[e])
				list = append(list, candidate{j, value[e], slack, 0})
			}
		}
	}
	for e := s.nextWithin(0, side*reach); e < len(index); e = s.nextWithin(e+1, side*reach) {
		j := index[e]
		if size, slack := side*value[e]*move[j], reduced[j]*move[j]; size > leastPivot {
			list = append(list, candidate{j, value[e], slack, 0})
			if size*(s.upper[j]-s.lower[j]) >= slope {
				reach = min(reach, s.harrisRatio(slack, size))
			}
		}
	}
	kept := list[:0]
	for _, c := range list {
		if c.ratio = c.slack / math.Abs(c.alpha); c.ratio <= reach {
			kept = append(kept, c)
		}
	}
	s.ratio.heap = kept
}

// nextWithin returns the first entry of the row, from e on, whose reduced cost has the wrong
// sign after a dual step. It stands apart so that its few numbers stay in registers.
//
//go:noinline
func (s *Solver) nextWithin(e int, step float64) int {
	index, value := s.row.index, s.row.value[:len(s.row.index)]
	move, reduced := s.move, s.reduced[:len(s.move)]
	for ; uint(e) < uint(len(index)); e++ {
		if j := index[e]; (reduced[j]-step*value[e])*move[j] < 0 {
			break
		}
	}
	return e
}

func (t *ratioTest) pop() candidate {
	first, last := t.heap[0], len(t.heap)-1
	t.heap[0], t.heap = t.heap[last], t.heap[:last]
	if last > 1 {
		t.siftDown(0)
	}
	return first
}

func (t *ratioTest) siftDown(i int) {
	heap, sinking := t.heap, t.heap[i]
	for child := 2*i + 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && heap[child+1].ratio < heap[child].ratio {
			child++
		}
		if sinking.ratio <= heap[child].ratio {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i] = sinking
}
