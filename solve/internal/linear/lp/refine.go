package lp

// This file is iterative refinement (Gleixner, Steffy and Wolter 2016). What a basis
// leaves unmet is magnified, in the same program seen from the basis's own
// solution, until the simplex method's tolerances no longer hide it.

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/algebra/lu"
)

const (
	// mostRefinements is many times what a program within reach of double precision takes.
	mostRefinements, mostBreakdowns = 24, 4
	// visible is the size to which a defect is magnified: far above the tolerances,
	// while what is right stays small enough to compute with.
	visible = 1e-3
	// Hair is the share of its terms' size by which the check of every answer lets a row miss a limit.
	Hair = 1e-9
	// OfFolded is the share of [Precision.Folded] that counts as rounding. It is well
	// above what presolve overlooks, so that no point which that has kept is refused.
	OfFolded = 32 * Rounding
	// mostWidening is the share of its allowed breach by which a row may be widened.
	mostWidening = 0.25
	// From so many rows on, pivots take long enough to ask [Precision.Suffices].
	dearPivots = 5000
)

// A Precision sets up [Solver.Refine]. The zero value will do.
type Precision struct {
	// Iterations is as in [Limits].
	Iterations int
	// Folded has, for each row, the size of the terms that the caller has moved into its limits.
	Folded []float64
	// Derived says that the rows are the result of rounded sums, so that even a limit near zero may be off by a trifle.
	Derived bool
	// Accepts says whether values are feasible enough for a program that is
	// infeasible by a hair, as data of a dozen digits can make it. Nil accepts none.
	Accepts func(values []float64) bool
	// Suffices, if set, is asked whether the solver's results will do although their values, which Accepts has passed,
	// lack the last digits. Data rounded to ten digits can leave hundreds of pivots that gain only those.
	Suffices func() bool
	// DualsOnly leaves the values as the tolerances have them.
	DualsOnly bool
}

// A refinement is one call to [Solver.Refine]. Its slices are by variable, in scaled terms.
type refinement struct {
	*Solver
	Precision
	// The program to be solved. Where rounding in the data has made it just
	// infeasible, or just unbounded, it departs from the true one by as little.
	costs, lowers, uppers []float64
	widening              float64
	refutation            []float64 // the ray, if it was more than rounding that made the true one infeasible

	values, duals            []float64 // the basis's solution
	siftedValues, siftedDual []float64
	rounding, allowed        []float64 // by row: the breach that rounding explains, and that the check may pass
	primalDefect, dualDefect float64
	primalZoom, dualZoom     float64
	// excused says that there is a primal defect after all, which may do no harm.
	excused bool
}

// Refine is [Solver.Solve] with each row, reduced cost and ray held to the size of
// its own terms instead of to a tolerance. It is Failed if it cannot get there.
func (s *Solver) Refine(ctx context.Context, precision Precision) Status {
	first := s.iterations
	status := s.Solve(ctx, Limits{Iterations: precision.Iterations})
	if status == Interrupted || status == IterationLimit || s.limitsCross() {
		return status
	}
	r := refinement{
		Solver: s, Precision: precision, primalZoom: 1, dualZoom: 1,
		costs: slices.Clone(s.trueCost), lowers: slices.Clone(s.trueLower), uppers: slices.Clone(s.trueUpper),
	}
	last := s.run.lastIteration
	defer s.end()
	for round, breakdowns := 0, 0; round < mostRefinements && breakdowns <= mostBreakdowns; round++ {
		// A magnified program may lead the method astray; the next round starts from wherever it got to.
		const slack = 1000
		s.begin(ctx, Limits{Iterations: slack + s.n + s.m + s.iterations - first})
		s.run.lastIteration = min(s.run.lastIteration, last)
		if status = r.conclude(status); status != running {
			return r.unlessRefuted(status)
		}
		if status = r.correct(); status == IterationLimit && s.iterations >= last || status == Interrupted {
			return status
		}
		breakdowns += oneIf(status == Failed || status == IterationLimit)
	}
	return r.unlessRefuted(Failed)
}

