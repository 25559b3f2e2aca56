package barrier

// This file takes a program through presolve, the iterations and crossover, and back.

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/nadir-opt/nadir/internal/algebra/ldl"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/interior"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/presolve"
)

const (
	// finer is what one or two more iterations make of the error near the end.
	finer = 0.01
)

// A search is one solve.
type search struct {
	ctx             context.Context
	method          Method
	problem, smooth *solve.Problem
	program         interior.Program
	observe         solve.Observer
	iterations      int
}

// An attempt is the iterations on one program.
type attempt struct {
	whole interior.Program
	// reduced is nil without presolve, and model is then the whole one.
	reduced *presolve.Reduced
	model   *lp.Model
	// path is nil if presolve found the program infeasible.
	path *interior.Path
	// stop is what kept the iterations from their tolerance, if anything.
	stop error
}

func (s *search) run() solve.Answer {
	a := s.attempt(s.program, enabled(s.method.Presolve))
	if !s.limited(a) && !a.near() {
		if answer, found := s.certificate(a); found {
			return answer
		}
	}
	if s.limited(a) {
		return s.interiorAnswer(a)
	}
	if len(s.program.Hessian.Value) > 0 {
		return s.quadraticOptimum(a)
	}
	if !enabled(s.method.Crossover) {
		if answer, holds := s.sharpened(a); holds || answer.Claim == solve.ClaimLimit {
			return answer
		}
	}
	return s.vertexAnswer(a)
}

func enabled(option *bool) bool { return option == nil || *option }

func (s *search) attempt(program interior.Program, reduce bool) *attempt {
	a := &attempt{whole: program, model: program.Model, stop: interior.ErrStalled}
	if reduce {
		curved := make([]bool, len(program.Cost))
		for _, j := range program.Hessian.Index {
			curved[j] = true
		}
		var feasible bool
		a.reduced, feasible = presolve.Reduce(s.ctx, program.Model, presolve.Options{Curved: curved, AssumeOptimum: true, Abandon: true})
		if a.reduced == nil {
			a.stop = s.ctx.Err()
			return a
		}
		if a.model = a.reduced.Model; !feasible {
			return a
		}
		program = interior.Program{Model: a.model, Hessian: within(&program.Hessian, a.reduced.Columns)}
	}
	if s.iterations >= s.method.MaxIterations {
		a.stop = errIterations
		return a
	}
	a.path = interior.New(program)
	a.path.Progress = s.report
	tolerance := s.method.Tolerance
	if len(program.Hessian.Value) > 0 {
		// No vertex follows, and the point is right only to the root of the gap.
		tolerance = max(finer*tolerance, finestTolerance)
	}
	a.stop = a.path.Follow(s.ctx, tolerance)
	return a
}

// within renumbers a Hessian for the given columns, which hold all its entries.
func within(hessian *lp.Matrix, columns []int32) (part lp.Matrix) {
	if len(hessian.Value) == 0 {
		return part
	}
	place := make([]int32, hessian.Len())
	for k, j := range columns {
		place[j] = int32(k)
		part.Append(hessian.Line(int(j)))
	}
	for e, j := range part.Index {
		part.Index[e] = place[j]
	}
	return part
}

var errIterations = errors.New("the iterations are used up")

func (s *search) report(r interior.Report) error {
	s.iterations++
	s.observe(solve.Iteration{
		Number: s.iterations, Objective: r.Objective, Violation: r.Primal,
		Details: []solve.Quantity{{Name: "dual", Value: r.Dual}, {Name: "gap", Value: r.Gap}},
	})
	if s.iterations >= s.method.MaxIterations && max(r.Primal, r.Dual, r.Gap) > s.method.Tolerance {
		return errIterations
	}
	return nil
}

func (a *attempt) hasPoint() bool { return a.path != nil && !math.IsInf(a.path.Error(), 1) }

