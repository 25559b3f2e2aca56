package lp

// This file changes the program a little, to break ties and to absorb rounding error.

import "math"

// perturbation is the size of a change, relative to a typical cost or bound.
const perturbation = 5e-7

// patience is the number of degenerate steps that leads to a perturbation.
func (s *Solver) patience() int {
	const first = 25
	if s.run.perturbations == 0 {
		return first
	}
	return 1000 + s.m
}

// noise returns a number from 1 to 2.
func (s *Solver) noise() float64 { return 1 + float64(s.random.Uint64()>>11)/(1<<53) }

// perturbCosts moves the nonbasic reduced costs further to their right side.
func (s *Solver) perturbCosts() {
	s.run.degenerate = 0
	s.run.perturbations++
	for j, move := range s.move {
		if move != 0 {
			change := move * perturbation * (1 + math.Abs(s.cost[j])) * s.noise()
			s.cost[j] += change
			s.reduced[j] += change
			s.objective += change * s.value[j]
		}
	}
	s.stale |= costsBit
}

// shiftCost changes a nonbasic variable's cost so that it has the given reduced cost.
func (s *Solver) shiftCost(j int32, reduced float64) {
	// What is only rounding error in the reduced cost need not be undone later.
	if change := reduced - s.reduced[j]; math.Abs(change) > finestTolerance/10 {
		s.cost[j] += change
		s.stale |= costsBit
	}
	s.reduced[j] = reduced
}

// restoreDualFeasibility flips each attractive variable that has two limits, and shifts the cost of the others.
func (s *Solver) restoreDualFeasibility() {
	flipped := false
	for j := range int32(len(s.reduced)) {
		switch {
		case !s.attractive(j):
		case !s.run.nearOptimum && s.upper[j]-s.lower[j] < math.MaxFloat64 && math.Abs(s.reduced[j]) > s.toleranceFor:
			s.flip(j)
			flipped = true
		default:
			s.shiftCost(j, s.move[j]*s.toleranceFor*s.noise())
		}
	}
	if flipped {
		s.computeValues()
	}
}

// perturbBounds moves the limits of the basic variables apart.
func (s *Solver) perturbBounds() {
	s.run.degenerate = 0
	s.run.perturbations++
	for k, j := range s.basic {
		s.lower[j] -= perturbation * (1 + math.Abs(s.lower[j])) * s.noise()
		s.upper[j] += perturbation * (1 + math.Abs(s.upper[j])) * s.noise()
		s.limitSlot(int32(k), j)
	}
	s.stale |= staleBounds
}

// restorePrimalFeasibility moves each breached limit past its variable.
func (s *Solver) restorePrimalFeasibility() {
	for _, k := range s.breaches {
		slot, j := &s.slots[k], s.basic[k]
		if slot.listed = false; slot.breach() > 0 {
			room := s.tolerance[j] * s.noise()
			if slot.side() > 0 {
				s.upper[j] = slot.value + room
			} else {
				s.lower[j] = slot.value - room
			}
			slot.low, slot.high = s.lower[j]-s.tolerance[j], s.upper[j]+s.tolerance[j]
			s.stale |= staleBounds
		}
	}
	s.breaches = s.breaches[:0]
}
