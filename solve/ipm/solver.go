package ipm

// This file holds the main loop.

import (
	"context"

	"github.com/nadir-opt/nadir/solve/internal/nonlinear/kkt"
)

// An outcome is the reason for which a loop ended.
type outcome int

const (
	going             outcome = iota // it has not
	jammed                           // nor here, but the steps have become too short to be worth taking
	reached                          // the loop's goal is met
	restored                         // restoration found a point that the filter accepts
	locallyInfeasible                // the violation is at a local minimum
	infeasible                       // with a proof
	diverged
	stuck       // no step makes progress
	undefined   // the functions have no value at the start
	unfactored  // the linear system cannot be solved
	exhausted   // the iterations are used up
	interrupted // by the context, or in favour of another attempt
)

// A driver tells a solver what its iterations are for.
type driver interface {
	// judge says whether the loop ends at the current point.
	judge() outcome
	// rescue is called when no step from the current point is acceptable.
	rescue() outcome
	// leastMu is the value below which the barrier parameter need not fall.
	leastMu() float64
}

// A workshop is what all the solvers of one attempt share.
type workshop struct {
	// work counts the floating-point operations so far, roughly, and alike on every machine.
	work     float64
	nearTips bool
	slopes   []float64 // by row, if nearTips
	ctx      context.Context
	system   *kkt.System
	// count is told of each step, and may end the loop.
	count func(*solver) outcome
	// failure is why the matrix could not be factored.
	failure error
}

// A solver iterates on one form. It allocates nothing once it is made.
type solver struct {
	*form
	*workshop
	driver driver

	now, trial  *point
	step, spare vector
	mu          float64
	errors      residuals
	// The gradients of the objective, of objective + yᵀ·residual, and of that with the bounds' terms.
	gradient, lagrangian, dualResidual []float64

	barrier barrier
	newton  newton
	inertia inertia
	filter  filter
	search  search
}

func newSolver(f *form, shop *workshop) *solver {
	size := f.size()
	return &solver{
		form: f, workshop: shop, now: f.newPoint(), trial: f.newPoint(), step: f.newVector(), spare: f.newVector(),
		gradient: make([]float64, size), lagrangian: make([]float64, size), dualResidual: make([]float64, size),
		newton: newNewton(f), search: search{residual: make([]float64, len(f.target))},
	}
}

// iterate is Algorithm A of Wächter and Biegler. The functions and their
// derivatives must have been evaluated at the current point.
func (s *solver) iterate() outcome {
	for {
		s.measure()
		end := s.driver.judge()
		if end != going && end != jammed {
			return end
		}
		s.updateBarrier()
		moved := end != jammed && s.computeStep() && s.lineSearch()
		if s.ctx.Err() != nil {
			return interrupted
		}
		if s.failure != nil {
			return unfactored
		}
		if !moved {
			if end := s.driver.rescue(); end != going {
				return end
			}
		}
		if end := s.count(s); end != going {
			return end
		}
	}
}

// restart begins a new sequence of barrier problems from the current point.
func (s *solver) restart(mu float64) {
	s.mu = mu
	s.barrier.restart()
	s.filter.restart(s.now.theta, !s.model.LinearRows)
	s.search.restart()
}

func (s *solver) x() []float64 { return s.now.w[:s.n] }
