package barrier

// This file ends a linear program at a basis.

import (
	"github.com/nadir-opt/nadir/internal/cores"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/interior"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/presolve"
)

// crossOver returns a solver for the whole program, at the basis that the attempt's point leads to. Without a point it has the first basis of the simplex method.
func (s *search) crossOver(a *attempt) *lp.Solver {
	if a.stop == nil {
		a.path.Settle(s.ctx, s.method.Tolerance, s.method.MaxIterations-s.iterations)
	}
	if a.hasPoint() && a.reduced == nil {
		solver, _ := a.path.Vertex(s.ctx)
		return solver
	}
	whole := &lp.Solver{Tolerance: interior.PivotTolerance}
	if !a.hasPoint() {
		whole.Load(a.whole.Model)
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
	solver, status := a.path.Vertex(s.ctx)
	if status == lp.Interrupted {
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
