package lp

// This file is the dual simplex method with steepest-edge pricing.

import "math"

const (
	none = -1
	// pivotAgreement is how closely, in ratio, a pivot from its row must match the same from its column.
	pivotAgreement = 1e-7
	// leastWeight keeps a weight positive when its update cancels.
	leastWeight = 1e-4
)

// dualFromAnywhere makes the reduced costs feasible, by a first phase if that is
// asked for and then by shifting costs, and runs the dual method.
func (s *Solver) dualFromAnywhere(firstPhase bool) Status {
	// A first solve is long enough for degeneracy to matter, unless the program is tiny.
	const tiny = 20 // rows
	if s.iterations == 0 && s.m > tiny {
		s.perturbCosts()
	}
	if firstPhase {
		if status := s.dualFirstPhase(); status != Optimal {
			return status
		}
	}
	s.restoreDualFeasibility()
	return s.dual()
}

// dualFirstPhase minimises the sum of the dual infeasibilities. That is the same
// program with a unit box on each side where a variable has no limit, and zero for each limit.
func (s *Solver) dualFirstPhase() Status {
	// Free variables get more room, which draws them into the basis first.
	const freeRoom = 1000
	for j := range s.lower {
		below, above := math.IsInf(s.lower[j], -1), math.IsInf(s.upper[j], 1)
		s.lower[j], s.upper[j] = -float64(oneIf(below)), float64(oneIf(above))
		if below && above {
			s.lower[j], s.upper[j] = -freeRoom, freeRoom
		}
	}
	s.stale |= staleBounds
	s.placeNonbasic(true)
	s.computeValues()
	cutoff := s.run.cutoff
	s.run.cutoff = math.Inf(1)
	status := s.dual()
	s.run.cutoff = cutoff
	// Zero is feasible in the boxes, so a claim to the contrary is noise, and shifts can take over.
	if status != Optimal && status != Infeasible {
		return status
	}
	s.report.ray = s.report.ray[:0]
	copy(s.lower, s.trueLower)
	copy(s.upper, s.trueUpper)
	s.placeNonbasic(true)
	s.computeValues()
	s.stale &^= boundsBit | valuesBit
	return Optimal
}

// dual starts from feasible reduced costs. Optimal means that it has made the values feasible too.
func (s *Solver) dual() Status {
	s.computeObjective()
	s.run.trail = trail{}
	defer s.unshelve()
	for {
		if s.needsRefresh() && !s.refreshDual() {
			return Interrupted
		}
		if s.objective > s.run.cutoff && s.provesCutoff() {
			return CutOff
		}
		k := s.chooseLeaving()
		if k == none {
			return Optimal
		}
		if status := s.checkLimits(); status != running {
			return status
		}
		s.priceRow()
		if entering, found := s.findPivot(k); found {
			s.dualStep(k, entering)
		} else if s.stale&factorBit == 0 && !s.forgive(k) {
			s.recordFarkasRay(k)
			return Infeasible
		}
	}
}

// findPivot returns the entering variable, with its column computed. Where it
// finds none, either the factors are stale or nothing can mend slot k.
func (s *Solver) findPivot(k int32) (entering candidate, found bool) {
	for leastPivot := s.pivotTolerance(); s.stale&factorBit == 0; {
		switch entering, found = s.chooseEntering(k, leastPivot); {
		case found:
			s.solveEntering(entering.variable)
			if s.pivotAgrees(s.column.Value[k], entering.alpha) {
				return entering, true
			}
			*s.row.find(entering.variable) = 0
		case leastPivot == smallestPivot || s.provesInfeasible(k):
			return entering, false
		case s.factor.Updates() > 0:
			s.stale |= staleFactor
		default:
			leastPivot = smallestPivot
		}
	}
	return entering, false
}

func (s *Solver) refreshDual() bool {
	if !s.refresh() {
		return false
	}
	s.restoreDualFeasibility()
	s.computeObjective()
	return true
}

// breach is positive where the value is outside its limits.
func (s *slot) breach() float64 {
	// As signed integers the bits order any positive number rightly, with no branch, and sooner than max does.
	below, above := int64(math.Float64bits(s.low-s.value)), int64(math.Float64bits(s.value-s.high))
	return math.Float64frombits(uint64(max(below, above)))
}

