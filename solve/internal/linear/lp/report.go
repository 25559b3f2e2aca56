package lp

// This file gives the results in the caller's terms.

import (
	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// A report holds the slices that the caller sees, each by variable.
type report struct {
	values, reduced []float64
	objective       float64
	current         staleness // valuesBit and dualsBit, for what is up to date
	ray             []float64
	// The variable behind the ray, and the way in which it is out of its limits or runs off.
	culprit   int32
	direction float64
}

// Iterations counts the iterations since Load, those of probes included.
func (s *Solver) Iterations() int { return s.iterations }

// Work is a clock that is the same on every run, and goes on through [Solver.Load]. Its unit takes about a nanosecond.
func (s *Solver) Work() int { return s.work + s.factor.Work }

// noteSweep counts a pass over the variables and a share of the matrix.
func (s *Solver) noteSweep() { s.work += 100 + 3*(s.n+s.m) + len(s.rows.Index)/2 }

// Estimate returns, for [Solver.Progress], the objective of the program being
// solved and the largest breach of a limit. Both are only rough.
func (s *Solver) Estimate() (objective, breach float64) {
	objective = floats.Dot(s.value, s.trueCost)
	for k, j := range s.basic {
		slot := &s.slots[k]
		if objective += slot.value * s.trueCost[j]; slot.breach()*s.scale[j] > breach {
			breach = slot.breach() * s.scale[j]
		}
	}
	return objective/s.costScale + s.offset, breach
}

func (s *Solver) values() []float64 {
	r := &s.report
	if r.current&valuesBit == 0 {
		s.settle(false)
		s.reportValues(s.scaledValues(r.values[:0]))
	}
	return r.values
}

func (s *state) scaledValues(into []float64) []float64 {
	values := append(into, s.value...)
	for k, j := range s.basic {
		values[j] = s.slots[k].value
	}
	return values
}

// reportValues takes scaled values, and keeps their memory.
func (s *Solver) reportValues(values []float64) {
	r, objective := &s.report, 0.0
	for j, v := range values {
		objective += v * s.trueCost[j]
		values[j] = v*s.scale[j] + 0 // not −0
	}
	r.values, r.objective = values, objective/s.costScale+s.offset
	r.current |= valuesBit
}

func (s *Solver) reducedCosts() []float64 {
	r := &s.report
	if r.current&dualsBit == 0 {
		s.settle(false)
		r.reduced = sparse.Sized(r.reduced, len(s.reduced))
		for j, d := range s.reduced {
			r.reduced[j] = d/(s.scale[j]*s.costScale) + 0
		}
		r.current |= dualsBit
	}
	return r.reduced
}

// Objective returns the objective at Values, with the model's offset.
func (s *Solver) Objective() float64 {
	s.values()
	return s.report.objective
}

// Values returns the columns' values.
func (s *Solver) Values() []float64 { return s.values()[:s.n:s.n] }

// Activities returns the rows' values.
func (s *Solver) Activities() []float64 { return s.values()[s.n:] }

// Duals returns the objective's rates of change with the rows' limits.
func (s *Solver) Duals() []float64 { return s.reducedCosts()[s.n:] }

// ReducedCosts returns Cost − Rowsᵀ·Duals.
func (s *Solver) ReducedCosts() []float64 { return s.reducedCosts()[:s.n:s.n] }

// FarkasRay returns, after [Infeasible], weights with the signs of duals that
// sum the rows into one that no point within the bounds satisfies. It is nil if
// some variable's own limits cross.
func (s *Solver) FarkasRay() []float64 {
	if len(s.report.ray) == 0 {
		return nil
	}
	return s.report.ray
}

// UnboundedRay returns, after [Unbounded], a direction for the columns along
// which the objective falls without end.
func (s *Solver) UnboundedRay() []float64 { return s.report.ray }

// TableauRow returns, after a solve, the equation that ties a basic variable v
// to the nonbasic ones. The slices last until the next call.
//
//	v + Σ coefficient[k]·nonbasic[k] = 0
func (s *Solver) TableauRow(variable int) (nonbasic []int32, coefficient []float64) {
	if !s.settle(false) || s.place[variable] != Basic {
		return nil, nil
	}
	s.factor.InverseRow(s.slotOf[variable], &s.inverseRow)
	s.priceRow()
	for e, j := range s.row.index {
		s.row.value[e] *= s.scale[variable] / s.scale[j]
	}
	return s.row.index, s.row.value
}
