package ipm

// This file runs one strategy from start to answer.

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/nonlinear/nlp"
)

const (
	// runaway is the size of a variable, or the fall in the objective, that is taken for divergence.
	runaway = 1e20
	// lostInRounding is the size of a variable at which a stall is put down to divergence too.
	lostInRounding = 1e12
	// usualRoom widens limits by far less than the final check allows.
	usualRoom = 1e-10
	// maxRescues is how often the line search may fail at a feasible point.
	maxRescues = 12
)

// An attempt is one run of the method with one strategy. It drives the solver on the model's own form.
type attempt struct {
	*task
	strategy
	workshop
	model       *nlp.Model
	solver      *solver
	restoration *restoration
	// pause is called between iterations, and returns false to end the attempt.
	pause func() bool

	iterations, lastIteration int
	progress                  progress
	best                      record
	solution                  *solve.Answer // the best point that has passed the check
	ray                       []float64     // the proof of infeasibility
	faraway                   []float64     // the problem's point at which the iterates diverged
	foothold                  []float64     // a point of the problem that is feasible beyond doubt
	footing                   float64       // its violation
	rescues                   int
	jam                       jam
	escapes                   int
	movedStart                bool
	details                   [5]solve.Quantity
}

func (a *attempt) run(ctx context.Context) solve.Answer {
	a.workshop, a.lastIteration = workshop{ctx: ctx, count: a.countStep, nearTips: a.problem.Tips}, a.maxIterations
	end := a.prepare()
	if end == going && a.penalty != 0 {
		end = a.followPenalty()
	}
	if end == going {
		end = a.solver.iterate()
	}
	if end == diverged || end == stuck && a.solution == nil && largest(a.solver.x()) > lostInRounding {
		end = a.examineDivergence()
	}
	return a.answer(end)
}

// prepare builds the scaled model and the solver at its first iterate.
func (a *attempt) prepare() outcome {
	reduction := a.reduction
	if a.unreduced {
		reduction = nlp.Keep(a.problem)
	}
	a.model = nlp.NewModel(reduction, a.problem)
	x := a.model.Point(a.start)
	if a.scatter > 0 {
		scatter(x, a.model.Lower, a.model.Upper, a.scatter, rand.New(rand.NewPCG(a.seed, math.Float64bits(a.scatter))))
	}
	if a.scaleVariables {
		a.model.ScaleVariables(x)
	}
	defined := a.enterDomain(x)
	a.best = newRecord(x, len(a.model.RowLower))
	if a.ctx.Err() != nil {
		return interrupted
	}
	if !defined {
		return undefined
	}
	a.model.ScaleFunctions(a.leastSlope, a.mostSlope)
	if a.system, a.failure = a.planner.System(a.ctx, a.model); a.failure != nil {
		return unfactored
	}
	s := newSolver(newForm(a.model, a.variableRoom, usualRoom), &a.workshop)
	a.solver, s.driver, s.barrier.rule = s, a, a.chooseRule(len(s.bounds))
	if s.place(x, a.push); a.ctx.Err() != nil {
		return interrupted
	}
	if a.standing == resumed {
		s.warmStart(a.problem.Previous.Duals, a.leastMu())
	} else {
		s.coldStart(a.mu)
	}
	a.remember(s)
	return going
}

// leastMu is low enough for the sum of the products, too, to meet the tolerance in the problem's own units.
func (a *attempt) leastMu() float64 {
	perBound := a.objectiveSize(a.solver) / float64(max(1, len(a.solver.bounds)))
	if a.problem.Tips {
		return a.tolerance * perBound * a.progress.sharpening()
	}
	return a.tolerance * min(0.1, perBound) * a.progress.sharpening()
}

// objectiveSize is max(1, |objective|) in the model's units.
func (a *attempt) objectiveSize(s *solver) float64 {
	return max(a.model.ObjectiveScale, math.Abs(s.now.modelObjective))
}

func (a *attempt) judge() outcome {
	s := a.solver
	if a.problem.Tips && a.settledAtTips(s) || !a.problem.Tips && a.looksSolved(s) {
		if a.progress.worthChecking() && a.verify(s.x(), s.now.y) {
			return a.leaveSaddle()
		}
		a.progress.refusals++
	}
	switch size := largest(s.x()); {
	case size > runaway || s.now.modelObjective < -runaway*runaway || size > lostInRounding && a.provesUnbounded(a.model.Original(s.x())):
		return diverged
	case (s.search.alpha < 0.1 || a.progress.idle > 0) && a.iterations > 0 && a.provesInfeasible(s):
		return infeasible
	case a.progress.idle >= hopelessIdle:
		return stuck
	case a.isJammed():
		return jammed
	}
	return going
}

