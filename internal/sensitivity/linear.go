package sensitivity

// This file poses small programs over the moves from a point, in which each unknown is counted in its size.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/simplex"
)

var errUnsettled = errors.New("the solution is degenerate, and a program that should tell how")

// A tangent is a program whose first columns are the moves.
type tangent struct {
	*compile.Instance
	at *point
	// columnOf is nil if each unknown has its own number. Otherwise it gains a column for each as a row needs it.
	columnOf map[int]int
}

func (at *point) tangent(reach float64) tangent {
	t := tangent{compile.NewInstance(graph.New()), at, nil}
	for range at.n {
		t.AddVariable(-reach, reach, 0, false)
	}
	return t
}

func (t tangent) column(j int) int {
	if t.columnOf == nil {
		return j
	}
	if _, found := t.columnOf[j]; !found {
		t.columnOf[j] = t.AddVariable(math.Inf(-1), math.Inf(1), 0, false)
	}
	return t.columnOf[j]
}

// addRow asks that a row's change over its play, less a column unless that is negative, be at least a limit or equal it.
func (t tangent) addRow(i int, limit float64, equal bool, less int) {
	var columns []int32
	var values []float64
	for j, slope := range t.at.row(i) {
		columns, values = append(columns, int32(t.column(j))), append(values, slope*t.at.sizes[j]/t.at.play[i])
	}
	if less >= 0 {
		columns, values = append(columns, int32(less)), append(values, -1)
	}
	t.AddLinearRow(limit, limit+upperLimit(equal), columns, values)
}

func (t tangent) addCost(column int, cost float64) {
	if o := &t.Objective; cost != 0 {
		o.Column, o.Value = append(o.Column, int32(column)), append(o.Value, cost)
	}
}

// solve returns a result that is solved, or has one of some other statuses.
func (t tangent) solve(ctx context.Context, method solve.Method, expected ...solve.Status) (*solve.Result, error) {
	p, err := t.Problem(ctx, nil)
	if err != nil {
		return nil, err
	}
	result, err := solve.Run(ctx, p, method, nil)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err == nil && !result.Status.Solved() && !slices.Contains(expected, result.Status):
		return nil, fmt.Errorf("%w ended %s", errUnsettled, result.Status)
	}
	return result, err
}

// stuck returns the rows among some that no move can leave while it keeps the holding rows, and with level meets no curvature.
func (at *point) stuck(ctx context.Context, holding, some []int, level bool) (rows []int, err error) {
	t := at.tangent(math.Inf(1))
	for _, i := range holding {
		t.addRow(i, 0, true, -1)
	}
	for _, i := range some {
		left := t.AddVariable(0, 1, 0, false)
		t.addRow(i, 0, false, left)
		t.addCost(left, -1)
	}
	if level {
		columns, values, unit := make([][]int32, at.n), make([][]float64, at.n), at.objectiveUnit()
		add := func(i, j int, v float64) {
			columns[i], values[i] = append(columns[i], int32(j)), append(values[i], v*at.sizes[i]*at.sizes[j]/unit)
		}
		for e := range at.curvatures {
			if add(e.row, e.column, e.value); e.row != e.column {
				add(e.column, e.row, e.value)
			}
		}
		for j := range columns {
			t.AddLinearRow(0, 0, columns[j], values[j])
		}
	}
	result, err := t.solve(ctx, simplex.Method{})
	if err != nil {
		return nil, err
	}
	for k, i := range some {
		if result.X[at.n+k] < 0.5 { // it is 0 or 1
			rows = append(rows, i)
		}
	}
	return rows, nil
}

// withBestMultipliers returns the point with those multipliers of the right signs, on some rows, that leave least of the gradient.
func (at *point) withBestMultipliers(ctx context.Context, rows []int) (*point, error) {
	t, unit := at.tangent(1), at.objectiveUnit()
	for j, slope := range at.gradient[:at.n] {
		t.addCost(j, slope*at.sizes[j]/unit)
	}
	for _, i := range rows {
		t.addRow(i, 0, at.equal[i], -1)
	}
	result, err := t.solve(ctx, simplex.Method{})
	if err != nil {
		return nil, err
	}
	multipliers := make([]float64, len(at.rows))
	for k, dual := range result.Duals {
		multipliers[rows[k]] = dual * unit / at.play[rows[k]]
	}
	return at.evaluate(at.x, multipliers), nil
}
