package kelley

// This file splits a problem into a linear model and curves, and takes the curves' tangents.

import (
	"context"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
	"github.com/nadir-opt/nadir/solve/internal/search/logic"
)

// A curve is g(x) = sign·(row − limit) ≤ 0. For a nonlinear objective it is
// f(x) − y ≤ 0, where y is the model's last column, and its only cost.
type curve struct {
	row         int
	sign, limit float64
	proven      bool      // to be convex
	anchor      []float64 // a point at which it is tame, if one is known
}

type curves struct {
	ctx            context.Context
	original, form *solve.Problem
	written        *solve.Problem // of which the original is the conic or the mixed-integer form, or nil
	model          *lp.Model
	modelRows      []int // the form's row for each of the model's
	list           []curve
	// doubted is a curve that has been cut without a proof of convexity, or nil.
	doubted *curve
	// haven is a good feasible point, or nil. Tangents taken towards it are of more use than towards an anchor.
	haven []float64

	// The last evaluation.
	x                        []float64
	objective                float64
	rows, gradient, jacobian []float64
	everyColumn              []int32

	cut domain.Inequality
}

// newCurves returns nil if ctx ends.
func newCurves(ctx context.Context, original, form *solve.Problem) *curves {
	n := len(form.Start)
	c := &curves{
		ctx: ctx, original: original, form: form,
		rows: make([]float64, len(form.RowLower)), jacobian: make([]float64, len(form.JacobianPattern.Column)),
	}
	c.model, c.modelRows = lp.Extract(form)
	for j := range n {
		if c.model.Lower[j] <= -lp.Infinity {
			c.model.Lower[j] = math.Inf(-1)
		}
		if c.model.Upper[j] >= lp.Infinity {
			c.model.Upper[j] = math.Inf(1)
		}
	}
	if !form.Has(solve.ObjectiveRow, solve.Linear) {
		c.list = append(c.list, curve{row: solve.ObjectiveRow, sign: 1, proven: form.Has(solve.ObjectiveRow, solve.Convex)})
		c.model.AddColumn(1, math.Inf(-1), math.Inf(1))
		c.gradient = append(make([]float64, n), -1)
		for j := range n + 1 {
			c.everyColumn = append(c.everyColumn, int32(j))
		}
	}
	for i := range form.RowLower {
		if ctx.Err() != nil {
			return nil
		}
		if form.Has(i, solve.Linear) {
			continue
		}
		if upper := form.RowUpper[i]; !math.IsInf(upper, 1) {
			c.list = append(c.list, curve{row: i, sign: 1, limit: upper, proven: form.Has(i, solve.Convex)})
		}
		if lower := form.RowLower[i]; !math.IsInf(lower, -1) {
			c.list = append(c.list, curve{row: i, sign: -1, limit: lower, proven: form.Has(i, solve.Concave)})
		}
	}
	c.findAnchors()
	return c
}

func (c *curves) hasEpigraph() bool { return c.gradient != nil }

// evaluate computes every curve and its gradient at a point of the model, moved within the bounds.
func (c *curves) evaluate(x []float64) {
	c.x = append(c.x[:0], x...)
	for j, v := range c.x {
		c.x[j] = min(max(v, c.model.Lower[j]), c.model.Upper[j])
	}
	own := c.x[:len(c.form.Start)]
	c.form.Constraints(own, c.rows)
	c.form.Jacobian(own, c.jacobian)
	if c.hasEpigraph() {
		c.objective = c.form.Objective(own) - c.x[len(own)]
		c.form.Gradient(own, c.gradient[:len(own)])
	}
}

// value is g at the last evaluation.
func (c *curves) value(g *curve) float64 {
	if g.row == solve.ObjectiveRow {
		return c.objective
	}
	return g.sign * (c.rows[g.row] - g.limit)
}

// worst returns the curve with the largest value at the last evaluation; one without a value counts as +∞.
func (c *curves) worst() (g *curve, value float64) {
	value = math.Inf(-1)
	for k := range c.list {
		v := c.value(&c.list[k])
		if math.IsNaN(v) {
			v = math.Inf(1)
		}
		if v > value {
			g, value = &c.list[k], v
		}
	}
	return g, value
}

func (c *curves) slopes(g *curve) (index []int32, value []float64) {
	if g.row == solve.ObjectiveRow {
		return c.everyColumn, c.gradient
	}
	pattern := c.form.JacobianPattern
	from, to := pattern.Start[g.row], pattern.Start[g.row+1]
	return pattern.Column[from:to], c.jacobian[from:to]
}

