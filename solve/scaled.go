package solve

// This file shows a method a problem in other units, and converts what comes back.

import (
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/natural"
)

// scaled returns a standard problem in the given units.
func (p *Problem) scaled(u *units) *Problem {
	if u.changeNothing() {
		return p
	}
	q := new(*p)
	q.Start, q.Lower, q.Upper = u.toMethod(p.Start), u.toMethod(p.Lower), u.toMethod(p.Upper)
	q.RowLower, q.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	u.rowsToMethod(q.RowLower)
	u.rowsToMethod(q.RowUpper)
	q.Pairs = u.pairsToMethod(p.Pairs)
	q.Rules = p.Rules.InUnits(func(j int, v float64) float64 { return (v - u.origin[j]) / u.variable[j] })
	q.yardstick = p.yardstick.scaled(u)
	q.scaleClosures(p, u)
	if p.Previous != nil {
		q.Previous = u.resultToMethod(p.Previous)
	}
	if p.Expressions != nil {
		q.Expressions = sync.OnceValue(func() Expressions { return p.Expressions().scaled(u, p.rows()) })
	}
	if p.Copy != nil {
		q.Copy = func() *Problem {
			twin := new(*q)
			twin.Threads = 1
			twin.scaleClosures(p.Copy(), u)
			return twin
		}
	}
	if p.Reformulate != nil {
		q.Reformulate = oncePerForm(func(ctx context.Context, form Form) *Problem {
			if r := p.Reformulate(ctx, form); r != nil {
				return r.scaled(u.extended(r, func(row int) bool { return !p.Has(row, Linear) }))
			}
			return nil
		})
	}
	return q
}

// scaleClosures makes p's closures call those of the user's problem.
func (p *Problem) scaleClosures(user *Problem, u *units) {
	scratch := make([]float64, len(u.variable))
	at := func(v []float64) []float64 { return u.toUser(scratch, v) }
	p.Objective = func(v []float64) float64 { return user.Objective(at(v)) / u.objective }
	p.Constraints = func(v, rows []float64) {
		user.Constraints(at(v), rows)
		u.rowsToMethod(rows)
	}
	p.Gradient = func(v, gradient []float64) {
		user.Gradient(at(v), gradient)
		for j := range gradient {
			gradient[j] *= u.variable[j] / u.objective
		}
	}
	p.Jacobian = func(v, values []float64) {
		user.Jacobian(at(v), values)
		user.JacobianPattern.scale(values, func(i int) float64 { return 1 / u.row[i] }, u.variable)
	}
	p.Hessian = func() (Pattern, HessianFunc) {
		pattern, hessian := user.Hessian()
		return pattern, func(v []float64, sigma float64, weights, values []float64) {
			hessian(at(v), sigma/u.objective, over(weights, 1, u.row), values)
			pattern.scale(values, func(i int) float64 { return u.variable[i] }, u.variable)
		}
	}
	p.Directional = func(v, d, rows []float64) float64 {
		slope := user.Directional(at(v), times(d, 1, u.variable), rows)
		floats.Div(rows, u.row[:len(rows)])
		return slope / u.objective
	}
	p.Explain = func(v []float64) string { return user.Explain(at(v)) }
	if user.RestoreDuals != nil {
		p.RestoreDuals = u.restoring(user)
	}
	if user.Tighten != nil {
		p.Tighten = func(v []float64) {
			user.Tighten(at(v))
			copy(v, u.toMethod(scratch))
		}
	}
}

func (s Pattern) scale(values []float64, row func(int) float64, column []float64) {
	for i := range len(s.Start) - 1 {
		factor := row(i)
		for k := s.Start[i]; k < s.Start[i+1]; k++ {
			values[k] *= factor * column[s.Column[k]]
		}
	}
}