// leaveSaddle ends the attempt at a stationary point, unless that is no minimum.
func (a *attempt) leaveSaddle() outcome {
	s := a.solver
	// The last matrix, if it needed no shift, has already shown the curvature to be positive.
	suspect := s.inertia.primal > 0 || a.iterations == 0
	if a.escapes++; !suspect || s.barrier.rule == predictorCorrector || a.escapes > maxEscapes || !s.escapeSaddle() {
		return reached
	}
	a.progress = progress{}
	return going
}

// rescue turns to restoration, or, where the point is already feasible, to the next barrier problem.
func (a *attempt) rescue() outcome {
	s := a.solver
	if s.search.watching() {
		s.recall()
		return going
	}
	feasible := a.violation(s.now) <= solve.Tolerance
	if feasible && s.mu <= centred*a.leastMu() && a.verify(s.x(), s.now.y) {
		return a.leaveSaddle()
	}
	if s.errors.primal > max(roundedAway*largest(s.now.rows), a.tolerance/100) {
		end := a.restore()
		if end == restored {
			return going
		}
		if end != locallyInfeasible && end != stuck || a.violation(s.now) > solve.Tolerance {
			return end
		}
		s.estimateMultipliers()
	}
	if a.rescues++; a.rescues > maxRescues {
		return stuck
	}
	if s.mu <= a.leastMu() {
		s.estimateMultipliers()
	}
	s.barrier.forced = true
	s.setMu(s.mu)
	return going
}

// countStep records and reports a step of any of the attempt's solvers.
func (a *attempt) countStep(s *solver) outcome {
	a.iterations++
	violation := a.remember(s)
	a.details = [...]solve.Quantity{
		{Name: "dual error", Value: s.errors.dual}, {Name: "mu", Value: s.mu}, {Name: "step", Value: s.search.alpha},
		{Name: "shift", Value: s.inertia.primal}, {Name: "restoring", Value: 1 - s.weight},
	}
	a.report(solve.Iteration{
		X: a.model.Original(s.x()), Objective: s.now.modelObjective / a.model.ObjectiveScale,
		Violation: violation, Details: a.details[:],
	})
	switch {
	case a.iterations >= a.lastIteration:
		return exhausted
	case !a.pause():
		return interrupted
	}
	return going
}

// violation is the rows' largest breach, relative to their limits where those are large.
func (a *attempt) violation(p *point) float64 {
	worst := 0.0
	for i, v := range p.rows {
		if lower := a.model.RowLower[i]; v < lower {
			worst = max(worst, (lower-v)/max(a.model.RowScale(i), math.Abs(lower)))
		} else if upper := a.model.RowUpper[i]; v > upper {
			worst = max(worst, (v-upper)/max(a.model.RowScale(i), math.Abs(upper)))
		}
	}
	return worst
}

// verify keeps a point that meets the first-order conditions of the unscaled
// problem, or that the check can refine until it does.
func (a *attempt) verify(x, y []float64) bool {
	p := a.problem
	answer := solve.Answer{Claim: solve.ClaimConverged, X: slices.Clone(a.model.Original(x)), Duals: a.model.Duals(x, y), Solved: p}
	stationary := p.Violation(answer.X) <= solve.Tolerance && p.OptimalityError(answer.X, answer.Duals) <= solve.Tolerance
	proven := true
	if !stationary || a.original != nil {
		result := cmp.Or(a.original, p).Check(answer)
		// Cones are convex, so a lesser status only shows that μ has further to fall.
		switch proven = !p.Tips || result.Status == solve.Optimal; {
		case result.Status.Solved() && a.original == nil:
			answer.X, answer.Duals = result.X, result.Duals
		case result.Status.Solved(), stationary && !a.problem.Tips && result.Violation <= solve.Tolerance && result.Objective <= p.Objective(answer.X):
		case largest(y) > 0 && largest(a.model.Gradient) <= solve.Tolerance:
			// Where the objective is flat, zero multipliers serve, whatever the iteration has made of them.
			return a.verify(x, make([]float64, len(y)))
		default:
			return false
		}
	}
	if a.solution == nil || p.Tips && proven || p.Objective(answer.X) < p.Objective(a.solution.X) {
		a.solution = &answer
	}
	return proven
}
