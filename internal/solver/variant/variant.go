// Package variant solves an instance again with other bounds, further rows or another
// objective. It stands above the methods, so whatever is built on it works with any of them.
package variant

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/format/labels"
	"github.com/nadir-opt/nadir/solve"
)

// Of returns a copy that may be given other bounds and further rows. The nodes of the original hold in it.
func Of(in *compile.Instance) *compile.Instance {
	v := compile.NewInstance(in.Graph.Clone())
	v.Lower, v.Upper, v.Start, v.Integer = slices.Clone(in.Lower), slices.Clone(in.Upper), slices.Clone(in.Start), slices.Clone(in.Integer)
	v.RowLower, v.RowUpper, v.Nonlinear = slices.Clip(in.RowLower), slices.Clip(in.RowUpper), slices.Clip(in.Nonlinear)
	v.Linear = compile.Matrix{Start: slices.Clip(in.Linear.Start), Column: slices.Clip(in.Linear.Column), Value: slices.Clip(in.Linear.Value)}
	v.Pairs, v.Objective, v.Written = in.Pairs, in.Objective, in.Written
	v.VariableName, v.RowName, v.RowPlace = in.VariableName, in.RowName, in.RowPlace
	return v
}

// Name names a row that has been added, or the objective, for messages.
func Name(in *compile.Instance, row int, name string) {
	before := &compile.Instance{RowName: in.RowName, RowPlace: in.RowPlace}
	in.RowName = func(i int) string {
		if i == row {
			return name
		}
		return labels.Row(before, i)
	}
	in.RowPlace = func(i int) string {
		if i == row || before.RowPlace == nil {
			return ""
		}
		return before.RowPlace(i)
	}
}

// Sense is 1 for an objective that is minimised, and −1 for one that is maximised.
func Sense(o compile.Objective) float64 {
	if o.Maximize {
		return -1
	}
	return 1
}

// Limit adds the row that keeps an objective no worse than a value.
func Limit(in *compile.Instance, o compile.Objective, value float64, name string) {
	lower, upper := math.Inf(-1), value-o.Constant
	if o.Maximize {
		lower, upper = upper, math.Inf(1)
	}
	row := in.AddLinearRow(lower, upper, o.Column, o.Value)
	in.Nonlinear[row] = o.Nonlinear
	Name(in, row, name)
}

// Blend makes Σ weights[k]·objectives[k] the instance's objective, whatever their own senses.
func Blend(in *compile.Instance, maximize bool, objectives []compile.Objective, weights []float64) {
	var columns []int32
	var values []float64
	var curved []graph.Term
	constant := 0.0
	for k, o := range objectives {
		if weights[k] == 0 {
			continue
		}
		columns, constant = append(columns, o.Column...), constant+weights[k]*o.Constant
		for _, v := range o.Value {
			values = append(values, weights[k]*v)
		}
		curved = append(curved, graph.Term{Weight: weights[k], Node: o.Nonlinear})
	}
	curved, folded := in.Graph.Flatten(nil, curved...)
	in.SetLinearObjective(maximize, columns, values)
	in.Objective.Constant, in.Objective.Nonlinear, in.Written = constant+folded, in.Graph.Sum(0, curved...), solve.Tally{}
}

// A Solver solves variants by one method, and counts the work.
type Solver struct {
	Method solve.Method
	Cache  *compile.Cache
	// Gap and Threads are those of [solve.Problem].
	Gap     float64
	Threads int

	Iterations, Evaluations int
}

// Solve returns the checked result, whose status is [solve.Limit] if ctx ends. previous and observe may be nil.
func (s *Solver) Solve(ctx context.Context, in *compile.Instance, previous *solve.Result, observe solve.Observer) (*solve.Result, error) {
	p, err := in.Problem(ctx, s.Cache)
	if ctx.Err() != nil && (err == nil || errors.Is(err, ctx.Err())) {
		return &solve.Result{Status: solve.Limit, Objective: math.NaN(), Bound: math.NaN(), Violation: math.NaN()}, nil
	} else if err != nil {
		return nil, err
	}
	p.Gap, p.Threads, p.Previous = s.Gap, s.Threads, previous
	result, err := solve.Run(ctx, p, s.Method, observe)
	if err == nil {
		s.Iterations, s.Evaluations = s.Iterations+result.Iterations, s.Evaluations+result.Evaluations
	}
	return result, err
}

// A Hold keeps an objective at the value that a solve has reached.
type Hold struct {
	compile.Objective
	Name  string
	Value float64
	// Gap is how much worse a value may be, and still count as the same.
	Gap float64
}

// SolveHolding solves an instance whose start meets a hold, and returns it with that row. An
// optimum leaves its row no interior, which a method may not get by without; the row then gives way, up to the gap.
func (s *Solver) SolveHolding(ctx context.Context, in *compile.Instance, h Hold) (held *compile.Instance, result *solve.Result, err error) {
	shares := []float64{0, 1e-3, 1}
	if isCurved(in.Graph, h.Nonlinear) {
		shares = shares[1:]
	}
	for _, share := range shares {
		held = Of(in)
		Limit(held, h.Objective, h.Value+Sense(h.Objective)*share*h.Gap, h.Name)
		if result, err = s.Solve(ctx, held, nil, nil); err != nil || result.Status.Solved() || result.Status == solve.Unbounded || ctx.Err() != nil {
			break
		}
	}
	return held, result, err
}

func isCurved(g *graph.Graph, root graph.Node) bool {
	return slices.ContainsFunc(g.Below(root), func(n graph.Node) bool {
		return slices.Contains([]graph.Op{graph.OpProduct, graph.OpQuotient, graph.OpPower, graph.OpCall}, g.Op(n))
	})
}

// Feasible reports whether a result has a point that meets the constraints.
func Feasible(r *solve.Result) bool {
	return r.X != nil && r.Violation <= solve.Tolerance && !math.IsNaN(r.Objective)
}

// Floor returns what a result proves of Sense·objective: that no feasible point has less.
func Floor(r *solve.Result, sense float64) float64 {
	switch {
	case r.Status == solve.Infeasible:
		return math.Inf(1)
	case !math.IsNaN(r.Bound):
		return sense * r.Bound
	case r.Status == solve.Optimal:
		return sense * r.Objective
	}
	return math.Inf(-1)
}

// Evaluator returns an objective's value as the check would have it, which differs from the graph's at a tie in a condition.
func Evaluator(ctx context.Context, in *compile.Instance, o compile.Objective, cache *compile.Cache) (func(x []float64) float64, error) {
	alone := compile.NewInstance(in.Graph.Clone())
	alone.Lower, alone.Upper, alone.Start, alone.Integer, alone.Objective = in.Lower, in.Upper, in.Start, in.Integer, o
	p, err := alone.Problem(context.WithoutCancel(ctx), cache)
	if err != nil {
		return nil, err
	}
	return p.Objective, nil
}
