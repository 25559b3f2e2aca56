package kelley

// This file is the paper's §3, as LP/NLP-based branch and bound (Quesada and
// Grossmann): one tree of linear relaxations, cut by tangents.

import (
	"context"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/search/tree"
)

func (m Method) solveInteger(ctx context.Context, written, p *solve.Problem, observe solve.Observer) solve.Answer {
	form := integerForm(ctx, p)
	answer := m.searchInteger(ctx, written, form, observe)
	// Each further form's leading variables and rows are this one's.
	if answer.X != nil {
		answer.X = answer.X[:len(form.Start)]
	}
	if answer.Duals != nil {
		answer.Duals = answer.Duals[:len(form.RowLower)]
	}
	if answer.Ray != nil {
		answer.Ray = answer.Ray[:len(form.Start)]
	}
	answer.Solved = form
	return answer
}

// integerForm gives integer variables to logic, and to what else spoils convexity if they can mend that.
func integerForm(ctx context.Context, p *solve.Problem) *solve.Problem {
	if _, logical := p.Conditional(); logical || len(p.Pairs) > 0 {
		return p.In(ctx, solve.MixedInteger)
	}
	if isConvex(ctx, p) {
		return p
	}
	form := p.In(ctx, solve.MixedInteger)
	if _, kinked := p.Nonsmooth(); kinked || isConvex(ctx, form) {
		return form
	}
	return p
}

func isConvex(ctx context.Context, p *solve.Problem) bool {
	_, found := p.In(ctx, solve.Separable).Nonconvex()
	return !found
}

// gainsByIntegers reports whether a continuous problem has jumps, or only kinks keep it from being convex.
func gainsByIntegers(ctx context.Context, p *solve.Problem) bool {
	if _, kinked := p.Nonsmooth(); !kinked {
		return false
	}
	form := integerForm(ctx, p)
	if _, discrete := form.Discrete(); !discrete {
		return false
	}
	_, found := form.Nonconvex()
	return !found || form.Rules != nil && form.Rules.Jumps
}

func (m Method) searchInteger(ctx context.Context, written, p *solve.Problem, observe solve.Observer) solve.Answer {
	c, continuous := newCurves(ctx, p, p.In(ctx, solve.Separable)), newRelaxation(ctx, p)
	if c == nil {
		return solve.Answer{Claim: solve.ClaimLimit}
	}
	c.written, continuous.written = written, written
	if answer, found := tree.NotFinite(c.form, c.model, c.modelRows); found {
		return answer
	}
	var doubtful *curve
	if k := slices.IndexFunc(c.list, func(g curve) bool { return !g.proven }); k >= 0 {
		doubtful = &c.list[k]
	}
	if _, found := curvedEquality(c.form); !found && (doubtful == nil || m.Starts <= 1 && c.refute(c.nearStart) == nil) {
		answer := m.cutInTree(ctx, newOuter(c, continuous), observe, doubtful == nil)
		if doubtful == nil {
			if answer.Claim == solve.ClaimFailed && answer.X != nil {
				// The check will find the bound short, and have the search run again in units that suit the point.
				answer.Claim = solve.ClaimConverged
			}
			return answer
		}
		if answer.Bound = nil; answer.Claim == solve.ClaimConverged {
			answer.Claim, answer.Message = solve.ClaimSearched, c.unproven(doubtful)
			return answer
		}
		if answer.Claim == solve.ClaimLimit {
			answer.Message = ""
			return answer
		}
	}
	return m.branchOnRelaxations(ctx, continuous, observe, c.unproven(doubtful))
}

func (m Method) cutInTree(ctx context.Context, o *outer, observe solve.Observer, proven bool) solve.Answer {
	problem := o.problem(m.Gap)
	problem.Start, problem.MaxNodes, problem.Threads = o.lift(o.original.Start), m.MaxIterations, o.original.Threads
	problem.Observe = func(step solve.Iteration) {
		if !proven {
			step.Bound, step.Details = nil, nil
		}
		observe(step)
	}
	if o.canFork() {
		problem.Fork = func() tree.Problem { return o.fork().problem(m.Gap) }
	}
	if len(o.list) > 0 {
		o.startFrom(&problem, o.continuous.approach(ctx))
	}
	answer := tree.Solve(ctx, problem).Answer()
	if len(o.list) > 0 && (answer.Claim == solve.ClaimFailed || answer.Claim == solve.ClaimUnbounded) {
		answer = o.searchFromCheckedRoot(ctx, problem, answer)
	}
	if answer.Claim == solve.ClaimConverged {
		o.refine(ctx, &answer)
	}
	return answer
}

// searchFromCheckedRoot follows a search that settled nothing. The relaxation, solved in units
// of its own, may have a ray, or a bound that the rounding of its solution or the best point meets.
func (o *outer) searchFromCheckedRoot(ctx context.Context, problem tree.Problem, first solve.Answer) solve.Answer {
	root := o.continuous.settle(ctx, o.original.Lower, o.original.Upper, o.original.Start)
	switch {
	case root.Status == solve.Unbounded && first.Claim == solve.ClaimUnbounded:
		first.Ray = root.Ray
	case root.Status == solve.Optimal && !math.IsNaN(root.Bound):
		if problem.Bound = &root.Bound; first.X != nil {
			problem.Start = first.X
		}
		o.startFrom(&problem, root.X)
		problem.Observe, problem.MaxNodes = nil, max(problem.MaxNodes-first.Iterations, min(problem.MaxNodes, 1))
		second := tree.Solve(ctx, problem).Answer()
		second.Iterations += first.Iterations
		return second
	}
	return first
}
