package ipm

import (
	"context"
	"fmt"
	"slices"

	"github.com/nadir-opt/nadir/internal/cores"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/nonlinear/feasible"
)

const (
	defaultTolerance  = 1e-8
	defaultIterations = 3000
)

// Method follows the central path by Newton steps on the optimality conditions.
// An iteration costs one Hessian and, usually, one sparse factorisation.
type Method struct {
	Tolerance     float64 `option:"tolerance" help:"the optimality error at which to stop (default 1e-8)"`
	MaxIterations int     `option:"max_iterations" help:"the most iterations of one attempt (default 3000)"`
	Barrier       string  `option:"barrier" choices:"auto,monotone,adaptive" help:"how the barrier parameter falls (default auto)"`
	Retry         bool    `option:"retry" help:"go on with other strategies where the first one fails"`
	Starts        int     `option:"starts" help:"solve from this many starting points and keep the best (default 1)"`
	Seed          int     `option:"seed" help:"the seed of the random starting points"`
}

// Name returns "ipm".
func (Method) Name() string { return "ipm" }

// Solve implements [solve.Method].
func (m Method) Solve(ctx context.Context, p *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	p, observe, err := solve.Prepare(p, observe)
	if err != nil {
		return solve.Answer{}, err
	}
	if err := m.validate(); err != nil {
		return solve.Answer{}, err
	}
	if j, found := p.Discrete(); found {
		instead := "branch"
		if _, curved := p.Nonlinear(); curved {
			instead = "kelley"
		}
		return solve.Answer{}, &solve.UnsuitableError{Method: m.Name(), Reason: "variable " + p.VariableName(j) + " is integer", Instead: instead}
	}
	if _, logical := p.Conditional(); logical {
		if err := feasible.Unconditional(p.In(ctx, solve.Smooth), m.Name()); err != nil {
			return solve.Answer{}, err
		}
	}
	ctx = cores.Limit(ctx, p.Threads)
	t := m.newTask(ctx, p, observe)
	if conflict := t.reduction.Conflict; conflict != nil {
		message := t.problem.Describe(conflict.Row) + " cannot hold within the bounds"
		return solve.Answer{Claim: solve.ClaimInfeasible, Ray: conflict.Ray, Solved: t.problem, Message: message}, nil
	}
	var answer solve.Answer
	switch {
	case len(t.problem.Pairs) > 0:
		answer = m.solvePairs(ctx, t)
	case m.Starts > 1:
		answer = m.solveFromMany(ctx, t)
	default:
		answer = t.solve(ctx, m.strategies(t))
	}
	answer.Iterations = t.steps
	return answer, nil
}

func (m Method) validate() error {
	switch {
	case !(m.Tolerance >= 0 && m.Tolerance < 1):
		return fmt.Errorf("ipm: tolerance must lie between 0 and 1, not %g", m.Tolerance)
	case m.MaxIterations < 0:
		return fmt.Errorf("ipm: max_iterations must be positive, not %d", m.MaxIterations)
	case m.Starts < 0:
		return fmt.Errorf("ipm: starts must be positive, not %d", m.Starts)
	case !slices.Contains([]string{"", "auto", "monotone", "adaptive"}, m.Barrier):
		return fmt.Errorf("ipm: barrier must be auto, monotone or adaptive, not %q", m.Barrier)
	}
	return nil
}