func (y *yardstick) scaled(u *units) *yardstick {
	return &yardstick{variables: y.variables, rows: y.rows, units: u, differenced: y.differenced, hosted: y.hosted, ctx: y.ctx, sizes: sync.OnceValue(func() *natural.Sizes {
		s := *y.sizes()
		s.Origin = u.toMethod(s.Origin)
		s.Variable, s.Row, s.RowTotal = over(s.Variable, 1, u.variable), over(s.Row, 1, u.row), over(s.RowTotal, 1, u.row)
		for _, size := range []*float64{&s.Objective, &s.ObjectiveTotal, &s.LeastSlope, &s.LeastPower, &s.Constant} {
			*size /= u.objective
		}
		return &s
	})}
}

func (e Expressions) scaled(u *units, rows int) Expressions {
	formulas, roots := make([]Formula, rows+1), make([]graph.Node, rows+1)
	for k := range formulas {
		f := e.Row(k + ObjectiveRow)
		if k == 0 {
			f = f.times(1 / u.objective)
		} else {
			f.Constant -= u.level[k-1]
			f = f.times(1 / u.row[k-1])
		}
		for at, j := range f.Column {
			f.Constant += f.Coefficient[at] * u.origin[j]
			f.Coefficient[at] *= u.variable[j]
		}
		formulas[k], roots[k] = f, f.Nonlinear
	}
	g := graph.New()
	roots = g.Substitute(e.Graph, func(j int) graph.Node {
		return g.Sum(u.origin[j], graph.Term{Weight: u.variable[j], Node: g.Variable(j)})
	}, roots...)
	for k, n := range roots {
		formulas[k].Nonlinear = n
	}
	return Expressions{Graph: g, Written: e.Written, Row: func(row int) Formula { return formulas[row-ObjectiveRow] }}
}

func (u *units) resultToMethod(r *Result) *Result {
	s := *r
	s.Objective, s.Bound, s.X = r.Objective/u.objective, r.Bound/u.objective, u.toMethod(r.X)
	s.Duals, s.Ray = times(r.Duals, 1/u.objective, u.row), nil
	if s.ReducedCosts = nil; len(r.ReducedCosts) == len(r.X) {
		s.ReducedCosts = times(r.ReducedCosts, 1/u.objective, u.variable)
	}
	return &s
}

// toUser converts a verdict on the scaled problem, and measures its point again on the user's.
func (p *Problem) toUser(u *units, v verdict) verdict {
	r := *v.Result
	r.Bound *= u.objective
	r.Duals, r.ReducedCosts = over(r.Duals, u.objective, u.row), over(r.ReducedCosts, u.objective, u.variable)
	r.StandardErrors = times(r.StandardErrors, 1, u.variable)
	if r.Status != Infeasible {
		r.Ray = times(r.Ray, 1, u.variable)
	} else {
		r.Ray = over(r.Ray, 1, u.row)
	}
	if r.X != nil {
		r.X = p.snapped(u.toUser(slices.Clone(r.X), r.X))
		r.Objective, r.Violation = p.Objective(r.X), p.Violation(r.X)
	}
	if v.better != nil {
		v.better = u.toUser(slices.Clone(v.better), v.better)
	}
	v.Result = &r
	return v
}

// observer shows the user's observer a method's iterations. Each X has only the user's variables.
func (u *units) observer(observe Observer) Observer {
	return func(step Iteration) {
		step.X, step.Objective = leading(step.X, len(u.variable)), step.Objective*u.objective
		if step.X != nil {
			step.X = u.toUser(make([]float64, len(step.X)), step.X)
		}
		if step.Bound != nil {
			step.Bound = new(*step.Bound * u.objective)
		}
		step.Cuts = slices.Clone(step.Cuts)
		for c := range step.Cuts {
			cut := &step.Cuts[c]
			cut.Coefficient = slices.Clone(cut.Coefficient)
			for k, j := range cut.Variable {
				if int(j) < len(u.variable) {
					cut.Coefficient[k] /= u.variable[j]
					cut.Limit += cut.Coefficient[k] * u.origin[j]
				}
			}
		}
		step.Boxes = slices.Clone(step.Boxes)
		for k := range step.Boxes {
			box := &step.Boxes[k]
			u.toUser(box.Lower[:], box.Lower[:])
			u.toUser(box.Upper[:], box.Upper[:])
		}
		observe(step)
	}
}
