package barrier

// This file ends a linear program at a basis.

import (
	"github.com/nadir-opt/nadir/internal/cores"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/presolve"
)

// pivotTolerance is finer than the simplex method's own, since few pivots are left, and each is cheaper now than in a refinement.
const pivotTolerance = 1e-9

// crossOver returns a solver for the whole program, at the basis that the attempt's point leads to. Without a point it has the first basis of the simplex method.
func (s *search) crossOver(a *attempt) *lp.Solver {
	if a.stop == nil {
		a.path.Settle(s.ctx, s.method.Tolerance, s.method.MaxIterations-s.iterations)
	}
	whole := &lp.Solver{Tolerance: pivotTolerance}
	if !a.hasPoint() || a.reduced == nil {
		if whole.Load(a.whole.Model); a.hasPoint() {
			whole.CrossOver(s.ctx, a.path.Point())
		}
		return whole
	}
	var basis lp.Basis
	cores.Each(cores.Of(s.ctx), 2, func(k int) {
		if k == 0 {
			basis = s.reducedVertex(a)
		} else {
			whole.Load(a.whole.Model)
		}
	})
	if basis != nil {
		whole.SetBasis(basis)
	}
	return whole
}

// reducedVertex crosses over in the presolved program, and returns the whole one's basis, or nil if it is interrupted.
func (s *search) reducedVertex(a *attempt) lp.Basis {
	solver := &lp.Solver{Tolerance: pivotTolerance}
	if solver.Load(a.model); solver.CrossOver(s.ctx, a.path.Point()) == lp.Interrupted {
		return nil
	}
	return a.reduced.Restore(presolve.SolutionOf(solver)).Basis
}

func (s *search) vertexAnswer(a *attempt) solve.Answer {
	solver := s.crossOver(a)
	if s.ctx.Err() != nil {
		return s.interiorAnswer(a)
	}
	optimum := func() solve.Answer {
		return solve.Answer{Claim: solve.ClaimConverged, X: solver.Values(), Duals: solver.Duals(), Basis: solver.Basis().Record()}
	}
	switch solver.Refine(s.ctx, lp.Precision{Accepts: s.feasible, Suffices: func() bool { return s.solves(optimum()) }}) {
	case lp.Optimal:
		return optimum()
	case lp.Infeasible:
		return solve.Answer{Claim: solve.ClaimInfeasible, Ray: solver.FarkasRay()}
	case lp.Unbounded:
		return solve.Answer{Claim: solve.ClaimUnbounded, X: solver.Values(), Ray: solver.UnboundedRay()}
	}
	answer := s.interiorAnswer(a)
	if answer.Claim == solve.ClaimConverged {
		answer.Message = "crossover found no basis that can be solved accurately"
	}
	return answer
}
