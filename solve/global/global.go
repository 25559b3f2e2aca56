package global

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/branch"
	"github.com/nadir-opt/nadir/solve/internal/message"
	"github.com/nadir-opt/nadir/solve/internal/search/tree"
	"github.com/nadir-opt/nadir/solve/ipm"
	"github.com/nadir-opt/nadir/solve/kelley"
)

// Method searches a tree of boxes, each with a linear relaxation whose bound is proven. Its cost
// may grow exponentially with the number of variables that keep the problem from being convex.
type Method struct {
	Gap           float64 `option:"gap" help:"the relative distance between the best point and the bound at which to stop (default 1e-6)"`
	MaxIterations int     `option:"max_iterations" help:"the most nodes to solve (default no limit)"`
	Effort        float64 `option:"effort" help:"the most work, in units of about a second, but counted so that every run ends alike (default no limit)"`
}

// workPerEffort is about what one core does in a second.
const workPerEffort = 1e8

// Name returns "global".
func (Method) Name() string { return "global" }

// Solve implements [solve.Method].
func (m Method) Solve(ctx context.Context, p *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	p, observe, err := solve.Prepare(p, observe)
	if err != nil {
		return solve.Answer{}, err
	}
	if err := tree.CheckOptions(m.Name(), m.Gap, m.MaxIterations); err != nil {
		return solve.Answer{}, err
	}
	if !(m.Effort >= 0 && m.Effort <= 1e9) {
		return solve.Answer{}, fmt.Errorf("global: effort must be from 0 to 1e9, not %g", m.Effort)
	}
	if answer, settled := m.solveConvex(ctx, p, observe); settled {
		return answer, nil
	}
	if p.Expressions == nil {
		return solve.Answer{}, &solve.UnsuitableError{Method: m.Name(), Reason: "it was built by hand, with no expressions to bound", Instead: "ipm with starts"}
	}
	return m.search(ctx, p, observe), nil
}

// solveConvex reports whether a method for convex problems has left nothing to search for. A search of limited effort follows such a one already.
func (m Method) solveConvex(ctx context.Context, p *solve.Problem, observe solve.Observer) (answer solve.Answer, settled bool) {
	if m.Effort > 0 && p.Expressions != nil {
		return answer, false
	}
	method := m.forConvex(ctx, p)
	if method == nil {
		return answer, false
	}
	answer, err := method.Solve(ctx, p, observe)
	answer.Message = message.Join(answer.Message, "the model needs no split of a continuous range, so "+method.Name()+" took it")
	stopped := ctx.Err() != nil || answer.Claim == solve.ClaimLimit && m.MaxIterations > 0
	return answer, err == nil && (p.Expressions == nil || stopped || isProof(p.Check(answer).Status))
}

// forConvex returns the method that proves an optimum without splitting a continuous range, or nil.
func (m Method) forConvex(ctx context.Context, p *solve.Problem) solve.Method {
	form := formOf(ctx, p.In(ctx, solve.Conic))
	if _, curved := form.Nonlinear(); !curved {
		return branch.Method{Gap: m.Gap, MaxIterations: m.MaxIterations}
	}
	if _, discrete := form.Discrete(); !discrete {
		if _, found := form.Nonconvex(); !found {
			return ipm.Method{Retry: true}
		}
	} else if _, found := form.In(ctx, solve.Separable).Nonconvex(); !found {
		return kelley.Method{Gap: m.Gap, MaxIterations: m.MaxIterations}
	}
	return nil
}

func isProof(s solve.Status) bool {
	return s == solve.Optimal || s == solve.Infeasible || s == solve.Unbounded
}

func (m Method) search(ctx context.Context, p *solve.Problem, observe solve.Observer) solve.Answer {
	s := newSearcher(ctx, p, cmp.Or(m.Gap, p.Gap))
	if s == nil {
		return solve.Answer{Claim: solve.ClaimLimit}
	}
	problem := s.problem()
	if answer, found := s.notFinite(); found {
		return answer
	}
	if problem.Start = s.firstPoint(ctx, m.Effort > 0); s.endless != nil {
		return *s.endless
	}
	problem.MaxNodes, problem.Observe = m.MaxIterations, observe
	if m.Effort > 0 {
		problem.MaxWork = 1 + int(m.Effort*workPerEffort)
	}
	if x, bound, done := s.eliminate(ctx, min(cmp.Or(problem.MaxWork, eliminationWork), eliminationWork)); done && !math.IsInf(bound, 1) {
		problem.Start, problem.Bound, problem.Improve = x, &bound, nil
	}
	if p.Copy != nil {
		problem.Threads = p.Threads
		problem.Fork = func() tree.Problem { return newSearcher(context.WithoutCancel(ctx), p.Copy(), s.gap).problem() }
	}
	missing := formless(p)
	if missing != "" {
		problem.MaxNodes = cmp.Or(m.MaxIterations, formlessNodes)
	}
	s.showBoxes(&problem)
	return s.blame(s.answer(ctx, tree.Solve(ctx, problem)), missing)
}