func (a *attempt) near() bool { return a.path != nil && a.path.Near() }

// limited reports whether time, iterations or memory have run out.
func (s *search) limited(a *attempt) bool {
	return s.ctx.Err() != nil || errors.Is(a.stop, errIterations) || errors.Is(a.stop, ldl.ErrTooLarge) ||
		a.stop != nil && s.iterations >= s.method.MaxIterations
}

// interiorAnswer offers the attempt's best point, as a solution if it is near one.
func (s *search) interiorAnswer(a *attempt) (answer solve.Answer) {
	switch {
	case s.ctx.Err() != nil:
		answer.Claim = solve.ClaimLimit
	case errors.Is(a.stop, ldl.ErrTooLarge):
		answer.Claim, answer.Message = solve.ClaimLimit, a.stop.Error()
	case s.limited(a):
		answer.Claim, answer.Message = solve.ClaimLimit, fmt.Sprintf("stopped after %d iterations", s.iterations)
	case a.near():
		answer.Claim = solve.ClaimConverged
	default:
		answer.Message = "the iterations stalled, and no ray shows that there is no optimum"
	}
	if !a.hasPoint() {
		return answer
	}
	at, n := a.path.Point(), len(a.model.Cost)
	if answer.X, answer.Duals = at.Values[:n:n], at.Reduced[n:]; a.reduced != nil {
		answer.X = a.reduced.Values(answer.X)
		answer.Duals = a.reduced.Duals(at.Reduced, a.whole.Slopes(answer.X))
	}
	for j, v := range answer.X {
		answer.X[j] = min(max(v, a.whole.Lower[j]), a.whole.Upper[j])
	}
	return answer
}

// sharpened goes on along the path until the check passes the point, or the iterations end.
func (s *search) sharpened(a *attempt) (answer solve.Answer, holds bool) {
	for {
		answer = s.interiorAnswer(a)
		if answer.Claim != solve.ClaimConverged {
			return answer, false
		}
		last := a.stop != nil || a.path.Error() <= finestTolerance || s.iterations >= s.method.MaxIterations
		// The check would polish a point that plainly falls short, which costs more than further iterations.
		if last || s.feasible(answer.X) && s.smooth.OptimalityError(answer.X, answer.Duals) <= solve.Tolerance {
			if holds = s.solves(answer); holds || last {
				return answer, holds
			}
		}
		a.stop = a.path.Follow(s.ctx, max(finer*a.path.Error(), finestTolerance))
	}
}

// quadraticOptimum has no basis to refine, so where postsolve has lost the last digits it starts again on the whole program.
func (s *search) quadraticOptimum(a *attempt) solve.Answer {
	answer, holds := s.sharpened(a)
	if holds || answer.Claim == solve.ClaimLimit {
		return answer
	}
	if a.reduced != nil && (len(a.model.RowLower) < len(a.whole.RowLower) || len(a.model.Cost) < len(a.whole.Cost)) {
		if again, holds := s.sharpened(s.attempt(a.whole, false)); holds || answer.X == nil {
			return again
		} else if again.Claim == solve.ClaimLimit { // its point may be no further than the start
			answer.Claim, answer.Message = again.Claim, again.Message
			return answer
		}
	}
	if a.near() { // iterates that run away can make every relative error small
		if refutation, found := s.certificate(a); found {
			return refutation
		}
	}
	return answer
}

func (s *search) feasible(x []float64) bool { return s.smooth.Violation(x) <= solve.Tolerance }

// solves reports whether the check gives a point the best status that the problem allows.
func (s *search) solves(answer solve.Answer) bool {
	status := s.status(answer)
	return status == solve.Optimal || status == solve.LocallyOptimal && !s.smooth.Has(solve.ObjectiveRow, solve.Convex)
}

func (s *search) status(answer solve.Answer) solve.Status {
	answer.Solved = s.smooth
	return s.problem.Check(answer).Status
}
