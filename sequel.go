package nadir

// This file goes on from a first solve: to the lower priorities, and then to the alternatives.

import (
	"context"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/internal/solver/goals"
	"github.com/nadir-opt/nadir/internal/solver/pool"
	"github.com/nadir-opt/nadir/internal/solver/variant"
	"github.com/nadir-opt/nadir/solve"
)

// A sequel is what the further solves add to a result.
type sequel struct {
	objectives   []Score
	alternatives *Alternatives
}

// goOn returns the result of all the solves, as one for the first problem.
func (m *Model) goOn(ctx context.Context, t task, p *solve.Problem, method solve.Method, first *solve.Result) (_ *solve.Result, more sequel, err error) {
	asked, listing, err := m.poolRequest(t)
	if err != nil || !listing && t.counted == nil {
		return first, more, err
	}
	solver := &variant.Solver{Method: method, Cache: m.cache, Gap: p.Gap, Threads: p.Threads}
	in, last, err := goals.Continue(ctx, solver, t.Instance, t.levels, first)
	if err != nil {
		return nil, more, t.place(err)
	}
	score, err := m.scorer(ctx, t)
	if err != nil {
		return nil, more, err
	}
	result := new(*last)
	if listing {
		list, err := pool.Find(ctx, solver, in, last, asked)
		if err != nil {
			return nil, more, err
		}
		more.alternatives = t.alternativesOf(list, p, score)
		leadWith(result, list, variant.Sense(in.Objective))
	}
	if in != t.Instance { // whose rows and objective the duals are not of
		result.Objective, result.Bound = p.Objective(result.X), first.Bound
		result.Duals, result.ReducedCosts, result.Basis, result.StandardErrors = nil, nil, nil, nil
	}
	if variant.Feasible(result) {
		more.objectives = score(result.X)
	}
	result.Message = joined(result.Message, t.weightless())
	result.Iterations, result.Evaluations = first.Iterations+solver.Iterations, first.Evaluations+solver.Evaluations
	return result, more, nil
}

// leadWith makes a result agree with its list, which may begin with a better point than a gap or a local method had left.
func leadWith(result *solve.Result, list pool.List, sense float64) {
	if len(list.Points) > 0 && sense*list.Points[0].Objective < sense*result.Objective {
		best := list.Points[0]
		result.X, result.Objective, result.Violation = best.X, best.Objective, best.Violation
		result.Duals, result.ReducedCosts = best.Duals[:min(len(best.Duals), len(result.Duals))], nil
		result.Basis, result.StandardErrors = nil, nil
		if len(best.Duals) == len(result.Duals) {
			result.ReducedCosts = best.ReducedCosts
		}
		if sense*result.Bound > sense*best.Objective { // by rounding
			result.Bound = best.Objective
		}
	}
	if list.Stopped && result.Status.Solved() {
		result.Status, result.Message = solve.Limit, joined("stopped while listing alternatives", result.Message)
	}
}

// record adds a sequel to a result, and lets a script step through its alternatives.
func (m *Model) record(t task, more sequel, result *Result) error {
	result.Objectives, result.Alternatives = more.objectives, more.alternatives
	if len(t.levels) > 1 {
		result.analysis.Prioritised()
	}
	if more.alternatives == nil {
		return nil
	}
	var points [][]float64
	for _, s := range more.alternatives.Solutions {
		points = append(points, s.X)
	}
	if result.analysis.Listed(len(points)); t.expanded == nil {
		return nil
	}
	return m.session.Keep(t.settings.Pool.Stub, t.expanded.Pool(points))
}

func joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "; ")
}
