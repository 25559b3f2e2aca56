package sensitivity

// This file evaluates a smooth program to second order, and measures a point in ways that have no units.

import (
	"iter"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve"
)

const (
	// touch is the share of a row's play within which it is at its limit, as in the check of a solution.
	touch = 1e-9
	// onLimit is the same for a row that nothing presses on, at a solution that has been made exact.
	onLimit = 1e-11
	// significant is the share of the other terms of a reduced cost from which a multiplier's counts.
	significant = 1e-8
	// rounding is the share of its terms that floating point explains in a sum.
	rounding = 1e-13
)

// A program is: minimise f(x) where each row is 0, or at least 0. Its first n columns are unknown, and the others are data.
type program struct {
	problem *solve.Problem
	n       int
	sizes   []float64
	equal   []bool

	hessianPattern solve.Pattern
	hessian        solve.HessianFunc
}

// A point has the Lagrangian f − Σ multiplier·row.
type point struct {
	*program
	x, multipliers              []float64
	rows                        []float64
	gradient, jacobian, hessian []float64
	// slopes is the Lagrangian's gradient, and slopeTerms the size of what cancels in it.
	slopes, slopeTerms []float64
	// play is how far a row moves if the unknowns move by their sizes, and terms how large its terms are.
	play, terms []float64
	// largest is the most that one unknown can do to the Lagrangian.
	largest float64
	// infinite is set if a second derivative was not finite, and has been dropped.
	infinite bool
}

func (p *program) evaluate(x, multipliers []float64) *point {
	q, m := p.problem, len(multipliers)
	at := &point{
		program: p, x: x, multipliers: multipliers,
		rows: make([]float64, m), play: make([]float64, m), terms: make([]float64, m),
		gradient: make([]float64, len(x)), slopeTerms: make([]float64, len(x)),
		jacobian: make([]float64, len(q.JacobianPattern.Column)), hessian: make([]float64, len(p.hessianPattern.Column)),
	}
	weights := make([]float64, m)
	for i, y := range multipliers {
		weights[i] = -y
	}
	q.Constraints(x, at.rows)
	q.Gradient(x, at.gradient)
	q.Jacobian(x, at.jacobian)
	p.hessian(x, 1, weights, at.hessian)
	at.slopes = slices.Clone(at.gradient)
	for j, slope := range at.gradient {
		at.slopeTerms[j] = math.Abs(slope)
	}
	for i := range m {
		at.measureRow(i)
	}
	at.measureCurvature()
	return at
}

func (at *point) measureRow(i int) {
	limit, y := at.problem.RowLower[i], at.multipliers[i]
	at.rows[i], at.terms[i] = at.rows[i]-limit, math.Abs(limit)
	for j, slope := range at.entries(i, len(at.x)) {
		if y != 0 {
			at.slopes[j], at.slopeTerms[j] = at.slopes[j]-y*slope, at.slopeTerms[j]+math.Abs(y*slope)
		}
		switch {
		case !float.Finite(slope):
		case j < at.n:
			at.play[i], at.terms[i] = at.play[i]+math.Abs(slope)*at.sizes[j], at.terms[i]+math.Abs(slope*at.x[j])
		default:
			at.terms[i] += math.Abs(slope) * at.sizes[j]
		}
	}
	if at.play[i] == 0 { // only data and integers are in it
		at.play[i] = at.terms[i]
	}
	if at.play[i] == 0 {
		at.play[i] = 1
	}
}

func (at *point) measureCurvature() {
	for k, v := range at.hessian[:at.hessianPattern.Start[at.n]] {
		if !float.Finite(v) {
			at.hessian[k], at.infinite = 0, true
		}
	}
	for e := range at.curvatures {
		if at.slopeTerms[e.row] += math.Abs(e.value) * at.reach(e.column); e.row != e.column {
			at.slopeTerms[e.column] += math.Abs(e.value) * at.reach(e.row)
		}
	}
	for j, terms := range at.slopeTerms[:at.n] {
		at.largest = max(at.largest, terms*at.sizes[j])
	}
	if at.largest == 0 {
		at.largest = 1
	}
}

