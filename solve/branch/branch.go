package branch

import (
	"cmp"
	"context"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/search/logic"
	"github.com/nadir-opt/nadir/solve/internal/search/tree"
	"github.com/nadir-opt/nadir/solve/simplex"
)

// Method searches a tree of linear relaxations, tightened by presolve,
// propagation and cutting planes. Its cost may grow exponentially with the
// number of integer variables.
type Method struct {
	Gap           float64 `option:"gap" help:"the relative distance between the best point and the bound at which to stop (default 1e-6)"`
	MaxIterations int     `option:"max_iterations" help:"the most nodes to solve (default no limit)"`
}

// Name returns "branch".
func (Method) Name() string { return "branch" }

// Solve implements [solve.Method].
func (m Method) Solve(ctx context.Context, p *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	p, observe, err := solve.Prepare(p, observe)
	if err != nil {
		return solve.Answer{}, err
	}
	if err := tree.CheckOptions(m.Name(), m.Gap, m.MaxIterations); err != nil {
		return solve.Answer{}, err
	}
	linear := p.In(ctx, solve.MixedInteger)
	if row, found := linear.Nonlinear(); found {
		// The rows that a reformulation adds have no name that the user knows.
		if row >= len(p.RowLower) {
			row, _ = p.Nonlinear()
		}
		return solve.Answer{}, &solve.UnsuitableError{Method: m.Name(), Reason: p.Describe(row) + " is not linear", Instead: "kelley"}
	}
	if _, found := linear.Discrete(); !found {
		return solveContinuous(ctx, p, linear, observe)
	}
	model, rows := lp.Extract(linear)
	if answer, found := tree.NotFinite(linear, model, rows); found {
		return answer, nil
	}
	problem := searched(p, linear, model)
	problem.Gap, problem.MaxNodes, problem.Observe, problem.Threads = cmp.Or(m.Gap, p.Gap), m.MaxIterations, observe, p.Threads
	if p.Copy != nil && linear.Copy != nil {
		problem.Fork = func() tree.Problem {
			twin := p.Copy()
			form := twin
			if linear != p {
				form = linear.Copy()
			}
			return searched(twin, form, model)
		}
	}
	answer := tree.Solve(ctx, problem).Answer()
	answer.Solved = linear
	return answer, nil
}

// searched returns what the tree needs of a problem, its mixed-integer form and that form's rows.
func searched(p, linear *solve.Problem, model *lp.Model) tree.Problem {
	return tree.Problem{
		Model: model, Integer: linear.Integer, Rules: logic.Rules(linear, len(linear.Start)), Start: linear.Start, AllowedGap: linear.AllowedGap,
		Judge:   func(x []float64) (float64, bool) { return logic.Judge(p, linear, x) },
		Endures: func(x, ray []float64) bool { return linear.Rules.Endure(x, ray, linear.Integer) },
	}
}

// solveContinuous leaves a form without integers to the simplex method, which has the rays that a linear program needs.
func solveContinuous(ctx context.Context, p, linear *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	if _, curved := p.In(ctx, solve.Smooth).Nonlinear(); !curved && len(p.Pairs) == 0 {
		return simplex.Method{}.Solve(ctx, p, observe)
	}
	answer, err := simplex.Method{}.Solve(ctx, linear, observe) // the bounds have settled every choice
	answer.Solved = cmp.Or(answer.Solved, linear)
	return answer, err
}
