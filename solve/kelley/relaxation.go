package kelley

// This file solves the continuous problems behind an integer one.

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/ipm"
)

// subproblemIterations ends a subproblem that is better left to the search.
const subproblemIterations = 200

// A relaxation is a problem without its integrality, in a form for the interior-point method.
type relaxation struct {
	original *solve.Problem
	written  *solve.Problem // of which that is the mixed-integer form, or nil
	source   *solve.Problem // of which smooth is made
	smooth   solve.Problem
}

func newRelaxation(ctx context.Context, p *solve.Problem) *relaxation {
	return relaxationOf(p, p.In(ctx, solve.Perspective))
}

func relaxationOf(p, source *solve.Problem) *relaxation {
	r := &relaxation{original: p, source: source, smooth: *source}
	q := &r.smooth
	q.Integer, q.Hessian = make([]bool, len(q.Start)), sync.OnceValues(q.Hessian)
	q.Reformulate, q.Copy, q.Previous, q.Rules, q.Gap = nil, nil, nil, nil, 0
	return r
}

// within returns the problem with other bounds, and another start, for the original's variables.
func (r *relaxation) within(lower, upper, start []float64) *solve.Problem {
	n, q := len(r.original.Start), r.smooth
	overlay := func(base, leading []float64) []float64 { return append(slices.Clone(leading[:n]), base[n:]...) }
	q.Lower, q.Upper, q.Start = overlay(q.Lower, lower), overlay(q.Upper, upper), overlay(q.Start, start)
	return &q
}

// inOriginal leaves out the variables and rows that the form has added.
func (r *relaxation) inOriginal(x, duals []float64) (ownX, ownDuals []float64) {
	return x[:min(len(x), len(r.original.Start))], duals[:min(len(duals), len(r.original.RowLower))]
}

// solve minimises within other bounds.
func (r *relaxation) solve(ctx context.Context, method ipm.Method, q *solve.Problem) solve.Answer {
	method.MaxIterations = subproblemIterations
	answer, err := method.Solve(ctx, q, func(solve.Iteration) {})
	if err != nil {
		return solve.Answer{Message: err.Error()}
	}
	if answer.Claim == solve.ClaimConverged && q.Violation(answer.X) > solve.Tolerance {
		refined := q.Check(answer)
		answer.X, answer.Duals = refined.X, refined.Duals
	}
	answer.X, answer.Duals = r.inOriginal(answer.X, answer.Duals)
	return answer
}

// approach returns a point near the solution, or nil. It stops once the objective
// has settled, since the digits that the check would ask for can take most of the time.
func (r *relaxation) approach(ctx context.Context) []float64 {
	const settledSteps = 2
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var near []float64
	last, steps := math.NaN(), 0
	q := r.within(r.original.Lower, r.original.Upper, r.original.Start)
	answer, _ := ipm.Method{MaxIterations: subproblemIterations}.Solve(ctx, q, func(step solve.Iteration) {
		if steps++; !(step.Violation <= solve.Tolerance && math.Abs(step.Objective-last) <= solve.Tolerance*math.Abs(last)) {
			steps = 0
		}
		if last = step.Objective; steps == settledSteps {
			near = slices.Clone(step.X)
			stop()
		}
	})
	if near == nil {
		near = answer.X
	}
	near, _ = r.inOriginal(near, nil)
	return near
}

// settle is solve in units of the subproblem's own, with a checked status and bound.
func (r *relaxation) settle(ctx context.Context, lower, upper, start []float64) *solve.Result {
	result, err := solve.Run(ctx, r.within(lower, upper, start), ipm.Method{MaxIterations: subproblemIterations}, nil)
	if err != nil {
		return &solve.Result{Status: solve.Failed}
	}
	result.X, result.Duals = r.inOriginal(result.X, result.Duals)
	return result
}

// fixedAt returns the original variables' bounds, with the integers fixed at their roundings in x,
// and the others within what the rules then ask. It reports whether the rules leave any point.
func (r *relaxation) fixedAt(x, lower, upper []float64) (fixedLower, fixedUpper []float64, holds bool) {
	n := len(r.original.Start)
	lower, upper = slices.Clone(lower[:n]), slices.Clone(upper[:n])
	for j, integer := range r.original.Integer {
		if integer {
			lower[j] = math.Round(x[j]) + 0 // no −0
			upper[j] = lower[j]
		}
	}
	if r.original.Rules == nil {
		return lower, upper, true
	}
	holds = r.original.Rules.Settle(lower, r.original.Integer, lower, upper)
	for j := range lower {
		holds = holds && lower[j] <= upper[j]
	}
	return lower, upper, holds
}

// solveFixed minimises with the integers fixed at their roundings in x.
func (r *relaxation) solveFixed(ctx context.Context, x []float64) solve.Answer {
	lower, upper, holds := r.fixedAt(x, r.original.Lower, r.original.Upper)
	if !holds {
		return solve.Answer{}
	}
	return r.solve(ctx, ipm.Method{}, r.within(lower, upper, x))
}