// reach is an unknown's size, or more if it is so far from 0 that rounding moves it further than a touch.
func (at *point) reach(j int) float64 { return at.sizes[j] + rounding/touch*math.Abs(at.x[j]) }

// row yields the slopes of a row by the unknowns.
func (at *point) row(i int) iter.Seq2[int, float64] { return at.entries(i, at.n) }

func (at *point) entries(i, columns int) iter.Seq2[int, float64] {
	return sparseRow(at.problem.JacobianPattern, at.jacobian, i, columns)
}

// mixed yields the Lagrangian's second derivatives by a datum and each unknown.
func (at *point) mixed(datum int) iter.Seq2[int, float64] {
	return sparseRow(at.hessianPattern, at.hessian, datum, at.n)
}

func sparseRow(pattern solve.Pattern, values []float64, i, columns int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for k := pattern.Start[i]; k < pattern.Start[i+1] && int(pattern.Column[k]) < columns; k++ {
			if values[k] != 0 && !yield(int(pattern.Column[k]), values[k]) {
				return
			}
		}
	}
}

// rowSlope returns that of a row by one column.
func (at *point) rowSlope(i, column int) float64 {
	pattern := at.problem.JacobianPattern
	from := int(pattern.Start[i])
	if k, found := slices.BinarySearch(pattern.Column[from:pattern.Start[i+1]], int32(column)); found {
		return at.jacobian[from+k]
	}
	return 0
}

type entry struct {
	row, column int
	value       float64
}

// curvatures yields the lower triangle of the Hessian by the unknowns.
func (at *point) curvatures(yield func(entry) bool) {
	for i := range at.n {
		for j, v := range sparseRow(at.hessianPattern, at.hessian, i, at.n) {
			if !yield(entry{i, j, v}) {
				return
			}
		}
	}
}

func (at *point) curved() bool {
	for range at.curvatures {
		return true
	}
	return false
}

// rowScale is what a row's value is measured against.
func (at *point) rowScale(i int) float64 { return at.play[i] + rounding/onLimit*at.terms[i] }

// costScale is what an unknown's reduced cost is measured against. Where its own terms vanish, the others' rounding is left.
func (at *point) costScale(j int) float64 {
	return at.slopeTerms[j] + rounding/significant*at.largest/at.sizes[j]
}

func (at *point) room(i int) float64 { return at.rows[i] / at.rowScale(i) }

func (at *point) touches(i int) bool {
	return at.equal[i] || at.room(i) <= onLimit || at.room(i) <= touch && at.multipliers[i] != 0
}

// pressure is the largest share that a row's multiplier has in any reduced cost, with its sign.
func (at *point) pressure(i int) (share float64) {
	for j, slope := range at.row(i) {
		share = max(share, math.Abs(slope)/at.costScale(j))
	}
	if at.multipliers[i] == 0 {
		return 0
	}
	return share * at.multipliers[i]
}

// residual says how far the point is from stationary with some rows at their limits. It is NaN where it cannot.
func (at *point) residual(rows []int) (worst float64) {
	for j, slope := range at.slopes[:at.n] {
		worst = max(worst, math.Abs(slope)/at.costScale(j))
	}
	for _, i := range rows {
		worst = max(worst, math.Abs(at.room(i)))
	}
	return worst
}

// apply returns the KKT matrix of some rows times a vector, and the sizes of the terms.
func (at *point) apply(rows []int, u []float64) (product, terms []float64) {
	product, terms = make([]float64, len(u)), make([]float64, len(u))
	add := func(i, j int, v float64) {
		product[i], terms[i] = product[i]+v*u[j], terms[i]+math.Abs(v*u[j])
		if i != j {
			product[j], terms[j] = product[j]+v*u[i], terms[j]+math.Abs(v*u[i])
		}
	}
	for e := range at.curvatures {
		add(e.row, e.column, e.value)
	}
	for k, i := range rows {
		for j, slope := range at.row(i) {
			add(at.n+k, j, slope)
		}
	}
	return product, terms
}