// tangent sets the cut to g(t) + ∇g(t)·(x − t) ≤ 0 at the last evaluation t, and reports whether that is finite.
func (c *curves) tangent(g *curve) bool {
	c.cut.Reset(-c.value(g))
	index, value := c.slopes(g)
	for k, j := range index {
		if a := g.sign * value[k]; a != 0 {
			c.cut.Add(int(j), a)
			c.cut.Limit += a * c.x[j]
		}
	}
	return math.Abs(c.cut.Limit) < math.MaxFloat64
}

// A cutVisitor is given a tangent, which it may change, and the curve that it touches.
type cutVisitor func(g *curve, cut *domain.Inequality)

func (c *curves) emit(g *curve, visit cutVisitor) {
	if !g.proven && c.doubted == nil {
		c.doubted = g
	}
	visit(g, &c.cut)
}

// separate visits a cut for each wanted curve, as seen at the last evaluation.
// That is its tangent there, or else one from nearby that still excludes the point.
func (c *curves) separate(wanted func(g *curve) bool, visit cutVisitor) {
	var wild []wildCurve
	var here []float64
	for k := range c.list {
		g := &c.list[k]
		if !wanted(g) {
			continue
		}
		finite := c.tangent(g)
		if here == nil && (g.anchor == nil || !finite || !c.tame()) {
			here = slices.Clone(c.x)
		}
		switch {
		case finite && c.tame():
			if g.anchor == nil {
				g.anchor = here
			}
			c.emit(g, visit)
		case !(c.value(g) <= 0):
			wild = append(wild, wildCurve{g, c.value(g)})
		}
	}
	c.retreat(here, wild, visit)
}

// violatedBy returns the test for curves above a level, or without a value.
func (c *curves) violatedBy(least float64) func(*curve) bool {
	return func(g *curve) bool { return !(c.value(g) <= least) }
}

// judge returns the original problem's objective and violation at a point of
// the model. It puts the variables that stand for terms onto their values.
func (c *curves) judge(x []float64) (objective, violation float64) {
	own := x[:len(c.form.Start)]
	if c.form != c.original && c.form.Tighten != nil {
		c.form.Tighten(own)
	}
	if c.hasEpigraph() {
		x[len(own)] = c.form.Objective(own)
	}
	own = own[:len(c.original.Start)]
	objective, violation = c.original.Objective(own), c.original.Violation(own)
	if math.IsNaN(objective-objective) || math.IsNaN(violation) {
		return math.Inf(1), math.Inf(1)
	}
	return asWritten(c.written, c.original, own, objective, violation)
}

// asWritten amends the verdict on a point of a form by the problem that this was made from.
func asWritten(written, form *solve.Problem, x []float64, objective, violation float64) (float64, float64) {
	if written == nil || written == form || violation > solve.Tolerance {
		return objective, violation
	}
	objective, feasible := logic.Judge(written, form, x)
	if !feasible {
		return objective, 1
	}
	return objective, violation
}

// lift returns the model's point for one of the original problem.
func (c *curves) lift(x []float64) []float64 {
	point := make([]float64, len(c.model.Cost))
	copy(point, c.form.Start)
	copy(point, x[:len(c.original.Start)])
	c.judge(point)
	for j, v := range point {
		if math.IsNaN(v - v) {
			point[j] = 0
		}
	}
	return point
}

// unproven says which curve leaves the cuts without a proof.
func (c *curves) unproven(g *curve) string {
	return c.form.Describe(g.row) + " is not proven convex"
}

// definesTerm reports whether a curve bounds a variable that the form or the model has added.
func (c *curves) definesTerm(g *curve) bool {
	return g.row == solve.ObjectiveRow || g.row >= len(c.original.RowLower)
}

// atAnchors visits the tangent at its anchor of each curve that defines a term.
func (c *curves) atAnchors(visit cutVisitor) {
	var last []float64
	for k := range c.list {
		g := &c.list[k]
		if g.anchor == nil || !c.definesTerm(g) || c.ctx.Err() != nil {
			continue
		}
		if last == nil || &last[0] != &g.anchor[0] {
			last = g.anchor
			c.evaluate(last)
		}
		c.tangent(g)
		c.emit(g, visit)
	}
}