// unlessRefuted withdraws the outcome for a widened program if its values are not accepted.
func (r *refinement) unlessRefuted(status Status) Status {
	if r.refutation != nil && (status == Failed || (status == Optimal || status == Unbounded) && !r.Accepts(r.Values())) {
		r.report.ray = r.refutation
		return Infeasible
	}
	return status
}

// conclude returns the outcome that the basis bears out, or else running.
func (r *refinement) conclude(claim Status) Status {
	if claim != Optimal {
		r.Suffices = nil
	}
	switch {
	case !r.measure():
		return Interrupted
	case r.primalDefect == 0 && r.dualDefect == 0:
		if r.publish(); r.excused && !r.Suffices() {
			r.Suffices = nil
			return r.conclude(claim)
		}
		return Optimal
	case claim == Failed && r.dualDefect == 0 && r.Accepts != nil && r.acceptable():
		return Optimal
	case claim == Infeasible && r.primalDefect > 0 && r.confirmInfeasible():
		return Infeasible
	case claim == Unbounded && r.primalDefect == 0 && r.confirmUnbounded():
		r.publish()
		return Unbounded
	case (claim == Infeasible || claim == Unbounded) && !r.measure(): // a ray that fails changes the basis or the program
		return Interrupted
	}
	return running
}

// acceptable settles for values that are not right to the last digit, where the bases that would be are out of reach.
func (r *refinement) acceptable() bool {
	r.publish()
	return r.Accepts(r.Values())
}

// measure finds the basis's solution, and its defects. It reports false if it was interrupted.
func (r *refinement) measure() bool {
	if !r.settle(false) {
		return false
	}
	if r.measureDuals(); r.DualsOnly && r.dualDefect > 0 && r.primalFeasible() { // the values' last digits can wait
		r.values = r.scaledValues(nil)
		r.siftedValues, r.primalDefect = r.values, 0
		return true
	}
	if r.measureValues(); r.widening > 0 && r.primalDefect > 0 {
		r.widenRows() // by what is allowed at the new values
		r.measureValues()
	}
	r.excused = r.Suffices != nil && r.m >= dearPivots && r.primalDefect > 0 && r.Accepts(r.unscaled(r.siftedValues[:r.n]))
	if r.excused || r.DualsOnly && r.primalFeasible() {
		r.primalDefect = 0
	}
	return true
}

func (r *refinement) unscaled(values []float64) []float64 {
	return floats.MulTo(make([]float64, len(values)), values, r.scale[:len(values)])
}

func (r *refinement) measureValues() {
	all := span{make([]float64, r.n+r.m), slices.Clone(r.lowers), slices.Clone(r.uppers)}
	for j, place := range r.place {
		if place != Basic {
			v := at(place, r.lowers[j], r.uppers[j])
			all.value[j], all.lower[j], all.upper[j] = v, v, v
		}
	}
	r.polishValues(all.value)
	r.values, r.siftedValues = slices.Clone(all.value), all.value
	primal := r.primalSystem(all)
	primal.sift()
	r.rounding, r.allowed = make([]float64, r.m), make([]float64, r.m)
	for i, size := range primal.sizes {
		j := r.n + i
		r.rounding[i], r.allowed[i] = r.leeway(i, size)
		// The verdict goes by the true limits.
		if all.lower[j], all.upper[j] = r.trueLower[j], r.trueUpper[j]; r.place[j] != Basic {
			v := at(r.place[j], r.trueLower[j], r.trueUpper[j])
			all.lower[j], all.upper[j] = v, v
		}
	}
	r.primalDefect = primal.worst(func(i int) bool { return !(primal.sums.breach(i) <= r.rounding[i]/4+1.5*r.widening*r.allowed[i]) })
}