// side is 1 for a slot above its limits and −1 for one below.
func (s *slot) side() float64 {
	if s.value > s.high {
		return 1
	}
	return -1
}

// pivotAgrees compares the pivot from the column with that from the row. Fresh
// factors can do no better, so from them any pivot of the right size will do.
func (s *Solver) pivotAgrees(fromColumn, fromRow float64) bool {
	difference := math.Abs(fromColumn - fromRow)
	switch {
	case difference <= pivotAgreement*math.Abs(fromColumn):
		return true
	case s.factor.Updates() > 0 || s.pivoting.Threshold < strictThreshold:
		s.distrustFactors()
		return false
	}
	return difference < math.Abs(fromColumn)/2
}

// dualStep flips the bounds that the ratio test passed, and exchanges the two variables.
func (s *Solver) dualStep(k int32, entering candidate) {
	slot, leaving, q := &s.slots[k], s.basic[k], entering.variable
	target, place := s.lower[leaving], AtLower
	if slot.side() > 0 {
		target, place = s.upper[leaving], AtUpper
	}
	if entering.slack <= 0 {
		s.shiftCost(q, 0)
	}
	dualStep := s.reduced[q] / entering.alpha
	s.objective += dualStep * (slot.value - target)
	s.flipPassed(dualStep)

	step := (slot.value - target) / s.column.Value[k]
	s.pivot(k, q, step, dualStep, s.updateSlots(k, step), place)
	if entering.slack <= s.dualFloor {
		if s.run.degenerate++; s.run.degenerate > s.patience() {
			s.perturbCosts()
		}
	}
}

func (s *Solver) flipPassed(dualStep float64) {
	if len(s.ratio.passed) == 0 {
		return
	}
	s.step.Clear()
	for _, c := range s.ratio.passed {
		change := s.flip(c.variable)
		s.objective += change * (s.reduced[c.variable] - dualStep*c.alpha)
		s.step.AddLine(&s.columns, int(c.variable), change)
	}
	s.factor.Solve(&s.step)
	s.moveBasics(&s.step, 1)
}

// flip moves a nonbasic variable to its other limit, and returns the change.
func (s *state) flip(j int32) float64 {
	was := s.value[j]
	s.setNonbasic(j, AtLower+AtUpper-s.place[j])
	return s.value[j] - was
}

// updateSlots moves the basic values by the entering variable's step, updates
// the weights by Forrest and Goldfarb's recurrence, and returns slot k's next weight.
func (s *Solver) updateSlots(k int32, step float64) float64 {
	if s.probe.saved {
		return s.updateSlotsRoughly(k, step)
	}
	s.factor.SolveInto(&s.tau, &s.inverseRow)

	slots, pivot := s.slots, s.column.Value[k]
	column, tau := s.column.Value[:len(slots)], s.tau.Value[:len(slots)]
	weight, twice := slots[k].weight/(pivot*pivot), 2/pivot
	for _, i := range s.column.Index {
		slot, alpha := &slots[i], column[i]
		slot.value -= step * alpha
		if slot.weight += alpha * (alpha*weight - twice*tau[i]); slot.weight < leastWeight {
			slot.weight = leastWeight
		}
		s.noteBreach(i, slot)
	}
	return max(weight, leastWeight)
}

// updateSlotsRoughly only raises the weights, as Devex does. That saves the dearest solve of
// an iteration, and a probe ends, and its weights are dropped, before they have drifted far.
func (s *Solver) updateSlotsRoughly(k int32, step float64) float64 {
	slots, pivot := s.slots, s.column.Value[k]
	column, weight := s.column.Value[:len(slots)], slots[k].weight/(pivot*pivot)
	for _, i := range s.column.Index {
		slot, alpha := &slots[i], column[i]
		if slot.value -= step * alpha; alpha*alpha*weight > slot.weight {
			slot.weight = alpha * alpha * weight
		}
		s.noteBreach(i, slot)
	}
	return max(weight, leastWeight)
}

// forgive accepts a small breach that can be neither mended nor proven, as rounding error.
func (s *Solver) forgive(k int32) bool {
	const small = 1e-6
	j, breach := s.basic[k], s.slots[k].breach()
	if breach > small || s.provesInfeasible(k) {
		return false
	}
	s.tolerance[j] = 2 * (s.tolerance[j] + breach)
	s.tolerancesLoosened = true
	s.limitSlot(k, j)
	return true
}
