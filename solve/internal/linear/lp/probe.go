package lp

// This file tries a change of bounds and takes it back, for strong branching.

import (
	"context"
	"math"

	"github.com/nadir-opt/nadir/solve/internal/algebra/lu"
)

// A probe holds the state to which each of a series of probes returns.
type probe struct {
	saved     bool
	state     state
	factor    lu.Snapshot
	unseen    []uint8
	objective float64
	ray       []float64
}

// Probe solves, from an optimal basis, with other bounds on one column, and then
// puts the solver back as it was. The objective is a lower bound for the probed
// program, as safe as [Solver.Bound], whatever the status: +∞ if it is proven infeasible.
func (s *Solver) Probe(ctx context.Context, column int, lower, upper float64, limits Limits) (status Status, objective float64) {
	if lower > upper {
		return Infeasible, math.Inf(1)
	}
	if s.begin(ctx, limits); !s.probe.saved && !s.save() {
		return Interrupted, math.Inf(-1)
	}
	j := int32(column)
	wasLower, wasUpper := s.trueLower[j], s.trueUpper[j]
	s.setTrueBounds(column, lower, upper)
	s.lower[j], s.upper[j] = s.trueLower[j], s.trueUpper[j]
	narrower := s.lower[j] >= wasLower && s.upper[j] <= wasUpper
	if s.place[j] == Basic {
		s.limitSlot(s.slotOf[j], j)
	} else {
		s.placeNonbasic(true)
		s.computeValues()
	}
	s.report.ray, s.probe.ray = s.probe.ray, s.report.ray

	status, objective = s.dual(), math.Inf(-1)
	if status == Infeasible && s.Refuted() {
		objective = math.Inf(1)
	} else if s.stale&factorBit == 0 || s.stale&costsBit == 0 {
		objective = s.unscaledBound()
	}
	if narrower {
		objective = max(objective, s.probe.objective)
	}

	s.run.ctx = nil
	s.report.ray, s.probe.ray = s.probe.ray, s.report.ray
	s.trueLower[j], s.trueUpper[j], s.lower[j], s.upper[j] = wasLower, wasUpper, wasLower, wasUpper
	s.restore()
	return status, objective
}

// save reports false if it was interrupted.
func (s *Solver) save() bool {
	// Otherwise the factors might wear out in every probe.
	const fewUpdates = 20
	if s.factor.Updates() > fewUpdates {
		s.stale |= staleFactor
	}
	if !s.settle(false) {
		return false
	}
	s.probe.state.copyBasis(&s.state)
	s.factor.Save(&s.probe.factor)
	s.probe.unseen = append(s.probe.unseen[:0], s.row.unseen...)
	s.probe.objective, s.probe.saved = s.unscaledBound(), true
	return true
}

func (s *Solver) restore() {
	if s.stale&costsBit != 0 {
		copy(s.cost, s.trueCost)
	}
	s.noteSweep()
	s.copyBasis(&s.probe.state)
	s.factor.Restore(&s.probe.factor)
	copy(s.row.unseen, s.probe.unseen)
	clear(s.row.sum)
}

// copyBasis copies all that the dual method changes, but for the costs.
func (s *state) copyBasis(t *state) {
	s.place, s.move = append(s.place[:0], t.place...), append(s.move[:0], t.move...)
	s.value, s.reduced = append(s.value[:0], t.value...), append(s.reduced[:0], t.reduced...)
	s.slotOf, s.basic = append(s.slotOf[:0], t.slotOf...), append(s.basic[:0], t.basic...)
	s.slots, s.breaches = append(s.slots[:0], t.slots...), append(s.breaches[:0], t.breaches...)
	s.free, s.stale = t.free, t.stale
}