// leeway returns what rounding explains in a row whose terms have some size, and about what the check of
// every answer passes. Folded terms excuse no more than their own last digits, since they may be a big M.
func (r *refinement) leeway(i int, size float64) (rounding, allowed float64) {
	rounding = Cancelled*size + OfFolded*r.folded(i)
	if r.Accepts == nil {
		return rounding, rounding
	}
	return rounding, max(rounding, min(Hair*size, solve.Tolerance/r.scale[r.n+i]))
}

func (r *refinement) folded(i int) float64 {
	if r.Derived {
		return finestTolerance / OfFolded
	}
	if r.Folded == nil {
		return 0
	}
	return r.Folded[i] / r.scale[r.n+i]
}

func (r *refinement) measureDuals() {
	r.duals = r.polishDuals(r.costs)
	all := span{slices.Clone(r.duals), make([]float64, r.n+r.m), make([]float64, r.n+r.m)}
	for j, place := range r.place {
		fixed := r.trueLower[j] == r.trueUpper[j]
		if place == AtUpper || fixed && place != Basic {
			all.lower[j] = math.Inf(-1)
		}
		if place == AtLower || fixed && place != Basic {
			all.upper[j] = math.Inf(1)
		}
	}
	dual := r.dualSystem(all, r.costs)
	dual.sift()
	r.siftedDual, r.dualDefect = all.value, dual.worst(dual.misses)
	for j, size := range dual.sizes {
		if math.Abs(r.duals[j]) <= Cancelled/4*size {
			r.duals[j] = 0
		}
		if r.place[j] == Basic || math.Abs(all.value[j]) <= Cancelled/4*size {
			all.value[j] = 0
		}
	}
	if r.dualDefect == 0 {
		r.duals = r.siftedDual
	}
}

func at(place Place, lower, upper float64) float64 {
	switch place {
	case AtLower:
		return lower
	case AtUpper:
		return upper
	}
	return 0
}

// publish makes the sifted solution the one that the caller sees.
func (r *refinement) publish() {
	copy(r.reduced, r.siftedDual)
	r.reportValues(append(r.report.values[:0], r.siftedValues...))
}

// correct solves the magnified program, whose optimal bases are the true one's.
func (r *refinement) correct() Status {
	r.primalZoom, r.dualZoom = zoomOn(r.primalDefect, r.primalZoom), zoomOn(r.dualDefect, r.dualZoom)
	cost, lower, upper := r.trueCost, r.trueLower, r.trueUpper
	defer func() {
		r.trueCost, r.trueLower, r.trueUpper = cost, lower, upper
		r.invalidate(staleBounds | staleCosts)
	}()
	r.trueCost, r.trueLower, r.trueUpper = make([]float64, len(cost)), make([]float64, len(cost)), make([]float64, len(cost))
	for j, v := range r.values {
		r.trueLower[j], r.trueUpper[j] = r.primalZoom*(r.lowers[j]-v), r.primalZoom*(r.uppers[j]-v)
		// The values come first: a reduced cost of the wrong sign would flip its variable to a bound that is now far away.
		if d := r.duals[j]; r.primalDefect == 0 || d*r.move[j] >= 0 && r.place[j] != AtZero {
			r.trueCost[j] = r.dualZoom * d
		}
	}
	r.report.ray, r.pivoting = r.report.ray[:0], lu.Pivoting{Threshold: strictThreshold, Smallest: min(r.pivoting.Smallest, negligible)}
	r.invalidate(staleBounds | staleCosts)
	status := r.optimise(false)
	if status == Unbounded {
		status = r.primal() // the ray may have been an earlier basis's
	}
	return status
}

func zoomOn(defect, zoom float64) float64 {
	const most = 1e60
	if defect > 0 {
		zoom = max(zoom, float.PowerOfTwoNear(min(visible/defect, most)))
	}
	return zoom
}
