// Package lp solves linear programs by the sparse bounded simplex method, and
// solves them again from the last basis after a change.
//
// [Solver.Solve] works to tolerances. [Solver.Bound] and [Solver.Refuted] say what
// its outcome proves in spite of them, and [Solver.Refine] goes on beyond them.
//
// A [Solver] with n columns and m rows has n+m variables: variable j < n is
// column j, and variable n+i is the activity of row i. Everything that goes in
// or comes out is in the caller's terms; scaling stays inside.
package lp

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// A Matrix holds sparse rows or columns.
type Matrix = sparse.Matrix

// A Model is
//
//	minimise    Cost·x + Offset
//	subject to  RowLower ≤ Rows·x ≤ RowUpper
//	            Lower ≤ x ≤ Upper
//
// Limits may be infinite; coefficients are finite. The zero Model is empty.
type Model struct {
	Cost, Lower, Upper []float64
	Offset             float64
	Rows               Matrix
	RowLower, RowUpper []float64
}

// AddColumn appends a variable that is in no row yet, and returns its index.
func (m *Model) AddColumn(cost, lower, upper float64) int {
	m.Cost, m.Lower, m.Upper = append(m.Cost, cost), append(m.Lower, lower), append(m.Upper, upper)
	return len(m.Cost) - 1
}

// AddRow appends lower ≤ Σ value[k]·x[column[k]] ≤ upper, and returns its index.
// The columns are distinct, in any order.
func (m *Model) AddRow(column []int32, value []float64, lower, upper float64) int {
	m.Rows.Append(column, value)
	m.RowLower, m.RowUpper = append(m.RowLower, lower), append(m.RowUpper, upper)
	return len(m.RowLower) - 1
}

// Reset empties the model and keeps its memory.
func (m *Model) Reset() {
	m.Rows.Reset()
	*m = Model{
		Cost: m.Cost[:0], Lower: m.Lower[:0], Upper: m.Upper[:0], RowLower: m.RowLower[:0], RowUpper: m.RowUpper[:0],
		Rows: m.Rows,
	}
}

// NotFinite returns the first row, or [solve.ObjectiveRow], with a coefficient or
// a constant that no solver can take.
func (m *Model) NotFinite() (row int, found bool) {
	notFinite := func(v float64) bool { return !float.Finite(v) }
	if notFinite(m.Offset) || slices.ContainsFunc(m.Cost, notFinite) {
		return solve.ObjectiveRow, true
	}
	for i, lower := range m.RowLower {
		if _, value := m.Rows.Line(i); slices.ContainsFunc(value, notFinite) || math.IsNaN(m.RowUpper[i]-lower) {
			return i, true
		}
	}
	return 0, false
}

// NearlyMet reports whether the sum of the rows under a Farkas ray falls short by as little as rounded data can make it.
func (m *Model) NearlyMet(ray []float64) bool {
	var shortfall float.Sum
	press := func(weight, lower, upper float64) {
		if weight < 0 {
			lower = upper
		}
		if math.Abs(lower) < Infinity {
			shortfall.AddProduct(weight, lower)
		}
	}
	combined := make([]float64, len(m.Cost))
	for i, weight := range ray {
		m.Rows.AddTo(combined, i, -weight)
		press(weight, m.RowLower[i], m.RowUpper[i])
	}
	for j, weight := range combined {
		press(weight, m.Lower[j], m.Upper[j])
	}
	return shortfall.Value() <= Hair*shortfall.Size()
}

// IsBoundedBy reports whether duals leave no reduced cost, beyond rounding, that leads to a missing bound.
func (m *Model) IsBoundedBy(duals []float64) bool {
	reduced, size := slices.Clone(m.Cost), make([]float64, len(m.Cost))
	for i, y := range duals {
		if y == 0 {
			continue
		}
		index, value := m.Rows.Line(i)
		for k, j := range index {
			reduced[j], size[j] = reduced[j]-y*value[k], size[j]+math.Abs(y*value[k])
		}
	}
	for j, d := range reduced {
		if math.Abs(d) > Cancelled*(size[j]+math.Abs(m.Cost[j])) && (d > 0 && m.Lower[j] <= -Infinity || d < 0 && m.Upper[j] >= Infinity) {
			return false
		}
	}
	return true
}

// Extract returns the linear part of a problem that [solve.Run] has given to a
// method: all its variables, its objective if that is linear (or else no
// costs), and its linear rows, whose constants move into their limits. Row k of
// the model is row rows[k] of p. The model shares no memory with p.
func Extract(p *solve.Problem) (model *Model, rows []int) {
	n, m := len(p.Start), len(p.RowLower)
	model = &Model{Cost: make([]float64, n), Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper)}
	origin := make([]float64, n)
	if p.Has(solve.ObjectiveRow, solve.Linear) {
		model.Offset = p.Objective(origin)
		p.Gradient(origin, model.Cost)
	}
	pattern := p.JacobianPattern
	constants, jacobian := make([]float64, m), make([]float64, len(pattern.Column))
	p.Constraints(origin, constants)
	p.Jacobian(origin, jacobian)

	// The kept entries move forward within jacobian, never past those still to be read.
	model.Rows = Matrix{Start: make([]int32, 0, m+1), Index: make([]int32, 0, len(jacobian)), Value: jacobian[:0]}
	model.RowLower, model.RowUpper, rows = make([]float64, 0, m), make([]float64, 0, m), make([]int, 0, m)
	for i := range m {
		if p.Has(i, solve.Linear) {
			from, to := pattern.Start[i], pattern.Start[i+1]
			model.AddRow(pattern.Column[from:to], jacobian[from:to], p.RowLower[i]-constants[i], p.RowUpper[i]-constants[i])
			rows = append(rows, i)
		}
	}
	return model, rows
}
