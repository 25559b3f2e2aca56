package kelley

// This file shows the curves to the tree search.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
	"github.com/nadir-opt/nadir/solve/internal/search/logic"
	"github.com/nadir-opt/nadir/solve/internal/search/tree"
)

// An outer is the outer approximation that the tree refines.
type outer struct {
	*curves
	continuous *relaxation
	defined    definitions
	filled     []float64
}

func newOuter(c *curves, continuous *relaxation) *outer {
	o := &outer{curves: c, continuous: continuous}
	candidate := o.readDirectly()
	for j, integer := range c.form.Integer {
		candidate[j] = candidate[j] && !integer
	}
	o.defined = findDefinitions(c.model, candidate)
	return o
}

// problem returns what the tree needs, on any goroutine.
func (o *outer) problem(gap float64) tree.Problem {
	problem := tree.Problem{
		Model: o.model, Integer: make([]bool, len(o.model.Cost)), Rules: logic.Rules(o.form, len(o.model.Cost)), Gap: cmp.Or(gap, o.original.Gap),
		AllowedGap: func(x []float64, gap float64) float64 { return o.original.AllowedGap(x[:len(o.original.Start)], gap) },
		Judge: func(x []float64) (float64, bool) {
			objective, violation := o.judge(x)
			return objective, violation <= solve.Tolerance
		},
	}
	if copy(problem.Integer, o.form.Integer); len(o.list) > 0 {
		problem.Curves = o
	}
	return problem
}

func (o *outer) canFork() bool {
	forms := []*solve.Problem{o.written, o.original, o.form, o.continuous.source}
	return !slices.ContainsFunc(forms, func(p *solve.Problem) bool { return p.Copy == nil })
}

// fork returns the same approximation with closures and memory of its own.
func (o *outer) fork() *outer {
	twins := map[*solve.Problem]*solve.Problem{}
	twin := func(p *solve.Problem) *solve.Problem {
		if twins[p] == nil {
			twins[p] = p.Copy()
			twins[p].Gap = p.Gap
		}
		return twins[p]
	}
	c := *o.curves
	c.written, c.original, c.form = twin(o.written), twin(o.original), twin(o.form)
	c.list, c.x, c.cut = slices.Clone(c.list), nil, domain.Inequality{}
	c.rows, c.gradient, c.jacobian = slices.Clone(c.rows), slices.Clone(c.gradient), slices.Clone(c.jacobian)
	continuous := relaxationOf(c.original, twin(o.continuous.source))
	continuous.written = c.written
	return &outer{curves: &c, continuous: continuous, defined: o.defined}
}

// startFrom takes the continuous relaxation's solution, or nil. Its tangents make
// the LP as tight, and its rounding becomes the start if that is feasible and better.
func (o *outer) startFrom(problem *tree.Problem, x []float64) {
	if x == nil {
		return
	}
	o.Tangents(o.lift(x), -tree.NearlyActive, func(cut *domain.Inequality) {
		if o.usable(cut) {
			o.model.AddRow(cut.Index, cut.Value, math.Inf(-1), cut.Limit)
		}
	})
	rounded, _, _ := o.continuous.fixedAt(x, x, x)
	rounded = o.lift(rounded)
	objective, violation := o.judge(rounded)
	if before, breach := o.judge(problem.Start); violation <= solve.Tolerance && (objective < before || breach > solve.Tolerance) {
		problem.Start = rounded
	}
}

// usable reports whether a cut's coefficients are near enough in size for presolve to compute with.
func (o *outer) usable(cut *domain.Inequality) bool {
	const widest = 1e6
	least := cut.Largest() / widest
	return !slices.ContainsFunc(cut.Value, func(a float64) bool { return math.Abs(a) < least })
}

// Columns implements [tree.Curves].
func (o *outer) Columns() []bool {
	read := o.readDirectly()
	for j, d := range o.defined {
		read[j] = read[j] && d.index == nil
		for _, other := range d.index {
			read[other] = true
		}
	}
	return read
}

func (o *outer) readDirectly() []bool {
	read := make([]bool, len(o.model.Cost))
	for k := range o.list {
		index, _ := o.slopes(&o.list[k])
		for _, j := range index {
			read[j] = true
		}
	}
	return read
}

// Tangents implements [tree.Curves].
func (o *outer) Tangents(x []float64, least float64, visit func(*domain.Inequality)) {
	o.filled = append(o.filled[:0], x...)
	o.defined.fill(o.filled)
	o.evaluate(o.filled)
	o.separate(o.violatedBy(least), func(_ *curve, cut *domain.Inequality) {
		// The curve's own rounding must not cut off a corner, such as 0, that it only touches.
		const rounding = 1e-14
		for k, j := range cut.Index {
			cut.Limit += rounding * math.Abs(cut.Value[k]) * max(1, math.Abs(o.x[j]))
		}
		o.defined.substitute(cut)
		visit(cut)
	})
}

// Complete implements [tree.Curves].
func (o *outer) Complete(ctx context.Context, x []float64) []float64 {
	if answer := o.continuous.solveFixed(ctx, x); answer.X != nil {
		return o.lift(answer.X)
	}
	return nil
}

// Settle implements [tree.Curves].
func (o *outer) Settle(ctx context.Context, x, lower, upper []float64) (point []float64, bound float64) {
	lower, upper, holds := o.continuous.fixedAt(x, lower, upper)
	if !holds {
		return nil, math.Inf(1)
	}
	determined := true
	for j, read := range o.Columns()[:len(lower)] {
		determined = determined && (!read || lower[j] == upper[j])
		x[j] = min(max(x[j], lower[j]), upper[j])
	}
	o.defined.fill(x)
	if objective, _ := o.judge(x); determined && math.IsInf(objective, 1) {
		return nil, objective // the model has no value there
	}
	result := o.continuous.settle(ctx, lower, upper, x)
	switch {
	case result.Status == solve.Infeasible:
		return nil, math.Inf(1)
	case result.X == nil:
		return nil, math.Inf(-1)
	case result.Status == solve.Optimal && !math.IsNaN(result.Bound):
		return o.lift(result.X), result.Bound
	case result.Status == solve.Optimal:
		return o.lift(result.X), result.Objective
	}
	return o.lift(result.X), math.Inf(-1)
}

// refine solves the continuous subproblem at the final point, for its duals and its last digits.
func (o *outer) refine(ctx context.Context, answer *solve.Answer) {
	fixed := o.continuous.solveFixed(ctx, answer.X)
	if fixed.Claim != solve.ClaimConverged {
		return
	}
	answer.Duals = fixed.Duals
	point := o.lift(fixed.X)
	objective, violation := o.judge(point)
	if violation <= solve.Tolerance && math.Abs(objective-*answer.Bound) <= o.original.AllowedGap(fixed.X, answer.Gap) {
		answer.X = point
	}
}
